//! What the benchmarks share: generated jobs and a stopwatch.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use glam::DVec3;
use std::fmt::Write;
use std::time::Instant;

pub const DOME_STOCK: &str = "box:-25,-25,-30,25,25,0";
pub const DOME_TOOLS: [&str; 2] =
    ["1:flat,d=4,flute=20,stickout=30,holder=25x40", "2:ball,d=4,flute=20,stickout=30,holder=25x40"];

const DOME_RADIUS: f64 = 10.0;
const TOOL_RADIUS: f64 = 2.0;

/// The least of several runs' seconds, with the last result.
pub fn best_of<T>(runs: usize, mut run: impl FnMut() -> T) -> (f64, T) {
    let mut timed = || {
        let start = Instant::now();
        let result = run();
        (start.elapsed().as_secs_f64(), result)
    };
    (1..runs).fold(timed(), |(best, _), _| {
        let (seconds, result) = timed();
        (best.min(seconds), result)
    })
}

/// Of the whole process so far. Only Linux tells it.
pub fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

pub fn peak_memory() -> String {
    peak_bytes().map_or("unknown".into(), |bytes| format!("{} MiB", bytes as u64 >> 20))
}

/// Closed loops, from the block's square outline in to a circle round the dome, for each 2 mm layer.
pub fn dome_roughing() -> Vec<Vec<DVec3>> {
    let layer = |z: f64| {
        let inner = (DOME_RADIUS.powi(2) - (z + DOME_RADIUS).powi(2)).sqrt() + TOOL_RADIUS + 0.2;
        let loops = (0..=8).flat_map(move |ring| {
            (0..=352).map(move |step| {
                let direction = glam::DVec2::from_angle(std::f64::consts::TAU * f64::from(step) / 352.0);
                let outer = 25.0 / direction.abs().max_element();
                (direction * (outer + (inner - outer) * f64::from(ring) / 8.0)).extend(z)
            })
        });
        [DVec3::new(28.0, 0.0, z)].into_iter().chain(loops).collect()
    };
    [-2.0, -4.0, -6.0, -8.0, -10.0].map(layer).to_vec()
}

/// A ball's tip zigzagging over the dome and the floor round it.
pub fn dome_finishing(stepover: f64, step: f64) -> Vec<DVec3> {
    let (rows, columns) = ((50.0 / stepover).round() as u32, (50.0 / step).round() as u32);
    let tip = |row: u32, column: u32| {
        let column = if row.is_multiple_of(2) { column } else { columns - column };
        let (x, y) = (f64::from(column) * step - 25.0, f64::from(row) * stepover - 25.0);
        let centre = ((DOME_RADIUS + TOOL_RADIUS).powi(2) - x * x - y * y).max(TOOL_RADIUS.powi(2)).sqrt();
        DVec3::new(x, y, centre - TOOL_RADIUS - DOME_RADIUS)
    };
    (0..=rows).flat_map(|row| (0..=columns).map(move |column| tip(row, column))).collect()
}

/// Roughs and finishes a 10 mm dome on a 50 x 50 x 30 block, in about 41,000 moves.
pub fn dome_program() -> String {
    let mut text = String::from("G21 G17 G90 G94\n");
    for (tool, feed, passes) in [(1, 1000, dome_roughing()), (2, 1500, vec![dome_finishing(0.4, 0.25)])] {
        let _ = writeln!(text, "T{tool} M6\nS12000 M3");
        for pass in passes {
            let _ = writeln!(text, "G0 Z5\nG0 X{:.4} Y{:.4}\nG1 Z{:.4} F300\nF{feed}", pass[0].x, pass[0].y, pass[0].z);
            for tip in &pass[1..] {
                let _ = writeln!(text, "G1 X{:.4} Y{:.4} Z{:.4}", tip.x, tip.y, tip.z);
            }
        }
    }
    text + "G0 Z5\nM30\n"
}
