//! The triangles of each geometry node, in its own coordinates. Both versions share these nodes.

use super::extrusion;
use super::syntax::Node;
use crate::diagnostic::Result;
use crate::geometry::formats::{check_triangle_count, polygon::triangulate};
use crate::geometry::mesh::ROUND_SIDES;
use crate::geometry::{Aabb, Mesh};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use std::f64::consts::PI;

/// `None` for a node that is no surface. `clockwise` is the winding that a VRML 1.0 ShapeHints declared.
pub fn mesh_of(node: &Node, coordinates: Option<&Node>, clockwise: bool) -> Result<Option<Mesh>> {
    let wound = |mesh: Mesh| if clockwise || !node.is_on("ccw") { mesh.flipped() } else { mesh };
    Ok(Some(match &*node.kind {
        "IndexedFaceSet" => wound(face_set(node, coordinates)?),
        "ElevationGrid" => wound(elevation_grid(node)?),
        "Extrusion" => wound(extrusion::mesh_of(node)?),
        "Box" => cuboid(node.vector("size", DVec3::splat(2.0))?),
        "Cube" => {
            cuboid(DVec3::new(node.number("width", 2.0)?, node.number("height", 2.0)?, node.number("depth", 2.0)?))
        }
        "Sphere" => sphere(node.number("radius", 1.0)?.abs()),
        "Cylinder" => frustum(node, node.number("radius", 1.0)?, node.number("radius", 1.0)?)?,
        "Cone" => frustum(node, node.number("bottomRadius", 1.0)?, 0.0)?,
        _ => return Ok(None),
    }))
}

fn face_set(node: &Node, coordinates: Option<&Node>) -> Result<Mesh> {
    let indices = node.tuples::<1>("coordIndex")?.as_flattened();
    let points = coordinates.map_or(Ok(&[][..]), |coordinates| coordinates.tuples::<3>("point"))?;
    // Many small sets often share one long list of points; each keeps only those it uses.
    let keeps_all = points.len() <= indices.len();
    let mut mesh = Mesh::default();
    mesh.vertices.extend(points.iter().take_while(|_| keeps_all).copied().map(DVec3::from));
    let (mut kept, mut corners) = (FxHashMap::default(), Vec::new());
    for face in indices.split(|&index| index < 0.0).filter(|face| face.len() >= 3) {
        corners.clear();
        for &index in face {
            let Some(&point) = points.get(index as usize).filter(|_| index.fract() == 0.0) else {
                return Err(node.error(format!("a face uses point {index}, but there are {} points", points.len())));
            };
            let keep = || {
                mesh.vertices.push(point.into());
                mesh.vertices.len() as u32 - 1
            };
            corners.push(if keeps_all { index as u32 } else { *kept.entry(index as u32).or_insert_with(keep) });
        }
        triangulate(&mesh.vertices, &corners, &mut mesh.triangles)?;
    }
    Ok(mesh)
}

fn elevation_grid(node: &Node) -> Result<Mesh> {
    let heights = node.tuples::<1>("height")?.as_flattened();
    let (columns, rows) = (node.number("xDimension", 0.0)? as u32, node.number("zDimension", 0.0)? as u32);
    let count = columns as usize * rows as usize;
    if count > heights.len() {
        return Err(node.error(format!("a grid of {columns} by {rows} needs {count} heights, not {}", heights.len())));
    }
    check_triangle_count(count)?;
    let (step_x, step_z) = (node.number("xSpacing", 1.0)?, node.number("zSpacing", 1.0)?);
    let point =
        |i: u32| DVec3::new(f64::from(i % columns) * step_x, heights[i as usize], f64::from(i / columns) * step_z);
    let cells = (0..count as u32).filter(|i| i % columns + 1 < columns && i / columns + 1 < rows);
    let triangles = cells.flat_map(|i| [[i, i + columns, i + columns + 1], [i, i + columns + 1, i + 1]]).collect();
    Ok(Mesh { vertices: (0..count as u32).map(point).collect(), triangles })
}

fn cuboid(size: DVec3) -> Mesh {
    Mesh::cuboid(Aabb::new(size / -2.0, size / 2.0))
}

fn sphere(radius: f64) -> Mesh {
    let rings = ROUND_SIDES / 2;
    let on_meridian = |ring: u32| {
        let (sin, cos) = (PI * f64::from(ring) / f64::from(rings)).sin_cos();
        DVec2::new(if ring == rings { 0.0 } else { sin }, -cos) * radius
    };
    about_y(&(0..=rings).map(on_meridian).collect::<Vec<_>>())
}

/// A cylinder or a cone, without the faces that the node turns off.
fn frustum(node: &Node, bottom_radius: f64, top_radius: f64) -> Result<Mesh> {
    let half = node.number("height", 2.0)?.abs() / 2.0;
    let mut mesh = about_y(&[DVec2::new(bottom_radius.abs(), -half), DVec2::new(top_radius.abs(), half)]);
    let all_parts = node.words("parts").is_empty() || node.has_word("parts", "ALL");
    let shown = |field: &str, part: &str| node.is_on(field) && (all_parts || node.has_word("parts", part));
    let (bottom, top, side) = (shown("bottom", "BOTTOM"), shown("top", "TOP"), shown("side", "SIDES"));
    let vertices = &mesh.vertices;
    mesh.triangles.retain(|triangle| {
        let lies_at = |y: f64| triangle.iter().all(|&corner| vertices[corner as usize].y == y);
        match (lies_at(-half), lies_at(half)) {
            (true, _) => bottom,
            (_, true) => top,
            _ => side,
        }
    });
    Ok(mesh)
}

fn about_y(outline: &[DVec2]) -> Mesh {
    let mut mesh = Mesh::revolved(outline, ROUND_SIDES);
    mesh.vertices.iter_mut().for_each(|vertex| *vertex = DVec3::new(vertex.x, vertex.z, -vertex.y));
    mesh
}
