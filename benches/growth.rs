//! Time and memory of a whole run on one thread, at a usual size and at ten times it.
//!
//! Each case runs in a process of its own, so that its peak memory is its own.

mod common;

use glam::{DVec2, DVec3};
use milltwin::Job;
use milltwin::bench_support::{Mesh, Pose, write_stl};
use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;
use std::process::Command;

/// What grows, and its usual count.
const CASES: [(&str, u32); 5] =
    [("lines", 1_000_000), ("crashes", 10_000), ("tool changes", 1_000), ("rays", 160_000), ("triangles", 500_000)];

const BLOCK: &str = "box:0,0,-20,100,100,0";

/// Points in rows over the block, each row the other way.
fn zigzag(count: u32) -> impl Iterator<Item = DVec2> {
    let side = count.isqrt();
    let column = move |row: u32, step: u32| if row.is_multiple_of(2) { step } else { side - 1 - step };
    let point = move |index: u32| glam::UVec2::new(column(index / side, index % side), index / side).as_dvec2();
    (0..side * side).map(move |index| point(index) * 100.0 / f64::from(side))
}

fn write_program(case: &str, count: u32, out: &mut impl Write) -> Result<()> {
    writeln!(out, "G21 G90 G17\nT1 M6\nS9000 M3\nG0 X0 Y0 Z5\nG1 F2000")?;
    let points = if matches!(case, "rays" | "triangles") { 100_000 } else { count };
    for (index, DVec2 { x, y }) in (0_u32..).zip(zigzag(points)) {
        // Each hole is a little deeper than its neighbours, so that it meets material.
        let depth = -1.0 - 8.0 * f64::from(index) / f64::from(points);
        match case {
            "crashes" => writeln!(out, "G0 X{x:.3} Y{y:.3}\nZ{depth:.4}\nZ5")?,
            "tool changes" => writeln!(out, "T{} M6\nM3\nG0 X{x:.3} Y{y:.3}\nG1 Z{depth:.4}\nG0 Z5", 1 + index % 2)?,
            _ => writeln!(out, "X{x:.3} Y{y:.3} Z{:.3}", 2.0 * (x / 9.0).sin() * (y / 11.0).cos() - 3.0)?,
        }
    }
    out.flush()
}

fn ball(triangles: u32) -> Mesh {
    let rings = (triangles / 4).isqrt();
    let point = |ring| 40.0 * DVec2::from_angle(std::f64::consts::PI * (f64::from(ring) / f64::from(rings) - 0.5));
    let outline: Vec<DVec2> = (0..=rings).map(point).collect();
    Mesh::revolved(&outline, 2 * rings).moved(Pose::from_translation(DVec3::new(50.0, 50.0, -41.0)))
}

fn measure(case: &str, count: u32, folder: &Path) {
    let stock = if case == "triangles" { folder.join("ball.stl").display().to_string() } else { BLOCK.into() };
    let job = Job::open(folder.join("part.nc")).unwrap().machine("vmc").stock(&stock);
    let job = job.tool("1:ball,d=3,flute=20,stickout=30,holder=25x40").tool("2:flat,d=3,flute=20,stickout=30");
    let job = job.pitch_mm(if case == "rays" { 100.0 / f64::from(count).sqrt() } else { 0.25 });
    let (seconds, findings) = common::best_of(1, || job.simulate().unwrap().findings().count());
    println!("{count:>10} {case:<12} {seconds:6.2} s  {:>9}  {findings} findings", common::peak_memory());
}

fn main() -> Result<()> {
    if let [flag, case, count, folder] = &std::env::args().skip(1).collect::<Vec<_>>()[..]
        && flag == "--case"
    {
        measure(case, count.parse().unwrap(), folder.as_ref());
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let create = |name| File::create(folder.path().join(name)).map(BufWriter::new);
    for (case, count) in CASES.into_iter().flat_map(|(case, usual)| [(case, usual), (case, 10 * usual)]) {
        write_program(case, count, &mut create("part.nc")?)?;
        if case == "triangles" {
            write_stl(&ball(count), &mut create("ball.stl")?)?;
        }
        let mut child = Command::new(std::env::current_exe()?);
        child.args(["--case", case, &count.to_string()]).arg(folder.path()).env("RAYON_NUM_THREADS", "1");
        assert!(child.status()?.success());
    }
    Ok(())
}
