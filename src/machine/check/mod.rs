//! The faults that a machine's description can have, each with its remedy.

mod axes;
mod links;
mod parts;

use super::{Axis, Fault, Machine, UnitDescription, is_in_range};
use crate::diagnostic::limits;
use crate::geometry::Aabb;

/// Speeds, accelerations and ratings outside this range are typing mistakes.
const RATES: std::ops::RangeInclusive<f64> = 1e-3..=1e12;

pub fn faults(machine: &Machine) -> Vec<Fault> {
    let mut check = Check { machine, units: &machine.description.units, faults: Vec::new() };
    check.motions();
    check.link_code();
    check.spindle_flag();
    check.unit_names();
    check.part_names();
    check.assignment();
    check.settings();
    for (index, described) in check.units.iter().enumerate() {
        if let Some(unit) = described.motion.axis().and_then(|axis| machine.unit_of(axis)) {
            let first = check.faults.len();
            check.travel(described);
            check.direction(described, unit);
            check.pivot(described, unit);
            check.faults[first..].iter_mut().for_each(|fault| fault.unit = Some(index));
        }
    }
    check.linear_frame();
    check.rotary_pair();
    if !check.faults.iter().any(Fault::is_error) {
        check.ends();
    }
    check.faults.sort_by_key(|fault| !fault.is_error());
    check.faults
}

struct Check<'a> {
    machine: &'a Machine,
    units: &'a [UnitDescription],
    faults: Vec<Fault>,
}

impl Check<'_> {
    fn indices(&self, wanted: impl Fn(&UnitDescription) -> bool) -> Vec<usize> {
        (0..self.units.len()).filter(|&index| wanted(&self.units[index])).collect()
    }

    fn names(&self, indices: &[usize]) -> String {
        indices.iter().map(|&index| format!("`{}`", self.units[index].name)).collect::<Vec<_>>().join(" and ")
    }

    fn plain_names(&self, indices: &[usize]) -> String {
        indices.iter().map(|&index| self.units[index].name.as_str()).collect::<Vec<_>>().join(", ")
    }

    fn settings(&mut self) {
        let description = &self.machine.description;
        let (table, spindle) = (&description.table, &description.spindle);
        let length = |value: Option<f64>| value.is_none_or(|value| (0.0..=limits::LENGTH_MM).contains(&value));
        let rate = |value: Option<f64>| value.is_none_or(|value| RATES.contains(&value));
        let turns = |&axis: &Axis| axis.is_rotary() && self.units.iter().any(|unit| unit.motion.axis() == Some(axis));
        let settings = [
            ("tool_change_s", length(Some(description.tool_change_s)), "zero or more"),
            ("corner_tolerance", length(description.corner_tolerance), "zero or more"),
            ("near_miss", length(description.near_miss), "zero or more"),
            ("lift", length(table.lift), "zero or more"),
            ("size", table.size.is_none_or(|size| rate(Some(size.x)) && rate(Some(size.y))), "two positive lengths"),
            ("max_feed", rate(description.max_feed), "a positive number"),
            ("max_rpm", rate(spindle.max_rpm), "a positive number"),
            ("max_power_kw", rate(spindle.max_power_kw), "a positive number"),
            ("max_mrr", rate(spindle.max_mrr), "a positive number"),
            ("centre", is_in_range(table.centre), "a point on the machine"),
            ("nose", is_in_range(spindle.nose), "a point on the machine"),
            ("reverse_axes", description.reverse_axes.iter().all(turns), "a list of this machine's rotary axes"),
        ];
        for (key, _, wanted) in settings.into_iter().filter(|(_, sound, _)| !sound) {
            let fault = Fault::error("bad-value", format!("`{key}` is out of range"), format!("make it {wanted}"));
            self.faults.push(fault.about(key).at_key(key));
        }
    }

    fn ends(&mut self) {
        let machine = self.machine;
        let (table, nose) = ((0, machine.table_centre), (machine.units.len() - 1, machine.spindle_nose));
        // Work that is turned about a level axis may be held out in the air.
        let is_held_out = matches!(machine.units[0].axis, Some(Axis::A))
            && (table.1 - machine.units[0].pivot).cross(machine.units[0].direction).length() < 1.0;
        let ends = [("table-far", "centre", table), ("nose-far", "nose", nose)];
        for (kind, key, (unit, point)) in ends.into_iter().skip(is_held_out.into()) {
            let (bounds, name) = (machine.unit_bounds(unit), &machine.units[unit].name);
            if !bounds.is_empty() && !bounds.grown(bounds.size().length() * 0.05).overlaps(Aabb::around([point])) {
                let message = format!("`{key}` lies outside `{name}`, the unit that carries it");
                let fault =
                    Fault::warning(kind, message, "set it to a point of the geometry, or correct the link code");
                self.faults.push(fault.about(name).at_key(key));
            }
        }
    }
}
