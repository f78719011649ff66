use super::*;
use crate::machine::{Axis, SpanKind};
use crate::toolpath::{Action, Event};

/// Its linear axes reach 400 mm/s at 3000 mm/s², and the tests feed at 100 mm/s.
fn seconds(toolpath: &Toolpath) -> f64 {
    plan(Some(built(described("2013"))), toolpath).duration()
}

fn assert_near(got: f64, expected: f64) {
    assert!((got - expected).abs() < 1e-5, "{got} for {expected}");
}

#[test]
fn single_moves_have_their_closed_forms() {
    assert_near(seconds(&path([0.0; 3], [feed(100.0, 0.0, 0.0)])), 1.0 + 100.0 / 3000.0);
    assert_near(seconds(&path([0.0; 3], [rapid(200.0, 0.0, 0.0)])), 0.5 + 400.0 / 3000.0);
    // Too short to reach its speed.
    assert_near(seconds(&path([0.0; 3], [rapid(3.0, 0.0, 0.0)])), 2.0 * (3.0f64 / 3000.0).sqrt());
    // The slowest axis sets the pace of a diagonal.
    assert_near(seconds(&path([0.0; 3], [rapid(200.0, 150.0, 0.0)])), 0.5 + 400.0 / 3000.0);
}

#[test]
fn a_line_in_pieces_takes_the_time_of_one_and_reversals_stop() {
    let pieces = (1..=1000).flat_map(|i| [feed(f64::from(i) / 10.0, 0.0, 0.0), feed(f64::from(i) / 10.0, 0.0, 0.0)]);
    assert_near(seconds(&path([0.0; 3], pieces)), 1.0 + 100.0 / 3000.0);
    let to_and_fro = (1..=10).map(|i| feed(f64::from(i % 2) * 10.0, 0.0, 0.0));
    assert_near(seconds(&path([0.0; 3], to_and_fro)), 10.0 * (0.1 + 100.0 / 3000.0));
}

#[test]
fn a_corner_is_quicker_than_a_stop_and_slower_than_a_line() {
    let corner = path([0.0; 3], [feed(50.0, 0.0, 0.0), feed(50.0, 50.0, 0.0)]);
    assert!((1.04..1.064).contains(&seconds(&corner)));
    let exact = built(Description { corner_tolerance: Some(0.0), ..described("2013") });
    assert_near(plan(Some(exact), &corner).duration(), 1.0 + 200.0 / 3000.0);
}

#[test]
fn a_small_circle_is_held_to_its_centripetal_speed() {
    let around = |i: i32| glam::DVec2::from_angle(f64::from(i).to_radians());
    let laps = (1..=3600).map(|i| feed(around(i).x, around(i).y, 0.0));
    let speed = 10.0 * std::f64::consts::TAU / seconds(&path([1.0, 0.0, 0.0], laps));
    // Each axis bears the whole acceleration where the circle crosses it, and 1/sqrt(2) of it between.
    assert!((3000f64.sqrt()..(3000.0 * 2f64.sqrt()).sqrt()).contains(&speed), "{speed}");
}

#[test]
fn dwells_and_tool_changes_stop_the_machine_and_take_their_time() {
    let mut toolpath =
        path([0.0; 3], [feed(100.0, 0.0, 0.0), feed(200.0, 0.0, 0.0), Waypoint { step: 1, ..feed(300.0, 0.0, 0.0) }]);
    toolpath.steps.push(Step { tool: 2, ..Step::default() });
    toolpath.tools.insert(2, Arc::new(Tool::parse("flat,d=6,flute=20,stickout=80,holder=30x50")));
    toolpath.events = [1, 3].map(|before| Event { before, line: 1, action: Action::Dwell { seconds: 2.0 } }).into();
    let motion = plan(Some(built(described("2013"))), &toolpath);
    assert_near(motion.duration(), 3.0 * (1.0 + 100.0 / 3000.0) + 4.0 + 5.0);
    let change = motion.knots.windows(2).find(|pair| pair[1].kind == SpanKind::ToolChange).unwrap();
    assert_eq!((change[1].tip, change[1].axes.linear - change[0].axes.linear), (change[0].tip, DVec3::Z * 30.0));
}

#[test]
fn no_axis_outruns_its_limits_and_time_maps_both_ways() {
    let mut random = fastrand::Rng::with_seed(3);
    let wander = |_| {
        let (tip, angles) = (random_point(&mut random, 60.0), random_point(&mut random, 50.0).with_y(0.0));
        turned(rapid(tip.x, tip.y, tip.z), Orientation::TipMode(angles))
    };
    let machine = bundled("trunnion-ac");
    let motion = plan(Some(machine.clone()), &path([0.0; 3], (0..20).map(wander)));
    let step = motion.duration() / 1000.0;
    for time in (0..1000).map(|i| f64::from(i) * step) {
        assert!((motion.time_at(motion.moment_at(time)) - time).abs() < 1e-6);
        let [now, then] = [time, time + step].map(|time| motion.axes_at(motion.moment_at(time)));
        for axis in [Axis::X, Axis::Y, Axis::Z, Axis::A, Axis::C] {
            assert!((then[axis] - now[axis]).abs() / step < machine.unit_of(axis).unwrap().speed * 1.02, "{axis}");
        }
    }
}
