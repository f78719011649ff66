//! Plans the open job in the background, and plays the result in its place.

use crate::diagnostic::{Diagnostics, Result, write_atomically};
use crate::geometry::Pose;
use crate::job::{Job, Prepared};
use crate::planning::posture::{self, Cause, MOST_TILT_DEGREES, Plan, Scene, Settings};
use crate::report::{Locale, fixed};
use crate::viewer::picker::FilePicker;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Drawing, Task, Viewer};
use bevy_egui::egui::{CollapsingHeader, Context, DragValue, Grid, ProgressBar, RichText, Stroke, Ui};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// For a job whose own machine cannot tilt the tool.
const USUAL_MACHINE: &str = "trunnion-ac";
const LISTED_STRETCHES: usize = 8;

enum News {
    Done(f32),
    Planned(Box<Planned>),
}

struct Planned {
    original: Arc<Prepared>,
    /// The job with the planned program as its text.
    job: Job,
    plan: Plan,
    /// The first line of each stretch that is left out, in the original program.
    lines: Vec<u32>,
}

struct Running {
    task: Task<News>,
    /// The result is dropped if the job or its files change meanwhile.
    open_job: Option<Job>,
    readings: u64,
    done: f32,
}

#[derive(Default)]
pub struct Planning {
    running: Option<Running>,
    planned: Option<Box<Planned>>,
    picker: FilePicker<()>,
}

impl Planning {
    pub fn poll(&mut self, context: &Context, viewer: &Viewer, commands: &mut Vec<Command>) {
        self.running.take_if(|running| running.open_job != viewer.job || running.readings != viewer.readings);
        self.planned.take_if(|planned| viewer.job.as_ref() != Some(&planned.job));
        while let Some(running) = &mut self.running {
            match running.task.poll() {
                Ok(None) => break,
                Ok(Some(News::Done(share))) => running.done = share,
                Ok(Some(News::Planned(planned))) => {
                    commands.extend([Command::Revise(planned.job.clone().into()), Command::Seek(0.0), Command::Play]);
                    (self.running, self.planned) = (None, Some(planned));
                }
                Err(error) => {
                    commands.push(Command::SetNotice(Some(error)));
                    self.running = None;
                }
            }
        }
        if let Some((((), path), planned)) = self.picker.show(context).zip(self.planned.as_ref()) {
            let notice = planned.save(&path).map_or_else(|error| error, |()| viewer.saved(&path));
            commands.push(Command::SetNotice(Some(notice)));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer, settings: &mut Settings, commands: &mut Vec<Command>) {
        let (Some(document), locale) = (&viewer.document, viewer.locale()) else { return };
        if let Some(running) = &self.running {
            let bar = ProgressBar::new(running.done).text(locale.text("posture-planning")).corner_radius(5);
            ui.add(bar);
            if ui.button(locale.text("cancel")).clicked() {
                self.running = None;
            }
            return;
        }
        let original = self.planned.as_ref().map_or(&document.prepared, |planned| &planned.original).clone();
        ui.horizontal_wrapped(|ui| {
            let key = if self.planned.is_some() { "posture-plan-again" } else { "posture-plan" };
            if widgets::main_button(ui, locale.text(key)).clicked() {
                self.start(original.clone(), *settings, viewer);
            }
            if self.planned.is_some() && ui.button(locale.text("posture-save")).clicked() {
                self.picker.choose_to_save((), Some(original.job.folder()), &planned_name(&original.job), locale);
            }
            if self.planned.is_some() && ui.button(locale.text("posture-undo")).clicked() {
                commands.push(Command::Revise(original.job.clone().into()));
            }
        });
        if !original.machine().is_some_and(posture::can_tilt) {
            ui.label(widgets::faint(locale.fill("posture-machine", [("machine", USUAL_MACHINE.into())])).small());
        }
        if let Some(planned) = &self.planned {
            planned.show(ui, locale);
        }
        CollapsingHeader::new(locale.text("posture-settings")).id_salt("posture-settings").show(ui, |ui| {
            Grid::new("posture-settings").num_columns(2).show(ui, |ui| show_settings(ui, settings, locale));
        });
    }

    /// Marks the stretches that the plan leaves out.
    pub fn draw(&self, viewer: &Viewer, work: Pose, drawing: &mut Drawing) {
        for stretch in self.planned.iter().flat_map(|planned| planned.plan.blocked.iter().take(LISTED_STRETCHES)) {
            let ends = stretch.ends.map(|end| work * end);
            drawing.strokes.push((ends.into(), Stroke::new(3.0, theme::DANGER)));
            drawing.mark(ends[0], viewer.locale().text("posture-left-out"), theme::DANGER);
        }
    }

    fn start(&mut self, original: Arc<Prepared>, settings: Settings, viewer: &Viewer) {
        let task = Task::spawn(&viewer.waker, move |outbox| {
            let percent = AtomicU32::new(0);
            let goes_on = |share: f64| {
                if percent.fetch_max((share * 100.0) as u32, Relaxed) < (share * 100.0) as u32 {
                    outbox.send(News::Done(share as f32));
                }
                !outbox.is_cancelled()
            };
            outbox.send(News::Planned(Box::new(Planned::of(original, settings, &goes_on)?)));
            Ok(())
        });
        self.running = Some(Running { task, open_job: viewer.job.clone(), readings: viewer.readings, done: 0.0 });
    }
}

impl Planned {
    fn of(original: Arc<Prepared>, settings: Settings, goes_on: &(dyn Fn(f64) -> bool + Sync)) -> Result<Self> {
        let mut remarks = Diagnostics::default();
        let prepared = if original.machine().is_some_and(posture::can_tilt) {
            original.clone()
        } else {
            let mut job = original.job.clone();
            (job.machine, job.origin) = (Some(USUAL_MACHINE.into()), None);
            Arc::new(job.prepare(&mut remarks)?)
        };
        posture::refuse_gaps(&prepared)?;
        let plan = posture::plan(&prepared, &Scene::of(&prepared), settings, goes_on, &mut remarks)?;
        let text = posture::gcode_for(&plan.toolpath, &prepared.motion.mounting, &mut remarks)?;
        let job = posture::with_program(&prepared, &planned_name(&original.job), text);
        let lines = plan.blocked.iter().map(|stretch| prepared.toolpath.waypoints[stretch.waypoints[0]].line).collect();
        Ok(Self { original, job, plan, lines })
    }

    fn save(&self, path: &Path) -> Result<()> {
        self.original.refuse_to_replace(path)?;
        write_atomically(path, |out| out.write_all(self.job.program_text.as_deref().unwrap_or_default().as_bytes()))
    }

    fn show(&self, ui: &mut Ui, locale: Locale) {
        let plan = &self.plan;
        let figures = [
            ("tilt", fixed(plan.max_tilt_degrees, 1).into()),
            ("margin", fixed(plan.least_margin_degrees, 1).into()),
            ("lifts", plan.lifts.into()),
        ];
        ui.label(widgets::faint(locale.fill("posture-summary", figures)));
        if plan.blocked.is_empty() {
            return;
        }
        widgets::tinted_card(theme::DANGER).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.label(widgets::bold(ui, locale.fill("posture-stretches", [("count", plan.blocked.len().into())]), 1.0));
            for (stretch, &line) in plan.blocked.iter().zip(&self.lines).take(LISTED_STRETCHES) {
                let key = match stretch.cause {
                    Cause::BallCollides => "posture-ball-collides",
                    Cause::NoFreePosture => "posture-no-free-posture",
                    Cause::NoWayIn => "posture-no-way-in",
                };
                let length = locale.units.length(stretch.length_mm);
                ui.label(RichText::new(locale.fill(key, [("line", line.into()), ("length", length.into())])).small());
            }
        });
    }
}

fn planned_name(job: &Job) -> String {
    let stem = job.program.as_ref().and_then(|name| Path::new(name).file_stem());
    format!("{}-5ax.nc", stem.unwrap_or("program".as_ref()).to_string_lossy())
}

fn show_settings(ui: &mut Ui, settings: &mut Settings, locale: Locale) {
    let angles = [
        ("posture-max-tilt", &mut settings.max_tilt_degrees, 1.0..=MOST_TILT_DEGREES),
        ("posture-margin", &mut settings.margin_degrees, 0.0..=20.0),
    ];
    for (key, degrees, range) in angles {
        ui.label(locale.text(key));
        let field = DragValue::new(degrees).range(range).speed(0.2).max_decimals(1).suffix("°");
        widgets::name(&ui.add(field.update_while_editing(false)), &locale.text(key));
        ui.end_row();
    }
    let name = locale.text("posture-clearance");
    ui.label(format!("{name} ({})", locale.units.symbol()));
    widgets::length_field(ui, &mut settings.clearance_mm, locale.units, &name);
    settings.clearance_mm = settings.clearance_mm.clamp(0.0, 100.0);
    ui.end_row();
}
