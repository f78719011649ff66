//! Running a plan. A rigid tool's cuts are all in the stock, so its steps are split into stretches that start from
//! the stock and run in parallel. A tool that bends leaves walls that only the voxels know, so it runs in one piece.

use super::cut::{Cut, Reaction};
use super::cutter::Cutter;
use super::plan::{ForcePlan, MOST_BYTES, Run};
use super::voxels::Voxels;
use crate::analysis::Replay;
use crate::machine::Moment;
use crate::stock::ToolPose;
use glam::DVec3;
use rayon::prelude::*;
use std::collections::VecDeque;
use std::ops::Range;

const STRETCH_STEPS: u64 = 1 << 15;
const STRETCH_TURNS: u64 = 48;

/// The turns before the first step that is reported, in which the chips take their shape and the tool its bend.
const RIGID_RUN_IN: u64 = 2;
const BENDING_RUN_IN: u64 = 24;

/// The memory of the voxels that the edges have left, above which they are released.
const RIGID_BYTES: usize = 32 << 20;
const BENDING_BYTES: usize = 320 << 20;

/// The stock is kept this many turns behind the edges, so that it never lacks what they have yet to cut.
const TURNS_BEHIND: usize = 3;

/// One rotation step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub time_s: f64,
    pub seconds: f64,
    pub moment: Moment,
    /// Where the tip would be if the tool were rigid.
    pub tip: DVec3,
    /// Counted within its turn of the spindle.
    pub step: u32,
    pub steps_per_turn: u32,
    pub power_w: f32,
    pub reaction: Reaction,
}

impl Sample {
    /// How far the spindle has turned, from zero up to 360.
    pub fn degrees(&self) -> f64 {
        f64::from(self.step) * 360.0 / f64::from(self.steps_per_turn)
    }
}

/// The material that a cutter works in.
pub(super) struct Workpiece {
    replay: Replay,
    voxels: Voxels,
    /// Where the last few turns began.
    turns: VecDeque<Moment>,
    release_above: usize,
    budget: usize,
}

impl Workpiece {
    fn new(replay: Replay, cutter: &Cutter, budget: usize) -> Self {
        let voxels = Voxels::new(&replay.stock, cutter.voxel_mm);
        Self { replay, voxels, turns: VecDeque::new(), release_above: budget, budget }
    }

    fn begin_turn(&mut self, plan: &ForcePlan, now: Moment) {
        self.voxels.end_turn();
        self.turns.truncate(TURNS_BEHIND);
        self.turns.push_front(now);
        if let Some(&behind) = self.turns.get(TURNS_BEHIND).filter(|_| self.voxels.bytes() > self.release_above) {
            self.replay.advance(plan.prepared, behind);
            self.voxels.release_left(TURNS_BEHIND as u32);
            self.release_above = self.voxels.bytes() + self.budget;
        }
    }
}

impl ForcePlan<'_> {
    /// Hands every rotation step to `take`, in order and a stretch at a time, until it fails. `start` must not
    /// have been cut beyond some turns before the first.
    pub fn simulate<E>(&self, start: Replay, take: impl FnMut(&[Sample]) -> Result<(), E>) -> Result<(), E> {
        self.simulate_within(start, if self.settings.deflection { BENDING_BYTES } else { RIGID_BYTES }, take)
    }

    pub(super) fn simulate_within<E>(
        &self,
        start: Replay,
        budget: usize,
        take: impl FnMut(&[Sample]) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.settings.deflection {
            self.in_one_piece(start, budget, take)
        } else {
            self.in_stretches(start, budget, take)
        }
    }

    fn in_stretches<E>(
        &self,
        mut replay: Replay,
        budget: usize,
        mut take: impl FnMut(&[Sample]) -> Result<(), E>,
    ) -> Result<(), E> {
        let at_once = ((1.5 * MOST_BYTES / (self.working_bytes + 1.5 * budget as f64)) as usize)
            .clamp(1, 2 * rayon::current_num_threads());
        let mut stretches = self.runs.iter().flat_map(|run| self.stretches(run).map(move |steps| (run, steps)));
        loop {
            let start = |(run, steps): (&Run, Range<u64>)| {
                replay.advance(self.prepared, self.moment(run, self.run_in(run, &steps).start));
                (run.clone(), steps, replay.clone())
            };
            let wave: Vec<_> = stretches.by_ref().take(at_once).map(start).collect();
            if wave.is_empty() {
                return Ok(());
            }
            let follow = |(run, steps, replay): (Run, Range<u64>, Replay)| {
                let (mut work, mut cut) = self.run_up_to(&run, &steps, replay, budget);
                steps.map(|step| self.step(&run, &mut work, &mut cut, step)).collect::<Vec<_>>()
            };
            let done: Vec<_> = wave.into_par_iter().with_max_len(1).map(follow).collect();
            done.iter().try_for_each(|samples| take(samples))?;
        }
    }

    fn in_one_piece<E>(
        &self,
        start: Replay,
        budget: usize,
        mut take: impl FnMut(&[Sample]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut last: Option<Workpiece> = None;
        for run in &self.runs {
            let (cutter, steps) = (&self.cutters[&run.tool], self.steps(run));
            let (mut work, mut cut) = match last.take() {
                None => self.run_up_to(run, &steps, start.clone(), budget),
                Some(mut work) => {
                    let volume = work.replay.stock.volume();
                    work.replay.advance(self.prepared, self.moment(run, 0));
                    // A crash on the way here has cut the stock, and not the voxels.
                    let is_stale = volume - work.replay.stock.volume() > 1e-3 || work.voxels.size != cutter.voxel_mm;
                    (if is_stale { Workpiece::new(work.replay, cutter, budget) } else { work }, self.cut(run))
                }
            };
            for steps in self.stretches(run) {
                take(&steps.map(|step| self.step(run, &mut work, &mut cut, step)).collect::<Vec<_>>())?;
            }
            cut.finish(&mut work.voxels);
            if run.times.end < self.times.end {
                work.replay.advance(self.prepared, Moment { span: run.spans.end, share: 0.0 });
            }
            last = Some(work);
        }
        Ok(())
    }

    /// Ready for the first of `steps`. `replay` must not have passed the run-in's start.
    pub(super) fn run_up_to(
        &self,
        run: &Run,
        steps: &Range<u64>,
        mut replay: Replay,
        budget: usize,
    ) -> (Workpiece, Cut<'_>) {
        let run_in = self.run_in(run, steps);
        replay.advance(self.prepared, self.moment(run, run_in.start));
        let (mut work, mut cut) = (Workpiece::new(replay, &self.cutters[&run.tool], budget), self.cut(run));
        run_in.for_each(|step| _ = self.step(run, &mut work, &mut cut, step));
        (work, cut)
    }

    pub(super) fn step(&self, run: &Run, work: &mut Workpiece, cut: &mut Cut, step: u64) -> Sample {
        let (motion, per_turn) = (&self.prepared.motion, cut.cutter.steps_per_turn);
        let (seconds, in_turn) = (run.step_seconds(per_turn), step % u64::from(per_turn));
        let time_s = run.times.start + step as f64 * seconds;
        let moment = motion.moment_at(time_s);
        if in_turn == 0 {
            work.begin_turn(self, moment);
        }
        let pose = ToolPose { tip: motion.tip_at(moment), axis: motion.axis_at(moment) };
        let reaction = cut.step(&mut work.voxels, &work.replay.stock, step, pose);
        let power_w = reaction.torque_nm * (run.rpm.abs() * std::f64::consts::TAU / 60.0) as f32;
        Sample {
            time_s,
            seconds,
            moment,
            tip: pose.tip,
            step: in_turn as u32,
            steps_per_turn: per_turn,
            power_w,
            reaction,
        }
    }

    pub(super) fn moment(&self, run: &Run, step: u64) -> Moment {
        self.prepared
            .motion
            .moment_at(run.times.start + step as f64 * run.step_seconds(self.cutters[&run.tool].steps_per_turn))
    }

    pub(super) fn steps(&self, run: &Run) -> Range<u64> {
        run.steps(self.cutters[&run.tool].steps_per_turn, &self.times)
    }

    pub(super) fn run_in(&self, run: &Run, steps: &Range<u64>) -> Range<u64> {
        let turns = if self.settings.deflection { BENDING_RUN_IN } else { RIGID_RUN_IN };
        steps.start.saturating_sub(turns * u64::from(self.cutters[&run.tool].steps_per_turn))..steps.start
    }

    fn cut(&self, run: &Run) -> Cut<'_> {
        Cut::new(&self.cutters[&run.tool], &self.settings.coefficients, run.rpm > 0.0, self.settings.deflection)
    }

    fn stretches(&self, run: &Run) -> impl Iterator<Item = Range<u64>> + use<> {
        let turn = u64::from(self.cutters[&run.tool].steps_per_turn);
        let (all, length) = (self.steps(run), (STRETCH_TURNS * turn).clamp(STRETCH_STEPS, 8 * STRETCH_STEPS));
        all.clone().step_by(length as usize).map(move |first| first..all.end.min(first + length))
    }
}
