//! A body carried along a stroke, broken into straight shifts that the kernels can sweep.
//!
//! While the tool's axis turns, each shift holds it at its middle direction. The error of that grows with the
//! distance from the body's centre, so a body is sliced by height as well as by time, and each slice follows its
//! own chord. The slices are made only when a grown copy of the whole body, its hull, meets material.

use super::body::{Body, Form};
use super::stroke::ToolPose;
use crate::geometry::Aabb;
use glam::DVec3;
use rayon::prelude::*;

const STROKES_PER_TASK: usize = 128;

/// The largest turn that one hull covers.
const HULL_RADIANS: f64 = 0.03;

/// A form moved in a straight line without turning.
#[derive(Clone, Debug)]
pub struct Shift {
    pub form: Form,
    pub centre: DVec3,
    pub travel: DVec3,
    pub axis: DVec3,
    pub extent: DVec3,
    pub shares: [f64; 2],
}

impl Shift {
    fn new(body: &Body, [from, to]: [ToolPose; 2], shares: [f64; 2]) -> Self {
        let axis = if from.axis == to.axis { from.axis } else { (from.axis + to.axis).normalize_or(from.axis) };
        let centre = from.at_height(body.height);
        let travel = to.at_height(body.height) - centre;
        Self { form: body.form.clone(), centre, travel, axis, extent: body.form.extent(axis), shares }
    }

    fn reaches(&self, bounds: Aabb) -> bool {
        let own = Aabb::new(self.centre, self.centre + self.travel);
        let highest = self.axis.dot(bounds.centre() - self.centre) + self.axis.abs().dot(bounds.size()) / 2.0;
        Aabb { min: own.min - self.extent, max: own.max + self.extent }.overlaps(bounds)
            && highest >= self.axis.dot(self.travel).min(0.0) - self.form.half_height()
    }
}

/// The slices of a turning body, not yet made.
#[derive(Clone, Debug)]
pub struct Slices {
    body: Body,
    poses: [ToolPose; 2],
    shares: [f64; 2],
    by_time: usize,
    by_height: usize,
}

impl Slices {
    pub fn shifts(&self) -> impl Iterator<Item = Shift> {
        (0..self.by_time).flat_map(move |step| {
            let own = [step, step + 1].map(|i| i as f64 / self.by_time as f64);
            let poses = own.map(|share| self.poses[0].towards(self.poses[1], share));
            let shares = own.map(|share| self.shares[0] + (self.shares[1] - self.shares[0]) * share);
            (0..self.by_height).map(move |index| Shift::new(&self.body.slice(index, self.by_height), poses, shares))
        })
    }
}

/// `role` is the caller's own note of what the body is for.
#[derive(Clone, Debug)]
pub struct Passage<R> {
    pub stroke: u32,
    pub role: R,
    /// The body's own shift, or its hull's if there are `slices`.
    pub(super) shift: Shift,
    pub(super) slices: Option<Box<Slices>>,
}

/// Gathers the passages of a batch of strokes, leaving out those that cannot reach the material.
pub struct Passages<R> {
    pub(super) list: Vec<Passage<R>>,
    material: Aabb,
}

impl<R: Copy + Send> Passages<R> {
    /// Calls `add` for each of a batch's strokes, in parallel. The passages are in the order of the strokes.
    pub fn of_batch(material: Aabb, strokes: usize, add: &(dyn Fn(u32, &mut Self) + Sync)) -> Self {
        let of_part = |part: usize| {
            let mut passages = Self::new(material);
            (part * STROKES_PER_TASK..strokes)
                .take(STROKES_PER_TASK)
                .for_each(|index| add(index as u32, &mut passages));
            passages.list
        };
        let parts: Vec<_> = (0..strokes.div_ceil(STROKES_PER_TASK)).into_par_iter().map(of_part).collect();
        let mut list = Vec::with_capacity(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|mut part| list.append(&mut part));
        Self { list, material }
    }

    fn new(material: Aabb) -> Self {
        Self { list: Vec::new(), material }
    }

    /// `tolerance` bounds the error that a turning axis brings.
    pub fn add(&mut self, stroke: u32, role: R, body: &Body, poses: [ToolPose; 2], tolerance: f64) {
        let turn = poses[0].turn_to(poses[1]);
        if turn == 0.0 {
            return self.keep(Passage { stroke, role, shift: Shift::new(body, poses, [0.0, 1.0]), slices: None });
        }
        let hulls = (turn / HULL_RADIANS).ceil();
        let turn = turn / hulls;
        let (half_height, radius) = (body.form.half_height(), body.form.radius());
        let sag = (body.height.abs() + half_height) * turn * turn / 8.0;
        let sliceable = if matches!(body.form, Form::Frustum { .. }) { half_height } else { 0.0 };
        // The sag has a tenth of the tolerance. Tilting errs along the axis and slicing across it, and on a cone
        // the two add up.
        let allowed = tolerance
            * match body.form {
                Form::Frustum { radii, .. } if body.lever > 0.0 => {
                    if radii[0] == radii[1] {
                        0.63
                    } else {
                        0.45
                    }
                }
                _ => 0.9,
            };
        let by_time = (body.lever * turn / 2.0 / allowed).max((10.0 * sag / tolerance).sqrt()).ceil().max(1.0);
        let by_height = (sliceable * turn / by_time / 2.0 / allowed).ceil().max(1.0);
        let (by_time, by_height) = (by_time as usize, by_height as usize);
        for hull in 0..hulls as usize {
            let shares = [hull, hull + 1].map(|i| i as f64 / hulls);
            let poses = shares.map(|share| poses[0].towards(poses[1], share));
            let (shift, slices) = if by_time * by_height == 1 {
                (Shift::new(body, poses, shares), None)
            } else {
                let grown = body.grown((half_height + radius) * turn / 2.0 + sag + tolerance);
                (
                    Shift::new(&grown, poses, shares),
                    Some(Slices { body: body.clone(), poses, shares, by_time, by_height }),
                )
            };
            if shift.reaches(self.material) {
                self.list.push(Passage { stroke, role, shift, slices: slices.map(Box::new) });
            }
        }
    }

    fn keep(&mut self, passage: Passage<R>) {
        if passage.shift.reaches(self.material) {
            self.list.push(passage);
        }
    }
}
