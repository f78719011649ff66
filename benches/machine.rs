//! What a machine costs: planning its motion and checking its bodies, on the dome job and on ten million moves.

mod common;

use common::{DOME_STOCK, DOME_TOOLS, best_of, dome_program};
use glam::DVec3;
use milltwin::bench_support::*;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

const BLANK: Aabb = Aabb { min: DVec3::new(-25.0, -25.0, -30.0), max: DVec3::new(25.0, 25.0, 0.0) };
const TOLERANCE_MM: f64 = 0.001;
const LONG_JOB_MOVES: usize = 10_000_000;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("dome.nc");
    std::fs::write(&program, dome_program()).unwrap();
    let [free, mounted] = ["none", "vmc"].map(|machine| best_of(7, || run(&program, machine)).0);
    println!("dome, whole run: none {free:.3} s, vmc {mounted:.3} s, ratio {:.2}", mounted / free);

    let mut toolpath = read_dome(&program);
    measure("dome", &toolpath, "vmc", &[], 20);
    let clamp = Solid::Box(Aabb::new(DVec3::new(-40.0, 27.5, -30.0), DVec3::new(40.0, 50.0, 5.0)));
    measure("dome, 0.5 mm from a clamp", &toolpath, "vmc", &[clamp], 20);

    let mut leaning = toolpath.clone();
    for waypoint in &mut leaning.waypoints {
        waypoint.orientation = Orientation::Axis(waypoint.tip.with_z(60.0).normalize());
    }
    measure("dome in five axes", &leaning, "trunnion-ac", &[], 3);

    toolpath.waypoints = toolpath.waypoints.iter().cycle().take(LONG_JOB_MOVES).cloned().collect();
    measure("ten million moves", &toolpath, "vmc", &[], 1);
}

fn run(program: &Path, machine: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_milltwin"));
    command.arg("run").arg(program).args([
        "--machine",
        machine,
        "--stock",
        DOME_STOCK,
        "--pitch",
        "0.1",
        "--threads",
        "1",
    ]);
    command.args(DOME_TOOLS.iter().flat_map(|tool| ["--tool", tool])).stdout(Stdio::null()).stderr(Stdio::null());
    assert!(command.status().unwrap().success(), "the dome job is not clean on {machine}");
}

fn read_dome(program: &Path) -> Toolpath {
    let mut diagnostics = Diagnostics::default();
    let specs = DOME_TOOLS.map(|tool| tool.parse::<ToolSpec>().unwrap());
    let tools = specs.iter().map(|spec| (spec.number, Arc::new(spec.build(&mut diagnostics).unwrap()))).collect();
    let context = Context { start: DVec3::Z * 50.0, tools, ..Context::default() };
    read_program(Arc::new(Source::read(program).unwrap()), &context, &mut diagnostics).unwrap()
}

fn measure(job: &str, toolpath: &Toolpath, machine: &str, fixtures: &[Solid], runs: usize) {
    let mut diagnostics = Diagnostics::default();
    let load = Load { toolpath, blank: BLANK, fixtures: Aabb::EMPTY };
    let mut mount = || Mounting::choose(Some(machine), Path::new(""), &Placement::default(), &load, &mut diagnostics);
    let (mounting_s, mounting) = best_of(runs, || mount().unwrap());
    let (plan_s, motion) = best_of(runs, || Motion::plan(toolpath, &mounting, TOLERANCE_MM, &mut diagnostics).unwrap());
    let (bodies_s, contacts) = best_of(runs, || Bodies::new(toolpath, &motion, fixtures, &BLANK).contacts().len());
    let [mount, plan, bodies] = [mounting_s, plan_s, bodies_s].map(|seconds| seconds * 1e3);
    let spans = motion.spans();
    println!(
        "{job} on {machine}: {spans} spans; mount {mount:.1} ms, plan {plan:.1} ms, bodies {bodies:.1} ms; {contacts} contacts"
    );
}
