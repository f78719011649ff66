//! The link tree, drawn as the machine stands: two stacks of units on the base.

use super::fields::Typed;
use super::scene::colour_of;
use super::{Form, Tab};
use crate::machine::{LinkCode, UnitMotion};
use crate::report::Locale;
use crate::viewer::style::icons::{self, Icon};
use crate::viewer::style::{fonts, theme, widgets};
use bevy_egui::egui::text::{LayoutJob, TextWrapping};
use bevy_egui::egui::{
    Align2, Button, Painter, Rect, RichText, Sense, Stroke, TextStyle, Ui, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

const GAP: f32 = 6.0;

impl Form<'_> {
    pub(super) fn tree(&mut self, ui: &mut Ui) {
        let motions = self.description.motions();
        let base = motions.iter().position(|&motion| motion == UnitMotion::Base).unwrap_or(0);
        let tool_side = motions.iter().skip(base).filter(|&&motion| motion != UnitMotion::Base);
        let stacks: [Vec<UnitMotion>; 2] =
            [motions[..base].iter().rev().copied().collect(), tool_side.copied().collect()];
        self.link_code(ui);
        let (em, height) = (widgets::em(ui), widgets::em(ui) * 1.8);
        let levels = stacks[0].len().max(stacks[1].len()) as f32;
        let size = vec2(ui.available_width(), (levels + 1.0) * (height + GAP) + em * 0.9);
        let (area, _) = ui.allocate_exact_size(size, Sense::hover());
        let floor = area.with_min_y(area.bottom() - height);
        self.node(ui, floor, UnitMotion::Base);
        let half = (area.width() - 2.0 * GAP) / 2.0;
        let ends = [self.locale.text("bench-workpiece"), self.locale.text("bench-spindle")];
        for ((stack, left), end) in stacks.iter().zip([area.left(), area.right() - half]).zip(ends) {
            let mut below = Rect::from_min_size(pos2(left, floor.top()), vec2(half, height));
            for &motion in stack {
                ui.painter().vline(
                    below.center().x,
                    below.top() - GAP..=below.top(),
                    Stroke::new(3.0, colour_of(motion)),
                );
                below = below.translate(vec2(0.0, -height - GAP));
                self.node(ui, below, motion);
            }
            let (at, font) = (below.center_top() - vec2(0.0, 3.0), TextStyle::Small.resolve(ui.style()));
            ui.painter().text(at, Align2::CENTER_BOTTOM, end, font, theme::FAINT);
        }
        self.strays(ui, &motions);
    }

    fn link_code(&mut self, ui: &mut Ui) {
        let locale = self.locale;
        ui.horizontal(|ui| {
            let name = locale.text("bench-link-code");
            ui.label(widgets::bold(ui, &name, 0.86).color(theme::FAINT))
                .on_hover_text(locale.text("bench-link-code-about"));
            let is_sound = &|text: &str| text.parse::<LinkCode>().is_ok();
            let field = Typed { name: &name, hint: "", width: widgets::em(ui) * 5.4, is_sound };
            if let Some(Ok(code)) = field.show(ui, &self.description.link_code).map(|text| text.parse()) {
                self.description.relink(&code);
            }
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 7.0;
            for motion in UnitMotion::ALL.into_iter().filter(|motion| motion.is_rotary()) {
                let Ok(code) = format!("{}{}", motion.digit(), self.description.link_code).parse() else { continue };
                let about = locale.fill("bench-add-axis", [("axis", motion.to_string().into())]);
                if ui.button(format!("+ {motion}")).on_hover_text(about).clicked() {
                    self.description.relink(&code);
                    self.choose_unit(self.description.unit_index(motion));
                }
            }
        });
    }

    pub(super) fn choose_unit(&mut self, index: Option<usize>) {
        if let Some(index) = index {
            (self.focus.unit, self.focus.tab, self.focus.picking) = (index, Tab::Unit, None);
        }
    }

    fn node(&mut self, ui: &mut Ui, rect: Rect, motion: UnitMotion) {
        let (index, em) = (self.description.unit_index(motion), widgets::em(ui));
        let name = index.map_or_else(|| self.locale.text("bench-no-unit"), |i| self.description.units[i].name.clone());
        let is_chosen = self.focus.tab == Tab::Unit && index == Some(self.focus.unit);
        let response = ui.interact(rect, ui.id().with(motion.digit()), Sense::click());
        let spoken = self.locale.fill("bench-unit-named", [("name", name.as_str().into())]);
        response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, is_chosen, &spoken));
        let resting = if response.hovered() { theme::LINE } else { theme::CONTROL };
        let painter = ui.painter();
        painter.rect_filled(rect, 5, if is_chosen { theme::SELECTED } else { resting });
        let badge = Rect::from_min_size(rect.min, Vec2::splat(rect.height())).shrink(3.0);
        paint_badge(painter, badge, motion);
        let mut job = LayoutJob::simple_singleline(name, TextStyle::Body.resolve(ui.style()), theme::TEXT);
        job.wrap = TextWrapping::truncate_at_width(rect.width() - rect.height() - em * 2.0);
        let text = painter.layout_job(job);
        painter.galley(badge.right_center() + vec2(7.0, -text.size().y / 2.0), text, theme::TEXT);
        let mut own = self.draft.built.faults.iter().filter(|fault| fault.unit == index && index.is_some());
        let corner = Rect::from_center_size(rect.right_center() - vec2(em, 0.0), Vec2::splat(em));
        match own.next().map(|fault| fault.is_error()).or(index.is_none().then_some(true)) {
            Some(true) => icons::paint(painter, corner, Icon::Danger, theme::DANGER),
            Some(false) => icons::paint(painter, corner, Icon::Caution, theme::CAUTION),
            None => {}
        }
        if response.clicked() {
            self.choose_unit(index);
        }
    }

    /// Units that a faulty file has and its link code does not reach.
    fn strays(&mut self, ui: &mut Ui, motions: &[UnitMotion]) {
        for index in 0..self.description.units.len() {
            let unit = &self.description.units[index];
            if !motions.contains(&unit.motion) || self.description.unit_index(unit.motion) != Some(index) {
                let text = self.locale.fill("bench-stray", [("name", unit.name.as_str().into())]);
                let button = Button::new(RichText::new(text).color(theme::CAUTION)).selected(self.focus.unit == index);
                if ui.add(button.truncate()).clicked() {
                    self.choose_unit(Some(index));
                }
            }
        }
    }
}

fn paint_badge(painter: &Painter, square: Rect, motion: UnitMotion) {
    painter.rect_filled(square, if motion.is_rotary() { square.height() / 2.0 } else { 3.0 }, colour_of(motion));
    let letter = motion.axis().map_or("0".into(), |axis| axis.to_string());
    let font = fonts::bold(painter.ctx(), (square.height() * 0.68).round());
    painter.text(square.center(), Align2::CENTER_CENTER, letter, font, theme::BAR);
}

/// A motion's letter on its colour: round if it turns.
pub fn badge(ui: &mut Ui, motion: UnitMotion) {
    let (square, _) = ui.allocate_exact_size(Vec2::splat(widgets::em(ui) * 1.36), Sense::hover());
    paint_badge(ui.painter(), square, motion);
}

/// A link code spelt out in one row.
pub fn chain(ui: &mut Ui, motions: &[UnitMotion], locale: Locale) {
    ui.horizontal(|ui| {
        ui.label(widgets::faint(locale.text("bench-workpiece")));
        motions.iter().for_each(|&motion| badge(ui, motion));
        ui.label(widgets::faint(locale.text("bench-spindle")));
    });
}
