//! The load along a whole program: engagement, removal rate, and the mean force and power that follow from them.
//!
//! It costs a few times what cutting the stock does. For the force within a turn of the spindle, see `force`.

mod curve;
mod engagement;
mod limits;
mod moves;
mod probe;
#[cfg(test)]
mod tests;

pub use curve::{LoadCurve, Quantity};
pub use engagement::{Engagement, MeanLoad};
pub use limits::{Excesses, Limits};
pub use moves::MoveLoad;

use super::{Coefficients, Replay};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::twin::SpanLoad;
use glam::DVec3;
use probe::Gauge;
use std::collections::BTreeMap;
use std::ops::Range;

/// The engagement is measured this many diameters apart, or further if that would make too many places.
const SPACING_DIAMETERS: f64 = 0.25;
const MOST_PLACES: f64 = 50_000.0;

/// It is measured anew once the feed has turned so far that the cosine is under this.
const SAME_DIRECTION: f64 = 0.94;

/// A part of a span that has one load. It removes material, with the spindle turning.
#[derive(Clone, Debug, PartialEq)]
pub struct LoadPiece {
    pub span: usize,
    pub shares: Range<f64>,
    /// In mm³/min at the programmed feed.
    pub mrr: f64,
    /// An index, since short spans share one.
    engagement: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Loads {
    /// In the order of the program.
    pub pieces: Vec<LoadPiece>,
    engagements: Vec<Engagement>,
}

/// Where the engagement was last measured.
struct Place {
    direction: DVec3,
    mm_since: f64,
}

impl Loads {
    /// `spans` are the loads of a run's record. Gives up when `goes_on`, which is told the span, says no.
    pub fn measure(prepared: &Prepared, spans: &[SpanLoad], mut goes_on: impl FnMut(usize) -> bool) -> Option<Self> {
        let gauges: BTreeMap<_, _> = prepared.shapes.iter().map(|(&n, shape)| (n, Gauge::new(&shape.tool))).collect();
        let cutting = || (0..spans.len()).filter(|&span| spans[span].removed_mm3 > 0.0 && prepared.may_cut(span));
        let feed = |span: usize| prepared.motion.ends(span).1.tip - prepared.motion.ends(span).0.tip;
        let least_spacing = cutting().map(|span| feed(span).length()).sum::<f64>() / MOST_PLACES;
        let (mut loads, mut replay, mut last) = (Self::default(), Replay::new(prepared), None::<Place>);
        for (span, stroke) in cutting().filter_map(|span| Some((span, prepared.strokes(span..span + 1).next()?))) {
            let spacing = (stroke.shape.tool.diameter * SPACING_DIAMETERS).max(least_spacing);
            let (direction, length) = feed(span).normalize_and_length();
            let follows = loads.pieces.last().is_some_and(|piece| piece.span + 1 == span);
            let is_alike = |place: &&mut Place| {
                let turned = place.direction.dot(direction) < SAME_DIRECTION && place.mm_since + length > least_spacing;
                follows && !turned && length > 0.0 && place.mm_since + length < spacing
            };
            if let Some(place) = last.as_mut().filter(is_alike) {
                place.mm_since += length;
                loads.add(span, spans[span], loads.engagements.len() - 1);
                continue;
            }
            goes_on(span).then_some(())?;
            let (count, first) = ((length / spacing).ceil().max(1.0), loads.engagements.len());
            let gauge = &gauges[&prepared.toolpath.steps[prepared.step_of(span)].tool];
            for share in (0..count as u32).map(|index| (f64::from(index) + 0.5) / count) {
                replay.advance(prepared, Moment { span, share });
                loads.engagements.push(gauge.measure(&replay.stock, &stroke, share, rpm_of(prepared, span) > 0.0));
            }
            loads.add(span, spans[span], first);
            // A cut that has not begun says nothing of the next span.
            let is_engaged = loads.engagements.last().is_some_and(|found| found.area_mm2 > 0.0);
            last = Some(Place { direction, mm_since: if is_engaged { length / count / 2.0 } else { spacing * 0.75 } });
        }
        Some(loads)
    }

    pub fn engagement(&self, piece: &LoadPiece) -> &Engagement {
        &self.engagements[piece.engagement]
    }

    /// The pieces of some spans.
    pub fn within(&self, spans: Range<usize>) -> &[LoadPiece] {
        let first = |span: usize| self.pieces.partition_point(|piece| piece.span < span);
        &self.pieces[first(spans.start)..first(spans.end)]
    }

    pub fn mean_load(&self, prepared: &Prepared, piece: &LoadPiece, k: &Coefficients) -> MeanLoad {
        let (tool, rpm) = (prepared.tool_of(prepared.step_of(piece.span)), rpm_of(prepared, piece.span));
        tool.map_or_else(MeanLoad::default, |tool| self.engagement(piece).mean_load(k, tool, rpm, piece.mrr))
    }

    /// The span's engagements are those from `first` on. Its peak rate belongs to the largest of them.
    fn add(&mut self, span: usize, load: SpanLoad, first: usize) {
        let own = &self.engagements[first..];
        let largest = own.iter().map(|engagement| engagement.area_mm2).fold(0.0, f32::max);
        for (index, engagement) in own.iter().enumerate() {
            let mrr = f64::from(load.peak_mrr * if largest > 0.0 { engagement.area_mm2 / largest } else { 1.0 });
            let shares = index as f64 / own.len() as f64..(index + 1) as f64 / own.len() as f64;
            self.pieces.push(LoadPiece { span, shares, mrr, engagement: first + index });
        }
    }
}

impl LoadPiece {
    pub fn moments(&self) -> [Moment; 2] {
        [self.shares.start, self.shares.end].map(|share| Moment { span: self.span, share })
    }
}

/// Positive clockwise.
pub fn rpm_of(prepared: &Prepared, span: usize) -> f64 {
    prepared.toolpath.waypoints[prepared.waypoint_of(span)].spindle_rpm.into()
}
