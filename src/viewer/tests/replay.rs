//! Is it safe, where is it not, which line does that, and how long will it take?

use super::*;
use crate::collision::Party;
use crate::report::clock;
use crate::tool::ToolPart;
use crate::twin::{Checkpoints, Twin};
use crate::viewer::style::theme;
use crate::viewer::{Selection, Tag};

#[test]
fn the_verdict_and_the_cycle_time_are_there_before_playback_starts() {
    let user = User::with(two_slots());
    assert_eq!(user.viewer().playback.time, 0.0);
    assert!(user.sees("Not safe: 1 problem") && user.sees(&format!("Cycle time {}", clock(user.viewer().duration()))));
    assert!(User::with(job("G0 X-10 Y10 Z5; G1 Z-4 F600; X60", SHORT_TOOL)).sees("No problems found"));
}

#[test]
fn playback_stops_at_a_collision_and_goes_on_to_the_end() {
    let mut user = User::with(two_slots());
    (0..3).for_each(|_| user.click("Faster"));
    assert_eq!(user.viewer().playback.speed, 10.0);
    user.click("Play");
    user.wait_until(|viewer| !viewer.playback.playing);
    assert_eq!((user.viewer().playback.time, user.line()), (user.document().findings[0].time_s, 13));
    user.press(Key::Space);
    user.wait_until(|viewer| !viewer.playback.playing);
    assert_eq!(user.viewer().playback.time, user.viewer().duration());

    user.click("Stop on collision");
    user.press(Key::Space);
    user.wait_until(|viewer| !viewer.playback.playing);
    assert_eq!(user.viewer().playback.time, user.viewer().duration());
    (0..15).for_each(|_| user.press(Key::Minus));
    assert_eq!(user.viewer().playback.speed, 0.1);
}

#[test]
fn a_finding_frames_the_contact_paints_both_bodies_and_names_a_remedy() {
    let mut user = User::with(job("G0 X25 Y20 Z5; G1 Z-25 F100", SHORT_TOOL));
    user.click("Findings");
    user.click("1  Holder hits the stock");
    assert!(user.sees("The holder of T1 strikes the stock.") && user.sees("at least 26 mm instead of 20 mm"));
    assert!(user.viewer().camera.focus.distance(user.document().findings[0].point) < 1e-9);
    let colour = |user: &User, body| {
        user.0.state().drawing.items.iter().find(|item| item.tag == Tag::Body(body)).unwrap().paint.colour
    };
    let alarmed_stock = colour(&user, Party::Stock);
    assert_eq!(colour(&user, Party::Tool(ToolPart::Holder)), theme::DANGER);
    assert_eq!(colour(&user, Party::Tool(ToolPart::Cutter)), theme::CUTTER);
    user.send(Command::SeekShare(0.95));
    assert!(user.sees("The holder of T1 strikes the stock."), "scrubbing into a contact explains it too");
    user.click("Back to the start");
    assert_eq!(colour(&user, Party::Tool(ToolPart::Holder)), theme::HOLDER);
    assert_ne!(colour(&user, Party::Stock), alarmed_stock);
}

#[test]
fn buttons_and_keys_step_by_move_step_and_finding() {
    let mut user = User::with(two_slots());
    let mut lines = Vec::new();
    for name in ["Next move", "Next move", "Next move", "Previous move", "Next step", "Next finding", "Previous step"] {
        user.click(name);
        lines.push(user.line());
    }
    for key in [Key::PageUp, Key::ArrowRight, Key::ArrowRight, Key::End, Key::B, Key::ArrowLeft] {
        user.press(key);
        lines.push(user.line());
    }
    assert_eq!(lines, [4, 5, 6, 5, 10, 13, 10, 4, 4, 5, 14, 13, 11]);
}

#[test]
fn a_click_on_a_line_or_a_step_goes_there() {
    let mut user = User::with(two_slots());
    user.click("Line 6");
    assert_eq!(user.document().prepared.motion.tip_at(user.document().twin.moment()), DVec3::new(60.0, 10.0, -4.0));
    user.click("Line 12");
    assert_eq!(user.line(), 13);
    user.click("1  Tool 1");
    assert_eq!(user.viewer().playback.time, 0.0);
    assert!(user.sees("600 mm/min at 2000 rpm") && user.sees("2 cm³"));
}

#[test]
fn the_program_text_follows_the_tool() {
    let blocks: String = (0..300).map(|i| format!("; G0 X{i} Z5")).collect();
    let mut user = User::with(job(&format!("G0 Y0{blocks}"), SHORT_TOOL));
    assert!(!user.sees("Line 304"));
    user.press(Key::End);
    assert!(user.sees("Line 304") && !user.sees("Line 100"));
}

#[test]
fn scrubbing_either_way_shows_the_stock_as_it_was_then() {
    let mut user = User::with(two_slots());
    let track = user.0.get_by_label("Timeline").rect();
    let at = |share: f32| track.lerp_inside([share, 0.8]);
    for (from, to) in [(0.1, 0.99), (0.99, 0.3), (0.3, 0.7), (0.7, 0.45)] {
        user.drag(at(from), at(to));
        let (time, prepared) = (user.viewer().playback.time, user.document().prepared.clone());
        assert!((time / prepared.duration() - f64::from(to)).abs() < 0.002);
        let mut straight_through = Twin::replaying(prepared, Checkpoints::new(0));
        straight_through.seek(time);
        assert!(user.document().replay.stock == straight_through.stock());
    }
    let mark = track.lerp_inside([(user.document().findings[0].time_s / user.viewer().duration()) as f32, 0.15]);
    user.drag(mark, mark);
    assert_eq!(user.viewer().selection, Selection::Finding(0));
}

#[test]
fn a_paused_window_asks_for_no_frames() {
    let mut user = User::with(two_slots());
    assert_eq!(user.0.run_ok(), Some(1));
    user.press(Key::Space);
    assert_eq!(user.0.run_ok(), None);
}

#[test]
fn the_workplan_says_what_each_step_does_in_both_languages_and_units() {
    let mut user = User::with(Job { pitch: Some(1.0), ..Job::bundled("crash").unwrap() });
    user.click("2  Mill the deep pocket");
    for text in
        ["Closed pocket", "depth\u{a0}20\u{a0}mm", "Ø12 mm flat end mill", "helical entry", "1500 mm/min at 7200 rpm"]
    {
        assert!(user.sees(text), "{text}");
    }
    user.click("inch");
    user.click("日本語");
    for text in ["閉じたポケット", "深さ\u{a0}0.7874\u{a0}in", "ヘリカル進入", "59.1 in/min", "危険：問題 1 件"]
    {
        assert!(user.sees(text), "{text}");
    }
}

#[test]
fn shop_mode_has_large_controls_that_all_fit_the_screen() {
    let mut user = User::with(two_slots());
    user.click("Shop mode");
    let window = user.0.ctx.content_rect();
    for language in ["日本語", "English"] {
        user.click(language);
        let modes = user.0.get_by_label(&format!("{} ⏷", user.viewer().locale().text("mode-replay"))).rect();
        assert!(modes.right() < user.0.get_by_label("mm").rect().left());
        let keys =
            ["play", "next-finding", "faster", "stop-on-collision", "shop-mode", "examples", "measure", "tab-setup"];
        let rects = keys.map(|key| user.0.get_by_label(&user.viewer().locale().text(key)).rect());
        for (index, rect) in rects.iter().enumerate() {
            assert!(rect.height() >= 44.0 && window.contains_rect(*rect), "{}", keys[index]);
            assert!(!rects[..index].iter().any(|other| other.intersects(*rect)), "{}", keys[index]);
        }
    }
}
