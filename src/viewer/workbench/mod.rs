//! The workbench mode, where a builder assembles a machine and proves its links.
//!
//! Each frame the panels edit a copy of the description, in a [`Form`]. If it then differs, the [`Draft`] takes it as
//! one step of its history and builds and checks the machine anew. Whatever touches the disk is a [`Request`].

mod bar;
mod checks;
mod draft;
mod fields;
mod files;
mod geometry;
mod jog;
mod overlay;
mod parts;
mod picking;
mod requests;
mod scene;
mod settings;
mod start;
mod tree;
mod unit;

use super::style::{theme, widgets};
use super::{Command, Dialog, Drawing, Framing, Hit, Panel, Tag, Viewer};
use crate::diagnostic::Result;
use crate::machine::Description;
use crate::report::Locale;
use bevy_egui::egui::{self, Key, Modifiers, ScrollArea, Ui};
use draft::Draft;
use files::{Files, Start};
use jog::Jog;
use picking::Target;
use requests::Request;
use scene::Shown;
use start::Starter;
use std::collections::BTreeSet;

pub const NAME: &str = "mode-workbench";

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    Geometry,
    Parts,
    #[default]
    Unit,
    Machine,
}

/// What the builder is looking at. None of it is saved or undone.
#[derive(Default)]
struct Focus {
    tab: Tab,
    /// Indices into the description's units, geometry files and shapes.
    unit: usize,
    file: Option<usize>,
    shape: Option<usize>,
    /// By name, which outlasts a change of the geometry.
    parts: BTreeSet<String>,
    filter: String,
    /// What the next click in the 3D view sets.
    picking: Option<Target>,
    /// The parts of the self-collision that is shown.
    alarmed: Vec<usize>,
    jog: Jog,
}

/// What a panel works with in one frame.
struct Form<'a> {
    description: Description,
    draft: &'a Draft,
    focus: &'a mut Focus,
    locale: Locale,
    requests: &'a mut Vec<Request>,
}

#[derive(Default)]
pub struct Workbench {
    draft: Option<Draft>,
    focus: Focus,
    shown: Shown,
    files: Files,
    starter: Starter,
    /// A click with Shift takes its very point, not the middle of its face.
    shift_is_down: bool,
    last_shown: Option<u64>,
}

impl Panel for Workbench {
    fn name(&self) -> &'static str {
        NAME
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (mut requests, size_before) = (Vec::new(), self.size());
        self.arrive(ui, viewer, &mut requests, commands);
        self.take_input(ui, &mut requests, commands);
        self.bar(ui, viewer, &mut requests);
        let outcome = self.panels(ui, viewer, &mut requests, commands);
        report(outcome, commands);
        self.starter.show(ui.ctx(), viewer.locale(), self.files.is_asking(), &mut requests);
        self.serve(ui.ctx(), viewer, requests, commands);
        // Other units for a mesh file leave the camera inside the machine, or far from it.
        if !(0.4..=2.5).contains(&(self.size() / size_before)) {
            commands.push(Command::Frame(Framing::Everything));
        }
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        if let Some(draft) = &self.draft {
            scene::draw(draft, &self.focus, self.shown, viewer.locale(), drawing);
        }
    }

    fn clicked(&mut self, hit: Option<Hit>, _: &Viewer, commands: &mut Vec<Command>) -> bool {
        let Some(draft) = self.draft.as_mut().filter(|_| !self.files.is_loading()) else { return true };
        commands.push(Command::SetNotice(None));
        match (hit, self.focus.picking) {
            (Some(Hit { tag: Tag::Own(part), point, .. }), Some(target)) => {
                self.focus.picking = None;
                report(draft.edit(target.set(&draft.file, part, point, self.shift_is_down), false), commands);
            }
            (Some(Hit { tag: Tag::Own(part), .. }), None) => self.focus.click_part(draft, part),
            (_, Some(_)) => {}
            (_, None) => self.focus.clear(),
        }
        true
    }

    fn has_unsaved_work(&self, _: &Viewer) -> bool {
        self.draft.as_ref().is_some_and(Draft::is_edited)
    }
}

impl Workbench {
    fn size(&self) -> f64 {
        self.draft.as_ref().map_or(0.0, |draft| draft.built.machine.bounds().size().length()).max(1.0)
    }

    /// The first visit shows the open job's machine. The camera is shared with the other modes.
    fn arrive(&mut self, ui: &Ui, viewer: &Viewer, requests: &mut Vec<Request>, commands: &mut Vec<Command>) {
        let frame = ui.ctx().cumulative_frame_nr();
        match self.last_shown.replace(frame) {
            None if viewer.machine_file.is_none() => requests.push(Request::Start(Start::of_job(viewer))),
            Some(last) if last + 1 < frame => commands.push(Command::Frame(Framing::Everything)),
            _ => {}
        }
        commands.extend(viewer.playback.playing.then_some(Command::Pause));
    }

    /// Gives the window's keys, and files that are dropped on it, their meaning here.
    fn take_input(&mut self, ui: &Ui, requests: &mut Vec<Request>, commands: &mut Vec<Command>) {
        let modifiers = ui.input(|input| input.modifiers);
        self.shift_is_down = modifiers.shift;
        let dropped: Vec<_> = ui.input(|input| input.raw.dropped_files.iter().map(|f| f.path().to_owned()).collect());
        let taken = Request::for_dropped(dropped);
        commands.retain_mut(|command| {
            match command {
                Command::Frame(framing) => *framing = Framing::Everything,
                Command::Select(_) => self.focus.clear(),
                Command::Reload => requests.push(Request::Reload),
                Command::SetDialog(Some(Dialog::SaveJob)) => requests.push(Request::Save),
                _ => {}
            }
            let is_taken = matches!(command, Command::Open(..)) && taken.is_some();
            !is_taken && !matches!(command, Command::Reload | Command::SetDialog(Some(Dialog::SaveJob)))
        });
        requests.extend(taken);
        if !ui.ctx().egui_wants_keyboard_input() {
            let shortcuts = [
                (Modifiers::COMMAND | Modifiers::SHIFT, Key::Z, Request::Redo),
                (Modifiers::COMMAND, Key::Z, Request::Undo),
                (Modifiers::COMMAND, Key::Y, Request::Redo),
                (Modifiers::COMMAND, Key::S, Request::Save),
            ];
            for (modifiers, key, request) in shortcuts {
                requests.extend(ui.input_mut(|input| input.consume_key(modifiers, key)).then_some(request));
            }
        }
    }

    fn panels(
        &mut self,
        ui: &mut Ui,
        viewer: &Viewer,
        requests: &mut Vec<Request>,
        commands: &mut Vec<Command>,
    ) -> Result<()> {
        let Some(draft) = &mut self.draft else {
            overlay::no_machine(ui, self.files.is_loading(), viewer.locale(), requests);
            return Ok(());
        };
        draft.poll();
        let description = draft.file.description.clone();
        let mut form = Form { description, draft, focus: &mut self.focus, locale: viewer.locale(), requests };
        // What is being read would replace an edit made meanwhile.
        let is_free = !self.files.is_loading();
        let (em, frame) = (widgets::em(ui), widgets::panel_frame(theme::PANEL));
        let right = egui::Panel::right("machine check").resizable(false).exact_size((em * 21.0).min(330.0));
        right.frame(frame).show(ui, |ui| ui.add_enabled_ui(is_free, |ui| form.checks(ui)));
        let left = egui::Panel::left("machine links").resizable(false).exact_size(em * 24.0);
        left.frame(frame).show(ui, |ui| ui.add_enabled_ui(is_free, |ui| form.side_panel(ui)));
        egui::Panel::bottom("jog").resizable(false).frame(frame).show(ui, |ui| form.jog(ui));
        form.overlay(ui.ctx(), ui.available_rect_before_wrap(), is_free, &mut self.shown, commands);
        let edited = form.description;
        // What was said of the machine before the edit, such as that it is saved, may no longer hold.
        if viewer.notice.is_some() && !draft::same(&edited, &draft.file.description) {
            commands.push(Command::SetNotice(None));
        }
        draft.edit(edited, ui.ctx().dragged_id().is_some())
    }
}

impl Form<'_> {
    fn side_panel(&mut self, ui: &mut Ui) {
        // A field that loses the focus to a click must still be there to take what was typed.
        let (tab, unit) = (self.focus.tab, self.focus.unit);
        self.tree(ui);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 9.0;
            let tabs = [
                (Tab::Geometry, self.locale.text("bench-tab-geometry")),
                (Tab::Parts, self.locale.text("bench-tab-parts")),
                (Tab::Unit, self.locale.text("bench-tab-unit")),
                (Tab::Machine, self.locale.text("bench-tab-machine")),
            ];
            for (each, title) in tabs {
                if widgets::tab(ui, title, each == tab).clicked() {
                    (self.focus.tab, self.focus.picking) = (each, None);
                }
            }
        });
        ui.add_space(2.0);
        let scrolled = ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false);
        match tab {
            Tab::Geometry => drop(scrolled.show(ui, |ui| self.geometry(ui))),
            Tab::Parts => self.parts(ui),
            Tab::Unit => drop(scrolled.show(ui, |ui| ui.push_id(unit, |ui| self.unit(ui, unit)))),
            Tab::Machine => drop(scrolled.show(ui, |ui| self.settings(ui))),
        }
    }
}

impl Focus {
    fn clear(&mut self) {
        self.parts.clear();
        self.alarmed.clear();
        self.picking = None;
    }

    /// Where geometry is placed, a click finds the part's file. Elsewhere it chooses the part, or lets it go.
    fn click_part(&mut self, draft: &Draft, index: usize) {
        let (description, parts) = (&draft.file.description, draft.file.parts());
        let Some(part) = parts.get(index) else { return };
        if self.tab == Tab::Geometry {
            self.file = description.geometry.iter().position(|entry| Some(&entry.file) == part.file.as_ref());
            self.shape = index.checked_sub(parts.len() - description.shapes.len());
        } else if !self.parts.remove(&part.name) {
            self.parts.insert(part.name.clone());
        }
    }
}

fn report(outcome: Result<()>, commands: &mut Vec<Command>) {
    commands.extend(outcome.err().map(|error| Command::SetNotice(Some(error))));
}
