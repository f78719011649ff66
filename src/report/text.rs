//! A run as text for a terminal. The verdict comes last, where the eye is when the run ends.

use super::{Locale, Outcome, Verdict, Wording, clock, finding_place, short, step_title, tool_title};
use crate::twin::Finding;
use std::fmt::{self, Write};

/// JSON has them all.
const LISTED_FINDINGS: usize = 20;
const LONGEST_NAME: usize = 40;

pub fn text(outcome: &Outcome) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = write_all(&mut text, outcome, Locale::default());
    text
}

fn write_all(out: &mut String, outcome: &Outcome, locale: Locale) -> fmt::Result {
    let (Outcome { prepared, record, .. }, units) = (outcome, locale.units);
    let (grid, machine) = (prepared.stock.grid(), prepared.machine().map_or("no machine", |machine| machine.name()));
    let size = grid.bounds.size().to_array().map(|side| short(side, 2)).join(" x ");
    writeln!(
        out,
        "{} on {machine}; stock {size} mm at {} pitch\n",
        prepared.job.title(),
        units.length(grid.nominal_pitch)
    )?;
    write_steps(out, outcome, locale)?;
    let (removed, rate) = (units.volume(record.removed_mm3()), units.removal_rate(record.peak_mrr()));
    writeln!(
        out,
        "\nCycle time {}; removed {removed} of {}; peak rate {rate}",
        clock(prepared.duration()),
        units.volume(record.initial_mm3)
    )?;
    if let Some(deviation) = &outcome.deviation {
        let [gouge, leftover] = [-deviation.min_mm, deviation.max_mm].map(|mm| units.length(mm.max(0.0)));
        writeln!(out, "Against the target: deepest gouge {gouge}, most leftover {leftover}")?;
    }
    for finding in record.foremost(LISTED_FINDINGS) {
        write_finding(out, outcome, finding, locale)?;
    }
    if record.findings.len() > LISTED_FINDINGS {
        writeln!(out, "\n... and {} more findings, which --json lists", record.findings.len() - LISTED_FINDINGS)?;
    }
    writeln!(out, "\n{}", Verdict::of(&record.findings).headline(locale))?;
    outcome.caveats(locale).try_for_each(|caveat| writeln!(out, "{caveat}"))
}

fn write_steps(out: &mut String, Outcome { prepared, record, .. }: &Outcome, locale: Locale) -> fmt::Result {
    let mut rows = vec![["", "Time", "Removed", "Stick-out needed", "Tool", "Step"].map(String::from)];
    for (index, (step, done)) in prepared.toolpath.steps.iter().zip(&record.steps).enumerate() {
        let (times, name) = (prepared.step_times(index), step_title(prepared, index, locale));
        let name: String = name.chars().take(LONGEST_NAME).collect();
        rows.push([
            (index + 1).to_string(),
            clock(times.end - times.start),
            locale.units.volume(done.removed_mm3),
            format!("{:.1} mm", done.min_stickout_mm),
            prepared.tool_of(index).map_or_else(|| format!("T{}", step.tool), |tool| tool_title(tool, locale)),
            if step.skipped.is_some() { format!("{name} (not simulated)") } else { name },
        ]);
    }
    // The name is last because Japanese letters are wider than they count.
    let [a, b, c, d, e] = std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|[number, time, removed, stickout, tool, name]| {
        writeln!(out, "  {number:>a$}  {time:>b$}  {removed:>c$}  {stickout:>d$}  {tool:e$}  {name}")
    })
}

pub(super) fn write_finding(out: &mut String, outcome: &Outcome, finding: &Finding, locale: Locale) -> fmt::Result {
    let Wording { title, what, remedy } = Wording::of(finding, &outcome.prepared, Some(&outcome.record), locale);
    let (place, position) = (finding_place(finding, &outcome.prepared, locale), locale.units.point(finding.position));
    writeln!(out, "\n{}: {title}", finding.kind.severity())?;
    writeln!(out, "  {place} · at {} · {position}", clock(finding.time_s))?;
    writeln!(out, "  {what}\n  {}", locale.fill("remedy", [("remedy", remedy.into())]))
}
