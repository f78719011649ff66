//! `milltwin run`: simulates without a window.

mod batch;

use super::content::{Content, explain};
use super::output::Reply;
use super::progress;
use super::workers::with_workers_awake;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs};
use crate::job::{Job, Setup};
use crate::report::{self, Language, Locale, Outcome, Units};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const RUNNABLE: [Content; 2] = [Content::Program, Content::Job];

/// Simulate a program without a window, and say whether it is safe
#[derive(clap::Args)]
#[command(after_help = "Examples:
  milltwin run part.nc --stock box:0,0,-20,100,60,0 --tool 1:flat,d=10,flute=25,stickout=40
  milltwin run job.toml --export part.stl --target design.stl --json
  milltwin run crash --report crash.html
  milltwin run programs/ --machine vmc --tools crib.toml

The exit code is 0 if nothing is wrong, 1 with a finding, and 2 if the input cannot be used.")]
pub struct Arguments {
    /// A program, a job file, or the name of a bundled job; several, or a folder, give one summary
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
    match &arguments.inputs[..] {
        // A folder that happens to have a bundled job's name is still the user's folder.
        [input] if !input.is_dir() => {
            run_one(arguments, input, diagnostics).map_err(|error| explain(error, input, &RUNNABLE))
        }
        _ if arguments.outputs().next().is_some() => {
            Err(Diagnostic::error("bad-usage", "files are written for one input at a time, and several were given"))
        }
        inputs => batch::summarise(inputs, &arguments.setup, diagnostics),
    }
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
    let reply = reply(&outcome);
    // The process ends next, which frees a large stock sooner than dropping it tile by tile.
    std::mem::forget(outcome);
    Ok(reply)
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
        progress::cut(prepared, diagnostics)
    })
}
