//! The groups of a file, and how they become parts with unique names.

use super::{bad_mesh, too_large};
use crate::diagnostic::{Result, limits};
use crate::geometry::{Colour, Mesh, Part};
use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// One use of a mesh. Copies are made only once the whole file is known to be within the limits.
pub struct Piece {
    pub mesh: Rc<Mesh>,
    pub placement: DAffine3,
    pub colour: Option<Colour>,
}

#[derive(Default)]
pub struct Group {
    pub name: Option<Rc<str>>,
    pub pieces: Vec<Piece>,
    children: Vec<Group>,
}

impl Group {
    pub fn named(name: Option<Rc<str>>) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn of_mesh(name: Option<&str>, mesh: Mesh, colour: Option<Colour>) -> Self {
        let mut group = Self::named(name.filter(|name| !name.is_empty()).map(Rc::from));
        if !mesh.triangles.is_empty() {
            group.pieces.push(Piece { mesh: Rc::new(mesh), placement: DAffine3::IDENTITY, colour });
        }
        group
    }

    /// Drops a child with nothing to show, and unwraps one that adds nothing to the names inside it.
    pub fn adopt(&mut self, mut child: Self) {
        child.absorb_only_child();
        let only_wraps = child.name.is_none() && child.children.iter().all(|inner| inner.name.is_some());
        if child.pieces.is_empty() && (only_wraps || child.children.is_empty()) {
            self.children.append(&mut child.children);
        } else {
            self.children.push(child);
        }
    }

    fn absorb_only_child(&mut self) {
        if self.pieces.is_empty()
            && self.children.len() == 1
            && let Some(only) = self.children.pop_if(|only| only.name.is_none())
        {
            (self.pieces, self.children) = (only.pieces, only.children);
        }
    }

    /// Faces outside any group are named after the file.
    pub fn into_parts(mut self, file_stem: &str) -> Result<Vec<Part>> {
        self.absorb_only_child();
        if !self.pieces.is_empty() {
            let pieces = std::mem::take(&mut self.pieces);
            self.children.insert(0, Self { pieces, ..Self::named(Some(file_stem.into())) });
        }
        let mut parts = Vec::new();
        self.flatten("", &mut parts)?;
        if parts.is_empty() {
            return Err(bad_mesh("the file holds no faces; export the shape as a shaded surface, not as lines"));
        }
        Ok(parts)
    }

    fn flatten(self, path: &str, parts: &mut Vec<Part>) -> Result<()> {
        if path.len() > limits::PART_NAME_BYTES || parts.len() >= limits::PARTS {
            let (count, length) = (limits::PARTS, limits::PART_NAME_BYTES);
            return Err(too_large(format!("the limit is {count} parts, with names of up to {length} bytes")));
        }
        if !self.pieces.is_empty() {
            parts.push(merged(path, self.pieces)?);
        }
        for (name, child) in unique_names(&self.children).into_iter().zip(self.children) {
            child.flatten(&if path.is_empty() { name } else { format!("{path}/{name}") }, parts)?;
        }
        Ok(())
    }
}

/// Unnamed groups are numbered from 1, and a name's repeats get `#2`, `#3` and so on.
fn unique_names(siblings: &[Group]) -> Vec<String> {
    let mut unnamed = 0;
    let mut repeats = FxHashMap::<String, usize>::default();
    let mut taken = FxHashSet::default();
    let name_of = |sibling: &Group| {
        unnamed += usize::from(sibling.name.is_none());
        let shortened = |name: &str| name.chars().take(100).map(|c| if c == '/' { '_' } else { c }).collect();
        let wanted: String = sibling.name.as_deref().map_or_else(|| unnamed.to_string(), shortened);
        let count = repeats.entry(wanted.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { wanted.clone() } else { format!("{wanted}#{count}") };
            if taken.insert(name.clone()) {
                return name;
            }
        }
    };
    siblings.iter().map(name_of).collect()
}

/// The part takes the colour of its piece with the most triangles.
fn merged(name: &str, pieces: Vec<Piece>) -> Result<Part> {
    let colour = pieces.iter().rev().max_by_key(|piece| piece.mesh.triangles.len()).and_then(|piece| piece.colour);
    let mut placed = pieces.into_iter().map(|piece| {
        let mut mesh = Rc::unwrap_or_clone(piece.mesh);
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = piece.placement.transform_point3(*vertex));
        if piece.placement.matrix3.determinant() < 0.0 { mesh.flipped() } else { mesh }
    });
    let mut mesh = placed.next().unwrap_or_default();
    placed.for_each(|other| mesh.append(&other));
    if !mesh.vertices.iter().all(|vertex| vertex.as_vec3().is_finite()) {
        return Err(bad_mesh(format!("part `{name}` has a coordinate that is infinite or not a number")));
    }
    Ok(Part { name: name.into(), mesh, colour: colour.map(|colour| colour.map(|share| share.clamp(0.0, 1.0))) })
}
