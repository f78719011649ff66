//! The bar at the bottom: the timeline, and the buttons that play and step.

use super::timeline;
use crate::report::{clock, short};
use crate::viewer::Direction::{Back, Forward};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Preferences, Viewer};
use bevy_egui::egui::{self, Button, FontId, Label, RichText, Ui, WidgetInfo, WidgetType, vec2};

pub fn show(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    egui::Panel::bottom("transport").resizable(false).frame(widgets::panel_frame(theme::BAR)).show(ui, |ui| {
        ui.add_enabled_ui(viewer.document.is_some(), |ui| {
            timeline::show(ui, viewer, commands);
            let mut from_the_right = Vec::new();
            widgets::row(ui, |ui| buttons(ui, viewer, commands), |ui| speed(ui, viewer, &mut from_the_right));
            commands.append(&mut from_the_right);
        });
    });
}

fn buttons(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let locale = viewer.locale();
    let has_findings = viewer.document.as_ref().is_some_and(|document| !document.findings.is_empty());
    let buttons = [
        (Icon::Restart, locale.text("restart"), Command::Seek(0.0)),
        (Icon::Step(false), locale.text("previous-step"), Command::StepWorkingstep(Back)),
        (Icon::Move(false), locale.text("previous-move"), Command::StepMove(Back)),
        match viewer.playback.playing {
            true => (Icon::Pause, locale.text("pause"), Command::Pause),
            false => (Icon::Play, locale.text("play"), Command::Play),
        },
        (Icon::Move(true), locale.text("next-move"), Command::StepMove(Forward)),
        (Icon::Step(true), locale.text("next-step"), Command::StepWorkingstep(Forward)),
        (Icon::Finding(false), locale.text("previous-finding"), Command::StepFinding(Back)),
        (Icon::Finding(true), locale.text("next-finding"), Command::StepFinding(Forward)),
    ];
    ui.spacing_mut().item_spacing.x = 4.0;
    for (icon, name, command) in buttons {
        ui.add_space(if matches!(icon, Icon::Step(false) | Icon::Finding(false)) { 10.0 } else { 0.0 });
        let enabled = has_findings || !matches!(icon, Icon::Finding(_));
        if ui.add_enabled_ui(enabled, |ui| widgets::icon_button(ui, icon, &name)).inner.clicked() {
            commands.push(command);
        }
    }
    ui.add_space(12.0);
    let font = FontId::monospace(widgets::em(ui) * 1.1);
    ui.label(RichText::new(clock(viewer.playback.time)).font(font.clone()));
    ui.label(RichText::new(format!("/ {}", clock(viewer.duration()))).font(font).color(theme::FAINT));
}

/// From the right edge inwards.
fn speed(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, height) = (viewer.locale(), ui.spacing().interact_size.y);
    let mut button = |ui: &mut Ui, sign: &str, name: String, direction| {
        let response = ui.add(Button::new(sign).min_size(vec2(height * 1.1, height)));
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &name));
        if response.on_hover_text(&name).clicked() {
            commands.push(Command::SetSpeed(viewer.playback.next_speed(direction)));
        }
    };
    button(ui, "+", locale.text("faster"), Forward);
    let speed = widgets::bold(ui, format!("{}×", short(viewer.playback.speed, 1)), 1.0);
    ui.add_sized([widgets::em(ui) * 3.2, height], Label::new(speed));
    button(ui, "−", locale.text("slower"), Back);
    ui.label(RichText::new(locale.text("speed")).color(theme::FAINT));
    ui.add_space(14.0);
    let mut stop_on_collision = viewer.preferences.stop_on_collision;
    if ui.checkbox(&mut stop_on_collision, locale.text("stop-on-collision")).changed() {
        commands.push(Command::SetPreferences(Preferences { stop_on_collision, ..viewer.preferences.clone() }));
    }
}
