//! From the text of a machine file to its description.

use crate::diagnostic::{Result, Source, check_version, parse_toml};
use crate::machine::description::{Description, VERSION};
use serde::Deserialize;
use std::path::Path;
use toml::Value;
use toml::de::{DeTable, DeValue};

/// Read alone first, because a later version may hold keys that this one would call mistakes.
#[derive(Deserialize)]
struct Head {
    version: Option<u32>,
}

pub fn description(source: &Source) -> Result<Description> {
    let version = parse_toml::<Head>(source)?.version.unwrap_or(VERSION);
    check_version("machine file", version, VERSION).map_err(|error| error.in_file(&source.name))?;
    let mut description: Description = parse_toml(source)?;
    if let (Ok(written), Ok(kept)) = (DeTable::parse(&source.text), Value::try_from(&description))
        && let Some((offset, message)) = dropped_values(&DeValue::Table(written.into_inner()), &kept, "", 0)
    {
        return Err(source.error_at(offset, "bad-settings", message));
    }
    if description.name.is_empty() {
        description.name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into();
    }
    Ok(description)
}

/// `toml` fills a point or a pair from the start of a longer list, so `[-120,5, 120,5]` would pass for `[-120, 5]`.
/// Gives the place of such a list, and what to say of it.
fn dropped_values(written: &DeValue, kept: &Value, key: &str, offset: usize) -> Option<(usize, String)> {
    match (written, kept) {
        (DeValue::Array(written), Value::Array(kept)) if written.len() > kept.len() => {
            let hint = if kept.iter().all(Value::is_float) { "; decimals take a point" } else { "" };
            Some((offset, format!("`{key}` takes {} values here, but has {}{hint}", kept.len(), written.len())))
        }
        (DeValue::Array(written), Value::Array(kept)) => {
            written.iter().zip(kept).find_map(|(own, kept)| dropped_values(own.get_ref(), kept, key, own.span().start))
        }
        (DeValue::Table(written), _) => written.iter().find_map(|(key, own)| {
            let key: &str = key.get_ref();
            dropped_values(own.get_ref(), kept.get(key)?, key, own.span().start)
        }),
        _ => None,
    }
}
