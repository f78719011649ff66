//! The rows of the workbench's forms.

use crate::diagnostic::parse_number;
use crate::report::{Locale, short};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Align, Button, DragValue, Key, Label, Layout, RichText, TextEdit, Ui, vec2};
use glam::DVec3;

/// How a stored number is shown.
#[derive(Clone)]
pub struct Measure {
    /// The stored value of one shown unit.
    size: f64,
    symbol: String,
    /// The shown units that dragging by one point adds.
    step: f64,
}

impl Measure {
    pub fn plain(symbol: &str) -> Self {
        Self { size: 1.0, symbol: symbol.into(), step: 0.5 }
    }

    pub fn ratio() -> Self {
        Self { step: 0.01, ..Self::plain("") }
    }

    pub fn length(locale: Locale) -> Self {
        Self { size: locale.units.mm(), symbol: locale.units.symbol().into(), step: 0.5 / locale.units.mm() }
    }

    pub fn travel(is_rotary: bool, locale: Locale) -> Self {
        if is_rotary { Self::plain("°") } else { Self::length(locale) }
    }

    pub fn volume(locale: Locale) -> Self {
        let length = Self::length(locale);
        Self { size: length.size.powi(3), symbol: format!("{}³", length.symbol), ..length }
    }

    pub fn per(self, time: &str) -> Self {
        Self { symbol: format!("{}/{time}", self.symbol), ..self }
    }

    pub fn show(&self, value: f64) -> String {
        short(value / self.size, if self.size == 1.0 { 3 } else { 4 })
    }

    pub fn symbol(&self, ui: &mut Ui) {
        ui.label(widgets::faint(&self.symbol));
    }
}

pub fn labelled(ui: &mut Ui, label: String, content: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let size = vec2(widgets::em(ui) * 6.6, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(Label::new(RichText::new(label).color(theme::FAINT)).truncate());
        });
        ui.spacing_mut().item_spacing.x = 3.0;
        content(ui);
    });
}

/// Buttons in the rest of a row, of which one is on.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, options: &[(T, String)]) {
    ui.spacing_mut().button_padding.x = 7.0;
    for (option, text) in options {
        if ui.add(Button::new(text).selected(value == option)).clicked() {
            *value = *option;
        }
    }
}

/// A number to drag or type, known to screen readers by `name`.
pub fn number(ui: &mut Ui, value: &mut f64, measure: &Measure, name: &str) {
    let mut shown = *value / measure.size;
    let field = DragValue::new(&mut shown).speed(measure.step).update_while_editing(false);
    let field = field.custom_formatter(|shown, _| measure.show(shown * measure.size));
    let response = ui.add_sized([widgets::em(ui) * 4.7, ui.spacing().interact_size.y], field);
    // Leaving a field as it was must not round what it holds.
    if response.changed() && shown.is_finite() && measure.show(shown * measure.size) != measure.show(*value) {
        *value = shown * measure.size;
    }
    widgets::name(&response, name);
    response.on_hover_text(format!("{name} {}", measure.symbol));
}

/// Three numbers, known as `label X` and so on.
pub fn point(ui: &mut Ui, label: String, point: &mut DVec3, measure: &Measure) {
    labelled(ui, label.clone(), |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        for (axis, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
            number(ui, &mut point[axis], measure, &format!("{label} {letter}"));
        }
    });
}

/// It stays out of the file until it is changed.
pub fn point_or(ui: &mut Ui, label: String, value: &mut Option<DVec3>, usual: DVec3, measure: &Measure) {
    let mut shown = value.filter(|value| value.is_finite()).unwrap_or(usual);
    let before = shown;
    point(ui, label, &mut shown, measure);
    if shown != before {
        *value = Some(shown);
    }
}

pub fn styled<'a>(field: TextEdit<'a>, ui: &Ui, width: f32) -> TextEdit<'a> {
    let field = field.min_size(vec2(0.0, ui.spacing().interact_size.y)).vertical_align(Align::Center);
    field.desired_width(width).margin(vec2(7.0, 2.0)).background_color(theme::CONTROL)
}

/// A line of text that takes effect when it is left. Until `is_sound` holds, it is marked and cannot.
pub struct Typed<'a> {
    pub name: &'a str,
    pub hint: &'a str,
    pub width: f32,
    pub is_sound: &'a dyn Fn(&str) -> bool,
}

impl Typed<'_> {
    pub fn show(&self, ui: &mut Ui, now: &str) -> Option<String> {
        let id = ui.id().with(self.name);
        let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| now.to_owned());
        let colour = if text == now || (self.is_sound)(text.trim()) { theme::TEXT } else { theme::DANGER };
        let field = TextEdit::singleline(&mut text).id(id).hint_text(self.hint).text_color(colour);
        let response = ui.add(styled(field, ui, self.width));
        widgets::name(&response, self.name);
        let is_sound = (self.is_sound)(text.trim());
        let insists = response.lost_focus() && !is_sound && ui.input(|input| input.key_pressed(Key::Enter));
        if insists {
            response.request_focus();
        }
        if response.has_focus() || insists {
            ui.data_mut(|data| data.insert_temp(id, text));
            return None;
        }
        ui.data_mut(|data| data.remove::<String>(id));
        (is_sound && text != now && !ui.input(|input| input.key_pressed(Key::Escape))).then(|| text.trim().to_owned())
    }
}

pub fn text(ui: &mut Ui, label: String, now: &str, is_sound: &dyn Fn(&str) -> bool) -> Option<String> {
    let mut typed = None;
    labelled(ui, label.clone(), |ui| {
        typed = Typed { name: &label, hint: "", width: widgets::em(ui) * 14.5, is_sound }.show(ui, now);
    });
    typed
}

/// A number that may be left empty, and then shows what holds instead.
pub fn optional(ui: &mut Ui, label: String, value: &mut Option<f64>, usual: Option<f64>, measure: &Measure) {
    labelled(ui, label.clone(), |ui| {
        let hint = usual.map_or("—".into(), |usual| measure.show(usual));
        let is_sound = &|text: &str| text.is_empty() || parse_number(text, "").is_ok();
        let field = Typed { name: &label, hint: &hint, width: widgets::em(ui) * 6.0, is_sound };
        if let Some(text) = field.show(ui, &value.map(|value| measure.show(value)).unwrap_or_default()) {
            *value = parse_number(&text, "").ok().map(|shown| shown * measure.size);
        }
        ui.add_space(3.0);
        measure.symbol(ui);
    });
}

pub fn note(ui: &mut Ui, text: String) {
    ui.add(Label::new(widgets::faint(text)).wrap());
}
