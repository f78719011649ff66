use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity};
use crate::report::{self, Locale, Outcome, Wording, step_title};
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

/// A collision, or something else that an operator must know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// As in the JSON, such as `rapid-into-stock`. Later versions may add kinds.
    pub kind: &'static str,
    /// An error makes the program unsafe.
    pub severity: Severity,
    /// The program's file, or a subprogram's.
    pub file: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<u32>,
    /// From the start of the program.
    pub time_s: f64,
    /// The tool's tip at first contact, in workpiece coordinates and mm.
    pub position: [f64; 3],
    /// What happened, in English.
    pub message: String,
    /// What would cure it, in English.
    pub remedy: String,
}

/// A workingstep, or the run of a program from one tool change to the next.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The program's name for it.
    pub name: String,
    /// The number of its tool.
    pub tool: u32,
    /// The volume that it cuts.
    pub removed_mm3: f64,
    /// How long it takes on the machine.
    pub time_s: f64,
    /// The least stick-out that keeps the holder clear of the stock.
    pub min_stickout_mm: f64,
}

/// What running a [`Job`](crate::Job) found. It displays as the text that `milltwin run` prints.
pub struct Simulation {
    outcome: Outcome,
    diagnostics: Diagnostics,
}

impl Simulation {
    pub(super) fn new(outcome: Outcome, diagnostics: Diagnostics) -> Self {
        Self { outcome, diagnostics }
    }

    /// Whether the whole program was simulated with no finding of severity [`Severity::Error`].
    pub fn is_safe(&self) -> bool {
        !self.outcome.has_error()
    }

    /// In time order, one for each continuous contact.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let Outcome { prepared, record, .. } = &self.outcome;
        record.findings.iter().map(|finding| {
            let Wording { what, remedy, .. } = Wording::of(finding, prepared, Some(record), Locale::default());
            Finding {
                kind: finding.kind.name(),
                severity: finding.kind.severity(),
                file: finding.file(prepared).map(String::from),
                line: finding.place(prepared).map(|(_, line)| line),
                time_s: finding.time_s,
                position: finding.position.to_array(),
                message: what,
                remedy,
            }
        })
    }

    /// In the order that they run.
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        let Outcome { prepared, record, .. } = &self.outcome;
        record.steps.iter().enumerate().map(|(index, done)| Step {
            name: step_title(prepared, index, Locale::default()),
            tool: prepared.toolpath.steps[index].tool,
            removed_mm3: done.removed_mm3,
            time_s: prepared.step_times(index).end - prepared.step_times(index).start,
            min_stickout_mm: done.min_stickout_mm,
        })
    }

    /// What had to be assumed, and what was suspect in the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.as_slice()
    }

    /// With the machine's accelerations, dwells and tool changes.
    pub fn cycle_time_s(&self) -> f64 {
        self.outcome.prepared.duration()
    }

    /// The volume that the whole program cuts.
    pub fn removed_mm3(&self) -> f64 {
        self.outcome.record.removed_mm3()
    }

    /// With a target, the least and the greatest signed distance from the finished surface to it. A gouge is
    /// negative, and leftover positive.
    pub fn deviation_mm(&self) -> Option<RangeInclusive<f64>> {
        self.outcome.deviation.as_ref().map(|deviation| deviation.min_mm..=deviation.max_mm)
    }

    /// Writes the HTML page of `milltwin run --report`, in English and mm.
    pub fn save_report(&self, path: impl AsRef<Path>) -> Result<()> {
        self.outcome.prepared.refuse_to_replace(path.as_ref())?;
        report::save_html(&self.outcome, Locale::default(), path.as_ref())
    }

    /// Writes the finished part as STL or, coloured by step, as PLY. The name's ending chooses.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<()> {
        self.outcome.prepared.refuse_to_replace(path.as_ref())?;
        report::export_stock(&self.outcome, path.as_ref())
    }

    /// Saves the finished stock, for the next operation's [`Job::stock`](crate::Job::stock).
    pub fn save_stock(&self, path: impl AsRef<Path>) -> Result<()> {
        self.outcome.prepared.refuse_to_replace(path.as_ref())?;
        self.outcome.stock.save(path.as_ref())
    }
}

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&report::text(&self.outcome))
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("is_safe", &self.is_safe()).finish_non_exhaustive()
    }
}
