//! The lessons mode: a library of lessons, one lesson step by step, and its result.
//!
//! `sitting` holds the state of a lesson that is being taken, and `stage` turns its scenes into commands. The rest draws.

mod editor;
mod guide;
mod inputs;
mod jog;
mod library;
mod overlay;
mod prose;
mod rays;
mod result;
mod side;
mod sitting;
mod stage;
mod waypoints;

use super::kept::{Kept, KeptFile, NOT_KEPT};
use super::panels::{cards, toolbar, transport};
use super::picker::FilePicker;
use super::style::{theme, widgets};
use super::{Command, Drawing, Hit, Panel, Selection, Tag, Viewer, scene};
use crate::diagnostic::Result;
use crate::lesson::{Answer, Lesson, Progress, Task, body_name, bundled};
use bevy_egui::egui::{self, Area, Id, Margin, Order, ScrollArea, Ui, UiBuilder, vec2};
use sitting::Sitting;
use std::path::Path;
use std::sync::Arc;

pub const NAME: &str = "mode-lessons";

/// What a page asks of the mode.
enum Request {
    Start(Arc<Lesson>),
    ChooseFile,
    Reload,
    Export,
    StartOver,
    Leave,
}

enum FileFor {
    Lesson,
    Result,
}

#[derive(Default)]
pub struct Lessons {
    /// The bundled lessons and those opened since. Empty until the mode is first shown.
    shelf: Vec<Arc<Lesson>>,
    progress: Progress,
    progress_file: KeptFile,
    sitting: Option<Sitting>,
    side: side::Side,
    picker: FilePicker<FileFor>,
    last_pass: u64,
}

impl Kept for Progress {
    const WHAT: &str = "progress file";
    const VERSION: u32 = Self::VERSION;
}

impl Lessons {
    fn stock_shelf(&mut self, viewer: &Viewer) -> Result<()> {
        self.shelf = bundled::names().map(|name| Lesson::bundled(name).map(Arc::new)).collect::<Result<_>>()?;
        self.progress_file = viewer.preferences_file.beside("lessons.toml");
        self.progress = self.progress_file.read()?;
        Ok(())
    }

    fn open(&mut self, input: &Path, step: Option<usize>) -> Result<()> {
        let lesson = Arc::new(Lesson::open(input)?);
        match self.shelf.iter_mut().find(|known| known.name() == lesson.name()) {
            Some(known) => *known = lesson.clone(),
            None => self.shelf.insert(0, lesson.clone()),
        }
        self.sitting = Some(Sitting::new(lesson, &self.progress, step));
        Ok(())
    }

    fn change_progress(&mut self, change: impl Fn(&mut Progress)) -> Result<()> {
        change(&mut self.progress);
        self.progress_file.change(change)
    }

    fn fulfil(&mut self, request: Request, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let folder = viewer.preferences.recent.first().and_then(|file| file.parent());
        match (request, &self.sitting) {
            (Request::Start(lesson), _) => self.sitting = Some(Sitting::new(lesson, &self.progress, None)),
            (Request::ChooseFile, _) => self.picker.choose(FileFor::Lesson, folder, viewer.locale()),
            (Request::Leave, _) | (_, None) => self.sitting = None,
            (Request::Reload, Some(sitting)) => {
                commands.push(Command::SetLesson(Some((sitting.lesson.name().into(), Some(sitting.index)))));
            }
            (Request::Export, Some(sitting)) => {
                let stem = Path::new(sitting.lesson.name()).file_stem().unwrap_or_default().to_string_lossy();
                self.picker.choose_to_save(FileFor::Result, folder, &format!("{stem}-result.csv"), viewer.locale());
            }
            (Request::StartOver, Some(sitting)) => {
                let lesson = sitting.lesson.clone();
                let kept = self.change_progress(|progress| progress.start_over(&lesson));
                self.sitting = Some(Sitting::new(lesson, &self.progress, None));
                kept?;
            }
        }
        Ok(())
    }

    fn take_file(&mut self, ui: &Ui, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        match (self.picker.show(ui.ctx()), &self.sitting) {
            (Some((FileFor::Lesson, file)), _) => commands.push(Command::SetLesson(Some((file, None)))),
            (Some((FileFor::Result, file)), Some(sitting)) => {
                self.progress.export(&sitting.lesson, viewer.locale().language, &file)?;
                commands.push(Command::SetNotice(Some(viewer.saved(&file))));
            }
            _ => {}
        }
        Ok(())
    }

    fn pages(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) -> Result<()> {
        let Some(sitting) = &mut self.sitting else {
            let request = page(ui, 86.0, |ui| library::show(ui, &self.shelf, &self.progress, viewer.locale()));
            return request.map_or(Ok(()), |request| self.fulfil(request, viewer, commands));
        };
        let (before, mut learner) = (sitting.results.clone(), self.progress.learner.clone());
        let request = match sitting.shows_result {
            true => page(ui, 50.0, |ui| result::show(ui, sitting, &mut learner, viewer)),
            false => step(ui, sitting, &mut self.side, viewer, commands),
        };
        if before != sitting.results {
            let (lesson, results) = (sitting.lesson.clone(), sitting.results.clone());
            ui.ctx().request_repaint();
            self.change_progress(|progress| progress.keep(&lesson, results.clone()))?;
        }
        if learner != self.progress.learner {
            self.change_progress(|progress| progress.learner.clone_from(&learner))?;
        }
        request.map_or(Ok(()), |request| self.fulfil(request, viewer, commands))
    }
}

impl Panel for Lessons {
    fn name(&self) -> &'static str {
        NAME
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let mut outcomes = Vec::new();
        if self.shelf.is_empty() {
            outcomes.push(self.stock_shelf(viewer));
        }
        // Another mode may have changed the job meanwhile.
        let pass = ui.ctx().cumulative_pass_nr();
        if std::mem::replace(&mut self.last_pass, pass) + 1 < pass {
            self.sitting.iter_mut().for_each(Sitting::restage);
            commands.push(Command::Pause);
        }
        if let Some((input, step)) = &viewer.wanted_lesson {
            let opened = self.open(input, *step);
            commands.push(Command::SetLesson(None));
            let clears_notice = opened.is_ok() && viewer.notice.as_ref().is_none_or(|notice| notice.code != NOT_KEPT);
            commands.extend(clears_notice.then_some(Command::SetNotice(None)));
            outcomes.push(opened);
        }
        outcomes.extend([self.pages(ui, viewer, commands), self.take_file(ui, viewer, commands)]);
        commands.extend(outcomes.into_iter().filter_map(Result::err).map(|error| Command::SetNotice(Some(error))));
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        let Some(sitting) = self.sitting.as_ref().filter(|sitting| !sitting.shows_result) else { return };
        let Some(document) = sitting.document(viewer) else { return };
        scene::draw(viewer, drawing);
        let work = jog::move_machine(sitting, viewer, document, drawing);
        self.side.draw(sitting, viewer, work, drawing);
        overlay::draw(sitting, viewer, document, work, drawing);
    }

    fn clicked(&mut self, hit: Option<Hit>, viewer: &Viewer, commands: &mut Vec<Command>) -> bool {
        let Some(sitting) = &mut self.sitting else { return true };
        match (&sitting.step().task, hit.map(|hit| hit.tag), sitting.document(viewer)) {
            (Some(Task::Pick(_)), Some(Tag::Body(party)), Some(document)) => {
                sitting.answer(Answer::Text(body_name(party, &document.prepared).into()), &viewer.waker);
                commands.push(Command::Pause);
                true
            }
            (Some(Task::Pick(_) | Task::Jog(_)), ..) => true,
            _ => self.side.tab(sitting).is_some_and(|tab| tab.clicked(hit, viewer, commands)),
        }
    }
}

/// The guide on the left, the scene's panel on the right, and the timeline below the view.
fn step(
    ui: &mut Ui,
    sitting: &mut Sitting,
    side: &mut side::Side,
    viewer: &Viewer,
    commands: &mut Vec<Command>,
) -> Option<Request> {
    sitting.poll(viewer, commands);
    let shop = viewer.preferences.shop_mode;
    let frame = widgets::panel_frame(theme::PANEL).inner_margin(Margin::symmetric(16, 10));
    let has_timeline = sitting.step().job.is_some() && !matches!(sitting.step().task, Some(Task::Jog(_)));
    // Large controls need the window's whole width.
    let is_wide = shop || ui.available_width() < 1240.0;
    if has_timeline && is_wide {
        transport::show(ui, viewer, commands);
    }
    let left = egui::Panel::left(Id::new(("lesson guide", shop))).default_size(if shop { 490.0 } else { 416.0 });
    let request =
        left.size_range(340.0..=640.0).frame(frame).show(ui, |ui| guide::show(ui, sitting, viewer, commands)).inner;
    if has_timeline && !is_wide {
        transport::show(ui, viewer, commands);
    }
    side.show(ui, sitting, viewer, commands);
    let view = ui.available_rect_before_wrap();
    if has_timeline {
        let below_toolbar = toolbar::show(ui.ctx(), view, viewer, commands);
        // A card that came unasked would give the task's answer away.
        if viewer.selection != Selection::Nothing {
            cards::show(ui.ctx(), below_toolbar, viewer, commands);
        }
    }
    if sitting.stage(view.aspect_ratio().into(), viewer, commands) || request.is_some() {
        ui.ctx().request_repaint();
    }
    request
}

/// A column `ems` wide that covers the window and its 3D view.
fn page(ui: &mut Ui, ems: f32, content: impl FnOnce(&mut Ui) -> Option<Request>) -> Option<Request> {
    let whole = ui.available_rect_before_wrap();
    let area =
        Area::new(Id::new("lesson page")).order(Order::Background).fixed_pos(whole.min).constrain(false).fade_in(false);
    let shown = area.show(ui.ctx(), |ui| {
        ui.painter().rect_filled(whole, 0, theme::PANEL);
        let column = whole.shrink2(vec2(((whole.width() - widgets::em(ui) * ems) / 2.0).max(20.0), 0.0));
        let scrolled = |ui: &mut Ui| {
            ui.add_space(18.0);
            let request = content(ui);
            ui.add_space(12.0);
            request
        };
        let area = ScrollArea::vertical().id_salt(ems as u32).auto_shrink(false);
        let request = ui.scope_builder(UiBuilder::new().max_rect(column), |ui| area.show(ui, scrolled).inner).inner;
        ui.expand_to_include_rect(whole);
        request
    });
    shown.inner.inspect(|_| ui.ctx().request_repaint())
}
