//! `run`, and `milltwin` by itself.

use crate::programs::{call, folder_with};
use serde_json::{Value, json};
use std::fs;
use std::process::Command;

const SETUP: &str = "--machine none --stock box:0,0,-10,50,40,0 --pitch 0.5 --tool 1:flat,d=10,flute=20,stickout=30";
const SLOT: &str = "G21 T1 M6\nS2000 M3\nG0 X-10 Y20 Z5\nG1 Z-4 F600\nX60\nM30\n";
const RAPID: &str = "G21 T1 M6\nS2000 M3\nG0 X-10 Y20 Z5\nZ-4\nX60\nM30\n";

fn is_near(value: &Value, expected: f64) -> bool {
    value.as_f64().is_some_and(|value| (value - expected).abs() < 0.005 * expected.abs().max(10.0))
}

#[test]
fn a_clean_run_writes_the_part_and_a_stock_that_the_next_run_starts_from() {
    let folder = folder_with(&[("slot.nc", SLOT)]);
    let (exit, run) = call(folder.path(), &format!("run slot.nc {SETUP} --export part.ply --save-stock after"));
    assert_eq!((exit, &run["verdict"], &run["findings"]), (0, &json!("clear"), &json!([])));
    assert!(is_near(&run["stock"]["removed_mm3"], 2000.0) && run["steps"][0]["time_s"] == run["cycle_time_s"]);
    assert!(fs::read(folder.path().join("part.ply")).unwrap().starts_with(b"ply"));
    let (_, again) = call(folder.path(), "run slot.nc --machine none --stock after --tool 1:flat,d=10");
    assert!(is_near(&again["stock"]["initial_mm3"], 18_000.0) && is_near(&again["stock"]["removed_mm3"], 0.0));
    let (exit, refused) = call(folder.path(), &format!("run slot.nc {SETUP} --save-stock ./slot.nc"));
    assert_eq!((exit, &refused["diagnostics"][0]["code"]), (2, &json!("output-is-input")));
    assert_eq!(fs::read_to_string(folder.path().join("slot.nc")).unwrap(), SLOT);
}

#[test]
fn a_gouge_names_its_line_and_depth() {
    let folder = folder_with(&[("slot.nc", SLOT)]);
    let (exit, run) = call(folder.path(), &format!("run slot.nc {SETUP} --target box:0,0,-10,50,40,-3.5"));
    let found = &run["findings"][0];
    assert_eq!((exit, &found["kind"], &found["line"]), (1, &json!("gouge"), &json!(5)));
    assert!(is_near(&run["deviation"]["min_mm"], -0.5) && is_near(&run["deviation"]["max_mm"], 3.5));
    assert_eq!(found["message"], "The tool cuts 0.5 mm below the target's surface.");
}

#[test]
fn what_cannot_be_simulated_is_never_clear() {
    let folder = folder_with(&[("probe.nc", &SLOT.replace("M30", "G31 Z-8\nM30"))]);
    let (exit, run) = call(folder.path(), &format!("run probe.nc {SETUP}"));
    assert_eq!((exit, &run["verdict"], &run["findings"][0]["line"]), (1, &json!("incomplete"), &json!(6)));
}

#[test]
fn several_programs_give_one_summary_and_the_worst_exit_code() {
    let folder = folder_with(&[("slot.nc", SLOT), ("rapid.nc", RAPID)]);
    assert_eq!(call(folder.path(), &format!("run slot.nc rapid.nc {SETUP}")).0, 1);
    let (exit, summary) = call(folder.path(), &format!("run lost.nc rapid.nc slot.nc {SETUP}"));
    let verdicts: Vec<_> = summary["runs"].as_array().unwrap().iter().map(|run| &run["verdict"]).collect();
    assert_eq!((exit, json!(verdicts)), (2, json!(["unusable", "unsafe", "clear"])));
    assert!(is_near(&summary["runs"][1]["findings"][0]["position"][0], -5.0));
}

#[test]
fn a_folder_runs_each_job_and_program_once_and_names_the_rest() {
    let job = "program = \"a-slot.nc\"\n";
    let caller = SLOT.replace("M30", "M98 P1000\nM30");
    let folder = folder_with(&[
        ("a-slot.nc", SLOT),
        ("O1000.nc", "O1000\nG0 Z9\nM99\n"),
        ("caller.nc", &caller),
        ("job.toml", job),
        ("rapid.txt", RAPID),
        ("sheet.PDF", "%PDF"),
        (".hidden", "?"),
    ]);
    fs::create_dir(folder.path().join("old")).unwrap();
    let (exit, summary) = call(folder.path(), &format!("run . {SETUP}"));
    let name = |path: &Value| path.as_str().unwrap()[2..].to_owned();
    let ran: Vec<_> = summary["runs"].as_array().unwrap().iter().map(|run| name(&run["input"])).collect();
    let left_out: Vec<_> = summary["left_out"].as_array().unwrap().iter().map(name).collect();
    assert_eq!((exit, json!(ran)), (1, json!(["job.toml", "caller.nc", "rapid.txt"])));
    assert_eq!(left_out, ["O1000.nc", "a-slot.nc", "old", "sheet.PDF"]);
    assert_eq!(call(folder.path(), "run old").0, 2);
    fs::write(folder.path().join("old/slot.nc"), SLOT).unwrap();
    fs::write(folder.path().join("old/faulty.nc"), format!("{{ {RAPID}")).unwrap();
    assert_eq!(call(folder.path(), &format!("run old {SETUP}")).0, 2);
    let (exit, refused) = call(folder.path(), &format!("run caller.nc {SETUP} --report O1000.nc"));
    assert_eq!((exit, &refused["diagnostics"][0]["code"]), (2, &json!("output-is-input")));
}

#[test]
fn many_warnings_do_not_crowd_a_crash_out_of_the_list() {
    let dips = "G1 Z-4 F600\nG0 Z30\n".repeat(25);
    let folder = folder_with(&[("dips.nc", &format!("G21 T1 M6\nS2000 M3\nG0 X25 Y20 Z5\n{dips}X10\nZ-1\nM30\n"))]);
    let arguments = format!("run dips.nc {SETUP} --near-miss 27");
    let findings = call(folder.path(), &arguments).1["findings"].clone();
    assert_eq!(findings[24]["kind"], "near-miss");
    let mut command = Command::new(env!("CARGO_BIN_EXE_milltwin"));
    let output = command.current_dir(folder.path()).args(arguments.split(' ')).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("error: Rapid into the stock\n  Line 55"));
}

#[test]
fn a_slanted_rapid_by_a_clamp_is_named_and_can_be_checked_as_a_dog_leg() {
    // The line passes X30 at Y15. A dog-leg passes it at Y30.
    let folder = folder_with(&[("hop.nc", "G21 T1 M6\nG0 X0 Y0\nZ2\nX80 Y40\nM30\n")]);
    let run = "run hop.nc --machine vmc --stock box:0,0,-10,80,40,0 --tool 1:flat,d=4,stickout=40 \
               --fixture box:27,28,0,31,34,9";
    let run = run.split_whitespace().collect::<Vec<_>>().join(" ");
    let (exit, straight) = call(folder.path(), &run);
    let notes = straight["diagnostics"].as_array().unwrap();
    assert!(exit == 0 && notes.iter().any(|note| note["code"] == "assumed-rapids" && note["line"] == 4));
    let (exit, bent) = call(folder.path(), &format!("{run} --rapids dog-leg"));
    assert_eq!((exit, &bent["findings"][0]["kind"]), (1, &json!("fixture-collision")));
}

#[test]
fn the_bundled_crash_is_told_in_words_and_the_advised_stickout_cures_it() {
    let output = Command::new(env!("CARGO_BIN_EXE_milltwin")).args(["run", "crash", "--pitch", "1"]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("stick out at least 21 mm") && text.ends_with("Not safe: 1 problem\n"), "{text}");
    let longer = "run crash --pitch 1 --tool 1:flat,d=12,flute=16,stickout=21,holder=34x24";
    assert_eq!((output.status.code(), call(folder_with(&[]).path(), longer).0), (Some(1), 0));
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_it_says_so_and_runs_the_bundled_job() {
    let output = Command::new(env!("CARGO_BIN_EXE_milltwin")).env_remove("DISPLAY").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("display"));
    assert!(String::from_utf8_lossy(&output.stdout).ends_with("No problems found\n"));
}

#[test]
fn a_file_of_another_kind_is_named_for_what_it_is() {
    let tools = "version = 1\n[[tools]]\nnumber = 1\nd = 6\n";
    let job = format!("program = \"slot.nc\"\n{tools}");
    let folder = folder_with(&[("slot.nc", SLOT), ("tools", tools), ("job", &job)]);
    call(folder.path(), &format!("run slot.nc {SETUP} --save-stock after --export part.stl"));
    call(folder.path(), "machine new --link-code 2013 -o mill.toml");
    assert!(is_near(&call(folder.path(), "inspect after").1["stock"]["volume_mm3"], 18_000.0));
    assert_eq!(call(folder.path(), "inspect tools").1["tools"][0]["d"], 6.0);
    fs::write(folder.path().join("typo.toml"), format!("{job}kind = flat")).unwrap();
    assert_eq!(call(folder.path(), "run typo.toml").1["diagnostics"][0]["line"], 6);
    for (arguments, kind) in [
        ("inspect job", "a job file"),
        ("convert job out.nc", "a job file"),
        ("inspect mill.toml", "a machine file"),
        ("run mill.toml", "a machine file"),
        ("run after", "a saved stock"),
        ("run part.stl", "a mesh"),
        ("run tools", "a tool library"),
    ] {
        let (exit, refused) = call(folder.path(), arguments);
        let message = refused["diagnostics"][0]["message"].as_str().unwrap_or_default();
        assert!(exit == 2 && message.starts_with(&format!("this is {kind}")), "{arguments}: {refused}");
    }
}

#[test]
fn one_name_for_two_outputs_is_refused_and_a_coarse_pitch_is_told() {
    let folder = folder_with(&[("slot.nc", SLOT)]);
    assert_eq!(call(folder.path(), &format!("run slot.nc {SETUP} --export a.stl --save-stock ./a.stl")).0, 2);
    let is_told = |pitch: &str| {
        let (_, run) = call(folder.path(), &format!("run slot.nc {}", SETUP.replace("0.5", pitch)));
        run["diagnostics"].as_array().unwrap().iter().any(|diagnostic| diagnostic["code"] == "coarse-pitch")
    };
    assert!(is_told("6") && !is_told("5"));
}
