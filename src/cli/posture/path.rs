//! Plans a whole program, has the twin run it, and writes it.

use super::Arguments;
use crate::analysis::Target;
use crate::cli::output::Reply;
use crate::cli::progress::{self, Progress};
use crate::cli::run;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity, write_atomically};
use crate::job::{Job, Prepared};
use crate::machine::rounded;
use crate::planning::posture::{self, Cause, Plan, Scene, Settings, Stretch};
use crate::planning::{language_for, program_text};
use crate::program::Language;
use crate::stock::Recipe;
use serde_json::{Value, json};
use std::path::Path;
use std::sync::Arc;

pub fn execute(
    job: Job,
    output: &Path,
    settings: Settings,
    arguments: &Arguments,
    diagnostics: &mut Diagnostics,
) -> Result<Reply> {
    let (language, prepared) = (language_for(output)?, prepare(job, diagnostics)?);
    prepared.refuse_to_replace(output)?;
    refuse_unfit(&prepared, language, arguments.allow_incomplete, diagnostics)?;
    let plan = plan(&prepared, settings, diagnostics)?;
    diagnostics.extend(plan.blocked.iter().map(|stretch| diagnose(stretch, &prepared)));
    let (mut reply, mut is_written) = (Reply::new(String::new(), ()), false);
    let mut ending = "Nothing was written; with --allow-incomplete the tool lifts over those stretches".to_owned();
    if plan.blocked.is_empty() || arguments.allow_incomplete {
        let program = match language {
            Language::Apt => program_text(&plan.toolpath, language),
            _ => posture::gcode_for(&plan.toolpath, &prepared.motion.mounting, diagnostics)?,
        };
        reply = prove(&prepared, output, program.clone(), diagnostics)?;
        is_written = arguments.release.allows(reply.exit != 0, diagnostics);
        ending = "Nothing was written".into();
        if is_written {
            write_atomically(output, |out| out.write_all(program.as_bytes()))?;
            ending = format!("Wrote {} as {}", output.display(), language.name());
        }
    }
    reply.json.insert("posture".into(), to_json(&plan, &prepared));
    reply.json.insert("output".into(), json!(is_written.then(|| output.display().to_string())));
    let failed = reply.exit != 0 || diagnostics.has_errors();
    let text = format!("{}{ending}\n\n{}", summary(&plan, settings), reply.text);
    Ok(Reply { text, ..reply }.failing_if(failed))
}

/// With no stock given, the part is a better one than a guessed box, unless it is an open surface.
fn prepare(mut job: Job, diagnostics: &mut Diagnostics) -> Result<Prepared> {
    // The machine that suits the program as it is would have three axes.
    job.machine.get_or_insert("none".into());
    let mut prepared = job.prepare(&mut Diagnostics::default())?;
    match &job.target {
        Some(part) if prepared.assumed.stock.is_some() => {
            job.stock = Some(Recipe { shape: part.clone(), ..Recipe::default() });
            if let Ok(on_part) = job.prepare(&mut Diagnostics::default()) {
                let message = "no stock was given, so the finished part stands in for it; set it with --stock";
                diagnostics.push(Diagnostic::note("assumed-stock", message));
                prepared = on_part;
            }
        }
        Some(_) => {}
        None => {
            let message =
                "no part was given, so the stock as the program leaves it is kept clear of; set it with --part";
            diagnostics.push(Diagnostic::note("assumed-part", message));
        }
    }
    diagnostics.extend(prepared.diagnostics.iter().cloned());
    Ok(prepared)
}

fn refuse_unfit(
    prepared: &Prepared,
    language: Language,
    allow_incomplete: bool,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let refuse = |message: String| Err(Diagnostic::error("bad-usage", message));
    match prepared.machine() {
        Some(machine) if !posture::can_tilt(machine) => {
            let name = machine.name();
            return refuse(format!("`{name}` lacks two rotary axes; name another, as in --machine trunnion-ac"));
        }
        None if language == Language::GCode => {
            return refuse("G-code is for one machine; name it, as in --machine trunnion-ac, or write .apt".into());
        }
        _ => {}
    }
    if !allow_incomplete {
        let remedy = |gap: Diagnostic| Diagnostic { message: gap.message + " without --allow-incomplete", ..gap };
        posture::refuse_gaps(prepared).map_err(remedy)?;
    }
    let message = "the output holds the path, feeds, speeds and tools; coolant and work offsets are not carried over";
    diagnostics.push(Diagnostic::note("path-only", message));
    Ok(())
}

fn plan(prepared: &Prepared, settings: Settings, diagnostics: &mut Diagnostics) -> Result<Plan> {
    let progress = Progress::new("Planning");
    let goes_on = |share: f64| {
        progress.show(share);
        true
    };
    posture::plan(prepared, &Scene::of(prepared), settings, &goes_on, diagnostics)
}

/// The maps know neither the stock that is yet to be cut nor most of the machine. The twin knows both.
fn prove(prepared: &Prepared, output: &Path, program: String, diagnostics: &mut Diagnostics) -> Result<Reply> {
    if prepared.assumed.stock.is_some() && prepared.target.is_some() {
        let message = "the part is no closed solid and no stock was given, so the twin has not run the planned program";
        diagnostics.push(Diagnostic::warning("not-simulated", message));
        return Ok(Reply::new(String::new(), ()));
    }
    let name = output.file_name().unwrap_or_default().to_string_lossy();
    let (mut job, mut remarks) = (posture::with_program(prepared, &name, program), Diagnostics::default());
    if prepared.target.as_ref().is_some_and(|part| Target::new(part, &mut Diagnostics::default()).is_err()) {
        let message = "the part is no closed solid, so the twin has checked for collisions but not for gouges";
        diagnostics.push(Diagnostic::warning("gouges-unchecked", message));
        job.target = None;
    }
    let outcome = progress::simulate(Arc::new(job.prepare(&mut remarks)?), &mut remarks)?;
    // Where the part stands in for the stock, a good program cuts nothing.
    let is_news = |remark: &&Diagnostic| remark.severity > Severity::Note && remark.code != "nothing-cut";
    diagnostics.extend(remarks.as_slice().iter().filter(is_news).cloned());
    Ok(run::reply(&outcome))
}

fn lines(stretch: &Stretch, prepared: &Prepared) -> [u32; 2] {
    stretch.waypoints.map(|index| prepared.toolpath.waypoints[index].line)
}

fn diagnose(stretch: &Stretch, prepared: &Prepared) -> Diagnostic {
    let (code, cause) = match stretch.cause {
        Cause::BallCollides => ("ball-collides", "the ball itself is in the part or a fixture"),
        Cause::NoFreePosture => ("no-free-posture", "no posture is free"),
        Cause::NoWayIn => ("no-way-in", "the tool cannot get to a free posture and away again"),
    };
    let point = |tip: glam::DVec3| format!("X{} Y{} Z{}", rounded(tip.x), rounded(tip.y), rounded(tip.z));
    let ([from, to], [first, last]) = (stretch.ends.map(point), lines(stretch, prepared));
    let message = format!("{cause} over {:.1} mm, from {from} to {to} (line {last})", stretch.length_mm);
    let source = prepared.toolpath.waypoints[stretch.waypoints[0]].source;
    let file = prepared.toolpath.sources.get(usize::from(source)).map(|source| source.name.clone());
    Diagnostic { file, ..Diagnostic::error(code, message).at(first) }
}

fn summary(plan: &Plan, settings: Settings) -> String {
    let mut text = format!(
        "Planned from {} maps: greatest tilt {:.1}°, {:.0}° of turning in all, lifts: {}\n",
        plan.maps, plan.max_tilt_degrees, plan.turning_degrees, plan.lifts
    );
    if plan.least_margin_degrees < settings.margin_degrees {
        let (least, asked) = (plan.least_margin_degrees, settings.margin_degrees);
        text += &format!("In the tightest place only {least:.1}° of the {asked}° margin is assured\n");
    }
    if !plan.blocked.is_empty() {
        let length: f64 = plan.blocked.iter().map(|stretch| stretch.length_mm).sum();
        text += &format!("Stretches that cannot be cut: {}, of {length:.1} mm in all\n", plan.blocked.len());
    }
    text
}

fn to_json(plan: &Plan, prepared: &Prepared) -> Value {
    let stretch = |stretch: &Stretch| {
        let ([first, last], [from, to]) = (lines(stretch, prepared), stretch.ends);
        let (cause, length_mm) = (stretch.cause, stretch.length_mm);
        json!({ "cause": cause, "first_line": first, "last_line": last, "from": from, "to": to, "length_mm": length_mm })
    };
    json!({
        "maps": plan.maps,
        "lifts": plan.lifts,
        "max_tilt_deg": plan.max_tilt_degrees,
        "turning_deg": plan.turning_degrees,
        "least_margin_deg": plan.least_margin_degrees,
        "blocked": plan.blocked.iter().map(stretch).collect::<Value>(),
    })
}
