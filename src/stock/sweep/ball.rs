//! A moving ball, and the moving circle that it and others reduce to in a plane of rays.

use super::lanes::{Chord, Crossing, Kernel, Lanes, Mask, Travel, Vectors, root, splat};
use fearless_simd::prelude::*;

/// Where a ray passes the outline of a moving circle.
#[derive(Clone, Copy)]
pub struct Passing<S: Simd> {
    pub depth: Lanes<S>,
    /// From the circle's centre to the crossing: across the ray and along it.
    pub across: Lanes<S>,
    pub along: Lanes<S>,
    /// The share of the move at which the circle holds the crossing.
    pub share: Lanes<S>,
    /// Whether an end of the move made it, and not the flank.
    pub at_end: Mask<S>,
}

/// The entry and exit of rays at `x` through a circle that moves over `shares` of `travel`, and which rays hit.
#[inline(always)]
pub fn moving_circle<S: Simd>(
    x: Lanes<S>,
    radius_squared: Lanes<S>,
    travel: &Travel,
    shares: [Lanes<S>; 2],
) -> (Passing<S>, Passing<S>, Mask<S>) {
    let lead = root(radius_squared) * travel.direction.z;
    let gap = x - x.max(shares[0] * travel.run).min(shares[1] * travel.run);
    let enter = passing(x, travel.share(x - lead), radius_squared, travel, shares, -1.0);
    let exit = passing(x, travel.share(x + lead), radius_squared, travel, shares, 1.0);
    (enter, exit, (gap * gap).simd_lt(radius_squared))
}

#[inline(always)]
fn passing<S: Simd>(
    x: Lanes<S>,
    deepest: Lanes<S>,
    radius_squared: Lanes<S>,
    travel: &Travel,
    shares: [Lanes<S>; 2],
    side: f32,
) -> Passing<S> {
    let share = deepest.max(shares[0]).min(shares[1]);
    let across = x - share * travel.run;
    let along = root(radius_squared - across * across) * side;
    Passing { depth: share * travel.rise + along, across, along, share, at_end: share.simd_ne(deepest) }
}

#[derive(Clone, Debug)]
pub struct Ball {
    pub radius: f32,
}

impl Kernel for Ball {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let (enter, exit, hit) =
            moving_circle(x, self.radius * self.radius - y * y, travel, [splat(x, 0.0), splat(x, 1.0)]);
        let enter = Crossing { depth: enter.depth, normal: Vectors { x: enter.across, y, z: enter.along } };
        let exit = Crossing { depth: exit.depth, normal: Vectors { x: exit.across, y, z: exit.along } };
        Chord { enter, exit }.only(hit)
    }
}
