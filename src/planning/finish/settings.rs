//! What users choose for a finishing path.

use super::cutter::Cutter;
use super::guides::Guides;
use super::refuse;
use crate::diagnostic::Result;
use crate::planning::require;
use crate::tool::Tool;
use std::sync::Arc;

/// In diameters of the tool.
const LONGEST_LEAD: f64 = 10.0;

/// How far apart the passes of a gap are, in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    /// Between contact points, on the surface.
    Stepover(f64),
    /// The height of the ridge between passes.
    Cusp(f64),
}

impl Spacing {
    /// The pitch on a plane, for a tool that leaves grooves of this radius.
    pub fn pitch(self, radius: f64) -> f64 {
        match self {
            Self::Stepover(pitch) => pitch,
            Self::Cusp(height) => 2.0 * (height * (2.0 * radius - height)).sqrt(),
        }
    }

    fn check(self, cutter: Cutter) -> Result<Self> {
        match self {
            Self::Stepover(mm) => require("the stepover", mm, 0.001..=2.0 * cutter.radius(), "mm"),
            Self::Cusp(mm) => require("the cusp height", mm, 0.00001..=cutter.corner / 2.0, "mm"),
        }
        .map(|()| self)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Strategy {
    /// Passes that blend from each guide to the next, evenly spaced on the surface
    #[default]
    Guided,
    /// Plain parallel lines, evenly spaced as seen from above
    Scan,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Direction {
    /// There and back
    #[default]
    Zigzag,
    /// Every pass the way that the first guide runs
    OneWay,
}

/// In mm, mm/min and degrees.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub tool: Arc<Tool>,
    /// One for each gap, one for all, or none to take them from the guides.
    pub spacings: Vec<Spacing>,
    pub strategy: Strategy,
    pub direction: Direction,
    /// Of scan lines, from +X. By default they run as the first guide does.
    pub angle: Option<f64>,
    pub feed: f64,
    /// Through the air; by default a multiple of `feed`.
    pub link_feed: Option<f64>,
    pub rpm: f64,
    /// How far the tool may enter the surface.
    pub tolerance: f64,
    /// The size of entries, exits and turns; by default the tool's radius.
    pub lead: Option<f64>,
    /// From the top of the surface to the moves through the air.
    pub clearance: f64,
}

impl Settings {
    pub const FEED: f64 = 2000.0;
    pub const RPM: f64 = 10_000.0;
    pub const TOLERANCE: f64 = 0.002;
    pub const CLEARANCE: f64 = 5.0;

    pub fn new(tool: Tool) -> Self {
        Self {
            tool: Arc::new(tool),
            spacings: Vec::new(),
            strategy: Strategy::default(),
            direction: Direction::default(),
            angle: None,
            feed: Self::FEED,
            link_feed: None,
            rpm: Self::RPM,
            tolerance: Self::TOLERANCE,
            lead: None,
            clearance: Self::CLEARANCE,
        }
    }

    pub fn link_feed(&self) -> f64 {
        self.link_feed.unwrap_or(3.0 * self.feed)
    }

    pub fn lead(&self) -> f64 {
        self.lead.unwrap_or(self.tool.diameter / 2.0)
    }

    pub fn check(&self) -> Result<()> {
        require("the feed", self.feed, 1.0..=100_000.0, "mm/min")?;
        require("the link feed", self.link_feed(), 1.0..=300_000.0, "mm/min")?;
        require("the spindle speed", self.rpm, 1.0..=500_000.0, "rpm")?;
        require("the tolerance", self.tolerance, 0.0005..=0.1, "mm")?;
        require("the lead", self.lead(), 0.05..=LONGEST_LEAD * self.tool.diameter, "mm")?;
        require("the clearance", self.clearance, 0.1..=1000.0, "mm")?;
        require("the angle", self.angle.unwrap_or(0.0), -360.0..=360.0, "degrees")
    }

    /// One for each gap; with no guides, one for the whole surface.
    pub(super) fn gap_spacings(&self, guides: &Guides, cutter: Cutter) -> Result<Vec<Spacing>> {
        let gaps = guides.list.len().max(2) - 1;
        let of_gap = |gap: usize| match self.spacings[..] {
            [] => {
                let missing = || {
                    refuse(format!(
                        "gap {} has no stepover or cusp height; give one in the file, or for all gaps",
                        gap + 1
                    ))
                };
                let given = guides.list.get(gap).and_then(|guide| guide.spacing);
                given.ok_or_else(missing).and_then(|given| given.check(cutter)).map_err(|e| guides.blame(gap, e))
            }
            [all] => all.check(cutter),
            ref each if each.len() == gaps => each[gap].check(cutter),
            ref each => Err(refuse(format!("{} values were given; give one, or one for each gap: {gaps}", each.len()))),
        };
        (0..gaps).map(of_gap).collect()
    }
}

/// The tolerance, shared among the three ways in which the tool can enter the surface.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// At a point that was tested.
    pub slack: f64,
    /// Between two tested points this far apart, nothing gets deeper into a round tool than its share.
    pub step: f64,
    /// Between a chord and the curve that it stands for.
    pub chord: f64,
}

impl Budget {
    pub fn new(tolerance: f64, cutter: Cutter) -> Self {
        let step = (8.0 * cutter.corner * 0.4 * tolerance).sqrt().min(cutter.radius() / 8.0);
        Self { slack: 0.15 * tolerance, step, chord: 0.35 * tolerance }
    }
}
