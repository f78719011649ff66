//! A workpiece on a machine: which machine, where on its table, and on what.

use super::kinematics::{Kinematics, Slide};
use super::support::vice_suits;
use super::{
    Axes, Axis, Knot, Machine, Motion, Overtravel, OvertravelCause, Rapids, Support, bundled_names, is_in_range,
    rounded,
};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits};
use crate::geometry::{Aabb, Part, Pose};
use crate::toolpath::{Orientation, Toolpath, Waypoint};
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::{Arc, LazyLock};

/// Room under a part for a drill to break through.
const BREAKOUT_MM: f64 = 25.0;
/// With no machine, its zero lies this far above the blank.
const FREE_ZERO_MM: f64 = 100.0;
/// Trying a machine needs its limits, not a fine path.
const TRIAL_TOLERANCE_MM: f64 = 0.5;

pub(super) static NOMINAL: LazyLock<Kinematics> = LazyLock::new(Kinematics::nominal);

/// What a job says about the mounting. Whatever it leaves out is chosen to suit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Placement {
    /// The work origin, from the middle of the table.
    pub origin: Option<DVec3>,
    pub support: Option<Support>,
    /// These replace the machine's own.
    pub reverse_axes: Option<Vec<Axis>>,
    pub near_miss: Option<f64>,
    pub rapids: Option<Rapids>,
}

/// What is to be mounted, in workpiece coordinates.
#[derive(Clone, Copy)]
pub struct Load<'a> {
    pub toolpath: &'a Toolpath,
    pub blank: Aabb,
    /// Around all fixtures; empty if there are none.
    pub fixtures: Aabb,
}

#[derive(Clone, Debug)]
pub struct Mounting {
    /// None for a tool, a holder and a stock alone.
    pub machine: Option<Arc<Machine>>,
    /// The work origin in machine coordinates, with every axis at zero.
    pub origin: DVec3,
    pub support: Support,
    /// The support's pieces, in workpiece coordinates.
    pub supports: Vec<Part>,
    pub reverse_axes: Vec<Axis>,
    /// Bodies that come closer than this are warned of.
    pub near_miss: Option<f64>,
    /// Straight with no machine.
    pub rapids: Rapids,
    /// Around the blank and the fixtures on the table; empty with no machine.
    pub(super) held: Aabb,
    blank: Aabb,
}

impl Mounting {
    /// `machine` is a bundled name, a file in `folder`, or `none`. Without it, a bundled machine that suits is taken.
    pub fn choose(
        machine: Option<&str>,
        folder: &Path,
        placement: &Placement,
        load: &Load,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        placement.validate()?;
        Ok(match machine.map(str::trim) {
            Some("none") => Self::free(placement, load.blank),
            Some(name) => Self::on(Arc::new(Machine::load(name, folder, diagnostics)?), placement, load, diagnostics),
            None => Self::on_any(placement, load, diagnostics)?,
        })
    }

    /// With no machine.
    pub fn free(placement: &Placement, blank: Aabb) -> Self {
        Self {
            machine: None,
            origin: DVec3::ZERO,
            support: Support::None,
            supports: Vec::new(),
            reverse_axes: placement.reverse_axes.clone().unwrap_or_default(),
            near_miss: placement.near_miss,
            rapids: Rapids::Straight,
            held: Aabb::EMPTY,
            blank,
        }
    }

    /// A machine with nothing on it, and the work origin in the middle of its table.
    pub fn bare(machine: Arc<Machine>) -> Self {
        let (origin, rapids) = (machine.table_centre, machine.description.rapids);
        Self { origin, rapids, machine: Some(machine), ..Self::free(&Placement::default(), Aabb::EMPTY) }
    }

    pub fn on(machine: Arc<Machine>, placement: &Placement, load: &Load, diagnostics: &mut Diagnostics) -> Self {
        if machine.description.table.support == Some(Support::Chuck) {
            return Self::in_chuck(machine, placement, load, diagnostics);
        }
        let held = load.blank.union(load.fixtures);
        let standing = machine.table_centre + DVec3::Z * usual_lift(&machine, placement, load)
            - load.blank.centre().with_z(held.min.z);
        let origin = match placement.origin {
            Some(origin) => machine.table_centre + origin,
            None => origin_on_pivots(&machine, standing, load, diagnostics).unwrap_or(standing),
        };
        let lift = origin.z + held.min.z - machine.table_centre.z;
        let asked = placement.support.filter(|&support| support != Support::Chuck);
        let support = asked.unwrap_or_else(|| match machine.description.table.support {
            _ if lift <= 0.0 => Support::None,
            Some(Support::Vice) if load.fixtures.is_empty() && vice_suits(held, lift, load.toolpath) => Support::Vice,
            Some(Support::Riser) => Support::Riser,
            _ => Support::Parallels,
        });
        if lift < -0.01 {
            let message = format!("the part or a fixture reaches {} mm into the table", rounded(-lift));
            diagnostics.push(Diagnostic::warning("mounting-in-table", message));
        } else if placement.origin.is_none() && lift > 0.0 {
            let unchecked = if support == Support::Vice { "" } else { " (not checked for collisions)" };
            let (noun, lift) = (support.noun(), rounded(lift));
            let message = format!("the part is assumed to stand {lift} mm above the table, on {noun}{unchecked}");
            diagnostics.push(Diagnostic::note("assumed-mounting", message));
        }
        Self { origin, support, supports: support.parts(held, lift), ..Self::unplaced(machine, placement, load) }
    }

    /// A program that turns the chuck without tool-tip mode has its origin on the axis. Any other part is centred.
    fn in_chuck(machine: Arc<Machine>, placement: &Placement, load: &Load, diagnostics: &mut Diagnostics) -> Self {
        let held = load.blank.union(load.fixtures);
        let on_axis = if turns_joints(load.toolpath) { DVec3::ZERO } else { load.blank.centre() };
        let usual = (-on_axis).with_x(machine.description.table.lift.unwrap_or(BREAKOUT_MM) - held.min.x);
        let origin = placement.origin.unwrap_or(usual);
        let (support, reach) = (
            if placement.support == Some(Support::None) { Support::None } else { Support::Chuck },
            origin.x + held.min.x,
        );
        if placement.origin.is_none() {
            let message = format!(
                "the part is assumed to begin {} mm from the chuck's face, on a bar (not checked for collisions)",
                rounded(reach)
            );
            diagnostics.push(Diagnostic::note("assumed-mounting", message));
        }
        let middle = (-origin).with_x(held.centre().x);
        let about_axis = Aabb::new(middle - held.size() / 2.0, middle + held.size() / 2.0);
        let (origin, supports) = (machine.table_centre + origin, support.parts(about_axis, reach));
        Self { origin, support, supports, ..Self::unplaced(machine, placement, load) }
    }

    fn unplaced(machine: Arc<Machine>, placement: &Placement, load: &Load) -> Self {
        Self {
            reverse_axes: placement.reverse_axes.clone().unwrap_or_else(|| machine.description.reverse_axes.clone()),
            near_miss: placement.near_miss.or(machine.description.near_miss),
            rapids: placement.rapids.unwrap_or(machine.description.rapids),
            held: load.blank.union(load.fixtures),
            machine: Some(machine),
            ..Self::free(placement, load.blank)
        }
    }

    /// A machine that nobody asked for must raise no alarm about travel, so where none fits, none is used.
    fn on_any(placement: &Placement, load: &Load, diagnostics: &mut Diagnostics) -> Result<Self> {
        for name in bundled_names() {
            let mut remarks = Diagnostics::default();
            let machine = Arc::new(Machine::load(name, Path::new(""), &mut remarks)?);
            let mounting = Self::on(machine.clone(), placement, load, &mut remarks);
            if !remarks.has("origin-off-pivot") && mounting.suits(&machine, load)? {
                let message = format!("no machine was named, so the bundled `{name}` is used; set it with --machine");
                diagnostics.push(Diagnostic::note("assumed-machine", message));
                diagnostics.extend(remarks.as_slice().iter().cloned());
                return Ok(mounting);
            }
        }
        let message = "no bundled machine has the axes and the travel for this job, so travel and machine \
                       collisions are not checked; name a machine with --machine";
        diagnostics.push(Diagnostic::warning("no-machine", message));
        Ok(Self::free(placement, load.blank))
    }

    fn suits(&self, machine: &Machine, load: &Load) -> Result<bool> {
        let mut size = self.held.size().truncate();
        if self.support == Support::Chuck {
            let from_axis =
                |corner: DVec3| (self.origin + corner - machine.table_centre).with_x(0.0).abs().max_element();
            size.y = 2.0 * from_axis(self.held.min).max(from_axis(self.held.max));
        }
        let on_table = machine.description.table.size.is_none_or(|table| size.cmple(table).all());
        // Without tool-tip mode, a swivelling head would need the pivot length that the program was posted for.
        let has_head = machine.units[machine.base..].iter().any(|unit| unit.axis.is_some_and(Axis::is_rotary));
        if !on_table || (has_head && turns_joints(load.toolpath)) {
            return Ok(false);
        }
        let motion = Motion::plan(load.toolpath, self, TRIAL_TOLERANCE_MM, &mut Diagnostics::default())?;
        let within_travel = |waypoint: &Waypoint| {
            let from_home =
                waypoint.tip - load.toolpath.machine_zero.of(load.toolpath.steps[waypoint.step as usize].tool);
            let mut named = machine
                .axes()
                .filter(|(axis, _)| !axis.is_rotary() && waypoint.anchors.is_on_machine(axis.component()));
            named.all(|(axis, unit)| {
                unit.joint().is_some_and(|joint| joint.allows(unit.home + from_home[axis.component()]))
            })
        };
        // Where the tool starts, and where G28 takes it, will follow from the machine that is chosen.
        let is_provisional = |trip: &Overtravel| {
            let OvertravelCause::Limit { axis, limit, value } = trip.cause else { return false };
            let is_within = |knot: &Knot| (knot.axes[axis] - limit) * (value - limit) <= 0.0;
            let is_loose =
                |knot: &Knot| load.toolpath.waypoints[knot.waypoint as usize].anchors.is_loose(axis.component());
            let knots = &motion.knots[trip.from.span + 1..=trip.to.span + 1];
            !axis.is_rotary() && knots.iter().all(|knot| is_within(knot) || is_loose(knot))
        };
        let mut on_machine = load.toolpath.waypoints.iter().filter(|waypoint| waypoint.anchors.moves_on_machine());
        Ok(motion.overtravel.iter().all(is_provisional) && on_machine.all(within_travel))
    }

    /// What stands in for the machine's zero where there is no machine, in workpiece coordinates.
    pub fn free_zero(blank: Aabb) -> DVec3 {
        if blank.is_empty() { DVec3::Z * FREE_ZERO_MM } else { blank.centre().with_z(blank.max.z + FREE_ZERO_MM) }
    }

    /// The tip in workpiece coordinates with the linear axes at home.
    pub fn machine_zero(&self, tool_length: f64) -> DVec3 {
        match &self.machine {
            Some(machine) => self.slide(DVec3::ZERO, tool_length).tip(machine.home().linear),
            None => Self::free_zero(self.blank),
        }
    }

    /// From workpiece coordinates to the room in the first setup, which is where the supports stay.
    pub fn work_pose(&self, axes: &Axes) -> Pose {
        let on_table = |machine: &Arc<Machine>| machine.unit_poses(axes)[0] * Pose::from_translation(self.origin);
        self.machine.as_ref().map_or(Pose::IDENTITY, on_table)
    }

    /// What turns programmed angles into those of ISO 841.
    pub fn signs(&self) -> DVec3 {
        Axis::ROTARY.map(|axis| if self.reverse_axes.contains(&axis) { -1.0 } else { 1.0 }).into()
    }

    /// The programmed angles nearest to `near` that point the tool along `axis`, if any within the limits do.
    pub fn angles_for(&self, axis: DVec3, near: DVec3) -> Option<DVec3> {
        let (kinematics, signs) = (self.kinematics(), self.signs());
        let aims = |angles: &DVec3| kinematics.tool_axis(*angles).distance(axis) < 1e-6;
        kinematics.allowed_solutions(axis, near * signs).into_iter().find(aims).map(|angles| angles * signs + 0.0)
    }

    pub(super) fn kinematics(&self) -> &Kinematics {
        self.machine.as_ref().map_or(&NOMINAL, |machine| &machine.kinematics)
    }

    /// The tip in workpiece coordinates, as a function of the linear axes.
    pub(super) fn slide(&self, angles: DVec3, tool_length: f64) -> Slide {
        let tool_length = if self.machine.is_some() { tool_length } else { 0.0 };
        self.kinematics().slide(angles, tool_length).seen_from(self.origin)
    }
}

impl Placement {
    fn validate(&self) -> Result<()> {
        Axis::require_rotary(self.reverse_axes.as_deref().unwrap_or_default())?;
        let refuse = |message| Err(Diagnostic::error("bad-settings", message));
        if !self.origin.is_none_or(is_in_range) {
            return refuse("the work origin must be a point near the table");
        }
        if !self.near_miss.is_none_or(|distance| (0.0..=limits::LENGTH_MM).contains(&distance)) {
            return refuse("the near-miss distance must be a length of zero or more");
        }
        Ok(())
    }
}

/// How far the lowest of blank and fixtures stands above the table.
fn usual_lift(machine: &Machine, placement: &Placement, load: &Load) -> f64 {
    let table = &machine.description.table;
    let on_own_fixture = load.blank.min.z - load.fixtures.min.z >= BREAKOUT_MM;
    if on_own_fixture || placement.support.or(table.support) == Some(Support::None) {
        return 0.0;
    }
    let longest = load.toolpath.tools.values().map(|tool| tool.length()).fold(0.0, f64::max);
    let daylight = machine.tool_on_table(&machine.home(), longest).0.z - load.blank.union(load.fixtures).size().z;
    table.lift.unwrap_or(BREAKOUT_MM).min((daylight - FREE_ZERO_MM).max(BREAKOUT_MM))
}

fn turns_joints(toolpath: &Toolpath) -> bool {
    let turns = |orientation| matches!(orientation, Orientation::Joints(angles) if angles != DVec3::ZERO);
    toolpath.waypoints.iter().any(|waypoint| turns(waypoint.orientation))
}

/// A program that turns a table without tool-tip mode counts on its origin lying on the rotary axes.
fn origin_on_pivots(machine: &Machine, near: DVec3, load: &Load, diagnostics: &mut Diagnostics) -> Option<DVec3> {
    let tables = || machine.units[..machine.base].iter().filter(|unit| unit.axis.is_some_and(Axis::is_rotary));
    if tables().next().is_none() || !turns_joints(load.toolpath) {
        return None;
    }
    // Projecting on each line in turn ends on the first, where it comes closest to the other.
    let project = |point: DVec3, unit: &super::Unit| unit.pivot + (point - unit.pivot).project_onto(unit.direction);
    let origin = (0..64).fold(near, |point, _| tables().rev().fold(point, project));
    if origin.z + load.blank.union(load.fixtures).min.z >= machine.table_centre.z {
        return Some(origin);
    }
    let message = "the program turns the table without tool-tip mode, but the part does not fit with its origin on \
                   the rotary axes; give the origin that the program was posted for";
    diagnostics.push(Diagnostic::warning("origin-off-pivot", message));
    None
}
