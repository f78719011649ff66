//! Tool data and operations. They come in any order, and count from the first move after them.

use super::reader::Reader;
use super::statement::{Statement, bad};
use crate::diagnostic::{Diagnostic, Result};
use crate::program::annotations::Annotations;
use crate::tool::{ToolKind, ToolSpec};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Tools {
    pub annotations: Annotations,
    /// What has been said since the last move.
    spec: Option<(ToolSpec, u32)>,
    number: Option<u32>,
    operation: Option<String>,
    name: Option<String>,
    /// NX knows its tools by name, and need not number them.
    numbers: BTreeMap<String, u32>,
    /// The first shape that each tool was given.
    shapes: BTreeMap<u32, ToolSpec>,
    highest_number: u32,
    has_begun: bool,
}

/// APT's seven numbers, of which two only repeat where the corner's centre is.
fn cutter(d: f64, corner: f64, bottom_degrees: f64, side_degrees: f64, height: f64) -> ToolSpec {
    let spec = ToolSpec { flute: (height > 0.0).then_some(height), ..ToolSpec::new(0, ToolKind::Flat, d) };
    if bottom_degrees > 0.0 {
        return ToolSpec { kind: ToolKind::Drill, angle: Some(180.0 - 2.0 * bottom_degrees), ..spec };
    }
    spec.with_corner_and_taper(corner, side_degrees)
}

impl Reader<'_> {
    /// Whether the statement is about tools or operations.
    pub fn tool_statement(&mut self, statement: &Statement) -> Result<bool> {
        let plain = |index: usize| statement.numbers.get(index).copied().unwrap_or(0.0);
        let (unit, line, tools) = (self.unit, self.recorder.line, &mut self.tools);
        let mm = |index: usize| plain(index) * unit;
        match statement.major.as_str() {
            "TOOLPATH" => {
                tools.operation = statement.fields().next().map(str::to_owned);
                tools.name = statement.fields().nth(2).map(str::to_ascii_uppercase);
                self.is_nx = true;
            }
            "LOADTL" | "LOAD" => {
                let number = statement.numbers.first().filter(|number| (0.0..1e9).contains(*number));
                tools.number = Some(*number.ok_or_else(|| bad("the tool has no number"))? as u32);
            }
            "CUTTER" => {
                let height = if statement.numbers.len() == 3 { mm(2) } else { mm(6) };
                tools.spec = Some((cutter(mm(0), mm(1), plain(4), plain(5), height), line));
            }
            "TLDATA" if statement.has(&["DRILL"]) => {
                let bottom = if plain(3) > 0.0 { 90.0 - plain(3) / 2.0 } else { 0.0 };
                tools.spec = Some((cutter(mm(0), 0.0, bottom, 0.0, if mm(4) > 0.0 { mm(4) } else { mm(2) }), line));
            }
            "TLDATA" if statement.has(&["MILL"]) => {
                tools.spec = Some((cutter(mm(0), mm(1), plain(4), plain(3), mm(2)), line))
            }
            "TLDATA" => self.recorder.say("bad-tool", statement.text, Diagnostic::warning, || {
                format!("TLDATA/{:.20} is a kind of tool whose numbers are not read", statement.text)
            }),
            "CSI_SET_FLUTE_LENGTH" => tools.spec.iter_mut().for_each(|(spec, _)| spec.flute = Some(mm(0))),
            "CSI_SET_EXTENSION_LENGTH" => {
                if let Some((spec, _)) = &mut tools.spec {
                    (spec.stickout, spec.flute) = (Some(mm(0)), spec.flute.map(|flute| flute.min(mm(0))));
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline]
    pub fn begin_operation(&mut self) -> Result<()> {
        let tools = &mut self.tools;
        let is_first = !std::mem::replace(&mut tools.has_begun, true);
        if !is_first && tools.spec.is_none() && tools.number.is_none() && tools.operation.is_none() {
            return Ok(());
        }
        let (spec, loaded, operation) = (tools.spec.take(), tools.number.take(), tools.operation.take());
        // With no number, a name or else the shape tells one tool from another.
        let key = tools.name.take().or_else(|| spec.as_ref().map(|(spec, _)| format!("{spec:?}")));
        let unused = tools.highest_number.saturating_add(1);
        let fresh = if is_first || key.is_none() { self.recorder.tool() } else { unused };
        let number = loaded.or_else(|| tools.numbers.get(key.as_ref()?).copied()).unwrap_or(fresh);
        tools.highest_number = tools.highest_number.max(number);
        tools.numbers.extend(key.map(|key| (key, number)));
        tools.annotations.adopt(number, &mut self.recorder);
        if let Some((spec, line)) = spec {
            let first = tools.shapes.entry(number).or_insert_with(|| spec.clone());
            if (first.kind, first.d, first.r) != (spec.kind, spec.d, spec.r)
                && !self.context.tools.contains_key(&number)
            {
                self.recorder.say("not-simulated", number, Diagnostic::error, || {
format!("line {line} gives tool {number} another shape. It is simulated with its first; give each its own number")
});
            }
            self.recorder.describe_tool(&ToolSpec { number, ..spec }, line);
        }
        if loaded.is_some() || operation.is_some() || number != self.recorder.tool() {
            self.recorder.begin_step(number, operation)?;
        }
        Ok(())
    }
}
