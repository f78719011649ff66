//! Later setups of a job, for which the part is turned over on the table.
//!
//! The path is planned as the machine meets it, in the coordinates of the first setup, and its knots are then
//! turned back into the workpiece's.

use super::{Knot, SpanKind, least_turn};
use crate::geometry::{Aabb, Pose};
use crate::toolpath::{Action, Orientation, Toolpath, Waypoint};
use glam::{DQuat, DVec3};

#[derive(Clone, Copy, Debug)]
pub struct Clamping {
    /// The first waypoint that it holds for.
    waypoint: usize,
    /// The workpiece's direction that now looks at the spindle.
    up: DVec3,
    /// From the workpiece to where it was first mounted.
    pose: Pose,
}

/// One for each reclamping that changes the tool's direction. The box `held` keeps its middle and its underside.
pub fn find(toolpath: &Toolpath, held: Aabb) -> Vec<Clamping> {
    let clamping = |waypoint: usize| {
        let Orientation::Axis(up) = toolpath.waypoints.get(waypoint)?.orientation else { return None };
        let turn = if up.z < -1.0 + 1e-12 { DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0) } else { least_turn(up, DVec3::Z) };
        let turned = Aabb::around(held.corners().map(|corner| turn * corner));
        let shift = held.centre().with_z(held.min.z) - turned.centre().with_z(turned.min.z);
        let is_new = toolpath.before(waypoint).1 != Orientation::Axis(up);
        is_new.then(|| Clamping { waypoint, up, pose: Pose::from_parts(shift, turn) })
    };
    let reclamps = toolpath.events.iter().filter(|event| event.action == Action::Reclamp && !held.is_empty());
    let mut found: Vec<Clamping> = reclamps.filter_map(|event| clamping(event.before)).collect();
    found.dedup_by_key(|clamping| clamping.waypoint);
    // Programmed angles are the machine's own, and cannot be turned with the part.
    let has_angles =
        |first: &Clamping| toolpath.waypoints[first.waypoint..].iter().any(|w| w.orientation.angles().is_some());
    if found.first().is_some_and(has_angles) { Vec::new() } else { found }
}

impl Clamping {
    fn turn(&self, waypoint: &mut Waypoint) {
        let axis = waypoint.orientation.nominal_axis();
        waypoint.orientation = Orientation::Axis(if axis == self.up { DVec3::Z } else { self.pose.rotation * axis });
        waypoint.tip = self.pose * waypoint.tip;
        if let Some(arc) = &mut waypoint.arc {
            (arc.centre, arc.normal) = (self.pose * arc.centre, self.pose.rotation * arc.normal);
        }
    }

    fn turn_back(&self, knot: &mut Knot) {
        let back = self.pose.inverse();
        knot.tip = back * knot.tip;
        knot.axis = if knot.axis == DVec3::Z { self.up } else { back.rotation * knot.axis };
    }
}

pub fn as_clamped(toolpath: &Toolpath, clampings: &[Clamping]) -> Toolpath {
    let mut turned = toolpath.clone();
    for (index, clamping) in clampings.iter().enumerate() {
        let end = clampings.get(index + 1).map_or(toolpath.waypoints.len(), |next| next.waypoint);
        turned.waypoints[clamping.waypoint..end].iter_mut().for_each(|waypoint| clamping.turn(waypoint));
    }
    turned
}

/// Gives each clamping's pose with the span, a jump, in which it is taken up.
pub fn turn_back(knots: &mut [Knot], clampings: &[Clamping]) -> Vec<(usize, Pose)> {
    let (mut coming, mut present, mut poses) = (clampings.iter().peekable(), None, Vec::new());
    for (span, knot) in knots[1..].iter_mut().enumerate() {
        if let Some(next) =
            coming.next_if(|next| knot.kind == SpanKind::Jump && knot.waypoint as usize == next.waypoint)
        {
            poses.push((span, next.pose));
            present = Some(next);
        }
        present.iter().for_each(|clamping| clamping.turn_back(knot));
    }
    poses
}
