//! `finish`.

use crate::programs::{call, folder_with};
use serde_json::Value;
use std::fs;

const RAMP: &str = "v 0 0 0\nv 10 0 0\nv 10 3 4\nv 0 3 4\nf 1 2 3 4\n";
const GUIDES: &str = "guide,x,y,z\n1,0,0,0\n1,10,0,0\n2,10,3,4\n2,0,3,4\n";
const CALL: &str = "finish --surface ramp.obj --tool 3:ball,d=6,flute=20,stickout=40 --stepover 1";

fn folder(guides: &str) -> tempfile::TempDir {
    folder_with(&[("ramp.obj", RAMP), (guides, GUIDES)])
}

#[test]
fn finish_writes_a_preview_a_program_and_a_job_that_runs_clean() {
    let folder = folder("g.csv");
    let (exit, preview) = call(folder.path(), &format!("{CALL} --guides g.csv --preview p.ply"));
    assert_eq!((exit, &preview["passes"], &preview["finish"]), (0, &6.into(), &Value::Null));
    assert!(fs::read(folder.path().join("p.ply")).unwrap().starts_with(b"ply"));
    for program in ["f.apt", "f.nc"] {
        let (exit, plan) = call(folder.path(), &format!("{CALL} --guides g.csv -o {program} --job j.toml"));
        let (run_exit, run) = call(folder.path(), "run j.toml --pitch 0.5");
        assert_eq!((exit, run_exit, &run["steps"][0]["tool"]), (0, 0, &3.into()), "{run}");
        assert!((plan["path"]["feed_mm"].as_f64().unwrap() - run["path"]["feed_mm"].as_f64().unwrap()).abs() < 0.05);
    }
    let program = fs::read_to_string(folder.path().join("f.nc")).unwrap();
    let rapids: Vec<&str> = program.lines().filter(|line| line.starts_with("G0 ")).collect();
    assert!(rapids.len() == 2 && !rapids[0].contains('Z') && rapids[1] == "G0 Z9.", "{rapids:?}");
}

#[test]
fn finish_never_replaces_an_input_or_the_example() {
    let folder = folder("g.nc");
    assert_eq!(call(folder.path(), &format!("{CALL} --guides g.nc -o ./g.nc")).0, 2);
    assert_eq!(call(folder.path(), &format!("{CALL} --guides g.nc --preview ramp.obj")).0, 2);
    fs::write(folder.path().join("fender-guides.csv"), "mine").unwrap();
    assert_eq!(call(folder.path(), "finish --example .").0, 2);
    let kept =
        ["g.nc", "ramp.obj", "fender-guides.csv"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(kept, [GUIDES, RAMP, "mine"]);
}

#[test]
fn a_program_whose_holder_strikes_is_not_written_unasked() {
    let folder = folder("g.csv");
    let tool = "1:ball,d=2,flute=2,stickout=2.5,holder=20x20";
    let arguments = format!("finish --surface ramp.obj --guides g.csv --tool {tool} --stepover 1 -o f.apt");
    let (exit, reply) = call(folder.path(), &format!("{arguments} --job j.toml --verify --machine none"));
    assert_eq!((exit, &reply["output"]), (1, &Value::Null));
    assert!(reply["findings"].to_string().contains("holder-collision"), "{reply}");
    assert_eq!(call(folder.path(), &arguments).0, 1);
    assert_eq!(call(folder.path(), &format!("{arguments} --job j.toml --machine lathe")).0, 2);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert_eq!(call(folder.path(), &format!("{arguments} --allow-unsafe")).1["output"], "f.apt");
}
