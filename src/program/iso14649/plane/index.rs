//! Finds the edges near a place without looking at the others.

use super::Edge;
use glam::DVec2;

/// The lowest and the highest corner.
type Corners = (DVec2, DVec2);

/// A binary tree of boxes over edges in their own order, in which neighbours lie side by side.
#[derive(Clone, Debug)]
pub struct EdgeIndex {
    pub edges: Vec<Edge>,
    /// The root is at 1, and the children of a node at twice its place and the next. The second half is the leaves.
    boxes: Vec<Corners>,
}

fn corners(edge: Edge, margin: f64) -> Corners {
    // No less than the height of an arc of up to half a turn.
    let bulge = edge.from.distance(edge.to) * edge.turn.abs() / 6.0;
    (edge.from.min(edge.to) - (bulge + margin), edge.from.max(edge.to) + (bulge + margin))
}

fn overlap(a: Corners, b: Corners) -> bool {
    a.0.cmple(b.1).all() && b.0.cmple(a.1).all()
}

impl EdgeIndex {
    pub fn new(edges: Vec<Edge>) -> Self {
        let leaves = edges.len().next_power_of_two();
        let mut boxes = vec![(DVec2::INFINITY, DVec2::NEG_INFINITY); 2 * leaves];
        boxes[leaves..].iter_mut().zip(&edges).for_each(|(leaf, &edge)| *leaf = corners(edge, 0.0));
        for node in (1..leaves).rev() {
            let (left, right) = (boxes[2 * node], boxes[2 * node + 1]);
            boxes[node] = (left.0.min(right.0), left.1.max(right.1));
        }
        Self { edges, boxes }
    }

    /// Whether `point` lies in the box around all the edges.
    pub fn surrounds(&self, point: DVec2) -> bool {
        overlap(self.boxes[1], (point, point))
    }

    /// In their order, all the edges within `reach` of `edge`, and some more.
    pub fn near(&self, edge: Edge, reach: f64) -> impl Iterator<Item = Edge> + '_ {
        let (wanted, leaves, mut node) = (corners(edge, reach), self.boxes.len() / 2, 1_usize);
        std::iter::from_fn(move || {
            while node > 0 {
                let (visited, meets) = (node, overlap(self.boxes[node], wanted));
                if meets && node < leaves {
                    node *= 2;
                    continue;
                }
                // Up past every right child, then across to the right.
                node >>= node.trailing_ones();
                node += usize::from(node > 0);
                if meets {
                    return self.edges.get(visited - leaves).copied();
                }
            }
            None
        })
    }

    /// The nearest point of any edge, if one is within `reach`.
    pub fn nearest(&self, point: DVec2, reach: f64) -> Option<DVec2> {
        let feet = self.near(Edge::line(point, point), reach).map(|edge| edge.at(edge.nearest(point)));
        let nearer =
            |best: DVec2, foot: DVec2| if foot.distance(point) < best.distance(point) - 1e-9 { foot } else { best };
        feet.reduce(nearer).filter(|foot| foot.distance(point) <= reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_search_of_every_edge_finds() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut next = |size: f64| (random.f64() - 0.5) * size;
        for count in 0..40 {
            let mut edge = |_| {
                let from = DVec2::new(next(50.0), next(50.0));
                Edge { from, to: from + DVec2::new(next(20.0), next(20.0)), turn: next(6.0) }
            };
            let index = EdgeIndex::new((0..count).map(&mut edge).collect());
            for _ in 0..50 {
                let point = DVec2::new(next(60.0), next(60.0));
                let least = index.edges.iter().map(|edge| edge.distance(point)).reduce(f64::min);
                assert_eq!(index.nearest(point, 3.0).map(|foot| foot.distance(point)), least.filter(|&mm| mm <= 3.0));
            }
        }
    }
}
