//! What the 3D view shows in one frame, as plain data. It is built anew each frame, and the renderer uploads a
//! shape only when it first sees its `Arc`, so keep shapes instead of making them again.

use super::Shape;
use crate::collision::Party;
use crate::geometry::{Aabb, Mesh, Pose};
use bevy_egui::egui::{Color32, Stroke};
use glam::{DVec3, DVec4};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    /// Less than full alpha is see-through, and clicks pass through it.
    pub colour: Color32,
    /// From 0 for matt to 1 for polished metal.
    pub gloss: f32,
    /// Hides where the dot product with `(x, y, z, 1)` is positive, in the shape's own coordinates.
    pub section: Option<DVec4>,
    /// For lines: hides what the tool has passed at [`Drawing::time`].
    pub ahead_only: bool,
}

impl Paint {
    pub fn matt(colour: Color32) -> Self {
        Self { colour, gloss: 0.15, section: None, ahead_only: false }
    }

    pub fn metal(colour: Color32) -> Self {
        Self { gloss: 1.0, ..Self::matt(colour) }
    }
}

/// What a click on an item finds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tag {
    Scenery,
    Body(Party),
    /// For a mode's own use, such as the index of a part.
    Own(usize),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub shape: Arc<Shape>,
    pub pose: Pose,
    pub paint: Paint,
    pub tag: Tag,
}

/// A solid with its creases drawn in, as CAD systems show it.
#[derive(Clone, Debug)]
pub struct Outlined {
    pub faces: Arc<Shape>,
    edges: Arc<Shape>,
}

impl Outlined {
    pub fn new(mesh: &Mesh) -> Self {
        Self { faces: Arc::new(Shape::solid(mesh)), edges: Arc::new(Shape::edges(mesh)) }
    }
}

/// A dot with a caption, in front of everything.
#[derive(Clone, Debug)]
pub struct Marker {
    pub point: DVec3,
    pub caption: String,
    pub colour: Color32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub tag: Tag,
    /// In the item's own coordinates, which for stock and fixtures are the workpiece's.
    pub point: DVec3,
    /// The nearest point where three faces meet, if the face that was hit has one. Likewise.
    pub corner: Option<DVec3>,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub items: Vec<Item>,
    pub markers: Vec<Marker>,
    /// A few lines in front of everything, of any width, such as arrows and dimensions.
    pub strokes: Vec<(Vec<DVec3>, Stroke)>,
    pub time: f64,
}

impl Drawing {
    pub fn add(&mut self, shape: &Arc<Shape>, pose: Pose, paint: Paint, tag: Tag) {
        if !shape.positions.is_empty() {
            self.items.push(Item { shape: shape.clone(), pose, paint, tag });
        }
    }

    pub fn add_outlined(&mut self, solid: &Outlined, pose: Pose, paint: Paint, tag: Tag) {
        self.add(&solid.faces, pose, paint, tag);
        let [red, green, blue, alpha] = paint.colour.to_srgba_unmultiplied();
        let colour = match alpha {
            255 => Color32::from_rgb(red / 2, green / 2, blue / 2),
            _ => Color32::from_rgba_unmultiplied(red, green, blue, alpha.saturating_mul(3)),
        };
        self.add(&solid.edges, pose, Paint { colour, ..paint }, Tag::Scenery);
    }

    pub fn mark(&mut self, point: DVec3, caption: impl Into<String>, colour: Color32) {
        self.markers.push(Marker { point, caption: caption.into(), colour });
    }

    /// The box around all that is not scenery.
    pub fn bounds(&self) -> Aabb {
        let items = self.items.iter().filter(|item| item.tag != Tag::Scenery);
        Aabb::around(items.flat_map(|item| item.shape.bounds.corners().map(|corner| item.pose * corner)))
    }

    /// The first opaque thing along a ray, and how far away it is.
    pub fn cast(&self, origin: DVec3, direction: DVec3) -> Option<(Hit, f64)> {
        let solid = |item: &&Item| item.tag != Tag::Scenery && item.paint.colour.is_opaque();
        let hits = self.items.iter().filter(solid).filter_map(|item| {
            let inverse = item.pose.inverse();
            let (origin, direction) = (inverse * origin, inverse.rotation * direction);
            let visible = |point: DVec3| item.paint.section.is_none_or(|plane| plane.dot(point.extend(1.0)) <= 0.0);
            let (index, distance) = item.shape.cast(origin, direction, visible)?;
            let point = origin + direction * distance;
            Some((Hit { tag: item.tag, point, corner: item.shape.sharp_corner(index, point) }, distance))
        });
        hits.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
