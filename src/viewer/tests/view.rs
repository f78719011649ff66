//! Looking at the part.

use super::*;
use crate::collision::Party;
use crate::geometry::{Aabb, Mesh};
use crate::viewer::style::theme;
use crate::viewer::{Selection, Tag};
use bevy_egui::egui::{Color32, vec2};

fn finished(job: Job) -> User {
    let mut user = User::with(job);
    user.press(Key::End);
    user
}

/// The colour of the stock straight below a point.
fn colour_at(user: &User, x: f64, y: f64) -> Color32 {
    let hits = user.document().replay.chunks.values().filter_map(|chunk| {
        let (triangle, distance) = chunk.cast(DVec3::new(x, y, 10.0), DVec3::NEG_Z, |_| true)?;
        Some((chunk.colours[chunk.triangles[triangle][0] as usize], distance))
    });
    let ([red, green, blue, _], _) = hits.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    Color32::from_rgb(red, green, blue)
}

#[test]
fn a_click_on_the_surface_names_the_line_tool_and_step_that_cut_it() {
    let mut user = finished(Job { machine: Some("vmc".into()), ..two_slots() });
    user.click("Part only");
    user.press(Key::Num2);
    user.click_part(DVec3::new(12.0, 10.0, -4.0));
    assert!(
        user.sees("Cut by line 6") && user.sees("T1 · Ø10 mm flat end mill") && user.sees("X12.000 Y10.000 Z-4.000")
    );
    user.click("Go to this move");
    assert_eq!(user.line(), 6);
    user.click_part(DVec3::new(12.0, 30.0, 0.0));
    assert!(user.sees("The stock's own surface"));
}

#[test]
fn measuring_snaps_to_corners_and_follows_the_units() {
    let mut user = finished(two_slots());
    user.click("Measure");
    user.click_part(DVec3::new(0.2, 0.2, 0.0));
    user.click_part(DVec3::new(49.8, 39.8, 0.0));
    assert!(user.sees("64.031 mm") && user.sees("ΔX 50.000   ΔY 40.000   ΔZ 0.000"));
    user.click("inch");
    assert!(user.sees("2.5209 in"));
    [10.3, 30.4].into_iter().for_each(|x| user.click_part(DVec3::new(x, 20.0, 0.0)));
    assert!(user.sees("0.7913 in"), "on a flat face there is nothing to snap to");
    user.press(Key::Escape);
    assert_eq!(user.viewer().selection, Selection::Nothing);
}

#[test]
fn colours_follow_step_tool_and_deviation_with_a_legend() {
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("target.stl");
    Mesh::cuboid(Aabb::new(DVec3::new(0.0, 0.0, -40.0), DVec3::new(50.0, 40.0, -3.0)))
        .export(&target, |_| [1.0; 3])
        .unwrap();
    let mut user = finished(Job { target: Some(target.display().to_string()), ..two_slots() });
    let colours = |user: &User| [10.1, 20.1, 30.1].map(|y| colour_at(user, 25.1, y));
    assert_eq!(colours(&user), [theme::series(0), theme::BLANK, theme::DANGER]);
    user.click("Display");
    user.click("Plain");
    assert_eq!(colours(&user)[0], theme::MACHINED);
    user.click("By tool");
    assert_eq!(user.0.query_all_by_label("T1 · Ø10 mm flat end mill").count(), 2, "in the steps and in the legend");
    user.click("Gouge and leftover");
    assert_eq!(colours(&user), [theme::GOUGE, theme::LEFTOVER, theme::LEFTOVER]);
    assert!(user.sees("Gouge over 0.2 mm") && user.sees("Within ±0.02 mm"));
}

#[test]
fn a_section_hides_one_side_from_the_eye_and_from_clicks() {
    let mut user = finished(two_slots());
    let stock_below = |user: &User, y| user.0.state().drawing.cast(DVec3::new(5.0, y, 10.0), DVec3::NEG_Z).is_some();
    user.click("Section");
    assert_eq!([stock_below(&user, 15.0), stock_below(&user, 25.0)], [false, true]);
    user.type_into("Section at", "30");
    user.click("Flip");
    assert_eq!([stock_below(&user, 25.0), stock_below(&user, 35.0)], [true, false]);
}

#[test]
fn the_camera_turns_takes_standard_views_and_follows_the_tool() {
    let mut user = User::with(two_slots());
    let (before, centre) = (user.viewer().camera, user.0.state().view.center());
    user.drag(centre, centre + vec2(100.0, 0.0));
    assert!(user.viewer().camera.azimuth < before.azimuth - 20.0);
    user.click("View");
    user.click("Front 3");
    assert!(user.viewer().camera.basis()[2].distance(DVec3::NEG_Y) < 1e-9);
    user.click("Follow tool");
    user.click("Line 6");
    assert!(user.viewer().camera.focus.distance(DVec3::new(60.0, 10.0, -4.0)) < 1e-9);
}

#[test]
fn covers_are_see_through_solid_or_hidden_and_the_machine_can_go() {
    let mut user = User::with(Job { machine: Some("vmc".into()), ..two_slots() });
    let cover = user.document().prepared.machine().unwrap().parts.iter().position(|part| part.cover).unwrap();
    let opaque = |user: &User| {
        let item = user.0.state().drawing.items.iter().find(|item| item.tag == Tag::Body(Party::Part(cover)));
        item.map(|item| item.paint.colour.is_opaque())
    };
    user.press(Key::M);
    let mut seen = vec![opaque(&user)];
    user.click("Display");
    for name in ["Hidden", "Solid", "Part only"] {
        user.click(name);
        seen.push(opaque(&user));
    }
    assert_eq!(seen, [Some(false), None, Some(true), None]);
    assert!(user.viewer().camera.focus.distance(DVec3::new(25.0, 20.0, -20.0)) < 1e-9);
}
