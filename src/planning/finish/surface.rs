//! The surface to be finished, and the questions that the planner asks of it.

use super::cutter::{Approach, Cutter};
use super::refuse;
use crate::diagnostic::{Diagnostics, Result};
use crate::geometry::{Aabb, Mesh, Model};
use glam::DVec3;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::Triangle;
use std::cell::Cell;
use std::path::Path;

/// A face whose normal has less Z than this is a wall, and only its winding tells its outside.
const WALL_SINE: f64 = 0.02;

/// A tool this near the surface touches it.
const TOUCH_MM: f64 = 2e-5;

/// A sheet or a solid, with every face wound to face the tool.
pub struct Surface {
    mesh: Mesh,
    normals: Vec<DVec3>,
    bounds: Aabb,
    tree: Bvh,
}

/// A point of the surface.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub point: DVec3,
    pub normal: DVec3,
}

/// How the tool stands to the nearest part of the surface.
#[derive(Clone, Copy, Debug)]
pub struct Clearance {
    /// Negative for a gouge.
    pub gap: f64,
    /// The way in which the gap grows; zero if the surface passes through the tool's core or nothing is near.
    pub normal: DVec3,
}

impl Surface {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let mut mesh = mesh.welded();
        let corners = |triangle: &[u32; 3]| triangle.map(|index| mesh.vertices[index as usize]);
        mesh.triangles.retain(|triangle| area_vector(corners(triangle)).length() > 1e-14);
        if mesh.triangles.is_empty() {
            return Err(refuse("the surface has no area"));
        }
        face_the_tool(&mut mesh);
        let boxes = mesh.faces().map(Aabb::around).map(|b| parry3d_f64::bounding_volume::Aabb::new(b.min, b.max));
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate());
        let normals = mesh.faces().map(|face| area_vector(face).normalize()).collect();
        Ok(Self { bounds: mesh.bounds(), mesh, normals, tree })
    }

    pub fn read(path: &Path, diagnostics: &mut Diagnostics) -> Result<Self> {
        Self::new(&Model::read(path, diagnostics)?.mesh()).map_err(|error| error.in_file(path.display()))
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    fn face(&self, triangle: u32) -> ([DVec3; 3], DVec3) {
        let ([a, b, c], vertices) = (self.mesh.triangles[triangle as usize], &self.mesh.vertices);
        ([vertices[a as usize], vertices[b as usize], vertices[c as usize]], self.normals[triangle as usize])
    }

    pub fn nearest(&self, point: DVec3, reach: f64) -> Option<Spot> {
        let to_box = |node: &BvhNode, _| point.distance(point.max(node.mins()).min(node.maxs()));
        let to_face = |triangle, _| {
            let ([a, b, c], normal) = self.face(triangle);
            let foot = Triangle::new(a, b, c).project_local_point(point, true).point;
            Some((foot.distance(point), Spot { point: foot, normal })).filter(|(distance, _)| *distance < reach)
        };
        self.tree.find_best(reach, to_box, to_face).map(|(_, (_, spot))| spot)
    }

    /// The nearest place, either way along a unit `direction`, where the line meets a face that looks that way.
    pub fn project(&self, point: DVec3, direction: DVec3, reach: f64) -> Option<Spot> {
        let inverse = direction.recip().clamp(DVec3::splat(-1e15), DVec3::splat(1e15));
        let to_box = |node: &BvhNode, _| {
            let (low, high) = ((node.mins() - 1e-6 - point) * inverse, (node.maxs() + 1e-6 - point) * inverse);
            let (enter, exit) = (low.min(high).max_element(), low.max(high).min_element());
            if enter > exit { f64::MAX } else { enter.max(-exit).max(0.0) }
        };
        let to_face = |triangle, _| {
            let ([a, b, c], normal) = self.face(triangle);
            let facing = normal.dot(direction);
            let depth = (a - point).dot(normal) / facing;
            let hit = point + direction * depth;
            let is_left = |from: DVec3, to: DVec3| (to - from).cross(hit - from).dot(normal) >= -1e-7;
            let meets = facing > 1e-6 && depth.abs() < reach && is_left(a, b) && is_left(b, c) && is_left(c, a);
            meets.then_some((depth.abs(), Spot { point: hit, normal }))
        };
        self.tree.find_best(reach, to_box, to_face).map(|(_, (_, spot))| spot)
    }

    /// Exact for gaps up to `reach`, which stands for any greater gap.
    pub fn clearance(&self, cutter: Cutter, centre: DVec3, reach: f64) -> Clearance {
        let nearest = Cell::new(None::<Approach>);
        let to_box = |node: &BvhNode, _| cutter.distance_to_box(centre, Aabb { min: node.mins(), max: node.maxs() });
        let to_face = |triangle, best: f64| {
            let (corners, normal) = self.face(triangle);
            // The core is convex, so nothing behind the nearest point so far can be nearer.
            let is_behind = |known: Approach| corners.iter().all(|&c| (c - known.point).dot(known.offset) <= 0.0);
            if nearest.get().is_some_and(is_behind) {
                return None;
            }
            let approach = cutter.approach(centre, corners, normal);
            let distance = Some(approach.offset.length()).filter(|&distance| distance < best)?;
            nearest.set(Some(approach));
            Some(distance)
        };
        self.tree.find_best(cutter.corner + reach, to_box, to_face);
        match nearest.get().map(|approach| approach.offset) {
            Some(offset) if offset.length() < 1e-6 => Clearance { gap: -cutter.corner, normal: DVec3::ZERO },
            Some(offset) => Clearance { gap: offset.length() - cutter.corner, normal: offset.normalize() },
            None => Clearance { gap: reach, normal: DVec3::ZERO },
        }
    }

    pub fn is_clear(&self, cutter: Cutter, centre: DVec3, slack: f64) -> bool {
        self.clearance(cutter, centre, 0.0).gap >= -slack
    }

    /// How far along the unit `direction` the tool must go from `centre` to touch the surface without entering it,
    /// and the normal at the contact. The search starts at `guess` and gives up beyond `reach` either way.
    pub fn lift(
        &self,
        cutter: Cutter,
        centre: DVec3,
        direction: DVec3,
        guess: f64,
        reach: f64,
    ) -> Option<(f64, DVec3)> {
        let (mut inside, mut outside, mut lift) = (None::<f64>, None::<(f64, DVec3)>, guess);
        let stride = cutter.corner.max(reach / 16.0);
        for _ in 0..80 {
            let Clearance { gap, normal } = self.clearance(cutter, centre + direction * lift, stride);
            if gap.abs() < TOUCH_MM {
                return Some((lift, normal));
            }
            if gap < 0.0 {
                inside = Some(lift);
            } else {
                outside = Some((lift, normal));
            }
            lift -= (gap / normal.dot(direction).max(1e-9)).clamp(-stride, stride);
            if let (Some(low), Some((high, _))) = (inside, outside) {
                if high - low < TOUCH_MM {
                    return outside;
                }
                // Newton's step is trusted only while it shrinks the bracket well.
                let margin = (high - low) * 1e-3;
                let is_sound = (low + margin..high - margin).contains(&lift) || gap.abs() < margin;
                lift = if is_sound { lift.clamp(low, high) } else { low.midpoint(high) };
            } else if lift.abs() > reach {
                return None;
            }
        }
        outside.filter(|_| inside.is_some())
    }
}

pub fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

/// A solid keeps its winding, unless it is inside out. A sheet's patches are often wound at random, so they face up.
fn face_the_tool(mesh: &mut Mesh) {
    let areas: Vec<DVec3> = mesh.faces().map(area_vector).collect();
    let total = areas.iter().sum::<DVec3>();
    let is_solid = total.length() < 0.01 * mesh.area() && mesh.open_edges().len() * 20 <= areas.len();
    let is_inside_out = if is_solid { mesh.volume() < 0.0 } else { total.z < 0.0 };
    for (triangle, area) in mesh.triangles.iter_mut().zip(areas) {
        let by_winding = is_solid || area.z.abs() < WALL_SINE * area.length();
        if if by_winding { is_inside_out } else { area.z < 0.0 } {
            triangle.swap(1, 2);
        }
    }
}
