//! The parts to choose from, each on a card that opens to its settings.

use crate::planning::optimize::{Measure, Options, Part, Stickouts};
use crate::report::{Locale, Units, part_name, short};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Checkbox, DragValue, Label, TextEdit, Ui};
use std::ops::RangeInclusive;

/// In the order of how often they are wanted.
const PARTS: [Part; 5] = [Part::Feeds, Part::Air, Part::Links, Part::Passes, Part::Holders];

/// What a limit is when it is first switched on.
const FIRST_MAX_FEED: f64 = 3000.0;
const FIRST_MAX_DEPTH: f64 = 3.0;

pub struct Choices {
    /// By [`Part`].
    chosen: [bool; 5],
    /// The settings of all parts, chosen or not.
    settings: Options,
    /// As typed, in the reader's units.
    stickouts: String,
}

impl Default for Choices {
    fn default() -> Self {
        let settings = Options::default();
        Self { chosen: Part::ALL.map(|part| settings.includes(part)), settings, stickouts: String::new() }
    }
}

impl Choices {
    /// None if nothing is chosen, or a setting cannot be read. An assumed setup allows only feeds.
    pub fn options(&self, units: Units, is_assumed: bool) -> Option<Options> {
        let has = |part: Part| self.chosen[part as usize] && (part == Part::Feeds || !is_assumed);
        PARTS.into_iter().any(has).then_some(())?;
        Some(Options {
            feeds: self.settings.feeds.filter(|_| has(Part::Feeds)),
            passes: has(Part::Passes),
            air: has(Part::Air),
            links: has(Part::Links),
            stickouts: if has(Part::Holders) { vec![self.read_stickouts(units)?] } else { Vec::new() },
            ..self.settings.clone()
        })
    }

    fn read_stickouts(&self, units: Units) -> Option<Stickouts> {
        let typed: Stickouts = self.stickouts.replace(['、', '，'], ",").parse().ok()?;
        Some(Stickouts { mm: typed.mm.iter().map(|length| length * units.mm()).collect(), ..typed })
    }

    pub fn show(&mut self, ui: &mut Ui, locale: Locale, is_assumed: bool) {
        ui.label(widgets::bold(ui, locale.text("optimize-title"), 1.15));
        for part in PARTS {
            if part == Part::Air && is_assumed {
                ui.label(widgets::faint(locale.text("optimize-needs-setup")).color(theme::CAUTION));
            }
            ui.add_enabled_ui(part == Part::Feeds || !is_assumed, |ui| self.card(ui, part, locale));
        }
    }

    fn card(&mut self, ui: &mut Ui, part: Part, locale: Locale) {
        let is_on = self.chosen[part as usize] && ui.is_enabled();
        (if is_on { widgets::tinted_card(theme::ACCENT) } else { widgets::card(theme::CARD) }).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.spacing_mut().interact_size.y *= 0.85;
            let title = widgets::bold(ui, part_name(part, locale), 1.0);
            ui.add(Checkbox::new(&mut self.chosen[part as usize], title));
            ui.add(Label::new(widgets::faint(locale.text(&format!("optimize-{}-about", part.name())))).wrap());
            if is_on {
                self.settings_of(ui, part, locale);
            }
        });
    }

    fn settings_of(&mut self, ui: &mut Ui, part: Part, locale: Locale) {
        let (settings, units) = (&mut self.settings, locale.units);
        let length = |range| Quantity { unit: units.mm(), symbol: format!(" {}", units.symbol()), range };
        match part {
            Part::Feeds => feed_settings(ui, settings, locale),
            Part::Air if self.chosen[Part::Links as usize] => {}
            Part::Air | Part::Links => {
                length(0.1..=1000.0).row(ui, locale.text("optimize-clearance"), &mut settings.clearance)
            }
            Part::Passes => {
                length(0.05..=1000.0).limit(
                    ui,
                    locale.text("optimize-max-depth"),
                    &mut settings.max_depth,
                    FIRST_MAX_DEPTH,
                );
            }
            Part::Holders => {
                let (name, hint) =
                    (locale.text("optimize-stickouts"), if units == Units::Mm { "25, 40, 60" } else { "1, 1.5, 2.5" });
                let field =
                    TextEdit::singleline(&mut self.stickouts).hint_text(hint).desired_width(widgets::em(ui) * 8.5);
                widgets::row(
                    ui,
                    |ui| drop(ui.label(&name)),
                    |ui| {
                        ui.label(units.symbol());
                        widgets::name(&ui.add(field), &name);
                    },
                );
                if self.read_stickouts(units).is_none() {
                    ui.label(widgets::faint(locale.text("optimize-bad-stickouts")).color(theme::CAUTION));
                }
            }
        }
    }
}

fn feed_settings(ui: &mut Ui, settings: &mut Options, locale: Locale) {
    let measures =
        [(Measure::Rate, locale.text("optimize-by-rate")), (Measure::Force, locale.text("optimize-by-force"))];
    settings.feeds = widgets::choice(ui, settings.feeds.unwrap_or(Measure::Rate), measures).or(settings.feeds);
    let plain = |symbol: &str, range| Quantity { unit: 1.0, symbol: symbol.into(), range };
    plain("%", 10.0..=400.0).row(ui, locale.text("optimize-load"), &mut settings.load_percent);
    plain(" ×", 1.0..=20.0).row(ui, locale.text("optimize-max-boost"), &mut settings.max_boost);
    let feed =
        Quantity { unit: locale.units.mm(), symbol: format!(" {}/min", locale.units.symbol()), range: 1.0..=1e6 };
    feed.limit(ui, locale.text("optimize-max-feed"), &mut settings.max_feed, FIRST_MAX_FEED);
    ui.checkbox(&mut settings.speed_up_finishing, locale.text("optimize-finishing"));
}

/// How a number is shown. It is kept in mm, and so is its range.
struct Quantity {
    unit: f64,
    symbol: String,
    range: RangeInclusive<f64>,
}

impl Quantity {
    fn row(&self, ui: &mut Ui, name: String, value: &mut f64) {
        widgets::row(ui, |ui| drop(ui.label(&name)), |ui| self.field(ui, &name, value));
    }

    /// One that can be switched off.
    fn limit(&self, ui: &mut Ui, name: String, value: &mut Option<f64>, first: f64) {
        let mut is_on = value.is_some();
        let field =
            |ui: &mut Ui| value.iter_mut().for_each(|value| self.field(ui, &format!("{name}{}", self.symbol), value));
        widgets::row(ui, |ui| drop(ui.checkbox(&mut is_on, &name)), field);
        *value = is_on.then(|| value.unwrap_or(first));
    }

    fn field(&self, ui: &mut Ui, name: &str, value: &mut f64) {
        let mut shown = *value / self.unit;
        let speed = shown / 100.0;
        let field = DragValue::new(&mut shown).speed(speed).suffix(&self.symbol).update_while_editing(false);
        let response = ui.add(field.custom_formatter(|number, _| short(number, if number < 100.0 { 3 } else { 0 })));
        if response.changed() && shown.is_finite() {
            *value = (shown * self.unit).clamp(*self.range.start(), *self.range.end());
        }
        widgets::name(&response, name);
    }
}
