//! The waypoint list as G-code in mm, for Fanuc-like controls and LinuxCNC.

use super::angles::{RotaryPair, steps_between};
use super::motion::Plane;
use crate::program::annotations::{self, plain_text};
use crate::program::number::Decimal;
use crate::program::walk::{Item, across_switch, walk};
use crate::toolpath::{Action, Anchors, Feed, MachineZero, Orientation, Step, Toolpath, Waypoint};
use glam::{DQuat, DVec3};
use std::f64::consts::PI;
use std::fmt::Write as _;
use std::io::{Result, Write};

const PLACES: u32 = 4;

/// For arcs that G2 and G3 cannot describe.
const CHORD_TOLERANCE_MM: f64 = 0.001;

/// Less than the last place that is written.
const SAME_MM: f64 = 1e-6;

/// Rounding could turn a shorter arc into a full circle.
const SHORTEST_ARC_MM: f64 = 0.002;

/// Writes tool axes as angles of `rotaries` in tool-tip mode.
pub fn write(toolpath: &Toolpath, rotaries: RotaryPair, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "%")?;
    annotations::header(toolpath).iter().try_for_each(|line| writeln!(out, "({line})"))?;
    writeln!(out, "G21 G17 G90 G94 G40 G80")?;
    let mut writer = Writer {
        out,
        rotaries,
        line: String::new(),
        tip: toolpath.start,
        machine_zero: &toolpath.machine_zero,
        written: [None; 6],
        angles: DVec3::ZERO,
        used_angles: [false; 3],
        tool: None,
        tip_mode: false,
        plane: Plane::Xy,
        feed: None,
        inverse_time: false,
        rpm: Some(0.0),
    };
    for tilted in toolpath.waypoints.iter().filter(|waypoint| waypoint.orientation != Orientation::UPRIGHT) {
        let used =
            tilted.orientation.angles().map_or(rotaries.used(), |angles| angles.to_array().map(|angle| angle != 0.0));
        writer.used_angles = std::array::from_fn(|axis| writer.used_angles[axis] || used[axis]);
    }
    walk(toolpath, |item| match item {
        Item::Step(step) => writer.step(step),
        Item::Action(action) => writer.action(action),
        Item::Move(index) => {
            let to = &toolpath.waypoints[index];
            writer.tip += toolpath.jump_before(index);
            if assumes_machine_position(toolpath, index) {
                writer.waypoint(toolpath.before(index), &Waypoint { anchors: Anchors::default(), ..to.clone() })
            } else {
                writer.waypoint(toolpath.before(index), to)
            }
        }
    })?;
    writeln!(writer.out, "M5\n{}M30\n%", if writer.tip_mode { "G49\n" } else { "" })
}

/// Whether a move can be written only with the toolpath's own start or machine zero, as when a tilted plane mixes an
/// axis that is still up there with ones that are on the workpiece.
pub fn assumes_machine_position(toolpath: &Toolpath, index: usize) -> bool {
    let (to, (from, orientation)) = (&toolpath.waypoints[index], toolpath.before(index));
    if to.anchors == Anchors::default() || to.anchors.moves_on_machine() {
        return false;
    }
    let before = index.checked_sub(1).map_or(Anchors::LOOSE, |previous| toolpath.waypoints[previous].anchors);
    let is_tilted = |orientation: Orientation| orientation.angles().is_none() && orientation != Orientation::UPRIGHT;
    let (was_joints, is_joints) =
        (matches!(orientation, Orientation::Joints(_)), matches!(to.orientation, Orientation::Joints(_)));
    let from = across_switch(from, orientation.angles().unwrap_or_default(), was_joints, is_joints);
    let moves_loose_axis = (0..3).any(|axis| to.anchors.is_loose(axis) && (from[axis] - to.tip[axis]).abs() > SAME_MM);
    let places_axis = (0..3).any(|axis| before.is_loose(axis) && !to.anchors.is_loose(axis));
    moves_loose_axis && (places_axis || is_tilted(orientation) || is_tilted(to.orientation))
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    rotaries: RotaryPair,
    line: String,
    tip: DVec3,
    machine_zero: &'a MachineZero,
    /// X to C as the control last heard them; None where it must be told again.
    written: [Option<Decimal>; 6],
    angles: DVec3,
    used_angles: [bool; 3],
    tool: Option<u32>,
    tip_mode: bool,
    plane: Plane,
    feed: Option<Decimal>,
    inverse_time: bool,
    /// None after a stop, at which some machines switch the spindle off and others do not.
    rpm: Option<f32>,
}

impl Writer<'_> {
    fn step(&mut self, step: &Step) -> Result<()> {
        if let Some(cause) = &step.skipped {
            return writeln!(self.out, "(NOT MACHINED: {})", plain_text(&format!("{}: {cause}", step.name)));
        }
        let changes = self.tool.replace(step.tool) != Some(step.tool);
        if changes {
            let cancel = if std::mem::take(&mut self.tip_mode) { "G49\n" } else { "" };
            writeln!(self.out, "{cancel}T{0} M6\nG43 H{0}", step.tool)?;
        }
        writeln!(self.out, "({})", annotations::step(&step.name))?;
        if changes {
            self.rpm = Some(0.0);
            self.come_back()?;
        }
        Ok(())
    }

    /// A tool change leaves the machine wherever it changes tools, so go back over the last point, then down to it.
    fn come_back(&mut self) -> Result<()> {
        let [x, y, z, ..] = std::mem::take(&mut self.written);
        if self.angles == DVec3::ZERO
            && let (Some(x), Some(y), Some(z)) = (x, y, z)
        {
            writeln!(self.out, "G0 X{x} Y{y}\nG0 Z{z}")?;
        }
        Ok(())
    }

    fn action(&mut self, action: &Action) -> Result<()> {
        if matches!(action, Action::Stop { .. } | Action::Reclamp) {
            self.rpm.take_if(|rpm| *rpm != 0.0);
        }
        match action {
            Action::Dwell { seconds } => writeln!(self.out, "G4 P{}", Decimal::new(*seconds, 3)),
            Action::Stop { optional } => writeln!(self.out, "M{}", u8::from(*optional)),
            Action::Message(text) => writeln!(self.out, "(MSG, {})", plain_text(text)),
            Action::Reclamp => writeln!(self.out, "({})\nM0", annotations::reclamp()),
        }
    }

    fn spindle(&mut self, rpm: f32) -> Result<()> {
        if self.rpm.replace(rpm) == Some(rpm) {
            Ok(())
        } else if rpm == 0.0 {
            writeln!(self.out, "M5")
        } else {
            writeln!(self.out, "S{} M{}", rpm.abs().round().max(1.0), if rpm > 0.0 { 3 } else { 4 })
        }
    }

    fn set_tip_mode(&mut self, is_on: bool) -> Result<()> {
        if std::mem::replace(&mut self.tip_mode, is_on) == is_on {
            return Ok(());
        }
        self.written[..3].fill(None);
        self.tip = across_switch(self.tip, self.angles, is_on, !is_on);
        writeln!(self.out, "{} H{}", if is_on { "G43.4" } else { "G49\nG43" }, self.tool.unwrap_or(0))
    }

    fn waypoint(&mut self, (from, orientation): (DVec3, Orientation), to: &Waypoint) -> Result<()> {
        self.spindle(to.spindle_rpm)?;
        let is_upright = to.orientation == Orientation::UPRIGHT && self.angles == DVec3::ZERO;
        if to.anchors.moves_on_machine() {
            return self.machine_move(to);
        }
        if !is_upright {
            self.set_tip_mode(!matches!(to.orientation, Orientation::Joints(_)))?;
        }
        // Tool-tip mode may just have changed what the start's numbers mean.
        let from = if orientation.angles().is_some() { self.tip } else { from };
        let plane = arc_plane(from, to);
        let mut pieces = match (&to.arc, plane) {
            (Some(arc), Some(_)) => (arc.radians.abs() / PI - 1e-9).ceil() as usize,
            _ => to.chords(from, CHORD_TOLERANCE_MM),
        };
        let (axis_from, axis_to) = (orientation.nominal_axis(), to.orientation.nominal_axis());
        if !is_upright && to.orientation.angles().is_none() {
            pieces = pieces.max(steps_between(axis_from, axis_to));
            self.leave_pole(axis_from, axis_to)?;
        }
        let first_angles = self.angles;
        for index in 1..=pieces.max(1) {
            let share = index as f64 / pieces.max(1) as f64;
            self.angles = match to.orientation.angles() {
                Some(angles) => first_angles.lerp(angles, share),
                None if is_upright => DVec3::ZERO,
                None => {
                    let turn = DQuat::IDENTITY.slerp(DQuat::from_rotation_arc(axis_from, axis_to), share);
                    self.rotaries.angles(if share < 1.0 { turn * axis_from } else { axis_to }, self.angles)
                }
            };
            self.piece(to.point(from, share), to, plane, pieces.max(1))?;
        }
        Ok(())
    }

    /// An upright tool turns C first, as the axis could not otherwise lean straight towards its goal.
    fn leave_pole(&mut self, axis_from: DVec3, axis_to: DVec3) -> Result<()> {
        let turn = self.rotaries.angles(axis_to, self.angles).z;
        if axis_from.truncate().length() > 1e-9 || turn == self.angles.z {
            return Ok(());
        }
        self.angles.z = turn;
        self.line.clear();
        self.angle_words();
        self.finish_line("G0", Feed::Rapid)
    }

    fn word(&mut self, letter: char, value: Decimal) {
        // Writing to a string cannot fail.
        let _ = write!(self.line, " {letter}{value}");
    }

    fn modal_word(&mut self, index: usize, value: f64) {
        let value = Decimal::new(value, PLACES);
        if self.written[index].replace(value) != Some(value) {
            self.word(b"XYZABC"[index].into(), value);
        }
    }

    fn angle_words(&mut self) {
        for axis in 0..3 {
            if self.used_angles[axis] {
                self.modal_word(3 + axis, self.angles[axis]);
            }
        }
    }

    fn machine_move(&mut self, to: &Waypoint) -> Result<()> {
        let linear = match to.orientation {
            Orientation::Axis(axis) => DQuat::from_rotation_arc(axis, DVec3::Z) * to.tip,
            _ => to.tip,
        };
        self.line.clear();
        for axis in (0..3).filter(|&axis| to.anchors.is_on_machine(axis)) {
            self.word(
                b"XYZ"[axis].into(),
                Decimal::new(linear[axis] - self.machine_zero.of(self.tool.unwrap_or_default())[axis], PLACES),
            );
            self.written[axis] = None;
        }
        self.angles = to.orientation.angles().unwrap_or(self.angles);
        let is_joints = matches!(to.orientation, Orientation::Joints(_));
        self.tip = across_switch(to.tip, self.angles, is_joints, is_joints && !self.tip_mode);
        if self.angles != DVec3::ZERO || self.written[3..].iter().any(Option::is_some) {
            self.angle_words();
        }
        self.finish_line(if to.is_rapid() { "G53 G0" } else { "G53 G1" }, to.feed)
    }

    /// One line or arc, of the `pieces` that make up the move `to`.
    fn piece(&mut self, tip: DVec3, to: &Waypoint, plane: Option<Plane>, pieces: usize) -> Result<()> {
        let rounded = |point: DVec3| point.map(|value| Decimal::new(value, PLACES).value());
        let from = std::mem::replace(&mut self.tip, tip);
        let (start, end) = (rounded(from), rounded(tip));
        // An axis that the program has not yet placed on the workpiece can only be moved from where it is.
        let incremental = (0..3).any(|axis| to.anchors.is_loose(axis) && (from[axis] - tip[axis]).abs() > SAME_MM);
        self.line.clear();
        for axis in 0..3 {
            if incremental && start[axis] != end[axis] {
                self.word(b"XYZ"[axis].into(), Decimal::new(end[axis] - start[axis], PLACES));
                self.written[axis] = None;
            } else if !incremental && !to.anchors.is_loose(axis) {
                self.modal_word(axis, end[axis]);
            }
        }
        if incremental {
            writeln!(self.out, "G91")?;
        } else {
            self.angle_words();
        }
        let mut feed = match to.feed {
            Feed::InverseTime(rate) => Feed::InverseTime(rate * pieces as f64),
            feed => feed,
        };
        let mut code = if to.is_rapid() { "G0" } else { "G1" };
        if let Some((arc, plane)) = to.arc.as_ref().zip(plane).filter(|_| start.distance(end) > SHORTEST_ARC_MM) {
            if std::mem::replace(&mut self.plane, plane) != plane {
                writeln!(self.out, "G{}", plane.code())?;
            }
            for axis in (0..3).filter(|&axis| axis != plane.axes()[2]) {
                self.word(b"IJK"[axis].into(), Decimal::new(arc.centre[axis] - start[axis], PLACES));
            }
            code = if arc.radians * arc.normal.dot(plane.normal()) < 0.0 { "G2" } else { "G3" };
        } else if let (Feed::PerMinute(rate), true) =
            (feed, to.synchronised && to.spindle_rpm != 0.0 && !self.line.is_empty())
        {
            self.word('K', Decimal::new(rate / f64::from(to.spindle_rpm.abs().round().max(1.0)), 6));
            (code, feed) = ("G33", Feed::Rapid);
        }
        self.finish_line(code, feed)?;
        if incremental {
            self.line.clear();
            self.angle_words();
            writeln!(self.out, "G90")?;
            self.finish_line(if to.is_rapid() { "G0" } else { "G1" }, feed)?;
        }
        Ok(())
    }

    fn finish_line(&mut self, code: &str, feed: Feed) -> Result<()> {
        if self.line.is_empty() {
            return Ok(());
        }
        if let Feed::PerMinute(rate) | Feed::InverseTime(rate) = feed {
            let inverse_time = matches!(feed, Feed::InverseTime(_));
            if std::mem::replace(&mut self.inverse_time, inverse_time) != inverse_time {
                writeln!(self.out, "G{}", if inverse_time { 93 } else { 94 })?;
                self.feed = None;
            }
            let rate = Decimal::new(rate.max(1e-6), if rate < 1.0 { 6 } else { 3 });
            if self.feed.replace(rate) != Some(rate) || inverse_time {
                self.word('F', rate);
            }
        }
        writeln!(self.out, "{code}{}", self.line)
    }
}

/// The plane in which G2 or G3 can make this move.
fn arc_plane(from: DVec3, to: &Waypoint) -> Option<Plane> {
    let arc = to.arc.as_ref().filter(|_| !to.is_rapid())?;
    let radius = |point: DVec3| (point - arc.centre).reject_from_normalized(arc.normal).length();
    let is_round = (radius(from) - radius(to.tip)).abs() < 0.02 && radius(from) > SHORTEST_ARC_MM;
    [Plane::Xy, Plane::Zx, Plane::Yz]
        .into_iter()
        .find(|plane| is_round && plane.normal().cross(arc.normal).length() < 1e-9)
}
