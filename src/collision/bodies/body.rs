//! A rigid body as a tree of convex pieces, and how far two bodies can move before they meet.

use super::convex::{Convex, moved};
use crate::geometry::{Aabb, Pose};
use glam::DVec3;
use smallvec::{SmallVec, smallvec};

/// Bodies this close have met. Advancing aims at half of it, and so ends in a few steps.
pub const MET_MM: f64 = 5e-4;

/// The direction of containment rays: one that no edge of a drawn part is likely to share.
const SKEW: DVec3 = DVec3::new(0.431_870_9, 0.267_113_3, 0.861_468_1);

/// A branch with more nodes than this on its first side is worth an exact test of its box.
const CROWDED_NODES: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Node {
    bounds: Aabb,
    /// A leaf's piece, or the second child. The first child follows its parent.
    index: u32,
    is_leaf: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    pieces: Vec<Convex>,
    nodes: Vec<Node>,
    /// For each closed shell of triangles, 1 if it holds material and -1 if it is a void in another.
    shell_signs: Vec<i8>,
    /// A point of each separate lump, by which it is found inside another body.
    seeds: Vec<DVec3>,
}

/// A bound on how the second body moves in the first one's frame: evenly by `shift`, and any way by up to `slack`.
#[derive(Clone, Copy, Debug)]
pub struct Drift {
    pub shift: DVec3,
    pub slack: f64,
}

impl Drift {
    pub fn travel(&self) -> f64 {
        self.shift.length() + self.slack
    }

    /// The share of the drift that cannot close a gap across a plane.
    fn share_to_close(&self, width: f64, normal: DVec3) -> f64 {
        let closing = self.slack - self.shift.dot(normal);
        if closing > 0.0 { width / closing } else { f64::INFINITY }
    }
}

pub enum Advance {
    /// Nothing meets within this share of the drift.
    Free(f64),
    /// They meet now, at this point in the first body's frame.
    Met(DVec3),
}

/// Two bodies at one moment. `pose` takes the second into the first one's frame.
pub struct Encounter<'a> {
    pub first: &'a Body,
    pub second: &'a Body,
    pub pose: Pose,
    /// They count as meeting when this far apart.
    pub margin: f64,
}

impl Body {
    pub fn new(pieces: Vec<Convex>, shell_signs: Vec<i8>, seeds: Vec<DVec3>) -> Self {
        let leaf =
            |(index, piece): (usize, &Convex)| Node { bounds: piece.bounds(), index: index as u32, is_leaf: true };
        let mut leaves: Vec<Node> = pieces.iter().enumerate().map(leaf).collect();
        let mut nodes = Vec::with_capacity(2 * leaves.len());
        grow(&mut nodes, &mut leaves);
        Self { pieces, nodes, shell_signs, seeds }
    }

    /// A body of solid pieces alone.
    pub fn solid(pieces: Vec<Convex>) -> Self {
        let seeds = pieces.iter().map(|piece| piece.bounds().centre()).collect();
        Self::new(pieces, Vec::new(), seeds)
    }

    pub fn bounds(&self) -> Aabb {
        self.nodes.first().map_or(Aabb::EMPTY, |root| root.bounds)
    }

    /// The first of the points that is inside the closed shells. Solid pieces need no such test.
    fn enclosed(&self, mut points: impl Iterator<Item = DVec3>) -> Option<DVec3> {
        if self.shell_signs.is_empty() { None } else { points.find(|&point| self.encloses(point)) }
    }

    fn encloses(&self, point: DVec3) -> bool {
        let is_near = point.cmpge(self.bounds().min).all() && point.cmple(self.bounds().max).all();
        if !is_near {
            return false;
        }
        let mut crossed = Vec::new();
        let mut stack = vec![0];
        while let Some(at) = stack.pop() {
            let Node { bounds, index, is_leaf } = self.nodes[at];
            let (enter, leave) =
                (((bounds.min - point) / SKEW).max_element(), ((bounds.max - point) / SKEW).min_element());
            if leave + 1e-9 < enter.max(0.0) {
                continue;
            } else if !is_leaf {
                stack.extend([at + 1, index as usize]);
            } else if let Convex::Triangle(corners, Some(shell)) = &self.pieces[index as usize] {
                crossed.extend(ray_crosses(corners.map(|corner| corner - point)).then_some(*shell as usize));
            }
        }
        crossed.sort_unstable();
        let around = crossed.chunk_by(|a, b| a == b).filter(|crossings| crossings.len() % 2 == 1);
        around.map(|crossings| i32::from(self.shell_signs[crossings[0]])).sum::<i32>() > 0
    }
}

/// Whether the ray from the origin along `SKEW` passes through a triangle.
fn ray_crosses([a, b, c]: [DVec3; 3]) -> bool {
    let side = a.dot(b.cross(c));
    [a.cross(b), b.cross(c), c.cross(a)].iter().all(|edge| edge.dot(SKEW) * side > 0.0)
}

fn grow(nodes: &mut Vec<Node>, leaves: &mut [Node]) {
    if leaves.len() <= 1 {
        return nodes.extend_from_slice(leaves);
    }
    let bounds = leaves.iter().fold(Aabb::EMPTY, |all, leaf| all.union(leaf.bounds));
    let widest = Aabb::around(leaves.iter().map(|leaf| leaf.bounds.centre())).size().max_position();
    let (at, half) = (nodes.len(), leaves.len() / 2);
    leaves.select_nth_unstable_by(half, |a, b| a.bounds.centre()[widest].total_cmp(&b.bounds.centre()[widest]));
    nodes.push(Node { bounds, index: 0, is_leaf: false });
    grow(nodes, &mut leaves[..half]);
    nodes[at].index = nodes.len() as u32;
    grow(nodes, &mut leaves[half..]);
}

impl Encounter<'_> {
    /// A point where they meet, if they do, or if one lies wholly inside the other.
    pub fn contact(&self) -> Option<DVec3> {
        if let Advance::Met(point) = self.advance(&Drift { shift: DVec3::ZERO, slack: 0.0 }, 1.0) {
            return Some(point);
        }
        let (first, second, back) = (self.first, self.second, self.pose.inverse());
        let in_first = first.enclosed(second.seeds.iter().map(|&seed| self.pose * seed));
        in_first.or_else(|| Some(self.pose * second.enclosed(first.seeds.iter().map(|&seed| back * seed))?))
    }

    /// A lower bound on the gap between their surfaces, up to `enough`.
    pub fn clearance(&self, enough: f64) -> f64 {
        match self.advance(&Drift { shift: DVec3::ZERO, slack: 1.0 }, enough) {
            Advance::Free(distance) => distance,
            Advance::Met(_) => 0.0,
        }
    }

    /// One step of conservative advancement, of `most` at the most. Each pair of pieces is held to the plane that
    /// parts them, so that sliding past each other costs one step however close it is.
    pub fn advance(&self, drift: &Drift, most: f64) -> Advance {
        let mut free = most;
        if self.first.nodes.is_empty() || self.second.nodes.is_empty() {
            return Advance::Free(free);
        }
        let mut stack: SmallVec<[(f64, usize, usize); 48]> = smallvec![self.node_pair(0, 0, drift)];
        while let Some((share, a, b)) = stack.pop() {
            if share >= free {
                continue;
            }
            let (first, second) = (&self.first.nodes[a], &self.second.nodes[b]);
            if first.is_leaf && second.is_leaf {
                let gap =
                    self.first.pieces[first.index as usize].gap(&self.second.pieces[second.index as usize], &self.pose);
                if gap.width - self.margin <= MET_MM {
                    return Advance::Met(gap.point);
                }
                free = free.min(drift.share_to_close(gap.width - self.margin - MET_MM / 2.0, gap.normal));
                continue;
            }
            // The box of a turned piece is loose, and may hold a great many small ones, such as a stock's rays.
            if second.is_leaf && first.index as usize - a > CROWDED_NODES {
                let gap = Convex::Cuboid(first.bounds).gap(&self.second.pieces[second.index as usize], &self.pose);
                let room = gap.width - self.margin - 2.0 * MET_MM;
                if room > 0.0 && drift.share_to_close(room, gap.normal) >= free {
                    continue;
                }
            }
            let is_larger = first.bounds.size().length_squared() > second.bounds.size().length_squared();
            let children = if second.is_leaf || (is_larger && !first.is_leaf) {
                [a + 1, first.index as usize].map(|a| self.node_pair(a, b, drift))
            } else {
                [b + 1, second.index as usize].map(|b| self.node_pair(a, b, drift))
            };
            let [one, other] = children;
            stack.extend(if one.0 < other.0 { [other, one] } else { [one, other] });
        }
        Advance::Free(free)
    }

    /// With the share of the drift before which their boxes cannot meet.
    fn node_pair(&self, a: usize, b: usize, drift: &Drift) -> (f64, usize, usize) {
        let first = self.first.nodes[a].bounds.grown(self.margin + MET_MM);
        let second = moved(self.second.nodes[b].bounds, &self.pose);
        let (ahead, behind) = (second.min - first.max, first.min - second.max);
        let mut share: f64 = 0.0;
        for (index, axis) in DVec3::AXES.into_iter().enumerate() {
            if ahead[index] > 0.0 {
                share = share.max(drift.share_to_close(ahead[index], axis));
            } else if behind[index] > 0.0 {
                share = share.max(drift.share_to_close(behind[index], -axis));
            }
        }
        (share, a, b)
    }
}
