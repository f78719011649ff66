//! The controls of a task that stand in the guide. The editor and the jog buttons have a panel of their own.

use super::prose;
use crate::lesson::{Answer, Choice, Task, Value};
use crate::report::{Locale, short};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{DragValue, Id, Key, Label, Sense, Slider, Stroke, StrokeKind, TextEdit, Ui, vec2};

/// Returns whether the learner asked for the check from the keyboard.
pub fn show(ui: &mut Ui, task: &Task, answer: &mut Answer, locale: Locale) -> bool {
    match (task, answer) {
        (Task::Choose(choices), Answer::Choices(ticks)) => choose(ui, choices, ticks, locale),
        (Task::Number(number), Answer::Text(typed)) => return type_number(ui, typed, &number.unit, locale),
        (Task::Change(values, _), Answer::Values(numbers)) => {
            values.iter().zip(numbers).for_each(|(value, number)| change(ui, value, number, locale));
        }
        (Task::Pick(_), Answer::Text(body)) => {
            ui.label(widgets::faint(if body.is_empty() {
                locale.text("lesson-pick")
            } else {
                locale.text("lesson-picked")
            }));
        }
        (Task::Seek(_), &mut Answer::Place { line, step }) if line > 0 => {
            ui.label(widgets::faint(locale.fill("lesson-place", [("line", line.into()), ("step", step.into())])));
        }
        _ => {}
    }
    false
}

/// An empty answer is not worth an attempt.
pub fn is_given(answer: &Answer) -> bool {
    match answer {
        Answer::Choices(ticks) => ticks.contains(&true),
        Answer::Text(text) => !text.trim().is_empty(),
        Answer::Place { .. } | Answer::Jogs(_) | Answer::Values(_) => true,
    }
}

fn choose(ui: &mut Ui, choices: &[Choice], ticks: &mut [bool], locale: Locale) {
    let has_several = choices.iter().filter(|choice| choice.right).count() > 1;
    if has_several {
        ui.label(widgets::faint(locale.text("lesson-choose-all")));
    }
    ui.spacing_mut().item_spacing.y = 4.0;
    for (index, choice) in choices.iter().enumerate() {
        let (text, is_ticked) = (choice.text.get(locale.language), ticks[index]);
        let card = widgets::card_button(ui, Id::new(("choice", index)), text, is_ticked, |ui| {
            // Without the space below the last line, the text stands in the middle of its card.
            let mut words = prose::inline(ui, text, theme::TEXT);
            words.sections.iter_mut().for_each(|section| section.format.line_height = None);
            ui.horizontal_top(|ui| {
                tick_box(ui, is_ticked, has_several);
                ui.add(Label::new(words).wrap());
            });
        });
        if card.clicked() {
            if !has_several {
                ticks.fill(false);
            }
            ticks[index] = !(has_several && is_ticked);
            ui.ctx().request_repaint();
        }
    }
}

fn tick_box(ui: &mut Ui, is_ticked: bool, is_square: bool) {
    let em = widgets::em(ui);
    let rect = ui.allocate_exact_size(vec2(em, em * 1.2), Sense::hover()).0.shrink2(vec2(0.0, em * 0.1));
    let (radius, colour) = (if is_square { 3.0 } else { em }, if is_ticked { theme::TEXT } else { theme::FAINT });
    ui.painter().rect_stroke(rect, radius, Stroke::new(1.5, colour), StrokeKind::Inside);
    if is_ticked {
        ui.painter().rect_filled(rect.shrink(em * 0.25), radius / 2.0, colour);
    }
}

fn type_number(ui: &mut Ui, typed: &mut String, unit: &str, locale: Locale) -> bool {
    let row = ui.horizontal(|ui| {
        let name = locale.text("lesson-answer");
        let field = TextEdit::singleline(typed).hint_text(&name).desired_width(widgets::em(ui) * 9.0).char_limit(40);
        let response = ui.add(field.margin(vec2(8.0, 5.0)));
        widgets::name(&response, &name);
        ui.label(unit);
        response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    });
    row.inner && !typed.trim().is_empty()
}

fn change(ui: &mut Ui, value: &Value, number: &mut f64, locale: Locale) {
    let (label, [least, most], mut shown) = (value.label.get(locale.language), value.range, *number);
    let field = |ui: &mut Ui| {
        ui.label(widgets::faint(&value.unit));
        let field = DragValue::new(&mut shown).range(least..=most).speed((most - least) / 200.0);
        widgets::name(&ui.add(field.custom_formatter(|number, _| short(number, 4)).update_while_editing(false)), label);
    };
    widgets::row(ui, |ui| drop(ui.label(widgets::bold(ui, label, 1.0))), field);
    ui.scope(|ui| {
        (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (ui.available_width(), widgets::em(ui));
        ui.visuals_mut().widgets.inactive.bg_fill = theme::PANEL.lerp_to_gamma(theme::FAINT, 0.45);
        ui.add(Slider::new(&mut shown, least..=most).show_value(false));
    });
    if shown != *number {
        let stepped = value.increment.map_or(shown, |step| least + ((shown - least) / step).round() * step);
        *number = ((stepped * 1e6).round() / 1e6).clamp(least, most);
    }
}
