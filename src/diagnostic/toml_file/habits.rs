//! What people type that is not TOML but can mean only one thing. Each is mended in place, so no byte moves.

/// The keys whose values may name files, in any of our formats.
const PATH_KEYS: [&str; 10] =
    ["add", "file", "job", "machine", "material_library", "program", "shape", "stock", "target", "tool_library"];

/// Mends Windows paths in double quotes, a decimal comma in a lone number, and a word processor's quotes.
pub fn forgiven(text: &str) -> String {
    let (mut mended, mut open_quotes) = (String::with_capacity(text.len()), None);
    for line in text.split_inclusive('\n') {
        let is_comment = open_quotes.is_none() && line.trim_start().starts_with('#');
        let long_quotes = ["\"\"\"", "'''"].into_iter().filter(|&quotes| open_quotes.is_none_or(|open| open == quotes));
        let first = long_quotes.filter_map(|quotes| Some((line.find(quotes)?, quotes))).min().filter(|_| !is_comment);
        match line.split_once('=').filter(|_| !is_comment && open_quotes.is_none() && first.is_none()) {
            Some((key, value)) => {
                let value = decimal_comma(value).or_else(|| curly_quotes(value)).unwrap_or_else(|| value.to_owned());
                mended += &windows_paths(&format!("{key}={value}"));
            }
            None => mended += line,
        }
        if let Some((_, quotes)) = first.filter(|(_, quotes)| line.matches(quotes).count() % 2 == 1) {
            open_quotes = open_quotes.xor(Some(quotes));
        }
    }
    mended
}

/// Not for `1,000`, which is a thousand to some.
fn decimal_comma(value: &str) -> Option<String> {
    let (whole, fraction) = value.split('#').next()?.trim().trim_start_matches(['-', '+']).split_once(',')?;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_thousands = fraction.len() == 3 && whole != "0";
    (is_digits(whole) && is_digits(fraction) && !may_be_thousands).then(|| value.replacen(',', ".", 1))
}

fn curly_quotes(value: &str) -> Option<String> {
    let inside = value.trim().strip_prefix(['“', '„', '”'])?.strip_suffix(['”', '“'])?;
    // A curly quote takes three bytes.
    Some(value.replacen(value.trim(), &format!("  \"{inside}\"  "), 1))
}

fn windows_paths(line: &str) -> String {
    let mut is_path = false;
    let pieces = line.split('"').enumerate().map(|(index, piece)| {
        let is_quoted = index % 2 == 1;
        if let Some((before, _)) = piece.rsplit_once('=').filter(|_| !is_quoted) {
            is_path = before.trim().rsplit([' ', '{', ',', '.']).next().is_some_and(|key| PATH_KEYS.contains(&key));
        }
        if is_quoted && is_path && !is_escaped(piece) { piece.replace('\\', "/") } else { piece.to_owned() }
    });
    // An escaped quote would be taken for a string's end, and a path has none.
    if line.contains("\\\"") { line.to_owned() } else { pieces.collect::<Vec<_>>().join("\"") }
}

/// Whether a program wrote this: each backslash is doubled, or begins a character's number.
fn is_escaped(text: &str) -> bool {
    let is_number = |rest: &str| {
        let digits = rest.strip_prefix(['u', 'U']).and_then(|digits| digits.get(..4));
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    text.replace("\\\\", "").split('\\').skip(1).all(is_number)
}
