//! One quantity of the load over time, for plots.

use super::{LoadPiece, Loads};
use crate::analysis::Coefficients;
use crate::job::Prepared;
use std::ops::Range;

/// In mm³/min, N, W, N·m, mm and mm. Force, power and torque are means over a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quantity {
    Rate,
    #[default]
    Force,
    Power,
    Torque,
    Depth,
    Width,
}

impl Quantity {
    pub const ALL: [Self; 6] = [Self::Rate, Self::Force, Self::Power, Self::Torque, Self::Depth, Self::Width];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LoadCurve {
    /// For each piece of the loads, its times and its value.
    pub pieces: Vec<(Range<f64>, f64)>,
    pub peak: f64,
}

impl Loads {
    pub fn curve(&self, prepared: &Prepared, k: &Coefficients, quantity: Quantity) -> LoadCurve {
        let of_piece = |piece: &LoadPiece| {
            let [from, to] = piece.moments().map(|moment| prepared.motion.time_at(moment));
            let value = match quantity {
                Quantity::Rate => piece.mrr,
                Quantity::Force => self.mean_load(prepared, piece, k).force.length(),
                Quantity::Power => self.mean_load(prepared, piece, k).power_w,
                Quantity::Torque => self.mean_load(prepared, piece, k).torque_nm,
                Quantity::Depth => self.engagement(piece).depth_mm.into(),
                Quantity::Width => self.engagement(piece).width_mm.into(),
            };
            (from..to, value)
        };
        let pieces: Vec<_> = self.pieces.iter().map(of_piece).collect();
        LoadCurve { peak: pieces.iter().map(|(_, value)| *value).fold(0.0, f64::max), pieces }
    }
}

impl LoadCurve {
    /// The index of the piece that is being cut at `time`.
    pub fn piece_at(&self, time: f64) -> Option<usize> {
        let index = self.pieces.partition_point(|(times, _)| times.end < time);
        self.pieces.get(index).filter(|(times, _)| times.start <= time).map(|_| index)
    }

    /// The highest value in each of `count` equal parts of `times`, so that no peak is lost.
    pub fn highest(&self, times: Range<f64>, count: usize) -> Vec<f64> {
        let (mut parts, per_second) = (vec![0f64; count], count as f64 / (times.end - times.start));
        let first = self.pieces.partition_point(|(own, _)| own.end <= times.start);
        for (own, value) in self.pieces[first..].iter().take_while(|(own, _)| own.start < times.end) {
            let [from, to] = [own.start, own.end].map(|time| (time - times.start) * per_second);
            let covered = parts.iter_mut().take((to.ceil() as usize).max(from as usize + 1)).skip(from as usize);
            covered.for_each(|part| *part = part.max(*value));
        }
        parts
    }
}
