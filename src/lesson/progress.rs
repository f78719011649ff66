//! What a learner has done, kept from one start to the next, and the result that a teacher collects.

use super::{Lesson, Step};
use crate::diagnostic::{Result, write_atomically};
use crate::report::Language;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    #[default]
    Open,
    /// A step with no task that was left by going on.
    Read,
    Passed,
    /// The solution was asked for first.
    Shown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StepResult {
    /// The step's title, by which the result follows its step when an author adds or moves others.
    title: String,
    pub standing: Standing,
    /// The checks up to the one that passed.
    pub attempts: u32,
    pub hints: u32,
    /// The last of those answers.
    pub answer: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Progress {
    version: u32,
    pub learner: String,
    /// By bundled name or absolute path.
    lessons: BTreeMap<String, Vec<StepResult>>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { version: Self::VERSION, learner: String::new(), lessons: BTreeMap::new() }
    }
}

impl StepResult {
    pub fn is_done(&self) -> bool {
        self.standing != Standing::Open
    }

    /// A task that is done can be tried again, and that changes no result.
    pub fn attempt(&mut self, answer: String, passes: bool) {
        if !self.is_done() {
            (self.attempts, self.answer) = (self.attempts.saturating_add(1), answer);
            self.standing = if passes { Standing::Passed } else { Standing::Open };
        }
    }
}

impl Progress {
    pub const VERSION: u32 = 1;

    /// One for each of the lesson's steps.
    pub fn results(&self, lesson: &Lesson) -> Vec<StepResult> {
        let mut kept = self.lessons.get(&key(lesson)).cloned().unwrap_or_default();
        let result = |step: &Step| {
            let title = step.title.english().to_owned();
            let old = kept.iter().position(|old| old.title == title).map(|index| kept.remove(index));
            let fits = |old: &StepResult| !(old.standing == Standing::Read && step.task.is_some());
            old.filter(fits).unwrap_or(StepResult { title, ..StepResult::default() })
        };
        lesson.steps.iter().map(result).collect()
    }

    pub fn keep(&mut self, lesson: &Lesson, results: Vec<StepResult>) {
        self.lessons.insert(key(lesson), results);
    }

    /// For the next learner.
    pub fn start_over(&mut self, lesson: &Lesson) {
        self.learner.clear();
        self.lessons.remove(&key(lesson));
    }

    /// One row for each task. The byte-order mark makes spreadsheets read it as UTF-8.
    pub fn export(&self, lesson: &Lesson, language: Language, path: &Path) -> Result<()> {
        lesson.refuse_to_replace(path)?;
        write_atomically(path, |out| {
            out.write_all("\u{feff}".as_bytes())?;
            let mut table = csv::Writer::from_writer(out);
            table.write_record([
                "learner", "lesson", "step", "title", "task", "result", "attempts", "hints", "answer",
            ])?;
            for ((step, result), number) in lesson.steps.iter().zip(self.results(lesson)).zip(1u32..) {
                let Some(task) = &step.task else { continue };
                let [learner, lesson, title, answer] =
                    [&self.learner, lesson.title.get(language), step.title.get(language), &result.answer].map(inert);
                table.serialize((
                    learner,
                    lesson,
                    number,
                    title,
                    task.key(),
                    result.standing,
                    result.attempts,
                    result.hints,
                    answer,
                ))?;
            }
            table.flush()
        })
    }
}

fn key(lesson: &Lesson) -> String {
    let path = lesson.path().and_then(|path| std::path::absolute(path).ok());
    path.map_or_else(|| lesson.name().to_owned(), |path| path.display().to_string())
}

/// Keeps a spreadsheet from taking a text for a formula.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula && !text.parse().is_ok_and(f64::is_finite) { format!("'{text}") } else { text.to_owned() }
}
