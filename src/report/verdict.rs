//! The answer in a few words, and what it rests on.

use super::Locale;
use crate::job::Prepared;
use crate::machine::Support;
use crate::twin::{Finding, FindingKind};

/// Each holds a count of findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Clear,
    Warnings(usize),
    /// Nothing was found, but not all of the program could be simulated.
    Incomplete(usize),
    Unsafe(usize),
}

impl Verdict {
    pub fn of(findings: &[Finding]) -> Self {
        let errors = findings.iter().filter(|finding| finding.is_error()).count();
        let unchecked = findings.iter().filter(|finding| finding.kind == FindingKind::Unchecked).count();
        match errors {
            0 if findings.is_empty() => Self::Clear,
            0 => Self::Warnings(findings.len()),
            _ if errors == unchecked => Self::Incomplete(errors),
            _ => Self::Unsafe(errors),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Clear => "clear",
            Self::Warnings(_) => "warnings",
            Self::Incomplete(_) => "incomplete",
            Self::Unsafe(_) => "unsafe",
        }
    }

    pub fn headline(self, locale: Locale) -> String {
        match self {
            Self::Clear => locale.text("verdict-clear"),
            Self::Warnings(count) => locale.fill("verdict-warnings", [("count", count.into())]),
            Self::Incomplete(count) => locale.fill("verdict-incomplete", [("count", count.into())]),
            Self::Unsafe(count) => locale.fill("verdict-unsafe", [("count", count.into())]),
        }
    }
}

/// What the verdict takes on trust, in one sentence. None if the job describes everything that a crash depends on.
pub fn assumptions(prepared: &Prepared, locale: Locale) -> Option<String> {
    let has = |code: &str| prepared.diagnostics.iter().any(|diagnostic| diagnostic.code == code);
    let numbers: Vec<_> = prepared.assumed.tools.iter().map(|number| format!("T{number}")).collect();
    // Parallels take the place of a vice that the tool would hit.
    let is_held_by_guess = prepared.motion.mounting.support == Support::Parallels
        && prepared.job.support.is_none()
        && prepared.fixtures.is_empty();
    let guesses = [
        has("assumed-stock").then(|| locale.text("assumed-stock")),
        (!numbers.is_empty()).then(|| locale.fill("assumed-tools", [("tools", numbers.join(" ").into())])),
        has("assumed-tool-size").then(|| locale.text("assumed-tool-sizes")),
        (has("assumed-machine") || has("no-machine")).then(|| locale.text("assumed-machine")),
        is_held_by_guess.then(|| locale.text("assumed-holding")),
        has("assumed-units").then(|| locale.text("assumed-units")),
        has("assumed-rapids").then(|| locale.text("assumed-rapids")),
        has("assumed-cycle-return").then(|| locale.text("assumed-cycle-return")),
    ];
    let list = guesses.into_iter().flatten().collect::<Vec<_>>().join(&locale.text("list-separator"));
    (!list.is_empty()).then(|| locale.fill("assumed", [("list", list.into())]))
}
