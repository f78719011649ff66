//! A machine against itself: at home, and over its whole travel.

use super::Party;
use super::scene::Scene;
use super::sweep::{Block, blocks};
use crate::geometry::Aabb;
use crate::machine::{Axes, Axis, Fault, Machine, Mend, Moment, Motion, Mounting};
use crate::toolpath::Toolpath;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::Arc;

/// X is swept from end to end at this many values of each other axis.
const LEVELS: [(Axis, usize); 6] = [(Axis::X, 2), (Axis::Y, 5), (Axis::Z, 3), (Axis::C, 4), (Axis::B, 5), (Axis::A, 5)];

/// Warns of each pair of units that can collide within the limits, with a pose where it does.
pub fn self_collisions(machine: &Arc<Machine>) -> Vec<Fault> {
    let motion = Motion::through(&Mounting::bare(machine.clone()), &tour(machine));
    let scene = Scene::new(&Toolpath::default(), &motion, &[], Aabb::EMPTY);
    let mut faults = Vec::new();
    let units = |pair: [usize; 2]| BTreeSet::from(pair.map(|member| scene.members[member].frame));
    let mut reported = BTreeSet::new();
    for spans in blocks(&motion, 0..motion.spans()) {
        let block = Block::new(&scene, &motion, spans);
        let mut pairs = block.candidates(0.0);
        pairs.retain(|&pair| !reported.contains(&units(pair)));
        let meeting = |pair| Some((block.follow(pair, 0.0).next_meeting()?.0, pair));
        let mut meetings: Vec<(Moment, [usize; 2])> = pairs.into_par_iter().filter_map(meeting).collect();
        meetings.sort_by(|a, b| a.0.order(&b.0));
        for (moment, pair) in meetings.into_iter().filter(|&(_, pair)| reported.insert(units(pair))) {
            faults.push(fault(machine, &motion, moment, pair.map(|member| scene.members[member].party)));
        }
    }
    faults
}

fn fault(machine: &Machine, tour: &Motion, moment: Moment, parties: [Party; 2]) -> Fault {
    let (pose, [a, b]) = (tour.axes_at(moment), parties.map(|party| party.describe(&tour.mounting)));
    let mut fault = if moment == Moment::default() {
        let remedy =
            "if that is by design, list the pair in `touching`; if not, correct `home` or the geometry's place";
        Fault::warning(
            "touching-at-home",
            format!("{a} overlaps {b} at home, which a run reports as a collision"),
            remedy,
        )
    } else {
        let message = format!("{a} meets {b} within travel, at {}", machine.describe_pose(&pose));
        let remedy = "narrow the limits, or list the pair in `touching` if it is meant; a run reports it if a program goes there";
        Fault::warning("self-collision", message, remedy)
    };
    for party in parties {
        if let Party::Part(part) = party {
            fault.parts.push(part);
            fault = fault.about(&machine.parts[part].name);
        }
    }
    Fault { pose: Some(pose), ..fault.mended_by(Mend::Allow) }
}

/// From home through a grid of poses, back and forth, so that one axis moves at a time.
fn tour(machine: &Machine) -> Vec<Axes> {
    let mut poses = vec![machine.home()];
    for (axis, levels) in LEVELS {
        let Some(unit) =
            machine.unit_of(axis).filter(|unit| axis.is_rotary() || (unit.limits[1] - unit.limits[0]).is_finite())
        else {
            continue;
        };
        let [low, high] = if axis.is_rotary() && unit.limits[1] - unit.limits[0] > 360.0 {
            let low = (unit.home - 180.0).clamp(unit.limits[0], unit.limits[1] - 360.0);
            [low, low + 360.0]
        } else {
            unit.limits
        };
        let mut values: Vec<f64> =
            (0..levels).map(|level| low + (high - low) * level as f64 / (levels - 1) as f64).collect();
        // Going outwards from home makes the reported pose one where the units have only just met.
        values.retain(|&value| value != unit.home);
        let below = values.partition_point(|&value| value < unit.home);
        values[..below].reverse();
        let mut layer = poses.clone();
        for value in values {
            layer.reverse();
            layer.iter_mut().for_each(|pose| pose[axis] = value);
            poses.extend(&layer);
        }
    }
    poses
}
