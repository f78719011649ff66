//! The bar at the top: opening files, the modes, and the preferences.

use super::{keys, replay};
use crate::report::{Language, Units};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Dialog, Export, Preferences, Viewer};
use bevy_egui::egui::{self, Button, Label, Margin, TextStyle, Ui};

pub fn show(ui: &mut Ui, modes: &[&'static str], viewer: &Viewer, commands: &mut Vec<Command>) {
    let frame = widgets::panel_frame(theme::BAR).inner_margin(Margin::symmetric(12, 7));
    egui::Panel::top("top bar").resizable(false).frame(frame).show(ui, |ui| {
        let mut from_the_right = Vec::new();
        widgets::row(ui, |ui| left(ui, modes, viewer, commands), |ui| right(ui, viewer, &mut from_the_right));
        commands.append(&mut from_the_right);
    });
}

fn left(ui: &mut Ui, modes: &[&'static str], viewer: &Viewer, commands: &mut Vec<Command>) {
    let locale = viewer.locale();
    widgets::icon(ui, Icon::Logo, theme::ACCENT, widgets::em(ui) * 1.35);
    ui.label(widgets::bold(ui, "milltwin", 1.15));
    ui.add_space(10.0);
    ui.menu_button(locale.text("menu-file"), |ui| file_menu(ui, viewer, commands));
    if ui.button(locale.text("examples")).clicked() {
        commands.push(Command::SetDialog(Some(Dialog::Gallery)));
    }
    ui.add_space(10.0);
    mode_tabs(ui, modes, viewer, commands);
    if let Some(job) = viewer.job.as_ref().filter(|_| ui.available_width() > widgets::em(ui) * 6.0) {
        ui.separator();
        ui.add(Label::new(widgets::bold(ui, job.title(), 1.0)).truncate());
    }
}

/// One menu, where the bar is too short for a tab each.
fn mode_tabs(ui: &mut Ui, modes: &[&'static str], viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, font) = (viewer.locale(), TextStyle::Button.resolve(ui.style()));
    let padding = 2.0 * ui.spacing().button_padding.x + ui.spacing().item_spacing.x;
    let width =
        |mode: &&str| ui.painter().layout_no_wrap(locale.text(mode), font.clone(), theme::TEXT).size().x + padding;
    let fits = modes.iter().map(width).sum::<f32>() <= ui.available_width();
    let mut tabs = |ui: &mut Ui| {
        for &mode in modes {
            if widgets::tab(ui, locale.text(mode), mode == viewer.mode).clicked() {
                commands.push(Command::SetMode(mode));
            }
        }
    };
    if fits {
        tabs(ui);
    } else {
        ui.menu_button(format!("{} ⏷", locale.text(viewer.mode)), tabs);
    }
}

fn file_menu(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, has_job) = (viewer.locale(), viewer.job.is_some());
    ui.set_min_width(widgets::em(ui) * 17.0);
    let entries = [
        (locale.text("open"), keys::OPEN, true, Command::SetDialog(Some(Dialog::OpenFile))),
        (locale.text("reload"), "F5", has_job, Command::Reload),
        (locale.text("save-job"), keys::SAVE, has_job, Command::SetDialog(Some(Dialog::SaveJob))),
    ];
    for (text, shortcut, enabled, command) in entries {
        if ui.add_enabled(enabled, Button::new(text).shortcut_text(shortcut)).clicked() {
            commands.push(command);
        }
    }
    ui.separator();
    let is_checked = viewer.outcome().is_some();
    for (what, key, _) in Export::ALL {
        if ui.add_enabled(is_checked, Button::new(locale.text(key))).clicked() {
            commands.push(Command::SetDialog(Some(Dialog::Export(what))));
        }
    }
    if !viewer.preferences.recent.is_empty() {
        widgets::section(ui, locale.text("recent"));
    }
    for file in &viewer.preferences.recent {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(file.display().to_string()).clicked() {
            commands.extend([Command::SetMode(replay::NAME), Command::open(file)]);
        }
    }
}

/// From the right edge inwards.
fn right(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, now) = (viewer.locale(), &viewer.preferences);
    let mut wanted = now.clone();
    if ui.button(locale.text("shortcuts")).clicked() {
        commands.push(Command::SetDialog(Some(Dialog::Shortcuts)));
    }
    wanted.shop_mode ^= ui.add(Button::new(locale.text("shop-mode")).selected(now.shop_mode)).clicked();
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.add_space(8.0);
    for (language, name) in [(Language::Japanese, "日本語"), (Language::English, "English")] {
        if ui.add(Button::new(name).selected(now.language == language)).clicked() {
            wanted.language = language;
        }
    }
    ui.add_space(8.0);
    for (units, name) in [(Units::Inch, "inch"), (Units::Mm, "mm")] {
        if ui.add(Button::new(name).selected(now.units == units)).clicked() {
            wanted = Preferences { units, ..wanted };
        }
    }
    commands.extend((wanted != *now).then_some(Command::SetPreferences(wanted)));
}
