//! A turning cutter in the voxels, one rotation step at a time.

use super::chip::{Carving, Chip, Passing};
use super::cutter::{Cutter, Element};
use super::voxels::Voxels;
use crate::analysis::Coefficients;
use crate::geometry::Aabb;
use crate::stock::{Stock, ToolPose};
use glam::{DQuat, DVec3, IVec3, Mat3A, Vec2, Vec3, Vec3A};
use std::collections::VecDeque;

/// How often the deflection may be corrected within one step, and to what share of a voxel.
const CORRECTIONS: usize = 6;
const SETTLED: f32 = 0.001;

/// Below this share of a voxel, a length is rounding.
const ROUNDING: f32 = 3e-4;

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

/// An element that cuts.
#[derive(Clone, Copy, Debug)]
pub struct Bite {
    pub tooth: u32,
    pub element: u32,
    pub chip_mm: f32,
}

/// Where the tool is, in voxels.
#[derive(Clone, Copy)]
struct Stance {
    tip: DVec3,
    axis: DVec3,
    bend: Vec3A,
}

/// A change of stance.
struct Shift {
    tip: Vec3A,
    axis: Vec3A,
    bend: Vec3A,
}

impl Shift {
    fn of(&self, element: &Element, radial: Vec3A, axis: Vec3A) -> Vec3A {
        self.tip + self.axis * element.point.y + self.bend * element.sway
            - axis * (self.axis.dot(radial) * element.point.x)
    }
}

/// The tool's frame in one step. It turns from `first` to `second`.
struct Frame {
    base: IVec3,
    tip: Vec3A,
    first: Vec3A,
    second: Vec3A,
    axis: Vec3A,
    /// The heights between which there may be material.
    heights: [f32; 2],
}

/// Sums over the elements, in N and voxels.
#[derive(Default)]
struct Sums {
    force: Vec3A,
    torque: f32,
    /// The force at the tip that would bend the tool as much, and how that changes with the bend.
    bending: Vec3A,
    stiffness: [Vec3A; 3],
    wall_error: Option<[f32; 2]>,
}

pub struct Cut<'a> {
    pub cutter: &'a Cutter,
    /// Tangential, radial and axial, in N for each square voxel of chip and each voxel of edge.
    cutting: Vec3A,
    rubbing: Vec3A,
    /// In voxels/N. None for a rigid tool.
    compliance: Option<f32>,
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
            cutting: (DVec3::new(k.ktc, k.krc, k.kac) * voxel * voxel).as_vec3a(),
            rubbing: (DVec3::new(k.kte, k.kre, k.kae) * voxel).as_vec3a(),
            compliance: deflects.then_some((cutter.compliance / voxel) as f32),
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
        let angle = self.hand * (step % u64::from(self.cutter.steps_per_turn)) as f64 * self.cutter.step_radians();
        let upright = glam::DVec2::from_angle(angle).extend(0.0);
        let first = if axis == DVec3::Z { upright } else { DQuat::from_rotation_arc(DVec3::Z, axis) * upright };
        [first, axis.cross(first) * self.hand]
    }

    /// None if the cutter is clear of the stock's box.
    fn frame(&self, stock: &Stock, step: u64, pose: ToolPose) -> Option<Frame> {
        let (cutter, stance) = (self.cutter, &self.stances[0]);
        let bounds = stock.grid().bounds.grown(2.0 * cutter.voxel_mm);
        let spread = (1.0 - pose.axis * pose.axis).max(DVec3::ZERO).map(f64::sqrt) * cutter.radius_mm * 1.1;
        let shaft = Aabb::new(pose.tip, pose.at_height(cutter.flute_mm));
        let near =
            bounds.intersection(Aabb { min: shaft.min - spread, max: shaft.max + spread }.grown(2.0 * cutter.voxel_mm));
        (!near.is_empty()).then(|| {
            let (middle, half) = ((near.centre() - pose.tip).dot(pose.axis), near.size().dot(pose.axis.abs()) / 2.0);
            let ([first, second], base) =
                (self.directions(step, pose.axis).map(|d| d.as_vec3a()), stance.tip.as_ivec3());
            let heights = [middle - half, middle + half].map(|mm| (mm / cutter.voxel_mm) as f32);
            Frame {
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
        let Some(compliance) = self.compliance else { return sums };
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
            let bend = (bend + change).clamp_length_max((self.cutter.radius_mm / voxels.size) as f32);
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
        let (cutter, bend, axis, last_step) = (self.cutter, self.stances[0].bend, frame.axis, self.shift(1.0));
        let (mut sums, radians) = (Sums::default(), cutter.step_radians() as f32);
        let feed = last_step.tip.try_normalize().filter(|_| self.compliance.is_some());
        for (number, tooth) in (0..).zip(&cutter.teeth) {
            let last_tooth = self.shift(tooth.steps_behind);
            let [low, high] = frame.heights.map(|height| tooth.elements.partition_point(|e| e.point.y < height));
            for (index, element) in (low as u32..).zip(&tooth.elements[low..high]) {
                let radial = frame.first * element.phase.x + frame.second * element.phase.y;
                let normal = radial * element.normal.x + axis * element.normal.y;
                let offset = || frame.tip + radial * element.point.x + axis * element.point.y + bend * element.sway;
                // The wall is made where the edge runs parallel to the feed.
                if feed.is_some_and(|feed| {
                    element.normal.x > 0.3 && normal.dot(feed).abs() <= radians * 0.51 * element.normal.x
                }) {
                    let error = -normal.dot(bend) * element.sway;
                    if has_wall(voxels, stock, frame.base, offset(), normal, error) {
                        sums.add_wall(error);
                    }
                }
                let moved = last_tooth.of(element, radial, axis) + radial * element.proud;
                let reach = 1.05 * normal.dot(moved) + 2.0 * moved.length_squared() * element.curvature;
                if reach < ROUNDING {
                    continue;
                }
                let drift = last_step.of(element, radial, axis) / radians;
                let passing = Passing {
                    element,
                    base: frame.base,
                    offset: offset(),
                    radial,
                    motion: frame.second * element.phase.x - frame.first * element.phase.y,
                    axis,
                    normal,
                    drift: Vec2::new(drift.dot(radial), drift.dot(axis)),
                    lag: cutter.lag,
                    reach,
                    least: ROUNDING.max(0.02 * reach),
                };
                let chip = passing.cut(voxels, stock, &mut self.carvings);
                if chip.contact > 0.0 {
                    self.add(&mut sums, &passing, chip);
                    self.bites.push(Bite {
                        tooth: number,
                        element: index,
                        chip_mm: chip.thickness * voxels.size as f32,
                    });
                }
            }
        }
        sums
    }

    #[inline(always)]
    fn add(&self, sums: &mut Sums, Passing { element, motion, normal, radial, axis, .. }: &Passing, chip: Chip) {
        let pushes = Mat3A::from_cols(-*motion, -*normal, *axis * element.normal.x - *radial * element.normal.y);
        let sizes = (self.cutting * chip.thickness + self.rubbing * chip.contact) * element.length;
        let force = pushes * sizes;
        sums.force += force;
        sums.torque += sizes.x * element.point.x;
        if self.compliance.is_some() {
            let growth = pushes * self.cutting * (chip.contact * element.length * element.sway * element.sway);
            sums.bending += force * element.sway;
            sums.stiffness.iter_mut().zip(normal.to_array()).for_each(|(column, share)| *column += growth * share);
        }
    }
}

/// Whether there is material just behind an edge. The voxels of what it leaves over are split too, since the stock
/// will not hold that, and a later pass must find it.
fn has_wall(voxels: &mut Voxels, stock: &Stock, base: IVec3, edge: Vec3A, normal: Vec3A, leftover: f32) -> bool {
    let mut behind = |depth: f32| voxels.find(stock, base + (edge + normal * depth).round().as_ivec3());
    let nearest = behind(1.0);
    (1..=(leftover / 2.0 + 1.0) as u32).for_each(|index| _ = behind(2.0 * index as f32));
    voxels.fills[nearest as usize] > u16::MAX / 2
}

impl Sums {
    fn add_wall(&mut self, error: f32) {
        let [least, most] = self.wall_error.unwrap_or([error; 2]);
        self.wall_error = Some([least.min(error), most.max(error)]);
    }
}
