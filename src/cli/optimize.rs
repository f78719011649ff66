//! `milltwin optimize`: rewrites a program to be faster or safer.

use super::output::Reply;
use super::planned::Release;
use super::progress::{self, Progress};
use crate::analysis::Coefficients;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs};
use crate::job::Setup;
use crate::planning::optimize::{Measure, Options, Part, Stickouts};
use crate::report::{Locale, Optimization, part_name};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Rewrite a program to be faster or safer, and prove that it makes the same part
#[derive(clap::Args)]
#[command(after_help = "Examples:
  milltwin optimize part.nc --stock box:0,0,-20,100,60,0 --tool 1:flat,d=10 --max-feed 3000 -o fast.nc
  milltwin optimize job.toml --feeds force --air --links -o fast.nc
  milltwin optimize job.toml --keep-feeds --stickouts 25,40,60 -o split.nc

With no other flag, only feeds change, and no tool goes above its own peak load.
The exit code is 1, and nothing is written, if the result fails its check or keeps an error of the input.")]
pub struct Arguments {
    /// A program, a job file, or the name of a bundled job
    input: PathBuf,
    /// Where to write the G-code; without it, only the gain is shown
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    release: Release,
    #[command(flatten)]
    feeds: Feeds,
    #[command(flatten)]
    path: PathParts,
    #[command(flatten)]
    setup: Setup,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Feeds", allow_negative_numbers = true)]
#[group(id = "feed_flags")]
struct Feeds {
    /// The load that sets the feeds
    #[arg(long, value_name = "BY", default_value = "rate")]
    feeds: Measure,
    /// The highest feed, at which air is crossed too [default: the machine's]
    #[arg(long, value_name = "MM/MIN")]
    max_feed: Option<f64>,
    /// The most that the feed of a cut is multiplied by
    #[arg(long, value_name = "TIMES", default_value_t = Options::default().max_boost)]
    max_boost: f64,
    /// The load to aim at, in percent of each tool's own peak
    #[arg(long, value_name = "PERCENT", default_value_t = Options::default().load_percent)]
    load: f64,
    /// Slow down wherever the removal rate is above this
    #[arg(long, value_name = "MM3/MIN")]
    max_mrr: Option<f64>,
    /// Slow down wherever the mean force is above this
    #[arg(long, value_name = "N")]
    max_force: Option<f64>,
    /// Cutting coefficients in place of the material's, such as ktc=1323.7,krc=792.2,kac=81.6
    #[arg(long, value_name = "KEY=VALUE,...", conflicts_with = "material")]
    coefficients: Option<Coefficients>,
    /// Also raise the feed of light cuts that leave the finished surface
    #[arg(long)]
    speed_up_finishing: bool,
    /// Give each line one feed, instead of splitting a move where its load changes
    #[arg(long)]
    keep_moves: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Path")]
struct PathParts {
    /// Change no feed
    #[arg(long, conflicts_with = "feed_flags")]
    keep_feeds: bool,
    /// Add passes where a cut is too deep
    #[arg(long)]
    passes: bool,
    /// The deepest pass; implies --passes [default: the tool's max_depth, or else its diameter]
    #[arg(long, value_name = "MM")]
    max_depth: Option<f64>,
    /// Put rapids in place of feed moves that cut nothing
    #[arg(long)]
    air: bool,
    /// Lower links to what the stock and the fixtures require
    #[arg(long)]
    links: bool,
    /// What new rapids keep from the stock and the fixtures
    #[arg(long, value_name = "MM", default_value_t = Options::default().clearance)]
    clearance: f64,
    /// Give each stretch the shortest of these that clears, such as 25,40,60; 2:25,40 is for tool 2; repeatable
    #[arg(long, value_name = "[TOOL:]MM,...")]
    stickouts: Vec<Stickouts>,
}

impl Arguments {
    fn options(&self) -> Options {
        let Self { feeds, path, .. } = self;
        Options {
            feeds: (!path.keep_feeds).then_some(feeds.feeds),
            load_percent: feeds.load,
            max_boost: feeds.max_boost,
            max_feed: feeds.max_feed,
            max_mrr: feeds.max_mrr,
            max_force: feeds.max_force,
            speed_up_finishing: feeds.speed_up_finishing,
            splits_moves: !feeds.keep_moves,
            passes: path.passes || path.max_depth.is_some(),
            max_depth: path.max_depth,
            air: path.air,
            links: path.links,
            clearance: path.clearance,
            stickouts: path.stickouts.clone(),
        }
    }
}

pub fn execute(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (job, options, output) =
        (arguments.setup.job(&arguments.input)?, arguments.options(), arguments.output.as_deref());
    check_outputs(output)?;
    let prepared = Arc::new(job.prepare(diagnostics)?);
    output.map(|output| prepared.refuse_to_replace(output).and_then(|()| refuse_other_language(output))).transpose()?;
    options.check(&prepared)?;
    let (input, locale) = (Arc::new(progress::simulate(prepared, diagnostics)?), Locale::default());
    let progress = Progress::new("Measuring");
    let goes_on = |part: Option<Part>, share: f64| {
        part.into_iter().for_each(|part| progress.relabel(part_name(part, locale)));
        progress.show(share);
        true
    };
    let optimization = Optimization::of(input, options, arguments.feeds.coefficients, &goes_on)?;
    diagnostics.extend(optimization.cautions(locale).into_iter().chain(optimization.objection(locale)));
    let has_error = optimization.has_error();
    let written =
        output.filter(|_| optimization.improved().is_some() && arguments.release.allows(has_error, diagnostics));
    written.map(|output| optimization.save(output)).transpose()?;
    let ending = match (written, output) {
        (Some(written), _) => format!("Wrote {}", written.display()),
        (None, None) if !has_error => "Nothing was written; name a file with -o.".into(),
        _ => "Nothing was written.".into(),
    };
    Ok(Reply::new(format!("{}\n{ending}", optimization.text()), optimization.json(written)).failing_if(has_error))
}

/// Controls take G-code under many endings, so only those that promise something else are refused.
fn refuse_other_language(output: &Path) -> Result<()> {
    let ending = output.extension().unwrap_or_default();
    if ["apt", "cl", "stp", "step", "p21", "xml", "toml"].iter().any(|other| ending.eq_ignore_ascii_case(other)) {
        let message = "the result is G-code, so give it a name that ends in .nc";
        return Err(Diagnostic::error("bad-usage", message).in_file(output.display()));
    }
    Ok(())
}
