//! Where a machine reaches, and which ways it can point the tool.

use super::{Axes, Axis, Machine};
use crate::geometry::Aabb;
use glam::{DVec2, DVec3};

const DIRECTIONS: usize = 2000;
const TILT_STEPS: usize = 72;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Envelope {
    /// Where the spindle's nose goes, from the middle of the table, with the rotary axes at zero.
    pub reach: Aabb,
    /// The most that the tool leans from +Z.
    pub max_tilt_degrees: f64,
    /// The share of all directions that the tool can take: 0.5 is a hemisphere.
    pub direction_share: f64,
}

impl Machine {
    pub fn envelope(&self) -> Envelope {
        let limits = Axis::LINEAR.map(|axis| {
            self.unit_of(axis).map_or([0.0; 2], |unit| unit.limits.map(|end| if end.is_finite() { end } else { 0.0 }))
        });
        let travel = Aabb::new(limits.map(|[low, _]| low).into(), limits.map(|[_, high]| high).into());
        let nose = |linear| self.tool_on_table(&Axes { linear, rotary: DVec3::ZERO }, 0.0).0;
        let reached = (0..DIRECTIONS).filter(|&index| self.can_point(spiral_direction(index))).count();
        Envelope {
            reach: Aabb::around(travel.corners().map(nose)),
            max_tilt_degrees: self.max_tilt_degrees(),
            direction_share: reached as f64 / DIRECTIONS as f64,
        }
    }

    /// Whether the rotary axes can, within their limits, put the tool's axis along this unit vector.
    pub fn can_point(&self, direction: DVec3) -> bool {
        let solutions = self.kinematics.allowed_solutions(direction, self.home().rotary);
        solutions.first().is_some_and(|&angles| self.kinematics.tool_axis(angles).distance(direction) < 1e-6)
    }

    fn max_tilt_degrees(&self) -> f64 {
        let mut poses = vec![DVec3::ZERO];
        for joint in self.kinematics.rotaries().iter().take(2) {
            let [low, high] = if joint.limits[1] - joint.limits[0] < 360.0 { joint.limits } else { [-180.0, 180.0] };
            let turn = |step| joint.axis.nominal() * (low + (high - low) * step as f64 / TILT_STEPS as f64);
            poses = poses.iter().flat_map(|&pose| (0..=TILT_STEPS).map(move |step| pose + turn(step))).collect();
        }
        let lowest = poses.into_iter().map(|angles| self.kinematics.tool_axis(angles).z).fold(1.0, f64::min);
        lowest.max(-1.0).acos().to_degrees()
    }
}

/// Directions spread evenly over the sphere, along a spiral of golden angles.
fn spiral_direction(index: usize) -> DVec3 {
    let height = 1.0 - (2 * index + 1) as f64 / DIRECTIONS as f64;
    let around = DVec2::from_angle(index as f64 * std::f64::consts::PI * (3.0 - 5f64.sqrt()));
    (around * (1.0 - height * height).sqrt()).extend(height)
}
