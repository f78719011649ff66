//! A G-code word that an edit must use or avoid.

use crate::program::gcode::lexer::{Lexer, TokenKind};
use serde::Deserialize;
use std::fmt;

/// `G2` is that code however it is spelt, and `F` is any feed.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Word {
    letter: u8,
    number: Option<f64>,
}

impl Word {
    pub fn is_in(self, lines: &str) -> bool {
        lines.lines().flat_map(Lexer::new).any(|token| match token.kind {
            TokenKind::Word { letter, value, .. } => {
                letter == self.letter && self.number.is_none_or(|own| own == value)
            }
            TokenKind::Computed { letter } => letter == self.letter && self.number.is_none(),
            _ => false,
        })
    }
}

impl TryFrom<String> for Word {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let kinds: Vec<_> = Lexer::new(&text).map(|token| token.kind).collect();
        match (text.trim().as_bytes(), &kinds[..]) {
            ([letter], _) if letter.is_ascii_alphabetic() => {
                Ok(Self { letter: letter.to_ascii_uppercase(), number: None })
            }
            (_, &[TokenKind::Word { letter, value, .. }]) => Ok(Self { letter, number: Some(value) }),
            _ => Err(format!("`{text}` is no G-code word; write one such as G2, or a letter such as F")),
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", char::from(self.letter))?;
        self.number.map_or(Ok(()), |number| number.fmt(f))
    }
}
