//! The form that sets up the machine, stock, tools, fixtures and offsets. It edits a copy of the job until applied.

mod shapes;
mod tools;

use crate::geometry::{Aabb, Mesh, Pose};
use crate::job::{FixtureSpec, Job, Prepared};
use crate::machine::{Rapids, Support, bundled_names};
use crate::report::Locale;
use crate::stock::Recipe;
use crate::twin::Member;
use crate::viewer::picker::FilePicker;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Dialog, Drawing, Panel, Shape, Viewer, scene};
use bevy_egui::egui::{self, Button, CollapsingHeader, ComboBox, Frame, ScrollArea, Stroke, TextEdit, Ui};
use glam::DVec3;
use shapes::Form;

/// What a file is being chosen for.
#[derive(Clone, Copy)]
enum Wanted {
    Machine,
    Stock,
    Fixture(usize),
    Library,
    Target,
}

#[derive(Default)]
pub struct SetupForm {
    /// The job that the draft began as.
    base: Option<Job>,
    draft: Job,
    /// The draft when it was last applied.
    applied: Option<Job>,
    picker: FilePicker<Wanted>,
}

impl Panel for SetupForm {
    fn name(&self) -> &'static str {
        "tab-setup"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let Some(job) = &viewer.job else { return };
        if self.base.as_ref().is_none_or(|base| base != job || base.path() != job.path()) {
            (self.base, self.draft) = (Some(job.clone()), job.clone());
        }
        let locale = viewer.locale();
        let frame = Frame::new().inner_margin(egui::Margin { top: 8, ..Default::default() });
        egui::Panel::bottom("setup buttons")
            .resizable(false)
            .frame(frame)
            .show(ui, |ui| self.buttons(ui, job, locale, commands));
        let prepared = viewer.document.as_ref().map(|document| &*document.prepared);
        let mut editor = Editor { job: &mut self.draft, prepared, locale, wanted: None };
        ScrollArea::vertical().id_salt("setup").auto_shrink(false).show(ui, |ui| editor.show(ui));
        if let Some(wanted) = editor.wanted {
            let folder: Option<std::path::PathBuf> =
                job.files().first().and_then(|file| std::path::absolute(file).ok()?.parent().map(Into::into));
            self.picker.choose(wanted, folder.as_deref(), locale);
        }
        if let Some((wanted, file)) = self.picker.show(ui.ctx()) {
            self.take_file(wanted, file.display().to_string());
        }
    }

    fn has_unsaved_work(&self, viewer: &Viewer) -> bool {
        viewer.job == self.base && self.base.as_ref().is_some_and(|base| *base != self.draft)
            || viewer.origin.is_revised && viewer.job.is_some() && viewer.job == self.applied
    }

    /// Outlines the shapes as they are typed, before they are applied.
    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        let Some(document) = viewer.document.as_ref().filter(|_| viewer.job.as_ref() != Some(&self.draft)) else {
            return;
        };
        let work: Pose = scene::pose(document, viewer.display, Member::Workpiece);
        let shapes =
            self.draft.stock.iter().map(|stock| &stock.shape).chain(self.draft.fixtures.iter().map(|f| &f.shape));
        for bounds in shapes.filter_map(|shape| Form::of(shape).bounds()) {
            for edge in Shape::edges(&Mesh::cuboid(bounds)).positions.chunks(2) {
                let ends = edge.iter().map(|end| work * end.as_dvec3()).collect();
                drawing.strokes.push((ends, Stroke::new(1.5, theme::ACCENT)));
            }
        }
    }
}

impl SetupForm {
    fn buttons(&mut self, ui: &mut Ui, job: &Job, locale: Locale, commands: &mut Vec<Command>) {
        let edited = self.draft != *job;
        if edited {
            ui.label(widgets::faint(locale.text("setup-not-applied")).color(theme::CAUTION));
        }
        ui.horizontal_wrapped(|ui| {
            if ui.add_enabled_ui(edited, |ui| widgets::main_button(ui, locale.text("apply"))).inner.clicked() {
                commands.push(Command::Revise(self.applied.insert(self.draft.clone()).clone().into()));
            }
            if ui.add_enabled(edited, Button::new(locale.text("revert"))).clicked() {
                self.draft = job.clone();
            }
            if ui.button(locale.text("save-job")).clicked() {
                commands
                    .extend(edited.then(|| Command::Revise(self.applied.insert(self.draft.clone()).clone().into())));
                commands.push(Command::SetDialog(Some(Dialog::SaveJob)));
            }
        });
    }

    fn take_file(&mut self, wanted: Wanted, file: String) {
        let job = &mut self.draft;
        match wanted {
            Wanted::Machine => job.machine = Some(file),
            Wanted::Stock => job.stock = Some(Recipe { shape: file, ..job.stock.take().unwrap_or_default() }),
            Wanted::Fixture(index) => job.fixtures.get_mut(index).into_iter().for_each(|f| f.shape.clone_from(&file)),
            Wanted::Library => job.tool_library = Some(file),
            Wanted::Target => job.target = Some(file),
        }
    }
}

struct Editor<'a> {
    job: &'a mut Job,
    /// What the job last came to, for starting from what was assumed.
    prepared: Option<&'a Prepared>,
    locale: Locale,
    wanted: Option<Wanted>,
}

impl Editor<'_> {
    fn show(&mut self, ui: &mut Ui) {
        type Section<'a> = fn(&mut Editor<'a>, &mut Ui);
        let sections: [(&str, Section); 6] = [
            ("setup-machine", Self::machine),
            ("setup-stock", Self::stock),
            ("setup-tools", Self::tools),
            ("setup-fixtures", Self::fixtures),
            ("setup-offsets", Self::offsets),
            ("setup-checks", Self::checks),
        ];
        ui.spacing_mut().interact_size.x = widgets::em(ui) * 4.0;
        ui.spacing_mut().button_padding.x = 6.0;
        for (index, (key, section)) in sections.into_iter().enumerate() {
            let header = CollapsingHeader::new(widgets::bold(ui, self.locale.text(key), 1.0)).id_salt(key);
            header.default_open(index < 2).show_unindented(ui, |ui| {
                widgets::card(theme::CARD).show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    section(self, ui);
                });
            });
        }
    }

    /// The stock as it is typed, or as it was last built, or else a block to start from.
    fn blank(&self) -> Aabb {
        let typed = self.job.stock.as_ref().and_then(|stock| Form::of(&stock.shape).bounds());
        typed.or(self.prepared.map(|prepared| prepared.stock.grid().bounds)).unwrap_or(shapes::FIRST_BLOCK)
    }

    fn machine(&mut self, ui: &mut Ui) {
        let locale = self.locale;
        let title = |name: &Option<String>| match name.as_deref() {
            None => locale.text("automatic"),
            Some("none") => locale.text("no-machine"),
            Some(name) => shapes::file_name(name),
        };
        ui.horizontal(|ui| {
            let list = ComboBox::from_id_salt("machine").selected_text(title(&self.job.machine)).height(400.0);
            let list = list.width(widgets::em(ui) * 11.0).truncate().show_ui(ui, |ui| {
                for name in [None, Some("none")].into_iter().chain(bundled_names().map(Some)) {
                    let name = name.map(String::from);
                    ui.selectable_value(&mut self.job.machine, name.clone(), title(&name));
                }
            });
            widgets::name(&list.response, &locale.text("setup-machine-list"));
            self.wanted = ui.button(locale.text("browse")).clicked().then_some(Wanted::Machine).or(self.wanted);
        });
        let Some((prepared, machine)) = self.prepared.and_then(|prepared| Some((prepared, prepared.machine()?))) else {
            return;
        };
        let supports = [
            (Support::Vice, "support-vice"),
            (Support::Parallels, "support-parallels"),
            (Support::Riser, "support-riser"),
            (Support::None, "support-none"),
        ];
        let now = self.job.support.unwrap_or(prepared.motion.mounting.support);
        ui.label(widgets::faint(locale.text("setup-support")));
        self.job.support =
            widgets::choice(ui, now, supports.map(|(support, key)| (support, locale.text(key)))).or(self.job.support);
        let mut is_bent = self.job.rapids.unwrap_or(machine.description.rapids) == Rapids::DogLeg;
        if ui.checkbox(&mut is_bent, locale.text("setup-dog-leg")).changed() {
            self.job.rapids = Some(if is_bent { Rapids::DogLeg } else { Rapids::Straight });
        }
        let (name, placed) = (locale.text("setup-origin"), prepared.motion.mounting.origin - machine.table_centre);
        if let Some(origin) = optional(ui, &name, &mut self.job.origin, placed) {
            ui.horizontal(|ui| widgets::point_fields(ui, origin, locale.units, &name));
        }
    }

    fn stock(&mut self, ui: &mut Ui) {
        let (locale, blank) = (self.locale, self.blank());
        let first = Recipe { shape: Form::Box(blank.min, blank.max).to_string(), ..Recipe::default() };
        match optional(ui, &locale.text("setup-own-stock"), &mut self.job.stock, first) {
            Some(stock) => {
                let browse = shapes::edit(ui, &mut stock.shape, &locale.text("setup-stock"), locale);
                self.wanted = browse.then_some(Wanted::Stock).or(self.wanted);
            }
            None => drop(ui.label(widgets::faint(locale.text("setup-stock-from-program")))),
        }
    }

    fn fixtures(&mut self, ui: &mut Ui) {
        let (locale, mut removed) = (self.locale, None);
        for (index, fixture) in self.job.fixtures.iter_mut().enumerate() {
            let (title, mut name) = (
                locale.fill("setup-fixture", [("number", (index + 1).into())]),
                fixture.name.clone().unwrap_or_default(),
            );
            widgets::row(
                ui,
                |ui| drop(ui.add(TextEdit::singleline(&mut name).hint_text(&title))),
                |ui| {
                    removed = widgets::icon_button(ui, Icon::Close, &locale.text("remove"))
                        .clicked()
                        .then_some(index)
                        .or(removed);
                },
            );
            fixture.name = Some(name).filter(|name| !name.is_empty());
            let browse = shapes::edit(ui, &mut fixture.shape, &title, locale);
            self.wanted = browse.then_some(Wanted::Fixture(index)).or(self.wanted);
            ui.separator();
        }
        removed.into_iter().for_each(|index| drop(self.job.fixtures.remove(index)));
        if ui.button(locale.text("add-fixture")).clicked() {
            // A clamp over the stock's left edge, to be moved from there.
            let edge = self.blank().centre().with_x(self.blank().min.x).with_z(self.blank().max.z);
            let clamp = Form::Box(edge + DVec3::new(-30.0, -10.0, 0.0), edge + DVec3::new(6.0, 10.0, 12.0));
            self.job.fixtures.push(FixtureSpec { name: None, shape: clamp.to_string() });
        }
    }

    fn offsets(&mut self, ui: &mut Ui) {
        let locale = self.locale;
        ui.label(widgets::faint(locale.text("setup-offsets-about")));
        self.job.offsets.retain(|code, origin| {
            let row = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.label(code);
                widgets::point_fields(ui, origin, locale.units, code);
                widgets::icon_button(ui, Icon::Close, &locale.text("remove")).clicked()
            };
            !ui.horizontal(row).inner
        });
        let free =
            ["G55", "G56", "G57", "G58", "G59", "G54"].into_iter().find(|code| !self.job.offsets.contains_key(*code));
        if let Some(code) = free.filter(|&code| ui.button(locale.fill("add-offset", [("code", code.into())])).clicked())
        {
            self.job.offsets.insert(code.into(), DVec3::ZERO);
        }
    }

    fn checks(&mut self, ui: &mut Ui) {
        let locale = self.locale;
        let (pitch, tolerance) = self.prepared.map_or((0.5, 0.02), |p| (p.stock.grid().nominal_pitch, p.tolerance));
        let lengths = [
            ("setup-pitch", &mut self.job.pitch, pitch),
            ("setup-near-miss", &mut self.job.near_miss, 1.0),
            ("setup-tolerance", &mut self.job.tolerance, tolerance),
        ];
        for (key, value, first) in lengths {
            ui.horizontal(|ui| {
                let name = locale.text(key);
                optional(ui, &name, value, first).map(|mm| widgets::length_field(ui, mm, locale.units, &name))
            });
        }
        let browse = shapes::optional_file(ui, locale.text("setup-target"), &mut self.job.target, locale);
        self.wanted = browse.then_some(Wanted::Target).or(self.wanted);
        ui.checkbox(&mut self.job.block_delete, locale.text("setup-block-delete"));
        ui.checkbox(&mut self.job.wear_compensation, locale.text("setup-wear"));
        ui.checkbox(&mut self.job.least_increments, locale.text("setup-increments"));
    }
}

/// A tick box that gives a value, starting as `first`, or leaves it to be chosen.
fn optional<'a, T>(ui: &mut Ui, name: &str, value: &'a mut Option<T>, first: T) -> Option<&'a mut T> {
    if ui.checkbox(&mut value.is_some(), name).changed() {
        *value = value.is_none().then_some(first);
    }
    value.as_mut()
}
