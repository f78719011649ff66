use super::{Edge, SAME_POINT_MM};
use crate::geometry::chord_count;
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, PlineVertex, Polyline};
use glam::{DAffine2, DVec2};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Edges joined end to start. It is closed if it ends where it starts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contour {
    pub edges: Vec<Edge>,
}

impl FromIterator<Edge> for Contour {
    /// Drops edges of no length, and bridges gaps with lines.
    fn from_iter<I: IntoIterator<Item = Edge>>(edges: I) -> Self {
        let mut contour = Self::default();
        for mut edge in edges {
            match contour.edges.last() {
                Some(last) if last.to.distance(edge.from) > 10.0 * SAME_POINT_MM => {
                    contour.edges.push(Edge::line(last.to, edge.from));
                }
                Some(last) => edge.from = last.to,
                None => {}
            }
            if edge.from.distance(edge.to) > SAME_POINT_MM {
                contour.edges.push(edge);
            }
        }
        contour
    }
}

impl Contour {
    pub fn through(points: &[DVec2]) -> Self {
        points.windows(2).map(|pair| Edge::line(pair[0], pair[1])).collect()
    }

    pub fn arc(centre: DVec2, from: DVec2, turn: f64) -> Self {
        let count = (turn.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0);
        let at = |i: usize| centre + DVec2::from_angle(turn * i as f64 / count).rotate(from - centre);
        (0..count as usize).map(|i| Edge { from: at(i), to: at(i + 1), turn: turn / count }).collect()
    }

    pub fn circle(centre: DVec2, radius: f64) -> Self {
        Self::arc(centre, centre + DVec2::X * radius, TAU)
    }

    pub fn rectangle(min: DVec2, max: DVec2) -> Self {
        Self::through(&[min, DVec2::new(max.x, min.y), max, DVec2::new(min.x, max.y), min])
    }

    pub fn start(&self) -> DVec2 {
        self.edges.first().map_or(DVec2::ZERO, |edge| edge.from)
    }

    pub fn end(&self) -> DVec2 {
        self.edges.last().map_or(DVec2::ZERO, |edge| edge.to)
    }

    pub fn start_heading(&self) -> DVec2 {
        self.edges.first().map_or(DVec2::X, |edge| edge.heading(0.0))
    }

    pub fn end_heading(&self) -> DVec2 {
        self.edges.last().map_or(DVec2::X, |edge| edge.heading(1.0))
    }

    pub fn is_closed(&self) -> bool {
        self.edges.len() > 1 && self.start().distance(self.end()) <= 10.0 * SAME_POINT_MM
    }

    pub fn closed(self) -> Self {
        if self.is_closed() { self } else { self.then(&Self::through(&[self.end(), self.start()])) }
    }

    pub fn then(&self, next: &Self) -> Self {
        self.edges.iter().chain(&next.edges).copied().collect()
    }

    pub fn length(&self) -> f64 {
        self.edges.iter().map(|edge| edge.length()).sum()
    }

    /// Positive if it runs counter-clockwise. An open contour is closed by a line.
    pub fn area(&self) -> f64 {
        self.clone().closed().polyline().area()
    }

    pub fn counter_clockwise(self) -> Self {
        if self.area() < 0.0 { self.reversed() } else { self }
    }

    pub fn reversed(&self) -> Self {
        Self { edges: self.edges.iter().rev().map(|edge| edge.reversed()).collect() }
    }

    /// `frame` may turn, shift and mirror.
    pub fn moved(&self, frame: DAffine2) -> Self {
        let sense = frame.matrix2.determinant().signum();
        let at = |point| frame.transform_point2(point);
        self.edges.iter().map(|edge| Edge { from: at(edge.from), to: at(edge.to), turn: edge.turn * sense }).collect()
    }

    /// The start and the ends of its chords.
    pub fn points(&self, tolerance: f64) -> impl Iterator<Item = DVec2> + '_ {
        let chords = self.edges.iter().flat_map(move |edge| {
            let count = edge.centre().map_or(1, |centre| chord_count(centre.distance(edge.to), edge.turn, tolerance));
            (1..=count).map(move |i| edge.at(i as f64 / count as f64))
        });
        self.edges.first().map(|edge| edge.from).into_iter().chain(chords)
    }

    /// The lowest and the highest corner of the box around it.
    pub fn bounds(&self) -> (DVec2, DVec2) {
        self.points(1e-3).fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), p| (min.min(p), max.max(p)))
    }

    /// The stretch between two distances from the start.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let mut walked = 0.0;
        let clip = |edge: &Edge| {
            let [low, high] = [from, to].map(|distance| ((distance - walked) / edge.length()).clamp(0.0, 1.0));
            walked += edge.length();
            (low < high).then(|| edge.part(low, high))
        };
        self.edges.iter().filter_map(clip).collect()
    }

    /// The point nearest to `point`, and its distance from the start.
    pub fn nearest(&self, point: DVec2) -> (DVec2, f64) {
        let (mut best, mut walked) = ((self.start(), 0.0), 0.0);
        for edge in &self.edges {
            let share = edge.nearest(point);
            if edge.at(share).distance(point) < best.0.distance(point) - 1e-9 {
                best = (edge.at(share), walked + share * edge.length());
            }
            walked += edge.length();
        }
        best
    }

    /// The same loop from another start. An open contour stays as it is.
    pub fn started_near(&self, point: DVec2) -> Self {
        let distance = if self.is_closed() { self.nearest(point).1 } else { 0.0 };
        self.part(distance, f64::INFINITY).then(&self.part(0.0, distance))
    }

    /// Longer or, for a negative length, shorter at each end.
    pub fn extended(&self, at_start: f64, at_end: f64) -> Self {
        let kept = self.part(-at_start, self.length() + at_end);
        if kept.edges.is_empty() {
            return kept;
        }
        let before = Self::through(&[kept.start() - kept.start_heading() * at_start.max(0.0), kept.start()]);
        before.then(&kept).then(&Self::through(&[kept.end(), kept.end() + kept.end_heading() * at_end.max(0.0)]))
    }

    /// The contours at `distance` to its left.
    pub fn offset(&self, distance: f64) -> Vec<Self> {
        if distance.abs() < SAME_POINT_MM || self.edges.is_empty() {
            return vec![self.clone()];
        }
        let contour = |polyline: &Polyline| {
            let edge = |(from, to): (PlineVertex, PlineVertex)| Edge {
                from: DVec2::new(from.x, from.y),
                to: DVec2::new(to.x, to.y),
                turn: 4.0 * from.bulge.atan(),
            };
            polyline.iter_segments().map(edge).collect::<Self>()
        };
        let polyline = self.polyline();
        let plain = polyline.remove_redundant(SAME_POINT_MM / 10.0).unwrap_or(polyline);
        plain.parallel_offset(distance).iter().map(contour).filter(|offset| !offset.edges.is_empty()).collect()
    }

    pub fn crosses_itself(&self) -> bool {
        self.polyline().scan_for_self_intersect()
    }

    /// Rounds each corner that turns left. None if two neighbouring corners have no room for the radius.
    pub fn rounded(&self, radius: f64) -> Option<Self> {
        let count = self.edges.len();
        let mut kept = vec![(0.0, 1.0); count];
        let mut fillets = vec![None; count];
        for i in 0..count.saturating_sub(usize::from(!self.is_closed())) {
            let (edge, next) = (self.edges[i], self.edges[(i + 1) % count]);
            if radius < SAME_POINT_MM || edge.heading(1.0).perp_dot(next.heading(0.0)) < 1e-3 {
                continue;
            }
            let shifted = edge.shifted_left(radius).zip(next.shifted_left(radius));
            let centres = shifted.into_iter().flat_map(|(a, b)| a.crossings(b));
            let Some(centre) = centres.min_by(|a, b| a.distance(edge.to).total_cmp(&b.distance(edge.to))) else {
                // The chords of a smooth curve need no rounding.
                if edge.heading(1.0).dot(next.heading(0.0)) > 0.9 {
                    continue;
                }
                return None;
            };
            (kept[i].1, kept[(i + 1) % count].0) = (edge.nearest(centre), next.nearest(centre));
            let (from, to) = (edge.at(edge.nearest(centre)), next.at(next.nearest(centre)));
            fillets[i] = Some(Edge { from, to, turn: (from - centre).angle_to(to - centre).abs() });
        }
        let pieces = |i: usize| [Some(self.edges[i].part(kept[i].0, kept[i].1)), fillets[i]].into_iter().flatten();
        kept.iter().all(|(from, to)| *from <= to + 1e-6).then(|| (0..count).flat_map(pieces).collect())
    }

    pub(super) fn polyline(&self) -> Polyline {
        let mut polyline = if self.is_closed() { Polyline::new_closed() } else { Polyline::new() };
        self.edges.iter().for_each(|edge| polyline.add_vertex(edge.vertices()[0]));
        if let Some(last) = self.edges.last().filter(|_| !self.is_closed()) {
            polyline.add_vertex(last.vertices()[1]);
        }
        polyline
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn rounding_and_offsets_keep_true_arcs() {
        let rectangle = Contour::rectangle(DVec2::ZERO, DVec2::new(50.0, 20.0));
        let rounded = rectangle.rounded(10.0).unwrap();
        assert!((rounded.area() - (600.0 + 100.0 * PI)).abs() < 1e-9);
        let [inner] = &rounded.offset(4.0)[..] else { panic!("one loop") };
        assert!((inner.length() - (60.0 + 12.0 * PI)).abs() < 1e-9 && inner.edges.len() <= 6);
        assert_eq!(rectangle.rounded(10.1), None);
    }
}
