//! When, within a stroke, a probe is in the material.
//!
//! A probe's sweep may hold material that the cutter takes away before the probe gets there. So a suspect stroke is
//! replayed on a copy of the tile slot by slot, and the first slot of each contact is halved down to the moment.

use super::{Role, Slots, StockContact, StrokeOutcome};
use crate::stock::{Packets, Stretch, Stroke, Swept, TileView};
use crate::tool::ToolPart;
use glam::DVec3;
use smallvec::SmallVec;

/// Less of a ray than this is a sliver that the chords of two arcs leave between them.
const LEAST_MM: f32 = 0.002;

/// How closely first contact is placed along the path.
const PLACED_MM: f64 = 0.004;

/// A run of slots in contact, as one tile saw it.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub stroke: u32,
    pub part: ToolPart,
    pub near_miss: bool,
    pub slots: [u32; 2],
    pub share: f32,
    pub point: DVec3,
}

type Stretches<'a> = SmallVec<[(Stretch<'a>, Packets); 2]>;

struct Replay<'a> {
    probe: Stretches<'a>,
    cutter: Stretches<'a>,
    /// A cutter is never behind itself.
    cleared_by_cutter: bool,
    least_share: f32,
}

pub(super) fn find(
    view: &mut TileView,
    stroke: &Stroke,
    probe: &[&Swept<Role>],
    cutter: &[&Swept<Role>],
    touches: &mut Vec<Touch>,
) {
    let (index, Role::Probe { part, near_miss }) = (probe[0].stroke, probe[0].role) else { return };
    let probe = meeting(view, probe, LEAST_MM);
    if probe.is_empty() {
        return;
    }
    let reach = stroke.from.tip.distance(stroke.to.tip) + stroke.from.turn_to(stroke.to) * stroke.shape.tool.length();
    let least_share = ((PLACED_MM / reach) as f32).max(1e-6);
    let replay =
        Replay { probe, cutter: meeting(view, cutter, 0.0), cleared_by_cutter: part != ToolPart::Cutter, least_share };
    let near = replay.probe.iter().filter_map(|(stretch, _)| view.near(*stretch));
    let shares =
        near.fold([1.0, 0.0], |[from, to]: [f32; 2], near| [from.min(near.shares()[0]), to.max(near.shares()[1])]);
    let slots = Slots::of(stroke);
    view.trying(|view| {
        let mut open: Option<Touch> = None;
        for slot in slots.holding(shares) {
            let (from, to) = (slots.start(slot), slots.start(slot + 1));
            if slot > 0 {
                replay.cut(view, 0.0, from);
            }
            // Once in contact, there is no need to know the moment.
            let finest = if open.is_some() { (to - from) / 3.0 } else { replay.least_share };
            match (replay.first_contact(view, from, to, finest), &mut open) {
                (Some(_), Some(touch)) => touch.slots[1] = slot,
                (Some((share, point)), None) => {
                    open = Some(Touch { stroke: index, part, near_miss, slots: [slot; 2], share, point })
                }
                (None, _) => touches.extend(open.take()),
            }
        }
        touches.extend(open);
    });
}

/// The sweeps that hold any of the tile's material, each with the packets where it does.
fn meeting<'a>(view: &mut TileView, passing: &[&'a Swept<Role>], least: f32) -> Stretches<'a> {
    let mut found = Stretches::new();
    for swept in passing {
        let (sweeps, among) = swept.sweeps(view);
        let overlaps = sweeps.iter().map(|sweep| (sweep.whole(), view.overlap(sweep.whole(), among, least).packets));
        found.extend(overlaps.filter(|(_, packets)| !packets.is_empty()));
    }
    found
}

impl Replay<'_> {
    fn cut(&self, view: &mut TileView, from: f32, to: f32) {
        for (stretch, among) in &self.cutter {
            if let Some(part) = stretch.between(from, to) {
                view.subtract(part, *among, 0);
            }
        }
    }

    fn touched(&self, view: &mut TileView, from: f32, to: f32, locate: bool) -> Option<DVec3> {
        self.probe.iter().find_map(|(stretch, among)| {
            let overlap = view.overlap(stretch.between(from, to)?, *among, LEAST_MM);
            if locate { view.witness(overlap) } else { (!overlap.packets.is_empty()).then_some(DVec3::ZERO) }
        })
    }

    fn first_contact(&self, view: &mut TileView, from: f32, to: f32, finest: f32) -> Option<(f32, DVec3)> {
        self.touched(view, from, to, false)?;
        if self.touched(view, from, from, false).is_some() {
            return Some((from, self.touched(view, from, from, true)?));
        }
        if to - from <= finest {
            return Some((from, self.touched(view, from, to, true)?));
        }
        let middle = (from + to) / 2.0;
        self.first_contact(view, from, middle, finest).or_else(|| {
            if self.cleared_by_cutter {
                self.cut(view, from, middle);
            }
            self.first_contact(view, middle, to, finest)
        })
    }
}

/// Joins what the tiles saw into one contact for each unbroken run of slots.
pub fn gather(mut touches: Vec<Touch>, strokes: &[Stroke], outcomes: &mut [StrokeOutcome]) {
    let kind = |touch: &Touch| (touch.stroke, touch.part, touch.near_miss);
    touches.sort_by(|a, b| kind(a).cmp(&kind(b)).then(a.share.total_cmp(&b.share)));
    touches.dedup_by(|later, earlier| {
        let joined = kind(later) == kind(earlier) && later.slots[0] <= earlier.slots[1] + 1;
        if joined {
            earlier.slots[1] = earlier.slots[1].max(later.slots[1]);
        }
        joined
    });
    touches.sort_by(|a, b| a.share.total_cmp(&b.share));
    for Touch { stroke, part, near_miss, slots, share, point } in touches {
        let to_share = Slots::of(&strokes[stroke as usize]).start(slots[1] + 1).into();
        outcomes[stroke as usize].contacts.push(StockContact {
            part,
            near_miss,
            from_share: share.into(),
            to_share,
            point,
        });
    }
}
