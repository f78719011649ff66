//! A machine as its builder edits it: a description, and the geometry that it names.

use super::description::{GeometryFile, Shape, VERSION, stand_up};
use super::{Description, Fault, Machine, MachinePart, bundled, comments};
use crate::diagnostic::{
    Diagnostic, Diagnostics, Result, Source, check_version, did_you_mean, limits, parse_toml, resolve_path,
    write_atomically,
};
use crate::geometry::{Aabb, Mesh, Model, Pose, UpAxis};
use crate::toolpath::Orientation;
use glam::{DQuat, DVec2, DVec3};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const CYLINDER_SIDES: u32 = 48;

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
        /// Read alone first, because a later version may hold keys that this one would call mistakes.
        #[derive(Deserialize)]
        struct Head {
            version: u32,
        }
        let head: Head = parse_toml(&source)?;
        check_version("machine file", head.version, VERSION).map_err(|error| error.in_file(&source.name))?;
        let mut description: Description = parse_toml(&source)?;
        if description.name.is_empty() {
            description.name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into();
        }
        let mut file = Self { description, path, parts: Vec::new(), loaded: Vec::new(), source };
        file.read_parts(diagnostics).map(|()| file)
    }

    /// Places the geometry anew, and reads the files that are new to it. If that fails, the parts stay as they were.
    pub fn read_parts(&mut self, diagnostics: &mut Diagnostics) -> Result<()> {
        let (mut parts, mut loaded, machine_up) = (Vec::new(), Vec::new(), self.description.up);
        let mut triangles = 0;
        for (index, entry) in self.description.geometry.iter().enumerate() {
            let locate = |error| self.locate(error, "[[geometry]]", index);
            let model = match self.loaded.iter().find(|known| known.entry.file == entry.file) {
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

    /// Refuses an output that is one of the machine's own files.
    pub fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        if self.geometry_files().iter().chain(&self.path).any(|file| real(file) == real(output)) {
            let message = "this file is part of the machine and would be lost; choose another name";
            return Err(Diagnostic::error("output-is-input", message).in_file(output.display()));
        }
        Ok(())
    }

    /// How the description names a file: from its own folder if the file is within that, or else in full.
    pub fn name_for(&self, file: &Path) -> String {
        let file = real(file);
        let within = self.folder().and_then(|folder| file.strip_prefix(real(folder)).ok());
        within.unwrap_or(&file).display().to_string()
    }

    fn folder(&self) -> Option<&Path> {
        self.path.as_deref().and_then(Path::parent)
    }

    fn read_model(&self, name: &str, diagnostics: &mut Diagnostics) -> Result<Model> {
        match (self.folder(), bundled::geometry(name)) {
            (None, Some(text)) => Model::from_bytes(Path::new(name), text.as_bytes(), diagnostics),
            (folder, _) => Model::read(&resolve_path(folder.unwrap_or(Path::new("")), name)?, diagnostics),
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

    /// Writes the description with the comments that it had, so that it finds its geometry from its new place.
    /// Bundled geometry is copied there.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        if self.path.as_deref().map(real) != Some(real(path)) {
            self.refuse_to_replace(path)?;
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut description = self.description.clone();
        for entry in &self.description.geometry {
            let name = self.carry_geometry(&entry.file, folder)?;
            description.rename_file(&entry.file, &name);
        }
        let text = toml::to_string(&description)
            .map_err(|error| Diagnostic::error("unwritable-file", error.to_string()).in_file(path.display()))?;
        let text = comments::carried(&self.source.text, &text);
        write_atomically(path, |out| out.write_all(text.as_bytes()))?;
        for (old, new) in self.description.geometry.iter().zip(&description.geometry) {
            let parts = self.loaded.iter_mut().flat_map(|known| &mut known.parts).chain(&mut self.parts);
            let names = parts.filter_map(|part| part.file.as_mut());
            names.filter(|name| **name == old.file).for_each(|name| name.clone_from(&new.file));
            let names = self.loaded.iter_mut().map(|known| &mut known.entry.file);
            names.filter(|name| **name == old.file).for_each(|name| name.clone_from(&new.file));
        }
        self.source = Source::new(path.display().to_string(), text);
        (self.description, self.path) = (description, Some(path.to_owned()));
        Ok(())
    }

    /// The name by which a description in `folder` finds this geometry file.
    fn carry_geometry(&self, name: &str, folder: &Path) -> Result<String> {
        if let (None, Some(text)) = (self.folder(), bundled::geometry(name)) {
            let copy = folder.join(name);
            return match std::fs::read(&copy) {
                Ok(present) if present == text.as_bytes() => Ok(name.to_owned()),
                Ok(_) => {
                    let message = "a different file of this name is in the way; save the machine in another folder";
                    Err(Diagnostic::error("unwritable-file", message).in_file(copy.display()))
                }
                Err(_) => write_atomically(&copy, |out| out.write_all(text.as_bytes())).map(|()| name.to_owned()),
            };
        }
        let (old_folder, folder) = (real(self.folder().unwrap_or(Path::new(""))), real(folder));
        if old_folder == folder && self.path.is_some() {
            return Ok(name.to_owned());
        }
        let file = resolve_path(&old_folder, name)?;
        Ok(file.strip_prefix(&folder).unwrap_or(&file).display().to_string())
    }
}

fn real(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Description {
    fn rename_file(&mut self, old: &str, new: &str) {
        let patterns = self.units.iter_mut().flat_map(|unit| &mut unit.parts).chain(&mut self.covers);
        let files = self.geometry.iter_mut().map(|entry| &mut entry.file);
        let names = patterns.chain(self.touching.iter_mut().flatten()).chain(files);
        names.filter(|name| *name == old).for_each(|name| *name = new.to_owned());
    }
}

fn placed_parts(entry: &GeometryFile, model: &Model, machine_up: UpAxis) -> Result<Vec<MachinePart>> {
    let scale = entry.units.map_or(1.0, |unit| unit.mm()) * entry.scale.unwrap_or(1.0);
    let upright = entry.up.map_or(DQuat::IDENTITY, |up| stand_up(machine_up).inverse() * stand_up(up));
    let turn = Orientation::nominal_turn(entry.rotate.unwrap_or_default()) * upright;
    let pose = Pose::from_parts(entry.shift.unwrap_or_default(), turn);
    let place = |name: String, mut mesh: Mesh, colour: Option<[f32; 3]>| {
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = pose * (*vertex * scale));
        if scale <= 0.0 || !mesh.vertices.iter().all(|&vertex| is_in_range(vertex)) {
            let message =
                format!("`{}` needs a positive scale and a place within {} mm", entry.file, limits::LENGTH_MM);
            return Err(Diagnostic::error("bad-geometry", message));
        }
        Ok(MachinePart::new(name, Some(entry.file.clone()), mesh, entry.colour.map(to_colour).or(colour)))
    };
    // What a lone part is called inside its file is mostly the name of the program that wrote it.
    if entry.name.is_some() || model.parts.len() == 1 {
        let stem = || Path::new(&entry.file.replace('\\', "/")).file_stem().unwrap_or_default().display().to_string();
        let colour = model.parts.first().and_then(|part| part.colour);
        return Ok(vec![place(entry.name.clone().unwrap_or_else(stem), model.mesh(), colour)?]);
    }
    model.parts.iter().map(|part| place(part.name.clone(), part.mesh.clone(), part.colour)).collect()
}

fn shape_part(shape: &Shape) -> Result<MachinePart> {
    let extent = shape.to - shape.from;
    let has_volume = match shape.d {
        Some(diameter) => diameter > 0.0 && diameter < limits::LENGTH_MM && extent.length() > 0.0,
        None => extent.abs().min_element() > 0.0,
    };
    if !(has_volume && is_in_range(shape.from) && is_in_range(shape.to)) {
        let message = format!("the shape `{}` needs a volume and a place within {} mm", shape.name, limits::LENGTH_MM);
        return Err(Diagnostic::error("bad-geometry", message));
    }
    let mesh = match shape.d {
        Some(diameter) => cylinder(shape.from, shape.to, diameter),
        None => Mesh::cuboid(Aabb::new(shape.from, shape.to)),
    };
    Ok(MachinePart::new(shape.name.clone(), None, mesh, shape.colour.map(to_colour)))
}

pub(super) fn cylinder(from: DVec3, to: DVec3, diameter: f64) -> Mesh {
    let outline = [DVec2::new(diameter / 2.0, 0.0), DVec2::new(diameter / 2.0, from.distance(to))];
    let turn = DQuat::from_rotation_arc(DVec3::Z, (to - from).normalize());
    Mesh::revolved(&outline, CYLINDER_SIDES).moved(Pose::from_parts(from, turn))
}

pub(super) fn is_in_range(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all()
}

fn to_colour(colour: DVec3) -> [f32; 3] {
    colour.max(DVec3::ZERO).min(DVec3::ONE).as_vec3().to_array()
}

/// Gives the second and later parts of one name a number, so that each can be assigned alone.
fn number_namesakes(parts: &mut [MachinePart]) {
    let mut counts = FxHashMap::<String, usize>::default();
    for part in parts {
        let count = counts.entry(part.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            part.name = format!("{}#{count}", part.name);
        }
    }
}
