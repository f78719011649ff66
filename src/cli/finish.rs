//! `milltwin finish`: a finishing path between guide curves.

use super::output::Reply;
use super::planned::Release;
use super::progress::{self, Progress};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs, refuse_to_replace};
use crate::job::Job;
use crate::machine::Machine;
use crate::planning::finish::{
    CUSP_BAND, Direction, Finishing, Guides, Plan, Preview, Proof, Settings, Spacing, Strategy, Surface, example,
};
use crate::planning::language_for;
use crate::report::{self, Outcome, clock};
use crate::tool::ToolSpec;
use crate::twin::put_in_order;
use serde_json::{Value, json};
use std::path::{self, Path, PathBuf};
use std::sync::Arc;

/// Make a finishing path between guide curves on a surface
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("on_twin").args(["job", "verify"]).multiple(true), allow_negative_numbers = true)]
#[command(after_help = "Examples:
  milltwin finish --example demo
  milltwin finish --surface die.stl --guides guides.csv --tool 1:ball,d=8 --cusp 0.01 --preview pitch.ply
  milltwin finish --surface die.stl --guides guides.csv --tool 1:ball,d=8 --stepover 0.5,0.3 -o die.nc --verify

The exit code is 1, and no program is written, if the holder strikes the surface or --verify finds an error.")]
pub struct Arguments {
    /// Write the bundled fender panel and its guides into a folder, and do nothing else
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["surface", "guides", "output", "preview"])]
    example: Option<PathBuf>,
    /// The surface, as an STL, OBJ or VRML mesh in mm with Z up
    #[arg(long, value_name = "FILE", required_unless_present = "example")]
    surface: Option<PathBuf>,
    /// Two or more guide curves, as CSV with the columns guide,x,y,z; scanning can do without
    #[arg(long, value_name = "FILE")]
    guides: Option<PathBuf>,
    /// A ball or bull-nose tool, such as 1:ball,d=8,flute=20,stickout=60
    #[arg(long, value_name = "NUMBER:KIND,...", required_unless_present = "example")]
    tool: Option<String>,
    /// The distance between passes on the surface: one for all gaps, or one for each [default: from the guides' file]
    #[arg(long, value_name = "MM,...", value_delimiter = ',', conflicts_with = "cusp")]
    stepover: Vec<f64>,
    /// The cusp height instead of a stepover: one for all gaps, or one for each
    #[arg(long, value_name = "MM,...", value_delimiter = ',')]
    cusp: Vec<f64>,
    /// The program to write: .nc for G-code, .apt for APT
    #[arg(short, long, value_name = "FILE", required_unless_present_any = ["example", "preview"])]
    output: Option<PathBuf>,
    /// Write the region as PLY, coloured by stepover; without -o, only this rough calculation is made
    #[arg(long, value_name = "FILE")]
    preview: Option<PathBuf>,
    /// Write a job for `run` and `view` that cuts the program from a blank 0.3 mm thicker than the surface
    #[arg(long, value_name = "FILE", requires = "output")]
    job: Option<PathBuf>,
    /// Cut that blank on the twin, and measure cusps, gouges and slow-downs
    #[arg(long, requires = "output")]
    verify: bool,
    /// The machine for --verify and --job: a bundled name or a file [default: a bundled one that suits]
    #[arg(long, value_name = "NAME|FILE", requires = "on_twin")]
    machine: Option<String>,
    #[command(flatten)]
    release: Release,
    #[command(flatten)]
    path: PathArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Path")]
struct PathArguments {
    /// How the passes are laid out
    #[arg(long, value_enum, default_value_t)]
    strategy: Strategy,
    /// Which way the passes run
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    /// The direction of scan lines, from +X [default: as the first guide runs]
    #[arg(long, value_name = "DEG")]
    angle: Option<f64>,
    /// The cutting feed [default: 2000]
    #[arg(long, value_name = "MM/MIN")]
    feed: Option<f64>,
    /// The feed through the air [default: three times the cutting feed]
    #[arg(long, value_name = "MM/MIN")]
    link_feed: Option<f64>,
    /// The spindle speed [default: 10000]
    #[arg(long)]
    rpm: Option<f64>,
    /// How far the tool may enter the surface
    #[arg(long, value_name = "MM", default_value_t = Settings::TOLERANCE)]
    tolerance: f64,
    /// The size of entries, exits and turns [default: the tool's radius]
    #[arg(long, value_name = "MM")]
    lead: Option<f64>,
    /// From the top of the surface to the moves through the air
    #[arg(long, value_name = "MM", default_value_t = Settings::CLEARANCE)]
    clearance: f64,
}

impl Arguments {
    fn settings(&self, tool: &str, diagnostics: &mut Diagnostics) -> Result<Settings> {
        let PathArguments { strategy, direction, angle, feed, link_feed, rpm, tolerance, lead, clearance } = self.path;
        if angle.is_some() && strategy != Strategy::Scan {
            return Err(bad_usage("--angle turns scan lines, so it needs --strategy scan"));
        }
        let gaps = [
            feed.is_none().then(|| format!("--feed {}", Settings::FEED)),
            rpm.is_none().then(|| format!("--rpm {}", Settings::RPM)),
        ];
        let assumed: Vec<String> = gaps.into_iter().flatten().collect();
        if self.output.is_some() && !assumed.is_empty() {
            diagnostics.push(Diagnostic::note("assumed-feed", format!("assumed {}", assumed.join(" and "))));
        }
        let stepovers = self.stepover.iter().copied().map(Spacing::Stepover);
        Ok(Settings {
            tool: tool.parse::<ToolSpec>()?.build(diagnostics)?.into(),
            spacings: stepovers.chain(self.cusp.iter().copied().map(Spacing::Cusp)).collect(),
            feed: feed.unwrap_or(Settings::FEED),
            rpm: rpm.unwrap_or(Settings::RPM),
            strategy,
            direction,
            angle,
            link_feed,
            tolerance,
            lead,
            clearance,
        })
    }

    /// Before the work, so that a bad name costs no time and no file.
    fn check_outputs(&self) -> Result<()> {
        let outputs = || [&self.output, &self.preview, &self.job].into_iter().flatten();
        let machine = self.machine.as_ref().map(PathBuf::from);
        let inputs = || [&self.surface, &self.guides, &machine].into_iter().flatten();
        check_outputs(outputs())?;
        outputs().try_for_each(|output| refuse_to_replace(output, inputs()))?;
        self.output.as_deref().map(language_for).transpose()?;
        for (file, ending) in [(&self.preview, "ply"), (&self.job, "toml")] {
            if let Some(file) =
                file.as_ref().filter(|file| !file.extension().is_some_and(|end| end.eq_ignore_ascii_case(ending)))
            {
                return Err(bad_usage(format!("the name must end in .{ending}")).in_file(file.display()));
            }
        }
        Ok(())
    }

    fn check_machine(&self) -> Result<()> {
        let named = self.machine.as_deref().filter(|name| name.trim() != "none");
        named.map(|name| Machine::load(name, Path::new(""), &mut Diagnostics::default())).transpose().map(drop)
    }
}

fn bad_usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-usage", message)
}

pub fn execute(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (Some(surface_file), Some(tool)) = (&arguments.surface, &arguments.tool) else {
        return write_example(arguments.example.as_deref().unwrap_or(Path::new("")));
    };
    if arguments.guides.is_none() && arguments.path.strategy == Strategy::Guided {
        return Err(bad_usage("give the guide curves with --guides, or scan the whole surface with --strategy scan"));
    }
    arguments.check_outputs()?;
    arguments.check_machine()?;
    let settings = arguments.settings(tool, diagnostics)?;
    settings.check()?;
    let guides = arguments.guides.as_deref().map(Guides::read).transpose()?.unwrap_or_default();
    let surface = Surface::read(surface_file, diagnostics)?;
    let finishing = Finishing { surface: &surface, guides: &guides, settings: &settings };
    let Some(output) = &arguments.output else {
        return preview_reply(&finishing.preview(diagnostics)?, arguments.preview.as_deref());
    };
    let plan = plan(finishing, diagnostics)?;
    let machine = arguments.machine.as_deref();
    let verified = arguments.verify.then(|| verify(finishing, &plan, output, machine, diagnostics)).transpose()?;
    let has_error = diagnostics.has_errors() || verified.as_ref().is_some_and(|(outcome, _)| outcome.has_error());
    let is_written = arguments.release.allows(has_error, diagnostics);
    if is_written {
        plan.save(output)?;
        if let Some(path) = &arguments.job {
            let job = plan.job(&path::absolute(surface_file).unwrap_or_else(|_| surface_file.clone()));
            let program = Some(output.display().to_string());
            Job { program, program_text: None, machine: arguments.machine.clone(), ..job }.save(path)?;
        }
    }
    let mut reply = preview_reply(&plan.preview, arguments.preview.as_deref())?;
    describe_plan(&mut reply, &plan, is_written.then_some(output.as_path()));
    verified.inspect(|(outcome, proof)| describe_proof(&mut reply, outcome, proof));
    Ok(reply.failing_if(has_error))
}

fn plan(finishing: Finishing, diagnostics: &mut Diagnostics) -> Result<Plan> {
    let progress = Progress::new("Planning");
    finishing.plan(diagnostics, &|passes| {
        progress.count(1, passes as u64);
        true
    })
}

/// A gouge beyond the tolerance is among the outcome's findings.
fn verify(
    finishing: Finishing,
    plan: &Plan,
    output: &Path,
    machine: Option<&str>,
    diagnostics: &mut Diagnostics,
) -> Result<(Outcome, Proof)> {
    let trial = Arc::new(finishing.trial(plan, output, machine, diagnostics)?);
    let mut outcome = progress::simulate(trial, diagnostics)?;
    let proof = finishing.measure(plan, &outcome.prepared, &outcome.stock);
    outcome.record.findings.extend(proof.gouge.clone());
    put_in_order(&mut outcome.record.findings);
    Ok((outcome, proof))
}

fn add(reply: &mut Reply, text: String, keys: Value) {
    reply.text += &text;
    reply.json.extend(Reply::new(String::new(), keys).json);
}

/// Writes the preview to `file`, if there is one.
fn preview_reply(preview: &Preview, file: Option<&Path>) -> Result<Reply> {
    let ([least, most], [low, high]) = (preview.pitch_range(), preview.scale);
    let mut text = format!("{} passes, {least:.3} to {most:.3} mm apart on the surface\n", preview.passes);
    if let Some(file) = file {
        preview.export(file)?;
        text += &format!("Wrote {}: blue is {low:.3} mm or less, red {high:.3} mm or more\n", file.display());
    }
    let stepover = json!({ "min": least, "max": most, "blue": low, "red": high });
    Ok(Reply::new(text, json!({ "passes": preview.passes, "stepover_mm": stepover, "output": null })))
}

fn describe_plan(reply: &mut Reply, plan: &Plan, written: Option<&Path>) {
    let (summary, path) = (plan.summary, plan.toolpath.summary());
    let text = format!(
        "Pieces: {}, groups: {}; {:.0} mm at the cutting feed, {:.0} mm through the air\n\
         {} moves, {} at the programmed feeds\n{}\n",
        summary.pieces,
        summary.groups,
        summary.cut_mm,
        summary.air_mm,
        path.moves,
        clock(path.feed_time_s),
        written.map_or("No program was written".into(), |file| format!("Wrote {}", file.display()))
    );
    add(
        reply,
        text,
        json!({ "output": written.map(|file| file.display().to_string()), "finish": summary, "path": path }),
    );
}

fn describe_proof(reply: &mut Reply, outcome: &Outcome, Proof { cusps, slow_downs, .. }: &Proof) {
    let ([p5, median, p95], mut run) = (cusps.cusp_mm, report::json(outcome));
    let [low, middle, high, gouge] = [p5, median, p95, cusps.gouge_mm()].map(|mm| mm * 1e3);
    let as_asked =
        |share: f64| format!("; {:.1}% of it is within {:.0}% of what was asked", share * 100.0, CUSP_BAND * 100.0);
    let text = format!(
        "\nOn the twin:\n  cusps      {middle:.1} µm, from {low:.1} to {high:.1} µm over 90% of the region{}\n  \
         gouge      {gouge:.1} µm at most\n  slow-downs {slow_downs}\n\n{}",
        cusps.share_as_asked.map(as_asked).unwrap_or_default(),
        report::text(outcome)
    );
    let verification = json!({
        "cusp_mm": { "p5": p5, "median": median, "p95": p95 },
        "share_as_asked": cusps.share_as_asked,
        "gouge_mm": cusps.gouge_mm(),
        "slow_downs": slow_downs,
    });
    run["verification"] = verification;
    add(reply, text, run);
}

fn write_example(folder: &Path) -> Result<Reply> {
    let [surface, guides, program] =
        [".stl", "-guides.csv", ".nc"].map(|end| folder.join(format!("{}{end}", example::NAME)));
    if let Some(taken) = [&surface, &guides].into_iter().find(|file| file.exists()) {
        return Err(bad_usage("this file exists already; choose another folder").in_file(taken.display()));
    }
    let unmade = |error| Diagnostic::error("unwritable-file", format!("the folder cannot be made: {error}"));
    std::fs::create_dir_all(folder).map_err(|error| unmade(error).in_file(folder.display()))?;
    example::panel().export(&surface, |_| [0.0; 3])?;
    example::guides().save(&guides)?;
    let [surface, guides, program] = [surface, guides, program].map(|file| file.display().to_string());
    let text = format!(
        "Wrote {surface} and {guides}. To finish the panel:\n  \
         milltwin finish --surface {surface} --guides {guides} --tool {} -o {program}",
        example::TOOL
    );
    Ok(Reply::new(text, json!({ "surface": surface, "guides": guides, "tool": example::TOOL })))
}
