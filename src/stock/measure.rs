//! What a stock amounts to: volume, bounds, memory, and the surface at a point.

use super::tile::{Ends, LANES, Tile, unpack_normal};
use super::{End, Family, Stock};
use crate::geometry::Aabb;
use glam::{DVec3, IVec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Stock {
    /// In mm³. Only the tiles cut since the last call are measured again.
    ///
    /// Each node in material counts one cell, and each crossing moves that cell's face to the true surface. The
    /// three families share this correction by the squares of the normal, so a wall between two rows of rays is as
    /// exact as a floor.
    pub fn volume(&self) -> f64 {
        let cells = |family: Family| {
            let pitch = self.grid.pitch[family as usize];
            let of_tile = |tile: &Arc<Tile>| *tile.volume.get_or_init(|| tile_cells(tile, pitch, family == Family::Z));
            // Summed in order, so that the thread count cannot change the rounding.
            let tiles: Vec<f64> = self.families[family as usize].par_iter().with_min_len(32).map(of_tile).collect();
            tiles.iter().sum::<f64>()
        };
        (Family::ALL.map(cells).iter().sum::<f64>() * self.grid.pitch.element_product()).max(0.0)
    }

    /// The box around the material that the rays hold now.
    pub fn bounds(&self) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for (axis, tiles) in self.families.iter().enumerate() {
            let widen = |(low, high): (f32, f32), tile: &Arc<Tile>| (low.min(tile.depths.0), high.max(tile.depths.1));
            let (low, high) = tiles.iter().fold((f32::MAX, f32::MIN), widen);
            bounds.min[axis] = self.grid.origin[axis] + f64::from(low);
            bounds.max[axis] = self.grid.origin[axis] + f64::from(high);
        }
        bounds
    }

    /// The memory that these stocks hold together, counting a shared tile once.
    pub fn bytes_held<'a>(stocks: impl IntoIterator<Item = &'a Self>) -> usize {
        let mut seen = FxHashSet::default();
        let tiles = stocks.into_iter().flat_map(|stock| stock.families.iter().flatten());
        tiles.map(|tile| size_of_val(tile) + if seen.insert(Arc::as_ptr(tile)) { tile.bytes() } else { 0 }).sum()
    }

    /// The mark of the stroke that cut the surface nearest to `point`, if that is within a cell or two.
    pub fn mark_near(&self, point: DVec3) -> Option<u32> {
        // Among near crossings, prefer one whose tangent plane holds the point.
        let remoteness = |(at, end): &(DVec3, End)| at.distance(point) + 4.0 * end.normal.dot(*at - point).abs();
        self.crossings_around(point, 1).min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))?.1.mark
    }

    /// Whether `point` lies at least `depth` under the surface, also between the rays. In doubt it says no.
    pub fn holds_between_rays(&self, point: DVec3, depth: f64) -> bool {
        let mut crossings = self.crossings_around(point, 0).peekable();
        if crossings.peek().is_some() {
            return crossings.all(|(at, end)| end.normal.dot(at - point) >= depth);
        }
        let node = self.cell_of(point);
        let height = self.grid.origin.z + f64::from(node.z) * self.grid.pitch.z;
        let ray = self.ray(Family::Z, node.truncate().as_uvec2());
        ray.iter().any(|interval| (interval.enter.depth..interval.exit.depth).contains(&height))
    }

    fn cell_of(&self, point: DVec3) -> IVec3 {
        ((point - self.grid.origin) / self.grid.pitch).floor().clamp(DVec3::splat(-1e9), DVec3::splat(1e9)).as_ivec3()
    }

    /// The crossings on the edges of the cell that holds `point`, and of the cells within `reach` of it.
    pub fn crossings_around(&self, point: DVec3, reach: i32) -> impl Iterator<Item = (DVec3, End)> {
        let cell = self.cell_of(point);
        Family::ALL.into_iter().flat_map(move |family| {
            let [u, v, along] = family.axes();
            let nodes = move |axis: usize| cell[axis] - reach..=cell[axis] + reach + 1;
            let depth = |node: &i32| self.grid.origin[along] + f64::from(*node) * self.grid.pitch[along];
            let (low, high) = (depth(nodes(along).start()), depth(nodes(along).end()));
            // A negative index wraps to one beyond the grid, whose ray is empty.
            let rays = nodes(u).flat_map(move |u| nodes(v).map(move |v| glam::IVec2::new(u, v).as_uvec2()));
            rays.flat_map(move |ray| {
                let ends = self.ray(family, ray).into_iter().flat_map(|interval| [interval.enter, interval.exit]);
                let near = ends.filter(move |end| (low..=high).contains(&end.depth));
                near.map(move |end| (self.grid.point(family, ray, end.depth), end))
            })
        })
    }
}

/// A tile's share of the volume, in cells.
fn tile_cells(tile: &Tile, pitch: f64, counts_nodes: bool) -> f64 {
    let per_mm = pitch.recip();
    let reach = |ends: &Ends, lane: usize| {
        let depth = f64::from(ends.depth[lane]) * per_mm;
        // Depths are above -1, and a cast is far quicker than `floor` without SSE4.
        let face = f64::from((depth + 2.0) as i32) - 1.5;
        let normal = unpack_normal(ends.normal[lane], 1.0);
        let share = f64::from(normal.z * normal.z / normal.length_squared());
        share * (depth - face) + if counts_nodes { face } else { 0.0 }
    };
    let lanes = tile
        .layers
        .iter()
        .flat_map(|layer| (0..LANES).filter(|&lane| layer.holds(lane)).map(move |lane| (layer, lane)));
    lanes.map(|(layer, lane)| reach(&layer.exit, lane) - reach(&layer.enter, lane)).sum()
}
