//! The position display, as on a control: tip, axes, tool, feed and spindle.

use crate::machine::Axis;
use crate::report::{Locale, fixed, tool_title};
use crate::toolpath::{Feed, Waypoint};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Document, Viewer};
use bevy_egui::egui::{FontId, Label, RichText, Ui};

pub fn show(ui: &mut Ui, viewer: &Viewer) {
    let Some(document) = &viewer.document else { return };
    let (locale, prepared) = (viewer.locale(), &document.prepared);
    widgets::card(theme::BAR).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = 0.0;
        positions(ui, document, locale);
        let Some(waypoint) = viewer.waypoint().map(|index| &prepared.toolpath.waypoints[index]) else { return };
        ui.separator();
        if let Some(tool) = prepared.tool_of(waypoint.step as usize) {
            ui.add(Label::new(tool_title(tool, locale)).truncate());
        }
        let colour = if waypoint.is_rapid() { theme::RAPID_PATH } else { theme::TEXT };
        let feed = RichText::new(feed(waypoint, locale)).color(colour);
        widgets::row(ui, |ui| drop(ui.label(feed)), |ui| drop(ui.label(spindle(waypoint, locale))));
    });
}

fn positions(ui: &mut Ui, document: &Document, locale: Locale) {
    let (units, motion, now) = (locale.units, &document.prepared.motion, document.twin.moment());
    let (in_work, values) = (Axis::LINEAR.into_iter().zip(motion.tip_at(now).to_array()), motion.axes_at(now));
    let axes = document.prepared.machine().into_iter().flat_map(|machine| machine.axes());
    let axes: Vec<_> = axes.map(|(axis, _)| (axis, values[axis])).collect();
    let column = |ui: &mut Ui, title: String, values: Vec<(Axis, f64)>, colour| {
        ui.label(widgets::faint(title));
        for (axis, value) in values {
            let text = if axis.is_rotary() { fixed(value, 3) } else { units.coordinate(value) };
            let number = RichText::new(text).font(FontId::monospace(widgets::em(ui) * 1.1)).color(colour);
            let letter = widgets::bold(ui, axis.to_string(), 1.0).color(theme::ACCENT);
            widgets::row(ui, |ui| drop(ui.label(letter)), |ui| drop(ui.label(number)));
        }
    };
    ui.spacing_mut().item_spacing.x = 14.0;
    ui.columns(if axes.is_empty() { 1 } else { 2 }, |columns| {
        columns.iter_mut().for_each(|column| column.spacing_mut().item_spacing.x = 2.0);
        let title = locale.fill("readout-work", [("units", units.symbol().into())]);
        column(&mut columns[0], title, in_work.collect(), theme::TEXT);
        if let Some(ui) = columns.get_mut(1) {
            column(ui, locale.text("readout-machine"), axes, theme::FAINT);
        }
    });
}

fn feed(waypoint: &Waypoint, locale: Locale) -> String {
    match waypoint.feed {
        Feed::Rapid => locale.text("rapid"),
        Feed::PerMinute(rate) => format!("F {}", locale.units.feed(rate)),
        Feed::InverseTime(rate) => format!("F {} /min", fixed(rate, 1)),
    }
}

fn spindle(waypoint: &Waypoint, locale: Locale) -> String {
    match waypoint.spindle_rpm {
        0.0 => locale.text("spindle-off"),
        rpm => format!("S {:.0}{}", rpm.abs(), if rpm < 0.0 { " M4" } else { "" }),
    }
}
