//! Forward and inverse kinematics of any chain, as a product of its joints from the workpiece to the spindle.

use super::Axis;
use crate::geometry::Pose;
use glam::{DMat3, DQuat, DVec3};
use smallvec::{SmallVec, smallvec};

/// A tool axis within this many radians of a rotary axis lies along it.
const POLE_RADIANS: f64 = 1e-6;
/// Linear axes that span less than this volume cannot reach every point.
const FLAT_VOLUME: f64 = 1e-6;
/// How far beyond a limit is still rounding, in mm or degrees.
pub const LIMIT_SLACK: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub axis: Axis,
    pub direction: DVec3,
    pub pivot: DVec3,
    pub limits: [f64; 2],
}

impl Joint {
    pub fn pose(&self, value: f64) -> Pose {
        if !self.axis.is_rotary() {
            return Pose::from_translation(self.direction * value);
        }
        let rotation = DQuat::from_axis_angle(self.direction, value.to_radians());
        Pose::from_parts(self.pivot - rotation * self.pivot, rotation)
    }

    pub fn allows(&self, value: f64) -> bool {
        (self.limits[0] - LIMIT_SLACK..=self.limits[1] + LIMIT_SLACK).contains(&value)
    }

    /// The angle nearest to `near` that turns `from` as close to `to` as it gets.
    fn turning(&self, from: DVec3, to: DVec3, near: f64) -> f64 {
        let (from, to) = (from.reject_from_normalized(self.direction), to.reject_from_normalized(self.direction));
        if from.length().min(to.length()) < POLE_RADIANS {
            return near;
        }
        let angle = self.direction.dot(from.cross(to)).atan2(from.dot(to)).to_degrees();
        angle + ((near - angle) / 360.0).round() * 360.0
    }

    /// The few windings of `angle` that lie within the limits and closest to it.
    fn windings(self, angle: f64) -> impl Iterator<Item = f64> {
        let endless = self.limits.iter().all(|limit| limit.is_infinite());
        let inside = angle + ((angle.clamp(self.limits[0], self.limits[1]) - angle) / 360.0).round() * 360.0;
        let ends = self.limits.map(|limit| inside + ((limit - inside) / 360.0).trunc() * 360.0);
        let others = [inside - 360.0, inside + 360.0, ends[0], ends[1]].into_iter().filter(move |_| !endless);
        [inside].into_iter().chain(others).filter(move |&angle| angle.is_finite() && self.allows(angle))
    }
}

/// The chain with its rotary axes held: the tip is then an affine function of the linear ones.
#[derive(Clone, Copy, Debug)]
pub struct Slide {
    tool_axis: DVec3,
    zero: DVec3,
    directions: DMat3,
    inverse: Option<DMat3>,
}

impl Slide {
    pub fn tip(&self, linear: DVec3) -> DVec3 {
        self.zero + self.directions * linear
    }

    pub fn tool_axis(&self) -> DVec3 {
        self.tool_axis
    }

    /// None where a rotary axis has turned one linear axis into the plane of the others.
    pub fn linear(&self, tip: DVec3) -> Option<DVec3> {
        self.inverse.map(|inverse| inverse * (tip - self.zero))
    }

    pub fn seen_from(self, origin: DVec3) -> Self {
        Self { zero: self.zero - origin, ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Kinematics {
    /// Each direction is that of the tool against the workpiece.
    joints: Vec<Joint>,
    rotaries: SmallVec<[Joint; 3]>,
    nose: DVec3,
}

impl Kinematics {
    pub fn new(joints: Vec<Joint>, nose: DVec3) -> Self {
        Self { rotaries: joints.iter().filter(|joint| joint.axis.is_rotary()).copied().collect(), joints, nose }
    }

    /// What stands in for a machine: an endless table that turns about the origin in every way.
    pub fn nominal() -> Self {
        let limits = [f64::NEG_INFINITY, f64::INFINITY];
        let joint = |axis: Axis| Joint { axis, direction: axis.nominal(), pivot: DVec3::ZERO, limits };
        Self::new([Axis::C, Axis::B, Axis::A, Axis::X, Axis::Y, Axis::Z].map(joint).into(), DVec3::ZERO)
    }

    pub fn rotaries(&self) -> &[Joint] {
        &self.rotaries
    }

    pub fn slide(&self, angles: DVec3, tool_length: f64) -> Slide {
        let (mut pose, mut directions) = (Pose::IDENTITY, DMat3::ZERO);
        for joint in &self.joints {
            if joint.axis.is_rotary() {
                pose *= joint.pose(angles[joint.axis.component()]);
            } else {
                *directions.col_mut(joint.axis.component()) = pose.rotation * joint.direction;
            }
        }
        let inverse = (directions.determinant().abs() > FLAT_VOLUME).then(|| directions.inverse());
        Slide {
            tool_axis: pose.rotation * DVec3::Z,
            zero: pose * (self.nose - DVec3::Z * tool_length),
            directions,
            inverse,
        }
    }

    /// How the spindle's housing is turned against the workpiece.
    pub fn turn(&self, angles: DVec3) -> DQuat {
        let turn = |joint: &Joint| DQuat::from_axis_angle(joint.direction, angles[joint.axis.component()].to_radians());
        self.rotaries.iter().map(turn).product()
    }

    pub fn tool_axis(&self, angles: DVec3) -> DVec3 {
        self.turn(angles) * DVec3::Z
    }

    /// The direction along which the tool leaves the first of two rotary axes free: the singular pose.
    pub fn pole(&self) -> Option<DVec3> {
        (self.rotaries.len() == 2).then(|| self.rotaries[0].direction)
    }

    pub fn is_singular(&self, tool_axis: DVec3) -> bool {
        self.pole().is_some_and(|pole| pole.cross(tool_axis).length() < POLE_RADIANS)
    }

    pub fn allows(&self, angles: DVec3) -> bool {
        self.rotaries.iter().all(|joint| joint.allows(angles[joint.axis.component()]))
    }

    /// The angles that point the tool along `target`, or as near as it gets, whatever the limits. Each is wound to
    /// lie closest to `near`, and an axis that makes no difference stays there.
    pub fn solutions(&self, target: DVec3, near: DVec3) -> SmallVec<[DVec3; 2]> {
        let turned = |mut angles: DVec3, joint: &Joint, from, to| {
            angles[joint.axis.component()] = joint.turning(from, to, near[joint.axis.component()]);
            angles
        };
        match &self.rotaries[..] {
            [] => smallvec![near],
            [outer, inner, ..] if outer.direction.cross(inner.direction).length() > POLE_RADIANS => {
                let between = cone_crossings(outer.direction, target, inner.direction, DVec3::Z);
                between.into_iter().map(|via| turned(turned(near, inner, DVec3::Z, via), outer, via, target)).collect()
            }
            [only, ..] => smallvec![turned(near, only, DVec3::Z, target)],
        }
    }

    /// The solution that takes the least turning from `near`.
    pub fn nearest(&self, target: DVec3, near: DVec3) -> DVec3 {
        let turning = |angles: &DVec3| angles.distance_squared(near);
        self.solutions(target, near).into_iter().min_by(|a, b| turning(a).total_cmp(&turning(b))).unwrap_or(near)
    }

    /// The solutions and their windings that lie within the limits, the nearest first.
    pub fn allowed_solutions(&self, target: DVec3, near: DVec3) -> Vec<DVec3> {
        let mut all = self.solutions(target, near).into_vec();
        for joint in &self.rotaries {
            let index = joint.axis.component();
            let wound = |angles: DVec3| {
                joint.windings(angles[index]).map(move |angle| angles + DVec3::AXES[index] * (angle - angles[index]))
            };
            all = all.into_iter().flat_map(wound).collect();
        }
        all.sort_by(|a, b| a.distance_squared(near).total_cmp(&b.distance_squared(near)));
        all.dedup();
        all
    }
}

/// The two unit vectors on both the cone of `a` about `a_axis` and that of `b` about `b_axis` (Paden and Kahan's
/// second subproblem). Where the cones miss each other, both are the nearest direction.
fn cone_crossings(a_axis: DVec3, a: DVec3, b_axis: DVec3, b: DVec3) -> [DVec3; 2] {
    // In a frame along `a_axis` the radius comes from a cross product, which keeps its precision near the pole.
    let across = b_axis.reject_from_normalized(a_axis).normalize();
    let (height, radius) = (a_axis.dot(a), a_axis.cross(a).length());
    let along = ((b_axis.dot(b) - height * a_axis.dot(b_axis)) / across.dot(b_axis)).clamp(-radius, radius);
    let aside = a_axis.cross(across) * (radius * radius - along * along).sqrt();
    let middle = a_axis * height + across * along;
    [middle + aside, middle - aside]
}
