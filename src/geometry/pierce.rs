//! Where a line along Z meets a triangle, with the one rule for ties.
//!
//! A line through an edge or a corner counts as moved a hair towards +X, and a far finer one towards +Y. Signs are
//! exact, so of the triangles that share an edge or a corner exactly one takes the line: none leaks, none is doubled.

use glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    pub depth: f64,
    /// 1 where the line, going up, passes into the triangle's back side; -1 where it comes out.
    pub step: i32,
}

pub fn pierce(face: [DVec3; 3], line: DVec2) -> Option<Crossing> {
    let [a, b, c] = face.map(|corner| corner.truncate() - line);
    let facing = side(a, b);
    if facing == 0 || side(b, c) != facing || side(c, a) != facing {
        return None;
    }
    let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)).abs();
    let weights = if weights.element_sum() > 0.0 { weights / weights.element_sum() } else { DVec3::X };
    // Counted from one corner, so that a level face gives its height exactly.
    let [a, b, c] = face.map(|corner| corner.z);
    Some(Crossing { depth: a + weights.y * (b - a) + weights.z * (c - a), step: -facing })
}

/// 1 if the origin is left of the edge from `a` to `b`, -1 if right, 0 if the edge is a point.
fn side(a: DVec2, b: DVec2) -> i32 {
    let (left, right) = (a.x * b.y, a.y * b.x);
    if left != right {
        return if left > right { 1 } else { -1 };
    }
    let rounded_off = a.x.mul_add(b.y, -left) - a.y.mul_add(b.x, -right);
    let decisive = [rounded_off, a.y - b.y, b.x - a.x].into_iter().find(|&term| term != 0.0);
    decisive.map_or(0, |term| term.signum() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Aabb, Mesh};

    #[test]
    fn lines_through_edges_and_corners_cross_once_each_way() {
        let double_cone = Mesh::revolved(&[DVec2::new(0.0, -1.0), DVec2::new(2.0, 0.0), DVec2::new(0.0, 1.0)], 12);
        let cube = Mesh::cuboid(Aabb::new(DVec3::splat(-1.0), DVec3::ONE));
        for mesh in [double_cone, cube] {
            let on_edges = mesh.faces().flat_map(|[a, b, _]| [a, a.midpoint(b), a.lerp(b, 0.3)]);
            for line in on_edges.map(DVec3::truncate) {
                let steps: Vec<i32> = mesh.faces().filter_map(|face| pierce(face, line)).map(|hit| hit.step).collect();
                assert_eq!(steps.iter().sum::<i32>(), 0, "at {line}");
                assert!(steps.len() == 2 || line.length() > 0.99, "{} crossings at {line}", steps.len());
            }
        }
    }
}
