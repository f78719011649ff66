//! A lesson that is being taken: where the learner is, what they have entered, and what the twin says of it.

use super::stage::{self, Staging};
use crate::diagnostic::{Diagnostics, Result};
use crate::job::Job;
use crate::lesson::{
    Answer, Judgement, Lesson, Progress, Standing, Step, StepResult, Task, Text, cannot_run, is_same_job, judge,
};
use crate::viewer::{self, Command, Document, Viewer, Waker};
use std::sync::Arc;
use std::time::Duration;

/// Typing or dragging must rest this long before the twin follows it.
const REST: Duration = Duration::from_millis(250);

/// The wrong answers after which the solution is offered.
const TRIES_BEFORE_SOLUTION: u32 = 2;

pub struct Sitting {
    pub lesson: Arc<Lesson>,
    pub index: usize,
    pub shows_result: bool,
    pub results: Vec<StepResult>,
    /// Set when something appears below the task, until the guide has scrolled to it.
    pub has_news: bool,
    attempts: Vec<Attempt>,
    staging: Staging,
    following: Option<viewer::Task<Followed>>,
    judging: Option<viewer::Task<Judgement>>,
}

/// The work on one step. It is kept while the learner looks at others.
pub struct Attempt {
    pub answer: Option<Answer>,
    /// Of the answer as it stands.
    pub judgement: Option<Judgement>,
    /// Why the twin cannot follow the answer: a program that cannot be read, or a jog that crashed.
    pub trouble: Option<Text>,
    pub hints: usize,
    /// The last that could be run.
    job: Option<Job>,
}

enum Followed {
    Job(Box<Job>),
    Trouble(Option<Text>),
}

impl Sitting {
    /// With no `step`, it goes on at the first that is not done.
    pub fn new(lesson: Arc<Lesson>, progress: &Progress, step: Option<usize>) -> Self {
        let results = progress.results(&lesson);
        let attempt = |(step, result): (&Step, &StepResult)| Attempt {
            answer: step.task.as_ref().map(Task::first_answer),
            judgement: None,
            trouble: None,
            hints: step.hints.len().min(result.hints as usize),
            job: step.job.clone(),
        };
        let index = step.or(results.iter().position(|result| !result.is_done()));
        Self {
            index: index.unwrap_or(0).min(lesson.steps.len() - 1),
            shows_result: index.is_none(),
            attempts: lesson.steps.iter().zip(&results).map(attempt).collect(),
            has_news: false,
            staging: Staging::Load,
            following: None,
            judging: None,
            results,
            lesson,
        }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn attempt(&self) -> &Attempt {
        &self.attempts[self.index]
    }

    pub fn result(&self) -> &StepResult {
        &self.results[self.index]
    }

    pub fn has_open_task(&self) -> bool {
        self.step().task.is_some() && !self.result().is_done()
    }

    pub fn is_judging(&self) -> bool {
        self.judging.is_some()
    }

    /// None while the window still holds the job of another step.
    pub fn document<'a>(&self, viewer: &'a Viewer) -> Option<&'a Document> {
        let is_own = |document: &&Document| match (&self.attempt().job, self.staging) {
            (Some(job), Staging::Load | Staging::Arrange) => is_same_job(&document.prepared.job, job),
            (job, _) => job.is_some(),
        };
        viewer.document.as_ref().filter(is_own)
    }

    pub fn restage(&mut self) {
        self.staging = Staging::Load;
    }

    /// Past the last step is the result.
    pub fn go_to(&mut self, index: usize, waker: &Waker) {
        self.shows_result = index >= self.lesson.steps.len();
        self.index = index.min(self.lesson.steps.len() - 1);
        (self.following, self.judging, self.has_news) = (None, None, false);
        self.restage();
        // The step may have been left before the twin had followed its answer.
        if self.attempt().answer != self.step().task.as_ref().map(Task::first_answer) {
            self.follow(waker);
        }
    }

    pub fn go_on(&mut self, waker: &Waker) {
        if self.step().task.is_none() {
            self.results[self.index].standing = Standing::Read;
        }
        self.go_to(self.index + 1, waker);
    }

    pub fn answer(&mut self, answer: Answer, waker: &Waker) {
        let attempt = &mut self.attempts[self.index];
        if attempt.answer.as_ref() != Some(&answer) {
            (attempt.answer, attempt.judgement, self.judging) = (Some(answer), None, None);
            self.follow(waker);
        }
    }

    pub fn start_again(&mut self, waker: &Waker) {
        self.attempts[self.index].trouble = None;
        if let Some(first) = self.step().task.as_ref().map(Task::first_answer) {
            self.answer(first, waker);
        }
    }

    pub fn check(&mut self, waker: &Waker) {
        let (step, Some(answer)) = (self.step().clone(), self.attempt().answer.clone()) else { return };
        self.attempts[self.index].judgement = None;
        self.judging =
            Some(viewer::Task::spawn(waker, move |outbox| judge(&step, &answer).map(|said| outbox.send(said))));
    }

    pub fn take_hint(&mut self) {
        let (attempt, result) = (&mut self.attempts[self.index], &mut self.results[self.index]);
        (attempt.hints, self.has_news) = (attempt.hints + 1, true);
        if !result.is_done() {
            result.hints = attempt.hints as u32;
        }
    }

    pub fn offers_solution(&self) -> bool {
        self.result().attempts >= TRIES_BEFORE_SOLUTION
    }

    pub fn show_solution(&mut self, waker: &Waker, commands: &mut Vec<Command>) {
        let Some(solution) = self.step().task.as_ref().map(Task::solution) else { return };
        if !self.result().is_done() {
            self.results[self.index].standing = Standing::Shown;
        }
        match solution {
            Answer::Place { line: 0, step } => commands.push(Command::GoToStep(step as usize - 1)),
            Answer::Place { line, .. } => commands.push(Command::GoToLine { source: 0, line }),
            _ => self.answer(solution, waker),
        }
        (self.attempts[self.index].trouble, self.has_news) = (None, true);
    }

    /// Tries the answer on a thread, so that a half-typed program leaves the last good scene in view.
    fn follow(&mut self, waker: &Waker) {
        let (step, Some(answer)) = (self.step().clone(), self.attempt().answer.clone()) else { return };
        if matches!(step.task, Some(Task::Jog(_) | Task::Change(..) | Task::Edit(..))) {
            self.following = Some(viewer::Task::spawn(waker, move |outbox| {
                std::thread::sleep(REST);
                if !outbox.is_cancelled() {
                    outbox.send(
                        followed(&step, &answer).unwrap_or_else(|error| Followed::Trouble(Some(cannot_run(&error)))),
                    );
                }
                Ok(())
            }));
        }
    }

    /// Takes in what the threads have sent, and where the playback stands.
    pub fn poll(&mut self, viewer: &Viewer, commands: &mut Vec<Command>) {
        if let (Some(Task::Seek(_)), Some(document), Some(index)) =
            (&self.step().task, self.document(viewer), viewer.waypoint())
        {
            let waypoint = &document.prepared.toolpath.waypoints[index];
            self.answer(Answer::Place { line: waypoint.line, step: waypoint.step + 1 }, &viewer.waker);
        }
        let (step, attempt) = (&self.lesson.steps[self.index], &mut self.attempts[self.index]);
        match finished(&mut self.following) {
            Some(Ok(Followed::Job(job))) => {
                attempt.trouble = None;
                if attempt.job.replace(Job::clone(&job)).as_ref() != Some(&job) {
                    commands.extend([Command::Revise(job), stage::after_change(&step.scene)]);
                }
            }
            Some(Ok(Followed::Trouble(trouble))) => attempt.trouble = trouble,
            Some(Err(error)) => commands.push(Command::SetNotice(Some(error))),
            None => {}
        }
        match (finished(&mut self.judging), step.task.as_ref().zip(attempt.answer.as_ref())) {
            (Some(Ok(judgement)), Some((task, answer))) => {
                self.results[self.index].attempt(task.describe(answer, viewer.locale().language), judgement.passes());
                (attempt.judgement, self.has_news) = (Some(judgement), true);
            }
            (Some(Err(error)), _) => commands.push(Command::SetNotice(Some(error))),
            _ => {}
        }
    }

    /// Takes the scene one stage further, and returns whether it did.
    pub fn stage(&mut self, aspect: f64, viewer: &Viewer, commands: &mut Vec<Command>) -> bool {
        let next = self.staging.advance(&self.step().scene, self.attempt().job.as_ref(), aspect, viewer, commands);
        std::mem::replace(&mut self.staging, next) != next
    }
}

fn followed(step: &Step, answer: &Answer) -> Result<Followed> {
    let Some((task @ (Task::Change(..) | Task::Edit(..)), job)) = step.task.as_ref().zip(step.job.as_ref()) else {
        let safety = judge(step, answer)?.conditions.into_iter().next();
        return Ok(Followed::Trouble(safety.filter(|safety| !safety.met).map(|safety| safety.text)));
    };
    let job = task.job(job, answer)?;
    job.prepare(&mut Diagnostics::default())?;
    Ok(Followed::Job(job.into()))
}

/// The one message of a task, which is then dropped.
fn finished<T: Send + 'static>(task: &mut Option<viewer::Task<T>>) -> Option<Result<T>> {
    task.as_ref()?.poll().transpose().inspect(|_| *task = None)
}
