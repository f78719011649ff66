//! The optimize mode: the choices on the left, the gain on the right, and the load before and after below.

mod chart;
mod choices;
mod path;
mod results;

use super::panels::{cards, toolbar};
use super::picker::FilePicker;
use super::style::{theme, widgets};
use super::{Command, Display, Drawing, Framing, Panel, Selection, Task, Viewer, scene};

use crate::job::{Job, Prepared};
use crate::planning::optimize::{Options, Part};
use crate::report::{Optimization, Outcome, part_name};
use bevy_egui::egui::{self, ProgressBar, ScrollArea, Ui};
use chart::Chart;
use choices::Choices;
use path::FeedPath;
use std::cell::Cell;
use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

const NEWS_INTERVAL: Duration = Duration::from_millis(150);

enum News {
    /// The part that is under way, and the share of its present pass over the program.
    Progress(Option<Part>, f64),
    Finished(Box<Done>),
}

struct Work {
    task: Task<News>,
    input: Arc<Outcome>,
    part: Option<Part>,
    share: f64,
}

/// An optimization, with all that is shown of it. The last three are there if it has a result.
struct Done {
    optimization: Optimization,
    job: Option<Job>,
    chart: Option<Chart>,
    path: Option<FeedPath>,
}

impl Done {
    fn new(optimization: Optimization) -> Self {
        let (input, improved) = (&optimization.input, optimization.improved());
        let job = improved.map(|improved| {
            let (prepared, name) = (&improved.run.prepared, optimization.suggested_path());
            let beside = Path::new(prepared.job.program.as_deref().unwrap_or_default());
            Job {
                name: None,
                program: Some(beside.with_file_name(name.file_name().unwrap_or_default()).display().to_string()),
                program_text: Some(prepared.toolpath.sources[0].text.clone()),
                pitch: Some(prepared.stock.grid().nominal_pitch),
                ..prepared.job.clone()
            }
        });
        let chart =
            improved.map(|new| Chart::new([(&input.prepared, &input.record), (&new.run.prepared, &new.run.record)]));
        let path = improved.map(|improved| FeedPath::new(&improved.run.prepared));
        Self { optimization, job, chart, path }
    }
}

#[derive(Default)]
pub struct Optimize {
    choices: Choices,
    work: Option<Work>,
    done: Option<Done>,
    /// The job that the window held when this mode last looked, and whether that is the result.
    seen: Weak<Prepared>,
    shows_result: bool,
    /// The viewer's count of them, likewise.
    readings: u64,
    picker: FilePicker<()>,
}

impl Optimize {
    /// A result outlives its input only while the window holds the result itself.
    fn follow_job(&mut self, viewer: &Viewer) {
        // The same job may now have another stock, fixture or subprogram.
        if std::mem::replace(&mut self.readings, viewer.readings) != viewer.readings {
            (self.work, self.done, self.shows_result) = (None, None, false);
        }
        let Some(prepared) = viewer.document.as_ref().map(|document| &document.prepared) else { return };
        if self.seen.ptr_eq(&Arc::downgrade(prepared)) {
            return;
        }
        self.seen = Arc::downgrade(prepared);
        self.shows_result = self.done.as_ref().is_some_and(|done| done.job.as_ref() == Some(&prepared.job));
        let is_of = |input: &Outcome| {
            let texts = [&*input.prepared, &**prepared].map(|job| &job.toolpath.sources[0].text);
            self.shows_result || (input.prepared.job == prepared.job && texts[0] == texts[1])
        };
        self.work.take_if(|work| !is_of(&work.input));
        self.done.take_if(|done| !is_of(&done.optimization.input));
    }

    /// Always the user's own program, as optimising a result again would raise its feeds again.
    fn input<'a>(&'a self, viewer: &'a Viewer) -> Option<&'a Arc<Outcome>> {
        let original = self.done.as_ref().filter(|_| self.shows_result).map(|done| &done.optimization.input);
        original.or(viewer.outcome())
    }

    fn start(&mut self, input: Arc<Outcome>, options: Options, viewer: &Viewer) {
        let own = input.clone();
        let task = Task::spawn(&viewer.waker, move |outbox| {
            let told = Cell::new(Instant::now());
            let goes_on = |part: Option<Part>, share: f64| {
                if part.is_some() || told.get().elapsed() > NEWS_INTERVAL {
                    outbox.send(News::Progress(part, share));
                    told.set(Instant::now());
                }
                !outbox.is_cancelled()
            };
            let optimization = Optimization::of(own, options, None, &goes_on)?;
            outbox.send(News::Finished(Box::new(Done::new(optimization))));
            Ok(())
        });
        self.work = Some(Work { task, input, part: None, share: 0.0 });
    }

    fn poll(&mut self, viewer: &Viewer, commands: &mut Vec<Command>) {
        while let Some(work) = &mut self.work {
            match work.task.poll() {
                Ok(None) => return,
                Ok(Some(News::Progress(part, share))) => (work.part, work.share) = (part.or(work.part), share),
                Ok(Some(News::Finished(done))) => {
                    let back = self.shows_result.then(|| Command::Revise(work.input.prepared.job.clone().into()));
                    commands.extend(back.into_iter().chain([Command::Pause, Command::SeekShare(1.0)]));
                    let display = Display { part_only: true, ..viewer.display };
                    commands.extend([Command::SetDisplay(display), Command::Frame(Framing::Work)]);
                    (self.work, self.done) = (None, Some(*done));
                }
                Err(error) => {
                    commands.push(Command::SetNotice(Some(error)));
                    self.work = None;
                }
            }
        }
    }

    /// The button that starts the work, or its progress.
    fn show_start(&mut self, ui: &mut Ui, viewer: &Viewer, options: Option<Options>) {
        let (locale, input) = (viewer.locale(), self.input(viewer).cloned());
        if let Some(work) = &self.work {
            let (doing, mut cancels) =
                (work.part.map_or(locale.text("checking"), |part| part_name(part, locale)), false);
            widgets::row(ui, |ui| drop(ui.label(doing)), |ui| cancels = ui.button(locale.text("cancel")).clicked());
            ui.add(ProgressBar::new(work.share as f32).desired_height(6.0).fill(theme::ACCENT));
            self.work.take_if(|_| cancels);
            return;
        }
        let is_checking = input.is_none() && viewer.document.is_some();
        let text = locale.text(if is_checking { "checking" } else { "optimize-start" });
        let button = |ui: &mut Ui| ui.vertical_centered_justified(|ui| widgets::main_button(ui, text)).inner;
        let ready = input.zip(options);
        if let (true, Some((input, options))) = (ui.add_enabled_ui(ready.is_some(), button).inner.clicked(), ready) {
            self.start(input, options, viewer);
        }
    }

    fn save(&mut self, ui: &Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (Some(((), path)), Some(done)) = (self.picker.show(ui.ctx()), &self.done) else { return };
        let saved = |()| viewer.saved(&path);
        commands.push(Command::SetNotice(Some(done.optimization.save(&path).map_or_else(|error| error, saved))));
    }
}

impl Panel for Optimize {
    fn name(&self) -> &'static str {
        "mode-optimize"
    }

    fn shows_job(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        self.follow_job(viewer);
        self.poll(viewer, commands);
        let (frame, em) = (widgets::panel_frame(theme::PANEL), widgets::em(ui));
        let is_assumed = viewer.document.as_ref().is_some_and(|document| document.prepared.assumed.is_any());
        let options = self.choices.options(viewer.locale().units, is_assumed);
        egui::Panel::left("choices").exact_size(em * 22.0).resizable(false).frame(frame).show(ui, |ui| {
            let foot = egui::Panel::bottom("start").resizable(false).show_separator_line(false);
            foot.frame(egui::Frame::new().inner_margin(egui::Margin::symmetric(0, 4))).show(ui, |ui| {
                self.show_start(ui, viewer, options.clone());
            });
            let choices = ScrollArea::vertical().id_salt("choices").auto_shrink(false);
            choices.show(ui, |ui| self.choices.show(ui, viewer.locale(), is_assumed));
        });
        egui::Panel::right("gain").exact_size(em * 22.0).resizable(false).frame(frame).show(ui, |ui| {
            self.show_results(ui, viewer, options.as_ref(), commands);
        });
        if let Some(chart) = self.done.as_ref().and_then(|done| done.chart.as_ref()) {
            let panel = egui::Panel::bottom("before and after").exact_size(em * 13.0).resizable(false);
            panel.frame(frame).show(ui, |ui| chart.show(ui, viewer.locale()));
        }
        let view = toolbar::show(ui.ctx(), ui.available_rect_before_wrap(), viewer, commands);
        match self.done.as_ref().and_then(|done| done.path.as_ref()) {
            Some(path) if viewer.selection == Selection::Nothing => path.show_legend(ui.ctx(), view, viewer.locale()),
            _ => cards::show(ui.ctx(), view, viewer, commands),
        }
        self.save(ui, viewer, commands);
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        scene::draw(viewer, drawing);
        self.done.iter().flat_map(|done| &done.path).for_each(|path| path.draw(viewer, drawing));
    }
}
