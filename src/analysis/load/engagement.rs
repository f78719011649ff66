//! The part of the cutter that is in the material, and the mean force that follows from it.

use crate::analysis::Coefficients;
use crate::tool::Tool;
use glam::{DVec3, Mat3, Vec3};
use std::f64::consts::TAU;

/// Sums over the engaged surface, by angle and by length of outline. The columns of a matrix are the directions in
/// which the tangential, radial and axial forces push the tool.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Engagement {
    /// Across the feed and the tool's axis.
    pub width_mm: f32,
    /// Along the tool's axis.
    pub depth_mm: f32,
    /// The cross-section of the cut, seen along the feed.
    pub area_mm2: f32,
    /// Weighted by how squarely the surface faces the feed, as the chip's thickness is.
    pub(super) cutting: Mat3,
    pub(super) rubbing: Mat3,
    pub(super) surface_mm2: f32,
}

/// Means over one turn of the spindle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MeanLoad {
    /// On the tool, in N and workpiece coordinates.
    pub force: DVec3,
    pub torque_nm: f64,
    pub power_w: f64,
}

impl Engagement {
    pub const NONE: Self = Self {
        width_mm: 0.0,
        depth_mm: 0.0,
        area_mm2: 0.0,
        cutting: Mat3::ZERO,
        rubbing: Mat3::ZERO,
        surface_mm2: 0.0,
    };

    /// At a removal rate in mm³/min. The rate sets the size of the force, and the engagement its direction.
    pub fn mean_load(&self, k: &Coefficients, tool: &Tool, rpm: f64, mrr: f64) -> MeanLoad {
        if rpm == 0.0 || mrr <= 0.0 {
            return MeanLoad::default();
        }
        let (per_mrr, rubbing) = self.force_terms(k, tool, rpm);
        let work_per_turn = k.ktc * mrr / rpm.abs() + k.kte * f64::from(tool.teeth) * f64::from(self.surface_mm2);
        let torque_nm = work_per_turn / TAU / 1000.0;
        MeanLoad { force: per_mrr * mrr + rubbing, torque_nm, power_w: torque_nm * rpm.abs() * TAU / 60.0 }
    }

    /// The removal rate at which the mean force is `newtons`. Zero if rubbing alone is more.
    pub fn rate_for_force(&self, k: &Coefficients, tool: &Tool, rpm: f64, newtons: f64) -> f64 {
        let (per_mrr, rubbing) = self.force_terms(k, tool, rpm);
        let (square, mixed, spare) =
            (per_mrr.length_squared(), per_mrr.dot(rubbing), newtons.powi(2) - rubbing.length_squared());
        if spare <= 0.0 || rpm == 0.0 { 0.0 } else { ((mixed * mixed + square * spare).sqrt() - mixed) / square }
    }

    fn force_terms(&self, k: &Coefficients, tool: &Tool, rpm: f64) -> (DVec3, DVec3) {
        let [cutting, edge] = [[k.ktc, k.krc, k.kac], [k.kte, k.kre, k.kae]].map(|k| DVec3::from(k).as_vec3());
        let per_volume: Vec3 = match self.area_mm2 > 0.0 {
            true => self.cutting * cutting / self.area_mm2,
            // A cut too light to be measured is taken as one point on the tool's rim, where no forces cancel.
            false => cutting * 2.0 / tool.diameter as f32,
        };
        (per_volume.as_dvec3() / (TAU * rpm.abs()), (self.rubbing * edge).as_dvec3() * f64::from(tool.teeth) / TAU)
    }
}
