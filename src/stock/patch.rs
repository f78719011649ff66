//! A rectangle of neighbouring rays: the unit in which shapes are cast and stocks compared.

use super::{Family, Grid};
use crate::geometry::Aabb;
use glam::{DVec2, DVec3, UVec2};
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Patch<'a> {
    pub grid: &'a Grid,
    pub family: Family,
    corner: UVec2,
    size: UVec2,
}

impl<'a> Patch<'a> {
    /// Up to `side` by `side` rays from `corner`.
    pub fn new(grid: &'a Grid, family: Family, corner: UVec2, side: u32) -> Self {
        Self { grid, family, corner, size: (grid.rays(family) - corner).min(UVec2::splat(side)) }
    }

    /// Patches that hold every ray of the grid once.
    pub fn covering(grid: &'a Grid, side: u32) -> Vec<Self> {
        let of_family = |family| {
            let starts = move |count: u32| (0..count).step_by(side as usize);
            let row =
                move |v| starts(grid.rays(family).x).map(move |u| Self::new(grid, family, UVec2::new(u, v), side));
            starts(grid.rays(family).y).flat_map(row)
        };
        Family::ALL.into_iter().flat_map(of_family).collect()
    }

    /// Row by row. Lists of a patch's rays are in this order.
    pub fn rays(self) -> impl Iterator<Item = UVec2> {
        (0..self.size.y).flat_map(move |v| (0..self.size.x).map(move |u| self.corner + UVec2::new(u, v)))
    }

    pub fn count(self) -> usize {
        self.size.element_product() as usize
    }

    pub fn slot(self, ray: UVec2) -> usize {
        ((ray.y - self.corner.y) * self.size.x + ray.x - self.corner.x) as usize
    }

    /// Where a ray is in the family's frame.
    pub fn across(self, ray: UVec2) -> DVec2 {
        self.family.to_local(self.grid.point(self.family, ray, 0.0)).truncate()
    }

    /// The endless column that the rays run in.
    pub fn column(self) -> Aabb {
        let point = |ray, depth| self.grid.point(self.family, ray, depth);
        Aabb::new(point(self.corner, f64::MIN), point(self.corner + self.size - 1, f64::MAX))
    }

    /// The rays through a box in the family's frame.
    pub fn rays_through(self, bounds: Aabb) -> impl Iterator<Item = UVec2> {
        let row = move |v| self.indices_within(0, bounds.min.x, bounds.max.x).map(move |u| UVec2::new(u, v));
        self.indices_within(1, bounds.min.y, bounds.max.y).flat_map(row)
    }

    /// Every ray that meets a triangle in the family's frame, and any that rounding could put on it.
    pub fn rays_near(self, face: [DVec3; 3]) -> impl Iterator<Item = UVec2> {
        let (bounds, reach) = (Aabb::around(face), 1e-7);
        self.indices_within(1, bounds.min.y - reach, bounds.max.y + reach).flat_map(move |v| {
            let row = self.across(UVec2::new(0, v)).y;
            let (left, right) = extent_in_band(face, row - reach, row + reach);
            self.indices_within(0, left - reach, right + reach).map(move |u| UVec2::new(u, v))
        })
    }

    fn indices_within(self, side: usize, low: f64, high: f64) -> Range<u32> {
        let axis = self.family.axes()[side];
        // Casts saturate, and this is the first index above the coordinate.
        let above = |coordinate: f64| ((coordinate - self.grid.origin[axis]) / self.grid.pitch[axis] + 1.0) as u32;
        above(low).max(self.corner[side])..above(high).min(self.corner[side] + self.size[side])
    }
}

/// The least and greatest X of the triangle's part between two values of Y.
fn extent_in_band([a, b, c]: [DVec3; 3], low: f64, high: f64) -> (f64, f64) {
    let mut extent = (f64::INFINITY, f64::NEG_INFINITY);
    for (from, to) in [(a, b), (b, c), (c, a)] {
        if from.y.max(to.y) < low || from.y.min(to.y) > high {
            continue;
        }
        let x_at = |y: f64| from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
        let (first, second) = if from.y == to.y { (from.x, to.x) } else { (x_at(low), x_at(high)) };
        extent = (extent.0.min(first.min(second)), extent.1.max(first.max(second)));
    }
    extent
}
