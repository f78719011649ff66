//! Wavefront OBJ, with the diffuse colours of its material files.

use super::tree::Group;
use super::{bad_mesh, check_triangle_count, polygon::triangulate};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, resolve_path};
use crate::geometry::Mesh;
use glam::DVec3;
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

type Materials = <tobj::MTLLoadResult as IntoIterator>::Item;

/// What `tobj` calls faces outside any object or group.
const UNNAMED: &str = "unnamed_object";

pub fn begins_as_obj(head: &str) -> bool {
    let known = ["o", "g", "s", "mtllib", "usemtl", "vn", "vt"];
    let lines = head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut lines = lines.map(|line| line.split_whitespace().collect::<Vec<_>>());
    let first_other = lines.find(|words| !known.contains(&words[0]));
    first_other.is_some_and(|words| words[0] == "v" && words.len() >= 4)
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Result<Group> {
    let text = joined_lines(&source.text);
    let (notes, opened) = (RefCell::new(Vec::new()), RefCell::default());
    let load_materials = |name: &Path| {
        read_materials(source, &name.to_string_lossy(), &mut opened.borrow_mut()).or_else(|error| {
            notes.borrow_mut().push(Diagnostic::note(
                "no-colours",
                format!("the colours in `{}` are not used: {}", name.display(), error.message),
            ));
            Ok(Default::default())
        })
    };
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let mut reader = Tracked { text: text.as_bytes(), offset: 0 };
    let loaded = tobj::load_obj_buf(&mut reader, &options, load_materials);
    let (objects, materials) = loaded.map_err(|error| explain(error, &text, reader.offset))?;
    diagnostics.extend(notes.into_inner());
    if let Some(offset) = source.text.find("\nsurf ") {
        let message = "free-form surfaces are not read, and are left out; export polygons";
        diagnostics.push(Diagnostic::warning("mesh-node-skipped", message).at(source.line_at(offset + 1)));
    }
    let materials = materials.unwrap_or_default();

    let (mut root, mut count) = (Group::default(), 0);
    // An object comes in one piece for each change of material.
    for pieces in objects.chunk_by(|a, b| a.name == b.name) {
        let mut object = Group::named((pieces[0].name != UNNAMED).then(|| pieces[0].name.as_str().into()));
        for piece in pieces {
            let material = piece.mesh.material_id.and_then(|id| materials.get(id));
            let colour = material.and_then(|material| material.diffuse).map(|rgb| rgb.map(|share| share as f32));
            let mesh = triangulated(&piece.mesh)?;
            count += mesh.triangles.len();
            check_triangle_count(count)?;
            object.adopt(Group::of_mesh(None, mesh, colour));
        }
        root.adopt(object);
    }
    Ok(root)
}

/// A backslash continues a line. The lines that it swallows are put back empty, so that line numbers hold.
fn joined_lines(text: &str) -> Cow<'_, str> {
    if !text.contains("\\\n") {
        return text.into();
    }
    let (mut joined, mut swallowed) = (String::with_capacity(text.len()), 0);
    for line in text.lines() {
        if let Some(start) = line.strip_suffix('\\').filter(|_| !line.starts_with('#')) {
            joined.extend([start, " "]);
            swallowed += 1;
        } else {
            joined.extend([line, &"\n".repeat(std::mem::take(&mut swallowed) + 1)]);
        }
    }
    joined.into()
}

/// A file that is among those `opened` adds nothing: some exporters name it again for each object.
fn read_materials(source: &Source, name: &str, opened: &mut BTreeSet<PathBuf>) -> Result<Materials> {
    let path = resolve_path(source.folder.as_deref().unwrap_or(Path::new("")), name)?;
    if path.canonicalize().is_ok_and(|real| !opened.insert(real)) {
        return Ok(Materials::default());
    }
    let file = Source::read(&path)?;
    tobj::load_mtl_buf(&mut file.text.as_bytes()).map_err(|error| bad_mesh(error.to_string()).in_file(&file.name))
}

fn triangulated(faces: &tobj::Mesh) -> Result<Mesh> {
    let vertices: Vec<DVec3> = faces.positions.chunks_exact(3).map(DVec3::from_slice).collect();
    if faces.face_arities.is_empty() {
        return Ok(Mesh { vertices, triangles: faces.indices.as_chunks().0.to_vec() });
    }
    let (mut triangles, mut rest) = (Vec::new(), faces.indices.as_slice());
    for corners in faces.face_arities.iter().map_while(|&count| rest.split_off(..count as usize)) {
        triangulate(&vertices, corners, &mut triangles)?;
    }
    Ok(Mesh { vertices, triangles })
}

fn explain(error: tobj::LoadError, text: &str, offset: usize) -> Diagnostic {
    use tobj::LoadError::{FaceVertexOutOfBounds, PositionParseError};
    let line_read_last = text.as_bytes()[..offset.saturating_sub(1)].iter().filter(|&&byte| byte == b'\n').count();
    let (line, cause) = match error {
        PositionParseError => (line_read_last, "a vertex needs three numbers, with points for decimals".into()),
        FaceVertexOutOfBounds => {
            (first_dangling_face(text).unwrap_or(line_read_last), "a face uses a vertex that the file lacks".into())
        }
        other => (line_read_last, format!("the line cannot be read as OBJ: {other}")),
    };
    bad_mesh(cause).at(line as u32 + 1)
}

/// `tobj` notices a bad index only at the end of the object.
fn first_dangling_face(text: &str) -> Option<usize> {
    let mut vertices = 0;
    text.lines().position(|line| {
        let mut words = line.split_whitespace();
        let keyword = words.next();
        vertices += u64::from(keyword == Some("v"));
        let mut indices = words.filter_map(|word| word.split('/').next()?.parse::<i64>().ok());
        keyword == Some("f") && indices.any(|index| !(1..=vertices).contains(&index.unsigned_abs()))
    })
}

/// Shows how far `tobj` had read when it failed.
struct Tracked<'a> {
    text: &'a [u8],
    offset: usize,
}

impl Read for Tracked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}

impl BufRead for Tracked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(&self.text[self.offset..])
    }

    fn consume(&mut self, count: usize) {
        self.offset += count;
    }
}
