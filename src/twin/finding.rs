//! What the twin finds, as data. `report` puts it into words.

use crate::collision::{Party, StockContact};
use crate::diagnostic::{Diagnostic, Severity};
use crate::job::Prepared;
use crate::machine::{Moment, OvertravelCause, SpanKind};
use crate::tool::ToolPart;
use glam::DVec3;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FindingKind {
    RapidIntoStock,
    SpindleStopped,
    ShankCollision,
    HolderCollision,
    FixtureCollision,
    MachineCollision,
    Overtravel,
    Gouge,
    Overload,
    WrongLengthOffset,
    Unchecked,
    NearMiss,
    ShortBlank,
    ToolMisuse,
    Doubtful,
}

impl FindingKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::RapidIntoStock => "rapid-into-stock",
            Self::SpindleStopped => "spindle-stopped",
            Self::ShankCollision => "shank-collision",
            Self::HolderCollision => "holder-collision",
            Self::FixtureCollision => "fixture-collision",
            Self::MachineCollision => "machine-collision",
            Self::Overtravel => "overtravel",
            Self::Gouge => "gouge",
            Self::Overload => "overload",
            Self::Unchecked => "unchecked",
            Self::NearMiss => "near-miss",
            Self::ShortBlank => "short-blank",
            Self::WrongLengthOffset => "wrong-length-offset",
            Self::ToolMisuse => "tool-misuse",
            Self::Doubtful => "doubtful",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::NearMiss | Self::ShortBlank | Self::ToolMisuse | Self::Doubtful => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Whether a real machine would have stopped there, by an alarm or a crash.
    pub fn stops_the_machine(self) -> bool {
        self.severity() == Severity::Error
            && !matches!(self, Self::Gouge | Self::Overload | Self::WrongLengthOffset | Self::Unchecked)
    }
}

/// What a tool or a machine may have a limit on, beside the removal rate: in N, W, mm and mm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strain {
    Force,
    Power,
    Depth,
    Width,
}

impl Strain {
    pub const ALL: [Self; 4] = [Self::Force, Self::Power, Self::Depth, Self::Width];

    pub fn needs_material(self) -> bool {
        matches!(self, Self::Force | Self::Power)
    }
}

/// A cut that a tool is not made for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Misuse {
    DraggedDrill,
    TapInSolid,
    Backwards,
    /// Above the spindle's limit, in rpm.
    TooFast {
        limit: f64,
    },
}

/// The figures of a finding. Each is the worst over its whole length.
#[derive(Clone, Debug, PartialEq)]
pub enum Detail {
    /// The first body moves with the spindle, if either does.
    Contact([Party; 2]),
    Overtravel(OvertravelCause),
    /// The target reaches beyond the stock: by a cut, or with `ShortBlank` from the start.
    Missing {
        depth_mm: f64,
    },
    /// Removal rates in mm³/min.
    Overload {
        rate: f64,
        limit: f64,
    },
    /// Any other overload.
    Excess {
        strain: Strain,
        value: f64,
        limit: f64,
    },
    Misuse(Misuse),
    /// What the program's reader said.
    Unchecked(Diagnostic),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub kind: FindingKind,
    pub detail: Detail,
    /// The move in which it begins. None for what belongs to no move.
    pub waypoint: Option<usize>,
    /// When it begins and ends.
    pub time_s: f64,
    pub end_time_s: f64,
    /// The tip at first contact, in workpiece coordinates.
    pub position: DVec3,
    /// The place to look at, likewise.
    pub point: DVec3,
}

impl Finding {
    /// One that begins at `from`, with the tip as the place to look at.
    pub fn during(prepared: &Prepared, [from, to]: [Moment; 2], kind: FindingKind, detail: Detail) -> Self {
        let (motion, position) = (&prepared.motion, prepared.motion.tip_at(from));
        let waypoint = (motion.spans() > 0).then(|| prepared.waypoint_of(from.span));
        let (time_s, end_time_s) = (motion.time_at(from), motion.time_at(to).max(motion.time_at(from)));
        Self { kind, detail, waypoint, time_s, end_time_s, position, point: position }
    }

    pub fn of_stock_contact(prepared: &Prepared, span: usize, contact: &StockContact) -> Self {
        let kind = match contact.part {
            _ if contact.near_miss => FindingKind::NearMiss,
            ToolPart::Holder => FindingKind::HolderCollision,
            ToolPart::Shank => FindingKind::ShankCollision,
            ToolPart::Cutter if prepared.motion.ends(span).1.kind == SpanKind::Rapid => FindingKind::RapidIntoStock,
            ToolPart::Cutter => FindingKind::SpindleStopped,
        };
        let during = [contact.from_share, contact.to_share].map(|share| Moment { span, share });
        let detail = Detail::Contact([Party::Tool(contact.part), Party::Stock]);
        Self { point: contact.point, ..Self::during(prepared, during, kind, detail) }
    }

    pub fn is_error(&self) -> bool {
        self.kind.severity() == Severity::Error
    }

    /// False if its `point` tells nothing.
    pub fn has_place(&self) -> bool {
        !matches!(self.detail, Detail::Unchecked(_))
    }

    /// The index of its file among the toolpath's sources, and its line there.
    pub fn place(&self, prepared: &Prepared) -> Option<(u16, u32)> {
        if let Detail::Unchecked(diagnostic) = &self.detail {
            return prepared.place_of(diagnostic);
        }
        self.waypoint.map(|index| &prepared.toolpath.waypoints[index]).map(|waypoint| (waypoint.source, waypoint.line))
    }

    pub fn file<'a>(&self, prepared: &'a Prepared) -> Option<&'a str> {
        Some(&prepared.toolpath.sources.get(usize::from(self.place(prepared)?.0))?.name)
    }

    pub fn step(&self, prepared: &Prepared) -> Option<usize> {
        self.waypoint.map(|index| prepared.toolpath.waypoints[index].step as usize)
    }

    /// The bodies to paint.
    pub fn bodies(&self, prepared: &Prepared) -> Vec<Party> {
        match (&self.detail, prepared.machine()) {
            (&Detail::Contact(bodies), _) => bodies.into(),
            (&Detail::Overtravel(OvertravelCause::Limit { axis, .. }), Some(machine)) => {
                let moves =
                    |&part: &usize| machine.parts[part].unit.is_some_and(|unit| machine.units[unit].axis == Some(axis));
                (0..machine.parts.len()).filter(moves).map(Party::Part).collect()
            }
            _ if matches!(self.kind, FindingKind::Gouge | FindingKind::Overload | FindingKind::ToolMisuse) => {
                vec![Party::Tool(ToolPart::Cutter)]
            }
            _ => Vec::new(),
        }
    }
}

/// Puts findings in time order, and drops the near misses that became contacts.
pub fn put_in_order(findings: &mut Vec<Finding>) {
    findings.sort_by(|a, b| a.time_s.total_cmp(&b.time_s).then(a.kind.cmp(&b.kind)));
    // For each pair of bodies: when each contact begins, and the latest end of any up to it.
    let mut contacts = BTreeMap::<[Party; 2], Vec<(f64, f64)>>::new();
    for finding in findings.iter().filter(|finding| finding.is_error()) {
        if let Detail::Contact(bodies) = finding.detail {
            let times = contacts.entry(bodies).or_default();
            times.push((finding.time_s, times.last().map_or(0.0, |&(_, end)| end).max(finding.end_time_s)));
        }
    }
    findings.retain(|near| {
        let (FindingKind::NearMiss, Detail::Contact(bodies)) = (near.kind, &near.detail) else { return true };
        let times = contacts.get(bodies).map_or(&[][..], Vec::as_slice);
        let begun = &times[..times.partition_point(|&(from, _)| from <= near.end_time_s)];
        begun.last().is_none_or(|&(_, to)| to < near.time_s)
    });
}
