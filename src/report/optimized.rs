//! Optimising with the checks of `run`, and its result in words and as JSON.

use super::{Locale, Outcome, Verdict, assumptions, clock, short};
use crate::analysis::{Coefficients, Material};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, write_atomically};
use crate::job::Prepared;
use crate::planning::optimize::{
    self, Assignment, Figures, Gain, Improved, Objection, Optimized, Options, Part, Run, Workshop,
};
use crate::program::Language;
use crate::twin::Twin;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// JSON has them all.
const LISTED_STRETCHES: usize = 30;

/// An input, and what came of optimising it.
pub struct Optimization {
    pub input: Arc<Outcome>,
    pub options: Options,
    pub optimized: Optimized,
    assumes_material: bool,
}

/// One figure before and after.
pub struct Comparison {
    pub name: String,
    pub values: [f64; 2],
    pub texts: [String; 2],
}

impl Comparison {
    /// Such as `-25%`.
    pub fn change(&self) -> String {
        match (100.0 * (self.values[1] / self.values[0] - 1.0)).round() {
            percent if percent.is_finite() && percent != 0.0 => format!("{percent:+}%"),
            _ => "0%".into(),
        }
    }
}

impl Optimization {
    /// Without `coefficients`, forces are those of the job's material. `goes_on` is that of a [`Workshop`].
    pub fn of(
        input: Arc<Outcome>,
        options: Options,
        coefficients: Option<Coefficients>,
        goes_on: &dyn Fn(Option<Part>, f64) -> bool,
    ) -> Result<Self> {
        let (job, target) = (&input.prepared.job, Outcome::target(&input.prepared, &mut Diagnostics::default())?);
        let material = (job.material.is_some() || options.needs_forces()).then(|| Material::of_job(job)).transpose()?;
        let simulate = |prepared: Prepared| {
            let (spans, mut twin) = (prepared.motion.spans() as f64, Twin::checking(Arc::new(prepared), None));
            while twin.advance() {
                goes_on(None, twin.moment().span as f64 / spans).then_some(()).ok_or_else(Diagnostic::cancelled)?;
            }
            Outcome::of(twin, target.as_ref()).map(|outcome| run_of(&outcome))
        };
        let assumes_material = options.needs_forces() && coefficients.is_none() && job.material.is_none();
        let coefficients = coefficients.or(material.map(|material| material.coefficients));
        let workshop = Workshop { simulate: &simulate, goes_on, coefficients };
        Ok(Self {
            optimized: optimize::optimize(&run_of(&input), &options, &workshop)?,
            input,
            options,
            assumes_material,
        })
    }

    pub fn improved(&self) -> Option<&Improved> {
        self.optimized.result.as_ref().ok()
    }

    /// Whether there is no result, or one that is not safe to run.
    pub fn has_error(&self) -> bool {
        self.improved().is_none_or(|improved| improved.run.record.findings.iter().any(|finding| finding.is_error()))
    }

    /// The cycle time comes first. There are none without a result.
    pub fn comparisons(&self, locale: Locale) -> Vec<Comparison> {
        let Some(improved) = self.improved() else { return Vec::new() };
        let (both, units) = ([&self.optimized.before, &improved.figures], locale.units);
        let compare = |name, of: fn(&Figures) -> Option<f64>, text: &dyn Fn(f64) -> String| {
            let values = [of(both[0])?, of(both[1])?];
            Some(Comparison { name, values, texts: values.map(text) })
        };
        let all = [
            compare(locale.text("optimize-cycle-time"), |figures| Some(figures.cycle_time_s), &clock),
            compare(locale.text("optimize-feed-time"), |figures| Some(figures.feed_time_s), &clock),
            compare(locale.text("optimize-peak-rate"), |figures| Some(figures.peak.mrr), &|n| units.removal_rate(n)),
            compare(locale.text("optimize-peak-force"), |figures| figures.peak.force, &|newtons| units.force(newtons)),
        ];
        all.into_iter().flatten().collect()
    }

    /// Why there is no result.
    pub fn objection(&self, locale: Locale) -> Option<Diagnostic> {
        let (part, objection) = self.optimized.result.as_ref().err()?;
        let cause = match objection {
            Objection::NotSimulated(error) => {
                locale.fill("optimize-not-simulated", [("cause", (&error.message).into())])
            }
            Objection::PartDiffers(at) => {
                locale.fill("optimize-part-differs", [("at", locale.units.point(*at).into())])
            }
            Objection::NewFinding { kind, .. } => {
                locale.fill("optimize-new-finding", [("finding", locale.text(kind.name()).into())])
            }
            Objection::NewRemark { message, .. } => locale.fill("optimize-new-remark", [("remark", message.into())]),
            Objection::LoadRose { tool, percent } => {
                locale.fill("optimize-load-rose", [("tool", (*tool).into()), ("percent", short(*percent, 0).into())])
            }
        };
        let message = part.map_or(cause.clone(), |part| {
            locale.fill("optimize-objected-part", [("cause", cause.into()), ("part", part_name(part, locale).into())])
        });
        // After another part, lines are no longer the input's.
        let is_unchanged = self.optimized.gains.iter().all(|gain| gain.changes == 0);
        let (line, file) = (objection.line().filter(|_| is_unchanged), &self.input.prepared.toolpath.sources[0].name);
        let file = if let Objection::NotSimulated(error) = objection { error.file.clone() } else { Some(file.clone()) };
        Some(Diagnostic { line, file, ..Diagnostic::error(objection.code(), message) })
    }

    /// What the user must know before running the result.
    pub fn cautions(&self, locale: Locale) -> Vec<Diagnostic> {
        let Some(improved) = self.improved() else { return Vec::new() };
        let (prepared, peak, options) = (&self.input.prepared, improved.figures.peak, &self.options);
        let is_over =
            |peak: Option<f64>, limit: Option<f64>| peak.zip(limit).is_some_and(|(peak, most)| peak > most * 1.02);
        let cautions = [
            (prepared.assumed.is_any(), "assumed-setup"),
            (self.assumes_material, "assumed-material"),
            (is_over(Some(peak.mrr), options.max_mrr) || is_over(peak.force, options.max_force), "limit-not-met"),
            (self.lacks_length_offset(improved), "no-length-offset"),
            (prepared.toolpath.sources.len() > 1, "subprograms-unchanged"),
        ];
        let caution = |(_, code)| Diagnostic::warning(code, locale.text(&format!("optimize-{code}")));
        cautions.into_iter().filter(|(holds, _)| *holds).map(caution).collect()
    }

    /// An added tool change calls up a length only where the program does so itself.
    fn lacks_length_offset(&self, improved: &Improved) -> bool {
        let added = self.optimized.assignments.iter().filter(|stretch| stretch.loaded_as != stretch.tool);
        let numbers: BTreeSet<u32> = added.map(|stretch| stretch.loaded_as).collect();
        let text = &improved.run.prepared.toolpath.sources[0].text;
        let is_called = |number: &u32| [" ", ""].iter().any(|gap| text.contains(&format!("G43{gap}H{number}{gap}Z")));
        !numbers.iter().all(is_called)
    }

    /// Refuses to replace a file of the job, or a subprogram.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (prepared, Some(improved)) = (&self.input.prepared, self.improved()) else { return Ok(()) };
        prepared.refuse_to_replace(path)?;
        write_atomically(path, |out| out.write_all(&improved.bytes))
    }

    /// Beside the input, with a name of its own.
    pub fn suggested_path(&self) -> PathBuf {
        let input = Path::new(&self.input.prepared.toolpath.sources[0].name);
        let is_gcode = Language::of(&self.input.prepared.toolpath.sources[0]) == Language::GCode;
        let ending = input.extension().filter(|_| is_gcode).unwrap_or("nc".as_ref()).to_string_lossy();
        input.with_file_name(format!("{}-optimized.{ending}", input.file_stem().unwrap_or_default().to_string_lossy()))
    }

    pub fn text(&self) -> String {
        let (locale, prepared) = (Locale::default(), &self.input.prepared);
        let mut lines =
            vec![format!("{} on {}", prepared.job.title(), prepared.machine().map_or("no machine", |m| m.name()))];
        let Some(improved) = self.improved() else {
            return format!("{}\n\nThere is no result, for the reason above.", lines[0]);
        };
        lines.push(format!("\n  {:24}{:>16}{:>16}", "", "Before", "After"));
        let rows = self.comparisons(locale).into_iter().chain(self.by_tool(improved, locale));
        lines.extend(
            rows.map(|row| format!("  {:24}{:>16}{:>16}{:>8}", row.name, row.texts[0], row.texts[1], row.change())),
        );
        lines.push(String::new());
        let gain = |gain: &Gain| format!("{}: {}", part_name(gain.part, locale), gain_text(gain, locale));
        lines.extend(self.optimized.gains.iter().map(gain).chain(self.finishing_note(locale)));
        let stretches = &self.optimized.assignments;
        let is_listed = |stretch: &&Assignment| !stretch.reached || stretches.len() <= LISTED_STRETCHES;
        lines.extend((!stretches.is_empty()).then(String::new));
        lines.extend(
            stretches.iter().filter(is_listed).map(|stretch| format!("  {}", assignment_text(stretch, locale))),
        );
        lines.extend((stretches.len() > LISTED_STRETCHES).then(|| "  --json lists every stretch".into()));
        lines.push(format!("\n{}", locale.text("optimize-verified")));
        let findings = &improved.run.record.findings;
        let headline = Verdict::of(findings).headline(locale);
        lines.extend(
            (!findings.is_empty())
                .then(|| format!("{headline}; `milltwin run` lists them. No error among them is new.")),
        );
        lines.extend(assumptions(prepared, locale));
        lines.join("\n")
    }

    pub fn json(&self, written: Option<&Path>) -> Value {
        let (optimized, improved) = (&self.optimized, self.improved());
        let run = improved.map_or(json!({ "findings": [] }), |Improved { run, .. }| {
            let (prepared, record, stock) = (run.prepared.clone(), run.record.clone(), run.stock.clone());
            super::json(&Outcome { prepared, record, stock, deviation: None })
        });
        json!({
            "output": written.map(|path| path.display().to_string()),
            "verified": improved.is_some(),
            "before": optimized.before,
            "after": improved.map(|improved| &improved.figures),
            "parts": optimized.gains,
            "finishing_share": optimized.finishing_share,
            "stretches": optimized.assignments,
            "verdict": run["verdict"],
        "findings": run["findings"],
        })
    }

    pub fn finishing_note(&self, locale: Locale) -> Option<String> {
        let percent = (100.0 * self.optimized.finishing_share).round();
        (percent >= 1.0).then(|| locale.fill("optimize-finishing-kept", [("percent", percent.into())]))
    }

    /// Each tool's own peak, if there are several. Other stick-outs of a tool count as that tool.
    fn by_tool(&self, improved: &Improved, locale: Locale) -> Vec<Comparison> {
        let before = &self.optimized.before.tools;
        let stands_for = |number: u32| {
            self.optimized
                .assignments
                .iter()
                .find(|stretch| stretch.loaded_as == number)
                .map_or(number, |found| found.tool)
        };
        let compare = |(&number, peak): (&u32, &optimize::Peak)| {
            let after = improved.figures.tools.iter().filter(|(new, _)| stands_for(**new) == number);
            let values = [peak.mrr, after.map(|(_, peak)| peak.mrr).fold(0.0, f64::max)];
            Comparison {
                name: format!("Peak rate of T{number}"),
                values,
                texts: values.map(|n| locale.units.removal_rate(n)),
            }
        };
        before.iter().filter(|_| before.len() > 1).map(compare).collect()
    }
}

fn run_of(outcome: &Outcome) -> Run {
    Run { prepared: outcome.prepared.clone(), record: outcome.record.clone(), stock: outcome.stock.clone() }
}

pub fn part_name(part: Part, locale: Locale) -> String {
    locale.text(&format!("optimize-{}", part.name()))
}

pub fn gain_text(gain: &Gain, locale: Locale) -> String {
    if gain.changes == 0 {
        return locale.text("optimize-no-change");
    }
    let changes = locale.fill(&format!("optimize-{}-done", gain.part.name()), [("count", gain.changes.into())]);
    let key = if gain.saved_s < 0.0 { "optimize-costs" } else { "optimize-saves" };
    locale.fill(key, [("changes", changes.into()), ("time", clock(gain.saved_s.abs()).into())])
}

pub fn assignment_text(stretch: &Assignment, locale: Locale) -> String {
    let [needed, stickout] = [stretch.needed_mm, stretch.stickout_mm].map(|mm| locale.units.length(mm).into());
    let values = [
        ("first", stretch.first_line.into()),
        ("last", stretch.last_line.into()),
        ("tool", stretch.tool.into()),
        ("loaded", stretch.loaded_as.into()),
        ("needed", needed),
        ("stickout", stickout),
    ];
    locale.fill(if stretch.reached { "optimize-stretch" } else { "optimize-stretch-unreached" }, values)
}
