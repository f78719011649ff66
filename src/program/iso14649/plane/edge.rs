use super::SAME_POINT_MM;
use cavalier_contours::core::math::Vector2;
use cavalier_contours::polyline::{PlineSegIntr, PlineVertex, pline_seg_intr};
use glam::DVec2;

/// A line, or an arc of at most half a turn. A `share` runs from 0 at its start to 1 at its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: DVec2,
    pub to: DVec2,
    /// In radians, counter-clockwise; zero for a line.
    pub turn: f64,
}

impl Edge {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, turn: 0.0 }
    }

    pub fn centre(self) -> Option<DVec2> {
        let inwards = || (self.to - self.from).perp() / (2.0 * (self.turn / 2.0).tan());
        (self.turn.abs() > 1e-6).then(|| self.from.midpoint(self.to) + inwards())
    }

    pub fn length(self) -> f64 {
        self.centre().map_or(self.from.distance(self.to), |centre| centre.distance(self.from) * self.turn.abs())
    }

    pub fn at(self, share: f64) -> DVec2 {
        match self.centre() {
            Some(centre) if share > 0.0 && share < 1.0 => {
                centre + DVec2::from_angle(self.turn * share).rotate(self.from - centre)
            }
            _ => self.from.lerp(self.to, share),
        }
    }

    pub fn heading(self, share: f64) -> DVec2 {
        DVec2::from_angle(self.turn * (share - 0.5)).rotate((self.to - self.from).normalize_or(DVec2::X))
    }

    pub fn part(self, from: f64, to: f64) -> Self {
        Self { from: self.at(from), to: self.at(to), turn: self.turn * (to - from) }
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, turn: -self.turn }
    }

    /// The share that is nearest to `point`.
    pub fn nearest(self, point: DVec2) -> f64 {
        let along = self.to - self.from;
        let share = match self.centre() {
            Some(centre) => {
                let (middle, towards) = (self.at(0.5) - centre, point - centre);
                0.5 + middle.perp_dot(towards).atan2(middle.dot(towards)) / self.turn
            }
            None => (point - self.from).dot(along) / along.length_squared().max(1e-18),
        };
        share.clamp(0.0, 1.0)
    }

    #[cfg(test)]
    pub fn distance(self, point: DVec2) -> f64 {
        self.at(self.nearest(point)).distance(point)
    }

    /// None if an arc shrinks to nothing.
    pub fn shifted_left(self, distance: f64) -> Option<Self> {
        let [from, to] = [0.0, 1.0].map(|share| self.at(share) + self.heading(share).perp() * distance);
        ((to - from).dot(self.to - self.from) > 1e-12).then_some(Self { from, to, ..self })
    }

    /// Where it meets `other`, or begins or ceases to run along it.
    pub fn crossings(self, other: Self) -> impl Iterator<Item = DVec2> {
        let found = if self.is_far_from(other) {
            PlineSegIntr::NoIntersect
        } else {
            let ([a, b], [c, d]) = (self.vertices(), other.vertices());
            pline_seg_intr(a, b, c, d, SAME_POINT_MM / 10.0)
        };
        let points = match found {
            PlineSegIntr::NoIntersect => [None, None],
            PlineSegIntr::TangentIntersect { point } | PlineSegIntr::OneIntersect { point } => [Some(point), None],
            PlineSegIntr::TwoIntersects { point1, point2 }
            | PlineSegIntr::OverlappingLines { point1, point2 }
            | PlineSegIntr::OverlappingArcs { point1, point2 } => [Some(point1), Some(point2)],
        };
        points.into_iter().flatten().map(|point: Vector2| DVec2::new(point.x, point.y))
    }

    /// Every edge lies in the circle that has its chord as a diameter.
    fn is_far_from(self, other: Self) -> bool {
        let reach = (self.from.distance(self.to) + other.from.distance(other.to)) / 2.0 + 0.01;
        self.from.midpoint(self.to).distance_squared(other.from.midpoint(other.to)) > reach * reach
    }

    pub(super) fn vertices(self) -> [PlineVertex; 2] {
        let bulge = if self.turn.abs() > 1e-6 { (self.turn / 4.0).tan() } else { 0.0 };
        [PlineVertex::new(self.from.x, self.from.y, bulge), PlineVertex::new(self.to.x, self.to.y, 0.0)]
    }
}
