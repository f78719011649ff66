//! The files in which the window keeps things from one start to the next.
//!
//! Each change is made to the file as it is then, so windows side by side keep one another's changes, and a file that
//! is damaged or comes from a later milltwin is never written over.

use crate::diagnostic::{Diagnostic, Result, Source, parse_versioned, write_atomically};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io;
use std::path::{Path, PathBuf};

/// The code of the error that says why changes will be lost.
pub const NOT_KEPT: &str = "not-kept";

pub trait Kept: Default + Serialize + DeserializeOwned {
    /// What messages call the file.
    const WHAT: &str;
    const VERSION: u32;

    /// Before anything was saved.
    fn first() -> Self {
        Self::default()
    }
}

#[derive(Default)]
pub struct KeptFile {
    /// With none, nothing is kept.
    path: Option<PathBuf>,
    has_failed: bool,
}

impl KeptFile {
    pub fn new(path: Option<PathBuf>) -> Self {
        Self { path, has_failed: false }
    }

    pub fn beside(&self, name: &str) -> Self {
        Self::new(self.path.as_ref().map(|path| path.with_file_name(name)))
    }

    pub fn read<T: Kept>(&mut self) -> Result<T> {
        let read = self.path.as_deref().map_or_else(|| Ok(T::default()), read);
        self.has_failed = read.is_err();
        read.map_err(not_kept)
    }

    /// Of failures in a row, only the first is returned.
    pub fn change<T: Kept>(&mut self, change: impl FnOnce(&mut T)) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let written = read(path).and_then(|mut content: T| {
            change(&mut content);
            // If the folder cannot be made, writing says so.
            let _ = path.parent().map(std::fs::create_dir_all);
            write_atomically(path, |out| out.write_all(toml::to_string(&content).map_err(io::Error::other)?.as_bytes()))
        });
        if std::mem::replace(&mut self.has_failed, written.is_err()) { Ok(()) } else { written.map_err(not_kept) }
    }
}

fn read<T: Kept>(path: &Path) -> Result<T> {
    let source = match Source::read(path) {
        Err(error) if error.code == "empty-file" || !path.exists() => return Ok(T::first()),
        source => source?,
    };
    parse_versioned(&source, T::WHAT, T::VERSION)
}

fn not_kept(error: Diagnostic) -> Diagnostic {
    let message = format!("{}\nThe file is left as it is, and nothing is kept in it for now.", error.message);
    Diagnostic { code: NOT_KEPT, message, ..error }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lesson::Progress;

    #[test]
    fn whatever_a_learner_types_is_read_back() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = KeptFile::new(Some(folder.path().join("new/lessons.toml")));
        for typed in ["“Seat” 4", r#"O'Neil "C:\new\a.nc""#, "G1\nx = 0,5\n'''\"\"\"", "a\\", "\t\u{7}"] {
            file.change(|progress: &mut Progress| progress.learner = typed.into()).unwrap();
            assert_eq!(file.read::<Progress>().unwrap().learner, typed);
        }
    }
}
