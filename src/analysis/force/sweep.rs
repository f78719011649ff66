//! One tooth's edge in one rotation step: which of its elements can cut, and the force on them. Lengths are in voxels.

use super::chip::{Carving, Chip, Passing};
use super::cutter::{Cutter, Element};
use super::voxels::Voxels;
use crate::stock::Stock;
use glam::{IVec3, Mat3A, Vec2, Vec3A};

/// Below this share of a voxel, a length is rounding.
pub const ROUNDING: f32 = 3e-4;

/// Beside the axis the feed outruns the turning, and the cutting law no longer holds. This bounds the slant there.
const STEEPEST_SLANT: f32 = 0.2;

/// The rotation steps for which a band of elements looks ahead for material.
const LOOK_AHEAD: u64 = 6;

/// How far from an element, and from the chord of a band, its columns of voxels can be.
const COLUMN_MARGIN: f32 = 3.0;

/// At feeds that need more, looking ahead would cost more than it saves.
const WIDEST_MARGIN: f32 = 24.0;

/// An element that cuts.
#[derive(Clone, Copy, Debug)]
pub struct Bite {
    pub tooth: usize,
    pub element: usize,
    pub chip_mm: f32,
}

pub struct Law {
    /// Tangential, radial and axial, in N for each square voxel of chip and each voxel of edge.
    pub cutting: Vec3A,
    pub rubbing: Vec3A,
    /// In voxels/N. None for a rigid tool.
    pub compliance: Option<f32>,
}

/// How the tool has moved.
pub struct Shift {
    pub tip: Vec3A,
    pub axis: Vec3A,
    pub bend: Vec3A,
}

impl Shift {
    #[inline(always)]
    fn of(&self, element: &Element, radial: Vec3A, axis: Vec3A) -> Vec3A {
        let tilt = self.axis * element.point.y - axis * (self.axis.dot(radial) * element.point.x);
        self.tip + tilt + self.bend * element.sway
    }
}

/// The tool's frame in one step. It turns from `first` to `second`.
pub struct Frame {
    pub step: u64,
    pub base: IVec3,
    pub tip: Vec3A,
    pub first: Vec3A,
    pub second: Vec3A,
    pub axis: Vec3A,
    /// The heights between which there may be material.
    pub heights: [f32; 2],
}

/// Sums over the elements, in N and voxels.
#[derive(Default)]
pub struct Sums {
    pub force: Vec3A,
    pub torque: f32,
    /// The force at the tip that would bend the tool as much, and how that changes with the bend.
    pub bending: Vec3A,
    pub stiffness: [Vec3A; 3],
    pub wall_error: Option<[f32; 2]>,
}

/// What a band saw when it last looked ahead.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    until_step: u64,
    is_air: bool,
}

pub struct Sweep<'a> {
    pub cutter: &'a Cutter,
    pub law: &'a Law,
    pub stock: &'a Stock,
    pub frame: &'a Frame,
    pub bend: Vec3A,
    pub last_step: Shift,
    /// Since the tooth before this one passed.
    pub last_tooth: Shift,
    pub tooth: usize,
}

impl Sweep<'_> {
    pub fn cut(
        &self,
        voxels: &mut Voxels,
        outlooks: &mut [Outlook],
        carvings: &mut Vec<Carving>,
        bites: &mut Vec<Bite>,
        sums: &mut Sums,
    ) {
        let (elements, [low, high]) = (&self.cutter.teeth[self.tooth].elements, self.frame.heights);
        let feed = self.last_step.tip.try_normalize().filter(|_| self.law.compliance.is_some());
        for (band, outlook) in self.cutter.bands.iter().zip(outlooks) {
            let ends = [&elements[band.start], &elements[band.end - 1]];
            if ends[0].point.y > high {
                break;
            }
            if ends[1].point.y < low || !self.may_cut(voxels, ends, outlook) {
                continue;
            }
            for index in band.clone() {
                let passing = self.passing(&elements[index]);
                if passing.reach < ROUNDING {
                    continue;
                }
                if let Some(error) = feed.and_then(|feed| self.wall_error(voxels, &passing, feed)) {
                    let [least, most] = sums.wall_error.unwrap_or([error; 2]);
                    sums.wall_error = Some([least.min(error), most.max(error)]);
                }
                let chip = passing.cut(voxels, self.stock, carvings);
                if chip.contact > 0.0 {
                    self.add_force(sums, &passing, chip);
                    bites.push(Bite {
                        tooth: self.tooth,
                        element: index,
                        chip_mm: chip.thickness * voxels.size as f32,
                    });
                }
            }
        }
    }

    /// False for a band that falls back from the last tooth's surface, or has only empty large voxels ahead.
    #[inline(always)]
    fn may_cut(&self, voxels: &mut Voxels, ends: [&Element; 2], outlook: &mut Outlook) -> bool {
        let is_known = self.frame.step < outlook.until_step;
        if is_known && outlook.is_air {
            return false;
        }
        let [first, last] = [self.passing(ends[0]), self.passing(ends[1])];
        let reach = first.reach.max(last.reach);
        if reach >= ROUNDING && !is_known {
            let radians = LOOK_AHEAD as f32 * self.cutter.step_radians;
            let later =
                |end: &Passing| end.offset + (end.motion - end.radial * radians / 2.0) * radians * end.element.point.x;
            let corners = [last.offset, later(&first), later(&last)];
            let moved = self.last_step.of(ends[1], last.radial, last.axis).length() * LOOK_AHEAD as f32;
            let margin = COLUMN_MARGIN + 2.0 * reach + moved;
            let low = corners.into_iter().fold(first.offset, Vec3A::min) - margin;
            let high = corners.into_iter().fold(first.offset, Vec3A::max) + margin;
            let is_air = margin < WIDEST_MARGIN
                && voxels.is_empty(self.stock, self.frame.base + low.as_ivec3(), self.frame.base + high.as_ivec3());
            *outlook = Outlook { until_step: self.frame.step + LOOK_AHEAD, is_air };
            return !is_air;
        }
        reach >= ROUNDING
    }

    #[inline(always)]
    fn passing<'e>(&self, element: &'e Element) -> Passing<'e> {
        let Frame { base, tip, first, second, axis, .. } = *self.frame;
        let radial = first * element.phase.x + second * element.phase.y;
        let normal = radial * element.normal.x + axis * element.normal.y;
        let moved = self.last_tooth.of(element, radial, axis) + radial * element.proud;
        let drift = self.last_step.of(element, radial, axis);
        Passing {
            element,
            base,
            offset: tip + radial * element.point.x + axis * element.point.y + self.bend * element.sway,
            radial,
            motion: second * element.phase.x - first * element.phase.y,
            axis,
            normal,
            drift: Vec2::new(drift.dot(radial), drift.dot(axis)) * self.cutter.step_radians.recip(),
            lag: self.cutter.lag,
            // With room for the curve of the last tooth's surface, and for rounding.
            reach: (1.05 * normal.dot(moved) + 2.0 * moved.length_squared() * element.curvature)
                .min(self.cutter.radius),
        }
    }

    /// The wall is made in the step in which an element runs parallel to the feed, if there is material behind it.
    #[inline(always)]
    fn wall_error(&self, voxels: &mut Voxels, passing: &Passing, feed: Vec3A) -> Option<f32> {
        let Passing { element, base, offset, normal, .. } = *passing;
        if element.normal.x < 0.3
            || !(0.0..=1.01 * self.cutter.step_radians * element.normal.x).contains(&normal.dot(feed))
        {
            return None;
        }
        let mut behind = |depth: f32| voxels.find(self.stock, base + (offset + normal * depth).round().as_ivec3());
        let (error, nearest) = (-normal.dot(self.bend) * element.sway, behind(1.0));
        // The stock will not hold what is left over, so its voxels are split now for a later pass to find.
        (1..=(error / 2.0 + 1.0) as u32).for_each(|index| _ = behind(2.0 * index as f32));
        (voxels.fills[nearest as usize] > u16::MAX / 2).then_some(error)
    }

    #[inline(always)]
    fn add_force(&self, sums: &mut Sums, passing: &Passing, chip: Chip) {
        let Passing { element, motion, normal, radial, axis, .. } = *passing;
        // The feed bends the edge's path away from its circle, and the forces act along and across that path.
        let outwards = self.last_step.tip.dot(radial) / (self.cutter.step_radians * element.point.x.max(ROUNDING));
        let slant = Vec2::new(1.0, outwards.clamp(-STEEPEST_SLANT, STEEPEST_SLANT)).normalize();
        let (along, across) = (motion * slant.x + radial * slant.y, radial * slant.x - motion * slant.y);
        let Vec2 { x: sideways, y: upwards } = element.normal;
        let pushes = Mat3A::from_cols(-along, -across * sideways - axis * upwards, axis * sideways - across * upwards);
        let sizes = (self.law.cutting * chip.thickness + self.law.rubbing * chip.contact) * element.length;
        let force = pushes * sizes;
        sums.force += force;
        sums.torque -= force.dot(motion) * element.point.x;
        if self.law.compliance.is_some() {
            let growth = pushes * self.law.cutting * (chip.contact * element.length * element.sway * element.sway);
            sums.bending += force * element.sway;
            sums.stiffness.iter_mut().zip(normal.to_array()).for_each(|(column, share)| *column += growth * share);
        }
    }
}
