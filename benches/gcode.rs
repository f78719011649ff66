//! Time and memory of reading G-code, from 100,000 lines to 1,000,000. Pass other line counts to try those.
//!
//! Each size runs in a process of its own, so that its peak memory is its own. The memory includes the program's text.

mod common;

use common::peak_bytes;
use milltwin::bench_support::{Context, Diagnostics, Source, read_program};
use std::fmt::Write;
use std::process::Command;
use std::sync::Arc;
use std::time::Instant;

const KINDS: [&str; 3] = ["surface", "adaptive", "macro"];

/// `surface` is all lines, `adaptive` has an arc in every fifth line, and `macro` computes every coordinate.
fn program(kind: &str, lines: usize) -> String {
    let mut text = String::with_capacity(lines * 50);
    text.push_str("%\nO1\nG21 G90 G17\nT1 M6\nS9000 M3\n#1=1.\nG1 X0. Y0. Z0. F2000.\n");
    let mut x = 0.0;
    for line in 0..lines {
        let (y, z) = ((line / 500) as f64 * 0.05, (line as f64 * 0.01).sin() * 8.0);
        let from = std::mem::replace(&mut x, (line % 500) as f64 * 0.2);
        let _ = match kind {
            "adaptive" if line % 5 == 4 => writeln!(text, "G2 X{x:.3} I{:.3} J0.", (x - from) / 2.0),
            "adaptive" => writeln!(text, "G1 X{x:.3} Y{y:.3} Z{z:.3}"),
            "macro" => writeln!(text, "X[#1*{x:.3}] Y[#1*{y:.3}] Z[#1*{z:.3}]"),
            _ => writeln!(text, "X{x:.3} Y{y:.3} Z{z:.3}"),
        };
    }
    text + "M30\n%\n"
}

fn measure(kind: &str, lines: usize) {
    let before = peak_bytes();
    let source = Arc::new(Source::new("bench.nc", program(kind, lines)));
    let read = || {
        let start = Instant::now();
        let toolpath = read_program(source.clone(), &Context::default(), &mut Diagnostics::default()).unwrap();
        (start.elapsed().as_secs_f64(), toolpath.waypoints.len())
    };
    let (first, moves) = read();
    let bytes = peak_bytes().zip(before).map_or(f64::NAN, |(after, before)| (after - before) / moves as f64);
    let seconds = (0..4).map(|_| read().0).fold(first, f64::min);
    println!("{kind:<9} {lines:>9} {:>8.1} {:>13.2} {bytes:>11.0}", seconds * 1e3, lines as f64 / seconds / 1e6);
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut sizes: Vec<usize> = arguments.iter().filter_map(|word| word.parse().ok()).collect();
    if let Some(kind) = KINDS.iter().find(|kind| arguments.iter().any(|word| word == *kind)) {
        return sizes.into_iter().for_each(|lines| measure(kind, lines));
    }
    if sizes.is_empty() {
        sizes = vec![100_000, 300_000, 1_000_000];
    }
    println!("program       lines       ms  M lines a s  bytes a move");
    for (kind, lines) in KINDS.iter().flat_map(|kind| sizes.iter().map(move |lines| (kind, lines))) {
        let status = Command::new(std::env::current_exe().unwrap()).arg(kind).arg(lines.to_string()).status().unwrap();
        assert!(status.success());
    }
}
