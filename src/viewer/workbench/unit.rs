//! The form of one unit: its place in the chain, its motion and its limits.

use super::Form;
use super::fields::{self, Measure};
use super::picking::Target;
use crate::machine::{Axis, UnitMotion, rounded};
use crate::viewer::style::widgets;
use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

impl Form<'_> {
    pub(super) fn unit(&mut self, ui: &mut Ui, index: usize) {
        let (units, locale) = (&self.description.units, self.locale);
        let Some(unit) = units.get(index) else { return fields::note(ui, locale.text("bench-choose-unit")) };
        let is_free = |name: &str| name == unit.name || !(name.is_empty() || units.iter().any(|u| u.name == name));
        if let Some(name) = fields::text(ui, locale.text("bench-name"), &unit.name, &is_free) {
            self.description.rename_unit(index, &name);
        }
        self.motion(ui, index);
        self.place(ui, index);
        if let Some(axis) = self.description.units[index].motion.axis() {
            self.direction(ui, index, axis);
            if axis.is_rotary() {
                self.pivot(ui, index);
            }
            self.travel(ui, index, axis);
        }
        let motion = self.description.units[index].motion;
        let is_spare = motion.is_rotary() || self.description.unit_index(motion) != Some(index);
        if is_spare && ui.button(locale.text("bench-remove-unit")).clicked() {
            self.description.remove_unit(index);
        }
    }

    fn motion(&mut self, ui: &mut Ui, index: usize) {
        let (now, locale) = (self.description.units[index].motion, self.locale);
        let name =
            |motion: UnitMotion| motion.axis().map_or_else(|| locale.text("bench-fixed"), |axis| axis.to_string());
        let mut wanted = now;
        fields::labelled(ui, locale.text("bench-motion"), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            fields::choice(ui, &mut wanted, &UnitMotion::ALL.map(|motion| (motion, name(motion))));
        });
        if wanted != now {
            self.description.set_motion(index, wanted);
        }
    }

    fn place(&mut self, ui: &mut Ui, index: usize) {
        let (mut motions, locale) = (self.description.motions(), self.locale);
        let Some(place) = motions.iter().position(|&motion| motion == self.description.units[index].motion) else {
            return;
        };
        fields::labelled(ui, locale.text("bench-place"), |ui| {
            let steps = [
                (locale.text("bench-towards-work"), place.wrapping_sub(1)),
                (locale.text("bench-towards-tool"), place + 1),
            ];
            for (text, other) in steps {
                if ui.add_enabled(other < motions.len(), Button::new(text)).clicked() {
                    motions.swap(place, other);
                    self.description.reorder(&motions);
                }
            }
        });
    }

    fn direction(&mut self, ui: &mut Ui, index: usize, axis: Axis) {
        let (on_work_side, locale) =
            (self.description.is_on_work_side(self.description.units[index].motion), self.locale);
        let usual = if on_work_side { DVec3::ZERO - axis.nominal() } else { axis.nominal() };
        let direction = &mut self.description.units[index].direction;
        fields::point_or(ui, locale.text("bench-direction"), direction, usual, &Measure::ratio());
        fields::labelled(ui, String::new(), |ui| {
            if ui.button(locale.text("bench-reverse")).clicked() {
                *direction = Some(DVec3::ZERO - direction.unwrap_or(usual)).filter(|&way| way != usual);
            }
            let standard = ui.add_enabled(direction.is_some(), Button::new(locale.text("bench-standard")));
            if standard.on_hover_text(locale.text("bench-standard-about")).clicked() {
                *direction = None;
            }
        });
    }

    fn pivot(&mut self, ui: &mut Ui, index: usize) {
        let (bounds, locale) = (self.description.unit_bounds(index, self.draft.file.parts()), self.locale);
        let pivot = &mut self.description.units[index].pivot;
        fields::point_or(ui, locale.text("bench-pivot"), pivot, DVec3::ZERO, &Measure::length(locale));
        fields::labelled(ui, String::new(), |ui| {
            self.pick_button(ui, Target::Pivot(index));
            if ui.add_enabled(!bounds.is_empty(), Button::new(locale.text("bench-unit-middle"))).clicked() {
                self.description.units[index].pivot = Some(bounds.centre().map(rounded));
            }
        });
    }

    fn travel(&mut self, ui: &mut Ui, index: usize, axis: Axis) {
        let (locale, built) = (self.locale, self.draft.built.machine.unit_of(axis));
        let (unit, measure) = (&mut self.description.units[index], Measure::travel(axis.is_rotary(), locale));
        fields::labelled(ui, locale.text("bench-limits"), |ui| {
            ui.spacing_mut().button_padding.x = 4.0;
            if let Some([low, high]) = &mut unit.limits {
                fields::number(ui, low, &measure, &locale.text("bench-limit-low"));
                fields::number(ui, high, &measure, &locale.text("bench-limit-high"));
            }
            if !axis.is_rotary() && unit.limits.is_some() {
                ui.add_space(3.0);
                return measure.symbol(ui);
            }
            let size = [widgets::em(ui) * 4.7, ui.spacing().interact_size.y];
            if ui.add_sized(size, Button::new(locale.text("bench-endless")).selected(unit.limits.is_none())).clicked() {
                unit.limits = unit.limits.xor(Some([-120.0, 120.0]));
            }
        });
        fields::optional(ui, locale.text("bench-home"), &mut unit.home, built.map(|unit| unit.home), &measure);
        if !axis.is_rotary() || unit.drawn_at.is_some() {
            let row = ui.scope(|ui| {
                fields::optional(ui, locale.text("bench-drawn-at"), &mut unit.drawn_at, Some(0.0), &measure)
            });
            row.response.on_hover_text(locale.text("bench-drawn-at-about"));
        }
        let (speed, acceleration) = built.map(|unit| (unit.speed * 60.0, unit.acceleration)).unzip();
        fields::optional(ui, locale.text("bench-speed"), &mut unit.speed, speed, &measure.clone().per("min"));
        fields::optional(
            ui,
            locale.text("bench-acceleration"),
            &mut unit.acceleration,
            acceleration,
            &measure.per("s²"),
        );
        if axis.is_rotary() {
            let reversed = &mut self.description.reverse_axes;
            let mut is_reversed = reversed.contains(&axis);
            if ui.checkbox(&mut is_reversed, locale.text("bench-reversed-programs")).changed() {
                reversed.retain(|&other| other != axis);
                reversed.extend(is_reversed.then_some(axis));
            }
        }
    }
}
