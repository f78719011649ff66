//! A machine as its builder edits it: a description, and the geometry that it names.

mod comments;
mod parse;
mod parts;
mod save;

use super::{Description, Fault, GeometryFile, Machine, MachinePart, bundled};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, did_you_mean, limits, resolve_path};
use crate::geometry::{Model, UpAxis};
use parts::{number_namesakes, placed_parts, shape_part};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct MachineFile {
    /// After a change of its `geometry`, `shapes` or `up`, call [`Self::read_parts`].
    pub description: Description,
    /// None for a machine that is bundled or not saved yet.
    pub path: Option<PathBuf>,
    parts: Vec<MachinePart>,
    /// What each geometry entry gave, so that moving one file reads none and places no other.
    loaded: Vec<Loaded>,
    source: Source,
}

#[derive(Clone, Debug)]
struct Loaded {
    entry: GeometryFile,
    machine_up: UpAxis,
    model: Arc<Model>,
    parts: Vec<MachinePart>,
}

impl MachineFile {
    /// Whether this is a machine file, sound or not, or a folder with one. No other TOML file has a link code.
    pub fn recognises(path: &Path) -> bool {
        let has_link_code = |source: Source| source.text.lines().any(|line| line.trim_start().starts_with("link_code"));
        let is_toml = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        path.join("machine.toml").is_file() || (is_toml && Source::read(path).is_ok_and(has_link_code))
    }

    /// A bundled machine, or else a file or a folder with a `machine.toml`, looked for in `folder`.
    pub fn open(name_or_path: &str, folder: &Path, diagnostics: &mut Diagnostics) -> Result<Self> {
        if let Some(text) = bundled::description(name_or_path) {
            return Self::parse(Source::new(name_or_path, text), None, diagnostics);
        }
        let mut path = resolve_path(folder, name_or_path)?;
        if path.is_dir() {
            path.push("machine.toml");
        } else if !path.exists() && !name_or_path.contains(['.', '/', '\\']) {
            let hint = did_you_mean(name_or_path, bundled::bundled_names());
            let message = format!("`{name_or_path}` is neither a bundled machine nor a file{hint}");
            return Err(Diagnostic::error("unknown-machine", message));
        }
        Self::parse(Source::read(&path)?, Some(path), diagnostics)
    }

    /// A machine that has no file yet. Its geometry files, if any, are bundled ones.
    pub fn new(description: Description, diagnostics: &mut Diagnostics) -> Result<Self> {
        let source = Source::new(description.name.clone(), "");
        let mut file = Self { description, path: None, parts: Vec::new(), loaded: Vec::new(), source };
        file.read_parts(diagnostics).map(|()| file)
    }

    fn parse(source: Source, path: Option<PathBuf>, diagnostics: &mut Diagnostics) -> Result<Self> {
        let description = parse::description(&source)?;
        let mut file = Self { description, path, parts: Vec::new(), loaded: Vec::new(), source };
        file.read_parts(diagnostics).map(|()| file)
    }

    /// Places the geometry anew, and reads the files that are new to it. If that fails, the parts stay as they were.
    pub fn read_parts(&mut self, diagnostics: &mut Diagnostics) -> Result<()> {
        let (mut parts, mut loaded, machine_up) = (Vec::new(), Vec::new(), self.description.up);
        let mut triangles = 0;
        for (index, entry) in self.description.geometry.iter().enumerate() {
            let locate = |error| self.locate(error, "[[geometry]]", index);
            let model = match self.loaded.iter().chain(&loaded).find(|known| known.entry.file == entry.file) {
                Some(known) => known.model.clone(),
                None => Arc::new(self.read_model(&entry.file, diagnostics).map_err(locate)?),
            };
            triangles += model.parts.iter().map(|part| part.mesh.triangles.len()).sum::<usize>();
            if triangles > limits::TRIANGLES {
                let message = format!("the machine has more than the limit of {} triangles", limits::TRIANGLES);
                return Err(locate(Diagnostic::error("bad-geometry", message)));
            }
            let placed = match self.loaded.iter().find(|known| known.entry == *entry && known.machine_up == machine_up)
            {
                Some(known) => known.parts.clone(),
                None => placed_parts(entry, &model, machine_up).map_err(locate)?,
            };
            parts.extend(placed.iter().cloned());
            loaded.push(Loaded { entry: entry.clone(), machine_up, model, parts: placed });
        }
        for (index, shape) in self.description.shapes.iter().enumerate() {
            parts.push(shape_part(shape).map_err(|error| self.locate(error, "[[shapes]]", index))?);
        }
        number_namesakes(&mut parts);
        (self.parts, self.loaded) = (parts, loaded);
        Ok(())
    }

    /// Reads every geometry file from the disk again.
    pub fn reread_parts(&mut self, diagnostics: &mut Diagnostics) -> Result<()> {
        self.loaded.clear();
        self.read_parts(diagnostics)
    }

    /// Makes [`Self::read_parts`] use the meshes that `newer` has read from the same files.
    pub fn take_models_of(&mut self, newer: &Self) {
        if self.folder() == newer.folder() {
            self.loaded.retain(|own| newer.loaded.iter().all(|known| known.entry.file != own.entry.file));
            self.loaded.extend(newer.loaded.iter().cloned());
        }
    }

    /// In the order of the built machine's, but where the geometry shows them, and in no unit.
    pub fn parts(&self) -> &[MachinePart] {
        &self.parts
    }

    /// The text that it was read from or last saved as.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Makes the next save keep the comments of this text.
    pub fn set_source(&mut self, source: Source) {
        self.source = source;
    }

    /// The geometry files that are on the disk.
    pub fn geometry_files(&self) -> Vec<PathBuf> {
        let own = self
            .description
            .geometry
            .iter()
            .filter(|entry| self.path.is_some() || bundled::geometry(&entry.file).is_none());
        own.filter_map(|entry| resolve_path(self.folder().unwrap_or(Path::new("")), &entry.file).ok()).collect()
    }

    fn folder(&self) -> Option<&Path> {
        self.path.as_deref().and_then(Path::parent)
    }

    fn read_model(&self, name: &str, diagnostics: &mut Diagnostics) -> Result<Model> {
        match (self.folder(), bundled::geometry(name)) {
            (None, Some(text)) => Model::from_bytes(Path::new(name), text.as_bytes(), diagnostics),
            (folder, _) => {
                let path = resolve_path(folder.unwrap_or(Path::new("")), name)?;
                if !path.exists() {
                    let message =
                        format!("there is no file `{}`; `file` counts from this file's folder", path.display());
                    return Err(Diagnostic::error("unreadable-file", message));
                }
                Model::read(&path, diagnostics)
            }
        }
    }

    /// Quick enough to call after every edit, and never fails: see [`Machine::faults`].
    pub fn build(&self) -> Machine {
        Machine::assemble(&self.description, &self.parts)
    }

    pub fn diagnose(&self, fault: &Fault) -> Diagnostic {
        let error = Diagnostic::error(fault.kind, format!("{}; {}", fault.message, fault.remedy));
        let diagnostic = Diagnostic { severity: fault.severity, ..error };
        match (fault.unit, fault.key) {
            (Some(unit), _) => self.locate(diagnostic, "[[units]]", unit),
            (None, Some(key)) => self.locate(diagnostic, key, 0),
            (None, None) => diagnostic.in_file(&self.source.name),
        }
    }

    /// Names the `nth` line that begins with `start`, unless the diagnostic is about another file.
    fn locate(&self, diagnostic: Diagnostic, start: &str, nth: usize) -> Diagnostic {
        if diagnostic.file.is_some() {
            return diagnostic;
        }
        let mut lines = (1..).zip(self.source.text.lines()).filter(|(_, line)| line.trim_start().starts_with(start));
        Diagnostic { line: lines.nth(nth).map(|(number, _)| number), ..diagnostic.in_file(&self.source.name) }
    }
}
