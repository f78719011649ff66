//! The example jobs that are compiled into the program.

macro_rules! examples {
    ($($name:literal,)*) => {
        &[$(($name, include_bytes!(concat!("../../examples/", $name)))),*]
    };
}

/// Each `.toml` is a job, in the order of the gallery. The rest are the files that they name.
#[rustfmt::skip]
const FILES: &[(&str, &[u8])] = examples![
    "bracket.toml", "bracket.stp",
    "crash.toml", "crash.stp",
    "clamps.toml", "clamps.nc",
    "swirl.toml", "swirl.nc",
    "groove.toml", "groove.nc", "groove.obj",
];

/// The job that `milltwin` opens by itself.
pub const DEFAULT: &str = "bracket";

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|(name, _)| name.strip_suffix(".toml"))
}

pub(super) fn file(name: &str) -> Option<&'static [u8]> {
    FILES.iter().find(|(known, _)| *known == name).map(|&(_, bytes)| bytes)
}
