//! What floats over the 3D view: how it is shown, and what a click does.

use super::Form;
use super::Tab;
use super::requests::{Purpose, Request};
use super::scene::Shown;
use crate::report::Locale;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Framing, StandardView};
use bevy_egui::egui::{Align2, Button, Context, Frame, Margin, Rect, Ui, vec2};

impl Form<'_> {
    pub(super) fn overlay(
        &mut self,
        context: &Context,
        view: Rect,
        is_free: bool,
        shown: &mut Shown,
        commands: &mut Vec<Command>,
    ) {
        let (locale, chosen) = (self.locale, self.chosen_parts());
        widgets::floating(context, "workbench views", view, Align2::LEFT_TOP, |ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 4.0);
            let bar = widgets::card(theme::PANEL).inner_margin(Margin::same(4));
            bar.show(ui, |ui| ui.horizontal_wrapped(|ui| self.view_buttons(ui, shown, commands)));
            let hint = if self.focus.tab == Tab::Geometry { "bench-hint-file" } else { "bench-hint-assign" };
            if self.focus.picking.is_none() && chosen.is_empty() {
                bar.fill(theme::BACKDROP).show(ui, |ui| ui.label(widgets::faint(locale.text(hint))));
            }
        });
        // Down there it covers the base, and not the spindle or the table.
        let card = |id, content: &mut dyn FnMut(&mut Ui)| {
            widgets::floating(context, id, view, Align2::RIGHT_BOTTOM, |ui| {
                ui.spacing_mut().item_spacing = vec2(3.0, 4.0);
                widgets::tinted_card(theme::ACCENT).show(ui, |ui| {
                    ui.set_width((widgets::em(ui) * 33.0).min(view.width() - 44.0));
                    content(ui);
                });
            });
        };
        if let Some(target) = self.focus.picking {
            card("picking", &mut |ui| {
                ui.label(target.hint(locale));
                ui.label(widgets::faint(locale.text("bench-pick-keys")));
            });
        } else if !chosen.is_empty() && is_free {
            card("assignment", &mut |ui| self.assignment(ui, &chosen));
        }
    }

    fn view_buttons(&self, ui: &mut Ui, shown: &mut Shown, commands: &mut Vec<Command>) {
        let locale = self.locale;
        ui.menu_button(locale.text("view"), |ui| {
            ui.set_min_width(widgets::em(ui) * 10.0);
            for (&(view, name), key) in StandardView::ALL.iter().zip(1..) {
                if ui.add(Button::new(locale.text(name)).shortcut_text(format!("{key}"))).clicked() {
                    commands.extend([Command::Look(view), Command::Frame(Framing::Everything)]);
                }
            }
        });
        commands.extend(ui.button(locale.text("bench-fit")).clicked().then_some(Command::Frame(Framing::Everything)));
        ui.add_space(6.0);
        let has_covers = self.draft.built.machine.parts.iter().any(|part| part.cover);
        let switches = [
            (locale.text("bench-show-units"), &mut shown.unit_colours),
            (locale.text("bench-show-axes"), &mut shown.axes),
            (locale.text("bench-envelope"), &mut shown.envelope),
        ];
        for (text, is_on) in switches.into_iter().chain(has_covers.then(|| (locale.text("covers"), &mut shown.covers)))
        {
            *is_on ^= ui.add(Button::new(text).selected(*is_on)).clicked();
        }
    }
}

pub fn no_machine(ui: &Ui, is_loading: bool, locale: Locale, requests: &mut Vec<Request>) {
    widgets::floating(ui.ctx(), "no machine", ui.available_rect_before_wrap(), Align2::CENTER_CENTER, |ui| {
        Frame::window(ui.style()).fill(theme::PANEL).show(ui, |ui| {
            ui.set_width(widgets::em(ui) * 26.0);
            if is_loading {
                return drop(ui.label(locale.text("bench-reading")));
            }
            ui.label(widgets::bold(ui, locale.text("bench-no-machine"), 1.15));
            ui.horizontal(|ui| {
                requests.extend(widgets::main_button(ui, locale.text("bench-new")).clicked().then_some(Request::New));
                requests.extend(ui.button(locale.text("bench-open")).clicked().then_some(Request::Ask(Purpose::Open)));
            });
        });
    });
}
