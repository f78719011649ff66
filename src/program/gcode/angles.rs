//! From a tool axis to the rotary words that give it, signed as in ISO 841.

use glam::DVec3;

/// A control turns its angles evenly, which strays from the great circle unless each step is this small.
const STEP_DEGREES: f64 = 2.0;

/// The tilting axis and the turning one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RotaryPair {
    #[default]
    Ac,
    Bc,
}

impl RotaryPair {
    pub(super) fn used(self) -> [bool; 3] {
        [self == Self::Ac, self == Self::Bc, true]
    }

    /// A, B and C for `axis`: of all the ways to get it, the nearest to `near`.
    pub(super) fn angles(self, axis: DVec3, near: DVec3) -> DVec3 {
        let tilt = axis.truncate().length().atan2(axis.z).to_degrees();
        let azimuth = axis.y.atan2(axis.x).to_degrees() + if self == Self::Ac { 90.0 } else { 0.0 };
        let [first, second] = [(tilt, azimuth), (-tilt, azimuth + 180.0)].map(|(tilt, turn)| {
            let at_pole = axis.truncate().length() < 1e-9;
            let turn = if at_pole { near.z } else { turn + ((near.z - turn) / 360.0).round() * 360.0 };
            if self == Self::Ac { DVec3::new(tilt, 0.0, turn) } else { DVec3::new(0.0, tilt, turn) }
        });
        if second.distance(near) < first.distance(near) - 1e-9 { second } else { first }
    }
}

pub(super) fn steps_between(from: DVec3, to: DVec3) -> usize {
    // On a great circle through the pole only the tilt changes, so one step is exact.
    if from.cross(to).z.abs() < 1e-9 { 1 } else { (from.angle_between(to).to_degrees() / STEP_DEGREES).ceil() as usize }
}
