//! What a step shows: the job, the time, the camera, the highlights and the panel.

use super::{Checked, Text, fault, require};
use crate::collision::Party;
use crate::diagnostic::{did_you_mean, limits};
use crate::job::Prepared;
use crate::machine::Axis;
use crate::report::Outcome;
use crate::tool::ToolPart;
use glam::DVec3;
use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scene {
    /// One of the lesson's jobs, a bundled job or a file. If left out, that of the step before.
    pub job: Option<String>,
    /// Replaces the job's, here and in the steps that go on with it.
    pub pitch: Option<f64>,
    pub at: Option<When>,
    /// Plays on at this many times real speed.
    pub play: Option<f64>,
    pub view: StandardView,
    pub azimuth: Option<f64>,
    pub elevation: Option<f64>,
    pub frame: Frame,
    pub zoom: Option<f64>,
    pub path: PathChoice,
    pub section: Option<Cutaway>,
    /// The families of rays that stand in for the stock's surface.
    pub rays: Vec<Axis>,
    pub panel: Option<SidePanel>,
    pub highlights: Vec<Highlight>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum When {
    /// Of the cycle time, from 0 to 1.
    Share(f64),
    Seconds(f64),
    /// The end of that line's move.
    Line(u32),
    /// The start of a workingstep, by index.
    Step(usize),
    Finding(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StandardView {
    #[default]
    Corner,
    Top,
    Front,
    Right,
    Left,
    Back,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Frame {
    /// The part in the machine.
    #[default]
    Work,
    /// The part held still, with the machine hidden.
    Part,
    Machine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PathChoice {
    Hidden,
    #[default]
    Ahead,
    Whole,
}

/// Cuts away the side that faces the corner view.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cutaway {
    pub axis: Axis,
    pub at: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SidePanel {
    Program,
    Steps,
    Findings,
    Machine,
    Waypoints,
    Rays,
    Forces,
    Posture,
}

/// A body to paint, or a point in workpiece coordinates to mark.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Highlight {
    pub body: Option<String>,
    pub point: Option<DVec3>,
    pub label: Option<Text>,
}

impl TryFrom<toml::Value> for When {
    type Error = String;

    fn try_from(given: toml::Value) -> Result<Self, String> {
        let lower = given.as_str().unwrap_or_default().trim().to_lowercase();
        let count = |word: &str| lower.strip_prefix(word)?.trim().parse::<u32>().ok().filter(|&count| count > 0);
        let amount = |unit: char, most: f64| {
            lower.strip_suffix(unit)?.trim().parse::<f64>().ok().filter(|amount| (0.0..=most).contains(amount))
        };
        let forms = [
            (lower == "start").then_some(Self::Share(0.0)),
            (lower == "end").then_some(Self::Share(1.0)),
            amount('%', 100.0).map(|percent| Self::Share(percent / 100.0)),
            amount('s', f64::MAX).map(Self::Seconds),
            count("line").map(Self::Line),
            count("step").map(|step| Self::Step(step as usize - 1)),
            count("finding").map(|finding| Self::Finding(finding as usize - 1)),
        ];
        forms.into_iter().flatten().next().ok_or_else(|| {
            format!(r#"{given} is no time; write "start", "end", "40%", "12 s", "line 7", "step 2" or "finding 1""#)
        })
    }
}

impl When {
    /// The move that is shown then, if the program has any.
    pub(super) fn waypoint(self, outcome: &Outcome) -> Checked<Option<usize>> {
        let (prepared, findings) = (&outcome.prepared, &outcome.record.findings);
        let (found, lack) = match self {
            Self::Share(share) => return Ok(prepared.waypoint_at(share * prepared.duration())),
            Self::Seconds(time) => (
                prepared.waypoint_at(time).filter(|_| time <= prepared.duration()),
                format!("the program ends after {:.1} s", prepared.duration()),
            ),
            Self::Line(line) => (
                prepared.toolpath.waypoints.iter().position(|waypoint| (waypoint.source, waypoint.line) == (0, line)),
                format!("line {line} of the program makes no move"),
            ),
            Self::Step(step) => {
                (prepared.step_moves(step).next(), format!("the program has no step {} that moves", step + 1))
            }
            Self::Finding(index) => (
                findings.get(index).and_then(|finding| prepared.waypoint_at(finding.time_s)),
                format!("the job has no finding {}", index + 1),
            ),
        };
        found.map_or_else(|| fault("at", lack), |waypoint| Ok(Some(waypoint)))
    }
}

impl Scene {
    /// What can be told without the job.
    pub(super) fn check_form(&self) -> Checked<()> {
        let within =
            |value: Option<f64>, least: f64, most: f64| value.is_none_or(|value| (least..=most).contains(&value));
        require(within(self.play, 0.1, 1000.0), "play", "`play` is a speed from 0.1 to 1000")?;
        require(within(self.pitch, 1e-3, limits::LENGTH_MM), "pitch", "`pitch` is a length in mm, from 0.001")?;
        require(within(self.zoom, 0.1, 100.0), "zoom", "`zoom` goes from 0.1 to 100")?;
        require(within(self.azimuth, -360.0, 360.0), "azimuth", "`azimuth` goes from -360 to 360 degrees")?;
        require(within(self.elevation, -90.0, 90.0), "elevation", "`elevation` goes from -90 to 90 degrees")?;
        require(!self.rays.iter().any(|axis| axis.is_rotary()), "rays", "rays run along X, Y or Z")?;
        let is_plane = |cut: Cutaway| !cut.axis.is_rotary() && cut.at.abs() <= limits::LENGTH_MM;
        require(self.section.is_none_or(is_plane), "section", "a section lies across X, Y or Z, at a place in mm")?;
        let is_near = |point: DVec3| point.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all();
        let is_one = |one: &Highlight| one.body.is_some() != one.point.is_some() && one.point.is_none_or(is_near);
        require(self.highlights.iter().all(is_one), "highlights", "a highlight has either a `body` or a `point` in mm")
    }

    pub(super) fn check_against(&self, prepared: &Prepared) -> Checked<()> {
        let has_machine = prepared.machine().is_some();
        require(has_machine || self.frame != Frame::Machine, "frame", "the job has no machine to frame")?;
        require(has_machine || self.panel != Some(SidePanel::Machine), "panel", "the job has no machine to list")?;
        let mut bodies = self.highlights.iter().filter_map(|highlight| highlight.body.as_deref());
        bodies.try_for_each(|body| self.check_body(body, "highlights", prepared))
    }

    pub(super) fn check_body(&self, name: &str, key: &'static str, prepared: &Prepared) -> Checked<()> {
        let tool = [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder].map(Party::Tool);
        let mut parties = vec![Party::Stock];
        parties.extend(tool.into_iter().chain((0..prepared.fixtures.len()).map(Party::Fixture)));
        if self.frame != Frame::Part {
            parties.extend((0..prepared.motion.mounting.supports.len()).map(Party::Support));
            parties.extend((0..prepared.machine().map_or(0, |machine| machine.parts.len())).map(Party::Part));
        }
        let mut known: Vec<&str> = parties.into_iter().map(|party| body_name(party, prepared)).collect();
        known.sort_unstable();
        known.dedup();
        match known.contains(&name) {
            true => Ok(()),
            false => fault(key, format!("the scene shows no body called `{name}`{}", did_you_mean(name, known))),
        }
    }
}

/// What a lesson calls a body. The parts of a machine go by the name of their unit.
pub fn body_name(party: Party, prepared: &Prepared) -> &str {
    match party {
        Party::Stock => "stock",
        Party::Tool(ToolPart::Cutter) => "cutter",
        Party::Tool(ToolPart::Shank) => "shank",
        Party::Tool(ToolPart::Holder) | Party::Attachment => "holder",
        Party::Support(_) => "support",
        Party::Fixture(index) => prepared.fixtures.get(index).and_then(|own| own.name.as_deref()).unwrap_or("fixture"),
        Party::Part(index) => {
            let unit = || prepared.machine().and_then(|machine| machine.units.get(machine.parts.get(index)?.unit?));
            unit().map_or("base", |unit| &unit.name)
        }
    }
}
