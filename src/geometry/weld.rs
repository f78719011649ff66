//! Making one vertex of corners that stand in the same place.

use super::Mesh;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// Points without repeats, in the order they were first seen.
#[derive(Default)]
pub(super) struct VertexSet {
    pub points: Vec<DVec3>,
    indices: FxHashMap<[u64; 3], u32>,
}

impl VertexSet {
    pub fn with_capacity(count: usize) -> Self {
        let indices = FxHashMap::with_capacity_and_hasher(count, Default::default());
        Self { points: Vec::with_capacity(count), indices }
    }

    pub fn index_of(&mut self, point: DVec3) -> u32 {
        // Adding zero turns -0 into 0. Round numbers differ in their high bits only, which the hash needs low.
        let key = (point + 0.0).to_array().map(f64::to_bits).map(|bits| bits ^ (bits >> 32));
        *self.indices.entry(key).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }
}

impl Mesh {
    /// Joins equal vertices, and drops unused ones and the triangles that collapse.
    pub fn welded(&self) -> Self {
        let mut set = VertexSet::with_capacity(self.vertices.len());
        let mut welded = vec![None; self.vertices.len()];
        let mut weld =
            |old: u32| *welded[old as usize].get_or_insert_with(|| set.index_of(self.vertices[old as usize]));
        let triangles = self.triangles.iter().map(|triangle| triangle.map(&mut weld));
        let triangles = triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect();
        Self { vertices: set.points, triangles }
    }

    /// The same surface, facing the other way.
    pub fn flipped(mut self) -> Self {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self
    }
}
