//! How the tool moves: directions, entries, cycles and feeds.

use super::*;
use crate::toolpath::{Feed, Waypoint};
use std::f64::consts::TAU;

fn roughing(approach: &str, strategy: &str) -> Toolpath {
    let rest = format!("{approach},$,{strategy},2.,$,1.,0.5");
    path(&[step(
        &pocket(30.0, 40.0, 6.5, 8.0),
        &operation("BOTTOM_AND_SIDE_ROUGH_MILLING", &end_mill(6.0, 0.0), &rest),
    )])
}

fn moves(path: &Toolpath) -> impl Iterator<Item = (DVec3, &Waypoint)> {
    path.waypoints.iter().enumerate().map(|(i, waypoint)| (path.before(i).0, waypoint))
}

#[test]
fn roughing_keeps_its_allowances_and_depth_of_cut() {
    let path = roughing("$", "$");
    let cuts: Vec<DVec3> = moves(&path)
        .filter(|(from, w)| (from.z - w.tip.z).abs() < 1e-9 && w.tip.z < -1.6)
        .map(|(_, w)| w.tip)
        .collect();
    let bounds = Aabb::around(cuts.iter().copied());
    assert!(
        bounds.min.abs_diff_eq(DVec3::new(-16.0, -11.0, -6.0), 1e-6)
            && bounds.max.abs_diff_eq(DVec3::new(16.0, 11.0, -2.0), 1e-6),
        "{bounds:?}"
    );
    assert!(
        path.waypoints.iter().all(|w| w.spindle_rpm == 3000.0 && (w.is_rapid() || w.feed == Feed::PerMinute(600.0)))
    );
}

#[test]
fn climb_milling_runs_counter_clockwise_in_a_pocket_on_true_arcs() {
    for (strategy, sense) in [("$,.CLIMB.", 1.0), ("$,.CONVENTIONAL.", -1.0), (".CW.,.CLIMB.", 1.0), (".CCW.,$", 1.0)] {
        let path = roughing("{PLUNGE_TOOLAXIS($)}", &entity!("CONTOUR_PARALLEL($,$,{strategy})"));
        let turns: Vec<f64> = path.waypoints.iter().filter_map(|w| Some(w.arc.as_ref()?.radians)).collect();
        assert!(turns.len() >= 12 && turns.iter().all(|turn| turn.signum() == sense), "{strategy}: {turns:?}");
    }
}

#[test]
fn strokes_follow_their_direction() {
    let along_y = direction(0.0, 1.0, 0.0);
    let senses = |strategy: String| {
        let path = roughing("{PLUNGE_TOOLAXIS($)}", &strategy);
        let strokes =
            moves(&path).filter(|(from, w)| w.tip.z == -2.0 && w.tip.x.abs() < 10.0 && (from.y - w.tip.y).abs() > 20.0);
        strokes.map(|(from, w)| (w.tip.x, w.tip.y > from.y)).collect::<Vec<_>>()
    };
    let one_way = senses(entity!("UNIDIRECTIONAL(50.,$,{along_y},.CLIMB.)"));
    assert!(one_way.len() > 5 && one_way.windows(2).all(|pair| pair[0].1 && pair[1].0 > pair[0].0));
    let zigzag = senses(entity!("BIDIRECTIONAL(50.,$,{along_y},.LEFT.,$)"));
    assert!(zigzag.len() > 5 && zigzag.windows(2).all(|pair| pair[0].1 != pair[1].1 && pair[1].0 < pair[0].0));
}

#[test]
fn plunges_descend_at_their_angle() {
    for (approach, degrees) in
        [("PLUNGE_RAMP($,45.)", 45.0), ("PLUNGE_HELIX($,2.,5.)", 5.0), ("PLUNGE_ZIGZAG($,10.,3.)", 10.0)]
    {
        let path = roughing(&entity!("{approach}"), "$");
        let descents: Vec<_> = moves(&path).filter(|(from, w)| w.tip.z < from.z - 1e-6 && w.tip.z < 0.0).collect();
        assert!(descents.len() >= 3);
        for (from, waypoint) in descents {
            assert_near(((from.z - waypoint.tip.z) / waypoint.length(from)).asin().to_degrees(), degrees, 0.005);
            assert_eq!(waypoint.arc.is_some(), degrees == 5.0);
        }
    }
}

#[test]
fn a_tangent_approach_meets_the_wall_on_an_arc() {
    let rest = "{AP_RETRACT_TANGENT($,3.)},{AP_RETRACT_ANGLE($,90.,4.)},{CONTOUR_PARALLEL($,$,$,.CLIMB.)},$,$,$";
    let path =
        path(&[step(&pocket(30.0, 40.0, 5.0, 0.0), &operation("SIDE_FINISH_MILLING", &end_mill(6.0, 0.0), rest))]);
    let cuts: Vec<_> = path.waypoints.iter().filter(|w| (w.tip.z + 5.0).abs() < 1e-9).collect();
    let ends = [cuts[0], cuts[1], cuts[cuts.len() - 1]].map(|w| w.tip.abs().round().truncate().to_array());
    assert_eq!((ends, cuts[1].arc.is_some()), ([[3.0, 9.0], [0.0, 12.0], [0.0, 8.0]], true));
}

fn cycle(kind: &str, tool: &str, rest: &str) -> Vec<(f64, Feed, f32)> {
    let path = path(&[step(&hole(0.0, 0.0, 8.0, 12.0, "FLAT_HOLE_BOTTOM()"), &operation(kind, tool, rest))]);
    moves(&path).filter(|(from, w)| from.z.min(w.tip.z) < 2.0).map(|(_, w)| (w.tip.z, w.feed, w.spindle_rpm)).collect()
}

#[test]
fn drilling_cycles() {
    let (feed, rapid, plain) = (Feed::PerMinute, Feed::Rapid, tool("REAMER", 8.0, "$,$,$,$,$,$", ""));
    let heights =
        |moves: Vec<(f64, Feed, f32)>| moves.iter().map(|&(z, feed, _)| (z, feed == rapid)).collect::<Vec<_>>();
    let pecks = heights(cycle("MULTISTEP_DRILLING", &drill(8.0), "$,$,$,$,$,0.,6.,4.,$"));
    assert_eq!(
        pecks,
        [
            (-6.0, false),
            (2.0, true),
            (-5.5, true),
            (-10.0, false),
            (2.0, true),
            (-9.5, true),
            (-12.0, false),
            (2.0, false)
        ]
    );
    let reduced = cycle("DRILLING", &plain, "$,$,$,2.,{DRILLING_TYPE_STRATEGY(50.,25.,2.,100.,50.,9.)}");
    assert_eq!(
        reduced,
        [
            (-2.0, feed(150.0), 1500.0),
            (-9.0, feed(600.0), 3000.0),
            (-12.0, feed(300.0), 3000.0),
            (2.0, feed(1200.0), 3000.0)
        ]
    );
    assert_eq!(
        cycle("TAPPING", &plain, "10.,$,$,$,$,.F."),
        [(-10.0, feed(600.0), 3000.0), (2.0, feed(600.0), -3000.0)]
    );
    assert_eq!(cycle("BORING", &plain, "$,$,$,$,$,.T.,$,$"), [(-12.0, feed(600.0), 3000.0), (2.0, feed(600.0), 0.0)]);
    assert_eq!(cycle("CENTER_DRILLING", &drill(8.0), "1.5,$,$,$,$")[0].0, -1.5);
    assert_near(cycle("DRILLING", &drill(8.0), "5.,$,$,$,$")[0].0, -5.0 - 4.0 * 31_f64.to_radians().tan(), 1e-6);
    let back = tool("BACKSIDE_COUNTERBORE", 8.0, "$,$,3.,$,$,$", "");
    assert_eq!(heights(cycle("BACK_BORING", &back, "2.,$,$,$,$")), [-16.0, -13.0, -16.0, 2.0].map(|z| (z, false)));
}

#[test]
fn a_thread_is_milled_on_a_helix_of_its_pitch() {
    let pitch = "{NUMERIC_PARAMETER('',1.5,'mm')},{DESCRIPTIVE_PARAMETER('','right')}";
    let thread = entity!("DEFINED_THREAD({},$,(),.T.,$,$,$,20.,{pitch},19.,$,$)", at(0.0, 0.0, 9.0));
    let path = path(&[step(&thread, &finishing(&tool("THREAD_MILL", 12.0, "$,$,2.,$,$,$", "")))]);
    let (from, helix) = moves(&path).find(|(_, w)| w.arc.is_some()).unwrap();
    assert_eq!(
        (from, helix.tip, helix.arc.as_ref().unwrap().radians),
        (DVec3::new(4.0, 0.0, -9.0), DVec3::X * 4.0, 6.0 * TAU)
    );
}

#[test]
fn a_tool_of_unknown_length_is_long_enough_for_its_work() {
    let text = program(&[step(&pocket(10.0, 10.0, 19.0, 2.0), &finishing(&end_mill(3.0, 0.0)))]);
    let (path, diagnostics) = read(&text.replace("(),60.,$,$)", "(),$,$,$)"));
    assert_eq!(cut_and_count(&path.unwrap(), 0.5).1, 0);
    assert!(diagnostics.as_slice().iter().any(|note| note.message.contains("stick-out of 24 mm")));
}

#[test]
fn the_ufsc_dialect_has_its_own_units_and_says_so() {
    let drilling = operation("DRILLING", &tool("TWIST_DRILL", 10.0, "0.5,$,$,$,$,$", ""), "7.,$,$,$,$");
    let text = program(&[step(&hole(0.0, 0.0, 10.0, 7.0, "FLAT_HOLE_BOTTOM()"), &drilling)]);
    let (path, diagnostics) =
        read(&text.replace("HEADER;", "HEADER; /*GRIMA*/").replace("0.01,.TCP.,$", "0.2,.TCP.,31.4159"));
    let path = path.unwrap();
    let deepest = path.waypoints.iter().find(|w| w.tip.z == -7.0).unwrap();
    assert!(matches!(deepest.feed, Feed::PerMinute(feed) if (feed - 200.0).abs() < 0.01));
    assert_near(path.tools[&1].spec.angle.unwrap(), 180.0 - 1_f64.to_degrees(), 1e-9);
    assert!(diagnostics.has("assumed-reading"));
}
