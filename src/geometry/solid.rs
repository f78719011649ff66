use super::{Aabb, Mesh, Model, chord_count};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits, parse_numbers, resolve_path};
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

/// The shape of a blank or a fixture, in workpiece coordinates.
#[derive(Clone, Debug, PartialEq)]
pub enum Solid {
    Box(Aabb),
    /// Stands along Z on the centre of its `base`.
    Cylinder {
        base: DVec3,
        height: f64,
        radius: f64,
    },
    Mesh(Arc<Mesh>),
}

const BOX_FORM: &str = "box:X0,Y0,Z0,X1,Y1,Z1";
const CYLINDER_FORM: &str = "cylinder:X,Y,Z0,Z1,D";

impl Solid {
    /// Reads `box:X0,Y0,Z0,X1,Y1,Z1`, `cylinder:X,Y,Z0,Z1,D`, or the name of a mesh file in `folder`.
    pub fn parse(text: &str, folder: &Path, diagnostics: &mut Diagnostics) -> Result<Self> {
        let refuse = |cause: &str| Err(Diagnostic::error("bad-shape", format!("`{text}` {cause}")));
        let (kind, numbers) = text.split_once(':').unwrap_or_default();
        let solid = match kind.trim().to_lowercase().as_str() {
            "box" => {
                let [x0, y0, z0, x1, y1, z1] = parse_numbers(numbers, BOX_FORM)?;
                Self::Box(Aabb::new(DVec3::new(x0, y0, z0), DVec3::new(x1, y1, z1)))
            }
            "cylinder" => {
                let [x, y, z0, z1, diameter] = parse_numbers(numbers, CYLINDER_FORM)?;
                let base = DVec3::new(x, y, z0.min(z1));
                Self::Cylinder { base, height: (z1 - z0).abs(), radius: diameter.max(0.0) / 2.0 }
            }
            _ => {
                let path = resolve_path(folder, text)?;
                if text.contains(',') && !path.exists() {
                    return refuse(&format!("is neither a file, {BOX_FORM} nor {CYLINDER_FORM}"));
                }
                Self::Mesh(Arc::new(Model::read(&path, diagnostics)?.mesh()))
            }
        };
        let bounds = solid.bounds();
        if bounds.min.abs().max(bounds.max.abs()).max_element() > limits::LENGTH_MM {
            return refuse(&format!("reaches beyond the limit of {} mm; are its units mm?", limits::LENGTH_MM));
        }
        // A flat mesh can still be a fixture or a surface to sweep.
        if bounds.size().min_element() <= 0.0 && !matches!(solid, Self::Mesh(_)) {
            return refuse("has no volume; each of its sizes must be above zero");
        }
        Ok(solid)
    }

    pub fn bounds(&self) -> Aabb {
        match *self {
            Self::Box(bounds) => bounds,
            Self::Cylinder { base, height, radius } => {
                Aabb::new(base - DVec3::new(radius, radius, 0.0), base + DVec3::new(radius, radius, height))
            }
            Self::Mesh(ref mesh) => mesh.bounds(),
        }
    }

    /// A mesh within `tolerance` of the shape.
    pub fn mesh(&self, tolerance: f64) -> Arc<Mesh> {
        match *self {
            Self::Box(bounds) => Arc::new(Mesh::cuboid(bounds)),
            Self::Cylinder { base, height, radius } => {
                let outline = [DVec2::new(radius, 0.0), DVec2::new(radius, height)];
                let sides = chord_count(radius, TAU, tolerance).next_multiple_of(4) as u32;
                Arc::new(Mesh::revolved(&outline, sides).moved(super::Pose::from_translation(base)))
            }
            Self::Mesh(ref mesh) => mesh.clone(),
        }
    }
}
