//! The page that lists the lessons.

use super::Request;
use super::guide::standing_colour;
use crate::lesson::{Lesson, Progress, StepResult};
use crate::report::Locale;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Align, Frame, Id, Label, Layout, Margin, RichText, Sense, Ui, vec2};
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
    let across = if ui.available_width() > widgets::em(ui) * 56.0 { 2 } else { 1 };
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
    let (em, done) = (widgets::em(ui), results.iter().filter(|result| result.is_done()).count());
    let (status, colour) = match done {
        _ if done == results.len() => (locale.text("lesson-complete"), theme::CLEAR),
        0 => (locale.text("lesson-start"), theme::ACCENT),
        _ => (locale.text("lesson-continue"), theme::ACCENT),
    };
    Frame::new().inner_margin(Margin::symmetric(6, 4)).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(8.0, 6.0);
        let title = |ui: &mut Ui| {
            number
                .into_iter()
                .for_each(|number| drop(ui.label(widgets::bold(ui, number.to_string(), 1.2).color(colour))));
            ui.label(widgets::bold(ui, lesson.title.get(locale.language), 1.2));
        };
        widgets::row(ui, title, |ui| drop(ui.label(widgets::bold(ui, status, 0.93).color(colour))));
        ui.scope(|ui| {
            ui.set_min_height(em * 2.7);
            let about = lesson.about.as_ref().map_or(lesson.name(), |about| about.get(locale.language));
            ui.add(Label::new(RichText::new(about).color(theme::FAINT)).wrap());
        });
        let mut size =
            locale.fill("lesson-size", [("steps", results.len().into()), ("tasks", lesson.task_count().into())]);
        size.extend(
            lesson
                .minutes
                .map(|minutes| format!(" · {}", locale.fill("lesson-minutes", [("minutes", minutes.into())]))),
        );
        widgets::row(
            ui,
            |ui| drop(ui.label(widgets::faint(size))),
            |ui| {
                let (strip, _) = ui.allocate_exact_size(vec2(em * 11.0, 5.0), Sense::hover());
                let width = strip.width() / results.len() as f32;
                for (index, result) in results.iter().enumerate() {
                    let cell = strip.with_min_x(strip.left() + width * index as f32);
                    ui.painter().rect_filled(cell.with_max_x(cell.left() + width * 0.86), 2, standing_colour(result));
                }
            },
        );
    });
}
