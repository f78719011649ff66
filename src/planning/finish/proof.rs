//! Writing a finishing program, and running it on the twin, on a blank that is the surface with a thin skin left on it.

use super::cusps::Cusps;
use super::{Finishing, Plan, Surface, refuse};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, write_atomically};
use crate::job::Job;
use crate::machine::{Moment, Motion, SpanKind};
use crate::program::gcode::{self, RotaryPair};
use crate::program::{Language, apt};
use crate::stock::{Grid, Recipe};
use crate::twin::{Finding, Twin};
use glam::DVec3;
use serde::Serialize;
use std::path::Path;
use std::sync::Arc;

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
#[derive(Clone, Debug, Serialize)]
pub struct Proof {
    #[serde(flatten)]
    pub cusps: Cusps,
    pub slow_downs: usize,
    pub cycle_time_s: f64,
    pub ray_pitch_mm: f64,
    /// The twin's findings, and a gouge beyond the tolerance.
    #[serde(skip)]
    pub faults: Vec<Diagnostic>,
}

impl Plan {
    pub fn gcode(&self) -> String {
        let mut text = Vec::new();
        // Writing to memory cannot fail.
        let _ = gcode::write(&self.toolpath, RotaryPair::default(), &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    /// Writes APT or G-code, as the name ends.
    pub fn save(&self, path: &Path) -> Result<()> {
        match Self::language_for(path)? {
            Language::Apt => write_atomically(path, |out| apt::write(&self.toolpath, out)),
            _ => write_atomically(path, |out| gcode::write(&self.toolpath, RotaryPair::default(), out)),
        }
    }

    pub fn language_for(path: &Path) -> Result<Language> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("nc" | "ngc" | "gcode" | "tap" | "cnc") => Ok(Language::GCode),
            Some("apt" | "cl") => Ok(Language::Apt),
            _ => Err(refuse("the program's name must end in .nc (G-code) or .apt (APT)").in_file(path.display())),
        }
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
        Job { stock: Some(blank), tools, ..Job::of_text("finish.nc", &self.gcode()) }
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
    /// Cuts the plan's G-code on `machine`, or on a bundled one that suits.
    pub fn prove(&self, plan: &Plan, machine: Option<&str>, diagnostics: &mut Diagnostics) -> Result<Proof> {
        let (file, bounds) = (self.surface.temporary_file()?, self.surface.bounds());
        let wanted = 2.0 * plan.preview.scale[0] / RAYS_PER_PITCH;
        let pitch = wanted.max(Grid::finest_pitch(bounds.grown(BASE_MM / 2.0), MOST_STOCK_BYTES));
        if pitch > 2.0 * wanted {
            let message =
                format!("the surface is too large for rays closer than {pitch:.3} mm, so cusp heights are rough");
            diagnostics.push(Diagnostic::warning("coarse-verification", message));
        }
        let job = Job { pitch: Some(pitch), machine: machine.map(Into::into), ..plan.job(&file) };
        let prepared = Arc::new(job.prepare(diagnostics)?);
        let (record, stock) = Twin::checking(prepared.clone(), None).finish();
        let cusps = Cusps::measure(&stock, self.surface, &plan.preview);
        let gouge = || Diagnostic::error("gouge", format!("the twin finds a gouge of {:.4} mm", cusps.gouge_mm));
        let gouge = (cusps.gouge_mm > self.settings.tolerance + ROUNDING_MM).then(gouge);
        Ok(Proof {
            cusps,
            slow_downs: slow_downs(&prepared.motion, self.settings.feed),
            cycle_time_s: prepared.duration(),
            ray_pitch_mm: pitch,
            faults: record.findings.iter().map(fault).chain(gouge).collect(),
        })
    }
}

fn fault(finding: &Finding) -> Diagnostic {
    let message =
        format!("the twin finds a {} after {:.1} s; `milltwin view` shows it", finding.kind.name(), finding.time_s);
    Diagnostic { severity: finding.kind.severity(), ..Diagnostic::error(finding.kind.name(), message) }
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
