//! Whether a changed program may be used: the same part, and nothing new to find.

use super::Run;
use crate::diagnostic::{Diagnostic, Severity};
use crate::job::Prepared;
use crate::stock::{End, Family, Stock};
use crate::twin::{Detail, Finding, FindingKind};
use glam::{DVec3, UVec2};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// What rounding the coordinates of new points may move a surface by.
const ROUNDING_MM: f64 = 0.005;

/// New numbers have a decimal point, which draws this remark on the input's own numbers that have none.
const MISSING_POINT: &str = "missing-point";

/// Lines are those of the program before the change.
#[derive(Clone, Debug, PartialEq)]
pub enum Objection {
    /// Some of the input is unknown, and so is the stock after it.
    NotSimulated(Diagnostic),
    PartDiffers(DVec3),
    NewFinding {
        kind: FindingKind,
        line: Option<u32>,
    },
    NewRemark {
        message: String,
        line: Option<u32>,
    },
    LoadRose {
        tool: u32,
        percent: f64,
    },
}

impl Objection {
    pub fn code(&self) -> &'static str {
        match self {
            Self::NotSimulated(_) => "input-not-simulated",
            Self::PartDiffers(_) => "part-differs",
            Self::NewFinding { .. } => "new-finding",
            Self::NewRemark { .. } => "new-warning",
            Self::LoadRose { .. } => "load-rose",
        }
    }

    pub fn line(&self) -> Option<u32> {
        match self {
            Self::NotSimulated(Diagnostic { line, .. })
            | Self::NewFinding { line, .. }
            | Self::NewRemark { line, .. } => *line,
            Self::PartDiffers(_) | Self::LoadRose { .. } => None,
        }
    }

    pub(super) fn is_of_load(&self) -> bool {
        matches!(self, Self::LoadRose { .. } | Self::NewFinding { kind: FindingKind::Overload, .. })
    }

    pub(super) fn new_remark(remark: &Diagnostic, origins: Option<&[u32]>) -> Self {
        Self::NewRemark { message: remark.message.clone(), line: remark.line.and_then(|line| origin(origins, line)) }
    }
}

fn origin(origins: Option<&[u32]>, line: u32) -> Option<u32> {
    origins?.get(line.checked_sub(1)? as usize).copied()
}

/// `origins` give the old line of each new one. Without them, findings are only counted.
pub(super) fn objection(old: &Run, new: &Run, origins: Option<&[u32]>, part: &Stock) -> Option<Objection> {
    let is_new = |remark: &&Diagnostic| {
        remark.severity > Severity::Note
            && remark.code != MISSING_POINT
            && old.prepared.diagnostics.iter().all(|known| known.code != remark.code)
    };
    (new.prepared.diagnostics.iter().find(is_new).map(|remark| Objection::new_remark(remark, origins)))
        .or_else(|| new_finding(old, new, origins))
        .or_else(|| difference(part, &new.stock).map(Objection::PartDiffers))
}

fn new_finding(old: &Run, new: &Run, origins: Option<&[u32]>) -> Option<Objection> {
    let known: FxHashSet<_> = old.record.findings.iter().flat_map(|finding| places(finding, &old.prepared)).collect();
    let count = |run: &Run, kind| run.record.findings.iter().filter(|finding| finding.kind == kind).count();
    let (mut kinds, old_place) = (FxHashSet::default(), |finding: &Finding| match finding.place(&new.prepared)? {
        (0, line) => Some((0, origin(origins, line)?)),
        elsewhere => Some(elsewhere),
    });
    let mut is_new = |finding: &&Finding| match (finding.kind, old_place(finding).filter(|_| origins.is_some())) {
        // These belong to the cut as a whole, and begin on another line when it is shared out anew.
        (kind @ (FindingKind::Overload | FindingKind::Gouge), _) => kinds.insert(kind) && count(old, kind) == 0,
        (kind, Some(place)) => !known.contains(&(kind, place)),
        (kind, None) => kinds.insert(kind) && count(new, kind) > count(old, kind),
    };
    let is_of_points =
        |finding: &Finding| matches!(&finding.detail, Detail::Unchecked(remark) if remark.code == MISSING_POINT);
    let finding =
        new.record.findings.iter().filter(|finding| !is_of_points(finding)).find(|finding| is_new(finding))?;
    Some(Objection::NewFinding { kind: finding.kind, line: old_place(finding).map(|(_, line)| line) })
}

/// Its kind, with its own file and line and those of each move that it lasts for.
fn places(finding: &Finding, prepared: &Prepared) -> Vec<(FindingKind, (u16, u32))> {
    let moves = finding.waypoint.zip(prepared.waypoint_at(finding.end_time_s));
    let moves = moves.map_or(&[][..], |(first, last)| &prepared.toolpath.waypoints[first..=last.max(first)]);
    let lines = moves.iter().map(|waypoint| (waypoint.source, waypoint.line));
    lines.chain(finding.place(prepared)).map(|place| (finding.kind, place)).collect()
}

/// A point where the two surfaces are apart. A ray that grazes a wall may fall on either side of it, so a
/// difference counts where a ray and its neighbours in both directions all show it.
pub(super) fn difference(a: &Stock, b: &Stock) -> Option<DVec3> {
    let (grid, tolerance) = (a.grid(), ROUNDING_MM + 2.0 * a.grid().chord_tolerance());
    let differs = |family: Family, ray: UVec2| {
        let rays = [a, b].map(|stock| stock.ray(family, ray));
        let lacks = |own: usize| {
            let facing = |end: &End| family.to_local(end.normal).z;
            let is_matched = |end: &End| {
                let mut others =
                    rays[1 - own].iter().map(|other| if facing(end) < 0.0 { other.enter } else { other.exit });
                // One of the three families meets any surface more squarely than this.
                facing(end).abs() < 0.5
                    || others.any(|other| ((other.depth - end.depth) * facing(end)).abs() <= tolerance)
            };
            let solid = rays[own].iter().filter(|interval| interval.exit.depth - interval.enter.depth > tolerance);
            solid.flat_map(|interval| [interval.enter, interval.exit]).find(|end| !is_matched(end))
        };
        (rays[0] != rays[1]).then(|| lacks(0).or_else(|| lacks(1))).flatten()
    };
    Family::ALL.into_iter().find_map(|family| {
        let at = |ray: UVec2| {
            let end = differs(family, ray)?;
            let is_wide = [UVec2::X, UVec2::Y].iter().all(|&step| differs(family, ray + step).is_some());
            is_wide.then(|| grid.point(family, ray, end.depth))
        };
        let count = grid.rays(family);
        (0..count.y).into_par_iter().find_map_first(|v| (0..count.x).find_map(|u| at(UVec2::new(u, v))))
    })
}
