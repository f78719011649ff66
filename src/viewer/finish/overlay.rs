//! What floats over the 3D view: the views, what the next click does, and what the colours mean.

use super::FinishMode;
use crate::planning::finish::Preview;
use crate::report::{Locale, short};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Framing, StandardView, Viewer, models};
use bevy_egui::egui::{Align2, Context, Margin, Rect, RichText, Sense, Stroke, TextStyle, Ui, pos2, vec2};

impl FinishMode {
    pub(super) fn overlay(&self, context: &Context, view: Rect, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (locale, card) = (viewer.locale(), widgets::card(theme::PANEL.gamma_multiply(0.9)));
        widgets::floating(context, "finishing views", view, Align2::LEFT_TOP, |ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 4.0);
            card.inner_margin(Margin::same(4)).show(ui, |ui| ui.horizontal_wrapped(|ui| views(ui, locale, commands)));
            card.show(ui, |ui| ui.label(RichText::new(self.hint(locale)).small()));
        });
        if let Some(previewed) = &self.previewed {
            widgets::floating(context, "pitch legend", view, Align2::RIGHT_BOTTOM, |ui| {
                card.show(ui, |ui| legend(ui, &previewed.preview, locale));
            });
        }
    }

    fn hint(&self, locale: Locale) -> String {
        match self.sketch.active {
            Some(_) if self.sketch.held.is_some() => locale.text("finish-hint-move"),
            Some(guide) => locale.fill("finish-hint-draw", [("number", (guide + 1).into())]),
            None if self.sketch.list.len() < 2 => locale.text("finish-hint-begin"),
            None => locale.text("finish-hint-edit"),
        }
    }
}

fn views(ui: &mut Ui, locale: Locale, commands: &mut Vec<Command>) {
    for (view, key) in StandardView::ALL {
        if ui.button(locale.text(key)).clicked() {
            commands.extend([Command::Look(view), Command::Frame(Framing::Everything)]);
        }
    }
}

fn legend(ui: &mut Ui, preview: &Preview, locale: Locale) {
    let (em, [low, high], [least, most]) = (widgets::em(ui), preview.scale, preview.pitch_range());
    ui.set_width(em * 17.0);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.label(widgets::bold(ui, locale.text("finish-legend"), 0.93));
    let range = [
        ("count", preview.passes.into()),
        ("least", short(least / locale.units.mm(), 3).into()),
        ("most", locale.units.length(most).into()),
    ];
    ui.label(widgets::faint(locale.fill("finish-range", range)));

    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), em * 2.3), Sense::hover());
    let bar = Rect::from_min_size(area.min + vec2(0.0, 4.0), vec2(area.width(), em * 0.8));
    let place = |pitch: f64| bar.left() + bar.width() * ((pitch - low) / (high - low)).clamp(0.0, 1.0) as f32;
    widgets::ramp(ui, bar, |share| models::file_colour(Some(preview.colour(low + (high - low) * f64::from(share)))));
    for pitch in [least, most] {
        ui.painter().vline(place(pitch), bar.y_range().expand(3.0), Stroke::new(2.0, theme::TEXT));
    }
    let shown = |pitch: f64| short(pitch / locale.units.mm(), 3);
    let labels = [
        (low, Align2::LEFT_BOTTOM, format!("{} {}", shown(low), locale.text("finish-dense"))),
        (low.midpoint(high), Align2::CENTER_BOTTOM, shown(low.midpoint(high))),
        (high, Align2::RIGHT_BOTTOM, format!("{} {}", locale.text("finish-sparse"), shown(high))),
    ];
    for (pitch, anchor, text) in labels {
        ui.painter().text(
            pos2(place(pitch), area.bottom()),
            anchor,
            text,
            TextStyle::Small.resolve(ui.style()),
            theme::FAINT,
        );
    }
}
