//! `milltwin forces`: load, force, torque, power and deflection.

use super::output::Reply;
use super::progress::{self, Progress};
use crate::analysis::{
    Coefficients, Excesses, ForcePlan, ForceSettings, ForceSummary, Loads, Material, Replay, Sample,
};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs, write_atomically};
use crate::job::{Job, Prepared, Setup};
use crate::report::{self, Followed, ForceReport, Outcome};
use crate::twin::{Detail, Finding, SpanLoad, put_in_order};
use std::io;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;

/// Some five gigabytes of CSV.
const MOST_ROWS: u64 = 50_000_000;

/// Predict cutting force, torque, power and deflection
#[derive(clap::Args)]
#[command(after_help = "Examples:
  milltwin forces bracket --estimate
  milltwin forces job.toml --material A5052 --lines 120-180 --resolution 0.02 --csv forces.csv
  milltwin forces job.toml --coefficients ktc=1323.7,krc=792.2,kac=81.6 --deflection

Forces are those on the tool, in N and workpiece coordinates. The exit codes are those of `run`.")]
pub struct Arguments {
    /// A program, a job file, or the name of a bundled job
    input: PathBuf,
    /// Only the moves of these lines, such as 120-180, 120- or 120; earlier lines still cut the stock
    #[arg(long, value_name = "FIRST-LAST", value_parser = parse_lines, allow_hyphen_values = true)]
    lines: Option<RangeInclusive<u32>>,
    /// The side of a small voxel, and the thickness of a disk [default: chosen for each tool]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    resolution: Option<f64>,
    /// Instead of a material: ktc, krc, kac in N/mm² and kte, kre, kae in N/mm
    #[arg(long, value_name = "KEY=VALUE,...", conflicts_with = "material")]
    coefficients: Option<Coefficients>,
    /// Let the tool bend under the force, and give the error that this leaves on walls
    #[arg(long)]
    deflection: bool,
    /// Only estimate means from each move's engagement, which is quick for any program
    #[arg(long, conflicts_with_all = ["resolution", "deflection", "csv"])]
    estimate: bool,
    /// Write one row for each rotation step
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one row of CSV for each move that cuts
    #[arg(long, value_name = "FILE")]
    moves: Option<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

fn parse_lines(text: &str) -> std::result::Result<RangeInclusive<u32>, &'static str> {
    let (first, last) = text.split_once(['-', '–', ':']).unwrap_or((text, text));
    let line = |word: &str, open: u32| if word.trim().is_empty() { Some(open) } else { word.trim().parse().ok() };
    let lines = line(first, 1).zip(line(last, u32::MAX)).map(|(first, last)| first..=last);
    lines.filter(|lines| !lines.is_empty()).ok_or("write FIRST-LAST with the file's line numbers, such as 120-180")
}

pub fn execute(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let job = arguments.setup.job(&arguments.input)?;
    let outputs = || arguments.csv.iter().chain(&arguments.moves);
    check_outputs(outputs())?;
    let material = material(arguments, &job, diagnostics)?;
    let prepared = Arc::new(job.prepare(diagnostics)?);
    outputs().try_for_each(|output| prepared.refuse_to_replace(output))?;
    note_assumed_teeth(&prepared, diagnostics);
    let spans = chosen_spans(&prepared, arguments.lines.as_ref())?;
    let times = prepared.motion.knots[spans.start].time..prepared.motion.knots[spans.end].time;
    let settings = ForceSettings {
        coefficients: material.coefficients,
        resolution: arguments.resolution,
        deflection: arguments.deflection,
    };
    let plan =
        (!arguments.estimate).then(|| ForcePlan::new(&prepared, settings, times.clone(), diagnostics)).transpose()?;
    plan.iter().filter(|_| arguments.csv.is_some()).try_for_each(refuse_too_many_rows)?;
    let mut outcome = simulate(prepared.clone(), diagnostics)?;
    let followed = plan.map(|plan| follow(&plan, &prepared, arguments)).transpose()?;

    let mut chosen = vec![SpanLoad::default(); spans.start];
    chosen.extend(&outcome.record.loads[spans]);
    let loads = Loads::measure(&prepared, &chosen, |_| true).unwrap_or_default();
    let excesses = match &followed {
        Some(followed) => followed.summary.excesses.findings.clone(),
        None => Excesses::of(&prepared, &loads, Some(&material.coefficients)).findings,
    };
    replace_excesses(&mut outcome.record.findings, excesses, &times);
    if loads.pieces.is_empty() && arguments.lines.is_some() {
        diagnostics.push(Diagnostic::warning("nothing-cut", "the chosen lines cut no material"));
    }
    let moves = loads.by_move(&prepared, &chosen, &material.coefficients);
    let report = ForceReport { outcome, material, moves, followed };
    if let Some(path) = &arguments.moves {
        write_atomically(path, |out| report.write_moves(out))?;
    }
    Ok(Reply::new(report.text(), report.json()).failing_if(report.outcome.has_error()))
}

fn material(arguments: &Arguments, job: &Job, diagnostics: &mut Diagnostics) -> Result<Material> {
    if let Some(coefficients) = arguments.coefficients {
        return Ok(Material { name: "the given material".into(), source: "--coefficients".into(), coefficients });
    }
    let material = Material::of_job(job)?;
    if job.material.is_none() {
        let message = format!("no material was given, so {} is assumed; set it with --material", material.name);
        diagnostics.push(Diagnostic::note("assumed-material", message));
    }
    Ok(material)
}

fn note_assumed_teeth(prepared: &Prepared, diagnostics: &mut Diagnostics) {
    for (number, tool) in prepared.shapes.iter().map(|(number, shape)| (number, &shape.tool)) {
        let teeth =
            (tool.spec.teeth.is_none() && tool.spec.pitches.is_empty()).then(|| format!("{} teeth", tool.teeth));
        let helix = tool.spec.helix.is_none().then(|| format!("a helix of {}°", tool.helix_degrees));
        if let Some(assumed) = teeth.into_iter().chain(helix).reduce(|teeth, helix| format!("{teeth} and {helix}")) {
            let message = format!("tool {number} ({}): assumed {assumed}", tool.describe());
            diagnostics.push(Diagnostic::note("assumed-teeth", message));
        }
    }
}

/// From the first move on one of the lines to the last, with whatever they call in between.
fn chosen_spans(prepared: &Prepared, lines: Option<&RangeInclusive<u32>>) -> Result<Range<usize>> {
    let Some(lines) = lines else { return Ok(0..prepared.motion.spans()) };
    let waypoints = prepared.toolpath.waypoints.iter().enumerate();
    let mut chosen = waypoints.filter(|(_, w)| w.source == 0 && lines.contains(&w.line)).map(|(index, _)| index);
    let Some(first) = chosen.next() else {
        let message = "no move stands on the lines of --lines; they count the file's lines, not N numbers";
        let file = prepared.toolpath.sources.first().map(|source| source.name.clone());
        return Err(Diagnostic { file, ..Diagnostic::error("bad-usage", message) });
    };
    Ok(prepared.spans_of(first..chosen.next_back().unwrap_or(first) + 1))
}

fn refuse_too_many_rows(plan: &ForcePlan) -> Result<()> {
    let rows = plan.rotation_steps();
    if rows > MOST_ROWS {
        let message = format!("--csv would have {rows} rows, and the limit is {MOST_ROWS}; use --lines, or --moves");
        return Err(Diagnostic::error("forces-too-costly", message));
    }
    Ok(())
}

/// The limit on force is checked here even if the job names no material.
fn simulate(prepared: Arc<Prepared>, diagnostics: &mut Diagnostics) -> Result<Outcome> {
    let mut remarks = Diagnostics::default();
    let outcome = progress::simulate(prepared, &mut remarks);
    diagnostics.extend(remarks.as_slice().iter().filter(|remark| remark.code != "unchecked-limit").cloned());
    outcome
}

fn follow(plan: &ForcePlan, prepared: &Prepared, arguments: &Arguments) -> Result<Followed> {
    let (rotation_steps, deflection, mut summary) =
        (plan.rotation_steps(), arguments.deflection, ForceSummary::default());
    let progress = Progress::new("Following the edges");
    let mut add = |samples: &[Sample]| {
        summary.add(prepared, samples);
        progress.count(samples.len(), rotation_steps);
        io::Result::Ok(())
    };
    match &arguments.csv {
        Some(path) => write_atomically(path, |out| {
            report::write_samples_header(out, deflection)?;
            plan.simulate(Replay::new(prepared), |samples| {
                add(samples).and(report::write_samples(out, prepared, samples, deflection))
            })
        })?,
        None => _ = plan.simulate(Replay::new(prepared), add),
    }
    let resolutions = prepared.shapes.keys().filter_map(|&tool| Some((tool, plan.resolution_of(tool)?))).collect();
    Ok(Followed { summary, rotation_steps, resolutions, deflection })
}

/// Within `times`, the excesses of force and power that were found here take the place of the run's own.
fn replace_excesses(findings: &mut Vec<Finding>, excesses: Vec<Finding>, times: &Range<f64>) {
    let is_by_material = |f: &Finding| matches!(f.detail, Detail::Excess { strain, .. } if strain.needs_material());
    findings.retain(|f| !(is_by_material(f) && times.start <= f.time_s && f.end_time_s <= times.end));
    findings.extend(excesses.into_iter().filter(is_by_material));
    put_in_order(findings);
}
