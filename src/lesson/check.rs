//! Plays a lesson for its author: each scene can be shown, and each task fails as first given and passes as solved.

use super::judge::judge;
use super::scene::When;
use super::{Answer, Checked, Fault, Lesson, Step, Task, fault, is_same_job, require, simulate};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity};
use crate::job::Job;
use crate::report::{Language, Outcome};

/// Reports the first fault of each step, and returns whether each is sound.
pub fn check(lesson: &Lesson, diagnostics: &mut Diagnostics) -> Vec<bool> {
    let mut last_run: Option<(&Job, Option<Outcome>)> = None;
    let is_translated = lesson.title.get(Language::Japanese) != lesson.title.english();
    let mut sound = Vec::new();
    for (step, number) in lesson.steps.iter().zip(1..) {
        let blame =
            |fault: Fault| lesson.blame(step, Fault { message: format!("step {number}: {}", fault.message), ..fault });
        let said = |key, message| blame(Fault { key, message, offset: 0 });
        let lacks = |&language: &Language| is_translated && step.texts().any(|text| !text.has(language));
        if let Some(language) = Language::ALL.into_iter().find(lacks) {
            let remark = said("steps", format!("a text has no `{}`, so its other language is shown", language.code()));
            diagnostics.push(Diagnostic { code: "untranslated", severity: Severity::Warning, ..remark });
        }
        // Steps that share a job share its run, and what is wrong with it is said once.
        if let Some(job) =
            step.job.as_ref().filter(|job| last_run.as_ref().is_none_or(|(last, _)| !is_same_job(last, job)))
        {
            let (outcome, warnings) = run(job);
            for warning in warnings {
                let remark = said("job", warning.to_string());
                diagnostics.push(Diagnostic { code: warning.code, severity: Severity::Warning, ..remark });
            }
            let refuse = |error| diagnostics.push(said("job", format!("the job cannot be run: {error}")));
            last_run = Some((job, outcome.map_err(refuse).ok()));
        }
        sound.push(match &last_run {
            Some((_, None)) => false,
            _ => {
                let outcome = last_run.as_ref().and_then(|(_, outcome)| outcome.as_ref());
                check_step(step, outcome).map_err(|fault| diagnostics.push(blame(fault))).is_ok()
            }
        });
    }
    sound
}

/// With the warnings that an author should hear, such as of a tool that is only assumed.
fn run(job: &Job) -> (Result<Outcome>, Vec<Diagnostic>) {
    let mut remarks = Diagnostics::default();
    let outcome = simulate(job, &mut remarks);
    let matters = |remark: &&Diagnostic| match remark.code {
        // An assumed tool is long and slim enough to pass anything.
        "assumed-tool" => true,
        // A lesson may well begin with these.
        "nothing-cut" | "coarse-pitch" => false,
        _ => remark.severity == Severity::Warning,
    };
    let warnings = remarks.as_slice().iter().filter(matters).cloned().collect();
    (outcome, warnings)
}

fn check_step(step: &Step, outcome: Option<&Outcome>) -> Checked<()> {
    let mut first = step.task.as_ref().map(Task::first_answer);
    if let Some(outcome) = outcome {
        step.scene.check_against(&outcome.prepared)?;
        let waypoint = step.scene.at.unwrap_or(When::Share(0.0)).waypoint(outcome)?;
        step.task.iter().try_for_each(|task| check_against(task, step, outcome))?;
        if let (Some(Answer::Place { line, step }), Some(index)) = (&mut first, waypoint) {
            let waypoint = &outcome.prepared.toolpath.waypoints[index];
            (*line, *step) = (waypoint.line, waypoint.step + 1);
        }
    }
    let Some((task, first)) = step.task.as_ref().zip(first) else { return Ok(()) };
    let judged =
        |answer| judge(step, answer).or_else(|error| fault("solution", format!("the solution cannot be run: {error}")));
    let solution = task.solution();
    if let Some(unmet) = judged(&solution)?.unmet().next() {
        return fault("solution", format!("the solution does not pass. {}", unmet.text.english()));
    }
    require(!judged(&first)?.passes(), task.key(), "the task passes as it is first given, so there is nothing to do")
}

fn check_against(task: &Task, step: &Step, outcome: &Outcome) -> Checked<()> {
    let prepared = &outcome.prepared;
    match task {
        Task::Pick(pick) => step.scene.check_body(&pick.body, "body", prepared),
        Task::Seek(seek) => {
            let mut places =
                seek.line.map(When::Line).into_iter().chain(seek.step.map(|step| When::Step(step as usize - 1)));
            places.try_for_each(|when| when.waypoint(outcome).map(drop)).or_else(|lack| fault("seek", lack.message))
        }
        Task::Jog(jog) => {
            match jog.to.keys().find(|&&axis| prepared.machine().is_none_or(|own| own.unit_of(axis).is_none())) {
                Some(axis) => fault("to", format!("the machine has no {axis} axis")),
                None => Ok(()),
            }
        }
        Task::Change(..) | Task::Edit(..) => {
            let message = "the job must give its `stock`, as an assumed one changes with the program";
            require(prepared.assumed.stock.is_none(), task.key(), message)
        }
        Task::Choose(_) | Task::Number(_) => Ok(()),
    }
}
