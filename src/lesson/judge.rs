//! Whether an answer does what a task asks, and if not, why.

use super::compare::surplus;
use super::jog::{Jog, JogMove};
use super::task::{Choice, Edit, Goal, Number};
use super::value::Value;
use super::{Answer, Step, Task, Text, bad};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, parse_number};
use crate::job::Job;
use crate::report::{Locale, Outcome, Wording, clock, short};
use glam::DVec3;

/// Stocks of two pitches share no rays, so they are compared by the volume removed, to this share.
const VOLUME_SHARE: f64 = 0.1;

/// One thing that a task asks for.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub met: bool,
    pub text: Text,
    /// Where to look, in workpiece coordinates, and its caption.
    pub place: Option<(DVec3, Text)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    pub conditions: Vec<Condition>,
}

impl Judgement {
    pub fn passes(&self) -> bool {
        self.unmet().next().is_none()
    }

    pub fn unmet(&self) -> impl Iterator<Item = &Condition> {
        self.conditions.iter().filter(|condition| !condition.met)
    }
}

fn condition(met: bool, words: impl Fn(Locale) -> String) -> Condition {
    Condition { met, text: Text::in_each_language(words), place: None }
}

fn unless(right: bool, words: impl Fn(Locale) -> String) -> Vec<Condition> {
    if right { Vec::new() } else { vec![condition(false, words)] }
}

/// An error is a fault of the lesson. A learner's program that cannot be read is a wrong answer.
pub fn judge(step: &Step, answer: &Answer) -> Result<Judgement> {
    let conditions = match (&step.task, answer, &step.job) {
        (Some(Task::Choose(choices)), Answer::Choices(ticks), _) => chosen(choices, ticks),
        (Some(Task::Number(number)), Answer::Text(typed), _) => typed_number(number, typed),
        (Some(Task::Pick(pick)), Answer::Text(body), _) => {
            unless(*body == pick.body, |locale| locale.text("lesson-wrong-body"))
        }
        (Some(Task::Seek(seek)), &Answer::Place { line, step }, _) => {
            unless(seek.line == Some(line) || seek.step == Some(step), |locale| locale.text("lesson-wrong-place"))
        }
        (Some(Task::Jog(jog)), Answer::Jogs(moves), Some(job)) => jogged(jog, job, moves)?,
        (Some(task @ Task::Change(values, goal)), Answer::Values(numbers), Some(job)) => {
            let outside = values.iter().zip(numbers).filter_map(|(value, &number)| outside(value, number));
            let mut conditions = machined(task, goal, job, answer)?;
            // A value that crashes is told by its crash.
            if conditions.iter().all(|condition| condition.met) {
                conditions.extend(outside);
            }
            conditions
        }
        (Some(task @ Task::Edit(edit, goal)), Answer::Text(lines), Some(job)) => {
            [machined(task, goal, job, answer)?, worded(edit, lines)].concat()
        }
        _ => return Err(bad("the answer is not of the kind that the step asks for")),
    };
    Ok(Judgement { conditions })
}

fn simulate(job: &Job) -> Result<Outcome> {
    super::simulate(job, &mut Diagnostics::default())
}

fn chosen(choices: &[Choice], ticks: &[bool]) -> Vec<Condition> {
    let Some((wrong, _)) = choices.iter().zip(ticks).find(|(choice, ticked)| **ticked && !choice.right) else {
        let is_whole = choices.iter().map(|choice| &choice.right).eq(ticks);
        return unless(is_whole, |locale| locale.text("lesson-choices-missing"));
    };
    unless(false, |locale| match &wrong.reply {
        Some(reply) => reply.get(locale.language).to_owned(),
        None => locale.text("lesson-wrong-choice"),
    })
}

fn typed_number(number: &Number, typed: &str) -> Vec<Condition> {
    // A Japanese keyboard gives full-width characters.
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    let typed: String = typed.chars().map(narrow).collect();
    let digits = typed.trim().strip_suffix(number.unit.as_str()).unwrap_or(&typed).trim();
    // `1,200` could be either of two numbers, and is refused.
    let has_decimal_comma = digits.split_once(',').is_some_and(|(_, fraction)| fraction.len() != 3);
    match parse_number(&if has_decimal_comma { digits.replace(',', ".") } else { digits.to_owned() }, "") {
        Ok(given) => unless((given - number.solution).abs() <= number.tolerance + 1e-9, |locale| {
            locale.text("lesson-wrong-number")
        }),
        Err(_) => unless(false, |locale| locale.text("lesson-not-a-number")),
    }
}

fn outside(value: &Value, number: f64) -> Option<Condition> {
    let [least, most] = value.accept.unwrap_or(value.range);
    (!value.allows(number) || !(least - 1e-9..=most + 1e-9).contains(&number)).then(|| {
        condition(false, |locale| {
            let label = [("label", value.label.get(locale.language).into())];
            if number < least { locale.fill("lesson-too-low", label) } else { locale.fill("lesson-too-high", label) }
        })
    })
}

fn worded(edit: &Edit, lines: &str) -> Vec<Condition> {
    let missing = edit.uses.iter().filter(|word| !word.is_in(lines)).map(|word| ("lesson-use", word));
    let barred = edit.avoids.iter().filter(|word| word.is_in(lines)).map(|word| ("lesson-avoid", word));
    let all = missing.chain(barred);
    all.map(|(key, word)| condition(false, |locale| locale.fill(key, [("word", word.to_string().into())]))).collect()
}

/// Its first condition is that nothing was hit on the way.
fn jogged(jog: &Jog, job: &Job, moves: &[JogMove]) -> Result<Vec<Condition>> {
    let position = jog.position(moves);
    let off = jog.to.iter().filter(|&(&axis, to)| (position[axis] - to).abs() > jog.tolerance + 1e-9);
    let off = off.map(|(axis, _)| axis.to_string()).collect::<Vec<_>>();
    let arrival = condition(off.is_empty(), |locale| match off.is_empty() {
        true => locale.text("lesson-arrived"),
        false => locale.fill("lesson-not-arrived", [("axes", off.join(&locale.text("list-separator")).into())]),
    });
    Ok(vec![safety(&simulate(&jog.moving(job, moves)?)?, false), arrival])
}

fn machined(task: &Task, goal: &Goal, job: &Job, answer: &Answer) -> Result<Vec<Condition>> {
    let wanted = simulate(&task.job(job, &task.solution())?)?;
    let pitch = wanted.stock.grid().nominal_pitch;
    let own = task.job(job, answer).and_then(|job| simulate(&Job { pitch: job.pitch.or(Some(pitch)), ..job }));
    let outcome = match own {
        Ok(outcome) => outcome,
        Err(error) => return Ok(vec![Condition { met: false, text: cannot_run(&error), place: None }]),
    };
    let mut conditions = vec![safety(&outcome, true)];
    // An assumed tool is long and slim enough to pass anything.
    let unknown = outcome.prepared.assumed.tools.difference(&wanted.prepared.assumed.tools);
    conditions.extend(
        unknown.map(|&tool| condition(false, |locale| locale.fill("lesson-unknown-tool", [("tool", tool.into())]))),
    );
    conditions.extend(likeness(&outcome, &wanted, goal));
    let (time, removed) = (outcome.prepared.duration(), outcome.record.removed_mm3());
    conditions.extend(goal.max_time_s.map(|most| {
        condition(time <= most, |locale| {
            locale.fill("lesson-time", [("time", clock(time).into()), ("most", clock(most).into())])
        })
    }));
    conditions.extend(goal.removed_mm3.map(|[least, most]| {
        condition((least..=most).contains(&removed), |locale| {
            let [removed, least, most] = [removed, least, most].map(|volume| short(volume, 1).into());
            locale.fill("lesson-volume", [("removed", removed), ("least", least), ("most", most)])
        })
    }));
    Ok(conditions)
}

/// Why a learner's job cannot be simulated.
pub fn cannot_run(error: &Diagnostic) -> Text {
    Text::in_each_language(|locale| {
        at_line(error.line, locale.fill("lesson-cannot-run", [("cause", error.message.as_str().into())]), locale)
    })
}

fn at_line(line: Option<u32>, text: String, locale: Locale) -> String {
    line.map(|line| format!("{}: {text}", locale.fill("place-line", [("line", line.into())]))).unwrap_or(text)
}

fn safety(outcome: &Outcome, names_line: bool) -> Condition {
    let Some(finding) = outcome.record.findings.iter().find(|finding| finding.is_error()) else {
        return condition(true, |locale| locale.text("lesson-safe"));
    };
    let line = finding.place(&outcome.prepared).map(|(_, line)| line).filter(|_| names_line);
    condition(false, |locale| at_line(line, Wording::of(finding, &outcome.prepared, None, locale).what, locale))
}

fn likeness(outcome: &Outcome, wanted: &Outcome, goal: &Goal) -> Vec<Condition> {
    let (removed, due) = (outcome.record.removed_mm3(), wanted.record.removed_mm3());
    if removed <= 0.0 {
        return unless(false, |locale| locale.text("nothing-cut"));
    }
    let (own_grid, grid) = (outcome.stock.grid(), wanted.stock.grid());
    if own_grid.bounds != grid.bounds {
        return unless(false, |locale| locale.text("lesson-other-stock"));
    }
    let [left, overcut] = match own_grid == grid {
        true => [(&outcome.stock, &wanted.stock), (&wanted.stock, &outcome.stock)]
            .map(|(a, b)| surplus(a, b, goal.tolerance).map(Some)),
        false if goal.removed_mm3.is_some() => return Vec::new(),
        false => [due - removed, removed - due].map(|more| (more > due * VOLUME_SHARE).then_some(None)),
    };
    let fault = |point: Option<DVec3>, key: &str| Condition {
        place: point.map(|point| (point, Text::in_each_language(|locale| locale.text(&format!("{key}-here"))))),
        ..condition(false, |locale| locale.text(key))
    };
    let found = [(left, "lesson-leftover"), (overcut, "lesson-overcut")];
    let faults: Vec<_> = found.into_iter().filter_map(|(point, key)| Some(fault(point?, key))).collect();
    if faults.is_empty() { vec![condition(true, |locale| locale.text("lesson-same-part"))] } else { faults }
}
