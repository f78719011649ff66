//! Which rotation steps there are, how fine they are, and whether they can be afforded.

use super::cutter::{Cutter, coarsest_voxel, steps_per_turn};
use super::voxels::{LARGE_BYTES, SIDE};
use crate::analysis::{Coefficients, rpm_of};
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::job::Prepared;
use crate::tool::Tool;
use std::collections::BTreeMap;
use std::ops::Range;

/// With no resolution given, a tool's diameter is the first of these many voxels that is quick enough.
const DIVISIONS: [f64; 4] = [80.0, 50.0, 32.0, 20.0];

const FINEST_MM: f64 = 0.001;

/// Work is counted in edge elements at rotation steps, and one core does some 50 million a second.
const QUICK_WORK: f64 = 2e9;
const SLOW_WORK: f64 = 1e10;
const MOST_WORK: f64 = 1e12;

/// For the voxels around one tool.
pub(super) const MOST_BYTES: f64 = 400e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ForceSettings {
    pub coefficients: Coefficients,
    /// The side of a small voxel in mm. None gives each tool its own.
    pub resolution: Option<f64>,
    /// Whether the tool bends.
    pub deflection: bool,
}

/// Feed moves that follow one another with one tool at one speed.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub tool: u32,
    pub rpm: f64,
    pub spans: Range<usize>,
    pub times: Range<f64>,
}

impl Run {
    pub fn step_seconds(&self, steps_per_turn: u32) -> f64 {
        60.0 / self.rpm.abs() / f64::from(steps_per_turn)
    }

    /// Its rotation steps within `times`, counted from its start.
    pub fn steps(&self, steps_per_turn: u32, times: &Range<f64>) -> Range<u64> {
        let step = |time: f64| {
            (time.clamp(self.times.start, self.times.end) - self.times.start) / self.step_seconds(steps_per_turn)
        };
        (step(times.start) - 1e-6).ceil() as u64..(step(times.end) - 1e-6).ceil() as u64
    }
}

pub struct ForcePlan<'a> {
    pub(super) prepared: &'a Prepared,
    pub(super) settings: ForceSettings,
    pub(super) times: Range<f64>,
    pub(super) runs: Vec<Run>,
    pub(super) cutters: BTreeMap<u32, Cutter>,
    /// An estimate for the voxels around one tool.
    pub(super) working_bytes: f64,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    work: f64,
    bytes: f64,
}

impl<'a> ForcePlan<'a> {
    /// For the feed moves within `times`. Refuses what would take hours or not fit in memory, and says what would.
    pub fn new(
        prepared: &'a Prepared,
        settings: ForceSettings,
        times: Range<f64>,
        remarks: &mut Diagnostics,
    ) -> Result<Self> {
        let runs = runs(prepared, &times);
        let mut plan = Self { prepared, settings, times, runs, cutters: BTreeMap::new(), working_bytes: 0.0 };
        let divided = |by: f64| {
            move |tool: &Tool| two_digits((tool.diameter / by).min(coarsest_voxel(tool)), f64::floor).max(FINEST_MM)
        };
        let is_quick =
            |&by: &f64| Some(plan.cost(divided(by))).is_some_and(|c| c.work <= QUICK_WORK && c.bytes <= MOST_BYTES);
        let own = divided(DIVISIONS.into_iter().find(is_quick).unwrap_or(DIVISIONS[DIVISIONS.len() - 1]));
        let voxel_of = |tool: &Tool| settings.resolution.unwrap_or_else(|| own(tool));
        plan.runs.iter().try_for_each(|run| check_resolution(plan.tool(run), voxel_of(plan.tool(run))))?;
        let cost = plan.cost(voxel_of);
        if cost.work > MOST_WORK || cost.bytes > MOST_BYTES {
            return Err(plan.refusal(cost));
        }
        if cost.work > SLOW_WORK {
            let message = "this will take minutes or more; --lines, a coarser --resolution or --estimate is quicker";
            remarks.push(Diagnostic::note("long-forces", message));
        }
        remarks.extend(plan.runs.iter().find_map(|run| plan.oversized_chip(run)));
        let tools: BTreeMap<u32, &Tool> = plan.runs.iter().map(|run| (run.tool, plan.tool(run))).collect();
        plan.cutters = tools.into_iter().map(|(number, tool)| (number, Cutter::new(tool, voxel_of(tool)))).collect();
        Ok(Self { working_bytes: cost.bytes, ..plan })
    }

    pub fn rotation_steps(&self) -> u64 {
        let steps = self.runs.iter().map(|run| run.steps(self.cutters[&run.tool].steps_per_turn, &self.times));
        steps.map(|steps| steps.end - steps.start).sum()
    }

    /// The side of a tool's small voxels, if it has any rotation step.
    pub fn resolution_of(&self, tool: u32) -> Option<f64> {
        self.cutters.get(&tool).map(|cutter| cutter.voxel_mm)
    }

    fn tool(&self, run: &Run) -> &'a Tool {
        &self.prepared.shapes[&run.tool].tool
    }

    /// No chip is followed deeper than the tool's radius.
    fn oversized_chip(&self, run: &Run) -> Option<Diagnostic> {
        let (tool, toolpath) = (self.tool(run), &self.prepared.toolpath);
        let most = tool.diameter / 2.0 * f64::from(tool.teeth) * run.rpm.abs() / 60.0;
        let mut ends = run.spans.clone().map(|span| self.prepared.motion.ends(span));
        let (_, to) = ends.find(|(from, to)| from.tip.distance(to.tip) > most * (to.time - from.time) + 1e-6)?;
        let waypoint = &toolpath.waypoints[to.waypoint as usize];
        let message =
            "the feed per tooth is more than the tool's radius, so the forces here are too low; check F and S";
        let file = toolpath.sources.get(usize::from(waypoint.source)).map(|source| source.name.clone());
        Some(Diagnostic { file, ..Diagnostic::warning("oversized-chip", message).at(waypoint.line) })
    }

    /// As if each tool were in the stock up to its full height all the time.
    fn cost(&self, voxel_of: impl Fn(&Tool) -> f64) -> Cost {
        let (motion, size) = (&self.prepared.motion, self.prepared.stock.grid().bounds.size());
        self.runs.iter().fold(Cost::default(), |sum, run| {
            let (tool, knots) = (self.tool(run), &motion.knots[run.spans.start..=run.spans.end]);
            let height = knots.iter().map(|knot| size.dot(knot.axis.abs())).fold(0.0, f64::max).min(tool.flute);
            let (voxel, radius) = (voxel_of(tool), tool.cutter.widest_radius());
            let (per_turn, teeth) = (steps_per_turn(tool, voxel), f64::from(tool.teeth));
            let (steps, elements) = (run.steps(per_turn, &self.times), (radius + height) / voxel);
            let travel: f64 = knots.windows(2).map(|pair| pair[0].tip.distance(pair[1].tip)).sum();
            let turns = ((run.times.end - run.times.start) * run.rpm.abs() / 60.0).max(1.0);
            let (voxels_a_turn, side) = ((travel / turns).min(2.0 * radius) / voxel, f64::from(SIDE));
            let shell = elements * f64::from(per_turn) / 2.0 / (side * side) * (2.0 + 2.0 * voxels_a_turn / side);
            let edges = (radius + tool.flute) / voxel * teeth * size_of::<super::cutter::Element>() as f64;
            Cost {
                work: sum.work + (steps.end - steps.start) as f64 * elements * (teeth + voxels_a_turn / 8.0),
                bytes: sum.bytes.max(shell * LARGE_BYTES as f64 + edges),
            }
        })
    }

    fn refusal(&self, cost: Cost) -> Diagnostic {
        let coarsest = self.runs.iter().map(|run| coarsest_voxel(self.tool(run))).fold(f64::MAX, f64::min);
        let sizes = std::iter::successors(Some(FINEST_MM), |size| Some(two_digits(size * 1.2, f64::ceil)));
        let fits =
            |&size: &f64| Some(self.cost(|_| size)).is_some_and(|c| c.work <= MOST_WORK && c.bytes <= MOST_BYTES);
        let coarser = sizes.take_while(|&size| size <= coarsest).find(fits);
        let coarser = coarser.map(|size| format!("a --resolution of {size} or more, ")).unwrap_or_default();
        let message = match cost.bytes > MOST_BYTES {
            true => {
                format!("the voxels around the tool could need {:.1} GB; use {coarser}or --estimate", cost.bytes / 1e9)
            }
            false => format!("following every edge would take many hours; use {coarser}fewer --lines, or --estimate"),
        };
        Diagnostic::error("forces-too-costly", message)
    }
}

fn check_resolution(tool: &Tool, voxel: f64) -> Result<()> {
    let coarsest = coarsest_voxel(tool);
    if (FINEST_MM..=coarsest).contains(&voxel) {
        return Ok(());
    }
    let (number, coarsest) = (tool.spec.number, two_digits(coarsest, f64::floor));
    let message =
        format!("the resolution is {voxel} mm, and for tool {number} it must be from {FINEST_MM} to {coarsest}");
    Err(Diagnostic::error("bad-usage", message))
}

fn two_digits(size: f64, round: fn(f64) -> f64) -> f64 {
    let scale = 10f64.powi(1 - size.log10().floor() as i32);
    round((size * scale * 1e6).round() / 1e6) / scale
}

/// Those that overlap `times`.
fn runs(prepared: &Prepared, times: &Range<f64>) -> Vec<Run> {
    let (motion, mut runs) = (&prepared.motion, Vec::<Run>::new());
    for span in (0..motion.spans()).filter(|&span| prepared.may_cut(span)) {
        let (tool, rpm) = (prepared.toolpath.steps[prepared.step_of(span)].tool, rpm_of(prepared, span));
        let (from, to) = motion.ends(span);
        match runs.last_mut().filter(|run| (run.spans.end, run.tool, run.rpm) == (span, tool, rpm)) {
            Some(run) => (run.spans.end, run.times.end) = (span + 1, to.time),
            None => runs.push(Run { tool, rpm, spans: span..span + 1, times: from.time..to.time }),
        }
    }
    runs.retain(|run| run.times.start.max(times.start) < run.times.end.min(times.end));
    runs
}
