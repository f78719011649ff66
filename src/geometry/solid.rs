use super::{Aabb, Mesh, chord_count};
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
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

impl Solid {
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
