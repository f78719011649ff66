//! Reading what users type: versions, numbers and names.

use super::{Diagnostic, Result};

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

/// Exactly `N` numbers between commas, or between semicolons and then with decimal commas or points. `form` shows the
/// user what is expected, such as `X,Y,Z`.
pub fn parse_numbers<const N: usize>(text: &str, form: &str) -> Result<[f64; N]> {
    let what = format!("each value of {form}");
    let listed = if text.contains(';') { text.replace(',', ".").replace(';', ",") } else { text.to_owned() };
    let numbers = listed.split(',').map(|word| parse_number(word, &what)).collect::<Result<Vec<_>>>()?;
    numbers.try_into().map_err(|numbers: Vec<f64>| {
        Diagnostic::error("bad-number", format!("{form} takes {N} numbers, but `{text}` has {}", numbers.len()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_listed_with_commas_or_with_semicolons() {
        for text in ["1.5, -2,30", "1,5; -2;30", "1.5;\u{2212}2;30"] {
            assert_eq!(parse_numbers(text, "X,Y,Z").unwrap(), [1.5, -2.0, 30.0]);
        }
        assert!(parse_numbers::<3>("1,5,-2,30", "X,Y,Z").is_err() && parse_numbers::<3>("1,2;3", "X,Y,Z").is_err());
    }
}
