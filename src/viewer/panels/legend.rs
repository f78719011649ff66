//! What the colours of the stock mean.

use crate::report::{Locale, step_title, tool_title};
use crate::viewer::replay::{DEVIATION_BANDS, tool_colour};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Colouring, Document, Viewer};
use bevy_egui::egui::{Align2, Color32, Context, Label, Rect, RichText};

/// Colours repeat after this many, so more rows would not tell more.
const ROWS: usize = 7;

pub fn show(context: &Context, view: Rect, viewer: &Viewer) {
    let Some(document) = viewer.document.as_ref().filter(|_| !viewer.has_card()) else { return };
    show_rows(context, view, rows(viewer, document));
}

pub fn show_rows(context: &Context, view: Rect, rows: Vec<(Color32, String)>) {
    if rows.is_empty() {
        return;
    }
    widgets::floating(context, "legend", view, Align2::RIGHT_BOTTOM, |ui| {
        widgets::card(theme::PANEL.gamma_multiply(0.9)).show(ui, |ui| {
            ui.set_max_width(widgets::em(ui) * 16.0);
            ui.spacing_mut().interact_size.y = 0.0;
            ui.spacing_mut().item_spacing.y = 3.0;
            for (colour, text) in rows {
                ui.horizontal(|ui| {
                    widgets::swatch(ui, colour);
                    ui.add(Label::new(RichText::new(text).small()).truncate());
                });
            }
        });
    });
}

fn rows(viewer: &Viewer, document: &Document) -> Vec<(Color32, String)> {
    let (prepared, locale) = (&document.prepared, viewer.locale());
    let steps = &prepared.toolpath.steps;
    let begun =
        (0..viewer.step().map_or(0, |step| step + 1)).rev().filter(|&step| !prepared.step_moves(step).is_empty());
    let mut rows: Vec<_> = match viewer.display.colouring {
        Colouring::Plain => Vec::new(),
        // The tab of steps is the legend already.
        Colouring::Step if viewer.tab == "tab-steps" => Vec::new(),
        Colouring::Step => {
            let row = |step| (theme::series(step), format!("{}  {}", step + 1, step_title(prepared, step, locale)));
            begun.take(ROWS).map(row).collect()
        }
        Colouring::Tool => {
            let mut seen = std::collections::BTreeSet::new();
            let latest = begun.filter(|&step| seen.insert(steps[step].tool)).take(ROWS);
            let row = |step| Some((tool_colour(prepared, step), tool_title(prepared.tool_of(step)?, locale)));
            latest.filter_map(row).collect()
        }
        Colouring::Deviation => deviation_rows(prepared.tolerance, locale),
    };
    rows.reverse();
    rows
}

fn deviation_rows(tolerance: f64, locale: Locale) -> Vec<(Color32, String)> {
    let row = |&(colour, key, times): &(Color32, &str, f64)| {
        (colour, locale.fill(key, [("length", locale.units.length(times * tolerance).into())]))
    };
    DEVIATION_BANDS.iter().map(row).collect()
}
