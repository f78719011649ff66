//! The tri-dexel stock: three families of parallel rays, each holding intervals of material.
//!
//! Everything is in workpiece coordinates. Start reading at [`Stock::cut`]. What the kernel promises, and the test
//! of each promise, is listed in `docs/accuracy.md`.

mod blank;
mod body;
mod cut;
mod grid;
mod measure;
mod passage;
mod patch;
mod rays;
mod storage;
mod stroke;
mod surface;
mod sweep;
#[cfg(test)]
pub mod tests;
mod tile;
mod view;

pub use blank::{Blank, Keep, Plane, Recipe, Trim, cast_mesh};
pub use body::Body;
pub use cut::{BATCH, Swept};
pub use grid::{Family, Grid};
pub use passage::Passages;
pub use patch::Patch;
pub use rays::{End, Interval, Ray};
pub use stroke::{Stroke, ToolPose, ToolShape};
pub use surface::{ChunkId, ShadedMesh, Surface};
pub use sweep::Stretch;
pub use view::{Packets, TileView};

use std::sync::Arc;

/// A clone shares its tiles with the original until either is cut, so checkpoints are cheap.
#[derive(Clone, Debug)]
pub struct Stock {
    grid: Grid,
    /// For each family, its tiles row by row.
    families: [Vec<Arc<tile::Tile>>; 3],
    /// The instruction set that cuts it. No result depends on it.
    level: fearless_simd::Level,
}

impl Stock {
    pub fn grid(&self) -> &Grid {
        &self.grid
    }
}

/// Equal stocks have the same rays, to the bit.
impl PartialEq for Stock {
    fn eq(&self, other: &Self) -> bool {
        let same_rays = |family: Family| {
            let count = self.grid.rays(family);
            let mut rays = (0..count.y).flat_map(|v| (0..count.x).map(move |u| glam::UVec2::new(u, v)));
            rays.all(|ray| self.ray(family, ray) == other.ray(family, ray))
        };
        self.grid == other.grid && Family::ALL.into_iter().all(same_rays)
    }
}
