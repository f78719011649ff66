//! What the interpreter saw on each line of the main file.

use super::Freedom;
use super::words::Words;
use crate::program::gcode::block::{Block, GCode};
use crate::program::gcode::interpreter::{FeedMode, Interpreter};
use crate::program::gcode::motion::Plane;
use crate::program::number::Decimal;
use crate::toolpath::Anchors;
use glam::DVec3;

/// The control after a line has run.
#[derive(Clone, Copy)]
pub struct State {
    pub motion: GCode,
    pub plane: Plane,
    /// Millimetres in a unit.
    pub unit: f64,
    pub incremental: bool,
    pub absolute_centres: bool,
    pub feed_mode: FeedMode,
    /// The number of the F in force.
    pub feed: Option<f64>,
    /// The programmed point before and after, in mm.
    pub from: DVec3,
    pub to: DVec3,
    /// From the program's coordinates to the workpiece's.
    pub shift: DVec3,
    /// The M code that turned it on.
    pub coolant: Option<u8>,
    pub has_length_offset: bool,
    pub tool: u32,
    /// A tool that waits for the next M6.
    pub next_tool: Option<u32>,
    pub is_joined: bool,
    /// The line's words alone make its one move.
    is_simple: bool,
    is_cycle: bool,
}

impl Default for State {
    fn default() -> Self {
        Self {
            motion: 0,
            plane: Plane::Xy,
            unit: 1.0,
            incremental: false,
            absolute_centres: false,
            feed_mode: FeedMode::PerMinute,
            feed: None,
            from: DVec3::ZERO,
            to: DVec3::ZERO,
            shift: DVec3::ZERO,
            coolant: None,
            has_length_offset: false,
            tool: 0,
            next_tool: None,
            is_joined: false,
            is_simple: false,
            is_cycle: false,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Line {
    pub words: Words,
    pub runs: u32,
    /// Of its last run.
    pub state: State,
    pub uses_feed: bool,
    /// Its feed is locked to the spindle, is missing, or differs from run to run.
    is_locked: bool,
}

impl Line {
    pub fn freedom(&self) -> Freedom {
        match self.runs {
            _ if self.is_locked || self.words.steers || self.words.is_optional => Freedom::None,
            0 => Freedom::None,
            _ if self.state.is_cycle => Freedom::Slower,
            1 if self.state.is_simple => Freedom::Shape,
            _ => Freedom::Feed,
        }
    }
}

#[derive(Default)]
pub struct Trace {
    pub lines: Vec<Line>,
    /// The lines in the order that they ran, from 1.
    pub order: Vec<u32>,
    last: Last,
}

/// What the block before left.
#[derive(Default)]
struct Last {
    line: u32,
    waypoints: usize,
    position: DVec3,
    coolant: Option<u8>,
    is_direct: bool,
    is_quiet_since_move: bool,
}

impl Trace {
    pub fn new(text: &str) -> Self {
        let line = |text| Line { words: Words::of(text), ..Line::default() };
        Self { lines: text.split('\n').map(line).collect(), ..Self::default() }
    }

    pub fn restart(&mut self) -> &mut Self {
        self.lines.iter_mut().for_each(|line| *line = Line { words: line.words, ..Line::default() });
        (self.order, self.last) = Default::default();
        self
    }

    /// Call it after each block.
    pub fn note(&mut self, control: &Interpreter, block: &Block) {
        let (path, number) = (&control.recorder.path, control.recorder.line);
        let coolant = block.m.iter().fold(self.last.coolant, |on, &code| match code {
            7 | 8 | 88 => Some(code as u8),
            9 | 89 => None,
            _ => on,
        });
        let now = Last {
            waypoints: path.waypoints.len(),
            position: control.position,
            coolant,
            is_direct: moves_directly(control),
            ..Last::default()
        };
        let last = std::mem::replace(&mut self.last, now);
        let Some(line) = self.lines.get_mut(number as usize - 1).filter(|_| control.recorder.source == 0) else {
            return;
        };
        let (made, follows) = (path.waypoints.get(last.waypoints..).unwrap_or_default(), last.line + 1 == number);
        let is_simple = line.words.is_plain && follows && last.is_direct && self.last.is_direct && made.len() == 1;
        let is_joined = follows && last.is_quiet_since_move;
        let state = State { from: last.position, coolant, is_simple, is_joined, ..state_of(control) };
        let feeds = made.iter().any(|waypoint| !waypoint.is_rapid()) || control.corner.is_some();
        let feed_of = |state: &State| (state.feed, state.feed_mode, state.unit);
        line.is_locked |= (line.runs > 0 && feed_of(&line.state) != feed_of(&state))
            || (feeds && state.feed.is_none())
            || control.calls.modal.is_some()
            || made.iter().any(|waypoint| waypoint.synchronised || waypoint.anchors.moves_on_machine());
        (line.runs, line.state, line.uses_feed) = (line.runs + 1, state, line.uses_feed || feeds);
        self.last.line = number;
        self.last.is_quiet_since_move = if made.is_empty() { is_joined && line.words.is_quiet() } else { is_simple };
        self.order.push(number);
    }
}

/// Whether the tip is at the programmed point, and X, Y and Z mean no more than a shift of the workpiece's.
fn moves_directly(control: &Interpreter) -> bool {
    DVec3::AXES.iter().all(|&axis| control.frames.direction(axis) == axis)
        && control.anchors == Anchors::default()
        && control.modes.motion <= 30
        && !(control.modes.polar || control.compensation.is_engaged() || control.rotary.takes_vectors())
        && control.corner.is_none()
}

fn state_of(control: &Interpreter) -> State {
    let (modes, unit) = (&control.modes, control.unit());
    let per_unit = if modes.feed_mode == FeedMode::InverseTime { 1.0 } else { unit };
    State {
        motion: modes.motion,
        plane: modes.plane,
        unit,
        incremental: modes.incremental,
        absolute_centres: modes.absolute_centres,
        feed_mode: modes.feed_mode,
        feed: modes.feed().map(|feed| Decimal::new(feed / per_unit, 6).value()),
        to: control.position,
        shift: control.tip - control.position,
        has_length_offset: control.length_offset.is_on,
        tool: control.recorder.tool(),
        next_tool: control.tooling.selected.filter(|&tool| tool != control.recorder.tool()),
        is_cycle: control.cycle.is_some(),
        ..State::default()
    }
}
