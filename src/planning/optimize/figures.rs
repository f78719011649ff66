//! The time and the load of a program, to compare before and after.

use super::{Run, Workshop};
use crate::analysis::Loads;
use crate::diagnostic::{Diagnostic, Result};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Peak {
    #[serde(rename = "peak_mrr_mm3_min")]
    pub mrr: f64,
    /// The highest mean over a turn. None without a material.
    #[serde(rename = "mean_force_n")]
    pub force: Option<f64>,
}

impl Peak {
    fn raise(&mut self, other: Self) {
        *self =
            Self { mrr: self.mrr.max(other.mrr), force: self.force.into_iter().chain(other.force).reduce(f64::max) };
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Figures {
    pub cycle_time_s: f64,
    /// At programmed feeds.
    pub feed_time_s: f64,
    pub feed_mm: f64,
    pub rapid_mm: f64,
    pub removed_mm3: f64,
    #[serde(flatten)]
    pub peak: Peak,
    /// By number, of those that move.
    pub tools: BTreeMap<u32, Peak>,
}

impl Figures {
    pub(super) fn of(run: &Run, workshop: &Workshop) -> Result<Self> {
        let (prepared, path) = (&run.prepared, run.prepared.toolpath.summary());
        let idle = Peak { mrr: 0.0, force: workshop.coefficients.map(|_| 0.0) };
        let (mut tools, mut peak): (BTreeMap<_, _>, _) = (prepared.shapes.keys().map(|&n| (n, idle)).collect(), idle);
        let mut note = |step: usize, load: Peak| {
            tools.entry(prepared.toolpath.steps[step].tool).and_modify(|peak: &mut Peak| peak.raise(load));
            peak.raise(load);
        };
        run.record.steps.iter().enumerate().for_each(|(step, done)| note(step, Peak { mrr: done.peak_mrr, ..idle }));
        if let Some(k) = &workshop.coefficients {
            let loads = loads_of(run, workshop)?;
            // The force of a cut that is too light to be measured is only an upper bound.
            for piece in loads.pieces.iter().filter(|piece| loads.engagement(piece).area_mm2 > 0.0) {
                let force = Some(loads.mean_load(prepared, piece, k).force.length());
                note(prepared.step_of(piece.span), Peak { force, ..idle });
            }
        }
        Ok(Self {
            cycle_time_s: prepared.duration(),
            feed_time_s: path.feed_time_s,
            feed_mm: path.feed_mm,
            rapid_mm: path.rapid_mm,
            removed_mm3: run.record.removed_mm3(),
            peak,
            tools,
        })
    }
}

pub(super) fn loads_of(run: &Run, workshop: &Workshop) -> Result<Loads> {
    let goes_on = |span: usize| (workshop.goes_on)(None, span as f64 / run.record.loads.len() as f64);
    Loads::measure(&run.prepared, &run.record.loads, goes_on).ok_or_else(Diagnostic::cancelled)
}
