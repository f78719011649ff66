use super::*;
use crate::machine::UnitMotion::{A, Base, C, X, Y, Z};
use crate::machine::{LinkCode, bundled_names};

/// The kinds of fault that an edit gives a sound machine.
fn faults_after(code: &str, edit: impl FnOnce(&mut Description)) -> Vec<&'static str> {
    let mut description = described(code);
    edit(&mut description);
    let machine = built(description);
    // A faulty machine can still be posed and measured.
    assert!(machine.unit_poses(&machine.home()).iter().all(|pose| pose.translation.is_finite()));
    assert!(machine.envelope().max_tilt_degrees >= 0.0);
    machine.faults().iter().map(|fault| fault.kind).collect()
}

#[test]
fn bundled_and_generated_machines_have_no_faults() {
    for name in bundled_names() {
        assert_eq!(bundled(name).faults(), [], "{name}");
    }
    let five_axes = ["640213", "651023", "012364", "610235", "450123", "012345", "162043"].map(String::from);
    for code in orders("0123").into_iter().chain(orders("01234")).chain(five_axes) {
        assert_eq!(faults_after(&code, |_| {}), [""; 0], "{code}");
    }
}

#[test]
fn a_link_code_says_what_is_wrong_with_it() {
    let cases =
        [("123", "lacks 0"), ("20013", "more than once"), ("2019", "digits"), ("0123456", "three"), ("", "lacks")];
    for (code, cause) in cases {
        assert!(code.parse::<LinkCode>().unwrap_err().message.contains(cause), "{code}");
        assert!(faults_after("2013", |machine| machine.link_code = code.into()).contains(&"bad-link-code"));
    }
}

#[test]
fn a_link_code_must_agree_with_the_units() {
    for (code, typed) in [("2013", "42013"), ("42013", "2013"), ("2013", "2031")] {
        assert_eq!(faults_after(code, |machine| machine.link_code = typed.into()), ["link-code-mismatch"]);
    }
}

#[test]
fn base_axes_and_spindle_come_once_each() {
    assert_eq!(faults_after("2013", |machine| unit(machine, X).motion = Base), ["doubled-base", "missing-axis"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, Y).motion = X), ["doubled-axis", "missing-axis"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, Base).motion = A)[0], "missing-base");
    assert_eq!(faults_after("2013", |machine| unit(machine, Z).spindle = false), ["missing-spindle"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, X).spindle = true), ["doubled-spindle"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, X).name = "y-unit".into()), ["bad-value"]);
    assert!(faults_after("2013", |machine| machine.units.clear()).contains(&"missing-base"));
}

#[test]
fn each_part_belongs_to_one_unit() {
    assert_eq!(faults_after("2013", |machine| unit(machine, X).parts.clear()), ["part-in-no-unit", "empty-unit"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, X).parts.push("base/bed".into())), ["part-in-two-units"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, X).parts.push("saddle".into())), ["unknown-part"]);
    assert_eq!(faults_after("2013", |machine| machine.covers.push("door".into())), ["unknown-part"]);
    assert_eq!(faults_after("2013", |machine| machine.touching.push(["base".into(), "ram".into()])), ["unknown-part"]);
}

#[test]
fn directions_follow_iso_841() {
    let pointing =
        |code, motion, direction| faults_after(code, |machine| unit(machine, motion).direction = Some(direction));
    assert_eq!(pointing("2013", Y, -DVec3::Y), [""; 0]);
    assert_eq!(pointing("2013", Y, DVec3::Y), ["wrong-way", "left-handed"]);
    assert_eq!(pointing("2013", X, -DVec3::X), ["wrong-way", "left-handed"]);
    assert_eq!(pointing("640213", A, DVec3::X), ["wrong-way"]);
    assert_eq!(pointing("2013", X, DVec3::Z), ["wrong-way", "parallel-axes"]);
    assert_eq!(pointing("640213", C, -DVec3::X), ["wrong-way", "parallel-axes"]);
    assert_eq!(pointing("2013", X, DVec3::ZERO), ["bad-value"]);
    assert_eq!(faults_after("460213", |_| {}), ["parallel-axes"]);
}

#[test]
fn limits_and_settings_must_make_sense() {
    for limits in [None, Some([5.0, -5.0]), Some([0.0, 0.0]), Some([f64::NAN, 1.0]), Some([0.0, f64::INFINITY])] {
        assert_eq!(faults_after("2013", |machine| unit(machine, X).limits = limits), ["bad-limits"]);
    }
    assert_eq!(faults_after("2013", |machine| unit(machine, Z).home = Some(1.0)), ["bad-limits"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, Z).speed = Some(0.0)), ["bad-limits"]);
    assert_eq!(faults_after("2013", |machine| unit(machine, Z).acceleration = Some(f64::NAN)), ["bad-limits"]);
    assert_eq!(faults_after("2013", |machine| machine.tool_change_s = -1.0), ["bad-value"]);
    assert_eq!(faults_after("42013", |machine| unit(machine, A).drawn_at = Some(30.0)), ["bad-value"]);
}

#[test]
fn a_pivot_lies_in_its_unit() {
    let pivoted = |pivot| faults_after("640213", |machine| unit(machine, C).pivot = pivot);
    assert_eq!(pivoted(None), ["missing-pivot"]);
    assert_eq!(pivoted(Some(DVec3::new(400.0, 0.0, 0.0))), ["pivot-far"]);
    assert_eq!(pivoted(Some(DVec3::new(0.0, 0.0, 4000.0))), [""; 0]);
}
