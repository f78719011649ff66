//! A cylinder or cone with any axis, on any straight move, in closed form.
//!
//! The sweep is convex, and its surface is made of the solid at both ends of the move, the two rims drawn along
//! it, and the two lines of the flank that are edge-on to it. So a ray's chord is the hull of its crossings with
//! those six.

use super::lanes::{Chord, Crossing, FAR, Kernel, Lanes, Mask, TINY, Travel, Vectors, root, splat, within};
use fearless_simd::prelude::*;
use glam::{Vec2, Vec3};

/// How far the parts of the surface overlap, in mm, so that rounding opens no crack between them.
const SEAM: f32 = 2e-5;

/// A line of the flank, as its point and direction for each unit of Y, and the normal of the plane that it draws.
#[derive(Clone, Copy, Debug)]
struct Outline {
    from: Vec3,
    per_y: Vec3,
    ys: (f32, f32),
    normal: Vec3,
}

/// Centred on the origin.
#[derive(Clone, Debug)]
pub struct Frustum {
    axis: Vec3,
    half_height: f32,
    middle_radius: f32,
    /// The growth of the radius with height.
    taper: f32,
    /// The direction and the sine of the axis's lean from the rays.
    lean: (Vec2, f32),
    /// In a rim's plane: the direction of rising Y, the direction square to Y, and the distance for a unit of Y.
    rim: Option<(Vec3, Vec3, f32)>,
    outlines: [Option<Outline>; 2],
}

impl Frustum {
    pub fn new(axis: Vec3, half_height: f32, [bottom, top]: [f32; 2], direction: Vec3) -> Self {
        let taper = (top - bottom) / (2.0 * half_height);
        let off_y = Vec2::new(axis.x, axis.z).length();
        let rim = (off_y > 1e-5).then(|| {
            let level = Vec3::new(axis.z, 0.0, -axis.x) / off_y;
            (axis.cross(level), level, off_y.recip())
        });
        let sideways = axis.cross(direction);
        let cosine = taper * axis.dot(direction) / sideways.length();
        let outlines = [1.0, -1.0].map(|side| {
            let sideways = sideways.try_normalize().filter(|_| cosine.abs() < 1.0)?;
            let radial = sideways.cross(axis) * cosine + sideways * (side * (1.0 - cosine * cosine).sqrt());
            let (from, to) = (radial * bottom - axis * half_height, radial * top + axis * half_height);
            let normal = radial - axis * taper;
            let ys = (from.y.min(to.y), from.y.max(to.y));
            (ys.1 - ys.0 > 1e-5).then(|| Outline { from, per_y: (to - from) / (to.y - from.y), ys, normal })
        });
        let lean = (axis.truncate().normalize_or(Vec2::X), axis.truncate().length());
        Self { axis, half_height, middle_radius: (bottom + top) / 2.0, taper, lean, rim, outlines }
    }

    /// The solid at rest.
    #[inline(always)]
    fn stamp<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>) -> Chord<S> {
        let ((towards, sine), cosine) = (self.lean, self.axis.z);
        let (ahead, aside) = (x * towards.x + y * towards.y, y * towards.x - x * towards.y);
        let (height, lateral) = (ahead * sine, ahead * cosine);
        let (radius, growth) = (height * self.taper + self.middle_radius, self.taper * cosine);
        // The flank is a t² + 2 b t + c = 0, its discriminant expanded so that nothing large cancels.
        let a = sine * sine - growth * growth;
        let a = if a.abs() < 1e-12 { 1e-12 } else { a };
        let b = -(lateral * sine + radius * growth);
        let c = aside * aside + (lateral - radius) * (lateral + radius);
        let mixed = lateral * growth + radius * sine;
        let discriminant = mixed * mixed - aside * aside * a;
        let q = -(b + (root(discriminant) + 1e-20).copysign(b));
        let (first, second) = (q * a.recip(), c / q);
        let (near, far) = (first.min(second).max(-1e12), first.max(second).min(1e12));
        // A ray steeper than the flank goes in at the point's side and never comes out.
        let (enter, exit) = match (a > 0.0, growth > 0.0) {
            (true, _) => (near, far),
            (false, true) => (far, splat(x, 1e12)),
            (false, false) => (splat(x, -1e12), near),
        };
        let flank = Chord { enter: self.on_flank(x, y, enter), exit: self.on_flank(x, y, exit) };
        let per_height = if cosine.abs() < 1e-9 { 1e9 } else { cosine.recip() };
        let (middle, half) = (height * -per_height, (self.half_height + SEAM) * per_height.abs());
        let up = Vectors::along(self.axis, splat(x, per_height.signum()));
        let ends = Chord {
            enter: Crossing { depth: middle - half, normal: up.negated() },
            exit: Crossing { depth: middle + half, normal: up },
        };
        let chord = flank.intersection(ends);
        chord.only(discriminant.simd_ge(0.0) & chord.enter.depth.simd_lt(chord.exit.depth))
    }

    #[inline(always)]
    fn on_flank<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, depth: Lanes<S>) -> Crossing<S> {
        let point = Vectors { x, y, z: depth };
        let height = point.dot(self.axis);
        let radius = height * self.taper + self.middle_radius;
        Crossing { depth, normal: point.plus(self.axis, -(height + radius * self.taper)) }
    }
}

/// The crossing of the line that the solid's point (`point_x`, `point_z`), level with the ray in Y, draws.
#[inline(always)]
fn drawn<S: Simd>(x: Lanes<S>, point: [Lanes<S>; 2], normal: Vectors<S>, exists: Mask<S>, travel: &Travel) -> Chord<S> {
    let depth = point[1] + travel.share(x - point[0]).max(0.0).min(1.0) * travel.rise;
    let normal = normal.times(splat(x, 1.0).copysign(normal.z));
    let chord = Chord { enter: Crossing { depth, normal: normal.negated() }, exit: Crossing { depth, normal } };
    chord.only(exists & within(x - point[0], -SEAM, travel.run + SEAM))
}

impl Kernel for Frustum {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let mut chord = Chord::between(x, FAR, -FAR);
        for share in [0.0, 1.0] {
            let mut stamp = self.stamp(x - share * travel.run, y);
            stamp.enter.depth += share * travel.rise;
            stamp.exit.depth += share * travel.rise;
            chord = chord.hull(stamp);
        }
        if travel.run < TINY {
            return chord;
        }
        for outline in self.outlines.iter().flatten() {
            let up = y - outline.from.y;
            let point = [up * outline.per_y.x + outline.from.x, up * outline.per_y.z + outline.from.z];
            let normal = Vectors::along(outline.normal, splat(x, 1.0));
            chord = chord.hull(drawn(x, point, normal, within(y, outline.ys.0, outline.ys.1), travel));
        }
        let Some((rising, level, per_y)) = self.rim else { return chord };
        let (rising_normal, level_normal) = (rising.cross(travel.direction), level.cross(travel.direction));
        for height in [-self.half_height, self.half_height] {
            let (centre, radius) = (self.axis * height, self.middle_radius + self.taper * height);
            let up = (y - centre.y) * per_y;
            let reach = radius * radius - up * up;
            let half_chord = root(reach);
            for aside in [half_chord, -half_chord] {
                let offset = Vectors::along(rising, up).plus(level, aside);
                let normal = Vectors::along(level_normal, up).plus(rising_normal, -aside);
                chord = chord.hull(drawn(
                    x,
                    [offset.x + centre.x, offset.z + centre.z],
                    normal,
                    reach.simd_gt(0.0),
                    travel,
                ));
            }
        }
        chord
    }
}
