//! The page at a lesson's end: how each task went, and the export for a teacher.

use super::Request;
use super::sitting::Sitting;
use crate::lesson::{Standing, StepResult};
use crate::report::Locale;
use crate::viewer::Viewer;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Id, RichText, TextEdit, Ui, vec2};

pub fn show(ui: &mut Ui, sitting: &mut Sitting, learner: &mut String, viewer: &Viewer) -> Option<Request> {
    let (lesson, locale) = (sitting.lesson.clone(), viewer.locale());
    summary(ui, sitting, locale);
    widgets::section(ui, locale.text("lesson-tasks"));
    for (index, step) in lesson.steps.iter().enumerate().filter(|(_, step)| step.task.is_some()) {
        let title = format!("{}  {}", index + 1, step.title.get(locale.language));
        let row = |ui: &mut Ui| task_row(ui, &title, &sitting.results[index], locale);
        if widgets::card_button(ui, Id::new(("result", index)), &title, false, row).clicked() {
            sitting.go_to(index, &viewer.waker);
            ui.ctx().request_repaint();
        }
    }
    widgets::section(ui, locale.text("lesson-hand-in"));
    let mut request = None;
    ui.horizontal_wrapped(|ui| {
        let name = locale.text("lesson-learner");
        let field = TextEdit::singleline(learner).hint_text(&name).char_limit(200).margin(vec2(8.0, 5.0));
        widgets::name(&ui.add(field.desired_width(widgets::em(ui) * 18.0)), &name);
        request = ui.button(locale.text("lesson-export")).clicked().then_some(Request::Export);
    });
    ui.add_space(10.0);
    ui.separator();
    let (mut starts_over, mut leaves) = (false, false);
    widgets::row(
        ui,
        |ui| {
            starts_over = ui
                .button(locale.text("lesson-start-over"))
                .on_hover_text(locale.text("lesson-start-over-about"))
                .clicked()
        },
        |ui| leaves = widgets::main_button(ui, locale.text("lesson-library")).clicked(),
    );
    request.or(starts_over.then_some(Request::StartOver)).or(leaves.then_some(Request::Leave))
}

fn summary(ui: &mut Ui, sitting: &Sitting, locale: Locale) {
    let (lesson, tasks) = (&sitting.lesson, sitting.lesson.task_count());
    let passed = sitting.results.iter().filter(|result| result.standing == Standing::Passed).count();
    let (icon, colour) = if passed >= tasks { (Icon::Clear, theme::CLEAR) } else { (Icon::Waiting, theme::ACCENT) };
    widgets::tinted_card(colour).inner_margin(18).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing = vec2(16.0, 4.0);
        ui.horizontal(|ui| {
            widgets::icon(ui, icon, colour, widgets::em(ui) * 3.6);
            ui.vertical(|ui| {
                ui.label(RichText::new(lesson.title.get(locale.language)));
                let score = locale.fill("lesson-score", [("passed", passed.into()), ("tasks", tasks.into())]);
                ui.label(
                    widgets::bold(ui, if tasks > 0 { score } else { locale.text("lesson-complete") }, 1.8)
                        .color(colour),
                );
            });
        });
    });
}

fn task_row(ui: &mut Ui, title: &str, result: &StepResult, locale: Locale) {
    let (icon, colour, standing) = match result.standing {
        Standing::Passed => (Icon::Clear, theme::CLEAR, locale.text("lesson-passed")),
        Standing::Shown => (Icon::Caution, theme::CAUTION, locale.text("lesson-shown")),
        Standing::Open | Standing::Read => (Icon::Waiting, theme::FAINT, locale.text("lesson-not-done")),
    };
    let left = |ui: &mut Ui| {
        widgets::icon(ui, icon, colour, widgets::em(ui) * 1.1);
        ui.label(title);
    };
    widgets::row(ui, left, |ui| {
        ui.label(RichText::new(standing).color(colour));
        ui.add_space(10.0);
        ui.label(widgets::faint(
            locale.fill("lesson-effort", [("attempts", result.attempts.into()), ("hints", result.hints.into())]),
        ));
    });
}
