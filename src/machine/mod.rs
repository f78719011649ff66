//! Machines: units and links, kinematics, and the timed motion that a program becomes.
//!
//! A [`MachineFile`] is what a builder writes and may be faulty; a [`Machine`] is built from it. A [`Mounting`]
//! puts a workpiece on a machine, and [`Motion::plan`] moves the two through a toolpath.
//!
//! Machine coordinates follow ISO 841 with every axis at zero, so Z runs along the spindle. The room is the same
//! frame turned so that Z is up. Axis values are mm and degrees, signed as the tool moves against the workpiece.

mod axis;
mod bundled;
mod check;
mod description;
mod edit;
mod envelope;
mod fault;
mod file;
mod ini;
mod kinematics;
mod link;
mod motion;
mod mounting;
mod patterns;
mod support;
mod template;
#[cfg(test)]
pub mod tests;

pub use axis::{Axes, Axis};
pub use bundled::bundled_names;
pub use description::{Description, GeometryFile, LengthUnit, Rapids, Shape, UnitDescription};
pub use envelope::Envelope;
pub use fault::{Fault, Mend};
pub use file::MachineFile;
pub use link::{LinkCode, UnitMotion};
pub use motion::{Knot, Moment, Motion, Overtravel, OvertravelCause, SpanKind};
pub use mounting::{Load, Mounting, Placement};
pub use support::Support;

use crate::diagnostic::{Diagnostics, Result, limits};
use crate::geometry::{Aabb, Mesh, Pose, UpAxis};
use glam::{DQuat, DVec3};
use kinematics::{Joint, Kinematics};
use patterns::Patterns;
use smallvec::SmallVec;
use std::path::Path;
use std::sync::Arc;

/// A rigid piece of a machine's geometry.
#[derive(Clone, Debug)]
pub struct MachinePart {
    pub name: String,
    /// The geometry file that it came from, as the description names it.
    pub file: Option<String>,
    /// In machine coordinates, with every axis at zero.
    pub mesh: Arc<Mesh>,
    pub bounds: Aabb,
    pub colour: Option<[f32; 3]>,
    /// An index into the machine's units. A part with none stands still.
    pub unit: Option<usize>,
    /// It is part of the enclosure, which a viewer may hide.
    pub cover: bool,
}

/// Parts that move as one.
#[derive(Clone, Debug)]
pub struct Unit {
    pub name: String,
    /// None for the base.
    pub axis: Option<Axis>,
    /// The unit that carries it.
    pub parent: Option<usize>,
    /// The way it moves, or turns right-handedly, on its parent as its axis's value grows.
    pub direction: DVec3,
    pub pivot: DVec3,
    /// Infinite for an endless axis.
    pub limits: [f64; 2],
    pub home: f64,
    /// In mm/s or degrees/s.
    pub speed: f64,
    pub acceleration: f64,
}

impl Unit {
    fn joint(&self) -> Option<Joint> {
        Some(Joint { axis: self.axis?, direction: self.direction, pivot: self.pivot, limits: self.limits })
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub description: Description,
    /// In the order of the link code: the first carries the workpiece, the last the spindle. Never empty.
    pub units: Vec<Unit>,
    pub parts: Vec<MachinePart>,
    /// The middle of the table's face, and of the spindle's nose, with every axis at zero.
    pub table_centre: DVec3,
    pub spindle_nose: DVec3,
    base: usize,
    kinematics: Kinematics,
}

impl Machine {
    /// A bundled machine, or a file in `folder`. One with a fault that would falsify a simulation is refused.
    pub fn load(name_or_path: &str, folder: &Path, diagnostics: &mut Diagnostics) -> Result<Self> {
        let file = MachineFile::open(name_or_path, folder, diagnostics)?;
        let machine = file.build();
        for fault in machine.faults() {
            let diagnostic = file.diagnose(&fault);
            if fault.is_error() {
                return Err(diagnostic);
            }
            diagnostics.push(diagnostic);
        }
        Ok(machine)
    }

    /// Builds what can be built of any description, so that a faulty machine can still be shown and jogged.
    fn assemble(description: &Description, parts: &[MachinePart]) -> Self {
        let chain = description.chain();
        let base = chain.iter().position(|unit| unit.motion == UnitMotion::Base).unwrap_or(0);
        let mut units: Vec<Unit> = chain.iter().enumerate().map(|(index, unit)| unit.build(index, base)).collect();
        let shift_to_zero = |index: usize, units: &[Unit]| -> DVec3 {
            let carriers = index.min(base)..=index.max(base);
            carriers.map(|carrier| -units[carrier].direction * chain[carrier].drawn_offset()).sum()
        };
        let shifts: Vec<DVec3> = (0..units.len()).map(|index| shift_to_zero(index, &units)).collect();
        units.iter_mut().zip(&shifts).for_each(|(unit, shift)| unit.pivot += *shift);
        let lists: Vec<_> = chain.iter().map(|unit| Patterns::new(&unit.parts)).collect();
        let covers = Patterns::new(&description.covers);
        let assign = |part: &MachinePart| {
            let unit = lists.iter().position(|list| list.fit(part));
            let shifted = part.shifted(unit.map_or(DVec3::ZERO, |unit| shifts[unit]));
            MachinePart { unit, cover: covers.fit(part), ..shifted }
        };
        let spindle_nose = description.spindle.nose + shifts[units.len() - 1];
        // Seen from the workpiece, the units between it and the base move the other way.
        let relative = |(index, unit): (usize, &Unit)| {
            unit.joint()
                .map(|joint| Joint { direction: joint.direction * if index < base { -1.0 } else { 1.0 }, ..joint })
        };
        Self {
            description: description.clone(),
            parts: parts.iter().map(assign).collect(),
            table_centre: description.table.centre + shifts[0],
            kinematics: Kinematics::new(units.iter().enumerate().filter_map(relative).collect(), spindle_nose),
            spindle_nose,
            base,
            units,
        }
    }

    /// What is wrong with it, collisions apart. Errors come first.
    pub fn faults(&self) -> Vec<Fault> {
        check::faults(self)
    }

    pub fn name(&self) -> &str {
        &self.description.name
    }

    pub fn unit_of(&self, axis: Axis) -> Option<&Unit> {
        self.units.iter().find(|unit| unit.axis == Some(axis))
    }

    /// The machine's axes with their units, from X to C.
    pub fn axes(&self) -> impl Iterator<Item = (Axis, &Unit)> {
        Axis::ALL.into_iter().filter_map(|axis| Some((axis, self.unit_of(axis)?)))
    }

    pub fn home(&self) -> Axes {
        let mut home = Axes::default();
        self.axes().for_each(|(axis, unit)| home[axis] = unit.home);
        home
    }

    /// Where the axes stand in the pose that the geometry shows.
    pub fn drawn_pose(&self) -> Axes {
        let mut pose = Axes::default();
        for unit in self.description.chain() {
            unit.motion.axis().into_iter().for_each(|axis| pose[axis] = unit.drawn_offset());
        }
        pose
    }

    /// For example `X10 Y0 Z-5.25`.
    pub fn describe_pose(&self, axes: &Axes) -> String {
        self.axes().map(|(axis, _)| format!("{axis}{}", rounded(axes[axis]))).collect::<Vec<_>>().join(" ")
    }

    /// From machine coordinates to the room, for whatever stands still.
    pub fn room_pose(&self) -> Pose {
        // A horizontal spindle stands on the right, so that from the front neither it nor the table hides the cut.
        let aside = if self.description.up == UpAxis::Y { std::f64::consts::FRAC_PI_2 } else { 0.0 };
        Pose::from_rotation(DQuat::from_rotation_z(aside) * self.description.up.turn_to_z())
    }

    /// For each unit, what takes its parts from machine coordinates to their place in the room.
    pub fn unit_poses(&self, axes: &Axes) -> SmallVec<[Pose; 6]> {
        let mut poses = SmallVec::from_elem(self.room_pose(), self.units.len());
        for index in (0..self.base).rev().chain(self.base..self.units.len()) {
            let unit = &self.units[index];
            let carrier = poses[unit.parent.unwrap_or(index)];
            poses[index] = unit.joint().map_or(carrier, |joint| carrier * joint.pose(axes[joint.axis]));
        }
        poses
    }

    /// The tip and the axis of a tool, seen from the middle of the table.
    pub fn tool_on_table(&self, axes: &Axes, tool_length: f64) -> (DVec3, DVec3) {
        let slide = self.kinematics.slide(axes.rotary, tool_length);
        (slide.tip(axes.linear) - self.table_centre, slide.tool_axis())
    }

    pub fn parts_of(&self, unit: usize) -> impl Iterator<Item = &MachinePart> {
        self.parts.iter().filter(move |part| part.unit == Some(unit))
    }

    /// Around a unit's parts, in machine coordinates with every axis at zero.
    pub fn unit_bounds(&self, unit: usize) -> Aabb {
        self.parts_of(unit).fold(Aabb::EMPTY, |all, part| all.union(part.bounds))
    }

    /// Around all parts, in machine coordinates with every axis at zero.
    pub fn bounds(&self) -> Aabb {
        self.parts.iter().fold(Aabb::around([self.table_centre, self.spindle_nose]), |all, part| all.union(part.bounds))
    }
}

impl MachinePart {
    fn new(name: String, file: Option<String>, mesh: Mesh, colour: Option<[f32; 3]>) -> Self {
        Self { name, file, bounds: mesh.bounds(), mesh: Arc::new(mesh), colour, unit: None, cover: false }
    }

    fn shifted(&self, shift: DVec3) -> Self {
        if shift == DVec3::ZERO {
            return self.clone();
        }
        let mesh = Mesh::clone(&self.mesh).moved(Pose::from_translation(shift));
        Self::new(self.name.clone(), self.file.clone(), mesh, self.colour)
    }
}

fn is_in_range(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all()
}

/// To a thousandth and without a negative zero, for messages.
pub fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}
