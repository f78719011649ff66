//! The load of whole moves.

use super::{LoadPiece, Loads};
use crate::analysis::Coefficients;
use crate::job::Prepared;
use crate::twin::SpanLoad;
use serde::Serialize;

/// Each figure but the volume is the highest along the moves. Force, torque and power are means over a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct MoveLoad {
    pub removed_mm3: f64,
    pub peak_mrr_mm3_min: f64,
    pub width_mm: f64,
    pub depth_mm: f64,
    pub mean_force_n: f64,
    pub mean_torque_nm: f64,
    pub mean_power_w: f64,
}

impl MoveLoad {
    pub fn merged(self, other: Self) -> Self {
        Self {
            removed_mm3: self.removed_mm3 + other.removed_mm3,
            peak_mrr_mm3_min: self.peak_mrr_mm3_min.max(other.peak_mrr_mm3_min),
            width_mm: self.width_mm.max(other.width_mm),
            depth_mm: self.depth_mm.max(other.depth_mm),
            mean_force_n: self.mean_force_n.max(other.mean_force_n),
            mean_torque_nm: self.mean_torque_nm.max(other.mean_torque_nm),
            mean_power_w: self.mean_power_w.max(other.mean_power_w),
        }
    }
}

impl Loads {
    /// The moves that cut, each with the index of its waypoint. `spans` are those that these were measured from.
    pub fn by_move(&self, prepared: &Prepared, spans: &[SpanLoad], k: &Coefficients) -> Vec<(usize, MoveLoad)> {
        let of_piece = |piece: &LoadPiece| {
            let (engagement, mean) = (self.engagement(piece), self.mean_load(prepared, piece, k));
            MoveLoad {
                removed_mm3: f64::from(spans[piece.span].removed_mm3) * (piece.shares.end - piece.shares.start),
                peak_mrr_mm3_min: piece.mrr,
                width_mm: engagement.width_mm.into(),
                depth_mm: engagement.depth_mm.into(),
                mean_force_n: mean.force.length(),
                mean_torque_nm: mean.torque_nm,
                mean_power_w: mean.power_w,
            }
        };
        let moves = self.pieces.chunk_by(|a, b| prepared.waypoint_of(a.span) == prepared.waypoint_of(b.span));
        let sum = |pieces: &[LoadPiece]| pieces.iter().map(of_piece).fold(MoveLoad::default(), MoveLoad::merged);
        moves.map(|pieces| (prepared.waypoint_of(pieces[0].span), sum(pieces))).collect()
    }
}
