//! The answer at a glance: is it safe, and how long does it take?

use crate::report::{Verdict, assumptions, clock};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Viewer};
use bevy_egui::egui::{Color32, Label, ProgressBar, Sense, Ui};

pub fn show(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let locale = viewer.locale();
    let document = viewer.document.as_ref().filter(|_| viewer.loading.is_none());
    let (icon, colour, headline) = headline(viewer, document);
    widgets::tinted_card(colour).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().interact_size.y = 0.0;
        ui.spacing_mut().item_spacing = [10.0, 3.0].into();
        ui.horizontal(|ui| {
            widgets::icon(ui, icon, colour, widgets::em(ui) * 2.6);
            ui.vertical(|ui| {
                ui.add(Label::new(widgets::bold(ui, headline, 1.25).color(colour)).wrap());
                let time = document.map_or_else(|| "–".into(), |document| clock(document.prepared.duration()));
                ui.label(locale.fill("cycle-time", [("time", time.into())]));
            });
        });
        let Some(document) = document else { return };
        if document.outcome.is_none() {
            let share = document.checked_s / document.prepared.duration().max(1e-9);
            ui.add(ProgressBar::new(share as f32).desired_height(4.0).fill(colour));
        }
        let caveats = cuts_nothing(document).then(|| locale.text("nothing-cut")).into_iter();
        for text in caveats.chain(assumptions(&document.prepared, locale)) {
            let text = widgets::faint(text).color(theme::CAUTION);
            if ui.add(Label::new(text).wrap().sense(Sense::click())).clicked() {
                commands.push(Command::SetTab("tab-setup"));
            }
        }
    });
}

/// Then the stock is probably not where the program expects it, and finding nothing means little.
fn cuts_nothing(document: &Document) -> bool {
    document.outcome.as_ref().is_some_and(|outcome| outcome.record.removed_mm3() == 0.0)
}

fn headline(viewer: &Viewer, document: Option<&Document>) -> (Icon, Color32, String) {
    let locale = viewer.locale();
    let Some(document) = document else {
        return match (&viewer.loading, viewer.failure.is_some() || viewer.job.is_some()) {
            (Some(_), _) => (Icon::Waiting, theme::FAINT, locale.text("loading")),
            (None, true) => (Icon::Caution, theme::CAUTION, locale.text("not-checked")),
            (None, false) => (Icon::Waiting, theme::FAINT, locale.text("no-job")),
        };
    };
    let verdict = Verdict::of(&document.findings);
    match verdict {
        Verdict::Unsafe(_) => (Icon::Danger, theme::DANGER, verdict.headline(locale)),
        _ if document.outcome.is_none() => (Icon::Waiting, theme::ACCENT, locale.text("checking")),
        Verdict::Clear if !cuts_nothing(document) => (Icon::Clear, theme::CLEAR, verdict.headline(locale)),
        _ => (Icon::Caution, theme::CAUTION, verdict.headline(locale)),
    }
}
