//! Where two stocks on one grid differ.

use crate::stock::{End, Family, Ray, Stock};
use glam::{DVec3, UVec2};

/// Along a surface that a family meets squarely, its depth changes by less than this many pitches from ray to ray.
const STEEPEST: f64 = 2.0;

/// The middle of the thickest place where `stock` has material and `other` has none, if it is thicker than `tolerance`.
///
/// A ray that grazes a wall sees a long difference where the walls are a hair apart. So a difference counts only if a
/// square of four rays sees it.
pub fn surplus(stock: &Stock, other: &Stock, tolerance: f64) -> Option<DVec3> {
    let (grid, mut thickest) = (stock.grid(), (tolerance, None));
    let reach = grid.nominal_pitch * STEEPEST;
    for family in Family::ALL {
        // Measured square to the surface.
        let thickness = |ends: &[End; 2]| {
            let [from, to] = ends.map(|end| family.to_local(end.normal).z.abs());
            (ends[1].depth - ends[0].depth) * from.min(to)
        };
        let thick = |ray: UVec2| {
            let all = only_in(&stock.ray(family, ray), &other.ray(family, ray));
            all.into_iter().filter(|ends| thickness(ends) > tolerance)
        };
        let squares = grid.rays(family).saturating_sub(UVec2::ONE);
        for ray in (0..squares.y).flat_map(|v| (0..squares.x).map(move |u| UVec2::new(u, v))) {
            for ends @ [from, to] in thick(ray) {
                let sees_it = |step: UVec2| {
                    thick(ray + step).any(|[near, far]| near.depth < to.depth + reach && far.depth > from.depth - reach)
                };
                if thickness(&ends) > thickest.0 && [UVec2::X, UVec2::Y, UVec2::ONE].into_iter().all(sees_it) {
                    thickest = (thickness(&ends), Some(grid.point(family, ray, (from.depth + to.depth) / 2.0)));
                }
            }
        }
    }
    thickest.1
}

/// The stretches of `ray` that `other` lacks.
fn only_in(ray: &Ray, other: &Ray) -> Vec<[End; 2]> {
    let mut stretches = Vec::new();
    for own in ray {
        let mut from = own.enter;
        for shared in other.iter().filter(|it| it.exit.depth > own.enter.depth && it.enter.depth < own.exit.depth) {
            stretches.extend((shared.enter.depth > from.depth).then_some([from, shared.enter]));
            from = shared.exit;
        }
        stretches.extend((own.exit.depth > from.depth).then_some([from, own.exit]));
    }
    stretches
}
