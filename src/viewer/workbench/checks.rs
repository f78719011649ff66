//! The check's verdict, each fault with its remedy, and the envelope.

use super::draft::Clearances;
use super::jog::Jog;
use super::{Form, Tab, fields};
use crate::machine::{Envelope, Fault, Mend};
use crate::report::{Locale, Units, short};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{self, Align2, Color32, Frame, Id, Label, ScrollArea, Sense, Stroke, TextStyle, Ui, Vec2, vec2};
use glam::{DVec2, DVec3};

impl Form<'_> {
    pub(super) fn checks(&mut self, ui: &mut Ui) {
        self.verdict(ui);
        egui::Panel::bottom("envelope").resizable(false).frame(Frame::NONE).show(ui, |ui| self.envelope(ui));
        ScrollArea::vertical().id_salt("faults").auto_shrink(false).show(ui, |ui| {
            for (index, fault) in self.draft.built.faults.iter().enumerate() {
                self.fault(ui, index, fault);
            }
        });
    }

    fn verdict(&self, ui: &mut Ui) {
        let (locale, built, errors) = (self.locale, &self.draft.built, self.draft.errors());
        let warnings = locale.fill("bench-warnings", [("count", (built.faults.len() - errors).into())]);
        let (icon, colour, title, more) = match &built.clearances {
            Clearances::Postponed => {
                let title = locale.fill("bench-errors", [("count", errors.into())]);
                (Icon::Danger, theme::DANGER, title, locale.text("bench-postponed"))
            }
            Clearances::Searching(_) => {
                (Icon::Waiting, theme::ACCENT, locale.text("bench-links-right"), locale.text("bench-searching"))
            }
            Clearances::Failed(cause) => {
                (Icon::Caution, theme::CAUTION, locale.text("bench-unsearched"), cause.clone())
            }
            Clearances::Searched if built.faults.is_empty() => {
                (Icon::Clear, theme::CLEAR, locale.text("bench-passes"), locale.text("bench-passes-about"))
            }
            Clearances::Searched => (Icon::Caution, theme::CAUTION, locale.text("bench-links-right"), warnings),
        };
        widgets::tinted_card(colour).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 2.0;
            titled(ui, icon, colour, title, 1.2);
            fields::note(ui, more);
        });
    }

    fn fault(&mut self, ui: &mut Ui, index: usize, fault: &Fault) {
        let (locale, machine) = (self.locale, &self.draft.built.machine);
        let (icon, colour) =
            if fault.is_error() { (Icon::Danger, theme::DANGER) } else { (Icon::Caution, theme::CAUTION) };
        let [what, remedy] = ["", "-remedy"].map(|ending| wording(fault, ending, locale));
        let is_shown = !fault.parts.is_empty() && self.focus.alarmed == fault.parts;
        let card = widgets::card_button(ui, Id::new(("fault", index)), &what, is_shown, |ui| {
            titled(ui, icon, colour, what.clone(), 0.96);
            if let Some(pose) = &fault.pose {
                let value =
                    |axis: crate::machine::Axis| fields::Measure::travel(axis.is_rotary(), locale).show(pose[axis]);
                let words: Vec<_> = machine.axes().map(|(axis, _)| format!("{axis}{}", value(axis))).collect();
                ui.label(widgets::faint(words.join(" ")).color(theme::ACCENT));
            }
            fields::note(ui, remedy);
            if let Some(mend) = fault.mend {
                ui.add_space(2.0);
                let button = egui::Button::new(egui::RichText::new(mend_label(mend, locale)).small());
                if ui.add(button.fill(theme::LINE).min_size(vec2(0.0, widgets::em(ui) * 1.6))).clicked() {
                    self.description.mend(fault, self.draft.file.parts());
                }
            }
        });
        if card.clicked() {
            self.go_to(fault);
        }
    }

    /// Shows a collision's pose, or opens the form that mends the fault.
    fn go_to(&mut self, fault: &Fault) {
        self.focus.clear();
        if let Some(pose) = &fault.pose {
            (self.focus.jog, self.focus.alarmed) = (Jog::to(pose), fault.parts.clone());
        } else if !fault.parts.is_empty() || fault.kind == "empty-unit" {
            self.focus.tab = Tab::Parts;
            self.focus.parts = fault.parts.iter().map(|&part| self.draft.file.parts()[part].name.clone()).collect();
        } else if fault.key.is_some_and(|key| key != "link_code") {
            self.focus.tab = Tab::Machine;
        } else {
            self.choose_unit(fault.unit);
        }
    }

    fn envelope(&self, ui: &mut Ui) {
        let (locale, built) = (self.locale, &self.draft.built);
        let Envelope { reach, max_tilt_degrees, direction_share } = built.envelope;
        let length = |mm: f64| short(mm / locale.units.mm(), if locale.units == Units::Mm { 1 } else { 2 });
        let height = format!("{} … {} {}", length(reach.min.z), length(reach.max.z), locale.units.symbol());
        let tilts = max_tilt_degrees > 0.01;
        let mut rows =
            vec![(locale.text("bench-travel"), size(reach.size(), locale)), (locale.text("bench-daylight"), height)];
        rows.extend((!tilts).then(|| (locale.text("bench-directions"), locale.text("bench-only-z"))));
        widgets::section(ui, locale.text("bench-envelope"));
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.spacing_mut().interact_size.y = widgets::em(ui);
        for (name, value) in rows {
            widgets::row(ui, |ui| drop(ui.label(widgets::faint(name))), |ui| drop(ui.label(value)));
        }
        if tilts {
            ui.horizontal_top(|ui| {
                direction_map(ui, &built.directions);
                ui.vertical(|ui| {
                    ui.add_space(widgets::em(ui));
                    ui.label(widgets::faint(locale.text("bench-directions")));
                    ui.label(locale.fill("bench-tilt", [("degrees", max_tilt_degrees.round().into())]));
                    ui.label(match (direction_share * 100.0).round() {
                        0.0 => locale.text("bench-one-plane"),
                        percent => locale.fill("bench-share", [("percent", percent.into())]),
                    });
                });
            });
        }
    }
}

/// The message `fault-CASE`, or that with an ending. Its subjects are `$a` and `$b`.
pub fn wording(fault: &Fault, ending: &str, locale: Locale) -> String {
    let [a, b] = [0, 1].map(|index| fault.subjects.get(index).map_or("", String::as_str).into());
    locale.fill(&format!("fault-{}{ending}", fault.case), [("a", a), ("b", b)])
}

fn mend_label(mend: Mend, locale: Locale) -> String {
    match mend {
        Mend::Relink => locale.text("mend-relink"),
        Mend::Reverse => locale.text("mend-reverse"),
        Mend::UsualDirection => locale.text("mend-usual-direction"),
        Mend::CentrePivot => locale.text("mend-centre-pivot"),
        Mend::Forget => locale.text("mend-forget"),
        Mend::Allow => locale.text("mend-allow"),
    }
}

/// For example `850 × 520 × 600 mm`.
pub fn size(size: DVec3, locale: Locale) -> String {
    let shown = size / locale.units.mm();
    let decimals = [100.0, 10.0, 1.0].iter().filter(|&&step| shown.max_element() < step).count();
    format!("{} {}", shown.to_array().map(|side| short(side, decimals)).join(" × "), locale.units.symbol())
}

fn titled(ui: &mut Ui, icon: Icon, colour: Color32, title: String, scale: f32) {
    ui.horizontal_top(|ui| {
        widgets::icon(ui, icon, colour, widgets::em(ui) * scale * 1.1);
        ui.add(Label::new(widgets::bold(ui, title, scale)).wrap());
    });
}

/// Seen from above the table: upright in the middle, level on the inner ring, and upside down at the rim.
fn direction_map(ui: &mut Ui, reached: &[DVec2]) {
    let (area, _) = ui.allocate_exact_size(Vec2::splat(widgets::em(ui) * 6.6), Sense::hover());
    let (painter, centre, radius) = (ui.painter(), area.center(), area.width() / 2.0 - 4.0);
    painter.circle(centre, radius, theme::BAR, Stroke::new(1.0, theme::LINE));
    for tilt in reached {
        let offset = vec2(tilt.x as f32, -tilt.y as f32) / 180.0 * radius;
        painter.circle_filled(centre + offset, 1.8 + offset.length() * 0.07, theme::LEFTOVER);
    }
    painter.circle_stroke(centre, radius / 2.0, Stroke::new(1.0, theme::TEXT));
    let font = TextStyle::Small.resolve(ui.style());
    painter.text(centre + vec2(0.0, radius / 2.0), Align2::CENTER_TOP, "90°", font, theme::TEXT);
}
