//! A batch of strokes is binned to tiles. Tiles run in parallel, and each takes its strokes in order, so every ray
//! sees the stock as it was at that stroke.

use super::grid::TILE;
use super::passage::{Passage, Passages};
use super::sweep::Sweep;
use super::view::{Packets, Rays, Scratch, TileView};
use super::{Family, Grid, Stock, Stroke, tile::Tile};
use glam::{UVec2, Vec2};
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// Strokes binned at once: enough to keep the cores busy, and few enough for their sweeps to stay in cache.
pub const BATCH: usize = 1024;

/// A passage as one family sees it.
pub struct Swept<'a, R> {
    pub stroke: u32,
    pub role: R,
    passage: &'a Passage<R>,
    hull: Sweep,
    slices: OnceLock<Vec<Sweep>>,
}

impl<R> Swept<'_, R> {
    /// The sweeps that make up the passage, in order of time, and the packets of the tile that they might meet.
    pub fn sweeps(&self, view: &mut TileView) -> (&[Sweep], Packets) {
        let Some(slices) = &self.passage.slices else { return (std::slice::from_ref(&self.hull), Packets::ALL) };
        let packets = view.overlap(self.hull.whole(), Packets::ALL, 0.0).packets;
        if packets.is_empty() {
            return (&[], packets);
        }
        (
            self.slices
                .get_or_init(|| slices.shifts().map(|shift| Sweep::new(&shift, view.family, view.grid)).collect()),
            packets,
        )
    }
}

impl Stock {
    /// Removes all that the cutter passes over, and checks nothing.
    pub fn cut(&mut self, strokes: &[Stroke]) {
        for batch in strokes.chunks(BATCH) {
            let passages = Passages::of_batch(self.bounds(), batch.len(), &|index, passages| {
                batch[index as usize].add_cutter(index, (), passages)
            });
            self.visit_tiles(&passages, |view, passing| {
                for swept in passing {
                    let (sweeps, among) = swept.sweeps(view);
                    for sweep in sweeps {
                        view.subtract(sweep.whole(), among, batch[swept.stroke as usize].mark);
                    }
                }
            });
        }
    }

    /// Calls `visit` for each tile with the passages that come near it, in their order. The results are in an
    /// order that no thread count changes.
    pub fn visit_tiles<R: Copy + Send + Sync, T: Send>(
        &mut self,
        passages: &Passages<R>,
        visit: impl Fn(&mut TileView, &[&Swept<R>]) -> T + Sync,
    ) -> Vec<T> {
        if passages.list.is_empty() {
            return Vec::new();
        }
        let (grid, level, visit) = (&self.grid, self.level, &visit);
        let resolution = grid.resolution() as f32;
        let families = self.families.par_iter_mut().zip(Family::ALL).map(|(tiles, family)| {
            let prepare = |passage| Swept::new(passage, family, grid);
            let swept: Vec<Swept<R>> = passages.list.iter().map(prepare).collect();
            let bins = bin(&swept, tiles, grid, family);
            let count = grid.tiles(family);
            let jobs: Vec<_> = (0..).zip(tiles.iter_mut().zip(&bins)).filter(|(_, (_, bin))| !bin.is_empty()).collect();
            let run = |scratch: &mut Box<Scratch>, (index, (tile, bin)): (u32, (&mut Arc<Tile>, &Vec<&Swept<R>>))| {
                let rays = Rays::new(grid, family, UVec2::new(index % count.x, index / count.x));
                let result = visit(&mut TileView { tile, rays, grid, resolution, level, scratch, family }, bin);
                if tile.stale != 0 {
                    Arc::make_mut(tile).refresh();
                }
                result
            };
            jobs.into_par_iter().with_max_len(2).map_init(Box::default, run).collect::<Vec<T>>()
        });
        families.flatten_iter().collect()
    }
}

impl<'a, R: Copy> Swept<'a, R> {
    fn new(passage: &'a Passage<R>, family: Family, grid: &Grid) -> Self {
        let hull = Sweep::new(&passage.shift, family, grid);
        Self { stroke: passage.stroke, role: passage.role, passage, hull, slices: OnceLock::new() }
    }
}

fn bin<'s, 'a, R>(
    swept: &'s [Swept<'a, R>],
    tiles: &[Arc<Tile>],
    grid: &Grid,
    family: Family,
) -> Vec<Vec<&'s Swept<'a, R>>> {
    let count = grid.tiles(family);
    let per_tile = (family.to_local(grid.pitch).truncate() * f64::from(TILE)).recip().as_vec2();
    let mut bins = vec![Vec::new(); tiles.len()];
    for swept in swept {
        let [low, high] = swept.hull.whole().bounds();
        let first = (low.truncate() * per_tile + 0.99 / TILE as f32).max(Vec2::ZERO).as_uvec2();
        let last = (high.truncate() * per_tile + 0.01 / TILE as f32).as_uvec2().min(count - 1);
        for v in first.y..=last.y {
            for index in (first.x..=last.x).map(|u| (v * count.x + u) as usize) {
                if low.z < tiles[index].depths.1 && high.z > tiles[index].depths.0 {
                    bins[index].push(swept);
                }
            }
        }
    }
    bins
}
