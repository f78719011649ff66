//! The geometry of arcs that the readers and writers share.

use glam::DVec3;
use std::f64::consts::TAU;

/// Two points nearer than this are one, so an arc between them is a full circle.
pub const SAME_POINT_MM: f64 = 1e-6;

/// The right-handed turn about `normal` from one point to another: more than nothing, and up to a full circle.
pub fn turn_between(from: DVec3, to: DVec3, centre: DVec3, normal: DVec3) -> f64 {
    let [start, end] = [from, to].map(|point| (point - centre).reject_from_normalized(normal));
    let turn = signed_angle(start, end, normal);
    if turn * start.length() > SAME_POINT_MM { turn } else { turn + TAU }
}

/// From minus to plus half a turn, between two directions that are square to `normal`.
pub fn signed_angle(from: DVec3, to: DVec3, normal: DVec3) -> f64 {
    from.cross(to).dot(normal).atan2(from.dot(to))
}
