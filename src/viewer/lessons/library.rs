//! The page that lists the lessons.

use super::Request;
use super::guide::{segments, standing_colour};
use crate::lesson::{Lesson, Progress, StepResult};
use crate::report::Locale;
use crate::viewer::panels::gallery;
use crate::viewer::style::icons::{self, Icon};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Align, Id, Image, Label, Layout, Rect, RichText, Sense, Ui, Vec2, vec2};
use std::sync::Arc;

pub fn show(ui: &mut Ui, shelf: &[Arc<Lesson>], progress: &Progress, locale: Locale) -> Option<Request> {
    let mut request = None;
    let title = widgets::bold(ui, locale.text("mode-lessons"), 1.8);
    widgets::row(
        ui,
        |ui| drop(ui.label(title)),
        |ui| {
            request = ui.button(locale.text("lesson-open")).clicked().then_some(Request::ChooseFile);
        },
    );
    ui.label(RichText::new(locale.text("lesson-welcome")).color(theme::FAINT));
    ui.add_space(6.0);
    ui.spacing_mut().item_spacing = vec2(12.0, 12.0);
    let across = if ui.available_width() > widgets::em(ui) * 72.0 { 2 } else { 1 };
    let mut number = 0;
    for row in shelf.chunks(across) {
        ui.columns(across, |columns| {
            for (ui, lesson) in columns.iter_mut().zip(row) {
                // Only the bundled lessons have an order.
                number += usize::from(lesson.path().is_none());
                let (id, name) = (Id::new(lesson.name()), lesson.title.get(locale.language));
                let number = lesson.path().is_none().then_some(number);
                let content = |ui: &mut Ui| card(ui, lesson, number, &progress.results(lesson), locale);
                let layout = Layout::top_down(Align::LEFT);
                if ui.with_layout(layout, |ui| widgets::card_button(ui, id, name, false, content)).inner.clicked() {
                    request = Some(Request::Start(lesson.clone()));
                }
            }
        });
    }
    request
}

fn card(ui: &mut Ui, lesson: &Lesson, number: Option<usize>, results: &[StepResult], locale: Locale) {
    let em = widgets::em(ui);
    ui.horizontal_top(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(11.4, 7.6) * em, Sense::hover());
        match number.and_then(|_| gallery::picture(ui.ctx(), &format!("lesson-{}", lesson.name()))) {
            Some(picture) => Image::new((picture.id(), rect.size())).corner_radius(5).paint_at(ui, rect),
            None => {
                ui.painter().rect_filled(rect, 5, theme::BACKDROP);
                icons::paint(
                    ui.painter(),
                    Rect::from_center_size(rect.center(), Vec2::splat(em * 3.0)),
                    Icon::Logo,
                    theme::ACCENT,
                );
            }
        }
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing = vec2(8.0, 5.0);
            ui.add_space(2.0);
            let title =
                number.map(|number| format!("{number}  ")).unwrap_or_default() + lesson.title.get(locale.language);
            ui.add(Label::new(widgets::bold(ui, title, 1.2)).truncate());
            ui.scope(|ui| {
                ui.set_min_height(em * 3.3);
                let about = lesson.about.as_ref().map_or(lesson.name(), |about| about.get(locale.language));
                ui.add(Label::new(RichText::new(about).color(theme::FAINT)).wrap());
            });
            standing(ui, lesson, results, locale);
        });
    });
}

fn standing(ui: &mut Ui, lesson: &Lesson, results: &[StepResult], locale: Locale) {
    let (status, colour) = match results.iter().filter(|result| result.is_done()).count() {
        done if done == results.len() => (locale.text("lesson-complete"), theme::CLEAR),
        0 => (locale.text("lesson-start"), theme::ACCENT),
        _ => (locale.text("lesson-continue"), theme::ACCENT),
    };
    let mut size = locale.fill("lesson-size", [("steps", results.len().into()), ("tasks", lesson.task_count().into())]);
    size.extend(
        lesson.minutes.map(|minutes| format!(" · {}", locale.fill("lesson-minutes", [("minutes", minutes.into())]))),
    );
    widgets::row(
        ui,
        |ui| drop(ui.label(widgets::faint(size))),
        |ui| drop(ui.label(widgets::bold(ui, status, 0.93).color(colour))),
    );
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), 4.0), Sense::hover());
    for (cell, result) in segments(strip, results.len()).zip(results) {
        ui.painter().rect_filled(cell, 2, standing_colour(result));
    }
}
