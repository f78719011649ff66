//! Moving the machine by hand. The moves become a program of rapids, which the twin checks as any other.

use super::{Checked, fault, require};
use crate::diagnostic::{Diagnostics, Result, limits, parse_number};
use crate::job::Job;
use crate::machine::{Axes, Axis};
use crate::report::short;
use glam::DVec3;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fmt;

/// Positions are those that a control shows: the work offset applies, and a rotary axis does not turn it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Jog {
    pub from: DVec3,
    pub to: BTreeMap<Axis, f64>,
    #[serde(default = "usual_tolerance")]
    pub tolerance: f64,
    /// If left out, each axis in turn, with Z last.
    solution: Option<Vec<JogMove>>,
}

fn usual_tolerance() -> f64 {
    0.05
}

/// One axis, to a position.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct JogMove {
    pub axis: Axis,
    pub to: f64,
}

impl TryFrom<String> for JogMove {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let (letter, number) = text.trim().split_at_checked(1).unwrap_or_default();
        let read = letter.parse().ok().zip(parse_number(number, "").ok());
        read.map(|(axis, to)| Self { axis, to })
            .ok_or_else(|| format!("`{text}` is no jog; write one axis, such as Z20"))
    }
}

impl fmt::Display for JogMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.axis, short(self.to, 4))
    }
}

impl Jog {
    /// The steps that the buttons offer, in mm or degrees.
    pub const INCREMENTS: [f64; 4] = [0.1, 1.0, 10.0, 50.0];

    pub fn position(&self, moves: &[JogMove]) -> Axes {
        let mut position = Axes { linear: self.from, ..Axes::default() };
        moves.iter().for_each(|jog| position[jog.axis] = jog.to);
        position
    }

    /// The machine's own axes after the moves, given those at the start.
    pub fn axes(&self, moves: &[JogMove], start: &Axes) -> Axes {
        let position = self.position(moves);
        Axes { linear: start.linear + position.linear - self.from, ..position }
    }

    /// Adds a press of a button. Presses that go on in one direction are one move.
    pub fn press(&self, moves: &mut Vec<JogMove>, axis: Axis, by: f64) {
        let now = self.position(moves)[axis];
        if let [earlier @ .., last] = &moves[..]
            && last.axis == axis
            && (now - self.position(earlier)[axis]) * by > 0.0
        {
            moves.pop();
        }
        moves.push(JogMove { axis, to: crate::machine::rounded(now + by) });
    }

    pub(super) fn solution(&self) -> Vec<JogMove> {
        self.solution.clone().unwrap_or_else(|| {
            let mut moves: Vec<_> = self.to.iter().map(|(&axis, &to)| JogMove { axis, to }).collect();
            moves.sort_by_key(|jog| jog.axis == Axis::Z);
            moves
        })
    }

    pub(super) fn check_form(&self) -> Checked<()> {
        require(!self.to.is_empty(), "to", "`to` names no axis; write it as { X = 10, Z = 5 }")?;
        require(self.tolerance > 0.0 && self.tolerance.is_finite(), "tolerance", "`tolerance` must be above 0")?;
        let (start, finest) = (self.position(&[]), Self::INCREMENTS[0]);
        for (&axis, &to) in &self.to {
            let way = to - start[axis];
            let is_reached = way.abs() <= limits::LENGTH_MM
                && (way - (way / finest).round() * finest).abs() <= self.tolerance + 1e-9;
            if !is_reached {
                return fault(
                    "to",
                    format!("steps of {finest} from `from` do not reach {axis}{to} within the tolerance"),
                );
            }
        }
        Ok(())
    }

    /// The job standing at the start, with its first tool.
    pub(super) fn standing(&self, job: &Job) -> Job {
        let [x, y, z] = self.from.to_array().map(|value| short(value, 4));
        Job {
            program: Some("jog".into()),
            program_text: Some(format!("G21 G90 G0 X{x} Y{y} Z{z}\n")),
            start: Some(self.from),
            reverse_axes: Some(Vec::new()),
            least_increments: false,
            target: None,
            ..job.clone()
        }
    }

    /// The job that makes the moves, with the part held where it stood before them.
    pub(super) fn moving(&self, job: &Job, moves: &[JogMove]) -> Result<Job> {
        let mut job = self.standing(job);
        let standing = job.prepare(&mut Diagnostics::default())?;
        if let Some(machine) = standing.machine() {
            let mounting = &standing.motion.mounting;
            (job.origin, job.support) = (Some(mounting.origin - machine.table_centre), Some(mounting.support));
        }
        job.program_text.get_or_insert_default().extend(moves.iter().map(|jog| format!("{jog}\n")));
        Ok(job)
    }
}
