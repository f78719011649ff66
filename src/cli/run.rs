//! `milltwin run`: simulates without a window.

use super::content::{Content, explain};
use super::output::Reply;
use super::workers::with_workers_awake;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs};
use crate::job::{Job, Setup};
use crate::report::{self, Language, Locale, Outcome, Units, Verdict, clock};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const RUNNABLE: [Content; 2] = [Content::Program, Content::Job];

/// Simulate a program without a window, and say whether it is safe
#[derive(clap::Args)]
#[command(after_help = "Examples:
  milltwin run part.nc --stock box:0,0,-20,100,60,0 --tool 1:flat,d=10,flute=25,stickout=40
  milltwin run job.toml --export part.stl --target design.stl --json
  milltwin run crash --report crash.html

The exit code is 0 if nothing is wrong, 1 with a finding, and 2 if the input cannot be used.")]
pub struct Arguments {
    /// A program, a job file, or the name of a bundled job; several give one summary
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write the finished part as STL, or as PLY coloured by step
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// Save the finished stock, for the next operation's --stock
    #[arg(long, value_name = "FILE")]
    save_stock: Option<PathBuf>,
    /// Write one HTML page to print or send: verdict, findings with pictures, steps, tools and plots
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// The report's language
    #[arg(long, value_enum, default_value = "en", requires = "report")]
    language: Language,
    /// Give the report's lengths in inches
    #[arg(long, requires = "report")]
    inches: bool,
    /// Write the replay as an animated GIF
    #[arg(long, value_name = "FILE")]
    animation: Option<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

impl Arguments {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.export.iter().chain(&self.save_stock).chain(&self.report).chain(&self.animation)
    }
}

pub fn execute(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let [input] = &arguments.inputs[..] else { return summarise(arguments, diagnostics) };
    run_one(arguments, input, diagnostics).map_err(|error| explain(error, input, &RUNNABLE))
}

fn run_one(arguments: &Arguments, input: &Path, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let job = arguments.setup.job(input)?;
    check_outputs(arguments.outputs())?;
    if arguments.export.as_ref().and_then(|path| path.extension()).is_some_and(|end| !is_mesh_ending(end)) {
        return Err(Diagnostic::error("bad-usage", "--export writes STL or PLY, so the name must end in .stl or .ply"));
    }
    let outcome = simulate(&job, &Vec::from_iter(arguments.outputs()), diagnostics)?;
    if let Some(path) = &arguments.export {
        report::export_stock(&outcome, path)?;
    }
    if let Some(path) = &arguments.save_stock {
        outcome.stock.save(path)?;
    }
    if let Some(path) = &arguments.report {
        let units = if arguments.inches { Units::Inch } else { Units::Mm };
        report::save_html(&outcome, Locale { language: arguments.language, units }, path)?;
    }
    if let Some(path) = &arguments.animation {
        report::save_animation(&outcome, path)?;
    }
    Ok(reply(&outcome))
}

fn is_mesh_ending(ending: &std::ffi::OsStr) -> bool {
    ending.eq_ignore_ascii_case("stl") || ending.eq_ignore_ascii_case("ply")
}

pub fn reply(outcome: &Outcome) -> Reply {
    Reply::new(report::text(outcome), report::json(outcome)).failing_if(outcome.has_error())
}

/// Shows its progress if standard error is a terminal. `outputs` are what the caller will write.
pub fn simulate(job: &Job, outputs: &[&PathBuf], diagnostics: &mut Diagnostics) -> Result<Outcome> {
    with_workers_awake(|| {
        let prepared = Arc::new(job.prepare(diagnostics)?);
        outputs.iter().try_for_each(|output| prepared.refuse_to_replace(output))?;
        let style = ProgressStyle::with_template("Cutting {bar:40} {percent:>3}%  {eta} left");
        let progress = ProgressBar::new(prepared.motion.spans() as u64).with_finish(ProgressFinish::AndClear);
        progress.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Outcome::simulate_telling(prepared, diagnostics, |spans| progress.set_position(spans as u64))
    })
}

/// Runs each input on its own fresh stock. One that cannot be used does not stop the others.
fn summarise(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    if arguments.outputs().next().is_some() {
        return Err(Diagnostic::error(
            "bad-usage",
            "files are written for one input at a time, and several were given",
        ));
    }
    let runs: Vec<Reply> =
        arguments.inputs.iter().map(|input| one_of_many(input, &arguments.setup, diagnostics)).collect();
    let [clear, failed, unusable] = [0, 1, 2].map(|exit| runs.iter().filter(|run| run.exit == exit).count());
    let lines: String = runs.iter().map(|run| run.text.as_str()).collect();
    let text = format!("{lines}\n{clear} passed, {failed} with problems, {unusable} could not be run");
    let exit = runs.iter().map(|run| run.exit).max().unwrap_or(0);
    let runs: Vec<Value> = runs.into_iter().map(|run| run.json.into()).collect();
    Ok(Reply { exit, ..Reply::new(text, json!({ "runs": runs })) })
}

fn one_of_many(input: &Path, setup: &Setup, errors: &mut Diagnostics) -> Reply {
    let (name, locale, mut remarks) = (input.display().to_string(), Locale::default(), Diagnostics::default());
    let mut reply = match setup.job(input).and_then(|job| simulate(&job, &[], &mut remarks)) {
        Ok(outcome) => {
            let (prepared, findings) = (&outcome.prepared, &outcome.record.findings);
            let first = findings.iter().find(|finding| finding.is_error()).or(findings.first());
            let first =
                first.map(|first| format!("{}: {}", first.kind.name(), report::finding_place(first, prepared, locale)));
            let nothing_cut = remarks.has("nothing-cut").then(|| locale.text("nothing-cut"));
            let details = first.into_iter().chain(nothing_cut).chain(report::assumptions(prepared, locale));
            let details: String = details.map(|detail| format!("    {detail}\n")).collect();
            let (verdict, time) = (Verdict::of(findings).headline(locale), clock(prepared.duration()));
            Reply { text: format!("{name}: {verdict}; cycle time {time}\n{details}"), ..reply(&outcome) }
        }
        Err(error) => {
            let error = explain(error, input, &RUNNABLE).in_file(&name);
            errors.push(error.clone());
            remarks.push(error.clone());
            Reply {
                exit: 2,
                ..Reply::new(format!("{name}: Could not be run\n    {error}\n"), json!({ "verdict": "unusable" }))
            }
        }
    };
    reply.json.extend([("input".into(), json!(name)), ("diagnostics".into(), json!(remarks))]);
    reply
}
