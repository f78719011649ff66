//! The names of each entity's attributes. Part 21 knows attributes by place and XML by name; this table joins the two.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub name: &'static str,
    pub is_text: bool,
    pub is_whole: bool,
    pub is_list: bool,
}

static TABLE: LazyLock<FxHashMap<&'static str, Vec<Attribute>>> = LazyLock::new(|| {
    let mut table = FxHashMap::<_, Vec<Attribute>>::default();
    let mut entries: Vec<Vec<&str>> = Vec::new();
    for line in include_str!("schema.txt").lines().filter(|line| !line.starts_with('#')) {
        match entries.last_mut() {
            Some(entry) if line.starts_with(' ') => entry.extend(line.split_whitespace()),
            _ => entries.push(line.split_whitespace().collect()),
        }
    }
    for words in entries {
        let Some(colon) = words.iter().position(|word| word.ends_with(':')) else { continue };
        let expand = |word: &&'static str| table.get(word).cloned().unwrap_or_else(|| vec![attribute(word)]);
        let attributes: Vec<_> = words[colon + 1..].iter().flat_map(expand).collect();
        table.extend(words[..=colon].iter().map(|name| (name.trim_end_matches(':'), attributes.clone())));
    }
    table
});

fn attribute(word: &'static str) -> Attribute {
    Attribute {
        name: word.trim_end_matches(['\'', '#', '*']),
        is_text: word.contains('\''),
        is_whole: word.contains('#'),
        is_list: word.contains('*'),
    }
}

/// `entity` is in capitals.
pub fn attributes(entity: &str) -> Option<&'static [Attribute]> {
    TABLE.get(entity).map(Vec::as_slice)
}

pub fn entities() -> impl Iterator<Item = &'static str> {
    TABLE.keys().copied().filter(|name| !name.starts_with('+'))
}
