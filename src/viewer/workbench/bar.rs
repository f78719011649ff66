//! The bar over the workbench: files, history and running a job, and under it a clash with the disk.

use super::Workbench;
use super::draft::Draft;
use super::files::Clash;
use super::requests::{Purpose, Request};
use crate::report::Locale;
use crate::viewer::Viewer;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{self, Button, Label, Margin, RichText, Sides, Ui};

impl Workbench {
    pub(super) fn bar(&self, ui: &mut Ui, viewer: &Viewer, requests: &mut Vec<Request>) {
        let frame = widgets::panel_frame(theme::PANEL).inner_margin(Margin::symmetric(12, 6));
        egui::Panel::top("workbench bar").resizable(false).frame(frame).show(ui, |ui| {
            let mut runs = false;
            let right = |ui: &mut Ui| runs = self.draft.as_ref().is_some_and(|draft| run_button(ui, draft, viewer));
            widgets::row(ui, |ui| self.file_buttons(ui, viewer.locale(), requests), right);
            requests.extend(runs.then_some(Request::Run));
        });
        if let Some(clash) = &self.files.clash {
            let frame = frame.fill(theme::PANEL.lerp_to_gamma(theme::CAUTION, 0.2));
            let banner = egui::Panel::top("changed on disk").resizable(false).frame(frame);
            banner.show(ui, |ui| show_clash(ui, clash, viewer.locale(), requests));
        }
    }

    fn file_buttons(&self, ui: &mut Ui, locale: Locale, requests: &mut Vec<Request>) {
        let draft = self.draft.as_ref();
        let buttons = [
            (locale.text("bench-new"), "", true, Request::New),
            (locale.text("bench-open"), "", true, Request::Ask(Purpose::Open)),
            (locale.text("bench-save"), "Ctrl+S", draft.is_some(), Request::Save),
            (locale.text("bench-save-as"), "", draft.is_some(), Request::Ask(Purpose::Save)),
            (locale.text("bench-undo"), "Ctrl+Z", draft.is_some_and(Draft::can_undo), Request::Undo),
            (locale.text("bench-redo"), "Ctrl+Y", draft.is_some_and(Draft::can_redo), Request::Redo),
        ];
        ui.spacing_mut().item_spacing.x = 3.0;
        for (text, keys, enabled, request) in buttons {
            ui.add_space(if matches!(request, Request::Undo) { 10.0 } else { 0.0 });
            let button = ui.add_enabled(enabled, Button::new(text));
            let button = if keys.is_empty() { button } else { button.on_hover_text(keys) };
            requests.extend(button.clicked().then_some(request));
        }
        ui.spacing_mut().item_spacing.x = 10.0;
        ui.add_space(14.0);
        let Some(draft) = draft else { return };
        ui.label(widgets::bold(ui, &draft.file.description.name, 1.05));
        if self.files.is_loading() {
            ui.label(RichText::new(locale.text("bench-reading")).small().color(theme::ACCENT));
        } else if draft.is_edited() {
            ui.label(RichText::new(locale.text("bench-unsaved")).small().color(theme::CAUTION));
        }
        if let Some(path) = &draft.path {
            ui.add(Label::new(widgets::faint(path.display().to_string())).truncate());
        }
    }
}

fn run_button(ui: &mut Ui, draft: &Draft, viewer: &Viewer) -> bool {
    let locale = viewer.locale();
    let text = match (draft.name_for_jobs(), &viewer.job) {
        (None, _) => locale.text("bench-save-and-run"),
        (Some(_), Some(_)) => locale.text("bench-run"),
        (Some(_), None) => locale.text("bench-run-other"),
    };
    let button =
        if draft.errors() == 0 { widgets::main_button(ui, text) } else { ui.add_enabled(false, Button::new(text)) };
    button.on_disabled_hover_text(locale.text("bench-run-faulty")).clicked()
}

fn show_clash(ui: &mut Ui, clash: &Clash, locale: Locale, requests: &mut Vec<Request>) {
    let text = match &clash.theirs {
        Ok(_) => locale.text("bench-clash"),
        Err(error) => locale.fill("bench-clash-unreadable", [("cause", error.to_string().into())]),
    };
    let message = |ui: &mut Ui| {
        widgets::icon(ui, Icon::Caution, theme::CAUTION, widgets::em(ui) * 1.2);
        ui.add(Label::new(text).wrap());
    };
    Sides::new().shrink_left().wrap().show(ui, message, |ui| {
        requests.extend(ui.button(locale.text("bench-keep-mine")).clicked().then_some(Request::KeepMine));
        if clash.theirs.is_ok() && ui.button(locale.text("bench-take-theirs")).clicked() {
            requests.push(Request::TakeTheirs);
        }
    });
}
