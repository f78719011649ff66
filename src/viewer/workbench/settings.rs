//! The form of the machine as a whole: its table, its spindle and its control.

use super::fields::{self, Measure};
use super::picking::Target;
use super::requests::{Purpose, Request};
use super::{Form, geometry};
use crate::machine::{Rapids, Support};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::widgets;
use bevy_egui::egui::{ComboBox, Ui};
use glam::DVec2;

impl Form<'_> {
    pub(super) fn settings(&mut self, ui: &mut Ui) {
        self.ends(ui);
        self.identity(ui);
        self.work_holding(ui);
        self.ratings(ui);
        self.control(ui);
        self.unchecked_pairs(ui);
    }

    /// The two ends of the chain, which every machine must have set.
    fn ends(&mut self, ui: &mut Ui) {
        let (locale, length) = (self.locale, Measure::length(self.locale));
        fields::point(ui, locale.text("bench-table-centre"), &mut self.description.table.centre, &length);
        fields::labelled(ui, String::new(), |ui| self.pick_button(ui, Target::Table));
        fields::point(ui, locale.text("bench-nose"), &mut self.description.spindle.nose, &length);
        fields::labelled(ui, String::new(), |ui| self.pick_button(ui, Target::Nose));
        if ui.button(locale.text("bench-take-limits")).clicked() {
            self.requests.push(Request::Ask(Purpose::Limits));
        }
    }

    fn identity(&mut self, ui: &mut Ui) {
        let (locale, description) = (self.locale, &mut self.description);
        widgets::section(ui, locale.text("bench-general"));
        if let Some(name) = fields::text(ui, locale.text("bench-name"), &description.name, &|name| !name.is_empty()) {
            description.name = name;
        }
        if let Some(title) = fields::text(ui, locale.text("bench-title"), &description.title, &|_| true) {
            description.title = title;
        }
        fields::labelled(ui, locale.text("bench-up"), |ui| {
            fields::choice(ui, &mut description.up, &geometry::up_axes())
        });
    }

    fn work_holding(&mut self, ui: &mut Ui) {
        let (locale, length, table) = (self.locale, Measure::length(self.locale), &mut self.description.table);
        widgets::section(ui, locale.text("bench-table"));
        let before = [0, 1].map(|axis| table.size.map(|size| size[axis]));
        let mut sides = before;
        fields::optional(ui, locale.text("bench-table-x"), &mut sides[0], None, &length);
        fields::optional(ui, locale.text("bench-table-y"), &mut sides[1], None, &length);
        table.size = match (table.size, sides) {
            (_, [Some(x), Some(y)]) => Some(DVec2::new(x, y)),
            (None, [x, y]) => x.or(y).map(DVec2::splat),
            (Some(_), _) => None,
        };
        let supports = [
            (Support::Parallels, locale.text("support-parallels")),
            (Support::Vice, locale.text("support-vice")),
            (Support::Riser, locale.text("support-riser")),
            (Support::Chuck, locale.text("bench-chuck")),
            (Support::None, locale.text("support-none")),
        ];
        fields::labelled(ui, locale.text("bench-support"), |ui| {
            let now = supports.iter().find(|(support, _)| Some(*support) == table.support).unwrap_or(&supports[0]);
            let list = ComboBox::from_id_salt("support").selected_text(&now.1).show_ui(ui, |ui| {
                supports
                    .iter()
                    .for_each(|(support, name)| drop(ui.selectable_value(&mut table.support, Some(*support), name)));
            });
            widgets::name(&list.response, &locale.text("bench-support"));
        });
        fields::optional(ui, locale.text("bench-lift"), &mut table.lift, None, &length);
    }

    fn ratings(&mut self, ui: &mut Ui) {
        let (locale, spindle) = (self.locale, &mut self.description.spindle);
        widgets::section(ui, locale.text("bench-spindle"));
        fields::optional(ui, locale.text("bench-max-rpm"), &mut spindle.max_rpm, None, &Measure::plain("rpm"));
        fields::optional(ui, locale.text("bench-max-power"), &mut spindle.max_power_kw, None, &Measure::plain("kW"));
        fields::optional(
            ui,
            locale.text("bench-max-mrr"),
            &mut spindle.max_mrr,
            None,
            &Measure::volume(locale).per("min"),
        );
    }

    fn control(&mut self, ui: &mut Ui) {
        let (locale, length, description) = (self.locale, Measure::length(self.locale), &mut self.description);
        widgets::section(ui, locale.text("bench-control"));
        let rapids =
            [(Rapids::Straight, locale.text("bench-straight")), (Rapids::DogLeg, locale.text("bench-dog-leg"))];
        fields::labelled(ui, locale.text("bench-rapids"), |ui| fields::choice(ui, &mut description.rapids, &rapids));
        fields::optional(
            ui,
            locale.text("bench-max-feed"),
            &mut description.max_feed,
            None,
            &length.clone().per("min"),
        );
        let (usual, mut change) = (description.corner_tolerance(), Some(description.tool_change_s));
        fields::optional(ui, locale.text("bench-corner"), &mut description.corner_tolerance, Some(usual), &length);
        fields::optional(ui, locale.text("bench-tool-change"), &mut change, None, &Measure::plain("s"));
        description.tool_change_s = change.unwrap_or(0.0);
        fields::optional(ui, locale.text("bench-near-miss"), &mut description.near_miss, None, &length);
    }

    fn unchecked_pairs(&mut self, ui: &mut Ui) {
        let locale = self.locale;
        if !self.description.touching.is_empty() {
            widgets::section(ui, locale.text("bench-touching"));
        }
        self.description.touching.retain(|[a, b]| {
            let mut stays = true;
            let button = |ui: &mut Ui| {
                stays = !widgets::icon_button(ui, Icon::Close, &locale.text("bench-check-again")).clicked()
            };
            widgets::row(ui, |ui| drop(ui.label(format!("{a}  ·  {b}"))), button);
            stays
        });
    }
}
