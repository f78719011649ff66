//! The left panel: where the learner is, the step's text and task, what the twin says, and the way on.

use super::sitting::Sitting;
use super::{Request, inputs, prose};
use crate::lesson::{Judgement, Standing, StepResult};
use crate::report::Locale;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Viewer};
use bevy_egui::egui::{
    self, Align, Button, Color32, Frame, Label, Margin, Rect, RichText, ScrollArea, Sense, Ui, WidgetInfo, WidgetType,
    vec2,
};

pub fn show(ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer, commands: &mut Vec<Command>) -> Option<Request> {
    let locale = viewer.locale();
    let request = header(ui, sitting, viewer);
    let frame = Frame::new().inner_margin(Margin { top: 9, ..Margin::ZERO });
    egui::Panel::bottom("lesson buttons")
        .resizable(false)
        .frame(frame)
        .show(ui, |ui| buttons(ui, sitting, viewer, commands));
    ScrollArea::vertical().id_salt((sitting.lesson.name(), sitting.index)).auto_shrink(false).show(ui, |ui| {
        // Prose is read at length, so it is a little larger than the controls.
        ui.style_mut().text_styles.values_mut().for_each(|font| font.size += 1.0);
        ui.spacing_mut().item_spacing.y = 9.0;
        ui.add_space(4.0);
        let step = sitting.step();
        ui.add(Label::new(widgets::bold(ui, step.title.get(locale.language), 1.35)).wrap());
        prose::show(ui, step.text.get(locale.language), theme::TEXT);
        task(ui, sitting, viewer);
        feedback(ui, sitting, locale);
        ui.add_space(2.0);
        if std::mem::take(&mut sitting.has_news) {
            ui.scroll_to_cursor(Some(Align::BOTTOM));
            ui.ctx().request_repaint();
        }
    });
    request
}

fn header(ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer) -> Option<Request> {
    let (locale, lesson, mut leaves, mut reloads) = (viewer.locale(), sitting.lesson.clone(), false, false);
    let left = |ui: &mut Ui| {
        leaves = widgets::icon_button(ui, Icon::Close, &locale.text("lesson-library")).clicked();
        ui.label(RichText::new(lesson.title.get(locale.language)).color(theme::FAINT));
    };
    widgets::row(ui, left, |ui| {
        reloads =
            lesson.path().is_some() && widgets::icon_button(ui, Icon::Restart, &locale.text("lesson-reload")).clicked();
        ui.label(widgets::faint(format!("{} / {}", sitting.index + 1, lesson.steps.len())));
    });
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), widgets::em(ui)), Sense::hover());
    for (index, (step, cell)) in lesson.steps.iter().zip(segments(strip, lesson.steps.len())).enumerate() {
        let name = format!("{}  {}", index + 1, step.title.get(locale.language));
        let (response, is_current) = (ui.interact(cell, ui.id().with(index), Sense::click()), index == sitting.index);
        response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, is_current, &name));
        let thickness = if is_current || response.hovered() { 8.0 } else { 4.0 };
        let colour = if is_current { theme::ACCENT } else { standing_colour(&sitting.results[index]) };
        ui.painter().rect_filled(cell.shrink2(vec2(0.0, (cell.height() - thickness) / 2.0)), 2, colour);
        if response.on_hover_text(&name).clicked() {
            sitting.go_to(index, &viewer.waker);
        }
    }
    leaves.then_some(Request::Leave).or(reloads.then_some(Request::Reload))
}

/// The strip in equal parts, with gaps between them.
pub fn segments(strip: Rect, count: usize) -> impl Iterator<Item = Rect> {
    let gap = (strip.width() / count as f32 * 0.3).min(3.0);
    let pitch = (strip.width() + gap) / count as f32;
    let lefts = (0..count).map(move |index| strip.left() + pitch * index as f32);
    lefts.map(move |left| strip.with_min_x(left).with_max_x(left + pitch - gap))
}

pub fn standing_colour(result: &StepResult) -> Color32 {
    match result.standing {
        Standing::Open => theme::LINE,
        Standing::Read | Standing::Passed => theme::CLEAR,
        Standing::Shown => theme::CAUTION,
    }
}

fn task(ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer) {
    let (lesson, locale) = (sitting.lesson.clone(), viewer.locale());
    let step = &lesson.steps[sitting.index];
    let (Some(question), Some(task), Some(mut answer)) = (&step.question, &step.task, sitting.attempt().answer.clone())
    else {
        return;
    };
    widgets::tinted_card(theme::ACCENT).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 5.0;
        ui.label(widgets::bold(ui, locale.text("lesson-task"), 0.86).color(theme::ACCENT));
        prose::show(ui, question.get(locale.language), theme::TEXT);
        let submits = inputs::show(ui, task, &mut answer, locale);
        sitting.answer(answer, &viewer.waker);
        if submits {
            sitting.check(&viewer.waker);
        }
    });
}

fn feedback(ui: &mut Ui, sitting: &Sitting, locale: Locale) {
    let (step, attempt) = (sitting.step(), sitting.attempt());
    let passes = attempt.judgement.as_ref().map(Judgement::passes);
    for (hint, number) in step.hints.iter().take(attempt.hints).zip(1u32..).filter(|_| passes != Some(true)) {
        widgets::card(theme::CARD).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.label(
                widgets::bold(ui, locale.fill("lesson-hint-number", [("number", number.into())]), 0.86)
                    .color(theme::FAINT),
            );
            prose::show(ui, hint.get(locale.language), theme::TEXT);
        });
    }
    let (colour, headline) = match (passes, sitting.result().standing) {
        (Some(true), _) => (theme::CLEAR, locale.text("lesson-right")),
        (Some(false), _) => (theme::CAUTION, locale.text("lesson-wrong")),
        (None, Standing::Passed) => (theme::CLEAR, locale.text("lesson-passed")),
        (None, Standing::Shown) => (theme::FAINT, locale.text("lesson-shown")),
        (None, Standing::Open | Standing::Read) => return,
    };
    widgets::tinted_card(colour).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.label(widgets::bold(ui, headline, 1.05).color(colour));
        for condition in attempt.judgement.iter().flat_map(|judgement| &judgement.conditions) {
            let (icon, colour) =
                if condition.met { (Icon::Clear, theme::CLEAR) } else { (Icon::Caution, theme::CAUTION) };
            ui.horizontal_top(|ui| {
                widgets::icon(ui, icon, colour, widgets::em(ui) * 1.1);
                ui.add(Label::new(prose::inline(ui, condition.text.get(locale.language), theme::TEXT)).wrap());
            });
        }
        if let Some(explanation) = step.explanation.as_ref().filter(|_| passes != Some(false)) {
            prose::show(ui, explanation.get(locale.language), theme::TEXT);
        }
    });
}

#[derive(Clone, Copy)]
enum Press {
    Back,
    Hint,
    Solution,
    Check,
    Next,
}

fn buttons(ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, waker, mut left, mut right) = (viewer.locale(), &viewer.waker, None, None);
    widgets::row(ui, |ui| left = help_buttons(ui, sitting, locale), |ui| right = main_buttons(ui, sitting, locale));
    match left.or(right) {
        Some(Press::Back) => sitting.go_to(sitting.index - 1, waker),
        Some(Press::Hint) => sitting.take_hint(),
        Some(Press::Solution) => sitting.show_solution(waker, commands),
        Some(Press::Check) => sitting.check(waker),
        Some(Press::Next) => sitting.go_on(waker),
        None => return,
    }
    ui.ctx().request_repaint();
}

fn help_buttons(ui: &mut Ui, sitting: &Sitting, locale: Locale) -> Option<Press> {
    let back = ui.add_enabled(sitting.index > 0, Button::new(locale.text("lesson-back"))).clicked();
    let help = match sitting.attempt().hints < sitting.step().hints.len() {
        _ if !sitting.has_open_task() => None,
        true => Some((Press::Hint, locale.text("lesson-hint"))),
        false => sitting.offers_solution().then(|| (Press::Solution, locale.text("lesson-solution"))),
    };
    help.and_then(|(press, text)| ui.button(text).clicked().then_some(press)).or(back.then_some(Press::Back))
}

/// From the right edge inwards.
fn main_buttons(ui: &mut Ui, sitting: &Sitting, locale: Locale) -> Option<Press> {
    let can_check = !sitting.is_judging() && sitting.attempt().answer.as_ref().is_some_and(inputs::is_given);
    let check_text = if sitting.is_judging() { locale.text("lesson-checking") } else { locale.text("lesson-check") };
    let (check, next);
    if sitting.has_open_task() {
        check = match can_check {
            true => widgets::main_button(ui, check_text).clicked(),
            false => ui.add_enabled(false, Button::new(widgets::bold(ui, check_text, 1.0))).clicked(),
        };
        let skip = Button::new(RichText::new(locale.text("lesson-skip")).color(theme::FAINT));
        next = ui.add(skip.frame_when_inactive(false)).clicked();
    } else {
        let is_last = sitting.index + 1 == sitting.lesson.steps.len();
        next =
            widgets::main_button(ui, if is_last { locale.text("lesson-finish") } else { locale.text("lesson-next") })
                .clicked();
        check = sitting.step().task.is_some() && ui.add_enabled(can_check, Button::new(check_text)).clicked();
    }
    check.then_some(Press::Check).or(next.then_some(Press::Next))
}
