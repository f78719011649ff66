//! Plays a lesson for its author: each scene can be shown, and each task fails as first given and passes as solved.

use super::judge::judge;
use super::scene::When;
use super::{Answer, Checked, Fault, Lesson, Step, Task, fault, require, simulate};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::report::{Language, Outcome};

/// Reports the first fault of each step, and returns whether each is sound.
pub fn check(lesson: &Lesson, diagnostics: &mut Diagnostics) -> Vec<bool> {
    let mut shown: Option<Outcome> = None;
    let is_translated = lesson.title.get(Language::Japanese) != lesson.title.english();
    let check_one = |(step, number): (&Step, usize)| {
        let blame =
            |fault: Fault| lesson.blame(step, Fault { message: format!("step {number}: {}", fault.message), ..fault });
        let lacks = |&language: &Language| is_translated && step.texts().any(|text| !text.has(language));
        if let Some(language) = Language::ALL.into_iter().find(lacks) {
            let message = format!("a text has no `{}`, so its other language is shown", language.code());
            let remark = blame(Fault { key: "steps", message, offset: 0 });
            diagnostics.push(Diagnostic { code: "untranslated", severity: Severity::Warning, ..remark });
        }
        check_step(step, &mut shown).map_err(|fault| diagnostics.push(blame(fault))).is_ok()
    };
    lesson.steps.iter().zip(1..).map(check_one).collect()
}

/// `shown` keeps the last job's run for the steps that share it.
fn check_step(step: &Step, shown: &mut Option<Outcome>) -> Checked<()> {
    let mut first = step.task.as_ref().map(Task::first_answer);
    if let Some(job) = &step.job {
        let outcome = match shown.take().filter(|outcome| outcome.prepared.job == *job) {
            Some(outcome) => outcome,
            None => simulate(job).or_else(|error| fault("job", format!("the job cannot be run: {error}")))?,
        };
        let outcome = &*shown.insert(outcome);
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
