//! A cut that is too deep is first made at higher levels. A raised tool removes only what it would have removed anyway.

use super::detour::{self, Detour, Place};
use super::figures::loads_of;
use super::space::{Space, undercuts};
use super::survey::{PLUNGE, Survey, Work};
use super::{Draft, Options, Proposal, Workshop};
use crate::analysis::Loads;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::machine::Moment;
use crate::tool::Tool;
use crate::toolpath::{Arc, Feed, Waypoint};
use glam::DVec3;
use std::ops::Range;

/// How far off a measured depth or width may be.
const MEASURING_MM: f64 = 0.02;

/// Heavy cuts with no more than this many diameters of path between them are repeated together.
const GAP_DIAMETERS: f64 = 2.0;

/// Moves that are repeated together, and the deepest that one pass may be.
struct Heavy {
    moves: Range<usize>,
    limit: f64,
    radius: f64,
}

pub(super) fn propose(draft: &Draft, survey: &Survey, options: &Options, workshop: &Workshop) -> Result<Proposal> {
    let (prepared, loads) = (&*draft.run.prepared, loads_of(&draft.run, workshop)?);
    let (mut space, mut detours) = (Space::new(prepared, options), Vec::new());
    let (mut count, mut added_moves) = (0, 0);
    for Heavy { moves, limit, radius } in heavy_cuts(draft, survey, &loads, options) {
        let spans = prepared.spans_of(moves.clone());
        space.go_to(Moment { span: spans.start, share: 0.0 }, workshop)?;
        let chords: Vec<_> =
            spans.map(|span| prepared.motion.ends(span)).map(|(from, to)| [from.tip, to.tip]).collect();
        let depth = space.depth_along(radius - MEASURING_MM.min(radius / 2.0), &chords);
        let levels = ((depth - MEASURING_MM) / limit).ceil() as usize;
        (count, added_moves) = (count + levels.saturating_sub(1), added_moves + levels * moves.len());
        if added_moves > limits::GENERATED_MOVES {
            let message = format!("passes of {limit} mm would add more than {} moves", limits::GENERATED_MOVES);
            return Err(Diagnostic::error("too-many-moves", message));
        }
        if levels > 1 {
            let rises: Vec<_> = (0..levels).rev().map(|level| depth * level as f64 / levels as f64).collect();
            let place = Place { waypoint: moves.start, share: 0.0 };
            detours.push(Detour { from: place, to: place, moves: raised_passes(draft, moves, &rises, &mut space) });
        }
    }
    Ok(Proposal { count, changes: detour::changes(&prepared.toolpath, detours) })
}

/// The deepest cut, and the narrowest that it applies to. Unasked, deep and narrow cuts are taken to be meant so.
fn depth_limit(tool: &Tool, options: &Options) -> (f64, f64) {
    let given = options.max_depth.into_iter().chain(tool.spec.max_depth).reduce(f64::min);
    given.map_or((tool.diameter, tool.diameter / 4.0), |depth| (depth, 0.0))
}

fn heavy_cuts(draft: &Draft, survey: &Survey, loads: &Loads, options: &Options) -> Vec<Heavy> {
    let prepared = &draft.run.prepared;
    // The path since the last heavy move, while the next could still join it.
    let (mut cuts, mut gap_mm) = (Vec::<Heavy>::new(), None);
    for (index, waypoint) in prepared.toolpath.waypoints.iter().enumerate() {
        let (slots, [from, to]) = (survey.of_move(index), draft.ends(index));
        let is_milling = !slots.is_empty() && slots.iter().all(|s| s.descent < PLUNGE && s.work != Work::Untouchable);
        let tool = prepared.tool_of(waypoint.step as usize);
        let Some(tool) = tool.filter(|tool| is_milling && draft.may_reroute(index) && !undercuts(tool)) else {
            gap_mm = None;
            continue;
        };
        let (limit, narrowest) = depth_limit(tool, options);
        let mut engagements =
            loads.within(prepared.spans_of(index..index + 1)).iter().map(|piece| loads.engagement(piece));
        let is_heavy = slots.iter().any(|slot| slot.work == Work::Cutting)
            && engagements
                .any(|cut| f64::from(cut.depth_mm) > limit + MEASURING_MM && f64::from(cut.width_mm) >= narrowest);
        // Further down a ramp, a raised copy would cut under what it has left standing itself.
        let is_near = |cut: &&mut Heavy| gap_mm.is_some() && draft.ends(cut.moves.start)[0].z - to.z <= limit;
        match cuts.last_mut().filter(is_near).filter(|_| draft.is_joined(index)) {
            Some(cut) if is_heavy => cut.moves.end = index + 1,
            None if is_heavy => {
                cuts.push(Heavy { moves: index..index + 1, limit, radius: tool.cutter.widest_radius() })
            }
            Some(_) => {}
            None => gap_mm = None,
        }
        let longer = gap_mm.map(|mm| mm + waypoint.length(from)).filter(|&mm| mm <= GAP_DIAMETERS * tool.diameter);
        gap_mm = if is_heavy { Some(0.0) } else { longer };
    }
    cuts
}

/// From the start of the moves back to it. The last of the `rises` is zero: the program's own pass.
fn raised_passes(draft: &Draft, moves: Range<usize>, rises: &[f64], space: &mut Space) -> Vec<Waypoint> {
    let (own, start) = (&draft.run.prepared.toolpath.waypoints[moves.clone()], draft.ends(moves.start)[0]);
    let (_, orientation) = draft.run.prepared.toolpath.before(moves.start);
    let feed = own[0].feed_seconds(start, orientation).map(|seconds| 60.0 * own[0].length(start) / seconds);
    let feeding = Waypoint { feed: feed.map_or(own[0].feed, Feed::PerMinute), ..own[0].clone() };
    let (mut passes, mut at) = (Vec::new(), start);
    for &rise in rises {
        // Whole hundredths keep the program's own rounding of arcs.
        let up = DVec3::Z * (rise * 100.0).round() / 100.0;
        passes.extend(space.link(at, start + up, f64::MIN, &feeding));
        let raised = |to: &Waypoint| Waypoint {
            tip: to.tip + up,
            arc: to.arc.as_ref().map(|arc| Box::new(Arc { centre: arc.centre + up, ..**arc })),
            ..to.clone()
        };
        passes.extend(own.iter().filter(|_| rise > 0.0).map(raised));
        at = own[own.len() - 1].tip + up;
    }
    passes
}
