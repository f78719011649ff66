//! The plugin and its systems.

use super::Checkpoints;
use super::entities::{self, InRoom, Link, Material, Member};
use super::record::Recorder;
use crate::collision::{Bodies, StockCheck, StrokeOutcome};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::BATCH;
use bevy_app::{App, Plugin};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use std::ops::Range;
use std::sync::Arc;

/// When checkpoints are wanted, a batch is at most this share of the program's moves, and of its feed length.
const CHECKPOINT_SHARE: f64 = 1.0 / 64.0;

/// Otherwise the stock is given several of its own batches at once, so that it can overlap their stages.
const BATCHES_AT_ONCE: usize = 8;

/// One batch of spans.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct TwinStep;

/// They run in this order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum TwinSystems {
    /// Picks the next batch of spans, after going back to a checkpoint if that is nearer to the goal.
    Step,
    /// Moves every entity to the batch's end.
    Pose,
    /// Checks the tool, the fixtures and the units against each other. They need no cut stock, so the whole
    /// program is checked with the first batch.
    Collide,
    /// Cuts the stock. Each ray is checked against the tool as it is cut, so it is seen as it is at that moment.
    Cut,
    Record,
}

#[derive(Resource, Clone, Copy, PartialEq, Eq)]
pub enum Duty {
    Pose,
    Replay,
    Check,
}

#[derive(Resource)]
struct Program(Arc<Prepared>);

#[derive(Resource, Default)]
pub struct Cursor {
    pub goal: Moment,
    pub now: Moment,
    /// The whole spans that were last passed. A checking twin keeps them within one step.
    batch: Range<usize>,
}

#[derive(Resource)]
struct Checks {
    tool: StockCheck,
    /// For each stroke of the batch.
    outcomes: Vec<StrokeOutcome>,
    /// The most spans and the most mm of feed in a batch.
    batch_limits: (usize, f64),
}

pub struct TwinPlugin {
    pub prepared: Arc<Prepared>,
    pub duty: Duty,
    pub checkpoints: Option<Checkpoints>,
}

impl Plugin for TwinPlugin {
    fn build(&self, app: &mut App) {
        use TwinSystems::*;
        let (prepared, is) = (&self.prepared, |duty| resource_equals::<Duty>(duty));
        let has_checkpoints = resource_exists::<Checkpoints>;
        let mut schedule = Schedule::new(TwinStep);
        // The systems take turns, and the work inside them is parallel.
        schedule.set_executor(SingleThreadedExecutor::new());
        schedule
            .set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..Default::default() });
        schedule
            .configure_sets((Step, Pose, Collide.run_if(is(Duty::Check)), Cut, Record.run_if(is(Duty::Check))).chain());
        schedule.add_systems((
            (rewind.run_if(is(Duty::Replay)), step).chain().in_set(Step),
            (pose_links, carry_children).chain().in_set(Pose),
            collide_bodies.run_if(run_once).in_set(Collide),
            (cut.run_if(is(Duty::Replay)), cut_and_check.run_if(is(Duty::Check))).chain().in_set(Cut),
            (record, keep_checkpoint.run_if(has_checkpoints)).chain().in_set(Record),
        ));
        app.add_schedule(schedule)
            .insert_resource(Program(prepared.clone()))
            .insert_resource(self.duty)
            .init_resource::<Cursor>();
        entities::spawn(app.world_mut(), prepared);
        if let Some(checkpoints) = &self.checkpoints {
            app.insert_resource(checkpoints.clone());
        }
        if self.duty == Duty::Check {
            let (tool, batch_limits) = (StockCheck::new(prepared.motion.mounting.near_miss), self.batch_limits());
            app.insert_resource(Checks { tool, outcomes: Vec::new(), batch_limits })
                .insert_resource(Recorder::new(prepared));
        }
    }
}

impl TwinPlugin {
    fn batch_limits(&self) -> (usize, f64) {
        let spans = self.prepared.motion.spans();
        match self.checkpoints {
            None => (BATCHES_AT_ONCE * BATCH, f64::INFINITY),
            Some(_) => (
                ((spans as f64 * CHECKPOINT_SHARE) as usize).clamp(32, BATCH),
                (0..spans).map(|span| feed_length(&self.prepared, span)).sum::<f64>() * CHECKPOINT_SHARE,
            ),
        }
    }
}

fn feed_length(prepared: &Prepared, span: usize) -> f64 {
    let (from, to) = prepared.motion.ends(span);
    if prepared.may_cut(span) { from.tip.distance(to.tip) } else { 0.0 }
}

fn rewind(
    program: Res<Program>,
    checkpoints: Res<Checkpoints>,
    mut cursor: ResMut<Cursor>,
    mut stock: Single<&mut Material>,
) {
    let (span, kept) = checkpoints.before(cursor.goal.span).unwrap_or_else(|| (0, program.0.stock.clone()));
    // Cutting on changes fewer tiles than a checkpoint does, which spares remeshing, so a short way is cut.
    if cursor.now.span > cursor.goal.span || checkpoints.count_between(cursor.now.span, span) > 1 {
        (cursor.now, stock.0) = (Moment { span, share: 0.0 }, kept);
    }
}

fn step(program: Res<Program>, checks: Option<Res<Checks>>, mut cursor: ResMut<Cursor>) {
    let (prepared, first, goal) = (&program.0, cursor.now.span, cursor.goal);
    let end = checks.map_or(goal.span, |checks| {
        let (most_spans, mut room) = checks.batch_limits;
        let last =
            prepared.spans_of(prepared.step_moves(prepared.step_of(first))).end.clamp(first + 1, first + most_spans);
        let fills = |&span: &usize| {
            room -= feed_length(prepared, span);
            room < 0.0
        };
        (first..last).find(fills).map_or(last, |span| span + 1)
    });
    cursor.batch = first..end;
    cursor.now = if end == goal.span { goal } else { Moment { span: end, share: 0.0 } };
}

fn pose_links(program: Res<Program>, cursor: Res<Cursor>, mut members: Query<(&Member, &mut Link)>) {
    let link_of = entities::links(&program.0, cursor.now);
    members.iter_mut().for_each(|(&member, mut link)| link.0 = link_of(member));
}

fn carry_children(mut poses: Query<(Entity, &mut InRoom)>, links: Query<&Link>, parents: Query<&ChildOf>) {
    for (entity, mut in_room) in &mut poses {
        let chain = links.iter_many([entity].into_iter().chain(parents.iter_ancestors(entity)));
        in_room.0 = chain.fold(crate::geometry::Pose::IDENTITY, |carried, link| link.0 * carried);
    }
}

fn collide_bodies(program: Res<Program>, mut recorder: ResMut<Recorder>) {
    let (prepared, blank) = (&program.0, &program.0.stock);
    let fixtures: Vec<_> = prepared.fixtures.iter().map(|fixture| fixture.solid.clone()).collect();
    let mut bodies = Bodies::new(&prepared.toolpath, &prepared.motion, &fixtures, &blank.grid().bounds);
    // This cuts a copy of the stock, and only as far as a unit comes near it.
    let on_stock = bodies.stock_contacts(blank, 0..prepared.motion.spans(), |copy, spans| prepared.cut(copy, spans));
    bodies.contacts().iter().chain(&on_stock).for_each(|contact| recorder.add_body_contact(prepared, contact));
}

fn cut(program: Res<Program>, cursor: Res<Cursor>, mut stock: Single<&mut Material>) {
    program.0.cut(&mut stock.0, cursor.batch.clone());
}

fn cut_and_check(
    program: Res<Program>,
    cursor: Res<Cursor>,
    mut checks: ResMut<Checks>,
    mut stock: Single<&mut Material>,
) {
    let strokes: Vec<_> = program.0.strokes(cursor.batch.clone()).collect();
    checks.outcomes = checks.tool.cut_and_check(&mut stock.0, &strokes);
}

fn record(
    program: Res<Program>,
    cursor: Res<Cursor>,
    stock: Single<&Material>,
    mut checks: ResMut<Checks>,
    mut recorder: ResMut<Recorder>,
) {
    let (prepared, batch) = (&program.0, cursor.batch.clone());
    let step = prepared.step_of(batch.start);
    recorder.add_batch(prepared, batch.clone(), &checks.outcomes);
    if batch.end == prepared.motion.spans() || prepared.step_of(batch.end) != step {
        recorder.add_grazes(prepared, step, &stock.0);
        recorder.end_step(step, stock.0.volume(), checks.tool.take_least_stickout());
    }
}

fn keep_checkpoint(cursor: Res<Cursor>, checkpoints: Res<Checkpoints>, stock: Single<&Material>) {
    checkpoints.keep(cursor.batch.end, &stock.0);
}
