//! The stock's surface as triangles.
//!
//! This is cubical marching squares (Ho, Wu, Chen, Chuang and Ouhyoung, 2005) on the rays' crossings. Each cell
//! face joins its crossings in pairs, through a sharp point where their normals call for one, and each cell caps
//! the loops that its faces make. The two cells on a face use the same segments in opposite directions, so the mesh
//! is closed by construction. An edge may hold several crossings, which keeps walls thinner than the pitch.

mod cell;
mod changes;
mod chunk;
mod face;
mod flats;
mod shading;
mod simplify;
#[cfg(test)]
mod tests;

pub use chunk::ChunkId;
pub use shading::ShadedMesh;

use super::Stock;
use super::tile::UNCUT;
use crate::geometry::Mesh;
use chunk::{Chunk, EdgeTable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use simplify::Border;
use std::collections::BTreeSet;
use std::sync::Arc;

/// How far merging may move an exported surface.
const EXPORT_MERGE_MM: f64 = 2e-4;

/// Which marks may share a triangle: those of one group.
type Grouping<'a> = dyn Fn(u32) -> u32 + Send + Sync + 'a;

#[derive(Clone, Copy)]
struct Detail<'a> {
    /// Two cuts that meet in a ridge sharper than this keep it.
    ridge_cosine: f64,
    /// A point is added only if it lies further than this from the surface without it.
    least_relief: f64,
    merge_tolerance: f64,
    longest_edge: f64,
    /// None if all marks, and the blank's own surface, may merge.
    group_of: Option<&'a Grouping<'a>>,
}

impl Detail<'_> {
    fn group(&self, mark: u32) -> u32 {
        self.group_of.filter(|_| mark != UNCUT).map_or(UNCUT, |group_of| group_of(mark))
    }
}

#[derive(Clone, Copy, Debug)]
struct Triangle {
    corners: [u32; 3],
    mark: u32,
    group: u32,
}

/// A mesh in the making.
#[derive(Default)]
struct Patchwork {
    points: Vec<DVec3>,
    /// For each point, the normals on either side of it; equal unless it is on a crease, and zero if unknown.
    normals: Vec<[Vec3; 2]>,
    triangles: Vec<Triangle>,
}

impl Patchwork {
    fn add_point(&mut self, point: DVec3, normals: [Vec3; 2]) -> u32 {
        self.points.push(point);
        self.normals.push(normals);
        self.points.len() as u32 - 1
    }

    /// Drops the points that no triangle uses.
    fn compacted(self) -> Self {
        let (mut kept, mut renumbered) = (Self::default(), vec![u32::MAX; self.points.len()]);
        for mut triangle in self.triangles {
            for corner in &mut triangle.corners {
                let old = *corner as usize;
                if renumbered[old] == u32::MAX {
                    renumbered[old] = kept.add_point(self.points[old], self.normals[old]);
                }
                *corner = renumbered[old];
            }
            kept.triangles.push(triangle);
        }
        kept
    }
}

fn mesh_chunk(stock: &Stock, id: ChunkId, detail: Detail, border: Border, table: &mut EdgeTable) -> Patchwork {
    let mut patchwork = Chunk::gather(stock, id, detail, table).triangulate();
    let every_point = (0..patchwork.points.len() as u32).collect();
    simplify::merge(&mut patchwork, every_point, detail, border);
    patchwork.compacted()
}

/// A closed mesh of the stock.
#[derive(Clone, Debug, Default)]
pub struct CutSurface {
    pub mesh: Mesh,
    /// For each triangle, the mark of a stroke of the group that cut it; none on the blank's own surface.
    pub marks: Vec<Option<u32>>,
}

impl Stock {
    /// The surface as exactly as the rays know it.
    pub fn mesh(&self) -> Mesh {
        self.export(None).mesh
    }

    /// As [`Stock::mesh`], with no triangle spanning two groups of marks.
    pub fn mesh_grouped(&self, group_of: impl Fn(u32) -> u32 + Send + Sync) -> CutSurface {
        self.export(Some(&group_of))
    }

    fn export(&self, group_of: Option<&Grouping>) -> CutSurface {
        let detail = Detail {
            ridge_cosine: 0.01_f64.cos(),
            least_relief: EXPORT_MERGE_MM,
            merge_tolerance: EXPORT_MERGE_MM,
            longest_edge: f64::INFINITY,
            group_of,
        };
        let chunks: Vec<ChunkId> = changes::between(None, self).into_iter().collect();
        let mesh = |table: &mut EdgeTable, id| mesh_chunk(self, id, detail, Border::Fixed, table);
        let (mut whole, seams) = weld(chunks.into_par_iter().with_min_len(8).map_init(EdgeTable::new, mesh).collect());
        simplify::merge(&mut whole, seams, detail, Border::Fixed);
        let Patchwork { points, triangles, .. } = whole.compacted();
        let marks = triangles.iter().map(|triangle| Some(triangle.mark).filter(|&mark| mark != UNCUT)).collect();
        CutSurface { mesh: Mesh { vertices: points, triangles: triangles.iter().map(|t| t.corners).collect() }, marks }
    }
}

/// Joins chunks where their points coincide in single precision, as files store them, and lists those points.
fn weld(chunks: Vec<Patchwork>) -> (Patchwork, Vec<u32>) {
    let (mut whole, mut seams, mut known) = (Patchwork::default(), Vec::new(), FxHashMap::default());
    for chunk in chunks {
        let renumber = |(point, normals): (DVec3, [Vec3; 2])| {
            let key = (point.as_vec3() + 0.0).to_array().map(f32::to_bits);
            *known.entry(key).and_modify(|index| seams.push(*index)).or_insert_with(|| whole.add_point(point, normals))
        };
        let renumbered: Vec<u32> = chunk.points.into_iter().zip(chunk.normals).map(renumber).collect();
        let triangles =
            chunk.triangles.into_iter().map(|t| Triangle { corners: t.corners.map(|i| renumbered[i as usize]), ..t });
        whole.triangles.extend(triangles.filter(|Triangle { corners: [a, b, c], .. }| a != b && b != c && c != a));
    }
    (whole, seams)
}

/// A picture of a changing stock, kept in chunks so that only those that changed are made again.
///
/// It has far fewer triangles than an export, and its chunks meet without sharing their corners.
pub struct Surface {
    group_of: Arc<Grouping<'static>>,
    longest_edge: f64,
    stock: Option<Stock>,
    drawn: BTreeSet<ChunkId>,
    pending: BTreeSet<ChunkId>,
}

impl Surface {
    /// No triangle will span two groups of marks.
    pub fn new(group_of: impl Fn(u32) -> u32 + Send + Sync + 'static) -> Self {
        let (drawn, pending) = Default::default();
        Self { group_of: Arc::new(group_of), longest_edge: f64::INFINITY, stock: None, drawn, pending }
    }

    /// Keeps triangles small, for colours that change across a flat face.
    pub fn with_longest_edge(self, longest_edge: f64) -> Self {
        Self { longest_edge, ..self }
    }

    /// Finds the chunks in which `stock` differs from the one noticed before, whichever came first in time.
    pub fn notice(&mut self, stock: &Stock) {
        let before = self.stock.take().filter(|before| before.grid == stock.grid);
        if before.is_none() {
            self.pending.append(&mut self.drawn);
        }
        self.pending.append(&mut changes::between(before.as_ref(), stock));
        self.stock = Some(stock.clone());
    }

    /// Meshes up to `most` of the pending chunks. An empty mesh means that a chunk has no surface any more.
    pub fn remesh(&mut self, most: usize) -> Vec<(ChunkId, ShadedMesh)> {
        let Some(stock) = &self.stock else { return Vec::new() };
        let pitch = stock.grid.nominal_pitch;
        let detail = Detail {
            ridge_cosine: 0.3_f64.cos(),
            least_relief: pitch / 25.0,
            merge_tolerance: pitch / 8.0,
            longest_edge: self.longest_edge,
            group_of: Some(&*self.group_of),
        };
        let chunks: Vec<ChunkId> = std::iter::from_fn(|| self.pending.pop_first()).take(most).collect();
        let mesh = |table: &mut EdgeTable, id| {
            (id, shading::shade(&mesh_chunk(stock, id, detail, Border::Straightened, table)))
        };
        let meshes: Vec<_> = chunks.into_par_iter().with_min_len(4).map_init(EdgeTable::new, mesh).collect();
        self.drawn.extend(meshes.iter().map(|(id, _)| id));
        meshes
    }
}
