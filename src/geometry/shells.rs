//! The connected pieces of a mesh.

use super::Mesh;
use rustc_hash::FxHashMap;

impl Mesh {
    /// For each triangle, the lowest vertex of the piece that it is in.
    pub(super) fn shell_roots(&self) -> Vec<usize> {
        let mut sets = Sets::new(self.vertices.len());
        self.triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| sets.join(a, other)));
        self.triangles.iter().map(|triangle| sets.root(triangle[0]) as usize).collect()
    }

    /// The pieces that share no vertex by index, in the order of their first triangles.
    pub fn shells(&self) -> Vec<Self> {
        let (mut shells, mut shell_of_root) = (Vec::<Self>::new(), FxHashMap::default());
        let mut renumbered = vec![None; self.vertices.len()];
        for (triangle, root) in self.triangles.iter().zip(self.shell_roots()) {
            let index = *shell_of_root.entry(root).or_insert(shells.len());
            shells.resize_with(shells.len().max(index + 1), Self::default);
            let Self { vertices, triangles } = &mut shells[index];
            triangles.push(triangle.map(|vertex| {
                *renumbered[vertex as usize].get_or_insert_with(|| {
                    vertices.push(self.vertices[vertex as usize]);
                    vertices.len() as u32 - 1
                })
            }));
        }
        shells
    }
}

/// Disjoint sets of indices.
pub(super) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}
