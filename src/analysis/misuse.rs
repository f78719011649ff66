//! Cuts that break a tool though only its cutting part touches the stock.

use crate::job::Prepared;
use crate::machine::Moment;
use crate::program::Language;
use crate::tool::{Tool, ToolKind};
use crate::toolpath::{Feed, Waypoint};
use crate::twin::{Detail, Finding, FindingKind, Misuse, SpanLoad};
use std::f64::consts::PI;

/// A thread takes about a third of its tap's section, so a tap that takes this share has no hole.
const SOLID_SHARE: f64 = 0.7;

/// Allows for the error of one span's volume.
const MARGIN: f64 = 1.25;

/// Less than this many of the stock's cells is no cut to judge by.
const LEAST_CELLS: f64 = 2.0;

/// The first of each kind in each step. It ends with the last.
pub fn misuses(prepared: &Prepared, loads: &[SpanLoad]) -> Vec<Finding> {
    let is_named = !prepared.diagnostics.iter().any(|diagnostic| diagnostic.code == "assumed-machine");
    let max_rpm = prepared.machine().filter(|_| is_named).and_then(|machine| machine.description.spindle.max_rpm);
    // ISO 14649 states each tool's hand, and its reader turns the spindle to suit.
    let knows_hand = prepared
        .toolpath
        .sources
        .first()
        .is_some_and(|source| matches!(Language::of(source), Language::Part21 | Language::Xml));
    let mut findings: Vec<Finding> = Vec::new();
    for (span, load) in
        loads.iter().enumerate().filter(|(span, load)| load.removed_mm3 > 0.0 && prepared.may_cut(*span))
    {
        let waypoint = &prepared.toolpath.waypoints[prepared.waypoint_of(span)];
        let step = waypoint.step as usize;
        let Some(tool) = prepared.tool_of(step) else { continue };
        let cut = Cut { prepared, span, load: *load, waypoint, tool };
        let rpm = f64::from(waypoint.spindle_rpm);
        let found = [
            cut.drags_a_drill().then_some(Misuse::DraggedDrill),
            cut.taps_solid().then_some(Misuse::TapInSolid),
            (rpm < 0.0 && !waypoint.synchronised && !knows_hand).then_some(Misuse::Backwards),
            max_rpm.filter(|&limit| rpm.abs() > limit).map(|limit| Misuse::TooFast { limit }),
        ];
        for detail in found.into_iter().flatten().map(Detail::Misuse) {
            let during = [0.0, 1.0].map(|share| Moment { span, share });
            let of_step = |known: &&mut Finding| known.step(prepared) == Some(step);
            match findings.iter_mut().rev().take_while(of_step).find(|known| known.detail == detail) {
                Some(known) => known.end_time_s = prepared.motion.time_at(during[1]),
                None => findings.push(Finding::during(prepared, during, FindingKind::ToolMisuse, detail)),
            }
        }
    }
    findings
}

struct Cut<'a> {
    prepared: &'a Prepared,
    span: usize,
    load: SpanLoad,
    waypoint: &'a Waypoint,
    tool: &'a Tool,
}

impl Cut<'_> {
    fn pitch(&self) -> f64 {
        self.prepared.stock.grid().nominal_pitch
    }

    fn section(&self) -> f64 {
        PI * self.tool.diameter.powi(2) / 4.0
    }

    /// A spot drill may chamfer with its point, so only a cut larger than the point can make counts.
    fn drags_a_drill(&self) -> bool {
        if self.tool.spec.kind != ToolKind::Drill {
            return false;
        }
        let ((from, to), radius) = (self.prepared.motion.ends(self.span), self.tool.diameter / 2.0);
        let travel = to.tip - from.tip;
        let (sideways, down) = (travel.reject_from_normalized(to.axis).length(), (-travel.dot(to.axis)).max(0.0));
        let widest = self.tool.cutter.edges().iter().find(|edge| edge.to.x >= radius - 1e-6);
        let by_the_point = radius * widest.map_or(0.0, |edge| edge.to.y) * sideways + self.section() * down;
        sideways > down && f64::from(self.load.removed_mm3) > MARGIN * by_the_point + LEAST_CELLS * self.pitch().powi(3)
    }

    /// It takes a known tap, wide enough to be measured, and a known stock.
    fn taps_solid(&self) -> bool {
        let assumed = &self.prepared.assumed;
        let (Feed::PerMinute(feed), true) = (self.waypoint.feed, self.waypoint.synchronised) else { return false };
        assumed.stock.is_none()
            && !assumed.tools.contains(&self.tool.spec.number)
            && self.tool.diameter >= 4.0 * self.pitch()
            && f64::from(self.load.peak_mrr) / feed > SOLID_SHARE * self.section()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Job;
    use crate::job::tests::{SHORT_TOOL, job, prepared};
    use crate::twin::Twin;

    fn found(job: &Job) -> Vec<(Detail, u32)> {
        let prepared = prepared(job);
        let findings = misuses(&prepared, &Twin::checking(prepared.clone(), None).finish().0.loads);
        findings.iter().map(|finding| (finding.detail.clone(), finding.place(&prepared).unwrap().1)).collect()
    }

    #[test]
    fn a_drill_may_chamfer_with_its_point_but_not_mill() {
        let dragged = |depth| job(&format!("G0 X10 Y20 Z2; G1 Z-{depth} F100; X30; Y30"), "1:drill,d=6,angle=90");
        assert_eq!(found(&dragged(2.9)), []);
        assert_eq!(found(&dragged(8.0)), [(Detail::Misuse(Misuse::DraggedDrill), 6)]);
    }

    #[test]
    fn a_tap_needs_a_hole_of_its_depth() {
        let tapped = |hole_depth| {
            let blocks = format!("G0 X10 Y20 Z5; G81 Z-{hole_depth} R2 F100; G80; T2 M6; S500 M3; G84 Z-12 R3 F500");
            let mut job = job(&blocks, "1:drill,d=5");
            job.tools.push("2:flat,d=6".parse().unwrap());
            job
        };
        assert_eq!(found(&tapped(14)), []);
        assert_eq!(found(&tapped(10)), [(Detail::Misuse(Misuse::TapInSolid), 9)]);
    }

    #[test]
    fn the_spindle_turns_forwards_and_within_its_rating() {
        let slot = |spindle: &str| job(&format!("{spindle}; G0 X-10 Y20 Z-2; G1 X30 F500; X60"), SHORT_TOOL);
        assert_eq!(found(&slot("M4")), [(Detail::Misuse(Misuse::Backwards), 6)]);
        let on = |machine: Option<&str>, spindle| found(&Job { machine: machine.map(Into::into), ..slot(spindle) });
        assert_eq!(on(Some("vmc"), "S15001"), [(Detail::Misuse(Misuse::TooFast { limit: 15_000.0 }), 6)]);
        assert_eq!((on(Some("vmc"), "S15000"), on(None, "S15001")), (vec![], vec![]));
    }
}
