//! The shapes of a job that never change: the machine, the fixtures, the tools and the toolpath.

use super::style::theme;
use super::{Outlined, Shape};
use crate::collision::Party;
use crate::geometry::{Aabb, Colour};
use crate::job::Prepared;
use crate::machine::{Machine, SpanKind};
use crate::report::{file_rgb, tool_meshes};
use crate::tool::Tool;
use bevy_egui::egui::Color32;
use glam::DVec3;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How far a drawn curve may stray from the true one.
const CHORD_MM: f64 = 0.02;

pub struct Models {
    /// One for each of the machine's parts.
    pub parts: Vec<Outlined>,
    pub floor: Arc<Shape>,
    pub fixtures: Vec<Outlined>,
    pub supports: Vec<Outlined>,
    pub tools: BTreeMap<u32, Vec<(Party, Outlined)>>,
    /// One for each step.
    pub paths: Vec<Arc<Shape>>,
}

impl Models {
    pub fn new(prepared: &Prepared) -> Self {
        let parts = prepared.machine().map_or(&[][..], |machine| &machine.parts);
        Self {
            parts: parts.iter().map(|part| Outlined::new(&part.mesh)).collect(),
            floor: Arc::new(floor(prepared.machine().map_or(prepared.stock.grid().bounds, room_bounds))),
            fixtures: prepared.fixtures.iter().map(|fixture| Outlined::new(&fixture.solid.mesh(CHORD_MM))).collect(),
            supports: prepared.motion.mounting.supports.iter().map(|part| Outlined::new(&part.mesh)).collect(),
            tools: prepared.shapes.iter().map(|(&number, shape)| (number, tool_model(&shape.tool))).collect(),
            paths: (0..prepared.toolpath.steps.len()).map(|step| Arc::new(path(prepared, step))).collect(),
        }
    }
}

fn tool_model(tool: &Tool) -> Vec<(Party, Outlined)> {
    tool_meshes(tool).iter().map(|(body, mesh)| (*body, Outlined::new(mesh))).collect()
}

pub fn file_colour(colour: Option<Colour>) -> Color32 {
    let [red, green, blue] = file_rgb(colour);
    Color32::from_rgb(red, green, blue)
}

pub fn room_bounds(machine: &Machine) -> Aabb {
    Aabb::around(machine.bounds().corners().map(|corner| machine.room_pose() * corner))
}

/// A grid of round spacing under `standing`.
pub fn floor(standing: Aabb) -> Shape {
    let reach = standing.size().max_element().max(1.0);
    let spacing = 10f64.powf((reach / 3.0).log10().floor());
    let spacing = if reach / spacing > 12.0 { spacing * 5.0 } else { spacing };
    let (centre, count) =
        (((standing.centre() / spacing).round() * spacing).with_z(standing.min.z), (reach / spacing).ceil());
    let lines = (-count as i32..=count as i32).flat_map(|index| {
        [(DVec3::X, DVec3::Y), (DVec3::Y, DVec3::X)].map(|(across, along)| {
            [-count, count].map(|end| centre + (across * f64::from(index) + along * end) * spacing)
        })
    });
    Shape::lines(lines)
}

fn path(prepared: &Prepared, step: usize) -> Shape {
    let spans = prepared.spans_of(prepared.step_moves(step)).map(|span| prepared.motion.ends(span));
    let moves = spans.filter(|(from, to)| to.kind.sweeps() && from.tip != to.tip);
    let mut shape = Shape::lines(moves.clone().map(|(from, to)| [from.tip, to.tip]));
    for (index, (knot, kind)) in moves.flat_map(|(from, to)| [(from, to.kind), (to, to.kind)]).enumerate() {
        shape.normals[index].x = knot.time as f32;
        shape.colours[index] = (if kind == SpanKind::Rapid { theme::RAPID_PATH } else { theme::FEED_PATH }).to_array();
    }
    shape
}
