//! Moves that give the tool's direction and leave the rotary angles to us, as to a postprocessor.
//!
//! The axes follow the nearest solution, which keeps them continuous. There is a real choice only in the singular
//! pose and at a limit; it goes to the solution that stays within the limits longest.

use super::planner::{LEVER_MM, Planner, STEP_DEGREES};
use super::{Knot, SpanKind, great_circle};
use crate::machine::{Axes, Axis};
use crate::toolpath::{Orientation, Waypoint};
use glam::{DQuat, DVec3};
use std::f64::consts::TAU;

/// How often a step is halved at most, to follow the quick turn of a table near the singular pose.
const HALVINGS: u32 = 16;
const LOOK_AHEAD_MOVES: usize = 100_000;
/// The most that a tool withdraws along its axis before the machine lifts it away.
const WITHDRAWAL_MM: f64 = 80.0;

/// One move, in which the tool's axis turns along a great circle.
struct Leg<'a> {
    waypoint: &'a Waypoint,
    start: DVec3,
    from: DVec3,
    to: DVec3,
    normal: DVec3,
    radians: f64,
    seconds: f64,
}

impl Leg<'_> {
    fn tip(&self, share: f64) -> DVec3 {
        self.waypoint.point(self.start, share)
    }

    fn axis(&self, share: f64) -> DVec3 {
        if share < 1.0 { DQuat::from_axis_angle(self.normal, self.radians * share) * self.from } else { self.to }
    }

    /// The share at which the axis passes through `direction`, give or take `radians`.
    fn passes(&self, direction: DVec3, radians: f64) -> Option<f64> {
        let turn = self.normal.dot(self.from.cross(direction)).atan2(self.from.dot(direction)).rem_euclid(TAU);
        let on_the_way = self.normal.dot(direction).abs() < radians && turn > radians && turn < self.radians - radians;
        on_the_way.then(|| turn / self.radians)
    }
}

impl Planner<'_> {
    pub(super) fn tilt(&mut self, waypoint: &Waypoint, to: DVec3, seconds: f64) {
        let Knot { tip: start, axis: from, axes, .. } = *self.last();
        let (normal, radians) = great_circle(from, to);
        let leg = Leg { waypoint, start, from, to, normal, radians, seconds };
        let count = (waypoint.chords(start, self.tolerance) as f64).max(radians.to_degrees() / STEP_DEGREES);
        let pole = self.mounting.kinematics().pole().into_iter().flat_map(|pole| [pole, -pole]);
        let mut crossing = pole.filter_map(|pole| Some((leg.passes(pole, self.tolerance / LEVER_MM)?, pole))).next();
        self.angles = axes.rotary;
        let mut done = 0.0;
        for share in self.steps(count) {
            if let Some((at, pole)) = crossing.take_if(|(at, _)| *at <= share + 1e-9) {
                self.aim(&leg, [done, at], pole);
                done = at;
            }
            if share > done + 1e-9 {
                self.aim(&leg, [done, share], leg.axis(share));
                done = share;
            }
        }
    }

    fn aim(&mut self, leg: &Leg, [from, to]: [f64; 2], axis: DVec3) {
        if self.mounting.machine.is_none() {
            let angles = DVec3::new(-axis.y.clamp(-1.0, 1.0).asin(), axis.x.atan2(axis.z), 0.0).map(f64::to_degrees);
            let wound = angles + ((self.angles - angles) / 360.0).round() * 360.0;
            return self.push(leg.tip(to), axis, wound, leg.seconds * (to - from));
        }
        if self.mounting.kinematics().is_singular(self.last().axis) {
            self.leave_pole(axis);
        }
        self.track(leg, [from, to], axis, HALVINGS);
    }

    /// Halves the step until evenly turning axes keep the tool on its great circle.
    fn track(&mut self, leg: &Leg, [from, to]: [f64; 2], axis: DVec3, halvings: u32) {
        let (kinematics, middle) = (self.mounting.kinematics(), (from + to) / 2.0);
        let next = kinematics.nearest(axis, self.angles);
        if halvings > 0 && kinematics.pole().is_some() {
            let misses = |angles, axis: DVec3| kinematics.tool_axis(angles).distance(axis) * LEVER_MM > self.tolerance;
            let halfway = (self.last().axis + axis).normalize_or(axis);
            let is_reachable = || !misses(next, axis) && !misses(self.angles, self.last().axis);
            if misses((self.angles + next) / 2.0, halfway) && is_reachable() {
                self.track(leg, [from, middle], halfway, halvings - 1);
                return self.track(leg, [middle, to], axis, halvings - 1);
            }
        }
        let next = if kinematics.allows(next) { next } else { self.unwind(axis).unwrap_or(next) };
        let Knot { axis: before, axes: Axes { rotary: now, .. }, .. } = *self.last();
        let count = ((next - now).abs().max_element() / STEP_DEGREES).ceil().max(1.0);
        for share in self.steps(count) {
            let (at, seconds) = (from + (to - from) * share, leg.seconds * (to - from) / count);
            if share < 1.0 {
                self.push(leg.tip(at), before.lerp(axis, share).normalize_or(axis), now.lerp(next, share), seconds);
            } else {
                self.push(leg.tip(to), axis, next, seconds);
            }
        }
    }

    /// Turns the free axis, with the tip held, to where the tool can lean towards `axis`.
    fn leave_pole(&mut self, axis: DVec3) {
        let kinematics = self.mounting.kinematics();
        if kinematics.is_singular(axis) {
            return;
        }
        let Some(best) = self.most_lasting(kinematics.allowed_solutions(axis, self.angles)) else { return };
        let Knot { tip, axis: upright, axes: Axes { rotary: now, .. }, .. } = *self.last();
        let turn = (best - now) * kinematics.rotaries()[0].axis.nominal();
        if turn.length() > 1e-9 {
            for share in self.steps(turn.length() / STEP_DEGREES) {
                self.push(tip, upright, now + turn * share, 0.0);
            }
        }
    }

    /// Changes to another solution for the present pose, from which `axis` is within the limits. Gives its angles.
    fn unwind(&mut self, axis: DVec3) -> Option<DVec3> {
        let (kinematics, present) = (self.mounting.kinematics(), self.last().axis);
        let mut candidates = kinematics.allowed_solutions(axis, self.angles);
        candidates.retain(|&next| kinematics.allows(kinematics.nearest(present, next)));
        let next = self.most_lasting(candidates)?;
        self.swing_to(kinematics.nearest(present, next))?;
        self.unwound.push(self.waypoint);
        Some(next)
    }

    /// Withdraws the tool, lifts it to the top of Z, turns the rotary axes there, and comes back the same way.
    fn swing_to(&mut self, angles: DVec3) -> Option<()> {
        let top = self.mounting.machine.as_ref()?.unit_of(Axis::Z)?.limits[1];
        let Knot { tip, axis, axes: Axes { rotary: now, .. }, .. } = *self.last();
        let withdrawn = tip + axis * self.tool_length.min(WITHDRAWAL_MM);
        let withdrawn_at = |rotary| {
            let linear = self.mounting.slide(rotary, self.tool_length).linear(withdrawn)?;
            Some([linear.z.min(top), top].map(|z| Axes { linear: linear.with_z(z), rotary }))
        };
        let ([out, up], [back, over]) = (withdrawn_at(now)?, withdrawn_at(angles)?);
        let kind = std::mem::replace(&mut self.kind, SpanKind::Rapid);
        [out, up, over, back].iter().for_each(|axes| self.move_axes(axes));
        self.push(tip, axis, angles, 0.0);
        self.kind = kind;
        Some(())
    }

    /// The first of the candidates that the coming moves keep within the limits longest.
    fn most_lasting(&self, candidates: Vec<DVec3>) -> Option<DVec3> {
        let mut best: Option<(DVec3, usize)> = None;
        for angles in candidates {
            let Some(moves) = self.moves_until_limit(angles) else { return Some(angles) };
            if best.is_none_or(|(_, most)| moves > most) {
                best = Some((angles, moves));
            }
        }
        best.map(|(angles, _)| angles)
    }

    /// None if no limit is met before the next free choice.
    fn moves_until_limit(&self, mut angles: DVec3) -> Option<usize> {
        let kinematics = self.mounting.kinematics();
        let mut previous = kinematics.tool_axis(angles);
        for (moves, waypoint) in self.toolpath.waypoints[self.waypoint..].iter().take(LOOK_AHEAD_MOVES).enumerate() {
            let Orientation::Axis(axis) = waypoint.orientation else { return None };
            if kinematics.is_singular(axis) {
                return None;
            }
            // A long turn is taken in steps, or the nearest solution could be the other one.
            let (normal, radians) = great_circle(previous, axis);
            let steps = (radians.to_degrees() / 10.0).ceil();
            for step in 1..=steps as usize {
                let via = DQuat::from_axis_angle(normal, radians * step as f64 / steps) * previous;
                angles = kinematics.nearest(via, angles);
            }
            if !kinematics.allows(angles) {
                return Some(moves);
            }
            previous = axis;
        }
        None
    }
}
