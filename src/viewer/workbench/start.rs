//! The dialogs that begin a machine, and that ask before unsaved edits are lost.

use super::files::Start;
use super::requests::{Purpose, Request};
use super::{fields, geometry, tree};
use crate::machine::{GeometryFile, LinkCode, bundled_names};
use crate::report::Locale;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Button, Context, Frame, Id, Modal, RichText, ScrollArea, TextEdit, Ui};
use std::path::PathBuf;

/// Each has a message `bench-code-CODE`.
const USUAL_CODES: [&str; 6] = ["1203", "0123", "41203", "640213", "650123", "012364"];

pub struct Starter {
    is_open: bool,
    code: String,
    meshes: Vec<PathBuf>,
    /// The units and the way up of the meshes.
    like: GeometryFile,
}

impl Default for Starter {
    fn default() -> Self {
        Self { is_open: false, code: USUAL_CODES[0].into(), meshes: Vec::new(), like: GeometryFile::default() }
    }
}

impl Starter {
    pub fn open(&mut self, meshes: Vec<PathBuf>) {
        (self.is_open, self.meshes) = (true, meshes);
    }

    pub fn show(&mut self, context: &Context, locale: Locale, is_covered: bool, requests: &mut Vec<Request>) {
        if !self.is_open || is_covered {
            return;
        }
        let frame = Frame::window(&context.global_style()).fill(theme::PANEL);
        let dialog = Modal::new(Id::new("new machine")).frame(frame).show(context, |ui| {
            ui.set_width((widgets::em(ui) * 54.0).min(context.content_rect().width() - 60.0));
            let title = widgets::bold(ui, locale.text("bench-new-title"), 1.3);
            let close = |ui: &mut Ui| {
                if widgets::icon_button(ui, Icon::Close, &locale.text("close")).clicked() {
                    ui.close();
                }
            };
            widgets::row(ui, |ui| drop(ui.label(title)), close);
            let height = context.content_rect().height() * 0.8;
            let columns = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing.x = 22.0;
                ui.columns_const(|[left, right]| bundled(left, locale).or(self.own(right, locale, requests)))
            };
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, columns).inner
        });
        self.is_open = !dialog.should_close() && dialog.inner.is_none();
        requests.extend(dialog.inner.map(Request::Start));
    }

    fn own(&mut self, ui: &mut Ui, locale: Locale, requests: &mut Vec<Request>) -> Option<Start> {
        ui.spacing_mut().item_spacing.x = 6.0;
        widgets::section(ui, locale.text("bench-new-own"));
        let code = self.link_code(ui, locale);
        widgets::section(ui, locale.text("bench-new-meshes"));
        ui.horizontal(|ui| {
            if ui.button(locale.text("bench-choose-meshes")).clicked() {
                requests.push(Request::Ask(Purpose::FirstMeshes));
            }
            let count = locale.fill("bench-mesh-count", [("count", self.meshes.len().into())]);
            ui.label(RichText::new(count).color(theme::FAINT));
        });
        geometry::units_and_up(ui, &mut self.like, locale);
        ui.add_space(8.0);
        let text = if self.meshes.is_empty() { "bench-begin-shapes" } else { "bench-begin-meshes" };
        let button =
            ui.horizontal(|ui| ui.add_enabled_ui(code.is_some(), |ui| widgets::main_button(ui, locale.text(text))));
        let code = code.filter(|_| button.inner.inner.clicked())?;
        let entry = |path: &PathBuf| GeometryFile { file: path.display().to_string(), ..self.like.clone() };
        let entries: Vec<_> = self.meshes.iter().map(entry).collect();
        Some(if entries.is_empty() { Start::Shapes(code) } else { Start::Meshes(code, entries) })
    }

    fn link_code(&mut self, ui: &mut Ui, locale: Locale) -> Option<LinkCode> {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = [3.0, 3.0].into();
            for code in USUAL_CODES {
                let button = Button::new(locale.text(&format!("bench-code-{code}"))).selected(self.code == code);
                if ui.add(button).clicked() {
                    self.code = code.into();
                }
            }
        });
        fields::labelled(ui, locale.text("bench-link-code"), |ui| {
            let field = ui.add(fields::styled(TextEdit::singleline(&mut self.code), ui, widgets::em(ui) * 6.0));
            widgets::name(&field, &locale.text("bench-new-code"));
        });
        ui.vertical(|ui| fields::note(ui, locale.text("bench-link-code-about")));
        let code = self.code.parse::<LinkCode>().ok();
        match &code {
            Some(code) => tree::chain(ui, code.motions(), locale),
            None => drop(ui.colored_label(theme::CAUTION, locale.text("bench-link-code-rule"))),
        }
        code
    }
}

/// A bundled machine's title is the message `bench-bundled-NAME`.
fn bundled(ui: &mut Ui, locale: Locale) -> Option<Start> {
    ui.spacing_mut().item_spacing.x = 6.0;
    widgets::section(ui, locale.text("bench-new-bundled"));
    let card = |name: &&str| {
        let content = |ui: &mut Ui| {
            ui.label(widgets::bold(ui, *name, 1.0));
            ui.label(widgets::faint(locale.text(&format!("bench-bundled-{name}"))));
        };
        widgets::card_button(ui, Id::new(name), name, false, content).clicked()
    };
    let clicked: Vec<_> = bundled_names().filter(card).collect();
    clicked.first().map(|&name| Start::Named(name.into(), PathBuf::new()))
}

#[derive(Clone, Copy)]
pub enum Answer {
    Save,
    Discard,
    Cancel,
}

pub fn confirm(context: &Context, locale: Locale) -> Option<Answer> {
    let frame = Frame::window(&context.global_style()).fill(theme::PANEL);
    let dialog = Modal::new(Id::new("unsaved machine")).frame(frame).show(context, |ui| {
        ui.set_width(widgets::em(ui) * 28.0);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.label(widgets::bold(ui, locale.text("bench-confirm"), 1.15));
        let buttons = |ui: &mut Ui| {
            let save = widgets::main_button(ui, locale.text("bench-confirm-save")).clicked().then_some(Answer::Save);
            let discard = ui.button(locale.text("bench-confirm-discard")).clicked().then_some(Answer::Discard);
            save.or(discard).or(ui.button(locale.text("cancel")).clicked().then_some(Answer::Cancel))
        };
        ui.horizontal(buttons).inner
    });
    dialog.inner.or(dialog.should_close().then_some(Answer::Cancel))
}
