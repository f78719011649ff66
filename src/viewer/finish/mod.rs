//! The finishing mode: draw guides on a surface, see the pitch that they give, and make and play the path.

mod form;
mod overlay;
mod scene;
mod sketch;
mod work;

use super::panels::replay;
use super::picker::FilePicker;
use super::style::{theme, widgets};
use super::{Camera, Command, Drawing, Framing, Hit, Panel, Shape, Task, Viewer};
use crate::diagnostic::{Diagnostic, Result, refuse_to_replace};
use crate::job::Job;
use crate::planning::finish::{Guides, example};
use bevy_egui::egui::{self, Key, Modifiers, Ui};
use sketch::Sketch;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use work::{Choices, Part, Planned, Planning, Previewed, Request};

/// A click this near a point picks it up, as a share of the camera's distance.
const GRIP_SHARE: f64 = 0.005;

/// High enough to see both sides of a panel.
const FIRST_ELEVATION: f64 = 42.0;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    OpenSurface,
    OpenGuides,
    SaveGuides,
    SaveProgram,
}

#[derive(Default)]
pub struct FinishMode {
    part: Option<Arc<Part>>,
    opening: Option<Task<Part>>,
    sketch: Sketch,
    guides_file: Option<PathBuf>,
    choices: Choices,
    /// What the preview, the path and the fault are about.
    request: Option<Request>,
    /// The curve on the surface of each guide of the request.
    wires: Vec<Arc<Shape>>,
    previewing: Option<Task<Previewed>>,
    previewed: Option<Previewed>,
    planning: Option<(Task<Planning>, f32)>,
    planned: Option<Box<Planned>>,
    fault: Option<Diagnostic>,
    picker: FilePicker<Purpose>,
    /// The example's surface, for the jobs that were played from it.
    example_file: Option<tempfile::TempPath>,
    last_shown: Option<u64>,
    /// This mode's camera while another is shown, and theirs while this one is.
    other_camera: Camera,
}

impl Panel for FinishMode {
    fn name(&self) -> &'static str {
        "mode-finish"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        self.arrive(ui, viewer, commands);
        let mut outcome = self.poll_opening(commands);
        self.poll_work();
        if let Some((purpose, path)) = self.picker.show(ui.ctx()).or_else(|| dropped_file(ui, commands)) {
            outcome = self.use_file(purpose, path, viewer, commands);
        }
        commands.extend(outcome.err().map(|error| Command::SetNotice(Some(error))));
        if !ui.ctx().egui_wants_keyboard_input() && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Z))
        {
            self.sketch.undo();
        }
        let (width, frame) = (widgets::em(ui) * 22.5, widgets::panel_frame(theme::PANEL));
        let left = egui::Panel::left("finishing").resizable(false).exact_size(width).frame(frame);
        left.show(ui, |ui| self.guide_form(ui, viewer));
        let right = egui::Panel::right("finishing path").resizable(false).exact_size(width * 0.88).frame(frame);
        right.show(ui, |ui| self.path_form(ui, viewer, commands));
        self.overlay(ui.ctx(), ui.available_rect_before_wrap(), viewer, commands);
        self.follow_changes(viewer);
    }

    fn draw(&self, _: &Viewer, drawing: &mut Drawing) {
        self.part.iter().for_each(|part| self.draw_scene(part, drawing));
    }

    fn has_unsaved_work(&self, _: &Viewer) -> bool {
        self.sketch.is_unsaved()
    }

    fn clicked(&mut self, hit: Option<Hit>, viewer: &Viewer, commands: &mut Vec<Command>) -> bool {
        match hit {
            Some(hit) => self.sketch.click(hit.point, viewer.camera.distance * GRIP_SHARE),
            None => self.sketch.select(None),
        }
        self.follow_changes(viewer);
        commands.push(Command::SetNotice(None));
        true
    }
}

impl FinishMode {
    /// The camera is shared with the other modes, and their job is not what is shown here.
    fn arrive(&mut self, ui: &Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let frame = ui.ctx().cumulative_frame_nr();
        let last = self.last_shown.replace(frame);
        if last.is_none() {
            self.opening = Some(Part::open(None, &viewer.waker));
        }
        let arrives = last.is_none_or(|last| last + 1 < frame);
        let leaves = commands.iter().any(|command| matches!(command, Command::SetMode(mode) if *mode != self.name()));
        if (arrives || leaves) && viewer.loading.is_none() {
            commands.push(Command::SetCamera(std::mem::replace(&mut self.other_camera, viewer.camera)));
        }
        commands.extend(viewer.playback.playing.then_some(Command::Pause));
        for command in commands {
            if let Command::Frame(framing) = command {
                *framing = Framing::Everything;
            }
        }
    }

    fn poll_opening(&mut self, commands: &mut Vec<Command>) -> Result<()> {
        let Some(opened) = self.opening.as_ref().and_then(|task| task.poll().transpose()) else { return Ok(()) };
        self.opening = None;
        let part = self.part.insert(opened?.into());
        self.sketch.replace(if part.file.is_none() { example::guides().list } else { Vec::new() });
        self.previewed = None;
        let camera = Camera { elevation: FIRST_ELEVATION, ..Camera::default() };
        commands.extend([Command::SetCamera(camera), Command::Frame(Framing::Everything)]);
        Ok(())
    }

    fn poll_work(&mut self) {
        if let Some(previewed) = self.previewing.as_ref().and_then(|task| task.poll().transpose()) {
            (self.previewing, self.fault) = (None, previewed.as_ref().err().cloned());
            self.previewed = previewed.ok();
        }
        while let Some((task, share)) = &mut self.planning {
            match task.poll() {
                Ok(None) => break,
                Ok(Some(Planning::Reached(reached))) => *share = reached,
                Ok(Some(Planning::Done(planned))) => (self.planning, self.planned) = (None, Some(planned)),
                Err(error) => (self.planning, self.fault) = (None, Some(error)),
            }
        }
    }

    /// A path is dropped as soon as anything changes, so that what is saved is always what is shown.
    fn follow_changes(&mut self, viewer: &Viewer) {
        let Some(part) = self.part.clone() else { return };
        let request = Request { part, guides: self.sketch.guides(), choices: self.choices };
        if self.request.as_ref() == Some(&request) {
            return;
        }
        let is_region = request.guides.list.len() > 1;
        self.wires = request.guides.list.iter().map(|guide| scene::wire(guide, &request.part).into()).collect();
        (self.planning, self.planned, self.fault) = (None, None, None);
        self.previewing = is_region.then(|| request.clone().preview(&viewer.waker));
        self.previewed.take_if(|_| !is_region);
        self.request = Some(request);
    }

    fn surface_file(&self) -> Option<&Path> {
        self.part.as_ref()?.file.as_deref()
    }

    fn name_of_part(&self) -> String {
        self.surface_file().and_then(Path::file_stem).map_or(example::NAME.into(), |stem| stem.to_string_lossy().into())
    }

    fn ask_for_file(&mut self, purpose: Purpose, viewer: &Viewer) {
        let near = self.surface_file().or(viewer.preferences.recent.first().map(PathBuf::as_path));
        let (folder, locale) = (near.and_then(Path::parent).map(Path::to_owned), viewer.locale());
        let name = match purpose {
            Purpose::OpenSurface | Purpose::OpenGuides => {
                return self.picker.choose(purpose, folder.as_deref(), locale);
            }
            Purpose::SaveGuides => format!("{}-guides.csv", self.name_of_part()),
            Purpose::SaveProgram => format!("{}.nc", self.name_of_part()),
        };
        self.picker.choose_to_save(purpose, folder.as_deref(), &name, locale);
    }

    fn is_input(&self, output: &Path, purpose: Purpose) -> bool {
        let guides = self.guides_file.as_deref().filter(|_| purpose == Purpose::SaveProgram);
        refuse_to_replace(output, self.surface_file().into_iter().chain(guides)).is_err()
    }

    fn use_file(
        &mut self,
        purpose: Purpose,
        path: PathBuf,
        viewer: &Viewer,
        commands: &mut Vec<Command>,
    ) -> Result<()> {
        match (purpose, &self.planned) {
            (Purpose::OpenSurface, _) => self.opening = Some(Part::open(Some(path.clone()), &viewer.waker)),
            (Purpose::OpenGuides, _) => {
                self.sketch.replace(Guides::read(&path)?.list);
                self.guides_file = Some(path.clone());
            }
            _ if self.is_input(&path, purpose) => {
                return Err(Diagnostic::error("output-is-input", viewer.locale().text("finish-is-input"))
                    .in_file(path.display()));
            }
            (Purpose::SaveGuides, _) => {
                self.sketch.save(&path)?;
                self.guides_file = Some(path.clone());
            }
            (Purpose::SaveProgram, Some(planned)) => planned.plan.save(&path)?,
            (Purpose::SaveProgram, None) => {
                return Err(Diagnostic::error("no-path", viewer.locale().text("finish-changed")));
            }
        }
        let saved = || viewer.saved(&path);
        commands.push(Command::SetNotice(matches!(purpose, Purpose::SaveGuides | Purpose::SaveProgram).then(saved)));
        Ok(())
    }

    fn play(&mut self, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let (Some(part), Some(planned)) = (&self.part, &self.planned) else { return Ok(()) };
        let file: &Path = match (&part.file, &mut self.example_file) {
            (Some(file), _) => file,
            (None, Some(file)) => file,
            (None, unmade) => unmade.insert(part.surface.temporary_file()?),
        };
        let job = planned.plan.job(file);
        let job = Job { program: Some(format!("{}.nc", self.name_of_part())), ..job };
        self.other_camera = viewer.camera;
        commands.extend([Command::Load(job.into()), Command::SetMode(replay::NAME), Command::Play]);
        Ok(())
    }
}

/// Here a file that is dropped on the window is a surface or its guides, not a job.
fn dropped_file(ui: &Ui, commands: &mut Vec<Command>) -> Option<(Purpose, PathBuf)> {
    let path = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))?;
    commands.retain(|command| !matches!(command, Command::Open(..)));
    let is_table =
        path.extension().is_some_and(|end| ["csv", "tsv", "txt"].iter().any(|known| end.eq_ignore_ascii_case(known)));
    Some((if is_table { Purpose::OpenGuides } else { Purpose::OpenSurface }, path))
}
