//! Saving the job, and in the background what a finished check gives.

use super::{Task, Viewer};
use crate::diagnostic::{Diagnostic, Result};
use crate::job::Job;
use crate::lesson::is_lesson_file;
use crate::report::{export_stock, save_animation, save_html};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    Report,
    Animation,
    Part,
    Stock,
}

impl Export {
    /// Each with the Fluent key of its menu entry, and its file's usual ending.
    pub const ALL: [(Self, &'static str, &'static str); 4] = [
        (Self::Report, "save-report", "html"),
        (Self::Animation, "save-animation", "gif"),
        (Self::Part, "save-part", "stl"),
        (Self::Stock, "save-stock", "stock"),
    ];

    pub fn ending(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

impl Viewer {
    pub(super) fn save_job(&mut self, path: &Path) {
        let Some(job) = &self.job else { return };
        match self.refuse_as_job_file(job, path).and_then(|()| job.save(path)) {
            Ok(()) => {
                self.adopt(path);
                self.notice = Some(self.saved(path));
            }
            Err(error) => self.notice = Some(error),
        }
    }

    /// A job may replace its own file, unless that is the lesson which it stands in.
    fn refuse_as_job_file(&self, job: &Job, path: &Path) -> Result<()> {
        if is_lesson_file(path) {
            let message = self.locale().text("is-a-lesson");
            return Err(Diagnostic::error("output-is-input", message).in_file(path.display()));
        }
        let shown = self.document.iter().filter(|document| document.prepared.job == *job);
        let subprograms = shown.flat_map(|document| document.prepared.toolpath.sources.iter().skip(1));
        crate::diagnostic::refuse_to_replace(path, subprograms.map(|source| &source.name))
    }

    pub(super) fn export(&mut self, what: Export, path: PathBuf) {
        let locale = self.locale();
        // The job may have been loaded again while the file was being chosen.
        let Some(outcome) = self.outcome().cloned() else {
            return self.notice = Some(Diagnostic::error("not-checked", locale.text("not-saved-unchecked")));
        };
        self.notice = Some(Diagnostic::note("saving", locale.text("saving")));
        self.exports.push(Task::spawn(&self.waker, move |outbox| {
            outcome.prepared.refuse_to_replace(&path)?;
            match what {
                Export::Report => save_html(&outcome, locale, &path),
                Export::Animation => save_animation(&outcome, &path),
                Export::Part => export_stock(&outcome, &path),
                Export::Stock => outcome.stock.save(&path),
            }?;
            outbox.send(path);
            Ok(())
        }));
    }

    pub(super) fn poll_exports(&mut self) {
        for task in std::mem::take(&mut self.exports) {
            match task.poll() {
                Ok(None) => self.exports.push(task),
                Ok(Some(path)) => self.notice = Some(self.saved(&path)),
                Err(error) => self.notice = Some(error),
            }
        }
    }

    /// The notice for a file that has been written.
    pub fn saved(&self, path: &Path) -> Diagnostic {
        Diagnostic::note("saved", self.locale().fill("saved", [("file", path.display().to_string().into())]))
    }
}
