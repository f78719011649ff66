//! `milltwin convert`: a program in another language or encoding.

use super::content::{Content, explain};
use super::control::ControlArguments;
use super::inspect::refuse_endless_arcs;
use super::output::Reply;
use super::tools::ToolArguments;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity, Source, refuse_to_replace, write_atomically};
use crate::geometry::Solid;
use crate::program::gcode::RotaryPair;
use crate::program::iso14649::{self, Encoding};
use crate::program::{self, Context, Language, apt, gcode};
use crate::toolpath::{Orientation, Toolpath, Waypoint};
use glam::DVec3;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How far above the path machine zero is put, where the output needs a number for it.
const HOME_CLEARANCE_MM: f64 = 50.0;

/// Writes a program as G-code or APT, or ISO 14649 in its other encoding
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  milltwin convert part.stp part.nc\n  milltwin convert part.stp part.xml\n  \
                        milltwin convert blade.cls blade.nc --rotary-axes BC")]
pub struct Arguments {
    /// A program in any language that milltwin reads
    input: PathBuf,
    /// .nc, .cnc, .ngc, .gcode or .tap for G-code; .apt or .cl for APT; .stp, .step, .p21 or .xml for ISO 14649
    output: PathBuf,
    /// The axes that give a tilted tool in G-code
    #[arg(long, value_name = "AXES", default_value = "AC", value_parser = ["AC", "BC"], ignore_case = true)]
    rotary_axes: String,
    /// Write the output even if part of the input could not be read or machined
    #[arg(long)]
    allow_incomplete: bool,
    #[command(flatten)]
    tools: ToolArguments,
    #[command(flatten)]
    control: ControlArguments,
}

fn language_for(output: &Path) -> Result<Language> {
    let message = "the output's name must end in .nc (G-code), .apt (APT), or .stp or .xml (ISO 14649)";
    Language::asked_by(output).ok_or_else(|| Diagnostic::error("bad-usage", message).in_file(output.display()))
}

pub fn run(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    convert(arguments, diagnostics).map_err(|error| explain(error, &arguments.input, &[Content::Program]))
}

fn convert(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (output, language) = (&arguments.output, language_for(&arguments.output)?);
    refuse_to_replace(output, std::iter::once(&arguments.input).chain(&arguments.tools.library))?;
    let source = Arc::new(Source::read(&arguments.input)?);
    match language {
        Language::Part21 => re_encode(&source, Encoding::Part21, output)?,
        Language::Xml => re_encode(&source, Encoding::Xml, output)?,
        Language::Apt => {
            let is_loose = |toolpath: &Toolpath, index: usize| toolpath.waypoints[index].anchors.is_loose(2);
            let toolpath = read_clear_of_the_part(arguments, &source, is_loose, diagnostics)?;
            if toolpath.waypoints.iter().any(|waypoint| matches!(waypoint.orientation, Orientation::Joints(_))) {
                let message =
                    "rotary words outside tool-tip mode are taken to turn a table about the workpiece's origin";
                diagnostics.push(Diagnostic::warning("assumed-kinematics", message));
            }
            write_atomically(output, |out| apt::write(&toolpath, out))?;
        }
        _ => {
            let toolpath = read_clear_of_the_part(arguments, &source, gcode::assumes_machine_position, diagnostics)?;
            let rotaries =
                if arguments.rotary_axes.eq_ignore_ascii_case("BC") { RotaryPair::Bc } else { RotaryPair::Ac };
            write_atomically(output, |out| gcode::write(&toolpath, rotaries, out))?;
        }
    }
    let text = format!("Wrote {} as {}", output.display(), language.name());
    let json = json!({"output": output.display().to_string(), "format": language.key()});
    Ok(Reply::new(text, json).failing_if(diagnostics.has_errors()))
}

fn re_encode(source: &Source, encoding: Encoding, output: &Path) -> Result<()> {
    let language = Language::of(source);
    if !matches!(language, Language::Part21 | Language::Xml) {
        let message = format!(
            "this is {}, which has no features to write as ISO 14649; convert it to .nc or .apt",
            language.name()
        );
        return Err(Diagnostic::error("bad-usage", message).in_file(&source.name));
    }
    let text = iso14649::convert(source, encoding)?;
    write_atomically(output, |out| out.write_all(text.as_bytes()))
}

/// A program with a hole in it must not reach a machine unasked.
fn read(
    arguments: &Arguments,
    source: &Arc<Source>,
    context: &Context,
    diagnostics: &mut Diagnostics,
) -> Result<Toolpath> {
    let toolpath = program::read(source.clone(), context, diagnostics)?;
    refuse_endless_arcs(&toolpath)?;
    refuse_to_replace(&arguments.output, toolpath.sources.iter().map(|source| &source.name))?;
    // Without its shift, a back-boring bar would be driven into the edge of the hole.
    let is_gap = |said: &&Diagnostic| said.severity == Severity::Error || said.code == "unchecked-back-boring";
    let gap = diagnostics.as_slice().iter().find(is_gap);
    if let Some(gap) = gap.filter(|_| !arguments.allow_incomplete) {
        let message = format!("{}; nothing is written without --allow-incomplete", gap.message);
        return Err(Diagnostic { code: "incomplete-program", severity: Severity::Error, message, ..gap.clone() });
    }
    if matches!(toolpath.stock, Some(Solid::Mesh(_))) {
        diagnostics.push(Diagnostic::note("stock-not-written", "the stock is a mesh, which no comment can hold"));
    }
    if Language::of(source) == Language::GCode {
        let message = "the output holds the path, feeds, speeds and tools; coolant, other M codes and the choice of \
                       work offsets are not carried over";
        diagnostics.push(Diagnostic::note("path-only", message));
    }
    Ok(toolpath)
}

/// Where the output cannot leave a position to the machine, machine zero left at zero would send it into the part.
fn read_clear_of_the_part(
    arguments: &Arguments,
    source: &Arc<Source>,
    needs_home: fn(&Toolpath, usize) -> bool,
    diagnostics: &mut Diagnostics,
) -> Result<Toolpath> {
    let context = arguments.control.context(&arguments.tools, diagnostics)?;
    let toolpath = read(arguments, source, &context, diagnostics)?;
    let Some(first) = (0..toolpath.waypoints.len()).find(|&index| needs_home(&toolpath, index)) else {
        return Ok(toolpath);
    };
    let placed = toolpath.waypoints.iter().filter(|waypoint| !waypoint.anchors.is_loose(2));
    let height = |waypoint: &Waypoint| {
        if waypoint.orientation == Orientation::UPRIGHT { waypoint.tip.z } else { waypoint.tip.length() }
    };
    let home = DVec3::Z * (placed.map(height).fold(0.0, f64::max) + HOME_CLEARANCE_MM).ceil();
    let message = format!(
        "this move depends on where the machine is; it is written for a start and a machine zero of X0 Y0 Z{}",
        home.z
    );
    let (line, file) =
        (toolpath.waypoints[first].line, &toolpath.sources[usize::from(toolpath.waypoints[first].source)].name);
    diagnostics.push(Diagnostic::warning("assumed-machine-zero", message).in_file(file).at(line));
    program::read(source.clone(), &Context { start: home, machine_zero: home.into(), ..context }, diagnostics)
}
