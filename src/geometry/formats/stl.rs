//! STL, text and binary. Equal corners become one vertex; the file's normals are not used.

use super::tree::Group;
use super::{bad_mesh, check_triangle_count, excerpt, polygon::triangulate};
use crate::diagnostic::{Result, Source};
use crate::geometry::Mesh;
use crate::geometry::weld::VertexSet;
use glam::{DVec3, Vec3};
use std::io::{self, Write};

const HEADER_BYTES: usize = 80;
const FIRST_FACET: usize = HEADER_BYTES + 4;
const FACET_BYTES: usize = 50;

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER_BYTES..)?.first_chunk()?) as usize)
}

/// The normal and the three corners.
fn vectors(facet: &[u8]) -> [Vec3; 4] {
    let (numbers, _) = facet.as_chunks::<4>();
    std::array::from_fn(|i| Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(numbers[3 * i + axis]))))
}

pub fn has_binary_size(bytes: &[u8]) -> bool {
    stated_count(bytes).is_some_and(|count| count as u64 * FACET_BYTES as u64 == (bytes.len() - FIRST_FACET) as u64)
}

/// Recognises a binary file whose size is wrong by its first facet.
pub fn begins_as_binary(bytes: &[u8]) -> bool {
    let Some(head) = bytes.get(..FIRST_FACET + FACET_BYTES) else { return false };
    let [normal, corners @ ..] = vectors(&head[FIRST_FACET..]);
    let sane = |number: f32| number == 0.0 || (1e-30..1e9).contains(&number.abs());
    head[HEADER_BYTES..].contains(&0)
        && (normal == Vec3::ZERO || (normal.length() - 1.0).abs() < 0.01)
        && corners.iter().flat_map(Vec3::to_array).all(sane)
        && (stated_count(head) != Some(0) || normal != Vec3::ZERO)
}

pub fn begins_as_text(head: &str) -> bool {
    let head = head.to_ascii_lowercase();
    head.starts_with("solid") && (head.contains("facet") || head.contains("endsolid"))
}

pub fn read_binary(bytes: &[u8]) -> Result<Group> {
    let facets = bytes.get(FIRST_FACET..).unwrap_or_default().chunks_exact(FACET_BYTES);
    let (stated, held) = (stated_count(bytes).unwrap_or_default(), facets.len());
    if stated != held {
        return Err(bad_mesh(format!(
            "the STL header promises {stated} triangles, but the file holds {held}; it is damaged or cut short"
        )));
    }
    check_triangle_count(held)?;
    let mut vertices = VertexSet::with_capacity(held / 2);
    let triangle = |facet| {
        let [_, corners @ ..] = vectors(facet);
        corners.map(|corner| vertices.index_of(corner.as_dvec3()))
    };
    let triangles = facets.map(triangle).collect();
    Ok(Group::of_mesh(None, Mesh { vertices: vertices.points, triangles }, None))
}

pub fn read_text(source: &Source) -> Result<Group> {
    let mut words = Words { source, rest: &source.text };
    let mut solids = Vec::new();
    let mut count = 0;
    while !words.rest.trim_ascii_start().is_empty() {
        words.expect("solid")?;
        let name = words.name();
        let mesh = words.facets()?;
        words.name();
        count += mesh.triangles.len();
        check_triangle_count(count)?;
        solids.push((name, mesh));
    }
    // A lone solid is named after its file, as it is in the binary form.
    let several = solids.len() > 1;
    let mut root = Group::default();
    solids.into_iter().for_each(|(name, mesh)| root.adopt(Group::of_mesh(several.then_some(name), mesh, None)));
    Ok(root)
}

struct Words<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> &'a str {
        let text = self.rest.trim_ascii_start();
        let (word, rest) = text.split_at(text.bytes().position(|b| b.is_ascii_whitespace()).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    /// The rest of the line, unless the whole file is on it.
    fn name(&mut self) -> &'a str {
        let line = self.rest.split('\n').next().unwrap_or_default();
        let (name, rest) = self.rest.split_at(line.find(" facet normal").unwrap_or(line.len()));
        self.rest = rest;
        name.trim()
    }

    fn unexpected<T>(&self, wanted: &str, found: &str) -> Result<T> {
        let offset = self.source.text.trim_end().len().min(self.source.text.len() - self.rest.len());
        Err(self.source.error_at(offset, "bad-mesh", format!("expected {wanted}, but found {}", excerpt(found))))
    }

    fn expect(&mut self, keyword: &str) -> Result<()> {
        let word = self.next();
        if word.eq_ignore_ascii_case(keyword) { Ok(()) } else { self.unexpected(&format!("`{keyword}`"), word) }
    }

    fn number(&mut self) -> Result<f64> {
        let word = self.next();
        // Some exporters follow the computer's language and write a decimal comma.
        match word.parse::<f64>().or_else(|_| word.replacen(',', ".", 1).parse()) {
            Ok(number) if number.is_finite() => Ok(number),
            _ => self.unexpected("a number", word),
        }
    }

    /// Reads up to and including `endsolid`.
    fn facets(&mut self) -> Result<Mesh> {
        let (mut vertices, mut triangles, mut corners) = (VertexSet::default(), Vec::new(), Vec::new());
        loop {
            let word = self.next();
            let is = |keyword| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                corners.push(vertices.index_of(DVec3::new(self.number()?, self.number()?, self.number()?)));
            } else if is("normal") {
                (0..3).for_each(|_| _ = self.next());
            } else if is("endloop") && corners.len() >= 3 {
                triangulate(&vertices.points, &corners, &mut triangles)?;
                corners.clear();
            } else if !corners.is_empty() {
                return self.unexpected(if corners.len() < 3 { "`vertex`" } else { "`endloop`" }, word);
            } else if is("endsolid") {
                return Ok(Mesh { vertices: vertices.points, triangles });
            } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
                return self.unexpected("`facet` or `endsolid`", word);
            }
        }
    }
}

/// Writes binary STL.
pub fn write_stl(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let count = u32::try_from(mesh.triangles.len()).map_err(io::Error::other)?;
    out.write_all(format!("{:HEADER_BYTES$}", "milltwin, units: mm").as_bytes())?;
    out.write_all(&count.to_le_bytes())?;
    mesh.faces().try_for_each(|[a, b, c]| {
        let mut facet = [0; FACET_BYTES];
        let numbers = [(b - a).cross(c - a).normalize_or_zero(), a, b, c].into_iter().flat_map(|v| v.to_array());
        for (slot, number) in facet.as_chunks_mut().0.iter_mut().zip(numbers) {
            *slot = (number as f32).to_le_bytes();
        }
        out.write_all(&facet)
    })
}
