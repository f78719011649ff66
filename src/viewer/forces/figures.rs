//! The material, the figures at the current time, and the key to the colours.

use super::{ForceView, scale_colour};
use crate::analysis::Quantity;
use crate::job::Job;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, PathShown, Selection, Viewer};
use bevy_egui::egui::{Align2, Color32, ComboBox, Context, Rect, RichText, Sense, Ui, vec2};

impl ForceView {
    /// Choosing one checks the job again, since force and power may then pass a limit.
    pub fn show_material(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let Some((work, load)) = self.work.as_ref().and_then(|work| Some((work, work.load()?))) else { return };
        let (locale, job, name) = (viewer.locale(), &work.outcome.prepared.job, load.material.name.as_str());
        let shown =
            if job.material.is_some() { name.into() } else { locale.fill("forces-assumed", [("name", name.into())]) };
        let choose = |ui: &mut Ui| {
            let list = ComboBox::from_id_salt("material").selected_text(shown).show_ui(ui, |ui| {
                for material in &load.materials {
                    let is_chosen = job.material.is_some() && material.name == name;
                    if ui.selectable_label(is_chosen, &material.name).on_hover_text(&material.source).clicked() {
                        let job = Job { material: Some(material.name.clone()), ..job.clone() };
                        commands.push(Command::Revise(job.into()));
                    }
                }
            });
            widgets::name(&list.response.on_hover_text(&load.material.source), &locale.text("forces-material"));
        };
        widgets::row(ui, |ui| drop(ui.label(locale.text("forces-material"))), choose);
    }

    /// Each quantity at the current time, with a bar for its share of the program's peak.
    pub fn show_figures(&self, ui: &mut Ui, viewer: &Viewer) {
        let (Some(load), locale) = (self.work.as_ref().and_then(|work| work.load()), viewer.locale()) else { return };
        widgets::section(ui, locale.text("forces-now"));
        widgets::card(theme::BAR).show(ui, |ui| {
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (3.0, 0.0);
            for quantity in Quantity::ALL {
                let curve = load.curve(quantity);
                let value = curve.piece_at(viewer.playback.time).map_or(0.0, |piece| curve.pieces[piece].1);
                figure(ui, locale.quantity_name(quantity), locale.units.amount(quantity, value));
                let (track, _) = ui.allocate_exact_size(vec2(ui.available_width(), 3.0), Sense::hover());
                let share = (value / curve.peak.max(f64::MIN_POSITIVE)) as f32;
                ui.painter().rect_filled(track, 2, theme::CONTROL);
                ui.painter().rect_filled(track.split_left_right_at_fraction(share).0, 2, scale_colour(share));
                ui.add_space(1.0);
            }
        });
    }

    /// In a corner of the 3D view.
    pub fn show_legend(&self, context: &Context, view: Rect, viewer: &Viewer) {
        let is_seen = viewer.selection == Selection::Nothing && viewer.display.path != PathShown::Hidden;
        let Some(load) = self.work.as_ref().and_then(|work| work.load()).filter(|_| is_seen) else { return };
        let locale = viewer.locale();
        widgets::floating(context, "load legend", view, Align2::RIGHT_BOTTOM, |ui| {
            widgets::card(theme::PANEL.gamma_multiply(0.9)).show(ui, |ui| {
                ui.set_width(widgets::em(ui) * 14.0);
                let title = locale.quantity_name(self.quantity);
                colour_key(ui, title, locale.units.amount(self.quantity, load.curve(self.quantity).peak));
            });
        });
    }
}

pub fn figure(ui: &mut Ui, name: String, value: String) {
    let (name, value) = (RichText::new(name).color(theme::FAINT), widgets::bold(ui, value, 1.0));
    widgets::row(ui, |ui| drop(ui.label(name)), |ui| drop(ui.label(value)));
}

/// The scale of colours, from zero to `most`.
pub fn colour_key(ui: &mut Ui, title: String, most: String) {
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (3.0, 0.0);
        let most = RichText::new(format!("0 – {most}")).small().color(Color32::WHITE);
        widgets::row(ui, |ui| drop(ui.label(widgets::faint(title))), |ui| drop(ui.label(most)));
        let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 6.0), Sense::hover());
        widgets::ramp(ui, bar, scale_colour);
    });
}
