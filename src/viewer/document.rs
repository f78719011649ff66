//! A loaded job in the window.

use super::models::Models;
use super::playback::Playback;
use super::replay::Replay;
use super::{Colouring, Task, Waker};
use crate::analysis::Target;
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::job::Prepared;
use crate::report::Outcome;
use crate::twin::{Checkpoints, Finding, Twin};
use glam::DVec3;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How often the check tells the window how far it is.
const NEWS_INTERVAL: Duration = Duration::from_millis(250);

enum News {
    Checked { until_s: f64, findings: Vec<Finding> },
    Finished(Box<Outcome>),
}

pub struct Document {
    pub prepared: Arc<Prepared>,
    /// What was said while the job was prepared, and its target and limits were looked at.
    pub diagnostics: Vec<Diagnostic>,
    /// Those found so far, in time order.
    pub findings: Vec<Finding>,
    /// How far the check has come.
    pub checked_s: f64,
    /// There once the check has finished.
    pub outcome: Option<Arc<Outcome>>,
    /// Stands at the current time and cuts nothing; the replay has a twin that does.
    pub twin: Twin,
    pub models: Models,
    pub replay: Replay,
    pub checkpoints: Checkpoints,
    /// For each of the program's files, where each line begins.
    line_starts: Vec<Vec<usize>>,
    check: Task<News>,
}

impl Document {
    pub fn new(prepared: Prepared, waker: &Waker) -> Result<Self> {
        let mut remarks = Diagnostics::default();
        let target = Outcome::target(&prepared, &mut remarks)?.map(Arc::new);
        let (prepared, checkpoints) = (Arc::new(prepared), Checkpoints::new(Checkpoints::BUDGET_BYTES));
        let starts =
            |text: &str| [0].into_iter().chain(text.trim_end().match_indices('\n').map(|(at, _)| at + 1)).collect();
        Ok(Self {
            diagnostics: [&prepared.diagnostics, remarks.as_slice()].concat(),
            findings: Vec::new(),
            checked_s: 0.0,
            outcome: None,
            twin: Twin::posing(prepared.clone()),
            models: Models::new(&prepared),
            replay: Replay::new(prepared.clone(), target.clone(), checkpoints.clone(), waker),
            line_starts: prepared.toolpath.sources.iter().map(|source| starts(&source.text)).collect(),
            check: check(prepared.clone(), target, checkpoints.clone(), waker),
            checkpoints,
            prepared,
        })
    }

    pub fn line_count(&self, source: usize) -> usize {
        self.line_starts.get(source).map_or(0, Vec::len)
    }

    /// The text of a line, counted from 1.
    pub fn line(&self, source: usize, line: u32) -> &str {
        let start = || self.line_starts.get(source)?.get(line.checked_sub(1)? as usize);
        start().and_then(|&start| self.prepared.toolpath.sources[source].text[start..].lines().next()).unwrap_or("")
    }

    /// The move that left the surface at a point of the stock as it is shown.
    pub fn move_that_cut(&self, point: DVec3) -> Option<usize> {
        Some(self.prepared.waypoint_of(self.replay.stock.mark_near(point)? as usize))
    }

    pub(super) fn poll(&mut self) -> Result<()> {
        while let Some(news) = self.check.poll()? {
            match news {
                News::Checked { until_s, findings } => (self.checked_s, self.findings) = (until_s, findings),
                News::Finished(outcome) => {
                    (self.checked_s, self.findings) = (self.prepared.duration(), outcome.record.findings.clone());
                    self.outcome = Some(outcome.into());
                }
            }
        }
        self.replay.poll()
    }

    /// While playing, the tool waits for the stock: one that ran ahead of its cut would look like a crash.
    pub(super) fn show(&mut self, playback: Playback, colouring: Colouring) {
        let time = playback.time;
        self.twin.seek(if playback.playing { self.replay.time().min(time) } else { time });
        self.replay.ask(time, colouring, playback.playing);
    }

    pub(super) fn is_settled(&self, time: f64, colouring: Colouring) -> bool {
        self.outcome.is_some() && self.replay.shows(time, colouring)
    }
}

fn check(prepared: Arc<Prepared>, target: Option<Arc<Target>>, checkpoints: Checkpoints, waker: &Waker) -> Task<News> {
    Task::spawn(waker, move |outbox| {
        let (mut twin, mut told) = (Twin::checking(prepared, Some(checkpoints)), Instant::now());
        while twin.advance() {
            if outbox.is_cancelled() {
                return Ok(());
            }
            if told.elapsed() > NEWS_INTERVAL {
                outbox.send(News::Checked { until_s: twin.time(), findings: twin.findings() });
                told = Instant::now();
            }
        }
        outbox.send(News::Finished(Box::new(Outcome::of(twin, target.as_deref())?)));
        Ok(())
    })
}
