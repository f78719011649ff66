//! The waypoint list as an APT cutter-location file in mm.

use crate::program::annotations::{self, plain_text};
use crate::program::number::Decimal;
use crate::program::walk::{Item, across_switch, walk};
use crate::tool::{Tool, ToolKind};
use crate::toolpath::{Action, Feed, Orientation, Toolpath, Waypoint};
use glam::DVec3;
use std::f64::consts::PI;
use std::io::{Result, Write};

/// Rounding could turn a shorter arc into a full circle.
const SHORTEST_ARC_MM: f64 = 0.002;

/// Rotary words turn evenly, which a straight move between tool axes follows only in small steps.
const STEP_DEGREES: f64 = 1.0;

const MOST_STEPS: f64 = 36_000.0;

/// Rotary words become tool axes as ISO 841 signs them, for a table that turns about the workpiece's origin.
pub fn write(toolpath: &Toolpath, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "PARTNO/MILLTWIN")?;
    annotations::header(toolpath).iter().try_for_each(|line| writeln!(out, "$$ {line}"))?;
    let multi_axis = toolpath.waypoints.iter().any(|waypoint| waypoint.orientation != Orientation::UPRIGHT);
    writeln!(out, "UNITS/MM\nMULTAX/{}", if multi_axis { "ON" } else { "OFF" })?;
    let (mut writer, mut tool) = (Writer { out, multi_axis, feed: None, rpm: None }, None);
    walk(toolpath, |item| match item {
        Item::Step(step) if let Some(cause) = &step.skipped => {
            writeln!(writer.out, "$$ NOT MACHINED: {}", plain_text(&format!("{}: {cause}", step.name)))
        }
        Item::Step(step) => {
            if tool.replace(step.tool) != Some(step.tool) {
                toolpath.tools.get(&step.tool).map_or(Ok(()), |tool| writer.cutter(tool))?;
                writeln!(writer.out, "LOADTL/{}", step.tool)?;
                writer.rpm = None;
            }
            writeln!(writer.out, "$$ {}", annotations::step(&step.name))
        }
        Item::Action(Action::Dwell { seconds }) => writeln!(writer.out, "DELAY/{}", Decimal::new(*seconds, 3)),
        Item::Action(Action::Stop { optional }) => writeln!(writer.out, "{}STOP", if *optional { "OP" } else { "" }),
        Item::Action(Action::Message(text)) => writeln!(writer.out, "PPRINT/{}", plain_text(text)),
        Item::Action(Action::Reclamp) => writeln!(writer.out, "$$ {}\nSTOP", annotations::reclamp()),
        // This move sets out from the assumed start, so the file must say where that is.
        Item::Move(0) if toolpath.waypoints[0].anchors.is_loose(2) => {
            writer.vector("FROM/", toolpath.start, 5)?;
            writeln!(writer.out)?;
            writer.waypoint(toolpath.before(0), &toolpath.waypoints[0])
        }
        Item::Move(index) => writer.waypoint(toolpath.before(index), &toolpath.waypoints[index]),
    })?;
    writeln!(writer.out, "SPINDL/OFF\nFINI")
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    multi_axis: bool,
    feed: Option<Decimal>,
    rpm: Option<f32>,
}

impl Writer<'_> {
    fn vector(&mut self, before: &str, vector: DVec3, places: u32) -> Result<()> {
        let [x, y, z] = vector.to_array().map(|value| Decimal::new(value, places));
        write!(self.out, "{before}{x},{y},{z}")
    }

    fn cutter(&mut self, tool: &Tool) -> Result<()> {
        let (spec, radius) = (&tool.spec, tool.diameter / 2.0);
        let corner =
            if matches!(spec.kind, ToolKind::Ball | ToolKind::Lollipop) { radius } else { spec.r.unwrap_or(0.0) };
        let (bottom, side) = match spec.kind {
            ToolKind::Drill => (90.0 - spec.angle.unwrap_or(118.0) / 2.0, 0.0),
            ToolKind::Vee => (90.0 - spec.angle.unwrap_or(90.0) / 2.0, 0.0),
            ToolKind::Tapered => (0.0, spec.angle.unwrap_or(0.0) / 2.0),
            _ => (0.0, 0.0),
        };
        let height = corner + (radius - corner) * f64::to_radians(bottom).tan();
        let numbers = [tool.diameter, corner, radius - corner, height, bottom, side, tool.flute];
        writeln!(self.out, "CUTTER/{}", numbers.map(|number| Decimal::new(number, 5).to_string()).join(","))
    }

    fn speeds(&mut self, from: DVec3, orientation: Orientation, to: &Waypoint) -> Result<()> {
        if self.rpm.replace(to.spindle_rpm) != Some(to.spindle_rpm) {
            match to.spindle_rpm {
                0.0 => writeln!(self.out, "SPINDL/OFF")?,
                rpm => writeln!(self.out, "SPINDL/RPM,{},{}", rpm.abs(), if rpm > 0.0 { "CLW" } else { "CCLW" })?,
            }
        }
        let rate = match to.feed {
            Feed::Rapid => return Ok(()),
            Feed::PerMinute(rate) => rate,
            Feed::InverseTime(rate) if to.length(from) > 1e-9 => rate * to.length(from),
            Feed::InverseTime(rate) => {
                rate * orientation.nominal_axis().angle_between(to.orientation.nominal_axis()).to_degrees()
            }
        };
        let rate = Decimal::new(rate.clamp(1e-3, 1e8), 3);
        if self.feed.replace(rate) != Some(rate) {
            writeln!(self.out, "FEDRAT/MMPM,{rate}")?;
        }
        Ok(())
    }

    fn waypoint(&mut self, (from, orientation): (DVec3, Orientation), to: &Waypoint) -> Result<()> {
        self.speeds(from, orientation, to)?;
        let angles = to.orientation.angles().map(|end| (orientation.angles().unwrap_or_default(), end));
        let turning = angles.map_or(0.0, |(start, end)| (start.distance(end) / STEP_DEGREES).min(MOST_STEPS));
        let is_joints = |orientation| matches!(orientation, Orientation::Joints(_));
        let arc = to.arc.as_ref().filter(|_| turning == 0.0 && to.length(from) > SHORTEST_ARC_MM);
        let pieces = match arc {
            Some(arc) => (arc.radians.abs() / PI - 1e-9).ceil().max(1.0) as usize,
            None => to.chords(from, 0.001).max(turning.ceil() as usize),
        };
        let from = across_switch(
            from,
            orientation.angles().unwrap_or_default(),
            is_joints(orientation),
            is_joints(to.orientation),
        );
        for share in (1..=pieces).map(|index| index as f64 / pieces as f64) {
            let turn = angles.map(|(start, end)| Orientation::nominal_turn(start.lerp(end, share)));
            let on_part = turn.filter(|_| is_joints(to.orientation)).unwrap_or_default();
            if let Some(arc) = arc {
                self.vector("CIRCLE/", on_part * arc.centre, 5)?;
                self.vector(",", on_part * arc.normal * arc.radians.signum(), 7)?;
                writeln!(
                    self.out,
                    ",{}",
                    Decimal::new((from - arc.centre).reject_from_normalized(arc.normal).length(), 5)
                )?;
            }
            self.vector(if to.is_rapid() { "RAPID\nGOTO/" } else { "GOTO/" }, on_part * to.point(from, share), 5)?;
            if self.multi_axis {
                let between = orientation.nominal_axis().slerp(to.orientation.nominal_axis(), share);
                self.vector(",", turn.map_or(between, |turn| turn * DVec3::Z), 7)?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }
}
