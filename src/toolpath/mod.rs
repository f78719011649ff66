//! The waypoint list: what every input language becomes, and all that the rest of milltwin knows of a program.

mod step;
mod waypoint;

pub use step::{Step, StepFact};
pub use waypoint::{Anchors, Arc, Feed, Orientation, Waypoint};

use crate::diagnostic::{Diagnostic, Source};
use crate::geometry::Solid;
use crate::tool::ToolTable;
use glam::DVec3;
use std::collections::BTreeMap;

/// Something that happens while the tool stands still.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Dwell {
        seconds: f64,
    },
    Stop {
        optional: bool,
    },
    Message(String),
    /// The part is clamped anew, so the next move is a jump that meets nothing.
    Reclamp,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    /// The index of the waypoint whose move follows; the list's length at the end of the program.
    pub before: usize,
    pub line: u32,
    pub action: Action,
}

/// The tip's place in workpiece coordinates when the machine is at its zero, which G28 and G53 refer to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MachineZero {
    /// On a machine it depends on the tool's length.
    pub by_tool: BTreeMap<u32, DVec3>,
    pub otherwise: DVec3,
}

impl MachineZero {
    pub fn of(&self, tool: u32) -> DVec3 {
        self.by_tool.get(&tool).copied().unwrap_or(self.otherwise)
    }
}

impl From<DVec3> for MachineZero {
    fn from(for_every_tool: DVec3) -> Self {
        Self { by_tool: BTreeMap::new(), otherwise: for_every_tool }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Toolpath {
    /// Where the tool's tip is before the first move. Its axis is then +Z.
    pub start: DVec3,
    /// The machine zero that moves in machine coordinates were counted from.
    pub machine_zero: MachineZero,
    /// Whether the program leaves the choice of rotary angles to its control, as G53.1 does.
    pub depends_on_kinematics: bool,
    pub waypoints: Vec<Waypoint>,
    /// A tool change lies between two steps of different tools.
    pub steps: Vec<Step>,
    /// In the order of the program.
    pub events: Vec<Event>,
    /// The tools that the path was made for: those given to the reader, then the program's own.
    pub tools: ToolTable,
    /// The blank that the program declares, or that its features imply.
    pub stock: Option<Solid>,
    /// The program's file, then those of its subprograms.
    pub sources: Vec<std::sync::Arc<Source>>,
}

/// Lengths and times as programmed, whatever the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct PathSummary {
    pub moves: usize,
    pub feed_mm: f64,
    pub rapid_mm: f64,
    pub feed_time_s: f64,
    pub end: DVec3,
}

impl Toolpath {
    /// Where the move to waypoint `index` begins.
    pub fn before(&self, index: usize) -> (DVec3, Orientation) {
        match index.checked_sub(1) {
            Some(previous) => {
                (self.waypoints[previous].tip + self.jump_before(index), self.waypoints[previous].orientation)
            }
            None => (self.start, Orientation::UPRIGHT),
        }
    }

    /// How far a tool change before waypoint `index` moves the tip of a parked spindle.
    #[inline]
    pub fn jump_before(&self, index: usize) -> DVec3 {
        let parked = index.checked_sub(1).map(|previous| &self.waypoints[previous]).filter(|at| at.anchors.is_parked());
        let Some((old, new)) = parked.zip(self.waypoints.get(index)) else { return DVec3::ZERO };
        let zero = |waypoint: &Waypoint| self.machine_zero.of(self.steps[waypoint.step as usize].tool);
        match old.orientation {
            Orientation::Joints(_) => zero(new) - zero(old),
            tilted => tilted.nominal_axis() * (zero(new) - zero(old)).z,
        }
    }

    /// Puts a remark down to a waypoint's file and, unless it has one, to its line.
    pub fn locate(&self, diagnostic: Diagnostic, waypoint: &Waypoint) -> Diagnostic {
        let file = self.sources.get(usize::from(waypoint.source)).map(|source| source.name.clone());
        Diagnostic { file, ..diagnostic.at(waypoint.line) }
    }

    pub fn summary(&self) -> PathSummary {
        let mut summary = PathSummary { moves: self.waypoints.len(), end: self.start, ..PathSummary::default() };
        for (index, waypoint) in self.waypoints.iter().enumerate() {
            let (from, orientation) = self.before(index);
            match waypoint.feed_seconds(from, orientation) {
                Some(seconds) => {
                    summary.feed_mm += waypoint.length(from);
                    summary.feed_time_s += seconds;
                }
                None => summary.rapid_mm += waypoint.length(from),
            }
            summary.end = waypoint.tip;
        }
        summary
    }
}
