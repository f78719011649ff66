//! The tool as the ball's centre sees it: a row of round-ended cylinders along the axis.
//!
//! The ends of each cylinder are spheres about the ball's centre. So whether a point lies in the cover depends only on
//! its distance from the centre and its angle from the axis, and a few short cylinders follow a flat face closely.

use crate::diagnostic::{Diagnostic, Result};
use crate::machine::Machine;
use crate::tool::{Tool, ToolKind};
use glam::DVec2;

/// The flutes may sink this far into the part, so that a ball on a faceted surface only touches it.
pub const TOUCH_MM: f64 = 0.02;
/// Each cylinder stands out from a cone or a face by at most this angle, seen from the ball's centre.
const STEP_RADIANS: f64 = 0.001;
/// Beside the ball there is no room for a clearance, so it grows by this much for each mm of height.
const CLEARANCE_SLOPE: f64 = 0.1;
/// How much of the spindle is covered, and in bands of what height.
const SPINDLE_BANDS: usize = 24;
const SPINDLE_BAND_MM: f64 = 5.0;

/// Holds what lies within `radius` of the axis, from the end of the cylinder before it to `far` from the centre.
#[derive(Clone, Copy, Debug)]
struct Cylinder {
    far: f64,
    radius: f64,
}

#[derive(Clone, Debug)]
pub struct Cover {
    ball: f64,
    /// Never empty. The first begins at the ball's surface.
    cylinders: Vec<Cylinder>,
}

/// None for a tool whose end changes its place as it tilts.
pub fn ball_radius(tool: &Tool) -> Option<f64> {
    let radius = tool.diameter / 2.0;
    let is_round = match tool.spec.kind {
        ToolKind::Ball | ToolKind::Lollipop => true,
        ToolKind::Bull | ToolKind::Tapered => tool.spec.r.is_some_and(|corner| (corner - radius).abs() < 1e-6),
        _ => false,
    };
    is_round.then_some(radius)
}

impl Cover {
    /// Keeps `clearance` around all that does not cut. With a machine, the end of its spindle is covered too.
    pub fn new(tool: &Tool, clearance: f64, machine: Option<&Machine>) -> Result<Self> {
        let ball = ball_radius(tool).ok_or_else(|| {
            let (number, described) = (tool.spec.number, tool.describe());
            let message = format!("tool {number} is a {described}; only a ball end can tilt and cut the same surface");
            Diagnostic::error("not-a-ball", message)
        })?;
        let from_centre = |point: DVec2| point - DVec2::Y * ball;
        let thinned = |point: DVec2| from_centre(point.with_x((point.x - TOUCH_MM).max(point.x / 2.0)));
        let flank = tool.cutter.outline(1e-3);
        let first = flank.iter().rposition(|&point| from_centre(point).length() < ball + 1e-6).unwrap_or(0);
        let mut outlines = vec![flank[first..].iter().map(|&point| thinned(point)).collect()];
        let body = [tool.shank.outline(1e-3), tool.holder.outline(1e-3)].concat();
        let neck = DVec2::new(body[0].x.min(tool.cutter.radius_at(tool.flute)), tool.flute);
        let bodies = [[vec![neck], body].concat()].into_iter().chain(attachments(tool));
        for outline in bodies.chain(machine.map(|machine| spindle(machine, tool.length()))) {
            outlines.extend(cleared(&outline.into_iter().map(from_centre).collect::<Vec<_>>(), clearance));
        }
        let pieces = outlines.iter().flat_map(|outline: &Vec<DVec2>| outline.windows(2)).flat_map(steps);
        Ok(Self { ball, cylinders: widest(&pieces.collect::<Vec<_>>(), ball) })
    }

    /// The space that the tool passes through as it withdraws by `travel` along its axis.
    pub fn withdrawing(&self, travel: f64) -> Self {
        let mut widest = (self.ball - TOUCH_MM).max(0.0);
        let mut cylinders = self.cylinders.clone();
        for cylinder in &mut cylinders {
            widest = widest.max(cylinder.radius);
            cylinder.radius = widest;
        }
        cylinders.push(Cylinder { far: self.reach() + travel, radius: widest });
        Self { ball: self.ball, cylinders }
    }

    pub fn ball(&self) -> f64 {
        self.ball
    }

    /// The distance from the centre beyond which nothing can touch it.
    pub fn reach(&self) -> f64 {
        self.cylinders[self.cylinders.len() - 1].far
    }

    /// The largest radius between two distances from the centre.
    pub fn widest_between(&self, near: f64, far: f64) -> f64 {
        let mut widest = 0.0;
        for cylinder in &self.cylinders[self.cylinders.partition_point(|cylinder| cylinder.far < near)..] {
            widest = cylinder.radius.max(widest);
            if cylinder.far >= far {
                break;
            }
        }
        widest
    }

    /// How far the tool reaches from the centre, in any direction that is at least `radians` away from its axis.
    pub fn extent_beyond(&self, radians: f64) -> f64 {
        let (mut near, mut extent) = (self.ball, self.ball);
        for &Cylinder { far, radius } in &self.cylinders {
            let along = |distance: f64| distance * (radians - (radius / distance).min(1.0).asin()).max(0.0).cos();
            extent = extent.max(along(near)).max(along(radius.clamp(near, far))).max(along(far));
            near = far;
        }
        extent
    }
}

/// An attachment does not turn with the tool, but which way it faces depends on the machine: cover every way.
fn attachments(tool: &Tool) -> impl Iterator<Item = Vec<DVec2>> {
    tool.spec.attachments.iter().map(|attachment| {
        let radius = attachment.radius();
        let [bottom, top] = [attachment.bottom, attachment.top].map(|height| tool.stickout + height);
        vec![DVec2::new(0.0, bottom), DVec2::new(radius, bottom), DVec2::new(radius, top)]
    })
}

/// The outline that the end of the spindle's unit would make if it turned.
fn spindle(machine: &Machine, nose_height: f64) -> Vec<DVec2> {
    let mut radii = [0.0; SPINDLE_BANDS];
    let parts = machine.parts.iter().filter(|part| part.unit == Some(machine.units.len() - 1));
    for face in parts.flat_map(|part| part.mesh.faces()) {
        let [a, b, c] = face.map(|corner| corner - machine.spindle_nose);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            for (band, radius) in radii.iter_mut().enumerate() {
                let [bottom, top] = [band, band + 1].map(|edge| edge as f64 * SPINDLE_BAND_MM);
                if from.z.max(to.z) >= bottom && from.z.min(to.z) < top {
                    let share = |height: f64| ((height - from.z) / (to.z - from.z)).clamp(0.0, 1.0);
                    let shares = if from.z == to.z { [0.0, 1.0] } else { [share(bottom), share(top)] };
                    *radius = shares.iter().fold(*radius, |most, &at| from.lerp(to, at).truncate().length().max(most));
                }
            }
        }
    }
    let band = |(band, radius): (usize, f64)| {
        [band, band + 1].map(|edge| DVec2::new(radius, nose_height + edge as f64 * SPINDLE_BAND_MM))
    };
    [DVec2::Y * nose_height].into_iter().chain(radii.into_iter().enumerate().flat_map(band)).collect()
}

/// The outline moved outwards, and that again moved down and up: together they hold all within the clearance.
fn cleared(outline: &[DVec2], clearance: f64) -> Vec<Vec<DVec2>> {
    let full_at = clearance / CLEARANCE_SLOPE;
    let mut points = outline[..1].to_vec();
    for pair in outline.windows(2) {
        if pair[0].y < full_at && full_at < pair[1].y {
            points.push(pair[0].lerp(pair[1], (full_at - pair[0].y) / (pair[1].y - pair[0].y)));
        }
        points.push(pair[1]);
    }
    let moved = |way: DVec2| points.iter().map(move |p| p + way * (p.y * CLEARANCE_SLOPE).clamp(0.0, clearance));
    [-1.0, 1.0].map(|up| moved(DVec2::new(1.0, up)).collect()).into()
}

/// One edge of an outline as cylinders, each with the distance at which it begins.
fn steps(edge: &[DVec2]) -> Vec<(f64, Cylinder)> {
    let (from, to) = (edge[0], edge[1]);
    // Far from the axis, the same step in radius is a larger angle.
    let step = (from.y.min(to.y) * STEP_RADIANS).max(TOUCH_MM / 4.0);
    let count = ((to.x - from.x).abs() / step).ceil().clamp(1.0, 2000.0);
    let piece = |index: u32| {
        let [a, b] = [index, index + 1].map(|end| from.lerp(to, f64::from(end) / count));
        let (near, far) = (a.length().min(b.length()), a.length().max(b.length()));
        (near, Cylinder { far, radius: if a.y.min(b.y) < -TOUCH_MM { far } else { a.x.max(b.x) } })
    };
    (0..count as u32).map(piece).collect()
}

/// At each distance from the ball's surface outwards, the widest of the pieces there.
fn widest(pieces: &[(f64, Cylinder)], ball: f64) -> Vec<Cylinder> {
    let mut ends: Vec<f64> = pieces.iter().flat_map(|(near, piece)| [*near, piece.far]).collect();
    ends.retain(|&end| end > ball);
    ends.sort_by(f64::total_cmp);
    ends.dedup();
    let mut cylinders: Vec<Cylinder> = ends.iter().map(|&far| Cylinder { far, radius: 0.0 }).collect();
    for (near, piece) in pieces {
        let [first, last] = [*near, piece.far].map(|distance| ends.partition_point(|&end| end <= distance));
        cylinders[first..last].iter_mut().for_each(|cylinder| cylinder.radius = cylinder.radius.max(piece.radius));
    }
    cylinders.dedup_by(|next, kept| {
        kept.far = if next.radius == kept.radius { next.far } else { kept.far };
        next.radius == kept.radius
    });
    cylinders
}
