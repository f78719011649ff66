use crate::program::Context;
use crate::program::testing::{assert_paths, assert_refusals, path_of, try_read};
use glam::DVec3;
use std::f64::consts::PI;

#[test]
fn paths_have_their_closed_forms() {
    assert_paths(
        "UNITS/MM | SPINDL/1000,RPM,CLW | FEDRAT/100,MMPM",
        &Context::default(),
        &[
            ("RAPID | GOTO/3,0,0 | goto / 3, 4, $ | 0 $$ note | 3,4,1", 5.0, [3.0, 4.0, 1.0]),
            ("UNITS/INCHES | GOTO/1,0,0 | GODLTA/0,1,0 | GODLTA/1 | FINI | GOTO/9,9,9", 76.2, [25.4; 3]),
            ("FROM/10,0,0 | CIRCLE/0,0,0,0,0,1,10 | GOTO/0,10,0", 5.0 * PI, [0.0, 10.0, 0.0]),
            ("TOOL PATH/A,TOOL,B | FROM/10,0,0 | CIRCLE/0,0,0,0,0,1,10 | GOTO/0,10,0", 15.0 * PI, [0.0, 10.0, 0.0]),
            ("CIRCLE/0,5,0,1,0,0,5,TIMES,2 | GOTO/3,0,0", (20.0 * PI).hypot(3.0), [3.0, 0.0, 0.0]),
            ("INDIRV/1,0,0 | TLON,GOFWD/(CIRCLE/0,4,0,4),ON,(LINE/0,4,0,4,4,0)", 2.0 * PI, [4.0, 4.0, 0.0]),
            ("MSYS/5,0,0,1,0,0,0,1,0 | MSYS/8,0,0,0,1,0,-1,0,0 | GOTO/4,0,0", 5.0, [3.0, 4.0, 0.0]),
            (
                "CYCLE/DRILL,RAPTO,2,FEDTO,-8,RTRCTO,20,MMPM,50 | GOTO/1,0,0 | GOTO/2,0,0 | CYCLE/OFF",
                20.0,
                [2.0, 0.0, 20.0],
            ),
            ("CYCLE/DEEP,FEDTO,9,STEP,3,RAPTO,1 | GOTO/0,0,0,1,0,0", 10.0 + 2.0 * 0.254, [1.0, 0.0, 0.0]),
            ("CYCLE/TAP,6,MMPR,1,2 | GOTO/0,0,0", 16.0, [0.0, 0.0, 2.0]),
            ("CYCLE/DRILL,FEDTO,4 | RAPID | GOTO/0,0,0 | CYCLE/OFF | GOTO/3,0,0", 7.0, [3.0, 0.0, 0.0]),
        ],
    );
}

#[test]
fn nx_operations_become_steps_with_tools_and_axes() {
    let text = "TOOL PATH/ROUGH,TOOL,BIG | TLDATA/MILL,0.5,0.1,2,0,0 | FEDRAT/IPM,10 | GOTO/1,0,0,0,3,4 \
        | TOOL PATH/HOLE,TOOL,SMALL | TLDATA/DRILL,MILL,0.25,0,3,118,2 | GOTO/2,0,0 \
        | TOOL PATH/FINISH,TOOL,BIG | TLDATA/MILL,0.5,0.1,2,0,0 | GOTO/3,0,0";
    let toolpath = path_of(text, &Context::default());
    let steps: Vec<_> = toolpath.steps.iter().map(|step| (&step.name[..], step.tool)).collect();
    assert_eq!(steps, [("ROUGH", 1), ("HOLE", 2), ("FINISH", 1)]);
    let tools: Vec<_> = toolpath.tools.values().map(|tool| tool.describe()).collect();
    assert_eq!(tools, ["12.7 mm bull-nose end mill", "6.35 mm drill"]);
    assert!(toolpath.waypoints[2].orientation.nominal_axis().distance(DVec3::new(0.0, 0.6, 0.8)) < 1e-12);
    assert!((toolpath.summary().feed_time_s - 18.0).abs() < 1e-9);
}

#[test]
fn faults_name_their_line_and_nothing_that_moves_is_passed_over() {
    assert_refusals(
        &Context::default(),
        &[
            ("GOTO/1,2,3 | GOTO/1,2", "bad-apt", 2),
            ("GOTO/1,2,nan", "bad-apt", 1),
            ("GOTO/1,2,3,0,0,0", "bad-apt", 1),
            ("PARTNO A | P1=POINT/1,2,3", "bad-apt", 2),
            ("GOTO/1,2,3 | CIRCLE/0,0,0,0,0,1 | GOTO/9,0,3", "bad-arc", 3),
            ("GOTO/1,2,$", "bad-apt", 1),
            ("FEDRAT/0", "bad-apt", 1),
            ("UNITS/CM", "bad-apt", 1),
        ],
    );
    for (statement, is_error) in [
        ("ROTABL/90", true),
        ("INSERT/G0 Z-5", true),
        ("WARP/1,2,3", true),
        ("INSERT/M3 G0 A90.", true),
        ("INSERT/T2 M6", true),
        ("INSERT/G0 X=5", true),
        ("RETRCT", true),
        ("INSERT/G55", false),
        ("FINI | GOTO/0,0,-9", false),
        ("RAPID | GOTO/1,5,2,5,3,5", false),
        ("LIGHTS/ON", false),
    ] {
        let diagnostics = try_read(&format!("UNITS/MM | FROM/0,0,1 | {statement}"), &Context::default()).1;
        assert_eq!((diagnostics.as_slice().len(), diagnostics.has_errors()), (1, is_error), "{statement}");
    }
}

#[test]
fn a_comment_does_not_hide_the_units() {
    assert_paths("FEDRAT/10,IPM $$ roughing", &Context::default(), &[("GOTO/1,0,0", 25.4, [25.4, 0.0, 0.0])]);
}

#[test]
fn a_tool_that_changes_its_shape_is_an_error() {
    let has_errors = |second: u32| {
        let text = format!("CUTTER/6 | LOADTL/1 | GOTO/1,0,0 | CUTTER/{second} | LOADTL/1 | GOTO/2,0,0");
        try_read(&text, &Context::default()).1.has_errors()
    };
    assert_eq!([6, 20].map(has_errors), [false, true]);
}
