//! Other moves in place of a stretch of the path.

use crate::program::gcode::edit::{Change, Changes};
use crate::toolpath::{Arc, Feed, Toolpath, Waypoint};
use std::collections::BTreeMap;
use std::ops::Range;

/// A share of the move to a waypoint.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub waypoint: usize,
    pub share: f64,
}

/// It leaves the path at one place, and its last move ends at the same or a later one.
pub struct Detour {
    pub from: Place,
    pub to: Place,
    pub moves: Vec<Waypoint>,
}

/// The move over some shares of a waypoint's, at the same speed.
pub fn part_of(toolpath: &Toolpath, index: usize, shares: Range<f64>) -> Waypoint {
    let (whole, share) = (&toolpath.waypoints[index], shares.end - shares.start);
    Waypoint {
        tip: whole.point(toolpath.before(index).0, shares.end),
        arc: whole.arc.as_ref().map(|arc| Box::new(Arc { radians: arc.radians * share, ..**arc })),
        feed: if let Feed::InverseTime(rate) = whole.feed { Feed::InverseTime(rate / share) } else { whole.feed },
        ..whole.clone()
    }
}

/// `detours` are in order, and do not overlap.
pub fn changes(toolpath: &Toolpath, detours: Vec<Detour>) -> Changes {
    // For each waypoint: its new moves so far, and the share of its own that they account for.
    let mut rerouted = BTreeMap::<usize, (Vec<Waypoint>, f64)>::new();
    let rest = |index, shares: Range<f64>| (shares.end - shares.start > 1e-9).then(|| part_of(toolpath, index, shares));
    for Detour { from, to, moves } in detours {
        let (own, done) = rerouted.entry(from.waypoint).or_default();
        own.extend(rest(from.waypoint, *done..from.share).into_iter().chain(moves));
        (from.waypoint..to.waypoint).for_each(|index| rerouted.entry(index).or_default().1 = 1.0);
        rerouted.entry(to.waypoint).or_default().1 = to.share;
    }
    let change = |(index, (mut moves, done)): (usize, (Vec<_>, f64))| {
        moves.extend(rest(index, done..1.0));
        (toolpath.waypoints[index].line, Change::Moves(moves))
    };
    rerouted.into_iter().map(change).collect()
}
