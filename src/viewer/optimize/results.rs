//! The gain, the figures before and after, and what to do with the result.

use super::{Done, Optimize};
use crate::planning::optimize::Options;
use crate::report::{Comparison, Locale, Optimization, Verdict, assignment_text, gain_text, part_name};
use crate::viewer::panels::replay;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Viewer};
use bevy_egui::egui::{self, Color32, Label, RichText, ScrollArea, Sense, Ui, vec2};

const LISTED_STRETCHES: usize = 40;

impl Optimize {
    /// `options` are those that are chosen now.
    pub(super) fn show_results(
        &mut self,
        ui: &mut Ui,
        viewer: &Viewer,
        options: Option<&Options>,
        commands: &mut Vec<Command>,
    ) {
        let locale = viewer.locale();
        let Some(Done { optimization, job, .. }) = &self.done else {
            ui.add_space(ui.available_height() * 0.3);
            ui.vertical_centered(|ui| {
                widgets::icon(ui, Icon::Waiting, theme::LINE, widgets::em(ui) * 3.5);
                ui.label(RichText::new(locale.text("optimize-empty")).color(theme::FAINT));
            });
            return;
        };
        if let Some(job) = job {
            let foot = egui::Panel::bottom("use the result").resizable(false).show_separator_line(false);
            foot.frame(egui::Frame::new().inner_margin(egui::Margin::symmetric(0, 4))).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    if widgets::main_button(ui, locale.text("optimize-save")).clicked() {
                        let path = optimization.suggested_path();
                        let name = path.file_name().unwrap_or_default().to_string_lossy();
                        self.picker.choose_to_save((), path.parent(), &name, locale);
                    }
                    if ui.button(locale.text("optimize-play")).clicked() {
                        commands.extend([
                            Command::Load(job.clone().into()),
                            Command::SetMode(replay::NAME),
                            Command::Play,
                        ]);
                    }
                    if self.shows_result && ui.button(locale.text("optimize-original")).clicked() {
                        commands.push(Command::Revise(optimization.input.prepared.job.clone().into()));
                    }
                });
            });
        }
        ScrollArea::vertical().id_salt("gain").auto_shrink(false).show(ui, |ui| {
            if options != Some(&optimization.options) && self.work.is_none() {
                ui.label(widgets::faint(locale.text("optimize-stale")).color(theme::CAUTION));
            }
            report(ui, optimization, locale);
        });
    }
}

fn report(ui: &mut Ui, optimization: &Optimization, locale: Locale) {
    let comparisons = optimization.comparisons(locale);
    let (Some(improved), Some(time)) = (optimization.improved(), comparisons.first()) else {
        let reason = optimization.objection(locale).map(|objection| objection.message).unwrap_or_default();
        return notice(ui, Icon::Danger, theme::DANGER, format!("{}\n{reason}", locale.text("optimize-refused")));
    };
    headline(ui, time);
    notice(ui, Icon::Clear, theme::CLEAR, locale.text("optimize-verified"));
    let findings = &improved.run.record.findings;
    if !findings.is_empty() {
        let (icon, colour) =
            if optimization.has_error() { (Icon::Danger, theme::DANGER) } else { (Icon::Caution, theme::CAUTION) };
        notice(ui, icon, colour, Verdict::of(findings).headline(locale));
    }
    optimization
        .cautions(locale)
        .into_iter()
        .for_each(|caution| notice(ui, Icon::Caution, theme::CAUTION, caution.message));
    comparisons[1..].iter().for_each(|comparison| compare(ui, comparison));
    for gain in &optimization.optimized.gains {
        widgets::section(ui, part_name(gain.part, locale));
        ui.label(RichText::new(gain_text(gain, locale)).small());
    }
    optimization.finishing_note(locale).into_iter().for_each(|note| drop(ui.label(widgets::faint(note))));
    let mut stretches: Vec<_> = optimization.optimized.assignments.iter().collect();
    stretches.sort_by_key(|stretch| stretch.reached);
    if !stretches.is_empty() {
        widgets::section(ui, locale.text("optimize-stickouts"));
    }
    for stretch in stretches.iter().take(LISTED_STRETCHES) {
        ui.label(widgets::faint(assignment_text(stretch, locale)).color(if stretch.reached {
            theme::FAINT
        } else {
            theme::CAUTION
        }));
    }
    if stretches.len() > LISTED_STRETCHES {
        let more = stretches.len() - LISTED_STRETCHES;
        ui.label(widgets::faint(locale.fill("optimize-more-stretches", [("count", more.into())])));
    }
}

fn colour_of(comparison: &Comparison) -> Color32 {
    match comparison.values[1] / comparison.values[0] {
        share if share < 0.995 => theme::CLEAR,
        share if share > 1.025 => theme::CAUTION,
        _ => theme::FAINT,
    }
}

fn headline(ui: &mut Ui, time: &Comparison) {
    widgets::card(theme::CARD).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(widgets::faint(&time.name));
        ui.label(widgets::bold(ui, time.change(), 2.6).color(colour_of(time)));
        bars(ui, time);
    });
}

fn compare(ui: &mut Ui, comparison: &Comparison) {
    widgets::card(theme::CARD).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().interact_size.y = widgets::em(ui);
        let change = widgets::bold(ui, comparison.change(), 1.0).color(colour_of(comparison));
        widgets::row(ui, |ui| drop(ui.label(widgets::faint(&comparison.name))), |ui| drop(ui.label(change)));
        bars(ui, comparison);
    });
}

/// Before above after, in the colours of the chart.
fn bars(ui: &mut Ui, Comparison { values, texts, .. }: &Comparison) {
    let (em, most) = (widgets::em(ui), values[0].max(values[1]).max(1e-9));
    ui.spacing_mut().interact_size.y = em;
    for (index, (fill, ink)) in
        [(super::chart::BEFORE, theme::FAINT), (theme::ACCENT, theme::TEXT)].into_iter().enumerate()
    {
        ui.horizontal(|ui| {
            let length = (ui.available_width() - em * 7.5) * (values[index] / most) as f32;
            let (bar, _) = ui.allocate_exact_size(vec2(length.max(2.0), em * 0.6), Sense::hover());
            ui.painter().rect_filled(bar, 3, fill);
            ui.label(RichText::new(&texts[index]).small().color(ink));
        });
    }
}

fn notice(ui: &mut Ui, icon: Icon, colour: Color32, text: String) {
    widgets::tinted_card(colour).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_top(|ui| {
            widgets::icon(ui, icon, colour, widgets::em(ui) * 1.2);
            ui.add(Label::new(RichText::new(text).small()).wrap());
        });
    });
}
