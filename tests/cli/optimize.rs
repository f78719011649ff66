//! `optimize`.

use crate::programs::{call, folder_with};
use std::fs;

const SETUP: &str = "--machine none --stock box:0,0,-20,50,40,0 --tool 1:flat,d=10,flute=20,stickout=30 --pitch 0.5";
const START: &str = "%\r\nO1 (BRACKET)\r\nG21 G90\r\nT1 M6\r\nS2000 M3\r\nG0 X-6. Y10.\r\nZ-4.\r\n";

#[test]
fn only_feeds_change_and_run_agrees_with_the_figures() {
    let program = format!("{START}G1 X56. F500. (SLOT)\r\nG0 Y14.\r\nG1 X-6. (SIDE)\r\nM30\r\n%\r\n");
    let folder = folder_with(&[("part.nc", &program)]);
    let (exit, json) = call(folder.path(), &format!("optimize part.nc {SETUP} --keep-moves --max-boost 2 -o fast.nc"));
    assert_eq!((exit, &json["verified"], &json["parts"][0]["changes"]), (0, &true.into(), &1.into()));
    assert_eq!(fs::read_to_string(folder.path().join("fast.nc")).unwrap(), program.replace("(SIDE)", "F1000. (SIDE)"));
    let run = call(folder.path(), &format!("run fast.nc {SETUP}")).1;
    for key in ["cycle_time_s", "peak_mrr_mm3_min"] {
        assert!((json["after"][key].as_f64().unwrap() / run[key].as_f64().unwrap() - 1.0).abs() < 1e-3, "{key}");
    }
    assert!((json["after"]["feed_time_s"].as_f64().unwrap() - 62.0 * (0.12 + 0.06)).abs() < 1e-6);
}

#[test]
fn no_input_is_overwritten_and_a_refusal_writes_nothing() {
    let [main, sub] = [format!("{START}M98 P7\r\nM30\r\n"), "O7\nG1 X56. F500.\nM99\n".into()];
    let folder =
        folder_with(&[("part.nc", &main), ("O0007.nc", &sub), ("probe.nc", &format!("{START}G31 X9. F50\r\n"))]);
    for output in ["./part.nc", "O0007.nc"] {
        let (exit, json) = call(folder.path(), &format!("optimize part.nc {SETUP} -o {output}"));
        assert_eq!((exit, &json["diagnostics"][0]["code"]), (2, &"output-is-input".into()));
    }
    assert_eq!(["part.nc", "O0007.nc"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap()), [main, sub]);
    let (exit, json) = call(folder.path(), &format!("optimize probe.nc {SETUP} -o new.nc"));
    assert!(exit == 1 && json["output"].is_null() && json["diagnostics"].to_string().contains("input-not-simulated"));
    for flags in ["--max-feed 0", "--max-feed nan", "--stickouts 9:30", "--stickouts 5", "--keep-feeds --max-feed 900"]
    {
        assert_eq!(call(folder.path(), &format!("optimize part.nc {SETUP} {flags} -o new.nc")).0, 2, "{flags}");
    }
    assert!(!folder.path().join("new.nc").exists());
}

#[test]
fn a_crash_of_the_input_is_not_written_unasked() {
    let folder = folder_with(&[("part.nc", &format!("{START}G1 X20. F500.\r\nG0 X56.\r\nM30\r\n"))]);
    let (exit, json) = call(folder.path(), &format!("optimize part.nc {SETUP} -o new.nc"));
    assert_eq!((exit, &json["verified"], &json["findings"][0]["kind"]), (1, &true.into(), &"rapid-into-stock".into()));
    assert!(json["output"].is_null() && !folder.path().join("new.nc").exists());
    let (exit, json) = call(folder.path(), &format!("optimize part.nc {SETUP} -o new.nc --allow-unsafe"));
    assert!(exit == 1 && json["output"] == "new.nc" && folder.path().join("new.nc").exists());
    assert_eq!(call(folder.path(), &format!("optimize part.nc {SETUP} -o new.apt")).0, 2);
}

#[test]
fn a_tool_change_without_a_length_offset_is_warned_of() {
    for (offset, is_warned) in [("", true), ("G43 H1\n", false)] {
        let program = format!("G21 G90\nT1 M6\n{offset}S2000 M3\nG0 X-6. Y10. Z9.\nZ-4.\nG1 X56. F500.\nM30\n");
        let folder = folder_with(&[("part.nc", &program)]);
        let (exit, json) = call(folder.path(), &format!("optimize part.nc {SETUP} --keep-feeds --stickouts 22"));
        assert_eq!((exit, &json["stretches"][0]["loaded_as"]), (0, &2.into()));
        assert_eq!(json["diagnostics"].to_string().contains("no-length-offset"), is_warned);
    }
}
