//! What lies over the window: dialogs, the progress of loading, and messages.

use super::{gallery, keys, replay};
use crate::diagnostic::{Diagnostic, Severity};
use crate::job::{Job, Stage};
use crate::lesson::is_lesson_file;
use crate::report::Locale;
use crate::viewer::picker::FilePicker;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Dialog, Viewer};
use bevy_egui::egui::{Align2, Context, Frame, Grid, Id, Label, Modal, ProgressBar, Rect, RichText, ScrollArea, Ui};
use std::path::Path;

#[derive(Default)]
pub struct Dialogs {
    picker: FilePicker<Dialog>,
}

impl Dialogs {
    pub fn show(
        &mut self,
        context: &Context,
        view: Rect,
        shows_job: bool,
        viewer: &Viewer,
        commands: &mut Vec<Command>,
    ) {
        let locale = viewer.locale();
        match viewer.dialog {
            Some(Dialog::Gallery) => modal(context, locale.text("examples"), locale, commands, gallery::show),
            Some(Dialog::Shortcuts) => modal(context, locale.text("shortcuts"), locale, commands, shortcuts),
            Some(Dialog::Close) => modal(context, locale.text("close-title"), locale, commands, confirm_close),
            _ => self.pick_file(context, viewer, commands),
        }
        // A lesson revises its job as the learner types.
        let is_quiet = viewer.mode == crate::viewer::lessons::NAME && viewer.document.is_some();
        if let Some(loading) = viewer.loading.as_ref().filter(|_| !is_quiet) {
            centred(context, view, |ui| progress(ui, loading.stage, locale, commands));
        } else if viewer.document.is_none() && shows_job {
            centred(context, view, |ui| no_job(ui, viewer, commands));
        }
        if let Some(diagnostic) = &viewer.notice {
            // The toolbar has the very top, and the cards have the bottom.
            let below_toolbar = view.with_min_y(view.top() + context.global_style().spacing.interact_size.y + 14.0);
            widgets::floating(context, "notice", below_toolbar, Align2::CENTER_TOP, |ui| {
                context.move_to_top(ui.layer_id());
                notice(ui, diagnostic, locale, commands)
            });
        }
    }

    fn pick_file(&mut self, context: &Context, viewer: &Viewer, commands: &mut Vec<Command>) {
        let recent = viewer.preferences.recent.first();
        let folder = recent.and_then(|file| file.parent());
        match viewer.dialog.filter(|_| !self.picker.is_open()) {
            Some(purpose @ (Dialog::SaveJob | Dialog::Export(_))) => {
                let ending = if let Dialog::Export(what) = purpose { what.ending() } else { "toml" };
                // The file of a lesson's job is the lesson.
                let own_file = viewer.job.as_ref().and_then(Job::path).filter(|file| !is_lesson_file(file));
                let named = own_file.or(viewer.job.as_ref().and_then(|job| job.program.as_deref()).map(Path::new));
                let name = named.and_then(Path::file_stem).unwrap_or("job".as_ref()).to_string_lossy();
                self.picker.choose_to_save(purpose, folder, &format!("{name}.{ending}"), viewer.locale());
            }
            Some(purpose) => self.picker.choose(purpose, folder, viewer.locale()),
            None => {}
        }
        match self.picker.show(context) {
            Some((Dialog::Export(what), path)) => commands.push(Command::Export(what, path)),
            Some((Dialog::SaveJob, path)) => commands.push(Command::SaveJob(path)),
            Some((_, path)) => commands.extend([Command::SetMode(replay::NAME), Command::open(path)]),
            None => {}
        }
        if viewer.dialog.is_some() && !self.picker.is_open() {
            commands.push(Command::SetDialog(None));
        }
    }
}

fn modal(
    context: &Context,
    title: String,
    locale: Locale,
    commands: &mut Vec<Command>,
    content: fn(&mut Ui, Locale, &mut Vec<Command>),
) {
    let frame = Frame::window(&context.global_style()).fill(theme::PANEL);
    let response = Modal::new(Id::new(("dialog", &title))).frame(frame).show(context, |ui| {
        ui.set_width(widgets::em(ui) * 42.0);
        let title = widgets::bold(ui, title, 1.3);
        widgets::row(
            ui,
            |ui| drop(ui.label(title)),
            |ui| {
                if widgets::icon_button(ui, Icon::Close, &locale.text("close")).clicked() {
                    ui.close();
                }
            },
        );
        let height = context.content_rect().height() * 0.75;
        ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| content(ui, locale, commands));
    });
    commands.extend(response.should_close().then_some(Command::SetDialog(None)));
}

fn confirm_close(ui: &mut Ui, locale: Locale, commands: &mut Vec<Command>) {
    ui.label(locale.text("close-warning"));
    ui.horizontal(|ui| {
        commands
            .extend(widgets::main_button(ui, locale.text("close-stay")).clicked().then_some(Command::SetDialog(None)));
        commands.extend(ui.button(locale.text("close-anyway")).clicked().then_some(Command::Close));
    });
}

fn shortcuts(ui: &mut Ui, locale: Locale, _: &mut Vec<Command>) {
    ui.label(RichText::new(locale.text("keys-mouse")).color(theme::FAINT));
    Grid::new("shortcuts").num_columns(2).min_row_height(0.0).spacing([24.0, 6.0]).show(ui, |ui| {
        for (keys, meaning) in keys::HELP {
            ui.label(RichText::new(*keys).monospace().color(theme::ACCENT));
            ui.label(locale.text(meaning));
            ui.end_row();
        }
    });
}

fn centred(context: &Context, view: Rect, content: impl FnOnce(&mut Ui)) {
    widgets::floating(context, "centre", view, Align2::CENTER_CENTER, |ui| {
        Frame::window(ui.style()).fill(theme::PANEL).show(ui, |ui| {
            ui.set_width((widgets::em(ui) * 32.0).min(view.width() - 60.0));
            ui.spacing_mut().item_spacing.y = 10.0;
            content(ui);
        });
    });
}

fn progress(ui: &mut Ui, stage: Stage, locale: Locale, commands: &mut Vec<Command>) {
    let (share, text) = match stage {
        Stage::Program => (0.15, locale.text("loading-program")),
        Stage::Stock => (0.5, locale.text("loading-stock")),
        Stage::Motion => (0.75, locale.text("loading-motion")),
    };
    ui.label(text);
    ui.add(ProgressBar::new(share).desired_height(6.0).fill(theme::ACCENT));
    commands.extend(ui.button(locale.text("cancel")).clicked().then_some(Command::CancelLoading));
}

fn no_job(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let locale = viewer.locale();
    match &viewer.failure {
        Some(error) => {
            ui.label(widgets::bold(ui, locale.text("cannot-load"), 1.25).color(theme::CAUTION));
            ui.add(Label::new(error.to_string()).wrap().selectable(true));
            ui.label(widgets::faint(locale.text("cannot-load-hint")));
        }
        None => drop(ui.label(widgets::bold(ui, locale.text("drop-a-file"), 1.15))),
    }
    ui.horizontal(|ui| {
        if widgets::main_button(ui, locale.text("open-a-file")).clicked() {
            commands.push(Command::SetDialog(Some(Dialog::OpenFile)));
        }
        commands.extend(
            ui.button(locale.text("see-examples")).clicked().then_some(Command::SetDialog(Some(Dialog::Gallery))),
        );
    });
}

fn notice(ui: &mut Ui, diagnostic: &Diagnostic, locale: Locale, commands: &mut Vec<Command>) {
    let colour = if diagnostic.severity == Severity::Note { theme::CLEAR } else { theme::CAUTION };
    widgets::tinted_card(colour).show(ui, |ui| {
        ui.set_max_width(ui.available_width().min(widgets::em(ui) * 32.0));
        ui.horizontal(|ui| {
            if widgets::icon_button(ui, Icon::Close, &locale.text("dismiss")).clicked() {
                commands.push(Command::SetNotice(None));
            }
            ui.add(Label::new(diagnostic.to_string()).wrap());
        });
    });
}
