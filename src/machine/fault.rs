//! Something wrong with a machine, and what would put it right.

use super::Axes;
use crate::diagnostic::Severity;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// A stable, kebab-case name.
    pub kind: &'static str,
    pub severity: Severity,
    /// These two are in English, for someone who edits the file.
    pub message: String,
    pub remedy: String,
    /// For other wordings: which case of its kind it is, and the names that it is about.
    pub case: &'static str,
    pub subjects: Vec<String>,
    /// An index into the description's units.
    pub unit: Option<usize>,
    /// Indices into the machine's parts.
    pub parts: Vec<usize>,
    /// How the line that it is about begins, if that is in no unit.
    pub key: Option<&'static str>,
    /// Where the axes stand when it shows.
    pub pose: Option<Axes>,
    pub mend: Option<Mend>,
}

/// An edit that ends a fault: see [`Description::mend`](super::Description::mend).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mend {
    /// Makes the link code, the units and the spindle agree.
    Relink,
    Reverse,
    UsualDirection,
    /// Puts the pivot in the middle of the unit's parts.
    CentrePivot,
    /// Takes a name that fits no part out of every list.
    Forget,
    /// Lists the two parts in `touching`.
    Allow,
}

impl Fault {
    pub fn error(kind: &'static str, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            kind,
            severity: Severity::Error,
            message: message.into(),
            remedy: remedy.into(),
            case: kind,
            subjects: Vec::new(),
            unit: None,
            parts: Vec::new(),
            key: None,
            pose: None,
            mend: None,
        }
    }

    pub fn warning(kind: &'static str, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(kind, message, remedy) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn about(mut self, subject: impl ToString) -> Self {
        self.subjects.push(subject.to_string());
        self
    }

    pub fn mended_by(self, mend: Mend) -> Self {
        Self { mend: Some(mend), ..self }
    }

    pub(super) fn case(self, case: &'static str) -> Self {
        Self { case, ..self }
    }

    pub(super) fn in_unit(self, index: usize) -> Self {
        Self { unit: Some(index), ..self }
    }

    pub(super) fn at_key(self, key: &'static str) -> Self {
        Self { key: Some(key), ..self }
    }
}
