//! Mesh files, told apart by their content.

mod obj;
mod ply;
mod polygon;
mod stl;
#[cfg(test)]
mod tests;
mod tree;
mod vrml;

pub use ply::write_ply;
pub use stl::write_stl;

use super::{Colour, Mesh, Part};
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Result, Source, limits, write_atomically};
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::path::Path;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// How much of a file is looked at to tell its format.
const HEAD_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeshFormat {
    Vrml1,
    Vrml97,
    TextStl,
    BinaryStl,
    Obj,
}

impl MeshFormat {
    /// The format of a whole file's content, gzipped or not.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if !bytes.starts_with(&GZIP_MAGIC) {
            return Self::of_plain(bytes);
        }
        let mut head = Vec::new();
        // A damaged file still shows its format, and reading it will name the damage.
        let _ = MultiGzDecoder::new(bytes).take(HEAD_BYTES as u64).read_to_end(&mut head);
        Self::of_plain(&head)
    }

    /// For JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Vrml1 => "vrml1",
            Self::Vrml97 => "vrml97",
            Self::TextStl => "stl-text",
            Self::BinaryStl => "stl-binary",
            Self::Obj => "obj",
        }
    }

    fn of_plain(bytes: &[u8]) -> Option<Self> {
        // Size comes first, because many binary files begin with `solid` too.
        if stl::has_binary_size(bytes) {
            return Some(Self::BinaryStl);
        }
        let head = Source::decode(Path::new(""), bytes[..bytes.len().min(HEAD_BYTES)].to_vec()).ok();
        let as_text = head.and_then(|head| Self::of_text(head.text.trim_start()));
        as_text.or_else(|| stl::begins_as_binary(bytes).then_some(Self::BinaryStl))
    }

    fn of_text(head: &str) -> Option<Self> {
        let vrml = vrml::format_of(head);
        vrml.or_else(|| stl::begins_as_text(head).then_some(Self::TextStl))
            .or_else(|| obj::begins_as_obj(head).then_some(Self::Obj))
    }
}

impl fmt::Display for MeshFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vrml1 => "VRML 1.0",
            Self::Vrml97 => "VRML97",
            Self::TextStl => "text STL",
            Self::BinaryStl => "binary STL",
            Self::Obj => "OBJ",
        })
    }
}

impl Mesh {
    /// Writes STL, or PLY with the colour that `colour_of` gives for each triangle's index, as the name ends.
    pub fn export(&self, path: &Path, colour_of: impl Fn(usize) -> Colour) -> Result<()> {
        match path.extension().map(|end| end.to_string_lossy().to_lowercase()).as_deref() {
            Some("ply") => write_atomically(path, |out| write_ply(self, colour_of, out)),
            Some("stl") | None => write_atomically(path, |out| write_stl(self, out)),
            Some(other) => {
                let message =
                    format!("milltwin does not write .{other} meshes; end the name in .stl, or .ply for colours");
                Err(Diagnostic::error("unknown-format", message).in_file(path.display()))
            }
        }
    }
}

pub(super) fn read(path: &Path, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<Vec<Part>> {
    let bytes = unzipped(bytes)?;
    let source = || Source::decode(path, bytes.to_vec());
    let tree = match MeshFormat::of_plain(&bytes) {
        Some(MeshFormat::BinaryStl) => stl::read_binary(&bytes)?,
        Some(MeshFormat::TextStl) => stl::read_text(&source()?)?,
        Some(MeshFormat::Obj) => obj::read(&source()?, diagnostics)?,
        Some(MeshFormat::Vrml1 | MeshFormat::Vrml97) => vrml::read(&source()?, diagnostics)?,
        None if bytes.is_empty() => return Err(Diagnostic::error("empty-file", "the file is empty")),
        None => {
            let message = "this is no mesh that milltwin reads; export the shape as STL, OBJ or VRML";
            return Err(Diagnostic::error("unknown-format", message));
        }
    };
    tree.into_parts(&path.file_stem().unwrap_or_default().to_string_lossy())
}

fn unzipped(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let most = (bytes.len() as u64 * limits::GZIP_RATIO).clamp(limits::GZIP_FREE_BYTES, limits::GZIP_BYTES);
    let mut plain = Vec::new();
    let unpacked = MultiGzDecoder::new(bytes).take(most + 1).read_to_end(&mut plain);
    unpacked.map_err(|error| bad_mesh(format!("the gzip data is damaged or cut short: {error}")))?;
    if plain.len() as u64 > most {
        return Err(too_large(format!(
            "the file unpacks to over {} MiB; if that is right, unpack it first",
            most >> 20
        )));
    }
    Ok(Cow::Owned(plain))
}

fn bad_mesh(message: impl Into<String>) -> Error {
    Diagnostic::error("bad-mesh", message)
}

fn too_large(message: impl Into<String>) -> Error {
    Diagnostic::error("mesh-too-large", message)
}

fn check_triangle_count(count: usize) -> Result<()> {
    if count <= limits::TRIANGLES {
        return Ok(());
    }
    Err(too_large(format!("the shape has more than the limit of {} triangles; export it coarser", limits::TRIANGLES)))
}

/// The start of a word from a file, short enough for a message.
fn excerpt(text: &str) -> String {
    match text.split_whitespace().next() {
        Some(word) => format!("`{}`", word.chars().take(30).collect::<String>()),
        None => "the end of the file".into(),
    }
}
