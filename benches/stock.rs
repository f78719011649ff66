//! How cutting with collision checks scales: with the number of moves, with a turning axis, and with size.

mod common;

use common::{DOME_TOOLS, best_of, dome_finishing, dome_roughing, peak_memory};
use glam::DVec3;
use milltwin::bench_support::{Aabb, Diagnostics, Grid, Stock, StockCheck, Stroke, ToolPose, ToolShape, ToolSpec};

fn shape(flag: &str) -> ToolShape {
    ToolShape::new(&flag.parse::<ToolSpec>().unwrap().build(&mut Diagnostics::default()).unwrap())
}

fn block(min: [f64; 3], max: [f64; 3], pitch: f64) -> Stock {
    Stock::filling(Grid::new(Aabb::new(min.into(), max.into()), pitch).unwrap())
}

/// Seconds, and the stock that is left.
fn cut(stock: &Stock, shape: &ToolShape, poses: &[ToolPose], runs: usize) -> (f64, Stock) {
    let stroke = |(mark, pair): (u32, &[ToolPose])| Stroke { shape, from: pair[0], to: pair[1], mark, may_cut: true };
    let strokes: Vec<Stroke> = (0..).zip(poses.windows(2)).map(stroke).collect();
    best_of(runs, || {
        let mut stock = stock.clone();
        StockCheck::new(None).cut_and_check(&mut stock, &strokes);
        stock
    })
}

fn upright(tips: impl IntoIterator<Item = DVec3>) -> Vec<ToolPose> {
    tips.into_iter().map(ToolPose::upright).collect()
}

fn roughed_dome() -> Stock {
    let blank = block([-25.0, -25.0, -30.0], [25.0, 25.0, 0.0], 0.1);
    let lifted =
        |pass: Vec<DVec3>| [vec![pass[0].with_z(5.0)], pass.clone(), vec![pass[pass.len() - 1].with_z(5.0)]].concat();
    let poses = upright(dome_roughing().into_iter().flat_map(lifted));
    let (seconds, stock) = cut(&blank, &shape(DOME_TOOLS[0]), &poses, 3);
    println!("roughing the dome: {} moves in {seconds:.3} s", poses.len());
    stock
}

fn more_moves(roughed: &Stock) {
    let [few, many] = [0.4, 0.04].map(|stepover| {
        let poses = upright(dome_finishing(stepover, 0.25));
        let (seconds, _) = cut(roughed, &shape(DOME_TOOLS[1]), &poses, 3);
        println!("finishing it: {} moves in {seconds:.3} s", poses.len());
        seconds
    });
    println!("ten times the moves take {:.1} times as long (at most 11)", many / few);
}

/// The tool leans up to 20 degrees away from the dome's axis, so that it turns on every move, about the same centres.
fn five_axes(roughed: &Stock) {
    let tips = dome_finishing(0.4, 0.25);
    let leaning = |tip: &DVec3| {
        let axis = (tip.with_z(0.0) * (0.36 / tip.truncate().length().max(12.0)) + DVec3::Z).normalize();
        ToolPose { tip: *tip + (DVec3::Z - axis) * 2.0, axis }
    };
    let poses = [upright(tips.clone()), tips.iter().map(leaning).collect()];
    for kind in ["ball,d=4", "bull,d=4,r=1", "flat,d=4"] {
        let tool = shape(&format!("1:{kind},flute=20,stickout=30,holder=25x40"));
        let [three, five] = poses.each_ref().map(|poses| cut(roughed, &tool, poses, 2).0);
        println!("{kind}: 3 axes {three:.3} s, 5 axes {five:.3} s, {:.1} times as long (at most 5)", five / three);
    }
}

fn die() {
    let height =
        |x: f64, y: f64| -45.0 + 25.0 * (x / 170.0).sin() * (y / 130.0).cos() + 12.0 * (x / 47.0 + y / 61.0).sin();
    let tip = |row: u32, column: u32| {
        let (x, y) = (f64::from(if row.is_multiple_of(2) { column } else { 400 - column }) * 5.0, f64::from(row) * 2.0);
        DVec3::new(x, y, height(x, y))
    };
    let poses = upright((0..=500).flat_map(|row| (0..=400).map(move |column| tip(row, column))));
    let blank = block([0.0, 0.0, -300.0], [2000.0, 1000.0, 0.0], 0.5);
    let (seconds, stock) = cut(&blank, &shape("1:ball,d=20,flute=100,stickout=120,holder=50x60"), &poses, 1);
    let peak = peak_memory();
    let mebibytes = Stock::bytes_held([&stock]) >> 20;
    println!(
        "2000 x 1000 x 300 die at 0.5 mm: {} moves in {seconds:.1} s, {mebibytes} MiB of rays, peak {peak} (under 1 GiB)",
        poses.len()
    );
}

/// Runs the parts named as arguments, or all of them.
fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wanted = |part: &str| named.is_empty() || named.iter().any(|word| word == part);
    let roughed = roughed_dome();
    if wanted("moves") {
        more_moves(&roughed);
    }
    if wanted("axes") {
        five_axes(&roughed);
    }
    if wanted("die") {
        die();
    }
}
