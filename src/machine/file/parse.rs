//! From the text of a machine file to its description.

use crate::diagnostic::{Result, Source, check_version, parse_toml};
use crate::machine::description::{Description, VERSION};
use serde::Deserialize;
use std::path::Path;

/// Read alone first, because a later version may hold keys that this one would call mistakes.
#[derive(Deserialize)]
struct Head {
    version: Option<u32>,
}

pub fn description(source: &Source) -> Result<Description> {
    let version = parse_toml::<Head>(source)?.version.unwrap_or(VERSION);
    check_version("machine file", version, VERSION).map_err(|error| error.in_file(&source.name))?;
    let mut description: Description = parse_toml(source)?;
    if description.name.is_empty() {
        description.name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(description)
}
