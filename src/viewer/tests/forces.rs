//! The forces mode.

use super::User;
use crate::job::tests::{SHORT_TOOL, job};
use crate::viewer::{Command, Tag};

/// A slot 10 mm wide and 4 mm deep at 0.1 mm a tooth, which takes a mean force of 310 N in A5052.
fn slot(limits: &str) -> User {
    let mut user = User::with(job("G0 X-10 Y20 Z5; Z-4; G1 X30 F400", &format!("{SHORT_TOOL}{limits}")));
    user.click("Forces");
    user.wait_for_sight("Go to the peak");
    user
}

#[test]
fn the_figures_the_path_and_the_close_up_follow_the_time() {
    let mut user = slot("");
    user.wait_for_sight("The tool is not cutting");
    user.send(Command::SeekShare(0.8));
    user.wait_for_sight("Peak force");
    assert!(user.sees("Force in one turn") && !user.sees("Deflection at the tip"));
    let drawing = &user.0.state().drawing;
    let newtons: f64 = drawing.markers[0].caption.trim_end_matches(" N").parse().unwrap();
    assert!((newtons / 310.0 - 1.0).abs() < 0.06, "{newtons}");
    let is_coloured = |colours: &[[u8; 4]]| colours.iter().any(|colour| *colour != colours[0]);
    assert!(
        drawing.items.iter().any(|i| i.tag == Tag::Scenery && !i.shape.is_lines() && is_coloured(&i.shape.colours))
    );
    user.send(Command::Seek(user.viewer().duration() - 5.2));
    user.click("Let the tool bend");
    user.wait_for_sight("Deflection at the tip");
    user.click("Load over time");
    assert!((0.4..0.6).contains(&(user.viewer().playback.time / user.viewer().duration())));
}

#[test]
fn choosing_a_material_checks_the_limits_that_need_one() {
    let mut user = slot(",max_force=100");
    assert_eq!(user.document().findings, []);
    user.click("Material");
    user.click("A5052");
    user.wait_until(|viewer| viewer.document.as_ref().is_some_and(|document| document.findings.len() == 1));
    assert_eq!(user.document().findings[0].kind.name(), "overload");
}
