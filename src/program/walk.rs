//! A toolpath in the order in which a writer meets it.

use crate::toolpath::{Action, Orientation, Step, Toolpath};
use glam::DVec3;
use std::io::Result;

pub enum Item<'a> {
    /// A step that has moves, or one that was skipped.
    Step(&'a Step),
    Action(&'a Action),
    /// To the waypoint of this index.
    Move(usize),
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
        if waypoint.is_some() {
            visit(Item::Move(index))?;
        }
    }
    Ok(())
}

/// A position in the terms of the other side of a switch of tool-tip mode, for a table that turns about the origin.
pub fn across_switch(position: DVec3, angles: DVec3, was_joints: bool, is_joints: bool) -> DVec3 {
    match (was_joints, is_joints) {
        (true, false) => Orientation::nominal_turn(angles) * position,
        (false, true) => Orientation::nominal_turn(angles).inverse() * position,
        _ => position,
    }
}
