//! Opening a job in the background, and again when its files change.

use super::playback::Playback;
use super::watch::Stamps;
use super::{Colouring, Command, Document, Framing, Selection, Task, Viewer, lessons, panels};
use crate::diagnostic::{Diagnostics, Result, resolve_path};
use crate::job::{Job, Prepared, Setup, Stage};
use crate::lesson::is_lesson_file;
use crate::machine::MachineFile;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Request {
    Fresh,
    Revised,
    /// The files have changed, so what is shown is out of date.
    Reloaded,
}

/// Where the job has come from.
#[derive(Clone, Default)]
pub struct Origin {
    /// The file that the user opened and the flags for it, for opening it again.
    opened: Option<(PathBuf, Setup)>,
    stamps: Stamps,
    /// The job was changed in the window, and has not been saved since.
    pub is_revised: bool,
}

enum Message {
    Reached(Stage),
    /// With the files that the job does not name itself.
    Loaded(Box<Document>, Vec<PathBuf>),
}

pub struct Loading {
    pub stage: Stage,
    /// Applied once the job is loaded.
    pub(super) then: Vec<Command>,
    request: Request,
    /// That of the document which cancelling goes back to. None if that is out of date.
    before: Option<Origin>,
    begun: SystemTime,
    task: Task<Message>,
}

impl Viewer {
    pub(super) fn open(&mut self, input: PathBuf, setup: Setup) {
        self.remember(&input);
        if is_lesson_file(&input) {
            return self.apply(Command::SetLesson(Some((input, None))));
        }
        if self.mode == lessons::NAME {
            self.mode = panels::replay::NAME;
        }
        self.readings += 1;
        let (stamps, job) = (Stamps::of([input.clone()]), setup.job(&input));
        self.start(Request::Fresh, Origin { opened: Some((input, setup)), stamps, is_revised: false }, job);
    }

    pub(super) fn load(&mut self, job: Job) {
        self.start(Request::Fresh, Origin::default(), Ok(job));
    }

    pub(super) fn revise(&mut self, job: Job) {
        self.start(Request::Revised, Origin { is_revised: true, ..self.origin.clone() }, Ok(job));
    }

    /// Makes the file that the job was just saved to the one that is open.
    pub(super) fn adopt(&mut self, file: &Path) {
        self.remember(file);
        let opened = Some((file.into(), Setup::default()));
        self.origin = Origin { opened, stamps: Stamps::of([file.into()]), is_revised: false };
        self.reload(false);
    }

    /// Reads the files again. `keeps_revision` leaves out the job file, so that changes made in the window stay.
    pub(super) fn reload(&mut self, keeps_revision: bool) {
        let mut origin = Origin { stamps: self.origin.stamps.anew(), ..self.origin.clone() };
        let job = match (&origin.opened, &self.job) {
            (None, None) => return,
            (None, Some(job)) => Ok(job.clone()),
            (_, Some(job)) if keeps_revision => Ok(job.clone()),
            (Some((input, setup)), _) => {
                origin.is_revised = false;
                setup.job(input)
            }
        };
        self.readings += 1;
        self.start(Request::Reloaded, origin, job);
    }

    pub(super) fn cancel_loading(&mut self) {
        let Some(Loading { before, .. }) = self.loading.take() else { return };
        match before.zip(self.document.as_ref()) {
            Some((origin, document)) => {
                (self.job, self.origin) = (Some(document.prepared.job.clone()), origin);
                self.watch();
            }
            None => self.document = None,
        }
    }

    pub(super) fn remember(&mut self, file: &Path) {
        if file.is_file() {
            let mut preferences = self.preferences.clone();
            preferences.remember(file);
            self.set_preferences(preferences);
        }
    }

    fn start(&mut self, mut request: Request, mut origin: Origin, job: Result<Job>) {
        origin.stamps.add(job.iter().flat_map(named_files));
        let mut before = Some(std::mem::replace(&mut self.origin, origin));
        let (is_out_of_date, mut then) = (request == Request::Reloaded, Vec::new());
        if let Some(replaced) = self.loading.take() {
            before = replaced.before;
            // What was to follow the load that this one replaces still holds, unless the job is another.
            if request != Request::Fresh {
                then = replaced.then;
            }
            if replaced.request == Request::Fresh {
                request = Request::Fresh;
            }
        }
        before.take_if(|_| is_out_of_date);
        (self.job, self.failure) = (job.clone().ok(), None);
        self.watch();
        match job {
            Ok(job) => {
                let (begun, task) = (SystemTime::now(), self.prepare(job));
                self.loading = Some(Loading { stage: Stage::Program, then, request, before, begun, task });
            }
            Err(error) => (self.document, self.failure) = (None, Some(error)),
        }
    }

    fn prepare(&self, job: Job) -> Task<Message> {
        let waker = self.waker.clone();
        Task::spawn(&self.waker, move |outbox| {
            let goes_on = |stage| {
                outbox.send(Message::Reached(stage));
                !outbox.is_cancelled()
            };
            let prepared = job.prepare_in_stages(&mut Diagnostics::default(), goes_on)?;
            let further = further_files(&prepared);
            outbox.send(Message::Loaded(Box::new(Document::new(prepared, &waker)?), further));
            Ok(())
        })
    }

    pub(super) fn poll_loading(&mut self) {
        if let Some(Ok(Some(()))) = self.watcher.as_ref().map(Task::poll) {
            let job_file = self.job.as_ref().and_then(Job::path);
            self.reload(!job_file.is_some_and(|file| self.origin.stamps.has_changed(file)));
        }
        while let Some(loading) = &mut self.loading {
            let (begun, further) = match loading.task.poll() {
                Ok(None) => break,
                Ok(Some(Message::Reached(stage))) => {
                    loading.stage = stage;
                    continue;
                }
                Ok(Some(Message::Loaded(document, further))) => {
                    let begun = loading.begun;
                    self.finish_loading(*document);
                    (begun, further)
                }
                Err(error) => {
                    let faulty = (loading.begun, error.file.iter().map(PathBuf::from).collect());
                    (self.loading, self.document, self.failure) = (None, None, Some(error));
                    faulty
                }
            };
            self.origin.stamps.add_read_since(begun, further);
            self.watch();
        }
    }

    fn finish_loading(&mut self, document: Document) {
        let Some(Loading { request, then, .. }) = self.loading.take() else { return };
        let prepared = document.prepared.clone();
        if self.document.replace(document).is_none() || request == Request::Fresh {
            (self.playback, self.framing) = (Playback::suiting(prepared.duration()), Some(Framing::Work));
            self.display.section = None;
        }
        if prepared.target.is_none() && self.display.colouring == Colouring::Deviation {
            self.display.colouring = Colouring::default();
        }
        self.selection = Selection::Nothing;
        self.seek(self.playback.time);
        then.into_iter().for_each(|command| self.apply(command));
    }

    fn watch(&mut self) {
        self.watcher = Some(self.origin.stamps.clone().watch(&self.waker));
    }
}

/// The program is among them even if it is not there yet.
fn named_files(job: &Job) -> impl Iterator<Item = PathBuf> {
    let program = job.program.as_deref().filter(|_| job.program_text.is_none() && job.path().is_some());
    job.files().into_iter().chain(program.and_then(|named| resolve_path(job.folder(), named).ok()))
}

/// The subprograms, and the geometry of a machine that is a file.
fn further_files(prepared: &Prepared) -> Vec<PathBuf> {
    let (job, subprograms) = (&prepared.job, prepared.toolpath.sources.iter().skip(1));
    let is_file = |named: &&str| resolve_path(job.folder(), named).is_ok_and(|file| file.is_file());
    let open = |named| MachineFile::open(named, job.folder(), &mut Diagnostics::default()).ok();
    let machine = job.machine.as_deref().filter(is_file).and_then(open);
    let geometry = machine.iter().flat_map(MachineFile::geometry_files);
    subprograms.map(|source| PathBuf::from(&source.name)).chain(geometry).collect()
}
