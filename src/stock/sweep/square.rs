//! Quick closed forms for a tool whose axis is along the rays or square to them, as in all 3-axis work.

use super::ball::{Passing, moving_circle};
use super::lanes::{Chord, Crossing, Kernel, Lanes, TINY, Travel, Vectors, beyond, root, splat, within};
use fearless_simd::prelude::*;
use glam::Vec3;

/// A cylinder about the origin, seen from its end.
#[derive(Clone, Debug)]
pub struct CylinderEndOn {
    pub radius: f32,
    pub half_height: f32,
}

impl CylinderEndOn {
    /// The end face on `side`, at the moment when it reaches furthest along the ray.
    #[inline(always)]
    fn face<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, half_chord: Lanes<S>, travel: &Travel, side: f32) -> Crossing<S> {
        let rim = half_chord * -(side * travel.rise).signum();
        let share = travel.share(x - rim);
        let on_rim = within(share, 0.0, 1.0);
        let lean = on_rim.select(splat(x, travel.direction.z.abs()), splat(x, 0.0));
        let along = on_rim.select(half_chord * travel.direction.x + 1e-12, splat(x, 1.0));
        Crossing {
            depth: share.max(0.0).min(1.0) * travel.rise + side * self.half_height,
            normal: Vectors { x: rim * lean, y: y * lean, z: along * side },
        }
    }
}

impl Kernel for CylinderEndOn {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let (reach, gap) = (self.radius * self.radius - y * y, beyond(x, travel.run));
        let hit = (gap * gap).simd_lt(reach);
        if travel.rise == 0.0 {
            return Chord::between(x, -self.half_height, self.half_height).only(hit);
        }
        let half_chord = root(reach);
        Chord { enter: self.face(x, y, half_chord, travel, -1.0), exit: self.face(x, y, half_chord, travel, 1.0) }
            .only(hit)
    }
}

/// A tool's axis square to the rays, and the move split into a climb along that axis and the rest.
#[derive(Clone, Debug)]
pub struct SideView {
    axis: Vec3,
    sideways: Vec3,
    /// The direction of the rest of the move, with X along `sideways`.
    level: Vec3,
}

impl SideView {
    pub fn new(axis: Vec3, direction: Vec3) -> Self {
        let sideways = Vec3::new(-axis.y, axis.x, 0.0) * (-axis.y).signum();
        Self { axis, sideways, level: Vec3::new(direction.x * sideways.x, 0.0, direction.z).normalize_or(Vec3::X) }
    }

    #[inline(always)]
    fn split(&self, travel: &Travel) -> (f32, Travel) {
        (
            travel.run * self.axis.x,
            Travel { direction: self.level, run: travel.run * self.sideways.x, rise: travel.rise },
        )
    }

    /// A ray's height along the tool's axis and its distance to the side.
    #[inline(always)]
    fn place<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        (x * self.axis.x + y * self.axis.y, x * self.sideways.x + y * self.sideways.y)
    }

    #[inline(always)]
    fn crossing<S: Simd>(&self, passing: Passing<S>, radial: Lanes<S>, axial: Lanes<S>) -> Crossing<S> {
        let level = Vectors { z: passing.along, ..Vectors::along(self.sideways, passing.across) };
        Crossing { depth: passing.depth, normal: level.times(radial).plus(self.axis, axial) }
    }
}

/// A cylinder about the origin, seen from its side.
#[derive(Clone, Debug)]
pub struct CylinderSideOn {
    pub view: SideView,
    pub radius: f32,
    pub half_height: f32,
}

impl CylinderSideOn {
    /// Where a rim leaves the ray's height in mid-move, the normal leans so as to stay square to the move.
    #[inline(always)]
    fn crossing<S: Simd>(&self, passing: Passing<S>, level: &Travel, per_climb: f32) -> Crossing<S> {
        let on_rim = passing.at_end & passing.share.simd_gt(0.0) & passing.share.simd_lt(1.0);
        let axial = (passing.across * level.run + passing.along * level.rise) * -per_climb;
        self.view.crossing(passing, splat(axial, 1.0), on_rim.select(axial, splat(axial, 0.0)))
    }
}

impl Kernel for CylinderSideOn {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let ((height, side), (climb, level)) = (self.view.place(x, y), self.view.split(travel));
        let per_climb = if climb.abs() < TINY { 1e12 } else { climb.recip() };
        let (top, bottom) = ((height - self.half_height) * per_climb, (height + self.half_height) * per_climb);
        let shares = [top.min(bottom).max(0.0), top.max(bottom).min(1.0)];
        let (enter, exit, hit) = moving_circle(side, splat(x, self.radius * self.radius), &level, shares);
        let chord =
            Chord { enter: self.crossing(enter, &level, per_climb), exit: self.crossing(exit, &level, per_climb) };
        chord.only(hit & shares[0].simd_le(shares[1]))
    }
}

/// A filled torus seen from its end. The move must be level or a plunge.
#[derive(Clone, Debug)]
pub struct TorusEndOn {
    pub core: f32,
    pub radius: f32,
}

impl Kernel for TorusEndOn {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let gap = beyond(x, travel.run);
        let distance = (gap * gap + y * y).sqrt();
        let past_core = (distance - self.core).max(0.0);
        let half = root(self.radius * self.radius - past_core * past_core);
        let lean = past_core / distance.max(TINY);
        let normal = Vectors { x: gap * lean, y: y * lean, z: half };
        let enter = Crossing { depth: travel.rise.min(0.0) - half, normal: Vectors { z: -half, ..normal } };
        Chord { enter, exit: Crossing { depth: half + travel.rise.max(0.0), normal } }
            .only(past_core.simd_lt(self.radius))
    }
}

/// A filled torus seen from its side. The move must be level or a plunge.
#[derive(Clone, Debug)]
pub struct TorusSideOn {
    pub view: SideView,
    pub core: f32,
    pub radius: f32,
}

impl Kernel for TorusSideOn {
    #[inline(always)]
    fn chord<S: Simd>(&self, x: Lanes<S>, y: Lanes<S>, travel: &Travel) -> Chord<S> {
        let ((height, side), (climb, level)) = (self.view.place(x, y), self.view.split(travel));
        let height = beyond(height, climb);
        let bulge = root(self.radius * self.radius - height * height);
        let section = bulge + self.core;
        let (enter, exit, hit) = moving_circle(side, section * section, &level, [splat(x, 0.0), splat(x, 1.0)]);
        let axial = height * section;
        let chord =
            Chord { enter: self.view.crossing(enter, bulge, axial), exit: self.view.crossing(exit, bulge, axial) };
        chord.only(hit & bulge.simd_gt(0.0))
    }
}
