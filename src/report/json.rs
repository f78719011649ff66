//! A run as JSON. `docs/jobs.md` lists the keys.

use super::{Locale, Outcome, Verdict, Wording, step_title};
use crate::twin::Finding;
use serde_json::{Value, json};

pub fn json(outcome: &Outcome) -> Value {
    let Outcome { prepared, record, .. } = outcome;
    let mut object = json!({
        "verdict": Verdict::of(&record.findings).name(),
        "machine": prepared.machine().map(|machine| machine.name()),
        "path": prepared.toolpath.summary(),
        "stock": {
            "pitch_mm": prepared.stock.grid().nominal_pitch,
            "initial_mm3": record.initial_mm3,
            "removed_mm3": record.removed_mm3(),
        },
        "steps": (0..record.steps.len()).map(|index| step(outcome, index)).collect::<Value>(),
        "cycle_time_s": prepared.duration(),
        "peak_mrr_mm3_min": record.peak_mrr(),
        "findings": record.findings.iter().map(|found| finding(outcome, found)).collect::<Value>(),
    });
    if let Some(deviation) = &outcome.deviation {
        object["deviation"] = json!({ "min_mm": deviation.min_mm, "max_mm": deviation.max_mm });
    }
    object
}

fn step(Outcome { prepared, record, .. }: &Outcome, index: usize) -> Value {
    let (step, done, times) = (&prepared.toolpath.steps[index], record.steps[index], prepared.step_times(index));
    json!({
        "name": step_title(prepared, index, Locale::default()),
        "tool": step.tool,
        "line": step.line,
        "removed_mm3": done.removed_mm3,
        "time_s": times.end - times.start,
        "min_stickout_mm": done.min_stickout_mm,
        "peak_mrr_mm3_min": done.peak_mrr,
        "skipped": step.skipped,
    })
}

fn finding(Outcome { prepared, record, .. }: &Outcome, finding: &Finding) -> Value {
    let (wording, place) = (Wording::of(finding, prepared, Some(record), Locale::default()), finding.place(prepared));
    json!({
        "kind": finding.kind.name(),
        "severity": finding.kind.severity(),
        "file": finding.file(prepared),
        "line": place.map(|(_, line)| line),
        "step": finding.step(prepared),
        "time_s": finding.time_s,
        "end_time_s": finding.end_time_s,
        "position": finding.position,
        "point": finding.point,
        "message": wording.what,
        "remedy": wording.remedy,
    })
}
