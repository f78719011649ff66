//! How much a stroke removes, and where along its length.

use super::{Role, Slots, StrokeOutcome};
use crate::stock::{Family, Packets, Stretch, Stroke, Swept, TileView};

/// What one tile saw of one stroke.
#[derive(Clone, Copy, Debug)]
pub enum Removal {
    Whole { stroke: u32, family: Family, mm3: f32, intervals: u32 },
    InSlot { stroke: u32, slot: u32, mm3: f32 },
}

pub(super) fn cut(view: &mut TileView, stroke: &Stroke, cutter: &[&Swept<Role>], removals: &mut Vec<Removal>) {
    let is_long = stroke.from.tip.distance_squared(stroke.to.tip) > 1.0;
    let slots = (is_long && Slots::family(stroke) == view.family).then(|| Slots::of(stroke));
    let (mut mm3, mut intervals) = (0.0, 0);
    for swept in cutter {
        let (sweeps, among) = swept.sweeps(view);
        for sweep in sweeps {
            if let Some(slots) = slots {
                measure_slots(view, sweep.whole(), among, slots, swept.stroke, removals);
            }
            let removed = view.subtract(sweep.whole(), among, stroke.mark);
            (mm3, intervals) = (mm3 + removed.mm3, intervals + removed.intervals);
        }
    }
    if intervals > 0 {
        removals.push(Removal::Whole { stroke: cutter[0].stroke, family: view.family, mm3, intervals });
    }
}

/// A slot's share is the growth of what the sweep holds, from the slot's start to its end.
fn measure_slots(
    view: &mut TileView,
    whole: Stretch,
    among: Packets,
    slots: Slots,
    stroke: u32,
    removals: &mut Vec<Removal>,
) {
    let all = view.overlap(whole, among, 0.0);
    let Some(near) = view.near(whole).filter(|_| !all.packets.is_empty()) else { return };
    let mut held = 0.0;
    for slot in slots.holding(near.shares()) {
        let Some(so_far) = near.between(0.0, slots.start(slot + 1)) else { continue };
        let mm3 = view.overlap(so_far, all.packets, 0.0).mm3;
        if mm3 > held {
            removals.push(Removal::InSlot { stroke, slot, mm3: mm3 - held });
            held = mm3;
        }
        if held >= all.mm3 {
            break;
        }
    }
}

/// Each family measures the same volume. The more rays it cuts, the less it is rounded to whole rays, so the
/// families are weighted by the squares of their counts.
pub fn gather<'a>(removals: impl Iterator<Item = &'a Removal>, strokes: &[Stroke], outcomes: &mut [StrokeOutcome]) {
    let mut seen = vec![[(0.0, 0.0); 3]; strokes.len()];
    for removal in removals {
        match *removal {
            Removal::Whole { stroke, family, mm3, intervals } => {
                let (volume, count) = &mut seen[stroke as usize][family as usize];
                (*volume, *count) = (*volume + f64::from(mm3), *count + f64::from(intervals));
            }
            Removal::InSlot { stroke, slot, mm3 } => {
                let load = &mut outcomes[stroke as usize].load;
                load.resize(Slots::of(&strokes[stroke as usize]).0 as usize, 0.0);
                load[slot as usize] += mm3;
            }
        }
    }
    for ((outcome, families), stroke) in outcomes.iter_mut().zip(seen).zip(strokes) {
        let weights: f64 = families.iter().map(|(_, count)| count * count).sum();
        if weights == 0.0 {
            outcome.load.clear();
            continue;
        }
        outcome.removed_mm3 = families.iter().map(|(volume, count)| volume * count * count).sum::<f64>() / weights;
        // A skim that the rays along the stroke all but missed is spread evenly.
        let timed: f32 = outcome.load.iter().sum();
        if timed < outcome.removed_mm3 as f32 / 2.0 {
            outcome.load = smallvec::smallvec![1.0; Slots::of(stroke).0 as usize];
        }
        let scale = outcome.removed_mm3 as f32 / outcome.load.iter().sum::<f32>();
        outcome.load.iter_mut().for_each(|slot| *slot *= scale);
    }
}
