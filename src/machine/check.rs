//! The faults that a machine's description can have, each with its remedy.

use super::file::is_in_range;
use super::{Axis, Fault, LinkCode, Machine, Mend, Unit, UnitDescription, UnitMotion, rounded};
use crate::diagnostic::{did_you_mean, limits};
use crate::geometry::Aabb;
use glam::{DMat3, DVec3};

/// Axes less than about a degree apart count as parallel.
const PARALLEL_SINE: f64 = 0.02;
/// Speeds, accelerations and ratings outside this range are typing mistakes.
const RATES: std::ops::RangeInclusive<f64> = 1e-3..=1e12;

pub fn faults(machine: &Machine) -> Vec<Fault> {
    let mut check = Check { machine, units: &machine.description.units, faults: Vec::new() };
    check.motions();
    check.link_code();
    check.spindle_flag();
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

    fn unit_bounds(&self, unit: Option<usize>) -> Aabb {
        let own = self.machine.parts.iter().filter(|part| part.unit == unit);
        own.fold(Aabb::EMPTY, |all, part| all.union(part.bounds))
    }

    fn motions(&mut self) {
        for motion in UnitMotion::ALL {
            let found = self.indices(|unit| unit.motion == motion);
            let is_base = motion == UnitMotion::Base;
            if found.is_empty() && !motion.is_rotary() {
                self.faults.push(
                    Fault::error(
                        if is_base { "missing-base" } else { "missing-axis" },
                        format!("no unit has the motion `{motion}`"),
                        format!("add a unit with motion = \"{motion}\""),
                    )
                    .about(motion)
                    .mended_by(Mend::Relink),
                );
            } else if let Some(&second) = found.get(1) {
                let fault = Fault::error(
                    if is_base { "doubled-base" } else { "doubled-axis" },
                    format!("the units {} have the same motion, `{motion}`", self.names(&found)),
                    "put their parts in one unit, or correct the motion of one",
                );
                self.faults.push(fault.case("doubled-motion").about(self.plain_names(&found)).in_unit(second));
            }
        }
    }

    fn link_code(&mut self) {
        let text = &self.machine.description.link_code;
        let code = match text.parse::<LinkCode>() {
            Ok(code) => code,
            Err(error) => {
                let remedy = "list each unit once from the workpiece to the spindle: 0 base, 1 2 3 X Y Z, 4 5 6 A B C";
                let fault = Fault::error("bad-link-code", error.message, remedy).about(text);
                return self.faults.push(fault.mended_by(Mend::Relink).at_key("link_code"));
            }
        };
        for motion in UnitMotion::ALL.into_iter().filter(|motion| motion.is_rotary()) {
            let (found, digit) = (self.indices(|unit| unit.motion == motion), motion.digit());
            let (message, remedy) = match (code.motions().contains(&motion), found.is_empty()) {
                (true, true) => (
                    format!("the link code `{text}` has {digit} ({motion}), but no unit has that motion"),
                    format!("add a unit with motion = \"{motion}\", or take the {digit} out"),
                ),
                (false, false) => (
                    format!(
                        "the unit {} turns about {motion}, but the link code `{text}` lacks it",
                        self.names(&found)
                    ),
                    format!("put a {digit} where the unit comes on the way from the workpiece to the spindle"),
                ),
                _ => continue,
            };
            let fault = Fault::error("link-code-mismatch", message, remedy).about(motion);
            self.faults.push(fault.mended_by(Mend::Relink).at_key("link_code"));
        }
    }

    fn spindle_flag(&mut self) {
        let flagged = self.indices(|unit| unit.spindle);
        let last = self.machine.description.link_code.trim().chars().last().and_then(UnitMotion::from_digit);
        let fault = match flagged[..] {
            [] => Fault::error("missing-spindle", "no unit has the spindle", "give the tool's unit spindle = true"),
            [only] if last.is_some_and(|last| last != self.units[only].motion) => Fault::error(
                "link-code-mismatch",
                format!("the unit {} has the spindle, but the link code does not end with it", self.names(&flagged)),
                format!(
                    "end the code with {}, or move spindle = true to the last unit",
                    self.units[only].motion.digit()
                ),
            )
            .case("spindle-not-last")
            .about(self.plain_names(&flagged))
            .in_unit(only),
            [_] => return,
            [_, second, ..] => Fault::error(
                "doubled-spindle",
                format!("the units {} each have the spindle", self.names(&flagged)),
                "keep spindle = true only in the unit at the end of the link code",
            )
            .about(self.plain_names(&flagged))
            .in_unit(second),
        };
        self.faults.push(fault.mended_by(Mend::Relink));
    }

    fn part_names(&mut self) {
        let (parts, description) = (&self.machine.parts, &self.machine.description);
        let unknown = |pattern: &String| {
            parts.iter().all(|part| !part.matches(pattern)).then(|| {
                let hint = did_you_mean(pattern, parts.iter().map(|part| part.name.as_str()));
                let hint = hint.strip_prefix("; ").filter(|hint| hint.len() < 300);
                let remedy = hint.unwrap_or("correct the name, or add the geometry that holds the part");
                Fault::error("unknown-part", format!("no part is called `{pattern}`"), remedy)
                    .about(pattern)
                    .mended_by(Mend::Forget)
            })
        };
        for (index, unit) in self.units.iter().enumerate() {
            self.faults.extend(unit.parts.iter().filter_map(unknown).map(|fault| fault.in_unit(index)));
        }
        self.faults.extend(description.covers.iter().filter_map(unknown).map(|fault| fault.at_key("covers")));
        let touching = description.touching.iter().flatten();
        let not_units = touching.filter(|name| self.units.iter().all(|unit| unit.name != **name));
        self.faults.extend(not_units.filter_map(unknown).map(|fault| fault.at_key("touching")));
    }

    fn assignment(&mut self) {
        let mut loose = Vec::new();
        for (index, part) in self.machine.parts.iter().enumerate() {
            let owners = self.indices(|unit| part.is_among(&unit.parts));
            if owners.is_empty() {
                loose.push(index);
            } else if let Some(&second) = owners.get(1) {
                let message = format!("the part `{}` is in the units {}", part.name, self.names(&owners));
                let remedy = "keep it only in the unit that it is bolted to";
                let fault = Fault { parts: vec![index], ..Fault::error("part-in-two-units", message, remedy) };
                self.faults.push(fault.about(&part.name).about(self.plain_names(&owners)).in_unit(second));
            }
        }
        if !loose.is_empty() {
            let more = if loose.len() > 20 { format!(" and {} more", loose.len() - 20) } else { String::new() };
            let names: Vec<&str> = loose.iter().take(20).map(|&part| self.machine.parts[part].name.as_str()).collect();
            let message = format!("no unit holds `{}`{more}", names.join("`, `"));
            let remedy = "add each to the `parts` of the unit that it moves with, or of the base";
            let first = names[..names.len().min(6)].join(", ") + if names.len() > 6 { ", …" } else { "" };
            self.faults.push(Fault { parts: loose, ..Fault::error("part-in-no-unit", message, remedy).about(first) });
        }
        let bare = self.indices(|unit| unit.parts.is_empty());
        if !bare.is_empty() {
            let message = format!("{} has no parts, so its collisions cannot be found", self.names(&bare));
            let fault = Fault::warning("empty-unit", message, "assign it its parts");
            self.faults.push(fault.about(self.plain_names(&bare)).in_unit(bare[0]));
        }
    }

    fn settings(&mut self) {
        let description = &self.machine.description;
        let (table, spindle) = (&description.table, &description.spindle);
        let length = |value: Option<f64>| value.is_none_or(|value| (0.0..=limits::LENGTH_MM).contains(&value));
        let rate = |value: Option<f64>| value.is_none_or(|value| RATES.contains(&value));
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
            ("reverse_axes", Axis::require_rotary(&description.reverse_axes).is_ok(), "a list of A, B or C"),
        ];
        for (key, _, wanted) in settings.into_iter().filter(|(_, sound, _)| !sound) {
            let fault = Fault::error("bad-value", format!("`{key}` is out of range"), format!("make it {wanted}"));
            self.faults.push(fault.about(key).at_key(key));
        }
    }

    fn travel(&mut self, unit: &UnitDescription) {
        let motion = unit.motion;
        let mut bad_limits = |case, message: String, remedy: &str| {
            self.faults.push(Fault::error("bad-limits", message, remedy).case(case).about(motion))
        };
        let sane = |value: f64| value.abs() <= limits::LENGTH_MM || (motion.is_rotary() && value.is_infinite());
        match (unit.limits, unit.home) {
            (None, _) if !motion.is_rotary() => {
                bad_limits(
                    "no-limits",
                    format!("{motion} has no limits, so it could never overtravel"),
                    "add limits = [low, high]",
                );
            }
            (Some([low, high]), _) if !(low < high && sane(low) && sane(high)) => {
                bad_limits(
                    "bad-limits",
                    format!("{motion} has the limits {low} and {high}"),
                    "give the low end, then a higher one",
                );
            }
            (Some([low, high]), Some(home)) if !(low..=high).contains(&home) => {
                bad_limits(
                    "home-outside",
                    format!("{motion} has its home at {home}, outside its limits"),
                    "move `home` within them",
                );
            }
            _ => {}
        }
        for (key, value) in [("speed", unit.speed), ("acceleration", unit.acceleration)] {
            if let Some(value) = value.filter(|value| !RATES.contains(value)) {
                bad_limits("bad-rate", format!("{motion} has the {key} {value}"), "make it a positive number");
            }
        }
        if unit.drawn_at.is_some_and(|at| motion.is_rotary() || !sane(at)) {
            let remedy = "give a length for a linear axis; turn a rotary unit's geometry to zero with `rotate`";
            let fault = Fault::error("bad-value", format!("{motion} cannot have this `drawn_at`"), remedy);
            self.faults.push(fault.case("bad-drawn-at").about(motion));
        }
    }

    /// The way the tool moves against the workpiece as the axis grows.
    fn relative_direction(&self, axis: Axis) -> Option<DVec3> {
        let index = self.machine.units.iter().position(|unit| unit.axis == Some(axis))?;
        Some(self.machine.units[index].direction * if index < self.machine.base { -1.0 } else { 1.0 })
    }

    fn direction(&mut self, described: &UnitDescription, unit: &Unit) {
        let (Some(given), Some(axis)) = (described.direction, unit.axis) else { return };
        let relative = self.relative_direction(axis).unwrap_or_default();
        let agreement = relative.dot(axis.nominal());
        let fault = if given.try_normalize().is_none() {
            Fault::error("bad-value", format!("{axis} has a direction of no length"), "correct it, or leave it out")
                .case("no-direction")
                .mended_by(Mend::UsualDirection)
        } else if agreement < -PARALLEL_SINE {
            let (case, rule) = if relative == unit.direction {
                ("wrong-way-tool", "the spindle, so it moves with")
            } else {
                ("wrong-way-work", "the workpiece, so it moves against")
            };
            let programs =
                if axis.is_rotary() { "; if programs turn it the other way, list it in `reverse_axes`" } else { "" };
            let [x, y, z] = (-given).to_array().map(rounded);
            Fault::error(
                "wrong-way",
                format!("`{}` goes the wrong way: it carries {rule} the sign of {axis}", unit.name),
                format!("set direction = [{x}, {y}, {z}]{programs}"),
            )
            .case(case)
            .mended_by(Mend::Reverse)
        } else if agreement < PARALLEL_SINE {
            let message = format!("`{}` is square to the direction that ISO 841 gives {axis}", unit.name);
            Fault::error("wrong-way", message, "correct its motion, or turn the geometry with `up` or `rotate`")
                .mended_by(Mend::UsualDirection)
        } else {
            return;
        };
        self.faults.push(fault.about(&unit.name).about(axis));
    }

    fn pivot(&mut self, described: &UnitDescription, unit: &Unit) {
        let (machine, motion) = (self.machine, described.motion);
        if !motion.is_rotary() {
            return;
        }
        let bounds = self.unit_bounds(machine.units.iter().position(|other| other.axis == unit.axis));
        if !described.pivot.is_some_and(is_in_range) {
            let remedy = "add pivot = [x, y, z], any point on the line that it turns about";
            let fault = Fault::error("missing-pivot", format!("{motion} has no usable pivot"), remedy).about(motion);
            return self.faults.push(Fault { mend: (!bounds.is_empty()).then_some(Mend::CentrePivot), ..fault });
        }
        if !bounds.is_empty() && !line_meets(unit.pivot, unit.direction, bounds.grown(bounds.size().length() * 0.05)) {
            let away = (bounds.centre() - unit.pivot).reject_from_normalized(unit.direction).length();
            let [x, y, z] = bounds.centre().to_array().map(rounded);
            self.faults.push(
                Fault::warning(
                    "pivot-far",
                    format!(
                        "{motion} turns about a line {away:.0} mm from the middle of `{}`, and outside it",
                        unit.name
                    ),
                    format!("check the pivot and the geometry's units; that middle is at [{x}, {y}, {z}]"),
                )
                .about(motion)
                .about(&unit.name)
                .mended_by(Mend::CentrePivot),
            );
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
            let (bounds, name) = (self.unit_bounds(Some(unit)), &machine.units[unit].name);
            if !bounds.is_empty() && !bounds.grown(bounds.size().length() * 0.05).overlaps(Aabb::around([point])) {
                let message = format!("`{key}` lies outside `{name}`, the unit that carries it");
                let fault =
                    Fault::warning(kind, message, "set it to a point of the geometry, or correct the link code");
                self.faults.push(fault.about(name).at_key(key));
            }
        }
    }

    fn linear_frame(&mut self) {
        let [Some(x), Some(y), Some(z)] = Axis::LINEAR.map(|axis| self.relative_direction(axis)) else { return };
        let volume = DMat3::from_cols(x, y, z).determinant();
        if volume.abs() < PARALLEL_SINE {
            let pairs = [("X and Y", x.cross(y)), ("X and Z", x.cross(z)), ("Y and Z", y.cross(z))];
            let pair = pairs.iter().find(|(_, across)| across.length() < PARALLEL_SINE);
            let message = pair.map_or("X, Y and Z lie in one plane".into(), |(pair, _)| format!("{pair} are parallel"));
            let fault = Fault::error("parallel-axes", message, "give each linear axis a direction of its own");
            self.faults.push(fault.about(pair.map_or("X, Y, Z".into(), |(pair, _)| pair.replace(" and", ","))));
        } else if volume < 0.0 {
            let remedy = "reverse one direction, or swap the motions of two units";
            self.faults.push(Fault::error("left-handed", "X, Y and Z make a left-handed frame", remedy));
        }
    }

    fn rotary_pair(&mut self) {
        let [outer, inner] = self.machine.kinematics.rotaries() else { return };
        let fault = if outer.direction.cross(inner.direction).length() < PARALLEL_SINE {
            let message = format!("{} and {} are parallel", outer.axis, inner.axis);
            Fault::error("parallel-axes", message, "give each a direction of its own")
                .about(format!("{}, {}", outer.axis, inner.axis))
        } else if inner.direction.cross(DVec3::Z).length() < PARALLEL_SINE {
            Fault::error(
                "parallel-axes",
                format!("{} is always parallel to the spindle, so it cannot aim the tool", inner.axis),
                format!("put {} nearer the workpiece than {} in the link code", inner.axis, outer.axis),
            )
            .case("spins-tool")
            .about(inner.axis)
            .about(outer.axis)
        } else {
            return;
        };
        self.faults.push(fault.at_key("link_code"));
    }
}

fn line_meets(point: DVec3, direction: DVec3, bounds: Aabb) -> bool {
    let (low, high) = ((bounds.min - point) / direction, (bounds.max - point) / direction);
    let (enter, leave) = (low.min(high).max_element(), low.max(high).min_element());
    enter <= leave && enter < f64::INFINITY && leave > f64::NEG_INFINITY
}
