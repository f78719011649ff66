//! The twin: the machine, the tool and the stock as entities, and the systems that run a program on them.
//!
//! [`TwinPlugin`] is the same for `run` and for the window. Each run of its schedule takes one batch of spans through
//! the [`TwinSystems`] in order. No result depends on where the batches end, on the thread count, or on the seeks
//! that came before. [`Twin`] drives it; start at [`Twin::checking`].

mod checkpoints;
mod entities;
mod finding;
mod grazes;
mod load;
mod record;
mod systems;
#[cfg(test)]
mod tests;

pub use checkpoints::Checkpoints;
pub use entities::Member;
pub use finding::{Detail, Finding, FindingKind, Misuse, Strain, put_in_order};
pub use load::SpanLoad;
pub use record::{Record, rate_limit};

use crate::geometry::Pose;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::{Stock, Stroke, ToolPose};
use bevy_app::App;
use bevy_ecs::prelude::*;
use entities::{InRoom, Material, Members};
use record::Recorder;
use std::sync::Arc;
use systems::{Cursor, Duty, TwinPlugin, TwinStep};

pub struct Twin {
    world: World,
    prepared: Arc<Prepared>,
}

impl Twin {
    /// Cuts, checks and records on its way to the program's end, and leaves checkpoints if it is given some to fill.
    pub fn checking(prepared: Arc<Prepared>, checkpoints: Option<Checkpoints>) -> Self {
        let end = Moment { span: prepared.motion.spans(), share: 0.0 };
        let mut twin = Self::new(prepared, Duty::Check, checkpoints);
        twin.world.resource_mut::<Cursor>().goal = end;
        twin
    }

    /// Cuts without checking, forwards and from checkpoints, to wherever it is told to seek.
    pub fn replaying(prepared: Arc<Prepared>, checkpoints: Checkpoints) -> Self {
        Self::new(prepared, Duty::Replay, Some(checkpoints))
    }

    /// Only moves.
    pub fn posing(prepared: Arc<Prepared>) -> Self {
        let mut twin = Self::new(prepared, Duty::Pose, None);
        twin.world.run_schedule(TwinStep);
        twin
    }

    fn new(prepared: Arc<Prepared>, duty: Duty, checkpoints: Option<Checkpoints>) -> Self {
        let mut app = App::empty();
        app.add_plugins(TwinPlugin { prepared: prepared.clone(), duty, checkpoints });
        Self { world: std::mem::take(app.world_mut()), prepared }
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        &self.prepared
    }

    /// Takes one batch. Returns false once there is none left.
    pub fn advance(&mut self) -> bool {
        let cursor = self.world.resource::<Cursor>();
        let has_work = cursor.now != cursor.goal;
        if has_work {
            self.world.run_schedule(TwinStep);
        }
        has_work
    }

    /// For a twin that replays or poses.
    pub fn seek(&mut self, time: f64) {
        self.world.resource_mut::<Cursor>().goal = self.prepared.motion.moment_at(time);
        while self.advance() {}
    }

    pub fn moment(&self) -> Moment {
        self.world.resource::<Cursor>().now
    }

    pub fn time(&self) -> f64 {
        self.prepared.motion.time_at(self.moment())
    }

    /// From a member's own coordinates to the room.
    pub fn pose(&self, member: Member) -> Pose {
        self.component::<InRoom>(member).map_or(Pose::IDENTITY, |pose| pose.0)
    }

    /// The stock at this moment. A span that is under way is cut on a copy, so that the twin's own stock only ever
    /// sees whole spans, wherever it was stopped.
    pub fn stock(&self) -> Stock {
        let mut stock = self.component::<Material>(Member::Stock).map_or(&self.prepared.stock, |own| &own.0).clone();
        let (now, motion) = (self.moment(), &self.prepared.motion);
        if now.share > 0.0 && now.span < motion.spans() {
            let here = ToolPose { tip: motion.tip_at(now), axis: motion.axis_at(now) };
            let so_far = |whole| if now.share < 1.0 { Stroke { to: here, ..whole } } else { whole };
            stock.cut(&self.prepared.strokes(now.span..now.span + 1).map(so_far).collect::<Vec<_>>());
        }
        stock
    }

    /// Those found so far, in time order.
    pub fn findings(&self) -> Vec<Finding> {
        self.world.get_resource::<Recorder>().map(Recorder::findings).unwrap_or_default()
    }

    /// Checks what is left of the program, and gives the record and the finished stock.
    pub fn finish(mut self) -> (Record, Stock) {
        while self.advance() {}
        (self.world.remove_resource::<Recorder>().map(Recorder::finish).unwrap_or_default(), self.stock())
    }

    fn component<C: Component>(&self, member: Member) -> Option<&C> {
        self.world.get(*self.world.resource::<Members>().0.get(&member)?)
    }
}
