//! What is written reads back as it was.

use crate::geometry::Solid;
use crate::program::gcode::{RotaryPair, write};
use crate::program::testing::path_of;
use crate::program::{Context, apt};
use crate::tool::library;
use crate::toolpath::{Action, Event, MachineZero, Toolpath};
use glam::DVec3;
use std::sync::Arc;

fn gcode(toolpath: &Toolpath, rotaries: RotaryPair) -> String {
    let mut bytes = Vec::new();
    write(toolpath, rotaries, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn both_languages(toolpath: &Toolpath) -> [String; 2] {
    let mut bytes = Vec::new();
    apt::write(toolpath, &mut bytes).unwrap();
    [gcode(toolpath, RotaryPair::Ac), String::from_utf8(bytes).unwrap()]
}

#[test]
fn paths_keep_their_length_time_and_arcs() {
    let programs = [
        "G0 Z5 | G1 X10 F300 | G2 I5 Z-3 P3 | G18 G3 X20 I5 | G19 G2 Y4 J2 | G17 G93 G1 X0 F2",
        "G0 X0 Y0 Z5 | G84 Z-5 R1 F625 | G80 | T2 M6 | S900 M4 | G4 P1.5 | G1 X1",
        "G43.4 | G1 X10 A30 F500 | X20 C200",
    ];
    for program in programs {
        let toolpath = path_of(&format!("G21 T1 M6 | S500 M3 | {program}"), &Context::default());
        for text in both_languages(&toolpath) {
            let (want, copy) = (toolpath.summary(), path_of(&text, &Context::default()));
            let got = copy.summary();
            assert!((got.feed_mm - want.feed_mm).abs() + (got.feed_time_s - want.feed_time_s).abs() < 2e-3, "{text}");
            assert!(got.end.distance(want.end) < 1e-4 && copy.events.len() == toolpath.events.len(), "{text}");
            let turning = |path: &Toolpath| {
                path.waypoints.iter().flat_map(|to| &to.arc).map(|arc| arc.radians.abs()).sum::<f64>()
            };
            assert!((turning(&copy) - turning(&toolpath)).abs() < 1e-3, "{text}");
        }
    }
}

#[test]
fn retracts_and_unnamed_axes_stay_with_the_machine() {
    let program = "G21 T1 M6 | G91 G0 Z2 | G28 Z0 | G90 G0 X0 Y0 | Z5 | G1 Z0 F100 | G53 G0 Z0 | G0 X7";
    let text = gcode(&path_of(program, &Context::default()), RotaryPair::Ac);
    let machine =
        Context { start: DVec3::new(3.0, 4.0, 60.0), machine_zero: DVec3::splat(200.0).into(), ..Context::default() };
    let tips = |text: &str| path_of(text, &machine).waypoints.iter().map(|waypoint| waypoint.tip).collect::<Vec<_>>();
    assert_eq!(tips(&text), tips(program), "{text}");
}

#[test]
fn leaving_tool_tip_mode_while_tilted_writes_no_position_of_its_own() {
    let toolpath = path_of("O1 | G21 G43.4 | G0 X5 Y6 Z7 B30 | G49 | G0 B0", &Context::default());
    let text = gcode(&toolpath, RotaryPair::Bc);
    assert!(text.contains("G49\nG43 H1\nG0 B0.\nM5"), "{text}");
}

#[test]
fn tool_axes_become_rotary_words_that_follow_them() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut point = |index| format!("GOTO/{index},0,0,{},{},1", 2.0 * random.f64() - 1.0, 2.0 * random.f64() - 1.0);
    let points: Vec<String> = (1..20).map(&mut point).collect();
    let toolpath = path_of(&format!("FEDRAT/MMPM,100 | {}", points.join(" | ")), &Context::default());
    for rotaries in [RotaryPair::Ac, RotaryPair::Bc] {
        let copy = path_of(&gcode(&toolpath, rotaries), &Context::default());
        assert!(copy.waypoints.len() > toolpath.waypoints.len());
        for written in copy.waypoints.iter().filter(|written| written.tip.x > 0.0) {
            let index = written.tip.x.ceil() as usize - 1;
            let [from, to] =
                [toolpath.before(index).1, toolpath.waypoints[index].orientation].map(|at| at.nominal_axis());
            let wanted = from.slerp(to, written.tip.x - index as f64);
            assert!(written.orientation.nominal_axis().distance(wanted) < 2e-4, "{written:?}");
        }
    }
}

#[test]
fn tools_stock_and_names_come_back_and_text_stays_text() {
    let mut toolpath = path_of("G21 T1 M6 | G1 X1 F9 | T2 M6 | X2 | T3 M6 | X3", &Context::default());
    let source = crate::diagnostic::Source::new("tools", include_str!("../../../../tests/formats/tools-v1.toml"));
    let specs = library::parse(&source, &mut Default::default()).unwrap();
    toolpath.tools =
        specs.iter().map(|spec| (spec.number, Arc::new(spec.build(&mut Default::default()).unwrap()))).collect();
    toolpath.stock = Some(Solid::Cylinder { base: DVec3::new(1.0, 2.0, -3.0), height: 4.5, radius: 6.0 });
    let hostile = "A) G0 Z-99 (%\nGOTO/0,0,-99 $";
    toolpath.steps[1].name = hostile.into();
    toolpath.events.push(Event { before: 1, line: 1, action: Action::Message(hostile.into()) });
    for text in both_languages(&toolpath) {
        let copy = path_of(&text, &Context::default());
        assert_eq!((&copy.tools, &copy.stock), (&toolpath.tools, &toolpath.stock), "{text}");
        assert_eq!(
            copy.steps.iter().map(|step| &step.name[..]).collect::<Vec<_>>(),
            ["Tool 1", "A] G0 Z-99 [  GOTO/0,0,-99", "Tool 3"]
        );
        assert!(copy.waypoints.iter().all(|waypoint| waypoint.tip.z == 0.0), "{text}");
    }
}

#[test]
fn the_comments_of_the_first_release_still_read() {
    let toolpath = path_of(include_str!("../../../../tests/formats/annotations-v1.nc"), &Context::default());
    assert_eq!((toolpath.tools[&2].length(), toolpath.steps[0].name.as_str()), (90.0, "Slot"));
    assert_eq!(toolpath.stock.unwrap().bounds().size(), DVec3::new(40.0, 20.0, 10.0));
}

#[test]
fn the_spindle_is_started_again_after_a_stop() {
    let toolpath = path_of("G21 S900 M3 | G1 X1 F9 | M0 | X2", &Context::default());
    let text = gcode(&toolpath, RotaryPair::Ac);
    assert!(text.contains("M0\nS900 M3\nG1 X2."), "{text}");
}

#[test]
fn a_change_of_a_parked_tool_is_written_with_no_move_in_z() {
    for heights in [[400.0, 340.0], [340.0, 400.0]] {
        let by_tool = [1, 2].into_iter().zip(heights.map(|z| DVec3::Z * z)).collect();
        let machine_zero = MachineZero { by_tool, otherwise: DVec3::ZERO };
        let program = "G21 T1 M6 | G0 X0 Y0 Z5 | G53 Z0 | T2 M6 | X-40 Y15 | Z7 | G53 Z0";
        let toolpath = path_of(program, &Context { machine_zero, ..Context::default() });
        assert_eq!(toolpath.before(2).0.z, heights[1]);
        let text = gcode(&toolpath, RotaryPair::default());
        assert!(text.contains("G0 X-40. Y15.\nG0 Z7.\nG53 G0 Z0.\n") && !text.contains("G91"), "{text}");
    }
}
