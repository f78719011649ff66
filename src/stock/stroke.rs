//! What the stock is cut with: a tool, and straight moves of it.

use super::body::Body;
use super::passage::Passages;
use crate::tool::Tool;
use glam::DVec3;

/// How far the cut may stray from the true sweep while the tool's axis turns.
pub const TURNING_TOLERANCE_MM: f64 = 0.008;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToolPose {
    pub tip: DVec3,
    /// A unit vector from the tip to the spindle.
    pub axis: DVec3,
}

impl ToolPose {
    pub fn upright(tip: DVec3) -> Self {
        Self { tip, axis: DVec3::Z }
    }

    pub fn at_height(self, height: f64) -> DVec3 {
        self.tip + self.axis * height
    }

    /// The angle between the two axes, in radians.
    pub fn turn_to(self, other: Self) -> f64 {
        let sine = if self.axis == other.axis { return 0.0 } else { self.axis.cross(other.axis).length() };
        sine.atan2(self.axis.dot(other.axis))
    }

    /// The tip moves straight, and the axis along a great circle.
    pub fn towards(self, other: Self, share: f64) -> Self {
        if share == 1.0 {
            return other;
        }
        let tip = self.tip.lerp(other.tip, share);
        if share == 0.0 || self.axis == other.axis {
            return Self { tip, ..self };
        }
        let onwards = other.axis.reject_from_normalized(self.axis).try_normalize();
        let (sine, cosine) = (self.turn_to(other) * share).sin_cos();
        Self { tip, axis: self.axis * cosine + onwards.unwrap_or_else(|| self.axis.any_orthonormal_vector()) * sine }
    }
}

/// A tool made ready for sweeping.
#[derive(Clone, Debug)]
pub struct ToolShape {
    pub tool: Tool,
    cutter: Vec<Body>,
}

impl ToolShape {
    pub fn new(tool: &Tool) -> Self {
        let above = tool.shank.radius_at(tool.flute).max(tool.holder.radius_at(tool.flute));
        Self { tool: tool.clone(), cutter: Body::of_profile(&tool.cutter, above, 0.0) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stroke<'a> {
    pub shape: &'a ToolShape,
    pub from: ToolPose,
    pub to: ToolPose,
    /// Kept on the surface that the stroke leaves.
    pub mark: u32,
    /// False for a rapid or a stopped spindle. The cutter still removes what it meets, but that is a collision.
    pub may_cut: bool,
}

impl Stroke<'_> {
    pub fn poses(&self) -> [ToolPose; 2] {
        [self.from, self.to]
    }

    /// Adds the cutter's passages, as stroke number `index` of its batch.
    pub fn add_cutter<R: Copy + Send>(&self, index: u32, role: R, passages: &mut Passages<R>) {
        for body in &self.shape.cutter {
            passages.add(index, role, body, self.poses(), TURNING_TOLERANCE_MM);
        }
    }
}
