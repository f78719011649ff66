//! The entities, parented as the machine's links are: the workpiece rides on the first unit and the tool on the last.

use crate::geometry::Pose;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::Stock;
use bevy_ecs::prelude::*;
use glam::DVec3;
use std::collections::BTreeMap;

/// What an entity is. The index of a unit is the machine's, that of a fixture the job's.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    /// Its own coordinates are the machine's, and it carries whatever stands still.
    Floor,
    Unit(usize),
    /// With its origin at the nose.
    Spindle,
    /// With its origin at the tip.
    Tool,
    Workpiece,
    Stock,
    Fixture(usize),
}

/// The pose on the parent.
#[derive(Component)]
pub struct Link(pub Pose);

#[derive(Component)]
pub struct InRoom(pub Pose);

#[derive(Component)]
pub struct Material(pub Stock);

#[derive(Resource)]
pub struct Members(pub BTreeMap<Member, Entity>);

pub fn spawn(world: &mut World, prepared: &Prepared) {
    let units = prepared.machine().map_or(&[][..], |machine| &machine.units);
    let unit_or_floor = |index: Option<usize>| index.filter(|_| !units.is_empty()).map_or(Member::Floor, Member::Unit);
    let mut parents = vec![
        (Member::Spindle, unit_or_floor(units.len().checked_sub(1))),
        (Member::Tool, Member::Spindle),
        (Member::Workpiece, unit_or_floor(Some(0))),
        (Member::Stock, Member::Workpiece),
    ];
    parents.extend(units.iter().enumerate().map(|(index, unit)| (Member::Unit(index), unit_or_floor(unit.parent))));
    parents.extend((0..prepared.fixtures.len()).map(|index| (Member::Fixture(index), Member::Workpiece)));
    let all = parents.iter().map(|&(member, _)| member).chain([Member::Floor]);
    let spawn = |member| (member, world.spawn((member, Link(Pose::IDENTITY), InRoom(Pose::IDENTITY))).id());
    let members: BTreeMap<Member, Entity> = all.map(spawn).collect();
    for (member, parent) in parents {
        world.entity_mut(members[&member]).insert(ChildOf(members[&parent]));
    }
    world.entity_mut(members[&Member::Stock]).insert(Material(prepared.stock.clone()));
    world.insert_resource(Members(members));
}

/// Gives each member's pose on its parent at a moment.
pub fn links(prepared: &Prepared, moment: Moment) -> impl Fn(Member) -> Pose {
    let (motion, machine) = (&prepared.motion, prepared.machine());
    let units = machine.map(|machine| machine.unit_poses(&motion.axes_at(moment))).unwrap_or_default();
    let tool = (motion.spans() > 0).then(|| prepared.tool_of(prepared.step_of(moment.span))).flatten();
    let tool_on_spindle = Pose::from_translation(DVec3::NEG_Z * tool.map_or(0.0, |tool| tool.length()));
    move |member| match (member, machine) {
        (Member::Floor, Some(machine)) => machine.room_pose(),
        (Member::Unit(index), Some(machine)) => {
            machine.units[index].parent.map_or(machine.room_pose(), |parent| units[parent]).inverse() * units[index]
        }
        (Member::Spindle, Some(machine)) => Pose::from_translation(machine.spindle_nose),
        (Member::Spindle, None) => motion.tool_pose_at(moment) * tool_on_spindle.inverse(),
        (Member::Tool, _) => tool_on_spindle,
        (Member::Workpiece, _) => Pose::from_translation(motion.mounting.origin) * motion.clamping_in(moment.span),
        _ => Pose::IDENTITY,
    }
}
