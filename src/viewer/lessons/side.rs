//! The right panel: the task's own controls, and the panel that the scene asks for.

use super::rays::Rays;
use super::sitting::Sitting;
use super::waypoints::Waypoints;
use super::{editor, jog, overlay, prose};
use crate::geometry::Pose;
use crate::lesson::{Edit, Jog, Scene, SidePanel, Task};
use crate::machine::Machine;
use crate::report::Locale;
use crate::viewer::panels::{program, readout, verdict};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Drawing, Panel, Viewer, panel};
use bevy_egui::egui::{self, Id, ScrollArea, Ui};

pub struct Side {
    /// The mode's own copies of the replay's tabs.
    tabs: Vec<Box<dyn Panel>>,
    rays: Rays,
    jog_increment: f64,
    /// The lesson, by its address, and the step that `rays` was set for.
    step: (usize, usize),
    waypoints: Waypoints,
}

impl Default for Side {
    fn default() -> Self {
        Self {
            tabs: panel::tabs(),
            rays: Rays::default(),
            jog_increment: 10.0,
            step: (0, 0),
            waypoints: Waypoints::default(),
        }
    }
}

fn tab_name(sitting: &Sitting) -> Option<&'static str> {
    match sitting.step().scene.panel? {
        SidePanel::Steps => Some("tab-steps"),
        SidePanel::Findings => Some("tab-findings"),
        SidePanel::Forces => Some("tab-forces"),
        SidePanel::Posture => Some("tab-posture"),
        SidePanel::Program | SidePanel::Machine | SidePanel::Waypoints | SidePanel::Rays => None,
    }
}

impl Side {
    pub fn tab(&mut self, sitting: &Sitting) -> Option<&mut Box<dyn Panel>> {
        self.tabs.iter_mut().find(|tab| Some(tab.name()) == tab_name(sitting))
    }

    pub fn show(&mut self, ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer, commands: &mut Vec<Command>) {
        let lesson = sitting.lesson.clone();
        let (step, place) = (&lesson.steps[sitting.index], (std::sync::Arc::as_ptr(&lesson).addr(), sitting.index));
        if std::mem::replace(&mut self.step, place) != place {
            self.rays = Rays::of(&step.scene.rays);
        }
        let has_controls = matches!(step.task, Some(Task::Jog(_) | Task::Edit(..)));
        if step.job.is_some() && (has_controls || step.scene.panel.is_some()) {
            let shop = viewer.preferences.shop_mode;
            let right =
                egui::Panel::right(Id::new(("lesson side", shop))).default_size(if shop { 370.0 } else { 316.0 });
            right.size_range(280.0..=640.0).frame(widgets::panel_frame(theme::PANEL)).show(ui, |ui| {
                match &step.task {
                    Some(Task::Edit(edit, _)) => edit_panel(ui, edit, sitting, viewer, commands),
                    Some(Task::Jog(jog)) => self.jog_panel(ui, jog, sitting, viewer),
                    _ => self.scene_panel(ui, sitting, viewer, commands),
                }
                ui.take_available_space();
            });
        }
        sitting.document(viewer).into_iter().for_each(|document| self.rays.update(document));
    }

    fn jog_panel(&mut self, ui: &mut Ui, task: &Jog, sitting: &mut Sitting, viewer: &Viewer) {
        ScrollArea::vertical().id_salt("jog").show(ui, |ui| {
            jog::show(ui, task, &mut self.jog_increment, sitting, viewer);
            again(ui, sitting, viewer);
            let machine = sitting.document(viewer).and_then(|document| document.prepared.machine());
            if let Some(machine) = machine.filter(|_| sitting.step().scene.panel == Some(SidePanel::Machine)) {
                links(ui, machine, &sitting.step().scene, viewer.locale());
            }
        });
    }

    fn scene_panel(&mut self, ui: &mut Ui, sitting: &Sitting, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (Some(document), scene, locale) = (sitting.document(viewer), &sitting.step().scene, viewer.locale()) else {
            return;
        };
        let changes_job = matches!(sitting.step().task, Some(Task::Change(..)));
        if (changes_job && tab_name(sitting).is_none())
            || matches!(scene.panel, Some(SidePanel::Findings | SidePanel::Steps))
        {
            verdict::show(ui, viewer, commands);
        }
        match scene.panel {
            Some(SidePanel::Program) => {
                readout::show(ui, viewer);
                program::show(ui, viewer, commands);
            }
            Some(SidePanel::Machine) => {
                readout::show(ui, viewer);
                document.prepared.machine().into_iter().for_each(|machine| links(ui, machine, scene, locale));
            }
            Some(SidePanel::Waypoints) => self.waypoints.show(ui, viewer, document, commands),
            Some(SidePanel::Rays) => self.rays.show(ui, document, locale),
            _ => self.tab(sitting).into_iter().for_each(|tab| tab.show(ui, viewer, commands)),
        }
    }

    pub fn draw(&self, sitting: &Sitting, viewer: &Viewer, work: Pose, drawing: &mut Drawing) {
        self.rays.draw(viewer, work, drawing);
        self.tabs.iter().filter(|tab| Some(tab.name()) == tab_name(sitting)).for_each(|tab| tab.draw(viewer, drawing));
        if sitting.step().scene.panel == Some(SidePanel::Waypoints) {
            self.waypoints.draw(viewer, work, drawing);
        }
    }
}

fn edit_panel(ui: &mut Ui, edit: &Edit, sitting: &mut Sitting, viewer: &Viewer, commands: &mut Vec<Command>) {
    // The verdict is on the last program that could be run, which is not the one in the editor.
    ui.add_enabled_ui(sitting.attempt().trouble.is_none(), |ui| verdict::show(ui, viewer, commands));
    let frame = egui::Frame::new().inner_margin(egui::Margin { top: 6, ..egui::Margin::ZERO });
    let below = egui::Panel::bottom("lesson trouble").resizable(false).frame(frame).show_separator_line(false);
    below.show(ui, |ui| again(ui, sitting, viewer));
    editor::show(ui, edit, sitting, viewer);
}

/// What keeps the twin from following the learner, and the way out of it.
fn again(ui: &mut Ui, sitting: &mut Sitting, viewer: &Viewer) {
    if let Some(trouble) = &sitting.attempt().trouble {
        widgets::tinted_card(theme::DANGER).show(ui, |ui| {
            ui.set_width(ui.available_width());
            prose::show(ui, trouble.get(viewer.locale().language), theme::TEXT);
        });
    }
    if ui.button(viewer.locale().text("lesson-again")).clicked() {
        sitting.start_again(&viewer.waker);
        ui.ctx().request_repaint();
    }
}

/// The machine's units from the workpiece to the spindle, each with its digit of the link code.
fn links(ui: &mut Ui, machine: &Machine, scene: &Scene, locale: Locale) {
    let digits = machine.units.iter().map(|unit| unit.axis.map_or(0, |axis| axis as usize + 1).to_string());
    widgets::section(ui, locale.fill("lesson-link-code", [("code", digits.clone().collect::<String>().into())]));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = widgets::em(ui) * 1.35;
    ui.label(widgets::faint(locale.text("lesson-workpiece")));
    for (unit, digit) in machine.units.iter().zip(digits) {
        let colour = overlay::colour_of(&unit.name, scene).unwrap_or(theme::FAINT);
        let motion = match unit.axis {
            None => locale.text("lesson-stands"),
            Some(axis) if axis.is_rotary() => locale.fill("lesson-turns", [("axis", axis.to_string().into())]),
            Some(axis) => locale.fill("lesson-slides", [("axis", axis.to_string().into())]),
        };
        let name = locale.phrase(&format!("link {}", unit.name));
        widgets::tinted_card(colour).inner_margin(egui::Margin::symmetric(10, 5)).show(ui, |ui| {
            let left = |ui: &mut Ui| {
                ui.label(widgets::bold(ui, digit, 1.15).color(colour));
                ui.label(name.strip_prefix("link ").unwrap_or(&name));
            };
            widgets::row(ui, left, |ui| drop(ui.label(widgets::faint(motion))));
        });
    }
    ui.label(widgets::faint(locale.text("lesson-tool")));
}
