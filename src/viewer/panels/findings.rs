//! The list of findings, and below it the notes on what was assumed.

use crate::diagnostic::{Diagnostic, Severity};
use crate::report::{Locale, Wording, capitalised, clock, finding_place};
use crate::twin::Finding;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Panel, Selection, Viewer};
use bevy_egui::egui::{Color32, Id, RichText, ScrollArea, Ui};

/// A wrong setup can give thousands, and only the first matter.
const LISTED: usize = 100;

#[derive(Default)]
pub struct Findings {
    /// The finding that was last scrolled into view.
    followed: Option<usize>,
}

pub fn appearance(finding: &Finding) -> (Icon, Color32) {
    if finding.is_error() { (Icon::Danger, theme::DANGER) } else { (Icon::Caution, theme::CAUTION) }
}

impl Panel for Findings {
    fn name(&self) -> &'static str {
        "tab-findings"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let Some(document) = &viewer.document else { return };
        ScrollArea::vertical().id_salt("findings").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            self.list(ui, viewer, document, commands);
            notes(ui, &document.diagnostics, viewer.locale());
        });
    }
}

impl Findings {
    fn list(&mut self, ui: &mut Ui, viewer: &Viewer, document: &Document, commands: &mut Vec<Command>) {
        let locale = viewer.locale();
        let selected = if let Selection::Finding(index) = viewer.selection { Some(index) } else { None };
        let follow = std::mem::replace(&mut self.followed, selected) != selected;
        let record = document.outcome.as_ref().map(|outcome| &outcome.record);
        if document.findings.is_empty() && viewer.outcome().is_some() {
            ui.label(widgets::faint(locale.text("no-findings")));
        }
        let first = selected.unwrap_or(0) / LISTED * LISTED;
        for (index, finding) in document.findings.iter().enumerate().skip(first).take(LISTED) {
            let wording = Wording::of(finding, &document.prepared, record, locale);
            let (title, (icon, colour)) = (format!("{}  {}", index + 1, wording.title), appearance(finding));
            let response =
                widgets::card_button(ui, Id::new(("finding", index)), &title, selected == Some(index), |ui| {
                    let left = |ui: &mut Ui| {
                        widgets::icon(ui, icon, colour, widgets::em(ui));
                        ui.label(widgets::bold(ui, &title, 0.95));
                    };
                    widgets::row(ui, left, |ui| drop(ui.label(widgets::faint(clock(finding.time_s)))));
                    ui.label(widgets::faint(finding_place(finding, &document.prepared, locale)));
                });
            if follow && selected == Some(index) {
                response.scroll_to_me(None);
            }
            commands.extend(response.clicked().then_some(Command::ShowFinding(index)));
        }
        let more = document.findings.len().saturating_sub(first + LISTED);
        if more > 0 && ui.button(locale.fill("more-findings", [("count", more.into())])).clicked() {
            commands.push(Command::ShowFinding(first + LISTED));
        }
    }
}

/// Advice on the command line is of no use in the window.
fn without_flags(message: &str) -> &str {
    message.rsplit_once("; ").filter(|(_, advice)| advice.contains(" --")).map_or(message, |(fact, _)| fact)
}

/// Errors among the diagnostics are findings already.
fn notes(ui: &mut Ui, diagnostics: &[Diagnostic], locale: Locale) {
    let mut notes: Vec<_> = diagnostics.iter().filter(|note| note.severity != Severity::Error).collect();
    notes.sort_by_key(|note| std::cmp::Reverse(note.severity));
    if !notes.is_empty() {
        widgets::section(ui, locale.text("notes"));
    }
    for note in notes.into_iter().take(LISTED) {
        let colour = if note.severity == Severity::Warning { theme::CAUTION } else { theme::FAINT };
        let line = note.line.map(|line| format!("{}: ", locale.fill("place-line", [("line", line.into())])));
        widgets::card(theme::CARD).show(ui, |ui| {
            ui.set_width(ui.available_width());
            let heading = Some(locale.phrase(note.code)).filter(|heading| heading != note.code);
            heading.into_iter().for_each(|heading| drop(ui.label(RichText::new(heading).small())));
            ui.label(
                widgets::faint(line.unwrap_or_default() + &capitalised(without_flags(&note.message))).color(colour),
            );
        });
    }
}
