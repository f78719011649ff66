//! A mesh with a tree of boxes over it, for questions about places.

use super::pierce::{Crossing, pierce};
use super::{Aabb, Mesh};
use glam::DVec3;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use std::ops::Range;

/// Finds the nearest of many things, or those in a region, by their boxes.
pub struct BoxTree(Bvh);

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Aabb>) -> Self {
        let leaves = boxes.into_iter().map(|bounds| parry3d_f64::bounding_volume::Aabb::new(bounds.min, bounds.max));
        Self(Bvh::from_iter(BvhBuildStrategy::Binned, leaves.enumerate()))
    }

    pub fn touching(&self, region: Aabb) -> impl Iterator<Item = usize> {
        let touches = move |node: &BvhNode| node.mins().cmple(region.max).all() && node.maxs().cmpge(region.min).all();
        self.0.leaves(touches).map(|leaf| leaf as usize)
    }

    pub fn within(&self, point: DVec3, radius: f64) -> impl Iterator<Item = usize> {
        self.0.leaves(move |node| distance_squared_to_box(node, point) <= radius * radius).map(|leaf| leaf as usize)
    }

    /// The least of what `measure` gives for each box's index: a squared distance from `point`, and anything else.
    pub fn nearest<T>(&self, point: DVec3, measure: impl Fn(usize) -> (f64, T)) -> Option<(f64, T)> {
        let to_box = |node: &BvhNode, _| distance_squared_to_box(node, point);
        self.0.find_best(f64::MAX, to_box, |leaf, _| Some(measure(leaf as usize))).map(|(_, best)| best)
    }
}

fn distance_squared_to_box(node: &BvhNode, point: DVec3) -> f64 {
    point.distance_squared(point.max(node.mins()).min(node.maxs()))
}

/// Neighbouring triangles share a leaf, which keeps the tree small and quick to build.
const LEAF_TRIANGLES: usize = 4;

pub struct MeshIndex {
    mesh: Mesh,
    bounds: Aabb,
    tree: BoxTree,
}

impl MeshIndex {
    /// Reorders the triangles.
    pub fn new(mut mesh: Mesh) -> Self {
        let centre = |triangle: &[u32; 3]| triangle.iter().map(|&i| mesh.vertices[i as usize]).sum::<DVec3>().as_vec3();
        let mut placed: Vec<_> = mesh.triangles.iter().map(|triangle| (centre(triangle), *triangle)).collect();
        gather_neighbours(&mut placed);
        mesh.triangles = placed.into_iter().map(|(_, triangle)| triangle).collect();
        let corners = |leaf: &[[u32; 3]]| Aabb::around(leaf.iter().flatten().map(|&i| mesh.vertices[i as usize]));
        let tree = BoxTree::new(mesh.triangles.chunks(LEAF_TRIANGLES).map(corners));
        Self { bounds: mesh.bounds(), mesh, tree }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn into_mesh(self) -> Mesh {
        self.mesh
    }

    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    pub fn face(&self, triangle: usize) -> [DVec3; 3] {
        self.mesh.triangles[triangle].map(|corner| self.mesh.vertices[corner as usize])
    }

    fn leaf(&self, leaf: usize) -> Range<usize> {
        leaf * LEAF_TRIANGLES..self.mesh.triangles.len().min((leaf + 1) * LEAF_TRIANGLES)
    }

    /// Every triangle that touches the region, and some that only come near.
    pub fn triangles_in(&self, region: Aabb) -> impl Iterator<Item = usize> {
        self.tree.touching(region).flat_map(|leaf| self.leaf(leaf))
    }

    /// The distance to the surface, and the triangle that it is reached on.
    pub fn nearest(&self, point: DVec3) -> (f64, usize) {
        let in_leaf = |leaf| {
            let distances = self.leaf(leaf).map(|triangle| (distance_squared(self.face(triangle), point), triangle));
            distances.fold((f64::MAX, 0), |best, next| if next.0 < best.0 { next } else { best })
        };
        self.tree.nearest(point, in_leaf).map_or((f64::INFINITY, 0), |(squared, triangle)| (squared.sqrt(), triangle))
    }

    pub fn distance_to(&self, triangle: usize, point: DVec3) -> f64 {
        distance_squared(self.face(triangle), point).sqrt()
    }

    /// Where the line through `point` along `axis` crosses each triangle, in no order.
    pub fn crossings(&self, axis: usize, point: DVec3) -> impl Iterator<Item = (Crossing, usize)> {
        let local = move |world: DVec3| DVec3::new(world[(axis + 1) % 3], world[(axis + 2) % 3], world[axis]);
        let mut line = Aabb::new(point, point);
        (line.min[axis], line.max[axis]) = (f64::MIN, f64::MAX);
        let hit = move |triangle| Some((pierce(self.face(triangle).map(local), local(point).truncate())?, triangle));
        self.triangles_in(line).filter_map(hit)
    }
}

/// Halves the triangles along their longest extent, again and again, so that each leaf's are close together.
fn gather_neighbours(placed: &mut [(glam::Vec3, [u32; 3])]) {
    if placed.len() <= LEAF_TRIANGLES {
        return;
    }
    let spread = (placed[0].0, placed[0].0);
    let (low, high) = placed.iter().fold(spread, |(low, high), (centre, _)| (low.min(*centre), high.max(*centre)));
    let axis = (high - low).max_position();
    let half = (placed.len() / 2).next_multiple_of(LEAF_TRIANGLES);
    placed.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = placed.split_at_mut(half);
    if half < 4096 {
        [first, second].into_iter().for_each(gather_neighbours);
    } else {
        rayon::join(|| gather_neighbours(first), || gather_neighbours(second));
    }
}

/// Holds for triangles with no area too, which exports are full of.
fn distance_squared([a, b, c]: [DVec3; 3], point: DVec3) -> f64 {
    let normal = (b - a).cross(c - a);
    let mut to_edges = f64::INFINITY;
    let is_sliver = normal.length_squared() <= 1e-20 * a.distance_squared(b) * a.distance_squared(c);
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let (edge, offset) = (to - from, point - from);
        if is_sliver || edge.cross(offset).dot(normal) < 0.0 {
            let share = (offset.dot(edge) / edge.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            to_edges = to_edges.min(offset.distance_squared(edge * share));
        }
    }
    if to_edges.is_finite() { to_edges } else { normal.dot(point - a).powi(2) / normal.length_squared() }
}
