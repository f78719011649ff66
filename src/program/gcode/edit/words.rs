//! The text of single lines: what kinds of words they hold, and how to put others among them.

use crate::program::gcode::lexer::{Lexer, Token, TokenKind};
use crate::program::number::Decimal;

/// What a line's text shows, whether or not it runs.
#[derive(Clone, Copy, Default)]
pub struct Words {
    pub sets_feed: bool,
    /// G0, G1, G2 or G3.
    pub sets_motion: bool,
    pub names_axis: bool,
    pub changes_tool: bool,
    /// It begins with the block-delete mark.
    pub is_optional: bool,
    /// A call, a jump, an assignment or an end.
    pub steers: bool,
    /// A G code that may give the axis words another meaning.
    pub has_special_code: bool,
    /// Only a move in plain numbers, its modes, coolant and comments.
    pub is_plain: bool,
}

impl Words {
    pub fn of(line: &str) -> Self {
        let mut words = Self { is_plain: true, ..Self::default() };
        for token in Lexer::new(line) {
            let letter = letter_of(&token);
            words.sets_feed |= letter == Some(b'F');
            words.names_axis |= letter.is_some_and(|letter| b"XYZABCIJK".contains(&letter));
            match token.kind {
                TokenKind::Comment => {}
                TokenKind::Word { letter: b'G', value, .. } => words.add_g(value),
                TokenKind::Word { letter: b'M', value, .. } => {
                    words.steers |= [2.0, 30.0, 70.0, 72.0, 73.0, 97.0, 98.0, 99.0, 198.0].contains(&value);
                    words.changes_tool |= value == 6.0;
                    words.is_plain &= [7.0, 8.0, 9.0].contains(&value);
                }
                TokenKind::Word { letter, .. } => words.is_plain &= b"NXYZIJKRF".contains(&letter),
                TokenKind::Slash => (words.is_optional, words.is_plain) = (true, false),
                TokenKind::Statement | TokenKind::Computed { letter: b'G' | b'M' } => {
                    (words.steers, words.is_plain) = (true, false);
                }
                TokenKind::Computed { .. } | TokenKind::Comma => words.is_plain = false,
            }
        }
        words
    }

    /// Whether it is all the same where the tool stands while this line runs.
    pub fn is_quiet(self) -> bool {
        self.is_plain && !self.names_axis
    }

    fn add_g(&mut self, code: f64) {
        let is_motion = [0.0, 1.0, 2.0, 3.0].contains(&code);
        let is_mode = [17.0, 18.0, 19.0, 40.0, 80.0, 90.0, 91.0, 93.0, 94.0, 95.0].contains(&code);
        self.sets_motion |= is_motion;
        self.has_special_code |= !is_motion && !is_mode;
        self.is_plain &= is_motion || is_mode;
        // The F of a macro call is an argument.
        self.steers |= code == 65.0 || code == 66.0;
    }
}

fn letter_of(token: &Token) -> Option<u8> {
    match token.kind {
        TokenKind::Word { letter, .. } | TokenKind::Computed { letter } => Some(letter),
        _ => None,
    }
}

/// The habits of a program's author.
#[derive(Clone, Copy)]
pub struct Style {
    /// Between words.
    pub gap: &'static str,
    feeds_have_point: bool,
    /// The most decimals that a coordinate needs.
    places: u32,
}

impl Style {
    pub fn of(text: &str) -> Self {
        let (mut spaced, mut feeds_have_point, mut places) = (0_i64, false, 3);
        for line in text.lines() {
            for token in Lexer::new(line) {
                let TokenKind::Word { letter, value, has_point } = token.kind else { continue };
                if token.span.start > 0 {
                    spaced += if line[..token.span.start].ends_with([' ', '\t']) { 1 } else { -1 };
                }
                feeds_have_point |= letter == b'F' && has_point;
                while b"XYZ".contains(&letter) && places < 7 && Decimal::new(value, places).value() != value {
                    places += 1;
                }
            }
        }
        Self { gap: if spaced < 0 { "" } else { " " }, feeds_have_point, places }
    }

    /// A length in mm as a number in the program's units.
    pub fn length(self, mm: f64, unit: f64) -> Decimal {
        Decimal::new(mm / unit, self.places.max(if unit > 1.0 { 4 } else { 3 }))
    }

    /// Without its point, a control may read an inch feed as hundredths.
    pub fn feed(self, feed: f64, unit: f64) -> String {
        format!("F{}", if self.feeds_have_point || unit > 1.0 { Decimal::new(feed, 6) } else { Decimal::bare(feed) })
    }

    /// Replaces the line's F, or adds one after its last word.
    pub fn with_feed(self, line: &str, word: &str) -> String {
        if let Some(old) = Lexer::new(line).find(|token| letter_of(token) == Some(b'F')) {
            return [&line[..=old.span.start], &word[1..], &line[old.span.end..]].concat();
        }
        let end = Lexer::new(line).filter(|token| letter_of(token).is_some()).last().map_or(0, |token| token.span.end);
        [&line[..end], self.gap, word, &line[end..]].concat()
    }

    /// Puts a word first but for the line's number.
    pub fn with_code(self, line: &str, word: &str) -> String {
        let first = Lexer::new(line).find(|token| letter_of(token).is_some_and(|letter| letter != b'N'));
        let start = first.map_or(0, |token| token.span.start);
        [&line[..start], word, self.gap, &line[start..]].concat()
    }

    /// Puts `words` where the plain line's move stood. Those that it has already keep their spelling.
    pub fn with_move(self, line: &str, words: &[String]) -> String {
        let is_of_move = |token: &Token| match token.kind {
            TokenKind::Word { letter: b'G', value, .. } => value <= 3.0,
            TokenKind::Word { letter, .. } => b"XYZIJKR".contains(&letter),
            _ => false,
        };
        let old: Vec<Token> = Lexer::new(line).filter(is_of_move).collect();
        let meaning = |kind| match kind {
            TokenKind::Word { letter, value, has_point } => Some((letter, value, has_point || letter == b'G')),
            _ => None,
        };
        let spelled = |word: &String| {
            let wanted = Lexer::new(word).next().and_then(|token| meaning(token.kind));
            let same = old.iter().find(|token| meaning(token.kind) == wanted);
            same.map_or_else(|| word.clone(), |token| line[token.span.clone()].to_owned())
        };
        let (mut words, mut text) = (words.iter().map(spelled).collect::<Vec<_>>(), line.to_owned());
        // From the end, so that the spans stay true. The last place lies behind the modes that the move needs.
        for token in old.iter().rev() {
            let new = std::mem::take(&mut words).join(self.gap);
            let blanks = if new.is_empty() {
                text[token.span.end..].len() - text[token.span.end..].trim_start().len()
            } else {
                0
            };
            text.replace_range(token.span.start..token.span.end + blanks, &new);
        }
        text.truncate(if line.ends_with(' ') { text.len() } else { text.trim_end().len() });
        text
    }
}

/// The line with the length offset of tool `new`, if it names that of `old`.
pub fn with_offset(line: &str, old: u32, new: u32) -> String {
    let is_old =
        |token: &Token| matches!(token.kind, TokenKind::Word { letter: b'H', value, .. } if value == f64::from(old));
    match Lexer::new(line).find(is_old) {
        Some(word) => format!("{}{new}{}", &line[..=word.span.start], &line[word.span.end..]),
        None => line.to_owned(),
    }
}

/// Whether the plain line has a word of this letter.
pub fn has_letter(line: &str, letter: u8) -> bool {
    Lexer::new(line).any(|token| letter_of(&token) == Some(letter))
}
