//! The force simulation's speed: on the published cut against the machine, and on the dome job against the paper.

mod common;

use common::{DOME_STOCK, DOME_TOOLS, best_of, dome_program, peak_memory};
use milltwin::bench_support::*;
use std::ops::Range;

/// Voxel sizes in mm, with the paper's milliseconds for each step on eight threads of a 3.5 GHz Xeon.
const PAPER: [(f64, f64); 3] = [(0.2, 0.25), (0.1, 0.48), (0.05, 1.0)];

/// The dome job is sampled at so many places, evenly over its time, for so many seconds of cutting in all.
const PLACES: u32 = 24;
const SAMPLED_SECONDS: f64 = 24.0;

fn prepare(program: &str, stock: &str, tools: &[&str]) -> Prepared {
    let tools = tools.iter().map(|&tool| tool.into()).collect();
    let setup =
        Setup { machine: Some("none".into()), stock: Some(stock.into()), tools, pitch: Some(0.1), ..Setup::default() };
    setup.apply(Job::of_text("bench.nc", program)).unwrap().prepare(&mut Diagnostics::default()).unwrap()
}

/// The rotation steps, and the peak force among them.
fn follow(prepared: &Prepared, start: &Replay, resolution: f64, deflection: bool, times: Range<f64>) -> (u64, f32) {
    let coefficients = Material::find(Some("A5052"), None).unwrap().coefficients;
    let settings = ForceSettings { coefficients, resolution: Some(resolution), deflection };
    let (plan, mut peak) = (ForcePlan::new(prepared, settings, times, &mut Diagnostics::default()).unwrap(), 0f32);
    let done = plan.simulate(start.clone(), |samples| {
        peak = samples.iter().map(|sample| sample.reaction.force.length()).fold(peak, f32::max);
        Ok::<_, ()>(())
    });
    done.map(|()| (plan.rotation_steps(), peak)).unwrap()
}

fn published_cut() {
    println!("The published cut at 0.02 mm, 2000 rpm");
    for (feed, deflection) in [(200, false), (400, false), (400, true)] {
        let program = format!("G21 G90\nT1 M6\nS2000 M3\nG0 X-3 Y0 Z5\nZ-3\nG1 X17 F{feed}\nM30\n");
        let prepared = prepare(&program, "box:0,0,-8,30,10,0", &["1:flat,d=6,flute=15,stickout=25,teeth=2,helix=30"]);
        let (seconds, (steps, peak)) =
            best_of(1, || follow(&prepared, &Replay::new(&prepared), 0.02, deflection, 0.0..f64::MAX));
        let (machine, tool) = (20.0 * 60.0 / f64::from(feed), if deflection { "bending" } else { "rigid" });
        let speed = machine / seconds;
        println!(
            "  F{feed} {tool:7}  {steps} steps in {seconds:.2} s, {speed:.1} x the machine's speed; peak {peak:.0} N"
        );
    }
}

fn dome() {
    let prepared = prepare(&dome_program(), DOME_STOCK, &DOME_TOOLS);
    let (whole, mut replay) = (prepared.duration(), Replay::new(&prepared));
    println!(
        "The dome job: {SAMPLED_SECONDS} s of its {whole:.0} s, at {PLACES} even places. The paper's hardware differs."
    );
    let mut place = |index: u32| {
        let time = whole * (f64::from(index) + 0.5) / f64::from(PLACES);
        replay.advance(&prepared, prepared.motion.moment_at(time - 0.1));
        (replay.clone(), time..time + SAMPLED_SECONDS / f64::from(PLACES))
    };
    let places: Vec<_> = (0..PLACES).map(&mut place).collect();
    for (resolution, paper_ms) in PAPER {
        let steps =
            |(start, times): &(Replay, Range<f64>)| follow(&prepared, start, resolution, false, times.clone()).0;
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let (seconds, steps) = best_of(1, || one_thread.install(|| places.iter().map(steps).sum::<u64>()));
        let ms = seconds * 1000.0 / steps as f64;
        let (gain, memory) = (paper_ms / ms, peak_memory());
        println!(
            "  {resolution:4} mm  {steps:7} steps  {ms:.4} ms each on one thread; paper {paper_ms} ms, {gain:.0} x; peak {memory}"
        );
    }
}

fn main() {
    published_cut();
    dome();
}
