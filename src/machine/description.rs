//! What `machine.toml` says, exactly as it says it. `docs/machines.md` explains each key.

use super::{Axis, Support, Unit, UnitMotion};
use crate::geometry::MM_PER_INCH;
use crate::geometry::UpAxis;
use glam::{DVec2, DVec3};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

pub const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub version: u32,
    #[serde(default)]
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: String,
    #[serde(deserialize_with = "quoted_digits")]
    pub link_code: String,
    /// The machine's axis that points at the ceiling.
    #[serde(default, skip_serializing_if = "is_default")]
    pub up: UpAxis,
    #[serde(default)]
    pub rapids: Rapids,
    #[serde(default)]
    pub tool_change_s: f64,
    /// How far the control may round a corner, in mm. Zero stops at each.
    pub corner_tolerance: Option<f64>,
    /// In mm/min.
    pub max_feed: Option<f64>,
    /// The rotary axes that this machine's programs turn against ISO 841.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reverse_axes: Vec<Axis>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub covers: Vec<String>,
    /// Pairs of parts or units that are never checked against each other.
    #[serde(default, skip_serializing_if = "is_default")]
    pub touching: Vec<[String; 2]>,
    /// Bodies that come closer than this many mm are warned of.
    pub near_miss: Option<f64>,
    pub table: Table,
    pub spindle: Spindle,
    #[serde(default)]
    pub units: Vec<UnitDescription>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub geometry: Vec<GeometryFile>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shapes: Vec<Shape>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn quoted_digits<'de, D: Deserializer<'de>>(value: D) -> Result<String, D::Error> {
    String::deserialize(value).map_err(|_| D::Error::custom("write the link code in quotes, such as \"0123\""))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Rapids {
    #[default]
    Straight,
    /// Each axis runs at its own full speed, and so they arrive one by one.
    DogLeg,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// The middle of the face that carries the workpiece and looks along +Z.
    pub centre: DVec3,
    pub size: Option<DVec2>,
    /// What a part stands on, and how high above the face, unless the job says otherwise.
    pub support: Option<Support>,
    pub lift: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spindle {
    /// Where the tool's holder meets the spindle.
    pub nose: DVec3,
    pub max_rpm: Option<f64>,
    pub max_power_kw: Option<f64>,
    /// The largest removal rate, in mm³/min.
    pub max_mrr: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UnitDescription {
    pub name: String,
    pub motion: UnitMotion,
    #[serde(default, skip_serializing_if = "is_default")]
    pub spindle: bool,
    #[serde(default)]
    pub parts: Vec<String>,
    /// The way the unit itself goes as its axis's value grows; by default, as ISO 841 has it for its side.
    pub direction: Option<DVec3>,
    pub pivot: Option<DVec3>,
    pub limits: Option<[f64; 2]>,
    pub home: Option<f64>,
    /// The value of a linear axis in the pose that the geometry shows.
    pub drawn_at: Option<f64>,
    /// In mm/min or degrees/min.
    pub speed: Option<f64>,
    /// In mm/s² or degrees/s².
    pub acceleration: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GeometryFile {
    pub file: String,
    /// Makes the whole file one part of this name.
    pub name: Option<String>,
    pub units: Option<LengthUnit>,
    pub scale: Option<f64>,
    /// The file's axis that points at the ceiling; by default, the same as the machine's.
    pub up: Option<UpAxis>,
    /// Degrees about X, then Y, then Z.
    pub rotate: Option<DVec3>,
    pub shift: Option<DVec3>,
    pub colour: Option<DVec3>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LengthUnit {
    Mm,
    Cm,
    M,
    #[serde(alias = "in")]
    Inch,
}

impl LengthUnit {
    pub fn mm(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::Inch => MM_PER_INCH,
        }
    }
}

/// A part with no file: the box between two corners or, with a diameter, the cylinder between two centres.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    pub name: String,
    pub from: DVec3,
    pub to: DVec3,
    pub d: Option<f64>,
    pub colour: Option<DVec3>,
}

impl Description {
    pub fn corner_tolerance(&self) -> f64 {
        self.corner_tolerance.unwrap_or(0.02)
    }

    /// The units in the link code's order, leaving out whatever does not match, and with a base in any case.
    pub(super) fn chain(&self) -> Vec<UnitDescription> {
        let mut chain: Vec<UnitDescription> = Vec::new();
        for motion in self.link_code.chars().filter_map(UnitMotion::from_digit) {
            if chain.iter().all(|unit| unit.motion != motion) {
                let bare_base = || (motion == UnitMotion::Base).then(UnitDescription::default);
                chain.extend(self.units.iter().find(|unit| unit.motion == motion).cloned().or_else(bare_base));
            }
        }
        if chain.iter().all(|unit| unit.motion != UnitMotion::Base) {
            let base = self.units.iter().find(|unit| unit.motion == UnitMotion::Base);
            chain.insert(0, base.cloned().unwrap_or_default());
        }
        chain
    }
}

impl UnitDescription {
    pub(super) fn drawn_offset(&self) -> f64 {
        self.drawn_at.filter(|at| at.is_finite() && !self.motion.is_rotary()).unwrap_or(0.0)
    }

    fn usable_limits(&self) -> [f64; 2] {
        self.limits.filter(|[low, high]| low < high).unwrap_or([f64::NEG_INFINITY, f64::INFINITY])
    }

    pub(super) fn home_or_usual(&self) -> f64 {
        let [low, high] = self.usable_limits();
        let usual = if self.motion == UnitMotion::Z && high.is_finite() { high } else { 0.0 };
        self.home.filter(|home| home.is_finite()).unwrap_or(usual).clamp(low, high)
    }

    /// The unit at `index` in a chain. Unusable values, which the check reports, give way to the defaults.
    pub(super) fn build(&self, index: usize, base: usize) -> Unit {
        let axis = self.motion.axis();
        let usual = axis.map_or(DVec3::ZERO, |axis| if index < base { -axis.nominal() } else { axis.nominal() });
        let positive = |value: Option<f64>| value.filter(|value| *value > 0.0);
        let (speed, acceleration) = if self.motion.is_rotary() { (7200.0, 1000.0) } else { (20_000.0, 2000.0) };
        Unit {
            name: self.name.clone(),
            axis,
            parent: (index != base).then(|| if index < base { index + 1 } else { index - 1 }),
            direction: axis.and(self.direction).and_then(DVec3::try_normalize).unwrap_or(usual),
            pivot: self.pivot.filter(|pivot| pivot.is_finite()).unwrap_or_default(),
            limits: self.usable_limits(),
            home: self.home_or_usual(),
            speed: positive(self.speed).unwrap_or(speed) / 60.0,
            acceleration: positive(self.acceleration).unwrap_or(acceleration),
        }
    }
}
