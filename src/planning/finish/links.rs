//! Entries, exits, turns and moves through the air: Bézier curves that take up each piece's heading and curvature.

use super::Direction;
use super::curve::{self, bezier, curvature};
use super::cutter::Cutter;
use super::order::Group;
use super::pass::Piece;
use super::points::placed;
use super::route::{Pace, Route};
use super::settings::Budget;
use super::surface::Surface;
use glam::DVec3;
use rayon::prelude::*;

/// What is tried until a curve clears the surface: the share of the lead, the multiple of its rise, and the radians
/// by which the heading is raised. That is no more than it turns at any other point, and helps a pass that ends diving.
const SHAPES: [(f64, f64, f64); 8] = [
    (1.0, 1.0, 0.0),
    (1.0, 2.5, 0.0),
    (1.0, 2.0, 0.03),
    (0.6, 3.0, 0.0),
    (0.6, 3.0, 0.05),
    (0.3, 2.0, 0.05),
    (0.3, 6.0, 0.05),
    (0.15, 5.0, 0.05),
];

/// Ends more than this many leads apart are joined through the air.
const LONGEST_TURN: f64 = 8.0;

/// So are those whose turn would have a radius of less than this share of the lead.
const TIGHTEST_TURN: f64 = 0.08;

const FEWEST_STEPS: usize = 64;

/// A piece's end, seen as if the tool were leaving it.
#[derive(Clone, Copy)]
struct End {
    point: DVec3,
    heading: DVec3,
    bend: DVec3,
    normal: DVec3,
}

impl End {
    /// `point` is the end itself.
    fn new([before, near, point]: [DVec3; 3], normal: DVec3) -> Self {
        let heading = curve::tangents(&[before, near, point])[2];
        let normal = normal.reject_from_normalized(heading).normalize_or(DVec3::Z);
        Self { point, heading, bend: curvature(before, near, point).reject_from_normalized(heading), normal }
    }

    fn start_of(piece: &Piece) -> Self {
        Self::new([2, 1, 0].map(|i| piece.centres[i]), piece.normals[0])
    }

    fn finish_of(piece: &Piece) -> Self {
        Self::new([3, 2, 1].map(|i| piece.centres[piece.centres.len() - i]), piece.normals[1])
    }

    /// The first control points of a curve of this degree that goes on without a jump in curvature.
    fn controls(&self, arm: f64, tilt: f64, degree: f64) -> [DVec3; 3] {
        let sag = self.bend * (arm * arm * degree / (degree - 1.0));
        let stride = (self.heading + self.normal * tilt) * arm;
        [self.point, self.point + stride, self.point + stride * 2.0 + sag]
    }
}

pub struct Linker<'a> {
    pub surface: &'a Surface,
    pub cutter: Cutter,
    pub budget: Budget,
    pub lead: f64,
    /// The height of the centre above which nothing is in the way.
    pub safe_height: f64,
}

/// The path from one entry to the next exit.
struct Run {
    points: Vec<DVec3>,
    sharp_ends: usize,
}

impl Linker<'_> {
    pub fn route(&self, groups: &[Group], direction: Direction) -> Route {
        let runs = self.runs(&groups.iter().flatten().collect::<Vec<_>>(), direction);
        let mut route = Route { sharp_ends: runs.iter().map(|run| run.sharp_ends).sum(), ..Route::default() };
        for run in runs {
            match route.end() {
                Some(from) => route.extend(self.arch(from, run.points[0]), Pace::Link),
                None => route.extend([self.above(run.points[0])], Pace::Rapid),
            }
            route.extend([run.points[0]], Pace::Link);
            route.extend(run.points.into_iter().skip(1), Pace::Cut);
        }
        route.extend(route.end().map(|end| self.above(end)), Pace::Link);
        route
    }

    fn above(&self, point: DVec3) -> DVec3 {
        point.with_z(self.safe_height.max(point.z + self.lead / 2.0))
    }

    fn runs(&self, pieces: &[&Piece], direction: Direction) -> Vec<Run> {
        let turn = |pair: &[&Piece]| self.turn(End::finish_of(pair[0]), End::start_of(pair[1]));
        let turns: Vec<_> =
            pieces.par_windows(2).map(|pair| (direction == Direction::Zigzag).then(|| turn(pair))?).collect();
        let mut joined: Vec<(End, Vec<DVec3>, End)> = Vec::new();
        for (piece, turn) in pieces.iter().zip([None].into_iter().chain(turns)) {
            match joined.last_mut().zip(turn) {
                Some(((_, points, finish), turn)) => {
                    points.extend(turn[1..turn.len() - 1].iter().chain(&piece.centres));
                    *finish = End::finish_of(piece);
                }
                None => joined.push((End::start_of(piece), piece.centres.clone(), End::finish_of(piece))),
            }
        }
        let with_leads = |(start, middle, finish): (End, Vec<DVec3>, End)| {
            let (entry, exit) = (self.exit(start), self.exit(finish));
            let (into, out_of) = (entry.iter().flat_map(|c| c[1..].iter().rev()), exit.iter().flat_map(|c| &c[1..]));
            let mut points = placed(&into.chain(&middle).chain(out_of).copied().collect::<Vec<_>>(), self.budget.chord);
            // With no room for a curve, straight up is always free.
            points.splice(..0, entry.is_none().then(|| start.point + DVec3::Z * self.lead));
            points.extend(exit.is_none().then(|| finish.point + DVec3::Z * self.lead));
            Run { points, sharp_ends: usize::from(entry.is_none()) + usize::from(exit.is_none()) }
        };
        joined.into_par_iter().map(with_leads).collect()
    }

    /// The curve's points, if all of them clear the surface.
    fn if_clear<const N: usize>(&self, controls: [DVec3; N]) -> Option<Vec<DVec3>> {
        let longest_arm = controls.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
        let points = bezier(controls, FEWEST_STEPS.max(((N - 1) as f64 * longest_arm / self.budget.step) as usize));
        // A gap vouches for the points within it.
        let mut known = (controls[0], 0.0);
        for &point in &points[1..points.len() - 1] {
            if point.distance(known.0) > known.1 {
                known = (point, self.surface.clearance(self.cutter, point, self.lead / 4.0).gap);
            }
            if known.1 < -self.budget.slack {
                return None;
            }
        }
        Some(points)
    }

    /// Curves off the surface until it runs straight up. An entry is the same curve backwards.
    fn exit(&self, end: End) -> Option<Vec<DVec3>> {
        SHAPES.into_iter().find_map(|(share, rise, tilt)| {
            let arm = 0.4 * self.lead * share;
            let [a, b, c] = end.controls(arm, tilt, 5.0);
            let d = c + (end.heading + end.normal * 1.5 * rise) * arm;
            self.if_clear([a, b, c, d, d + DVec3::Z * arm, d + DVec3::Z * (2.0 * arm)])
        })
    }

    /// A loop off the surface that swings wider than the pitch, so that the machine keeps its speed.
    fn turn(&self, from: End, to: End) -> Option<Vec<DVec3>> {
        let crossing = to.point - from.point;
        if crossing.length() > LONGEST_TURN * self.lead || from.heading.dot(to.heading) < 0.0 {
            return None;
        }
        let side = from.heading.cross(from.normal);
        let (side, ahead) = (side * side.dot(crossing).signum(), crossing.dot(from.heading));
        SHAPES.into_iter().find_map(|(share, rise, tilt)| {
            let arm = 0.4 * self.lead * share;
            let swing = (3.75 * arm + 0.5 * ahead.abs() - side.dot(crossing)).max(0.0);
            let half = |end: End, behind: f64, outwards: DVec3| {
                // The end that lies behind the other catches up with longer arms.
                let long_arm = arm + behind.max(0.0) / 3.0;
                let [a, b, c] = end.controls(long_arm, tilt, 7.0);
                [a, b, c, c + end.heading * long_arm + end.normal * (1.5 * long_arm * rise) + outwards * swing]
            };
            let ([a, b, c, d], [h, g, f, e]) = (half(from, ahead, -side), half(to, -ahead, side));
            let is_round = |p: &[DVec3]| curvature(p[0], p[1], p[2]).length_recip() > TIGHTEST_TURN * self.lead;
            self.if_clear([a, b, c, d, e, f, g, h]).filter(|points| points.windows(3).all(is_round))
        })
    }

    /// Up, across and down, with both corners rounded above the safe height. It ends above `to`.
    fn arch(&self, from: DVec3, to: DVec3) -> Vec<DVec3> {
        let (crossing, height) = ((to - from).with_z(0.0), self.above(from).z.max(self.above(to).z));
        let size = (2.0 * self.lead).min(crossing.length() / 2.0);
        let corner = |foot: DVec3, across: DVec3| {
            let (up, across, foot) = (DVec3::Z * size, across.normalize_or_zero() * size, foot.with_z(height));
            let top = foot + up;
            let controls =
                [foot, foot + up * 0.35, foot + up * 0.7, top + across * 0.3, top + across * 0.65, top + across];
            bezier(controls, FEWEST_STEPS / 2)
        };
        corner(from, crossing).into_iter().chain(corner(to, -crossing).into_iter().rev()).collect()
    }
}
