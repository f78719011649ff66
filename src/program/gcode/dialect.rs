//! Which family of controls a program was written for. It matters only where they disagree.

use super::lexer::{Lexer, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Fanuc,
    Haas,
    LinuxCnc,
    /// No sign of any other: GRBL, and the common core of all, read by LinuxCNC's rules.
    Plain,
}

const SAMPLE_LINES: usize = 2000;

impl Dialect {
    /// Judges by the two ends of the program, where set-up codes and subprograms stand.
    pub fn of(text: &str) -> Self {
        let sample = text.lines().take(SAMPLE_LINES).chain(text.lines().rev().take(SAMPLE_LINES));
        let signs: Vec<Self> = sample.filter_map(sign).collect();
        [Self::LinuxCnc, Self::Haas, Self::Fanuc].into_iter().find(|one| signs.contains(one)).unwrap_or(Self::Plain)
    }

    pub fn is_fanuc_like(self) -> bool {
        matches!(self, Self::Fanuc | Self::Haas)
    }

    /// For JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Fanuc => "fanuc",
            Self::Haas => "haas",
            Self::LinuxCnc => "linuxcnc",
            Self::Plain => "generic",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fanuc => "Fanuc",
            Self::Haas => "Haas",
            Self::LinuxCnc => "LinuxCNC",
            Self::Plain => "GRBL or generic",
        }
    }
}

/// Whether the program mostly writes a whole coordinate as `X30.`, as for a control that needs the point.
/// With no sign of such a control, it must nearly always do so.
pub fn needs_points(text: &str, dialect: Dialect) -> bool {
    let (mut with, mut without) = (0, 0);
    for line in text.lines().take(SAMPLE_LINES) {
        for token in Lexer::new(line) {
            if let TokenKind::Word { letter: b'X'..=b'Z', value, has_point } = token.kind {
                with += usize::from(line[token.span].trim_end().ends_with('.'));
                without += usize::from(!has_point && value != 0.0);
            }
        }
    }
    if dialect.is_fanuc_like() { with > without.max(2) } else { with >= 3 * without.max(1) }
}

fn sign(line: &str) -> Option<Dialect> {
    Lexer::new(line).find_map(|token| match token.kind {
        TokenKind::Word { letter: b'G', value, .. } => match (value * 10.0).round() as u32 {
            331 | 382 | 411 | 421 | 431 | 591..=593 | 901 | 911 => Some(Dialect::LinuxCnc),
            1030 | 1540 | 1870 | 2340 | 2540 | 2680 => Some(Dialect::Haas),
            434 | 435 | 541 | 650 | 660 | 680 => Some(Dialect::Fanuc),
            _ => None,
        },
        TokenKind::Word { letter: b'M', value, .. } => match value as u32 {
            428 | 429 => Some(Dialect::LinuxCnc),
            97 => Some(Dialect::Haas),
            29 | 98 | 198 => Some(Dialect::Fanuc),
            _ => None,
        },
        TokenKind::Statement => statement_sign(Lexer::new(&line[token.span])),
        _ => None,
    })
}

fn statement_sign(mut lexer: Lexer) -> Option<Dialect> {
    if lexer.eat(b'O') {
        let named = lexer.name().is_some();
        let has_keyword = lexer.number().is_some() && super::outline::Keyword::read(&mut lexer).is_some();
        Some(if named || has_keyword { Dialect::LinuxCnc } else { Dialect::Fanuc })
    } else if lexer.eat(b'#') {
        lexer.name().map(|_| Dialect::LinuxCnc)
    } else {
        ["IF", "WHILE", "GOTO", ":"].iter().any(|keyword| lexer.eat_keyword(keyword)).then_some(Dialect::Fanuc)
    }
}
