use crate::geometry::chord_count;
use glam::{DQuat, DVec3};

/// How the tool stands at a waypoint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Orientation {
    /// A unit vector from the tip to the spindle, in workpiece coordinates. It turns along a great circle.
    Axis(DVec3),
    /// Programmed A, B and C in degrees, which change linearly. The position is the tip on the workpiece.
    TipMode(DVec3),
    /// Programmed A, B and C with tool-tip mode off. The position is where the tip would be on the workpiece if
    /// the rotary axes stood at zero, so only a machine can tell where it really is.
    Joints(DVec3),
}

impl Orientation {
    pub const UPRIGHT: Self = Self::Axis(DVec3::Z);

    pub fn angles(self) -> Option<DVec3> {
        match self {
            Self::Axis(_) => None,
            Self::TipMode(angles) | Self::Joints(angles) => Some(angles),
        }
    }

    /// The tool's axis. With no machine to ask, angles turn it about X, then Y, then Z, as ISO 841 signs them.
    pub fn nominal_axis(self) -> DVec3 {
        match self {
            Self::Axis(axis) => axis,
            Self::TipMode(angles) | Self::Joints(angles) => Self::nominal_turn(angles) * DVec3::Z,
        }
    }

    pub fn nominal_turn(angles: DVec3) -> DQuat {
        let radians = angles.map(f64::to_radians);
        DQuat::from_rotation_z(radians.z) * DQuat::from_rotation_y(radians.y) * DQuat::from_rotation_x(radians.x)
    }

    fn degrees_from(self, before: Self) -> f64 {
        match (before.angles(), self.angles()) {
            (Some(from), Some(to)) => from.distance(to),
            (None, Some(to)) if before == Self::UPRIGHT => to.length(),
            _ => before.nominal_axis().angle_between(self.nominal_axis()).to_degrees(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feed {
    Rapid,
    /// In mm/min; in degrees/min for a move that only turns.
    PerMinute(f64),
    /// The whole move takes one over this many minutes.
    InverseTime(f64),
}

/// An arc or a helix. Radius and height change evenly from the start to the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    /// Any point on the arc's axis.
    pub centre: DVec3,
    /// The axis's unit direction.
    pub normal: DVec3,
    /// The turn about `normal`, right-handed, so negative for clockwise. It may be several full turns.
    pub radians: f64,
}

impl Arc {
    fn radial(&self, point: DVec3) -> DVec3 {
        (point - self.centre).reject_from_normalized(self.normal)
    }
}

/// Which of a waypoint's X, Y and Z depend on the machine instead of the workpiece. By default none does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Anchors(u8);

impl Anchors {
    /// Before the program has named any axis.
    pub const LOOSE: Self = Self(0b111);

    const ON_MACHINE: u8 = 0b111 << 3;
    const PARKED: u8 = 1 << 6;

    /// Whether the axis stands where the program started, or where a move in machine coordinates left it.
    pub fn is_loose(self, axis: usize) -> bool {
        self.0 & 1 << axis != 0
    }

    /// Whether this very move names the axis in machine coordinates.
    pub fn is_on_machine(self, axis: usize) -> bool {
        self.0 & 8 << axis != 0
    }

    pub fn moves_on_machine(self) -> bool {
        self.0 & Self::ON_MACHINE != 0
    }

    /// Whether Z is where a move in machine coordinates left it. A tool change then moves the tip, not the spindle.
    pub fn is_parked(self) -> bool {
        self.0 & Self::PARKED != 0
    }

    pub fn loosen(&mut self) {
        self.0 |= Self::LOOSE.0;
    }

    pub fn place(&mut self, axis: usize) {
        self.0 &= !(1 << axis | if axis == 2 { Self::PARKED } else { 0 });
    }

    /// Loosens `axes`, and returns the anchors of the move in machine coordinates that does it.
    pub fn move_on_machine(&mut self, axes: [bool; 3]) -> Self {
        let bits = glam::BVec3::from(axes).bitmask() as u8;
        self.0 |= bits | if axes[2] { Self::PARKED } else { 0 };
        Self(self.0 | bits << 3)
    }
}

/// The end of one move, and how the tool gets there.
#[derive(Clone, Debug, PartialEq)]
pub struct Waypoint {
    pub tip: DVec3,
    pub orientation: Orientation,
    /// None for a straight line.
    pub arc: Option<Box<Arc>>,
    pub feed: Feed,
    /// Positive clockwise (M3), zero when stopped.
    pub spindle_rpm: f32,
    /// An index into the toolpath's steps, which gives the tool.
    pub step: u32,
    /// The line, from 1, in the toolpath's source number `source`.
    pub line: u32,
    pub source: u16,
    /// The feed is locked to the spindle, as in tapping, and must not be changed.
    pub synchronised: bool,
    pub anchors: Anchors,
}

impl Waypoint {
    /// A straight, upright move of the first step with the spindle stopped, to be filled in with `..`.
    pub fn to(tip: DVec3, feed: Feed) -> Self {
        let orientation = Orientation::UPRIGHT;
        Self {
            tip,
            orientation,
            arc: None,
            feed,
            spindle_rpm: 0.0,
            step: 0,
            line: 0,
            source: 0,
            synchronised: false,
            anchors: Anchors::default(),
        }
    }

    pub fn is_rapid(&self) -> bool {
        self.feed == Feed::Rapid
    }

    pub fn length(&self, from: DVec3) -> f64 {
        let Some(arc) = &self.arc else { return from.distance(self.tip) };
        let (start, end) = (arc.radial(from).length(), arc.radial(self.tip).length());
        DVec3::new(arc.radians * (start + end) / 2.0, end - start, (self.tip - from).dot(arc.normal)).length()
    }

    /// The tip at `share` of the move, from 0 to 1.
    pub fn point(&self, from: DVec3, share: f64) -> DVec3 {
        let Some(arc) = self.arc.as_ref().filter(|_| share < 1.0) else { return from.lerp(self.tip, share) };
        let (start, end) = (arc.radial(from), arc.radial(self.tip));
        let radius = start.length() + (end.length() - start.length()) * share;
        let outwards = DQuat::from_axis_angle(arc.normal, arc.radians * share) * start.normalize_or_zero();
        (from - start).lerp(self.tip - end, share) + outwards * radius
    }

    /// How many equal chords follow the move within `tolerance`.
    pub fn chords(&self, from: DVec3, tolerance: f64) -> usize {
        let radius = |arc: &Arc| arc.radial(from).length().max(arc.radial(self.tip).length());
        self.arc.as_ref().map_or(1, |arc| chord_count(radius(arc), arc.radians, tolerance))
    }

    /// The time at the programmed feed; none for a rapid.
    pub fn feed_seconds(&self, from: DVec3, orientation: Orientation) -> Option<f64> {
        match self.feed {
            Feed::Rapid => None,
            Feed::InverseTime(rate) => Some(60.0 / rate),
            Feed::PerMinute(rate) => {
                let length = self.length(from);
                Some(60.0 * if length > 1e-9 { length } else { self.orientation.degrees_from(orientation) } / rate)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_clockwise_helix_has_its_closed_form() {
        let arc = Arc { centre: DVec3::ZERO, normal: DVec3::Z, radians: -2.0 * TAU };
        let helix = Waypoint { arc: Some(Box::new(arc)), ..Waypoint::to(DVec3::new(5.0, 0.0, -8.0), Feed::Rapid) };
        let from = DVec3::X * 5.0;
        assert!((helix.length(from) - (10.0 * TAU).hypot(8.0)).abs() < 1e-12);
        assert!(helix.point(from, 0.125).distance(DVec3::new(0.0, -5.0, -1.0)) < 1e-12);
    }
}
