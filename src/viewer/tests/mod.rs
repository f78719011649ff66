//! Drives the real panels as a user does, with no display.

mod files;
mod finish;
mod forces;
mod lessons;
mod optimize;
mod posture;
mod replay;
mod view;
mod workbench;

use super::panels::viewport::on_screen;
use super::{Command, Document, Screen, Viewer, Waker, scene};
use crate::job::Job;
use crate::job::tests::{SHORT_TOOL, job};
use crate::twin::Member;
use bevy_egui::egui::accesskit::Role;
use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use glam::DVec3;
use std::time::{Duration, Instant};

/// A window of 1280 x 720 in which each frame takes a quarter of a second.
pub struct User(pub Harness<'static, Screen>);

/// Two slots with two tools, and a rapid through the stock on line 13. The first slot is cut by line 6.
pub fn two_slots() -> Job {
    let first = "G0 X-10 Y10 Z5; G1 Z-4 F600; X60; G0 Z30";
    let mut job = job(&format!("{first}; T2 M6; S900 M3; G0 X-10 Y30; Z-2; (no feed); X60; Z30"), SHORT_TOOL);
    job.tools.push("2:ball,d=6,flute=20,stickout=30,holder=20x30".parse().unwrap());
    job
}

impl User {
    pub fn of(viewer: Viewer) -> Self {
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_step_dt(0.25);
        let mut user = Self(builder.build_ui_state(|ui, screen: &mut Screen| screen.show(ui), Screen::new(viewer)));
        user.settle();
        user
    }

    pub fn with(job: Job) -> Self {
        let mut viewer = Viewer::new(Waker::new(|| {}), None);
        viewer.apply(Command::Load(job.into()));
        Self::of(viewer)
    }

    pub fn viewer(&self) -> &Viewer {
        &self.0.state().viewer
    }

    pub fn document(&self) -> &Document {
        self.viewer().document.as_ref().unwrap()
    }

    /// The line of the current move.
    pub fn line(&self) -> u32 {
        self.document().prepared.toolpath.waypoints[self.viewer().waypoint().unwrap()].line
    }

    #[track_caller]
    pub fn wait_until(&mut self, holds: impl Fn(&Viewer) -> bool) {
        self.wait(|user| holds(user.viewer()));
    }

    #[track_caller]
    pub fn wait_for_sight(&mut self, text: &str) {
        self.wait(|user| user.sees(text));
        self.settle();
    }

    #[track_caller]
    fn wait(&mut self, holds: impl Fn(&Self) -> bool) {
        let begun = Instant::now();
        while !holds(self) {
            assert!(begun.elapsed() < Duration::from_secs(60), "it never happened");
            std::thread::sleep(Duration::from_millis(2));
            self.0.step();
        }
    }

    /// Waits for the threads, unless playback keeps them busy, and for the panels to find their sizes.
    pub fn settle(&mut self) {
        self.0.step();
        self.wait_until(|viewer| viewer.playback.playing || viewer.is_settled());
        self.0.run_steps(if self.viewer().playback.playing { 1 } else { 3 });
    }

    pub fn send(&mut self, command: Command) {
        self.0.state_mut().viewer.apply(command);
        self.settle();
    }

    /// Clicks the control of that name, after scrolling to it. Of several, it takes the one drawn last.
    pub fn click(&mut self, name: &str) {
        let is_control = |node: &egui_kittest::Node| node.accesskit_node().role() != Role::Label;
        let find = |user: &Self, act: fn(&egui_kittest::Node)| {
            let found = user.0.query_all_by_label(name).rfind(is_control);
            act(&found.unwrap_or_else(|| panic!("nothing is called `{name}`")));
        };
        find(self, |node| node.scroll_to_me());
        self.0.run_steps(3);
        find(self, |node| node.click());
        self.settle();
    }

    pub fn type_into(&mut self, field: &str, text: &str) {
        self.click(field);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    pub fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        [Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)]
            .into_iter()
            .for_each(|event| self.0.event(event));
        self.settle();
    }

    /// Clicks where a point of the workpiece is seen.
    pub fn click_part(&mut self, point: DVec3) {
        let (viewer, view) = (self.viewer(), self.0.state().view);
        let point = scene::pose(self.document(), viewer.display, Member::Workpiece) * point;
        let at = on_screen(view, &viewer.camera, point).unwrap();
        self.drag(at, at);
    }

    pub fn sees(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }
}
