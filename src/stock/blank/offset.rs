//! A constant allowance: everything within a distance of a mesh. Each triangle adds its own rounded slab.

use super::boolean::add;
use crate::geometry::{Aabb, MeshIndex, pierce};
use crate::stock::{End, Interval, Patch, Ray};
use glam::{DVec2, DVec3};

/// Triangles that follow one another in the index are neighbours, so one box can rule out this many at once.
const CLUSTER: usize = 32;

/// Adds to a patch's `rays` whatever lies within `radius` of the surface.
pub fn add_allowance(surface: &MeshIndex, radius: f64, patch: Patch, rays: &mut [Ray]) {
    let mut triangles: Vec<usize> = surface.triangles_in(patch.column().grown(radius)).collect();
    // In scattered order the first few clusters come near the result, and most of the rest are then skipped.
    triangles.sort_unstable_by_key(|&triangle| (((triangle / CLUSTER) as u32).wrapping_mul(0x9e37_79b1), triangle));
    let slab =
        |&triangle: &usize| Slab::new(surface.face(triangle).map(|corner| patch.family.to_local(corner)), radius);
    let in_world = |end: End| End { normal: patch.family.to_world(end.normal), ..end };
    for cluster in triangles.chunk_by(|a, b| a / CLUSTER == b / CLUSTER) {
        let slabs: Vec<Slab> = cluster.iter().map(slab).collect();
        let bounds = slabs.iter().fold(Aabb::EMPTY, |bounds, slab| bounds.union(slab.bounds));
        for ray in patch.rays_through(bounds.grown(radius)) {
            let (line, material) = (patch.across(ray), &mut rays[patch.slot(ray)]);
            if !may_add(bounds, radius, line, material) {
                continue;
            }
            for slab in &slabs {
                if may_add(slab.bounds, radius, line, material)
                    && let Some(Interval { enter, exit }) = slab.chord(line)
                {
                    add(material, Interval { enter: in_world(enter), exit: in_world(exit) });
                }
            }
        }
    }
}

/// Whether the line passes within `radius` of the box anywhere outside its material.
fn may_add(bounds: Aabb, radius: f64, line: DVec2, material: &Ray) -> bool {
    let outside = (bounds.min.truncate() - line).max(line - bounds.max.truncate()).max(DVec2::ZERO);
    half_chord(radius, outside.length_squared()).is_some_and(|half| {
        !material.iter().any(|held| held.enter.depth <= bounds.min.z - half && bounds.max.z + half <= held.exit.depth)
    })
}

fn half_chord(radius: f64, miss_squared: f64) -> Option<f64> {
    let squared = radius * radius - miss_squared;
    (squared > 0.0).then(|| squared.sqrt())
}

/// The points within `radius` of a triangle, in a frame whose Z runs along the rays.
struct Slab {
    face: [DVec3; 3],
    radius: f64,
    normal: DVec3,
    /// Of the triangle alone.
    bounds: Aabb,
}

impl Slab {
    fn new(face: [DVec3; 3], radius: f64) -> Self {
        let [a, b, c] = face;
        Self { face, radius, normal: (b - a).cross(c - a).normalize_or_zero(), bounds: Aabb::around(face) }
    }

    /// The slab is convex, so its chord spans all hits on its two faces, three cylinders and three balls.
    fn chord(&self, line: DVec2) -> Option<Interval> {
        let none = |depth| End { depth, normal: DVec3::ZERO, mark: None };
        let mut chord = Interval { enter: none(f64::INFINITY), exit: none(f64::NEG_INFINITY) };
        let mut hit = |depth: f64, from_triangle: DVec3| {
            let end = End { depth, normal: from_triangle / self.radius, mark: None };
            chord.enter = if depth < chord.enter.depth { end } else { chord.enter };
            chord.exit = if depth > chord.exit.depth { end } else { chord.exit };
        };
        for lift in [self.normal * self.radius, self.normal * -self.radius] {
            if let Some(crossing) = pierce(self.face.map(|corner| corner + lift), line) {
                hit(crossing.depth, lift);
            }
        }
        let [a, b, c] = self.face;
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let offset = line - from.truncate();
            for half in half_chord(self.radius, offset.length_squared()).into_iter().flat_map(|half| [-half, half]) {
                hit(from.z + half, offset.extend(half));
            }
            for (height, radial) in self.cylinder_hits(offset, to - from).into_iter().flatten().flatten() {
                hit(from.z + height, radial);
            }
        }
        (chord.enter.depth < chord.exit.depth).then_some(chord)
    }

    /// Where a line at `offset` from an edge's start meets the cylinder around it: height, and the way from the edge.
    fn cylinder_hits(&self, offset: DVec2, edge: DVec3) -> Option<[Option<(f64, DVec3)>; 2]> {
        let (run, length) = (edge.truncate().length(), edge.length());
        if run <= 1e-9 * length {
            return None;
        }
        let heading = edge.truncate() / run;
        let half = half_chord(self.radius, heading.perp_dot(offset).powi(2))?;
        let on_axis = heading.dot(offset) * edge.z / run;
        Some([-half, half].map(|half| {
            let point = offset.extend(on_axis + half * length / run);
            let share = point.dot(edge) / (length * length);
            (0.0..=1.0).contains(&share).then(|| (point.z, point - edge * share))
        }))
    }
}
