//! Writing a finishing program, and running it on the twin, on a blank that is the surface with a thin skin left on it.

use super::cusps::Cusps;
use super::{Finishing, Plan, Surface};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, write_atomically};
use crate::job::{Job, Prepared};
use crate::machine::{Moment, Motion, SpanKind};
use crate::planning::{language_for, program_text};
use crate::program::Language;
use crate::stock::{Grid, Recipe, Stock};
use crate::twin::{Detail, Finding, FindingKind};
use glam::DVec3;
use std::path::Path;

/// What semi-finishing is taken to have left.
const SKIN_MM: f64 = 0.3;

/// From the surface's lowest point to the blank's base.
const BASE_MM: f64 = 20.0;

/// The machine slows down where its speed falls below this share of the cutting feed.
const SLOW_SHARE: f64 = 0.9;

/// The flanks of a cusp must each meet a few rays.
const RAYS_PER_PITCH: f64 = 6.0;

/// What the program's decimals and the stock's own precision may add to a gouge.
const ROUNDING_MM: f64 = 0.001;

const MOST_STOCK_BYTES: u64 = 1 << 30;

/// What the twin measured.
#[derive(Clone, Debug)]
pub struct Proof {
    pub cusps: Cusps,
    pub slow_downs: usize,
    /// The deepest gouge, if it is beyond the tolerance.
    pub gouge: Option<Finding>,
}

impl Plan {
    /// Writes APT or G-code, as the name ends.
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = program_text(&self.toolpath, language_for(path)?);
        write_atomically(path, |out| out.write_all(text.as_bytes()))
    }

    /// A job that cuts this path from a blank made of the surface in `surface_file`.
    pub fn job(&self, surface_file: &Path) -> Job {
        let blank = Recipe {
            shape: surface_file.display().to_string(),
            sweep: Some(DVec3::NEG_Z * BASE_MM),
            flat_base: true,
            allowance: SKIN_MM,
            ..Recipe::default()
        };
        let tools = self.toolpath.tools.values().map(|tool| tool.spec.clone()).collect();
        Job { stock: Some(blank), tools, ..Job::of_text("finish.nc", &program_text(&self.toolpath, Language::GCode)) }
    }
}

impl Surface {
    /// A job names its blank by a file. This one is removed when it is dropped.
    pub fn temporary_file(&self) -> Result<tempfile::TempPath> {
        let failed = |error| Diagnostic::error("unwritable-file", format!("a temporary file cannot be made: {error}"));
        let path =
            tempfile::Builder::new().prefix("milltwin-").suffix(".stl").tempfile().map_err(failed)?.into_temp_path();
        self.mesh().export(&path, |_| [0.0; 3])?;
        Ok(path)
    }
}

impl Finishing<'_> {
    /// The plan as it would be saved in `program`, with its blank on `machine`, or on a bundled one that suits.
    pub fn trial(
        &self,
        plan: &Plan,
        program: &Path,
        machine: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Prepared> {
        let (file, bounds) = (self.surface.temporary_file()?, self.surface.bounds());
        let wanted = 2.0 * plan.preview.scale[0] / RAYS_PER_PITCH;
        let pitch = wanted.max(Grid::finest_pitch(bounds.grown(BASE_MM / 2.0), MOST_STOCK_BYTES));
        if pitch > 2.0 * wanted {
            let message =
                format!("the surface is too large for rays closer than {pitch:.3} mm, so cusp heights are rough");
            diagnostics.push(Diagnostic::warning("coarse-verification", message));
        }
        let mut job = Job { pitch: Some(pitch), machine: machine.map(Into::into), ..plan.job(&file) };
        job.program = program.file_name().map(|name| name.to_string_lossy().into_owned());
        job.program_text = Some(program_text(&plan.toolpath, language_for(program)?));
        job.prepare(diagnostics)
    }

    /// `stock` is what the [`Self::trial`] has left.
    pub fn measure(&self, plan: &Plan, trial: &Prepared, stock: &Stock) -> Proof {
        let cusps = Cusps::measure(stock, self.surface, &plan.preview);
        let too_deep = cusps.deepest.filter(|gouge| gouge.depth_mm > self.settings.tolerance + ROUNDING_MM);
        let gouge = too_deep.map(|gouge| {
            let during = [0.0, 1.0].map(|share| Moment { span: gouge.mark.unwrap_or_default() as usize, share });
            let detail = Detail::Missing { depth_mm: gouge.depth_mm };
            Finding { point: gouge.point, ..Finding::during(trial, during, FindingKind::Gouge, detail) }
        });
        Proof { cusps, slow_downs: slow_downs(&trial.motion, self.settings.feed), gouge }
    }
}

/// How often the speed dips between two feed moves. Slow knots close together are one dip.
fn slow_downs(motion: &Motion, feed: f64) -> usize {
    let speed = |span: usize, from: f64, to: f64| {
        let ((start, end), time) = (motion.ends(span), |share| motion.time_at(Moment { span, share }));
        60.0 * start.tip.distance(end.tip) * (to - from) / (time(to) - time(from))
    };
    let feeds = (0..motion.spans()).filter(|&span| motion.ends(span).1.kind == SpanKind::Feed);
    let slow: Vec<bool> = (feeds.flat_map(|span| [speed(span, 0.5, 0.5001), speed(span, 0.9999, 1.0)]))
        .map(|speed| speed < SLOW_SHARE * feed)
        .collect();
    // The stop at the end of the program is none.
    slow.windows(2).filter(|pair| pair[0] && !pair[1]).count()
}
