//! The card over the 3D view that explains what is selected: a finding, a place on the part, or a measurement.

use super::findings::appearance;
use crate::report::{Locale, Wording, clock, finding_place, step_title, tool_title};
use crate::twin::Finding;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Selection, Viewer};
use bevy_egui::egui::{Align2, Color32, Context, Label, Rect, RichText, Ui};
use glam::DVec3;

pub fn show(context: &Context, view: Rect, viewer: &Viewer, commands: &mut Vec<Command>) {
    let Some(document) = viewer.document.as_ref().filter(|_| viewer.has_card()) else { return };
    let mut card = Card { document, locale: viewer.locale(), closes: viewer.selection != Selection::Nothing, commands };
    let finding = viewer.finding_in_view();
    let colour = finding.map_or(theme::ACCENT, |finding| appearance(finding).1);
    widgets::floating(context, "card", view, Align2::RIGHT_BOTTOM, |ui| {
        widgets::tinted_card(colour).show(ui, |ui| {
            let em = widgets::em(ui);
            ui.set_width((em * if finding.is_some() { 38.0 } else { 22.0 }).min(view.width() - em * 9.0));
            ui.spacing_mut().item_spacing.y = 4.0;
            match (&viewer.selection, finding) {
                (_, Some(finding)) => card.finding(ui, finding),
                (&Selection::Surface { point, waypoint }, _) => card.surface(ui, point, waypoint),
                (Selection::Measure(points), _) => card.measurement(ui, points),
                _ => {}
            }
        });
    });
}

struct Card<'a> {
    document: &'a Document,
    locale: Locale,
    /// False for a card that goes by itself as the tool moves on.
    closes: bool,
    commands: &'a mut Vec<Command>,
}

impl Card<'_> {
    fn heading(&mut self, ui: &mut Ui, title: String, colour: Color32) {
        let (title, locale) = (widgets::bold(ui, title, 1.1).color(colour), self.locale);
        widgets::row(
            ui,
            |ui| drop(ui.label(title)),
            |ui| {
                if self.closes && widgets::icon_button(ui, Icon::Close, &locale.text("close")).clicked() {
                    self.commands.push(Command::Select(Selection::Nothing));
                }
            },
        );
    }

    fn code(&self, ui: &mut Ui, (source, line): (u16, u32)) {
        let text = self.document.line(source.into(), line).trim();
        ui.add(Label::new(RichText::new(&text[..text.floor_char_boundary(200)]).monospace()).truncate());
    }

    fn finding(&mut self, ui: &mut Ui, finding: &Finding) {
        let (prepared, locale) = (&self.document.prepared, self.locale);
        let record = self.document.outcome.as_ref().map(|outcome| &outcome.record);
        let wording = Wording::of(finding, prepared, record, locale);
        self.heading(ui, wording.title, appearance(finding).1);
        ui.label(wording.what);
        ui.label(RichText::new(locale.fill("remedy", [("remedy", wording.remedy.into())])).color(theme::CLEAR));
        ui.label(widgets::faint(format!("{} · {}", finding_place(finding, prepared, locale), clock(finding.time_s))));
    }

    fn surface(&mut self, ui: &mut Ui, point: DVec3, waypoint: Option<usize>) {
        let (prepared, locale) = (&self.document.prepared, self.locale);
        match waypoint.map(|index| (index, &prepared.toolpath.waypoints[index])) {
            None => self.heading(ui, locale.text("surface-uncut"), theme::TEXT),
            Some((index, waypoint)) => {
                let step = waypoint.step as usize;
                self.heading(ui, locale.fill("surface-cut", [("line", waypoint.line.into())]), theme::TEXT);
                self.code(ui, (waypoint.source, waypoint.line));
                ui.label(format!("{}  {}", step + 1, step_title(prepared, step, locale)));
                ui.label(prepared.tool_of(step).map(|tool| tool_title(tool, locale)).unwrap_or_default());
                if ui.button(locale.text("surface-go")).clicked() {
                    self.commands.extend([Command::Pause, Command::Seek(prepared.move_times(index).end)]);
                }
            }
        }
        ui.label(widgets::faint(locale.units.point(point)));
    }

    fn measurement(&mut self, ui: &mut Ui, points: &[DVec3]) {
        let locale = self.locale;
        let &[from, to] = points else {
            self.heading(ui, locale.text("measure-title"), theme::TEXT);
            ui.label(if points.is_empty() { locale.text("measure-first") } else { locale.text("measure-second") });
            points.iter().for_each(|&point| drop(ui.label(widgets::faint(locale.units.point(point)))));
            return;
        };
        self.heading(ui, locale.units.length(from.distance(to)), theme::TEXT);
        let [x, y, z] = (to - from).abs().to_array().map(|along| locale.units.coordinate(along));
        ui.label(format!("ΔX {x}   ΔY {y}   ΔZ {z}"));
        points.iter().for_each(|&point| drop(ui.label(widgets::faint(locale.units.point(point)))));
    }
}
