//! `,R` and `,C`: a line waits for the next one, and their corner is rounded or chamfered.

use super::block::Corner;
use super::interpreter::Interpreter;
use crate::diagnostic::{Diagnostic, Result};
use crate::toolpath::{Arc, Feed, Waypoint};
use glam::DVec3;

pub struct PendingCorner {
    from: DVec3,
    line: Waypoint,
    corner: Corner,
}

pub fn misplaced_corner() -> Diagnostic {
    Diagnostic::error("unsupported-corner", "`,R` and `,C` are simulated only between two G1 lines")
}

impl Interpreter<'_> {
    /// A straight move, whose end is cut back if it has a `corner`.
    #[inline]
    pub fn go_to_corner(&mut self, target: DVec3, feed: Feed, corner: Option<Corner>) -> Result<()> {
        let mut from = self.advance(target);
        if let Some(pending) = self.corner.take() {
            from = self.turn_corner(pending)?;
        }
        let line = self.waypoint(self.tip, feed);
        let Some(corner) = corner else { return self.emit(from, line) };
        self.corner = Some(PendingCorner { from, line, corner });
        Ok(())
    }

    /// Returns where the next line begins.
    fn turn_corner(&mut self, PendingCorner { from, line, corner }: PendingCorner) -> Result<DVec3> {
        let apex = line.tip;
        let (before, after) = ((apex - from).normalize_or_zero(), (self.tip - apex).normalize_or_zero());
        let Some(normal) = before.cross(after).try_normalize() else { return self.emit(from, line).map(|()| apex) };
        let radians = before.angle_between(after);
        let cut = match corner {
            Corner::Round(radius) => radius * (radians / 2.0).tan(),
            Corner::Chamfer(size) => size,
        };
        if cut > apex.distance(from).min(apex.distance(self.tip)) + 1e-6 {
            return Err(Diagnostic::error("bad-gcode", "the corner is larger than one of its lines").at(line.line));
        }
        let (start, end) = (apex - before * cut, apex + after * cut);
        let arc = match corner {
            Corner::Round(radius) if radius > 0.0 => {
                Some(Box::new(Arc { centre: start + normal.cross(before) * radius, normal, radians }))
            }
            _ => None,
        };
        self.emit(from, Waypoint { tip: start, ..line.clone() })?;
        self.emit(start, Waypoint { tip: end, arc, ..line })?;
        Ok(end)
    }

    pub fn check_no_corner_waits(&self) -> Result<()> {
        self.corner.as_ref().map_or(Ok(()), |pending| Err(misplaced_corner().at(pending.line.line)))
    }
}
