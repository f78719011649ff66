//! One convex solid on one straight move, as one family of rays sees it.
//!
//! Coordinates are `f32` in the family's frame, counted from the grid's origin. Each kernel works in a frame
//! turned about the rays so that the move heads along X, with its origin at the solid's centre.

mod ball;
mod frustum;
pub(super) mod lanes;
mod prism;
mod square;
mod torus;

use super::body::Form;
use super::passage::Shift;
use super::tile::{LANES, NORMAL_SCALE};
use super::view::{Packets, Rays};
use super::{Family, Grid};
use fearless_simd::{Level, dispatch, i32x16, prelude::*, u32x16};
use glam::{DVec2, DVec3, Vec2, Vec3, Vec3A};
use lanes::{Kernel, Lanes, TINY, Travel, Vectors};

#[derive(Clone, Debug)]
enum Shape {
    Ball(ball::Ball),
    CylinderEndOn(square::CylinderEndOn),
    CylinderSideOn(square::CylinderSideOn),
    TorusEndOn(square::TorusEndOn),
    TorusSideOn(square::TorusSideOn),
    Frustum(Box<frustum::Frustum>),
    Torus(torus::Torus),
    Prism(prism::Prism),
}

/// What a sweep keeps whichever part of its move is taken.
#[derive(Clone, Debug)]
pub struct Sweep {
    shape: Shape,
    /// The direction of the move across the rays.
    heading: Vec2,
    /// The direction of the move in the kernel's frame.
    slope: Vec3,
    /// Half the size of the solid's box.
    extent: Vec3A,
    axis: Vec3A,
    /// Half the solid's height, and its widest radius.
    size: Vec2,
    course: Course,
}

#[derive(Clone, Copy, Debug)]
struct Course {
    start: Vec3A,
    travel: Vec3A,
    length: f32,
    /// The shares of the stroke at which it starts and ends.
    shares: [f32; 2],
}

/// A part of a sweep's move.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<'a> {
    sweep: &'a Sweep,
    course: Course,
}

/// For each packet of a tile, what the kernel found at the entry and at the exit.
pub(super) type PerPacket<T> = [[[T; LANES]; 2]; super::tile::PACKETS];

impl Sweep {
    pub(super) fn new(shift: &Shift, family: Family, grid: &Grid) -> Self {
        let (travel, axis) = (family.to_local(shift.travel), family.to_local(shift.axis));
        let (run, length) = (travel.truncate().length(), travel.length());
        let heading = if run > 1e-12 { travel.truncate() / run } else { DVec2::X };
        let slope = if length > 1e-12 { DVec3::new(run, 0.0, travel.z) / length } else { DVec3::X }.as_vec3();
        let turn = |v: DVec3| DVec3::new(heading.dot(v.truncate()), heading.perp_dot(v.truncate()), v.z).as_vec3();
        let level_or_plunge = axis.dot(travel).abs() < 1e-6 || axis.cross(travel).length_squared() < 1e-12;
        let shape = match &shift.form {
            Form::Prism { outline, half_height, margin } => {
                let spin = glam::DQuat::from_rotation_arc(DVec3::Z, shift.axis);
                let outline: Vec<Vec3> = outline.iter().map(|p| turn(family.to_local(spin * p.extend(0.0)))).collect();
                Shape::Prism(prism::Prism::new(&outline, turn(axis), *half_height as f32, *margin as f32, slope))
            }
            &Form::Frustum { radii, half_height } => {
                frustum_shape(radii.map(|r| r as f32), half_height as f32, turn(axis), slope)
            }
            &Form::Round { core, radius } => {
                round_shape(core as f32, radius as f32, turn(axis), slope, level_or_plunge)
            }
        };
        Self {
            shape,
            heading: heading.as_vec2(),
            slope,
            extent: family.to_local(shift.extent).as_vec3a(),
            axis: axis.as_vec3a(),
            size: DVec2::new(shift.form.half_height(), shift.form.radius()).as_vec2(),
            course: Course {
                start: family.to_local(shift.centre - grid.origin).as_vec3a(),
                travel: travel.as_vec3a(),
                length: length as f32,
                shares: shift.shares.map(|share| share as f32),
            },
        }
    }

    pub fn whole(&self) -> Stretch<'_> {
        Stretch { sweep: self, course: self.course }
    }
}

fn frustum_shape(radii: [f32; 2], half_height: f32, axis: Vec3, slope: Vec3) -> Shape {
    let (radius, straight) = (radii[0], radii[0] == radii[1]);
    if straight && axis.truncate().length_squared() < TINY * TINY {
        Shape::CylinderEndOn(square::CylinderEndOn { radius, half_height })
    } else if straight && axis.z.abs() < TINY {
        Shape::CylinderSideOn(square::CylinderSideOn { view: square::SideView::new(axis, slope), radius, half_height })
    } else {
        Shape::Frustum(Box::new(frustum::Frustum::new(axis, half_height, radii, slope)))
    }
}

fn round_shape(core: f32, radius: f32, axis: Vec3, slope: Vec3, level_or_plunge: bool) -> Shape {
    if core < TINY {
        Shape::Ball(ball::Ball { radius })
    } else if level_or_plunge && axis.truncate().length_squared() < TINY * TINY {
        Shape::TorusEndOn(square::TorusEndOn { core, radius })
    } else if level_or_plunge && axis.z.abs() < TINY {
        Shape::TorusSideOn(square::TorusSideOn { view: square::SideView::new(axis, slope), core, radius })
    } else {
        Shape::Torus(torus::Torus { axis, core, radius })
    }
}

/// Calls `$work` with the sweep's kernel, compiled for the best instruction set.
macro_rules! with_kernel {
    ($stretch:ident, $level:ident, $work:ident($($argument:expr),*)) => {
        match &$stretch.sweep.shape {
            Shape::Ball(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::CylinderEndOn(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::CylinderSideOn(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::TorusEndOn(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::TorusSideOn(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::Frustum(kernel) => dispatch!($level, simd => $stretch.$work(simd, &**kernel, $($argument),*)),
            Shape::Torus(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
            Shape::Prism(kernel) => dispatch!($level, simd => $stretch.$work(simd, kernel, $($argument),*)),
        }
    };
}

/// A pair of planes that a stretch lies between.
#[derive(Clone, Copy)]
pub(super) struct Slab {
    /// Where one ray meets them.
    pub depths: [f32; 2],
    /// How those depths change from ray to ray, for each mm.
    pub per_across: Vec2,
}

impl Stretch<'_> {
    pub fn shares(&self) -> [f32; 2] {
        self.course.shares
    }

    /// What lies between two shares of the stroke; none if this stretch is over by then or has not begun.
    pub fn between(self, from: f32, to: f32) -> Option<Self> {
        let [first, last] = self.course.shares;
        let shares = [from.max(first), to.min(last)];
        (shares[0] <= shares[1])
            .then(|| self.part(shares.map(|share| (share - first) / (last - first).max(1e-20)), shares))
    }

    fn part(self, [from, to]: [f32; 2], shares: [f32; 2]) -> Self {
        let Course { start, travel, length, .. } = self.course;
        Self {
            course: Course {
                start: start + travel * from,
                travel: travel * (to - from),
                length: length * (to - from),
                shares,
            },
            ..self
        }
    }

    /// The same, further up the tool's axis.
    pub fn raised(mut self, height: f32) -> Self {
        self.course.start += self.sweep.axis * height;
        self
    }

    #[inline]
    pub(super) fn bounds(&self) -> [Vec3A; 2] {
        let (start, end) = (self.course.start, self.course.start + self.course.travel);
        [start.min(end) - self.sweep.extent, start.max(end) + self.sweep.extent]
    }

    /// The part during which the solid's box overlaps the box from `low` to `high`.
    pub(super) fn near(self, low: Vec3A, high: Vec3A) -> Option<Self> {
        let Course { start, travel, shares: [first, last], .. } = self.course;
        let per_mm = Vec3A::select(travel.abs().cmplt(Vec3A::splat(1e-9)), Vec3A::splat(1e9), travel.recip());
        let (a, b) = ((low - self.sweep.extent - start) * per_mm, (high + self.sweep.extent - start) * per_mm);
        let own = [a.min(b).max_element().max(0.0), a.max(b).min_element().min(1.0)];
        (own[0] <= own[1]).then(|| self.part(own, own.map(|own| first + own * (last - first))))
    }

    pub(super) fn is_long(&self, compared_with: f32) -> bool {
        self.course.length > compared_with
    }

    /// For a leaning solid, whose box is loose: slabs along its axis and both ways across it, as the ray at
    /// `origin` meets them.
    #[inline]
    pub(super) fn slabs(&self, origin: Vec2) -> Option<[Slab; 3]> {
        let Sweep { axis, size, shape: Shape::Frustum(_) | Shape::Torus(_), .. } = self.sweep else { return None };
        let aside = axis.cross(Vec3A::Z).try_normalize()?;
        let slab = |normal: Vec3A, half: f32| {
            let (start, travel) =
                (normal.dot(self.course.start - Vec3A::from(origin.extend(0.0))), normal.dot(self.course.travel));
            let per_depth = if normal.z.abs() < 1e-7 { 1e7 } else { normal.z.recip() };
            let (middle, half) =
                ((start + travel / 2.0) * per_depth, (half + travel.abs() / 2.0 + 1e-3) * per_depth.abs());
            Slab { depths: [middle - half, middle + half], per_across: normal.truncate() * -per_depth }
        };
        Some([slab(*axis, size.x), slab(aside.cross(*axis), size.y), slab(aside, size.y)])
    }

    /// Where the rays of `packets` enter and leave.
    pub(super) fn chords(&self, level: Level, rays: &Rays, packets: Packets, chords: &mut PerPacket<f32>) {
        with_kernel!(self, level, fill_chords(rays, packets, chords));
    }

    /// The packed normals of the material that is left at those places.
    pub(super) fn normals(&self, level: Level, rays: &Rays, packets: Packets, normals: &mut PerPacket<u32>) {
        with_kernel!(self, level, fill_normals(rays, packets, normals));
    }

    #[inline(always)]
    fn in_kernel_frame<S: Simd>(&self, simd: S, rays: &Rays, packet: usize) -> (Lanes<S>, Lanes<S>) {
        let ((u, v), heading) = (rays.across(simd, packet, self.course.start.truncate()), self.sweep.heading);
        (u * heading.x + v * heading.y, v * heading.x - u * heading.y)
    }

    #[inline(always)]
    fn fill_chords<S: Simd>(
        &self,
        simd: S,
        kernel: &impl Kernel,
        rays: &Rays,
        packets: Packets,
        out: &mut PerPacket<f32>,
    ) {
        let travel = Travel::new(self.sweep.slope, self.course.length);
        for packet in packets {
            let (x, y) = self.in_kernel_frame(simd, rays, packet);
            let chord = kernel.chord(x, y, &travel);
            out[packet] = [
                (chord.enter.depth + self.course.start.z).to_array(),
                (chord.exit.depth + self.course.start.z).to_array(),
            ];
        }
    }

    #[inline(always)]
    fn fill_normals<S: Simd>(
        &self,
        simd: S,
        kernel: &impl Kernel,
        rays: &Rays,
        packets: Packets,
        out: &mut PerPacket<u32>,
    ) {
        let travel = Travel::new(self.sweep.slope, self.course.length);
        for packet in packets {
            let (x, y) = self.in_kernel_frame(simd, rays, packet);
            let chord = kernel.chord(x, y, &travel);
            out[packet] = [self.pack_reversed(chord.enter.normal), self.pack_reversed(chord.exit.normal)];
        }
    }

    /// The lane form of [`super::tile::pack_normal`].
    #[inline(always)]
    fn pack_reversed<S: Simd>(&self, normal: Vectors<S>) -> [u32; LANES] {
        let heading = self.sweep.heading;
        let (u, v) = (normal.x * heading.x - normal.y * heading.y, normal.x * heading.y + normal.y * heading.x);
        let scale = -NORMAL_SCALE / (u.abs() + v.abs() + normal.z.abs()).max(1e-20);
        let u: u32x16<S> = (u * scale).round_ties_even().to_int::<i32x16<S>>().bitcast();
        let v: u32x16<S> = (v * scale).round_ties_even().to_int::<i32x16<S>>().bitcast();
        ((u & 0xffff) | (v << 16)).to_array()
    }
}
