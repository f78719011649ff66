//! One line of G-code as words and comments, each with its bytes. Nothing here knows what a word means.

use crate::diagnostic::{Diagnostic, Result};
use std::ops::Range;

/// The functions of expressions. A name comes before any shorter one that it begins with.
const FUNCTIONS: [&str; 16] = [
    "ABS", "ACOS", "ASIN", "ATAN", "COS", "EXISTS", "EXP", "FIX", "FUP", "LN", "POW", "ROUND", "SIN", "SQRT", "SQR",
    "TAN",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    /// A capital letter and a plain number.
    Word { letter: u8, value: f64, has_point: bool },
    /// A capital letter and a parameter or an expression, which is the rest of the span.
    Computed { letter: u8 },
    /// In brackets or after a semicolon, with its delimiters.
    Comment,
    /// The block-delete mark.
    Slash,
    /// What comes before the R or C of a rounded or chamfered corner.
    Comma,
    /// An assignment, a keyword, an O-word or anything else. It spans the rest of the line.
    Statement,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    /// Bytes of the line.
    pub span: Range<usize>,
}

/// Yields the tokens of a line that has no line end. Letter case and blanks mean nothing, even inside a number.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    line: &'a str,
    at: usize,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let first = self.peek()?;
        let start = self.at;
        self.at += 1;
        let kind = match first {
            b'A'..=b'N' | b'P'..=b'Z' => self.word(first),
            b'(' => {
                self.at = start + comment_length(&self.line.as_bytes()[start..]);
                TokenKind::Comment
            }
            b';' => {
                self.at = self.line.len();
                TokenKind::Comment
            }
            b'/' => {
                self.at += usize::from(self.byte().is_ascii_digit());
                TokenKind::Slash
            }
            b',' => TokenKind::Comma,
            _ => TokenKind::Statement,
        };
        if kind == TokenKind::Statement {
            self.at = self.line.len();
        }
        Some(Token { kind, span: start..self.at })
    }
}

impl<'a> Lexer<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { line, at: 0 }
    }

    pub(super) fn seek(&mut self, offset: usize) {
        self.at = offset;
    }

    pub(super) fn skip_bytes(&mut self, count: usize) {
        self.at += count;
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.line[self.at..]
    }

    /// Zero at the end of the line.
    fn byte(&self) -> u8 {
        self.line.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// The next byte that is no blank, in capitals.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        while matches!(self.byte(), b' ' | b'\t' | 0x0c) {
            self.at += 1;
        }
        self.line.as_bytes().get(self.at).map(u8::to_ascii_uppercase)
    }

    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        let start = self.at;
        let found = keyword.bytes().all(|byte| self.eat(byte));
        if !found {
            self.at = start;
        }
        found
    }

    pub(super) fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", byte as char))) }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found: String = self.rest().trim().chars().take(24).collect();
        let found = if found.is_empty() { "the end of the line".to_owned() } else { format!("`{found}`") };
        Diagnostic::error("bad-gcode", format!("expected {wanted}, but found {found}"))
    }

    /// A number without a sign, and whether it has a decimal point.
    #[inline]
    pub(super) fn number(&mut self) -> Option<(f64, bool)> {
        const POWERS: [f64; 19] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18];
        let (mut digits, mut decimals, mut has_point, mut has_digit) = (0_u64, 0, false, false);
        let (mut at, mut end) = (self.at, self.at);
        while let Some(&byte) = self.line.as_bytes().get(at) {
            at += 1;
            match byte {
                b'0'..=b'9' => {
                    // Further digits are beyond a float's precision, or make a number that no word may hold.
                    if digits < 100_000_000_000_000_000 && decimals < 18 {
                        digits = digits * 10 + u64::from(byte - b'0');
                        decimals += usize::from(has_point);
                    }
                    has_digit = true;
                }
                b'.' if !has_point => has_point = true,
                b' ' | b'\t' => continue,
                _ => break,
            }
            end = at;
        }
        has_digit.then(|| {
            self.at = end;
            (digits as i64 as f64 / POWERS[decimals], has_point)
        })
    }

    /// `<name>`, in lower case and without blanks.
    pub(super) fn name(&mut self) -> Option<String> {
        self.peek();
        let (name, _) = self.rest().strip_prefix('<')?.split_once('>')?;
        self.at += name.len() + 2;
        Some(name.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_lowercase()).collect())
    }

    pub(super) fn function(&mut self) -> Option<&'static str> {
        let start = self.at;
        let name = FUNCTIONS.into_iter().find(|name| self.eat_keyword(name)).filter(|_| self.peek() == Some(b'['));
        if name.is_none() {
            self.at = start;
        }
        name
    }

    #[inline]
    fn word(&mut self, letter: u8) -> TokenKind {
        let negative = self.eat(b'-');
        if !negative {
            self.eat(b'+');
        }
        match self.number() {
            Some((value, has_point)) => {
                TokenKind::Word { letter, value: if negative { 0.0 - value } else { value }, has_point }
            }
            None if self.skip_operand() => TokenKind::Computed { letter },
            None => TokenKind::Statement,
        }
    }

    fn skip_operand(&mut self) -> bool {
        let mut is_parameter = false;
        while self.eat(b'#') {
            is_parameter = true;
        }
        if is_parameter && (self.number().is_some() || self.name().is_some()) {
            return true;
        }
        let function = self.function();
        let found = self.skip_brackets();
        if function == Some("ATAN") && self.eat(b'/') {
            self.skip_brackets();
        }
        found
    }

    fn skip_brackets(&mut self) -> bool {
        if self.peek() != Some(b'[') {
            return false;
        }
        let rest = self.rest().as_bytes();
        self.at += balanced_length(rest, b'[', b']').unwrap_or(rest.len());
        true
    }
}

fn balanced_length(bytes: &[u8], open: u8, close: u8) -> Option<usize> {
    let mut depth = 0_i64;
    let closes = |&byte: &u8| {
        depth += i64::from(byte == open) - i64::from(byte == close);
        depth == 0
    };
    bytes.iter().position(closes).map(|index| index + 1)
}

/// Brackets may nest. Where they do not pair up, the first closing one ends the comment, as on a control.
fn comment_length(bytes: &[u8]) -> usize {
    // The window keeps a line of many unpaired brackets from taking quadratic time.
    balanced_length(&bytes[..bytes.len().min(512)], b'(', b')')
        .or_else(|| bytes.iter().position(|&byte| byte == b')').map(|index| index + 1))
        .unwrap_or(bytes.len())
}

/// A comment token's text without its delimiters.
pub(super) fn comment_text(token: &str) -> &str {
    let inner = &token[1..];
    if token.starts_with('(') { inner.strip_suffix(')').unwrap_or(inner) } else { inner }.trim()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_cover_each_word_exactly() {
        let line = "/n5 g1X -1 0.5 y[#1+[2]] (a (b) c) Z#<depth>F300 ; end";
        let texts: Vec<&str> = Lexer::new(line).map(|token| &line[token.span]).collect();
        assert_eq!(texts, ["/", "n5", "g1", "X -1 0.5", "y[#1+[2]]", "(a (b) c)", "Z#<depth>", "F300", "; end"]);
        let x = Lexer::new(line).nth(3).unwrap();
        assert_eq!(x.kind, TokenKind::Word { letter: b'X', value: -10.5, has_point: true });
    }

    #[test]
    fn numbers_equal_the_standard_parser() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            let text = format!("{:.*}", random.usize(0..9), random.f64() * 1e5);
            assert_eq!(Lexer::new(&text).number().unwrap().0, text.parse::<f64>().unwrap());
        }
    }
}
