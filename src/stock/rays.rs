//! Reading and writing single rays, in workpiece coordinates.

use super::grid::TILE;
use super::tile::{Ends, Tile, UNCUT, pack_normal, unpack_normal};
use super::{Family, Grid, Patch, Stock};
use crate::diagnostic::Result;
use glam::{DVec3, UVec2};
use rayon::prelude::*;
use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

/// Where a ray crosses the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct End {
    /// The workpiece coordinate along the ray.
    pub depth: f64,
    /// Of unit length, out of the material.
    pub normal: DVec3,
    /// The mark of the stroke that cut here; none on the blank's own surface.
    pub mark: Option<u32>,
}

/// A stretch of material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub enter: End,
    pub exit: End,
}

/// Disjoint intervals in rising order.
pub type Ray = SmallVec<[Interval; 2]>;

impl Stock {
    /// Asks `cast` for every ray of the grid, in parallel. A ray is named by its indices on [`Family::axes`].
    pub fn from_rays(grid: Grid, cast: impl Fn(Family, UVec2) -> Ray + Sync) -> Self {
        Self::from_tiles(grid, |family, corner| fill_tile(&grid, family, corner, |ray| cast(family, ray)))
    }

    /// Asks `cast` for the rays of one tile at a time, in parallel.
    pub fn from_patches(grid: Grid, cast: impl Fn(Patch) -> Result<Vec<Ray>> + Sync) -> Result<Self> {
        let failure = OnceLock::new();
        let stock = Self::from_tiles(grid, |family, corner| {
            let patch = Patch::new(&grid, family, corner, TILE);
            match cast(patch) {
                Ok(rays) => fill_tile(&grid, family, corner, |ray| Ray::from_slice(&rays[patch.slot(ray)])),
                Err(error) => {
                    failure.get_or_init(|| error);
                    Arc::new(Tile::empty())
                }
            }
        });
        failure.into_inner().map_or(Ok(stock), Err)
    }

    /// The grid's whole box. All its tiles are one of twelve, whatever its size.
    pub fn filling(grid: Grid) -> Self {
        let variants = Family::ALL.map(|family| {
            let along = family.to_world(DVec3::Z);
            let end = |corner: DVec3, normal| End { depth: corner.dot(along), normal, mark: None };
            let through = Interval { enter: end(grid.bounds.min, -along), exit: end(grid.bounds.max, along) };
            let last = (grid.tiles(family) - 1) * TILE;
            [UVec2::ZERO, last.with_y(0), last.with_x(0), last]
                .map(|corner| fill_tile(&grid, family, corner, |_| Ray::from_slice(&[through])))
        });
        Self::from_tiles(grid, |family, corner| {
            variants[family as usize][(corner + TILE).cmpge(grid.rays(family)).bitmask() as usize].clone()
        })
    }

    fn from_tiles(grid: Grid, tile_at: impl Fn(Family, UVec2) -> Arc<Tile> + Sync) -> Self {
        let families = Family::ALL.map(|family| {
            let count = grid.tiles(family);
            let row = |v: u32| {
                let mut row: Vec<Arc<Tile>> = Vec::new();
                for tile in (0..count.x).map(|u| tile_at(family, UVec2::new(u, v) * TILE)) {
                    // Equal neighbours share their storage until one is cut.
                    let equal = |last: &&Arc<Tile>| {
                        Arc::ptr_eq(last, &tile) || (last.next == tile.next && last.layers == tile.layers)
                    };
                    row.push(row.last().filter(equal).cloned().unwrap_or_else(|| tile.clone()));
                }
                row
            };
            (0..count.y).into_par_iter().flat_map_iter(row).collect()
        });
        Self { grid, families, level: fearless_simd::Level::new() }
    }

    /// Empty for a ray outside the grid.
    pub fn ray(&self, family: Family, ray: UVec2) -> Ray {
        let Some(tile) = self.tile_of(family, ray) else { return Ray::new() };
        let (packet, lane) = Tile::place(ray);
        let end = |ends: &Ends, outwards| End {
            depth: self.grid.origin[family as usize] + f64::from(ends.depth[lane]),
            normal: family.to_world(unpack_normal(ends.normal[lane], outwards).as_dvec3()).normalize(),
            mark: Some(ends.mark[lane]).filter(|&mark| mark != UNCUT),
        };
        let held = tile.chain(packet).filter(|layer| layer.holds(lane));
        let mut ray: Ray =
            held.map(|layer| Interval { enter: end(&layer.enter, -1.0), exit: end(&layer.exit, 1.0) }).collect();
        ray.sort_unstable_by(|a, b| a.enter.depth.total_cmp(&b.enter.depth));
        ray
    }

    pub(super) fn tile_of(&self, family: Family, ray: UVec2) -> Option<&Tile> {
        let index = || (ray.y / TILE * self.grid.tiles(family).x + ray.x / TILE) as usize;
        ray.cmplt(self.grid.rays(family)).all().then(|| &*self.families[family as usize][index()])
    }
}

fn fill_tile(grid: &Grid, family: Family, corner: UVec2, cast: impl Fn(UVec2) -> Ray) -> Arc<Tile> {
    let mut tile = Tile::empty();
    let beyond = (corner + TILE).min(grid.rays(family));
    for ray in (corner.y..beyond.y).flat_map(|v| (corner.x..beyond.x).map(move |u| UVec2::new(u, v))) {
        let (mut index, lane) = Tile::place(ray);
        let store = |ends: &mut Ends, end: End| {
            ends.depth[lane] = (end.depth - grid.origin[family as usize]) as f32;
            ends.normal[lane] = pack_normal(family.to_local(end.normal).as_vec3());
            ends.mark[lane] = end.mark.unwrap_or(UNCUT);
        };
        for interval in cast(ray) {
            if tile.layers[index].holds(lane) {
                index = tile.following(index);
            }
            store(&mut tile.layers[index].enter, interval.enter);
            store(&mut tile.layers[index].exit, interval.exit);
        }
    }
    tile.stale = u64::MAX;
    tile.refresh();
    Arc::new(tile)
}
