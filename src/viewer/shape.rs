//! Geometry that is ready to draw.

use crate::geometry::{Aabb, Mesh};
use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

/// Faces that meet at more than this (35 degrees) show an edge between them.
const CREASE_COSINE: f32 = 0.82;

const WHITE: [u8; 4] = [255; 4];

/// Triangles, or line segments.
#[derive(Clone, Debug)]
pub struct Shape {
    pub positions: Vec<Vec3>,
    /// Lines are not lit, and keep here in `x` the time at which the tool passes.
    pub normals: Vec<Vec3>,
    /// In sRGB, multiplied by the paint.
    pub colours: Vec<[u8; 4]>,
    /// Empty for lines, whose positions come in pairs.
    pub triangles: Vec<[u32; 3]>,
    pub bounds: Aabb,
}

impl Shape {
    pub fn new(positions: Vec<Vec3>, normals: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        let bounds = Aabb::around(positions.iter().map(|position| position.as_dvec3()));
        Self { colours: vec![WHITE; positions.len()], positions, normals, triangles, bounds }
    }

    /// Shaded smoothly, except across creases.
    pub fn solid(mesh: &Mesh) -> Self {
        let mut meeting = FxHashMap::<_, Vec<(Vec3, u32)>>::default();
        let (mut positions, mut sums) = (Vec::new(), Vec::<Vec3>::new());
        let mut triangles = Vec::with_capacity(mesh.triangles.len());
        for (corners, normal) in faces(mesh) {
            triangles.push([0, 1, 2].map(|i| {
                let groups = meeting.entry(key(corners[i])).or_default();
                let smooth = groups.iter().find(|(first, _)| first.dot(normal) > CREASE_COSINE);
                let index = smooth.map(|&(_, index)| index).unwrap_or_else(|| {
                    groups.push((normal, positions.len() as u32));
                    positions.push(corners[i]);
                    sums.push(Vec3::ZERO);
                    positions.len() as u32 - 1
                });
                let [next, previous] = [1, 2].map(|step| corners[(i + step) % 3] - corners[i]);
                sums[index as usize] += normal * next.angle_between(previous);
                index
            }));
        }
        Self::new(positions, sums.into_iter().map(Vec3::normalize_or_zero).collect(), triangles)
    }

    /// The creases of a mesh, as lines.
    pub fn edges(mesh: &Mesh) -> Self {
        let (mut seen, mut creases) = (FxHashMap::default(), Vec::new());
        for ([a, b, c], normal) in faces(mesh) {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let other = seen.insert((key(from).min(key(to)), key(from).max(key(to))), normal);
                if other.is_some_and(|other| other.dot(normal) < CREASE_COSINE) {
                    creases.push([from.as_dvec3(), to.as_dvec3()]);
                }
            }
        }
        Self::lines(creases)
    }

    pub fn lines(segments: impl IntoIterator<Item = [DVec3; 2]>) -> Self {
        let positions: Vec<Vec3> = segments.into_iter().flatten().map(|point| point.as_vec3()).collect();
        let times = vec![Vec3::ZERO; positions.len()];
        Self::new(positions, times, Vec::new())
    }

    pub fn is_lines(&self) -> bool {
        self.triangles.is_empty()
    }

    fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|index| self.positions[index as usize].as_dvec3())
    }

    /// Of a triangle's corners at which three faces meet, the nearest to a point.
    pub fn sharp_corner(&self, triangle: usize, near: DVec3) -> Option<DVec3> {
        let is_sharp = |corner: &DVec3| {
            let here = self.positions.iter().zip(&self.normals).filter(|(position, _)| **position == corner.as_vec3());
            let normals: Vec<Vec3> = here.map(|(_, &normal)| normal).collect();
            normals.iter().any(|a| normals.iter().any(|&b| a.cross(b).dot(normals[0]).abs() > 0.3))
        };
        self.corners(triangle).into_iter().filter(is_sharp).min_by(|a, b| a.distance(near).total_cmp(&b.distance(near)))
    }

    /// The nearest triangle along a ray whose point is `visible`, and the distance to it.
    pub fn cast(&self, origin: DVec3, direction: DVec3, visible: impl Fn(DVec3) -> bool) -> Option<(usize, f64)> {
        let bounds = self.bounds.grown(1e-3);
        let (low, high) = ((bounds.min - origin) / direction, (bounds.max - origin) / direction);
        if low.min(high).max_element() > low.max(high).min_element() {
            return None;
        }
        let hits = (0..self.triangles.len()).filter_map(|i| Some((i, meet(origin, direction, self.corners(i))?)));
        hits.filter(|&(_, distance)| visible(origin + direction * distance)).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

fn key(point: Vec3) -> [u32; 3] {
    // Adding zero makes the two zeros one.
    (point + 0.0).to_array().map(f32::to_bits)
}

fn faces(mesh: &Mesh) -> impl Iterator<Item = ([Vec3; 3], Vec3)> + '_ {
    mesh.faces().filter_map(|face| {
        let [a, b, c] = face.map(|corner| corner.as_vec3());
        Some(([a, b, c], (b - a).cross(c - a).try_normalize()?))
    })
}

/// The Möller-Trumbore test, from either side.
fn meet(origin: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    let (across, offset) = (direction.cross(c - a), origin - a);
    let (determinant, turned) = ((b - a).dot(across), offset.cross(b - a));
    let [u, v, distance] = [offset.dot(across), direction.dot(turned), (c - a).dot(turned)].map(|n| n / determinant);
    (u >= -1e-9 && v >= -1e-9 && u + v <= 1.0 + 1e-9 && distance > 0.0).then_some(distance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_has_flat_faces_twelve_edges_and_a_near_side() {
        let mesh = Mesh::cuboid(Aabb::new(DVec3::ZERO, DVec3::new(4.0, 3.0, 2.0)));
        let solid = Shape::solid(&mesh);
        assert_eq!((solid.positions.len(), Shape::edges(&mesh).positions.len()), (24, 24));
        assert!(solid.normals.iter().all(|normal| normal.abs().max_element() > 0.9999));
        let down = |x, top: f64| solid.cast(DVec3::new(x, 1.0, 10.0), -DVec3::Z, |p| p.z < top).map(|hit| hit.1);
        assert_eq!([down(1.0, 5.0), down(1.0, 1.0), down(4.5, 5.0)], [Some(8.0), Some(10.0), None]);
    }
}
