//! Moving through the program's time.

use super::{Direction, Selection, Viewer, scene};
use crate::geometry::Aabb;
use crate::twin::{Finding, Member};

pub const SPEEDS: [f64; 13] = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0];

/// How long a job should take to watch at the speed that it opens with.
const WATCHING_S: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playback {
    pub time: f64,
    pub playing: bool,
    /// In times real speed.
    pub speed: f64,
    /// The move that was asked for. One move ends as the next begins, so the time alone cannot tell.
    waypoint: Option<usize>,
}

impl Default for Playback {
    fn default() -> Self {
        Self { time: 0.0, playing: false, speed: 1.0, waypoint: None }
    }
}

impl Playback {
    pub(super) fn suiting(duration: f64) -> Self {
        let speed = SPEEDS.into_iter().find(|&speed| speed >= 1.0 && duration / speed <= WATCHING_S);
        Self { speed: speed.unwrap_or(SPEEDS[SPEEDS.len() - 1]), ..Self::default() }
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.speed = speed.clamp(SPEEDS[0], SPEEDS[SPEEDS.len() - 1]);
    }

    /// The next slower or faster of the usual speeds.
    pub fn next_speed(&self, direction: Direction) -> f64 {
        let next = match direction {
            Direction::Back => SPEEDS.into_iter().rfind(|&speed| speed < self.speed),
            Direction::Forward => SPEEDS.into_iter().find(|&speed| speed > self.speed),
        };
        next.unwrap_or(self.speed)
    }
}

impl Viewer {
    /// The index of the move that the tool is making, or has just made.
    pub fn waypoint(&self) -> Option<usize> {
        self.playback.waypoint.or_else(|| self.document.as_ref()?.prepared.waypoint_at(self.playback.time))
    }

    pub fn step(&self) -> Option<usize> {
        Some(self.document.as_ref()?.prepared.toolpath.waypoints.get(self.waypoint()?)?.step as usize)
    }

    pub fn selected_finding(&self) -> Option<&Finding> {
        let Selection::Finding(index) = self.selection else { return None };
        self.document.as_ref()?.findings.get(index)
    }

    /// The selected finding, or else the one in the middle of which the tool stands.
    pub fn finding_in_view(&self) -> Option<&Finding> {
        let (now, is_free) = (self.playback.time, self.selection == Selection::Nothing && !self.playback.playing);
        let is_under_way = |finding: &&Finding| finding.time_s < now && now < finding.end_time_s;
        self.selected_finding()
            .or_else(|| self.document.as_ref().filter(|_| is_free)?.findings.iter().find(is_under_way))
    }

    /// Whether there is something for the card over the 3D view to explain.
    pub fn has_card(&self) -> bool {
        self.selection != Selection::Nothing || self.finding_in_view().is_some()
    }

    pub(super) fn play(&mut self) {
        if self.playback.time >= self.duration() {
            self.seek(0.0);
        }
        self.playback.playing = self.document.is_some();
    }

    pub(super) fn seek(&mut self, time: f64) {
        (self.playback.time, self.playback.waypoint) = (time.max(0.0).min(self.duration()), None);
        if let Selection::Finding(_) | Selection::Surface { .. } = self.selection {
            self.selection = Selection::Nothing;
        }
    }

    /// Playback never overtakes the check, or it could pass a collision without stopping.
    pub(super) fn play_on(&mut self, seconds: f64) {
        let Some(document) = self.document.as_ref().filter(|_| self.playback.playing) else { return };
        let from = self.playback.time;
        let to = (from + seconds * self.playback.speed).min(document.checked_s.max(from));
        let is_new = |finding: &Finding| finding.time_s > from || (from == 0.0 && self.playback.waypoint.is_none());
        let stops = |finding: &Finding| finding.kind.stops_the_machine() && is_new(finding) && finding.time_s <= to;
        match document.findings.iter().position(stops).filter(|_| self.preferences.stop_on_collision) {
            Some(index) => self.show_finding(index),
            None => {
                self.seek(to);
                self.playback.playing = to < self.duration();
            }
        }
    }

    fn stop_at(&mut self, time: f64, waypoint: Option<usize>) {
        self.seek(time);
        (self.playback.playing, self.playback.waypoint) = (false, waypoint);
    }

    pub(super) fn step_move(&mut self, direction: Direction) {
        let (Some(document), Some(current)) = (&self.document, self.waypoint()) else { return };
        let prepared = &document.prepared;
        let waypoint = match direction {
            Direction::Back => current.checked_sub(1),
            Direction::Forward if self.playback.time < prepared.move_times(current).end => Some(current),
            Direction::Forward => Some((current + 1).min(prepared.toolpath.waypoints.len() - 1)),
        };
        self.stop_at(waypoint.map_or(0.0, |waypoint| prepared.move_times(waypoint).end), waypoint);
    }

    pub(super) fn step_workingstep(&mut self, direction: Direction) {
        let Some(document) = &self.document else { return };
        let (prepared, now) = (&document.prepared, self.playback.time);
        let mut steps = (0..prepared.toolpath.steps.len()).filter(|&step| !prepared.step_moves(step).is_empty());
        let (found, otherwise) = match direction {
            Direction::Back => (steps.rfind(|&step| prepared.step_times(step).start < now), 0.0),
            Direction::Forward => (steps.find(|&step| prepared.step_times(step).start > now), prepared.duration()),
        };
        match found {
            Some(step) => self.go_to_step(step),
            None => self.stop_at(otherwise, None),
        }
    }

    pub(super) fn go_to_step(&mut self, step: usize) {
        let Some(prepared) = self.document.as_ref().map(|document| &document.prepared) else { return };
        self.stop_at(prepared.step_times(step).start, prepared.step_moves(step).next());
    }

    pub(super) fn go_to_line(&mut self, source: u16, line: u32) {
        let Some(prepared) = self.document.as_ref().map(|document| &document.prepared) else { return };
        let waypoints = &prepared.toolpath.waypoints;
        let in_source = waypoints.iter().filter(|waypoint| waypoint.source == source).map(|waypoint| waypoint.line);
        let Some(line) = in_source.clone().filter(|&other| other >= line).min().or(in_source.max()) else { return };
        let on_line = |index: usize| waypoints.get(index).is_some_and(|w| (w.source, w.line) == (source, line));
        // A cycle is several moves, and a line in a loop runs many times: take the end of its next run.
        let next = self.playback.waypoint.map(|current| current + 1).or(self.waypoint()).unwrap_or(0);
        let found = (next..waypoints.len()).chain(0..next).find(|&index| on_line(index) && !on_line(index + 1));
        if let Some(waypoint) = found {
            self.stop_at(prepared.move_times(waypoint).end, found);
        }
    }

    pub(super) fn step_finding(&mut self, direction: Direction) {
        let Some(findings) = self.document.as_ref().map(|document| &document.findings) else { return };
        let now = self.playback.time;
        let index = match (direction, &self.selection) {
            (Direction::Back, &Selection::Finding(index)) => index.checked_sub(1),
            (Direction::Forward, &Selection::Finding(index)) => Some(index + 1),
            (Direction::Back, _) => findings.iter().rposition(|finding| finding.time_s <= now),
            (Direction::Forward, _) => findings.iter().position(|finding| finding.time_s >= now),
        };
        index.into_iter().for_each(|index| self.show_finding(index));
    }

    pub(super) fn show_finding(&mut self, index: usize) {
        let Some(finding) = self.document.as_ref().and_then(|document| document.findings.get(index)).cloned() else {
            return;
        };
        self.stop_at(finding.time_s, finding.waypoint);
        (self.selection, self.tab, self.display.follow_tool) = (Selection::Finding(index), "tab-findings", false);
        self.follow_time();
        if let Some(document) = self.document.as_ref().filter(|_| finding.has_place()) {
            let workpiece = scene::pose(document, self.display, Member::Workpiece);
            let contact = Aabb::around([workpiece * finding.point]);
            let reach = document.prepared.stock.bounds().size().length() / 3.2;
            let around = reach.clamp(10.0, 150.0).max(finding.point.distance(finding.position).min(400.0));
            // From the side that the contact is on, as the tool would otherwise hide it.
            let side = (workpiece.rotation * (finding.point - finding.position)).truncate();
            let behind = side.dot(self.camera.basis()[2].truncate()) < -0.5 * side.length() && side.length() > 0.1;
            self.camera.azimuth +=
                if behind { 60f64.copysign(side.dot(self.camera.basis()[0].truncate())) } else { 0.0 };
            (self.camera, self.framing) = (self.camera.framing(contact.grown(around), 1.0), None);
        }
    }
}
