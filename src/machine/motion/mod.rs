//! The timed motion that a toolpath becomes on a mounted machine.

mod clamping;
mod planner;
mod tilting;
mod timing;
mod travel;

pub use travel::{Overtravel, OvertravelCause};

use super::{Axes, Mounting};
use crate::diagnostic::{Diagnostics, Result};
use crate::geometry::Pose;
use crate::toolpath::Toolpath;
use glam::{DQuat, DVec3};
use planner::Planner;
use timing::Pace;

/// What happens on the way to a knot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    Feed,
    Rapid,
    /// A dwell or a program stop.
    Dwell,
    /// The axes make up for the new tool's length, unless they are parked or have no travel left for it.
    ToolChange,
    /// The part was clamped anew.
    Jump,
}

impl SpanKind {
    /// Whether the tool passes through the space between the span's ends.
    pub fn sweeps(self) -> bool {
        matches!(self, Self::Feed | Self::Rapid)
    }
}

/// Between knots the tip moves straight and the tool's axis along a great circle, within the plan's tolerance.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    /// In workpiece coordinates.
    pub tip: DVec3,
    pub axis: DVec3,
    pub axes: Axes,
    pub time: f64,
    /// The waypoint and the kind of the span that ends here.
    pub waypoint: u32,
    pub kind: SpanKind,
    pace: Pace,
}

/// A place in a motion: span `i` runs from knot `i` to the next, and `share` from 0 to 1 along its length.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Moment {
    pub span: usize,
    pub share: f64,
}

impl Moment {
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.span.cmp(&other.span).then(self.share.total_cmp(&other.share))
    }
}

#[derive(Clone, Debug)]
pub struct Motion {
    /// Never empty: the first is where the tool starts.
    pub knots: Vec<Knot>,
    /// In the order of time. The motion goes on as programmed beyond a limit.
    pub overtravel: Vec<Overtravel>,
    pub mounting: Mounting,
    /// Each tool's first span and its length.
    tool_lengths: Vec<(usize, f64)>,
    /// Each later setup's first span, and how the part is turned for it.
    clampings: Vec<(usize, Pose)>,
}

impl Motion {
    pub fn plan(
        toolpath: &Toolpath,
        mounting: &Mounting,
        tolerance: f64,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let clampings = clamping::find(toolpath, mounting.held);
        let turned = (!clampings.is_empty()).then(|| clamping::as_clamped(toolpath, &clampings));
        let mut planner = Planner::new(turned.as_ref().unwrap_or(toolpath), mounting, tolerance);
        planner.follow_all(diagnostics)?;
        let mut motion = planner.finish();
        if !clampings.is_empty() {
            motion.clampings = clamping::turn_back(&mut motion.knots, &clampings);
        }
        Ok(motion)
    }

    /// Rapids with no tool from each pose of the axes to the next.
    pub fn through(mounting: &Mounting, poses: &[Axes]) -> Self {
        let toolpath = Toolpath::default();
        let mut planner = Planner::new(&toolpath, mounting, 1.0);
        planner.jog(poses);
        planner.finish()
    }

    pub fn spans(&self) -> usize {
        self.knots.len() - 1
    }

    pub fn duration(&self) -> f64 {
        self.knots[self.spans()].time
    }

    /// The knots around a span; the last knot twice for a span past the end.
    pub fn ends(&self, span: usize) -> (&Knot, &Knot) {
        (&self.knots[span.min(self.spans())], &self.knots[(span + 1).min(self.spans())])
    }

    pub fn time_at(&self, moment: Moment) -> f64 {
        let (from, to) = self.ends(moment.span);
        from.time + (to.time - from.time) * timing::time_share(from, to, moment.share)
    }

    pub fn moment_at(&self, time: f64) -> Moment {
        let passed = self.knots.partition_point(|knot| knot.time <= time);
        let span = passed.saturating_sub(1).min(self.spans().saturating_sub(1));
        let (from, to) = self.ends(span);
        let elapsed =
            if to.time > from.time { ((time - from.time) / (to.time - from.time)).clamp(0.0, 1.0) } else { 1.0 };
        Moment { span, share: timing::length_share(from, to, elapsed) }
    }

    pub fn tip_at(&self, moment: Moment) -> DVec3 {
        let (from, to) = self.ends(moment.span);
        from.tip.lerp(to.tip, moment.share)
    }

    pub fn axis_at(&self, moment: Moment) -> DVec3 {
        let (from, to) = self.ends(moment.span);
        if from.axis == to.axis { to.axis } else { from.axis.lerp(to.axis, moment.share).normalize_or(to.axis) }
    }

    pub fn axes_at(&self, moment: Moment) -> Axes {
        let (from, to) = self.ends(moment.span);
        if from.axes.rotary == to.axes.rotary {
            return from.axes.lerp(&to.axes, moment.share);
        }
        // While a rotary axis turns, the linear ones follow a curve that keeps the tip on its line.
        self.axes_for_tip(moment, self.tip_at(moment))
    }

    /// The axes that put the tip elsewhere, with the tool and the rotary axes as they are at `moment`.
    pub fn axes_for_tip(&self, moment: Moment, tip: DVec3) -> Axes {
        let (from, to) = self.ends(moment.span);
        let axes = from.axes.lerp(&to.axes, moment.share);
        let tool = self.tool_lengths.partition_point(|&(first, _)| first <= moment.span) - 1;
        let linear =
            self.mounting.slide(axes.rotary, self.tool_lengths[tool].1).linear(self.clamping_in(moment.span) * tip);
        Axes { linear: linear.unwrap_or(axes.linear), ..axes }
    }

    /// From workpiece coordinates to where the part was first mounted: the identity until it is turned over.
    pub fn clamping_in(&self, span: usize) -> Pose {
        let taken_up = self.clampings.partition_point(|&(first, _)| first <= span);
        self.clampings[..taken_up].last().map_or(Pose::IDENTITY, |&(_, pose)| pose)
    }

    /// From the tool's frame to workpiece coordinates. It turns about its axis as the spindle's housing does.
    pub fn tool_pose_at(&self, moment: Moment) -> Pose {
        let (from, to) = self.ends(moment.span);
        let on_table = self.mounting.kinematics().turn(from.axes.lerp(&to.axes, moment.share).rotary);
        let housing = self.clamping_in(moment.span).rotation.inverse() * on_table;
        Pose::from_parts(self.tip_at(moment), least_turn(housing * DVec3::Z, self.axis_at(moment)) * housing)
    }
}

/// Unlike `DQuat::from_rotation_arc`, this keeps its precision for the smallest angles.
fn least_turn(from: DVec3, to: DVec3) -> DQuat {
    let (normal, radians) = great_circle(from, to);
    DQuat::from_axis_angle(normal, radians)
}

/// The axis and the angle of the shortest turn between two unit vectors.
fn great_circle(from: DVec3, to: DVec3) -> (DVec3, f64) {
    let across = from.cross(to);
    let normal = if across.length() > 1e-12 { across.normalize() } else { from.any_orthonormal_vector() };
    (normal, across.length().atan2(from.dot(to)))
}
