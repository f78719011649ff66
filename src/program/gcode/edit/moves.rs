//! Moves and tool changes written in the units, offsets and modes of the line that they are added to.

use super::Replacement;
use super::feeds::number_of;
use super::trace::{Line, State};
use super::words::{Style, has_letter, with_offset};
use crate::program::annotations;
use crate::program::gcode::block::{GCode, g_name};
use crate::program::gcode::interpreter::FeedMode;
use crate::program::gcode::motion::Plane;
use crate::program::number::Decimal;
use crate::tool::Tool;
use crate::toolpath::{Step, Toolpath, Waypoint};
use glam::DVec3;
use std::sync::Arc;

/// It must see every line, from the top of the file down.
pub struct Mover {
    style: Style,
    /// Where the tool is in the program's coordinates, if that is not where the program left it.
    displaced: Option<DVec3>,
    /// The programmed motion mode, if another may be in force.
    lost_motion: Option<GCode>,
    /// That of the last new move, until one of the program's own lines may have changed it.
    last_motion: Option<GCode>,
    /// The program's tool, and another that has been loaded in its place.
    stand_in: Option<(u32, u32)>,
}

impl Mover {
    pub fn new(style: Style) -> Self {
        Self { style, displaced: None, lost_motion: None, last_motion: None, stand_in: None }
    }

    /// A line whose move stays. It may get a `feed`, the motion code that it relied on, and a stand-in's length offset.
    pub fn keep(&mut self, text: &str, line: &Line, feed: Option<f64>) -> Replacement {
        let (style, words, mut before) = (self.style, line.words, Vec::new());
        let mut own = feed.map_or_else(|| text.to_owned(), |f| style.with_feed(text, &style.feed(f, line.state.unit)));
        self.stand_in.take_if(|(tool, _)| line.runs > 0 && (words.changes_tool || line.state.tool != *tool));
        if let Some((tool, loaded)) = self.stand_in.filter(|_| line.runs == 1 && !words.steers) {
            own = with_offset(&own, tool, loaded);
        }
        let is_sure = line.runs == 1 && !words.is_optional && !words.steers;
        let matters = words.sets_motion || !words.is_quiet();
        self.last_motion.take_if(|_| matters);
        match self.lost_motion.take_if(|_| matters) {
            Some(_) if is_sure && words.sets_motion => {}
            Some(code) if is_sure && words.names_axis && !words.has_special_code => {
                own = style.with_code(&own, &g_name(code));
            }
            // Some controls refuse G2 and G3 with no end point.
            Some(code @ (0 | 10)) => before.push(g_name(code)),
            _ => {}
        }
        Replacement { before, own: Some(own), after: Vec::new() }
    }

    /// The first move takes the line's place among its other words, and the rest get lines of their own.
    pub fn replace(&mut self, text: &str, line: &Line, moves: &[Waypoint], states_feed: bool) -> Replacement {
        let (style, state) = (self.style, &line.state);
        let mut pen = Pen { style, state, at: self.displaced.take().unwrap_or(state.from), plane: state.plane };
        let inherited = Some(state.motion).filter(|_| self.lost_motion.is_none() && !line.words.sets_motion);
        let mut motion = self.last_motion.or(inherited);
        let mut new = Replacement { own: Some(style.with_move(text, &[])), ..Replacement::default() };
        let mut last_feed = None;
        for (index, to) in moves.iter().enumerate() {
            let feed = number_of(to, pen.at + state.shift, state);
            let (plane, code, mut words) = pen.go(to, |letter| index == 0 && has_letter(text, letter));
            if motion.replace(code) != Some(code) || line.words.sets_motion {
                words.insert(0, g_name(code));
            }
            let is_news = feed != last_feed || state.feed_mode == FeedMode::InverseTime;
            let feed_word = feed.filter(|_| is_news).map(|feed| style.feed(feed, state.unit));
            last_feed = feed.or(last_feed);
            if index == 0 && plane.is_none() {
                let own = style.with_move(text, &words);
                new.own =
                    Some(feed_word.filter(|_| states_feed).map_or(own.clone(), |word| style.with_feed(&own, &word)));
            } else {
                new.after.push(plane.into_iter().chain(words).chain(feed_word).collect::<Vec<_>>().join(style.gap));
            }
        }
        new.after.extend((pen.plane != state.plane).then(|| format!("G{}", state.plane.code())));
        new.own.take_if(|own| own.trim().is_empty());
        self.displaced = Some(pen.at).filter(|at| at.distance(state.to) > 1e-6);
        self.last_motion = motion;
        self.lost_motion = Some(state.motion).filter(|&programmed| motion != Some(programmed));
        new
    }

    /// It ends where it began, with the spindle, the coolant and the modes that the line's `own` move needs.
    pub fn reload(&mut self, line: &Line, own: &Waypoint, tool: &Arc<Tool>, is_new: bool, clear_z: f64) -> Vec<String> {
        let (state, number, rpm) = (&line.state, tool.spec.number, own.spindle_rpm);
        self.stand_in = Some((state.tool, number)).filter(|_| state.tool != number);
        let top = (clear_z - state.shift.z).max(state.from.z);
        let [x, y, z, top] =
            [state.from.x, state.from.y, state.from.z, top].map(|mm| self.style.length(mm, state.unit));
        let offset = if state.has_length_offset { format!("G43 H{number} ") } else { String::new() };
        let feed = state.feed.filter(|_| !own.is_rapid()).map(|feed| self.style.feed(feed, state.unit));
        let blocks = [
            Some(format!("G90 G0 Z{top}")),
            state.coolant.map(|code| if code == 88 { "M89" } else { "M9" }.into()),
            Some("M5".into()),
            Some(format!("T{number} M6")),
            state.next_tool.map(|next| format!("T{next}")),
            (rpm != 0.0).then(|| format!("S{} M{}", Decimal::bare(rpm.abs().into()), if rpm > 0.0 { 3 } else { 4 })),
            Some(format!("G90 G0 X{x} Y{y}")),
            Some(format!("{offset}Z{top}")),
            state.coolant.map(|code| format!("M{code}")),
            match feed {
                Some(feed) => Some(format!("G1 Z{z} {feed}")),
                None => (z != top).then(|| format!("Z{z}")),
            },
            state.incremental.then(|| "G91".into()),
        ];
        let described = if is_new { describe(tool) } else { Vec::new() };
        described
            .into_iter()
            .chain(blocks.into_iter().flatten().map(|block| block.replace(' ', self.style.gap)))
            .collect()
    }
}

/// The comments from which milltwin reads the tool back.
fn describe(tool: &Arc<Tool>) -> Vec<String> {
    let (steps, tools) = (vec![Step { tool: tool.spec.number, ..Step::default() }], [(tool.spec.number, tool.clone())]);
    let lines = annotations::header(&Toolpath { steps, tools: tools.into(), ..Toolpath::default() });
    lines.into_iter().map(|line| format!("({line})")).collect()
}

struct Pen<'a> {
    style: Style,
    state: &'a State,
    /// As rounded, so that increments add up exactly.
    at: DVec3,
    plane: Plane,
}

impl Pen<'_> {
    /// The plane's word if that changes, the motion code, and the coordinates. `is_named` axes are always given.
    fn go(&mut self, to: &Waypoint, is_named: impl Fn(u8) -> bool) -> (Option<String>, GCode, Vec<String>) {
        let (state, from) = (self.state, self.at);
        let number = |mm: f64| self.style.length(mm, state.unit);
        let origin = if state.incremental { state.from } else { DVec3::ZERO };
        self.at = origin + (to.tip - state.shift - origin).map(|mm| number(mm).value() * state.unit);
        let of_arc = |plane: &Plane| to.arc.as_ref().is_some_and(|arc| arc.normal.dot(plane.normal()).abs() > 0.5);
        let plane = [Plane::Xy, Plane::Zx, Plane::Yz].into_iter().find(of_arc);
        let in_plane = |axis: usize| plane.is_some_and(|plane| plane.axes()[2] != axis);
        let is_given = |&axis: &usize| {
            (self.at[axis] - from[axis]).abs() > 1e-7
                || in_plane(axis)
                || (is_named(b"XYZ"[axis]) && !state.incremental)
        };
        let given = if state.incremental { self.at - from } else { self.at };
        let word = |letters: &[u8; 3], axis: usize, mm: f64| format!("{}{}", char::from(letters[axis]), number(mm));
        let mut words: Vec<_> = (0..3).filter(is_given).map(|axis| word(b"XYZ", axis, given[axis])).collect();
        let Some((arc, plane)) = to.arc.as_ref().zip(plane) else {
            return (None, if to.is_rapid() { 0 } else { 10 }, words);
        };
        let centre = arc.centre - state.shift - if state.absolute_centres { DVec3::ZERO } else { from };
        words.extend((0..3).filter(|&axis| in_plane(axis)).map(|axis| word(b"IJK", axis, centre[axis])));
        let selected = (std::mem::replace(&mut self.plane, plane) != plane).then(|| format!("G{}", plane.code()));
        (selected, if arc.radians * arc.normal.dot(plane.normal()) < 0.0 { 20 } else { 30 }, words)
    }
}
