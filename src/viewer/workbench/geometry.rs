//! The machine's mesh files and simple shapes, and where each stands.

use super::Form;
use super::fields::{self, Measure};
use super::requests::{Purpose, Request};
use crate::geometry::{Aabb, UpAxis};
use crate::machine::{GeometryFile, LengthUnit, Shape};
use crate::report::Locale;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Button, Ui, vec2};
use glam::DVec3;

impl Form<'_> {
    pub(super) fn geometry(&mut self, ui: &mut Ui) {
        let (locale, file, shape) = (self.locale, self.focus.file, self.focus.shape);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            if ui.button(locale.text("bench-add-meshes")).clicked() {
                self.requests.push(Request::Ask(Purpose::MoreMeshes));
            }
            for (text, is_round) in [(locale.text("bench-add-box"), false), (locale.text("bench-add-cylinder"), true)] {
                if ui.button(text).clicked() {
                    self.add_shape(is_round);
                }
            }
        });
        ui.spacing_mut().item_spacing.y = 3.0;
        for (index, entry) in self.draft.file.description.geometry.iter().enumerate() {
            let parts = self.draft.file.parts().iter().filter(|part| part.file.as_ref() == Some(&entry.file));
            let bounds = parts.fold(Aabb::EMPTY, |all, part| all.union(part.bounds));
            let name = entry.file.rsplit(['/', '\\']).next().unwrap_or_default();
            if heading(ui, name, bounds, file == Some(index), locale) {
                (self.focus.file, self.focus.shape) = (Some(index).filter(|_| file != Some(index)), None);
            }
            if file == Some(index) {
                ui.push_id(("file", index), |ui| self.mesh_file(ui, index));
            }
        }
        let (shapes, parts) = (&self.draft.file.description.shapes, self.draft.file.parts());
        for (index, part) in parts[parts.len() - shapes.len()..].iter().enumerate() {
            if heading(ui, &part.name, part.bounds, shape == Some(index), locale) {
                (self.focus.file, self.focus.shape) = (None, Some(index).filter(|_| shape != Some(index)));
            }
            if shape == Some(index) {
                ui.push_id(("shape", index), |ui| self.shape(ui, index));
            }
        }
        if shapes.len() > 1 && ui.button(locale.text("bench-remove-shapes")).clicked() {
            self.description.shapes.clear();
        }
        fields::note(ui, locale.text("bench-geometry-about"));
    }

    fn mesh_file(&mut self, ui: &mut Ui, index: usize) {
        let (locale, entries) = (self.locale, &mut self.description.geometry);
        let Some(entry) = entries.get_mut(index) else { return };
        ui.add_space(2.0);
        units_and_up(ui, entry, locale);
        fields::optional(ui, locale.text("bench-scale"), &mut entry.scale, Some(1.0), &Measure::ratio());
        fields::point_or(ui, locale.text("bench-rotate"), &mut entry.rotate, DVec3::ZERO, &Measure::plain("°"));
        fields::point_or(ui, locale.text("bench-shift"), &mut entry.shift, DVec3::ZERO, &Measure::length(locale));
        let GeometryFile { units, up, scale, .. } = *entry;
        ui.horizontal(|ui| {
            let differ = entries.iter().any(|other| (other.units, other.up, other.scale) != (units, up, scale));
            if ui.button(locale.text("remove")).clicked() {
                entries.remove(index);
                self.focus.file = None;
            } else if differ && ui.button(locale.text("bench-same-for-all")).clicked() {
                entries.iter_mut().for_each(|other| (other.units, other.up, other.scale) = (units, up, scale));
            }
        });
        ui.add_space(6.0);
    }

    fn shape(&mut self, ui: &mut Ui, index: usize) {
        let (locale, length) = (self.locale, Measure::length(self.locale));
        let Some(shape) = self.description.shapes.get_mut(index) else { return };
        ui.add_space(2.0);
        fields::point(ui, locale.text("shape-from"), &mut shape.from, &length);
        fields::point(ui, locale.text("shape-to"), &mut shape.to, &length);
        if let Some(diameter) = &mut shape.d {
            let label = locale.text("shape-diameter");
            fields::labelled(ui, label.clone(), |ui| fields::number(ui, diameter, &length, &label));
        }
        if ui.button(locale.text("remove")).clicked() {
            self.description.shapes.remove(index);
            self.focus.shape = None;
        }
        ui.add_space(6.0);
    }

    /// It stands on the table, where it is seen.
    fn add_shape(&mut self, is_round: bool) {
        let side = (self.draft.built.machine.bounds().size().max_element() / 10.0).round().max(10.0);
        let (centre, noun) = (self.description.table.centre, if is_round { "cylinder" } else { "box" });
        let is_free = |name: &String| self.draft.file.parts().iter().all(|part| !part.matches(name));
        let name = (1..).map(|number| format!("{noun}-{number}")).find(is_free).unwrap_or_default();
        let half = if is_round { DVec3::ZERO } else { DVec3::new(side, side, 0.0) / 2.0 };
        let (from, to) = (centre - half, centre + half + DVec3::Z * side);
        (self.focus.file, self.focus.shape) = (None, Some(self.description.shapes.len()));
        self.description.shapes.push(Shape { name, from, to, d: is_round.then_some(side), colour: None });
    }
}

/// With its size, from which wrong units are told at a glance. Returns whether it was clicked.
fn heading(ui: &mut Ui, name: &str, bounds: Aabb, is_open: bool, locale: Locale) -> bool {
    let button = Button::new(name).right_text(widgets::faint(super::checks::size(bounds.size(), locale)));
    let button = button.selected(is_open).fill(if is_open { theme::SELECTED } else { theme::CARD }).truncate();
    let response = ui.add(button.min_size(vec2(ui.available_width(), ui.spacing().interact_size.y)));
    widgets::name(&response, name);
    response.clicked()
}

pub fn units_and_up(ui: &mut Ui, entry: &mut GeometryFile, locale: Locale) {
    let units = [(LengthUnit::Mm, "mm"), (LengthUnit::Cm, "cm"), (LengthUnit::M, "m"), (LengthUnit::Inch, "inch")];
    let now = entry.units.unwrap_or(LengthUnit::Mm);
    let mut wanted = now;
    let options = units.map(|(unit, name)| (unit, name.to_owned()));
    fields::labelled(ui, locale.text("bench-file-units"), |ui| fields::choice(ui, &mut wanted, &options));
    if wanted != now {
        entry.units = Some(wanted);
    }
    let axes = up_axes().map(|(axis, name)| (Some(axis), name));
    let options: Vec<_> = [(None, locale.text("bench-up-as-machine"))].into_iter().chain(axes).collect();
    fields::labelled(ui, locale.text("bench-up"), |ui| fields::choice(ui, &mut entry.up, &options));
}

pub fn up_axes() -> [(UpAxis, String); 3] {
    [(UpAxis::X, "X".into()), (UpAxis::Y, "Y".into()), (UpAxis::Z, "Z".into())]
}
