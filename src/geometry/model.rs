//! What a mesh file holds: named, coloured parts.

use super::{Mesh, formats};
use crate::diagnostic::{Diagnostics, Result, read_bytes};
use glam::{DMat3, DQuat, DVec3};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Red, green and blue from 0 to 1, as files state them (sRGB).
pub type Colour = [f32; 3];

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// Unique in its model: the groups around the part and its own name, such as `head/motor`.
    pub name: String,
    pub mesh: Mesh,
    pub colour: Option<Colour>,
}

/// The axis that points up in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum UpAxis {
    #[serde(alias = "X")]
    X,
    #[serde(alias = "Y")]
    Y,
    #[default]
    #[serde(alias = "Z")]
    Z,
}

impl UpAxis {
    pub fn turn_to_z(self) -> DQuat {
        let [x, y, z] = DVec3::AXES.map(|axis| self.to_z_up(axis));
        DQuat::from_mat3(&DMat3::from_cols(x, y, z))
    }

    /// A quarter turn, written out so that it is exact.
    fn to_z_up(self, point: DVec3) -> DVec3 {
        match self {
            Self::X => DVec3::new(-point.z, point.y, point.x),
            Self::Y => DVec3::new(point.x, -point.z, point.y),
            Self::Z => point,
        }
    }
}

/// At least one part, each with at least one triangle. Transforms are applied; units and axes are the file's own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub parts: Vec<Part>,
}

impl Model {
    pub fn read(path: &Path, diagnostics: &mut Diagnostics) -> Result<Self> {
        Self::from_bytes(path, &read_bytes(path)?, diagnostics)
    }

    /// Reads the content of the file `name`. Files that it names are looked for beside `name`.
    pub fn from_bytes(name: &Path, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<Self> {
        let read = |diagnostics: &mut Diagnostics| formats::read(name, bytes, diagnostics);
        Ok(Self { parts: diagnostics.within(&name.display().to_string(), read)? })
    }

    /// All parts as one mesh.
    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh::default();
        self.parts.iter().for_each(|part| mesh.append(&part.mesh));
        mesh
    }
}

impl Mesh {
    /// The mesh in mm with Z up. `mm_per_unit` must be positive.
    pub fn converted(mut self, mm_per_unit: f64, up: UpAxis) -> Self {
        for vertex in &mut self.vertices {
            *vertex = up.to_z_up(*vertex) * mm_per_unit;
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Aabb;

    #[test]
    fn conversion_scales_and_stands_up_without_mirroring() {
        for (up, height) in [(UpAxis::X, 10.0), (UpAxis::Y, 20.0), (UpAxis::Z, 30.0)] {
            let mesh = Mesh::cuboid(Aabb::new(DVec3::ZERO, DVec3::new(1.0, 2.0, 3.0))).converted(10.0, up);
            assert_eq!(mesh.bounds().max.z, height);
            assert_eq!(mesh.volume(), 6000.0);
        }
    }
}
