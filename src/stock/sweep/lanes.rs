//! Sixteen rays at once.
//!
//! Everything here must be inlined into the function that `dispatch!` compiles for each instruction set. There is
//! no fused multiply-add, so that every instruction set rounds alike.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::Vec3;

pub type Lanes<S> = f32x16<S>;
pub type Mask<S> = mask32x16<S>;

/// Beyond every depth, yet safe to add and subtract.
pub const FAR: f32 = 1e30;

/// Below this a length in mm, or a component of a unit vector, counts as zero.
pub const TINY: f32 = 1e-6;

#[inline(always)]
pub fn splat<S: Simd>(like: Lanes<S>, value: f32) -> Lanes<S> {
    Lanes::splat(like.simd, value)
}

#[inline(always)]
pub fn root<S: Simd>(square: Lanes<S>) -> Lanes<S> {
    square.max(0.0).sqrt()
}

#[inline(always)]
pub fn within<S: Simd>(value: Lanes<S>, low: f32, high: f32) -> Mask<S> {
    value.simd_ge(low) & value.simd_le(high)
}

/// How far `value` lies outside `0..=length`, with its sign.
#[inline(always)]
pub fn beyond<S: Simd>(value: Lanes<S>, length: f32) -> Lanes<S> {
    value - value.max(length.min(0.0)).min(length.max(0.0))
}

#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
    pub z: Lanes<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn along(direction: Vec3, amount: Lanes<S>) -> Self {
        Self { x: amount * direction.x, y: amount * direction.y, z: amount * direction.z }
    }

    #[inline(always)]
    pub fn plus(self, direction: Vec3, amount: Lanes<S>) -> Self {
        Self { x: self.x + amount * direction.x, y: self.y + amount * direction.y, z: self.z + amount * direction.z }
    }

    #[inline(always)]
    pub fn times(self, factor: Lanes<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { x: -self.x, y: -self.y, z: -self.z }
    }

    #[inline(always)]
    pub fn dot(self, direction: Vec3) -> Lanes<S> {
        self.x * direction.x + self.y * direction.y + self.z * direction.z
    }

    #[inline(always)]
    pub fn length(self) -> Lanes<S> {
        (self.x * self.x + self.y * self.y + self.z * self.z).sqrt()
    }

    #[inline(always)]
    pub fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { x: mask.select(yes.x, no.x), y: mask.select(yes.y, no.y), z: mask.select(yes.z, no.z) }
    }
}

/// Where rays pass the surface of a sweep. The normal points out of the sweep, and has any length.
#[derive(Clone, Copy)]
pub struct Crossing<S: Simd> {
    pub depth: Lanes<S>,
    pub normal: Vectors<S>,
}

impl<S: Simd> Crossing<S> {
    #[inline(always)]
    pub fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { depth: mask.select(yes.depth, no.depth), normal: Vectors::choose(mask, yes.normal, no.normal) }
    }
}

/// The stretch of each ray inside a convex solid. A ray that misses has `enter` after `exit`.
#[derive(Clone, Copy)]
pub struct Chord<S: Simd> {
    pub enter: Crossing<S>,
    pub exit: Crossing<S>,
}

impl<S: Simd> Chord<S> {
    /// The same stretch of every ray, with flat ends.
    #[inline(always)]
    pub fn between(like: Lanes<S>, enter: f32, exit: f32) -> Self {
        let up = Vectors::along(Vec3::Z, splat(like, 1.0));
        Self {
            enter: Crossing { depth: splat(like, enter), normal: up.negated() },
            exit: Crossing { depth: splat(like, exit), normal: up },
        }
    }

    #[inline(always)]
    pub fn only(mut self, hit: Mask<S>) -> Self {
        self.enter.depth = hit.select(self.enter.depth, splat(self.enter.depth, FAR));
        self.exit.depth = hit.select(self.exit.depth, splat(self.exit.depth, -FAR));
        self
    }

    /// The chord of a convex solid that holds both.
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self {
            enter: Crossing::choose(other.enter.depth.simd_lt(self.enter.depth), other.enter, self.enter),
            exit: Crossing::choose(other.exit.depth.simd_gt(self.exit.depth), other.exit, self.exit),
        }
    }

    #[inline(always)]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            enter: Crossing::choose(other.enter.depth.simd_gt(self.enter.depth), other.enter, self.enter),
            exit: Crossing::choose(other.exit.depth.simd_lt(self.exit.depth), other.exit, self.exit),
        }
    }
}

/// A straight move in the sweep's frame, where rays run along Z and the move has no Y.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// A unit vector whose X is never negative.
    pub direction: Vec3,
    /// The distance across the rays.
    pub run: f32,
    /// The distance along them.
    pub rise: f32,
}

impl Travel {
    pub fn new(direction: Vec3, length: f32) -> Self {
        Self { direction, run: direction.x * length, rise: direction.z * length }
    }

    /// The share of the move, unclamped, at which it has gone `distance` across the rays.
    #[inline(always)]
    pub fn share<S: Simd>(&self, distance: Lanes<S>) -> Lanes<S> {
        distance * self.run.max(1e-9).recip()
    }
}

/// A convex solid that starts at the origin of the sweep's frame.
pub trait Kernel {
    /// The chords of the rays through (`x`, `y`) in all that the solid passes over.
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S>;
}
