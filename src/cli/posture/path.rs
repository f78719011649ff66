//! Plans a whole program, writes it, and has the twin run what was written.

use crate::cli::output::Reply;
use crate::cli::{convert, run};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity, write_atomically};
use crate::job::{Job, Prepared};
use crate::machine::rounded;
use crate::planning::posture::{self, Cause, Plan, Scene, Settings, Stretch};
use crate::program::{Language, apt};
use crate::stock::Recipe;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use std::path::Path;

const PROGRESS_STEPS: u64 = 1000;

pub fn execute(
    job: Job,
    output: &Path,
    settings: Settings,
    allow_incomplete: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Reply> {
    let language = convert::language_for(output).ok().filter(|known| matches!(known, Language::GCode | Language::Apt));
    let message = "the output's name must end in .nc (G-code) or .apt (APT)";
    let language = language.ok_or_else(|| Diagnostic::error("bad-usage", message).in_file(output.display()))?;
    job.refuse_to_replace(output)?;
    let prepared = prepare(job, diagnostics)?;
    refuse_unfit(&prepared, output, language, allow_incomplete, diagnostics)?;
    let plan = plan(&prepared, settings, diagnostics)?;
    diagnostics.extend(plan.blocked.iter().map(|stretch| diagnose(stretch, &prepared)));
    let is_written = plan.blocked.is_empty() || allow_incomplete;
    let mut text = summary(&plan, settings);
    let mut reply = Reply::new(String::new(), ());
    if is_written {
        let program = if language == Language::Apt {
            let mut bytes = Vec::new();
            // Writing to memory cannot fail.
            let _ = apt::write(&plan.toolpath, &mut bytes);
            String::from_utf8_lossy(&bytes).into_owned()
        } else {
            posture::gcode_for(&plan.toolpath, &prepared.motion.mounting, diagnostics)?
        };
        write_atomically(output, |out| out.write_all(program.as_bytes()))?;
        text += &format!("Wrote {} as {}\n\n", output.display(), language.name());
        reply = prove(&prepared, output, program, diagnostics)?;
    } else {
        text += "Nothing was written; with --allow-incomplete the tool lifts over those stretches";
    }
    reply.json.insert("posture".into(), to_json(&plan, &prepared));
    reply.json.insert("output".into(), json!(is_written.then(|| output.display().to_string())));
    let failed = reply.exit != 0 || diagnostics.has_errors();
    Ok(Reply { text: text + &reply.text, ..reply }.failing_if(failed))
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
    output: &Path,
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
    for source in &prepared.toolpath.sources {
        crate::diagnostic::refuse_to_replace(output, [&source.name])?;
    }
    if !allow_incomplete {
        let remedy = |gap: Diagnostic| Diagnostic { message: gap.message + " without --allow-incomplete", ..gap };
        posture::refuse_gaps(prepared).map_err(remedy)?;
    }
    let message = "the output holds the path, feeds, speeds and tools; coolant and work offsets are not carried over";
    diagnostics.push(Diagnostic::note("path-only", message));
    Ok(())
}

/// Shows its progress if standard error is a terminal.
fn plan(prepared: &Prepared, settings: Settings, diagnostics: &mut Diagnostics) -> Result<Plan> {
    let style = ProgressStyle::with_template("Planning {bar:40} {percent:>3}%");
    let progress = ProgressBar::new(PROGRESS_STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let show = |share: f64| {
        progress.set_position((share * PROGRESS_STEPS as f64) as u64);
        true
    };
    let plan = posture::plan(prepared, &Scene::of(prepared), settings, &show, diagnostics);
    progress.finish_and_clear();
    plan
}

/// The maps know neither the stock that is yet to be cut nor most of the machine. The twin knows both.
fn prove(prepared: &Prepared, output: &Path, program: String, diagnostics: &mut Diagnostics) -> Result<Reply> {
    if prepared.assumed.stock.is_some() && prepared.target.is_some() {
        let message = "the part is no closed solid and no stock was given, so the twin has not run the planned program";
        diagnostics.push(Diagnostic::warning("not-simulated", message));
        return Ok(Reply::new(String::new(), ()));
    }
    let name = output.file_name().unwrap_or_default().to_string_lossy();
    let mut remarks = Diagnostics::default();
    let outcome = run::simulate(&posture::with_program(prepared, &name, program), &[], &mut remarks)?;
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
        let ([line, end_line], [from, to]) = (lines(stretch, prepared), stretch.ends);
        let (cause, length_mm) = (stretch.cause, stretch.length_mm);
        json!({ "cause": cause, "line": line, "end_line": end_line, "from": from, "to": to, "length_mm": length_mm })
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
