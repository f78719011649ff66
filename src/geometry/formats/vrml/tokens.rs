//! The words, numbers and strings of VRML, on nom.

use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till1};
use nom::character::complete::{anychar, char, hex_digit1, none_of};
use nom::combinator::{map_opt, map_res, verify};
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

pub type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// Skips white space, commas and comments. It runs between any two numbers, so it works on bytes.
pub fn skip_blanks(text: &str) -> &str {
    let mut in_comment = false;
    let start = text.bytes().position(|byte| {
        in_comment = (in_comment || byte == b'#') && byte != b'\n';
        !in_comment && byte > b' ' && byte != b','
    });
    &text[start.unwrap_or(text.len())..]
}

pub fn word(text: &str) -> Parsed<'_, &str> {
    take_till1(|c| matches!(c, '\0'..=' ' | ',' | '#' | '"' | '{' | '}' | '[' | ']' | '(' | ')' | '|')).parse(text)
}

/// Looser than the standard's names, as CAD systems write whatever the part is called.
pub fn name(text: &str) -> Parsed<'_, &str> {
    let quoted = delimited(char('"'), take_till1(|c| c == '"' || c == '\n'), char('"'));
    alt((quoted, take_till1(|c| matches!(c, '\0'..=' ' | ',' | '{' | '}' | '[' | ']')))).parse(text)
}

pub fn number(text: &str) -> Parsed<'_, f64> {
    let hexadecimal = preceded(tag_no_case("0x"), map_res(hex_digit1, |digits| u32::from_str_radix(digits, 16)));
    let decimal = verify(map_opt(word, |word: &str| word.parse::<f64>().ok()), |number| number.is_finite());
    alt((decimal, hexadecimal.map(f64::from))).parse(text)
}

/// A backslash escapes only a quote or another backslash, so Windows paths survive.
pub fn string(text: &str) -> Parsed<'_, String> {
    let escaped = preceded(char('\\'), verify(anychar, |c| matches!(c, '"' | '\\')));
    let content = fold_many0(alt((escaped, none_of("\""))), String::new, |mut string, c| {
        string.push(c);
        string
    });
    delimited(char('"'), content, char('"')).parse(text)
}
