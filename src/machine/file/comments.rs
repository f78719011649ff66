//! Carries the comments of a TOML file into a newly written one, each to the key or table that it stood by.

/// A key with its value, or a table's header, and the comments that belong to it.
#[derive(Default)]
struct Statement<'a> {
    above: Vec<&'a str>,
    code: String,
    beside: Option<&'a str>,
}

impl Statement<'_> {
    fn key(&self) -> &str {
        self.code.split('=').next().unwrap_or_default().trim().trim_matches(['"', '\''])
    }
}

/// A header and the keys under it. The first of a file has no header.
type Section<'a> = Vec<Statement<'a>>;

/// `new` with every comment of `old`. One whose key or table is gone goes to the end of the file.
pub fn carried(old: &str, new: &str) -> String {
    let ((old, closing), (mut new, _)) = (sections(old), sections(new));
    let mut homeless = Vec::new();
    for (index, section) in old.iter().enumerate() {
        let mut heir = if index == 0 { Some(0) } else { heir_of(section, &new) }.map(|heir| &mut new[heir]);
        for (place, statement) in section.iter().enumerate() {
            let mut twin = heir.iter_mut().flat_map(|heir| heir.iter_mut());
            // What opens the file is about the whole of it.
            let found = if (index, place) == (0, 0) { twin.next() } else { twin.find(|s| s.key() == statement.key()) };
            match found {
                Some(twin) => {
                    twin.above.extend(&statement.above);
                    let displaced = statement.beside.and_then(|beside| twin.beside.replace(beside));
                    twin.above.extend(displaced);
                }
                None => homeless.extend(statement.above.iter().copied().chain(statement.beside)),
            }
        }
    }
    homeless.extend(closing);
    let lines = |section: &Section| -> String {
        let written = |statement: &Statement| {
            let above: String = statement.above.iter().map(|comment| format!("{comment}\n")).collect();
            let beside = statement.beside.map(|comment| format!(" {comment}")).unwrap_or_default();
            format!("{above}{}{beside}\n", statement.code)
        };
        section.iter().map(written).collect()
    };
    let last = (!homeless.is_empty()).then(|| homeless.join("\n") + "\n");
    new.iter().map(lines).chain(last).collect::<Vec<_>>().join("\n")
}

/// The table of the same header; of several, the one with the same name, or else the same motion or file.
fn heir_of(section: &Section, new: &[Section]) -> Option<usize> {
    let header = section.first()?.key();
    let mut namesakes = (1..new.len()).filter(|&index| new[index][0].key() == header);
    if !header.starts_with("[[") {
        return namesakes.next();
    }
    ["name", "motion", "file"].into_iter().find_map(|key| {
        let wanted = text_of(section, key)?;
        namesakes.clone().find(|&index| text_of(&new[index], key) == Some(wanted))
    })
}

/// The last step of a path, so that a file that is found from another folder is still the same.
fn text_of<'a>(section: &'a Section, key: &str) -> Option<&'a str> {
    let value = section.iter().find(|statement| statement.key() == key)?.code.split_once('=')?.1;
    let value = value.trim().trim_matches(['"', '\'']);
    if key == "file" { value.rsplit(['/', '\\']).next() } else { Some(value) }
}

/// The sections, and the comments after the last. Text that is not TOML still gives up its comments.
fn sections(mut text: &str) -> (Vec<Section<'_>>, Vec<&str>) {
    let (mut sections, mut statement, mut depth) = (vec![Vec::new()], Statement::default(), 0);
    loop {
        let (token, rest) = text.split_at(token_length(text));
        match token.chars().next() {
            Some('#') if statement.code.trim().is_empty() || depth > 0 => statement.above.push(token.trim_end()),
            Some('#') => statement.beside = Some(token.trim_end()),
            Some('\n') if depth > 0 => statement.code.push('\n'),
            Some('\n') | None if !statement.code.trim().is_empty() => {
                statement.code = statement.code.trim().to_owned();
                if statement.code.starts_with('[') {
                    statement.code.retain(|letter| !letter.is_whitespace());
                    sections.push(Vec::new());
                }
                let last = sections.len() - 1;
                sections[last].push(std::mem::take(&mut statement));
            }
            None => return (sections, statement.above),
            Some(first) => {
                depth += i32::from(matches!(first, '[' | '{')) - i32::from(matches!(first, ']' | '}'));
                statement.code.push_str(token);
            }
        }
        text = rest;
    }
}

/// A comment, a string, or else one character.
fn token_length(text: &str) -> usize {
    let line = || text.find('\n').unwrap_or(text.len());
    let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| text.starts_with(quote)) else {
        return if text.starts_with('#') { line() } else { text.chars().next().map_or(0, char::len_utf8) };
    };
    let end = if quote.len() == 1 { line() } else { text.len() };
    let mut letters = text[..end].char_indices().skip(quote.len());
    while let Some((at, letter)) = letters.next() {
        if letter == '\\' && quote.starts_with('"') {
            letters.next();
        } else if text[at..].starts_with(quote) {
            // A long string may end in quotes of its own.
            let run = text[at..].len() - text[at..].trim_start_matches(letter).len();
            return at + if quote.len() == 1 { 1 } else { run };
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::carried;

    #[test]
    fn comments_follow_their_keys_and_tables() {
        let old = "# Mill 3\r\nversion = 1\ntitle = \"No. #3 \\\" #\" # hall B\n[[units]] # worn\nname = 'x'\nmotion = 'X'\n\
                   # measured\nlimits = [ # soft\n 0, 5]\nhome = 1 # gone\n[[units]]\nname = 'y' # rebuilt\n# end";
        let new = "version = 1\ntitle = \"#\"\n\n[[units]]\nname = \"y\"\n\n[[units]]\nname = \"slide\"\nmotion = \"X\"\n\
                   limits = [0.0, 6.0]\n";
        let wanted = "# Mill 3\nversion = 1\ntitle = \"#\" # hall B\n\n[[units]]\nname = \"y\" # rebuilt\n\n[[units]] # worn\n\
                      name = \"slide\"\nmotion = \"X\"\n# measured\n# soft\nlimits = [0.0, 6.0]\n\n# gone\n# end\n";
        assert_eq!(carried(old, new), wanted);
        assert_eq!(carried(wanted, new), wanted);
        assert_eq!(carried("", new), new);
    }

    #[test]
    fn long_strings_and_broken_files_keep_their_meaning() {
        let long = "title = \"\"\"\n# text\n[a]\"\"\"\"\nversion = 1\n";
        assert_eq!(carried(long, long), long);
        assert_eq!(carried("a = \"open\nb = [1, # one\n# two", "version = 1\n"), "version = 1\n\n# one\n# two\n");
    }
}
