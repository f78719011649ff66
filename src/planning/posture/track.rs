//! The way that a ball's centre takes through a program, cut into short legs.

use super::cover::ball_radius;
use crate::machine::{Knot, Motion};
use crate::toolpath::{Feed, Toolpath, Waypoint};
use glam::DVec3;
use std::ops::Range;

/// A leg is about as long as the ball's radius, within these bounds.
const LEG_MM: [f64; 2] = [0.5, 2.0];
/// A longer track gets longer legs, which keeps the maps of all of them in memory.
const USUAL_MOST_LEGS: f64 = 40_000.0;
/// A feed within about 2.5 degrees of the tool's axis plunges or retracts.
const AXIAL_COSINE: f64 = 0.999;
/// Short moves that stay this near to one line are mapped as that line.
const STRAIGHT_MM: f64 = 0.005;
const NO_LENGTH_MM: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub centre: DVec3,
    /// As programmed.
    pub axis: DVec3,
    /// The move that leads here.
    pub waypoint: usize,
    /// The distance from the start of the track.
    pub along: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// Indices of points. A plunge that is followed at once by its retract leaves a cut that ends where it begins.
    pub first: usize,
    pub last: usize,
    /// Rapids, with the retract before them and the plunge after. Another way may be taken instead.
    pub is_link: bool,
}

/// Moves that follow one another with one ball end mill. Station `i` is where leg `i` begins.
pub struct Track {
    pub tool: u32,
    pub waypoints: Range<usize>,
    /// Its first waypoint comes from wherever the tool was loaded, and only leads to the first point.
    pub has_entry: bool,
    pub points: Vec<Point>,
    /// Never empty.
    pub legs: Vec<Leg>,
}

impl Track {
    /// Every track of a program that cuts.
    pub fn all(toolpath: &Toolpath, motion: &Motion) -> Vec<Self> {
        let tool = |index: usize| toolpath.steps[toolpath.waypoints[index].step as usize].tool;
        let is_placed = |index: usize| !is_loose(&toolpath.waypoints[index]);
        let indices: Vec<usize> = (0..toolpath.waypoints.len()).collect();
        let runs = indices.chunk_by(|&a, &b| tool(a) == tool(b) && is_placed(a) && is_placed(b));
        let track = |run: &[usize]| {
            let first = run[0];
            let radius = ball_radius(toolpath.tools.get(&tool(first))?).filter(|_| is_placed(first))?;
            let has_entry = first == 0 || !is_placed(first - 1) || toolpath.waypoints[first].is_rapid();
            let waypoints = first..first + run.len();
            let mut track = Self { tool: tool(first), waypoints, has_entry, points: Vec::new(), legs: Vec::new() };
            let cuts = run.iter().any(|&index| !toolpath.waypoints[index].is_rapid());
            cuts.then(|| track.follow(toolpath, &motion.knots, radius))?;
            Some(track)
        };
        runs.filter_map(track).collect()
    }

    pub fn station(&self, station: usize) -> &Point {
        &self.points[self.legs.get(station).map_or(self.points.len() - 1, |leg| leg.first)]
    }

    pub fn length(&self, leg: usize) -> f64 {
        self.station(leg + 1).along - self.station(leg).along
    }

    /// A leg as a few straight lines; at least one.
    pub fn lines(&self, leg: usize) -> Vec<[DVec3; 2]> {
        let (mut lines, mut open) = (Vec::new(), vec![(self.legs[leg].first, self.legs[leg].last)]);
        while let Some((first, last)) = open.pop() {
            let (from, to) = (self.points[first].centre, self.points[last].centre);
            let stray = |at: usize| {
                let offset = self.points[at].centre - from;
                let share = offset.dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
                offset.distance((to - from) * share.clamp(0.0, 1.0))
            };
            match (first + 1..last).max_by(|&a, &b| stray(a).total_cmp(&stray(b))) {
                Some(corner) if stray(corner) > STRAIGHT_MM => open.extend([(corner, last), (first, corner)]),
                _ => lines.push([from, to]),
            }
        }
        lines
    }

    /// The move in which a leg begins.
    pub fn first_waypoint(&self, leg: usize) -> usize {
        let Leg { first, last, .. } = self.legs[leg];
        self.points[last.min(first + 1)].waypoint
    }

    /// The length and the feed of the plunge that leads to a station, if one does.
    pub fn plunge_to(&self, station: usize, toolpath: &Toolpath) -> Option<(f64, Feed)> {
        let link = self.legs[..station].iter().rev().take_while(|leg| leg.is_link).last()?;
        let end = self.station(station);
        let mut points = self.points[link.first..=self.legs[station - 1].last].iter().rev();
        let start = points.clone().find(|point| toolpath.waypoints[point.waypoint].is_rapid()).or(points.next_back())?;
        (start.along < end.along).then(|| (end.along - start.along, steady_feed(toolpath, end.waypoint)))
    }

    fn follow(&mut self, toolpath: &Toolpath, knots: &[Knot], radius: f64) {
        let ending_before = |waypoint: usize| knots[1..].partition_point(|knot| (knot.waypoint as usize) < waypoint);
        let first = ending_before(self.waypoints.start + usize::from(self.has_entry));
        let mut corners: Vec<Point> = Vec::new();
        for knot in &knots[first..=ending_before(self.waypoints.end)] {
            let centre = knot.tip + knot.axis * radius;
            let along = corners.last().map_or(0.0, |last| last.along + last.centre.distance(centre));
            if corners.last().is_none_or(|last| along > last.along + NO_LENGTH_MM) {
                let waypoint = (knot.waypoint as usize).max(self.waypoints.start);
                corners.push(Point { centre, axis: knot.axis, waypoint, along });
            }
        }
        let leg_mm = radius.clamp(LEG_MM[0], LEG_MM[1]).max(corners[corners.len() - 1].along / USUAL_MOST_LEGS);
        self.points.push(corners[0]);
        for (pair, role) in corners.windows(2).zip(roles(&corners, toolpath)) {
            self.add(pair[0], pair[1], role, leg_mm);
        }
        // Where a feed ends the track or is all of it, the tool must get there.
        let last = self.points.len() - 1;
        let ends_in_plunge = corners.len() > 1 && Role::of(&corners[corners.len() - 2..], toolpath) == Role::Plunge;
        if self.legs.last().is_none_or(|leg| leg.is_link && ends_in_plunge) {
            self.legs.push(Leg { first: last, last, is_link: false });
        }
    }

    fn add(&mut self, from: Point, to: Point, (is_link, turns_back): (bool, bool), leg_mm: f64) {
        if turns_back {
            self.legs.push(Leg { first: self.points.len() - 1, last: self.points.len() - 1, is_link: false });
        }
        let count = ((to.along - from.along) / leg_mm).ceil();
        for share in (1..=count as usize).map(|index| index as f64 / count) {
            let (centre, along) = (from.centre.lerp(to.centre, share), from.along + (to.along - from.along) * share);
            self.points.push(Point { centre, axis: from.axis.slerp(to.axis, share), along, ..to });
            let last = self.points.len() - 1;
            match self.legs.last_mut() {
                Some(leg) if leg.is_link == is_link && along - self.points[leg.first].along <= leg_mm => {
                    leg.last = last
                }
                _ => self.legs.push(Leg { first: last - 1, last, is_link }),
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Rapid,
    Plunge,
    Retract,
    Cut,
}

impl Role {
    fn of(pair: &[Point], toolpath: &Toolpath) -> Self {
        match (pair[1].centre - pair[0].centre).normalize().dot(pair[1].axis) {
            _ if toolpath.waypoints[pair[1].waypoint].is_rapid() => Self::Rapid,
            rise if rise > AXIAL_COSINE => Self::Retract,
            rise if rise < -AXIAL_COSINE => Self::Plunge,
            _ => Self::Cut,
        }
    }
}

/// For each line between corners: whether it belongs to a link, and whether it begins at the bottom of a plunge.
fn roles(corners: &[Point], toolpath: &Toolpath) -> Vec<(bool, bool)> {
    let roles: Vec<Role> = corners.windows(2).map(|pair| Role::of(pair, toolpath)).collect();
    let runs: Vec<&[Role]> = roles.chunk_by(|a, b| a == b).collect();
    let is_air = |run: Option<&&[Role]>| run.is_none_or(|run| run[0] == Role::Rapid);
    let is_link = |index: usize| match runs[index][0] {
        Role::Rapid => true,
        Role::Plunge => is_air(runs[..index].last()),
        Role::Retract => is_air(runs.get(index + 1)),
        Role::Cut => false,
    };
    let mut lines = Vec::with_capacity(roles.len());
    for (index, run) in runs.iter().enumerate() {
        let turns_back = index > 0 && runs[index - 1][0] == Role::Plunge && is_link(index - 1) && is_link(index);
        lines.extend((0..run.len()).map(|line| (is_link(index), turns_back && line == 0)));
    }
    lines
}

fn is_loose(waypoint: &Waypoint) -> bool {
    (0..3).any(|axis| waypoint.anchors.is_loose(axis))
}

/// A move's feed as a speed, which holds for each piece of it too.
pub fn steady_feed(toolpath: &Toolpath, waypoint: usize) -> Feed {
    match toolpath.waypoints[waypoint].feed {
        Feed::InverseTime(rate) => {
            Feed::PerMinute((rate * toolpath.waypoints[waypoint].length(toolpath.before(waypoint).0)).max(1.0))
        }
        feed => feed,
    }
}
