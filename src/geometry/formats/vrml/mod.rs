//! VRML 1.0 and VRML97 (ISO/IEC 14772-1): `parse` makes nodes, `scene` places them, `shapes` makes triangles.

mod extrusion;
mod parse;
mod scene;
mod shapes;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use super::tree::Group;
use super::{MeshFormat, too_large};
use crate::diagnostic::{Diagnostics, Error, Result, Source, limits};

pub fn format_of(head: &str) -> Option<MeshFormat> {
    let header = head.lines().next()?.strip_prefix('#')?.trim_start();
    let version = header.get(..4).filter(|word| word.eq_ignore_ascii_case("VRML")).map(|_| &header[4..])?;
    let is_first = version.trim_start_matches([' ', '\t', 'V', 'v']).starts_with('1');
    Some(if is_first { MeshFormat::Vrml1 } else { MeshFormat::Vrml97 })
}

pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Result<Group> {
    scene::Scene::new(diagnostics).read(source)
}

/// Counts the nodes read, copied and visited, since USE and PROTO can double them with every line.
#[derive(Default)]
struct Budget {
    spent: usize,
}

impl Budget {
    fn spend(&mut self, nodes: usize) -> Result<()> {
        self.spent += nodes;
        if self.spent <= limits::SCENE_NODES {
            return Ok(());
        }
        let most = limits::SCENE_NODES;
        Err(too_large(format!("with every USE, PROTO and Inline written out, the scene has over {most} nodes")))
    }
}

fn too_deep() -> Error {
    too_large(format!("nodes are nested more than {} deep", limits::NESTING))
}
