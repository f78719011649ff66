//! Setting a point of the machine by clicking a face of its geometry.

use super::Form;
use crate::geometry::{Aabb, Mesh};
use crate::machine::{Description, MachineFile, rounded};
use crate::report::Locale;
use crate::viewer::style::widgets;
use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

/// Corners this near a plane lie in it, as a share of the part's size. Exported faces are seldom quite flat.
const FLAT_SHARE: f64 = 1e-3;

/// Faces within about two degrees look the same way.
const FLAT_COSINE: f64 = 0.9994;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// Of the description's unit at this index.
    Pivot(usize),
    Table,
    Nose,
}

impl Target {
    pub fn key(self) -> &'static str {
        match self {
            Self::Pivot(_) => "bench-pick-pivot",
            Self::Table => "bench-pick-table",
            Self::Nose => "bench-pick-nose",
        }
    }

    pub fn hint(self, locale: Locale) -> String {
        locale.text(&format!("{}-hint", self.key()))
    }

    /// The description after a click at `point` of a part, in the pose that the geometry shows.
    pub fn set(self, file: &MachineFile, part: usize, point: DVec3, is_exact: bool) -> Description {
        let face = file.parts().get(part).and_then(|part| flat_face(&part.mesh, point)).filter(|_| !is_exact);
        let (mut description, point) = (file.description.clone(), face.map_or(point, |face| face.centre).map(rounded));
        match self {
            Self::Pivot(unit) => description.units.get_mut(unit).into_iter().for_each(|unit| unit.pivot = Some(point)),
            Self::Nose => description.spindle.nose = point,
            Self::Table => {
                let size = face.map(|face| face.bounds.size().map(rounded).truncate());
                description.table.centre = point;
                description.table.size = size.filter(|size| size.min_element() > 0.0).or(description.table.size);
            }
        }
        description
    }
}

impl Form<'_> {
    pub(super) fn pick_button(&mut self, ui: &mut Ui, target: Target) {
        let is_on = self.focus.picking == Some(target);
        let button = ui.add(Button::new(self.locale.text("bench-pick")).selected(is_on));
        widgets::name(&button, &self.locale.text(target.key()));
        if button.clicked() {
            self.focus.clear();
            self.focus.picking = (!is_on).then_some(target);
        }
    }
}

#[derive(Clone, Copy)]
struct Face {
    centre: DVec3,
    bounds: Aabb,
}

/// All of a mesh that lies in one plane with the triangle under `point`, so that a table's slots do not divide it.
fn flat_face(mesh: &Mesh, point: DVec3) -> Option<Face> {
    let facets = || mesh.faces().filter_map(|[a, b, c]| Some(([a, b, c], (b - a).cross(c - a).try_normalize()?)));
    let distance = |&(corners, normal): &([DVec3; 3], DVec3)| {
        let outside = |i: usize| (corners[(i + 1) % 3] - corners[i]).cross(normal).normalize().dot(point - corners[i]);
        (0..3).map(outside).fold(0.0, f64::max) + normal.dot(point - corners[0]).abs()
    };
    let (_, ([origin, ..], normal)) =
        facets().map(|facet| (distance(&facet), facet)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let slack = mesh.bounds().size().length() * FLAT_SHARE;
    let (mut moment, mut area, mut bounds) = (DVec3::ZERO, 0.0, Aabb::EMPTY);
    for ([a, b, c], own) in facets() {
        if own.dot(normal) > FLAT_COSINE && [a, b, c].iter().all(|&corner| normal.dot(corner - origin).abs() <= slack) {
            let weight = (b - a).cross(c - a).length();
            (moment, area) = (moment + (a + b + c) / 3.0 * weight, area + weight);
            bounds = bounds.union(Aabb::around([a, b, c]));
        }
    }
    Some(Face { centre: moment / area, bounds })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_face_takes_in_its_whole_plane_and_no_other() {
        let block = |from: f64, height| Mesh::cuboid(Aabb::new(DVec3::X * from, DVec3::new(from + 10.0, 8.0, height)));
        let mut table = block(0.0, 5.0);
        [block(14.0, 5.0), block(40.0, 4.0)].iter().for_each(|strip| table.append(strip));
        let top = flat_face(&table, DVec3::new(1.0, 7.0, 5.0)).unwrap();
        assert!(top.centre.distance(DVec3::new(12.0, 4.0, 5.0)) < 1e-9);
        assert_eq!(top.bounds.size(), DVec3::new(24.0, 8.0, 0.0));
        let end = flat_face(&table, DVec3::new(50.0, 1.0, 3.9)).unwrap();
        assert!(end.centre.distance(DVec3::new(50.0, 4.0, 2.0)) < 1e-9);
    }
}
