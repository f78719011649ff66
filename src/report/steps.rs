//! Steps and tools in plain words.

use super::Locale;
use super::wording::capitalised;
use crate::job::Prepared;
use crate::tool::Tool;
use crate::toolpath::{Feed, StepFact};
use crate::twin::Record;

/// A step's feed is judged from this many of its moves, spread evenly.
const FEED_SAMPLES: usize = 200;

pub fn step_title(prepared: &Prepared, step: usize, locale: Locale) -> String {
    let step = &prepared.toolpath.steps[step];
    if step.name.trim().is_empty() {
        locale.fill("step-unnamed", [("tool", step.tool.into())])
    } else {
        step.name.clone()
    }
}

/// For example `T2 · Ø10 mm ball end mill`.
pub fn tool_title(tool: &Tool, locale: Locale) -> String {
    format!("T{} · Ø{} {}", tool.spec.number, locale.units.length(tool.diameter), locale.phrase(tool.spec.kind.noun()))
}

/// What a step does, as pairs of a heading and its text.
pub fn step_facts(prepared: &Prepared, record: Option<&Record>, step: usize, locale: Locale) -> Vec<(String, String)> {
    let (facts, units) = (&prepared.toolpath.steps[step].facts, locale.units);
    let list = |pick: &dyn Fn(&StepFact) -> Option<String>| {
        facts.iter().filter_map(pick).reduce(|list, item| list + &locale.text("list-separator") + &item)
    };
    let feature =
        list(&|fact| if let StepFact::Feature { kind, .. } = fact { Some(locale.phrase(kind)) } else { None });
    let operation = list(&|fact| if let StepFact::Operation(what) = fact { Some(locale.phrase(what)) } else { None });
    let strategy = list(&|fact| if let StepFact::Strategy(how) = fact { Some(locale.phrase(how)) } else { None });
    let size = list(&|fact| match *fact {
        StepFact::Size { what, mm } => {
            Some(format!("{} {}", locale.phrase(what), units.length(mm)).replace(' ', "\u{a0}"))
        }
        _ => None,
    });
    let (tool, done) = (prepared.tool_of(step), record.map(|record| record.steps[step]));
    let stickout = |tool: &Tool| match done {
        Some(done) if done.min_stickout_mm > 0.0 => {
            let [has, needs] =
                [tool.stickout, (done.min_stickout_mm * 10.0 - 0.01).ceil() / 10.0].map(|mm| units.length(mm).into());
            locale.fill("stickout-of", [("has", has), ("needs", needs)])
        }
        _ => units.length(tool.stickout),
    };
    let rows = [
        (locale.text("fact-feature"), feature),
        (locale.text("fact-operation"), operation),
        (locale.text("fact-size"), size),
        (locale.text("fact-strategy"), strategy),
        (locale.text("fact-tool"), tool.map(|tool| tool_title(tool, locale))),
        (locale.text("fact-stickout"), tool.map(|tool| stickout(tool))),
        (locale.text("fact-cutting"), feed_and_speed(prepared, step, locale)),
        (locale.text("fact-removed"), done.map(|done| units.volume(done.removed_mm3))),
    ];
    rows.into_iter().filter_map(|(heading, text)| Some((heading, capitalised(&text?)))).collect()
}

/// Those of the step's middle move by feed, which leaves out its plunges and links.
fn feed_and_speed(prepared: &Prepared, step: usize, locale: Locale) -> Option<String> {
    let moves = &prepared.toolpath.waypoints[prepared.step_moves(step)];
    let sampled = moves.iter().step_by(moves.len() / FEED_SAMPLES + 1);
    let fed = |waypoint: &crate::toolpath::Waypoint| match waypoint.feed {
        Feed::PerMinute(rate) => Some((rate, waypoint.spindle_rpm.abs())),
        _ => None,
    };
    let mut feeds: Vec<_> = sampled.filter_map(fed).collect();
    feeds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(feed, rpm) = feeds.get(feeds.len().saturating_sub(1) / 2)?;
    Some(locale.fill("feed-and-speed", [("feed", locale.units.feed(feed).into()), ("rpm", rpm.round().into())]))
}
