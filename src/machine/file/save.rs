//! Writing a machine file, and naming its geometry from the place where it is written.

use super::{MachineFile, comments};
use crate::diagnostic::{Diagnostic, Result, Source, refuse_to_replace, resolve_path, write_atomically};
use crate::machine::{Description, bundled};
use std::path::{Path, PathBuf};

impl MachineFile {
    /// Refuses an output that is one of the machine's own files.
    pub fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        refuse_to_replace(output, self.geometry_files().iter().chain(&self.path))
    }

    /// How the description names a file: from its own folder if the file is within that, or else in full.
    pub fn name_for(&self, file: &Path) -> String {
        let file = real(file);
        let within = self.folder().and_then(|folder| file.strip_prefix(real(folder)).ok());
        within.unwrap_or(&file).display().to_string()
    }

    /// Writes the description with the comments that it had, so that it finds its geometry from its new place.
    /// Bundled geometry is copied there.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        refuse_to_replace(path, self.geometry_files())?;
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
    let real = Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned());
    // Windows puts this before a drive's letter, and a machine file that said so would seem to name a network share.
    let on_drive = real.to_str().and_then(|real| real.strip_prefix(r"\\?\")).filter(|rest| rest.get(1..2) == Some(":"));
    on_drive.map(PathBuf::from).unwrap_or(real)
}

impl Description {
    fn rename_file(&mut self, old: &str, new: &str) {
        let patterns = self.units.iter_mut().flat_map(|unit| &mut unit.parts).chain(&mut self.covers);
        let files = self.geometry.iter_mut().map(|entry| &mut entry.file);
        let names = patterns.chain(self.touching.iter_mut().flatten()).chain(files);
        names.filter(|name| *name == old).for_each(|name| *name = new.to_owned());
    }
}
