//! Turns waypoints into knots. Until they are timed, a knot's `time` holds its span's programmed seconds.

use super::timing::{self, Pace};
use super::travel::{self, OvertravelCause, Shortfall};
use super::{Knot, Motion, SpanKind};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits};
use crate::machine::kinematics::Slide;
use crate::machine::mounting::NOMINAL;
use crate::machine::{Axes, Axis, Mounting, Rapids};
use crate::toolpath::{Action, Orientation, Toolpath, Waypoint};
use glam::DVec3;

/// No rotary axis turns further within one span, so that the linear axes stay close to a line as well.
pub const STEP_DEGREES: f64 = 2.0;
/// How far from the tip an error in the tool's direction is held to the tolerance.
pub const LEVER_MM: f64 = 30.0;
/// A direction missed by less than this was only rounded by the program.
const AIM_RADIANS: f64 = 5e-4;

pub struct Planner<'a> {
    pub toolpath: &'a Toolpath,
    pub mounting: &'a Mounting,
    pub tolerance: f64,
    pub waypoint: usize,
    pub kind: SpanKind,
    pub tool_length: f64,
    /// The rotary axes as the program has them, with ISO 841's signs: those that the machine lacks too.
    pub angles: DVec3,
    /// Waypoints before which the tool was withdrawn to turn the rotary axes back.
    pub unwound: Vec<usize>,
    knots: Vec<Knot>,
    /// For the last knot's angles.
    slide: Slide,
    tool_lengths: Vec<(usize, f64)>,
    shortfalls: Vec<Shortfall>,
    /// 1 for each rotary axis that the machine has, else 0.
    present: DVec3,
    /// -1 for each reversed axis, else 1.
    signs: DVec3,
    overflowed: bool,
}

impl<'a> Planner<'a> {
    pub fn new(toolpath: &'a Toolpath, mounting: &'a Mounting, tolerance: f64) -> Self {
        let tool_length = toolpath.waypoints.first().map_or(0.0, |first| tool_of(toolpath, first).1);
        let mut planner = Self {
            toolpath,
            mounting,
            tolerance,
            waypoint: 0,
            kind: SpanKind::Jump,
            tool_length,
            angles: DVec3::ZERO,
            unwound: Vec::new(),
            knots: Vec::with_capacity(toolpath.waypoints.len() + toolpath.waypoints.len() / 16 + 16),
            slide: mounting.slide(DVec3::ZERO, tool_length),
            tool_lengths: vec![(0, tool_length)],
            shortfalls: Vec::new(),
            present: mounting.kinematics().rotaries().iter().map(|joint| joint.axis.nominal()).sum(),
            signs: mounting.signs(),
            overflowed: false,
        };
        planner.push(toolpath.start, DVec3::Z, DVec3::ZERO, 0.0);
        planner
    }

    pub fn follow_all(&mut self, diagnostics: &mut Diagnostics) -> Result<()> {
        let toolpath = self.toolpath;
        let mut events = toolpath.events.iter().peekable();
        for (index, waypoint) in toolpath.waypoints.iter().enumerate() {
            let mut jumps = false;
            while let Some(event) = events.next_if(|event| event.before <= index) {
                jumps |= event.action == Action::Reclamp;
                self.wait_for(&event.action);
            }
            self.waypoint = index;
            if index > 0 && toolpath.waypoints[index - 1].step != waypoint.step {
                self.change_tool(&toolpath.waypoints[index - 1], waypoint);
            }
            self.follow(waypoint, jumps);
            if self.overflowed {
                let message =
                    format!("the motion has more steps than memory holds, or than the limit of {}", limits::MOVES);
                return Err(toolpath.locate(Diagnostic::error("too-many-moves", message), waypoint));
            }
        }
        if !toolpath.waypoints.is_empty() {
            events.for_each(|event| self.wait_for(&event.action));
        }
        if let Some(&first) = self.unwound.first() {
            let times =
                if self.unwound.len() > 1 { format!(" ({} times in all)", self.unwound.len()) } else { String::new() };
            let message = format!("a rotary axis reaches its limit, so the tool withdraws while it turns back{times}");
            diagnostics.push(toolpath.locate(Diagnostic::warning("unwinding", message), &toolpath.waypoints[first]));
        }
        Ok(())
    }

    pub fn jog(&mut self, poses: &[Axes]) {
        let Some(first) = poses.first() else { return };
        let slide = self.mounting.slide(first.rotary, 0.0);
        self.push(slide.tip(first.linear), slide.tool_axis(), first.rotary, 0.0);
        self.knots.remove(0);
        self.kind = SpanKind::Rapid;
        poses[1..].iter().for_each(|pose| self.move_axes(pose));
    }

    pub fn finish(mut self) -> Motion {
        let machine = self.mounting.machine.as_deref();
        timing::time(&mut self.knots, machine);
        let overtravel =
            machine.map_or(Vec::new(), |machine| travel::overtravel(&self.knots, machine, &self.shortfalls));
        Motion {
            knots: self.knots,
            overtravel,
            mounting: self.mounting.clone(),
            tool_lengths: self.tool_lengths,
            clampings: Vec::new(),
        }
    }

    pub fn last(&self) -> &Knot {
        &self.knots[self.knots.len() - 1]
    }

    pub fn push(&mut self, tip: DVec3, axis: DVec3, angles: DVec3, seconds: f64) {
        let before = self.knots.last().map_or(Axes::default(), |knot| knot.axes);
        let rotary = angles * self.present;
        if rotary != before.rotary {
            self.slide = self.mounting.slide(rotary, self.tool_length);
        }
        let linear = self.slide.linear(tip);
        if let Some(shortfall) = self.shortfall(linear.is_some(), axis, angles) {
            self.shortfalls.push((self.knots.len().saturating_sub(1), shortfall));
        }
        let linear = linear.unwrap_or(before.linear);
        self.angles = angles;
        let (axes, waypoint) = (Axes { linear, rotary }, self.waypoint as u32);
        self.knots.push(Knot { tip, axis, axes, time: seconds, waypoint, kind: self.kind, pace: Pace::default() });
    }

    fn shortfall(&self, reaches_tip: bool, axis: DVec3, angles: DVec3) -> Option<OvertravelCause> {
        if angles * self.present != angles {
            let lacking = |axis: &Axis| self.present[axis.component()] == 0.0 && angles[axis.component()] != 0.0;
            Axis::ROTARY.into_iter().find(lacking).map(OvertravelCause::MissingAxis)
        } else if self.slide.tool_axis().distance_squared(axis) > AIM_RADIANS * AIM_RADIANS {
            Some(OvertravelCause::Direction(axis))
        } else {
            (!reaches_tip).then_some(OvertravelCause::Position)
        }
    }

    /// The shares at the ends of `count` equal steps; none if they would pass the limit on moves.
    pub fn steps(&mut self, count: f64) -> impl Iterator<Item = f64> + use<> {
        let count = count.ceil().max(1.0);
        self.overflowed |= self.knots.len() as f64 + count > limits::MOVES as f64;
        self.overflowed = self.overflowed || self.knots.try_reserve(count as usize).is_err();
        (1..=if self.overflowed { 0 } else { count as usize }).map(move |step| step as f64 / count)
    }

    fn stand(&mut self, kind: SpanKind, seconds: f64) {
        self.kind = kind;
        self.push(self.last().tip, self.last().axis, self.angles, seconds);
    }

    fn wait_for(&mut self, action: &Action) {
        match *action {
            Action::Dwell { seconds } => self.stand(SpanKind::Dwell, seconds),
            Action::Stop { optional: false } => self.stand(SpanKind::Dwell, 0.0),
            _ => {}
        }
    }

    fn change_tool(&mut self, before: &Waypoint, after: &Waypoint) {
        let (number, length) = tool_of(self.toolpath, after);
        if number != tool_of(self.toolpath, before).0 {
            self.tool_length = length;
            self.tool_lengths.push((self.knots.len() - 1, length));
            self.slide = self.mounting.slide(self.last().axes.rotary, length);
            let seconds = self.mounting.machine.as_ref().map_or(0.0, |machine| machine.description.tool_change_s);
            let Knot { tip, axis, axes, .. } = *self.last();
            let is_parked = before.anchors.is_parked() || !self.can_reach(tip);
            let tip = if is_parked && self.mounting.machine.is_some() { self.slide.tip(axes.linear) } else { tip };
            self.kind = SpanKind::ToolChange;
            self.push(tip, axis, self.angles, seconds);
        }
    }

    fn can_reach(&self, tip: DVec3) -> bool {
        let (Some(machine), Some(linear)) = (&self.mounting.machine, self.slide.linear(tip)) else { return true };
        let mut slides = machine.axes().filter(|(axis, _)| !axis.is_rotary());
        slides.all(|(axis, unit)| unit.joint().is_some_and(|joint| joint.allows(linear[axis.component()])))
    }

    fn follow(&mut self, waypoint: &Waypoint, jumps: bool) {
        let (from, orientation) = self.toolpath.before(self.waypoint);
        let seconds = waypoint.feed_seconds(from, orientation).unwrap_or(0.0);
        let first = self.knots.len();
        self.kind = if waypoint.is_rapid() { SpanKind::Rapid } else { SpanKind::Feed };
        match waypoint.orientation {
            Orientation::Axis(axis) if axis == self.last().axis => self.glide(waypoint, seconds),
            Orientation::Axis(axis) => self.tilt(waypoint, axis, seconds),
            Orientation::TipMode(angles) if angles * self.signs == self.angles => self.glide(waypoint, seconds),
            Orientation::TipMode(angles) => self.turn(waypoint, angles * self.signs, false, seconds),
            Orientation::Joints(angles) => self.turn(waypoint, angles * self.signs, true, seconds),
        }
        if jumps && self.knots.len() > first {
            let landing = Knot { kind: SpanKind::Jump, time: 0.0, ..*self.last() };
            self.knots.truncate(first);
            self.knots.push(landing);
            self.shortfalls.retain(|&(span, _)| span + 1 < first);
        }
    }

    fn has_dog_leg(&self, waypoint: &Waypoint) -> bool {
        waypoint.is_rapid() && waypoint.arc.is_none() && self.mounting.rapids == Rapids::DogLeg
    }

    /// A move that turns nothing.
    fn glide(&mut self, waypoint: &Waypoint, seconds: f64) {
        let (from, axis) = (self.last().tip, self.last().axis);
        if self.has_dog_leg(waypoint)
            && let Some(linear) = self.slide.linear(waypoint.tip)
        {
            self.dog_leg(&Axes { linear, ..self.last().axes });
        }
        if waypoint.arc.is_none() {
            self.push(waypoint.tip, axis, self.angles, seconds);
        } else {
            let chords = waypoint.chords(from, self.tolerance) as f64;
            for share in self.steps(chords) {
                self.push(waypoint.point(from, share), axis, self.angles, seconds / chords);
            }
        }
    }

    /// A move with programmed angles. With `as_joints` its position is that of the linear axes, not of the tip.
    fn turn(&mut self, waypoint: &Waypoint, to: DVec3, as_joints: bool, seconds: f64) {
        let from = self.angles;
        // An axis that the machine lacks is reported, and the cut goes on as it would with no machine.
        let lacking = from * self.present != from || to * self.present != to;
        let (mounting, tool_length) = (self.mounting, self.tool_length);
        let slide = |angles| if lacking { NOMINAL.slide(angles, 0.0) } else { mounting.slide(angles, tool_length) };
        let (level, tip) = (slide(DVec3::ZERO), self.last().tip);
        let start = if as_joints { slide(from).linear(tip).map_or(tip, |linear| level.tip(linear)) } else { tip };
        if let Some(linear) = level.linear(waypoint.tip).filter(|_| as_joints && !lacking)
            && self.has_dog_leg(waypoint)
            && self.dog_leg(&Axes { linear, rotary: to })
        {
            return self.move_axes(&Axes { linear, rotary: to });
        }
        let travel = if as_joints { waypoint.length(start) } else { 0.0 };
        let lever = if as_joints { self.swing_radius(tip) + travel } else { LEVER_MM };
        let count = waypoint.chords(start, self.tolerance) as f64 - 1.0 + self.turn_steps(to - from, lever, travel);
        for share in self.steps(count) {
            let angles = if share < 1.0 { from + (to - from) * share } else { to };
            let (turned, position) = (slide(angles), waypoint.point(start, share));
            let is_turned = as_joints && angles != DVec3::ZERO;
            let tip = level.linear(position).filter(|_| is_turned).map_or(position, |linear| turned.tip(linear));
            self.push(tip, turned.tool_axis(), angles, seconds / count);
        }
    }

    /// An upper bound on how far a tip, or the tool above it, is from any rotary axis.
    fn swing_radius(&self, tip: DVec3) -> f64 {
        let Some(machine) = &self.mounting.machine else { return tip.length() + LEVER_MM };
        let reach = |(index, unit): (usize, &crate::machine::Unit)| match unit.axis {
            Some(axis) if axis.is_rotary() && index < machine.base => unit.pivot.distance(tip + self.mounting.origin),
            Some(axis) if axis.is_rotary() => unit.pivot.distance(machine.spindle_nose) + self.tool_length,
            _ => 0.0,
        };
        machine.units.iter().enumerate().map(reach).sum::<f64>() + LEVER_MM
    }

    /// How many chords follow a point at `lever` from the axes within the tolerance, while it slides by `travel`.
    fn turn_steps(&self, turn: DVec3, lever: f64, travel: f64) -> f64 {
        let radians = turn.abs().element_sum().to_radians();
        let for_tolerance = (radians * (radians * lever + 2.0 * travel) / (8.0 * self.tolerance)).sqrt();
        for_tolerance.max(turn.abs().max_element() / STEP_DEGREES).ceil().max(1.0)
    }

    /// Moves every axis evenly to `target`, as fast as they go.
    pub fn move_axes(&mut self, target: &Axes) {
        let Knot { axes: from, tip, axis, .. } = *self.last();
        if from.rotary == target.rotary {
            return self.push(self.slide.tip(target.linear), axis, self.angles, 0.0);
        }
        let travel = from.linear.distance(target.linear);
        let count = self.turn_steps(target.rotary - from.rotary, self.swing_radius(tip) + travel, travel);
        for share in self.steps(count) {
            let axes = if share < 1.0 { from.lerp(target, share) } else { *target };
            let slide = self.mounting.slide(axes.rotary, self.tool_length);
            self.push(slide.tip(axes.linear), slide.tool_axis(), axes.rotary, 0.0);
        }
    }

    /// Runs each axis at its own speed until only the last is left to arrive. Says whether that made a bend.
    fn dog_leg(&mut self, target: &Axes) -> bool {
        let Some(machine) = &self.mounting.machine else { return false };
        let from = self.last().axes;
        let needs =
            |(axis, unit): (Axis, &crate::machine::Unit)| (axis, (target[axis] - from[axis]).abs() / unit.speed);
        let mut arrivals: Vec<(Axis, f64)> = machine.axes().map(needs).filter(|&(_, seconds)| seconds > 1e-9).collect();
        arrivals.sort_by(|a, b| a.1.total_cmp(&b.1));
        let bends: Vec<f64> = arrivals.windows(2).filter(|pair| pair[1].1 - pair[0].1 > 1e-9).map(|p| p[0].1).collect();
        for &time in &bends {
            let mut bend = *target;
            for &(axis, seconds) in arrivals.iter().filter(|&&(_, seconds)| seconds > time) {
                bend[axis] = from[axis] + (target[axis] - from[axis]) * time / seconds;
            }
            self.move_axes(&bend);
        }
        !bends.is_empty()
    }
}

/// The number and the length of a waypoint's tool.
fn tool_of(toolpath: &Toolpath, waypoint: &Waypoint) -> (Option<u32>, f64) {
    let number = toolpath.steps.get(waypoint.step as usize).map(|step| step.tool);
    (number, number.and_then(|number| toolpath.tools.get(&number)).map_or(0.0, |tool| tool.length()))
}
