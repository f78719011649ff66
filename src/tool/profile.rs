//! Outlines of lines and arcs that are turned about the tool's axis. A point's `x` is its radius, `y` its height.

use crate::geometry::chord_count;
use glam::DVec2;

/// Lengths below this are the rounding of a profile's own arithmetic.
const ROUNDING_MM: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: DVec2,
    pub to: DVec2,
    /// An arc's centre, and its turn in radians: positive where it bulges out.
    pub arc: Option<(DVec2, f64)>,
}

impl Edge {
    fn radius_at(&self, height: f64) -> f64 {
        match self.arc {
            Some((centre, turn)) => {
                let reach = self.from.distance_squared(centre) - (height - centre.y).powi(2);
                centre.x + reach.max(0.0).sqrt().copysign(turn)
            }
            None if self.to.y - self.from.y < ROUNDING_MM => self.from.x.max(self.to.x),
            None => self.from.x + (self.to.x - self.from.x) * (height - self.from.y) / (self.to.y - self.from.y),
        }
    }

    /// The ends of its chords.
    fn points(self, tolerance: f64) -> impl Iterator<Item = DVec2> {
        let (centre, turn) = self.arc.unwrap_or_default();
        let count = self.arc.map_or(1, |_| chord_count(self.from.distance(centre), turn, tolerance));
        let turned = move |i| centre + DVec2::from_angle(turn * i as f64 / count as f64).rotate(self.from - centre);
        (1..count).map(turned).chain([self.to])
    }
}

/// A convex solid of revolution. A profile is the union of a few, each of which sweeps in closed form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// A cylinder or a cone between two rims.
    Frustum { bottom: DVec2, top: DVec2 },
    /// All points within `radius` of the disc whose rim is `core`: a ball if that disc is a point.
    Round { core: DVec2, radius: f64 },
}

/// An outline whose height never falls, closed by flat faces at both ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    start: DVec2,
    edges: Vec<Edge>,
}

impl Profile {
    pub(super) fn starting_at(radius: f64, height: f64) -> Self {
        Self { start: DVec2::new(radius, height), edges: Vec::new() }
    }

    pub(super) fn end(&self) -> DVec2 {
        self.edges.last().map_or(self.start, |edge| edge.to)
    }

    pub(super) fn line_to(&mut self, radius: f64, height: f64) {
        let (from, to) = (self.end(), DVec2::new(radius, height));
        if from.distance(to) > ROUNDING_MM {
            self.edges.push(Edge { from, to, arc: None });
        }
    }

    pub(super) fn arc_about(&mut self, centre: DVec2, turn: f64) {
        let from = self.end();
        if from.distance(centre) > ROUNDING_MM {
            let to = centre + DVec2::from_angle(turn).rotate(from - centre);
            self.edges.push(Edge { from, to, arc: Some((centre, turn)) });
        }
    }

    /// From the bottom up.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn top(&self) -> f64 {
        self.end().y
    }

    /// Zero outside the profile's heights.
    pub fn radius_at(&self, height: f64) -> f64 {
        let spans = |edge: &&Edge| (edge.from.y - ROUNDING_MM..=edge.to.y + ROUNDING_MM).contains(&height);
        self.edges.iter().filter(spans).map(|edge| edge.radius_at(height)).fold(0.0, f64::max)
    }

    pub fn widest_radius(&self) -> f64 {
        let at_equator = |edge: &Edge| edge.arc.map_or(0.0, |(centre, _)| self.radius_at(centre.y));
        self.edges.iter().map(|edge| edge.from.x.max(edge.to.x).max(at_equator(edge))).fold(0.0, f64::max)
    }

    /// The outline from the bottom up, with arcs as chords. Empty for an empty profile.
    pub fn outline(&self, tolerance: f64) -> Vec<DVec2> {
        let start = self.edges.first().map(|edge| edge.from);
        start.into_iter().chain(self.edges.iter().flat_map(|edge| edge.points(tolerance))).collect()
    }

    /// Convex pieces whose union is the solid, within `tolerance`.
    pub fn pieces(&self, tolerance: f64) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for edge in &self.edges {
            if let Some(round) = self.whole_round(edge) {
                pieces.extend((pieces.last() != Some(&round)).then_some(round));
                continue;
            }
            let mut bottom = edge.from;
            for top in edge.points(tolerance) {
                if top.y - bottom.y > ROUNDING_MM {
                    pieces.push(Piece::Frustum { bottom, top });
                }
                bottom = top;
            }
        }
        pieces
    }

    /// The whole ball or torus of a bulging arc, if it adds nothing to the solid.
    fn whole_round(&self, edge: &Edge) -> Option<Piece> {
        let (centre, _) = edge.arc.filter(|&(centre, turn)| turn > 0.0 && centre.x > -ROUNDING_MM)?;
        let radius = edge.from.distance(centre);
        // The cap of a lollipop's ball is hidden in its neck.
        let hidden_above = if edge.to.y > centre.y && centre.x < ROUNDING_MM { self.top() } else { f64::INFINITY };
        let inside = (-32..=32).map(|i| DVec2::from_angle(f64::from(i) / 64.0 * std::f64::consts::PI)).all(|normal| {
            let point = centre + normal * radius;
            let within = (self.start.y - ROUNDING_MM..=self.top() + ROUNDING_MM).contains(&point.y);
            point.y > hidden_above || (within && point.x <= self.radius_at(point.y) + 1e-4)
        });
        inside.then_some(Piece::Round { core: centre.with_x(centre.x.max(0.0)), radius })
    }
}
