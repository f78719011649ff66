//! Cutter radius compensation.
//!
//! Each move is recorded at once, offset square to its own end. The next one in the plane then trims it back at an
//! inside corner, or rolls round an outside corner on an arc.

use crate::diagnostic::{Diagnostic, Result};
use crate::program::arcs::{SAME_POINT_MM, signed_angle, turn_between};
use crate::program::recorder::Recorder;
use crate::toolpath::{Arc, Waypoint};
use glam::DVec3;

/// Offset ends this near each other are joined without a corner, as rounded coordinates are never quite tangent.
const SMOOTH_MM: f64 = 0.002;

/// How far a move may be trimmed past its own start before the tool counts as not fitting.
const OVERRUN_MM: f64 = 0.01;

/// The code of an error that is settled by reading the program again with wear compensation.
pub const MEANT_AS_WEAR: &str = "assumed-wear-compensation";

/// The offset of a move near one of its ends.
#[derive(Clone, Copy)]
struct End {
    point: DVec3,
    tangent: DVec3,
    centre: Option<DVec3>,
}

#[derive(Clone, Copy)]
struct Previous {
    index: usize,
    end: End,
    is_entry: bool,
}

#[derive(Clone, Copy)]
pub struct Offset {
    /// Positive to the left, looking down `normal`.
    pub left: f64,
    pub normal: DVec3,
    /// The entry goes straight to the start of the next move's offset, as in Fanuc's type A.
    pub direct_entry: bool,
    /// Only a comment gave the radius, so a misfit shows that the offset was meant to hold wear.
    pub is_guess: bool,
}

#[derive(Default)]
pub struct Compensation {
    offset: Option<Offset>,
    previous: Option<Previous>,
    /// The tool is still beside the programmed point, though the offset has ended.
    is_leaving: bool,
}

fn does_not_fit(cause: &str, offset: Offset) -> Diagnostic {
    let radius = offset.left.abs();
    let message = format!(
        "cutter compensation by a radius of {radius:.3} mm {cause}, so a control would stop here; \
         if the program follows the tool's centre and the offset holds only wear, use wear compensation"
    );
    Diagnostic::error(if offset.is_guess { MEANT_AS_WEAR } else { "compensation-gouge" }, message)
}

impl Compensation {
    pub fn is_engaged(&self) -> bool {
        self.offset.is_some() || self.is_leaving
    }

    pub fn is_on(&self) -> bool {
        self.offset.is_some()
    }

    /// Whether the tool stands beside the programmed point.
    pub fn is_displaced(&self) -> bool {
        self.previous.is_some() || self.is_leaving
    }

    pub fn start(&mut self, offset: Offset) {
        if self.offset.is_none_or(|old| (old.left, old.normal) != (offset.left, offset.normal)) {
            self.cancel();
            self.offset = Some(offset).filter(|offset| offset.left != 0.0);
        }
    }

    pub fn cancel(&mut self) {
        self.is_leaving |= self.previous.take().is_some();
        self.offset = None;
    }

    /// After a move in machine coordinates, the offset is taken up anew.
    pub fn interrupt(&mut self) {
        (self.previous, self.is_leaving) = (None, false);
    }

    /// Records the offset of the programmed move from `from` to `to`.
    pub fn add(&mut self, from: DVec3, mut to: Waypoint, recorder: &mut Recorder) -> Result<()> {
        let was_leaving = std::mem::take(&mut self.is_leaving);
        let Some(offset) = self.offset else {
            if was_leaving && to.arc.is_some() {
                recorder.push(Waypoint { tip: from, arc: None, ..to.clone() })?;
            }
            return recorder.push(to);
        };
        let actual = recorder.path.before(recorder.path.waypoints.len()).0;
        if let Some(arc) = &mut to.arc {
            if arc.normal.cross(offset.normal).length() > 1e-6 {
                let message = "an arc leaves the plane of cutter compensation; cancel that with G40 first";
                return Err(Diagnostic::error("bad-arc", message));
            }
            (arc.radians, arc.normal) = (arc.radians * arc.normal.dot(offset.normal).signum(), offset.normal);
        } else if offset.flat(to.tip - from).length() < SAME_POINT_MM {
            return recorder.push(Waypoint { tip: offset.over(actual, to.tip), ..to });
        }
        let (start, end) = (offset.end_at(from, from, &to)?, offset.end_at(to.tip, from, &to)?);
        let is_entry = self.previous.is_none();
        if is_entry && offset.is_guess && offset.flat(to.tip - actual).length() < offset.left.abs() + OVERRUN_MM {
            return Err(does_not_fit("is no less than this lead-in", offset));
        }
        match self.previous {
            Some(previous) => offset.join(previous, from, start, &mut to, recorder)?,
            None => to.arc = to.arc.and_then(|arc| offset.entry_arc(actual, end, arc.radians)),
        }
        let end = End { centre: to.arc.as_ref().map(|arc| arc.centre), ..end };
        self.previous = Some(Previous { index: recorder.path.waypoints.len(), end, is_entry });
        recorder.push_always(Waypoint { tip: end.point, ..to })
    }
}

impl Offset {
    fn flat(self, vector: DVec3) -> DVec3 {
        vector.reject_from_normalized(self.normal)
    }

    /// `point`, at the height of `level`.
    fn over(self, point: DVec3, level: DVec3) -> DVec3 {
        point + (level - point).project_onto_normalized(self.normal)
    }

    fn end_at(self, point: DVec3, from: DVec3, to: &Waypoint) -> Result<End> {
        let tangent = match &to.arc {
            None => self.flat(to.tip - from),
            Some(arc) => {
                let radial = self.flat(point - arc.centre);
                if radial.length() - self.left * arc.radians.signum() < -SMOOTH_MM {
                    return Err(does_not_fit("is larger than this inside arc", self));
                }
                self.normal.cross(radial) * arc.radians.signum()
            }
        };
        let tangent = tangent.normalize_or_zero();
        let centre = to.arc.as_ref().map(|arc| arc.centre);
        Ok(End { point: point + self.normal.cross(tangent) * self.left, tangent, centre })
    }

    /// The arc from where the tool is that ends tangent to the offset path.
    fn entry_arc(self, from: DVec3, end: End, radians: f64) -> Option<Box<Arc>> {
        let (chord, inwards) = (self.flat(from - end.point), self.normal.cross(end.tangent) * radians.signum());
        let radius = chord.length_squared() / (2.0 * chord.dot(inwards));
        (radius > 0.0 && radius < 1e6).then(|| {
            let centre = end.point + inwards * radius;
            let turn = turn_between(from, end.point, centre, self.normal * radians.signum());
            Box::new(Arc { centre, normal: self.normal, radians: turn.copysign(radians) })
        })
    }

    /// Settles the corner at `apex`, between the recorded move and `next`, whose offset begins at `start`.
    fn join(
        self,
        previous: Previous,
        apex: DVec3,
        start: End,
        next: &mut Waypoint,
        recorder: &mut Recorder,
    ) -> Result<()> {
        let end = previous.end;
        let turn = signed_angle(end.tangent, start.tangent, self.normal);
        let reverses = end.tangent.dot(start.tangent) < -1.0 + 1e-12;
        let gap = self.flat(start.point - end.point).length();
        let direct = previous.is_entry && self.direct_entry && end.centre.is_none();
        if gap < SMOOTH_MM || direct {
            return self.move_end(previous, start.point, recorder);
        }
        if reverses || turn * self.left < 0.0 {
            let arc = Arc { centre: apex, normal: self.normal, radians: -turn.abs().copysign(self.left) };
            return recorder.push(Waypoint { tip: start.point, arc: Some(Box::new(arc)), ..next.clone() });
        }
        let crossing = self.crossing(end, start).or((gap < 10.0 * OVERRUN_MM).then_some(start.point));
        let crossing = crossing.ok_or_else(|| does_not_fit("does not fit into this corner", self))?;
        let left_over = match &mut next.arc {
            Some(arc) => self.turn_arc(arc, crossing, start.point),
            None => (next.tip - crossing).dot(start.tangent),
        };
        // The last move before G40 is often short, and controls let it run backwards; so only arcs are refused here.
        if left_over < -OVERRUN_MM && next.arc.is_some() {
            return Err(does_not_fit("does not fit into this corner", self));
        }
        self.move_end(previous, crossing, recorder)
    }

    /// Adds the turn from `from` to `to` to an arc, and returns the length that it has left.
    fn turn_arc(self, arc: &mut Arc, from: DVec3, to: DVec3) -> f64 {
        let (sign, radial) = (arc.radians.signum(), self.flat(from - arc.centre));
        arc.radians += signed_angle(radial, self.flat(to - arc.centre), self.normal);
        arc.radians * sign * radial.length()
    }

    /// Ends the previous move at `point`, with the moves along the normal that followed it.
    fn move_end(self, previous: Previous, point: DVec3, recorder: &mut Recorder) -> Result<()> {
        let from = recorder.path.before(previous.index).0;
        let moves = &mut recorder.path.waypoints[previous.index..];
        let left_over = match &mut moves[0].arc {
            Some(arc) => self.turn_arc(arc, previous.end.point, point),
            None => (point - from).dot(previous.end.tangent),
        };
        if left_over < -OVERRUN_MM && !previous.is_entry {
            return Err(does_not_fit("makes this move run backwards", self).at(moves[0].line));
        }
        moves.iter_mut().for_each(|waypoint| waypoint.tip = self.over(point, waypoint.tip));
        Ok(())
    }

    /// Where two offsets cross, nearest their ends.
    fn crossing(self, a: End, b: End) -> Option<DVec3> {
        let circle = |end: End, centre: DVec3| (self.over(centre, a.point), self.flat(end.point - centre).length());
        let (point, direction, (centre, radius)) = match (a.centre, b.centre) {
            (None, None) => {
                let across = self.normal.cross(b.tangent);
                return Some(a.point + a.tangent * (b.point - a.point).dot(across) / a.tangent.dot(across));
            }
            (None, Some(centre)) => (a.point, a.tangent, circle(b, centre)),
            (Some(centre), None) => (self.over(b.point, a.point), b.tangent, circle(a, centre)),
            (Some(first), Some(second)) => {
                // Two circles cross on their radical line.
                let ((first, r1), (second, r2)) = (circle(a, first), circle(b, second));
                let (towards, distance) = ((second - first).try_normalize()?, first.distance(second));
                let along = (distance * distance + r1 * r1 - r2 * r2) / (2.0 * distance);
                (first + towards * along, self.normal.cross(towards), (first, r1))
            }
        };
        let foot = point + (centre - point).project_onto_normalized(direction);
        let square = radius * radius - foot.distance_squared(centre);
        let half_chord = direction * square.max(0.0).sqrt();
        let middle = a.point.midpoint(b.point);
        let nearer = if (middle - foot).dot(direction) > 0.0 { foot + half_chord } else { foot - half_chord };
        (square > -2.0 * radius * SMOOTH_MM).then_some(nearer)
    }
}
