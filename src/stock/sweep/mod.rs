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
use glam::{DVec2, DVec3, Vec2, Vec3};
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
    extent: Vec3,
    axis: Vec3,
    /// Half the solid's height, and its widest radius.
    size: Vec2,
    start: Vec3,
    length: f32,
    /// The shares of the stroke at which the move starts and ends.
    shares: [f32; 2],
}

/// A part of a sweep's move.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<'a> {
    sweep: &'a Sweep,
    start: Vec3,
    length: f32,
    pub shares: [f32; 2],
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
            extent: family.to_local(shift.extent).as_vec3(),
            axis: axis.as_vec3(),
            size: DVec2::new(shift.form.half_height(), shift.form.radius()).as_vec2(),
            start: family.to_local(shift.centre - grid.origin).as_vec3(),
            length: length as f32,
            shares: shift.shares.map(|share| share as f32),
        }
    }

    pub fn whole(&self) -> Stretch<'_> {
        Stretch { sweep: self, start: self.start, length: self.length, shares: self.shares }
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

/// A pair of planes that a stretch lies between: `normal · point` is within `range`.
#[derive(Clone, Copy)]
pub(super) struct Slab {
    pub normal: Vec3,
    pub range: [f32; 2],
}

impl Stretch<'_> {
    fn travel(&self) -> Vec3 {
        (self.sweep.heading * self.sweep.slope.x).extend(self.sweep.slope.z) * self.length
    }

    /// What lies between two shares of the stroke; none if this stretch is over by then or has not begun.
    pub fn between(self, from: f32, to: f32) -> Option<Self> {
        let shares = [from.max(self.shares[0]), to.min(self.shares[1])];
        let [from, to] = shares.map(|share| (share - self.shares[0]) / (self.shares[1] - self.shares[0]).max(1e-20));
        let start = self.start + self.travel() * from;
        (shares[0] <= shares[1]).then_some(Self { start, length: self.length * (to - from), shares, ..self })
    }

    /// The same, further up the tool's axis.
    pub fn raised(self, height: f32) -> Self {
        Self { start: self.start + self.sweep.axis * height, ..self }
    }

    pub(super) fn bounds(&self) -> [Vec3; 2] {
        let end = self.start + self.travel();
        [self.start.min(end) - self.sweep.extent, self.start.max(end) + self.sweep.extent]
    }

    /// The part during which the solid's box overlaps the box from `low` to `high`.
    pub(super) fn near(self, low: Vec3, high: Vec3) -> Option<Self> {
        let (low, high) = (low - self.sweep.extent - self.start, high + self.sweep.extent - self.start);
        let travel = self.travel();
        let per_mm = Vec3::select(travel.abs().cmplt(Vec3::splat(1e-9)), Vec3::splat(1e9), travel.recip());
        let (a, b) = (low * per_mm, high * per_mm);
        let span = self.shares[1] - self.shares[0];
        let [from, to] = [a.min(b).max_element().max(0.0), a.max(b).min_element().min(1.0)];
        let shares = [from, to].map(|own| self.shares[0] + own * span);
        (from <= to).then_some(Self {
            start: self.start + travel * from,
            length: self.length * (to - from),
            shares,
            ..self
        })
    }

    pub(super) fn is_long(&self, compared_with: f32) -> bool {
        self.length > compared_with
    }

    /// For a leaning solid, whose box is loose: slabs along its axis, and across it in the plane of the rays.
    pub(super) fn slabs(&self) -> Option<[Slab; 3]> {
        let Sweep { axis, size, shape, .. } = self.sweep;
        let aside =
            axis.cross(Vec3::Z).try_normalize().filter(|_| matches!(shape, Shape::Frustum(_) | Shape::Torus(_)))?;
        let slab = |normal: Vec3, half: f32| {
            let (start, travel) = (normal.dot(self.start), normal.dot(self.travel()));
            Slab { normal, range: [start + travel.min(0.0) - half - 1e-3, start + travel.max(0.0) + half + 1e-3] }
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
        let ((u, v), heading) = (rays.across(simd, packet, self.start.truncate()), self.sweep.heading);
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
        let travel = Travel::new(self.sweep.slope, self.length);
        for packet in packets {
            let (x, y) = self.in_kernel_frame(simd, rays, packet);
            let chord = kernel.chord(x, y, &travel);
            out[packet] = [(chord.enter.depth + self.start.z).to_array(), (chord.exit.depth + self.start.z).to_array()];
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
        let travel = Travel::new(self.sweep.slope, self.length);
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
