//! The window's state, and what happens to it as time passes.

use super::kept::KeptFile;
use super::loading::{Loading, Origin};
use super::playback::Playback;
use super::{Camera, Display, Document, Drawing, Export, Framing, Preferences, Task, Waker, panels, scene};
use crate::diagnostic::Diagnostic;
use crate::job::Job;
use crate::report::{Locale, Outcome};
use crate::twin::Member;
use glam::DVec3;
use std::path::PathBuf;
use std::sync::Arc;

/// What the card over the 3D view is about. Points are in workpiece coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    /// An index into the document's findings.
    Finding(usize),
    /// A place on the stock, and the move that cut it.
    Surface { point: DVec3, waypoint: Option<usize> },
    /// The points clicked so far: up to two.
    Measure(Vec<DVec3>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    OpenFile,
    SaveJob,
    Export(Export),
    Gallery,
    Shortcuts,
    /// Asks whether to close the window although work would be lost.
    Close,
}

/// Panels read this, and change it only by [`Command`](super::Command).
pub struct Viewer {
    /// The job that was last asked for, whether or not it could be loaded.
    pub job: Option<Job>,
    /// None after a failure, so that an earlier verdict is never taken for the new job's.
    pub document: Option<Document>,
    pub loading: Option<Loading>,
    /// Why there is no document.
    pub failure: Option<Diagnostic>,
    pub notice: Option<Diagnostic>,
    pub playback: Playback,
    pub selection: Selection,
    pub camera: Camera,
    pub display: Display,
    pub preferences: Preferences,
    pub mode: &'static str,
    pub tab: &'static str,
    pub dialog: Option<Dialog>,
    /// A lesson that the lessons mode has yet to open, and the index of the step to begin at.
    pub wanted_lesson: Option<(PathBuf, Option<usize>)>,
    /// The machine that the workbench is to open, until it is shown and checked there.
    pub machine_file: Option<PathBuf>,
    pub waker: Waker,
    pub origin: Origin,
    /// How often files have been read anew. What was worked out at a lower count may rest on what they no longer hold.
    pub readings: u64,
    pub is_closed: bool,
    /// What the camera will be fitted to once the view's size is known.
    pub(super) framing: Option<Framing>,
    /// Each sends its file once that is written.
    pub(super) exports: Vec<Task<PathBuf>>,
    /// Sends when one of the job's files has changed on the disk.
    pub(super) watcher: Option<Task<()>>,
    pub(super) preferences_file: KeptFile,
}

impl Viewer {
    /// Preferences are kept in `preferences_file`, if there is one.
    pub fn new(waker: Waker, preferences_file: Option<PathBuf>) -> Self {
        let mut preferences_file = KeptFile::new(preferences_file);
        let read = preferences_file.read::<Preferences>();
        Self {
            job: None,
            document: None,
            loading: None,
            failure: None,
            notice: read.clone().err(),
            playback: Playback::default(),
            selection: Selection::Nothing,
            camera: Camera::default(),
            display: Display::default(),
            mode: panels::replay::NAME,
            tab: "tab-steps",
            dialog: None,
            wanted_lesson: None,
            machine_file: None,
            waker,
            origin: Origin::default(),
            readings: 0,
            is_closed: false,
            framing: None,
            exports: Vec::new(),

            watcher: None,
            preferences_file,
            preferences: read.unwrap_or_default(),
        }
    }

    pub fn locale(&self) -> Locale {
        self.preferences.locale()
    }

    pub fn title(&self) -> String {
        self.job.as_ref().map_or_else(|| "milltwin".into(), |job| format!("{} - milltwin", job.title()))
    }

    /// The finished check of the job that was last asked for.
    pub fn outcome(&self) -> Option<&Arc<Outcome>> {
        self.document.as_ref().filter(|_| self.loading.is_none())?.outcome.as_ref()
    }

    /// The cycle time; zero with no job.
    pub fn duration(&self) -> f64 {
        self.document.as_ref().map_or(0.0, |document| document.prepared.duration())
    }

    /// Whether the job is loaded and checked, and the stock is shown as it is at the current time.
    pub fn is_settled(&self) -> bool {
        let shown = |document: &Document| document.is_settled(self.playback.time, self.display.colouring);
        self.loading.is_none()
            && self.wanted_lesson.is_none()
            && self.machine_file.is_none()
            && self.document.as_ref().is_none_or(shown)
    }

    /// Takes in what the threads have sent, and plays on by `seconds` of real time.
    pub(super) fn update(&mut self, seconds: f64) {
        self.poll_loading();
        self.poll_exports();
        // Findings are inserted in time order while the check runs, so an index may move.
        let selected = self.selected_finding().map(|finding| (finding.kind, finding.time_s));
        if let Some(Err(error)) = self.document.as_mut().map(Document::poll) {
            (self.document, self.failure) = (None, Some(error));
        }
        if let (Some(selected), Some(document)) = (selected, &self.document) {
            let index = document.findings.iter().position(|finding| (finding.kind, finding.time_s) == selected);
            self.selection = index.map_or(Selection::Nothing, Selection::Finding);
        }
        self.play_on(seconds);
    }

    /// Brings the twin and the stock to the current time.
    pub(super) fn follow_time(&mut self) {
        let Some(document) = &mut self.document else { return };
        document.show(self.playback, self.display.colouring);
        if self.display.follow_tool {
            self.camera.focus = scene::pose(document, self.display, Member::Tool).translation;
        }
    }

    pub(super) fn fit_camera(&mut self, drawing: &Drawing, aspect: f64) {
        let bounds = match (self.framing.take(), &self.document) {
            (Some(Framing::Work), Some(document)) => scene::work_bounds(document, self.display),
            (Some(_), _) => drawing.bounds(),
            (None, _) => return,
        };
        self.camera = self.camera.framing(bounds, aspect);
    }

    pub(super) fn set_preferences(&mut self, preferences: Preferences) {
        let before = std::mem::replace(&mut self.preferences, preferences);
        let keep = |kept: &mut Preferences| kept.follow(&before, &self.preferences);
        if let Err(error) = self.preferences_file.change(keep) {
            self.notice = Some(error);
        }
    }
}
