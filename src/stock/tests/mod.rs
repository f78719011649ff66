//! The kernel's guarantees, each against something independent. The helpers serve other modules' tests too.

mod agreement;
mod reference;
mod sweeps;

use super::{Family, Grid, Stock, Stroke, ToolPose, ToolShape};
use crate::geometry::Aabb;
use crate::tool::Tool;
use fastrand::Rng;
use glam::{DVec3, UVec2};

pub fn block(min: [f64; 3], max: [f64; 3], pitch: f64) -> Stock {
    Stock::filling(Grid::new(Aabb::new(min.into(), max.into()), pitch).unwrap())
}

pub fn shape(text: &str) -> ToolShape {
    ToolShape::new(&Tool::parse(text))
}

pub fn upright<const N: usize>(tips: [[f64; 3]; N]) -> [ToolPose; N] {
    tips.map(|tip| ToolPose::upright(tip.into()))
}

/// Feed strokes through the poses, marked with their indices.
pub fn through<'a>(shape: &'a ToolShape, poses: &[ToolPose]) -> Vec<Stroke<'a>> {
    (0..)
        .zip(poses.windows(2))
        .map(|(mark, pair)| Stroke { shape, from: pair[0], to: pair[1], mark, may_cut: true })
        .collect()
}

pub fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

pub fn in_cube(random: &mut Rng, half: f64) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| between(random, -half, half)))
}

fn all_rays(grid: &Grid) -> impl Iterator<Item = (Family, UVec2)> {
    Family::ALL.into_iter().flat_map(|family| {
        let count = grid.rays(family);
        (0..count.y).flat_map(move |v| (0..count.x).map(move |u| (family, UVec2::new(u, v))))
    })
}

pub const TOOLS: [&str; 9] = [
    "flat,d=5,flute=6",
    "ball,d=5,flute=7",
    "bull,d=6,r=1.5,flute=6",
    "vee,d=6,angle=90,flute=6",
    "drill,d=4,flute=7",
    "tapered,d=2,r=1,angle=30,flute=6",
    "tslot,d=7,flute=2,neck=2",
    "dovetail,d=7,angle=60,flute=3",
    "lollipop,d=5,neck=2",
];

/// A wandering path through a 16 mm cube about the origin: level moves, plunges, ramps and, if `turning`, tilts.
pub fn wander(random: &mut Rng, moves: usize, turning: bool) -> Vec<ToolPose> {
    let mut poses = vec![ToolPose::upright(in_cube(random, 6.0))];
    for _ in 0..moves {
        let (last, anywhere) = (poses[poses.len() - 1], in_cube(random, 7.0));
        let tip = [anywhere.with_z(last.tip.z), last.tip.with_z(anywhere.z), anywhere, last.tip.lerp(anywhere, 0.05)]
            [random.usize(..4)];
        let axis = if turning && random.bool() { (last.axis + in_cube(random, 0.05)).normalize() } else { last.axis };
        poses.push(ToolPose { tip, axis });
    }
    poses
}
