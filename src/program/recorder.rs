//! Builds the waypoint list of a line-by-line language: steps, tools, limits, and remarks with their place.

use super::Context;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits};
use crate::tool::ToolSpec;
use crate::toolpath::{Action, Event, Step, Toolpath, Waypoint};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

/// In mm/min, for a program that cuts before it names a feed.
const ASSUMED_FEED: f64 = 500.0;

pub const ASSUMED_RPM: f64 = 1000.0;

/// How far a peck backs off, or stops short of the bottom on its way back in.
pub const PECK_CLEARANCE_MM: f64 = 0.254;

pub struct Recorder<'a> {
    pub path: Toolpath,
    /// The place that moves and remarks are put down to.
    pub line: u32,
    pub source: u16,
    diagnostics: &'a mut Diagnostics,
    said: FxHashSet<(&'static str, u64)>,
    move_limit: usize,
    /// Whether the first step has been given its tool, or has cut with the one that it had.
    first_step_is_settled: bool,
    /// The name of the step that the next move begins, unless a tool change begins it first.
    next_name: Option<String>,
}

pub fn count_lines(text: &str) -> usize {
    // Sums of bytes, which cannot overflow in a chunk this size, compile to vector instructions.
    let count = |chunk: &[u8]| usize::from(chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>());
    text.as_bytes().chunks(192).map(count).sum::<usize>() + 1
}

impl<'a> Recorder<'a> {
    pub fn new(source: Arc<Source>, context: &Context, diagnostics: &'a mut Diagnostics) -> Result<Self> {
        let tool = context.first_tool.unwrap_or(1);
        let path = Toolpath {
            start: context.start,
            machine_zero: context.machine_zero.clone(),
            steps: vec![Step { name: format!("Tool {tool}"), tool, line: 1, ..Step::default() }],
            tools: context.tools.clone(),
            ..Toolpath::default()
        };
        let (said, move_limit) = (FxHashSet::default(), limits::GENERATED_MOVES);
        let mut recorder = Self {
            path,
            line: 1,
            source: 0,
            diagnostics,
            said,
            move_limit,
            first_step_is_settled: false,
            next_name: None,
        };
        recorder.add_source(source)?;
        Ok(recorder)
    }

    pub fn add_source(&mut self, source: Arc<Source>) -> Result<()> {
        if self.path.sources.len() > usize::from(u16::MAX) || u32::try_from(source.text.len() + 1).is_err() {
            return Err(Diagnostic::error("too-large", "the program has more files or text than can be numbered"));
        }
        let lines = count_lines(&source.text).min(source.text.len() / 3).min(limits::MOVES);
        self.move_limit = (self.move_limit + lines).min(limits::MOVES);
        // A line is a move, nearly always. Without the room, the list simply grows as it goes.
        let _ = self.path.waypoints.try_reserve_exact(lines);
        self.path.sources.push(source);
        Ok(())
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        if diagnostic.file.is_some() {
            return diagnostic;
        }
        diagnostic.in_file(&self.path.sources[usize::from(self.source)].name).at(self.line)
    }

    /// Makes a remark the first time that its `code` and `subject` come up. `severity` is a constructor.
    pub fn say(
        &mut self,
        code: &'static str,
        subject: impl Hash,
        severity: fn(&'static str, String) -> Diagnostic,
        message: impl FnOnce() -> String,
    ) {
        if self.said.insert((code, FxBuildHasher.hash_one(subject))) {
            let diagnostic = self.locate(severity(code, message()));
            self.diagnostics.push(diagnostic);
        }
    }

    /// The present line ends the program, and `line` holds a move.
    pub fn say_moves_after_end(&mut self, line: u32) {
        self.say("moves-after-end", 0, Diagnostic::warning, || {
            format!("the program ends here, so the moves from line {line} on are not run and not checked")
        });
    }

    pub fn assumed_feed(&mut self) -> f64 {
        self.say("assumed-feed", 0, Diagnostic::warning, || {
            format!("this move has no feed, so a control would stop here; assumed {ASSUMED_FEED} mm/min")
        });
        ASSUMED_FEED
    }

    /// Adds a move, unless it goes nowhere and places no axis on the workpiece.
    #[inline]
    pub fn push(&mut self, waypoint: Waypoint) -> Result<()> {
        let state = |at: &Waypoint| (at.tip, at.orientation, at.anchors);
        let stands_still = self.path.waypoints.last().is_some_and(|last| state(last) == state(&waypoint));
        if stands_still && waypoint.arc.is_none() { Ok(()) } else { self.push_always(waypoint) }
    }

    #[inline]
    pub fn push_always(&mut self, mut waypoint: Waypoint) -> Result<()> {
        if self.next_name.is_some() {
            self.begin_step(self.tool(), None)?;
            waypoint.step = self.path.steps.len() as u32 - 1;
        }
        let in_range = |point: glam::DVec3| point.abs().cmple(glam::DVec3::splat(limits::LENGTH_MM)).all();
        let angles_in_range = waypoint.orientation.angles().is_none_or(|angles| in_range(angles / 100.0));
        if !in_range(waypoint.tip) || !angles_in_range {
            let message = format!("this move goes beyond the limit of {} mm or 100 million degrees", limits::LENGTH_MM);
            return Err(Diagnostic::error("out-of-range", message));
        }
        self.check_size()?;
        let list = &mut self.path.waypoints;
        if list.len() == list.capacity() {
            list.reserve_exact((list.len() / 4).max(1024));
        }
        self.first_step_is_settled |= !waypoint.is_rapid();
        list.push(waypoint);
        Ok(())
    }

    #[inline]
    fn check_size(&self) -> Result<()> {
        if self.path.waypoints.len() + self.path.events.len() + 2 * self.path.steps.len() < self.move_limit {
            return Ok(());
        }
        let message = format!("the program makes more moves than its limit of {}", self.move_limit);
        Err(Diagnostic::error("too-many-moves", message + "; is this an endless loop, or a tiny step?"))
    }

    /// A move of the present step and line, to be filled in with `..`.
    #[inline]
    pub fn waypoint(&self, tip: glam::DVec3, feed: crate::toolpath::Feed) -> Waypoint {
        Waypoint {
            step: self.path.steps.len() as u32 - 1,
            line: self.line,
            source: self.source,
            ..Waypoint::to(tip, feed)
        }
    }

    pub fn event(&mut self, action: Action) -> Result<()> {
        self.check_size()?;
        self.path.events.push(Event { before: self.path.waypoints.len(), line: self.line, action });
        Ok(())
    }

    pub fn tool(&self) -> u32 {
        self.path.steps.last().map_or(1, |step| step.tool)
    }

    /// The rapids that come before the first tool change count as that tool's.
    pub fn begin_step(&mut self, tool: u32, name: Option<String>) -> Result<()> {
        self.check_size()?;
        if !std::mem::replace(&mut self.first_step_is_settled, true) {
            self.path.steps.clear();
        }
        let name = self.next_name.take().or(name).unwrap_or_else(|| format!("Tool {tool}"));
        self.path.steps.push(Step { name, tool, line: self.line, ..Step::default() });
        Ok(())
    }

    /// The next move begins a step of this name.
    pub fn name_step(&mut self, name: &str) {
        let is_empty = self.path.waypoints.last().is_none_or(|last| (last.step as usize) < self.path.steps.len() - 1);
        match self.path.steps.last_mut().filter(|_| is_empty && self.first_step_is_settled) {
            Some(step) => name.clone_into(&mut step.name),
            None => self.next_name = Some(name.to_owned()),
        }
    }

    pub fn dwell(&mut self, seconds: f64) -> Result<()> {
        if !(0.0..=1e6).contains(&seconds) {
            return Err(Diagnostic::error("bad-dwell", format!("a dwell cannot last {seconds} seconds")));
        }
        if seconds > 0.0 { self.event(Action::Dwell { seconds }) } else { Ok(()) }
    }

    /// Locks the feed to the spindle in the moves from index `first` on.
    pub fn synchronise_from(&mut self, first: usize) {
        self.path.waypoints[first..].iter_mut().for_each(|waypoint| waypoint.synchronised = true);
    }

    /// Takes a tool that the program describes on `line`, unless its number is taken.
    pub fn describe_tool(&mut self, spec: &ToolSpec, line: u32) {
        if self.path.tools.contains_key(&spec.number) {
            return;
        }
        let (here, mut remarks) = (std::mem::replace(&mut self.line, line), Diagnostics::default());
        match spec.build(&mut remarks) {
            Ok(tool) => drop(self.path.tools.insert(spec.number, Arc::new(tool))),
            Err(error) => self.say("bad-tool", spec.number, Diagnostic::warning, || {
                format!("the program's description of a tool is passed over: {}", error.message)
            }),
        }
        for remark in remarks.as_slice() {
            self.diagnostics.push(self.locate(remark.clone()));
        }
        self.line = here;
    }

    pub fn finish(mut self) -> Toolpath {
        if self.path.waypoints.is_empty() {
            self.say("no-moves", 0, Diagnostic::warning, || {
                "the program ends without moving the tool; if it is a subprogram, open the one that calls it".into()
            });
        }
        self.path.waypoints.shrink_to_fit();
        self.path
    }
}
