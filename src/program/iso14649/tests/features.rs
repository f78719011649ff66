//! Each kind of feature removes its closed-form volume.

use super::*;
use std::f64::consts::PI;

fn milled(feature: &str, diameter: f64, corner: f64) -> f64 {
    removed(&[step(feature, &finishing(&end_mill(diameter, corner)))])
}

fn drilling(tool: &str) -> String {
    operation("DRILLING", tool, "$,$,$,$,$")
}

fn slot(x: f64, length: f64, depth: f64, profile: &str, ends: [&str; 2]) -> String {
    let path = entity!("LINEAR_PATH($,{length},{})", direction(1.0, 0.0, 0.0));
    entity!("SLOT({},{path},{{{profile}}},({{{}}},{{{}}}))", at(x, 0.0, depth), ends[0], ends[1])
}

const OPEN: &str = "OPEN_SLOT_END_TYPE()";
const SQUARE: &str = "SQUARE_U_PROFILE($,10.,0.,0.,0.,0.)";

#[test]
fn pockets_of_regular_profiles() {
    assert_near(milled(&pocket(20.0, 40.0, 5.0, 3.0), 6.0, 0.0), 5.0 * (800.0 - 9.0 * (4.0 - PI)), 0.002);
    assert_near(milled(&pocket(6.0, 40.0, 5.0, 3.0), 6.0, 0.0), 5.0 * (204.0 + 9.0 * PI), 0.004);
    let shaped = |profile: &str, corner: f64| {
        entity!("CLOSED_POCKET({},(),$,{FLOOR},$,{corner},{{{profile}}})", at(0.0, 0.0, 4.0))
    };
    let hexagon = 2.0 * 3_f64.sqrt() * (225.0 - 16.0) + 16.0 * PI;
    assert_near(milled(&shaped("NGON_PROFILE($,30.,6,.T.)", 4.0), 6.0, 0.0), 4.0 * hexagon, 0.002);
    let ellipse = format!("GENERAL_CLOSED_PROFILE($,{{ELLIPSE('',{},20.,12.)}})", place(0.0, 0.0, 0.0));
    assert_near(milled(&shaped(&ellipse, 0.0), 6.0, 0.0), 4.0 * 240.0 * PI, 0.002);
    let corners = [[-20.0, -10.0], [0.0, 50.0], [20.0, -10.0]].map(|[x, y]| point(x, y, 0.0)).join(",");
    let arch = format!("GENERAL_CLOSED_PROFILE($,{{BEZIER_CURVE('',2,({corners}),.UNSPECIFIED.,.F.,.F.)}})");
    assert_near(milled(&shaped(&arch, 0.0), 1.5, 0.0), 4.0 * 800.0, 0.004);
}

#[test]
fn floors_that_are_not_level() {
    let round = "{CIRCULAR_CLOSED_PROFILE($,30.)}";
    let tilted =
        entity!("PLANE('',{{AXIS2_PLACEMENT_3D('',{},{},$)}})", point(0.0, 0.0, -6.0), direction(0.2, 0.0, 1.0));
    let sloping = entity!("CLOSED_POCKET('',$,(),{},{tilted},(),$,{FLOOR},$,$,{round})", place(0.0, 0.0, 0.0));
    let (cut, whole) = (milled(&sloping, 3.0, 0.0), 6.0 * 225.0 * PI);
    assert!(cut < whole && cut > 0.97 * whole, "{cut}");
    let bottom = entity!("RADIUSED_POCKET_BOTTOM_CONDITION({},25.)", point(0.0, 0.0, 20.0));
    let bowl = entity!("CLOSED_POCKET({},(),$,{bottom},$,$,{round})", at(0.0, 0.0, 5.0));
    let (cut, whole) = (milled(&bowl, 4.0, 2.0), PI * 25.0 * 70.0 / 3.0);
    assert!(cut < whole && cut > 0.97 * whole, "{cut}");
}

#[test]
fn slots_of_every_end() {
    let (radiused, flat) = ("RADIUSED_SLOT_END_TYPE()", "FLAT_SLOT_END_TYPE(4.,4.)");
    assert_near(milled(&slot(-30.0, 60.0, 4.0, SQUARE, [OPEN; 2]), 10.0, 0.0), 2400.0, 0.002);
    assert_near(milled(&slot(-10.0, 40.0, 4.0, SQUARE, [radiused, OPEN]), 6.0, 0.0), 1600.0 + 50.0 * PI, 0.002);
    assert_near(milled(&slot(-10.0, 20.0, 4.0, SQUARE, [flat; 2]), 6.0, 0.0), 4.0 * (200.0 - 16.0 * (4.0 - PI)), 0.003);
    let ring = entity!(
        "SLOT({},{{COMPLETE_CIRCULAR_PATH($,15.)}},{{{SQUARE}}},({{LOOP_SLOT_END_TYPE()}}))",
        at(0.0, 0.0, 4.0)
    );
    assert_near(milled(&ring, 6.0, 0.0), 1200.0 * PI, 0.002);
    let run_out = 10.0 * (100.0 * 0.6_f64.acos() - 48.0) / 2.0;
    let cut = milled(&slot(-30.0, 30.0, 4.0, SQUARE, [OPEN, "WOODRUFF_SLOT_END_TYPE(10.)"]), 1.5, 0.0) - 1200.0;
    assert!(cut < run_out && cut > 0.95 * run_out, "{cut} against {run_out}");
}

#[test]
fn a_t_slot_is_cut_from_its_open_end_beneath_its_throat() {
    let tee = |ends| slot(-30.0, 60.0, 14.0, "TEE_PROFILE($,0.,0.,18.,7.,0.,10.,0.,0.)", ends);
    let cutter = finishing(&tool("T_SLOT_MILL", 14.0, "$,$,$,$,$,$", ",4."));
    let steps = |ends| [step(&tee(ends), &finishing(&end_mill(8.0, 0.0))), step(&tee(ends), &cutter)];
    assert_near(removed(&steps([OPEN; 2])), 60.0 * (70.0 + 126.0), 0.003);
    let closed = read(&program(&steps(["RADIUSED_SLOT_END_TYPE()"; 2]))).0.unwrap();
    assert!(closed.steps[1].skipped.as_ref().unwrap().contains("does not fit"));
}

#[test]
fn a_slot_of_a_general_section() {
    let section = polyline(&[
        [-8.0, 0.0, 0.0],
        [-8.0, -3.0, 0.0],
        [0.0, -3.0, 0.0],
        [0.0, -6.0, 0.0],
        [8.0, -6.0, 0.0],
        [8.0, 0.0, 0.0],
    ]);
    assert_near(
        milled(&slot(-30.0, 60.0, 6.0, &format!("GENERAL_PROFILE($,{section})"), [OPEN; 2]), 6.0, 0.0),
        60.0 * 72.0,
        0.002,
    );
}

#[test]
fn holes_of_every_bottom() {
    let bore = |bottom| hole(0.0, 0.0, 20.0, 5.0, bottom);
    assert_near(milled(&bore("FLAT_HOLE_BOTTOM()"), 8.0, 0.0), 500.0 * PI, 0.002);
    assert_near(milled(&bore("FLAT_HOLE_BOTTOM()"), 20.0, 0.0), 500.0 * PI, 0.002);
    let fillet = 9.0 * (1.0 - PI / 4.0) * 2.0 * PI * (10.0 - 3.0 * 0.22337);
    assert_near(milled(&bore("FLAT_WITH_RADIUS_HOLE_BOTTOM(3.)"), 6.0, 3.0), 500.0 * PI - fillet, 0.005);
    assert_near(milled(&bore("SPHERICAL_HOLE_BOTTOM(10.)"), 6.0, 3.0), PI * (500.0 + 2000.0 / 3.0), 0.005);
    let cone = 100.0 * PI * 10.0 * 31_f64.to_radians().tan() / 3.0;
    assert_near(
        removed(&[step(&bore("CONICAL_HOLE_BOTTOM(118.,$)"), &drilling(&drill(20.0)))]),
        500.0 * PI + cone,
        0.002,
    );
    let tapered = entity!("ROUND_HOLE({},20.,{{DIAMETER_TAPER(16.)}},{{FLAT_HOLE_BOTTOM()}})", at(0.0, 0.0, 10.0));
    assert_near(milled(&tapered, 6.0, 0.0), 10.0 * PI * 244.0 / 3.0, 0.012);
}

#[test]
fn each_operation_finds_its_part_of_a_countersunk_hole() {
    let sink = entity!("ROUND_HOLE({},16.,{{ANGLE_TAPER(45.)}},{{THROUGH_BOTTOM_CONDITION()}})", at(0.0, 0.0, 3.0));
    let bore = hole(0.0, 0.0, 10.0, 20.0, "THROUGH_BOTTOM_CONDITION()");
    let both = entity!("COUNTERSUNK_HOLE('',$,(),{},({sink},{bore}))", place(5.0, 5.0, 0.0));
    let sinking = operation("COUNTER_SINKING", &tool("COUNTERSINK", 20.0, "45.,$,$,$,$,$", ",$"), "$,$,$,$,$");
    assert_near(removed(&[step(&both, &drilling(&drill(10.0))), step(&both, &sinking)]), PI * (425.0 + 129.0), 0.002);
}

#[test]
fn patterns_omit_and_move_their_members() {
    let (base, origin) = (hole(0.0, 0.0, 4.0, 5.0, "FLAT_HOLE_BOTTOM()"), place(1.0, 2.0, 0.0));
    let bottoms = |pattern: String| {
        let path = path(&[step(&pattern, &drilling(&drill(4.0)))]);
        path.waypoints
            .iter()
            .filter(|w| w.tip.z == -5.0)
            .map(|w| [w.tip.x.round(), w.tip.y.round()])
            .collect::<Vec<_>>()
    };
    let circle = entity!(
        "CIRCULAR_PATTERN('',$,(),{origin},{base},90.,3,({{CIRCULAR_OFFSET(-45.,4)}}),({{CIRCULAR_OMIT(2)}}),20.,0.)"
    );
    assert_eq!(bottoms(circle), [[11.0, 2.0], [-9.0, 2.0], [-6.0, -5.0]]);
    let (x, y) = (direction(1.0, 0.0, 0.0), direction(0.0, 1.0, 0.0));
    let changes = format!("({{RECTANGULAR_OFFSET({x},3.,2,2)}}),({{RECTANGULAR_OMIT(1,2)}})");
    let grid = entity!("RECTANGULAR_PATTERN('',$,(),{origin},{base},10.,{x},2,2,7.,{y},{changes})");
    assert_eq!(bottoms(grid), [[1.0, 2.0], [1.0, 9.0], [14.0, 9.0]]);
    assert_eq!(bottoms(entity!("GENERAL_PATTERN('',$,(),{origin},{base},({origin}))")), [[2.0, 4.0]]);
}

#[test]
fn chamfers_rounds_and_caps() {
    let (bore, top) =
        (hole(0.0, 0.0, 24.0, 10.0, "FLAT_HOLE_BOTTOM()"), entity!("PLANAR_FACE({},$,$,$,())", at(0.0, 0.0, 1.0)));
    let first = step(&bore, &finishing(&end_mill(8.0, 0.0)));
    let rim =
        |feature: String, tool: String| removed(&[first.clone(), step(&feature, &finishing(&tool))]) - 1440.0 * PI;
    let vee = tool("COUNTERSINK", 10.0, "45.,$,$,$,$,$", ",$");
    assert_near(rim(entity!("CHAMFER('',$,(),{top},{bore},45.,3.)"), vee), 4.5 * 2.0 * PI * 13.0, 0.02);
    let round = 16.0 * (1.0 - PI / 4.0) * 2.0 * PI * (12.0 + 4.0 * 0.22337);
    assert_near(rim(entity!("EDGE_ROUND('',$,(),{top},{bore},4.,$,$)"), end_mill(6.0, 3.0)), round, 0.05);
    let cap = entity!("SPHERICAL_CAP({},60.,10.)", at(0.0, 0.0, 5.0));
    assert_near(15000.0 - milled(&cap, 10.0, 0.0), PI * 25.0 * 25.0 / 3.0, 0.04);
}

#[test]
fn shape_profiles_and_rounded_ends() {
    let floor = format!("$,{{THROUGH_PROFILE_FLOOR()}},{}", direction(0.0, 0.0, 1.0));
    let window =
        entity!("CIRCULAR_CLOSED_SHAPE_PROFILE({},{floor},{{CIRCULAR_CLOSED_PROFILE($,20.)}})", at(0.0, 0.0, 20.0));
    assert_near(milled(&window, 8.0, 0.0), 2000.0 * PI, 0.002);
    let notch = entity!(
        "RECTANGULAR_OPEN_SHAPE_PROFILE({},{floor},{{SQUARE_U_PROFILE($,20.,4.,0.,4.,0.)}})",
        at(0.0, 10.0, 20.0)
    );
    assert_near(milled(&notch, 8.0, 0.0), 20.0 * (300.0 - 8.0 * (4.0 - PI)), 0.002);
    let end = entity!("ROUNDED_END({},$,{{PARTIAL_CIRCULAR_PROFILE($,20.,180.)}})", at(0.0, 0.0, 5.0));
    assert_near(milled(&end, 10.0, 0.0), 5.0 * (2000.0 - 200.0 * PI), 0.002);
}

#[test]
fn features_on_all_six_faces_are_reached_without_touching_the_blank() {
    let on_face = |axis: DVec3| {
        let top = BLANK.centre() + axis * BLANK.size() / 2.0;
        let placement =
            entity!("AXIS2_PLACEMENT_3D('',{},{},$)", point(top.x, top.y, top.z), direction(axis.x, axis.y, axis.z));
        let feature = entity!("ROUND_HOLE('',$,(),{placement},{},12.,$,{{FLAT_HOLE_BOTTOM()}})", plane(-4.0));
        step(&feature, &finishing(&end_mill(8.0, 0.0)))
    };
    let steps = [DVec3::X, -DVec3::X, DVec3::Z, -DVec3::Z, DVec3::Y, -DVec3::Y].map(on_face);
    assert_near(removed(&steps), 6.0 * 144.0 * PI, 0.003);
}
