//! In the 3D view: the path coloured by load, and the force as an arrow.

use super::{ForceView, scale_colour};
use crate::analysis::{LoadCurve, Loads, Quantity};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::twin::Member;
use crate::viewer::style::theme;
use crate::viewer::{Drawing, Paint, PathShown, Shape, Tag, Viewer, scene};
use bevy_egui::egui::{Color32, Stroke};
use glam::DVec3;
use std::sync::Arc;

/// Beyond this many, pieces that follow one another are drawn as one, in the colour of the heaviest.
const MOST_PIECES: usize = 100_000;

/// One shape for each step: flat bands just above the tip's path.
pub fn ribbons(prepared: &Prepared, loads: &Loads, curve: &LoadCurve) -> Vec<Arc<Shape>> {
    let (motion, together) = (&prepared.motion, loads.pieces.len() / MOST_PIECES + 1);
    let pieces: Vec<_> =
        loads.pieces.iter().zip(&curve.pieces).map(|(piece, (_, value))| (piece.moments(), *value)).collect();
    let of_step = |step: usize| {
        let spans = prepared.spans_of(prepared.step_moves(step));
        let [first, last] =
            [spans.start, spans.end].map(|span| loads.pieces.partition_point(|piece| piece.span < span));
        let half_width = prepared.tool_of(step).map_or(0.0, |tool| tool.diameter / 16.0);
        let (mut corners, mut normals, mut colours, mut triangles) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for run in
            pieces[first..last].chunk_by(|a, b| b.0[0].span <= a.0[0].span + 1).flat_map(|run| run.chunks(together))
        {
            let ends: [Moment; 2] = [run[0].0[0], run[run.len() - 1].0[1]];
            let ([from, to], axis) = (ends.map(|end| motion.tip_at(end)), motion.axis_at(ends[0]));
            let side =
                axis.cross(to - from).try_normalize().unwrap_or_else(|| axis.any_orthonormal_vector()) * half_width;
            let (heaviest, start) =
                (run.iter().map(|piece| piece.1).fold(0.0, f64::max) / curve.peak, corners.len() as u32);
            // Heavier pieces lie a little higher, so that they win where the path crosses itself.
            let lift = axis * half_width * (0.3 + 0.3 * heaviest.max(0.0));
            corners.extend([from - side, to - side, to + side, from + side].map(|corner| (corner + lift).as_vec3()));
            normals.extend([axis.as_vec3(); 4]);
            colours.extend([scale_colour(heaviest as f32).to_array(); 4]);
            triangles.extend([[start, start + 1, start + 2], [start, start + 2, start + 3]]);
        }
        Arc::new(Shape { colours, ..Shape::new(corners, normals, triangles) })
    };
    (0..prepared.toolpath.steps.len()).map(of_step).collect()
}

impl ForceView {
    /// Call it after `scene::draw`, whose toolpath it replaces.
    pub fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        let (Some(document), Some(work)) = (&viewer.document, &self.work) else { return };
        let (Some(load), Some(ribbons)) = (work.load(), work.ribbons.get()) else { return };
        // A new job may have arrived since the last update.
        if !Arc::ptr_eq(&document.prepared, &work.outcome.prepared) {
            return;
        }
        drawing.items.retain(|item| {
            !(item.shape.is_lines() && document.models.paths.iter().any(|path| Arc::ptr_eq(path, &item.shape)))
        });
        let steps = match (viewer.display.path, viewer.step()) {
            (PathShown::Whole, _) => 0..ribbons.len(),
            (PathShown::Ahead, Some(step)) => step..step + 1,
            _ => 0..0,
        };
        let pose = scene::pose(document, viewer.display, Member::Workpiece);
        let paint = Paint { gloss: 0.0, section: viewer.display.section_plane(), ..Paint::matt(Color32::WHITE) };
        ribbons[steps].iter().for_each(|ribbon| drawing.add(ribbon, pose, paint, Tag::Scenery));

        let (prepared, forces) = (&document.prepared, load.curve(Quantity::Force));
        if let Some(piece) = forces.piece_at(viewer.playback.time).filter(|_| forces.peak > 0.0) {
            let force = load.loads.mean_load(prepared, &load.loads.pieces[piece], &load.material.coefficients).force;
            let tip = pose * prepared.motion.tip_at(document.twin.moment());
            let arrow = pose.rotation * force / forces.peak * viewer.camera.distance * 0.1;
            add_arrow(drawing, tip, arrow, viewer.camera.basis()[2], viewer.camera.distance * 0.012);
            drawing.mark(tip, viewer.locale().units.force(force.length()), theme::TEXT);
        }
    }
}

fn add_arrow(drawing: &mut Drawing, from: DVec3, arrow: DVec3, towards_eye: DVec3, head: f64) {
    let (end, back) = (from + arrow, arrow.clamp_length_max(head));
    let side = back.cross(towards_eye) * 0.45;
    for stroke in [Stroke::new(5.5, theme::BAR), Stroke::new(2.5, theme::TEXT)] {
        drawing.strokes.extend([(vec![from, end], stroke), (vec![end - back + side, end, end - back - side], stroke)]);
    }
}
