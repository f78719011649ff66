//! Whether a mesh encloses a volume, and the mending of flaws that leave no doubt about which.

use super::Mesh;
use super::shells::Sets;
use glam::{DVec3, I64Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The rim of missing surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hole {
    /// A point on the rim.
    pub place: DVec3,
    /// Seen from the side that shows most of it.
    pub area: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Closedness {
    /// The largest first. Cracks with no width, as where a corner meets another triangle's edge, are not holes.
    pub holes: Vec<Hole>,
    /// How many triangles faced against their neighbours, and were turned.
    pub turned: usize,
}

/// One triangle's side, from its lower vertex to its higher.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    ends: [u32; 2],
    triangle: u32,
    is_forward: bool,
}

impl Mesh {
    /// The width of a gap that comes from rounding: six digits of the largest coordinate, as text exports keep.
    pub fn crack_width(&self) -> f64 {
        1e-5 * self.vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max).min(2000.0)
    }

    /// The mesh welded, with cracks drawn shut, doubled triangles dropped and stray ones turned; and what is left open.
    pub fn mended(&self) -> (Self, Closedness) {
        let mut mesh = self.welded();
        if mesh.open_edges().is_empty() {
            return (mesh, Closedness::default());
        }
        let mut turned = mesh.turn_strays();
        let (open, width) = (mesh.open_edges(), mesh.crack_width());
        let mut holes = mesh.holes(&open, width);
        if !open.is_empty() {
            let mut stitched = mesh.stitched(&open, width);
            let also_turned = stitched.turn_strays();
            let left = stitched.holes(&stitched.open_edges(), width);
            // Stitching can harm shells that share faces, so it is kept only where it does none.
            if left.len() <= holes.len() {
                (mesh, holes, turned) = (stitched, left, turned + also_turned);
            }
        }
        (mesh, Closedness { holes, turned })
    }

    fn sides(&self) -> Vec<Side> {
        let mut sides = Vec::with_capacity(3 * self.triangles.len());
        for (triangle, &[a, b, c]) in (0..).zip(&self.triangles) {
            let side =
                |(from, to): (u32, u32)| Side { ends: [from.min(to), from.max(to)], triangle, is_forward: from < to };
            sides.extend([(a, b), (b, c), (c, a)].map(side));
        }
        sides.par_sort_unstable_by_key(|side| {
            u128::from(side.ends[0]) << 64 | u128::from(side.ends[1]) << 32 | u128::from(side.triangle)
        });
        sides
    }

    /// The directed edges that no opposite edge cancels.
    pub fn open_edges(&self) -> Vec<[u32; 2]> {
        let uncancelled = |sides: &[Side]| {
            let surplus: isize = sides.iter().map(|side| if side.is_forward { 1 } else { -1 }).sum();
            let [low, high] = sides[0].ends;
            std::iter::repeat_n(if surplus > 0 { [low, high] } else { [high, low] }, surplus.unsigned_abs())
        };
        self.sides().chunk_by(|a, b| a.ends == b.ends).flat_map(uncancelled).collect()
    }

    /// Makes each patch face as most of its triangles do, and counts those turned.
    fn turn_strays(&mut self) -> usize {
        // Triangle t stands for itself as 2t, and turned over as 2t + 1.
        let mut alike = Sets::new(2 * self.triangles.len());
        for sides in self.sides().chunk_by(|a, b| a.ends == b.ends) {
            if let [a, b] = sides {
                let disagree = u32::from(a.is_forward == b.is_forward);
                alike.join(2 * a.triangle, 2 * b.triangle + disagree);
                alike.join(2 * a.triangle + 1, 2 * b.triangle + 1 - disagree);
            }
        }
        let mut votes = vec![0_u32; 2 * self.triangles.len()];
        (0..self.triangles.len() as u32).for_each(|triangle| votes[alike.root(2 * triangle) as usize] += 1);
        let mut turned = 0;
        for (index, triangle) in (0..).zip(&mut self.triangles) {
            let [kept, over] =
                [2 * index, 2 * index + 1].map(|way| alike.root(way)).map(|set| (votes[set as usize], set));
            if over > kept {
                triangle.swap(1, 2);
                turned += 1;
            }
        }
        turned
    }

    /// Joins the vertices of open edges that lie within `width` of each other, and drops repeated triangles.
    fn stitched(&self, open: &[[u32; 2]], width: f64) -> Self {
        let mut mesh = self.clone();
        let mut anchors = FxHashMap::<I64Vec3, Vec<DVec3>>::default();
        let cell = |point: DVec3| (point / (2.0 * width).max(f64::MIN_POSITIVE)).floor().as_i64vec3();
        for &index in open.as_flattened() {
            let vertex = &mut mesh.vertices[index as usize];
            let around = super::Aabb::new(*vertex, *vertex).grown(width).corners().map(cell);
            let mut near = around.iter().filter_map(|cell| anchors.get(cell)).flatten();
            match near.find(|anchor| anchor.distance(*vertex) <= width) {
                Some(anchor) => *vertex = *anchor,
                None => anchors.entry(cell(*vertex)).or_default().push(*vertex),
            }
        }
        let mut mesh = mesh.welded();
        let mut seen = FxHashSet::default();
        mesh.triangles.retain(|&[a, b, c]| seen.insert([a, b, c].min([b, c, a]).min([c, a, b])));
        mesh
    }

    fn holes(&self, open: &[[u32; 2]], width: f64) -> Vec<Hole> {
        let mut rims = Sets::new(self.vertices.len());
        open.iter().for_each(|&[from, to]| rims.join(from, to));
        let mut edges: Vec<_> = open.iter().map(|&edge| (rims.root(edge[0]), edge)).collect();
        edges.sort_unstable();
        let hole = |rim: &[(u32, [u32; 2])]| {
            let place = self.vertices[rim[0].0 as usize];
            let edges = || rim.iter().map(|(_, edge)| edge.map(|end| self.vertices[end as usize] - place));
            let area = edges().map(|[from, to]| from.cross(to)).sum::<DVec3>().length() / 2.0;
            let length: f64 = edges().map(|[from, to]| from.distance(to)).sum();
            (area > length * width / 2.0).then_some(Hole { place, area })
        };
        let mut holes: Vec<Hole> = edges.chunk_by(|a, b| a.0 == b.0).filter_map(hole).collect();
        holes.sort_by(|a, b| b.area.total_cmp(&a.area));
        holes
    }
}
