//! `milltwin lesson`: list, check and open lessons.

use super::output::Reply;
use super::view::Window;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, write_atomically};
use crate::lesson::{self, Lesson, Step, Task, bundled};
use crate::report::Language;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum LessonCommand {
    /// List the bundled lessons
    #[command(after_help = "Example:\n  milltwin lesson list --language ja")]
    List {
        /// The language of the titles
        #[arg(long, default_value = "en")]
        language: Language,
    },
    /// Check that each scene can be shown, and that each task fails as first given and passes with its solution
    #[command(after_help = "Example:\n  milltwin lesson check slots.toml")]
    Check {
        /// A lesson file, or the name of a bundled lesson
        lesson: PathBuf,
    },
    /// Print a bundled lesson's file, to begin your own from
    #[command(after_help = "Example:\n  milltwin lesson source first-program -o slots.toml")]
    Source {
        /// The name of a bundled lesson
        name: String,
        /// Write it to this new file instead
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Take a lesson in the window
    #[command(after_help = "Examples:\n  milltwin lesson open axes\n  milltwin lesson open slots.toml --step 3")]
    Open {
        /// A lesson file, or the name of a bundled lesson
        lesson: PathBuf,
        /// Begin at this step [default: the first that is not done]
        #[arg(long, value_name = "N")]
        step: Option<usize>,
        #[command(flatten)]
        window: Window,
    },
}

pub fn execute(command: LessonCommand, as_json: bool, diagnostics: &mut Diagnostics) -> Result<Reply> {
    match command {
        LessonCommand::List { language } => list(language),
        LessonCommand::Check { lesson } => check(&lesson, diagnostics),
        LessonCommand::Source { name, output } => source(&name, output.as_deref()),
        LessonCommand::Open { .. } if as_json => {
            Err(Diagnostic::error("bad-usage", "`lesson open` prints no JSON; use `lesson check --json`"))
        }
        LessonCommand::Open { lesson, step, window } => open(lesson, step, window),
    }
}

fn list(language: Language) -> Result<Reply> {
    let (mut text, mut lessons) = (String::new(), Vec::new());
    for name in bundled::names() {
        let lesson = Lesson::bundled(name)?;
        let (title, steps, tasks) = (lesson.title.get(language), lesson.steps.len(), lesson.task_count());
        text += &format!("{name:<15} {steps:>2} steps, {tasks} tasks   {title}\n");
        let about = lesson.about.as_ref().map(|about| about.get(language));
        lessons.push(json!({ "name": name, "title": title, "about": about, "minutes": lesson.minutes, "step_count": steps, "task_count": tasks }));
    }
    Ok(Reply::new(text, json!({ "lessons": lessons })))
}

fn source(name: &str, output: Option<&Path>) -> Result<Reply> {
    let text = bundled::text(name)?;
    let Some(output) = output else { return Ok(Reply::new(text.into(), json!({ "source": text }))) };
    if output.exists() {
        let message = "this file exists already and would be lost; choose another name";
        return Err(Diagnostic::error("output-exists", message).in_file(output.display()));
    }
    write_atomically(output, |out| out.write_all(text.as_bytes()))?;
    let told = format!("Wrote {0}. Edit it, then run: milltwin lesson check {0}", output.display());
    Ok(Reply::new(told, json!({ "source": text })))
}

fn check(input: &Path, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let lesson = Lesson::open(input)?;
    let sound = lesson::check(&lesson, diagnostics);
    let (mut text, mut steps) = (format!("{}\n", lesson.title.english()), Vec::new());
    for ((Step { title, task, .. }, &is_sound), number) in lesson.steps.iter().zip(&sound).zip(1..) {
        let (title, task) = (title.english(), task.as_ref().map(Task::key));
        text +=
            &format!("{number:>4}  {:<5}  {:<7}  {title}\n", if is_sound { "ok" } else { "FAULT" }, task.unwrap_or(""));
        steps.push(json!({ "title": title, "task": task, "valid": is_sound }));
    }
    let faults = sound.iter().filter(|is_sound| !**is_sound).count();
    text += &match faults {
        0 => "Every scene can be shown, and every task fails as first given and passes with its solution.".into(),
        _ => format!("Steps with a fault: {faults} of {}.", sound.len()),
    };
    Ok(Reply::new(text, json!({ "title": lesson.title.english(), "valid": faults == 0, "steps": steps }))
        .failing_if(faults > 0))
}

pub fn open(input: PathBuf, step: Option<usize>, window: Window) -> Result<Reply> {
    let lesson = Lesson::open(&input)?;
    if step.is_some_and(|step| !(1..=lesson.steps.len()).contains(&step)) {
        return Err(Diagnostic::error(
            "bad-usage",
            format!("--step goes from 1 to {} in this lesson", lesson.steps.len()),
        ));
    }
    window.screenshot.iter().try_for_each(|picture| lesson.refuse_to_replace(picture))?;
    window.open_lesson(input, step.map(|step| step - 1))?;
    Ok(Reply::new(String::new(), ()))
}
