//! Saving what a finished check gives, in the background.

use super::{Task, Viewer};
use crate::diagnostic::Diagnostic;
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
    /// Does nothing until the check has finished.
    pub(super) fn export(&mut self, what: Export, path: PathBuf) {
        let Some(outcome) = self.document.as_ref().and_then(|document| document.outcome.clone()) else { return };
        let locale = self.locale();
        self.notice = Some(Diagnostic::note("saving", locale.text("saving")));
        self.exports.push(Task::spawn(&self.waker, move |outbox| {
            outcome.prepared.job.refuse_to_replace(&path)?;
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
                Ok(Some(path)) => self.tell_saved(&path),
                Err(error) => self.notice = Some(error),
            }
        }
    }

    pub(super) fn tell_saved(&mut self, path: &Path) {
        let locale = self.locale();
        self.notice =
            Some(Diagnostic::note("saved", locale.fill("saved", [("file", path.display().to_string().into())])));
    }
}
