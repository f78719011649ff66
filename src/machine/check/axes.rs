//! Each axis's travel, direction and pivot, and how the axes stand to each other.

use super::{Check, RATES};
use crate::diagnostic::limits;
use crate::geometry::Aabb;
use crate::machine::{Axis, Fault, Mend, Unit, UnitDescription, is_in_range, rounded};
use glam::{DMat3, DVec3};

/// Axes less than about a degree apart count as parallel.
const PARALLEL_SINE: f64 = 0.02;

impl Check<'_> {
    pub(super) fn travel(&mut self, unit: &UnitDescription) {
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
            (None, Some(home)) if !(home.is_finite() && sane(home)) => {
                bad_limits("home-outside", format!("{motion} has its home at {home}"), "give an angle");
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

    pub(super) fn direction(&mut self, described: &UnitDescription, unit: &Unit) {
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

    pub(super) fn pivot(&mut self, described: &UnitDescription, unit: &Unit) {
        let (machine, motion) = (self.machine, described.motion);
        if !motion.is_rotary() {
            return;
        }
        let index = machine.units.iter().position(|other| other.axis == unit.axis);
        let bounds = index.map_or(Aabb::EMPTY, |index| machine.unit_bounds(index));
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

    pub(super) fn linear_frame(&mut self) {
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

    pub(super) fn rotary_pair(&mut self) {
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
