//! The workplan tree: what each step does, in plain words.

use crate::report::{clock, step_facts, step_title, tool_title};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Panel, Viewer};
use bevy_egui::egui::{Align, CollapsingHeader, Id, Label, Rect, RichText, ScrollArea, Ui, vec2};
use std::ops::Range;

#[derive(Default)]
pub struct Steps {
    /// The step that was last scrolled into view.
    followed: Option<usize>,
    /// The height of a closed card, for passing over those that are out of sight.
    card_height: f32,
}

impl Panel for Steps {
    fn name(&self) -> &'static str {
        "tab-steps"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let Some(document) = &viewer.document else { return };
        let current = viewer.step();
        let follow = std::mem::replace(&mut self.followed, current) != current;
        let mut tree = Tree { viewer, document, current, follow, card_height: &mut self.card_height, commands };
        ScrollArea::vertical().id_salt("steps").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            ui.spacing_mut().indent = 12.0;
            tree.branch(ui, 0..document.prepared.toolpath.steps.len(), 0);
        });
    }
}

struct Tree<'a> {
    viewer: &'a Viewer,
    document: &'a Document,
    current: Option<usize>,
    follow: bool,
    card_height: &'a mut f32,
    commands: &'a mut Vec<Command>,
}

impl Tree<'_> {
    /// Steps that share their first `depth` workplans.
    fn branch(&mut self, ui: &mut Ui, range: Range<usize>, depth: usize) {
        let steps = &self.document.prepared.toolpath.steps;
        let mut first = range.start;
        for run in steps[range.clone()].chunk_by(|a, b| a.workplans.get(depth) == b.workplans.get(depth)) {
            let indices = first..first + run.len();
            first = indices.end;
            match run[0].workplans.get(depth) {
                None => indices.for_each(|index| self.leaf(ui, index)),
                // A workplan that holds every step tells nothing apart.
                Some(_) if run.len() == steps.len() => self.branch(ui, indices, depth + 1),
                Some(name) => {
                    let header = CollapsingHeader::new(name).id_salt((indices.start, depth)).default_open(true);
                    header.show(ui, |ui| self.branch(ui, indices, depth + 1));
                }
            }
        }
    }

    fn leaf(&mut self, ui: &mut Ui, index: usize) {
        let room = Rect::from_min_size(ui.cursor().min, vec2(1.0, *self.card_height));
        if self.current != Some(index) && !ui.is_rect_visible(room) {
            ui.allocate_space(room.size());
            return;
        }
        let (prepared, locale) = (&self.document.prepared, self.viewer.locale());
        let (step, times, selected) =
            (&prepared.toolpath.steps[index], prepared.step_times(index), self.current == Some(index));
        let title = format!("{}  {}", index + 1, step_title(prepared, index, locale));
        let moves = prepared.step_moves(index);
        let has_error =
            self.document.findings.iter().any(|f| f.is_error() && f.waypoint.is_some_and(|w| moves.contains(&w)));
        let response = widgets::card_button(ui, Id::new(("step", index)), &title, selected, |ui| {
            let left = |ui: &mut Ui| {
                widgets::swatch(ui, theme::series(index));
                ui.label(widgets::bold(ui, &title, 0.95));
            };
            widgets::row(ui, left, |ui| {
                ui.label(widgets::faint(clock(times.end - times.start)));
                if has_error || step.skipped.is_some() {
                    widgets::icon(ui, Icon::Danger, theme::DANGER, widgets::em(ui));
                }
            });
            if let Some(reason) = &step.skipped {
                ui.label(
                    widgets::faint(locale.fill("step-skipped", [("reason", reason.into())])).color(theme::CAUTION),
                );
            } else if selected {
                self.details(ui, index);
            } else if let Some(tool) = prepared.tool_of(index) {
                ui.add(Label::new(widgets::faint(tool_title(tool, locale))).truncate());
            }
        });
        if !selected {
            *self.card_height = response.rect.height();
        } else if self.follow {
            response.scroll_to_me(Some(Align::Center));
        }
        self.commands.extend(response.clicked().then_some(Command::GoToStep(index)));
    }

    fn details(&self, ui: &mut Ui, index: usize) {
        let record = self.document.outcome.as_ref().map(|outcome| &outcome.record);
        let column = vec2(widgets::em(ui) * 5.0, 0.0);
        for (what, value) in step_facts(&self.document.prepared, record, index, self.viewer.locale()) {
            ui.horizontal_top(|ui| {
                ui.allocate_ui(column, |ui| {
                    ui.set_min_size(column);
                    ui.label(widgets::faint(what).color(theme::FAINT.lerp_to_gamma(theme::TEXT, 0.3)));
                });
                ui.add(Label::new(RichText::new(value).small()).wrap());
            });
        }
    }
}
