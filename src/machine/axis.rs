//! Axis names and values.

use crate::diagnostic::{Diagnostic, Result};
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::{Index, IndexMut};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub enum Axis {
    X,
    Y,
    Z,
    A,
    B,
    C,
}

impl Axis {
    pub const ALL: [Self; 6] = [Self::X, Self::Y, Self::Z, Self::A, Self::B, Self::C];
    pub const LINEAR: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const ROTARY: [Self; 3] = [Self::A, Self::B, Self::C];

    pub fn is_rotary(self) -> bool {
        self >= Self::A
    }

    /// Its place in a vector of linear or of rotary values.
    pub fn component(self) -> usize {
        self as usize % 3
    }

    /// What ISO 841 has it move along or turn about.
    pub fn nominal(self) -> DVec3 {
        DVec3::AXES[self.component()]
    }

    pub fn unit_name(self) -> &'static str {
        if self.is_rotary() { "degrees" } else { "mm" }
    }

    /// For example `A,C`.
    pub fn parse_rotary_list(text: &str) -> Result<Vec<Self>> {
        let axes =
            text.split(',').filter(|word| !word.trim().is_empty()).map(str::parse).collect::<Result<Vec<_>>>()?;
        Self::require_rotary(&axes).map(|()| axes)
    }

    pub(super) fn require_rotary(reversed: &[Self]) -> Result<()> {
        reversed.iter().find(|axis| !axis.is_rotary()).map_or(Ok(()), |axis| {
            Err(Diagnostic::error("bad-axis", format!("only A, B and C can be reversed, not {axis}")))
        })
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["X", "Y", "Z", "A", "B", "C"][*self as usize])
    }
}

impl FromStr for Axis {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        Self::ALL.into_iter().find(|axis| axis.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
            Diagnostic::error("bad-axis", format!("`{text}` is no axis; expected one of X, Y, Z, A, B, C"))
        })
    }
}

impl TryFrom<String> for Axis {
    type Error = Diagnostic;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

/// A value for every axis. Those that a machine lacks stay zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Axes {
    pub linear: DVec3,
    pub rotary: DVec3,
}

impl Axes {
    pub fn lerp(&self, to: &Self, share: f64) -> Self {
        Self {
            linear: self.linear + (to.linear - self.linear) * share,
            rotary: self.rotary + (to.rotary - self.rotary) * share,
        }
    }
}

impl Index<Axis> for Axes {
    type Output = f64;

    fn index(&self, axis: Axis) -> &f64 {
        if axis.is_rotary() { &self.rotary[axis.component()] } else { &self.linear[axis.component()] }
    }
}

impl IndexMut<Axis> for Axes {
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        if axis.is_rotary() { &mut self.rotary[axis.component()] } else { &mut self.linear[axis.component()] }
    }
}
