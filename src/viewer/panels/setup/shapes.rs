//! Editing a shape, which the job keeps as text.

use crate::diagnostic::parse_numbers;
use crate::geometry::Aabb;
use crate::report::{Locale, short};
use crate::viewer::style::icons::Icon;
use crate::viewer::style::widgets;
use bevy_egui::egui::{Grid, Label, Ui};
use glam::DVec3;
use std::fmt;
use std::path::Path;

pub const FIRST_BLOCK: Aabb = Aabb { min: DVec3::new(0.0, 0.0, -20.0), max: DVec3::new(100.0, 100.0, 0.0) };

#[derive(Clone, PartialEq)]
pub enum Form {
    /// Two opposite corners.
    Box(DVec3, DVec3),
    Cylinder {
        base: DVec3,
        top: f64,
        diameter: f64,
    },
    File(String),
}

impl Form {
    pub fn of(text: &str) -> Self {
        let typed =
            || match text.trim().split_once(':')? {
                ("box", numbers) => parse_numbers::<6>(numbers, "")
                    .ok()
                    .map(|n| Self::Box(DVec3::from_slice(&n), DVec3::from_slice(&n[3..]))),
                ("cylinder", numbers) => parse_numbers(numbers, "")
                    .ok()
                    .map(|[x, y, z, top, diameter]| Self::Cylinder { base: DVec3::new(x, y, z), top, diameter }),
                _ => None,
            };
        typed().unwrap_or_else(|| Self::File(text.into()))
    }

    pub fn bounds(&self) -> Option<Aabb> {
        match *self {
            Self::Box(from, to) => Some(Aabb::new(from, to)),
            Self::Cylinder { base, top, diameter } => {
                Some(Aabb::new((base - diameter / 2.0).with_z(base.z), (base + diameter / 2.0).with_z(top)))
            }
            Self::File(_) => None,
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |numbers: &[f64]| numbers.iter().map(|&number| short(number, 5)).collect::<Vec<_>>().join(",");
        match *self {
            Self::Box(from, to) => write!(f, "box:{}", list([from.to_array(), to.to_array()].as_flattened())),
            Self::Cylinder { base, top, diameter } => {
                write!(f, "cylinder:{}", list(&[base.x, base.y, base.z, top, diameter]))
            }
            Self::File(ref name) => f.write_str(name),
        }
    }
}

pub fn file_name(path: &str) -> String {
    Path::new(path).file_name().map_or_else(|| path.into(), |name| name.to_string_lossy().into_owned())
}

/// `name` is what screen readers call it. Returns whether the user wants to choose a file instead.
pub fn edit(ui: &mut Ui, text: &mut String, name: &str, locale: Locale) -> bool {
    let before = Form::of(text);
    let bounds = before.bounds().unwrap_or(FIRST_BLOCK);
    let (base, diameter) = (bounds.centre().with_z(bounds.min.z), bounds.size().truncate().max_element());
    let kinds = [Form::Box(bounds.min, bounds.max), Form::Cylinder { base, top: bounds.max.z, diameter }];
    let kind =
        kinds.iter().position(|kind| std::mem::discriminant(kind) == std::mem::discriminant(&before)).unwrap_or(2);
    let names = [locale.text("shape-box"), locale.text("shape-cylinder"), locale.text("browse")];
    let chosen = widgets::choice(ui, kind, names.into_iter().enumerate());
    let mut form =
        chosen.filter(|&chosen| chosen != kind).and_then(|chosen| kinds.get(chosen)).unwrap_or(&before).clone();
    Grid::new(("shape", name))
        .min_col_width(0.0)
        .spacing([4.0, 4.0])
        .show(ui, |ui| fields(ui, &mut form, name, locale));
    if form != before {
        *text = form.to_string();
    }
    chosen == Some(2)
}

fn fields(ui: &mut Ui, form: &mut Form, name: &str, locale: Locale) {
    let point = |ui: &mut Ui, heading: String, point: &mut DVec3| {
        ui.label(widgets::faint(&heading));
        widgets::point_fields(ui, point, locale.units, &format!("{name} {heading}"));
        ui.end_row();
    };
    if let Form::File(file) = form {
        return drop(ui.label(file_name(file)));
    }
    [locale.units.symbol(), "X", "Y", "Z"].into_iter().for_each(|heading| drop(ui.label(widgets::faint(heading))));
    ui.end_row();
    match form {
        Form::Box(from, to) => {
            point(ui, locale.text("shape-from"), from);
            point(ui, locale.text("shape-to"), to);
        }
        Form::Cylinder { base, top, diameter } => {
            point(ui, locale.text("shape-base"), base);
            for (heading, value) in [(locale.text("shape-top"), top), (locale.text("shape-diameter"), diameter)] {
                ui.label(widgets::faint(&heading));
                widgets::length_field(ui, value, locale.units, &format!("{name} {heading}"));
                ui.end_row();
            }
        }
        Form::File(_) => {}
    }
}

/// A file that the job can do without. Returns whether the user wants to choose one.
pub fn optional_file(ui: &mut Ui, button: String, file: &mut Option<String>, locale: Locale) -> bool {
    let row = |ui: &mut Ui| {
        let browse = ui.button(button).clicked();
        file.take_if(|_| widgets::icon_button(ui, Icon::Close, &locale.text("remove")).clicked());
        ui.add(Label::new(file.as_deref().map(file_name).unwrap_or_default()).truncate());
        browse
    };
    ui.horizontal(row).inner
}
