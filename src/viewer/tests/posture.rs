use super::User;
use crate::collision::Party;
use crate::job::tests::job;
use crate::job::{FixtureSpec, Job};
use crate::tool::ToolPart;
use crate::twin::FindingKind;
use crate::viewer::{Command, Tag};
use bevy_egui::egui::vec2;
use egui_kittest::kittest::Queryable;
use glam::DVec3;

/// On line 6 the ball passes under a ledge that reaches over it from +Y.
fn under_a_ledge() -> User {
    let mut job: Job =
        job("G0 X10 Y20 Z9; G1 Z-0.2 F600; X25; X40; G0 Z40", "1:ball,d=6,flute=8,stickout=40,holder=16x40");
    job.fixtures.push(FixtureSpec { name: None, shape: "box:22,20,20,28,50,22".into() });
    let mut user = User::with(job);
    user.click("Posture");
    user.send(Command::GoToLine { source: 0, line: 6 });
    user
}

#[test]
fn a_drag_on_the_map_tilts_the_tool_into_a_free_posture() {
    let mut user = under_a_ledge();
    user.wait_for_sight("This posture is blocked");
    let map = user.0.get_by_label("Map of postures").rect();
    user.drag(map.center(), map.center() + vec2(0.0, map.height() * 0.15));
    user.wait_for_sight("This posture is free");
    assert!(user.sees("azimuth 270.0°"));
    let holder = |user: &User| {
        let mut items = user.0.state().drawing.items.iter();
        items.find(|item| item.tag == Tag::Body(Party::Tool(ToolPart::Holder))).unwrap().pose
    };
    assert!((holder(&user).rotation * DVec3::Z).y < -0.3);
    assert!((holder(&user) * (DVec3::Z * 3.0)).distance(DVec3::new(25.0, 20.0, 2.8)) < 1e-6);
    user.click("Back to the programmed posture");
    assert!(user.sees("This posture is blocked") && (holder(&user).rotation * DVec3::Z).z > 0.9999);
}

#[test]
fn planning_replaces_the_program_with_one_that_runs_clean_and_can_be_undone() {
    let mut user = under_a_ledge();
    let crashes =
        |user: &User| user.document().findings.iter().any(|found| found.kind == FindingKind::FixtureCollision);
    assert!(crashes(&user));
    user.click("Plan postures and play");
    user.wait_until(|viewer| viewer.playback.playing);
    user.send(Command::Pause);
    assert_eq!(user.document().prepared.machine().unwrap().name(), "trunnion-ac");
    assert_eq!(user.document().findings, []);
    assert!(user.sees("keeps a margin of 2.0°"));
    user.click("Original");
    assert!(crashes(&user) && user.sees("Plan postures and play"));
}
