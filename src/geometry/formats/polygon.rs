//! Faces with any number of corners, concave ones included, as triangles.

use super::too_large;
use crate::diagnostic::{Result, limits};
use earcut::Earcut;
use glam::DVec3;

/// Adds triangles that cover the polygon and wind as it does. Every corner must index `vertices`.
pub fn triangulate(vertices: &[DVec3], corners: &[u32], triangles: &mut Vec<[u32; 3]>) -> Result<()> {
    if let &[a, b, c] = corners {
        triangles.push([a, b, c]);
        return Ok(());
    }
    let point = |corner: u32| vertices[corner as usize];
    let mut corners = corners.to_vec();
    corners.dedup_by_key(|corner| point(*corner));
    if corners.len() > 1 && corners.last().map(|&last| point(last)) == Some(point(corners[0])) {
        corners.pop();
    }
    if corners.len() < 3 {
        return Ok(());
    }
    let fan = || corners[1..].windows(2).map(|pair| [corners[0], pair[0], pair[1]]);
    let area = |[a, b, c]: [u32; 3]| (point(b) - point(a)).cross(point(c) - point(a));
    let normal = fan().map(area).sum::<DVec3>().normalize_or_zero();
    if normal == DVec3::ZERO || fan().all(|triangle| area(triangle).dot(normal) >= 0.0) {
        triangles.extend(fan());
        return Ok(());
    }
    if corners.len() > limits::CONCAVE_FACE_CORNERS {
        let most = limits::CONCAVE_FACE_CORNERS;
        return Err(too_large(format!("a concave face has more than the limit of {most} corners; export triangles")));
    }
    let (u, v) = normal.any_orthonormal_pair();
    let mut ears: Vec<u32> = Vec::new();
    Earcut::new().earcut(corners.iter().map(|&corner| [u.dot(point(corner)), v.dot(point(corner))]), &[], &mut ears);
    let ears = || ears.chunks_exact(3).map(|ear| [0, 1, 2].map(|i| corners[ear[i] as usize]));
    let (covered, enclosed) = (ears().map(area).sum::<DVec3>().dot(normal), fan().map(area).sum::<DVec3>().length());
    // An outline that crosses itself has no proper cover. A fan at least keeps every edge, as viewers draw it.
    if (covered.abs() - enclosed).abs() > 1e-6 * enclosed {
        triangles.extend(fan());
        return Ok(());
    }
    let backwards = covered < 0.0;
    triangles.extend(ears().map(|[a, b, c]| if backwards { [a, c, b] } else { [a, b, c] }));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Mesh;
    use glam::{DQuat, DVec2};
    use std::f64::consts::TAU;

    #[test]
    fn a_face_that_crosses_itself_keeps_its_edges() {
        let vertices = [[0.0, 0.0], [3.0, 1.0], [3.0, 0.0], [0.0, 2.0]].map(|[x, y]| DVec3::new(x, y, 0.0));
        let mut triangles = Vec::new();
        triangulate(&vertices, &[0, 1, 2, 3], &mut triangles).unwrap();
        assert_eq!(triangles, [[0, 1, 2], [0, 2, 3]]);
    }

    #[test]
    fn stars_in_any_plane_keep_their_area_and_winding() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let count = random.u32(4..30);
            let radii: Vec<f64> = (0..count).map(|_| 0.1 + random.f64()).collect();
            let step = TAU / f64::from(count);
            let turn = DQuat::from_scaled_axis(DVec3::new(random.f64(), random.f64(), random.f64()) * 4.0);
            let corner = |i: u32| turn * (DVec2::from_angle(step * f64::from(i)) * radii[i as usize]).extend(0.0);
            let mut mesh = Mesh { vertices: (0..count).map(corner).collect(), triangles: Vec::new() };
            triangulate(&mesh.vertices, &(0..count).collect::<Vec<_>>(), &mut mesh.triangles).unwrap();
            let area: f64 = radii.iter().zip(radii.iter().cycle().skip(1)).map(|(a, b)| a * b * step.sin() / 2.0).sum();
            assert!((mesh.area() - area).abs() < 1e-9);
            assert!(mesh.faces().all(|[a, b, c]| (b - a).cross(c - a).dot(turn * DVec3::Z) > -1e-12));
        }
    }
}
