//! `milltwin posture`: the free postures at one place, or postures for a whole program.

mod map;
mod path;

use super::output::Reply;
use super::planned::Release;
use crate::diagnostic::{Diagnostics, Result, check_outputs};
use crate::job::Setup;
use crate::planning::posture::Settings;
use std::path::PathBuf;

/// Find the postures in which a ball end mill is clear of the part, at one place or along a whole program
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("task").args(["at", "output"]).required(true))]
#[command(after_help = "Examples:
  milltwin posture --part die.stl --tool 1:ball,d=6,flute=10,stickout=50 --at 20,5,-12 --map map.csv
  milltwin posture finish.nc --part die.stl --tool 1:ball,d=6,flute=10,stickout=50 -o finish.apt
  milltwin posture groove --machine head-head -o groove-5ax.nc

The exit code is 1, and no program is written, if some place has no free posture or the twin finds an error.")]
pub struct Arguments {
    /// A program, a job file, or the name of a bundled job
    input: Option<PathBuf>,
    /// The finished part as a mesh [default: the job's target, or else the stock as the program leaves it]
    #[arg(long, value_name = "FILE", conflicts_with = "target", required_unless_present_any = ["input", "target"])]
    part: Option<String>,
    /// Map the postures with the ball's centre here
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    at: Option<String>,
    /// Write that map as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    map: Option<PathBuf>,
    /// Plan the whole program, and write it as APT (.apt, .cl) or as G-code for the machine (.nc, .ngc, .tap)
    #[arg(short, long, value_name = "FILE", requires = "input")]
    output: Option<PathBuf>,
    /// The greatest tilt from +Z, up to 120
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    #[arg(default_value_t = Settings::default().max_tilt_degrees)]
    max_tilt: f64,
    /// How far a planned posture keeps from blocked ones, where there is room
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, conflicts_with = "at")]
    #[arg(default_value_t = Settings::default().margin_degrees)]
    margin: f64,
    /// The room to keep around shank, holder and spindle [default: 0.5 with -o, 0 with --at]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    clearance: Option<f64>,
    /// Write the program even if stretches must be left out; the tool lifts over them
    #[arg(long, conflicts_with = "at")]
    allow_incomplete: bool,
    #[command(flatten)]
    release: Release,
    #[command(flatten)]
    setup: Setup,
}

pub fn execute(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let usual_clearance = if arguments.at.is_some() { 0.0 } else { Settings::default().clearance_mm };
    let settings = Settings {
        max_tilt_degrees: arguments.max_tilt,
        margin_degrees: arguments.margin,
        clearance_mm: arguments.clearance.unwrap_or(usual_clearance),
    };
    settings.check()?;
    check_outputs(arguments.output.iter().chain(&arguments.map))?;
    let setup = Setup { target: arguments.part.clone().or(arguments.setup.target.clone()), ..arguments.setup.clone() };
    let job = arguments.input.as_ref().map(|input| setup.job(input)).transpose()?;
    match (job, &arguments.output) {
        (Some(job), Some(output)) => path::execute(job, output, settings, arguments, diagnostics),
        (job, _) => {
            let at = arguments.at.as_deref().unwrap_or_default();
            map::execute(job, &setup, at, arguments.map.as_deref(), settings, diagnostics)
        }
    }
}
