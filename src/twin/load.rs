//! The removal rate, averaged over about a millimetre of path at the programmed feed.

use crate::job::Prepared;
use crate::machine::SpanKind;
use std::collections::VecDeque;

/// A little under the longest slot, so that one slot of a long move fills the window.
const WINDOW_MM: f64 = 0.9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SpanLoad {
    /// A local estimate. A step's total is exact.
    pub removed_mm3: f32,
    /// The highest removal rate within the span, in mm³/min. Zero for a rapid.
    pub peak_mrr: f32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    mm: f64,
    minutes: f64,
    mm3: f64,
}

/// It must see every span, in order.
#[derive(Default)]
pub struct LoadMeter {
    window: VecDeque<Slot>,
    /// The move that was last seen, and the programmed minutes of each of its spans.
    pace: Option<(u32, f64)>,
}

impl LoadMeter {
    /// `volumes` are those of a span's equal slots; none if it removed nothing. Calls `each` with the rate in each.
    pub fn measure(&mut self, prepared: &Prepared, span: usize, volumes: &[f32], mut each: impl FnMut(usize, f64)) {
        let (from, to) = prepared.motion.ends(span);
        if to.kind != SpanKind::Feed {
            return self.window.clear();
        }
        if volumes.is_empty() && self.window.is_empty() {
            return;
        }
        // A tool that tilts about its tip travels too.
        let mm = from.tip.distance(to.tip).max(from.axis.distance(to.axis) * 10.0);
        let (count, minutes) = (volumes.len().max(1) as f64, self.minutes(prepared, span));
        for (index, &mm3) in (if volumes.is_empty() { &[0.0] } else { volumes }).iter().enumerate() {
            each(index, self.slide(Slot { mm: mm / count, minutes: minutes / count, mm3: mm3.into() }));
        }
        if self.window.iter().all(|slot| slot.mm3 == 0.0) {
            self.window.clear();
        }
    }

    fn slide(&mut self, slot: Slot) -> f64 {
        self.window.push_back(slot);
        let (mut sum, mut used) = (Slot::default(), 0);
        for slot in self.window.iter().rev() {
            (sum.mm, sum.minutes, sum.mm3) = (sum.mm + slot.mm, sum.minutes + slot.minutes, sum.mm3 + slot.mm3);
            used += 1;
            if sum.mm >= WINDOW_MM || used == 4096 {
                break;
            }
        }
        self.window.drain(..self.window.len() - used);
        // What is missing of a window was air.
        if sum.minutes > 0.0 { sum.mm3 / sum.minutes * (sum.mm / WINDOW_MM).min(1.0) } else { 0.0 }
    }

    fn minutes(&mut self, prepared: &Prepared, span: usize) -> f64 {
        let knots = &prepared.motion.knots;
        let waypoint = knots[span + 1].waypoint;
        let work_out = || {
            let (from, orientation) = prepared.toolpath.before(waypoint as usize);
            let seconds = prepared.toolpath.waypoints[waypoint as usize].feed_seconds(from, orientation);
            let (before, after) = knots[1..].split_at(span);
            let own = before.iter().rev().take_while(|knot| knot.waypoint == waypoint);
            let own = own.chain(after.iter().take_while(|knot| knot.waypoint == waypoint));
            (waypoint, seconds.unwrap_or(0.0) / 60.0 / own.filter(|knot| knot.kind == SpanKind::Feed).count() as f64)
        };
        self.pace.insert(self.pace.filter(|pace| pace.0 == waypoint).unwrap_or_else(work_out)).1
    }
}
