//! Reading and watching the machine's files, away from the window's thread.

use super::draft::{Draft, Loaded};
use super::requests::{Purpose, Request};
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::machine::{Description, GeometryFile, LinkCode, MachineFile, bundled_names};
use crate::viewer::picker::FilePicker;
use crate::viewer::watch::Stamps;
use crate::viewer::{Task, Viewer, Waker};
use std::path::{Path, PathBuf};

type ReadMachine = Box<dyn FnOnce(&mut Diagnostics) -> Result<MachineFile> + Send>;

#[derive(Clone)]
pub enum Start {
    /// A bundled name or a file, and the folder to look in.
    Named(String, PathBuf),
    Shapes(LinkCode),
    Meshes(LinkCode, Vec<GeometryFile>),
}

/// The file has changed on the disk, and taking that in would lose edits or is not possible.
pub struct Clash {
    pub text: Option<Source>,
    pub theirs: Result<Loaded>,
}

/// Why a machine is being read.
pub enum Reading {
    Fresh,
    WithMoreMeshes,
    ChangedFile(Option<Source>),
    ChangedMeshes,
}

#[derive(Default)]
pub struct Files {
    pub clash: Option<Clash>,
    pub reading: Option<(Reading, Task<(Loaded, Diagnostics)>)>,
    /// It would replace unsaved edits, and waits for the builder's answer.
    pub waiting: Option<Start>,
    pub after_saving: Option<Request>,
    pub watcher: Option<(Vec<PathBuf>, Task<()>)>,
    pub picker: FilePicker<Purpose>,
    /// The [`Viewer::machine_file`] that has been taken up.
    pub taken: Option<PathBuf>,
    pub last_folder: Option<PathBuf>,
}

impl Start {
    pub fn of_job(viewer: &Viewer) -> Self {
        let machine = viewer.document.as_ref().and_then(|document| document.prepared.machine());
        let named = viewer.job.as_ref().and_then(|job| Some((job.machine.clone()?, job.folder().to_owned())));
        match (named.filter(|(name, _)| name.trim() != "none"), machine) {
            (Some((name, folder)), _) => Self::Named(name, folder),
            (None, Some(machine)) => Self::Named(machine.name().into(), PathBuf::new()),
            (None, None) => Self::Named(bundled_names().take(1).collect(), PathBuf::new()),
        }
    }

    pub fn file(path: &Path) -> Self {
        Self::Named(std::path::absolute(path).as_deref().unwrap_or(path).display().to_string(), PathBuf::new())
    }

    fn read(self, diagnostics: &mut Diagnostics) -> Result<MachineFile> {
        match self {
            Self::Named(name, folder) => MachineFile::open(&name, &folder, diagnostics),
            Self::Shapes(code) => MachineFile::new(Description::from_link_code(&code, None, diagnostics)?, diagnostics),
            Self::Meshes(code, geometry) => {
                MachineFile::new(Description { geometry, ..Description::bare(&code) }, diagnostics)
            }
        }
    }
}

impl Files {
    pub fn is_loading(&self) -> bool {
        self.reading.is_some()
    }

    pub fn is_asking(&self) -> bool {
        self.picker.is_open() || self.waiting.is_some()
    }

    fn read(&mut self, why: Reading, earlier: Option<Loaded>, waker: &Waker, read: ReadMachine) {
        let task = Task::spawn(waker, move |outbox| {
            let mut remarks = Diagnostics::default();
            outbox.send((Loaded::new(read(&mut remarks)?, earlier.as_ref()), remarks));
            Ok(())
        });
        self.reading = Some((why, task));
    }

    pub fn begin(&mut self, start: Start, waker: &Waker) {
        self.read(Reading::Fresh, None, waker, Box::new(|remarks| start.read(remarks)));
    }

    /// Whether one of the machine's files has changed since the last call.
    pub fn watch(&mut self, draft: &Draft, waker: &Waker) -> bool {
        let files: Vec<PathBuf> = draft.path.iter().cloned().chain(draft.file.geometry_files()).collect();
        let changed = self.watcher.as_ref().is_some_and(|(_, task)| matches!(task.poll(), Ok(Some(_))));
        if changed || self.watcher.as_ref().is_none_or(|(watched, _)| *watched != files) {
            self.watcher = (!files.is_empty()).then(|| (files.clone(), Stamps::of(files).watch(waker)));
        }
        changed
    }

    pub fn reload(&mut self, draft: &Draft, waker: &Waker) {
        self.clash = None;
        match draft.path.as_deref().map(|path| (Start::file(path), Source::read(path).ok())) {
            Some((start, text)) if !text.as_ref().is_some_and(|text| draft.knows(text)) => {
                self.read(Reading::ChangedFile(text), None, waker, Box::new(|remarks| start.read(remarks)));
            }
            _ => self.reread_meshes(draft, waker),
        }
    }

    pub fn reread_meshes(&mut self, draft: &Draft, waker: &Waker) {
        let mut file = draft.file.clone();
        self.read(Reading::ChangedMeshes, None, waker, Box::new(|remarks| file.reread_parts(remarks).map(|()| file)));
    }

    /// They are taken to be in the units, and the way up, of the file before.
    pub fn add_meshes(&mut self, draft: &Draft, paths: &[PathBuf], waker: &Waker) {
        let mut file = draft.file.clone();
        let GeometryFile { units, up, .. } = file.description.geometry.last().cloned().unwrap_or_default();
        let entry = |path: &PathBuf| GeometryFile { file: draft.file.name_for(path), units, up, ..Default::default() };
        file.description.geometry.extend(paths.iter().map(entry));
        let read = Box::new(|remarks: &mut Diagnostics| file.read_parts(remarks).map(|()| file));
        self.read(Reading::WithMoreMeshes, Some(draft.loaded()), waker, read);
    }
}
