//! One turn of the spindle with every edge and its chip, for drawing.

use super::cutter::{Element, Tooth};
use super::sweep::Bite;
use super::{ForcePlan, ForceSettings, Sample};
use crate::analysis::Replay;
use crate::diagnostic::{Diagnostics, Result};
use crate::job::Prepared;
use crate::machine::Moment;
use glam::{DVec3, Vec3};

/// A point of a cutting edge, in mm from the tip. X is the feed across the tool's axis, and Z that axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgePoint {
    pub point: Vec3,
    pub normal: Vec3,
    /// Zero where it does not cut.
    pub chip_mm: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CloseUp {
    /// The rotation steps of one turn, or of as much as there is of it.
    pub samples: Vec<Sample>,
    /// For each step and tooth, its edge from the tip to a little above the highest chip.
    pub edges: Vec<Vec<Vec<EdgePoint>>>,
    /// From workpiece directions to those of the edges.
    pub to_local: glam::Mat3,
    pub resolution_mm: f64,
}

impl CloseUp {
    /// The turn in which `time` lies, or None if no feed move is under way. `replay_before` gives a stock that has
    /// not been cut beyond a moment.
    pub fn at(
        prepared: &Prepared,
        settings: ForceSettings,
        time: f64,
        replay_before: impl FnOnce(Moment) -> Replay,
    ) -> Result<Option<Self>> {
        let plan = ForcePlan::new(prepared, settings, time..time + 1e-9, &mut Diagnostics::default())?;
        let Some(run) = plan.runs.first() else { return Ok(None) };
        let (cutter, first) = (&plan.cutters[&run.tool], plan.steps(run).start);
        let (turn, last) = (u64::from(cutter.steps_per_turn), run.steps(cutter.steps_per_turn, &run.times).end);
        let first = first.min(last.saturating_sub(turn)) / turn * turn;
        let steps = first..last.min(first + turn);
        let replay = replay_before(plan.moment(run, plan.run_in(run, &steps).start));
        let (mut work, mut cut) = plan.run_up_to(run, &steps, replay, usize::MAX / 2);
        let moment = plan.moment(run, steps.start);
        let (axis, (from, to)) = (prepared.motion.axis_at(moment), prepared.motion.ends(moment.span));
        let feed = (to.tip - from.tip).reject_from_normalized(axis);
        let feed =
            Some(feed).filter(|feed| feed.length() > 1e-9).map_or(axis.any_orthonormal_vector(), DVec3::normalize);
        let to_local = glam::DMat3::from_cols(feed, axis.cross(feed), axis).transpose().as_mat3();

        let (samples, bites): (Vec<_>, Vec<_>) =
            steps.clone().map(|step| (plan.step(run, &mut work, &mut cut, step), cut.bites.clone())).unzip();
        let mm = cutter.voxel_mm as f32;
        let highest = bites.iter().flatten().map(|bite| cutter.teeth[0].elements[bite.element].point.y * mm);
        let top = highest.fold(0.0, f32::max) + 0.7 * cutter.radius_mm() as f32;
        let edges_in = |(step, bites): (u64, &Vec<Bite>)| {
            let [first, second] = cut.directions(step, axis).map(|direction| to_local * direction.as_vec3());
            let point = |element: &Element| {
                let radial = first * element.phase.x + second * element.phase.y;
                let [point, normal] = [element.point * mm, element.normal].map(|flat| (radial * flat.x).with_z(flat.y));
                EdgePoint { point, normal, chip_mm: 0.0 }
            };
            let edge = |tooth: &Tooth| tooth.elements.iter().map(point).take_while(|p| p.point.z <= top).collect();
            let mut edges: Vec<Vec<EdgePoint>> = cutter.teeth.iter().map(edge).collect();
            for bite in bites {
                edges[bite.tooth].get_mut(bite.element).into_iter().for_each(|p| p.chip_mm = bite.chip_mm);
            }
            edges
        };
        let edges = steps.zip(&bites).map(edges_in).collect();
        Ok((!samples.is_empty()).then_some(Self { samples, edges, to_local, resolution_mm: cutter.voxel_mm }))
    }
}
