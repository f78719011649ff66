//! `lesson list`, `source` and `check`.

use super::programs::{call, folder_with};

const LESSON: &str = r#"
title = "Depth"

[[steps]]
title = "Deeper"
text = "The slot is too shallow."
question = "Cut it 3 mm deep."
scene = { job = "slot.toml" }
edit = { lines = [2, 2], solution = "G1 Z-3 F100" }
"#;

#[test]
fn a_lesson_beside_its_job_is_checked_and_its_faults_are_placed() {
    let job = "program = 'slot.nc'\nmachine = 'none'\nstock = 'box:0,0,-9,20,10,0'\npitch = 1";
    let (idle, lost) = (LESSON.replace("Z-3", "Z-1"), LESSON.replace("slot.toml", "gone.toml"));
    let program = "G21 S900 M3 G0 X5 Y5 Z2\nG1 Z-1 F100\nX15\n";
    let folder = folder_with(&[
        ("slot.toml", job),
        ("slot.nc", program),
        ("a.toml", LESSON),
        ("b.toml", &idle),
        ("c.toml", &lost),
    ]);
    let (exit, sound) = call(folder.path(), "lesson check a.toml");
    assert_eq!((exit, &sound["valid"], &sound["steps"][0]["task"]), (0, &true.into(), &"edit".into()));
    assert_eq!(sound["diagnostics"][0]["code"], "assumed-tool");
    for (file, due_exit, line) in [("b.toml", 1, 9), ("c.toml", 2, 8)] {
        let (exit, reply) = call(folder.path(), &format!("lesson check {file}"));
        let fault = reply["diagnostics"].as_array().unwrap().iter().find(|said| said["severity"] == "error").unwrap();
        assert_eq!((exit, &fault["file"], &fault["line"]), (due_exit, &file.into(), &line.into()));
    }
}

#[test]
fn a_bundled_lesson_is_listed_and_its_source_is_a_lesson_file() {
    let folder = folder_with(&[]);
    let (_, list) = call(folder.path(), "lesson list --language ja");
    assert_eq!(list["lessons"][0]["title"], "軸とリンクコード");
    let (_, reply) = call(folder.path(), "lesson source tri-dexel");
    assert_eq!(call(folder.path(), "lesson source tri-dexel -o own.toml").0, 0);
    assert_eq!(call(folder.path(), "lesson source axes -o own.toml").0, 2);
    assert_eq!(reply["source"], std::fs::read_to_string(folder.path().join("own.toml")).unwrap());
    assert_eq!(call(folder.path(), "lesson check own.toml").0, 0);
}
