//! What the tool does in each millimetre of its feed moves.

use super::{Draft, Workshop};
use crate::collision::StockCheck;
use crate::diagnostic::Result;
use crate::job::Prepared;
use crate::machine::SpanKind;
use crate::stock::{BATCH, Family, Stock};
use crate::tool::{Tool, ToolKind};
use crate::toolpath::{Step, StepFact, Toolpath, Waypoint};
use glam::{DVec3, UVec2};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The twin averages the removal rate over this much path.
const WINDOW_MM: f64 = 0.9;
const MOST_SLOTS_IN_WINDOW: usize = 512;
const MOST_AIR_SLOTS: f64 = 256.0;

/// A cut that leaves the part's surface is finishing if it takes off no more than this, and a quarter diameter.
const THICKEST_FINISH_MM: f64 = 1.0;

const FINISHING_WORDS: [&str; 4] = ["finish", "schlicht", "finition", "仕上"];

/// The sine of the angle from which a descent is a plunge.
pub const PLUNGE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Air,
    Cutting,
    /// A light cut that leaves the finished surface, or a spring pass over it.
    Finishing,
    /// Into a hole and out again at feed, as in reaming and boring. It may remove too little to be seen.
    Hole,
    /// Tapping, a stopped spindle, or a step that cuts nothing, so that its purpose is unknown.
    Untouchable,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub span: usize,
    /// The share of the span at its middle.
    pub middle: f64,
    pub waypoint: usize,
    /// Of the waypoint's move.
    pub shares: Range<f64>,
    pub mm: f64,
    /// At the programmed feed.
    pub minutes: f64,
    pub mm3: f64,
    /// The highest removal rate of the windows that it lies in.
    pub rate: f64,
    /// The sine of the angle at which it goes down the tool's axis.
    pub descent: f64,
    pub work: Work,
}

pub struct Survey {
    pub slots: Vec<Slot>,
}

/// Whether no rapid or pause lies between two slots.
pub fn follows(a: &Slot, b: &Slot) -> bool {
    b.span <= a.span + 1
}

impl Survey {
    /// `input` is what the draft was made from.
    pub fn of(draft: &Draft, input: &Toolpath, workshop: &Workshop) -> Result<Self> {
        let prepared = &*draft.run.prepared;
        let mut survey = Self { slots: cut_in_slots(prepared, workshop)? };
        let areas = finished_areas(&draft.run.stock, prepared.motion.spans());
        for run in survey.slots.chunk_by_mut(follows) {
            measure_rates(run);
            let step = &prepared.toolpath.steps[prepared.step_of(run[0].span)];
            mark_finishing(run, &areas, &prepared.toolpath.tools[&step.tool]);
        }
        let is_declared = declared_finishing(&prepared.toolpath.steps, input);
        for slot in survey.slots.iter_mut().filter(|slot| slot.mm3 > 0.0 && is_declared[prepared.step_of(slot.span)]) {
            slot.work = Work::Finishing;
        }
        survey.mark_spring_passes(draft);
        for slots in survey.slots.chunk_by_mut(|a, b| a.waypoint == b.waypoint) {
            if let Some(work) = special_work(draft, slots[0].waypoint) {
                slots.iter_mut().for_each(|slot| slot.work = work);
            }
        }
        Ok(survey)
    }

    pub fn of_move(&self, waypoint: usize) -> &[Slot] {
        let first = |waypoint| self.slots.partition_point(|slot| slot.waypoint < waypoint);
        &self.slots[first(waypoint)..first(waypoint + 1)]
    }

    pub fn finishing_share(&self) -> f64 {
        let mm = |work| self.slots.iter().filter(|slot| slot.work == work).map(|slot| slot.mm).sum::<f64>();
        mm(Work::Finishing) / (mm(Work::Finishing) + mm(Work::Cutting)).max(1e-9)
    }

    /// A finishing move that is made again removes nothing from a rigid part, and still matters on a real one.
    fn mark_spring_passes(&mut self, draft: &Draft) {
        let mut finished = FxHashSet::default();
        for slots in self.slots.chunk_by_mut(|a, b| a.waypoint == b.waypoint) {
            let mut ends = draft.ends(slots[0].waypoint).map(|end| (end * 100.0).round().as_i64vec3().to_array());
            ends.sort_unstable();
            if slots.iter().any(|slot| slot.work == Work::Finishing) {
                finished.insert(ends);
            } else if finished.contains(&ends) {
                slots.iter_mut().for_each(|slot| slot.work = Work::Finishing);
            }
        }
    }
}

fn cut_in_slots(prepared: &Prepared, workshop: &Workshop) -> Result<Vec<Slot>> {
    let (mut stock, mut check, spans) = (prepared.stock.clone(), StockCheck::new(None), prepared.motion.spans());
    let mut slots = Vec::new();
    for first in (0..spans).step_by(BATCH) {
        workshop.tell(None, first as f64 / spans as f64)?;
        let strokes: Vec<_> = prepared.strokes(first..spans.min(first + BATCH)).collect();
        for (stroke, outcome) in strokes.iter().zip(check.cut_and_check(&mut stock, &strokes)) {
            add_span(prepared, stroke.mark as usize, &outcome.load, &mut slots);
        }
    }
    for of_move in slots.chunk_by_mut(|a: &Slot, b| a.waypoint == b.waypoint) {
        share_out(prepared, of_move);
    }
    Ok(slots)
}

/// Its slots get their shares of the span, and no time yet.
fn add_span(prepared: &Prepared, span: usize, volumes: &[f32], slots: &mut Vec<Slot>) {
    let (from, to) = prepared.motion.ends(span);
    if to.kind != SpanKind::Feed {
        return;
    }
    // A tool that tilts about its tip travels too.
    let mm = from.tip.distance(to.tip).max(from.axis.distance(to.axis) * 10.0);
    let count = if volumes.is_empty() { mm.ceil().clamp(1.0, MOST_AIR_SLOTS) } else { volumes.len() as f64 };
    slots.extend((0..count as usize).map(|index| {
        let mm3 = volumes.get(index).map_or(0.0, |&mm3| f64::from(mm3));
        Slot {
            span,
            middle: (index as f64 + 0.5) / count,
            waypoint: to.waypoint as usize,
            shares: index as f64 / count..(index + 1) as f64 / count,
            mm: mm / count,
            minutes: 0.0,
            mm3,
            rate: 0.0,
            descent: (from.tip - to.tip).normalize_or_zero().dot(to.axis),
            work: if mm3 > 0.0 { Work::Cutting } else { Work::Air },
        }
    }));
}

/// A move's spans are equal shares of it.
fn share_out(prepared: &Prepared, slots: &mut [Slot]) {
    let (waypoint, first) = (slots[0].waypoint, slots[0].span);
    let (from, orientation) = prepared.toolpath.before(waypoint);
    let minutes = prepared.toolpath.waypoints[waypoint].feed_seconds(from, orientation).unwrap_or(0.0) / 60.0;
    let spans = (slots[slots.len() - 1].span + 1 - first) as f64;
    for slot in slots {
        let passed = (slot.span - first) as f64;
        slot.shares = (passed + slot.shares.start) / spans..(passed + slot.shares.end) / spans;
        slot.minutes = minutes * (slot.shares.end - slot.shares.start);
    }
}

/// If no slot of a window goes more than n times as fast, the window's rate does not rise more than n times.
fn measure_rates(run: &mut [Slot]) {
    for last in 0..run.len() {
        let (mut first, mut mm, mut minutes, mut mm3) = (last + 1, 0.0, 0.0, 0.0);
        while first > last.saturating_sub(MOST_SLOTS_IN_WINDOW) && mm < WINDOW_MM {
            first -= 1;
            (mm, minutes, mm3) = (mm + run[first].mm, minutes + run[first].minutes, mm3 + run[first].mm3);
        }
        let rate = if minutes > 0.0 { mm3 / minutes * (mm / WINDOW_MM).min(1.0) } else { 0.0 };
        run[first..=last].iter_mut().for_each(|slot| slot.rate = slot.rate.max(rate));
    }
}

/// For each span, how much of the finished part's surface it left.
fn finished_areas(part: &Stock, spans: usize) -> Vec<f64> {
    let (grid, mut areas) = (part.grid(), vec![0.0; spans]);
    for family in Family::ALL {
        let (count, pitch) = (grid.rays(family), family.to_local(grid.pitch));
        let of_row = |v: u32| {
            let ends = (0..count.x).flat_map(|u| part.ray(family, UVec2::new(u, v))).flat_map(|i| [i.enter, i.exit]);
            // A family sees a surface by its normal's component, and the squares of the three add up to one.
            ends.filter_map(|end| Some((end.mark?, family.to_local(end.normal).z.abs()))).collect::<Vec<_>>()
        };
        for first in (0..count.y).step_by(64) {
            let rows: Vec<_> = (first..count.y.min(first + 64)).into_par_iter().map(of_row).collect();
            rows.iter().flatten().for_each(|&(span, seen)| areas[span as usize] += seen * pitch.x * pitch.y);
        }
    }
    areas
}

/// The volume removed for each area of surface left is the thickness of the layer. It is taken over a few diameters.
fn mark_finishing(run: &mut [Slot], areas: &[f64], tool: &Tool) {
    let mut sums = vec![DVec3::ZERO];
    for of_span in run.chunk_by(|a, b| a.span == b.span) {
        let cutting = of_span.iter().filter(|slot| slot.mm3 > 0.0).count();
        for slot in of_span {
            let area = if slot.mm3 > 0.0 { areas[slot.span] / cutting as f64 } else { 0.0 };
            sums.push(sums[sums.len() - 1] + DVec3::new(slot.mm, slot.mm3, area));
        }
    }
    // The marks of a round or pointed tool show the feed however thick the layer was.
    let is_flat = matches!(tool.spec.kind, ToolKind::Flat | ToolKind::Bull);
    let thickest = if is_flat { THICKEST_FINISH_MM.min(tool.diameter / 4.0) } else { tool.diameter };
    let reach = (2.0 * tool.diameter).max(5.0);
    for (index, slot) in run.iter_mut().enumerate().filter(|(_, slot)| slot.mm3 > 0.0) {
        let at = |mm: f64| sums[sums.partition_point(|sum| sum.x < mm).min(sums.len() - 1)];
        let near = at(sums[index + 1].x + reach) - at(sums[index].x - reach);
        if near.y <= thickest * near.z {
            slot.work = Work::Finishing;
        }
    }
}

/// For each step, whether its name says so, or the operation of the input's step of that name.
fn declared_finishing(steps: &[Step], input: &Toolpath) -> Vec<bool> {
    let says_so = |text: &str| FINISHING_WORDS.iter().any(|word| text.to_lowercase().contains(word));
    let finishes =
        |step: &&Step| step.facts.iter().any(|fact| matches!(fact, StepFact::Operation(name) if says_so(name)));
    let by_operation: FxHashSet<_> = input.steps.iter().filter(finishes).map(|step| &step.name).collect();
    steps.iter().map(|step| says_so(&step.name) || by_operation.contains(&step.name)).collect()
}

fn special_work(draft: &Draft, waypoint: usize) -> Option<Work> {
    let waypoints = &draft.run.prepared.toolpath.waypoints;
    let own = &waypoints[waypoint];
    if own.synchronised || own.spindle_rpm == 0.0 || draft.run.record.steps[own.step as usize].peak_mrr == 0.0 {
        return Some(Work::Untouchable);
    }
    let along_axis = |index: usize| {
        let ([from, to], axis) = (draft.ends(index), waypoints[index].orientation.nominal_axis());
        let is_straight_feed = waypoints[index].arc.is_none() && !waypoints[index].is_rapid();
        let direction = (to - from).normalize_or_zero();
        // Under some rotary modes the tool's axis is Z in the program's terms, however the table stands.
        [direction.dot(axis), direction.z].into_iter().find(|cosine| is_straight_feed && cosine.abs() > 0.9999)
    };
    let is_hole = |&down: &usize| {
        down + 1 < waypoints.len() && along_axis(down).is_some_and(|d| d < 0.0 && along_axis(down + 1) > Some(0.0))
    };
    let down = [Some(waypoint), waypoint.checked_sub(1)].into_iter().flatten().find(is_hole)?;
    let turning = |waypoint: &Waypoint| waypoint.spindle_rpm.signum();
    Some(if turning(&waypoints[down]) == turning(&waypoints[down + 1]) { Work::Hole } else { Work::Untouchable })
}
