//! Where two stocks on one grid differ.

use crate::stock::{End, Family, Ray, Stock};
use glam::{DVec3, UVec2};

/// The middle of the thickest place where `stock` has material and `other` has none, if it is thicker than `tolerance`.
///
/// A ray that grazes a wall sees a long difference where the walls are a hair apart. So a stretch counts only if it
/// lies between a face of each stock, and is then measured square to them, or if the rays beside it see it too.
pub fn surplus(stock: &Stock, other: &Stock, tolerance: f64) -> Option<DVec3> {
    let (grid, mut thickest) = (stock.grid(), (tolerance, None));
    for family in Family::ALL {
        let count = grid.rays(family);
        let stretches = |ray: UVec2| only_in(&stock.ray(family, ray), &other.ray(family, ray));
        for ray in (0..count.y).flat_map(|v| (0..count.x).map(move |u| UVec2::new(u, v))) {
            for Stretch { ends: [from, to], between_both } in stretches(ray) {
                let middle = (from.depth + to.depth) / 2.0;
                let sees_it = |beside: UVec2| {
                    let holds = |stretch: &Stretch| (stretch.ends[0].depth..stretch.ends[1].depth).contains(&middle);
                    beside.cmplt(count).all() && stretches(beside).iter().any(holds)
                };
                let squareness = [from, to].map(|end| family.to_local(end.normal).z.abs());
                let thickness = (to.depth - from.depth) * squareness[0].min(squareness[1]);
                if thickness > thickest.0 && (between_both || (sees_it(ray + UVec2::X) && sees_it(ray + UVec2::Y))) {
                    thickest = (thickness, Some(grid.point(family, ray, middle)));
                }
            }
        }
    }
    thickest.1
}

struct Stretch {
    ends: [End; 2],
    between_both: bool,
}

fn only_in(ray: &Ray, other: &Ray) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for own in ray {
        let (mut from, mut from_other) = (own.enter, false);
        for shared in other.iter().filter(|it| it.exit.depth > own.enter.depth && it.enter.depth < own.exit.depth) {
            if shared.enter.depth > from.depth {
                stretches.push(Stretch { ends: [from, shared.enter], between_both: !from_other });
            }
            (from, from_other) = (shared.exit, true);
        }
        if own.exit.depth > from.depth {
            stretches.push(Stretch { ends: [from, own.exit], between_both: from_other });
        }
    }
    stretches
}
