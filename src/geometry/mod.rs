//! Poses, boxes, meshes and mesh files. Everything is `f64`, in mm, with Z up.

mod aabb;
mod closed;
mod closedness;
mod formats;
mod index;
mod mesh;
mod model;
mod pierce;
mod shells;
mod solid;
mod weld;

pub use aabb::Aabb;
pub use closed::ClosedMesh;
pub use formats::{MeshFormat, write_stl};
pub use index::{BoxTree, MeshIndex};
pub use mesh::Mesh;
pub use model::{Colour, Model, Part, UpAxis};
pub use parry3d_f64::math::Pose;
pub use pierce::{Crossing, pierce};
pub use solid::Solid;

pub const MM_PER_INCH: f64 = 25.4;

/// How many chords keep an arc within `tolerance` of its true shape.
pub fn chord_count(radius: f64, radians: f64, tolerance: f64) -> usize {
    let step = 2.0 * (1.0 - (tolerance / radius).min(0.25)).acos();
    ((radians.abs() / step).ceil() as usize).max(1)
}
