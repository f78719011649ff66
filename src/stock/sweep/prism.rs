//! A convex prism on a straight move: its faces, and the planes that its edges draw.

use super::lanes::{Chord, Crossing, FAR, Kernel, Lanes, Travel, Vectors, splat};
use fearless_simd::prelude::*;
use glam::Vec3;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Prism {
    /// Unit normals, and how far the solid at rest reaches along each.
    planes: Arc<[(Vec3, f32)]>,
}

impl Prism {
    /// `outline` is the convex middle section about the origin. Every face is moved out by `margin`.
    pub fn new(outline: &[Vec3], axis: Vec3, half_height: f32, margin: f32, direction: Vec3) -> Self {
        let edges = outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| *to - *from);
        let faces = edges.clone().map(|edge| edge.cross(axis)).chain([axis]);
        let drawn = edges.chain([axis]).map(|edge| edge.cross(direction));
        let normals = faces.chain(drawn).filter_map(Vec3::try_normalize).flat_map(|normal| [normal, -normal]);
        let reach = |normal: Vec3| {
            let across = outline.iter().map(|point| point.dot(normal)).fold(f32::MIN, f32::max);
            across + half_height * normal.dot(axis).abs() + margin
        };
        Self { planes: normals.map(|normal| (normal, reach(normal))).collect() }
    }
}

impl Kernel for Prism {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let mut chord = Chord::between(x, -FAR, FAR);
        for &(normal, reach) in self.planes.iter() {
            let reach = reach + (normal.x * travel.run + normal.z * travel.rise).max(0.0);
            let per_depth = if normal.z.abs() < 1e-9 { 1e9 } else { normal.z.recip() };
            let depth = (reach - (x * normal.x + y * normal.y)) * per_depth;
            let plane = Crossing { depth, normal: Vectors::along(normal, splat(x, 1.0)) };
            chord = chord.intersection(if per_depth > 0.0 {
                Chord { exit: plane, ..chord }
            } else {
                Chord { enter: plane, ..chord }
            });
        }
        chord
    }
}
