//! One APT statement: `MAJOR/minor, 1.5, minor`.

use crate::diagnostic::{Diagnostic, Result};
use glam::DVec3;

pub fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-apt", message)
}

/// Words whose text is free, so that a `$` in it means nothing.
pub const TEXT_WORDS: [&str; 6] = ["PARTNO", "PPRINT", "REMARK", "INSERT", "DISPLY", "TPRINT"];

#[derive(Default)]
pub struct Statement<'a> {
    /// In capitals and without blanks.
    pub major: String,
    /// All that follows the major word.
    pub text: &'a str,
    pub numbers: Vec<f64>,
}

pub fn text_word(line: &str) -> Option<&'static str> {
    TEXT_WORDS.into_iter().find(|word| line.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word)))
}

fn number(field: &str) -> Option<f64> {
    field.parse().ok().filter(|number: &f64| number.is_finite())
}

impl<'a> Statement<'a> {
    /// A line of bare numbers continues a GOTO.
    pub fn parse(line: &'a str) -> Self {
        let (major, text) = match text_word(line) {
            Some(word) => (word, line[word.len()..].trim_start_matches(['/', ' '])),
            None if !line.starts_with(char::is_alphabetic) && !line.contains('/') => ("GOTO", line),
            None => line.split_once('/').unwrap_or((line, "")),
        };
        let major = major.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_uppercase()).collect();
        let mut statement = Self { major, text: text.trim(), numbers: Vec::new() };
        statement.numbers = statement.fields().filter_map(number).collect();
        statement
    }

    pub fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.text.split(',').map(str::trim).filter(|field| !field.is_empty())
    }

    pub fn has(&self, words: &[&str]) -> bool {
        self.fields().any(|field| words.iter().any(|word| field.eq_ignore_ascii_case(word)))
    }

    /// The number that follows one of `words`.
    pub fn after(&self, words: &[&str]) -> Option<f64> {
        let mut rest = self.fields().skip_while(|field| !words.iter().any(|word| field.eq_ignore_ascii_case(word)));
        rest.nth(1).and_then(number)
    }

    pub fn vector(&self, first: usize) -> Option<DVec3> {
        self.numbers.get(first..first + 3).map(DVec3::from_slice)
    }

    /// Refuses anything but one of `counts` numbers.
    pub fn require_numbers(&self, counts: &[usize]) -> Result<()> {
        if let Some(field) =
            self.fields().nth(self.numbers.len()).and(self.fields().find(|field| number(field).is_none()))
        {
            return Err(bad(format!("{} takes numbers, but has `{field:.40}`", self.major)));
        }
        if counts.contains(&self.numbers.len()) {
            return Ok(());
        }
        let counts: Vec<String> = counts.iter().map(usize::to_string).collect();
        Err(bad(format!("{} takes {} numbers, but has {}", self.major, counts.join(" or "), self.numbers.len())))
    }
}
