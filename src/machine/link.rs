//! Link codes: a machine's units from the workpiece to the spindle, one digit each.

use super::Axis;
use crate::diagnostic::{Diagnostic, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// How a unit moves on its parent, in the order of the link code's digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub enum UnitMotion {
    #[default]
    #[serde(rename = "base")]
    Base,
    X,
    Y,
    Z,
    A,
    B,
    C,
}

impl UnitMotion {
    pub const ALL: [Self; 7] = [Self::Base, Self::X, Self::Y, Self::Z, Self::A, Self::B, Self::C];

    pub fn from_digit(digit: char) -> Option<Self> {
        Self::ALL.get(digit.to_digit(10)? as usize).copied()
    }

    pub fn digit(self) -> char {
        char::from(b'0' + self as u8)
    }

    pub fn axis(self) -> Option<Axis> {
        (self as usize).checked_sub(1).map(|index| Axis::ALL[index])
    }

    pub fn is_rotary(self) -> bool {
        self.axis().is_some_and(Axis::is_rotary)
    }
}

impl From<Option<Axis>> for UnitMotion {
    fn from(axis: Option<Axis>) -> Self {
        axis.map_or(Self::Base, |axis| Self::ALL[axis as usize + 1])
    }
}

impl TryFrom<String> for UnitMotion {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let found = Self::ALL.into_iter().find(|motion| motion.to_string().eq_ignore_ascii_case(&text));
        found.ok_or_else(|| format!("`{text}` is no motion; expected one of base, X, Y, Z, A, B, C"))
    }
}

impl fmt::Display for UnitMotion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.axis() {
            Some(axis) => axis.fmt(f),
            None => f.pad("base"),
        }
    }
}

/// A chain of one base, X, Y, Z and up to two rotary axes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkCode(Vec<UnitMotion>);

impl LinkCode {
    pub fn motions(&self) -> &[UnitMotion] {
        &self.0
    }

    fn problem(motions: &[UnitMotion]) -> Option<String> {
        for motion in UnitMotion::ALL {
            let digit = motion.digit();
            match motions.iter().filter(|&&other| other == motion).count() {
                0 if !motion.is_rotary() => return Some(format!("lacks {digit} ({motion})")),
                2.. => return Some(format!("has {digit} ({motion}) more than once")),
                _ => {}
            }
        }
        (motions.len() > 6).then(|| "has three rotary axes, and two is the most".to_owned())
    }
}

impl FromStr for LinkCode {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self> {
        let motions: Option<Vec<UnitMotion>> = text.trim().chars().map(UnitMotion::from_digit).collect();
        let problem = match &motions {
            Some(motions) => Self::problem(motions),
            None => Some("holds something other than the digits 0 to 6".to_owned()),
        };
        problem.map_or(Ok(Self(motions.unwrap_or_default())), |problem| {
            Err(Diagnostic::error("bad-link-code", format!("the link code `{text}` {problem}")))
        })
    }
}

impl fmt::Display for LinkCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|motion| motion.digit()).collect::<String>())
    }
}
