use super::*;
use crate::machine::Support;
use crate::toolpath::Anchors;
use crate::toolpath::Orientation::{Joints, TipMode};

fn chosen(toolpath: &Toolpath, blank: Aabb, fixtures: Aabb) -> (Mounting, Diagnostics) {
    let (load, mut diagnostics) = (Load { toolpath, blank, fixtures }, Diagnostics::default());
    (Mounting::choose(None, Path::new(""), &Placement::default(), &load, &mut diagnostics).unwrap(), diagnostics)
}

fn name_for(waypoint: Waypoint, blank: Aabb) -> String {
    let (mounting, diagnostics) = chosen(&path([0.0, 0.0, 30.0], [waypoint]), blank, Aabb::EMPTY);
    assert!(diagnostics.has(if mounting.machine.is_some() { "assumed-machine" } else { "no-machine" }));
    mounting.machine.map_or("none".into(), |machine| machine.name().into())
}

#[test]
fn the_default_machine_suits_the_job() {
    let sheet = Aabb::new(DVec3::new(-1200.0, -600.0, -18.0), DVec3::new(1200.0, 600.0, 0.0));
    let with = |orientation| turned(feed(0.0, 0.0, 5.0), orientation);
    assert_eq!(name_for(feed(0.0, 0.0, -5.0), BLANK), "vmc");
    assert_eq!(name_for(feed(1000.0, 0.0, -5.0), sheet), "gantry-router");
    assert_eq!(name_for(with(Orientation::Axis(DVec3::new(0.6, 0.0, 0.8))), BLANK), "trunnion-ac");
    assert_eq!(name_for(with(TipMode(DVec3::new(0.0, 40.0, 20.0))), BLANK), "trunnion-bc");
    assert_eq!(name_for(with(Joints(DVec3::Y * 270.0)), BLANK), "horizontal");
    assert_eq!(name_for(with(TipMode(DVec3::X * 40.0)), sheet), "head-head");
    assert_eq!(name_for(feed(9000.0, 0.0, 0.0), BLANK), "none");
}

#[test]
fn moves_in_machine_coordinates_are_judged_from_each_machines_own_zero() {
    let name_for_g53 = |x: f64| {
        let anchors = Anchors::default().move_on_machine([true, false, true]);
        let mut toolpath = path([0.0, 0.0, 30.0], [Waypoint { anchors, ..rapid(x, 0.0, 900.0) }]);
        toolpath.machine_zero = (DVec3::Z * 900.0).into();
        chosen(&toolpath, BLANK, Aabb::EMPTY).0.machine.unwrap().name().to_owned()
    };
    assert_eq!([-800.0, 100.0].map(name_for_g53), ["vmc", "gantry-router"]);
}

#[test]
fn a_vice_is_used_only_where_the_tool_keeps_clear_of_it() {
    let support = |waypoint| chosen(&path([0.0, 0.0, 30.0], [waypoint]), BLANK, Aabb::EMPTY).0.support;
    assert_eq!(support(feed(0.0, 25.0, -20.0)), Support::Vice);
    assert_eq!(support(feed(0.0, 0.0, -45.0)), Support::Vice);
    assert_eq!(support(feed(0.0, 25.0, -40.0)), Support::Parallels);
}

#[test]
fn a_fixture_under_the_part_stands_on_the_table() {
    let plate = Aabb::new(DVec3::new(-80.0, -60.0, -100.0), DVec3::new(80.0, 60.0, -40.0));
    let (mounting, _) = chosen(&path([0.0, 0.0, 30.0], []), BLANK, plate);
    assert_eq!((mounting.origin.z, mounting.supports.len()), (100.0, 0));
}

#[test]
fn machine_zero_is_home_and_far_above_the_part() {
    let mounting = placed(Some(bundled("vmc")), &path([0.0; 3], []), &Placement::default());
    let zero = mounting.machine_zero(100.0);
    assert_eq!(zero, DVec3::new(425.0, 260.0, 640.0 - 100.0 - 80.0 - 40.0));
    let motion = plan_on(&mounting, &path([0.0; 3], [rapid(zero.x, zero.y, zero.z)]));
    assert!(motion.overtravel.is_empty() && motion.knots[1].axes == Default::default());
}

#[test]
fn an_endless_a_axis_turns_the_part_in_a_chuck_about_its_own_origin() {
    let toolpath = path([0.0, 0.0, 60.0], [turned(feed(0.0, 0.0, 60.0), Joints(DVec3::X * 725.0))]);
    let (mounting, _) = chosen(&toolpath, BLANK, Aabb::EMPTY);
    assert_eq!((mounting.machine.as_ref().unwrap().name(), mounting.support), ("vmc-a", Support::Chuck));
    let motion = plan_on(&mounting, &toolpath);
    let [first, last] = [motion.knots[0].axes, motion.knots.last().unwrap().axes];
    assert!(motion.overtravel.is_empty() && last.rotary.x == 725.0 && first.linear.distance(last.linear) < 1e-9);
    assert!(mounting.work_pose(&first).translation.distance(mounting.work_pose(&last).translation) < 1e-9);
    assert!((mounting.supports[0].mesh.bounds().size().x - 135.0).abs() < 1e-9);

    let too_wide = Aabb::new(DVec3::ZERO, DVec3::new(50.0, 200.0, 10.0));
    assert!(chosen(&toolpath, too_wide, Aabb::EMPTY).0.machine.is_none());
}
