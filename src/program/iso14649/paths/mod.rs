//! From a [`Program`] to the waypoint list.
//!
//! A generated path keeps the whole tool, shank included, off its feature's walls and floor, and moves at rapid only
//! above the blank or back along the way that it came.

mod blank;
mod cavity;
mod drill;
mod entry;
mod explicit;
mod levels;
mod mill;
mod passes;
mod recorder;
mod slot;
mod tooling;

use super::feature::Shape;
use super::model::{Item, Method, Program, Work, Workingstep};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits};
use crate::program::Context;
use crate::toolpath::{Action, Toolpath};
use recorder::Recorder;
use tooling::Tooling;

pub fn plan(program: &Program, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    let stock = program.blank.clone().or_else(|| blank::implied(program, diagnostics));
    let envelope = stock.as_ref().map(|stock| stock.bounds()).unwrap_or_else(|| blank::around_cuts(program));
    let mut planner = Planner {
        recorder: Recorder::new(context.start, envelope),
        tooling: Tooling::new(program, context),
        history: levels::History::default(),
        first_fault: None,
        diagnostics,
    };
    for item in &program.items {
        match item {
            Item::Step(step) => planner.step(step)?,
            Item::Action { line, action } => {
                if !matches!(action, Action::Message(_)) {
                    planner.recorder.withdraw();
                }
                planner.recorder.act(*line, action.clone());
            }
        }
    }
    planner.recorder.withdraw();
    let path = planner.recorder.finish();
    if let Some(fault) = planner.first_fault.filter(|_| path.steps.iter().all(|step| step.skipped.is_some())) {
        return Err(Diagnostic { message: format!("no step can be machined: {}", fault.message), ..fault });
    }
    Ok(Toolpath { stock, tools: planner.tooling.finish(planner.diagnostics)?, ..path })
}

struct Planner<'a> {
    recorder: Recorder,
    tooling: Tooling<'a>,
    history: levels::History,
    first_fault: Option<Diagnostic>,
    diagnostics: &'a mut Diagnostics,
}

impl Planner<'_> {
    fn step(&mut self, source: &Workingstep) -> Result<()> {
        let mut step = source.step.clone();
        let loaded = self.recorder.tool().unwrap_or_else(|| self.tooling.first());
        step.tool = source.tool.as_ref().map_or(loaded, |cutter| self.tooling.number(cutter));
        if step.tool != loaded || !matches!(source.work, Ok(Work::Explicit { .. })) {
            self.recorder.withdraw();
        }
        let checkpoint = self.recorder.begin(step, source.security_plane);
        let done = source.work.as_ref().map_err(Clone::clone).and_then(|work| self.work(work, source));
        if let Err(fault) = done.and_then(|()| self.recorder.check_range(checkpoint)) {
            let fault = fault.at(source.step.line);
            if fault.code == recorder::TOO_MANY_MOVES {
                return Err(fault);
            }
            self.recorder.abandon(checkpoint, &fault.message, loaded);
            let message = format!("step `{}` is not simulated: {}", source.step.name, fault.message);
            self.diagnostics.push(Diagnostic { code: "skipped-step", message, ..fault.clone() });
            self.first_fault.get_or_insert(fault);
        }
        Ok(())
    }

    fn work(&mut self, work: &Work, source: &Workingstep) -> Result<()> {
        let recorder = &mut self.recorder;
        let number = recorder.tool().unwrap_or_default();
        let tool = self.tooling.for_planning(number)?;
        recorder.tool_radius = tool.as_ref().map_or(0.0, |tool| tool.cutter.widest_radius());
        match (work, tool) {
            (Work::Explicit { frames, paths, .. }, tool) => {
                for &frame in frames {
                    recorder.frame = frame;
                    explicit::follow(recorder, paths, tool.as_deref())?;
                }
            }
            (Work::Features { features, operation }, Some(tool)) => {
                for feature in features {
                    self.diagnostics.extend(blank::missed(feature, recorder.blank, &source.step));
                    (recorder.frame, recorder.technology) = (feature.frame, operation.technology);
                    match (&operation.method, &feature.shape) {
                        (Method::Drilling(drilling), _) => {
                            self.diagnostics.extend(drill::oversize(feature, drilling, &tool, &source.step));
                            drill::drill(recorder, feature, operation, drilling, &tool)?;
                        }
                        (_, Shape::Thread { .. }) => drill::mill_thread(recorder, feature, operation, &tool)?,
                        (Method::Milling(milling), _) => {
                            let cut = cavity::Cut::new(feature, operation, milling, &tool, recorder.footprint())?;
                            let reached = mill::mill(recorder, &cut, &mut self.history)?;
                            self.diagnostics.extend(mill::shortfall(&cut, reached, &source.step));
                        }
                    }
                    recorder.withdraw();
                    recorder.check_size()?;
                }
            }
            _ => {}
        }
        self.tooling.note_reach(number, recorder.reach);
        Ok(())
    }
}

/// How many equal parts of at most `step` make `length`.
fn divisions(length: f64, step: f64, what: &str) -> Result<usize> {
    let count = (length / step - 1e-6).ceil().max(1.0);
    if step > 0.0 && count <= limits::FEATURE_PASSES as f64 {
        return Ok(count as usize);
    }
    let most = limits::FEATURE_PASSES;
    Err(cannot(format!("a {what} of {} mm takes more than {most} passes over {length:.1} mm", step.max(0.0) as f32)))
}

fn cannot(cause: impl Into<String>) -> Diagnostic {
    Diagnostic::error("cannot-machine", cause)
}
