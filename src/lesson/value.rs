//! A number of the job or of its program that the learner may change.

use super::{Checked, Text, bad, fault, require};
use crate::diagnostic::{Result, did_you_mean};
use crate::job::Job;
use crate::report::short;
use serde::Deserialize;
use std::ops::Range;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Value {
    pub label: Text,
    #[serde(default)]
    pub unit: String,
    /// A path through the job's keys, such as `tools.1.stickout`.
    setting: Option<String>,
    /// A piece of the program that ends in a number, such as `F600`. It changes wherever it stands.
    program: Option<String>,
    pub range: [f64; 2],
    pub increment: Option<f64>,
    pub solution: f64,
    /// What counts as right, where being safe is not enough.
    pub accept: Option<[f64; 2]>,
    /// What the job says.
    #[serde(skip)]
    pub first: f64,
    /// Where it stands in the lesson's file.
    #[serde(skip)]
    pub(super) offset: usize,
}

impl Value {
    pub(super) fn placed(value: toml::Spanned<Self>) -> Self {
        Self { offset: value.span().start, ..value.into_inner() }
    }

    pub fn allows(&self, number: f64) -> bool {
        (self.range[0]..=self.range[1]).contains(&number)
    }

    /// Finds the value in the job, and takes its first number from there.
    pub(super) fn bind(&mut self, job: &Job) -> Checked<()> {
        self.first = match (&self.setting, &self.program) {
            (Some(path), None) => {
                let found = toml::Value::try_from(job).map_err(|error| error.to_string()).and_then(|mut table| {
                    let slot = setting(&mut table, path)?;
                    let number = slot.as_float().or(slot.as_integer().map(|whole| whole as f64));
                    number.ok_or_else(|| format!("`{path}` is not a number"))
                });
                found.or_else(|message| fault("setting", message))?
            }
            (None, Some(piece)) => {
                let Ok(number) = piece[number_start(piece)..].parse() else {
                    return fault("program", format!("`{piece}` must end in the number that changes, as `F600` does"));
                };
                let text = job.read_program().or_else(|error| fault("job", error.to_string()))?.text;
                require(places(&text, piece).next().is_some(), "program", &format!("the program has no `{piece}`"))?;
                number
            }
            _ => return fault("values", "a value has either a `setting` or a `program`"),
        };
        let is_span = |[least, most]: [f64; 2]| least <= most && (most - least).is_finite();
        require(is_span(self.range), "range", "`range` is [least, most]")?;
        require(self.accept.is_none_or(is_span), "accept", "`accept` is [least, most]")?;
        require(
            self.increment.is_none_or(|step| step > 0.0 && step.is_finite()),
            "increment",
            "`increment` must be above 0",
        )?;
        require(self.allows(self.first), "range", &format!("the job's own value, {}, is outside `range`", self.first))?;
        require(self.allows(self.solution), "solution", "the solution is outside `range`")?;
        let is_on_step = |step: f64| {
            let steps = (self.solution - self.range[0]) / step;
            (steps - steps.round()).abs() < 1e-6
        };
        require(
            self.increment.is_none_or(is_on_step),
            "solution",
            "whole increments from the start of `range` miss the solution",
        )
    }
}

/// The job with each value set to its number.
pub(super) fn apply(job: &Job, values: &[Value], numbers: &[f64]) -> Result<Job> {
    let mut table = toml::Value::try_from(job).map_err(|error| bad(error.to_string()))?;
    let (mut text, mut edits) = (job.read_program()?.text, Vec::new());
    for (value, &number) in values.iter().zip(numbers) {
        if let Some(path) = &value.setting {
            let slot = setting(&mut table, path).map_err(bad)?;
            *slot = if slot.is_integer() { (number.round() as i64).into() } else { number.into() };
        }
        if let Some(piece) = &value.program {
            // Part 21 and some controls tell a real number by its point.
            let point = if piece[number_start(piece)..].contains('.') && number.fract() == 0.0 { "." } else { "" };
            edits.extend(places(&text, piece).map(|place| (place, format!("{}{point}", short(number, 6)))));
        }
    }
    // From the end, so that one value's new number is never taken for another's piece.
    edits.sort_by_key(|(place, _)| std::cmp::Reverse(place.start));
    edits.dedup_by_key(|(place, _)| place.end);
    let changed: Job = table.try_into().map_err(|error: toml::de::Error| bad(error.message()))?;
    let program_text = (!edits.is_empty()).then(|| {
        edits.into_iter().for_each(|(place, number)| text.replace_range(place, &number));
        text
    });
    Ok(Job { home: job.home.clone(), program_text: program_text.or(changed.program_text), ..changed })
}

fn number_start(piece: &str) -> usize {
    let before = piece.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    before.strip_suffix('-').unwrap_or(before).len()
}

/// Where the piece's number stands in the text. `F60` is not found in `F600`.
fn places<'a>(text: &'a str, piece: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let all = text.match_indices(piece).map(|(at, _)| at + number_start(piece)..at + piece.len());
    all.filter(move |place| !text[place.end..].starts_with(in_number) && !text[..place.start].ends_with(in_number))
}

/// A tool goes by its number, and the members of any other list count from 1.
fn setting<'a>(job: &'a mut toml::Value, path: &str) -> std::result::Result<&'a mut toml::Value, String> {
    path.split('.').try_fold(job, |within, key| {
        let number_of = |(index, member): (usize, &toml::Value)| {
            member.get("number").and_then(toml::Value::as_integer).unwrap_or(index as i64 + 1).to_string()
        };
        let known: Vec<String> = match &*within {
            toml::Value::Table(table) => table.keys().cloned().collect(),
            toml::Value::Array(list) => list.iter().enumerate().map(number_of).collect(),
            _ => Vec::new(),
        };
        let found = match known.iter().position(|name| name == key) {
            Some(index) if within.is_array() => within.get_mut(index),
            _ => within.get_mut(key),
        };
        found.ok_or_else(|| {
            format!("the job sets no `{key}` for `{path}`{}", did_you_mean(key, known.iter().map(String::as_str)))
        })
    })
}
