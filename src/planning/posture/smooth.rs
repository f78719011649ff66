//! Turns the steps from cell to cell into an even, rounded motion. No change is kept that would cost margin.

use super::field::{Margin, Margins};
use super::grid::{PolarGrid, angles_of};
use super::search::Node;
use super::track::Track;
use glam::DVec3;
use std::ops::Range;

/// The search keeps this much more margin than was asked, to leave room for rounding the corners.
pub const ROUNDING_DEGREES: f64 = 1.5;
/// A turn is spread over windows of so many nodes, and then over shorter ones.
const WINDOWS: [usize; 6] = [64, 32, 16, 8, 4, 2];
const TIGHTENINGS: usize = 3;
const ROUNDINGS: usize = 24;
/// A tool that comes this near to upright goes through it, as passing close by would spin a rotary axis half a turn.
const NEAR_POLE_DEGREES: f64 = 3.0;
const POLE_BEND_DEGREES: f64 = 12.0;
const NO_CHANGE: f64 = 1e-7;

struct Smoothing<'a> {
    nodes: &'a mut [Node],
    grid: &'a PolarGrid,
    margins: &'a [Margins],
    /// Rises from node to node like the distance along the track, but never stands still.
    places: Vec<f64>,
    /// The least margin that the turn to each node must keep.
    floors: Vec<Margin>,
}

/// Leaves the first and the last node as they are. Returns the least margin, up to the `wanted` one.
pub fn smooth(nodes: &mut [Node], track: &Track, grid: &PolarGrid, margins: &[Margins], wanted: Margin) -> Margin {
    let mut places = vec![0.0];
    for pair in nodes.windows(2) {
        let share = pair[1].share - if pair[0].leg == pair[1].leg { pair[0].share } else { 0.0 };
        places.push(places[places.len() - 1] + (share * track.length(pair[1].leg)).max(1e-3));
    }
    let mut smoothing = Smoothing { nodes, grid, margins, places, floors: Vec::new() };
    smoothing.keep_up_to(Margin::of(wanted.degrees() + ROUNDING_DEGREES));
    for window in [WINDOWS; TIGHTENINGS].concat() {
        smoothing.tighten(window);
    }
    smoothing.keep_up_to(wanted);
    (0..ROUNDINGS).for_each(|_| smoothing.round());
    smoothing.pass_through_pole();
    smoothing.keep_up_to(wanted);
    smoothing.floors.into_iter().min().unwrap_or(wanted)
}

impl Smoothing<'_> {
    fn margin(&self, node: usize, from: DVec3, to: DVec3) -> Margin {
        self.margins[self.nodes[node].leg].along(self.grid, from, to)
    }

    fn keep_up_to(&mut self, enough: Margin) {
        let kept = |node: usize| self.margin(node, self.nodes[node.saturating_sub(1)].axis, self.nodes[node].axis);
        self.floors = (0..self.nodes.len()).map(|node| kept(node).min(enough).max(Margin::of(0.0))).collect();
    }

    /// Gives the nodes strictly between two others new axes, if that keeps every floor.
    fn try_change(&mut self, between: Range<usize>, axis: impl Fn(usize, DVec3) -> DVec3) -> bool {
        let inner = between.start + 1..between.end;
        let axes: Vec<DVec3> = inner.clone().map(|node| axis(node, self.nodes[node].axis)).collect();
        if inner.clone().zip(&axes).all(|(node, axis)| axis.distance(self.nodes[node].axis) < NO_CHANGE) {
            return true;
        }
        let at = |node: usize| if inner.contains(&node) { axes[node - inner.start] } else { self.nodes[node].axis };
        let keeps = |node: usize| self.margin(node, at(node - 1), at(node)) >= self.floors[node];
        let is_safe = (inner.start..=inner.end).all(keeps);
        if is_safe {
            inner.zip(axes).for_each(|(node, axis)| self.nodes[node].axis = axis);
        }
        is_safe
    }

    /// Draws the nodes between two others towards an even turn, as far as they go of `pulls`.
    fn straighten(&mut self, between: Range<usize>, pulls: &[f64]) {
        let (from, to) = (self.nodes[between.start].axis, self.nodes[between.end].axis);
        let places = self.places[between.start..=between.end].to_vec();
        let even = |node: usize| {
            from.slerp(to, (places[node - between.start] - places[0]) / (places[places.len() - 1] - places[0]))
        };
        for &pull in pulls {
            if self.try_change(between.clone(), |node, axis| axis.lerp(even(node), pull).normalize_or(axis)) {
                return;
            }
        }
    }

    /// A taut string turns least, and most evenly.
    fn tighten(&mut self, window: usize) {
        let last = self.nodes.len() - 1;
        for first in (0..last).step_by(window / 2) {
            self.straighten(first..last.min(first + window), &[1.0, 0.5, 0.2]);
        }
    }

    fn round(&mut self) {
        let firsts = 0..self.nodes.len() - 2;
        for first in firsts.clone().step_by(2).chain(firsts.skip(1).step_by(2)) {
            self.straighten(first..first + 2, &[0.6, 0.2]);
        }
    }

    /// Bends each close pass by the pole into a way straight in and straight out.
    fn pass_through_pole(&mut self) {
        let tilts: Vec<f64> = self.nodes.iter().map(|node| angles_of(node.axis).x.to_degrees()).collect();
        let (last, mut first) = (tilts.len() - 1, 0);
        while first < last {
            let falls = |node: &usize| tilts[*node] <= tilts[node - 1] + 1e-9;
            let lowest = (first + 1..=last).take_while(falls).last().unwrap_or(first);
            let end = (lowest + 1..=last).take_while(|node| tilts[*node] >= tilts[node - 1]).last().unwrap_or(last);
            let is_far = |node: &usize| tilts[*node] >= POLE_BEND_DEGREES;
            let bend = (first..lowest).rev().find(is_far).unwrap_or(first)..(lowest..end).find(is_far).unwrap_or(end);
            let is_fixed = lowest == 0 || lowest == last;
            if tilts[lowest] < if is_fixed { 1e-6 } else { NEAR_POLE_DEGREES } {
                let ends = [bend.start, bend.end].map(|node| (self.nodes[node].axis, tilts[node] - tilts[lowest]));
                self.try_change(bend, |node, _| {
                    let ((axis, span), above) = (ends[usize::from(node > lowest)], tilts[node] - tilts[lowest]);
                    if above < 0.01 || span < 0.01 { DVec3::Z } else { DVec3::Z.slerp(axis, above / span) }
                });
            }
            first = end;
        }
    }
}
