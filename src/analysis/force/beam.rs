//! The tool as a cantilever of changing diameter, held rigidly at the holder's face.

use crate::tool::Tool;
use std::f64::consts::PI;

const CARBIDE_GPA: f64 = 600.0;

/// The flutes bend like a plain bar of this share of their diameter.
const FLUTED_SHARE: f64 = 0.8;

const SLICES: usize = 400;

pub struct Beam {
    slice_mm: f64,
    /// From the tip up: the deflection in mm for each N at the tip.
    deflections: Vec<f64>,
}

impl Beam {
    pub fn new(tool: &Tool) -> Self {
        let (modulus, slice_mm) = (tool.spec.modulus.unwrap_or(CARBIDE_GPA) * 1000.0, tool.stickout / SLICES as f64);
        // A sharp point would bend without bound under a force at its very tip, which it never meets.
        let thinnest = tool.cutter.widest_radius() / 4.0;
        let (mut slope, mut deflections) = (0.0, vec![0.0; SLICES + 1]);
        for slice in (0..SLICES).rev() {
            let height = (slice as f64 + 0.5) * slice_mm;
            let fluted = || FLUTED_SHARE * tool.cutter.radius_at(height).max(thinnest);
            let radius = if height < tool.flute { fluted() } else { tool.shank.radius_at(height) };
            let bend = height / (modulus * PI * radius.powi(4) / 4.0) * slice_mm;
            deflections[slice] = deflections[slice + 1] + (slope + bend / 2.0) * slice_mm;
            slope += bend;
        }
        Self { slice_mm, deflections }
    }

    /// In mm/N, at the tip.
    pub fn compliance(&self) -> f64 {
        self.deflections[0]
    }

    /// The deflection at a height, as a share of the tip's. It is also the share of a force there that the tip feels.
    pub fn share_at(&self, height: f64) -> f64 {
        let place = (height / self.slice_mm).clamp(0.0, SLICES as f64 - 1e-9);
        let (below, above) = (self.deflections[place as usize], self.deflections[place as usize + 1]);
        (below + (above - below) * place.fract()) / self.compliance()
    }
}
