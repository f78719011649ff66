//! Builds the planned waypoint list: the passes, and the lifts between them.

use super::cover::Cover;
use super::grid::angles_of;
use super::search::{Node, Pass};
use super::track::{Point, Track, steady_feed};
use crate::geometry::Aabb;
use crate::toolpath::{Anchors, Event, Feed, Orientation, Toolpath, Waypoint};
use glam::DVec3;
use std::f64::consts::PI;

/// Between waypoints it is the tip that moves straight, so the ball's centre strays a little as the tool turns.
const STRAY_MM: f64 = 0.0003;
/// A lift passes this far from the setup.
const LIFT_CLEARANCE_MM: f64 = 5.0;
/// The tool leaves a cut, and comes to one that has no plunge, at the cut's feed over this length.
const LEAD_MM: f64 = 2.0;

pub struct Rewrite<'a> {
    original: &'a Toolpath,
    /// Each with the index of the original waypoint that it stands for.
    waypoints: Vec<(usize, Waypoint)>,
    /// The original waypoints before this one are dealt with.
    done: usize,
    setup: Aabb,
}

/// One track as it is being written.
struct Writing<'a, 'b> {
    out: &'a mut Rewrite<'b>,
    track: &'a Track,
    cover: &'a Cover,
}

impl<'a> Rewrite<'a> {
    pub fn new(original: &'a Toolpath, setup: Aabb) -> Self {
        Self { original, waypoints: Vec::new(), done: 0, setup }
    }

    pub fn add(&mut self, track: &Track, cover: &Cover, passes: &[Pass]) {
        let keeps_entry = track.has_entry && passes.first().is_some_and(|pass| !pass.lifted_in);
        self.copy_until(track.waypoints.start + usize::from(keeps_entry));
        self.done = track.waypoints.end;
        let mut writing = Writing { out: self, track, cover };
        for pass in passes {
            if pass.lifted_in {
                writing.come_down(pass.legs().start, pass.nodes[0].axis);
            }
            pass.nodes.windows(2).for_each(|pair| writing.turn(pair[0], pair[1]));
            if pass.lifted_out {
                writing.lift(pass.legs().end, pass.nodes[pass.nodes.len() - 1].axis);
            }
        }
    }

    pub fn finish(mut self) -> Toolpath {
        self.copy_until(self.original.waypoints.len());
        let (origins, waypoints): (Vec<usize>, Vec<Waypoint>) = self.waypoints.into_iter().unzip();
        with_waypoints(self.original, waypoints, &origins)
    }

    fn copy_until(&mut self, end: usize) {
        self.waypoints.extend((self.done..end).map(|index| (index, self.original.waypoints[index].clone())));
    }
}

/// A toolpath with other waypoints. `origins` rises, and gives for each the original one that it stands for.
pub fn with_waypoints(original: &Toolpath, waypoints: Vec<Waypoint>, origins: &[usize]) -> Toolpath {
    let moved = |event: &Event| Event { before: origins.partition_point(|&at| at < event.before), ..event.clone() };
    Toolpath {
        start: original.start,
        machine_zero: original.machine_zero.clone(),
        depends_on_kinematics: original.depends_on_kinematics,
        waypoints,
        steps: original.steps.clone(),
        events: original.events.iter().map(moved).collect(),
        tools: original.tools.clone(),
        stock: original.stock.clone(),
        sources: original.sources.clone(),
    }
}

impl Writing<'_, '_> {
    fn go(&mut self, origin: usize, centre: DVec3, axis: DVec3, feed: Feed) {
        let (tip, orientation) = (centre - axis * self.cover.ball(), Orientation::Axis(axis));
        let like = &self.out.original.waypoints[origin];
        let waypoint = Waypoint { tip, orientation, arc: None, feed, anchors: Anchors::default(), ..*like };
        let repeats =
            |last: &Waypoint| last.tip.distance(tip) < 1e-7 && last.orientation.nominal_axis().distance(axis) < 1e-7;
        match &mut self.out.waypoints[..] {
            [.., (_, last)] if repeats(last) => {}
            // A long, straight move that was cut into legs is one move again if the tool does not turn in it.
            [.., (_, before), (index, last)]
                if *index == origin
                    && [before.orientation, last.orientation] == [orientation; 2]
                    && last.feed == feed
                    && (last.tip - before.tip).normalize().distance((tip - last.tip).normalize()) < 1e-9 =>
            {
                last.tip = tip;
            }
            _ => self.out.waypoints.push((origin, waypoint)),
        }
    }

    /// Follows the track from one node to the next.
    fn turn(&mut self, from: Node, to: Node) {
        let leg = self.track.legs[to.leg];
        let points = &self.track.points[leg.first..=leg.last];
        let along = |share: f64| points[0].along + share * self.track.length(to.leg);
        let (start, end) = (along(if from.leg == to.leg { from.share } else { 0.0 }), along(to.share));
        let step = (8.0 * STRAY_MM / self.cover.ball()).sqrt();
        let count = (from.axis.angle_between(to.axis) / step).ceil().max(1.0);
        let corners = points.iter().filter(|point| start + 1e-6 < point.along && point.along < end - 1e-6);
        let mut shares: Vec<f64> = corners.map(|point| (point.along - start) / (end - start)).collect();
        shares.extend((1..=count as usize).map(|index| index as f64 / count));
        shares.sort_by(f64::total_cmp);
        for share in shares {
            let (centre, origin) = place(points, start + (end - start) * share);
            let origin = origin.max(self.track.first_waypoint(to.leg));
            let is_there = share == 1.0 || from.axis == to.axis;
            let axis = if is_there { to.axis } else { from.axis.slerp(to.axis, share).normalize() };
            self.go(origin, centre, axis, steady_feed(self.out.original, origin));
        }
    }

    fn lift(&mut self, station: usize, axis: DVec3) {
        let Point { centre, waypoint, .. } = *self.track.station(station);
        let [out, above] = self.way_out(centre, axis);
        let lead = centre + axis * LEAD_MM.min(centre.distance(out));
        self.go(waypoint, lead, axis, steady_feed(self.out.original, waypoint));
        for (centre, axis) in [(out, axis), (above, axis), (above, DVec3::Z)] {
            self.go(waypoint, centre, axis, Feed::Rapid);
        }
    }

    fn come_down(&mut self, station: usize, axis: DVec3) {
        let (centre, origin) = (self.track.station(station).centre, self.track.first_waypoint(station));
        let [out, above] = self.way_out(centre, axis);
        let clear = self.out.setup.max.z + LIFT_CLEARANCE_MM;
        let is_low = |last: &&Waypoint| last.tip.z < clear && !(0..3).any(|axis| last.anchors.is_loose(axis));
        // Another tool's moves may have ended lower than a lift does.
        if let Some(last) = self.out.waypoints.last().map(|(_, last)| last).filter(is_low) {
            let (tip, axis) = (last.tip.with_z(clear), last.orientation.nominal_axis());
            self.go(origin, tip + axis * self.cover.ball(), axis, Feed::Rapid);
        }
        let plunge = self.track.plunge_to(station, self.out.original);
        let (length, feed) = plunge.unwrap_or_else(|| (LEAD_MM, steady_feed(self.out.original, origin)));
        let lead = centre + axis * length.min(centre.distance(out));
        for (centre, axis) in [(above, DVec3::Z), (above, axis), (out, axis), (lead, axis)] {
            self.go(origin, centre, axis, Feed::Rapid);
        }
        self.go(origin, centre, axis, feed);
    }

    /// Where the tool, withdrawn along its axis, is beside or above the setup; and above that, where it can turn.
    fn way_out(&self, centre: DVec3, axis: DVec3) -> [DVec3; 2] {
        let setup = self.out.setup.grown(LIFT_CLEARANCE_MM);
        let sides = [DVec3::Z, DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y];
        let travel = |side: DVec3| {
            let behind = self.cover.extent_beyond(axis.angle_between(-side));
            let missing = side.dot(setup.min).max(side.dot(setup.max)) + behind - side.dot(centre);
            if missing <= 0.0 { 0.0 } else { missing / side.dot(axis).max(0.0) }
        };
        let out = centre + axis * sides.into_iter().map(travel).fold(f64::MAX, f64::min);
        // As the tool turns in one move, its ball dips by less than its radius.
        let height = setup.max.z + self.cover.extent_beyond(PI - angles_of(axis).x) + self.cover.ball();
        [out, out.with_z(out.z.max(height))]
    }
}

/// The centre at a distance along the track, and the move that it lies in.
fn place(points: &[Point], along: f64) -> (DVec3, usize) {
    let next = points.partition_point(|point| point.along < along - 1e-9).min(points.len() - 1);
    let (from, to) = (points[next.saturating_sub(1)], points[next]);
    let is_there = next == 0 || along > to.along - 1e-9;
    let share = (along - from.along) / (to.along - from.along);
    (if is_there { to.centre } else { from.centre.lerp(to.centre, share) }, to.waypoint)
}
