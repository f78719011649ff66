use super::*;
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::geometry::{Aabb, Mesh};
use crate::machine::Axis;
use glam::DVec3;
use std::path::Path;
use std::sync::Arc;

pub const BLOCK: &str = "box:0,0,-40,50,40,0";
pub const SHORT_TOOL: &str = "1:flat,d=10,flute=20,stickout=20,holder=40x50";

/// G-code with tool 1 turning. The first block is on line 4.
pub fn gcode(blocks: &str) -> String {
    format!("G21 G17 G90 G94\nT1 M6\nS2000 M3\n{}\nM30\n", blocks.replace("; ", "\n"))
}

/// Blocks between semicolons, cutting [`BLOCK`] with no machine.
pub fn job(blocks: &str, tool: &str) -> Job {
    let (machine, stock) = (Some("none".into()), Some(BLOCK.into()));
    let setup = Setup { machine, stock, tools: vec![tool.into()], pitch: Some(0.5), ..Setup::default() };
    setup.apply(Job::of_text("part.nc", &gcode(blocks))).unwrap()
}

pub fn prepared(job: &Job) -> Arc<Prepared> {
    Arc::new(job.prepare(&mut Diagnostics::default()).unwrap())
}

fn codes(prepared: &Prepared) -> Vec<&'static str> {
    prepared.diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn version_1_still_opens() {
    let job = Job::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/job-v1.toml")).unwrap();
    assert_eq!((job.title().as_str(), job.reverse_axes.as_deref()), ("Two blocks", Some(&[Axis::C][..])));
    let prepared = prepared(&job);
    assert_eq!(prepared.stock.grid().bounds, Aabb::new(DVec3::new(0.0, 0.0, -20.0), DVec3::new(100.0, 40.0, 0.0)));
    assert_eq!(prepared.toolpath.waypoints.last().unwrap().tip, DVec3::new(70.0, 20.0, -2.0));
    assert_eq!((prepared.toolpath.start.z, prepared.tolerance), (60.0, 0.05));
    assert_eq!(prepared.fixtures[0].name.as_deref(), Some("stop"));
}

#[test]
fn every_bundled_job_describes_all_that_a_crash_depends_on() {
    assert!(bundled::names().any(|name| name == bundled::DEFAULT));
    for name in bundled::names() {
        let guessed = ["assumed-stock", "assumed-tool", "assumed-tool-size", "assumed-machine"];
        let codes = codes(&prepared(&Job::open(Path::new(name)).unwrap()));
        assert!(!codes.iter().any(|code| guessed.contains(code)), "{name}: {codes:?}");
    }
}

#[test]
fn a_bare_program_gets_a_stock_a_tool_and_a_machine_and_is_told_of_each() {
    let prepared = prepared(&Job::of_text("bare.nc", &gcode("G0 X10 Y10 Z5; G1 Z-3 F100; X60; G3 X60 Y30 R10; G0 Z5")));
    let expected = Aabb::new(DVec3::new(4.0, 4.0, -6.0), DVec3::new(76.0, 36.0, 0.0));
    assert_eq!(prepared.assumed.stock, Some(expected));
    assert!(prepared.toolpath.start.z == 50.0 && prepared.machine().is_some());
    for code in ["assumed-stock", "assumed-tool", "assumed-machine", "assumed-pitch"] {
        assert!(codes(&prepared).contains(&code), "{code}");
    }
}

#[test]
fn an_assumed_stock_finds_its_top_wherever_the_origin_is() {
    let top = |blocks| prepared(&Job::of_text("a.nc", &gcode(blocks))).assumed.stock.unwrap().max.z;
    assert_eq!(top("G0 X0 Y0 Z40; G1 Z28 F100; X50; Z25; X0; G0 Z40"), 28.0);
    assert_eq!(top("G0 X0 Y0 Z5; G81 Z-10 R2 F100; X30; G80"), 0.0);
    let incremental = prepared(&Job::of_text("a.nc", &gcode("G91 G1 Z-2 F100; X30; Y20; G0 Z7")));
    assert_eq!((incremental.assumed.stock.unwrap().max.z, incremental.toolpath.start), (0.0, DVec3::ZERO));
}

#[test]
fn moves_in_machine_coordinates_go_to_the_machine_that_was_chosen() {
    let job = Job { machine: Some("vmc".into()), ..job("G0 X5 Y5 Z20; G53 G0 Z-7", SHORT_TOOL) };
    let prepared = prepared(&job);
    let (machine, last) = (prepared.machine().unwrap(), prepared.motion.knots.last().unwrap());
    assert!((last.axes[Axis::Z] - (machine.home()[Axis::Z] - 7.0)).abs() < 1e-9);
}

#[test]
fn flags_override_the_job_which_overrides_the_program() {
    let stickout = |job: &Job| prepared(job).tool_of(0).unwrap().stickout;
    let job = Job::bundled("crash").unwrap();
    let mut longer = job.clone();
    longer.tools[0].stickout = Some(25.0);
    let flags = Setup { tools: vec!["1:flat,d=12,stickout=30".into()], ..Setup::default() };
    let jobs = [Job { tools: Vec::new(), ..job }, longer.clone(), flags.apply(longer).unwrap()];
    assert_eq!(jobs.each_ref().map(stickout), [18.0, 25.0, 30.0]);
}

#[test]
fn a_job_saved_elsewhere_finds_its_files_and_never_replaces_one() {
    let folder = tempfile::tempdir().unwrap();
    let (program, clamp) = (folder.path().join("part.nc"), folder.path().join("clamp.stl"));
    std::fs::write(&program, gcode("G0 X0 Y0 Z5")).unwrap();
    Mesh::cuboid(Aabb::new(DVec3::ZERO, DVec3::ONE)).export(&clamp, |_| [1.0; 3]).unwrap();
    std::fs::create_dir(folder.path().join("jobs")).unwrap();
    let setup = Setup { fixtures: vec![clamp.display().to_string()], stock: Some(BLOCK.into()), ..Setup::default() };
    let (job, saved) = (setup.job(&program).unwrap(), folder.path().join("jobs/part.job"));
    job.save(&saved).unwrap();
    let again = Job::open(&saved).unwrap();
    assert_eq!((again.program.as_deref(), &*again.fixtures[0].shape), (Some("../part.nc"), "../clamp.stl"));
    assert_eq!(prepared(&again).fixtures[0].solid.bounds().max, DVec3::ONE);
    assert_eq!(again.save(&program).unwrap_err().code, "output-is-input");

    Job::bundled("crash").unwrap().save(&saved).unwrap();
    assert_eq!(prepared(&Job::open(&saved).unwrap()).toolpath.steps.len(), 2);
}

#[test]
fn faults_in_a_job_file_name_their_line() {
    let cases = [
        ("stock = \"box:0,0,0,1,1\"", "takes 6 numbers"),
        ("pich = 1", "did you mean `pitch`"),
        ("pitch = -1", "cannot be -1"),
        ("pitch = 1e-7", "too fine"),
        ("machine = \"vmx\"", "vmx"),
        ("offsets = { G66 = [0, 0, 0] }", "no work offset"),
        ("start = [0, 0, nan]", "`start` must be a point"),
        ("tools = [{ number = 3, d = 0 }]", "`d` is 0"),
        ("fixtures = [{ shape = \"cylinder:1,2\" }]", "takes 5 numbers"),
        ("fixtures = [{ shape = \"lost.stl\" }]", "lost.stl"),
    ];
    let load = |text: String| -> Result<Prepared> {
        Job::parse(Source::new("a.toml", text))?.prepare(&mut Diagnostics::default())
    };
    for (line, cause) in cases {
        let error = load(format!("version = 1\nprogram_text = \"G1 X1 F9\"\n{line}\n")).err().unwrap().to_string();
        assert!(error.starts_with("a.toml:3: ") && error.contains(cause), "{line}: {error}");
    }
    assert_eq!(load("version = 2\nnovelty = 1".into()).err().unwrap().code, "unknown-version");
}
