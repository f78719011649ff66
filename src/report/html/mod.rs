//! One self-contained page to print or send. It holds no script, and loads nothing.

mod forces;
mod plot;

use super::picture::{Picture, Rgb, Studio};
use super::{Locale, Outcome, Units, Verdict, Wording, clock, finding_place, series_colour, short};
use super::{step_facts, step_title, tool_title};
use crate::diagnostic::{Result, write_atomically};
use crate::machine::SpanKind;
use crate::twin::{Finding, FindingKind};
use base64::Engine;
use glam::UVec2;
use std::fmt::{self, Write};
use std::path::Path;

const PICTURE_SIZE: UVec2 = UVec2::new(720, 460);
const PICTURED_FINDINGS: usize = 12;
const LISTED_FINDINGS: usize = 200;
const LONGEST_QUOTE: usize = 160;

/// Text, whatever it holds. Everything but our own markup goes through this.
struct Text<T>(T);

impl<T: AsRef<str>> fmt::Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quick_xml::escape::escape(self.0.as_ref()))
    }
}

fn css_colour([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn save_html(outcome: &Outcome, locale: Locale, path: &Path) -> Result<()> {
    let mut page = Page { out: String::new(), outcome, locale, studio: Studio::new(outcome) };
    let written = page.write_all();
    write_atomically(path, |out| {
        written.map_err(std::io::Error::other).and_then(|()| out.write_all(page.out.as_bytes()))
    })
}

struct Page<'a> {
    out: String,
    outcome: &'a Outcome,
    locale: Locale,
    studio: Studio<'a>,
}

impl Page<'_> {
    fn write_all(&mut self) -> fmt::Result {
        let (title, locale) = (Text(self.outcome.prepared.job.title()), self.locale);
        write!(self.out, r#"<!DOCTYPE html><html lang="{}"><head><meta charset="utf-8">"#, locale.language.code())?;
        self.out.write_str(r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
        write!(self.out, "<title>{title}</title><style>{}</style></head><body>", include_str!("style.css"))?;
        write!(self.out, r#"<p class="quiet">{}</p><h1>{title}</h1>"#, Text(locale.text("report-title")))?;
        self.write_verdict()?;
        self.write_summary()?;
        self.write_findings()?;
        self.write_steps()?;
        self.write_tools()?;
        self.write_plots()?;
        self.write_remarks()?;
        let footer = locale.fill("report-footer", [("version", env!("CARGO_PKG_VERSION").into())]);
        writeln!(self.out, "<footer>{}</footer></body></html>", Text(footer))
    }

    fn write_heading(&mut self, heading: String) -> fmt::Result {
        writeln!(self.out, "<h2>{}</h2>", Text(heading))
    }

    fn write_picture(&mut self, picture: &Picture, description: &str) -> fmt::Result {
        let data = base64::engine::general_purpose::STANDARD.encode(picture.png().map_err(|_| fmt::Error)?);
        writeln!(self.out, r#"<img alt="{}" src="data:image/png;base64,{data}">"#, Text(description))
    }

    /// The first `words` columns hold words, and the others numbers.
    fn begin_table(&mut self, headings: &[String], words: usize) -> fmt::Result {
        self.out.write_str("<table><thead><tr>")?;
        for (index, heading) in headings.iter().enumerate() {
            write!(self.out, "<th{}>{}</th>", if index < words { "" } else { r#" class="number""# }, Text(heading))?;
        }
        self.out.write_str("</tr></thead>")
    }

    fn write_numbers(&mut self, numbers: &[String]) -> fmt::Result {
        numbers.iter().try_for_each(|number| write!(self.out, r#"<td class="number">{}</td>"#, Text(number)))
    }

    /// Ends a row, in red if the tool is too short.
    fn write_needed_stickout(&mut self, needed: f64, actual: f64) -> fmt::Result {
        let (class, text) = (
            if needed > actual { " short" } else { "" },
            self.locale.units.length((needed * 10.0 - 0.01).ceil() / 10.0),
        );
        writeln!(self.out, r#"<td class="number{class}">{}</td></tr>"#, Text(text))
    }

    fn write_verdict(&mut self) -> fmt::Result {
        let (verdict, locale) = (Verdict::of(&self.outcome.record.findings), self.locale);
        write!(
            self.out,
            r#"<div class="verdict {}"><strong>{}</strong>"#,
            verdict.name(),
            Text(verdict.headline(locale))
        )?;
        self.outcome.caveats(locale).try_for_each(|caveat| write!(self.out, "<p>{}</p>", Text(caveat)))?;
        self.out.write_str("</div>")
    }

    fn write_summary(&mut self) -> fmt::Result {
        let (Outcome { prepared, record, deviation, .. }, locale, units) =
            (self.outcome, self.locale, self.locale.units);
        let (grid, path) = (prepared.stock.grid(), prepared.toolpath.summary());
        let size = grid.bounds.size().to_array().map(|side| short(side / units.mm(), 3)).join(" × ");
        let file = prepared.toolpath.sources.first().and_then(|source| Path::new(&source.name).file_name());
        let rows = [
            (locale.text("report-program"), file.map(|name| name.to_string_lossy().into_owned())),
            (locale.text("report-machine"), prepared.machine().map(|machine| machine.name().to_owned())),
            (locale.text("report-stock"), Some(format!("{size} {}", units.symbol()))),
            (locale.text("report-cycle-time"), Some(clock(prepared.duration()))),
            (locale.text("report-feed-time"), Some(clock(path.feed_time_s))),
            (locale.text("report-removed"), Some(units.volume(record.removed_mm3()))),
            (locale.text("report-peak-rate"), Some(units.removal_rate(record.peak_mrr()))),
            (
                locale.text("report-gouge"),
                deviation.as_ref().map(|deviation| units.length((-deviation.min_mm).max(0.0))),
            ),
            (
                locale.text("report-leftover"),
                deviation.as_ref().map(|deviation| units.length(deviation.max_mm.max(0.0))),
            ),
            (locale.text("report-pitch"), Some(units.length(grid.nominal_pitch))),
        ];
        self.out.write_str(r#"<div class="pair">"#)?;
        let part = self.studio.part(PICTURE_SIZE);
        self.write_picture(&part, &locale.text("report-part"))?;
        self.out.write_str("<dl>")?;
        for (name, value) in rows.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            write!(self.out, "<dt>{}</dt><dd>{}</dd>", Text(name), Text(value))?;
        }
        self.out.write_str("</dl></div>")
    }

    fn write_findings(&mut self) -> fmt::Result {
        let (record, locale) = (&self.outcome.record, self.locale);
        let findings = &record.findings;
        if !findings.is_empty() {
            self.write_heading(locale.text("report-findings"))?;
        }
        let pictured: Vec<_> = record.foremost(PICTURED_FINDINGS).collect();
        for (index, finding) in record.foremost(LISTED_FINDINGS).enumerate() {
            self.write_finding(index, finding, pictured.contains(&finding))?;
        }
        if findings.len() > LISTED_FINDINGS {
            let more = locale.fill("report-more-findings", [("count", (findings.len() - LISTED_FINDINGS).into())]);
            write!(self.out, "<p>{}</p>", Text(more))?;
        }
        Ok(())
    }

    fn write_finding(&mut self, index: usize, finding: &Finding, has_room: bool) -> fmt::Result {
        let (Outcome { prepared, record, .. }, locale) = (self.outcome, self.locale);
        let Wording { title, what, remedy } = Wording::of(finding, prepared, Some(record), locale);
        let is_pictured = has_room && finding.has_place() && finding.kind != FindingKind::ShortBlank;
        write!(
            self.out,
            r#"<div class="finding {}{}">"#,
            finding.kind.severity(),
            if is_pictured { " pair" } else { "" }
        )?;
        if is_pictured {
            let picture = self.studio.finding(PICTURE_SIZE, finding);
            self.write_picture(&picture, &title)?;
        }
        let (place, time) = (finding_place(finding, prepared, locale), clock(finding.time_s));
        write!(self.out, r#"<div><h3>{}. {}</h3><p class="quiet">{} · {time}"#, index + 1, Text(title), Text(place))?;
        if finding.has_place() {
            write!(self.out, "<br>{}", Text(locale.units.point(finding.position)))?;
        }
        self.out.write_str("</p>")?;
        let quote = |(source, line): (u16, u32)| {
            prepared.toolpath.sources.get(usize::from(source))?.text.lines().nth(line.checked_sub(1)? as usize)
        };
        if let Some(quoted) = finding.place(prepared).and_then(quote) {
            write!(self.out, "<pre>{}</pre>", Text(quoted.trim().chars().take(LONGEST_QUOTE).collect::<String>()))?;
        }
        writeln!(
            self.out,
            "<p>{}</p><p>{}</p></div></div>",
            Text(what),
            Text(locale.fill("remedy", [("remedy", remedy.into())]))
        )
    }

    fn write_steps(&mut self) -> fmt::Result {
        let (Outcome { prepared, record, .. }, locale) = (self.outcome, self.locale);
        self.write_heading(locale.text("report-steps"))?;
        let numbers = [locale.text("report-time"), locale.text("report-removed"), locale.text("report-needed")];
        self.begin_table(&[&[String::new(), locale.text("report-step")][..], &numbers].concat(), 2)?;
        let elsewhere = [locale.text("fact-stickout"), locale.text("fact-removed")];
        for (index, (step, done)) in prepared.toolpath.steps.iter().zip(&record.steps).enumerate() {
            let (colour, times) = (css_colour(series_colour(index)), prepared.step_times(index));
            write!(
                self.out,
                r#"<tr><td class="number">{}<span class="swatch" style="background:{colour}"></span></td>"#,
                index + 1
            )?;
            let facts =
                step_facts(prepared, None, index, locale).into_iter().filter(|(name, _)| !elsewhere.contains(name));
            let facts = facts.map(|(_, fact)| fact).collect::<Vec<_>>().join(" · ");
            write!(self.out, "<td>{}<small>{}</small>", Text(step_title(prepared, index, locale)), Text(facts))?;
            if let Some(reason) = &step.skipped {
                write!(
                    self.out,
                    r#"<span class="short">{}</span>"#,
                    Text(locale.fill("unchecked-what", [("cause", reason.as_str().into())]))
                )?;
            }
            self.out.write_str("</td>")?;
            self.write_numbers(&[clock(times.end - times.start), locale.units.volume(done.removed_mm3)])?;
            self.write_needed_stickout(
                done.min_stickout_mm,
                prepared.tool_of(index).map_or(0.0, |tool| tool.stickout),
            )?;
        }
        self.out.write_str("</table>")
    }

    fn write_tools(&mut self) -> fmt::Result {
        let (Outcome { prepared, record, .. }, locale) = (self.outcome, self.locale);
        self.write_heading(locale.text("report-tools"))?;
        let sizes = [locale.text("report-flute"), locale.text("report-holder"), locale.text("fact-stickout")];
        self.begin_table(
            &[&[locale.text("fact-tool"), locale.text("report-time")][..], &sizes, &[locale.text("report-needed")]]
                .concat(),
            1,
        )?;
        for (&number, shape) in &prepared.shapes {
            let (tool, steps) =
                (&shape.tool, || (0..record.steps.len()).filter(|&step| prepared.toolpath.steps[step].tool == number));
            let seconds = steps().map(|step| prepared.step_times(step)).map(|times| times.end - times.start).sum();
            let name = tool.spec.name.as_deref().unwrap_or_default();
            write!(self.out, "<tr><td>{}<small>{}</small></td>", Text(tool_title(tool, locale)), Text(name))?;
            let [flute, holder, stickout] =
                [tool.flute, 2.0 * tool.holder.widest_radius(), tool.stickout].map(|mm| locale.units.length(mm));
            self.write_numbers(&[clock(seconds), flute, holder, stickout])?;
            self.write_needed_stickout(
                steps().map(|step| record.steps[step].min_stickout_mm).fold(0.0, f64::max),
                tool.stickout,
            )?;
        }
        self.out.write_str("</table>")
    }

    fn write_plots(&mut self) -> fmt::Result {
        let (Outcome { prepared, record, .. }, locale, units) = (self.outcome, self.locale, self.locale.units);
        self.write_heading(locale.text("report-plots"))?;
        let (volume, mm3) = if units == Units::Mm { ("cm³", 1000.0) } else { ("in³", units.mm().powi(3)) };
        let caption = format!("{} ({volume}/min)", locale.text("report-rate"));
        plot::write_plot(&mut self.out, self.outcome, &caption, &|span| f64::from(record.loads[span].peak_mrr) / mm3)?;
        forces::write_plots(&mut self.out, self.outcome, locale)?;
        let feed = |span: usize| {
            let (from, to) = prepared.motion.ends(span);
            let is_fed = to.kind == SpanKind::Feed && to.time > from.time;
            if is_fed { 60.0 * from.tip.distance(to.tip) / (to.time - from.time) / units.mm() } else { 0.0 }
        };
        plot::write_plot(
            &mut self.out,
            self.outcome,
            &format!("{} ({}/min)", locale.text("report-feed"), units.symbol()),
            &feed,
        )
    }

    fn write_remarks(&mut self) -> fmt::Result {
        let (remarks, locale) = (&self.outcome.prepared.diagnostics, self.locale);
        if remarks.is_empty() {
            return Ok(());
        }
        self.write_heading(locale.text("report-remarks"))?;
        self.out.write_str("<ul>")?;
        for remark in remarks {
            let line = remark.line.map(|line| locale.fill("place-line", [("line", line.into())]) + ": ");
            writeln!(self.out, "<li>{}{}</li>", Text(line.unwrap_or_default()), Text(&remark.message))?;
        }
        self.out.write_str("</ul>")
    }
}
