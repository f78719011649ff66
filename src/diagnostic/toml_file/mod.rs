//! Reading TOML that people typed, and saying in their words what is wrong with it.

mod habits;
mod whole_lists;

use super::{Result, Source, check_version, did_you_mean};
use serde::de::DeserializeOwned;
use whole_lists::WholeLists;

/// What serde and TOML call things, and what users do.
const PLAIN_WORDS: [(&str, &str); 17] = [
    ("missing field", "missing key"),
    ("invalid type: ", "found "),
    ("invalid value: ", "found "),
    ("invalid length ", "found a list of "),
    ("found string", "found the text"),
    ("found map", "found a table"),
    ("found sequence", "found a list"),
    ("floating point", "the number"),
    ("integer", "the number"),
    ("a sequence", "a list"),
    ("f64 values", "numbers"),
    ("f64", "a number"),
    ("f32", "a number"),
    ("u32", "a whole number of zero or more"),
    ("usize", "a whole number of zero or more"),
    ("a boolean", "true or false"),
    ("a string", "text in quotes"),
];

/// Reads one of our formats. The version comes first, as a later one may hold keys that would look mistyped here.
/// A file that names none is of version 1.
pub fn parse_versioned<T: DeserializeOwned>(source: &Source, what: &str, newest: u32) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Head {
        version: Option<u32>,
    }
    let version = parse_toml::<Head>(source)?.version.unwrap_or(1);
    check_version(what, version, newest).map_err(|error| error.in_file(&source.name))?;
    parse_toml(source)
}

/// Give `T` `deny_unknown_fields`, and a mistyped key is named with the likely one.
fn parse_toml<T: DeserializeOwned>(source: &Source) -> Result<T> {
    let text = habits::forgiven(&source.text);
    toml::Deserializer::parse(&text).and_then(|document| T::deserialize(WholeLists(document))).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let lines: Vec<&str> = source.text.lines().take(source.line_at(offset) as usize).map(str::trim).collect();
        source.error_at(offset, "bad-settings", explain(error.message().trim(), &lines))
    })
}

/// `lines` end with the faulty one.
fn explain(cause: &str, lines: &[&str]) -> String {
    let (&line, above) = lines.split_last().unwrap_or((&"", &[]));
    let mut names = cause.split('`').skip(1).step_by(2);
    let has_comma_number = line.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
    match names.next() {
        Some(name) if cause.starts_with("unknown field") => {
            let hint = did_you_mean(name, names);
            let table = above.iter().rfind(|line| line.starts_with('[') && line.ends_with(']'));
            let table = table.filter(|_| !hint.ends_with('?') && !line.starts_with('['));
            format!("unknown key `{name}`{}{hint}", table.map(|table| format!(" under {table}")).unwrap_or_default())
        }
        Some(name) if cause.starts_with("unknown variant") => {
            format!("unknown value `{name}`{}", did_you_mean(name, names))
        }
        _ if let Some(word) = bare_word(line) => format!("text needs quotes: write \"{word}\""),
        _ if line.starts_with('[') && cause.starts_with("invalid type: map") => {
            format!("there can be several of these, so write [{line}] above each")
        }
        _ if !line.is_empty() && !line.contains(['=', '[', ']', '"', '\'', ',']) && cause.contains('=') => {
            "this line is no `key = value`; begin a title or a remark with #".into()
        }
        _ if line.contains('\\') && line.contains('"') && cause.contains("escape") => {
            format!("{cause}; put text that has a \\ in 'single quotes'")
        }
        _ => {
            let plain = PLAIN_WORDS.iter().fold(cause.to_owned(), |text, (jargon, plain)| text.replace(jargon, plain));
            let is_about_count = cause.contains("newline") || cause.contains("too many");
            plain + if has_comma_number && is_about_count { "; write a number as 1000.5, with no comma" } else { "" }
        }
    }
}

/// A value that begins with a letter and is none of TOML's own words.
fn bare_word(line: &str) -> Option<&str> {
    let value = line.split_once('=')?.1.split('#').next()?.trim();
    let is_word = value.starts_with(char::is_alphabetic) && !line.contains(['"', '\'']);
    (is_word && !["true", "false", "inf", "nan"].contains(&value.to_lowercase().as_str())).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::DVec3;

    #[derive(Debug, Default, PartialEq, serde::Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Settings {
        pitch: f64,
        name: String,
        program: String,
        add: Vec<String>,
        origin: Option<DVec3>,
        units: Vec<toml::Spanned<Unit>>,
    }

    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Unit {
        limits: [f64; 2],
    }

    fn read(text: &str) -> Result<Settings> {
        parse_toml(&Source::new("a.toml", text))
    }

    #[test]
    fn each_mistake_is_told_with_its_line_and_cure() {
        for (text, told) in [
            ("\npicth = 2", "a.toml:2: unknown key `picth`; did you mean `pitch`?"),
            ("[[units]]\nlimits = [0, 1]\norigin = 2", "a.toml:3: unknown key `origin` under [[units]]; expected"),
            ("[units]\nlimits = [0, 1]", "a.toml:1: there can be several of these, so write [[units]] above each"),
            ("pitch = '2'", "a.toml:1: found the text \"2\", expected a number"),
            ("My job for Monday\npitch = 2", "a.toml:1: this line is no `key = value`"),
            ("name = flat # end mill", "a.toml:1: text needs quotes: write \"flat\""),
            ("origin = [1, 2]", "a.toml:1: found a list of 2, expected a list of 3 numbers"),
            ("\norigin = [10,5, 20, 0]", "a.toml:2: this list has too many values: 4 in place of 3; write a number as"),
            ("[[units]]\nlimits = [0, 400, 5]", "a.toml:2: this list has too many values: 3 in place of 2"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.starts_with(told), "{text}: {error}");
        }
        assert!(read("pitch = 1,000").unwrap_err().message.ends_with("with no comma"));
    }

    #[test]
    fn typing_habits_read_as_they_were_meant() {
        for (typed, meant) in [
            (r#"program = "parts\new\top.nc""#, "program = 'parts/new/top.nc'"),
            (r#"add = ["C:\Users\a.stl", "b\\c.stl"] # \n"#, r"add = ['C:/Users/a.stl', 'b\c.stl']"),
            (r#"program = "f\u00fcr.nc""#, "program = 'für.nc'"),
            (r#"name = "two\nlines.nc""#, "name = '''two\nlines.nc'''"),
            ("pitch = 0,125 # fine", "pitch = 0.125"),
            ("pitch = -12,5", "pitch = -12.5"),
            ("name = “Cover plate”", "name = 'Cover plate'"),
            ("name = '''\npitch = 0,5\n'''", r#"name = "pitch = 0,5\n""#),
        ] {
            assert_eq!(read(typed).unwrap(), toml::from_str(meant).unwrap(), "{typed}");
        }
    }
}
