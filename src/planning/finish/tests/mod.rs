//! Paths are judged against closed forms, and against distances from the mesh that the planner has no part in.

mod guides;
mod order;
mod panel;
mod parts;
mod paths;

use super::cutter::Cutter;
use super::trim::trimmed_grid;
use super::*;
use crate::geometry::{Mesh, MeshIndex};
use crate::tool::Tool;
use crate::toolpath::Feed;
use glam::DVec3;
use std::f64::consts::TAU;

const BALL: &str = "ball,d=6,flute=20,stickout=60";
const BULL: &str = "bull,d=8,r=2,flute=20,stickout=60";

#[derive(Clone)]
struct Case {
    mesh: Mesh,
    guides: Guides,
    settings: Settings,
}

/// A profile in X and Z, drawn out along Y.
fn extruded(profile: &[[f64; 2]], [from, to]: [f64; 2]) -> Mesh {
    let vertices: Vec<_> = profile.iter().flat_map(|&[x, z]| [from, to].map(|y| DVec3::new(x, y, z))).collect();
    Mesh { triangles: trimmed_grid(2, &vec![true; vertices.len()], |_, _| unreachable!()), vertices }
}

fn on_barrel(degrees: f64) -> [f64; 2] {
    (DVec2::from(degrees.to_radians().sin_cos()) * 12.0).into()
}

fn barrel() -> Mesh {
    extruded(&(-85..=85).map(|degrees| on_barrel(degrees.into())).collect::<Vec<_>>(), [-8.0, 12.0])
}

/// Guides along Y, from 0 to 4, at these X and Z.
fn lengthwise(places: &[[f64; 2]]) -> Vec<Guide> {
    places.iter().map(|&[x, z]| Guide::through([0.0, 4.0].map(|y| DVec3::new(x, y, z)))).collect()
}

/// Guides along a profile, at these Y.
fn crosswise(profile: &[[f64; 2]], ys: [f64; 2]) -> Vec<Guide> {
    ys.map(|y| Guide::through(profile.iter().map(|&[x, z]| DVec3::new(x, y, z)))).into()
}

/// A level plate of 30 by 12 with a window from (8, 4) to (18, 8).
fn plate_with_window() -> Case {
    let mut mesh = Mesh::default();
    for (xs, ys) in
        [([0.0, 30.0], [0.0, 4.0]), ([0.0, 8.0], [4.0, 8.0]), ([18.0, 30.0], [4.0, 8.0]), ([0.0, 30.0], [8.0, 12.0])]
    {
        mesh.append(&extruded(&xs.map(|x| [x, 0.0]), ys));
    }
    Case::new(mesh, crosswise(&[[0.0, 0.0], [30.0, 0.0]], [0.0, 12.0]), BALL, Spacing::Stepover(1.0))
}

impl Case {
    fn new(mesh: Mesh, list: Vec<Guide>, tool: &str, spacing: Spacing) -> Self {
        let settings = Settings { spacings: vec![spacing], ..Settings::new(Tool::parse(tool)) };
        Self { mesh, guides: Guides { list, file: None }, settings }
    }

    fn try_plan(&self, diagnostics: &mut Diagnostics) -> Result<Plan> {
        let surface = &Surface::new(&self.mesh)?;
        Finishing { surface, guides: &self.guides, settings: &self.settings }.plan(diagnostics, &|_| true)
    }

    /// A plan of which there is nothing to remark.
    fn plan(&self) -> Plan {
        let mut diagnostics = Diagnostics::default();
        let plan = self.try_plan(&mut diagnostics).unwrap();
        assert_eq!(diagnostics.as_slice(), []);
        plan
    }

    fn refusal(&self) -> String {
        self.try_plan(&mut Diagnostics::default()).err().unwrap().to_string()
    }

    fn centres(&self, plan: &Plan) -> Vec<DVec3> {
        let corner = Cutter::of(&self.settings.tool).unwrap().corner;
        plan.toolpath.waypoints[1..].iter().map(|waypoint| waypoint.tip + DVec3::Z * corner).collect()
    }

    /// Where the centre passes through the plane at which `axis` has `value`, at the cutting feed.
    fn crossings(&self, plan: &Plan, axis: usize, value: f64) -> Vec<DVec3> {
        let cuts = plan.toolpath.waypoints[2..].iter().map(|to| to.feed == Feed::PerMinute(self.settings.feed));
        let centres = self.centres(plan);
        let crossing =
            centres.windows(2).zip(cuts).filter(|(m, cuts)| *cuts && (m[0][axis] < value) != (m[1][axis] < value));
        crossing.map(|(m, _)| m[0].lerp(m[1], (value - m[0][axis]) / (m[1][axis] - m[0][axis]))).collect()
    }

    /// The least gap between the mesh and balls around the rim of the tool's core, all along the path.
    fn least_gap(&self, plan: &Plan) -> f64 {
        let (index, cutter) = (MeshIndex::new(self.mesh.clone()), Cutter::of(&self.settings.tool).unwrap());
        let balls = if cutter.flat > 0.0 { 24 } else { 1 };
        let rim =
            (0..balls).map(|i| DVec2::from_angle(TAU * f64::from(i) / f64::from(balls)).extend(0.0) * cutter.flat);
        let gap = |centre: DVec3| rim.clone().map(|offset| index.nearest(centre + offset).0).fold(f64::MAX, f64::min);
        let along = |pair: &[DVec3]| {
            let steps = (pair[0].distance(pair[1]) / 0.1).ceil().max(2.0);
            (0..steps as u32).map(|step| gap(pair[0].lerp(pair[1], f64::from(step) / steps))).fold(f64::MAX, f64::min)
        };
        self.centres(plan).windows(2).map(along).fold(f64::MAX, f64::min) - cutter.corner
    }
}

/// The greatest turn at a point in radians, and the greatest change of curvature from a point to the next.
fn roughness(points: &[DVec3]) -> (f64, f64) {
    let turns = points.windows(3).map(|p| (p[1] - p[0]).angle_between(p[2] - p[1]));
    let bends: Vec<DVec3> = points.windows(3).map(|p| curve::curvature(p[0], p[1], p[2])).collect();
    (turns.fold(0.0, f64::max), bends.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max))
}
