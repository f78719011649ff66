//! Writes waypoints from moves in a feature's frame, and finds the safe way from one cut to the next.

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::geometry::Aabb;
use crate::program::iso14649::model::Technology;
use crate::toolpath::{Action, Arc, Event, Feed, Orientation, Step, Toolpath, Waypoint};
use glam::{DAffine3, DQuat, DVec2, DVec3};

pub const TOO_MANY_MOVES: &str = "too-many-moves";

/// The least height above the blank at which the tool travels between features.
const TRAVEL_CLEARANCE_MM: f64 = 5.0;
/// How near a rapid may come to the blank.
const RAPID_GAP_MM: f64 = 1.0;
/// The largest turn of the tool in one move around the blank.
const SWING_RADIANS: f64 = 0.2;

pub struct Recorder {
    path: Toolpath,
    pub blank: Aabb,
    security_plane: Option<DAffine3>,
    /// The tool is clear of the blank, and may travel.
    withdrawn: bool,
    /// The part was clamped anew since the last move.
    reclamped: bool,
    /// From the coordinates of the moves to the workpiece.
    pub frame: DAffine3,
    pub technology: Technology,
    pub synchronised: bool,
    pub line: u32,
    pub tool_radius: f64,
    /// How far below the top of the blank the tip has gone in this step.
    pub reach: f64,
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    waypoints: usize,
    events: usize,
    withdrawn: bool,
    reclamped: bool,
}

impl Recorder {
    pub fn new(start: DVec3, blank: Aabb) -> Self {
        Self {
            path: Toolpath { start, ..Toolpath::default() },
            blank,
            security_plane: None,
            withdrawn: true,
            reclamped: false,
            frame: DAffine3::IDENTITY,
            technology: Technology::default(),
            synchronised: false,
            line: 0,
            tool_radius: 0.0,
            reach: 0.0,
        }
    }

    pub fn finish(self) -> Toolpath {
        self.path
    }

    pub fn tool(&self) -> Option<u32> {
        self.path.steps.last().map(|step| step.tool)
    }

    pub fn begin(&mut self, step: Step, security_plane: Option<DAffine3>) -> Checkpoint {
        (self.line, self.security_plane, self.reach, self.synchronised) = (step.line, security_plane, 0.0, false);
        self.path.steps.push(step);
        let (waypoints, events) = (self.path.waypoints.len(), self.path.events.len());
        Checkpoint { waypoints, events, withdrawn: self.withdrawn, reclamped: self.reclamped }
    }

    /// Takes back the step's moves, and its tool change too.
    pub fn abandon(&mut self, checkpoint: Checkpoint, reason: &str, loaded: u32) {
        self.path.waypoints.truncate(checkpoint.waypoints);
        self.path.events.truncate(checkpoint.events);
        (self.withdrawn, self.reclamped) = (checkpoint.withdrawn, checkpoint.reclamped);
        if let Some(step) = self.path.steps.last_mut() {
            (step.skipped, step.tool) = (Some(reason.to_owned()), loaded);
        }
    }

    pub fn check_size(&self) -> Result<()> {
        if self.path.waypoints.len() > limits::ISO_MOVES {
            let message = format!("the program makes more than {} moves; are its cuts too fine?", limits::ISO_MOVES);
            return Err(Diagnostic::error(TOO_MANY_MOVES, message));
        }
        Ok(())
    }

    /// Whether the moves since `checkpoint` are usable. Placements within the limit can add up to one beyond it.
    pub fn check_range(&self, checkpoint: Checkpoint) -> Result<()> {
        let in_range = |waypoint: &Waypoint| waypoint.tip.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all();
        if self.path.waypoints[checkpoint.waypoints..].iter().all(in_range) {
            return Ok(());
        }
        Err(Diagnostic::error("out-of-range", format!("its path goes beyond the limit of {} mm", limits::LENGTH_MM)))
    }

    pub fn act(&mut self, line: u32, action: Action) {
        self.reclamped |= action == Action::Reclamp;
        self.path.events.push(Event { before: self.path.waypoints.len(), line, action });
    }

    pub fn dwell(&mut self, seconds: f64) {
        if seconds > 0.0 {
            self.act(self.line, Action::Dwell { seconds });
        }
    }

    /// The tip and the axis in workpiece coordinates.
    fn pose(&self) -> (DVec3, DVec3) {
        let (tip, orientation) = self.path.before(self.path.waypoints.len());
        (tip, orientation.nominal_axis())
    }

    pub fn position(&self) -> DVec3 {
        self.frame.inverse().transform_point3(self.pose().0)
    }

    pub fn is_withdrawn(&self) -> bool {
        self.withdrawn
    }

    /// The box around the blank, as the frame sees it from above.
    pub fn footprint(&self) -> (DVec2, DVec2) {
        let local = Aabb::around(self.blank.corners().map(|corner| self.frame.inverse().transform_point3(corner)));
        (local.min.truncate(), local.max.truncate())
    }

    fn blank_top(&self, axis: DVec3) -> f64 {
        self.blank.centre().dot(axis) + self.blank.size().dot(axis.abs()) / 2.0
    }

    /// The lowest height in the frame at which a rapid is sure to meet nothing.
    pub fn rapid_floor(&self) -> f64 {
        self.blank_top(self.frame.z_axis) - self.frame.translation.dot(self.frame.z_axis) + RAPID_GAP_MM
    }

    fn travel_height(&self, axis: DVec3) -> f64 {
        let plane = self.security_plane.filter(|plane| plane.z_axis.dot(axis).abs() > 0.9999);
        plane.map_or(f64::MIN, |plane| plane.translation.dot(axis)).max(self.blank_top(axis) + TRAVEL_CLEARANCE_MM)
    }

    fn push(&mut self, tip: DVec3, axis: DVec3, arc: Option<Arc>, feed: Feed) {
        let (from, from_axis) = self.pose();
        if arc.is_none() && from.distance(tip) < 1e-7 && from_axis.distance(axis) < 1e-9 {
            return;
        }
        self.reach = self.reach.max(self.blank_top(axis) - tip.dot(axis));
        self.reclamped = false;
        self.path.waypoints.push(Waypoint {
            orientation: if axis.distance(DVec3::Z) < 1e-9 { Orientation::UPRIGHT } else { Orientation::Axis(axis) },
            arc: arc.map(Box::new),
            spindle_rpm: self.technology.rpm as f32,
            step: self.path.steps.len() as u32 - 1,
            line: self.line,
            synchronised: self.synchronised && feed != Feed::Rapid,
            ..Waypoint::to(tip, feed)
        });
    }

    /// Any move, in the frame.
    pub fn go(&mut self, tip: DVec3, axis: DVec3, arc: Option<Arc>, rapid: bool) {
        let frame = self.frame;
        let moved = |arc: Arc| Arc {
            centre: frame.transform_point3(arc.centre),
            normal: frame.transform_vector3(arc.normal),
            ..arc
        };
        let feed =
            if rapid || self.technology.feed <= 0.0 { Feed::Rapid } else { Feed::PerMinute(self.technology.feed) };
        self.push(frame.transform_point3(tip), frame.transform_vector3(axis), arc.map(moved), feed);
        self.withdrawn = false;
    }

    pub fn feed(&mut self, tip: DVec3) {
        self.go(tip, DVec3::Z, None, false);
    }

    pub fn rapid(&mut self, tip: DVec3) {
        self.go(tip, DVec3::Z, None, true);
    }

    pub fn turn(&mut self, tip: DVec3, centre: DVec2, radians: f64) {
        self.go(tip, DVec3::Z, Some(Arc { centre: centre.extend(tip.z), normal: DVec3::Z, radians }), false);
    }

    /// Whether the tool already stands so, in the frame.
    pub fn is_at(&self, tip: DVec3, axis: DVec3) -> bool {
        !self.withdrawn
            && self.position().distance(tip) < 0.01
            && self.pose().1.distance(self.frame.transform_vector3(axis)) < 1e-3
    }

    fn rise(&mut self, height: f64) {
        let (tip, axis) = self.pose();
        self.push(tip + axis * (height - tip.dot(axis)).max(0.0), axis, None, Feed::Rapid);
    }

    pub fn withdraw(&mut self) {
        if !std::mem::replace(&mut self.withdrawn, true) {
            self.rise(self.travel_height(self.pose().1));
        }
    }

    /// Goes over the security plane to `tip`, at feed from the top of the blank down.
    pub fn travel(&mut self, tip: DVec3, axis: DVec3) {
        self.withdraw();
        let (target, towards) = (self.frame.transform_point3(tip), self.frame.transform_vector3(axis));
        let level = |point: DVec3, height: f64| point + towards * (height - point.dot(towards));
        let height = self.travel_height(towards).max(target.dot(towards));
        if !self.reclamped {
            if self.pose().1.distance(towards) > 1e-9 {
                self.swing(towards);
            }
            self.rise(height);
            self.push(level(target, self.pose().0.dot(towards)), towards, None, Feed::Rapid);
        }
        self.push(level(target, height), towards, None, Feed::Rapid);
        let last_rapid = (self.blank_top(towards) + RAPID_GAP_MM).max(target.dot(towards));
        self.push(level(target, last_rapid), towards, None, Feed::Rapid);
        self.go(tip, axis, None, false);
    }

    /// Turns the tool on a sphere around the blank. It points outwards all the way, so none of it can touch.
    fn swing(&mut self, towards: DVec3) {
        let (centre, axis) = (self.blank.centre(), self.pose().1);
        let planes = [axis, towards].map(|axis| self.travel_height(axis) - centre.dot(axis));
        let around = self.blank.size().length() / 2.0 + TRAVEL_CLEARANCE_MM + self.tool_radius * SWING_RADIANS;
        let radius = around.max(planes[0]).max(planes[1]) / (SWING_RADIANS / 2.0).cos();
        self.rise(centre.dot(axis) + radius);
        let turn = DQuat::from_rotation_arc(axis, towards);
        let count = (axis.angle_between(towards) / SWING_RADIANS).ceil().max(1.0) as u32;
        for i in 0..=count {
            let axis =
                if i == count { towards } else { DQuat::IDENTITY.slerp(turn, f64::from(i) / f64::from(count)) * axis };
            self.push(centre + axis * radius, axis, None, Feed::Rapid);
        }
    }
}
