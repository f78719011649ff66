//! Moving each axis by hand.

use super::fields::{self, Measure};
use super::scene::colour_of;
use super::{Form, tree};
use crate::diagnostic::limits;
use crate::machine::{Axes, Axis, Machine, UnitMotion};
use crate::report::fixed;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Label, RichText, Slider, SliderClamping, Ui};

/// An axis that has not been moved stands as the geometry shows it, whatever value that is given.
#[derive(Default)]
pub struct Jog([Option<f64>; 6]);

impl Jog {
    pub fn to(axes: &Axes) -> Self {
        Self(Axis::ALL.map(|axis| Some(axes[axis])))
    }

    pub fn axes(&self, machine: &Machine) -> Axes {
        let mut axes = machine.drawn_pose();
        machine.axes().for_each(|(axis, _)| axes[axis] = self.0[axis as usize].unwrap_or(axes[axis]));
        axes
    }
}

impl Form<'_> {
    pub(super) fn jog(&mut self, ui: &mut Ui) {
        let (machine, locale) = (&self.draft.built.machine, self.locale);
        let axes = self.focus.jog.axes(machine);
        let (nose, tool_axis) = machine.tool_on_table(&axes, 0.0);
        let readout = |ui: &mut Ui| {
            ui.label(widgets::bold(ui, locale.text("bench-jog"), 0.86).color(theme::FAINT));
            let tilt = fixed(tool_axis.z.clamp(-1.0, 1.0).acos().to_degrees(), 1);
            let text =
                locale.fill("bench-readout", [("point", locale.units.point(nose).into()), ("tilt", tilt.into())]);
            ui.add(Label::new(RichText::new(text).small()).truncate())
                .on_hover_text(locale.text("bench-readout-about"));
        };
        let mut wanted = None;
        widgets::row(ui, readout, |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let poses = [
                (locale.text("bench-go-home"), Jog::to(&machine.home())),
                (locale.text("bench-as-drawn"), Jog::default()),
            ];
            for (text, jog) in poses {
                wanted = ui.button(text).clicked().then_some(jog).or(wanted.take());
            }
        });
        let motions = machine.axes().map(|(axis, _)| UnitMotion::from(Some(axis)));
        let (rotary, linear): (Vec<_>, Vec<_>) = motions.partition(|motion| motion.is_rotary());
        let columns = if rotary.is_empty() { vec![linear] } else { vec![linear, rotary] };
        ui.spacing_mut().item_spacing = [18.0, 3.0].into();
        ui.columns(columns.len(), |uis| {
            for (ui, motions) in uis.iter_mut().zip(&columns) {
                motions.iter().for_each(|&motion| drop(ui.horizontal(|ui| self.slider(ui, motion, &axes))));
            }
        });
        if let Some(jog) = wanted {
            self.focus.jog = jog;
            self.focus.alarmed.clear();
        }
    }

    fn slider(&mut self, ui: &mut Ui, motion: UnitMotion, axes: &Axes) {
        let machine = &self.draft.built.machine;
        let Some((axis, unit)) = motion.axis().and_then(|axis| Some((axis, machine.unit_of(axis)?))) else { return };
        let open = if axis.is_rotary() { 180.0 } else { machine.bounds().size().max_element() / 2.0 };
        let [low, high] = if unit.limits.iter().all(|end| end.is_finite()) { unit.limits } else { [-open, open] };
        let (mut value, measure) = (axes[axis], Measure::travel(axis.is_rotary(), self.locale));
        ui.spacing_mut().item_spacing.x = 7.0;
        ui.spacing_mut().button_padding.x = 2.0;
        tree::badge(ui, motion);
        ui.spacing_mut().slider_width = (ui.available_width() - widgets::em(ui) * 4.7 - 8.0).max(10.0);
        ui.visuals_mut().selection.bg_fill = colour_of(motion).gamma_multiply(0.6);
        let slider = Slider::new(&mut value, low..=high).clamping(SliderClamping::Edits).trailing_fill(true);
        ui.add(slider.show_value(false)).on_hover_text(format!("{} … {}", measure.show(low), measure.show(high)));
        if !(unit.limits[0]..=unit.limits[1]).contains(&value) {
            ui.visuals_mut().override_text_color = Some(theme::CAUTION);
        }
        ui.visuals_mut().selection.bg_fill = theme::SELECTED;
        fields::number(
            ui,
            &mut value,
            &measure,
            &self.locale.fill("bench-jog-axis", [("axis", axis.to_string().into())]),
        );
        if value != axes[axis] {
            self.focus.jog.0[axis as usize] =
                Some(value.clamp(unit.limits[0], unit.limits[1]).clamp(-limits::LENGTH_MM, limits::LENGTH_MM));
            self.focus.alarmed.clear();
        }
    }
}
