//! A turning cutter in the voxels, one rotation step at a time.

use super::chip::Carving;
use super::cutter::Cutter;
use super::sweep::{Bite, Frame, Law, Outlook, ROUNDING, Shift, Sums, Sweep};
use super::voxels::Voxels;
use crate::analysis::Coefficients;
use crate::geometry::Aabb;
use crate::stock::{Stock, ToolPose};
use glam::{DQuat, DVec3, Mat3A, Vec2, Vec3, Vec3A};
use std::collections::VecDeque;

/// How often the deflection may be corrected within one step, and to what share of a voxel.
const CORRECTIONS: usize = 6;
const SETTLED: f32 = 0.001;

/// What the tool feels in one rotation step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reaction {
    /// On the tool, in N and workpiece coordinates.
    pub force: Vec3,
    pub torque_nm: f32,
    /// The thickest chip.
    pub chip_mm: f32,
    /// Of the tip, in mm.
    pub deflection: Vec3,
    /// The least and the most error in mm of the wall that the edges leave in this step; leftover is positive.
    pub wall_error: Option<[f32; 2]>,
}

/// Where the tool is, in voxels.
#[derive(Clone, Copy)]
struct Stance {
    tip: DVec3,
    axis: DVec3,
    bend: Vec3A,
}

pub struct Cut<'a> {
    pub cutter: &'a Cutter,
    law: Law,
    /// For each tooth and band.
    outlooks: Vec<Vec<Outlook>>,
    /// One for an anticlockwise spindle, and minus one for a clockwise.
    hand: f64,
    /// The latest first.
    stances: VecDeque<Stance>,
    /// A step's cuts wait until its edges have moved on, or they would hide the chip from the next step.
    waiting: VecDeque<Vec<Carving>>,
    carvings: Vec<Carving>,
    /// Those of the last step.
    pub bites: Vec<Bite>,
}

impl<'a> Cut<'a> {
    pub fn new(cutter: &'a Cutter, k: &Coefficients, clockwise: bool, deflects: bool) -> Self {
        let (voxel, closest) =
            (cutter.voxel_mm, cutter.teeth.iter().map(|tooth| tooth.steps_behind).fold(f32::MAX, f32::min));
        Self {
            cutter,
            law: Law {
                cutting: (DVec3::new(k.ktc, k.krc, k.kac) * voxel * voxel).as_vec3a(),
                rubbing: (DVec3::new(k.kte, k.kre, k.kae) * voxel).as_vec3a(),
                compliance: deflects.then_some((cutter.compliance / voxel) as f32),
            },
            outlooks: vec![vec![Outlook::default(); cutter.bands.len()]; cutter.teeth.len()],
            hand: if clockwise { -1.0 } else { 1.0 },
            stances: VecDeque::new(),
            waiting: (0..(closest as usize / 2).clamp(1, 24)).map(|_| Vec::new()).collect(),
            carvings: Vec::new(),
            bites: Vec::new(),
        }
    }

    /// `stock` gives the voxels that no edge has come by yet.
    pub fn step(&mut self, voxels: &mut Voxels, stock: &Stock, step: u64, pose: ToolPose) -> Reaction {
        let bend =
            self.stances.front().map_or(Vec3A::ZERO, |last| last.bend.reject_from_normalized(pose.axis.as_vec3a()));
        self.stances.truncate(self.cutter.steps_per_turn as usize + 1);
        self.stances.push_front(Stance { tip: (pose.tip - voxels.origin) / voxels.size, axis: pose.axis, bend });
        self.bites.clear();
        let sums = self.frame(stock, step, pose).map(|frame| self.settle(voxels, stock, &frame));
        if sums.is_none() {
            self.stances[0].bend = Vec3A::ZERO;
        }
        self.waiting.push_back(std::mem::take(&mut self.carvings));
        self.carvings = self.waiting.pop_front().unwrap_or_default();
        self.carvings.drain(..).for_each(|carving| carving.apply(voxels));
        let (sums, mm) = (sums.unwrap_or_default(), voxels.size as f32);
        Reaction {
            force: sums.force.into(),
            torque_nm: sums.torque * mm / 1000.0,
            chip_mm: self.bites.iter().map(|bite| bite.chip_mm).fold(0.0, f32::max),
            deflection: (self.stances[0].bend * mm).into(),
            wall_error: sums.wall_error.map(|errors| errors.map(|error| error * mm)),
        }
    }

    /// Writes the cuts that are waiting.
    pub fn finish(self, voxels: &mut Voxels) {
        self.waiting.iter().flatten().for_each(|carving| carving.apply(voxels));
    }

    /// Two directions across the tool in a step; the first tooth's tip points along the first, and turns to the second.
    pub fn directions(&self, step: u64, axis: DVec3) -> [DVec3; 2] {
        let angle =
            self.hand * (step % u64::from(self.cutter.steps_per_turn)) as f64 * f64::from(self.cutter.step_radians);
        let upright = glam::DVec2::from_angle(angle).extend(0.0);
        let first = if axis == DVec3::Z { upright } else { DQuat::from_rotation_arc(DVec3::Z, axis) * upright };
        [first, axis.cross(first) * self.hand]
    }

    /// None if the cutter is clear of the stock's box.
    fn frame(&self, stock: &Stock, step: u64, pose: ToolPose) -> Option<Frame> {
        let (cutter, stance) = (self.cutter, &self.stances[0]);
        let bounds = stock.grid().bounds.grown(2.0 * cutter.voxel_mm);
        let spread = (1.0 - pose.axis * pose.axis).max(DVec3::ZERO).map(f64::sqrt) * cutter.radius_mm() * 1.1;
        let shaft = Aabb::new(pose.tip, pose.at_height(cutter.flute_mm));
        let near =
            bounds.intersection(Aabb { min: shaft.min - spread, max: shaft.max + spread }.grown(2.0 * cutter.voxel_mm));
        (!near.is_empty()).then(|| {
            let (middle, half) = ((near.centre() - pose.tip).dot(pose.axis), near.size().dot(pose.axis.abs()) / 2.0);
            let ([first, second], base) =
                (self.directions(step, pose.axis).map(|d| d.as_vec3a()), stance.tip.as_ivec3());
            let heights = [middle - half, middle + half].map(|mm| (mm / cutter.voxel_mm) as f32);
            Frame {
                step,
                base,
                tip: (stance.tip - base.as_dvec3()).as_vec3a(),
                first,
                second,
                axis: pose.axis.as_vec3a(),
                heights,
            }
        })
    }

    /// Finds by Newton's method the bend at which the chip's force and the tool's spring balance.
    fn settle(&mut self, voxels: &mut Voxels, stock: &Stock, frame: &Frame) -> Sums {
        let mut sums = self.sweep(voxels, stock, frame);
        let Some(compliance) = self.law.compliance else { return sums };
        let across = |vector: Vec3A| Vec2::new(vector.dot(frame.first), vector.dot(frame.second));
        for correction in 0..CORRECTIONS {
            let (bend, stiffness) =
                (self.stances[0].bend, Mat3A::from_cols(sums.stiffness[0], sums.stiffness[1], sums.stiffness[2]));
            let [first, second] = [frame.first, frame.second].map(|way| across(way - stiffness * way * compliance));
            let slope = glam::Mat2::from_cols(first, second);
            let unbalanced = across(sums.bending * compliance - bend);
            let change = if slope.determinant() > 0.1 { slope.inverse() * unbalanced } else { unbalanced };
            if change.length() < SETTLED && (correction > 0 || !self.bites.is_empty() || bend == Vec3A::ZERO) {
                break;
            }
            // An edge that just touches can flip in and out of the cut, so the later corrections are damped.
            let change = (frame.first * change.x + frame.second * change.y) * if correction < 2 { 1.0 } else { 0.5 };
            let bend = (bend + change).clamp_length_max(self.cutter.radius);
            self.stances[0].bend = if bend.length() < ROUNDING { Vec3A::ZERO } else { bend };
            sums = self.sweep(voxels, stock, frame);
        }
        sums
    }

    /// Since so many steps ago, or since the start.
    fn shift(&self, steps: f32) -> Shift {
        let at = |index: usize| &self.stances[index.min(self.stances.len() - 1)];
        let (now, later, earlier, share) =
            (at(0), at(steps as usize), at(steps as usize + 1), steps - steps as u32 as f32);
        Shift {
            tip: (now.tip - later.tip.lerp(earlier.tip, share.into())).as_vec3a(),
            axis: (now.axis - later.axis.lerp(earlier.axis, share.into())).as_vec3a(),
            bend: now.bend - later.bend.lerp(earlier.bend, share),
        }
    }

    fn sweep(&mut self, voxels: &mut Voxels, stock: &Stock, frame: &Frame) -> Sums {
        self.carvings.clear();
        self.bites.clear();
        let (cutter, mut sums) = (self.cutter, Sums::default());
        for (number, tooth) in cutter.teeth.iter().enumerate() {
            let (bend, last_step, last_tooth) = (self.stances[0].bend, self.shift(1.0), self.shift(tooth.steps_behind));
            let sweep = Sweep { cutter, law: &self.law, stock, frame, bend, last_step, last_tooth, tooth: number };
            sweep.cut(voxels, &mut self.outlooks[number], &mut self.carvings, &mut self.bites, &mut sums);
        }
        sums
    }
}
