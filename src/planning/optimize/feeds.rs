//! Feeds by load: faster where the cut is lighter than the tool's own peak, and slower where it is over a limit.
//!
//! Everything here is a factor on the programmed feed, so it holds in any unit and any feed mode.

use super::detour::part_of;
use super::figures::loads_of;
use super::smoothing::{Bearable, smooth, stepped};
use super::survey::{PLUNGE, Slot, Survey, Work, follows};
use super::{Draft, Figures, Measure, Objection, Options, Proposal, Workshop};
use crate::analysis::{Coefficients, Engagement, Loads, rpm_of};
use crate::diagnostic::Result;
use crate::job::Prepared;
use crate::program::gcode::edit::{Change, Freedom};
use crate::tool::Tool;
use crate::toolpath::{Feed, Waypoint};
use std::collections::BTreeMap;

/// How near a limit the feeds are set, and whether moves may be split.
#[derive(Clone, Copy)]
pub struct Aim(f64, bool);

/// Each is tried if the one before it came out too high.
pub const AIMS: [Aim; 3] = [Aim(0.98, true), Aim(0.9, true), Aim(0.85, false)];

/// What measuring the same cut twice may differ by.
const SAME_LOAD: f64 = 1.02;

/// Below this a tool rubs instead of cutting.
const LEAST_FACTOR: f64 = 0.1;

/// A feed holds for at least this much, and a diameter.
const SHORTEST_STRETCH_MM: f64 = 2.0;
const SHORTEST_PIECE_MM: f64 = 0.5;

/// A load is proven once the tool has borne it for this much in all, and a diameter.
const SHORTEST_PROOF_MM: f64 = 5.0;

/// The share of the boost that the gentlest ramp gets.
const RAMP_BOOST: f64 = 0.25;

/// The highest loads that a tool bears for some way. Plunges bear on it otherwise, and a spike proves nothing.
#[derive(Clone, Copy, Default)]
struct Proven {
    rate: f64,
    force: f64,
}

pub struct Schedule<'a> {
    draft: &'a Draft,
    prepared: &'a Prepared,
    survey: &'a Survey,
    options: &'a Options,
    forces: Option<(Loads, Coefficients)>,
    before: Figures,
    proven: BTreeMap<u32, Proven>,
}

impl<'a> Schedule<'a> {
    pub fn new(draft: &'a Draft, survey: &'a Survey, options: &'a Options, workshop: &Workshop) -> Result<Self> {
        let forces =
            workshop.coefficients.map(|k| loads_of(&draft.run, workshop).map(|loads| (loads, k))).transpose()?;
        let (prepared, before) = (&*draft.run.prepared, Figures::of(&draft.run, workshop)?);
        let mut schedule = Self { draft, prepared, survey, options, forces, before, proven: BTreeMap::new() };
        let mut milling = BTreeMap::<u32, Vec<&Slot>>::new();
        for slot in survey.slots.iter().filter(|slot| slot.mm3 > 0.0 && slot.descent < PLUNGE) {
            milling.entry(schedule.number(slot)).or_default().push(slot);
        }
        schedule.proven = milling.iter().map(|(&number, slots)| (number, schedule.proven_by(number, slots))).collect();
        Ok(schedule)
    }

    pub fn propose(&self, Aim(share, splits): Aim) -> Proposal {
        let mut changes = BTreeMap::new();
        for run in self.survey.slots.chunk_by(follows) {
            let bearable = |slot: &Slot| Bearable {
                mm: slot.mm,
                factor: self.bearable(slot, share),
                is_air: slot.work == Work::Air,
            };
            let shortest_mm = self.tool(&run[0]).diameter.max(SHORTEST_STRETCH_MM);
            let mut factors = smooth(&run.iter().map(bearable).collect::<Vec<_>>(), shortest_mm).into_iter();
            for slots in run.chunk_by(|a, b| a.waypoint == b.waypoint) {
                let highest = self.highest(slots);
                let own: Vec<_> = factors.by_ref().take(slots.len()).map(|factor| factor.min(highest)).collect();
                self.add_move(slots, &own, splits && self.options.splits_moves, &mut changes);
            }
        }
        let differs = |change: &Change| !matches!(change, Change::Feed(factor) if (factor - 1.0).abs() < 1e-9);
        let changes: BTreeMap<_, _> =
            changes.into_iter().filter_map(|(line, change)| Some((line, change.filter(differs)?))).collect();
        Proposal { count: changes.len(), changes }
    }

    /// Against the figures of the program with its new feeds.
    pub fn objection(&self, after: &Figures) -> Option<Objection> {
        let by_force = self.options.feeds == Some(Measure::Force);
        after.tools.iter().find_map(|(&tool, new)| {
            let [old, new] = [self.before.tools.get(&tool)?, new]
                .map(|peak| if by_force { peak.force.unwrap_or(0.0) } else { peak.mrr });
            let allowed = old * (self.options.load_percent / 100.0).max(1.0);
            (new > allowed * SAME_LOAD).then(|| Objection::LoadRose { tool, percent: 100.0 * (new / old - 1.0) })
        })
    }

    fn proven_by(&self, number: u32, slots: &[&Slot]) -> Proven {
        let (tool, peak) = (self.tool(slots[0]), self.before.tools[&number]);
        let force = |slot: &Slot| {
            let (engagement, k) = self.engagement(slot).filter(|(engagement, _)| engagement.area_mm2 > 0.0)?;
            Some(engagement.mean_load(k, tool, rpm_of(self.prepared, slot.span), slot.rate).force.length())
        };
        let held = |load: &dyn Fn(&Slot) -> f64| {
            let mut loads: Vec<_> = slots.iter().map(|slot| (load(slot), slot.mm)).collect();
            loads.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut mm_left = tool.diameter.max(SHORTEST_PROOF_MM);
            let is_enough = |&(_, mm): &(f64, f64)| {
                mm_left -= mm;
                mm_left <= 0.0
            };
            loads.into_iter().find(is_enough).map_or(0.0, |(load, _)| load)
        };
        Proven {
            rate: held(&|slot| slot.rate).min(peak.mrr),
            force: peak.force.map_or(0.0, |most| held(&|slot| force(slot).unwrap_or(0.0)).min(most)),
        }
    }

    fn number(&self, slot: &Slot) -> u32 {
        self.prepared.toolpath.steps[self.prepared.step_of(slot.span)].tool
    }

    fn tool(&self, slot: &Slot) -> &'a Tool {
        &self.prepared.shapes[&self.number(slot)].tool
    }

    fn engagement(&self, slot: &Slot) -> Option<(&Engagement, &Coefficients)> {
        let (loads, k) = self.forces.as_ref()?;
        let pieces = loads.within(slot.span..slot.span + 1);
        let piece = pieces.get(pieces.partition_point(|piece| piece.shares.end <= slot.middle));
        Some((piece.map_or(&Engagement::NONE, |piece| loads.engagement(piece)), k))
    }

    fn bearable(&self, slot: &Slot, share: f64) -> f64 {
        let boost = self.options.max_boost;
        let most = match slot.work {
            Work::Untouchable => return 1.0,
            Work::Air if slot.rate == 0.0 && self.options.max_feed.is_some() => return f64::INFINITY,
            Work::Air => boost,
            Work::Hole => 1.0,
            Work::Finishing if !self.options.speed_up_finishing => 1.0,
            // The steeper a ramp, the more of it is cut by the tool's centre, which hardly moves.
            _ if slot.descent > 0.01 => {
                stepped(1.0 + RAMP_BOOST * (boost - 1.0) * (1.0 - slot.descent / PLUNGE).max(0.0))
            }
            _ => boost,
        };
        if slot.rate == 0.0 {
            return most;
        }
        // What the program itself does is proven, so that needs no margin.
        let wanted = self.options.load_percent / 100.0;
        let by_peak = (share * self.rate_at_peak(slot, wanted) / slot.rate).max(if wanted < 1.0 { 0.0 } else { 1.0 });
        let is_proof = slot.descent < PLUNGE && self.rate_at_peak(slot, 1.0) > 0.0;
        let by_peak = if is_proof { by_peak } else { 1.0 };
        let by_limits = self.rate_at_limits(slot) / slot.rate;
        let by_limits = if by_limits < 1.0 { share * by_limits } else { (share * by_limits).max(1.0) };
        match by_peak.min(by_limits) {
            factor if factor >= most => most,
            factor => stepped(factor.max(LEAST_FACTOR)),
        }
    }

    /// The removal rate at which the load here would be `share` of the tool's own peak.
    fn rate_at_peak(&self, slot: &Slot, share: f64) -> f64 {
        let proven = self.proven.get(&self.number(slot)).copied().unwrap_or_default();
        match self.engagement(slot).filter(|_| self.options.feeds == Some(Measure::Force)) {
            Some((engagement, k)) => {
                engagement.rate_for_force(k, self.tool(slot), rpm_of(self.prepared, slot.span), share * proven.force)
            }
            None => share * proven.rate,
        }
    }

    /// The highest removal rate that the options, the tool and the spindle allow here.
    fn rate_at_limits(&self, slot: &Slot) -> f64 {
        let (tool, rpm) = (self.tool(slot), rpm_of(self.prepared, slot.span));
        let spindle = self.prepared.machine().map(|machine| &machine.description.spindle);
        let mut rates = vec![self.options.max_mrr, tool.spec.max_mrr, spindle.and_then(|spindle| spindle.max_mrr)];
        if let Some((engagement, k)) = self.engagement(slot) {
            let by_force = |newtons| engagement.rate_for_force(k, tool, rpm, newtons);
            rates.extend([self.options.max_force, tool.spec.max_force].map(|newtons| newtons.map(by_force)));
            let [once, twice] = [1.0, 2.0].map(|rate| engagement.mean_load(k, tool, rpm, rate).power_w);
            rates.push(
                spindle.and_then(|spindle| spindle.max_power_kw).map(|kw| 1.0 + (1e3 * kw - once) / (twice - once)),
            );
        }
        rates.into_iter().flatten().fold(f64::INFINITY, f64::min)
    }

    /// The factor at which a move reaches the highest feed, or one of the machine's axes its top speed.
    fn highest(&self, slots: &[Slot]) -> f64 {
        let (motion, machine, waypoint) = (&self.prepared.motion, self.prepared.machine(), slots[0].waypoint);
        let minutes: f64 = slots.iter().map(|slot| slot.minutes).sum();
        let spans = || (slots[0].span..=slots[slots.len() - 1].span).map(|span| motion.ends(span));
        let tip_feed = spans().map(|(from, to)| from.tip.distance(to.tip)).sum::<f64>() / minutes;
        let feed = match self.prepared.toolpath.waypoints[waypoint].feed {
            Feed::PerMinute(feed) if feed > tip_feed * 0.99 => feed,
            _ => tip_feed,
        };
        let of_machine = machine.and_then(|machine| machine.description.max_feed);
        let by_axes = machine.into_iter().flat_map(|machine| machine.axes()).map(|(axis, unit)| {
            let travel: f64 = spans().map(|(from, to)| (to.axes[axis] - from.axes[axis]).abs()).sum();
            // A control slows down by itself for an axis that cannot follow.
            (unit.speed * 60.0 * minutes / travel).max(1.0)
        });
        // A tool that only turns about its tip has no feed to limit.
        let by_feed = |most: f64| if feed > 1e-3 { most / feed } else { self.options.max_boost };
        let highest = self.options.max_feed.into_iter().chain(of_machine).map(by_feed).chain(by_axes);
        highest.fold(if self.draft.freedom(waypoint) == Freedom::Slower { 1.0 } else { f64::INFINITY }, f64::min)
    }

    /// A line that makes several moves gets the lowest of their factors, and None if one of them must stay.
    fn add_move(&self, slots: &[Slot], factors: &[f64], splits: bool, changes: &mut BTreeMap<u32, Option<Change>>) {
        let (index, toolpath) = (slots[0].waypoint, &self.prepared.toolpath);
        let (waypoint, freedom) = (&toolpath.waypoints[index], self.draft.freedom(index));
        if freedom == Freedom::None {
            return;
        }
        let (lowest, pieces) = (factors.iter().copied().fold(f64::INFINITY, f64::min), pieces(slots, factors));
        let change = changes.entry(waypoint.line).or_insert(Some(Change::Feed(lowest)));
        if slots[0].work == Work::Untouchable {
            *change = None;
        } else if splits && freedom == Freedom::Shape && pieces.len() > 1 {
            let moves =
                pieces.iter().map(|piece| faster(part_of(toolpath, index, piece.start..piece.end), piece.factor));
            *change = Some(Change::Moves(moves.collect()));
        } else if let Some(Change::Feed(factor)) = change {
            *factor = factor.min(lowest);
        }
    }
}

/// Shares of a move that have one feed.
struct Piece {
    start: f64,
    end: f64,
    mm: f64,
    factor: f64,
}

fn pieces(slots: &[Slot], factors: &[f64]) -> Vec<Piece> {
    let (mut pieces, mut mm_left) = (Vec::<Piece>::new(), slots.iter().map(|slot| slot.mm).sum::<f64>());
    for (slot, &factor) in slots.iter().zip(factors) {
        match pieces.last_mut() {
            Some(last) if last.factor == factor || last.mm.min(mm_left) < SHORTEST_PIECE_MM => {
                *last = Piece { end: slot.shares.end, mm: last.mm + slot.mm, factor: last.factor.min(factor), ..*last };
            }
            _ => pieces.push(Piece { start: slot.shares.start, end: slot.shares.end, mm: slot.mm, factor }),
        }
        mm_left -= slot.mm;
    }
    pieces
}

fn faster(waypoint: Waypoint, factor: f64) -> Waypoint {
    let feed = match waypoint.feed {
        Feed::PerMinute(feed) => Feed::PerMinute(feed * factor),
        Feed::InverseTime(rate) => Feed::InverseTime(rate * factor),
        Feed::Rapid => Feed::Rapid,
    };
    Waypoint { feed, ..waypoint }
}
