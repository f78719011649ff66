use super::{Aabb, Pose};
use glam::{DQuat, DVec2, DVec3};
use std::f64::consts::TAU;

/// Keeps a round shape within 0.22 % of its radius.
pub(super) const ROUND_SIDES: u32 = 48;

/// Triangles that wind counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn cuboid(bounds: Aabb) -> Self {
        let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let triangles = faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
        Self { vertices: bounds.corners().to_vec(), triangles }
    }

    pub fn cylinder(from: DVec3, to: DVec3, diameter: f64) -> Self {
        let outline = [DVec2::new(diameter / 2.0, 0.0), DVec2::new(diameter / 2.0, from.distance(to))];
        let turn = DQuat::from_rotation_arc(DVec3::Z, (to - from).normalize());
        Self::revolved(&outline, ROUND_SIDES).moved(Pose::from_parts(from, turn))
    }

    /// The closed solid that an outline of (radius, height) points, from the bottom up, makes about Z.
    pub fn revolved(outline: &[DVec2], sides: u32) -> Self {
        let (Some(bottom), Some(top)) = (outline.first(), outline.last()) else { return Self::default() };
        let mut mesh = Self { vertices: vec![DVec3::Z * bottom.y, DVec3::Z * top.y], triangles: Vec::new() };
        let mut rings = vec![vec![0; sides as usize]];
        for point in outline.iter().filter(|point| point.x > 0.0) {
            let first = mesh.vertices.len() as u32;
            let around = |i| DVec2::from_angle(TAU * f64::from(i) / f64::from(sides));
            mesh.vertices.extend((0..sides).map(|i| (around(i) * point.x).extend(point.y)));
            rings.push((first..first + sides).collect());
        }
        rings.push(vec![1; sides as usize]);
        for pair in rings.windows(2) {
            for i in 0..sides as usize {
                let next = (i + 1) % sides as usize;
                let (a, b, c, d) = (pair[0][i], pair[0][next], pair[1][next], pair[1][i]);
                mesh.triangles.extend((a != b).then_some([a, b, c]).into_iter().chain((c != d).then_some([a, c, d])));
            }
        }
        mesh
    }

    pub fn faces(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + '_ {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.vertices[index as usize]))
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::around(self.faces().flatten())
    }

    pub fn area(&self) -> f64 {
        self.faces().map(|[a, b, c]| (b - a).cross(c - a).length()).sum::<f64>() / 2.0
    }

    /// Meaningful for a closed mesh; negative if it is wound inside out.
    pub fn volume(&self) -> f64 {
        self.faces().map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / 6.0
    }

    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + first)));
    }

    pub fn moved(mut self, pose: Pose) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = pose * *vertex);
        self
    }
}
