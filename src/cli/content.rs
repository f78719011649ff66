//! Which of milltwin's files a file is, so that one given to the wrong command is named for what it is.

use crate::diagnostic::{Diagnostic, Source, read_bytes};
use crate::geometry::MeshFormat;
use crate::job::is_job_file;
use crate::stock::Stock;
use crate::tool::library;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Program,
    Job,
    SavedStock,
    Mesh,
    Tools,
    Machine,
    Materials,
    Lesson,
}

impl Content {
    /// What cannot be told is a program, whose reader will say what is wrong with it.
    pub fn of(path: &Path) -> Self {
        if Stock::is_saved_in(path) {
            return Self::SavedStock;
        }
        let Ok(bytes) = read_bytes(path) else { return Self::Program };
        if MeshFormat::of(&bytes).is_some() {
            return Self::Mesh;
        }
        let Ok(source) = Source::decode(path, bytes) else { return Self::Program };
        let holds_tools = library::Format::of(&source).is_some();
        // milltwin's TOML files all begin alike.
        let is_toml = is_job_file(path);
        // The lines are searched, as a file with a mistake in it is still of its kind.
        let keys: Vec<&str> = source.text.lines().filter(|_| is_toml).filter_map(first_word).collect();
        let has = |wanted: &[&str]| wanted.iter().any(|key| keys.contains(key));
        match () {
            _ if has(&["steps"]) => Self::Lesson,
            _ if has(&["program", "program_text", "machine", "stock", "fixtures"]) => Self::Job,
            _ if has(&["spindle", "link_code"]) => Self::Machine,
            _ if has(&["materials"]) => Self::Materials,
            _ if holds_tools => Self::Tools,
            _ if is_toml => Self::Job,
            _ => Self::Program,
        }
    }

    /// The refusal of a command that cannot use such a file.
    pub fn refusal(self, path: &Path) -> Diagnostic {
        let message = match self {
            Self::Program => "this is a program; simulate it with `milltwin run`",
            Self::Job => "this is a job file; simulate it with `milltwin run`, or give the program that it names",
            Self::SavedStock => "this is a saved stock, not a program; give it to `milltwin run` with --stock",
            Self::Mesh => {
                "this is a mesh, not a program; give it to `milltwin run` with --stock, --fixture or --target"
            }
            Self::Tools => "this is a tool library, not a program; give it to `milltwin run` with --tools",
            Self::Machine => {
                "this is a machine file; check it with `milltwin machine check`, or give it with --machine"
            }
            Self::Lesson => "this is a lesson; open it with `milltwin lesson open`",
            Self::Materials => "this is a materials file, not a program; give it to `milltwin run` with --materials",
        };
        Diagnostic::error("bad-usage", message).in_file(path.display())
    }
}

/// The key or the table that a line of TOML begins with.
fn first_word(line: &str) -> Option<&str> {
    line.trim_start_matches([' ', '\t', '[']).split_once(['=', ']', '.']).map(|(key, _)| key.trim())
}

/// The refusal of an input that is none of the `usable` kinds, or else `error`.
pub fn explain(error: Diagnostic, input: &Path, usable: &[Content]) -> Diagnostic {
    Some(Content::of(input)).filter(|content| !usable.contains(content)).map_or(error, |content| content.refusal(input))
}
