//! What comments say: messages, the names of steps, and the tools and stock that CAM systems list.

use super::interpreter::Interpreter;
use super::lexer::comment_text;
use crate::diagnostic::{Result, limits};
use crate::geometry::MM_PER_INCH;
use crate::geometry::{Aabb, Solid};
use crate::program::annotations::Annotations;
use crate::tool::library::Description;
use crate::tool::{ToolKind, ToolSpec};
use crate::toolpath::Action;
use glam::DVec3;
use std::collections::BTreeMap;

/// A longer comment is prose.
const LONGEST_DESCRIPTION: usize = 200;

/// A larger "diameter" is some other number.
const LARGEST_TOOL_MM: f64 = 320.0;

/// Comments that are looked at between two moves.
const COMMENTS_KEPT: usize = 12;

#[derive(Clone)]
enum ToolNote {
    Words(Description),
    /// CutViewer's `TOOL/MILL,diameter,corner,length,taper` and `TOOL/DRILL,diameter,angle,length`.
    Numbers {
        is_drill: bool,
        numbers: [f64; 4],
    },
}

#[derive(Default)]
pub struct Comments {
    annotations: Annotations,
    /// In the program's units, which may not be known yet, with their lines.
    tools: BTreeMap<u32, (ToolNote, u32)>,
    corners: [Option<(DVec3, Option<f64>)>; 2],
    /// The comments since the last cut, with their lines, and whether each stands beside a T word.
    recent: Vec<(String, u32, bool)>,
    recent_since: usize,
}

fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(head, _)| head.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

fn numbers(text: &str) -> Vec<f64> {
    let number = |word: &str| word.trim_matches(|c: char| c.is_alphabetic() || c == ' ').parse().ok();
    text.split(',').map_while(number).take_while(|number: &f64| number.abs() < limits::LENGTH_MM / 100.0).collect()
}

/// The number of the tool that a comment such as `T3 ...`, `TOOL: T3 ...` or `... TOOL - 3 ...` is about.
fn tool_number(text: &str) -> Option<(u32, &str)> {
    let listed = || text.find("TOOL - ").map(|index| &text[index + 7..]);
    let rest = strip_prefix(text, "TOOL").map_or(text, |rest| rest.trim_start_matches([' ', ':', '-', '#']));
    let rest = strip_prefix(rest, "T").or((rest.len() < text.len()).then_some(rest));
    let digits = |rest: &str| {
        let end = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
        Some((rest[..end].parse().ok().filter(|_| !rest[end..].starts_with(['/', '.', '"']))?, end))
    };
    match rest.and_then(|rest| digits(rest).map(|(number, end)| (number, &rest[end..]))) {
        None => listed().and_then(digits).map(|(number, _)| (number, text)),
        found => found,
    }
}

/// Mastercam lists the offsets as `| H1 | D1 |`, and that D is no diameter.
fn without_registers(text: &str) -> String {
    let is_register = |field: &str| field.strip_prefix(['H', 'D']).is_some_and(|rest| rest.parse::<u32>().is_ok());
    let fields = text.split('|').map(str::trim).filter(|field| !(is_register(field) && text.contains('|')));
    fields.collect::<Vec<_>>().join(" ").trim_matches([' ', '=', ':', '-']).to_owned()
}

impl ToolNote {
    fn of(text: &str, is_beside_tool: bool) -> Option<Self> {
        if let Some((kind, rest)) = strip_prefix(text, "TOOL/").and_then(|rest| rest.split_once(',')) {
            let values = numbers(rest);
            let numbers = std::array::from_fn(|index| values.get(index).copied().unwrap_or(0.0));
            return Some(Self::Numbers { is_drill: kind.trim().eq_ignore_ascii_case("DRILL"), numbers });
        }
        let words = Description::of(text);
        let has_size = words.spec(0, 1.0, None).is_some();
        let is_surely_a_size = words.names_diameter || words.stated_diameter().is_some();
        let is_tool = match is_beside_tool {
            true => words.kind.is_some() || (words.names_diameter && (text.contains('=') || text.len() < 16)),
            // Away from a T word, "drill 10 mm deep" is an operation.
            false => words.kind.is_some() && is_surely_a_size && !text.to_ascii_uppercase().contains("DEEP"),
        };
        (has_size && is_tool).then_some(Self::Words(words))
    }

    fn spec(&self, number: u32, unit: f64) -> Option<ToolSpec> {
        let (is_drill, [d, second, length, taper]) = match self {
            Self::Words(words) => return words.spec(number, unit, None),
            Self::Numbers { is_drill, numbers } => (*is_drill, *numbers),
        };
        let spec = ToolSpec {
            flute: (length > 0.0).then_some(length * unit),
            ..ToolSpec::new(number, ToolKind::Flat, d * unit)
        };
        Some(if is_drill {
            ToolSpec { kind: ToolKind::Drill, angle: (second > 0.0).then_some(second), ..spec }
        } else {
            spec.with_corner_and_taper(second * unit, taper)
        })
    }
}

impl Interpreter<'_> {
    /// `before` is the part of the line that precedes the comment.
    pub fn comment(&mut self, token: &str, before: &str) -> Result<()> {
        // Only the head of the line, or a line of many comments would take quadratic time.
        let (text, before) = (comment_text(token), &before[..before.floor_char_boundary(LONGEST_DESCRIPTION)]);
        if token.starts_with(';') && text.ends_with(';') && !before.trim().is_empty() && is_code(text) {
            self.not_simulated("What follows a semicolon", "a comment here, though it looks like more blocks");
        }
        if let Some(message) = strip_prefix(text, "MSG,") {
            return self.recorder.event(Action::Message(message.trim().chars().take(LONGEST_DESCRIPTION).collect()));
        }
        if self.comments.annotations.read(text, &mut self.recorder)? || text.len() > LONGEST_DESCRIPTION {
            return Ok(());
        }
        self.stock_comment(text);
        if let Some((number, rest)) = tool_number(text) {
            if !self.comments.tools.contains_key(&number) && !self.recorder.path.tools.contains_key(&number) {
                // Reading words is slow beside reading G-code, and a loop may come back here.
                self.spend(20 * text.len())?;
                let words = without_registers(rest);
                let lists_registers =
                    words.contains('H') && !words.contains('=') && Description::of(&words).kind.is_none();
                let note = ToolNote::of(&words, true).filter(|_| !lists_registers);
                self.comments.tools.extend(note.map(|note| (number, (note, self.recorder.line))));
            }
            return Ok(());
        }
        self.forget_comments_before_last_cut();
        let is_beside_tool = before.contains(['T', 't']) || before.contains("M6") || before.contains("M06");
        if self.comments.recent.len() == COMMENTS_KEPT {
            self.comments.recent.remove(0);
        }
        if before.trim_start_matches(|c: char| c.is_ascii_digit() || "Nn ".contains(c)).is_empty() || is_beside_tool {
            self.comments.recent.push((text.to_owned(), self.recorder.line, is_beside_tool));
        }
        Ok(())
    }

    fn forget_comments_before_last_cut(&mut self) {
        let moves = &self.recorder.path.waypoints;
        if moves[self.comments.recent_since..].iter().any(|waypoint| !waypoint.is_rapid()) {
            self.comments.recent.clear();
        }
        self.comments.recent_since = moves.len();
    }

    /// CutViewer's `STOCK/BLOCK` and Carbide Create's `stockMin` and `stockMax`.
    fn stock_comment(&mut self, text: &str) {
        if let Some(&[x, y, z, origin_x, origin_y, origin_z]) =
            strip_prefix(text, "STOCK/BLOCK,").map(numbers).as_deref()
        {
            let low = -DVec3::new(origin_x, origin_y, origin_z);
            self.comments.corners = [low, low + DVec3::new(x, y, z)].map(|corner| Some((corner, None)));
        }
        for (corner, key) in self.comments.corners.iter_mut().zip(["stockMin:", "stockMax:"]) {
            if let Some(&[x, y, z]) = strip_prefix(text, key).map(numbers).as_deref() {
                let unit =
                    [("mm", 1.0), ("in", MM_PER_INCH)].iter().find(|(name, _)| text.ends_with(name)).map(|unit| unit.1);
                *corner = Some((DVec3::new(x, y, z), unit));
            }
        }
    }

    /// At a tool change: takes the comments around it for the tool's description, and returns the step's name.
    pub fn introduce_tool(&mut self, tool: u32) -> Result<Option<String>> {
        self.forget_comments_before_last_cut();
        let mut recent = std::mem::take(&mut self.comments.recent);
        let name = recent
            .iter()
            .rfind(|(text, ..)| text.contains(char::is_alphabetic))
            .map(|(text, ..)| format!("T{tool} {text}"));
        if !self.comments.tools.contains_key(&tool) {
            self.spend(recent.iter().map(|(text, ..)| 20 * text.len()).sum())?;
            recent.sort_by_key(|&(_, _, is_beside_tool)| !is_beside_tool);
            let note = recent.iter().find_map(|(text, line, is_beside)| Some((ToolNote::of(text, *is_beside)?, *line)));
            self.comments.tools.extend(note.map(|note| (tool, note)));
        }
        Ok(name)
    }

    /// Puts a tool in the toolpath if a comment describes it. This waits until the units are known.
    pub fn adopt_tool(&mut self, tool: u32) {
        self.comments.annotations.adopt(tool, &mut self.recorder);
        let Some((note, line)) = self.comments.tools.get(&tool) else { return };
        let spec = note.spec(tool, self.unit()).filter(|spec| spec.d.is_some_and(|d| d <= LARGEST_TOOL_MM));
        if let Some(spec) = spec {
            self.recorder.describe_tool(&spec, *line);
        }
    }

    /// Whether all that is known of a tool is a comment in free words, and not a CAM system's `D=`.
    pub fn is_loosely_described(&self, tool: u32) -> bool {
        let is_loose = |note: &ToolNote| matches!(note, ToolNote::Words(words) if !words.name.to_ascii_uppercase().starts_with("D="));
        !self.context.tools.contains_key(&tool)
            && self.comments.tools.get(&tool).is_some_and(|(note, _)| is_loose(note))
    }

    /// Whether a program that names no units has an inch tool, and would be too small in mm to be cut with it.
    pub fn seems_to_be_in_inches(&self) -> bool {
        let diameters = self.comments.tools.values().filter_map(|(note, _)| match note {
            ToolNote::Words(words) if words.is_in_inches() => words.stated_diameter(),
            _ => None,
        });
        let Some(diameter) = diameters.reduce(f64::max).filter(|_| self.assumes_units) else { return false };
        let cuts = self
            .recorder
            .path
            .waypoints
            .iter()
            .filter(|waypoint| !waypoint.is_rapid() && !waypoint.anchors.is_loose(0));
        let bounds = Aabb::around(cuts.map(|waypoint| waypoint.tip.with_z(0.0)));
        !bounds.is_empty() && bounds.size().max_element() < 2.0 * diameter
    }

    pub fn adopt_header(&mut self) {
        let used: std::collections::BTreeSet<u32> = self.recorder.path.steps.iter().map(|step| step.tool).collect();
        used.into_iter().for_each(|tool| self.adopt_tool(tool));
        if let [Some(low), Some(high)] = self.comments.corners {
            let [low, high] = [low, high].map(|(corner, unit)| corner * unit.unwrap_or(self.unit()));
            let stock = Some(Aabb::new(low, high)).filter(|bounds| bounds.size().min_element() > 1e-3).map(Solid::Box);
            self.recorder.path.stock = self.recorder.path.stock.take().or(stock);
        }
    }
}

fn is_code(text: &str) -> bool {
    matches!(
        text.to_ascii_uppercase().as_bytes(),
        [b'G' | b'M' | b'N' | b'X' | b'Y' | b'Z', b'0'..=b'9' | b'-' | b'.', ..]
    )
}
