//! Reading what users type: TOML files, numbers and names.

use super::{Diagnostic, Result, Source};
use serde::de::DeserializeOwned;

/// Reads a TOML file. Give `T` `deny_unknown_fields`, and a mistyped key is named with the likely one.
pub fn parse_toml<T: DeserializeOwned>(source: &Source) -> Result<T> {
    toml::from_str(&source.text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let cause = error.message().trim();
        let line = source.text.lines().nth(source.line_at(offset) as usize - 1).unwrap_or_default();
        let mut names = cause.split('`').skip(1).step_by(2);
        let message = match names.next() {
            Some(name) if cause.starts_with("unknown field") => {
                format!("unknown key `{name}`{}", did_you_mean(name, names))
            }
            Some(name) if cause.starts_with("unknown variant") => {
                format!("unknown value `{name}`{}", did_you_mean(name, names))
            }
            _ if line.contains('\\') && line.contains('"') => {
                format!("{cause}; put a Windows path in 'single quotes', or write it with /")
            }
            _ => cause.to_owned(),
        };
        source.error_at(offset, "bad-settings", message)
    })
}

/// Refuses a file that a later milltwin wrote.
pub fn check_version(what: &str, found: u32, newest: u32) -> Result<()> {
    if (1..=newest).contains(&found) {
        return Ok(());
    }
    let message = format!("this {what} has version {found}, and this milltwin reads up to version {newest}");
    Err(Diagnostic::error("unknown-version", message))
}

/// The end of a message about an unknown name: the likely one, or else all of them.
pub fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |name: &str| strsim::jaro_winkler(&typed.to_lowercase(), &name.to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(best) if likeness(best) > 0.8 => format!("; did you mean `{best}`?"),
        Some(_) => format!("; expected one of {}", known.join(", ")),
        None => String::new(),
    }
}

/// A finite number. `what` names it in the message.
pub fn parse_number(text: &str, what: &str) -> Result<f64> {
    let number = text.trim().replace('\u{2212}', "-").parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Diagnostic::error("bad-number", format!("{what} must be a number, not `{}`", text.trim())))
}

/// Exactly `N` numbers between commas. `form` shows the user what is expected, such as `X,Y,Z`.
pub fn parse_numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N]> {
    let what = format!("each value of {form}");
    let numbers = text.split(',').map(|word| parse_number(word, &what)).collect::<Result<Vec<_>>>()?;
    numbers.try_into().map_err(|numbers: Vec<f64>| {
        Diagnostic::error("bad-number", format!("{form} takes {N} numbers, but `{text}` has {}", numbers.len()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        pitch: f64,
    }

    #[test]
    fn a_mistyped_key_is_named_with_its_line_and_the_likely_one() {
        assert_eq!(parse_toml::<Settings>(&Source::new("a.toml", "pitch = 2")).unwrap().pitch, 2.0);
        let error = parse_toml::<Settings>(&Source::new("a.toml", "\npicth = 2")).unwrap_err();
        assert_eq!(error.to_string(), "a.toml:2: unknown key `picth`; did you mean `pitch`?");
    }
}
