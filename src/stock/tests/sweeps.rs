//! Single sweeps against the signed distance to the tool, minimised over the move.

use super::*;
use crate::stock::stroke::TURNING_TOLERANCE_MM;
use glam::DVec2;

struct Exact {
    /// The cutter's closed section, from the tip round to the middle of its top.
    section: Vec<DVec2>,
    tool: Tool,
    poses: [ToolPose; 2],
}

impl Exact {
    fn new(tool: &Tool, poses: [ToolPose; 2]) -> Self {
        let mut section = tool.cutter.outline(1e-4);
        // A lollipop's ball is swept whole, though its cap is inside the neck.
        if tool.spec.kind == crate::tool::ToolKind::Lollipop {
            let whole = Tool::parse(&format!("lollipop,d={},neck=0.001", tool.diameter));
            return Self { section: whole.cutter.outline(1e-4), tool: whole, poses };
        }
        section.push(DVec2::Y * tool.flute);
        Self { section, tool: tool.clone(), poses }
    }

    fn at(&self, point: DVec3, share: f64) -> f64 {
        let pose = self.poses[0].towards(self.poses[1], share);
        let height = (point - pose.tip).dot(pose.axis);
        let flat = DVec2::new(point.distance(pose.at_height(height)), height);
        let to_edge = |edge: &[DVec2]| {
            let along = edge[1] - edge[0];
            flat.distance_squared(
                edge[0] + along * ((flat - edge[0]).dot(along) / along.length_squared()).clamp(0.0, 1.0),
            )
        };
        let distance = self.section.windows(2).map(to_edge).fold(f64::MAX, f64::min).sqrt();
        if flat.x < self.tool.cutter.radius_at(height) { -distance } else { distance }
    }

    /// Every test cutter is convex, so the distance has one minimum along a move, or along a short part of a turn.
    fn distance(&self, point: DVec3) -> f64 {
        let parts = if self.poses[0].axis == self.poses[1].axis { 1 } else { 4 };
        let least =
            |part| self.least(point, f64::from(part) / f64::from(parts), f64::from(part + 1) / f64::from(parts));
        (0..parts).map(least).fold(f64::MAX, f64::min)
    }

    fn least(&self, point: DVec3, mut low: f64, mut high: f64) -> f64 {
        for _ in 0..18 {
            let middle = f64::midpoint(low, high);
            if self.at(point, middle - 1e-7) < self.at(point, middle + 1e-7) { high = middle } else { low = middle }
        }
        self.at(point, low).min(self.at(point, high))
    }
}

/// Each cut end is on the true surface with its normal, and nothing inside the sweep is left.
fn assert_exact(text: &str, poses: [ToolPose; 2], tolerance: f64) {
    let (shape, mut stock) = (shape(text), block([-16.0; 3], [16.0; 3], 0.9));
    stock.cut(&through(&shape, &poses));
    let (exact, grid) = (Exact::new(&shape.tool, poses), *stock.grid());
    let (mut ends, mut leaning) = (0, 0);
    for (family, ray) in all_rays(&grid) {
        let intervals = stock.ray(family, ray);
        for end in
            intervals.iter().flat_map(|interval| [interval.enter, interval.exit]).filter(|end| end.mark.is_some())
        {
            let point = grid.point(family, ray, end.depth);
            let error = exact.distance(point);
            assert!(error.abs() <= tolerance, "{text} {poses:?}: {family:?} end {point} is off by {error}");
            ends += 1;
            if ends % 4 == 0 {
                let slope = (exact.distance(point - end.normal * 0.2) - error) / 0.2;
                leaning += usize::from(slope < 0.995);
            }
        }
    }
    // A ray can land on the tiny step between two slices of a turning sweep.
    let one_in = if poses[0].axis == poses[1].axis { 200 } else { 50 };
    assert!(ends > 50 && leaning * one_in <= ends, "{text} {poses:?}: {leaning} wrong normals among {ends} ends");
    let mut random = Rng::with_seed(ends as u64);
    for _ in 0..150 {
        let family = Family::ALL[random.usize(..3)];
        let near = poses[0].towards(poses[1], random.f64()).at_height(shape.tool.flute * random.f64())
            + in_cube(&mut random, 3.0);
        let ray = family.to_local((near - grid.origin) / grid.pitch).truncate().round().as_uvec2();
        let depth = near[family as usize];
        let left =
            stock.ray(family, ray).iter().any(|interval| (interval.enter.depth..interval.exit.depth).contains(&depth));
        let point = grid.point(family, ray, depth);
        assert!(!left || exact.distance(point) >= -tolerance, "{text} {poses:?}: {family:?} keeps {point}");
    }
}

fn for_each_tool(seed: u64, check: impl Fn(&str, &mut Rng) + Sync) {
    use rayon::prelude::*;
    TOOLS.par_iter().enumerate().for_each(|(index, text)| check(text, &mut Rng::with_seed(seed + index as u64)));
}

#[test]
fn upright_sweeps_are_exact() {
    for_each_tool(100, |text, random| {
        let from = in_cube(random, 2.0);
        let [x, y, z] = in_cube(random, 5.0).to_array();
        for travel in [
            [0.0; 3],
            [x, 0.0, 0.0],
            [x, y, 0.0],
            [0.0, 0.0, z],
            [x, y, z],
            [0.0, y, 1e-3],
            [1e-3, 0.0, z],
            [0.0, y, y],
        ] {
            assert_exact(text, [from, from + DVec3::from(travel)].map(ToolPose::upright), 5e-4);
        }
    });
}

#[test]
fn tilted_sweeps_are_exact() {
    for_each_tool(200, |text, random| {
        let (from, any) = (in_cube(random, 2.0), in_cube(random, 1.0).normalize());
        let sideways = DVec3::new(0.0, 1.0, 1.0).normalize();
        let cases = [
            (any, in_cube(random, 5.0)),
            (any, any * 4.0),
            (sideways, DVec3::X * 5.0),
            (DVec3::NEG_X, in_cube(random, 5.0)),
        ];
        for (axis, travel) in cases {
            assert_exact(text, [from, from + travel].map(|tip| ToolPose { tip, axis }), 5e-4);
        }
    });
}

#[test]
fn turning_sweeps_keep_their_tolerance() {
    for_each_tool(300, |text, random| {
        for turn in [0.004, 0.1] {
            let from = ToolPose { tip: in_cube(random, 2.0), axis: in_cube(random, 1.0).normalize() };
            let to = ToolPose {
                tip: from.tip + in_cube(random, 3.0),
                axis: (from.axis + in_cube(random, turn)).normalize(),
            };
            // Without a neck the top of the flutes is hidden in the shank, and no cut surface ends there.
            assert_exact(&format!("{text},neck=1"), [from, to], TURNING_TOLERANCE_MM);
        }
    });
}
