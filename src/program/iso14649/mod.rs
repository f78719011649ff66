//! ISO 14649 (STEP-NC) milling programs.
//!
//! Part 21 and XML both become a [`Document`] of instances. `read` turns those into the typed `model`, and `paths`
//! turns the model into waypoints. AP238 files join at the model.

pub(super) mod curve;
pub(super) mod entity;
mod feature;
pub(super) mod model;
mod paths;
mod plane;
pub(super) mod read;
mod schema;
#[cfg(test)]
mod tests;
mod xml;

use super::part21::{self, Document};
use super::{Context, Language, ap238};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits};
use crate::toolpath::Toolpath;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Part21,
    Xml,
}

fn document(source: &Source) -> Result<Document> {
    if source.text.len() > limits::STEP_TEXT_BYTES {
        let message = format!("a STEP-NC file may hold at most {} MB", limits::STEP_TEXT_BYTES / 1_000_000);
        return Err(Diagnostic::error("too-large", message));
    }
    if Language::of(source) == Language::Xml { xml::parse(source) } else { part21::parse(source) }
}

pub fn read(source: Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    diagnostics.within(&source.name, |diagnostics| {
        let document = document(&source)?;
        let read = if ap238::recognises(&document) { ap238::program } else { read::program };
        let path = paths::plan(&read(&document, diagnostics)?, context, diagnostics)?;
        Ok(Toolpath { sources: vec![source.clone()], ..path })
    })
}

/// The same instances in another encoding.
pub fn convert(source: &Source, to: Encoding) -> Result<String> {
    let checked = document(source).and_then(|document| document.check_references().map(|()| document));
    let document = checked.map_err(|error| error.in_file(&source.name))?;
    Ok(match to {
        Encoding::Part21 => part21::write(&document),
        Encoding::Xml => xml::write(&document),
    })
}
