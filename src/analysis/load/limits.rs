//! The limits of tools and machines on force, power and engagement. The twin checks the removal rate itself.

use super::Loads;
use crate::analysis::Coefficients;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::twin::{Detail, Finding, FindingKind, Strain, rate_limit};
use glam::DVec3;

/// A cut that is programmed right at a limit on depth or width must pass, however it is measured.
const MEASURING_MM: f64 = 0.02;

/// Those that hold during one span, by [`Strain`].
pub struct Limits {
    values: [Option<f64>; 4],
    /// On the removal rate.
    pub rate: Option<f64>,
    diameter: f64,
}

impl Limits {
    pub fn at(prepared: &Prepared, span: usize) -> Self {
        Self::of_step(prepared, prepared.step_of(span))
    }

    /// Whether any step has a limit on `strain`.
    pub fn exist(prepared: &Prepared, strain: Strain) -> bool {
        (0..prepared.toolpath.steps.len()).any(|step| Self::of_step(prepared, step).on(strain).is_some())
    }

    pub fn on(&self, strain: Strain) -> Option<f64> {
        self.values[strain as usize]
    }

    pub fn of_step(prepared: &Prepared, step: usize) -> Self {
        let Some(tool) = prepared.tool_of(step) else { return Self { values: [None; 4], rate: None, diameter: 0.0 } };
        let power = prepared.machine().and_then(|machine| machine.description.spindle.max_power_kw);
        let values = [tool.spec.max_force, power.map(|kw| kw * 1000.0), tool.spec.max_depth, tool.spec.max_width];
        Self { values, rate: rate_limit(prepared, step), diameter: tool.diameter }
    }
}

/// Findings of overload. Excesses of one kind that follow within a diameter are one.
#[derive(Default)]
pub struct Excesses {
    pub findings: Vec<Finding>,
    /// For each strain: the index of its last finding, and the tip where that ended.
    open: [Option<(usize, DVec3)>; 4],
}

impl Excesses {
    /// By the means over a turn. With no coefficients, only depth and width are checked.
    pub fn of(prepared: &Prepared, loads: &Loads, coefficients: Option<&Coefficients>) -> Self {
        let mut excesses = Self::default();
        for piece in loads.pieces.iter().filter(|piece| piece.mrr > 0.0) {
            let (limits, engagement) = (Limits::at(prepared, piece.span), loads.engagement(piece));
            let mean = coefficients.map(|k| loads.mean_load(prepared, piece, k)).unwrap_or_default();
            let values = [mean.force.length(), mean.power_w, engagement.depth_mm.into(), engagement.width_mm.into()];
            for (strain, value) in Strain::ALL.into_iter().zip(values) {
                excesses.check(prepared, &limits, strain, value, piece.moments());
            }
        }
        excesses
    }

    pub fn check(&mut self, prepared: &Prepared, limits: &Limits, strain: Strain, value: f64, during: [Moment; 2]) {
        let slack = if strain.needs_material() { 0.0 } else { MEASURING_MM };
        let Some(limit) = limits.on(strain).filter(|limit| value > limit + slack) else { return };
        let finding = Finding::during(prepared, during, FindingKind::Overload, Detail::Excess { strain, value, limit });
        let open = &mut self.open[strain as usize];
        let goes_on = |&(index, end): &(usize, DVec3)| {
            let last = &self.findings[index];
            end.distance(finding.position) < limits.diameter && last.step(prepared) == finding.step(prepared)
        };
        let index = open.filter(goes_on).map_or(self.findings.len(), |(index, _)| index);
        *open = Some((index, prepared.motion.tip_at(during[1])));
        match self.findings.get_mut(index) {
            Some(Finding { detail: Detail::Excess { value: worst, .. }, end_time_s, .. }) => {
                (*worst, *end_time_s) = (worst.max(value), finding.end_time_s);
            }
            _ => self.findings.push(finding),
        }
    }
}
