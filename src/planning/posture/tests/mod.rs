mod maps;
mod paths;

use crate::geometry::Mesh;
use crate::tool::Tool;
use glam::{DQuat, DVec3};
use parry3d_f64::math::Pose;
use parry3d_f64::query::intersection_test;
use parry3d_f64::shape::{Cylinder, Triangle};

/// The reference: a tool above its ball's centre as a stack of flat-ended cylinders, tried on every triangle.
struct Stack(Vec<(f64, Cylinder)>);

impl Stack {
    /// With `growth` below zero it lies within the tool, and above zero around it.
    fn new(tool: &Tool, growth: f64) -> Self {
        let (ball, mut stack) = (tool.diameter / 2.0, Vec::new());
        let flank = [ball, tool.flute].map(|height| glam::DVec2::new(ball, height)).to_vec();
        for outline in [flank, tool.shank.outline(1e-3), tool.holder.outline(1e-3)] {
            for edge in outline.windows(2).filter(|edge| edge[1].y > edge[0].y) {
                let count = ((edge[1].x - edge[0].x).abs() / 0.1).ceil().max(1.0);
                for index in 0..count as u32 {
                    let [a, b] = [index, index + 1].map(|end| edge[0].lerp(edge[1], f64::from(end) / count));
                    let radius = if growth < 0.0 { a.x.min(b.x) } else { a.x.max(b.x) } + growth;
                    stack.push(((a.y + b.y) / 2.0 - ball, Cylinder::new((b.y - a.y) / 2.0 + growth.max(0.0), radius)));
                }
            }
        }
        Self(stack)
    }

    fn hits(&self, mesh: &Mesh, centre: DVec3, axis: DVec3) -> bool {
        let turn = DQuat::from_rotation_arc(axis, DVec3::Y);
        mesh.faces().map(|face| face.map(|corner| turn * (corner - centre))).any(|[a, b, c]| {
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            self.0.iter().any(|(height, cylinder)| {
                let (middle, half) = (DVec3::Y * height, DVec3::splat(cylinder.radius).with_y(cylinder.half_height));
                let (pose, triangle) = (Pose::from_translation(middle), Triangle::new(a, b, c));
                let is_near = low.cmple(middle + half).all() && high.cmpge(middle - half).all();
                is_near && intersection_test(&pose, cylinder, &Pose::IDENTITY, &triangle).unwrap().intersecting
            })
        })
    }
}
