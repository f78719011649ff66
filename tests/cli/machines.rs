//! `machine`, and running on what it makes.

use super::programs::{call, folder_with};
use serde_json::{Value, json};
use std::fs;

#[test]
fn a_new_machine_passes_the_check_poses_and_runs_a_program() {
    let folder = folder_with(&[("part.nc", "G21 T1 M6\nS900 M3\nG0 X0 Y0 Z5\nG1 Z-2 F200\nG0 Z5\nX700\nM30\n")]);
    let call = |arguments| call(folder.path(), arguments);
    assert_eq!(call("machine new --link-code 651023 -o mill.toml").0, 0);
    let (exit, checked) = call("machine check mill.toml");
    assert_eq!((exit, &checked["machine"]["axes"]), (0, &json!(["X", "Y", "Z", "B", "C"])));

    // B tilts about a line 60 mm above the table, and the tip stands 80 mm above that.
    let (_, posed) = call("machine pose mill.toml --axes Z=-300,b=90 --tool-length 100");
    let rounded = |key: &str| [0, 1, 2].map(|index| posed[key][index].as_f64().unwrap().round());
    assert_eq!((rounded("tool_tip"), rounded("tool_axis")), ([80.0, 0.0, 60.0], [1.0, 0.0, 0.0]));

    let (exit, ran) = call("run part.nc --machine mill.toml --stock box:-9,-9,-9,9,9,0 --tool 1:flat,d=4 --pitch 1");
    let first = &ran["findings"][0];
    assert_eq!((exit, &first["kind"], &first["line"]), (1, &json!("overtravel"), &json!(6)));
}

#[test]
fn a_fault_is_reported_with_its_line_and_remedy_and_stops_a_run() {
    let folder = folder_with(&[]);
    assert_eq!(call(folder.path(), "machine new --from vmc -o mill.toml").0, 0);
    let path = folder.path().join("mill.toml");
    fs::write(&path, fs::read_to_string(&path).unwrap().replace("\"1203\"", "\"1230\"")).unwrap();
    let (exit, checked) = call(folder.path(), "machine check mill.toml");
    let fault = &checked["findings"][0];
    assert_eq!((exit, &fault["kind"], &checked["envelope"]), (1, &json!("link-code-mismatch"), &Value::Null));
    assert!(fault["line"].is_u64() && fault["remedy"].as_str().unwrap().contains("end the code with 3"));
    assert_eq!(call(folder.path(), "machine pose mill.toml").0, 2);
}

#[test]
fn unusable_calls_are_refused_and_write_nothing() {
    let folder = folder_with(&[]);
    let refusals = [
        ("machine new --link-code 123 -o m.toml", "bad-link-code"),
        ("machine new --link-code 460213 -o m.toml", "parallel-axes"),
        ("machine pose vmc --axes A=1", "bad-axis"),
        ("machine pose vmc --axes X=1,X=2", "bad-axis"),
        ("machine pose vmc --axes X=nan", "bad-number"),
        ("machine check lathe", "unknown-machine"),
    ];
    for (arguments, code) in refusals {
        let (exit, reply) = call(folder.path(), arguments);
        assert_eq!((exit, &reply["diagnostics"][0]["code"]), (2, &json!(code)), "{arguments}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_new_machine_never_replaces_what_it_is_made_from() {
    let ini = "[TRAJ]\nLINEAR_UNITS = mm\n";
    let folder = folder_with(&[("mill.ini", ini)]);
    assert_eq!(call(folder.path(), "machine new --from vmc -o mill.toml").0, 0);
    for arguments in [
        "machine new --link-code 2013 --ini mill.ini -o ./mill.ini",
        "machine new --from mill.toml -o mill.toml",
        "machine new --from mill.toml -o vmc.wrl",
    ] {
        let (exit, reply) = call(folder.path(), arguments);
        assert_eq!((exit, &reply["diagnostics"][0]["code"]), (2, &json!("output-is-input")), "{arguments}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("mill.ini")).unwrap(), ini);
}

#[test]
fn the_five_axis_example_is_clean_on_the_machine_that_it_names() {
    let (exit, ran) = call(env!("CARGO_MANIFEST_DIR").as_ref(), "run examples/swirl.toml --pitch 2");
    assert_eq!((exit, &ran["findings"]), (0, &json!([])));
}
