//! Walls, ribs and bosses of the target that are gone altogether.
//!
//! The floor under a lost wall lies on the target's surface, so it shows next to no deviation. The wall's depth as a
//! gouge is the distance from its surface to the stock that is left.

use super::{Comparison, Gouge, ends, gap};
use crate::geometry::{Aabb, BoxTree};
use crate::stock::{End, Patch, Ray, Stock};
use glam::{DVec3, UVec2};
use rayon::prelude::*;

/// The rays on one side of a leaf of the search tree.
const LEAF_SIDE: u32 = 6;

/// One gouge is sought in each cube of this many pitches.
const CELL_PITCHES: f64 = 8.0;

/// The target's surface on one ray, where the blank had material and the stock has none near.
pub fn suspects<'a>(
    comparison: &'a Comparison,
    patch: Patch<'a>,
    ray: UVec2,
    wanted: &'a Ray,
    left: &'a Ray,
) -> impl Iterator<Item = DVec3> + 'a {
    let point = move |depth| patch.grid.point(patch.family, ray, depth);
    let is_suspect = move |&depth: &f64| {
        let away = |end: &End| (end.depth - depth).abs();
        let is_explained = |end: End| {
            let height = away(&end) * end.normal[patch.family as usize].abs();
            let is_near = away(&end) <= 2.0 * height.max(patch.grid.nominal_pitch);
            is_near && comparison.explains(point(end.depth), height)
        };
        gap(left, depth) > comparison.tolerance
            && gap(&comparison.blank.ray(patch.family, ray), depth) <= comparison.tolerance
            && !ends(left).min_by(|a, b| away(a).total_cmp(&away(b))).is_some_and(is_explained)
    };
    ends(wanted).map(|end| end.depth).filter(is_suspect).map(point)
}

impl Comparison<'_> {
    /// Whether material missing to `height` above a point of the stock is within the tolerance, or of the size of the
    /// gouge measured there.
    fn explains(&self, on_stock: DVec3, height: f64) -> bool {
        height <= self.slack() || height <= self.explained_height(on_stock)
    }

    fn explained_height(&self, on_stock: DVec3) -> f64 {
        self.slack() + (-2.0 * self.target.distance(on_stock)).max(0.0)
    }

    /// The tolerance, with room for the curve of the surface between rays.
    fn slack(&self) -> f64 {
        self.tolerance + 0.1 * self.stock.grid().nominal_pitch
    }
}

pub fn features(comparison: &Comparison, mut suspects: Vec<DVec3>) -> Vec<Gouge> {
    if suspects.is_empty() {
        return Vec::new();
    }
    let surface = Surface::new(comparison.stock);
    let cell_mm = CELL_PITCHES * comparison.stock.grid().nominal_pitch;
    let cell = |point: &DVec3| (point / cell_mm).floor().as_i64vec3().to_array();
    suspects.par_sort_by_key(cell);
    suspects
        .par_chunk_by(|a, b| cell(a) == cell(b))
        .filter_map(|points| deepest(comparison, &surface, points))
        .collect()
}

fn deepest(comparison: &Comparison, surface: &Surface, points: &[DVec3]) -> Option<Gouge> {
    let mut deepest: Option<(f64, DVec3)> = None;
    let (mut nearest, mut explained) = (DVec3::INFINITY, 0.0);
    for &point in points {
        // The last point's nearest stock bounds this one's depth, which spares most searches.
        if point.distance(nearest) <= deepest.map_or(explained, |(depth, _)| depth.max(explained)) {
            continue;
        }
        (nearest, _) = surface.nearest(point, |_| true)?;
        explained = comparison.explained_height(nearest);
        let depth = surface.height(point, point.distance(nearest));
        if deepest.is_none_or(|(most, _)| depth > most) && depth > explained {
            deepest = Some((depth, point));
        }
    }
    let (depth_mm, point) = deepest?;
    let mark = surface.nearest(point, |end| end.mark.is_some()).and_then(|(_, end)| end.mark);
    Some(Gouge { mark, point, depth_mm })
}

/// The ends of a stock's rays, searchable by place.
struct Surface<'a> {
    stock: &'a Stock,
    /// A patch's entries and its exits are apart, since they lie on opposite faces.
    leaves: Vec<(Patch<'a>, Side)>,
    tree: BoxTree,
}

#[derive(Clone, Copy)]
enum Side {
    Entries,
    Exits,
}

impl<'a> Surface<'a> {
    fn new(stock: &'a Stock) -> Self {
        let patches = Patch::covering(stock.grid(), LEAF_SIDE).into_par_iter();
        let leaves = patches.flat_map_iter(|patch| [(patch, Side::Entries), (patch, Side::Exits)]);
        let boxed = leaves.map(|leaf| (leaf, Aabb::around(leaf_ends(stock, leaf).map(|(point, _)| point))));
        let (leaves, boxes): (Vec<_>, Vec<_>) = boxed.filter(|(_, bounds)| !bounds.is_empty()).unzip();
        Self { stock, leaves, tree: BoxTree::new(boxes) }
    }

    fn nearest(&self, point: DVec3, counts: impl Fn(&End) -> bool) -> Option<(DVec3, End)> {
        let in_leaf = |leaf: usize| {
            let counted = leaf_ends(self.stock, self.leaves[leaf]).filter(|(_, end)| counts(end));
            let measured = counted.map(|found| (found.0.distance_squared(point), Some(found)));
            measured.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::MAX, None))
        };
        self.tree.nearest(point, in_leaf)?.1
    }

    /// The distance to the surface itself, of a point whose nearest end is `distance` away. The surface runs between
    /// the rays, so it may be nearer by up to a pitch; the lowest tangent plane around says how much.
    fn height(&self, point: DVec3, distance: f64) -> f64 {
        let pitch = self.stock.grid().nominal_pitch;
        let reach = distance.hypot(1.5 * pitch);
        let leaves = self.tree.within(point, reach);
        let around = leaves.flat_map(|leaf| leaf_ends(self.stock, self.leaves[leaf]));
        let planes = around.filter(|(at, _)| at.distance(point) <= reach).map(|(at, end)| end.normal.dot(point - at));
        let at_least = distance - (1.5 * pitch).min(3.0 * pitch * pitch / (distance - pitch).max(pitch));
        planes.fold(distance, f64::min).max(at_least)
    }
}

fn leaf_ends<'a>(stock: &'a Stock, (patch, side): (Patch<'a>, Side)) -> impl Iterator<Item = (DVec3, End)> + 'a {
    patch.rays().flat_map(move |ray| {
        stock.ray(patch.family, ray).into_iter().map(move |interval| {
            let end = match side {
                Side::Entries => interval.enter,
                Side::Exits => interval.exit,
            };
            (patch.grid.point(patch.family, ray, end.depth), end)
        })
    })
}
