//! A filled torus with any axis, on any straight move, by bounded iteration.
//!
//! The flank of the sweep touches the solid where its normal is square to the move. Bisecting on that normal finds
//! the touching point that is level with a ray, and so the moment of the ray's deepest cut. If that moment lies
//! outside the move, the solid at the nearer end decides.

use super::lanes::{Chord, Crossing, Kernel, Lanes, Mask, TINY, Travel, Vectors, splat, within};
use fearless_simd::prelude::*;
use glam::Vec3;
use std::sync::LazyLock;

const BISECTIONS: usize = 13;
const NEWTON_STEPS: usize = 24;
const CONVERGED_MM: f32 = 2e-5;

/// What makes the sum of two unit vectors a unit vector, as the angle between them halves from a right angle.
static TO_UNIT: LazyLock<[f32; BISECTIONS]> = LazyLock::new(|| {
    std::array::from_fn(|level| (0.5 / (std::f64::consts::FRAC_PI_4 / f64::from(1 << level)).cos()) as f32)
});

/// Centred on the origin.
#[derive(Clone, Debug)]
pub struct Torus {
    pub axis: Vec3,
    pub core: f32,
    pub radius: f32,
}

/// A unit normal square to the move: its parts along Y, and along the other such direction.
type Turned<S> = [Lanes<S>; 2];

impl Torus {
    /// The solid's furthest point along `normal`, with X along the move and Z upwards of it. So is `axis`.
    #[inline(always)]
    fn support<S: Simd>(&self, axis: Vec3, [y, up]: Turned<S>) -> Vectors<S> {
        let (skew, ahead) = (y * axis.z - up * axis.y, axis.x * axis.x);
        let scale = self.core / (skew * skew + (ahead + 1e-20)).sqrt();
        Vectors {
            x: (y * axis.y + up * axis.z) * -axis.x * scale,
            y: (skew * axis.z + y * ahead) * scale + y * self.radius,
            z: (up * ahead - skew * axis.y) * scale + up * self.radius,
        }
    }

    /// The exit of each ray, and which rays have one.
    #[inline(always)]
    fn exit<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> (Crossing<S>, Mask<S>) {
        let upwards = travel.direction.cross(Vec3::Y);
        let axis = Vec3::new(self.axis.dot(travel.direction), self.axis.y, self.axis.dot(upwards));
        let (zero, one) = (splat(x, 0.0), splat(x, 1.0));
        let level = y.abs().simd_lt(self.support(axis, [one, zero]).y);
        let (mut low, mut high, mut middle) = ([-one, zero], [one, zero], [zero, one]);
        let ahead = axis.x * axis.x;
        for to_unit in *TO_UNIT {
            // Whether the support's Y is short of the ray's, squared so as to need no root and no division.
            let skew = middle[0] * axis.z - middle[1] * axis.y;
            let (rim, rest) = ((skew * axis.z + middle[0] * ahead) * self.core, y - middle[0] * self.radius);
            let short = (rim * rim.abs()).simd_lt(rest * rest.abs() * (skew * skew + (ahead + 1e-20)));
            low = [short.select(middle[0], low[0]), short.select(middle[1], low[1])];
            high = [short.select(high[0], middle[0]), short.select(high[1], middle[1])];
            middle = [(low[0] + high[0]) * to_unit, (low[1] + high[1]) * to_unit];
        }
        // Between the two bracketing points, which also bridges the flat face.
        let (low, high) = (self.support(axis, low), self.support(axis, high));
        let mix = ((y - low.y) / (high.y - low.y).max(1e-12)).max(0.0).min(1.0);
        let touch = Vectors::along(travel.direction, low.x + (high.x - low.x) * mix)
            .plus(upwards, low.z + (high.z - low.z) * mix);
        let deepest = travel.share(x - touch.x);
        let share = deepest.max(0.0).min(1.0);
        let on_flank = within(deepest, 0.0, 1.0);
        let flank = Crossing { depth: touch.z, normal: Vectors::along(upwards, middle[1]).plus(Vec3::Y, middle[0]) };
        let (stamp, hit) = self.stamp_exit(x - share * travel.run, y, level & !on_flank);
        let mut exit = Crossing::choose(on_flank, flank, stamp);
        exit.depth += share * travel.rise;
        (exit, level & (on_flank | hit))
    }

    /// Newton's method on the distance, from outside: on a convex solid it never overshoots.
    #[inline(always)]
    fn stamp_exit<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, mut hit: Mask<S>) -> (Crossing<S>, Mask<S>) {
        let top = self.core * self.axis.truncate().length() + self.radius;
        let mut exit = Chord::between(x, top, top).exit;
        for _ in 0..NEWTON_STEPS {
            let point = Vectors { x, y, z: exit.depth };
            let height = point.dot(self.axis);
            let radial = point.plus(self.axis, -height);
            let past_core = (1.0 - self.core / radial.length().max(TINY)).max(0.0);
            exit.normal = radial.times(past_core).plus(self.axis, height);
            let distance = exit.normal.length();
            let outside = distance.simd_gt(self.radius + CONVERGED_MM);
            hit &= !outside | exit.normal.z.simd_gt(TINY);
            if !(hit & outside).any_true() {
                break;
            }
            exit.depth -= (hit & outside).select((distance - self.radius) * distance / exit.normal.z, splat(x, 0.0));
        }
        (exit, hit)
    }
}

impl Kernel for Torus {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let (exit, leaves) = self.exit(x, y, travel);
        // The sweep is symmetric about its centre.
        let (mirrored, enters) = self.exit(travel.run - x, -y, travel);
        let enter = Crossing { depth: travel.rise - mirrored.depth, normal: mirrored.normal.negated() };
        Chord { enter, exit }.only(enters & leaves)
    }
}
