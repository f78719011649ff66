//! A quantity over the cycle time, as SVG, with the steps below it and the findings across it.

use super::{Text, css_colour};
use crate::report::{Outcome, clock, series_colour, short};
use std::fmt::{self, Write};

const COLUMNS: usize = 440;
const LEFT: f64 = 62.0;
const WIDTH: f64 = 2.0 * COLUMNS as f64;
const TOP: f64 = 10.0;
const HEIGHT: f64 = 120.0;

/// `of_span` is in the unit that `caption` names. Each column shows its highest value, so no peak is lost.
pub fn write_plot(out: &mut String, outcome: &Outcome, caption: &str, of_span: &dyn Fn(usize) -> f64) -> fmt::Result {
    let (prepared, duration) = (&outcome.prepared, outcome.prepared.duration().max(1e-9));
    let mut columns = [0.0_f64; COLUMNS];
    for span in 0..prepared.motion.spans() {
        let ((from, to), value) = (prepared.motion.ends(span), of_span(span));
        let [first, last] =
            [from.time, to.time].map(|time| ((time / duration * COLUMNS as f64) as usize).min(COLUMNS - 1));
        columns[first..=last].iter_mut().for_each(|column| *column = column.max(value));
    }
    let peak = columns.iter().copied().fold(1e-3, f64::max);
    let tick = round_step(peak / 3.0);
    let ticks = (peak / tick).ceil();
    let (x, y) =
        (|time: f64| LEFT + WIDTH * time / duration, |value: f64| TOP + HEIGHT * (1.0 - value / (ticks * tick)));
    write!(out, r#"<figure><figcaption>{}</figcaption><svg viewBox="0 0 970 172" role="img">"#, Text(caption))?;
    for value in (0..=ticks as u32).map(|index| f64::from(index) * tick) {
        write!(out, r##"<path d="M{LEFT} {:.1}h{WIDTH}" stroke="#dde1e7"/>"##, y(value))?;
        write!(
            out,
            r#"<text x="{}" y="{:.1}" text-anchor="end">{}</text>"#,
            LEFT - 8.0,
            y(value) + 4.0,
            short(value, 4)
        )?;
    }
    let outline: String = columns.iter().map(|&value| format!("V{:.1}h2", y(value))).collect();
    write!(out, r##"<path d="M{LEFT} {0}{outline}V{0}z" fill="#3f7fd0" fill-opacity="0.75"/>"##, y(0.0))?;
    for step in 0..prepared.toolpath.steps.len() {
        let (times, colour) = (prepared.step_times(step), css_colour(series_colour(step)));
        let (left, width) = (x(times.start), x(times.end) - x(times.start));
        write!(out, r#"<rect x="{left:.1}" y="133" width="{width:.1}" height="16" fill="{colour}"/>"#)?;
        if width > 18.0 {
            write!(out, r#"<text x="{:.1}" y="145" style="fill:#1c232d">{}</text>"#, left + 3.0, step + 1)?;
        }
    }
    for time in (0..=5).map(|index| duration * f64::from(index) / 5.0) {
        write!(out, r#"<text x="{:.1}" y="166" text-anchor="middle">{}</text>"#, x(time), clock(time))?;
    }
    let mut marks: Vec<u32> = outcome.record.findings.iter().map(|finding| x(finding.time_s) as u32).collect();
    marks.dedup();
    marks
        .iter()
        .try_for_each(|mark| write!(out, r##"<path d="M{mark} {TOP}V149" stroke="#e0291f" stroke-width="2"/>"##))?;
    out.write_str("</svg></figure>")
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}
