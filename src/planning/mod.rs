//! Waypoint lists made or improved.

pub mod finish;
pub mod optimize;
pub mod posture;

use crate::diagnostic::{Diagnostic, Result};
use crate::program::gcode::{self, RotaryPair};
use crate::program::{Language, apt};
use crate::toolpath::Toolpath;
use std::ops::RangeInclusive;
use std::path::Path;

/// APT or G-code, as the name of a planned program ends.
pub fn language_for(output: &Path) -> Result<Language> {
    let message = "the output's name must end in .nc (G-code) or .apt (APT)";
    let language = Language::asked_by(output).filter(|language| matches!(language, Language::GCode | Language::Apt));
    language.ok_or_else(|| Diagnostic::error("bad-usage", message).in_file(output.display()))
}

/// A planned path as APT, or else as G-code.
pub fn program_text(toolpath: &Toolpath, language: Language) -> String {
    let mut text = Vec::new();
    // Writing to memory cannot fail.
    let _ = match language {
        Language::Apt => apt::write(toolpath, &mut text),
        _ => gcode::write(toolpath, RotaryPair::default(), &mut text),
    };
    String::from_utf8_lossy(&text).into_owned()
}

/// Refuses a setting that is out of its range, or no number.
fn require(what: &str, value: f64, range: RangeInclusive<f64>, unit: &str) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let message = format!("{what} must be from {} to {} {unit}, not {value}", range.start(), range.end());
    Err(Diagnostic::error("bad-usage", message))
}
