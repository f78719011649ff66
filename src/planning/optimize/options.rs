//! What the user asks for.

use crate::diagnostic::{Diagnostic, Result};
use crate::job::Prepared;
use crate::planning::require;
use serde::Serialize;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Holders,
    Passes,
    Air,
    Links,
    Feeds,
}

impl Part {
    /// In the order in which they run: each tidies up after those before it.
    pub const ALL: [Self; 5] = [Self::Holders, Self::Passes, Self::Air, Self::Links, Self::Feeds];

    pub fn name(self) -> &'static str {
        ["holders", "passes", "air", "links", "feeds"][self as usize]
    }
}

/// What is meant by load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Measure {
    /// The removal rate
    Rate,
    /// The cutting force, as its mean over a turn
    Force,
}

/// Candidate stick-outs in mm, for one tool or for all.
#[derive(Clone, Debug, PartialEq)]
pub struct Stickouts {
    pub tool: Option<u32>,
    pub mm: Vec<f64>,
}

impl FromStr for Stickouts {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let refusal = || "write lengths in mm such as 25,40,60, or 2:25,40,60 for tool 2 alone".to_owned();
        let (tool, list) = text.split_once(':').map_or((None, text), |(tool, list)| (Some(tool.trim()), list));
        let length = |word: &str| word.trim().parse().ok().filter(|mm| (0.1..=2000.0).contains(mm));
        Ok(Self {
            tool: tool.map(|tool| tool.parse().map_err(|_| refusal())).transpose()?,
            mm: list.split(',').map(length).collect::<Option<_>>().ok_or_else(refusal)?,
        })
    }
}

/// The default changes feeds alone. `docs/optimizing.md` explains each.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub feeds: Option<Measure>,
    /// The load to aim at, in percent of each tool's own peak.
    pub load_percent: f64,
    /// The most that a feed is multiplied by.
    pub max_boost: f64,
    pub max_feed: Option<f64>,
    pub max_mrr: Option<f64>,
    pub max_force: Option<f64>,
    pub speed_up_finishing: bool,
    pub splits_moves: bool,
    pub passes: bool,
    pub max_depth: Option<f64>,
    pub air: bool,
    pub links: bool,
    /// What new rapids keep from the stock and the fixtures.
    pub clearance: f64,
    pub stickouts: Vec<Stickouts>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            feeds: Some(Measure::Rate),
            load_percent: 100.0,
            max_boost: 3.0,
            max_feed: None,
            max_mrr: None,
            max_force: None,
            speed_up_finishing: false,
            splits_moves: true,
            passes: false,
            max_depth: None,
            air: false,
            links: false,
            clearance: 2.0,
            stickouts: Vec::new(),
        }
    }
}

impl Options {
    pub fn includes(&self, part: Part) -> bool {
        match part {
            Part::Holders => !self.stickouts.is_empty(),
            Part::Passes => self.passes,
            Part::Air => self.air,
            Part::Links => self.links,
            Part::Feeds => self.feeds.is_some(),
        }
    }

    pub fn changes_path(&self) -> bool {
        Part::ALL.into_iter().any(|part| part != Part::Feeds && self.includes(part))
    }

    pub fn needs_forces(&self) -> bool {
        self.feeds == Some(Measure::Force) || self.max_force.is_some()
    }

    fn check_ranges(&self) -> Result<()> {
        require("--load", self.load_percent, 10.0..=400.0, "percent")?;
        require("--max-boost", self.max_boost, 1.0..=20.0, "times")?;
        self.max_feed.map(|feed| require("--max-feed", feed, 1.0..=1e6, "mm/min")).transpose()?;
        self.max_mrr.map(|rate| require("--max-mrr", rate, 0.001..=1e9, "mm³/min")).transpose()?;
        self.max_force.map(|force| require("--max-force", force, 0.001..=1e6, "N")).transpose()?;
        self.max_depth.map(|depth| require("--max-depth", depth, 0.05..=1000.0, "mm")).transpose()?;
        require("--clearance", self.clearance, 0.1..=1000.0, "mm")
    }

    pub fn check(&self, prepared: &Prepared) -> Result<()> {
        self.check_ranges()?;
        if let Some(tool) =
            self.stickouts.iter().filter_map(|list| list.tool).find(|n| !prepared.shapes.contains_key(n))
        {
            let message = format!("--stickouts names tool {tool}, which the program does not use");
            return Err(Diagnostic::error("bad-usage", message));
        }
        if self.changes_path() && prepared.assumed.is_any() {
            let message = "a path cannot safely be changed around an assumed stock or tool; set them with --stock and \
                           --tool, or change only the feeds";
            return Err(Diagnostic::error("assumed-setup", message));
        }
        Ok(())
    }
}
