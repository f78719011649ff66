//! AP238's explicit units, to mm, minutes and radians.

use crate::diagnostic::{Result, limits};
use crate::program::iso14649::entity::Entity;
use crate::program::part21::Value;

/// Units defined by other units.
const DEPTH: usize = 8;

/// The size of one unit of a representation's coordinates and angles.
pub struct Units {
    pub mm: f64,
    pub radians: f64,
}

impl Units {
    pub fn of(representation: Entity) -> Result<Self> {
        let mut units = Self { mm: 1.0, radians: 1_f64.to_radians() };
        if representation.at(2) == &Value::Unset {
            return Ok(units);
        }
        let context = representation.follow(representation.at(2))?;
        let assigned = context.record("GLOBAL_UNIT_ASSIGNED_CONTEXT").and_then(<[_]>::last);
        for unit in assigned.map_or(&[][..], Value::members) {
            let unit = context.follow(unit)?;
            if unit.record("LENGTH_UNIT").is_some() {
                units.mm = size(unit, 0)?;
            } else if unit.record("PLANE_ANGLE_UNIT").is_some() {
                units.radians = size(unit, 0)?;
            }
        }
        Ok(units)
    }
}

/// None if the item is no measure.
pub fn measure(item: Entity) -> Result<Option<f64>> {
    let value = converted(item, 0)?;
    if value.is_some_and(|value| value.is_nan() || value.abs() > limits::LENGTH_MM) {
        return Err(item.error("is beyond any machine"));
    }
    Ok(value)
}

fn converted(item: Entity, depth: usize) -> Result<Option<f64>> {
    let values = item.record("MEASURE_WITH_UNIT").unwrap_or(&item.instance.records[0].values);
    let [.., value, unit] = values else { return Ok(None) };
    value.number().map(|number| Ok(number * size(item.follow(unit)?, depth + 1)?)).transpose()
}

fn size(unit: Entity, depth: usize) -> Result<f64> {
    if depth > DEPTH {
        return Err(unit.error("is defined by itself"));
    }
    let size = if let Some([.., prefix, name]) = unit.record("SI_UNIT") {
        let scale = match prefix.text() {
            None => 1.0,
            Some("KILO") => 1e3,
            Some("DECI") => 0.1,
            Some("CENTI") => 0.01,
            Some("MILLI") => 1e-3,
            Some("MICRO") => 1e-6,
            Some(_) => return Err(unit.unusable_as("a unit")),
        };
        match name.text() {
            Some("METRE") => scale * 1e3,
            Some("SECOND") => scale / 60.0,
            Some("HERTZ") => scale * 60.0,
            _ => scale,
        }
    } else if let Some([.., factor]) = unit.record("CONVERSION_BASED_UNIT") {
        converted(unit.follow(factor)?, depth)?.unwrap_or(0.0)
    } else if let Some([elements]) = unit.record("DERIVED_UNIT") {
        let factor = |element: &Value| {
            let element = unit.follow(element)?;
            Ok(size(element.follow(element.at(0))?, depth + 3)?.powf(element.at(1).number().unwrap_or(1.0)))
        };
        elements.members().iter().take(DEPTH).map(factor).product::<Result<f64>>()?
    } else {
        1.0
    };
    if (1e-9..=1e9).contains(&size) { Ok(size) } else { Err(unit.unusable_as("a unit")) }
}
