//! Several inputs, or a folder of them, with one summary and one exit code.

use super::{RUNNABLE, reply, simulate};
use crate::cli::content::{Content, explain};
use crate::cli::output::{Reply, UNUSABLE};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, real_path};
use crate::job::Setup;
use crate::program::Language;
use crate::report::{self, Locale, Outcome, Verdict, clock};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The endings of the papers that are kept beside programs. Any other file may be a program, and is tried.
const PAPERS: [&str; 19] = [
    "bak", "bmp", "csv", "doc", "docx", "dwg", "dxf", "gif", "htm", "html", "jpeg", "jpg", "json", "md", "pdf", "png",
    "xls", "xlsx", "zip",
];

struct Run {
    input: PathBuf,
    /// False for a file that was only found in a folder.
    is_named: bool,
    reply: Reply,
    refusal: Option<Diagnostic>,
    /// The other files that it ran: a job's program, and subprograms.
    parts: Vec<PathBuf>,
}

/// Runs each input on its own fresh stock. One that cannot be used does not stop the others.
pub fn summarise(inputs: &[PathBuf], setup: &Setup, errors: &mut Diagnostics) -> Result<Reply> {
    let (mut runs, mut left_out) = (Vec::new(), Vec::new());
    for input in inputs {
        if input.is_dir() {
            run_folder(input, setup, &mut runs, &mut left_out)?;
        } else {
            runs.push(Run { is_named: true, ..Run::of(input, setup) });
        }
    }
    left_out.extend(take_parts_of_others(&mut runs));
    left_out.sort();
    errors.extend(runs.iter().filter_map(|run| run.refusal.clone()));

    let left_out: Vec<String> = left_out.iter().map(|path| path.display().to_string()).collect();
    let count = |exit| runs.iter().filter(|run| run.reply.exit == exit).count();
    let mut text: String = runs.iter().map(|run| run.reply.text.as_str()).collect();
    if !left_out.is_empty() {
        text += &format!("\nNot run by themselves: {}\n", left_out.join(", "));
    }
    text += &format!("\n{} passed, {} with problems, {} could not be run", count(0), count(1), count(UNUSABLE));
    let exit = runs.iter().map(|run| run.reply.exit).max().unwrap_or(0);
    let runs: Vec<Value> = runs.into_iter().map(|run| run.reply.json.into()).collect();
    Ok(Reply { exit, ..Reply::new(text, json!({ "runs": runs, "left_out": left_out })) })
}

/// Jobs come first, which spares running their programs without their setup.
fn run_folder(folder: &Path, setup: &Setup, runs: &mut Vec<Run>, left_out: &mut Vec<PathBuf>) -> Result<()> {
    let refuse = |code, cause: String| Diagnostic::error(code, cause).in_file(folder.display());
    let listed = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        listed.map_err(|error| refuse("unreadable-file", format!("the folder cannot be read: {error}")))?;
    files.retain(|file| !file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    let mut files: Vec<_> = files.into_iter().map(|file| (content_of(&file), file)).collect();
    files.sort_by_key(|(content, file)| (*content != Some(Content::Job), file.clone()));
    let (before, mut parts) = (runs.len(), BTreeSet::new());
    for (content, file) in files {
        if content.is_some() && !parts.contains(&real_path(&file)) {
            let run = Run::of(&file, setup);
            parts.extend(run.parts.iter().cloned());
            runs.push(run);
        } else {
            left_out.push(file);
        }
    }
    if runs.len() == before {
        return Err(refuse("bad-usage", "this folder holds no program or job; its subfolders are not searched".into()));
    }
    Ok(())
}

/// None for what cannot be run.
fn content_of(file: &Path) -> Option<Content> {
    let is_paper = file.extension().is_some_and(|end| PAPERS.iter().any(|paper| end.eq_ignore_ascii_case(paper)));
    let content = (!is_paper && !file.is_dir()).then(|| Content::of(file))?;
    // A program with a faulty first line can look like something else.
    (RUNNABLE.contains(&content) || Language::asked_by(file).is_some()).then_some(content)
}

/// Removes the runs of subprograms that were tried before their caller.
fn take_parts_of_others(runs: &mut Vec<Run>) -> Vec<PathBuf> {
    let (mut parts, mut taken) = (BTreeSet::new(), Vec::new());
    for run in std::mem::take(runs).into_iter().rev() {
        if !run.is_named && parts.contains(&real_path(&run.input)) {
            taken.push(run.input);
        } else {
            parts.extend(run.parts.iter().cloned());
            runs.push(run);
        }
    }
    runs.reverse();
    taken
}

impl Run {
    fn of(input: &Path, setup: &Setup) -> Self {
        let (name, mut remarks) = (input.display().to_string(), Diagnostics::default());
        let outcome = setup.job(input).and_then(|job| simulate(&job, &[], &mut remarks));
        let (mut reply, refusal, parts) = match outcome {
            Ok(outcome) => {
                let sources = outcome.prepared.toolpath.sources.iter().map(|source| real_path(source.name.as_ref()));
                let parts = sources.filter(|source| *source != real_path(input)).collect();
                (Reply { text: in_brief(&name, &outcome), ..reply(&outcome) }, None, parts)
            }
            Err(error) => {
                let error = explain(error, input, &RUNNABLE).in_file(&name);
                remarks.push(error.clone());
                let text = format!("{name}: Could not be run\n    {error}\n");
                (
                    Reply { exit: UNUSABLE, ..Reply::new(text, json!({ "verdict": "unusable" })) },
                    Some(error),
                    Vec::new(),
                )
            }
        };
        reply.json.extend([("input".into(), json!(name)), ("diagnostics".into(), json!(remarks))]);
        Self { input: input.to_owned(), is_named: false, reply, refusal, parts }
    }
}

fn in_brief(name: &str, outcome: &Outcome) -> String {
    let (Outcome { prepared, record, .. }, locale) = (outcome, Locale::default());
    let first = record
        .foremost(1)
        .map(|first| format!("{}: {}", first.kind.name(), report::finding_place(first, prepared, locale)));
    let details: String = first.chain(outcome.caveats(locale)).map(|detail| format!("    {detail}\n")).collect();
    let (verdict, time) = (Verdict::of(&record.findings).headline(locale), clock(prepared.duration()));
    format!("{name}: {verdict}; cycle time {time}\n{details}")
}
