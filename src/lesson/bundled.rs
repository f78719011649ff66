//! The lessons that are compiled into the program.

use crate::diagnostic::{Result, did_you_mean};

macro_rules! lessons {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),*]
    };
}

/// In the order in which they are best taken.
const LESSONS: &[(&str, &str)] = lessons![
    "axes",
    "workplan",
    "waypoints",
    "first-program",
    "find-a-crash",
    "tri-dexel",
    "feed-and-force",
    "postures",
];

pub fn names() -> impl Iterator<Item = &'static str> {
    LESSONS.iter().map(|&(name, _)| name)
}

pub fn text(name: &str) -> Result<&'static str> {
    let found = LESSONS.iter().find(|(known, _)| *known == name).map(|&(_, text)| text);
    found.ok_or_else(|| super::bad(format!("no bundled lesson is called `{name}`{}", did_you_mean(name, names()))))
}
