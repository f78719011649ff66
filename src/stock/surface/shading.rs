//! A chunk's triangles made ready to draw.

use super::Patchwork;
use crate::stock::tile::UNCUT;
use rustc_hash::FxHashMap;

/// A stored normal that leans further than this from its triangle belongs to another face.
const SMOOTH_COSINE: f32 = 0.85;

/// Vertices are split at creases and between groups of marks. Positions are in workpiece coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShadedMesh {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// For each vertex, a mark of its triangles' group; none on the blank's own surface.
    pub marks: Vec<Option<u32>>,
    pub triangles: Vec<[u32; 3]>,
}

pub(super) fn shade(patchwork: &Patchwork) -> ShadedMesh {
    let (mut mesh, mut known) = (ShadedMesh::default(), FxHashMap::default());
    for triangle in &patchwork.triangles {
        let [a, b, c] = triangle.corners.map(|corner| patchwork.points[corner as usize]);
        let Some(facing) = (b - a).cross(c - a).try_normalize().map(|normal| normal.as_vec3()) else { continue };
        let corners = triangle.corners.map(|corner| {
            let [first, second] = patchwork.normals[corner as usize];
            let nearer = if first.dot(facing) >= second.dot(facing) { first } else { second };
            // The long triangles of a flat face must not take on the lean of a curve at their corner.
            let is_level = facing.abs().max_element() > 0.999_99;
            let normal = if nearer.dot(facing) > SMOOTH_COSINE && !is_level { nearer } else { facing };
            *known.entry((corner, triangle.group, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
                mesh.positions.push(patchwork.points[corner as usize].as_vec3().to_array());
                mesh.normals.push(normal.to_array());
                mesh.marks.push(Some(triangle.mark).filter(|&mark| mark != UNCUT));
                mesh.positions.len() as u32 - 1
            })
        });
        mesh.triangles.push(corners);
    }
    mesh
}
