//! The side panels: surface and guides on the left; tool, path and result on the right.

use super::work::{Choices, Part, Planned};
use super::{FinishMode, Purpose};
use crate::diagnostic::{Diagnostic, Severity};
use crate::planning::finish::{Direction, Spacing, Strategy};
use crate::report::{Locale, clock, short};
use crate::tool::ToolKind;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Viewer};
use bevy_egui::egui::{Button, DragValue, Id, Label, ProgressBar, RichText, ScrollArea, Ui};

impl FinishMode {
    pub(super) fn guide_form(&mut self, ui: &mut Ui, viewer: &Viewer) {
        let locale = viewer.locale();
        widgets::section(ui, locale.text("finish-surface"));
        self.surface_card(ui, locale);
        ui.horizontal_wrapped(|ui| {
            self.file_button(ui, locale.text("finish-open-surface"), Purpose::OpenSurface, true, viewer);
            if ui.button(locale.text("finish-example")).clicked() {
                self.opening = Some(Part::open(None, &viewer.waker));
            }
        });
        widgets::section(ui, locale.text("finish-guides"));
        ui.horizontal_wrapped(|ui| {
            if ui.button(locale.text("finish-new-guide")).clicked() {
                self.sketch.add_guide();
            }
            if ui.add_enabled(self.sketch.can_undo(), Button::new(locale.text("finish-undo"))).clicked() {
                self.sketch.undo();
            }
            self.file_button(ui, locale.text("finish-open-guides"), Purpose::OpenGuides, true, viewer);
            let has_guides = !self.sketch.guides().list.is_empty();
            self.file_button(ui, locale.text("finish-save-guides"), Purpose::SaveGuides, has_guides, viewer);
        });
        ui.add_space(2.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.guide_list(ui, locale));
    }

    fn file_button(&mut self, ui: &mut Ui, text: String, purpose: Purpose, enabled: bool, viewer: &Viewer) {
        if ui.add_enabled(enabled, Button::new(text)).clicked() {
            self.ask_for_file(purpose, viewer);
        }
    }

    fn surface_card(&self, ui: &mut Ui, locale: Locale) {
        widgets::card(theme::CARD).show(ui, |ui| {
            ui.set_width(ui.available_width());
            let Some(part) = self.part.as_ref().filter(|_| self.opening.is_none()) else {
                return drop(ui.label(locale.text("finish-opening")));
            };
            let name = if part.file.is_some() { self.name_of_part() } else { locale.text("finish-example-name") };
            ui.add(Label::new(widgets::bold(ui, name, 1.0)).truncate());
            let size = (part.surface.bounds().size() / locale.units.mm()).to_array().map(|side| short(side, 1));
            let size = format!("{} {}", size.join(" × "), locale.units.symbol());
            let triangles = part.surface.mesh().triangles.len();
            ui.label(widgets::faint(locale.fill("finish-size", [("size", size.into()), ("count", triangles.into())])));
        });
    }

    fn guide_list(&mut self, ui: &mut Ui, locale: Locale) {
        let (count, mut removed) = (self.sketch.list.len(), None);
        let radius =
            if self.choices.kind == ToolKind::Bull { self.choices.corner } else { self.choices.diameter / 2.0 };
        for index in 0..count {
            let (name, is_active) =
                (locale.fill("finish-guide", [("number", (index + 1).into())]), self.sketch.active == Some(index));
            let points = locale.fill("finish-points", [("count", self.sketch.list[index].points.len().into())]);
            let card = widgets::card_button(ui, Id::new(("guide", index)), &name, is_active, |ui| {
                ui.spacing_mut().interact_size.y = widgets::em(ui) * 1.6;
                let title =
                    |ui: &mut Ui| drop((ui.label(widgets::bold(ui, &name, 1.0)), ui.label(widgets::faint(points))));
                widgets::row(ui, title, |ui| {
                    let remove = locale.fill("finish-remove-guide", [("number", (index + 1).into())]);
                    removed = widgets::icon_button(ui, Icon::Close, &remove).clicked().then_some(index).or(removed);
                });
            });
            if card.clicked() {
                self.sketch.select((!is_active).then_some(index));
            }
            if let Some(spacing) = self.sketch.list[index].spacing.as_mut().filter(|_| index + 1 < count) {
                ui.horizontal(|ui| gap_row(ui, spacing, index, radius, locale));
            }
        }
        removed.into_iter().for_each(|index| self.sketch.remove_guide(index));
    }

    pub(super) fn path_form(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            tool_fields(ui, &mut self.choices, viewer.locale());
            path_fields(ui, &mut self.choices, viewer.locale());
            ui.add_space(10.0);
            ui.vertical_centered_justified(|ui| self.calculation(ui, viewer, commands));
        });
    }

    fn calculation(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let locale = viewer.locale();
        if let Some((_, share)) = self.planning {
            ui.add(ProgressBar::new(share).text(locale.text("finish-calculating")));
            self.planning.take_if(|_| ui.button(locale.text("cancel")).clicked());
        } else if let Some(planned) = &self.planned {
            result(ui, planned, locale);
            if widgets::main_button(ui, locale.text("finish-play")).clicked() {
                let refusal = self.play(viewer, commands).err();
                commands.push(Command::SetNotice(refusal));
            }
            self.file_button(ui, locale.text("finish-save-program"), Purpose::SaveProgram, true, viewer);
        } else {
            let is_ready = self.previewed.is_some() && self.previewing.is_none();
            if ui
                .add_enabled_ui(is_ready, |ui| widgets::main_button(ui, locale.text("finish-calculate")))
                .inner
                .clicked()
            {
                self.planning = self.request.clone().map(|request| (request.plan(&viewer.waker), 0.0));
            }
            self.fault.iter().for_each(|fault| remark(ui, fault));
        }
    }
}

fn gap_row(ui: &mut Ui, spacing: &mut Spacing, gap: usize, radius: f64, locale: Locale) {
    ui.add_space(widgets::em(ui));
    let is_cusp = matches!(spacing, Spacing::Cusp(_));
    ui.spacing_mut().item_spacing.x = 3.0;
    for (cusp, text) in [(true, locale.text("finish-cusp")), (false, locale.text("finish-stepover"))] {
        if ui.add(Button::new(RichText::new(text).small()).selected(cusp == is_cusp)).clicked() && cusp != is_cusp {
            // The other measure of the same passes, on a plane.
            let (pitch, rounded) = (spacing.pitch(radius), |mm: f64| (mm * 1e4).round() / 1e4);
            *spacing = if cusp {
                Spacing::Cusp(rounded(pitch * pitch / (8.0 * radius)))
            } else {
                Spacing::Stepover(rounded(pitch))
            };
        }
    }
    let (Spacing::Cusp(mm) | Spacing::Stepover(mm)) = spacing;
    let name = locale.fill("finish-gap", [("number", (gap + 1).into())]);
    ui.add_space(4.0);
    number(ui, mm, locale.units.mm(), locale.units.symbol(), &name);
}

/// A positive number that is shown in units of `scale`, and dragged in proportion to its size.
fn number(ui: &mut Ui, value: &mut f64, scale: f64, unit: &str, name: &str) {
    let mut shown = *value / scale;
    let field = DragValue::new(&mut shown).speed(*value / scale / 200.0).custom_formatter(|value, _| short(value, 5));
    let response = ui.add(field.suffix(format!(" {unit}")).update_while_editing(false));
    if response.changed() && shown.is_finite() && shown > 0.0 {
        *value = shown * scale;
    }
    widgets::name(&response, name);
}

fn field(ui: &mut Ui, name: String, value: &mut f64, scale: f64, unit: &str) {
    widgets::row(ui, |ui| drop(ui.label(&name)), |ui| number(ui, value, scale, unit, &name));
}

fn tool_fields(ui: &mut Ui, choices: &mut Choices, locale: Locale) {
    let (scale, unit) = (locale.units.mm(), locale.units.symbol());
    widgets::section(ui, locale.text("finish-tool"));
    let kinds = [(ToolKind::Ball, locale.text("finish-ball")), (ToolKind::Bull, locale.text("finish-bull"))];
    choices.kind = widgets::choice(ui, choices.kind, kinds).unwrap_or(choices.kind);
    field(ui, locale.text("tool-diameter"), &mut choices.diameter, scale, unit);
    if choices.kind == ToolKind::Bull {
        field(ui, locale.text("tool-corner"), &mut choices.corner, scale, unit);
    }
    field(ui, locale.text("tool-stickout"), &mut choices.stickout, scale, unit);
    field(ui, locale.text("finish-feed"), &mut choices.feed, scale, &format!("{unit}/min"));
    field(ui, locale.text("finish-rpm"), &mut choices.rpm, 1.0, "rpm");
}

fn path_fields(ui: &mut Ui, choices: &mut Choices, locale: Locale) {
    widgets::section(ui, locale.text("finish-path"));
    let strategies = [(Strategy::Guided, locale.text("finish-guided")), (Strategy::Scan, locale.text("finish-scan"))];
    choices.strategy = widgets::choice(ui, choices.strategy, strategies).unwrap_or(choices.strategy);
    let directions =
        [(Direction::Zigzag, locale.text("finish-zigzag")), (Direction::OneWay, locale.text("finish-one-way"))];
    choices.direction = widgets::choice(ui, choices.direction, directions).unwrap_or(choices.direction);
}

fn result(ui: &mut Ui, planned: &Planned, locale: Locale) {
    let (summary, path) = (planned.plan.summary, planned.plan.toolpath.summary());
    let rows = [
        (locale.text("finish-time"), clock(path.feed_time_s)),
        (locale.text("finish-pieces"), format!("{} / {}", summary.pieces, summary.groups)),
        (locale.text("finish-cut"), locale.units.length(summary.cut_mm.round())),
        (locale.text("finish-air"), locale.units.length(summary.air_mm.round())),
    ];
    widgets::card(theme::CARD).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = widgets::em(ui) * 1.3;
        for (name, value) in rows {
            widgets::row(ui, |ui| drop(ui.label(widgets::faint(name))), |ui| drop(ui.label(value)));
        }
    });
    planned.remarks.iter().for_each(|diagnostic| remark(ui, diagnostic));
}

fn remark(ui: &mut Ui, diagnostic: &Diagnostic) {
    let colour = if diagnostic.severity == Severity::Error { theme::DANGER } else { theme::CAUTION };
    widgets::tinted_card(colour).show(ui, |ui| ui.label(RichText::new(&diagnostic.message).small()));
}
