//! Union, intersection and complement of the material on one ray.

use crate::stock::{End, Interval, Ray};
use glam::DVec3;

pub fn add(ray: &mut Ray, mut added: Interval) {
    let first = ray.partition_point(|held| held.exit.depth < added.enter.depth);
    let beyond = ray.partition_point(|held| held.enter.depth <= added.exit.depth).max(first);
    for held in ray.drain(first..beyond) {
        added.enter = if held.enter.depth <= added.enter.depth { held.enter } else { added.enter };
        added.exit = if held.exit.depth >= added.exit.depth { held.exit } else { added.exit };
    }
    ray.insert(first, added);
}

pub fn intersection(a: &Ray, b: &Ray) -> Ray {
    let common = |a: &Interval, b: &Interval| {
        let enter = if a.enter.depth >= b.enter.depth { a.enter } else { b.enter };
        let exit = if a.exit.depth <= b.exit.depth { a.exit } else { b.exit };
        (enter.depth < exit.depth).then_some(Interval { enter, exit })
    };
    a.iter().flat_map(|a| b.iter().filter_map(move |b| common(a, b))).collect()
}

/// The air, whose first and last ends are at infinity.
pub fn complement(ray: &Ray) -> Ray {
    let far = |depth| [End { depth, normal: DVec3::ZERO, mark: None }];
    let turned = |end: End| End { normal: -end.normal, ..end };
    let enters = far(f64::NEG_INFINITY).into_iter().chain(ray.iter().map(|held| turned(held.exit)));
    let exits = ray.iter().map(|held| turned(held.enter)).chain(far(f64::INFINITY));
    enters.zip(exits).map(|(enter, exit)| Interval { enter, exit }).collect()
}

/// Closes gaps, then drops material, thinner than `least`. Shapes that touch leave such slivers.
pub fn drop_slivers(ray: &mut Ray, least: f64) {
    ray.dedup_by(|next, held| {
        let touches = next.enter.depth - held.exit.depth < least;
        held.exit = if touches { next.exit } else { held.exit };
        touches
    });
    ray.retain(|held| held.exit.depth - held.enter.depth >= least);
}
