//! VRML97's Extrusion: a cross-section scaled, turned and carried along a spine.

use super::syntax::{Node, rotation};
use crate::diagnostic::Result;
use crate::geometry::Mesh;
use crate::geometry::formats::{check_triangle_count, polygon::triangulate};
use glam::{DMat3, DQuat, DVec3};

pub fn mesh_of(node: &Node) -> Result<Mesh> {
    let section = node.plane_points("crossSection", &[[1., 1.], [1., -1.], [-1., -1.], [-1., 1.], [1., 1.]])?;
    let scales = node.plane_points("scale", &[[1.0, 1.0]])?;
    let turns = node.tuples::<4>("orientation")?;
    let spine: Vec<DVec3> = match node.tuples::<3>("spine")? {
        [] => vec![DVec3::ZERO, DVec3::Y],
        [_] => return Ok(Mesh::default()),
        points => points.iter().copied().map(DVec3::from).collect(),
    };
    check_triangle_count((2 * section.len()).saturating_mul(spine.len()))?;

    let mut mesh = Mesh::default();
    for (i, (centre, frame)) in spine.iter().zip(frames(&spine)).enumerate() {
        let scale = scales[i.min(scales.len() - 1)];
        let turn = turns.get(i).or(turns.last()).copied().map_or(DQuat::IDENTITY, rotation);
        let scaled = section.iter().map(|point| DVec3::new(point.x * scale.x, 0.0, point.y * scale.y));
        mesh.vertices.extend(scaled.map(|point| centre + frame * (turn * point)));
    }
    let (width, last_ring) = (section.len() as u32, (mesh.vertices.len() - section.len()) as u32);
    for i in (0..last_ring).filter(|i| i % width + 1 < width) {
        mesh.triangles.extend([[i, i + 1, i + width + 1], [i, i + width + 1, i + width]]);
    }
    if node.is_on("beginCap") {
        triangulate(&mesh.vertices, &(0..width).rev().collect::<Vec<_>>(), &mut mesh.triangles)?;
    }
    if node.is_on("endCap") {
        triangulate(&mesh.vertices, &(last_ring..last_ring + width).collect::<Vec<_>>(), &mut mesh.triangles)?;
    }
    Ok(mesh)
}

/// The frame at each point of the spine: Y along it, and Z normal to the plane it bends in. Equal points share one.
fn frames(spine: &[DVec3]) -> Vec<DMat3> {
    let runs = || spine.chunk_by(|a, b| a == b);
    let points: Vec<DVec3> = runs().map(|run| run[0]).collect();
    let last = points.len() - 1;
    let closed = last > 1 && points[0] == points[last];
    let neighbours = |i: usize| match closed && (i == 0 || i == last) {
        true => (points[last - 1], points[1]),
        false => (points[i.saturating_sub(1)], points[(i + 1).min(last)]),
    };
    let bend = |i: usize| {
        let (before, after) = neighbours(i);
        let normal = (after - points[i]).normalize_or_zero().cross((before - points[i]).normalize_or_zero());
        (normal.length() > 1e-9).then(|| normal.normalize())
    };
    let mut previous_z = (0..=last).find_map(bend);
    let frame = |i: usize| {
        let (before, after) = neighbours(i);
        let y = (after - before).normalize_or(DVec3::Y);
        let Some(previous) = previous_z else { return DMat3::from_quat(DQuat::from_rotation_arc(DVec3::Y, y)) };
        let z = bend(i).map_or(previous, |z| if z.dot(previous) < 0.0 { -z } else { z });
        previous_z = Some(z);
        DMat3::from_cols(y.cross(z), y, z)
    };
    (0..=last).map(frame).zip(runs()).flat_map(|(frame, run)| std::iter::repeat_n(frame, run.len())).collect()
}
