//! CYCLE: while one is on, each GOTO is the top of a hole.

use super::reader::{Rate, Reader};
use super::statement::{Statement, bad};
use crate::diagnostic::Result;
use crate::program::recorder::PECK_CLEARANCE_MM;
use crate::toolpath::Feed;
use glam::DVec3;

const FEED_UNITS: [&str; 4] = ["MMPM", "IPM", "MMPR", "IPR"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Drill,
    Deep,
    BreakChip,
    Tap,
    /// Feeds out again.
    Ream,
}

/// Heights are in mm above the top of the hole.
#[derive(Clone, Copy)]
pub struct Cycle {
    kind: Kind,
    depth: f64,
    approach: f64,
    /// None goes back to the height at which the tool came.
    retract: Option<f64>,
    peck: f64,
    dwell: (f64, bool),
    rate: Option<Rate>,
}

impl Reader<'_> {
    pub fn set_cycle(&mut self, statement: &Statement) -> Result<()> {
        if statement.has(&["OFF", "ON", "INIT", "CLEAR"]) && statement.numbers.is_empty() {
            self.cycle_is_on = statement.has(&["ON"]) && self.cycle.is_some();
            return Ok(());
        }
        let kind = match () {
            () if statement.has(&["BRKCHP"]) => Kind::BreakChip,
            () if statement.has(&["DEEP", "DEEP2", "DEEPHL"]) => Kind::Deep,
            () if statement.has(&["TAP"]) => Kind::Tap,
            () if statement.has(&["DRAG", "NODRAG", "MANUAL", "ORIENT"]) => Kind::Drill,
            () if statement.has(&["BORE", "REAM"]) && !statement.has(&["BACK"]) => Kind::Ream,
            () if statement.has(&["DRILL", "FACE", "CBORE", "CSINK", "SPOT"]) => Kind::Drill,
            () => return Err(bad(format!("CYCLE/{:.40} is no cycle that milltwin simulates", statement.text))),
        };
        // Without words, the numbers are depth, feed and clearance.
        let named_depth = statement.after(&["FEDTO", "DEPTH"]);
        let in_order = |index: usize| statement.numbers.get(index).copied().filter(|_| named_depth.is_none());
        let depth = named_depth.or(in_order(0).filter(|_| !statement.has(&["DIAM", "DIAMET"])));
        let approach = statement.after(&["RAPTO", "CLEAR"]).or(in_order(2)).unwrap_or(0.0) * self.unit;
        let feed = in_order(1).or(statement.after(&FEED_UNITS)).filter(|&feed| feed != 0.0);
        let retract =
            statement.after(&["RTRCTO", "RETURN"]).map_or(approach, |height| (height * self.unit).max(approach));
        self.cycle = Some(Cycle {
            kind,
            depth: depth.ok_or_else(|| bad("the cycle has no depth"))?.abs() * self.unit,
            approach,
            retract: (!statement.has(&["AUTO"])).then_some(retract),
            peck: statement.after(&["STEP", "INCR", "1STPECK", "PECK"]).map_or(0.0, |step| step.abs() * self.unit),
            dwell: (statement.after(&["DWELL", "REV"]).unwrap_or(0.0), statement.has(&["REV"])),
            rate: feed.map(|feed| self.rate_in(statement, Some(feed))).transpose()?.or(self.rate),
        });
        self.cycle_is_on = true;
        Ok(())
    }

    pub fn make_hole(&mut self, top: DVec3) -> Result<()> {
        let (Some(cycle), axis) = (self.cycle, self.axis) else { return Ok(()) };
        let at = |height: f64| top + axis * height;
        let (came_at, feed) = ((self.tip - top).dot(axis), self.feed(cycle.rate));
        if came_at < cycle.approach {
            self.line_to(self.tip + axis * (cycle.approach - came_at), Feed::Rapid)?;
        }
        self.line_to(at(came_at.max(cycle.approach)), Feed::Rapid)?;
        self.line_to(at(cycle.approach), Feed::Rapid)?;
        let (first, rpm) = (self.recorder.path.waypoints.len(), self.rpm);
        // A peck too small to show in a coordinate would never reach the bottom.
        let (mut height, peck) = (0.0, cycle.peck.max(1e-3));
        while matches!(cycle.kind, Kind::Deep | Kind::BreakChip)
            && cycle.peck > 0.0
            && height - peck > 1e-9 - cycle.depth
        {
            height -= peck;
            self.line_to(at(height), feed)?;
            if cycle.kind == Kind::Deep {
                self.line_to(at(cycle.approach), Feed::Rapid)?;
            }
            self.line_to(at(height + PECK_CLEARANCE_MM), Feed::Rapid)?;
        }
        self.line_to(at(-cycle.depth), feed)?;
        self.wait(cycle.dwell.0, cycle.dwell.1)?;
        if cycle.kind == Kind::Tap {
            self.rpm = rpm.map(|rpm| -rpm);
            self.line_to(at(cycle.approach), feed)?;
            self.recorder.synchronise_from(first);
            self.rpm = rpm;
        } else if cycle.kind == Kind::Ream {
            self.line_to(at(cycle.approach), feed)?;
        }
        self.line_to(at(cycle.retract.unwrap_or(came_at.max(cycle.approach))), Feed::Rapid)
    }
}
