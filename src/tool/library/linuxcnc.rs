//! LinuxCNC's `tool.tbl`: `T1 P1 D6 Z40 ;remark`. It does not say its units.

use super::{Description, MM_PER_INCH, bad};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, parse_number};
use crate::tool::ToolSpec;

/// A table whose tools are all thinner than this many units is in inches.
const LARGEST_INCH_TOOL: f64 = 1.0;

fn split(line: &str) -> (&str, &str) {
    line.split_once(';').map_or((line.trim(), ""), |(words, remark)| (words.trim(), remark.trim()))
}

fn is_entry(words: &str) -> bool {
    matches!(words.as_bytes(), [b'T' | b't', b'0'..=b'9', ..])
        && words.contains(['P', 'p', 'D', 'd'])
        && !words.contains(['G', 'g', 'M', 'm', '('])
}

/// A title may stand above a table that holds nothing but entries.
pub fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(|line| split(line).0).filter(|words| !words.is_empty());
    if lines.next().is_some_and(is_entry) {
        lines.all(|words| !words.contains(['G', 'g']))
    } else {
        lines.next().is_some_and(is_entry) && lines.all(is_entry)
    }
}

struct Entry {
    number: u32,
    diameter: f64,
    description: Description,
}

fn entry(words: &str, remark: &str) -> Result<Entry> {
    let (mut number, mut diameter) = (None, 0.0);
    for word in words.split_whitespace() {
        let (letter, value) = word.split_at(word.ceil_char_boundary(1));
        let value = parse_number(value, &format!("what follows `{letter}`"))?;
        match letter {
            "T" | "t" => number = Some(value).filter(|number| (0.0..1e9).contains(number) && number.fract() == 0.0),
            "D" | "d" => diameter = value.abs(),
            _ => {}
        }
    }
    let number = number.ok_or_else(|| bad("the line needs a T word with a whole number"))? as u32;
    Ok(Entry { number, diameter, description: Description::of(remark) })
}

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
    let mut lines = (1..).zip(source.text.lines().map(split)).filter(|(_, (words, _))| !words.is_empty()).peekable();
    if let Some((line, _)) = lines.next_if(|(_, (words, _))| !is_entry(words)) {
        diagnostics.push(Diagnostic::note("unusable-tool", "this line is no tool, and is taken for a title").at(line));
    }
    let entries = lines.map(|(line, (words, remark))| entry(words, remark).map_err(|error| error.at(line)));
    let entries = entries.collect::<Result<Vec<_>>>()?;
    let unit = unit_of(&entries, diagnostics);
    let (sized, unsized_): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.diameter > 0.0);
    if !unsized_.is_empty() {
        let numbers: Vec<String> = unsized_.iter().take(20).map(|entry| format!("T{}", entry.number)).collect();
        let message = format!("the table gives no diameter for {}, so they are left out", numbers.join(", "));
        diagnostics.push(Diagnostic::note("unusable-tool", message));
    }
    Ok(sized
        .iter()
        .filter_map(|entry| entry.description.spec(entry.number, unit, Some(entry.diameter * unit)))
        .collect())
}

/// A remark such as `1/4" end mill` beside D0.25 settles it; else the sizes do.
fn unit_of(entries: &[Entry], diagnostics: &mut Diagnostics) -> f64 {
    let agrees = |unit: &f64| {
        let stated = |entry: &Entry| Some((entry.description.stated_diameter()? / entry.diameter / unit - 1.0).abs());
        entries.iter().filter_map(stated).any(|error| error < 0.03)
    };
    let is_small = entries.iter().all(|entry| entry.diameter <= LARGEST_INCH_TOOL);
    let unit = [1.0, MM_PER_INCH].into_iter().find(agrees).unwrap_or(if is_small { MM_PER_INCH } else { 1.0 });
    let name = if unit == 1.0 { "millimetres" } else { "inches" };
    let message = format!("a tool table does not say its units; assumed {name}, from its diameters and remarks");
    diagnostics.push(Diagnostic::note("assumed-units", message));
    unit
}
