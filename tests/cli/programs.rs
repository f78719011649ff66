//! `inspect` and `convert`.

use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code and the JSON of a call in `folder`.
pub fn call(folder: &Path, arguments: &str) -> (i32, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_milltwin"));
    let output = command.current_dir(folder).args(arguments.split(' ')).arg("--json").output().unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

pub fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn inspect_tells_programs_meshes_and_libraries_by_content() {
    let folder = folder_with(&[
        ("a.txt", "G21 T1 M6\nG41 G1 X10 F60\nX30\n"),
        ("b.txt", "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n"),
        ("c.txt", "T1 P1 D6 ;ball nose\n"),
    ]);
    let (exit, program) = call(folder.path(), "inspect a.txt --tools c.txt --waypoints w.csv");
    assert_eq!((exit, &program["path"]["end"]), (0, &serde_json::json!([30.0, 3.0, 0.0])));
    let table = fs::read_to_string(folder.path().join("w.csv")).unwrap();
    assert_eq!(table, "x,y,z,i,j,k,feed,rapid,line,tool\n10,3,0,0,0,1,60,0,2,1\n30,3,0,0,0,1,60,0,3,1\n");
    assert_eq!(call(folder.path(), "inspect b.txt").1["mesh"]["area"], 3.0);
    assert_eq!(call(folder.path(), "inspect c.txt").1["tools"][0]["kind"], "ball");
}

#[test]
fn convert_writes_nothing_that_is_incomplete_or_over_its_input() {
    let probing = "G21\nG1 X5 F60\nG31 Z-5\n";
    let folder = folder_with(&[("probe.nc", probing), ("old.nc", "old")]);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(call(folder.path(), "inspect probe.nc").0, 1);
    for output in ["old.nc", "probe.nc --allow-incomplete", "new.stp", "new.pdf"] {
        assert_eq!(call(folder.path(), &format!("convert probe.nc {output}")).0, 2, "{output}");
    }
    assert_eq!((read("old.nc"), read("probe.nc")), ("old".to_owned(), probing.to_owned()));
    assert_eq!(call(folder.path(), "convert probe.nc new.apt --allow-incomplete").0, 1);
    assert_eq!(call(folder.path(), "inspect new.apt").1["path"]["feed_mm"], 5.0);
}

#[test]
fn convert_spares_subprograms_and_refuses_back_boring() {
    let called = "G1 X5 F60\nM99\n";
    let folder = folder_with(&[
        ("main.nc", "G21\nM98 P12\nM30\n"),
        ("O12.nc", called),
        ("bore.nc", "O1\nG21 G0 Z5.\nG87 X0 Z-10. R-20. Q2. F60\n"),
    ]);
    assert_eq!(call(folder.path(), "convert main.nc O12.nc").0, 2);
    assert_eq!(fs::read_to_string(folder.path().join("O12.nc")).unwrap(), called);
    assert_eq!(call(folder.path(), "convert main.nc whole.nc").1["format"], "gcode");
    assert_eq!(call(folder.path(), "convert bore.nc out.nc").0, 2);
    assert_eq!(call(folder.path(), "convert bore.nc out.nc --allow-incomplete").0, 0);
}

#[test]
fn a_call_reaches_no_file_outside_its_folder() {
    let folder = folder_with(&[("outside.nc", "G0 X5\nM99\n")]);
    fs::create_dir(folder.path().join("job")).unwrap();
    let outside = folder.path().join("outside.nc").display().to_string();
    for name in ["../outside.nc", &outside] {
        fs::write(folder.path().join("job/main.nc"), format!("M98 <{name}>\n")).unwrap();
        assert_eq!(call(folder.path(), "inspect job/main.nc").1["diagnostics"][0]["code"], "missing-subprogram");
    }
}
