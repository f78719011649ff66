//! What a run leaves behind: findings, and the volume and load of each step and span.

use super::load::{LoadMeter, SpanLoad};
use super::{Detail, Finding, FindingKind, put_in_order};
use crate::collision::{BodyContact, Party, StockContact, StrokeOutcome};
use crate::diagnostic::{Diagnostic, Severity};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::Stock;
use crate::tool::ToolPart;
use bevy_ecs::prelude::*;
use glam::DVec3;
use std::collections::BTreeMap;
use std::ops::Range;

/// The warnings which say that the real machine may do otherwise than the simulated one.
const DOUBTS: &[&str] = &[
    "assumed-feed",
    "assumed-offset",
    "assumed-radius-offset",
    "bad-arc",
    "bad-cycle",
    "compensation-left-on",
    "doubtful-axis",
    "doubtful-entity",
    "doubtful-feed",
    "doubtful-length",
    "incremental-g53",
    "missing-point",
    "moves-after-end",
    "no-length-offset",
    "origin-off-pivot",
    "spindle-after-stop",
    "tool-change-in-cut",
    "truncated-file",
    "unchecked-back-boring",
    "unknown-parameter",
    "unused-word",
    "wrong-length-offset",
    "zero-radius-offset",
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepRecord {
    pub removed_mm3: f64,
    /// The least stick-out that keeps the holder clear of the stock.
    pub min_stickout_mm: f64,
    pub peak_mrr: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// In time order, and one for each continuous contact.
    pub findings: Vec<Finding>,
    /// One for each of the toolpath's steps.
    pub steps: Vec<StepRecord>,
    /// One for each of the motion's spans.
    pub loads: Vec<SpanLoad>,
    pub initial_mm3: f64,
}

impl Record {
    pub fn removed_mm3(&self) -> f64 {
        self.steps.iter().fold(0.0, |sum, step| sum + step.removed_mm3)
    }

    /// The first findings, in time order, for a list that has room for only so many. Errors take the room first.
    pub fn foremost(&self, room: usize) -> impl Iterator<Item = &Finding> {
        let errors = self.findings.iter().filter(|finding| finding.is_error()).take(room).count();
        let mut left = [room - errors, errors];
        self.findings.iter().filter(move |finding| {
            let left = &mut left[usize::from(finding.is_error())];
            left.checked_sub(1).map(|less| *left = less).is_some()
        })
    }

    /// In mm³/min.
    pub fn peak_mrr(&self) -> f64 {
        self.steps.iter().map(|step| step.peak_mrr).fold(0.0, f64::max)
    }
}

#[derive(Resource)]
pub struct Recorder {
    /// Its findings are in the order that they were found in.
    record: Record,
    meter: LoadMeter,
    volume: f64,
    /// The tip's travel up to the span that is being recorded.
    travelled_mm: f64,
    /// For each kind and body, the index of its last finding and the travel at which that ended.
    open: BTreeMap<(FindingKind, Party), (usize, f64)>,
}

impl Recorder {
    /// It begins with what is known before any cut.
    pub fn new(prepared: &Prepared) -> Self {
        let overtravel = prepared.motion.overtravel.iter().map(|overtravel| {
            let (from, to, detail) = (overtravel.from, overtravel.to, Detail::Overtravel(overtravel.cause));
            Finding::during(prepared, [from, to], FindingKind::Overtravel, detail)
        });
        let remarks = prepared.diagnostics.iter().filter_map(|diagnostic| of_remark(prepared, diagnostic));
        let record = Record {
            findings: overtravel.chain(remarks).collect(),
            steps: vec![StepRecord::default(); prepared.toolpath.steps.len()],
            loads: vec![SpanLoad::default(); prepared.motion.spans()],
            initial_mm3: prepared.stock.volume(),
        };
        Self {
            volume: record.initial_mm3,
            record,
            meter: LoadMeter::default(),
            travelled_mm: 0.0,
            open: BTreeMap::new(),
        }
    }

    /// `outcomes` are those of the spans that sweep. All are of one step.
    pub fn add_batch(&mut self, prepared: &Prepared, spans: Range<usize>, outcomes: &[StrokeOutcome]) {
        let (mut outcomes, step) = (outcomes.iter(), prepared.step_of(spans.start));
        let limit = rate_limit(prepared, step);
        for span in spans {
            let (from, to) = prepared.motion.ends(span);
            if let Some(outcome) = to.kind.sweeps().then(|| outcomes.next()).flatten() {
                outcome.contacts.iter().for_each(|contact| self.add_contact(prepared, span, contact));
                let peak = self.add_load(prepared, span, outcome, limit.unwrap_or(f64::INFINITY));
                self.record.steps[step].peak_mrr = self.record.steps[step].peak_mrr.max(peak);
            }
            self.travelled_mm += from.tip.distance(to.tip);
        }
    }

    pub fn add_body_contact(&mut self, prepared: &Prepared, contact: &BodyContact) {
        let kind = match contact.parties {
            _ if contact.near_miss => FindingKind::NearMiss,
            [Party::Attachment, Party::Stock] => FindingKind::HolderCollision,
            _ if contact.is_fixture() => FindingKind::FixtureCollision,
            _ => FindingKind::MachineCollision,
        };
        let finding = Finding::during(prepared, [contact.from, contact.to], kind, Detail::Contact(contact.parties));
        self.record.findings.push(Finding { point: contact.point, ..finding });
    }

    /// `stock` is as the step leaves it.
    pub fn add_grazes(&mut self, prepared: &Prepared, step: usize, stock: &Stock) {
        super::grazes::add(&mut self.record.findings, prepared, step, stock);
    }

    pub fn end_step(&mut self, step: usize, volume: f64, min_stickout_mm: f64) {
        let removed_mm3 = (std::mem::replace(&mut self.volume, volume) - volume).max(0.0);
        self.record.steps[step] = StepRecord { removed_mm3, min_stickout_mm, ..self.record.steps[step] };
    }

    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = self.record.findings.clone();
        put_in_order(&mut findings);
        findings
    }

    pub fn finish(mut self) -> Record {
        put_in_order(&mut self.record.findings);
        self.record
    }

    fn add_contact(&mut self, prepared: &Prepared, span: usize, contact: &StockContact) {
        let during = [contact.from_share, contact.to_share].map(|share| Moment { span, share });
        self.join(prepared, Party::Tool(contact.part), during, Finding::of_stock_contact(prepared, span, contact));
    }

    /// Returns the span's highest rate.
    fn add_load(&mut self, prepared: &Prepared, span: usize, outcome: &StrokeOutcome, limit: f64) -> f64 {
        let (mut peak, mut over) = (0.0f64, Vec::new());
        self.meter.measure(prepared, span, &outcome.load, |slot, rate| {
            peak = peak.max(rate);
            over.extend((rate > limit).then_some((slot, rate)));
        });
        self.record.loads[span] = SpanLoad { removed_mm3: outcome.removed_mm3 as f32, peak_mrr: peak as f32 };
        for (slot, rate) in over {
            let during =
                [slot, slot + 1].map(|slot| Moment { span, share: slot as f64 / outcome.load.len().max(1) as f64 });
            let finding = Finding::during(prepared, during, FindingKind::Overload, Detail::Overload { rate, limit });
            self.join(prepared, Party::Tool(ToolPart::Cutter), during, finding);
        }
        peak
    }

    /// Lengthens the last finding of its kind instead, if the gap between them is too small for the rays to be sure of.
    fn join(&mut self, prepared: &Prepared, body: Party, during: [Moment; 2], finding: Finding) {
        let (start, end) = prepared.motion.ends(during[0].span);
        let [from_mm, to_mm] = during.map(|at| self.travelled_mm + DVec3::distance(start.tip, end.tip) * at.share);
        let gap_mm = prepared.least_gap_mm();
        let findings = &mut self.record.findings;
        match self.open.get_mut(&(finding.kind, body)).filter(|(_, until_mm)| from_mm - until_mm <= gap_mm) {
            Some((index, until_mm)) => {
                let last = &mut findings[*index];
                (*until_mm, last.end_time_s) = (until_mm.max(to_mm), last.end_time_s.max(finding.end_time_s));
                if let (Detail::Overload { rate: worst, .. }, Detail::Overload { rate, .. }) =
                    (&mut last.detail, finding.detail)
                {
                    *worst = worst.max(rate);
                }
            }
            None => {
                self.open.insert((finding.kind, body), (findings.len(), to_mm));
                findings.push(finding);
            }
        }
    }
}

/// The lower of the tool's and the machine's limits on the removal rate.
pub fn rate_limit(prepared: &Prepared, step: usize) -> Option<f64> {
    let of_machine = prepared.machine().and_then(|machine| machine.description.spindle.max_mrr);
    prepared.tool_of(step).and_then(|tool| tool.spec.max_mrr).into_iter().chain(of_machine).reduce(f64::min)
}

/// What could not be simulated or may not run as simulated, at the time when it would.
fn of_remark(prepared: &Prepared, diagnostic: &Diagnostic) -> Option<Finding> {
    let kind = match diagnostic.severity {
        Severity::Error if diagnostic.code == "wrong-length-offset" => FindingKind::WrongLengthOffset,
        Severity::Error => FindingKind::Unchecked,
        Severity::Warning if DOUBTS.contains(&diagnostic.code) => FindingKind::Doubtful,
        _ => return None,
    };
    let (toolpath, place) = (&prepared.toolpath, prepared.place_of(diagnostic));
    let step = toolpath.steps.iter().position(|step| step.skipped.is_some() && Some(step.line) == diagnostic.line);
    let follows = |(source, line)| {
        toolpath.waypoints.iter().position(|w| w.source == source && w.line >= line).unwrap_or(toolpath.waypoints.len())
    };
    let next_move = step.map(|step| prepared.step_moves(step).start).or_else(|| place.map(follows)).unwrap_or(0);
    let at = Moment { span: prepared.spans_of(next_move..next_move).start, share: 0.0 };
    let detail = Detail::Unchecked(diagnostic.clone());
    Some(Finding { waypoint: None, ..Finding::during(prepared, [at; 2], kind, detail) })
}
