//! Granting what the panels ask for: opening, saving and running. Nothing here drops an edit without asking.

use super::draft::{Clearances, Draft, Loaded};
use super::files::{Clash, Reading, Start};
use super::start::{self, Answer};
use super::{Focus, Tab, Workbench, report};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity, Source};
use crate::job::Job;
use crate::viewer::{Command, Framing, Viewer, Waker};
use bevy_egui::egui::Context;
use std::path::{Path, PathBuf};

const MESH_ENDINGS: [&str; 6] = ["stl", "obj", "wrl", "wrz", "vrml", "gz"];

/// What a file is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Save,
    FirstMeshes,
    MoreMeshes,
    Limits,
    Run,
}

pub enum Request {
    New,
    Start(Start),
    Ask(Purpose),
    Use(Purpose, Vec<PathBuf>),
    DropMeshes(Vec<PathBuf>),
    Save,
    Run,
    Undo,
    Redo,
    Reload,
    /// How a [`Clash`] is settled.
    TakeTheirs,
    KeepMine,
}

impl Request {
    /// None for files that the window as a whole opens: machines, jobs and programs.
    pub fn for_dropped(mut paths: Vec<PathBuf>) -> Option<Self> {
        let ends = |path: &PathBuf, end: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end));
        if paths.len() == 1 && ends(&paths[0], "ini") {
            return Some(Self::Use(Purpose::Limits, paths));
        }
        paths.retain(|path| MESH_ENDINGS.iter().any(|end| ends(path, end)));
        (!paths.is_empty()).then_some(Self::DropMeshes(paths))
    }
}

impl Workbench {
    pub(super) fn serve(
        &mut self,
        context: &Context,
        viewer: &Viewer,
        mut requests: Vec<Request>,
        commands: &mut Vec<Command>,
    ) {
        self.follow_window(viewer, &mut requests, commands);
        self.ask(context, viewer, &mut requests);
        if !requests.is_empty() {
            context.request_repaint();
        }
        for request in requests {
            report(self.grant(request, viewer, commands), commands);
        }
        report(self.poll_reading(viewer, commands), commands);
        if let Some(draft) = self.draft.as_ref().filter(|_| !self.files.is_loading())
            && self.files.watch(draft, &viewer.waker)
        {
            self.files.reload(draft, &viewer.waker);
        }
    }

    /// Opens the machine file that the window was given, and tells the window once it is shown and checked.
    fn follow_window(&mut self, viewer: &Viewer, requests: &mut Vec<Request>, commands: &mut Vec<Command>) {
        let is_searching = |draft: &Draft| matches!(draft.built.clearances, Clearances::Searching(_));
        match &viewer.machine_file {
            Some(path) if self.files.taken.as_ref() != Some(path) => requests.push(Request::Start(Start::file(path))),
            Some(_) if !self.files.is_loading() && !self.draft.as_ref().is_some_and(is_searching) => {
                commands.push(Command::SetMachineFile(None));
            }
            _ => {}
        }
        self.files.taken.clone_from(&viewer.machine_file);
    }

    fn ask(&mut self, context: &Context, viewer: &Viewer, requests: &mut Vec<Request>) {
        let files = &mut self.files;
        let was_open = files.picker.is_open();
        match files.picker.show_several(context) {
            Some((purpose, paths)) => requests.push(Request::Use(purpose, paths)),
            None if was_open && !files.picker.is_open() => files.after_saving = None,
            None => {}
        }
        let answer = files.waiting.as_ref().and_then(|_| start::confirm(context, viewer.locale()));
        match (answer, files.waiting.take_if(|_| answer.is_some())) {
            (Some(Answer::Discard), Some(start)) => files.begin(start, &viewer.waker),
            (Some(Answer::Save), Some(start)) => {
                files.after_saving = Some(Request::Start(start));
                requests.push(Request::Save);
            }
            _ => {}
        }
    }

    fn grant(&mut self, request: Request, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let (files, waker) = (&mut self.files, &viewer.waker);
        match (request, &mut self.draft) {
            (Request::New, _) => self.starter.open(Vec::new()),
            (Request::Start(start), Some(draft)) if draft.is_edited() => files.waiting = Some(start),
            (Request::Start(start), _) => files.begin(start, waker),
            (Request::Ask(purpose), _) => self.choose_file(purpose, viewer),
            (Request::Use(purpose, paths), _) => return self.use_files(purpose, paths, viewer, commands),
            (Request::DropMeshes(paths), Some(draft)) if draft.path.is_some() || draft.is_edited() => {
                return self.use_files(Purpose::MoreMeshes, paths, viewer, commands);
            }
            (Request::DropMeshes(paths), _) => return self.use_files(Purpose::FirstMeshes, paths, viewer, commands),
            (_, None) => {}
            (Request::Save, Some(draft)) => match draft.path.clone() {
                Some(path) => return self.save(&path, viewer, commands),
                None => self.choose_file(Purpose::Save, viewer),
            },
            _ if files.is_loading() => {}
            (Request::Run, Some(_)) => return self.run(viewer.job.clone(), viewer, commands),
            (Request::Undo, Some(draft)) => draft.undo(),
            (Request::Redo, Some(draft)) => draft.redo(),
            (Request::Reload, Some(draft)) => files.reload(draft, waker),
            (Request::TakeTheirs, Some(draft)) => {
                files.clash.take().and_then(|clash| clash.theirs.ok()).into_iter().for_each(|new| adopt(draft, new));
            }
            (Request::KeepMine, Some(draft)) => {
                if let Some(Clash { text, theirs }) = files.clash.take() {
                    draft.note_disk(text, theirs.ok().map(|theirs| theirs.file.description));
                    files.reread_meshes(draft, waker);
                }
            }
        }
        Ok(())
    }

    fn choose_file(&mut self, purpose: Purpose, viewer: &Viewer) {
        let own = self.draft.as_ref().and_then(|draft| draft.path.as_deref());
        let recent = || viewer.preferences.recent.first()?.parent();
        let folder = own.and_then(Path::parent).or(self.files.last_folder.as_deref()).or_else(recent);
        let (picker, locale) = (&mut self.files.picker, viewer.locale());
        match (purpose, &self.draft) {
            (Purpose::Save, Some(draft)) => {
                let name = own.and_then(Path::file_name).map(|name| name.display().to_string());
                let name = name.unwrap_or_else(|| format!("{}.toml", draft.file.description.name));
                picker.choose_to_save(purpose, folder, &name, locale);
            }
            (Purpose::FirstMeshes | Purpose::MoreMeshes, _) => picker.choose_several(purpose, folder, locale),
            _ => picker.choose(purpose, folder, locale),
        }
    }

    fn use_files(
        &mut self,
        purpose: Purpose,
        mut paths: Vec<PathBuf>,
        viewer: &Viewer,
        commands: &mut Vec<Command>,
    ) -> Result<()> {
        paths.sort();
        let Some(path) = paths.first() else { return Ok(()) };
        self.files.last_folder = path.parent().map(Path::to_owned);
        match (purpose, &mut self.draft) {
            (Purpose::Open, _) => commands.push(Command::SetMachineFile(Some(path.clone()))),
            (Purpose::FirstMeshes, _) => self.starter.open(paths),
            (_, None) => {}
            (Purpose::Save, _) => return self.save(path, viewer, commands),
            (Purpose::Run, _) => return self.run(Some(Job::open(path)?), viewer, commands),
            _ if self.files.is_loading() => {
                return Err(Diagnostic::warning("busy", viewer.locale().text("bench-still-reading")));
            }
            (Purpose::MoreMeshes, Some(draft)) => self.files.add_meshes(draft, &paths, &viewer.waker),
            (Purpose::Limits, Some(draft)) => {
                let (mut description, mut remarks) = (draft.file.description.clone(), Diagnostics::default());
                description.take_limits(&Source::read(path)?, &mut remarks)?;
                draft.edit(description, false)?;
                let taken = Diagnostic::note("limits-taken", viewer.locale().text("bench-limits-taken"));
                commands.push(Command::SetNotice(Some(gathered(&remarks).unwrap_or(taken))));
            }
        }
        Ok(())
    }

    fn save(&mut self, path: &Path, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let (Some(draft), next, locale) = (&mut self.draft, self.files.after_saving.take(), viewer.locale()) else {
            return Ok(());
        };
        let is = |other: &PathBuf| other.canonicalize().is_ok_and(|other| path.canonicalize().ok() == Some(other));
        if self.files.is_loading() {
            return Err(Diagnostic::warning("busy", locale.text("bench-still-reading")));
        } else if !draft.path.as_ref().is_some_and(is) {
            viewer.job.iter().try_for_each(|job| job.refuse_to_replace(path))?;
        } else if Source::read(path).is_ok_and(|text| !draft.knows(&text)) {
            self.files.reload(draft, &viewer.waker);
            return Err(Diagnostic::warning("changed-on-disk", locale.text("bench-not-saved")));
        }
        draft.save(path)?;
        (self.files.watcher, self.files.clash) = (None, None);
        let saved = locale.fill("saved", [("file", path.display().to_string().into())]);
        commands.push(Command::SetNotice(Some(Diagnostic::note("saved", saved))));
        next.map_or(Ok(()), |next| self.grant(next, viewer, commands))
    }

    /// A job names its machine's file, so the machine is saved first.
    fn run(&mut self, job: Option<Job>, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let Some(draft) = &self.draft else { return Ok(()) };
        let Some(machine) = draft.name_for_jobs() else {
            self.files.after_saving = Some(Request::Run);
            return self.grant(Request::Save, viewer, commands);
        };
        match job {
            Some(job) => commands.extend([
                Command::Load(Job { machine: Some(machine), ..job }.into()),
                Command::SetNotice(None),
                Command::SetMode("mode-replay"),
                Command::Frame(Framing::Everything),
                Command::Play,
            ]),
            None => self.choose_file(Purpose::Run, viewer),
        }
        Ok(())
    }

    fn poll_reading(&mut self, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let Some(read) = self.files.reading.as_ref().and_then(|(_, task)| task.poll().transpose()) else {
            return Ok(());
        };
        commands.push(Command::SetNotice(read.as_ref().ok().and_then(|(_, remarks)| gathered(remarks))));
        let read = read.map(|(loaded, _)| loaded);
        match (self.files.reading.take().map(|(why, _)| why), &mut self.draft, read) {
            (Some(Reading::ChangedFile(_)), Some(draft), Ok(theirs)) if !draft.is_edited() => adopt(draft, theirs),
            (Some(Reading::ChangedFile(text)), _, theirs) => self.files.clash = Some(Clash { text, theirs }),
            (Some(Reading::ChangedMeshes), Some(draft), read) => draft.refresh(read?),
            (Some(Reading::WithMoreMeshes), Some(draft), read) => {
                draft.step_to(read?);
                self.focus.file = draft.file.description.geometry.len().checked_sub(1);
            }
            (.., read) => {
                self.show_new(read?, &viewer.waker);
                commands.push(Command::Frame(Framing::Everything));
            }
        }
        Ok(())
    }

    fn show_new(&mut self, loaded: Loaded, waker: &Waker) {
        let draft = self.draft.insert(Draft::new(loaded, waker));
        let description = &draft.file.description;
        let is_bare = description.units.iter().all(|unit| unit.parts.is_empty());
        let unit = description.motions().first().and_then(|&first| description.unit_index(first)).unwrap_or(0);
        self.focus = Focus { unit, tab: if is_bare { Tab::Geometry } else { Tab::Unit }, ..Focus::default() };
        (self.files.clash, self.files.watcher) = (None, None);
        if is_bare && draft.path.is_none() {
            draft.note_disk(None, None);
        }
    }
}

/// What was shown before stays one undo away.
fn adopt(draft: &mut Draft, theirs: Loaded) {
    draft.note_disk(Some(theirs.file.source().clone()), Some(theirs.file.description.clone()));
    draft.step_to(theirs.clone());
    draft.refresh(theirs);
}

/// The first few remarks of a reader, as one notice.
fn gathered(remarks: &Diagnostics) -> Option<Diagnostic> {
    let serious = remarks.as_slice().iter().any(|remark| remark.severity != Severity::Note);
    let mut lines: Vec<String> = remarks.as_slice().iter().take(3).map(Diagnostic::to_string).collect();
    lines.extend((remarks.as_slice().len() > lines.len()).then(|| "…".into()));
    let severity = if serious { Severity::Warning } else { Severity::Note };
    (!lines.is_empty()).then(|| Diagnostic { severity, ..Diagnostic::note("remarks", lines.join("\n")) })
}
