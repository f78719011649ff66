use super::{Contour, Edge, EdgeIndex, SAME_POINT_MM};
use cavalier_contours::core::math::Vector2;
use cavalier_contours::polyline::{PlineSource, Polyline};
use glam::DVec2;

/// Edges further apart than this cannot touch, however they are rounded.
const APART_MM: f64 = 0.01;

/// One limit on where the tool's axis may be: inside some loops or, for an island, outside them.
#[derive(Clone, Debug)]
pub struct Bound {
    pub loops: Vec<Contour>,
    polylines: Vec<Polyline>,
    index: EdgeIndex,
    island: bool,
}

impl Bound {
    /// The free space that is at least `distance` from a closed outline.
    pub fn new(outline: &Contour, distance: f64) -> Self {
        let island = outline.area() < 0.0;
        let mut loops = outline.offset(distance);
        // An offset that overshoots a small outline comes back inside out, or on its far side.
        let keeps_away = |offset: &Contour| {
            let point = offset.edges[0].at(0.5);
            offset.is_closed() && outline.nearest(point).0.distance(point) > distance.abs() - 0.01
        };
        loops.retain(|offset| !offset.edges.is_empty() && keeps_away(offset));
        if island && distance > 0.0 && loops.is_empty() {
            // Losing an island would gouge it, so keep off the box around it.
            let (min, max) = outline.bounds();
            loops.push(Contour::rectangle(min - distance, max + distance).reversed());
        }
        let index = EdgeIndex::new(loops.iter().flat_map(|contour| contour.edges.iter().copied()).collect());
        Self { polylines: loops.iter().map(Contour::polyline).collect(), index, loops, island }
    }

    fn holds(&self, point: DVec2) -> bool {
        let winding = |polyline: &Polyline| polyline.winding_number(Vector2::new(point.x, point.y));
        let turns: i32 = if self.index.surrounds(point) { self.polylines.iter().map(winding).sum() } else { 0 };
        i32::from(self.island) + turns > 0 || self.index.nearest(point, 2.0 * SAME_POINT_MM).is_some()
    }
}

/// What all of some bounds allow, its edge included.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub bounds: Vec<Bound>,
}

impl Region {
    pub fn holds(&self, contour: &Contour) -> bool {
        let holds_edge = |edge: &Edge| stretches(*edge, self.bounds.iter()).iter().all(|(_, inside)| *inside);
        // An edge that comes near no bound is on the same side as the one before it.
        let is_clear = |edge: &Edge| self.bounds.iter().all(|bound| bound.index.near(*edge, APART_MM).next().is_none());
        let mut edges = contour.edges.iter();
        !self.bounds.is_empty()
            && edges.next().is_none_or(holds_edge)
            && edges.all(|edge| is_clear(edge) || holds_edge(edge))
    }

    pub fn clip(&self, edge: Edge) -> Vec<Contour> {
        chained(inside(stretches(edge, self.bounds.iter())).collect())
    }

    /// The part of its edge that the first `count` bounds make.
    pub fn outline(&self, count: usize) -> Vec<Contour> {
        let mut edges = Vec::new();
        for (i, bound) in self.bounds.iter().enumerate().take(count) {
            let others = self.bounds[..i].iter().chain(&self.bounds[i + 1..]);
            edges.extend(bound.index.edges.iter().flat_map(|&edge| inside(stretches(edge, others.clone()))));
        }
        chained(edges)
    }
}

/// Splits an edge where it meets the bounds, and tells which parts they all allow.
fn stretches<'a>(edge: Edge, bounds: impl Iterator<Item = &'a Bound> + Clone) -> Vec<(Edge, bool)> {
    let crossings =
        bounds.clone().flat_map(|bound| bound.index.near(edge, APART_MM)).flat_map(|other| edge.crossings(other));
    let mut shares: Vec<f64> = crossings.map(|point| edge.nearest(point)).chain([0.0, 1.0]).collect();
    shares.sort_by(f64::total_cmp);
    let parts = shares.windows(2).map(|pair| edge.part(pair[0], pair[1])).filter(|part| part.length() > SAME_POINT_MM);
    parts.map(|part| (part, bounds.clone().all(|bound| bound.holds(part.at(0.5))))).collect()
}

fn inside(stretches: Vec<(Edge, bool)>) -> impl Iterator<Item = Edge> {
    stretches.into_iter().filter(|(_, inside)| *inside).map(|(edge, _)| edge)
}

/// Joins edges that meet, keeping their directions.
fn chained(edges: Vec<Edge>) -> Vec<Contour> {
    let meet = |a: DVec2, b: DVec2| a.distance(b) <= 10.0 * SAME_POINT_MM;
    let mut runs: Vec<Contour> = Vec::new();
    for edge in edges {
        match runs.last_mut() {
            Some(run) if meet(run.end(), edge.from) => run.edges.push(edge),
            _ => runs.push(Contour { edges: vec![edge] }),
        }
    }
    let mut chains = Vec::new();
    while !runs.is_empty() {
        let mut chain = runs.remove(0);
        while !chain.is_closed() {
            if let Some(next) = runs.iter().position(|run| meet(chain.end(), run.start())) {
                chain = chain.then(&runs.remove(next));
            } else if let Some(previous) = runs.iter().position(|run| meet(run.end(), chain.start())) {
                chain = runs.remove(previous).then(&chain);
            } else {
                break;
            }
        }
        chains.push(chain);
    }
    chains
}
