//! What depends on the machine, the job and the comments.

use crate::diagnostic::{Diagnostics, Source};
use crate::geometry::Aabb;
use crate::program::testing::{assert_paths, path_of};
use crate::program::{Context, read};
use crate::toolpath::{Action, Orientation};
use glam::DVec3;
use std::sync::Arc;

fn on_a_machine() -> Context {
    Context {
        start: DVec3::new(1.0, 2.0, 50.0),
        machine_zero: DVec3::new(300.0, 200.0, 400.0).into(),
        stock_at_first_offset: true,
        ..Context::default()
    }
}

#[test]
fn unnamed_axes_stay_and_machine_moves_count_from_machine_zero() {
    assert_paths(
        "G21 F100",
        &on_a_machine(),
        &[
            ("G0 X10", 0.0, [10.0, 2.0, 50.0]),
            ("G53 G0 Z-5 | G0 X10 Y10", 0.0, [10.0, 10.0, 395.0]),
            ("G28 G91 Z0 | G90 G0 X0", 0.0, [0.0, 2.0, 400.0]),
            ("G10 L2 P1 X-500 Z-300 | G10 L2 P2 X-440 Z-300 | G0 X0 Z5 | G55 G1 X0", 60.0, [60.0, 2.0, 5.0]),
            ("G92 X0 Y0 Z10 | G1 Z-1", 11.0, [0.0, 0.0, -1.0]),
        ],
    );
}

#[test]
fn the_controls_switches() {
    let context = Context {
        block_delete: true,
        least_increments: true,
        work_offsets: [(2, DVec3::Y)].into(),
        ..Context::default()
    };
    assert_paths(
        "G21 F100",
        &context,
        &[
            ("G0 X1500 | /X9. | Y2.", 0.0, [1.5, 2.0, 0.0]),
            ("G20 G55 G0 X10000 Y0", 0.0, [25.4, 1.0, 0.0]),
            ("G91 G81 X1000 Z-1000 R0 K3", 3.0, [3.0, 0.0, 0.0]),
        ],
    );
}

#[test]
fn rotary_words_follow_the_mode() {
    let last = |text: &str| path_of(&format!("O1 | G21 F100 | {text}"), &Context::default()).waypoints.pop().unwrap();
    assert_eq!(last("G0 X1. A0").orientation, Orientation::UPRIGHT);
    assert_eq!(last("G0 A30. | G91 A5. C-2.").orientation, Orientation::Joints(DVec3::new(35.0, 0.0, -2.0)));
    assert_eq!(last("G43.4 H1 | G1 X1. B20.").orientation, Orientation::TipMode(DVec3::Y * 20.0));
    let tilted = [
        ("G43.5 H1 | G1 X1. I0 J-2. K0", [1.0, 0.0, 0.0], -DVec3::Y),
        ("G68.2 X5. Y0 Z0 I90. J90. K0 | G53.1 | G0 X1. Y2. Z3.", [8.0, 1.0, 2.0], DVec3::X),
        ("G68.2 P1 Q123 I90. J0 K90. | G53.1 | G0 X1. Y2. Z3.", [3.0, 1.0, 2.0], DVec3::X),
        ("G0 A90. | G254 | G0 X1. Y2. Z3.", [1.0, -3.0, 2.0], -DVec3::Y),
        // The retract runs along the tool, where the linear Z axis takes it.
        ("G68.2 I90. J90. | G53.1 | G0 X1. Y2. Z3. | G69 | G53 Z40.", [40.0, 1.0, 2.0], DVec3::X),
    ];
    for (text, tip, axis) in tilted {
        let waypoint = last(text);
        assert!(
            waypoint.tip.distance(tip.into()) + waypoint.orientation.nominal_axis().distance(axis) < 1e-9,
            "{text}: {waypoint:?}"
        );
    }
}

#[test]
fn steps_begin_at_tool_changes() {
    let tools = |text| path_of(text, &Context::default()).steps.iter().map(|step| step.tool).collect::<Vec<_>>();
    assert_eq!(tools("G28 | G0 Z9 | T5 M6 | T6 | G1 X1 F9 | M6 | G1 X2"), [5, 6]);
    assert_eq!(tools("G1 X1 F9 | T4 M6 | G1 X2 | T0 M6"), [1, 4]);
    assert_eq!(tools("T2 | G1 X1 F9 | T3 | G1 X2"), [2, 3]);
}

#[test]
fn dwells_are_in_each_familys_unit() {
    for (text, seconds) in [("O1 | G4 P500", 0.5), ("O1 | G4 P2.", 2.0), ("O1 | G4 X1.5", 1.5), ("G4 P2", 2.0)] {
        assert_eq!(path_of(text, &Context::default()).events[0].action, Action::Dwell { seconds }, "{text}");
    }
}

#[test]
fn comments_describe_tools_and_stock() {
    let cases = [
        ("(T7 D=0.25 CR=0.125 - ZMIN=-1. - ball end mill) | T7 M6 | G20", Some("6.35 mm ball end mill")),
        ("(T7 D=8. CR=0. TAPER=45deg - ZMIN=-1. - chamfer mill) | T7 M6", Some("8 mm vee cutter")),
        ("(T7| FLAT ENDMILL|H7|D7|TOOL DIA. - 12.) | T7 M6", Some("12 mm flat end mill")),
        ("(FLAT ENDMILL TOOL - 7 DIA. OFF. - 7 LEN. - 7 DIA. - 16.) | T7 M6", Some("16 mm flat end mill")),
        ("(TOOL/MILL,6,1,20,0) | T7 M6", Some("6 mm bull-nose end mill")),
        ("(5/16\" DRILL) | (HOLES) | T7 M6", Some("7.938 mm drill")),
        ("T7 M6 (DRILL 4.2)", Some("4.2 mm drill")),
        ("(DRILL 10MM DEEP) | T7 M6", None),
        ("(T7 H7 D7) | (DRILLING 2) | T7 M6", None),
    ];
    for (text, tool) in cases {
        let toolpath = path_of(&format!("{text} | G1 X100 F9 | X200"), &Context::default());
        assert_eq!(toolpath.tools.get(&7).map(|tool| tool.describe()).as_deref(), tool, "{text}");
    }
    let block = Aabb::new(DVec3::new(-5.0, 0.0, -10.0), DVec3::new(35.0, 20.0, 0.0));
    for text in [
        "(STOCK/BLOCK,40,20,10,5,0,10)",
        "(stockMin:-5.00mm, 0.00mm, -10.00mm) | (stockMax:35.00mm, 20.00mm, 0.00mm) | G20",
    ] {
        assert_eq!(path_of(text, &Context::default()).stock.unwrap().bounds(), block, "{text}");
    }
}

#[test]
fn guesses_that_do_not_fit_are_taken_back() {
    assert_paths(
        "(T1 D=10. CR=0. - flat end mill) | G21 T1 M6 F100",
        &Context::default(),
        &[
            ("G41 D1 G1 X20 | X30", 10.0 + 20_f64.hypot(5.0), [30.0, 5.0, 0.0]),
            ("G41 D1 G1 X1 | X30", 30.0, [30.0, 0.0, 0.0]),
        ],
    );
    assert_paths(
        "T1 M6 (1/2\" END MILL) | F10",
        &Context::default(),
        &[("G1 X1 | X3", 76.2, [76.2, 0.0, 0.0]), ("G1 X1 | X90", 90.0, [90.0, 0.0, 0.0])],
    );
}

#[test]
fn subprograms_are_found_beside_the_file_and_keep_their_lines() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("main.nc", "G21 F9\nM98 P12\no<Step> call [4]\nM30"),
        ("O0012.NC", "%\nO0012\nG1 X3\nM99\n%"),
        ("step.ngc", "o<step> sub\nG1 Y#1\no<step> endsub"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let source = Arc::new(Source::read(&folder.path().join("main.nc")).unwrap());
    let toolpath = read(source, &Context::default(), &mut Diagnostics::default()).unwrap();
    let places: Vec<_> =
        toolpath.waypoints.iter().map(|waypoint| (waypoint.source, waypoint.line, waypoint.tip.y)).collect();
    assert_eq!(places, [(1, 3, 0.0), (2, 2, 4.0)]);
}
