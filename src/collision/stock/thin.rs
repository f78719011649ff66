//! Tools thin enough to pass between the rays.
//!
//! Points on such a tool's axis are tested against the surface that the rays' normals give. The rays may know
//! nothing of what thin tools have cut, so those strokes are remembered here, and a point in one of them is free.

use super::probes::TOUCH_MM;
use super::{Slots, Touch};
use crate::geometry::Aabb;
use crate::stock::{Stock, Stroke, ToolPose};
use crate::tool::ToolPart;
use glam::{DVec3, IVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A disc this many pitches across always holds a ray.
const SURELY_SEEN: f64 = 1.5;

/// A stretch of a thin cutter's path, no longer than a slot.
#[derive(Clone, Copy, Debug)]
struct Cut {
    from: DVec3,
    travel: DVec3,
    axis: DVec3,
    radius: f64,
    flute: f64,
    /// The count of thin strokes before its own, plus the shares of that stroke at its start and its end.
    times: [f64; 2],
}

impl Cut {
    /// Whether the cutter had reached `point` by `time`.
    fn cleared(&self, point: DVec3, time: f64) -> bool {
        let until = ((time - self.times[0]) / (self.times[1] - self.times[0])).min(1.0);
        let (offset, climb) = (point - self.from, self.travel.dot(self.axis));
        let per_climb = if climb.abs() < 1e-12 { 1e12 } else { climb.recip() };
        let [a, b] = [-TOUCH_MM, self.flute + TOUCH_MM].map(|height| (offset.dot(self.axis) - height) * per_climb);
        let (first, last) = (a.min(b).max(0.0), a.max(b).min(until));
        let [offset, travel] = [offset, self.travel].map(|v| v.reject_from_normalized(self.axis));
        let nearest = (offset.dot(travel) / travel.length_squared().max(1e-24)).min(last).max(first);
        until > 0.0 && first <= last && offset.distance(travel * nearest) <= self.radius + TOUCH_MM
    }
}

#[derive(Clone, Debug, Default)]
pub struct ThinCuts {
    by_cell: FxHashMap<IVec3, Vec<Cut>>,
    strokes: usize,
}

impl ThinCuts {
    /// Checks a batch of one tool's strokes, before they are cut from `stock`.
    pub fn check(&mut self, stock: &Stock, strokes: &[Stroke]) -> Vec<Touch> {
        let (tool, pitch) = (&strokes[0].shape.tool, stock.grid().pitch.max_element());
        if 2.0 * tool.cutter.widest_radius() >= SURELY_SEEN * pitch {
            return Vec::new();
        }
        let (material, first) = (stock.bounds(), self.strokes);
        strokes.iter().for_each(|stroke| self.remember(stroke, material, pitch));
        let search = |(index, stroke)| {
            Search { cuts: self, stock, material, stroke, time: (first + index) as f64 }.touches(index as u32)
        };
        strokes.par_iter().enumerate().flat_map_iter(search).collect()
    }

    fn remember(&mut self, stroke: &Stroke, material: Aabb, pitch: f64) {
        let (tool, slots) = (&stroke.shape.tool, Slots::of(stroke));
        for slot in 0..slots.0 {
            let shares = [slot, slot + 1].map(|slot| f64::from(slots.start(slot)));
            let [from, to] = shares.map(|share| stroke.from.towards(stroke.to, share));
            let radius = tool.cutter.widest_radius() + from.turn_to(to) * tool.flute;
            let times = shares.map(|share| self.strokes as f64 + share);
            let cut =
                Cut { from: from.tip, travel: to.tip - from.tip, axis: from.axis, radius, flute: tool.flute, times };
            let reach = around([from, to], tool.flute).grown(radius + TOUCH_MM).intersection(material);
            if reach.is_empty() {
                continue;
            }
            let (low, high) = (cell_of(reach.min, pitch), cell_of(reach.max, pitch));
            for (x, y) in (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y))) {
                (low.z..=high.z).for_each(|z| self.by_cell.entry(IVec3::new(x, y, z)).or_default().push(cut));
            }
        }
        self.strokes += 1;
    }
}

fn cell_of(point: DVec3, pitch: f64) -> IVec3 {
    (point / (4.0 * pitch).max(1.0)).floor().as_ivec3()
}

fn around(poses: [ToolPose; 2], height: f64) -> Aabb {
    Aabb::around(poses.into_iter().flat_map(|pose| [pose.tip, pose.at_height(height)]))
}

struct Search<'a> {
    cuts: &'a ThinCuts,
    stock: &'a Stock,
    material: Aabb,
    stroke: &'a Stroke<'a>,
    time: f64,
}

impl Search<'_> {
    fn touches(&self, index: u32) -> Vec<Touch> {
        let (stroke, slots) = (self.stroke, Slots::of(self.stroke));
        let parts =
            [ToolPart::Cutter, ToolPart::Shank].into_iter().filter(|&part| !stroke.may_cut || part != ToolPart::Cutter);
        let in_slot = |part, slot| {
            let (share, point) = self.first_contact(part, [slot, slot + 1].map(|slot| f64::from(slots.start(slot))))?;
            Some(Touch { stroke: index, part, near_miss: false, slots: [slot; 2], share: share as f32, point })
        };
        parts.flat_map(|part| (0..slots.0).filter_map(move |slot| in_slot(part, slot))).collect()
    }

    fn first_contact(&self, part: ToolPart, [from, to]: [f64; 2]) -> Option<(f64, DVec3)> {
        let poses = [from, to].map(|share| self.stroke.from.towards(self.stroke.to, share));
        let stickout = self.stroke.shape.tool.stickout;
        if !around(poses, stickout).grown(poses[0].turn_to(poses[1]) * stickout).overlaps(self.material) {
            return None;
        }
        let reach = poses[0].tip.distance(poses[1].tip) + poses[0].turn_to(poses[1]) * stickout;
        let samples = (4.0 * reach / self.stock.grid().nominal_pitch).ceil().max(1.0);
        let share = |sample: u32| from + (to - from) * f64::from(sample) / samples;
        let (sample, mut point) =
            (0..=samples as u32).find_map(|sample| Some((sample, self.buried(part, share(sample))?)))?;
        let (mut clear, mut buried) = (share(sample.saturating_sub(1)), share(sample));
        for _ in 0..8 {
            match self.buried(part, clear.midpoint(buried)) {
                Some(deeper) => (buried, point) = (clear.midpoint(buried), deeper),
                None => clear = clear.midpoint(buried),
            }
        }
        Some((buried, point))
    }

    /// A point on the part's axis that is in material at `share` of the stroke.
    fn buried(&self, part: ToolPart, share: f64) -> Option<DVec3> {
        let (tool, pose) = (&self.stroke.shape.tool, self.stroke.from.towards(self.stroke.to, share));
        let pitch = self.stock.grid().pitch.max_element();
        // The cutter clears the way for the shank within a stroke, but not for itself.
        let (low, high, time) = match part {
            ToolPart::Cutter => (0.0, tool.flute, self.time),
            _ => (tool.flute, tool.stickout, self.time + share),
        };
        let heights =
            (0..).map(|i| low + 2.0 * TOUCH_MM + f64::from(i) * pitch / 2.0).take_while(|&height| height < high);
        heights.map(|height| pose.at_height(height)).find(|&point| {
            let cuts = || self.cuts.by_cell.get(&cell_of(point, pitch)).into_iter().flatten();
            self.material.overlaps(Aabb::new(point, point))
                && self.stock.holds_between_rays(point, TOUCH_MM)
                && !cuts().rev().any(|cut| cut.cleared(point, time))
        })
    }
}
