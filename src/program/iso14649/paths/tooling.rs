//! Numbers for a program's tools, and lengths for those that state none.

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::program::Context;
use crate::program::iso14649::model::{Cutter, Item, Program};
use crate::tool::{Tool, ToolKind, ToolSpec, ToolTable};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The length that a tool of unknown length has while its paths are made.
const AMPLE_MM: f64 = 2000.0;

struct Entry<'a> {
    cutter: &'a Cutter,
    line: u32,
    /// How far below the top of the blank its tip goes.
    reach: f64,
}

pub struct Tooling<'a> {
    context: &'a Context,
    entries: BTreeMap<u32, Entry<'a>>,
    first: Option<u32>,
}

impl<'a> Tooling<'a> {
    /// A tool whose name is a number keeps it. The others count up from 1 in the order of use.
    pub fn new(program: &'a Program, context: &'a Context) -> Self {
        let mut used = Vec::<Entry>::new();
        for item in &program.items {
            let Item::Step(step) = item else { continue };
            let new = step.tool.as_ref().filter(|cutter| used.iter().all(|entry| entry.cutter != *cutter));
            used.extend(new.map(|cutter| Entry { cutter, line: step.step.line, reach: 0.0 }));
        }
        let own_number = |entry: &Entry| entry.cutter.spec.name.as_ref()?.trim_start_matches('T').parse::<u32>().ok();
        let claimed: BTreeSet<u32> = used.iter().filter_map(own_number).collect();
        let mut free = (1..).filter(|number| !claimed.contains(number));
        let (mut entries, mut first) = (BTreeMap::new(), None);
        for entry in used {
            let own = own_number(&entry).filter(|number| !entries.contains_key(number));
            let number = own.or_else(|| free.next()).unwrap_or(0);
            entries.insert(number, entry);
            first.get_or_insert(number);
        }
        Self { context, entries, first }
    }

    pub fn first(&self) -> u32 {
        self.first.or(self.context.first_tool).unwrap_or(1)
    }

    pub fn number(&self, cutter: &Cutter) -> u32 {
        self.entries.iter().find(|(_, entry)| entry.cutter == cutter).map_or(self.first(), |(number, _)| *number)
    }

    pub fn for_planning(&self, number: u32) -> Result<Option<Arc<Tool>>> {
        if let Some(given) = self.context.tools.get(&number) {
            return Ok(Some(given.clone()));
        }
        let build = |entry: &Entry| {
            let mut spec = ToolSpec { number, ..entry.cutter.spec.clone() };
            spec.stickout.get_or_insert(AMPLE_MM.max(spec.flute.unwrap_or(0.0)));
            if spec.kind == ToolKind::Tapered {
                spec.flute.get_or_insert(taper_length(&spec));
            }
            spec.build(&mut Diagnostics::default()).map(Arc::new)
        };
        self.entries.get(&number).map(build).transpose()
    }

    pub fn note_reach(&mut self, number: u32, reach: f64) {
        self.entries.entry(number).and_modify(|entry| entry.reach = entry.reach.max(reach));
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) -> Result<ToolTable> {
        let mut tools = self.context.tools.clone();
        for (&number, entry) in self.entries.iter().filter(|(number, _)| !self.context.tools.contains_key(number)) {
            // The steps of a tool that cannot be built were skipped, with the reason.
            let Ok(Some(planned)) = self.for_planning(number) else { continue };
            let mut spec = planned.spec.clone();
            if entry.cutter.spec.stickout.is_none() {
                let point = super::drill::height_of_radius(&planned, planned.diameter / 2.0);
                let least = spec.flute.unwrap_or(3.0 * planned.diameter.min(20.0)).max(point);
                let stickout = (entry.reach.max(least) + 5.0).round().min(AMPLE_MM.max(least));
                let message = format!(
                    "tool {number} ({}) has no stated length: assumed a stick-out of {stickout} mm, enough for its work",
                    planned.describe()
                );
                diagnostics.push(Diagnostic::note("assumed-tool-size", message).at(entry.line));
                spec.stickout = Some(stickout);
            }
            let mut notes = Diagnostics::default();
            tools.insert(number, Arc::new(spec.build(&mut notes).map_err(|error| error.at(entry.line))?));
            diagnostics.extend(notes.as_slice().iter().map(|note| note.clone().at(entry.line)));
        }
        Ok(tools)
    }
}

/// A taper that went on for the whole stick-out would be absurdly wide.
fn taper_length(spec: &ToolSpec) -> f64 {
    (4.0 * spec.d.unwrap_or(0.0)).min(spec.stickout.unwrap_or(AMPLE_MM))
}
