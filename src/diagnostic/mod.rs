//! What we tell users about their input, and how their files are read and written.
//!
//! An [`Error`] stops the work. Anything that lets it go on is pushed to a [`Diagnostics`] collector.

mod files;
pub mod limits;
mod settings;
mod source;
mod table;
mod toml_file;

pub use files::{check_outputs, read_bytes, real_path, refuse_to_replace, resolve_path, write_atomically};
pub use settings::{check_version, did_you_mean, parse_number, parse_numbers};
pub use source::Source;
pub use table::{Column, Row, Table};
pub use toml_file::parse_versioned;

use serde::Serialize;
use std::fmt;

/// How much a diagnostic or a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Something was assumed.
    Note,
    /// Something is suspect, but everything was simulated.
    Warning,
    /// Something is wrong, or could not be simulated.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A remark about the input, with its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A stable, kebab-case name for the kind of remark. The message's wording may change.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The file, as the user named it.
    pub file: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<u32>,
    /// The cause and, where there is one, the remedy.
    pub message: String,
}

/// A diagnostic that stopped the work.
pub type Error = Diagnostic;

/// The result of anything that bad input can stop.
pub type Result<T> = std::result::Result<T, Error>;

impl Diagnostic {
    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, severity: Severity::Error, file: None, line: None, message: message.into() }
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    pub(crate) fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(code, message) }
    }

    /// What work that the user called off ends with.
    pub(crate) fn cancelled() -> Self {
        Self::error("cancelled", "cancelled")
    }

    /// Names the line, unless a callee already did.
    pub(crate) fn at(mut self, line: u32) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Names the file, unless a callee already did.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// Collects what did not stop the work. One of severity `Error` means that part of the input was not simulated.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(transparent)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    #[serde(skip)]
    counts: rustc_hash::FxHashMap<(&'static str, Severity), usize>,
}

impl Diagnostics {
    /// Keeps the first of a file's equal messages, and only so many of one code, so a long program cannot flood the
    /// output. Milder ones never crowd out an error.
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        let kind = (diagnostic.code, diagnostic.severity);
        let count = self.counts.entry(kind).or_default();
        let is_here = |d: &Diagnostic| d.file.as_ref().zip(diagnostic.file.as_ref()).is_none_or(|(a, b)| a == b);
        let repeats = |d: &Diagnostic| (d.code, d.severity) == kind && is_here(d) && d.message == diagnostic.message;
        if *count > limits::DIAGNOSTICS_PER_CODE || self.list.iter().any(repeats) {
            return;
        }
        if *count == limits::DIAGNOSTICS_PER_CODE {
            diagnostic.message.push_str(" (further messages of this kind are not listed)");
        }
        *count += 1;
        self.list.push(diagnostic);
    }

    /// Runs `read`, and names `file` in whatever it reports without one.
    pub fn within<T>(&mut self, file: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let first = self.list.len();
        let result = read(self);
        for diagnostic in &mut self.list[first..] {
            diagnostic.file.get_or_insert_with(|| file.to_owned());
        }
        result.map_err(|error| error.in_file(file))
    }

    pub fn as_slice(&self) -> &[Diagnostic] {
        &self.list
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub fn has(&self, code: &str) -> bool {
        self.counts.keys().any(|(known, _)| *known == code)
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_warnings_is_cut_short_and_hides_no_error() {
        let mut diagnostics = Diagnostics::default();
        diagnostics.extend((0..500).map(|number| Diagnostic::warning("unknown-code", format!("M{number}"))));
        diagnostics.push(Diagnostic::error("unknown-code", "M0"));
        assert_eq!(diagnostics.as_slice().len(), limits::DIAGNOSTICS_PER_CODE + 2);
        assert!(diagnostics.has_errors());
    }

    #[test]
    fn one_fault_is_told_once_for_each_file() {
        let mut diagnostics = Diagnostics::default();
        diagnostics.extend(["a.nc", "b.nc", "a.nc"].map(|file| Diagnostic::error("empty-file", "empty").in_file(file)));
        assert_eq!(diagnostics.as_slice().len(), 2);
    }
}
