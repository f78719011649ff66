//! From the text of a machine file to its description.

use crate::diagnostic::{Result, Source, parse_versioned};
use crate::machine::description::{Description, VERSION};
use std::path::Path;

pub fn description(source: &Source) -> Result<Description> {
    let mut description: Description = parse_versioned(source, "machine file", VERSION)?;
    if description.name.is_empty() {
        description.name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(description)
}
