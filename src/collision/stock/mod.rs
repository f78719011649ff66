//! Cutting the stock while checking the tool against it, as it is at that moment.
//!
//! The parts that must not touch are swept as probes, a little smaller than they are, through the same tiles and
//! in the same order as the cutter.

mod contact;
mod grazes;
mod load;
mod probes;
mod stickout;
mod swath;
#[cfg(test)]
mod tests;
mod thin;

pub use grazes::Grazes;
pub use stickout::least_lift;

use crate::geometry::Aabb;
use crate::stock::{BATCH, Family, Passages, Stock, Stroke, Swept, TileView};
use crate::tool::ToolPart;
use contact::Touch;
use glam::DVec3;
use load::Removal;
use probes::Probes;
use smallvec::SmallVec;

/// A stretch of one stroke during which a part of the tool is in the material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StockContact {
    /// The cutter is reported only on a stroke that may not cut.
    pub part: ToolPart,
    /// The part comes within the near-miss distance. It may touch too, which is a contact of its own.
    pub near_miss: bool,
    /// The share of the stroke at first contact.
    pub from_share: f64,
    /// The end of the last slot in contact.
    pub to_share: f64,
    /// Where the material is first touched.
    pub point: DVec3,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StrokeOutcome {
    /// A local estimate, for load. Totals come from [`Stock::volume`].
    pub removed_mm3: f64,
    /// That volume in equal slots of at most a millimetre of the tip's path. Empty if nothing was removed.
    pub load: SmallVec<[f32; 4]>,
    /// In order of their start.
    pub contacts: Vec<StockContact>,
}

/// What a swept body is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Probe {
        part: ToolPart,
        near_miss: bool,
    },
    /// The holder, to be raised until it clears.
    Gauge,
    Cutter,
}

/// What one tile saw of a batch.
#[derive(Default)]
struct TileLog {
    removals: Vec<Removal>,
    touches: Vec<Touch>,
    stickout: stickout::Steps,
}

/// Checks one run of a program. It must see every stroke, in order.
#[derive(Clone, Debug, Default)]
pub struct StockCheck {
    near_miss: Option<f64>,
    stickout: stickout::Steps,
    /// Strokes since the stick-out was last taken.
    strokes_seen: usize,
    thin_cuts: thin::ThinCuts,
}

impl StockCheck {
    /// With a `near_miss` distance, a holder that comes that close to the stock is reported too.
    pub fn new(near_miss: Option<f64>) -> Self {
        Self { near_miss: near_miss.filter(|&distance| distance > 0.0), ..Self::default() }
    }

    /// Leaves the stock exactly as [`Stock::cut`] would, and gives an outcome for each stroke.
    pub fn cut_and_check(&mut self, stock: &mut Stock, strokes: &[Stroke]) -> Vec<StrokeOutcome> {
        let mut outcomes = Vec::with_capacity(strokes.len());
        for same_tool in strokes.chunk_by(|a, b| std::ptr::eq(a.shape, b.shape)) {
            // Inside the pool, the stages of a batch follow each other with no thread to wake between them.
            rayon::scope(|_| self.check_one_tool(stock, same_tool, &mut outcomes));
        }
        outcomes
    }

    /// The least stick-out that would have kept the holder clear since the last call.
    pub fn take_least_stickout(&mut self) -> f64 {
        self.strokes_seen = 0;
        std::mem::take(&mut self.stickout).mm()
    }

    /// While the tiles take one batch, the one before is summed up and the one after is made ready. That one goes by
    /// an older stick-out and older bounds, which only rule out less.
    fn check_one_tool(&mut self, stock: &mut Stock, mut strokes: &[Stroke], outcomes: &mut Vec<StrokeOutcome>) {
        let (probes, seen) = (Probes::new(&strokes[0].shape.tool, self.near_miss), &mut self.strokes_seen);
        let mut batches = std::iter::from_fn(|| {
            // A step starts with short batches, as a stick-out found early spares later strokes the search.
            let batch = strokes.split_off(..(3 * *seen).clamp(32, BATCH).min(strokes.len()))?;
            *seen += batch.len();
            Some(batch).filter(|batch| !batch.is_empty())
        });
        let mut next = batches.next().map(|first| Batch::new(first, &probes, stock.bounds(), self.stickout));
        let mut last: Option<Seen> = None;
        while let Some(batch) = next {
            let (material, stickout) = (stock.bounds(), self.stickout);
            let thin_touches = self.thin_cuts.check(stock, batch.strokes);
            let logs;
            (next, logs) = rayon::join(
                || {
                    outcomes.extend(last.take().into_iter().flat_map(Seen::outcomes));
                    batches.next().map(|strokes| Batch::new(strokes, &probes, material, stickout))
                },
                || batch.cut(stock, stickout),
            );
            self.stickout = logs.iter().map(|log| log.stickout).fold(stickout, Ord::max);
            last = Some(Seen { batch, logs, thin_touches });
        }
        outcomes.extend(last.into_iter().flat_map(Seen::outcomes));
    }
}

struct Batch<'a> {
    strokes: &'a [Stroke<'a>],
    /// A stroke's passages are in the order of their roles.
    passages: Passages<Role>,
    gauged_at: stickout::Steps,
}

impl<'a> Batch<'a> {
    fn new(strokes: &'a [Stroke<'a>], probes: &Probes, material: Aabb, gauged_at: stickout::Steps) -> Self {
        let passages = Passages::of_batch(material, strokes.len(), &|index, passages| {
            let stroke = &strokes[index as usize];
            probes.add(index, stroke, passages);
            stickout::add_gauge(index, stroke.poses(), &probes.holder_flank, gauged_at, material, passages);
            stroke.add_cutter(index, Role::Cutter, passages);
        });
        Self { strokes, passages, gauged_at }
    }

    /// `stickout` is the least that is needed so far.
    fn cut(&self, stock: &mut Stock, stickout: stickout::Steps) -> Vec<TileLog> {
        stock.visit_tiles(&self.passages, |view, passing| {
            let mut log = TileLog { stickout, ..TileLog::default() };
            for same_stroke in passing.chunk_by(|a, b| a.stroke == b.stroke) {
                let stroke = &self.strokes[same_stroke[0].stroke as usize];
                check_stroke(view, stroke, same_stroke, self.gauged_at, &mut log);
            }
            log
        })
    }
}

/// A batch that has been cut.
struct Seen<'a> {
    batch: Batch<'a>,
    logs: Vec<TileLog>,
    thin_touches: Vec<Touch>,
}

impl Seen<'_> {
    fn outcomes(self) -> Vec<StrokeOutcome> {
        let (strokes, mut touches) = (self.batch.strokes, self.thin_touches);
        let mut outcomes = vec![StrokeOutcome::default(); strokes.len()];
        load::gather(self.logs.iter().flat_map(|log| &log.removals), strokes, &mut outcomes);
        touches.extend(self.logs.into_iter().flat_map(|log| log.touches));
        contact::gather(touches, strokes, &mut outcomes);
        outcomes
    }
}

fn check_stroke(
    view: &mut TileView,
    stroke: &Stroke,
    passing: &[&Swept<Role>],
    gauged_at: stickout::Steps,
    log: &mut TileLog,
) {
    let (others, cutter) = passing.split_at(passing.partition_point(|swept| swept.role < Role::Cutter));
    let (probes, gauge) = others.split_at(others.partition_point(|swept| swept.role < Role::Gauge));
    for probe in probes.chunk_by(|a, b| a.role == b.role) {
        contact::find(view, stroke, probe, cutter, &mut log.touches);
    }
    // Going down, the cutter has cleared its way before the holder arrives.
    let descends = !gauge.is_empty() && (stroke.to.tip - stroke.from.tip).dot(stroke.to.axis) < 0.0;
    if !descends {
        stickout::raise(view, gauge, gauged_at, &mut log.stickout);
    }
    load::cut(view, stroke, cutter, &mut log.removals);
    if descends {
        stickout::raise(view, gauge, gauged_at, &mut log.stickout);
    }
}

/// A stroke's equal parts of at most a millimetre.
#[derive(Clone, Copy)]
struct Slots(u32);

impl Slots {
    fn of(stroke: &Stroke) -> Self {
        Self((stroke.from.tip.distance(stroke.to.tip) + 0.999_999).max(1.0) as u32)
    }

    fn start(self, slot: u32) -> f32 {
        slot as f32 / self.0 as f32
    }

    /// The slots that a range of shares lies in.
    fn holding(self, [from, to]: [f32; 2]) -> std::ops::RangeInclusive<u32> {
        let slot = |share: f32| ((share * self.0 as f32) as u32).min(self.0 - 1);
        slot(from)..=slot(to)
    }

    /// The family that tells best when along the stroke each bit of material went.
    fn family(stroke: &Stroke) -> Family {
        Family::nearest(stroke.to.tip - stroke.from.tip)
    }
}
