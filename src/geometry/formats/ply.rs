//! PLY, the format that milltwin exports colours in.

use crate::geometry::{Colour, Mesh};
use std::io::{self, Write};

/// Writes binary PLY, with the colour that `colour_of` gives for each triangle's index.
pub fn write_ply(mesh: &Mesh, colour_of: impl Fn(usize) -> Colour, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment milltwin, units: mm")?;
    writeln!(out, "element vertex {}\nproperty float x\nproperty float y\nproperty float z", mesh.vertices.len())?;
    writeln!(out, "element face {}\nproperty list uchar uint vertex_indices", mesh.triangles.len())?;
    writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header")?;
    for vertex in &mesh.vertices {
        out.write_all(vertex.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
    }
    mesh.triangles.iter().enumerate().try_for_each(|(index, triangle)| {
        out.write_all(&[3])?;
        out.write_all(triangle.map(u32::to_le_bytes).as_flattened())?;
        out.write_all(&colour_of(index).map(|share| (share * 255.0).round() as u8))
    })
}
