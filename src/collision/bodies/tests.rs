use super::*;
use crate::geometry::{Mesh, Pose};
use crate::machine::tests::{
    BLANK, built, bundled, described, feed, path, placed, plan, plan_on, random_point, rapid, turned, unit,
};
use crate::machine::{Axis, Placement, Shape, Support, UnitMotion};
use crate::stock::{Grid, Stroke, ToolPose, ToolShape};
use crate::tool::{Attachment, Tool};
use crate::toolpath::{Action, Event, Orientation};
use glam::{DQuat, DVec2};
use std::sync::Arc;

fn brick(min: [f64; 3], max: [f64; 3]) -> Aabb {
    Aabb::new(min.into(), max.into())
}

fn contacts(toolpath: &Toolpath, motion: &Motion, fixtures: &[Solid]) -> Vec<BodyContact> {
    Bodies::new(toolpath, motion, fixtures, &BLANK).contacts()
}

/// The tip where each contact begins and ends, with no machine.
fn hits(toolpath: &Toolpath, fixture: &Solid) -> Vec<[DVec3; 2]> {
    let motion = plan(None, toolpath);
    let found = contacts(toolpath, &motion, std::slice::from_ref(fixture));
    found.iter().map(|hit| [motion.tip_at(hit.from), motion.tip_at(hit.to)]).collect()
}

/// The box as itself, as a convex mesh, and as triangles around a void in one corner.
fn forms(bounds: Aabb) -> [Solid; 3] {
    let mut hollowed = Mesh::cuboid(bounds);
    hollowed.append(&Mesh::cuboid(Aabb::new(bounds.min + 0.05, bounds.min + 0.1)).flipped());
    [Solid::Box(bounds), Solid::Mesh(Arc::new(Mesh::cuboid(bounds))), Solid::Mesh(Arc::new(hollowed))]
}

#[test]
fn a_thin_clamp_is_one_contact_with_its_start_and_end_however_the_move_is_split() {
    let in_pieces = (1..=4000).map(|i| rapid(f64::from(i) / 10.0, 0.0, 5.0));
    for toolpath in [path([0.0, 0.0, 5.0], [rapid(400.0, 0.0, 5.0)]), path([0.0, 0.0, 5.0], in_pieces)] {
        for clamp in forms(brick([102.3, -20.0, -40.0], [102.5, 20.0, 10.0])) {
            let [[from, to]] = hits(&toolpath, &clamp)[..] else { panic!("not one contact") };
            assert!((from.x - 97.3).abs() < 0.02 && (to.x - 107.5).abs() < 0.02, "{from} to {to}");
        }
    }
}

#[test]
fn of_many_passes_by_one_clamp_only_those_that_miss_it_are_near_misses() {
    // The 10 mm tool misses the clamp by 1 mm at Y0, and is 1 mm into it at Y2.
    let lanes = [0.0, 2.0, 2.0, 0.0, 2.0, 0.0];
    let pass = |y: f64| [rapid(-50.0, y, 5.0), rapid(50.0, y, 5.0), rapid(50.0, -50.0, 5.0), rapid(-50.0, -50.0, 5.0)];
    let toolpath = path([-50.0, 0.0, 5.0], lanes.into_iter().flat_map(pass));
    let mounting = placed(None, &toolpath, &Placement { near_miss: Some(2.0), ..Placement::default() });
    let found =
        contacts(&toolpath, &plan_on(&mounting, &toolpath), &[Solid::Box(brick([0.0, 6.0, 0.0], [5.0, 9.0, 9.0]))]);
    assert_eq!(found.iter().map(|hit| hit.near_miss).collect::<Vec<_>>(), lanes.map(|y| y == 0.0));
}

#[test]
fn touching_is_not_colliding() {
    for wall in forms(brick([-500.0, 5.0, -40.0], [500.0, 30.0, 10.0])) {
        for (depth, count) in [(0.0, 0), (0.009, 0), (0.011, 1)] {
            let along = path([-600.0, depth, 0.0], [feed(600.0, depth, 0.0)]);
            assert_eq!(hits(&along, &wall).len(), count, "{depth} deep");
        }
    }
}

#[test]
fn a_tool_wholly_inside_a_body_collides_and_one_in_a_void_does_not() {
    let toolpath = path([0.0; 3], [feed(1.0, 0.0, 0.0)]);
    let outside = brick([-200.0; 3], [200.0; 3]);
    assert!(forms(outside).iter().all(|block| hits(&toolpath, block).len() == 1));
    let mut hollow = Mesh::cuboid(outside);
    hollow.append(&Mesh::cuboid(outside.grown(-10.0)).flipped());
    assert_eq!(hits(&toolpath, &Solid::Mesh(Arc::new(hollow))).len(), 0);
    assert!(forms(brick([0.0, 0.0, 70.0], [1.0, 1.0, 71.0])).iter().all(|crumb| hits(&toolpath, crumb).len() == 1));
}

#[test]
fn a_ball_meets_a_turned_box_where_the_closed_form_says() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut met = 0;
    for _ in 0..150 {
        let pose = Pose::from_rotation(DQuat::from_scaled_axis(random_point(&mut random, 3.0)));
        let half = random_point(&mut random, 4.0).abs() + 0.2;
        let (from, to) = (random_point(&mut random, 10.0).with_z(40.0), random_point(&mut random, 6.0).with_z(-3.0));
        let mut toolpath = path(from.into(), [rapid(to.x, to.y, to.z)]);
        toolpath.tools.insert(1, Arc::new(Tool::parse("lollipop,d=16,neck=0.5,stickout=90,holder=1x1")));
        let gap = |tip: DVec3| ((pose.inverse() * (tip + DVec3::Z * 8.0)).abs() - half).max(DVec3::ZERO).length() - 8.0;
        let least = (0..=2000).map(|i| gap(from.lerp(to, f64::from(i) / 2000.0))).fold(f64::MAX, f64::min);
        let block = Solid::Mesh(Arc::new(Mesh::cuboid(Aabb::new(-half, half)).moved(pose)));
        match hits(&toolpath, &block).first() {
            Some(&[first, _]) => {
                assert!((-0.02..0.0).contains(&gap(first)), "{}", gap(first));
                met += 1;
            }
            None => assert!(least > -0.02),
        }
    }
    assert!(met > 100);
}

#[test]
fn a_tilting_holder_meets_a_post_at_the_closed_form_angle() {
    // The holder's upper rim, 20 mm out and 100 mm up, is the first to reach the wall at x = 70.
    let expected = (70.0 / 100f64.hypot(20.0)).asin() - 0.2f64.atan();
    let toolpath = path([0.0; 3], [turned(rapid(0.0, 0.0, 0.0), Orientation::Axis(DVec3::new(0.8, 0.0, 0.6)))]);
    for machine in [None, Some(bundled("trunnion-bc")), Some(bundled("head-head"))] {
        let motion = plan(machine, &toolpath);
        let found = contacts(&toolpath, &motion, &[Solid::Box(brick([70.0, -1.0, 0.0], [70.2, 1.0, 90.0]))]);
        let hit = found.iter().find(|hit| hit.parties == [Party::Tool(ToolPart::Holder), Party::Fixture(0)]).unwrap();
        assert!((motion.axis_at(hit.from).x.asin() - expected).abs() * 100.0 < 0.02);
        assert!((hit.point.x - 70.0).abs() < 0.02);
    }
}

#[test]
fn on_five_axis_rapids_every_sampled_overlap_lies_in_a_contact() {
    let (mut random, mut overlaps) = (fastrand::Rng::with_seed(8), 0);
    for name in ["trunnion-ac", "head-head"] {
        let wander = |step: usize| {
            let (tip, angles) = (random_point(&mut random, 150.0), random_point(&mut random, 100.0).with_y(0.0));
            turned(rapid(tip.x, tip.y, tip.z), [Orientation::TipMode, Orientation::Joints][step % 2](angles))
        };
        let toolpath = path([0.0, 0.0, 50.0], (0..4).map(wander));
        let (motion, blade) = (plan(Some(bundled(name)), &toolpath), brick([-90.0, 60.0, -40.0], [90.0, 60.1, 150.0]));
        let scene = Scene::new(&toolpath, &motion, &[Solid::Box(blade)], BLANK);
        let found = stretches(&scene, &motion, 0.0);
        for _ in 0..100 {
            let moment = Moment { span: random.usize(..motion.spans()), share: random.f64() };
            let frames = scene::frames_at(&motion, moment);
            for [a, b] in scene.frame_pairs() {
                let pose = scene::relative(&frames, [a, b]);
                for pair in scene.carried[a].iter().flat_map(|&a| scene.carried[b].iter().map(move |&b| [a, b])) {
                    let [first, second] = pair.map(|member| scene.members[member].body());
                    let meet = body::Encounter { first, second, pose, margin: 0.0 }.contact().is_some();
                    if meet && scene.is_checked(pair, 0.0) {
                        let covers = |hit: &Stretch| {
                            pair.iter().all(|member| hit.pair.contains(member))
                                && hit.from <= moment
                                && moment <= hit.to
                        };
                        assert!(found.iter().any(covers), "{name}: {pair:?} at {moment:?}");
                        overlaps += 1;
                    }
                }
            }
        }
    }
    assert!(overlaps > 30, "{overlaps}");
}

#[test]
fn an_attachment_is_checked_and_a_near_miss_is_told_apart() {
    let mut spec = Tool::parse(crate::machine::tests::TOOL).spec;
    let outline = vec![[0.0, -5.0], [60.0, -5.0], [60.0, 5.0], [0.0, 5.0]];
    spec.attachments.push(Attachment { outline, bottom: 0.0, top: 20.0 });
    let mut toolpath = path([0.0; 3], [rapid(38.0, 0.0, 0.0), rapid(0.0, 0.0, 0.0), rapid(45.0, 0.0, 0.0)]);
    toolpath.tools.insert(1, Arc::new(spec.build(&mut Default::default()).unwrap()));
    let motion =
        plan_on(&placed(None, &toolpath, &Placement { near_miss: Some(3.0), ..Placement::default() }), &toolpath);
    let post = Solid::Cylinder { base: DVec3::X * 110.0, height: 90.0, radius: 10.0 };
    let found = contacts(&toolpath, &motion, &[post]);
    let seen: Vec<_> =
        found.iter().map(|hit| (hit.parties[0], hit.near_miss, (motion.tip_at(hit.from).x * 10.0).round())).collect();
    assert_eq!(seen, [(Party::Attachment, true, 370.0), (Party::Attachment, false, 400.0)]);
}

#[test]
fn a_drill_may_break_through_but_not_into_the_table() {
    let down_to = |z| {
        let toolpath = path([0.0, 0.0, 30.0], [feed(0.0, 0.0, z)]);
        let motion = plan(Some(bundled("vmc")), &toolpath);
        let found = contacts(&toolpath, &motion, &[]);
        found.first().map(|hit| (hit.message.clone(), hit.is_fixture(), (motion.tip_at(hit.from).z * 10.0).round()))
    };
    assert_eq!(down_to(-48.0), None);
    // The cutter is narrower than the middle T-slot, and goes on to its floor.
    assert_eq!(down_to(-160.0), Some(("the cutter hits `table/slots`".into(), false, -1460.0)));
}

#[test]
fn a_second_setup_is_turned_over_and_checked_against_the_table_as_it_then_lies() {
    for (up, thickness) in [(-DVec3::Z, 40.0), (DVec3::X, 50.0)] {
        let at = |height: f64| {
            let tip = BLANK.centre() + up * height + DVec3::Y * 18.0;
            turned(feed(tip.x, tip.y, tip.z), Orientation::Axis(up))
        };
        let mut toolpath = path([0.0, 0.0, 30.0], [feed(0.0, 0.0, -5.0), at(60.0), at(-115.0)]);
        toolpath.events.push(Event { before: 1, line: 1, action: Action::Reclamp });
        let motion = plan(Some(bundled("vmc")), &toolpath);
        assert_eq!(motion.overtravel, []);
        let last = motion.knots[motion.spans()];
        assert!(last.axis == up && last.tip.distance(at(-115.0).tip) < 1e-9);
        let [hit] = &contacts(&toolpath, &motion, &[])[..] else { panic!("not one contact") };
        let below_middle = (BLANK.centre() - motion.tip_at(hit.from)).dot(up);
        assert!((below_middle - thickness / 2.0 - 80.0).abs() < 0.02, "{} at {below_middle}", hit.message);
    }
}

#[test]
fn a_vice_that_was_asked_for_is_checked() {
    let toolpath = path([0.0, 0.0, 30.0], [feed(0.0, 28.0, 30.0), feed(0.0, 28.0, -40.0)]);
    let placement = Placement { support: Some(Support::Vice), ..Placement::default() };
    let motion = plan_on(&placed(Some(bundled("vmc")), &toolpath, &placement), &toolpath);
    let found = contacts(&toolpath, &motion, &[]);
    assert!(found.len() == 1 && found[0].is_fixture() && (motion.tip_at(found[0].from).z + 34.0).abs() < 0.02);
}

#[test]
fn a_unit_meets_a_tall_fixture() {
    // The spindle's housing is 130 mm across, from 145 mm above this tool's tip.
    let toolpath = path([0.0; 3], [rapid(100.0, 0.0, 0.0)]);
    let motion = plan(Some(bundled("vmc")), &toolpath);
    let found = contacts(&toolpath, &motion, &[Solid::Box(brick([150.0, -10.0, -40.0], [170.0, 10.0, 160.0]))]);
    assert_eq!(found.iter().map(|hit| &hit.message).collect::<Vec<_>>(), ["`head/nose` hits fixture 1"]);
    assert!((motion.tip_at(found[0].from).x - 85.0).abs() < 0.2);
}

/// Where the spindle first meets a tall blank, cutting as the twin does, a few spans at a time.
fn spindle_in_stock(toolpath: &Toolpath, batch: usize) -> Option<DVec3> {
    let blank = brick([-100.0, -100.0, -150.0], [100.0, 100.0, 0.0]);
    let placement = Placement { origin: Some(DVec3::Z * 200.0), support: Some(Support::None), ..Placement::default() };
    let motion = plan_on(&placed(Some(built(described("2013"))), toolpath, &placement), toolpath);
    let shape = ToolShape::new(&toolpath.tools[&1]);
    let cut = |stock: &mut Stock, spans: Range<usize>| {
        let pose = |knot: usize| ToolPose { tip: motion.knots[knot].tip, axis: DVec3::Z };
        let stroke = |span| Stroke { shape: &shape, from: pose(span), to: pose(span + 1), mark: 0, may_cut: true };
        stock.cut(&spans.map(stroke).collect::<Vec<_>>());
    };
    let (mut stock, mut bodies) =
        (Stock::filling(Grid::new(blank, 2.0).unwrap()), Bodies::new(toolpath, &motion, &[], &blank));
    (0..motion.spans()).step_by(batch).find_map(|first| {
        let spans = first..(first + batch).min(motion.spans());
        let found = bodies.stock_contacts(&stock, spans.clone(), cut);
        cut(&mut stock, spans);
        found.first().map(|hit| motion.tip_at(hit.from))
    })
}

#[test]
fn the_spindle_may_enter_a_cavity_once_it_is_cut() {
    // The spindle is 110 mm across and begins 100 mm above the tip. Two laps clear a pit 140 mm across.
    let lap = |radius: f64, z| {
        (0..=24)
            .map(move |i| DVec2::from_angle(f64::from(i * 15).to_radians()) * radius)
            .map(move |p| feed(p.x, p.y, z))
    };
    let pit = || {
        [-20.0, -40.0]
            .into_iter()
            .flat_map(|z| [5.0, 15.0, 25.0, 35.0, 45.0, 55.0, 65.0].map(|r| lap(r - 0.5, z)))
            .flatten()
    };
    let plunge = |z| [feed(0.0, 0.0, 0.0), feed(0.0, 0.0, z)];
    let wide = |mut toolpath: Toolpath| {
        toolpath.tools.insert(1, Arc::new(Tool::parse("flat,d=12,flute=20,stickout=50,holder=12x50")));
        toolpath
    };
    for batch in [7, 1000] {
        assert_eq!(spindle_in_stock(&wide(path([0.0; 3], pit().chain(plunge(-135.0)))), batch), None);
        let too_deep = spindle_in_stock(&wide(path([0.0; 3], pit().chain(plunge(-145.0)))), batch).unwrap();
        let too_soon = spindle_in_stock(&wide(path([0.0; 3], plunge(-135.0).into_iter().chain(pit()))), batch).unwrap();
        assert!((too_deep.z + 140.0).abs() < 0.02 && (too_soon.z + 100.0).abs() < 0.02, "{too_deep} and {too_soon}");
    }
}

#[test]
fn self_collision_is_found_with_its_pose_unless_it_is_declared() {
    let mut description = described("2013");
    assert_eq!(self_collisions(&Arc::new(built(description.clone()))), []);
    unit(&mut description, UnitMotion::Z).limits = Some([-600.0, 0.0]);
    let faults = self_collisions(&Arc::new(built(description.clone())));
    assert_eq!(faults[0].kind, "self-collision");
    assert!((faults[0].pose.unwrap()[Axis::Z] + 540.0).abs() < 0.02, "{}", faults[0].message);
    description.touching.extend(["y-unit", "base"].map(|other| ["z-unit".into(), other.into()]));
    assert_eq!(self_collisions(&Arc::new(built(description))), []);
}

#[test]
fn distant_units_that_touch_at_home_are_not_passed_over_in_silence() {
    let mut description = described("2013");
    let (from, to) = (DVec3::ZERO, DVec3::Z * 600.0);
    description.shapes.push(Shape { name: "y-unit/post".into(), from, to, d: Some(20.0), colour: None });
    let machine = built(description);
    assert_eq!(self_collisions(&Arc::new(machine.clone()))[0].kind, "touching-at-home");
    let toolpath = path([0.0, 0.0, 100.0], [rapid(1.0, 0.0, 100.0)]);
    let found = contacts(&toolpath, &plan(Some(machine), &toolpath), &[]);
    assert!(found.iter().any(|hit| hit.message == "`z-unit/spindle` hits `y-unit/post`"), "{found:?}");
}

#[test]
fn distant_units_that_only_come_close_at_home_are_checked() {
    let mut description = described("2013");
    let (from, to) = (DVec3::new(0.0, 65.5, 0.0), DVec3::new(0.0, 65.5, 600.0));
    description.shapes.push(Shape { name: "y-unit/post".into(), from, to, d: Some(20.0), colour: None });
    let faults = self_collisions(&Arc::new(built(description)));
    assert!(faults[0].kind == "self-collision" && faults[0].message.contains("y-unit/post"), "{faults:?}");
}

#[test]
fn bundled_machines_can_only_run_their_spindle_into_the_work_side() {
    for name in crate::machine::bundled_names() {
        let machine = Arc::new(bundled(name));
        let (faults, spindle) = (self_collisions(&machine), &machine.units[machine.units.len() - 1].name);
        let is_expected =
            |fault: &crate::machine::Fault| machine.units.len() > 4 && fault.message.contains(&format!("`{spindle}/"));
        assert_eq!(faults.iter().find(|fault| !is_expected(fault)), None, "{name}");
    }
}
