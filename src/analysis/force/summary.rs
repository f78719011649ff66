//! What the rotation steps add up to, for each move and beyond.

use super::Sample;
use crate::analysis::{Excesses, Limits};
use crate::job::Prepared;
use crate::twin::Strain;
use glam::DVec3;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ForceStats {
    pub seconds: f64,
    /// The integral of the force over time.
    impulse: DVec3,
    pub energy_j: f64,
    pub peak_force_n: f32,
    /// The move in which that was.
    pub peak_move: usize,
    pub peak_torque_nm: f32,
    /// The highest mean over one turn.
    pub peak_power_w: f32,
    pub peak_chip_mm: f32,
    pub peak_deflection_mm: f32,
    /// The least and the most; leftover is positive.
    pub wall_error_mm: Option<[f32; 2]>,
}

impl ForceStats {
    pub fn mean_force(&self) -> DVec3 {
        self.impulse / self.seconds.max(f64::MIN_POSITIVE)
    }

    fn merged(self, other: Self) -> Self {
        let stronger = if other.peak_force_n > self.peak_force_n { other } else { self };
        let walls = self.wall_error_mm.into_iter().chain(other.wall_error_mm);
        Self {
            seconds: self.seconds + other.seconds,
            impulse: self.impulse + other.impulse,
            energy_j: self.energy_j + other.energy_j,
            peak_torque_nm: self.peak_torque_nm.max(other.peak_torque_nm),
            peak_power_w: self.peak_power_w.max(other.peak_power_w),
            peak_chip_mm: self.peak_chip_mm.max(other.peak_chip_mm),
            peak_deflection_mm: self.peak_deflection_mm.max(other.peak_deflection_mm),
            wall_error_mm: walls.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            ..stronger
        }
    }
}

/// It must see the rotation steps in order.
#[derive(Default)]
pub struct ForceSummary {
    /// With the index of each move that has a rotation step.
    moves: Vec<(usize, ForceStats)>,
    pub excesses: Excesses,
    /// The energy of the turn that is under way, over a whole turn's time. It grows to the turn's mean power.
    turn_power_w: f64,
}

impl ForceSummary {
    pub fn add(&mut self, prepared: &Prepared, samples: &[Sample]) {
        for same_span in samples.chunk_by(|a, b| a.moment.span == b.moment.span) {
            let span = same_span[0].moment.span;
            let (index, limits) = (prepared.waypoint_of(span), Limits::at(prepared, span));
            let mut stats = self.moves.pop_if(|(last, _)| *last == index).unwrap_or_default().1;
            for sample in same_span {
                stats = stats.merged(self.stats_of(sample, index));
                let during = [sample.moment; 2];
                self.excesses.check(prepared, &limits, Strain::Force, sample.reaction.force.length().into(), during);
                self.excesses.check(prepared, &limits, Strain::Power, self.turn_power_w, during);
            }
            self.moves.push((index, stats));
        }
    }

    /// Of some moves. None if they have no rotation step.
    pub fn of(&self, moves: Range<usize>) -> Option<ForceStats> {
        let first = |index: usize| self.moves.partition_point(|(own, _)| *own < index);
        self.moves[first(moves.start)..first(moves.end)].iter().map(|(_, stats)| *stats).reduce(ForceStats::merged)
    }

    fn stats_of(&mut self, sample: &Sample, index: usize) -> ForceStats {
        let (Sample { seconds, reaction, .. }, energy_j) = (*sample, f64::from(sample.power_w) * sample.seconds);
        let so_far = if sample.step == 0 { 0.0 } else { self.turn_power_w };
        self.turn_power_w = so_far + f64::from(sample.power_w) / f64::from(sample.steps_per_turn);
        ForceStats {
            seconds,
            impulse: reaction.force.as_dvec3() * seconds,
            energy_j,
            peak_force_n: reaction.force.length(),
            peak_move: index,
            peak_torque_nm: reaction.torque_nm,
            peak_power_w: self.turn_power_w as f32,
            peak_chip_mm: reaction.chip_mm,
            peak_deflection_mm: reaction.deflection.length(),
            wall_error_mm: reaction.wall_error,
        }
    }
}
