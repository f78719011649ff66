//! A finished run: the twin's record, with the stock compared to the target.

use super::{Locale, assumptions};
use crate::analysis::{Deviation, Excesses, Gouge, Limits, Loads, Material, Target, misuses};
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::Stock;
use crate::twin::{Detail, Finding, FindingKind, Record, Strain, Twin, put_in_order};
use glam::DVec3;
use std::sync::Arc;

pub struct Outcome {
    pub prepared: Arc<Prepared>,
    /// Its findings include the gouges.
    pub record: Record,
    pub stock: Stock,
    pub deviation: Option<Deviation>,
}

impl Outcome {
    /// The whole way from a prepared job to its outcome.
    pub fn simulate(prepared: Arc<Prepared>, diagnostics: &mut Diagnostics) -> Result<Self> {
        Self::simulate_telling(prepared, diagnostics, |_| {})
    }

    /// `progress` hears how many spans are done.
    pub fn simulate_telling(
        prepared: Arc<Prepared>,
        diagnostics: &mut Diagnostics,
        mut progress: impl FnMut(usize),
    ) -> Result<Self> {
        let target = Self::target(&prepared, diagnostics)?;
        let mut twin = Twin::checking(prepared, None);
        while twin.advance() {
            progress(twin.moment().span);
        }
        let outcome = Self::of(twin, target.as_ref())?;
        diagnostics.extend(outcome.nothing_cut());
        Ok(outcome)
    }

    /// The job's target, if it has one. Take it before a run, so that a faulty one or a faulty material
    /// is refused at once.
    pub fn target(prepared: &Prepared, diagnostics: &mut Diagnostics) -> Result<Option<Target>> {
        if material(prepared)?.is_none() && Limits::exist(prepared, Strain::Force) {
            let message = "a tool has a `max_force`, which is not checked without a material; set one with --material";
            diagnostics.push(Diagnostic::warning("unchecked-limit", message));
        }
        let name = prepared.job.target.as_deref().unwrap_or_default();
        prepared.target.as_ref().map(|mesh| diagnostics.within(name, |remarks| Target::new(mesh, remarks))).transpose()
    }

    /// Runs a checking twin to its end.
    pub fn of(twin: Twin, target: Option<&Target>) -> Result<Self> {
        let prepared = twin.prepared().clone();
        let (mut record, stock) = twin.finish();
        let place_of = |mark: u32| {
            let waypoint = &prepared.toolpath.waypoints[prepared.waypoint_of(mark as usize)];
            waypoint.line ^ (u32::from(waypoint.source) << 26)
        };
        let strokes = || prepared.strokes(0..prepared.motion.spans());
        let measure =
            |target| Deviation::measure(&stock, &prepared.stock, strokes(), target, prepared.tolerance, place_of);
        let deviation = target.map(measure).transpose()?;
        record.findings.extend(gouges(&prepared, deviation.as_ref().map_or(&[], |deviation| &deviation.gouges)));
        record.findings.extend(excesses(&prepared, &record)?);
        record.findings.extend(misuses(&prepared, &record.loads));
        put_in_order(&mut record.findings);
        Ok(Self { prepared, record, stock, deviation })
    }

    pub fn has_error(&self) -> bool {
        self.record.findings.iter().any(Finding::is_error)
    }

    /// What must be read with the verdict.
    pub fn caveats(&self, locale: Locale) -> impl Iterator<Item = String> {
        let nothing_cut = (self.record.removed_mm3() == 0.0).then(|| locale.text("nothing-cut"));
        nothing_cut.into_iter().chain(assumptions(&self.prepared, locale))
    }

    fn nothing_cut(&self) -> Option<Diagnostic> {
        let message = "the program cuts no material; is the stock where the program expects it?";
        (self.record.removed_mm3() == 0.0 && !self.has_error()).then(|| Diagnostic::warning("nothing-cut", message))
    }
}

/// A verdict rests on no assumed material.
fn material(prepared: &Prepared) -> Result<Option<Material>> {
    prepared.job.material.as_ref().map(|_| Material::of_job(&prepared.job)).transpose()
}

/// The engagement is measured only if some limit needs it.
fn excesses(prepared: &Prepared, record: &Record) -> Result<Vec<Finding>> {
    let coefficients = material(prepared)?.map(|material| material.coefficients);
    let applies =
        |strain: Strain| (coefficients.is_some() || !strain.needs_material()) && Limits::exist(prepared, strain);
    let loads = Strain::ALL.into_iter().any(applies).then(|| Loads::measure(prepared, &record.loads, |_| true));
    Ok(loads.flatten().map_or_else(Vec::new, |loads| Excesses::of(prepared, &loads, coefficients.as_ref()).findings))
}

/// Gouges of moves that follow one another are one finding, at the deepest of them.
fn gouges(prepared: &Prepared, gouges: &[Gouge]) -> Vec<Finding> {
    let waypoint = |gouge: &Gouge| gouge.mark.map(|mark| prepared.waypoint_of(mark as usize));
    let follows = |a: &Gouge, b: &Gouge| waypoint(a).zip(waypoint(b)).is_some_and(|(a, b)| b <= a + 1);
    let deepest = |run: &[Gouge]| run.iter().copied().reduce(|a, b| if b.depth_mm > a.depth_mm + 1e-3 { b } else { a });
    gouges.chunk_by(follows).filter_map(deepest).map(|gouge| finding(prepared, gouge)).collect()
}

fn finding(prepared: &Prepared, Gouge { mark, point, depth_mm }: Gouge) -> Finding {
    let detail = Detail::Missing { depth_mm };
    let Some(span) = mark.map(|mark| mark as usize) else {
        let at_start = Finding::during(prepared, [Moment::default(); 2], FindingKind::ShortBlank, detail);
        return Finding { waypoint: None, position: point, point, ..at_start };
    };
    let (from, to) = prepared.motion.ends(span);
    let along: DVec3 = to.tip - from.tip;
    let share = if along == DVec3::ZERO {
        1.0
    } else {
        ((point - from.tip).dot(along) / along.length_squared()).clamp(0.0, 1.0)
    };
    let during = [share, 1.0].map(|share| Moment { span, share });
    Finding { point, ..Finding::during(prepared, during, FindingKind::Gouge, detail) }
}
