//! What a step asks for, and what a learner gives.

use super::jog::{Jog, JogMove};
use super::value::{self, Value};
use super::word::Word;
use super::{Checked, Fault, Text, fault, require};
use crate::diagnostic::Result;
use crate::job::Job;
use crate::report::{Language, short};
use serde::Deserialize;

#[derive(Clone, Debug)]
pub enum Task {
    Choose(Vec<Choice>),
    Number(Number),
    Pick(Pick),
    Seek(Seek),
    Jog(Jog),
    Change(Vec<Value>, Goal),
    Edit(Edit, Goal),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// Whether each choice is ticked.
    Choices(Vec<bool>),
    /// A number as it was typed, the name of a body, or lines of a program.
    Text(String),
    /// Where the playback stands. Both count from 1.
    Place {
        line: u32,
        step: u32,
    },
    Jogs(Vec<JogMove>),
    Values(Vec<f64>),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a choice such as { text = \"G1\", right = true }")]
pub struct Choice {
    pub text: Text,
    #[serde(default)]
    pub right: bool,
    /// Said to a learner who chooses it wrongly.
    pub reply: Option<Text>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { solution = 0.1, tolerance = 0.01 }")]
pub struct Number {
    pub solution: f64,
    #[serde(default)]
    pub tolerance: f64,
    #[serde(default)]
    pub unit: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { body = \"holder\" }")]
pub struct Pick {
    pub body: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { line = 6 }")]
pub struct Seek {
    pub line: Option<u32>,
    pub step: Option<u32>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edit {
    /// The first and the last line that may be changed. If left out, all.
    lines: Option<[usize; 2]>,
    /// What takes their place.
    solution: String,
    /// G-code words that the lines must hold, and that they must not.
    #[serde(default)]
    pub(super) uses: Vec<Word>,
    #[serde(default)]
    pub(super) avoids: Vec<Word>,
    /// The program in three parts, each with no line end after it.
    #[serde(skip)]
    pub before: String,
    #[serde(skip)]
    first: String,
    #[serde(skip)]
    pub after: String,
}

/// What a changed job must do, beyond running with no error and leaving the part that the solution leaves.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Goal {
    /// How far the part may differ from the solution's.
    pub tolerance: f64,
    pub max_time_s: Option<f64>,
    pub removed_mm3: Option<[f64; 2]>,
}

impl Default for Goal {
    fn default() -> Self {
        Self { tolerance: 0.1, max_time_s: None, removed_mm3: None }
    }
}

impl Task {
    /// Its key in a lesson file, and its name in a result.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Choose(_) => "choices",
            Self::Number(_) => "number",
            Self::Pick(_) => "pick",
            Self::Seek(_) => "seek",
            Self::Jog(_) => "jog",
            Self::Change(..) => "values",
            Self::Edit(..) => "edit",
        }
    }

    /// Before the learner has done anything.
    pub fn first_answer(&self) -> Answer {
        match self {
            Self::Choose(choices) => Answer::Choices(vec![false; choices.len()]),
            Self::Number(_) | Self::Pick(_) => Answer::Text(String::new()),
            Self::Seek(_) => Answer::Place { line: 0, step: 0 },
            Self::Jog(_) => Answer::Jogs(Vec::new()),
            Self::Change(values, _) => Answer::Values(values.iter().map(|value| value.first).collect()),
            Self::Edit(edit, _) => Answer::Text(edit.first.clone()),
        }
    }

    pub fn solution(&self) -> Answer {
        match self {
            Self::Choose(choices) => Answer::Choices(choices.iter().map(|choice| choice.right).collect()),
            Self::Number(number) => Answer::Text(number.solution.to_string()),
            Self::Pick(pick) => Answer::Text(pick.body.clone()),
            Self::Seek(seek) => Answer::Place { line: seek.line.unwrap_or(0), step: seek.step.unwrap_or(0) },
            Self::Jog(jog) => Answer::Jogs(jog.solution()),
            Self::Change(values, _) => Answer::Values(values.iter().map(|value| value.solution).collect()),
            Self::Edit(edit, _) => Answer::Text(edit.solution.trim_end().to_owned()),
        }
    }

    /// The step's job as the answer changes it.
    pub fn job(&self, job: &Job, answer: &Answer) -> Result<Job> {
        match (self, answer) {
            (Self::Change(values, _), Answer::Values(numbers)) => value::apply(job, values, numbers),
            (Self::Edit(edit, _), Answer::Text(lines)) => {
                let before = if edit.first_line() > 1 { format!("{}\n", edit.before) } else { String::new() };
                Ok(Job { program_text: Some(format!("{before}{lines}\n{}\n", edit.after)), ..job.clone() })
            }
            _ => Ok(job.clone()),
        }
    }

    /// The answer as a teacher reads it in a result.
    pub fn describe(&self, answer: &Answer, language: Language) -> String {
        let parts: Vec<String> = match (self, answer) {
            (Self::Choose(choices), Answer::Choices(ticks)) => {
                let ticked = choices.iter().zip(ticks).filter(|(_, ticked)| **ticked);
                ticked.map(|(choice, _)| choice.text.get(language).to_owned()).collect()
            }
            (Self::Change(values, _), Answer::Values(numbers)) => {
                let named =
                    |(value, &number): (&Value, _)| format!("{} = {}", value.label.get(language), short(number, 4));
                values.iter().zip(numbers).map(named).collect()
            }
            (_, Answer::Jogs(moves)) => moves.iter().map(JogMove::to_string).collect(),
            (_, Answer::Place { line, step }) => vec![format!("line {line}"), format!("step {step}")],
            (_, Answer::Text(text)) => vec![text.clone()],
            _ => Vec::new(),
        };
        parts.join("; ")
    }

    /// Checks all that needs no simulation, and finds the task's first state in the job.
    pub(super) fn bind(&mut self, job: Option<&Job>) -> Checked<()> {
        match (self, job) {
            (Self::Choose(choices), _) => {
                require(choices.iter().any(|choice| choice.right), "choices", "no choice has `right = true`")?;
                require(choices.iter().any(|choice| !choice.right), "choices", "every choice is right; add a wrong one")
            }
            (Self::Number(number), _) => {
                require(number.solution.is_finite(), "solution", "the solution must be a number")?;
                require((0.0..f64::INFINITY).contains(&number.tolerance), "tolerance", "`tolerance` must be 0 or more")
            }
            (task, None) => fault(task.key(), "this task needs a job; name one with `job` under [steps.scene]"),
            (Self::Pick(_), _) => Ok(()),
            (Self::Seek(seek), _) => {
                let is_one = seek.line.xor(seek.step).is_some_and(|number| number > 0);
                require(is_one, "seek", "give either a `line` or a `step`, counted from 1")
            }
            (Self::Jog(jog), Some(job)) => {
                let is_set_up = job.machine.as_deref().is_some_and(|name| name != "none") && job.stock.is_some();
                require(is_set_up, "jog", "to jog, the job must name its `machine` and its `stock`")?;
                jog.check_form()
            }
            (Self::Change(values, goal), Some(job)) => {
                require(!values.is_empty(), "values", "there is no value to change")?;
                values
                    .iter_mut()
                    .try_for_each(|value| value.bind(job).map_err(|fault| Fault { offset: value.offset, ..fault }))?;
                goal.check_form()
            }
            (Self::Edit(edit, goal), Some(job)) => edit.bind(job).and(goal.check_form()),
        }
    }

    pub(super) fn texts(&self) -> Vec<&Text> {
        match self {
            Self::Choose(choices) => {
                choices.iter().flat_map(|choice| choice.reply.iter().chain([&choice.text])).collect()
            }
            Self::Change(values, _) => values.iter().map(|value| &value.label).collect(),
            _ => Vec::new(),
        }
    }
}

impl Edit {
    /// The number of the first line that may be changed.
    pub fn first_line(&self) -> usize {
        self.lines.map_or(1, |[first, _]| first)
    }

    fn bind(&mut self, job: &Job) -> Checked<()> {
        let text = job.read_program().or_else(|error| fault("job", error.to_string()))?.text;
        let all: Vec<&str> = text.lines().collect();
        let [first, last] = self.lines.unwrap_or([1, all.len()]);
        let message = format!("`lines` is [first, last], within the program's {} lines", all.len());
        require(1 <= first && first <= last && last <= all.len(), "lines", &message)?;
        [self.before, self.first, self.after] =
            [&all[..first - 1], &all[first - 1..last], &all[last..]].map(|lines| lines.join("\n"));
        Ok(())
    }
}

impl Goal {
    fn check_form(&self) -> Checked<()> {
        require(self.tolerance > 0.0 && self.tolerance.is_finite(), "tolerance", "`tolerance` must be above 0")?;
        require(self.max_time_s.is_none_or(|time| time > 0.0), "max_time_s", "`max_time_s` must be above 0")?;
        require(
            self.removed_mm3.is_none_or(|[least, most]| least <= most),
            "removed_mm3",
            "`removed_mm3` is [least, most]",
        )
    }
}
