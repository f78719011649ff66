//! Finding the engaged surface: the points of the cutter that would be in the stock a little further on.

use super::Engagement;
use crate::stock::{Family, Stock, Stroke};
use crate::tool::{Edge, Tool};
use glam::{DVec2, DVec3, Mat3};
use std::f64::consts::TAU;

const MERIDIANS: u32 = 32;
/// How often the gap between an engaged point and a free one is halved.
const HALVINGS: u32 = 5;
/// How deep in the material a point must be, and how far a station is from a corner.
const MARGIN_MM: f64 = 0.002;
/// A surface that faces the feed less than this only slides along.
const LEAST_FACING: f64 = 0.005;

/// A point of the cutter's outline, as radius and height.
#[derive(Clone, Copy)]
struct Station {
    point: DVec2,
    normal: DVec2,
}

impl Station {
    fn towards(self, other: Self, share: f64) -> Self {
        Self { point: self.point.lerp(other.point, share), normal: self.normal.lerp(other.normal, share) }
    }
}

/// The stations of one tool, from the tip up.
pub struct Gauge(Vec<Station>);

impl Gauge {
    pub fn new(tool: &Tool) -> Self {
        Self(tool.cutter.edges().iter().flat_map(|edge| stations(edge, tool.diameter)).collect())
    }

    /// `stock` has been cut up to `share` of the stroke.
    pub fn measure(&self, stock: &Stock, stroke: &Stroke, share: f64, clockwise: bool) -> Engagement {
        let (pose, tool) = (stroke.from.towards(stroke.to, share), &stroke.shape.tool);
        let (feed, tilt) = (stroke.to.tip - stroke.from.tip, stroke.to.axis - stroke.from.axis);
        let travel = if feed.length() > 1e-6 { feed.length() } else { (tilt * tool.flute).length() };
        if travel < 1e-9 {
            return Engagement::NONE;
        }
        let across = pose.axis.cross(if feed.length() > 1e-6 { feed } else { tilt }).try_normalize();
        let across = across.unwrap_or_else(|| pose.axis.any_orthonormal_vector());
        let top =
            stock.grid().bounds.corners().iter().map(|corner| (*corner - pose.tip).dot(pose.axis)).fold(0.0, f64::max);
        let count = (self.0.partition_point(|station| station.point.y <= top) + 1).min(self.0.len());
        let probe = Probe {
            stock,
            stations: &self.0[..count],
            tip: pose.tip,
            axis: pose.axis,
            across,
            onwards: pose.axis.cross(across) * if clockwise { -1.0 } else { 1.0 },
            feed: feed / travel,
            tilt: tilt / travel,
            ahead_mm: stock.grid().nominal_pitch.min(tool.diameter / 8.0),
        };
        Some(probe.sum()).filter(|found| found.area_mm2 > 0.0).unwrap_or_else(|| {
            // A chamfer or a thin plate can lie between two stations.
            let between = |pair: &[Station]| {
                [0, 1, 2, 3, 4, 5, 6, 7].map(|eighth| pair[0].towards(pair[1], f64::from(eighth) / 8.0))
            };
            Probe { stations: &probe.stations.windows(2).flat_map(between).collect::<Vec<_>>(), ..probe }.sum()
        })
    }
}

/// Close together at the start of a line, since light cuts lie there.
fn stations(edge: &Edge, diameter: f64) -> Vec<Station> {
    if let Some((centre, turn)) = edge.arc {
        let count = (turn.abs() / 0.15).ceil();
        let station = |index: u32| {
            let outwards = DVec2::from_angle(turn * f64::from(index) / count).rotate(edge.from - centre);
            Station { point: centre + outwards, normal: outwards.normalize() * turn.signum() }
        };
        return (0..=count as u32).map(station).collect();
    }
    let (length, along) = (edge.from.distance(edge.to), (edge.to - edge.from).normalize());
    let (inset, widest) = ((2.0 * MARGIN_MM).min(length / 4.0), (diameter / 6.0).max(length / 32.0));
    let places = std::iter::successors(Some(inset), |place| Some(place + (4.0 * place).max(0.1).min(widest)));
    let places = places.take_while(|&place| place < length - inset).chain([length - inset]);
    places.map(|place| Station { point: edge.from + along * place, normal: -along.perp() }).collect()
}

struct Probe<'a> {
    stock: &'a Stock,
    stations: &'a [Station],
    tip: DVec3,
    axis: DVec3,
    /// The tool turns from `across` to `onwards`.
    across: DVec3,
    onwards: DVec3,
    /// How the tip and the axis change with each mm of travel.
    feed: DVec3,
    tilt: DVec3,
    ahead_mm: f64,
}

/// The engaged pieces of the outline at one angle.
struct Meridian {
    angle: f64,
    pieces: Vec<[Station; 2]>,
}

impl Probe<'_> {
    fn sum(&self) -> Engagement {
        let meridians = self.meridians();
        let (mut sum, mut low, mut high) = (Engagement::NONE, DVec2::INFINITY, DVec2::NEG_INFINITY);
        for (index, meridian) in meridians.iter().enumerate() {
            let neighbour = |offset: usize| meridians[(index + offset) % meridians.len()].angle;
            let arc = (neighbour(1) - neighbour(meridians.len() - 1)).rem_euclid(TAU) / 2.0;
            let (radial, motion) = (self.radial(meridian.angle), self.radial(meridian.angle + TAU / 4.0));
            for &[from, to] in &meridian.pieces {
                let (middle, weight) = (from.towards(to, 0.5), arc * from.point.distance(to.point));
                let normal = radial * middle.normal.x + self.axis * middle.normal.y;
                let upwards = self.axis * middle.normal.x - radial * middle.normal.y;
                let pushes = Mat3::from_cols(-motion.as_vec3(), -normal.as_vec3(), upwards.as_vec3()) * weight as f32;
                let (facing, surface) = (normal.dot(self.velocity(middle)) as f32, (middle.point.x * weight) as f32);
                (sum.rubbing, sum.surface_mm2) = (sum.rubbing + pushes, sum.surface_mm2 + surface);
                (sum.cutting, sum.area_mm2) = (sum.cutting + pushes * facing, sum.area_mm2 + surface * facing);
                for seen in [from, to].map(|end| end.point.with_x(end.point.x * radial.dot(self.across))) {
                    (low, high) = (low.min(seen), high.max(seen));
                }
            }
        }
        let size = (high - low).max(DVec2::ZERO).as_vec2();
        Engagement { width_mm: size.x, depth_mm: size.y, ..sum }
    }

    /// In order of angle, and closer together where the engagement begins and ends.
    fn meridians(&self) -> Vec<Meridian> {
        let gap = TAU / f64::from(MERIDIANS);
        let mut all: Vec<_> = (0..MERIDIANS).map(|index| self.meridian((f64::from(index) + 0.5) * gap)).collect();
        for index in 0..MERIDIANS as usize {
            let (mut from, is_free) = (all[index].angle, all[index].pieces.is_empty());
            if is_free != all[(index + 1) % MERIDIANS as usize].pieces.is_empty() {
                for halving in 1..=HALVINGS {
                    let middle = self.meridian(from + gap / f64::from(1 << halving));
                    from = if middle.pieces.is_empty() == is_free { middle.angle } else { from };
                    all.push(middle);
                }
            }
        }
        all.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        all
    }

    fn meridian(&self, angle: f64) -> Meridian {
        let (radial, mut pieces, mut last) = (self.radial(angle), Vec::new(), None);
        for &station in self.stations {
            let engaged = self.is_engaged(radial, station);
            match last.replace((station, engaged)) {
                Some((below, true)) if engaged => pieces.push([below, station]),
                Some((below, true)) => pieces.push([below, self.border(radial, below, station)]),
                Some((below, false)) if engaged => pieces.push([self.border(radial, station, below), station]),
                _ => {}
            }
        }
        Meridian { angle, pieces }
    }

    fn border(&self, radial: DVec3, mut engaged: Station, mut free: Station) -> Station {
        for _ in 0..HALVINGS {
            let middle = engaged.towards(free, 0.5);
            *if self.is_engaged(radial, middle) { &mut engaged } else { &mut free } = middle;
        }
        engaged.towards(free, 0.5)
    }

    fn radial(&self, angle: f64) -> DVec3 {
        self.across * angle.cos() + self.onwards * angle.sin()
    }

    fn velocity(&self, station: Station) -> DVec3 {
        self.feed + self.tilt * station.point.y
    }

    fn is_engaged(&self, radial: DVec3, station: Station) -> bool {
        let (in_space, velocity) = (|flat: DVec2| radial * flat.x + self.axis * flat.y, self.velocity(station));
        in_space(station.normal).dot(velocity) > LEAST_FACING
            && holds(self.stock, self.tip + in_space(station.point) + velocity.normalize() * self.ahead_mm)
    }
}

/// By the nearest ray of each family. Where one crosses the surface nearby, its tangent plane decides.
fn holds(stock: &Stock, point: DVec3) -> bool {
    let grid = stock.grid();
    if point.cmplt(grid.bounds.min).any() || point.cmpgt(grid.bounds.max).any() {
        return false;
    }
    let node = ((point - grid.origin) / grid.pitch + 0.5).max(DVec3::ZERO);
    let mut inside = false;
    for family in [Family::Z, Family::X, Family::Y] {
        let (place, depth) = (family.to_local(node).truncate().as_uvec2(), point[family as usize]);
        let ray = stock.ray(family, place);
        let ends = ray.iter().flat_map(|interval| [&interval.enter, &interval.exit]);
        let nearest = ends.min_by(|a, b| (a.depth - depth).abs().total_cmp(&(b.depth - depth).abs()));
        match nearest.filter(|end| (end.depth - depth).abs() < grid.nominal_pitch) {
            Some(end) if end.normal.dot(grid.point(family, place, end.depth) - point) < MARGIN_MM => return false,
            Some(_) => inside = true,
            None => inside |= ray.iter().any(|interval| (interval.enter.depth..interval.exit.depth).contains(&depth)),
        }
    }
    inside
}
