use super::*;
use crate::machine::{Axis, Moment, OvertravelCause, Rapids, SpanKind};
use crate::toolpath::Orientation::{Joints, TipMode};
use crate::toolpath::{Action, Arc as Circle, Event};
use glam::{DQuat, DVec2};
use std::f64::consts::TAU;

fn leaning(tilt: f64, azimuth: f64) -> Orientation {
    Orientation::Axis(
        (DVec2::from_angle(azimuth.to_radians()) * tilt.to_radians().sin()).extend(tilt.to_radians().cos()),
    )
}

/// At every knot and between them, the machine's own poses put the tool where the motion says it is.
fn assert_follows(motion: &Motion) {
    let machine = motion.mounting.machine.as_ref().unwrap();
    for moment in (0..motion.spans()).flat_map(|span| [0.5, 1.0].map(|share| Moment { span, share })) {
        let axes = motion.axes_at(moment);
        let spindle = motion.mounting.work_pose(&axes).inv_mul(&machine.unit_poses(&axes)[machine.units.len() - 1]);
        assert!((spindle * (machine.spindle_nose - DVec3::Z * 100.0)).distance(motion.tip_at(moment)) < 1e-8);
        let error = (spindle.rotation * DVec3::Z).distance(motion.axis_at(moment));
        assert!(error * 30.0 < 2.0 * TOLERANCE, "{}: {error} at {moment:?}", machine.name());
    }
    assert!(
        motion.knots.windows(2).all(|pair| (pair[1].axes.rotary - pair[0].axes.rotary).abs().max_element() < 2.001)
    );
}

fn last_angles(motion: &Motion) -> DVec3 {
    motion.knots[motion.spans()].axes.rotary
}

#[test]
fn any_five_axis_machine_follows_random_directions() {
    let mut random = fastrand::Rng::with_seed(2);
    for name in ["trunnion-ac", "trunnion-bc", "head-head"] {
        let wander = |_| {
            let tip = random_point(&mut random, 30.0);
            turned(feed(tip.x, tip.y, tip.z), leaning(random.f64() * 80.0, random.f64() * 360.0))
        };
        let toolpath = path([0.0, 0.0, 50.0], (0..25).map(wander));
        let motion = plan(Some(bundled(name)), &toolpath);
        assert_follows(&motion);
        assert_eq!(motion.overtravel, []);
    }
}

#[test]
fn an_endless_table_turns_on_and_a_limited_head_unwinds() {
    let cone = (0..=108).map(|step| turned(feed(0.0, 0.0, 0.0), leaning(30.0, 90.0 + f64::from(step) * 10.0)));
    let toolpath = path([0.0, 0.0, 50.0], cone);
    assert!(
        last_angles(&plan(Some(bundled("trunnion-ac")), &toolpath)).distance(DVec3::new(-30.0, 0.0, 1080.0)) < 1e-6
    );

    let mut diagnostics = Diagnostics::default();
    let mounting = placed(Some(bundled("head-head")), &toolpath, &Placement::default());
    let motion = Motion::plan(&toolpath, &mounting, TOLERANCE, &mut diagnostics).unwrap();
    assert_follows(&motion);
    assert!(diagnostics.has("unwinding") && motion.overtravel.is_empty());
    // Three turns fit in a range of two with one swing, and that is made at the top of Z.
    let swings = motion.knots.chunk_by(|a, b| a.kind == b.kind).filter(|run| run[0].kind == SpanKind::Rapid);
    let [swing] = swings.collect::<Vec<_>>()[..] else { panic!("not one swing") };
    assert!(
        swing.windows(2).all(|pair| pair[0].axes.rotary == pair[1].axes.rotary || pair[1].axes.linear.z.abs() < 1e-6)
    );
}

#[test]
fn the_singular_pose_is_crossed_without_a_half_turn_unless_a_limit_asks_for_it() {
    let over_the_pole = [leaning(60.0, 90.0), leaning(60.0, 270.0)].map(|axis| turned(feed(0.0, 0.0, 0.0), axis));
    let toolpath = path([0.0, 0.0, 50.0], over_the_pole);
    let motion = plan(Some(bundled("trunnion-ac")), &toolpath);
    assert!(motion.knots.iter().all(|knot| knot.axes.rotary.z.abs() < 1e-6));
    assert!((last_angles(&motion).x - 60.0).abs() < 1e-9);

    let mut lopsided = described("640213");
    unit(&mut lopsided, UnitMotion::A).limits = Some([-100.0, 30.0]);
    let motion = plan(Some(built(lopsided)), &toolpath);
    assert_follows(&motion);
    assert!(motion.overtravel.is_empty() && motion.knots.iter().all(|knot| knot.kind != SpanKind::Rapid));
    assert!(last_angles(&motion).abs().distance(DVec3::new(60.0, 0.0, 180.0)) < 1e-6);
}

#[test]
fn passing_close_by_the_pole_stays_on_the_great_circle() {
    for aside in [1e-7, 1e-5, 1e-3, 0.05] {
        let ends = [-0.3, 0.3].map(|y| Orientation::Axis(DVec3::new(aside, y, 1.0).normalize()));
        assert_follows(&plan(
            Some(bundled("trunnion-bc")),
            &path([0.0; 3], ends.map(|end| turned(feed(5.0, 0.0, 0.0), end))),
        ));
    }
}

#[test]
fn without_tool_tip_mode_the_table_carries_the_part_away() {
    let (start, angles) = (DVec3::new(10.0, 20.0, 30.0), DVec3::new(40.0, 0.0, 90.0));
    let expected = DQuat::from_rotation_z(TAU / 4.0) * DQuat::from_rotation_x(40f64.to_radians()) * start;
    for machine in [None, Some(bundled("trunnion-ac"))] {
        let toolpath = path(start.into(), [turned(feed(10.0, 20.0, 30.0), Joints(angles))]);
        let motion = plan(machine.clone(), &toolpath);
        assert!(motion.knots[motion.spans()].tip.distance(expected) < 1e-9);
        assert!(motion.knots.iter().all(|knot| knot.axes.linear.distance(motion.knots[0].axes.linear) < 1e-9));
        let middles = (0..motion.spans()).map(|span| motion.tip_at(Moment { span, share: 0.5 }));
        assert!(middles.into_iter().all(|tip| start.length() - tip.length() <= TOLERANCE));

        let held = plan(machine, &path(start.into(), [turned(feed(10.0, 20.0, 30.0), TipMode(angles))]));
        assert!(held.knots.iter().all(|knot| knot.tip.distance(start) < 1e-12) && last_angles(&held) == angles);
    }
}

#[test]
fn reversed_axes_turn_the_other_way() {
    let toolpath = path([0.0; 3], [turned(feed(0.0, 0.0, 0.0), TipMode(DVec3::new(30.0, 0.0, 10.0)))]);
    let placement = Placement { reverse_axes: Some(Axis::parse_rotary_list("a").unwrap()), ..Placement::default() };
    let motion = plan_on(&placed(Some(bundled("trunnion-ac")), &toolpath, &placement), &toolpath);
    assert_eq!(last_angles(&motion), DVec3::new(-30.0, 0.0, 10.0));
    assert!(Axis::parse_rotary_list("A,X").is_err());
}

#[test]
fn each_trip_beyond_a_limit_is_one_overtravel_from_where_it_crosses() {
    let moves = [rapid(500.0, 0.0, 50.0), rapid(600.0, 0.0, 50.0), rapid(0.0, 0.0, 50.0), rapid(425.0, 0.0, 50.0)];
    let motion = plan(Some(bundled("vmc")), &path([0.0, 0.0, 50.0], moves));
    let [trip] = &motion.overtravel[..] else { panic!("{:?}", motion.overtravel) };
    assert_eq!(trip.cause, OvertravelCause::Limit { axis: Axis::X, limit: 0.0, value: 175.0 });
    assert_eq!((trip.from.span, trip.to.span), (0, 2));
    assert!([trip.from, trip.to].iter().all(|&moment| (motion.tip_at(moment).x - 425.0).abs() < 1e-9));
}

#[test]
fn what_the_machine_cannot_reach_is_reported_and_cut_as_programmed() {
    let cases = [
        (leaning(20.0, 0.0), OvertravelCause::Direction(leaning(20.0, 0.0).nominal_axis())),
        (TipMode(DVec3::Y * 20.0), OvertravelCause::MissingAxis(Axis::B)),
    ];
    for (orientation, cause) in cases {
        let moves = [feed(0.0, 0.0, 0.0), feed(9.0, 0.0, 0.0)].map(|waypoint| turned(waypoint, orientation));
        let motion = plan(Some(bundled("vmc")), &path([0.0; 3], moves));
        assert_eq!(motion.overtravel.iter().map(|trip| trip.cause).collect::<Vec<_>>(), [cause]);
        assert!(motion.knots[motion.spans()].axis.distance(leaning(20.0, 0.0).nominal_axis()) < 1e-12);
    }
}

#[test]
fn a_dog_leg_runs_each_axis_at_its_own_speed() {
    let machine = built(Description { rapids: Rapids::DogLeg, ..described("2013") });
    let motion = plan(Some(machine), &path([0.0; 3], [rapid(100.0, 30.0, 10.0), feed(0.0, 0.0, 0.0)]));
    let tips: Vec<[f64; 3]> =
        motion.knots.iter().map(|knot| (knot.tip * 1e6).round().map(|v| v / 1e6).into()).collect();
    assert_eq!(tips, [[0.0; 3], [10.0; 3], [30.0, 30.0, 10.0], [100.0, 30.0, 10.0], [0.0; 3]]);
}

#[test]
fn arcs_stay_within_the_tolerance_and_a_reclamping_jumps() {
    let arc = Some(Box::new(Circle { centre: DVec3::ZERO, normal: DVec3::Z, radians: TAU }));
    let mut toolpath = path([20.0, 0.0, 0.0], [Waypoint { arc, ..feed(20.0, 0.0, 0.0) }, rapid(-90.0, 0.0, 0.0)]);
    toolpath.events.push(Event { before: 1, line: 1, action: Action::Reclamp });
    let motion = plan(None, &toolpath);
    assert!(
        (0..motion.spans() - 1).all(|span| 20.0 - motion.tip_at(Moment { span, share: 0.5 }).length() <= TOLERANCE)
    );
    assert_eq!(motion.knots[motion.spans()].kind, SpanKind::Jump);
    assert!((motion.duration() - toolpath.summary().feed_time_s).abs() < 1e-9);
}

#[test]
fn an_endless_turn_is_refused_and_an_empty_program_is_not() {
    let toolpath = path([0.0; 3], [turned(feed(0.0, 0.0, 0.0), Joints(DVec3::X * 1e12))]);
    let mounting = placed(None, &toolpath, &Placement::default());
    assert_eq!(
        Motion::plan(&toolpath, &mounting, TOLERANCE, &mut Diagnostics::default()).unwrap_err().code,
        "too-many-moves"
    );
    let idle = plan(Some(bundled("vmc")), &path([1.0, 2.0, 3.0], []));
    assert_eq!((idle.duration(), idle.tip_at(idle.moment_at(5.0))), (0.0, DVec3::new(1.0, 2.0, 3.0)));
}
