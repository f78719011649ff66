//! A working machine of boxes and cylinders for any link code.
//!
//! The workpiece's units are stacked downwards from the table and the spindle's upwards from its nose. The base
//! closes the two stacks like a C. It is drawn with X and Y in the middle of their travel and Z at the top.

use super::description::{Spindle, Table, VERSION};
use super::{Axis, Description, LinkCode, Shape, Support, UnitDescription, UnitMotion, ini};
use crate::diagnostic::{Diagnostics, Result, Source};
use glam::{DVec2, DVec3};

const SLAB_MM: f64 = 80.0;
/// How close the nose comes to the table at the bottom of Z.
const LEAST_DAYLIGHT_MM: f64 = 40.0;
const SPINDLE_MM: DVec2 = DVec2::new(110.0, 260.0);
const TABLE_PIVOT_MM: f64 = 60.0;

impl Description {
    /// Takes limits, speeds and accelerations from a LinuxCNC INI file, if there is one.
    pub fn from_link_code(code: &LinkCode, ini: Option<&Source>, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut description = Self {
            version: VERSION,
            name: format!("machine-{code}"),
            link_code: code.to_string(),
            tool_change_s: 5.0,
            units: code.motions().iter().map(|&motion| usual_unit(motion)).collect(),
            ..Self::default()
        };
        if let Some(ini) = ini {
            ini::apply(ini, &mut description, diagnostics)?;
        }
        Sketch::draw(&mut description);
        Ok(description)
    }
}

pub(super) fn usual_unit(motion: UnitMotion) -> UnitDescription {
    let limits = match motion {
        UnitMotion::X => Some([-400.0, 400.0]),
        UnitMotion::Y => Some([-300.0, 300.0]),
        UnitMotion::Z => Some([-500.0, 0.0]),
        UnitMotion::A | UnitMotion::B => Some([-100.0, 100.0]),
        UnitMotion::Base | UnitMotion::C => None,
    };
    let (speed, acceleration) = if motion.is_rotary() { (10_800.0, 1000.0) } else { (24_000.0, 3000.0) };
    let name = motion.axis().map_or("base".to_owned(), |axis| format!("{}-unit", axis.to_string().to_lowercase()));
    let (speed, acceleration) = (motion.axis().map(|_| speed), motion.axis().map(|_| acceleration));
    UnitDescription {
        parts: vec![name.clone()],
        name,
        motion,
        limits,
        speed,
        acceleration,
        ..UnitDescription::default()
    }
}

struct Sketch<'a> {
    description: &'a mut Description,
    travel: DVec3,
}

/// The face that the next unit of a stack is put on.
#[derive(Clone, Copy)]
struct Level {
    height: f64,
    /// Half the width and depth of what is stacked so far.
    half: DVec2,
    /// 1 going up, -1 going down.
    sign: f64,
}

impl Sketch<'_> {
    fn draw(description: &mut Description) {
        let mut travel = DVec3::ZERO;
        for unit in description.units.iter_mut().filter(|unit| !unit.motion.is_rotary()) {
            if let (Some(axis), Some([low, high])) = (unit.motion.axis(), unit.limits) {
                travel[axis.component()] = high - low;
                unit.drawn_at = Some(if axis == Axis::Z { high } else { (low + high) / 2.0 }).filter(|&at| at != 0.0);
            }
        }
        let last = description.units.len() - 1;
        let base = description.units.iter().position(|unit| unit.motion == UnitMotion::Base).unwrap_or(0);
        let turns = description.units[..base].iter().any(|unit| unit.motion.is_rotary());
        let half = if turns { DVec2::splat(travel.x.min(travel.y) * 0.3) } else { travel.truncate() / 2.0 }
            .max(DVec2::splat(60.0))
            .round();
        let nose = DVec3::Z * (travel.z + LEAST_DAYLIGHT_MM);
        let (support, lift) = if turns { (Support::Riser, 80.0) } else { (Support::Parallels, 40.0) };
        description.table =
            Table { centre: DVec3::ZERO, size: Some(half * 2.0), support: Some(support), lift: Some(lift) };
        description.spindle = Spindle { nose, ..Spindle::default() };
        description.units[last].spindle = true;
        let mut sketch = Sketch { description, travel };
        sketch.add(last, "spindle", nose, nose + DVec3::Z * SPINDLE_MM.y, Some(SPINDLE_MM.x));
        let below = sketch.stack(&(0..=base).collect::<Vec<_>>(), Level { height: 0.0, half, sign: -1.0 });
        let top = Level { height: nose.z + SPINDLE_MM.y, half: DVec2::splat(SPINDLE_MM.x / 2.0 + 20.0), sign: 1.0 };
        let above = sketch.stack(&(base..=last).rev().collect::<Vec<_>>(), top);
        sketch.column(base, below, above);
    }

    fn add(&mut self, unit: usize, name: &str, from: DVec3, to: DVec3, d: Option<f64>) -> String {
        let unit = &self.description.units[unit];
        let colour = match unit.motion {
            UnitMotion::Base => DVec3::new(0.32, 0.35, 0.39),
            UnitMotion::X | UnitMotion::A => DVec3::new(0.72, 0.42, 0.38),
            UnitMotion::Y | UnitMotion::B => DVec3::new(0.45, 0.64, 0.48),
            UnitMotion::Z | UnitMotion::C => DVec3::new(0.4, 0.54, 0.74),
        };
        let name = format!("{}/{name}", unit.name);
        self.description.shapes.push(Shape {
            name: name.clone(),
            from: from.round() + 0.0,
            to: to.round() + 0.0,
            d,
            colour: Some(colour),
        });
        name
    }

    /// Stacks the units, of which the last is the base.
    fn stack(&mut self, units: &[usize], mut level: Level) -> Level {
        let side = if level.sign < 0.0 { "bed" } else { "bridge" };
        for (place, &unit) in units.iter().enumerate() {
            let motion = self.description.units[unit].motion;
            let (near, far) = (level.height, level.height + level.sign * SLAB_MM);
            if motion == UnitMotion::C {
                self.add(unit, "disc", DVec3::Z * near, DVec3::Z * far, Some(level.half.max_element() * 2.0));
                self.description.units[unit].pivot = Some(DVec3::ZERO);
            } else {
                let name = if motion == UnitMotion::Base { side } else { "slab" };
                self.add(unit, name, (-level.half).extend(near), level.half.extend(far), None);
            }
            level.height = far;
            match motion.axis() {
                Some(axis @ (Axis::X | Axis::Y)) => level.half[axis.component()] += self.travel[axis.component()] / 2.0,
                Some(Axis::Z) => self.ram(&units[place..], level),
                Some(axis @ (Axis::A | Axis::B)) => level = self.trunnion(unit, units[place + 1], axis, level),
                Some(Axis::C) | None => {}
            }
        }
        level
    }

    /// A bar that slides through the rest of the stack.
    fn ram(&mut self, units: &[usize], level: Level) {
        let end = level.height + level.sign * (self.travel.z + SLAB_MM);
        let ram = self.add(units[0], "ram", DVec3::Z * level.height, DVec3::Z * end, Some(SLAB_MM));
        let pairs: Vec<_> =
            units[1..].iter().map(|&unit| [ram.clone(), self.description.units[unit].name.clone()]).collect();
        self.description.touching.extend(pairs);
    }

    /// Cheeks on the tilting unit, and posts on its carrier that leave it room to swing.
    fn trunnion(&mut self, unit: usize, carrier: usize, axis: Axis, level: Level) -> Level {
        let pivot =
            if level.sign < 0.0 { TABLE_PIVOT_MM } else { self.description.spindle.nose.z + SPINDLE_MM.y * 0.8 };
        let (along, across) = (axis.nominal(), DVec3::new(1.0, 1.0, 0.0) - axis.nominal());
        let half = level.half.extend(0.0);
        let (inner, swing) = (half.dot(along) + 10.0, (level.height - pivot).hypot(half.dot(across)) + 20.0);
        let (beyond, floor) = (pivot - level.sign * 40.0, pivot + level.sign * swing);
        for (sign, end) in [(-1.0, "low"), (1.0, "high")] {
            let corner = |out: f64, aside: f64, z: f64| along * sign * (inner + out) + across * aside + DVec3::Z * z;
            self.add(
                unit,
                &format!("cheek-{end}"),
                corner(-10.0, -40.0, beyond),
                corner(20.0, 40.0, level.height),
                None,
            );
            self.add(carrier, &format!("post-{end}"), corner(20.0, -50.0, beyond), corner(60.0, 50.0, floor), None);
        }
        self.description.units[unit].pivot = Some(DVec3::Z * pivot);
        Level { height: floor.round(), half: (half + along * 70.0).truncate(), ..level }
    }

    fn column(&mut self, base: usize, below: Level, above: Level) {
        let back = below.half.max(above.half).length().max(self.travel.y + 2.0 * SPINDLE_MM.y).round();
        let width = below.half.x.min(300.0);
        let corner = |x: f64, y: f64, z: f64| DVec3::new(x * width, y, z);
        self.add(
            base,
            "foot",
            corner(-1.0, below.half.y, below.height),
            corner(1.0, back, below.height + SLAB_MM),
            None,
        );
        self.add(base, "column", corner(-1.0, back, below.height), corner(1.0, back + 200.0, above.height), None);
        self.add(
            base,
            "arm",
            corner(-1.0, above.half.y, above.height - SLAB_MM),
            corner(1.0, back, above.height),
            None,
        );
    }
}
