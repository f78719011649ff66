//! The 3D view: the surface under its preview, with the guides as wires and beads, or with the path.

use super::FinishMode;
use super::work::Part;
use crate::diagnostic::Diagnostics;
use crate::geometry::{Mesh, Pose};
use crate::planning::finish::{Guide, Plan, Preview, Surface};
use crate::toolpath::Feed;
use crate::viewer::style::theme;
use crate::viewer::{Drawing, Paint, Shape, Tag, models};
use bevy_egui::egui::Color32;
use glam::{DVec2, DVec3};
use std::f64::consts::{PI, TAU};

// Sizes are shares of the surface's diagonal.

/// The preview floats this far above the surface, so that its coarse cells stay in sight.
const LIFT: f64 = 0.001;
const WIRE_RADIUS: f64 = 0.0018;
const WIRE_STEP: f64 = 0.005;
const BEAD_RADIUS: f64 = 0.0065;

const WIRE_SIDES: u32 = 6;

/// A guide with more points came from a CAD system, and its beads would only thicken it.
const MOST_BEADS: usize = 100;

fn diagonal(surface: &Surface) -> f64 {
    surface.bounds().size().length()
}

impl FinishMode {
    pub(super) fn draw_scene(&self, part: &Part, drawing: &mut Drawing) {
        let own_colours = Paint { gloss: 0.6, ..Paint::matt(Color32::WHITE) };
        drawing.add(&part.floor, Pose::IDENTITY, Paint::matt(theme::FLOOR), Tag::Scenery);
        drawing.add_outlined(&part.shape, Pose::IDENTITY, Paint::metal(theme::BLANK), Tag::Own(0));
        if let Some(previewed) = &self.previewed {
            drawing.add(&previewed.shape, Pose::IDENTITY, own_colours, Tag::Scenery);
        }
        let lifted = Pose::from_translation(DVec3::Z * LIFT * diagonal(&part.surface));
        match &self.planned {
            Some(planned) => drawing.add(&planned.shape, lifted, own_colours, Tag::Scenery),
            None => self.draw_guides(part, drawing),
        }
    }

    fn draw_guides(&self, part: &Part, drawing: &mut Drawing) {
        let mut wires = self.wires.iter();
        for (index, guide) in self.sketch.list.iter().enumerate() {
            let is_active = self.sketch.active == Some(index);
            let paint = Paint::metal(if is_active { theme::FEED_PATH } else { Color32::WHITE });
            if let Some(wire) = (guide.points.len() > 1).then(|| wires.next()).flatten() {
                drawing.add(wire, Pose::IDENTITY, paint, Tag::Scenery);
            }
            for point in guide.points.iter().filter(|_| guide.points.len() <= MOST_BEADS) {
                drawing.add(&part.bead, Pose::from_translation(point.at), paint, Tag::Scenery);
            }
            if let Some(first) = guide.points.first() {
                drawing.mark(first.at, (index + 1).to_string(), if is_active { theme::ACCENT } else { theme::TEXT });
            }
            if let Some(held) = self.sketch.held.filter(|_| is_active) {
                drawing.mark(guide.points[held].at, "", theme::CAUTION);
            }
        }
    }
}

pub fn bead(surface: &Surface) -> Shape {
    let radius = BEAD_RADIUS * diagonal(surface);
    let outline: Vec<_> = (0..=8).map(|i| DVec2::from_angle(PI * (f64::from(i) / 8.0 - 0.5)) * radius).collect();
    Shape::solid(&Mesh::revolved(&outline, 14))
}

/// Empty for a guide that is not on the surface, of which the preview tells.
pub fn wire(guide: &Guide, part: &Part) -> Shape {
    let size = diagonal(&part.surface);
    let Ok(rail) = guide.rail(&part.surface, WIRE_STEP * size, &mut Diagnostics::default()) else {
        return Shape::lines([]);
    };
    let (mut positions, mut normals, last) = (Vec::new(), Vec::new(), rail.points.len() - 1);
    for (index, (point, normal)) in rail.points.iter().zip(&rail.normals).enumerate() {
        let heading = rail.points[(index + 1).min(last)] - rail.points[index.saturating_sub(1)];
        let (up, side) = (normal.normalize_or(DVec3::Z), heading.cross(*normal).normalize_or_zero());
        for around in (0..WIRE_SIDES).map(|i| DVec2::from_angle(TAU * f64::from(i) / f64::from(WIRE_SIDES))) {
            let outwards = up * around.x + side * around.y;
            positions.push((*point + (up * LIFT + outwards * WIRE_RADIUS) * size).as_vec3());
            normals.push(outwards.as_vec3());
        }
    }
    let quad = |corner: u32| {
        let next = corner - corner % WIRE_SIDES + (corner + 1) % WIRE_SIDES;
        [[corner, next, next + WIRE_SIDES], [corner, next + WIRE_SIDES, corner + WIRE_SIDES]]
    };
    Shape::new(positions, normals, (0..last as u32 * WIRE_SIDES).flat_map(quad).collect())
}

pub fn coloured(preview: &Preview, part: &Part) -> Shape {
    let (points, places, lift) = (preview.mesh.vertices.iter(), &preview.places, LIFT * diagonal(&part.surface));
    let positions = points.zip(places).map(|(point, place)| (*point + place.normal * lift).as_vec3()).collect();
    let normals = places.iter().map(|place| place.normal.as_vec3()).collect();
    let colours = places.iter().map(|place| models::file_colour(Some(preview.colour(place.pitch))).to_array());
    Shape { colours: colours.collect(), ..Shape::new(positions, normals, preview.mesh.triangles.clone()) }
}

pub fn path(plan: &Plan, cutting_feed: f64) -> Shape {
    let moves = plan.toolpath.waypoints.windows(2);
    let colour = |feed| if feed == Feed::PerMinute(cutting_feed) { theme::FEED_PATH } else { theme::RAPID_PATH };
    let colours = moves.clone().flat_map(|pair| [colour(pair[1].feed).to_array(); 2]).collect();
    Shape { colours, ..Shape::lines(moves.map(|pair| [pair[0].tip, pair[1].tip])) }
}
