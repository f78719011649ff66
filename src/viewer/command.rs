//! Everything that can be done to the window's state.

use super::{Camera, Dialog, Display, Export, Framing, Hit, Preferences, Selection, StandardView, Tag, Viewer};
use crate::collision::Party;
use crate::diagnostic::Diagnostic;
use crate::job::{Job, Setup};
use crate::machine::MachineFile;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Back,
    Forward,
}

/// Those that need a loaded job wait for the one that is loading, so a script can send them right after it.
#[derive(Clone, Debug)]
pub enum Command {
    /// A job file, a program or a bundled job's name, with flags that override it.
    Open(PathBuf, Box<Setup>),
    /// Starts a job from its beginning, with the camera fitted to it.
    Load(Box<Job>),
    /// Replaces the job with a changed one, and keeps the time and the camera.
    Revise(Box<Job>),
    Reload,
    CancelLoading,
    SaveJob(PathBuf),
    /// Opens a machine file in the workbench, which sends None once it has.
    SetMachineFile(Option<PathBuf>),
    Export(Export, PathBuf),

    Play,
    Pause,
    /// To a time in seconds.
    Seek(f64),
    /// To a share of the cycle time.
    SeekShare(f64),
    /// In times real speed.
    SetSpeed(f64),
    StepMove(Direction),
    StepWorkingstep(Direction),
    StepFinding(Direction),
    /// To the end of the move that the line, or the next line with one, makes.
    GoToLine {
        source: u16,
        line: u32,
    },
    GoToStep(usize),
    /// To its first contact, with the camera on it.
    ShowFinding(usize),

    /// A click in the 3D view, on something or on nothing.
    Click(Option<Hit>),
    Select(Selection),
    SetCamera(Camera),
    Look(StandardView),
    Frame(Framing),
    SetDisplay(Display),
    SetPreferences(Preferences),
    /// By `Panel::name`.
    SetMode(&'static str),
    SetTab(&'static str),
    /// Asks the lessons mode for a file or a bundled lesson, at a step. It clears the request with `None`.
    SetLesson(Option<(PathBuf, Option<usize>)>),
    SetDialog(Option<Dialog>),
    /// Shows a message over the 3D view until it is closed.
    SetNotice(Option<Diagnostic>),
    Close,
}

impl Command {
    pub fn open(input: impl Into<PathBuf>) -> Self {
        Self::Open(input.into(), Box::default())
    }

    fn needs_job(&self) -> bool {
        use Command::*;
        matches!(self, Play | Pause | Seek(_) | SeekShare(_) | SetSpeed(_) | GoToLine { .. } | GoToStep(_))
            || matches!(self, ShowFinding(_) | SetCamera(_) | Look(_) | Frame(_))
    }
}

impl Viewer {
    pub fn apply(&mut self, command: Command) {
        if let Some(loading) = self.loading.as_mut().filter(|_| command.needs_job()) {
            return loading.then.push(command);
        }
        match command {
            Command::Open(input, _) if MachineFile::recognises(&input) => self.set_machine_file(Some(input)),
            Command::SetMachineFile(file) => self.set_machine_file(file),
            Command::Open(input, setup) => self.open(input, *setup),
            Command::Load(job) => self.load(*job),
            Command::Revise(job) => self.revise(*job),
            Command::Reload => self.reload(false),
            Command::CancelLoading => self.cancel_loading(),
            Command::SaveJob(path) => self.save_job(&path),
            Command::Export(what, path) => self.export(what, path),
            Command::Play => self.play(),
            Command::Pause => self.playback.playing = false,
            Command::Seek(time) => self.seek(time),
            Command::SeekShare(share) => self.seek(share * self.duration()),
            Command::SetSpeed(speed) => self.playback.set_speed(speed),
            Command::StepMove(direction) => self.step_move(direction),
            Command::StepWorkingstep(direction) => self.step_workingstep(direction),
            Command::StepFinding(direction) => self.step_finding(direction),
            Command::GoToLine { source, line } => self.go_to_line(source, line),
            Command::GoToStep(step) => self.go_to_step(step),
            Command::ShowFinding(index) => self.show_finding(index),
            Command::Click(hit) => self.click(hit),
            Command::Select(selection) => self.selection = selection,
            Command::SetCamera(camera) => (self.camera, self.framing) = (camera, None),
            Command::Look(view) => self.camera = self.camera.seen_from(view),
            Command::Frame(framing) => (self.framing, self.display.follow_tool) = (Some(framing), false),
            Command::SetDisplay(display) => self.set_display(display),
            Command::SetPreferences(preferences) => self.set_preferences(preferences),
            Command::SetMode(name) => self.set_mode(name),
            Command::SetTab(name) => self.tab = name,
            Command::SetLesson(wanted) => (self.wanted_lesson, self.mode) = (wanted, super::lessons::NAME),
            Command::SetDialog(dialog) => self.dialog = dialog,
            Command::SetNotice(notice) => self.notice = notice,
            Command::Close => self.is_closed = true,
        }
    }

    fn set_machine_file(&mut self, file: Option<PathBuf>) {
        if let Some(file) = &file {
            self.remember(file);
            self.mode = super::workbench::NAME;
        }
        self.machine_file = file;
    }

    fn click(&mut self, hit: Option<Hit>) {
        let on_work = hit.filter(|hit| matches!(hit.tag, Tag::Body(Party::Stock | Party::Fixture(_))));
        match (&mut self.selection, on_work, &self.document) {
            (Selection::Measure(points), Some(hit), _) => {
                // A corner within reach of a fingertip is what was meant.
                let near = hit.corner.filter(|corner| corner.distance(hit.point) < self.camera.distance * 0.006);
                points.truncate(points.len() % 2);
                points.push(near.unwrap_or(hit.point));
            }
            (Selection::Measure(_), ..) => {}
            (_, Some(Hit { tag: Tag::Body(Party::Stock), point, .. }), Some(document)) => {
                self.selection = Selection::Surface { point, waypoint: document.move_that_cut(point) };
            }
            _ => self.selection = Selection::Nothing,
        }
    }

    /// The last mode may have left the camera on a scene of its own.
    fn set_mode(&mut self, name: &'static str) {
        if std::mem::replace(&mut self.mode, name) != name && self.document.is_some() {
            self.framing.get_or_insert(Framing::Work);
        }
    }

    fn set_display(&mut self, display: Display) {
        if display.part_only != self.display.part_only {
            self.framing = Some(Framing::Work);
        }
        self.display = display;
    }
}
