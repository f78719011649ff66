//! How a machine file names parts. A pattern is a part's name, a group around it, its file, or the start of its name
//! followed by `*`. An assembly from CAD may list thousands, so they are looked up and not tried one by one.

use super::MachinePart;
use rustc_hash::FxHashSet;

impl MachinePart {
    pub fn matches(&self, pattern: &str) -> bool {
        self.exact_patterns().any(|own| own == pattern)
            || pattern.strip_suffix('*').is_some_and(|start| self.name.starts_with(start))
    }

    /// The groups around it, from the outermost.
    pub(super) fn groups(&self) -> impl Iterator<Item = &str> {
        groups_around(&self.name)
    }

    fn exact_patterns(&self) -> impl Iterator<Item = &str> {
        self.groups().chain([self.name.as_str()]).chain(self.file.as_deref())
    }
}

pub fn groups_around(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices('/').map(|(end, _)| &name[..end])
}

/// Patterns, to be asked about parts.
pub struct Patterns<'a> {
    exact: FxHashSet<&'a str>,
    starts: Vec<&'a str>,
}

impl<'a> Patterns<'a> {
    pub fn new(list: &'a [String]) -> Self {
        let starts = list.iter().filter_map(|pattern| pattern.strip_suffix('*')).collect();
        Self { exact: list.iter().map(String::as_str).collect(), starts }
    }

    pub fn fit(&self, part: &MachinePart) -> bool {
        part.exact_patterns().any(|own| self.exact.contains(own))
            || self.starts.iter().any(|start| part.name.starts_with(start))
    }
}

/// Parts, to be asked about patterns.
pub struct PartNames<'a> {
    exact: FxHashSet<&'a str>,
    names: Vec<&'a str>,
}

impl<'a> PartNames<'a> {
    pub fn new(parts: impl Iterator<Item = &'a MachinePart> + Clone) -> Self {
        let names = parts.clone().map(|part| part.name.as_str()).collect();
        Self { exact: parts.flat_map(MachinePart::exact_patterns).collect(), names }
    }

    pub fn any_fits(&self, pattern: &str) -> bool {
        let begins_one = |start: &str| self.names.iter().any(|name| name.starts_with(start));
        self.exact.contains(pattern) || pattern.strip_suffix('*').is_some_and(begins_one)
    }
}
