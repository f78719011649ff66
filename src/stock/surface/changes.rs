//! Which chunks two stocks differ in.

use super::chunk::{CELLS, ChunkId, cell_along};
use crate::stock::grid::TILE;
use crate::stock::tile::{LANES, Layer, PACKET, PACKETS, Tile};
use crate::stock::{Family, Stock};
use glam::UVec2;
use rayon::prelude::*;
use smallvec::SmallVec;
use std::collections::BTreeSet;
use std::sync::Arc;

/// With no stock `before`, every chunk that holds surface. Both must have the same grid.
pub fn between(before: Option<&Stock>, after: &Stock) -> BTreeSet<ChunkId> {
    let empty = Arc::new(Tile::empty());
    let of_family = |family: Family| {
        let (across, per_mm) = (after.grid.tiles(family).x, after.grid.pitch[family as usize].recip());
        let old = |index: usize| before.map_or(&empty, |before| &before.families[family as usize][index]);
        let pairs =
            after.families[family as usize].iter().enumerate().map(|(index, new)| (index as u32, old(index), new));
        let changed: Vec<_> = pairs.filter(|(_, old, new)| !Arc::ptr_eq(old, new)).collect();
        let of_tile = |(index, old, new): (u32, &Arc<Tile>, &Arc<Tile>)| {
            in_tile(old, new, family, UVec2::new(index % across, index / across) * TILE, per_mm)
        };
        changed.into_par_iter().with_min_len(16).flat_map_iter(of_tile).collect::<Vec<_>>()
    };
    Family::ALL.into_iter().flat_map(of_family).collect()
}

fn in_tile(old: &Tile, new: &Tile, family: Family, corner: UVec2, per_mm: f64) -> BTreeSet<ChunkId> {
    let mut chunks = BTreeSet::new();
    for packet in 0..PACKETS {
        let mut depths = SmallVec::<[u32; 8]>::new();
        let layers = old.chain(packet).count().max(new.chain(packet).count());
        let padded = |tile| Tile::chain(tile, packet).chain(std::iter::repeat(&Layer::EMPTY));
        for (old, new) in padded(old).zip(padded(new)).take(layers) {
            for (a, b) in [(&old.enter, &new.enter), (&old.exit, &new.exit)].into_iter().filter(|(a, b)| a != b) {
                for lane in
                    (0..LANES).filter(|&i| (a.depth[i], a.normal[i], a.mark[i]) != (b.depth[i], b.normal[i], b.mark[i]))
                {
                    let ends = [(old, a), (new, b)].into_iter().filter(|(layer, _)| layer.holds(lane));
                    // An end can stand in for a missing one in the cell on either side.
                    let cells = ends
                        .map(|(_, ends)| cell_along(ends.depth[lane], per_mm))
                        .flat_map(|cell| [cell - 1, cell + 1]);
                    for depth in cells.map(|cell| (cell + 1).max(0) as u32 / CELLS) {
                        if !depths.contains(&depth) {
                            depths.push(depth);
                        }
                    }
                }
            }
        }
        // A ray touches the cells on both its sides.
        let first = corner + Tile::corner(packet);
        let (low, high) = (first / CELLS, (first + PACKET) / CELLS);
        for (u, v) in (low.x..=high.x).flat_map(|u| (low.y..=high.y).map(move |v| (u, v))) {
            chunks.extend(depths.iter().map(|&depth| ChunkId::new(family, [u, v, depth])));
        }
    }
    chunks
}
