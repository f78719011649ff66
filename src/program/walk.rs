//! A toolpath in the order in which a writer meets it.

use crate::toolpath::{Action, Orientation, Step, Toolpath, Waypoint};
use glam::DVec3;
use std::io::Result;

pub enum Item<'a> {
    /// A step that has moves, or one that was skipped.
    Step(&'a Step),
    Action(&'a Action),
    Move {
        from: DVec3,
        orientation: Orientation,
        to: &'a Waypoint,
    },
}

pub fn walk(toolpath: &Toolpath, mut visit: impl FnMut(Item) -> Result<()>) -> Result<()> {
    let mut events = toolpath.events.iter().peekable();
    let mut step = None;
    for index in 0..=toolpath.waypoints.len() {
        while let Some(event) = events.next_if(|event| event.before <= index) {
            visit(Item::Action(&event.action))?;
        }
        let waypoint = toolpath.waypoints.get(index);
        let next = waypoint.map_or(toolpath.steps.len(), |waypoint| waypoint.step as usize);
        if step != Some(next) {
            let passed = toolpath.steps.get(step.map_or(0, |step| step + 1)..next).unwrap_or_default();
            let skipped = passed.iter().filter(|step| step.skipped.is_some());
            skipped.chain(toolpath.steps.get(next)).try_for_each(|step| visit(Item::Step(step)))?;
            step = Some(next);
        }
        if let Some(to) = waypoint {
            let (from, orientation) = toolpath.before(index);
            visit(Item::Move { from, orientation, to })?;
        }
    }
    Ok(())
}
