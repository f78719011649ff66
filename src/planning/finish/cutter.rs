//! An upright ball or bull-nose tool as the planner sees it: all points within `corner` of its core.
//!
//! The core is a cylinder of radius `flat` that stands on the tool's *centre* and has no top, so what clears the
//! cutter also clears a straight shank, and the tool can always leave straight upwards.

use super::refuse;
use crate::diagnostic::Result;
use crate::geometry::Aabb;
use crate::tool::{Tool, ToolKind};
use glam::DVec3;

/// A flat bottom touches a level surface anywhere. Below about this sine of the slope, its contact is taken to
/// move from the rim to the middle instead of leaping to the other side.
const LEVEL_SINE: f64 = 0.1;

const LEAST_CORNER_MM: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutter {
    pub corner: f64,
    pub flat: f64,
}

/// The shortest way from a triangle to the core.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub point: DVec3,
    /// From `point` to the core; zero if they meet.
    pub offset: DVec3,
}

impl Cutter {
    pub fn of(tool: &Tool) -> Result<Self> {
        let radius = tool.diameter / 2.0;
        let corner = match tool.spec.kind {
            ToolKind::Ball => radius,
            ToolKind::Bull => tool.spec.r.unwrap_or(0.0).min(radius),
            _ => 0.0,
        };
        if corner < LEAST_CORNER_MM {
            return Err(refuse(format!(
                "finishing needs a ball or bull-nose tool with a radius of {LEAST_CORNER_MM} mm or more, not a {}",
                tool.describe()
            )));
        }
        Ok(Self { corner, flat: radius - corner })
    }

    pub fn radius(self) -> f64 {
        self.corner + self.flat
    }

    /// From a contact point to the centre.
    pub fn offset(self, normal: DVec3) -> DVec3 {
        let level = normal.with_z(0.0);
        normal * self.corner + level * (self.flat / level.length().hypot(LEVEL_SINE))
    }

    /// The radius of the groove that a pass leaves, in the unit direction `across` it.
    pub fn groove_radius(self, normal: DVec3, across: DVec3) -> f64 {
        let contour = DVec3::Z.cross(normal);
        self.corner + self.flat * across.dot(contour).powi(2) / contour.length().hypot(LEVEL_SINE).powi(3)
    }

    /// From `point` to the nearest point of the core.
    fn to_core(self, centre: DVec3, point: DVec3) -> DVec3 {
        let (x, y) = (centre.x - point.x, centre.y - point.y);
        let outside = if self.flat > 0.0 { (1.0 - self.flat / (x * x + y * y).sqrt()).max(0.0) } else { 1.0 };
        DVec3::new(x * outside, y * outside, (centre.z - point.z).max(0.0))
    }

    pub fn distance_to_box(self, centre: DVec3, bounds: Aabb) -> f64 {
        self.to_core(centre, centre.max(bounds.min).min(bounds.max)).length()
    }

    pub fn approach(self, centre: DVec3, corners: [DVec3; 3], normal: DVec3) -> Approach {
        self.approach_face(centre, corners, normal).unwrap_or_else(|| {
            let [first, second, third] =
                [0, 1, 2].map(|i| self.approach_edge(centre, corners[i], corners[(i + 1) % 3]));
            let nearer =
                |a: Approach, b: Approach| if b.offset.length_squared() < a.offset.length_squared() { b } else { a };
            nearer(nearer(first, second), third)
        })
    }

    /// None if an edge is at least as near as the inside.
    fn approach_face(self, centre: DVec3, [a, b, c]: [DVec3; 3], normal: DVec3) -> Option<Approach> {
        let up = if normal.z < 0.0 { -normal } else { normal };
        let lowest = centre - up.with_z(0.0).normalize_or_zero() * self.flat;
        let height = (lowest - a).dot(up);
        let (point, offset) = match height {
            0.0.. => (lowest - up * height, up * height),
            _ if up.z > 1e-12 => (lowest - DVec3::Z * (height / up.z), DVec3::ZERO),
            _ => return None,
        };
        let is_left = |from: DVec3, to: DVec3| (to - from).cross(point - from).dot(normal) >= 0.0;
        (is_left(a, b) && is_left(b, c) && is_left(c, a)).then_some(Approach { point, offset })
    }

    /// The distance is convex along an edge, so its slope has one zero. The Illinois method finds it.
    fn approach_edge(self, centre: DVec3, from: DVec3, to: DVec3) -> Approach {
        let edge = to - from;
        let at = |share: f64| {
            let point = from + edge * share;
            let offset = self.to_core(centre, point);
            (Approach { point, offset }, offset.dot(edge))
        };
        let ((start, start_pull), (mut best, end_pull)) = (at(0.0), at(1.0));
        if start_pull <= 0.0 {
            return start;
        }
        if end_pull >= 0.0 {
            return best;
        }
        let (mut old, mut new, small) = ((0.0, start_pull), (1.0, end_pull), 1e-8 * edge.length());
        for _ in 0..60 {
            let share = (old.0 * new.1 - new.0 * old.1) / (new.1 - old.1);
            let (approach, pull) = at(share);
            best = approach;
            if pull.abs() < small {
                break;
            }
            old = if pull * new.1 < 0.0 { new } else { (old.0, old.1 / 2.0) };
            new = (share, pull);
        }
        best
    }
}
