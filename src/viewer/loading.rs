//! Opening a job in the background, and again when its files change.

use super::playback::Playback;
use super::{Colouring, Command, Document, Framing, Selection, Task, Viewer, Waker};
use crate::diagnostic::{Diagnostics, Result};
use crate::job::{Job, Setup, Stage};
use crate::lesson::is_lesson_file;
use std::path::{Path, PathBuf};
use std::time::Duration;

const WATCH_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Fresh,
    Revised,
    /// The files have changed, so what is shown is out of date.
    Reloaded,
}

/// The file that the user opened, for opening it again.
#[derive(Clone)]
pub struct Opened {
    input: PathBuf,
    setup: Setup,
}

enum Message {
    Reached(Stage),
    Loaded(Box<Document>),
}

pub struct Loading {
    pub stage: Stage,
    /// Applied once the job is loaded.
    pub(super) then: Vec<Command>,
    request: Request,
    task: Task<Message>,
}

impl Viewer {
    pub(super) fn open(&mut self, input: PathBuf, setup: Setup) {
        self.remember(&input);
        if is_lesson_file(&input) {
            return self.apply(Command::SetLesson(Some((input, None))));
        }
        if self.mode == super::lessons::NAME {
            self.mode = "mode-replay";
        }
        let job = setup.job(&input);
        self.opened = Some(Opened { input, setup });
        self.start(Request::Fresh, job);
    }

    pub(super) fn load(&mut self, request: Request, job: Result<Job>) {
        self.opened.take_if(|_| request == Request::Fresh);
        self.is_revised = request == Request::Revised;
        self.start(request, job);
    }

    /// Makes the file that the job was just saved to the one that is open.
    pub(super) fn adopt(&mut self, file: &Path) {
        self.remember(file);
        self.is_revised = false;
        self.opened = Some(Opened { input: file.into(), setup: Setup::default() });
        self.reload();
    }

    pub(super) fn reload(&mut self) {
        let job = self.opened.as_ref().map(|Opened { input, setup }| setup.job(input));
        if let Some(job) = job.or_else(|| self.job.clone().map(Ok)) {
            self.start(Request::Reloaded, job);
        }
    }

    pub(super) fn cancel_loading(&mut self) {
        let Some(Loading { request, .. }) = self.loading.take() else { return };
        self.document.take_if(|_| request == Request::Reloaded);
        if let Some(document) = &self.document {
            self.job = Some(document.prepared.job.clone());
            self.opened.take_if(|_| request == Request::Fresh);
            self.watch();
        }
    }

    pub(super) fn remember(&mut self, file: &Path) {
        if file.is_file() {
            let mut preferences = self.preferences.clone();
            preferences.remember(file);
            self.set_preferences(preferences);
        }
    }

    fn start(&mut self, mut request: Request, job: Result<Job>) {
        // What was to follow a load that this one replaces still holds, unless the job is another.
        let replaced = self.loading.take().filter(|_| request != Request::Fresh);
        if replaced.as_ref().is_some_and(|loading| loading.request == Request::Fresh) {
            request = Request::Fresh;
        }
        (self.job, self.failure) = (job.clone().ok(), None);
        self.watch();
        let job = match job {
            Ok(job) => return self.spawn(request, job, replaced.map(|loading| loading.then).unwrap_or_default()),
            Err(error) => error,
        };
        (self.document, self.failure) = (None, Some(job));
    }

    fn spawn(&mut self, request: Request, job: Job, then: Vec<Command>) {
        let waker = self.waker.clone();
        let task = Task::spawn(&self.waker, move |outbox| {
            let goes_on = |stage| {
                outbox.send(Message::Reached(stage));
                !outbox.is_cancelled()
            };
            let prepared = job.prepare_in_stages(&mut Diagnostics::default(), goes_on)?;
            outbox.send(Message::Loaded(Box::new(Document::new(prepared, &waker)?)));
            Ok(())
        });
        self.loading = Some(Loading { stage: Stage::Program, then, request, task });
    }

    pub(super) fn poll_loading(&mut self) {
        if let Some(Ok(Some(file))) = self.watcher.as_ref().map(Task::poll) {
            // Changes made in the window are kept, unless the job file itself has changed.
            match self.job.clone().filter(|job| job.path() != Some(&file)) {
                Some(job) => self.start(Request::Reloaded, Ok(job)),
                None => self.reload(),
            }
        }
        while let Some(loading) = &mut self.loading {
            match loading.task.poll() {
                Ok(None) => break,
                Ok(Some(Message::Reached(stage))) => loading.stage = stage,
                Ok(Some(Message::Loaded(document))) => self.finish_loading(*document),
                Err(error) => (self.loading, self.document, self.failure) = (None, None, Some(error)),
            }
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
        if prepared.toolpath.sources.len() > 1 {
            self.watch();
        }
        then.into_iter().for_each(|command| self.apply(command));
    }

    fn watch(&mut self) {
        let mut files: Vec<PathBuf> = self.job.iter().flat_map(Job::files).collect();
        let subprograms = self.document.iter().flat_map(|document| document.prepared.toolpath.sources.iter().skip(1));
        files.extend(subprograms.map(|source| PathBuf::from(&source.name)));
        files.extend(self.opened.as_ref().map(|opened| opened.input.clone()));
        self.watcher = Some(watch(files, &self.waker));
    }
}

/// Sends the first file that has changed and then stayed the same for a moment, so that it is not read half written.
pub(super) fn watch(files: Vec<PathBuf>, waker: &Waker) -> Task<PathBuf> {
    let stamp = |file: &PathBuf| file.metadata().ok().map(|data| (data.modified().ok(), data.len()));
    let loaded: Vec<_> = files.iter().map(stamp).collect();
    Task::spawn(waker, move |outbox| {
        let mut before = loaded.clone();
        while !outbox.is_cancelled() {
            std::thread::sleep(WATCH_INTERVAL);
            let now: Vec<_> = files.iter().map(stamp).collect();
            if let Some(index) = (0..files.len()).find(|&i| now[i] != loaded[i]).filter(|_| now == before) {
                outbox.send(files[index].clone());
                break;
            }
            before = now;
        }
        Ok(())
    })
}
