//! Part 21 text to a [`Document`].

use super::{Document, Instance, Record, Value};
use crate::diagnostic::{Diagnostic, Result, Source, limits};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{char, multispace1, u64 as unsigned};
use nom::combinator::{recognize, value};
use nom::error::{ErrorKind, ParseError};
use nom::multi::{many0_count, many1_count};
use nom::number::complete::recognize_float;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

/// Where the text stopped making sense, and what should have stood there.
struct Fault<'a> {
    rest: &'a str,
    expected: &'static str,
}

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, expected: "a value" }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

const SHALLOWER: &str = "brackets that are nested less deeply";

type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;

fn fail<'a, T>(rest: &'a str, expected: &'static str) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fault { rest, expected }))
}

fn comment(input: &str) -> Parsed<'_, &str> {
    delimited(tag("/*"), take_until("*/"), tag("*/")).parse(input)
}

fn skip_blanks(input: &str) -> &str {
    many0_count(alt((multispace1, comment))).parse(input).map_or(input, |(rest, _)| rest)
}

fn symbol<'a>(input: &'a str, symbol: char, expected: &'static str) -> Parsed<'a, ()> {
    let input = skip_blanks(input);
    input.strip_prefix(symbol).map_or_else(|| fail(input, expected), |rest| Ok((rest, ())))
}

fn keyword(input: &str) -> Parsed<'_, String> {
    let letter = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '!');
    take_while1(letter).map(str::to_ascii_uppercase).parse(input)
}

fn text(input: &str) -> Parsed<'_, Value> {
    let quoted = many1_count(delimited(char('\''), take_until("'"), char('\'')));
    recognize(quoted).map(|raw: &str| Value::Text(unescape(&raw[1..raw.len() - 1]))).parse(input)
}

fn number(input: &str) -> Parsed<'_, Value> {
    let (rest, digits) = recognize_float(input)?;
    match (digits.parse(), digits.parse::<f64>()) {
        (Ok(integer), _) => Ok((rest, Value::Integer(integer))),
        (_, Ok(real)) if real.is_finite() => Ok((rest, Value::Real(real))),
        _ => fail(input, "a number of a usable size"),
    }
}

fn parameter(input: &str, depth: usize) -> Parsed<'_, Value> {
    alt((
        preceded(char('#'), unsigned).map(Value::Reference),
        value(Value::Unset, char('$')),
        value(Value::Derived, char('*')),
        text,
        number,
        delimited(char('.'), keyword, char('.')).map(Value::Enumeration),
        preceded(char('('), |input| list_members(input, depth + 1)).map(Value::List),
        (|input| record(input, depth + 1)).map(|record| Value::Typed(Box::new(record))),
    ))
    .parse(skip_blanks(input))
}

/// What follows an opening bracket.
fn list_members(mut input: &str, depth: usize) -> Parsed<'_, Vec<Value>> {
    if depth > limits::NESTING {
        return fail(input, SHALLOWER);
    }
    let mut members = Vec::new();
    loop {
        if let Some(rest) = skip_blanks(input).strip_prefix(')') {
            members.shrink_to_fit();
            return Ok((rest, members));
        }
        if !members.is_empty() {
            (input, ()) = symbol(input, ',', "`,` or `)`")?;
        }
        let (rest, member) = parameter(input, depth)?;
        members.push(member);
        input = rest;
    }
}

fn record(input: &str, depth: usize) -> Parsed<'_, Record> {
    let (input, name) = keyword(skip_blanks(input))?;
    let (input, ()) = symbol(input, '(', "`(`")?;
    let (input, values) = list_members(input, depth)?;
    Ok((input, Record { name, values }))
}

/// One record, or several in brackets.
fn records(input: &str) -> Parsed<'_, Vec<Record>> {
    let Some(mut input) = skip_blanks(input).strip_prefix('(') else {
        return record(input, 0).map(|(rest, record)| (rest, vec![record]));
    };
    let mut records = Vec::new();
    loop {
        let (rest, record) = record(input, 0)?;
        records.push(record);
        if let Some(rest) = skip_blanks(rest).strip_prefix(')') {
            return Ok((rest, records));
        }
        input = rest;
    }
}

enum Statement {
    Instance(u64, Vec<Record>),
    Header(Record),
    Marker(String),
}

fn statement(input: &str) -> Parsed<'_, Statement> {
    let (input, statement) = if let Ok((input, id)) = preceded(char::<_, Fault>('#'), unsigned).parse(input) {
        let (input, ()) = symbol(input, '=', "`=`")?;
        records(input).map(|(rest, records)| (rest, Statement::Instance(id, records)))?
    } else {
        match keyword(input) {
            Ok((rest, _)) if skip_blanks(rest).starts_with('(') => {
                record(input, 0).map(|(rest, record)| (rest, Statement::Header(record)))?
            }
            Ok((rest, name)) => (rest, Statement::Marker(name)),
            Err(_) => return fail(input, "an instance, such as `#1=PROJECT(...);`"),
        }
    };
    symbol(input, ';', "`;`").map(|(rest, ())| (rest, statement))
}

pub fn parse(source: &Source) -> Result<Document> {
    let mut document = Document::default();
    let (mut input, mut line, mut in_data, mut complete) = (source.text.as_str(), 1, false, false);
    let lines_between = |from: &str, to: &str| from[..from.len() - to.len()].matches('\n').count() as u32;
    loop {
        let start = skip_blanks(input);
        line += lines_between(input, start);
        if start.is_empty() {
            return if complete && !in_data { Ok(document) } else { Err(truncated(source)) };
        }
        let (rest, statement) = statement(start).map_err(|error| explain(source, error))?;
        match statement {
            Statement::Instance(id, records) => document.add(Instance { id, line, records })?,
            Statement::Header(record) if record.name == "DATA" => (in_data, complete) = (true, true),
            Statement::Header(record) if !in_data => document.header.push(record),
            Statement::Marker(name) if name == "HEADER" => {
                document.signature = rest[..rest.len() - skip_blanks(rest).len()].trim().to_owned();
            }
            Statement::Marker(name) if name == "DATA" => (in_data, complete) = (true, true),
            Statement::Marker(name) if name == "ENDSEC" => in_data = false,
            Statement::Marker(name) if name == "ISO-10303-21" => {}
            Statement::Marker(name) if name == "END-ISO-10303-21" => return Ok(document),
            Statement::Marker(name) | Statement::Header(Record { name, .. }) => {
                let message = format!("expected an instance, such as `#1=PROJECT(...);`, and found `{name}`");
                return Err(Diagnostic::error("bad-syntax", message).at(line));
            }
        }
        line += lines_between(start, rest);
        input = rest;
    }
}

/// The part of an instance between `=` and `;`.
pub fn parse_records(text: &str) -> Option<Vec<Record>> {
    records(text).ok().filter(|(rest, _)| skip_blanks(rest).is_empty()).map(|(_, records)| records)
}

fn truncated(source: &Source) -> Diagnostic {
    let message = "the file ends before its data does: it was cut short, or a comment or a text is not closed";
    source.error_at(source.text.trim_end().len(), "truncated-file", message)
}

fn explain(source: &Source, error: nom::Err<Fault>) -> Diagnostic {
    let (nom::Err::Error(fault) | nom::Err::Failure(fault)) = error else { return truncated(source) };
    let offset = source.text.len() - fault.rest.len();
    if fault.expected == SHALLOWER {
        return source.error_at(offset, "too-deep", format!("brackets are nested more than {} deep", limits::NESTING));
    }
    if !fault.rest.contains(';') && fault.rest.len() < 1000 || fault.rest.starts_with("/*") {
        return truncated(source);
    }
    let found: String = fault.rest.chars().take_while(|&c| c != '\n').take(20).collect();
    let message = format!("expected {}, and found `{found}`", fault.expected);
    source.error_at(offset, "bad-syntax", message)
}

/// Line breaks are no part of a text. A backslash that begins no known escape stands for itself.
fn unescape(raw: &str) -> String {
    let raw = raw.replace('\n', "").replace("''", "'");
    let (mut text, mut rest) = (String::new(), raw.as_str());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (decoded, after) = escape(escaped).unwrap_or(("\\".to_owned(), escaped));
        text.extend([plain, &decoded]);
        rest = after;
    }
    text + rest
}

fn escape(input: &str) -> Option<(String, &str)> {
    let codes = |digits: &str, width: usize| -> Option<Vec<u32>> {
        let code = |at: usize| u32::from_str_radix(digits.get(at..at + width)?, 16).ok();
        (0..digits.len()).step_by(width).map(code).collect()
    };
    let (kind, rest) = input.split_once('\\')?;
    match kind {
        "" => Some(("\\".to_owned(), rest)),
        "S" => Some((char::from(rest.bytes().next()? | 0x80).to_string(), rest.get(1..)?)),
        "X" => Some((char::from_u32(codes(rest.get(..2)?, 2)?[0])?.to_string(), &rest[2..])),
        "X2" | "X4" => {
            let (digits, rest) = rest.split_once('\\')?;
            let text = if kind == "X2" {
                String::from_utf16_lossy(&codes(digits, 4)?.iter().map(|&code| code as u16).collect::<Vec<_>>())
            } else {
                codes(digits, 8)?.into_iter().filter_map(char::from_u32).collect()
            };
            Some((text, rest.strip_prefix("X0\\")?))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::super::write;
    use super::*;

    fn data(text: &str) -> Result<Document> {
        parse(&Source::new("a.stp", format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{text}")))
    }

    #[test]
    fn every_kind_of_value_survives_writing() {
        let text = "/* #7=OLD(); */ #7 = a('it''s \\X2\\00C4\\X0\\ \\X\\E9;', -1.5E2, 3, .t., $, *,\n(#8,()), M(2.));\n\
                    #8=(B()C(1.E-7));ENDSEC;";
        let document = data(text).unwrap();
        let values = &document.get(7).unwrap().records[0].values;
        assert_eq!(values[..3], [Value::Text("it's Ä é;".into()), Value::Real(-150.0), Value::Integer(3)]);
        assert_eq!((values[3].text(), values[7].number(), document.get(8).unwrap().line), (Some("T"), Some(2.0), 7));
        let again = parse(&Source::new("b.stp", write(&document))).unwrap();
        for id in [7, 8] {
            assert_eq!(again.get(id).unwrap().records, document.get(id).unwrap().records);
        }
    }

    #[test]
    fn faults_name_their_line_and_cause() {
        let deep = format!("#1=A({});ENDSEC;", "(".repeat(100_000));
        let cases = [
            ("#1=A(1 2);\nENDSEC;", 5, "expected `,` or `)`"),
            ("#1=A();\n#1=B();ENDSEC;", 6, "defined twice"),
            ("#1=A();\n#2=B(1,", 6, "cut short"),
            ("#1=A();\n", 5, "cut short"),
            ("#1=A(1.E999);ENDSEC;", 5, "usable size"),
            (&deep, 5, "nested"),
        ];
        for (text, line, cause) in cases {
            let error = data(text).unwrap_err();
            assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
        }
    }
}
