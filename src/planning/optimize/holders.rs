//! Holder splitting: each stretch of the path gets the shortest stick-out that clears. The order of cuts stays.

use super::space::{fixture_boxes, is_vertical, lift_over, tiers};
use super::{Draft, Options, Proposal, Workshop};
use crate::collision::StockCheck;
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::geometry::Aabb;
use crate::job::Prepared;
use crate::program::gcode::edit::Change;
use crate::stock::Stock;
use crate::tool::{Tool, ToolSpec};
use crate::toolpath::Feed;
use glam::{DVec2, DVec3};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

/// Between the holder and what it must clear.
const MARGIN_MM: f64 = 1.0;
const SAME_STICKOUT_MM: f64 = 0.005;

/// Stretches that follow one another with the same stick-out.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Assignment {
    /// The number in the input.
    pub tool: u32,
    pub first_line: u32,
    pub last_line: u32,
    /// With the margin.
    pub needed_mm: f64,
    /// False if no candidate is long enough.
    pub reached: bool,
    /// What cuts it in the result.
    pub stickout_mm: f64,
    pub loaded_as: u32,
}

/// Lines are told as those of `input`, which the draft may have been converted from.
pub(super) fn propose(
    draft: &Draft,
    input: &Prepared,
    options: &Options,
    workshop: &Workshop,
    assignments: &mut Vec<Assignment>,
) -> Result<Proposal> {
    let prepared = &*draft.run.prepared;
    let (mut rack, mut gauge) = (Rack::new(prepared, options)?, Gauge::new(prepared));
    let (mut proposal, mut loaded) = (Proposal::default(), None);
    for moves in stretches(draft) {
        let (waypoints, step) = (&prepared.toolpath.waypoints, prepared.toolpath.waypoints[moves.start].step as usize);
        let number = prepared.toolpath.steps[step].tool;
        let own = &prepared.toolpath.tools[&number];
        if moves.start == prepared.step_moves(step).start {
            // A step that goes on with the same tool may or may not have loaded it again.
            let before =
                moves.start.checked_sub(1).map(|last| prepared.toolpath.steps[waypoints[last].step as usize].tool);
            loaded = Some(own.clone()).filter(|own| before != Some(number) || loaded.as_ref() == Some(own));
        }
        let needed_mm = gauge.needed(moves.clone(), own, workshop)?;
        let Some(candidates) = rack.candidates.get(&number) else { continue };
        let cuts = waypoints[moves.clone()].iter().any(|waypoint| !waypoint.is_rapid());
        let present = loaded.clone().unwrap_or_else(|| own.clone());
        let shortest = candidates.iter().find(|tool| tool.stickout >= needed_mm).cloned();
        let longest = candidates.last().filter(|longest| longest.stickout > own.stickout).unwrap_or(own).clone();
        let stays = !may_reload(draft, moves.start) || (!cuts && present.stickout >= needed_mm);
        let tool = if stays { present } else { rack.numbered(shortest.clone().unwrap_or(longest), number) };
        if !stays && loaded.replace(tool.clone()).is_none_or(|old| old.spec.number != tool.spec.number) {
            let is_new = tool.spec.number != number && rack.described.insert(tool.spec.number);
            let (clear_z, own) = (gauge.top + options.clearance, waypoints[moves.start].clone());
            proposal.changes.insert(own.line, Change::Reload { tool: tool.clone(), is_new, clear_z, own });
            proposal.count += 1;
        }
        if cuts {
            let line = |index: usize| line_at(input, prepared.move_times(index));
            let (first_line, last_line) = (line(moves.start), line(moves.end - 1));
            let (stickout_mm, loaded_as) = (tool.stickout, tool.spec.number);
            let reached = shortest.is_some() && stickout_mm >= needed_mm;
            add(
                assignments,
                Assignment { tool: number, first_line, last_line, needed_mm, reached, stickout_mm, loaded_as },
            );
        }
    }
    Ok(proposal)
}

fn line_at(input: &Prepared, during: Range<f64>) -> u32 {
    input.waypoint_at(during.start.midpoint(during.end)).map_or(0, |index| input.toolpath.waypoints[index].line)
}

fn add(assignments: &mut Vec<Assignment>, new: Assignment) {
    match assignments.last_mut().filter(|last| (last.loaded_as, last.reached) == (new.loaded_as, new.reached)) {
        Some(last) => (last.last_line, last.needed_mm) = (new.last_line, last.needed_mm.max(new.needed_mm)),
        None => assignments.push(new),
    }
}

fn may_reload(draft: &Draft, index: usize) -> bool {
    let waypoint = &draft.run.prepared.toolpath.waypoints[index];
    let is_plunge = matches!(waypoint.feed, Feed::PerMinute(_)) && is_vertical(draft.ends(index));
    draft.may_reroute(index) && waypoint.arc.is_none() && (waypoint.is_rapid() || is_plunge)
}

/// A stretch begins with a step, at its first chance to load a tool, at the top of a link, and with a step down.
fn stretches(draft: &Draft) -> Vec<Range<usize>> {
    let waypoints = &draft.run.prepared.toolpath.waypoints;
    let (mut stretches, mut has_had_chance) = (Vec::<Range<usize>>::new(), false);
    for (index, waypoint) in waypoints.iter().enumerate() {
        let begins_step = index == 0 || waypoints[index - 1].step != waypoint.step;
        has_had_chance &= !begins_step;
        let (before, own) = (draft.ends(index.saturating_sub(1)), draft.ends(index));
        let is_break = match waypoint.is_rapid() {
            true => before[1].z > before[0].z && own[1].z <= own[0].z && !is_vertical(own),
            false => own[1].z < own[0].z && !is_vertical(before) && !waypoints[index.saturating_sub(1)].is_rapid(),
        };
        let begins = may_reload(draft, index) && (!std::mem::replace(&mut has_had_chance, true) || is_break);
        match stretches.last_mut().filter(|_| !begins_step && !begins) {
            Some(stretch) => stretch.end = index + 1,
            None => stretches.push(index..index + 1),
        }
    }
    stretches
}

/// The tools that may be loaded.
struct Rack {
    /// For each of the program's tools, from the shortest up. All still have its number.
    candidates: BTreeMap<u32, Vec<Arc<Tool>>>,
    /// Those that have been needed so far, with the number of the tool that they stand for.
    issued: Vec<(u32, Arc<Tool>)>,
    described: BTreeSet<u32>,
    next_number: u32,
}

impl Rack {
    fn new(prepared: &Prepared, options: &Options) -> Result<Self> {
        let (toolpath, mut candidates) = (&prepared.toolpath, BTreeMap::new());
        for &number in prepared.shapes.keys() {
            let listed =
                |tool| options.stickouts.iter().filter(move |list| list.tool == tool).flat_map(|list| &list.mm);
            let (own, is_named) = (&toolpath.tools[&number], listed(Some(number)).next().is_some());
            let mut tools = Vec::new();
            for &mm in listed(Some(number).filter(|_| is_named)) {
                let spec = ToolSpec { stickout: Some(mm), flute: Some(own.flute), ..own.spec.clone() };
                match spec.build(&mut Diagnostics::default()) {
                    Ok(_) if (mm - own.stickout).abs() < SAME_STICKOUT_MM => tools.push(own.clone()),
                    Ok(tool) => tools.push(Arc::new(tool)),
                    Err(error) if is_named => {
                        let message = format!("tool {number} cannot stick out {mm} mm: {}", error.message);
                        return Err(Diagnostic::error("bad-usage", message));
                    }
                    // A list for all tools holds lengths that are too short for some.
                    Err(_) => {}
                }
            }
            tools.sort_by(|a, b| a.stickout.total_cmp(&b.stickout));
            candidates.extend((!tools.is_empty()).then_some((number, tools)));
        }
        if candidates.is_empty() {
            return Err(Diagnostic::error("bad-usage", "every stick-out is shorter than the tools' flutes or necks"));
        }
        let used = toolpath.tools.keys().copied().chain(toolpath.steps.iter().map(|step| step.tool));
        let issued = prepared.shapes.keys().map(|&number| (number, toolpath.tools[&number].clone())).collect();
        Ok(Self { candidates, issued, described: BTreeSet::new(), next_number: used.max().unwrap_or(0) + 1 })
    }

    fn numbered(&mut self, candidate: Arc<Tool>, stands_for: u32) -> Arc<Tool> {
        let is_it = |(number, tool): &&(u32, Arc<Tool>)| *number == stands_for && tool.stickout == candidate.stickout;
        if let Some((_, tool)) = self.issued.iter().find(is_it) {
            return tool.clone();
        }
        let spec = ToolSpec { number: self.next_number, ..candidate.spec.clone() };
        let tool = Arc::new(Tool { spec, ..Tool::clone(&candidate) });
        self.next_number += 1;
        self.issued.push((stands_for, tool.clone()));
        tool
    }
}

/// Finds the stick-out that each stretch needs. It must see them all, in order.
struct Gauge<'a> {
    prepared: &'a Prepared,
    stock: Stock,
    check: StockCheck,
    fixtures: Vec<Aabb>,
    /// Of the blank and the fixtures.
    top: f64,
}

impl<'a> Gauge<'a> {
    fn new(prepared: &'a Prepared) -> Self {
        let (stock, fixtures) = (prepared.stock.clone(), fixture_boxes(prepared));
        let top = fixtures.iter().fold(stock.grid().bounds.max.z, |top, around| top.max(around.max.z));
        Self { prepared, stock, check: StockCheck::new(None), fixtures, top }
    }

    fn needed(&mut self, moves: Range<usize>, tool: &Tool, workshop: &Workshop) -> Result<f64> {
        let (prepared, spans) = (self.prepared, self.prepared.spans_of(moves));
        workshop.tell(None, spans.start as f64 / prepared.motion.spans().max(1) as f64)?;
        let strokes: Vec<_> = prepared.strokes(spans).collect();
        self.check.cut_and_check(&mut self.stock, &strokes);
        let above_face = tiers(tool, false).into_iter().map(|tier| tier - DVec2::Y * tool.stickout);
        let holder: Vec<_> = above_face.filter(|tier| tier.y >= -SAME_STICKOUT_MM).collect();
        let upright = strokes.iter().filter(|stroke| stroke.poses().iter().all(|pose| pose.axis == DVec3::Z));
        let over_fixtures = upright.map(|stroke| lift_over(&self.fixtures, &holder, [stroke.from.tip, stroke.to.tip]));
        let margin = prepared.motion.mounting.near_miss.map_or(MARGIN_MM, |near| MARGIN_MM.max(near + 0.1));
        Ok((100.0 * (over_fixtures.fold(self.check.take_least_stickout(), f64::max) + margin)).round() / 100.0)
    }
}
