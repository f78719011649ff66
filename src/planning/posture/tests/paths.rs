use super::super::*;
use super::Stack;
use crate::diagnostic::Diagnostics;
use crate::geometry::{Aabb, Mesh};
use crate::job::{FixtureSpec, Job, Prepared};
use crate::stock::Recipe;
use crate::toolpath::{Action, Feed, Toolpath, Waypoint};
use crate::twin::{FindingKind, Twin};
use glam::DVec3;
use std::sync::Arc;

const BALL: &str = "1:ball,d=6,flute=8,stickout=40,holder=16x40";

/// A program over a floor at Z0, among boxes.
fn job(moves: &str, boxes: &[&str]) -> Job {
    let mut job = Job::of_text("path.nc", &format!("G21 G90\nT1 M6\nS9000 M3\n{}\nM30\n", moves.replace("; ", "\n")));
    job.stock = Some(Recipe { shape: "box:-50,-30,-10,50,30,0".into(), ..Recipe::default() });
    job.fixtures = boxes.iter().map(|sizes| FixtureSpec { name: None, shape: format!("box:{sizes}") }).collect();
    (job.machine, job.pitch, job.tools) = (Some("none".into()), Some(2.0), vec![BALL.parse().unwrap()]);
    job.target = Some("box:-50,-30,-10,50,30,0".into());
    job
}

fn planned(job: &Job) -> (Prepared, Plan) {
    let prepared = job.prepare(&mut Diagnostics::default()).unwrap();
    let settings = Settings { max_tilt_degrees: 60.0, ..Settings::default() };
    let plan = plan(&prepared, &Scene::of(&prepared), settings, &|_| true, &mut Diagnostics::default()).unwrap();
    (prepared, plan)
}

fn axis(waypoint: &Waypoint) -> DVec3 {
    waypoint.orientation.nominal_axis()
}

fn centre(waypoint: &Waypoint) -> DVec3 {
    waypoint.tip + axis(waypoint) * 3.0
}

/// The waypoints at which the ball rolls on the floor.
fn on_floor(toolpath: &Toolpath) -> Vec<&Waypoint> {
    toolpath.waypoints.iter().filter(|waypoint| (centre(waypoint).z - 3.0).abs() < 1e-6).collect()
}

/// Tries the real tool against every triangle, at and between the waypoints.
fn assert_clear(prepared: &Prepared, plan: &Plan) {
    let mut mesh = Mesh::cuboid(Aabb::new(DVec3::new(-50.0, -30.0, -10.0), DVec3::new(50.0, 30.0, 0.0)));
    prepared.fixtures.iter().for_each(|fixture| mesh.append(&fixture.solid.mesh(0.01)));
    let (stack, obstacles) = (Stack::new(&prepared.toolpath.tools[&1], -TOUCH_MM), Obstacles::new(mesh.clone()));
    for pair in plan.toolpath.waypoints.windows(2) {
        let count = (pair[0].tip.distance(pair[1].tip) / 0.5).ceil().max(2.0);
        for share in (0..=count as u32).map(|index| f64::from(index) / count) {
            let axis = axis(&pair[0]).slerp(axis(&pair[1]), share);
            let centre = pair[0].tip.lerp(pair[1].tip, share) + axis * 3.0;
            assert!(obstacles.distance(centre) > 2.99 && !stack.hits(&mesh, centre, axis), "{centre} {axis}");
        }
    }
}

fn findings(job: &Job) -> Vec<FindingKind> {
    let prepared = Arc::new(job.prepare(&mut Diagnostics::default()).unwrap());
    Twin::checking(prepared, None).finish().0.findings.iter().map(|finding| finding.kind).collect()
}

#[test]
fn a_path_that_is_free_stays_as_it_is() {
    let (prepared, plan) = planned(&job("G0 X-9 Y0 Z9; G1 Z0 F500; X9; G4 P1.5; Y7; G0 Z9", &[]));
    assert_eq!(plan.toolpath.waypoints, prepared.toolpath.waypoints);
    assert_eq!(plan.toolpath.events, prepared.toolpath.events);
    assert!(matches!(plan.toolpath.events[0].action, Action::Dwell { .. }));
}

#[test]
fn the_tool_leans_early_evenly_and_no_further_than_it_must() {
    // The ball passes under a ledge that is 20 above its centre and ends right over it.
    let (prepared, plan) = planned(&job("G0 X-40 Y0 Z9; G1 Z0 F500; X40; G0 Z9", &["-5,0,23,5,30,25"]));
    assert_clear(&prepared, &plan);
    let least = (3.5_f64 / 20.0).asin().to_degrees() + 2.0;
    assert!((least..least + 6.0).contains(&plan.max_tilt_degrees), "{}", plan.max_tilt_degrees);
    assert!(plan.turning_degrees < 2.1 * plan.max_tilt_degrees && plan.least_margin_degrees == 2.0);
    assert!(plan.blocked.is_empty() && plan.lifts == 0);
    let cut = on_floor(&plan.toolpath);
    assert!(cut.iter().all(|waypoint| centre(waypoint).y.abs() < 1e-9));
    for pair in cut.windows(2) {
        let rate = axis(pair[0]).distance(axis(pair[1])).to_degrees() / centre(pair[0]).distance(centre(pair[1]));
        assert!(rate < 0.7, "{rate} degrees a mm at {}", pair[0].tip);
    }
}

#[test]
fn the_side_to_lean_to_is_chosen_by_what_comes_much_later() {
    // A beam over the path is passed most easily on its -Y side, but further on a wall closes that side.
    let boxes = ["-30,-1,20,40,5,22", "25,-30,0,40,-4,30"];
    let (prepared, plan) = planned(&job("G0 X-45 Y0 Z9; G1 Z0 F500; X48; G0 Z9", &boxes));
    assert_clear(&prepared, &plan);
    assert!(plan.blocked.is_empty() && plan.lifts == 0);
    let under_beam = on_floor(&plan.toolpath).into_iter().filter(|waypoint| centre(waypoint).x > -25.0);
    assert!(under_beam.filter(|waypoint| centre(waypoint).x < 38.0).all(|waypoint| axis(waypoint).y > 0.3));
}

#[test]
fn plunges_and_retracts_through_an_overhang_are_replaced() {
    let moves = "G0 X-9 Y9 Z40; Z2; G1 Z0 F100; X9 F500; G0 Z40; Y-9; Z2; G1 Z0 F100; G0 Z40";
    let (prepared, plan) = planned(&job(moves, &["-20,7,15,20,30,18", "-20,-30,15,20,-7,18"]));
    assert_clear(&prepared, &plan);
    assert!(plan.blocked.is_empty());
    let cut = on_floor(&plan.toolpath);
    for (x, y) in [(-9.0, 9.0), (9.0, 9.0), (9.0, -9.0)] {
        assert!(cut.iter().any(|waypoint| centre(waypoint).distance(DVec3::new(x, y, 3.0)) < 1e-6), "{x} {y}");
    }
    assert_eq!(cut[0].feed, Feed::PerMinute(100.0));
    assert_eq!(axis(plan.toolpath.waypoints.last().unwrap()), DVec3::Z);
}

#[test]
fn the_tool_lifts_over_a_bar_that_its_ball_passes_under() {
    let (prepared, plan) = planned(&job("G0 X-35 Y0 Z9; G1 Z0 F500; X35; G0 Z9", &["-1,-90,20,1,90,22"]));
    assert_clear(&prepared, &plan);
    assert_eq!((plan.blocked.len(), plan.lifts, plan.least_margin_degrees), (0, 1, 2.0));
    // About 21 degrees on each side of the bar will do. A tool that lifted only once it was stuck would turn 60.
    assert!(plan.turning_degrees < 46.0, "{}", plan.turning_degrees);
}

#[test]
fn stretches_with_no_posture_are_named_and_lifted_over() {
    for (obstacle, cause) in [("-9,-90,7,9,90,9", Cause::NoFreePosture), ("-6,-9,0,6,9,5", Cause::BallCollides)] {
        let (prepared, plan) = planned(&job("G0 X-18 Y0 Z9; G1 Z0 F500; X18; G0 Z9", &[obstacle]));
        assert_clear(&prepared, &plan);
        let [stretch] = &plan.blocked[..] else { panic!("{:?}", plan.blocked) };
        assert_eq!((stretch.cause, prepared.toolpath.waypoints[stretch.waypoints[0]].line), (cause, 6));
        assert!(stretch.ends.iter().all(|end| (7.0..=12.0).contains(&end.x.abs())), "{stretch:?}");
        assert!(on_floor(&plan.toolpath).iter().any(|waypoint| centre(waypoint).x > 17.99));
    }
}

#[test]
fn among_random_beams_every_cut_is_made_clear_of_them_or_named() {
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut beam = || {
            let (x, y, z) = (rng.i32(-22..14), rng.i32(-12..4), rng.i32(8..30));
            format!("{x},{y},{z},{},{},{}", x + rng.i32(2..12), y + rng.i32(2..14), z + 2)
        };
        let beams = [beam(), beam(), beam()];
        let moves = "G0 X-12 Y-3 Z40; Z2; G1 Z0 F90; X12; G0 Z40; Y4; Z2; G1 Z0; X0; G0 Z40";
        let (prepared, plan) = planned(&job(moves, &beams.each_ref().map(String::as_str)));
        assert_clear(&prepared, &plan);
        let is_cut = |pair: &&[Waypoint]| pair.iter().all(|waypoint| (centre(waypoint).z - 3.0).abs() < 1e-6);
        let cuts = plan.toolpath.waypoints.windows(2).filter(is_cut);
        let made: f64 = cuts.map(|pair| centre(&pair[0]).distance(centre(&pair[1]))).sum();
        let named: f64 = plan.blocked.iter().map(|stretch| stretch.length_mm).sum();
        assert!((made + named - 36.0).abs() < 1e-4 && made > 0.0, "seed {seed}: {made} made, {named} named");
        assert!(plan.toolpath.waypoints.is_sorted_by_key(|waypoint| waypoint.line));
    }
}

#[test]
fn other_tools_and_moves_in_machine_coordinates_are_kept() {
    let moves = "G53 G0 Z0; G0 X-25 Y0; Z9; G1 Z0 F500; X25; G0 Z40; G53 G0 Z0; T2 M6; S900 M3; G0 X40 Y20; Z5; \
                 G1 Z0 F90; G2 X30 R5; G0 Z40";
    let mut job = job(moves, &["-5,0,23,5,30,25"]);
    job.machine = Some("trunnion-bc".into());
    job.tools.push("2:flat,d=8,stickout=50".parse().unwrap());
    assert!(findings(&job).contains(&FindingKind::FixtureCollision));
    let (prepared, plan) = planned(&job);
    let text = gcode_for(&plan.toolpath, &prepared.motion.mounting, &mut Diagnostics::default()).unwrap();
    assert_eq!(text.matches("G53 G0 Z0.\n").count() + text.matches("G53 G0 Z0. B0. C0.\n").count(), 2, "{text}");
    assert!(text.contains("G2 X30.") && text.contains("G43.4") && !text.contains(" A"), "{text}");
    assert_eq!(findings(&with_program(&prepared, "planned.nc", text)), []);
}

#[test]
fn the_groove_crashes_upright_and_runs_clean_once_planned() {
    for machine in ["trunnion-ac", "head-head"] {
        let mut job = Job::bundled("groove").unwrap();
        (job.machine, job.pitch) = (Some(machine.into()), Some(0.5));
        assert!(findings(&job).contains(&FindingKind::ShankCollision));
        let (prepared, plan) = planned(&job);
        assert!(plan.blocked.is_empty() && plan.least_margin_degrees == 2.0);
        let text = gcode_for(&plan.toolpath, &prepared.motion.mounting, &mut Diagnostics::default()).unwrap();
        let planned =
            Arc::new(with_program(&prepared, "planned.nc", text).prepare(&mut Diagnostics::default()).unwrap());
        let (record, stock) = Twin::checking(planned.clone(), None).finish();
        assert_eq!(record.findings, [], "{machine}");
        // Both walls lose their 0.3 mm of stock, less the cusps, and the part loses nothing.
        let left = stock.volume() - planned.target.as_ref().unwrap().volume();
        assert!(record.removed_mm3() > 450.0 && left > 0.0, "{} {left}", record.removed_mm3());
    }
}
