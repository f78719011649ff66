//! A job that is ready to simulate, and the ways to find one's place in it: by time, span, move, step or line.

use super::Job;
use crate::diagnostic::{Diagnostic, Result, refuse_to_replace};
use crate::geometry::{Aabb, Mesh, Solid};
use crate::machine::{Knot, Machine, Motion, SpanKind};
use crate::program::Context;
use crate::stock::{BATCH, Stock, Stroke, ToolPose, ToolShape};
use crate::tool::Tool;
use crate::toolpath::Toolpath;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Fixture {
    pub name: Option<String>,
    pub solid: Solid,
}

/// The guesses on which a verdict rests. Each is a diagnostic too.
#[derive(Clone, Debug, Default)]
pub struct Assumed {
    pub stock: Option<Aabb>,
    pub tools: BTreeSet<u32>,
}

impl Assumed {
    pub fn is_any(&self) -> bool {
        self.stock.is_some() || !self.tools.is_empty()
    }
}

pub struct Prepared {
    pub job: Job,
    /// Its `tools` hold every tool that moves.
    pub toolpath: Toolpath,
    /// What the program was read in.
    pub context: Context,
    pub motion: Motion,
    /// Before the first cut.
    pub stock: Stock,
    pub fixtures: Vec<Fixture>,
    pub target: Option<Arc<Mesh>>,
    /// How far below the target a cut may go.
    pub tolerance: f64,
    pub assumed: Assumed,
    pub diagnostics: Vec<Diagnostic>,
    /// Of the tools that move.
    pub shapes: BTreeMap<u32, ToolShape>,
}

impl Prepared {
    pub fn machine(&self) -> Option<&Machine> {
        self.motion.mounting.machine.as_deref()
    }

    /// Refuses an output that is one of the job's own files, or a subprogram.
    pub fn refuse_to_replace(&self, output: &Path) -> Result<()> {
        self.job.refuse_to_replace(output)?;
        refuse_to_replace(output, self.toolpath.sources.iter().skip(1).map(|subprogram| &subprogram.name))
    }

    /// The cycle time in seconds.
    pub fn duration(&self) -> f64 {
        self.motion.duration()
    }

    pub fn waypoint_of(&self, span: usize) -> usize {
        self.motion.ends(span).1.waypoint as usize
    }

    pub fn step_of(&self, span: usize) -> usize {
        self.toolpath.waypoints[self.waypoint_of(span)].step as usize
    }

    /// The move that is under way or has just ended. None if the program has no moves.
    pub fn waypoint_at(&self, time: f64) -> Option<usize> {
        let span = self.span_ends().partition_point(|knot| knot.time < time);
        (self.motion.spans() > 0).then(|| self.waypoint_of(span))
    }

    /// The indices of a step's waypoints.
    pub fn step_moves(&self, step: usize) -> Range<usize> {
        let first = |step: usize| self.toolpath.waypoints.partition_point(|waypoint| (waypoint.step as usize) < step);
        first(step)..first(step + 1)
    }

    /// The spans of some moves, with the tool change before them and the dwells after.
    pub fn spans_of(&self, moves: Range<usize>) -> Range<usize> {
        let first = |waypoint: usize| self.span_ends().partition_point(|knot| (knot.waypoint as usize) < waypoint);
        first(moves.start)..first(moves.end)
    }

    pub fn move_times(&self, waypoint: usize) -> Range<f64> {
        self.times_of(waypoint..waypoint + 1)
    }

    pub fn step_times(&self, step: usize) -> Range<f64> {
        self.times_of(self.step_moves(step))
    }

    pub fn tool_of(&self, step: usize) -> Option<&Arc<Tool>> {
        self.toolpath.tools.get(&self.toolpath.steps.get(step)?.tool)
    }

    /// The index of the program's file that a diagnostic names, and the line.
    pub fn place_of(&self, diagnostic: &Diagnostic) -> Option<(u16, u32)> {
        let source = self.toolpath.sources.iter().position(|source| Some(&source.name) == diagnostic.file.as_ref())?;
        Some((source as u16, diagnostic.line?))
    }

    /// Two contacts with less travel between them are one, as the rays cannot be sure of such a gap.
    pub fn least_gap_mm(&self) -> f64 {
        (2.0 * self.stock.grid().nominal_pitch).max(1.0)
    }

    /// False for a rapid and with the spindle stopped.
    pub fn may_cut(&self, span: usize) -> bool {
        let end = self.motion.ends(span).1;
        end.kind == SpanKind::Feed && self.toolpath.waypoints[end.waypoint as usize].spindle_rpm != 0.0
    }

    /// The strokes of those spans in which the tool sweeps. Each has its span as its mark.
    pub fn strokes(&self, spans: Range<usize>) -> impl Iterator<Item = Stroke<'_>> {
        let pose = |knot: &Knot| ToolPose { tip: knot.tip, axis: knot.axis };
        let stroke = move |span: usize| {
            let (from, to) = self.motion.ends(span);
            to.kind.sweeps().then(|| {
                let shape = &self.shapes[&self.toolpath.steps[self.step_of(span)].tool];
                Stroke { shape, from: pose(from), to: pose(to), mark: span as u32, may_cut: self.may_cut(span) }
            })
        };
        spans.filter_map(stroke)
    }

    /// Cuts with no checks.
    pub fn cut(&self, stock: &mut Stock, spans: Range<usize>) {
        for first in spans.clone().step_by(BATCH) {
            stock.cut(&self.strokes(first..spans.end.min(first + BATCH)).collect::<Vec<_>>());
        }
    }

    fn span_ends(&self) -> &[Knot] {
        &self.motion.knots[1..]
    }

    fn times_of(&self, moves: Range<usize>) -> Range<f64> {
        let spans = self.spans_of(moves);
        self.motion.knots[spans.start].time..self.motion.knots[spans.end].time
    }
}
