//! The right panel: the task's own controls, and the panel that the scene asks for.

use super::rays::Rays;
use super::session::Session;
use super::{editor, jog, overlay, prose};
use crate::geometry::Pose;
use crate::lesson::{Scene, SidePanel, Task};
use crate::machine::Machine;
use crate::report::{Locale, fixed};
use crate::toolpath::Waypoint;
use crate::viewer::panels::{program, readout, verdict};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Drawing, Panel, Viewer, panel};
use bevy_egui::egui::{self, Button, Id, RichText, ScrollArea, Ui, vec2};

/// More dots would hide the path.
const MOST_DOTS: usize = 400;

pub struct Side {
    /// The mode's own copies of the replay's tabs.
    tabs: Vec<Box<dyn Panel>>,
    rays: Rays,
    jog_increment: f64,
    /// The lesson, by its address, and the step that `rays` was set for.
    step: (usize, usize),
    followed_waypoint: Option<usize>,
}

impl Default for Side {
    fn default() -> Self {
        Self { tabs: panel::tabs(), rays: Rays::default(), jog_increment: 10.0, step: (0, 0), followed_waypoint: None }
    }
}

fn tab_name(session: &Session) -> Option<&'static str> {
    match session.step().scene.panel? {
        SidePanel::Steps => Some("tab-steps"),
        SidePanel::Findings => Some("tab-findings"),
        SidePanel::Forces => Some("tab-forces"),
        SidePanel::Posture => Some("tab-posture"),
        SidePanel::Program | SidePanel::Machine | SidePanel::Waypoints | SidePanel::Rays => None,
    }
}

impl Side {
    pub fn tab(&mut self, session: &Session) -> Option<&mut Box<dyn Panel>> {
        self.tabs.iter_mut().find(|tab| Some(tab.name()) == tab_name(session))
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, viewer: &Viewer, commands: &mut Vec<Command>) {
        let lesson = session.lesson.clone();
        let (step, place) = (&lesson.steps[session.index], (std::sync::Arc::as_ptr(&lesson).addr(), session.index));
        if std::mem::replace(&mut self.step, place) != place {
            self.rays = Rays::of(&step.scene.rays);
        }
        let has_controls = matches!(step.task, Some(Task::Jog(_) | Task::Edit(..)));
        if step.job.is_some() && (has_controls || step.scene.panel.is_some()) {
            let shop = viewer.preferences.shop_mode;
            let right =
                egui::Panel::right(Id::new(("lesson side", shop))).default_size(if shop { 370.0 } else { 320.0 });
            right.size_range(280.0..=640.0).frame(widgets::panel_frame(theme::PANEL)).show(ui, |ui| {
                match &step.task {
                    Some(Task::Edit(edit, _)) => {
                        verdict::show(ui, viewer, commands);
                        egui::Panel::bottom("lesson trouble")
                            .resizable(false)
                            .frame(egui::Frame::NONE)
                            .show_separator_line(false)
                            .show(ui, |ui| again(ui, session, viewer));
                        editor::show(ui, edit, session, viewer);
                    }
                    Some(Task::Jog(task)) => drop(ScrollArea::vertical().id_salt("jog").show(ui, |ui| {
                        jog::show(ui, task, &mut self.jog_increment, session, viewer);
                        again(ui, session, viewer);
                        let machine = session.document(viewer).and_then(|document| document.prepared.machine());
                        if let Some(machine) = machine.filter(|_| step.scene.panel == Some(SidePanel::Machine)) {
                            links(ui, machine, &step.scene, viewer.locale());
                        }
                    })),
                    _ => self.scene_panel(ui, session, viewer, commands),
                }
                ui.take_available_space();
            });
        }
        session.document(viewer).into_iter().for_each(|document| self.rays.update(document));
    }

    fn scene_panel(&mut self, ui: &mut Ui, session: &Session, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (Some(document), scene, locale) = (session.document(viewer), &session.step().scene, viewer.locale()) else {
            return;
        };
        let changes_job = matches!(session.step().task, Some(Task::Change(..)));
        if (changes_job && tab_name(session).is_none())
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
            Some(SidePanel::Waypoints) => self.waypoints(ui, viewer, document, commands),
            Some(SidePanel::Rays) => self.rays.show(ui, document, locale),
            _ => self.tab(session).into_iter().for_each(|tab| tab.show(ui, viewer, commands)),
        }
    }

    fn waypoints(&mut self, ui: &mut Ui, viewer: &Viewer, document: &Document, commands: &mut Vec<Command>) {
        let (locale, all, current) = (viewer.locale(), &document.prepared.toolpath.waypoints, viewer.waypoint());
        ui.label(widgets::bold(ui, locale.fill("lesson-waypoints", [("count", all.len().into())]), 1.0));
        let heading = format!("{:>4}{:>7}{:>7}{:>7}", "", "X", "Y", "Z");
        ui.spacing_mut().button_padding = vec2(4.0, 0.0);
        ui.add(
            Button::new(RichText::new(heading).monospace().color(theme::FAINT))
                .small()
                .frame_when_inactive(false)
                .sense(egui::Sense::hover()),
        );
        let (height, mut area) =
            (widgets::em(ui) * 1.5, ScrollArea::vertical().id_salt("waypoints").auto_shrink(false));
        let is_pointed_at = !viewer.playback.playing && ui.rect_contains_pointer(ui.available_rect_before_wrap());
        if std::mem::replace(&mut self.followed_waypoint, current) != current && !is_pointed_at {
            area = area
                .vertical_scroll_offset((current.unwrap_or(0) as f32 * height - ui.available_height() * 0.4).max(0.0));
        }
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, height);
        area.show_rows(ui, height, all.len(), |ui, rows| {
            for index in rows {
                let waypoint = &all[index];
                let [x, y, z] = waypoint.tip.to_array().map(|value| fixed(value, 2));
                let colour = if waypoint.is_rapid() { theme::RAPID_PATH } else { theme::TEXT };
                let text = RichText::new(format!("{:>4}{x:>7}{y:>7}{z:>7}", index + 1)).monospace().color(colour);
                let row = Button::selectable(current == Some(index), text)
                    .right_text(widgets::faint(move_kind(waypoint, locale)));
                if ui.add(row.min_size(vec2(ui.available_width(), height))).clicked() {
                    commands.extend([Command::Pause, Command::Seek(document.prepared.move_times(index).end)]);
                }
            }
        });
    }

    pub fn draw(&self, session: &Session, viewer: &Viewer, work: Pose, drawing: &mut Drawing) {
        self.rays.draw(viewer, work, drawing);
        self.tabs.iter().filter(|tab| Some(tab.name()) == tab_name(session)).for_each(|tab| tab.draw(viewer, drawing));
        if let (Some(SidePanel::Waypoints), Some(document), Some(step)) =
            (session.step().scene.panel, &viewer.document, viewer.step())
        {
            for waypoint in
                document.prepared.toolpath.waypoints[document.prepared.step_moves(step)].iter().take(MOST_DOTS)
            {
                drawing.mark(
                    work * waypoint.tip,
                    "",
                    if waypoint.is_rapid() { theme::RAPID_PATH } else { theme::FEED_PATH },
                );
            }
        }
    }
}

fn move_kind(waypoint: &Waypoint, locale: Locale) -> String {
    match waypoint.arc {
        _ if waypoint.is_rapid() => locale.text("lesson-move-rapid"),
        Some(_) => locale.text("lesson-move-arc"),
        None => locale.text("lesson-move-line"),
    }
}

/// What keeps the twin from following the learner, and the way out of it.
fn again(ui: &mut Ui, session: &mut Session, viewer: &Viewer) {
    if let Some(trouble) = &session.attempt().trouble {
        widgets::tinted_card(theme::DANGER).show(ui, |ui| {
            ui.set_width(ui.available_width());
            prose::show(ui, trouble.get(viewer.locale().language), theme::TEXT);
        });
    }
    if ui.button(viewer.locale().text("lesson-again")).clicked() {
        session.start_again(&viewer.waker);
        ui.ctx().request_repaint();
    }
}

/// The machine's units from the workpiece to the spindle, each with its digit of the link code.
fn links(ui: &mut Ui, machine: &Machine, scene: &Scene, locale: Locale) {
    let digits = machine.units.iter().map(|unit| unit.axis.map_or(0, |axis| axis as usize + 1).to_string());
    widgets::section(ui, locale.fill("lesson-link-code", [("code", digits.clone().collect::<String>().into())]));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = 0.0;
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
