//! Lessons: steps of text, each with a scene and perhaps a task that the twin checks. `docs/lessons.md` has the format.
//!
//! A [`Lesson`] is read from one TOML file. A step's [`Task`] and a learner's [`Answer`] give the job to show, and
//! [`judge`] says which of the task's conditions the answer meets. [`check`] plays a whole lesson for its author.
//! Nothing here needs the window.

pub mod bundled;
mod check;
mod compare;
mod file;
mod jog;
mod judge;
mod progress;
mod scene;
mod task;
#[cfg(test)]
mod tests;
mod text;
mod value;
mod word;

pub use check::check;
pub use file::{Lesson, Step, is_lesson_file};
pub use task::{Answer, Task};
pub use text::Text;
#[cfg(feature = "gui")]
pub use {
    jog::{Jog, JogMove},
    judge::{Judgement, cannot_run, judge},
    progress::{Progress, Standing, StepResult},
    scene::{Frame, PathChoice, Scene, SidePanel, StandardView, When, body_name},
    task::{Choice, Edit},
    value::Value,
};

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::job::Job;
use crate::report::Outcome;

use std::sync::Arc;

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-lesson", message)
}

/// A fault in a step, with the key whose line should be named.
struct Fault {
    key: &'static str,
    message: String,
    /// Where in the file to look for the key from, if the step has it more than once.
    offset: usize,
}

type Checked<T> = std::result::Result<T, Fault>;

fn fault<T>(key: &'static str, message: impl Into<String>) -> Checked<T> {
    Err(Fault { key, message: message.into(), offset: 0 })
}

fn require(holds: bool, key: &'static str, message: &str) -> Checked<()> {
    if holds { Ok(()) } else { fault(key, message) }
}

/// Equal jobs in two folders name different files.
pub fn is_same_job(one: &Job, other: &Job) -> bool {
    one == other && one.folder() == other.folder()
}

fn simulate(job: &Job, remarks: &mut Diagnostics) -> Result<Outcome> {
    Outcome::simulate(Arc::new(job.prepare(remarks)?), remarks)
}
