//! Progress bars. They show only if standard error is a terminal, and clear themselves when they are dropped.

use super::workers::with_workers_awake;
use crate::diagnostic::{Diagnostics, Result};
use crate::job::Prepared;
use crate::report::Outcome;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::sync::Arc;

const STEPS: u64 = 1000;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(label: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {bar:40} {percent:>3}%  {eta} left");
        let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self(bar.with_finish(ProgressFinish::AndClear).with_message(label))
    }

    pub fn relabel(&self, label: String) {
        self.0.set_message(label);
    }

    pub fn show(&self, share: f64) {
        self.0.set_position((share * STEPS as f64) as u64);
    }

    /// So many more are done, of all.
    pub fn count(&self, more: usize, all: u64) {
        self.0.set_length(all);
        self.0.inc(more as u64);
    }
}

/// Runs a prepared job on the twin.
pub fn simulate(prepared: Arc<Prepared>, diagnostics: &mut Diagnostics) -> Result<Outcome> {
    with_workers_awake(|| cut(prepared, diagnostics))
}

/// The same for a caller that keeps the workers awake itself.
pub fn cut(prepared: Arc<Prepared>, diagnostics: &mut Diagnostics) -> Result<Outcome> {
    let (progress, spans) = (Progress::new("Cutting"), prepared.motion.spans() as f64);
    Outcome::simulate_telling(prepared, diagnostics, |done| progress.show(done as f64 / spans))
}
