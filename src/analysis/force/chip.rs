//! The chip under one element of an edge, in one rotation step. Lengths are in small voxels.
//!
//! Four columns of voxels run past the element, along the axis nearest to its normal. Each voxel's new fill is its
//! exact distance from the surface that the edge sweeps. What a column loses is the chip's thickness there, however
//! small a part of a voxel that is.

use super::cutter::Element;
use super::sweep::ROUNDING;
use super::voxels::{FULL, SHIFT, SIDE, Voxels};
use crate::stock::Stock;
use glam::{IVec3, Vec2, Vec3A, Vec4};

const ACROSS: Vec4 = Vec4::new(0.0, 1.0, 0.0, 1.0);
const ALONG: Vec4 = Vec4::new(0.0, 0.0, 1.0, 1.0);

/// The most radians that a voxel beside the axis is taken to lie ahead of the edge.
const WIDEST_ANGLE: f32 = 0.7;

/// A chip that is thinner than this share of the element's advance is no contact.
const LEAST_CHIP: f32 = 0.02;

/// Adding this leaves a float's nearest whole number in its lowest bits, which is far quicker than a cast.
const ROUNDER: f32 = (3 << 22) as f32;

/// An element where it is now.
pub struct Passing<'a> {
    pub element: &'a Element,
    /// The element's point is `base + offset`, split so that single precision serves.
    pub base: IVec3,
    pub offset: Vec3A,
    pub radial: Vec3A,
    /// The way it moves as the tool turns.
    pub motion: Vec3A,
    pub axis: Vec3A,
    pub normal: Vec3A,
    /// How far the tool moves outwards and upwards for each radian that it turns.
    pub drift: Vec2,
    pub lag: f32,
    /// No chip can be thicker, since the tooth before took all that lay deeper.
    pub reach: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Chip {
    pub thickness: f32,
    /// The share of the element that cuts.
    pub contact: f32,
}

/// The new fills of four voxels.
pub struct Carving {
    places: [u32; 4],
    fills: [u16; 4],
}

impl Carving {
    pub fn apply(&self, voxels: &mut Voxels) {
        for (place, fill) in self.places.into_iter().zip(self.fills) {
            let held = &mut voxels.fills[place as usize];
            *held = fill.min(*held);
        }
    }
}

impl Passing<'_> {
    /// Leaves the voxels as they are, and adds what must be done to them to `carvings`.
    #[inline(always)]
    pub fn cut(&self, voxels: &mut Voxels, stock: &Stock, carvings: &mut Vec<Carving>) -> Chip {
        let size = self.normal.abs();
        if size.z >= size.x.max(size.y) {
            self.down_columns::<2, 0, 1>(voxels, stock, carvings)
        } else if size.x >= size.y {
            self.down_columns::<0, 1, 2>(voxels, stock, carvings)
        } else {
            self.down_columns::<1, 2, 0>(voxels, stock, carvings)
        }
    }

    /// The columns run along axis `A`, from outside the tool into it.
    #[inline(always)]
    fn down_columns<const A: usize, const B: usize, const C: usize>(
        &self,
        voxels: &mut Voxels,
        stock: &Stock,
        carvings: &mut Vec<Carving>,
    ) -> Chip {
        let (normal, offset) = (self.normal, self.offset);
        let (spacing, outwards) = (normal[A].abs(), 1f32.copysign(normal[A]));
        let (b, c) = (floor(offset[B]), floor(offset[C]));
        let (to_b, to_c) = (ACROSS - (offset[B] - b as f32), ALONG - (offset[C] - c as f32));
        let tilts = to_b * normal[B] + to_c * normal[C];
        let inner = 0.5 + self.reach + self.element.curvature.min(0.5) * 1.5;
        let first = floor(offset[A] * outwards + (0.52 - tilts.min_element()) / spacing);
        let last = floor(offset[A] * outwards - (inner + tilts.max_element()) / spacing);

        let (mut small, mut columns, mut lost) = (self.base, [0; 4], Vec4::ZERO);
        small[B] += b;
        small[C] += c;
        let (mut large, mut is_deep, half) = (i32::MAX, false, Vec4::splat(spacing / 2.0));
        // Far from a corner, a column that has entered the tool stays in it.
        let is_clear = self.element.clearance > 2.0 * inner + 4.0;
        for layer in (last + 1..first + 1).rev() {
            let a = layer * outwards as i32;
            let place = self.base[A] + a;
            if place >> SHIFT != large {
                large = place >> SHIFT;
                small[A] = large << SHIFT;
                columns = find_columns::<B, C>(voxels, stock, small);
            }
            let places = columns.map(|column| column + ((place & (SIDE - 1)) << (SHIFT * A as i32)) as u32);
            let old = places.map(|place| voxels.fills[place as usize]);
            if old == [0; 4] {
                continue;
            }
            // Each voxel answers for its own stretch of the column, so the stretches add up to the chip.
            let old = Vec4::from_array(old.map(f32::from)) * (1.0 / FULL) - 0.5;
            if is_deep {
                lost += (old.min(half) + half).max(Vec4::ZERO);
                carvings.push(Carving { places, fills: [0; 4] });
                continue;
            }
            let to_a = a as f32 - offset[A];
            let new = self.distances(|direction| to_b * direction[B] + to_c * direction[C] + to_a * direction[A]);
            is_deep = is_clear && new.cmplt(Vec4::splat(-0.5)).all();
            if new.cmplt(old).any() {
                lost += (old.min(half) - new.max(-half)).max(Vec4::ZERO);
                let fills = (new + 0.5).clamp(Vec4::ZERO, Vec4::ONE) * FULL + ROUNDER;
                carvings.push(Carving { places, fills: fills.to_array().map(|fill| fill.to_bits() as u16) });
            }
        }
        let weights = (1.0 - to_b.abs()) * (1.0 - to_c.abs());
        let cutting = Vec4::select(lost.cmpgt(Vec4::splat(ROUNDING.max(LEAST_CHIP * self.reach))), weights, Vec4::ZERO);
        // Both faces of a sharp corner see its voxels, and neither may claim much more than its own advance.
        Chip { thickness: lost.dot(weights).min(1.5 * self.reach), contact: cutting.element_sum() }
    }

    /// How far four voxels are outside the tool at the moments when the edge passes them.
    #[inline(always)]
    fn distances(&self, offsets_along: impl Fn(Vec3A) -> Vec4) -> Vec4 {
        let (outwards, ahead, up) = (offsets_along(self.radial), offsets_along(self.motion), offsets_along(self.axis));
        let radius = self.element.point.x;
        let later =
            (ahead * radius.recip() + up * self.lag).clamp(Vec4::splat(-WIDEST_ANGLE), Vec4::splat(WIDEST_ANGLE));
        let outwards = outwards + radius - later * self.drift.x;
        self.element.corner.distances((outwards * outwards + ahead * ahead).sqrt() - radius, up - later * self.drift.y)
    }
}

#[inline(always)]
fn find_columns<const B: usize, const C: usize>(voxels: &mut Voxels, stock: &Stock, small: IVec3) -> [u32; 4] {
    let first = voxels.find(stock, small);
    if small[B] & (SIDE - 1) < SIDE - 1 && small[C] & (SIDE - 1) < SIDE - 1 {
        let [b, c] = [B, C].map(|axis| 1 << (SHIFT * axis as i32));
        return [first, first + b, first + c, first + b + c];
    }
    let (b, c) = (IVec3::AXES[B], IVec3::AXES[C]);
    [first, voxels.find(stock, small + b), voxels.find(stock, small + c), voxels.find(stock, small + b + c)]
}

/// A whole number may come out one lower.
#[inline(always)]
fn floor(value: f32) -> i32 {
    (value - 0.5 + ROUNDER).to_bits() as i32 - ROUNDER.to_bits() as i32
}
