use super::*;
use crate::machine::Axes;
use glam::DQuat;

/// The tool on the workpiece by way of the units' poses in the room, which the inverse does not use.
fn through_the_room(machine: &Machine, axes: &Axes, tool_length: f64) -> (DVec3, DVec3) {
    let poses = machine.unit_poses(axes);
    let spindle = poses[0].inv_mul(&poses[poses.len() - 1]);
    (spindle * (machine.spindle_nose - DVec3::Z * tool_length), spindle.rotation * DVec3::Z)
}

fn assert_round_trip(machine: &Machine, random: &mut fastrand::Rng) {
    let (kinematics, code) = (&machine.kinematics, &machine.description.link_code);
    let present: DVec3 = kinematics.rotaries().iter().map(|joint| joint.axis.nominal()).sum();
    // Past 60 degrees, a rotary axis between two linear ones could turn one onto the other.
    let axes = Axes { linear: random_point(random, 300.0), rotary: random_point(random, 60.0) * present };
    let (tip, axis) = through_the_room(machine, &axes, 120.0);
    let solutions = kinematics.solutions(axis, DVec3::ZERO);
    assert!(solutions.iter().any(|angles| angles.distance(axes.rotary) < 1e-6), "{code}: {solutions:?} for {axes:?}");
    for rotary in solutions {
        let slide = kinematics.slide(rotary, 120.0);
        let Some(linear) = slide.linear(tip).filter(|linear| linear.length() < 1e4) else {
            assert!(rotary.distance(axes.rotary) > 1e-6, "{code} lost its own pose");
            continue;
        };
        let (got_tip, got_axis) = through_the_room(machine, &Axes { linear, rotary }, 120.0);
        assert!(got_tip.distance(tip) < 1e-9 && got_axis.distance(axis) < 1e-9, "{code}: {got_tip} for {tip}");
    }
}

fn with_random_pivots(code: &str, random: &mut fastrand::Rng) -> Description {
    let mut description = described(code);
    description.units.iter_mut().for_each(|unit| unit.pivot = Some(random_point(random, 300.0)));
    description.spindle.nose = random_point(random, 500.0);
    description
}

#[test]
fn inverse_then_forward_returns_the_pose_for_every_order_of_five_axes() {
    let mut random = fastrand::Rng::with_seed(5);
    let codes = ["012345", "012346", "012356"].into_iter().flat_map(orders);
    // C nearest the spindle only spins the tool.
    let valid: Vec<String> = codes.filter(|code| code.chars().rfind(|&digit| digit > '3') != Some('6')).collect();
    assert_eq!(valid.len(), 1440);
    for code in valid {
        let machine = Machine::assemble(&with_random_pivots(&code, &mut random), &[]);
        (0..5).for_each(|_| assert_round_trip(&machine, &mut random));
    }
}

#[test]
fn slanted_axes_return_the_pose_too() {
    let mut random = fastrand::Rng::with_seed(6);
    for code in ["650123", "012365", "610235"] {
        let mut description = with_random_pivots(code, &mut random);
        unit(&mut description, UnitMotion::B).direction = Some(DVec3::new(0.0, 1.0, 1.0));
        unit(&mut description, UnitMotion::X).direction = Some(DVec3::new(1.0, 0.2, 0.0));
        let machine = Machine::assemble(&description, &[]);
        (0..200).for_each(|_| assert_round_trip(&machine, &mut random));
    }
}

#[test]
fn a_trunnion_with_an_offset_matches_its_closed_form() {
    let (mut description, offset) = (described("640213"), DVec3::new(0.0, 20.0, 10.0));
    unit(&mut description, UnitMotion::A).pivot = Some(offset);
    description.spindle.nose = DVec3::ZERO;
    let axes = Axes { linear: DVec3::new(30.0, -12.0, 44.0), rotary: DVec3::new(35.0, 0.0, -110.0) };
    let tilted = offset + DQuat::from_rotation_x(35f64.to_radians()) * (axes.linear - offset);
    let expected = DQuat::from_rotation_z(-110f64.to_radians()) * tilted;
    assert!(built(description).tool_on_table(&axes, 0.0).0.distance(expected) < 1e-12);
}

#[test]
fn a_table_moves_against_its_axis_and_a_head_with_it() {
    let poses = bundled("vmc").unit_poses(&Axes { linear: DVec3::new(1.0, 2.0, -3.0), rotary: DVec3::ZERO });
    let shifts: Vec<[f64; 3]> = poses.iter().map(|pose| pose.translation.into()).collect();
    assert_eq!(shifts, [[-1.0, -2.0, 0.0], [0.0, -2.0, 0.0], [0.0; 3], [0.0, 0.0, -3.0]]);
}

#[test]
fn geometry_drawn_away_from_zero_is_where_it_was_drawn_at_that_pose() {
    let mut description = described("2013");
    let drawn = built(description.clone());
    unit(&mut description, UnitMotion::X).drawn_at = Some(150.0);
    unit(&mut description, UnitMotion::Y).drawn_at = Some(-70.0);
    let (machine, axes) = (built(description), Axes { linear: DVec3::new(150.0, -70.0, 0.0), rotary: DVec3::ZERO });
    for (part, drawn) in machine.parts.iter().zip(&drawn.parts) {
        assert_eq!(machine.unit_poses(&axes)[part.unit.unwrap()] * part.bounds.min, drawn.bounds.min);
    }
    assert_eq!(machine.tool_on_table(&axes, 0.0), drawn.tool_on_table(&Axes::default(), 0.0));
}

#[test]
fn the_envelope_has_the_travel_and_the_cap_of_directions() {
    let envelope = bundled("trunnion-ac").envelope();
    assert_eq!(envelope.reach, Aabb::new(DVec3::new(-340.0, -380.0, 60.0), DVec3::new(340.0, 380.0, 720.0)));
    // A cap of 120 degrees is three quarters of the sphere.
    assert!((envelope.max_tilt_degrees - 120.0).abs() < 1e-6 && (envelope.direction_share - 0.75).abs() < 0.002);
    assert_eq!(bundled("vmc").envelope().max_tilt_degrees, 0.0);

    // An axis slanted by 45 degrees reaches the hemisphere, and no more.
    let mut nutating = described("012365");
    *unit(&mut nutating, UnitMotion::B) = UnitDescription {
        direction: Some(DVec3::new(0.0, 1.0, 1.0)),
        limits: None,
        ..unit(&mut nutating, UnitMotion::B).clone()
    };
    let envelope = built(nutating).envelope();
    assert!((envelope.max_tilt_degrees - 90.0).abs() < 1e-6 && (envelope.direction_share - 0.5).abs() < 0.002);
}
