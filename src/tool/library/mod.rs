//! Tool libraries: milltwin's own, LinuxCNC's tool table, Fusion 360's JSON and FreeCAD's tool bits.

mod description;
mod freecad;
mod fusion;
mod gauges;
mod linuxcnc;

pub use description::Description;

use super::ToolSpec;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, parse_versioned};
use crate::geometry::MM_PER_INCH;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Milltwin,
    LinuxCnc,
    Fusion,
    FreeCad,
}

impl Format {
    pub fn of(source: &Source) -> Option<Self> {
        let text = source.text.trim_start();
        if text.starts_with('{') {
            return Some(if text.contains("\"data\"") { Self::Fusion } else { Self::FreeCad });
        }
        let is_ours = |line: &str| line.replace(' ', "").starts_with("[[tool") || line.trim().starts_with("tools");
        if text.lines().take(200).any(is_ours) {
            return Some(Self::Milltwin);
        }
        linuxcnc::recognises(text).then_some(Self::LinuxCnc)
    }

    /// For JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Milltwin => "milltwin-tools",
            Self::LinuxCnc => "linuxcnc-tools",
            Self::Fusion => "fusion-tools",
            Self::FreeCad => "freecad-tools",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Milltwin => "milltwin tool library",
            Self::LinuxCnc => "LinuxCNC tool table",
            Self::Fusion => "Fusion 360 tool library",
            Self::FreeCad => "FreeCAD tool bits",
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Library {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    tools: Vec<ToolSpec>,
}

/// Every tool that is returned builds, and has a number of its own.
pub fn read(path: &Path, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
    parse(&Source::read(path)?, diagnostics)
}

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
    diagnostics.within(&source.name, |diagnostics| {
        let specs = match Format::of(source) {
            Some(Format::Milltwin) => return parse_own(source),
            Some(Format::LinuxCnc) => linuxcnc::parse(source, diagnostics)?,
            Some(Format::Fusion) => fusion::parse(&parse_json(source)?, diagnostics)?,
            Some(Format::FreeCad) => freecad::parse(source, diagnostics)?,
            // Our own reader names the mistake in a table's header.
            None if source.text.lines().any(|line| line.starts_with("[[")) => return parse_own(source),
            None => {
                let formats = "TOML with [[tools]], a LinuxCNC tool table, Fusion 360 JSON or a FreeCAD .fctb or .fctl";
                return Err(bad(format!("this is no tool library; expected {formats}")));
            }
        };
        Ok(keep_usable(specs, diagnostics))
    })
}

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-library", message)
}

fn pass_over(diagnostics: &mut Diagnostics, cause: impl std::fmt::Display) {
    diagnostics.push(Diagnostic::warning("unusable-tool", format!("{cause}; it is left out")));
}

fn parse_own(source: &Source) -> Result<Vec<ToolSpec>> {
    let tools = parse_versioned::<Library>(source, "tool library", 1)?.tools;
    let mut lines = (1..).zip(source.text.lines()).filter(|(_, line)| line.replace(' ', "").starts_with("[[tools]]"));
    let mut numbers = BTreeSet::new();
    for spec in &tools {
        let line = lines.next().map_or(1, |(number, _)| number);
        spec.build(&mut Diagnostics::default()).map_err(|error| error.at(line))?;
        if !numbers.insert(spec.number) {
            return Err(bad(format!("there are two tools with the number {}", spec.number)).at(line));
        }
    }
    Ok(tools)
}

fn parse_json(source: &Source) -> Result<Value> {
    serde_json::from_str(&source.text)
        .map_err(|error| bad(format!("the JSON is faulty: {error}")).in_file(&source.name).at(error.line() as u32))
}

/// Another program's library may hold what we cannot use, and the user may not be free to change it.
fn keep_usable(mut specs: Vec<ToolSpec>, diagnostics: &mut Diagnostics) -> Vec<ToolSpec> {
    let mut numbers = BTreeSet::new();
    specs.retain(|spec| {
        let fault = match spec.build(&mut Diagnostics::default()) {
            Err(error) => error.message,
            Ok(_) if numbers.insert(spec.number) => return true,
            Ok(_) => format!(
                "`{}` has the number {}, as an earlier tool has",
                spec.name.as_deref().unwrap_or("a tool"),
                spec.number
            ),
        };
        pass_over(diagnostics, fault);
        false
    });
    specs
}

#[cfg(test)]
mod tests;
