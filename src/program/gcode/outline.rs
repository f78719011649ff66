//! Where a file's labels stand, so that a jump costs the same however far it goes.

use super::lexer::{Lexer, TokenKind};
use rustc_hash::FxHashMap;

/// The start of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub offset: u32,
    pub line: u32,
}

impl Place {
    pub const TOP: Self = Self { offset: 0, line: 1 };

    /// The line that starts here, and the place of the next.
    #[inline]
    pub fn read(self, text: &str) -> Option<(&str, Self)> {
        let rest = text.get(self.offset as usize..).filter(|rest| !rest.is_empty())?;
        let line = rest.split_once('\n').map_or(rest, |(line, _)| line);
        Some((line, Self { offset: self.offset + line.len() as u32 + 1, line: self.line + 1 }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Sub,
    EndSub,
    Call,
    Return,
    If,
    ElseIf,
    Else,
    EndIf,
    Do,
    While,
    EndWhile,
    Repeat,
    EndRepeat,
    Break,
    Continue,
}

impl Keyword {
    const ALL: [(&str, Self); 15] = [
        ("SUB", Self::Sub),
        ("ENDSUB", Self::EndSub),
        ("CALL", Self::Call),
        ("RETURN", Self::Return),
        ("IF", Self::If),
        ("ELSEIF", Self::ElseIf),
        ("ELSE", Self::Else),
        ("ENDIF", Self::EndIf),
        ("DO", Self::Do),
        ("WHILE", Self::While),
        ("ENDWHILE", Self::EndWhile),
        ("REPEAT", Self::Repeat),
        ("ENDREPEAT", Self::EndRepeat),
        ("BREAK", Self::Break),
        ("CONTINUE", Self::Continue),
    ];

    pub fn read(lexer: &mut Lexer) -> Option<Self> {
        Self::ALL.iter().find(|(text, _)| lexer.eat_keyword(text)).map(|&(_, keyword)| keyword)
    }

    pub fn text(self) -> &'static str {
        Self::ALL[self as usize].0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// `O100`.
    Number(u32),
    /// `o<name>`.
    Name(String),
    /// The 1 of macro B's `DO1` and `END1`, which are filed as `Do` and `EndWhile`.
    Loop(u32),
}

impl Label {
    /// What follows an `O`.
    pub fn read(lexer: &mut Lexer) -> Option<Self> {
        lexer.number().map(|(number, _)| Self::Number(number as u32)).or_else(|| lexer.name().map(Self::Name))
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(f, "O{number}"),
            Self::Name(name) => write!(f, "o<{name}>"),
            Self::Loop(number) => write!(f, "loop {number}"),
        }
    }
}

#[derive(Default)]
pub struct Outline {
    /// N numbers, sorted.
    sequences: Vec<(u32, Place)>,
    /// The first line of each program, by name and in the file's order.
    programs: FxHashMap<Label, Place>,
    program_starts: Vec<Place>,
    keywords: FxHashMap<Label, Vec<(Keyword, Place)>>,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let (mut outline, mut place) = (Self::default(), Place::TOP);
        while let Some((line, next)) = place.read(text) {
            for token in Lexer::new(line) {
                match token.kind {
                    TokenKind::Word { letter: b'N', value, .. } => outline.sequences.push((value as u32, place)),
                    TokenKind::Slash | TokenKind::Comment => {}
                    TokenKind::Statement => outline.add_statement(&line[token.span], place),
                    _ => break,
                }
            }
            place = next;
        }
        outline.sequences.sort_unstable();
        outline
    }

    fn add_statement(&mut self, statement: &str, place: Place) {
        let mut lexer = Lexer::new(statement);
        let loop_label = |lexer: &mut Lexer| lexer.number().map(|(number, _)| Label::Loop(number as u32));
        let (label, keyword) = if lexer.eat(b'O') || lexer.eat(b':') || lexer.peek() == Some(b'<') {
            (Label::read(&mut lexer), Keyword::read(&mut lexer))
        } else if lexer.eat_keyword("END") {
            (loop_label(&mut lexer), Some(Keyword::EndWhile))
        } else {
            if lexer.eat_keyword("WH") {
                let code = statement.split(['(', ';']).next().unwrap_or(statement);
                lexer.seek(code.rfind(']').map_or(0, |index| index + 1));
            }
            (lexer.eat_keyword("DO").then(|| loop_label(&mut lexer)).flatten(), Some(Keyword::Do))
        };
        match (label, keyword) {
            (Some(label), Some(keyword)) => self.keywords.entry(label).or_default().push((keyword, place)),
            (Some(label), None) => {
                self.programs.entry(label).or_insert(place);
                self.program_starts.push(place);
            }
            (None, _) => {}
        }
    }

    /// The line that opens a program or a subroutine.
    pub fn program(&self, label: &Label) -> Option<Place> {
        let subroutine = || self.keywords.get(label)?.iter().find(|mark| mark.0 == Keyword::Sub).map(|mark| mark.1);
        self.programs.get(label).copied().or_else(subroutine)
    }

    /// As a control searches: on from `from`, then from the top of the same program, then anywhere.
    pub fn sequence(&self, number: u32, from: Place) -> Option<Place> {
        let first_from = |place: Place| {
            let found = self.sequences.get(self.sequences.partition_point(|&entry| entry < (number, place)));
            found.filter(|entry| entry.0 == number).map(|entry| entry.1)
        };
        let (before, after) = self.program_starts.split_at(self.program_starts.partition_point(|&start| start < from));
        let inside = |place: &Place| after.first().is_none_or(|end| place < end);
        let top = before.last().copied().unwrap_or(Place::TOP);
        first_from(from).filter(inside).or_else(|| first_from(top)).or_else(|| first_from(Place::TOP))
    }

    /// The nearest line after `from`, or else before it, with the label and one of the keywords.
    pub fn nearest(&self, label: &Label, wanted: &[Keyword], from: Place, forward: bool) -> Option<(Keyword, Place)> {
        let marks = self.keywords.get(label)?;
        let (before, after) = marks.split_at(marks.partition_point(|mark| mark.1 < from));
        let fits = |mark: &&(Keyword, Place)| mark.1 != from && wanted.contains(&mark.0);
        if forward { after.iter().find(fits) } else { before.iter().rfind(fits) }.copied()
    }
}
