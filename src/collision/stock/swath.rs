//! Whether a cutter has passed a point, told from the strokes themselves and so at no pitch.

use super::grazes::StrokeAt;
use super::probes::TOUCH_MM;
use crate::geometry::Aabb;
use crate::stock::Stroke;
use glam::{DVec2, DVec3};
use std::sync::OnceLock;

/// How many strokes share a box.
const RUN: usize = 64;

pub struct Swaths<'a> {
    stroke_at: StrokeAt<'a>,
    strokes: usize,
    /// Made when first needed, which in most programs is never.
    boxes: OnceLock<Vec<Aabb>>,
}

impl<'a> Swaths<'a> {
    pub fn new(stroke_at: StrokeAt<'a>, strokes: usize) -> Self {
        Self { stroke_at, strokes, boxes: OnceLock::new() }
    }

    /// Whether a cutter has touched `point` by `share` of stroke `index`.
    pub fn cleared(&self, point: DVec3, index: usize, share: f64) -> bool {
        let run = |run: usize, end: usize| (run * RUN..end.min((run + 1) * RUN)).filter_map(self.stroke_at);
        let around = |i| run(i, self.strokes).fold(Aabb::EMPTY, |all, stroke| all.union(reach(&stroke)));
        let boxes = self.boxes.get_or_init(|| (0..self.strokes.div_ceil(RUN)).map(around).collect());
        let near = (0..index.div_ceil(RUN)).rev().filter(|&i| boxes[i].overlaps(Aabb::new(point, point)));
        (share > 0.0 && (self.stroke_at)(index).is_some_and(|own| touches(&own, point, share)))
            || near.flat_map(|i| run(i, index).rev()).any(|stroke| touches(&stroke, point, 1.0))
    }
}

fn reach(stroke: &Stroke) -> Aabb {
    let tool = &stroke.shape.tool;
    let ends = stroke.poses().into_iter().flat_map(|pose| [pose.tip, pose.at_height(tool.flute)]);
    Aabb::around(ends).grown(tool.cutter.widest_radius() + stroke.from.turn_to(stroke.to) * tool.flute + TOUCH_MM)
}

/// The cutter goes on by its distance from the point each time, which cannot take it past a touch.
fn touches(stroke: &Stroke, point: DVec3, until: f64) -> bool {
    if !reach(stroke).overlaps(Aabb::new(point, point)) {
        return false;
    }
    let (Stroke { from, to, shape, .. }, mut share) = (stroke, 0.0_f64);
    let outline = shape.tool.cutter.outline(TOUCH_MM / 4.0);
    let speed = from.tip.distance(to.tip) + from.turn_to(*to) * from.tip.distance(point).max(to.tip.distance(point));
    loop {
        let pose = from.towards(*to, share);
        let offset = point - pose.tip;
        let place = DVec2::new(offset.reject_from_normalized(pose.axis).length(), offset.dot(pose.axis));
        let gap = if place.x < shape.tool.cutter.radius_at(place.y) { 0.0 } else { distance(&outline, place) };
        if gap <= TOUCH_MM || share >= until {
            return gap <= TOUCH_MM;
        }
        share = (share + gap / speed).min(until);
    }
}

/// To an outline that flat faces close at both ends.
fn distance(outline: &[DVec2], place: DVec2) -> f64 {
    let faces = outline.first().into_iter().chain(outline.last()).map(|&rim| [rim.with_x(0.0), rim]);
    let to_edge = |[from, to]: [DVec2; 2]| {
        let share = (place - from).dot(to - from) / from.distance_squared(to).max(1e-24);
        place.distance(from.lerp(to, share.clamp(0.0, 1.0)))
    };
    outline.windows(2).map(|pair| [pair[0], pair[1]]).chain(faces).map(to_edge).fold(f64::MAX, f64::min)
}
