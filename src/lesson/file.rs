//! The lesson file.

use super::jog::Jog;
use super::scene::Scene;
use super::task::{Choice, Edit, Goal, Number, Pick, Seek};
use super::value::Value;
use super::{Checked, Fault, Task, Text, bad, bundled, fault, require};
use crate::diagnostic::{Diagnostic, Result, Source, did_you_mean, parse_versioned, resolve_path};
use crate::job::{self, Job};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Spanned;

const VERSION: u32 = 1;

/// A larger file is not searched for the signs of a lesson.
const LARGEST_SNIFFED_BYTES: u64 = 4 << 20;

#[derive(Debug)]
pub struct Lesson {
    pub title: Text,
    pub about: Option<Text>,
    pub minutes: Option<u32>,
    /// Never empty.
    pub steps: Vec<Step>,
    source: Arc<Source>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub title: Text,
    pub text: Text,
    pub scene: Scene,
    /// As the step begins. None until some step names one.
    pub job: Option<Job>,
    /// What the learner is asked. It is there whenever the task is.
    pub question: Option<Text>,
    pub task: Option<Task>,
    pub hints: Vec<Text>,
    /// Shown once the task is done.
    pub explanation: Option<Text>,
    /// Where it stands in the file, counted from 1.
    lines: Range<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LessonFile {
    #[serde(rename = "version")]
    _version: Option<u32>,
    title: Text,
    about: Option<Text>,
    minutes: Option<u32>,
    #[serde(default)]
    jobs: BTreeMap<String, Job>,
    #[serde(default)]
    steps: Vec<Spanned<StepFile>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepFile {
    title: Text,
    text: Text,
    #[serde(default)]
    scene: Scene,
    question: Option<Text>,
    #[serde(default)]
    hints: Vec<Text>,
    explanation: Option<Text>,
    choices: Option<Vec<Choice>>,
    number: Option<Number>,
    pick: Option<Pick>,
    seek: Option<Seek>,
    jog: Option<Jog>,
    values: Option<Vec<Spanned<Value>>>,
    edit: Option<Edit>,
    goal: Option<Goal>,
}

impl Lesson {
    /// Opens a lesson file, or a bundled lesson by its name.
    pub fn open(input: &Path) -> Result<Self> {
        let is_bare_name = input.extension().is_none() && input.components().count() == 1;
        if is_bare_name && !input.is_file() {
            Self::bundled(&input.to_string_lossy())
        } else {
            Self::parse(Source::read(input)?)
        }
    }

    pub fn bundled(name: &str) -> Result<Self> {
        Self::parse(Source::new(name, bundled::text(name)?))
    }

    pub fn parse(source: Source) -> Result<Self> {
        let explain = |error: Diagnostic| match error.code {
            "unknown-version" => error,
            _ => misshapen(&source).unwrap_or_else(|| explain_misplaced(error)),
        };
        let LessonFile { title, about, minutes, jobs, steps, .. } =
            parse_versioned(&source, "lesson", VERSION).map_err(explain)?;
        if steps.is_empty() {
            return Err(bad("the lesson has no step; begin each with a line [[steps]]").in_file(&source.name));
        }
        let starts = steps.iter().map(|step| source.line_at(step.span().start));
        let starts: Vec<u32> = starts.chain([u32::MAX]).collect();
        let mut lesson = Self { title, about, minutes, steps: Vec::new(), source: Arc::new(source) };
        let mut job = None;
        for (file, ends) in steps.into_iter().map(Spanned::into_inner).zip(starts.windows(2)) {
            let lines = ends[0]..ends[1];
            let blame = |fault| lesson.blame_lines(&lines, fault);
            if let Some(name) = &file.scene.job {
                job = Some(lesson.find_job(name, &jobs).map_err(blame)?);
            }
            job.iter_mut().for_each(|job: &mut Job| job.pitch = file.scene.pitch.or(job.pitch));
            let step = file.into_step(job.clone(), lines.clone()).map_err(blame)?;
            lesson.steps.push(step);
        }
        Ok(lesson)
    }

    /// Its file as the user named it, or the name that it is bundled under.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub fn path(&self) -> Option<PathBuf> {
        self.source.folder.is_some().then(|| self.name().into())
    }

    pub fn task_count(&self) -> usize {
        self.steps.iter().filter(|step| step.task.is_some()).count()
    }

    /// Refuses an output that is the lesson's file, or one of its jobs'.
    pub fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        let own = Job::default().housed_in(self.source.clone());
        self.steps.iter().flat_map(|step| &step.job).chain([&own]).try_for_each(|job| job.refuse_to_replace(output))
    }

    pub(super) fn blame(&self, step: &Step, fault: Fault) -> Diagnostic {
        self.blame_lines(&step.lines, fault)
    }

    /// Names the line of the step on which the key is set, or else the step's first.
    fn blame_lines(&self, lines: &Range<u32>, Fault { key, message, offset }: Fault) -> Diagnostic {
        let lines = lines.start.max(self.source.line_at(offset))..lines.end;
        let sets_key = |line: &str| {
            let ends_word = |at: usize| !line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            let is_set = |at: usize| line[at + key.len()..].trim_start().starts_with(['=', ']']);
            !line.trim_start().starts_with('#') && line.match_indices(key).any(|(at, _)| ends_word(at) && is_set(at))
        };
        let found = self.source.text.lines().zip(1..).find(|(line, number)| lines.contains(number) && sets_key(line));
        bad(message).in_file(self.name()).at(found.map_or(lines.start, |(_, number)| number))
    }

    fn find_job(&self, name: &str, own: &BTreeMap<String, Job>) -> Checked<Job> {
        if let Some(job) = own.get(name) {
            let program = job.program.clone().or(job.program_text.as_ref().map(|_| name.to_owned()));
            return Ok(Job { program, ..job.clone() }.housed_in(self.source.clone()));
        }
        let folder = self.source.folder.as_deref();
        let file = resolve_path(folder.unwrap_or(Path::new("")), name).or_else(|error| fault("job", error.message))?;
        let opened = match Some(file).filter(|file| folder.is_some() && file.is_file()) {
            Some(file) => Job::open(&file),
            None if job::bundled::names().any(|known| known == name) => Job::bundled(name),
            None => {
                let known = own.keys().map(String::as_str).chain(job::bundled::names().map(|name| name as &str));
                return fault("job", format!("no job or file is called `{name}`{}", did_you_mean(name, known)));
            }
        };
        opened.or_else(|error| fault("job", error.to_string()))
    }
}

impl StepFile {
    fn into_step(self, job: Option<Job>, lines: Range<u32>) -> Checked<Step> {
        let Self { title, text, scene, question, hints, explanation, .. } = self;
        scene.check_form()?;
        let changes_job = self.values.is_some() || self.edit.is_some();
        require(changes_job || self.goal.is_none(), "goal", "only `values` and `edit` have a goal")?;
        let goal = self.goal.unwrap_or_default();
        let tasks = [
            self.choices.map(Task::Choose),
            self.number.map(Task::Number),
            self.pick.map(Task::Pick),
            self.seek.map(Task::Seek),
            self.jog.map(Task::Jog),
            self.values.map(|values| Task::Change(values.into_iter().map(Value::placed).collect(), goal.clone())),
            self.edit.map(|edit| Task::Edit(edit, goal)),
        ];
        let mut tasks = tasks.into_iter().flatten();
        let mut task = tasks.next();
        match (&mut task, tasks.next()) {
            (Some(first), Some(second)) => {
                return fault(
                    second.key(),
                    format!("a step has one task, and this has `{}` and `{}`", first.key(), second.key()),
                );
            }
            (Some(task), None) => {
                require(question.is_some(), task.key(), "the task has no `question`; put one below the step's `text`")?;
                task.bind(job.as_ref())?;
            }
            (None, _) => {
                let message = "the step asks for something but has no choices, number, pick, seek, jog, values or edit";
                require(question.is_none() && hints.is_empty() && explanation.is_none(), "question", message)?;
            }
        }
        let job = match &task {
            Some(Task::Jog(jog)) => job.map(|job| jog.standing(&job)),
            _ => job,
        };
        Ok(Step { title, text, scene, job, question, task, hints, explanation, lines })
    }
}

impl Step {
    pub(super) fn texts(&self) -> impl Iterator<Item = &Text> {
        let labels = self.scene.highlights.iter().filter_map(|highlight| highlight.label.as_ref());
        let own = [&self.title, &self.text].into_iter().chain(&self.question).chain(&self.hints);
        own.chain(&self.explanation).chain(labels).chain(self.task.iter().flat_map(Task::texts))
    }
}

/// Two slips for which TOML has no helpful words.
fn misshapen(source: &Source) -> Option<Diagnostic> {
    source.text.lines().zip(1..).find_map(|(line, number)| {
        let message = match line.trim() {
            "[steps]" => "begin each step with [[steps]], in double brackets",
            "[jobs]" | "[[jobs]]" => "give each job a table with its name, such as [jobs.slot]",
            _ => return None,
        };
        Some(bad(message).in_file(&source.name).at(number))
    })
}

/// TOML gives a key to the last table above it, which is easy to forget.
fn explain_misplaced(error: Diagnostic) -> Diagnostic {
    let is_named = |key: &&str| error.message.starts_with(&format!("unknown key `{key}`"));
    let Some(key) = ["text", "question", "hints", "explanation", "scene", "goal"].into_iter().find(is_named) else {
        return error;
    };
    let message =
        format!("`{key}` belongs to a step; put it below a line [[steps]] and above that step's other [tables]");
    Diagnostic { message, ..error }
}

/// No job and no program has a line `[[steps]]`.
pub fn is_lesson_file(path: &Path) -> bool {
    let has_steps =
        |source: Source| source.text.lines().any(|line| line.replace([' ', '\t'], "").starts_with("[[steps]]"));
    path.metadata().is_ok_and(|file| file.len() <= LARGEST_SNIFFED_BYTES) && Source::read(path).is_ok_and(has_steps)
}
