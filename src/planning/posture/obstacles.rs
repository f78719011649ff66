//! The part and the fixtures, in a tree that bounds each piece by a sphere and by a slab.
//!
//! The slab is what makes maps quick: a smooth wall that runs along the shank is settled in a few large pieces.

use crate::geometry::{Aabb, Mesh, MeshIndex};
use glam::DVec3;
use smallvec::SmallVec;

const LEAF_TRIANGLES: usize = 4;
/// Pieces below this radius are not split again.
pub const SMALLEST_MM: f64 = 0.002;

/// Holds a piece of surface.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub centre: DVec3,
    pub radius: f64,
    /// A unit vector, or zero. Along it the piece lies within `thickness` of the centre.
    pub normal: DVec3,
    pub thickness: f64,
    /// A point of the piece, near its middle.
    pub sample: DVec3,
}

impl Bound {
    /// How far the slab is from the origin; negative if it holds the origin.
    pub fn slab_distance(&self) -> f64 {
        self.normal.dot(self.centre).abs() - self.thickness
    }
}

#[derive(Clone, Copy)]
enum Shape {
    /// The children of a node follow it, the left with all its descendants first.
    Node { index: u32, first: u32, triangles: u32 },
    /// Part of a triangle. Unlike a triangle, a long and thin one splits into halves of half the length.
    Quad { corners: [DVec3; 4], normal: DVec3 },
}

/// A piece of the obstacles, seen from a centre that moves `half_move` to either side of `viewpoint`.
#[derive(Clone, Copy)]
pub struct Piece {
    shape: Shape,
    viewpoint: DVec3,
    half_move: DVec3,
    /// Relative to the moving centre.
    pub bound: Bound,
}

pub struct Obstacles {
    index: MeshIndex,
    nodes: Vec<Bound>,
}

impl Obstacles {
    /// The triangles need not be closed, or wound any way.
    pub fn new(mesh: Mesh) -> Self {
        let index = MeshIndex::new(mesh);
        let mut nodes = vec![Bound::default(); node_count(index.mesh().triangles.len())];
        if !nodes.is_empty() {
            build(&index.mesh().vertices, &index.mesh().triangles, &mut nodes);
        }
        Self { index, nodes }
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.index.nearest(point).0
    }

    /// Whether the surface winds around the point, seen along every axis. An open surface seldom does.
    pub fn enclose(&self, point: DVec3) -> bool {
        (0..3).all(|axis| {
            let mut windings = [0, 0];
            for (crossing, _) in self.index.crossings(axis, point) {
                windings[usize::from(crossing.depth < point[axis])] += crossing.step;
            }
            !windings.contains(&0)
        })
    }

    /// Whether any point of the line comes nearer to them than `radius`.
    pub fn come_within(&self, radius: f64, line: [DVec3; 2]) -> bool {
        let mut open: Vec<Piece> = self.whole(line).into_iter().collect();
        while let Some(piece) = open.pop() {
            let bound = &piece.bound;
            if (bound.centre.length() - bound.radius).max(bound.slab_distance()) < radius {
                if bound.sample.length() < radius || bound.radius < SMALLEST_MM {
                    return true;
                }
                open.extend(self.split(&piece).into_iter().rev());
            }
        }
        false
    }

    /// All of them, seen from anywhere on a line. None if there are none.
    pub fn whole(&self, [from, to]: [DVec3; 2]) -> Option<Piece> {
        let root = Shape::Node { index: 0, first: 0, triangles: self.index.mesh().triangles.len() as u32 };
        (!self.nodes.is_empty()).then(|| self.piece(root, from.midpoint(to), (to - from) / 2.0))
    }

    /// Halves the surface or the move, whichever is larger. The nearest piece comes first.
    pub fn split(&self, piece: &Piece) -> SmallVec<[Piece; 2]> {
        let &Piece { shape, viewpoint, half_move, bound } = piece;
        let seen = |shape| self.piece(shape, viewpoint, half_move);
        let [a, b] = match shape {
            _ if 2.0 * half_move.length() > bound.radius => {
                [-0.5, 0.5].map(|side| self.piece(shape, viewpoint + half_move * side, half_move / 2.0))
            }
            Shape::Node { first, triangles, .. } if triangles as usize <= LEAF_TRIANGLES => {
                let faces = (first..first + triangles).map(|triangle| self.index.face(triangle as usize));
                let shapes = faces.flat_map(|face| swept(face, half_move));
                return shapes.map(|shape| self.piece(shape, viewpoint, DVec3::ZERO)).collect();
            }
            Shape::Node { index, first, triangles } => {
                let left = left_count(triangles as usize) as u32;
                let right = index + 1 + node_count(left as usize) as u32;
                [
                    seen(Shape::Node { index: index + 1, first, triangles: left }),
                    seen(Shape::Node { index: right, first: first + left, triangles: triangles - left }),
                ]
            }
            Shape::Quad { corners, normal } => halves(corners).map(|corners| seen(Shape::Quad { corners, normal })),
        };
        let a_is_nearer = a.bound.centre.length_squared() <= b.bound.centre.length_squared();
        SmallVec::from_buf(if a_is_nearer { [a, b] } else { [b, a] })
    }

    fn piece(&self, shape: Shape, viewpoint: DVec3, half_move: DVec3) -> Piece {
        let still = match shape {
            Shape::Node { index, .. } => self.nodes[index as usize],
            Shape::Quad { corners: [a, b, c, d], normal } => {
                let centre = (a + b + c + d) / 4.0;
                let farthest = [a, b, c, d].iter().fold(0.0, |most, corner| corner.distance_squared(centre).max(most));
                Bound { centre, radius: f64::sqrt(farthest), normal, thickness: 0.0, sample: centre }
            }
        };
        let bound = Bound {
            centre: still.centre - viewpoint,
            radius: still.radius + half_move.length(),
            normal: still.normal,
            thickness: still.thickness + still.normal.dot(half_move).abs(),
            sample: still.sample - viewpoint,
        };
        Piece { shape, viewpoint, half_move, bound }
    }
}

fn node_count(triangles: usize) -> usize {
    (2 * triangles.div_ceil(LEAF_TRIANGLES)).saturating_sub(1)
}

/// Where the index halved the triangles as it sorted them.
fn left_count(triangles: usize) -> usize {
    (triangles / 2).next_multiple_of(LEAF_TRIANGLES)
}

/// Fills `nodes`, and returns the triangles' box and the sum of their normals.
fn build(vertices: &[DVec3], triangles: &[[u32; 3]], nodes: &mut [Bound]) -> (Aabb, DVec3) {
    let corners = || triangles.iter().flatten().map(|&corner| vertices[corner as usize]);
    // Meshes may be wound any way, and a slab is the same from both sides.
    let add = |sum: DVec3, normal: DVec3| sum + normal * sum.dot(normal).signum();
    let (bounds, normals) = if triangles.len() <= LEAF_TRIANGLES {
        let faces = triangles.iter().map(|triangle| triangle.map(|corner| vertices[corner as usize]));
        (Aabb::around(corners()), faces.map(|[a, b, c]| (b - a).cross(c - a)).fold(DVec3::ZERO, add))
    } else {
        let (left, right) = triangles.split_at(left_count(triangles.len()));
        let (left_nodes, right_nodes) = nodes[1..].split_at_mut(node_count(left.len()));
        let (a, b) = if left.len() < 4096 {
            (build(vertices, left, left_nodes), build(vertices, right, right_nodes))
        } else {
            rayon::join(|| build(vertices, left, left_nodes), || build(vertices, right, right_nodes))
        };
        (a.0.union(b.0), add(a.1, b.1))
    };
    let (middle, normal) = (bounds.centre(), normals.normalize_or_zero());
    let (mut low, mut high, mut farthest, mut nearest) = (f64::MAX, f64::MIN, 0.0_f64, (f64::MAX, middle));
    for corner in corners() {
        let (height, squared) = (normal.dot(corner - middle), corner.distance_squared(middle));
        (low, high, farthest) = (low.min(height), high.max(height), farthest.max(squared));
        nearest = if squared < nearest.0 { (squared, corner) } else { nearest };
    }
    let shift = (low + high) / 2.0;
    let (centre, radius) = (middle + normal * shift, farthest.sqrt() + shift.abs());
    nodes[0] = Bound { centre, radius, normal, thickness: (high - low) / 2.0, sample: nearest.1 };
    (bounds, normals)
}

/// The faces of the prism that a triangle sweeps, which are quicker to settle than its volume.
fn swept(face @ [a, b, c]: [DVec3; 3], half_move: DVec3) -> SmallVec<[Shape; 2]> {
    if half_move == DVec3::ZERO {
        return quads(face);
    }
    let ends = [half_move, -half_move].into_iter().flat_map(|shift| quads(face.map(|corner| corner + shift)));
    let side = |(from, to): (DVec3, DVec3)| {
        let corners = [from - half_move, to - half_move, to + half_move, from + half_move];
        let normal = normal_of(to - from, half_move);
        // An edge that slides along itself adds nothing to the two ends, unless it is shorter than the move.
        let adds = normal != DVec3::ZERO || from.distance(to) < 2.0 * half_move.length();
        adds.then_some(Shape::Quad { corners, normal })
    };
    ends.chain([(a, b), (b, c), (c, a)].into_iter().filter_map(side)).collect()
}

/// Zero for a sliver, whose normal is mostly rounding.
fn normal_of(a: DVec3, b: DVec3) -> DVec3 {
    let area = a.cross(b);
    if area.length_squared() > 1e-16 * a.length_squared() * b.length_squared() { area.normalize() } else { DVec3::ZERO }
}

/// A triangle as a quad whose doubled corner faces its shortest edge. A flat, blunt one is cut at its altitude first.
fn quads([a, b, c]: [DVec3; 3]) -> SmallVec<[Shape; 2]> {
    let (area, normal) = ((b - a).cross(c - a), normal_of(b - a, c - a));
    let quad = |apex, b, c| Shape::Quad { corners: [apex, b, c, apex], normal };
    let mut facing = [(a, b.distance_squared(c)), (b, a.distance_squared(c)), (c, a.distance_squared(b))];
    facing.sort_by(|a, b| a.1.total_cmp(&b.1));
    let [(sharp, shortest), (other, _), (blunt, longest)] = facing;
    if area.length_squared() >= 0.1 * shortest * longest {
        return [quad(sharp, other, blunt)].into_iter().collect();
    }
    let foot = sharp + (blunt - sharp).project_onto(other - sharp);
    SmallVec::from_buf([quad(sharp, foot, blunt), quad(other, foot, blunt)])
}

fn halves([a, b, c, d]: [DVec3; 4]) -> [[DVec3; 4]; 2] {
    let along = a.distance_squared(b).max(d.distance_squared(c));
    let [a, b, c, d] =
        if along >= b.distance_squared(c).max(a.distance_squared(d)) { [a, b, c, d] } else { [b, c, d, a] };
    let (ab, dc) = (a.midpoint(b), d.midpoint(c));
    [[a, ab, dc, d], [ab, b, c, dc]]
}
