//! The buttons over the 3D view that choose how it is shown.

use crate::report::Locale;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{
    Colouring, Command, Covers, Display, Document, Framing, PathShown, Section, Selection, StandardView, Viewer,
};
use bevy_egui::egui::containers::menu::{MenuButton, MenuConfig};
use bevy_egui::egui::style::StyleModifier;
use bevy_egui::egui::{Align2, Button, Context, Margin, PopupCloseBehavior, Rect, Slider, Ui};

/// Returns what is left of the view below it.
pub fn show(context: &Context, view: Rect, viewer: &Viewer, commands: &mut Vec<Command>) -> Rect {
    let Some(document) = &viewer.document else { return view };
    let mut display = viewer.display;
    let bottom = widgets::floating(context, "toolbar", view, Align2::LEFT_TOP, |ui| {
        let frame = widgets::card(theme::PANEL).inner_margin(Margin::same(4));
        ui.spacing_mut().item_spacing = [3.0, 4.0].into();
        frame.show(ui, |ui| ui.horizontal_wrapped(|ui| buttons(ui, &mut display, viewer, document, commands)));
        if let Some(section) = &mut display.section {
            frame.show(ui, |ui| ui.horizontal(|ui| section_controls(ui, section, document, viewer.locale())));
        }
        ui.min_rect().bottom()
    });
    commands.extend((display != viewer.display).then_some(Command::SetDisplay(display)));
    view.with_min_y(bottom)
}

/// Through the middle of the stock, with the half towards the operator cut away.
pub fn first_section(document: &Document) -> Section {
    Section::facing_corner(1, document.prepared.stock.grid().bounds.centre().y)
}

pub fn toggle_measuring(viewer: &Viewer) -> Command {
    let measuring = matches!(viewer.selection, Selection::Measure(_));
    Command::Select(if measuring { Selection::Nothing } else { Selection::Measure(Vec::new()) })
}

fn buttons(ui: &mut Ui, display: &mut Display, viewer: &Viewer, document: &Document, commands: &mut Vec<Command>) {
    let locale = viewer.locale();
    let toggle = |ui: &mut Ui, text, on| ui.add(Button::new(text).selected(on)).clicked();
    ui.menu_button(locale.text("view"), |ui| views(ui, locale, commands));
    let stays_open =
        MenuConfig::new().style(StyleModifier::default()).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new(locale.text("display")).config(stays_open).ui(ui, |ui| options(ui, display, document, locale));
    ui.add_space(6.0);
    display.part_only ^= toggle(ui, locale.text("part-only"), display.part_only);
    display.follow_tool ^= toggle(ui, locale.text("follow-tool"), display.follow_tool);
    if toggle(ui, locale.text("section"), display.section.is_some()) {
        display.section = display.section.xor(Some(first_section(document)));
    }
    if toggle(ui, locale.text("measure"), matches!(viewer.selection, Selection::Measure(_))) {
        commands.push(toggle_measuring(viewer));
    }
}

fn views(ui: &mut Ui, locale: Locale, commands: &mut Vec<Command>) {
    ui.set_min_width(widgets::em(ui) * 12.0);
    let fits = [("fit-work", "F".into(), Framing::Work), ("fit-everything", "M".into(), Framing::Everything)];
    let fits = fits.map(|(name, key, framing)| (name, key, Command::Frame(framing)));
    let looks =
        StandardView::ALL.iter().zip(1..).map(|(&(view, name), key)| (name, format!("{key}"), Command::Look(view)));
    for (name, key, command) in fits.into_iter().chain(looks) {
        if ui.add(Button::new(locale.text(name)).shortcut_text(key)).clicked() {
            commands.push(command);
        }
    }
}

fn options(ui: &mut Ui, display: &mut Display, document: &Document, locale: Locale) {
    fn choose<T: Copy + PartialEq>(ui: &mut Ui, locale: Locale, title: &str, value: &mut T, options: &[(T, &str)]) {
        widgets::section(ui, locale.text(title));
        let named = options.iter().map(|&(option, key)| (option, locale.text(key)));
        *value = widgets::choice(ui, *value, named).unwrap_or(*value);
    }
    ui.set_width(widgets::em(ui) * 25.0);
    let colourings = [
        (Colouring::Plain, "colour-plain"),
        (Colouring::Step, "colour-step"),
        (Colouring::Tool, "colour-tool"),
        (Colouring::Deviation, "colour-deviation"),
    ];
    let has_target = document.prepared.target.is_some();
    choose(ui, locale, "colour-by", &mut display.colouring, &colourings[..3 + usize::from(has_target)]);
    if !has_target {
        ui.label(widgets::faint(locale.text("colour-needs-target")));
    }
    let paths =
        [(PathShown::Hidden, "path-hidden"), (PathShown::Ahead, "path-ahead"), (PathShown::Whole, "path-whole")];
    choose(ui, locale, "toolpath", &mut display.path, &paths);
    let covers = [
        (Covers::Hidden, "covers-hidden"),
        (Covers::SeeThrough, "covers-see-through"),
        (Covers::Solid, "covers-solid"),
    ];
    choose(ui, locale, "covers", &mut display.covers, &covers);
}

fn section_controls(ui: &mut Ui, section: &mut Section, document: &Document, locale: Locale) {
    let bounds = document.prepared.stock.grid().bounds;
    for (axis, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
        if ui.add(Button::new(letter).selected(section.axis == axis)).clicked() {
            *section = Section::facing_corner(axis, bounds.centre()[axis]);
        }
    }
    ui.add_space(6.0);
    ui.spacing_mut().slider_width = widgets::em(ui) * 10.0;
    ui.add(Slider::new(&mut section.at, bounds.min[section.axis]..=bounds.max[section.axis]).show_value(false));
    ui.add_space(6.0);
    widgets::length_field(ui, &mut section.at, locale.units, &locale.text("section-at"));
    section.hides_above ^= ui.button(locale.text("section-flip")).clicked();
}
