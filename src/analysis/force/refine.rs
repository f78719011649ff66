//! Splitting a large voxel: the fill of each small one, from the tangent planes that the stock's rays hold.

use super::voxels::{CELLS, FULL, SIDE};
use crate::geometry::Aabb;
use crate::stock::{Family, Stock};
use glam::{DVec3, IVec3, Vec3};

/// Every point of the surface has a crossing within this many ray spacings.
const REACH: f64 = 1.25;

/// Crossings whose normals agree less than this lie on two faces, with an edge between them.
const SAME_FACE: f32 = 0.95;

/// In small voxels from the first.
#[derive(Clone, Copy)]
struct Crossing {
    point: Vec3,
    normal: Vec3,
}

impl Crossing {
    fn outside(&self, point: Vec3) -> f32 {
        self.normal.dot(point - self.point)
    }
}

/// `first` is the centre of its first small voxel. None if it is empty.
pub fn refine(stock: &Stock, first: DVec3, size: f64) -> Option<[u16; CELLS]> {
    let (grid, centres) = (stock.grid(), Aabb::new(first, first + f64::from(SIDE - 1) * size));
    if !centres.grown(size / 2.0).overlaps(grid.bounds) {
        return None;
    }
    // Rays much closer together than the voxels add nothing.
    let stride = (size / grid.nominal_pitch + 1e-6).max(1.0) as usize;
    let reach = REACH * grid.nominal_pitch * stride as f64 + size / 2.0;
    let crossings = crossings(stock, centres.grown(reach), stride, |point| ((point - first) / size).as_vec3());
    if crossings.is_empty() {
        return column(stock, first, size)[0].then_some([u16::MAX; CELLS]);
    }
    let reach = (reach / size) as f32;
    let nearest = nearest_crossings(&crossings, reach, |_, _| true);
    let has_edge = crossings.iter().any(|crossing| crossing.normal.dot(crossings[0].normal) < 0.99);
    let is_other_face = |cell: usize, normal: Vec3| nearest[cell].is_some_and(|own| own.normal.dot(normal) < SAME_FACE);
    let beyond_edge = nearest_crossings(if has_edge { &crossings } else { &[] }, reach, is_other_face);
    let mut fills = [0; CELLS];
    for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
        let holds = column(stock, first + DVec3::new(x.into(), y.into(), 0.0) * size, size);
        for (small, holds) in (0..SIDE).map(|z| IVec3::new(x, y, z)).zip(holds) {
            let cell = cell_of(small);
            let near = nearest[cell].map(|own| outside(small.as_vec3(), own, beyond_edge[cell]));
            // The cast saturates.
            fills[cell] = ((0.5 - near.unwrap_or(if holds { -1.0 } else { 1.0 })) * FULL + 0.5) as u16;
        }
    }
    fills.iter().any(|&fill| fill > 0).then_some(fills)
}

fn cell_of(small: IVec3) -> usize {
    ((small.z * SIDE + small.y) * SIDE + small.x) as usize
}

fn outside(point: Vec3, own: &Crossing, other: Option<&Crossing>) -> f32 {
    match other {
        Some(other) if own.outside(other.point) + other.outside(own.point) < 0.0 => {
            own.outside(point).max(other.outside(point))
        }
        Some(other) => own.outside(point).min(other.outside(point)),
        None => own.outside(point),
    }
}

fn crossings(stock: &Stock, within: Aabb, stride: usize, in_voxels: impl Fn(DVec3) -> Vec3) -> Vec<Crossing> {
    let (grid, mut found) = (stock.grid(), Vec::new());
    let [low, high] = [within.min, within.max].map(|corner| (corner - grid.origin) / grid.pitch);
    let (low, high) = (low.ceil().as_uvec3(), (high + 1.0).as_uvec3().min(grid.counts));
    for family in Family::ALL {
        let [u, v, along] = family.axes();
        let every = |axis: usize| (low[axis]..high[axis]).step_by(stride);
        for ray in every(v).flat_map(|v| every(u).map(move |u| glam::UVec2::new(u, v))) {
            for end in stock.ray(family, ray).iter().flat_map(|interval| [&interval.enter, &interval.exit]) {
                if (within.min[along]..=within.max[along]).contains(&end.depth) {
                    let point = in_voxels(grid.point(family, ray, end.depth));
                    found.push(Crossing { point, normal: end.normal.as_vec3() });
                }
            }
        }
    }
    found
}

/// For each small voxel, the nearest within `reach` whose normal `counts` there.
fn nearest_crossings(
    crossings: &[Crossing],
    reach: f32,
    counts: impl Fn(usize, Vec3) -> bool,
) -> [Option<&Crossing>; CELLS] {
    let (mut nearest, mut squares) = ([None; CELLS], [reach * reach; CELLS]);
    for crossing in crossings {
        let low = (crossing.point - reach + 1.0).max(Vec3::ZERO).as_ivec3();
        let high = (crossing.point + reach + 1.0).as_ivec3().min(IVec3::splat(SIDE));
        for z in low.z..high.z {
            for y in low.y..high.y {
                for small in (low.x..high.x).map(|x| IVec3::new(x, y, z)) {
                    let (cell, square) = (cell_of(small), small.as_vec3().distance_squared(crossing.point));
                    if square < squares[cell] && counts(cell, crossing.normal) {
                        (nearest[cell], squares[cell]) = (Some(crossing), square);
                    }
                }
            }
        }
    }
    nearest
}

/// Which small voxels, from `bottom` up, the nearest upright ray has in material.
fn column(stock: &Stock, bottom: DVec3, size: f64) -> [bool; SIDE as usize] {
    let place = ((bottom - stock.grid().origin) / stock.grid().pitch).truncate().round().as_ivec2();
    // A negative index wraps to one beyond the grid, whose ray is empty.
    let ray = stock.ray(Family::Z, place.as_uvec2());
    std::array::from_fn(|z| {
        ray.iter().any(|interval| (interval.enter.depth..interval.exit.depth).contains(&(bottom.z + z as f64 * size)))
    })
}
