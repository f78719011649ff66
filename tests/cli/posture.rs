//! `posture`, at one place and for a whole program.

use super::programs::{call, folder_with};
use serde_json::{Value, json};
use std::fs;

const SETUP: &str = "--part box:-30,-20,-10,30,20,0 --tool 1:ball,d=6,flute=8,stickout=40,holder=16x40 --pitch 1";
/// Cutter locations with no approach at all, from under a ledge out into the open.
const PATH: &str = "UNITS/MM\nLOADTL/1\nSPINDL/RPM,9000,CLW\nFEDRAT/MMPM,500\nGOTO/0,0,0\nGOTO/16,0,0\nFINI\n";

#[test]
fn a_map_ends_where_the_shank_meets_an_edge() {
    let folder = folder_with(&[]);
    let arguments = format!("posture {SETUP} --fixture box:12,-90,0,90,90,19 --at -4,0,3 --max-tilt 60 --map m.csv");
    let (exit, reply) = call(folder.path(), &arguments);
    assert_eq!((exit, &reply["map"]["most_upright"]["tilt_deg"]), (0, &json!(0.0)));
    let csv = fs::read_to_string(folder.path().join("m.csv")).unwrap();
    assert!(csv.starts_with("tilt,azimuth,free,within_limits\n") && csv.lines().count() == 1 + 121 * 180);
    let last: f64 = csv.lines().rev().find_map(|row| row.strip_suffix(",0,1,1")).unwrap().parse().unwrap();
    let limit = 45.0 - (3.0 / 16.0_f64.hypot(16.0)).asin().to_degrees();
    assert!((limit - 1.0..limit).contains(&last), "{last} against {limit}");

    let (exit, buried) =
        call(folder.path(), "posture --part box:-900,-900,-900,900,900,900 --tool 1:ball,d=6 --at 0,0,0");
    assert_eq!((exit, &buried["map"]["free_cells"]), (1, &json!(0)));
}

#[test]
fn a_planned_path_gets_an_approach_and_runs_clean_as_apt_and_as_gcode() {
    let folder = folder_with(&[("path.apt", PATH)]);
    for (output, machine) in [("out.apt", "none"), ("out.nc", "head-head")] {
        let setup = format!("{SETUP} --fixture box:-5,0,23,5,20,25 --machine {machine}");
        let (exit, reply) = call(folder.path(), &format!("posture path.apt {setup} -o {output}"));
        assert_eq!((exit, &reply["findings"], &reply["posture"]["blocked"]), (0, &json!([]), &json!([])), "{reply}");
        let setup = setup.replace("--part", "--stock");
        assert_eq!(call(folder.path(), &format!("run path.apt {setup}")).0, 1);
        assert_eq!(call(folder.path(), &format!("run {output} {setup}")).0, 0);
    }
}

#[test]
fn a_stretch_that_cannot_be_cut_is_named_and_nothing_is_written_unasked() {
    let folder = folder_with(&[("path.apt", PATH)]);
    let arguments = format!("posture path.apt {SETUP} --fixture box:14,-9,0,30,9,4 -o out.apt");
    let (exit, reply) = call(folder.path(), &arguments);
    let stretch = &reply["posture"]["blocked"][0];
    assert_eq!((exit, &stretch["cause"], &stretch["first_line"]), (1, &json!("ball-collides"), &json!(6)));
    assert!(reply["output"] == Value::Null && !folder.path().join("out.apt").exists());
    let (exit, reply) = call(folder.path(), &format!("{arguments} --allow-incomplete"));
    assert_eq!((exit, &reply["output"], &reply["findings"]), (1, &json!("out.apt"), &json!([])));
}

#[test]
fn a_planned_program_that_crashes_is_not_written_unasked() {
    // The maps know the finished part. The holder meets stock that lies far above it.
    let folder = folder_with(&[("path.apt", PATH)]);
    let arguments = format!("posture path.apt {SETUP} --stock box:-30,-20,-10,30,20,45 -o out.apt");
    let (exit, reply) = call(folder.path(), &arguments);
    assert_eq!((exit, &reply["posture"]["blocked"], &reply["output"]), (1, &json!([]), &Value::Null));
    assert!(reply["diagnostics"].to_string().contains("unsafe-program") && !folder.path().join("out.apt").exists());
    assert_eq!(call(folder.path(), &format!("{arguments} --allow-unsafe")).0, 1);
    assert!(folder.path().join("out.apt").exists());
}

#[test]
fn an_open_part_is_planned_on_and_checked_against_its_stock() {
    let sheet = "v -30 -20 0\nv 30 -20 0\nv 30 20 0\nv -30 20 0\nf 1 2 3 4\n";
    let folder = folder_with(&[("path.apt", PATH), ("sheet.obj", sheet)]);
    let setup = SETUP.replace("--part", "--part sheet.obj --stock");
    let (exit, reply) = call(folder.path(), &format!("posture path.apt {setup} --max-tilt 10 -o out.apt"));
    assert_eq!((exit, &reply["output"], &reply["findings"]), (0, &json!("out.apt"), &json!([])), "{reply}");
    assert!(reply["diagnostics"].to_string().contains("gouges-unchecked"));
}

#[test]
fn unusable_calls_are_refused_and_write_nothing() {
    let folder = folder_with(&[("path.apt", PATH)]);
    let refusals = [
        ("path.apt -o path.apt", "output-is-input"),
        ("path.apt --at 0,0,9 --map path.apt", "output-is-input"),
        ("path.apt -o out.nc", "bad-usage"),
        ("path.apt -o out.nc --machine vmc", "bad-usage"),
        ("path.apt -o out.stl", "bad-usage"),
        ("path.apt -o out.apt --margin nan", "bad-usage"),
        ("--at 0,0,9 --max-tilt 0", "bad-usage"),
        ("-o out.apt", "bad-usage"),
    ];
    for (arguments, code) in refusals {
        let (exit, reply) = call(folder.path(), &format!("posture {SETUP} {arguments}"));
        assert_eq!((exit, &reply["diagnostics"][0]["code"]), (2, &json!(code)), "{arguments}");
    }
    let (_, flat) = call(folder.path(), "posture path.apt --tool 1:flat,d=6 -o out.apt");
    assert_eq!(flat["diagnostics"][0]["code"], "not-a-ball");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("path.apt")).unwrap(), PATH);
}
