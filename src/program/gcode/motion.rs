//! Lines, arcs and splines, from a block's words to the waypoint list.

use super::block::{AXES, Block, GCode, LINEAR_AXES, ROTARY_AXES, letters};
use super::corners::misplaced_corner;
use super::interpreter::{FeedMode, Interpreter};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::program::arcs::{SAME_POINT_MM, turn_between};
use crate::program::recorder::ASSUMED_RPM;
use crate::toolpath::{Anchors, Arc, Feed, Waypoint};
use glam::DVec3;
use std::f64::consts::TAU;

const SPLINE_TOLERANCE_MM: f64 = 0.001;

/// More than any tap or face mill advances.
const MOST_MM_PER_TURN: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    Xy,
    Zx,
    Yz,
}

impl Plane {
    /// The indices of its first axis, its second and its normal.
    pub fn axes(self) -> [usize; 3] {
        [[0, 1, 2], [2, 0, 1], [1, 2, 0]][self as usize]
    }

    pub fn normal(self) -> DVec3 {
        DVec3::AXES[self.axes()[2]]
    }

    pub fn code(self) -> u8 {
        17 + self as u8
    }
}

fn bad_arc(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-arc", message)
}

impl Interpreter<'_> {
    #[inline]
    pub fn move_as_programmed(&mut self, block: &Block) -> Result<()> {
        let is_arc = matches!(self.modes.motion, 20 | 30) && self.cycle.is_none();
        if self.modes.motion <= 10 && block.has_any(letters("IJKR")) {
            self.check_arc_words(block);
        }
        if !block.has_any(if is_arc { AXES | letters("IJKR") } else { AXES | self.other_moving_words(block) }) {
            return Ok(());
        }
        self.prepare_move(block);
        if self.cycle.is_some() {
            return self.run_cycle(block);
        }
        let target = self.target(block);
        self.turn_as_programmed(block)?;
        match self.modes.motion {
            0 => {
                if block.get(b'Z').is_some() && !self.modes.incremental {
                    self.check_length_of_rapid(self.frames.to_workpiece(target).z);
                }
                self.go(target, Feed::Rapid)?;
            }
            10 => {
                let feed = self.feed(block.has_any(LINEAR_AXES) && target != self.position);
                self.go_to_corner(target, feed, block.corner)?;
            }
            20 | 30 => self.arc(block, target)?,
            code => self.spline(code, block, target)?,
        }
        if block.corner.is_some() && self.modes.motion != 10 {
            return Err(misplaced_corner());
        }
        if self.calls.modal.is_some() { self.call_modal_macro() } else { Ok(()) }
    }

    /// Under G0 or G1, an arc's words are most likely those of a forgotten G2 or G3.
    fn check_arc_words(&mut self, block: &Block) {
        if self.cycle.is_none() && !self.rotary.takes_vectors() && block.m.is_empty() {
            self.recorder.say("unused-word", 0, Diagnostic::warning, || {
                "I, J, K and R are passed over under G0 and G1; an arc needs G2 or G3, and a rounded corner `,R`".into()
            });
        }
    }

    fn other_moving_words(&self, block: &Block) -> u32 {
        match (&self.cycle, self.rotary.takes_vectors()) {
            (Some(_), _) if !block.has_g(40) => letters("R"),
            (None, true) => letters("IJK"),
            _ => 0,
        }
    }

    /// What must be settled before a block's coordinates can be understood.
    #[inline]
    pub fn prepare_move(&mut self, block: &Block) {
        if self.modes.unit.is_none() {
            (self.modes.unit, self.assumes_units) = (Some(1.0), true);
            self.recorder.say("assumed-units", 0, Diagnostic::note, || {
                "the program moves before G20 or G21; assumed millimetres, so add G20 if it is in inches".into()
            });
        }
        if !self.frames.active_is_in_use {
            self.begin_using_offset();
        }
        if self.anchors != Anchors::default() && !self.modes.incremental {
            let depth_axis = self.cycle.map(|_| self.modes.plane.axes()[2]);
            for axis in (0..3).filter(|&axis| block.get(b'X' + axis as u8).is_some() && Some(axis) != depth_axis) {
                self.anchors.place(axis);
            }
        }
        if block.has_any(ROTARY_AXES) {
            self.release_axis();
        }
    }

    /// Where the block's X, Y and Z lead, in the program's coordinates.
    #[inline]
    pub fn target(&self, block: &Block) -> DVec3 {
        let mut target = self.position;
        for axis in 0..3 {
            if let Some(length) = self.length(block, b'X' + axis as u8) {
                target[axis] = if self.modes.incremental { target[axis] + length } else { length };
            }
        }
        if self.modes.polar { self.polar_target(block, target) } else { target }
    }

    /// Under G16 the plane's first word is a radius and its second an angle. An incremental radius starts at the tool.
    fn polar_target(&self, block: &Block, mut target: DVec3) -> DVec3 {
        let [first, second, _] = self.modes.plane.axes();
        let (x, y) = (self.position[first], self.position[second]);
        let radius = self.length(block, b'X' + first as u8);
        let angle = block.get(b'X' + second as u8).map(f64::to_radians);
        let (pole, radius, angle) = match (self.modes.incremental, radius) {
            (true, Some(radius)) => ((x, y), radius, angle.unwrap_or(0.0)),
            (true, None) => ((0.0, 0.0), x.hypot(y), y.atan2(x) + angle.unwrap_or(0.0)),
            (false, _) => ((0.0, 0.0), radius.unwrap_or(x.hypot(y)), angle.unwrap_or(y.atan2(x))),
        };
        (target[first], target[second]) = (pole.0 + radius * angle.cos(), pole.1 + radius * angle.sin());
        target
    }

    /// The feed in force. For a move that only turns, F is in degrees whatever the units.
    #[inline]
    pub fn feed(&mut self, is_linear: bool) -> Feed {
        if !self.tooling.is_checked {
            self.check_before_cutting();
        }
        match (self.modes.feed_mode, self.modes.feed()) {
            (FeedMode::PerMinute, Some(feed)) => Feed::PerMinute(if is_linear { feed } else { feed / self.unit() }),
            (FeedMode::InverseTime, Some(rate)) => Feed::InverseTime(rate),
            (FeedMode::PerRevolution, Some(feed)) => Feed::PerMinute(self.per_minute(feed)),
            (_, None) => Feed::PerMinute(self.recorder.assumed_feed()),
        }
    }

    fn per_minute(&mut self, per_turn: f64) -> f64 {
        if per_turn > MOST_MM_PER_TURN {
            self.recorder.say("doubtful-feed", 0, Diagnostic::warning, || {
                format!(
                    "G95 is in force, so this feed is {per_turn} mm for each turn of the spindle; is a G94 missing?"
                )
            });
        }
        per_turn * self.speed_for_feed()
    }

    fn speed_for_feed(&mut self) -> f64 {
        self.tooling.speed.filter(|&speed| speed > 0.0).unwrap_or_else(|| {
            self.recorder.say("assumed-feed", 1, Diagnostic::warning, || {
                format!("the feed is by the revolution, but there is no spindle speed; assumed {ASSUMED_RPM} rpm")
            });
            ASSUMED_RPM
        })
    }

    /// A straight move to `tip` in the present state.
    #[inline]
    pub fn waypoint(&self, tip: DVec3, feed: Feed) -> Waypoint {
        let mut waypoint = self.recorder.waypoint(tip, feed);
        (waypoint.orientation, waypoint.spindle_rpm) = (self.orientation(), self.tooling.rpm());
        waypoint.anchors = self.anchors;
        waypoint
    }

    /// Takes the programmed point to `target`, and returns where it was on the workpiece.
    #[inline]
    pub fn advance(&mut self, target: DVec3) -> DVec3 {
        self.position = target;
        std::mem::replace(&mut self.tip, self.frames.to_workpiece(target))
    }

    #[inline]
    pub fn go(&mut self, target: DVec3, feed: Feed) -> Result<()> {
        self.go_to_corner(target, feed, None)
    }

    #[inline]
    pub fn emit(&mut self, from: DVec3, waypoint: Waypoint) -> Result<()> {
        if self.compensation.is_engaged() {
            return self.compensation.add(from, waypoint, &mut self.recorder);
        }
        self.recorder.push(waypoint)
    }

    fn arc(&mut self, block: &Block, target: DVec3) -> Result<()> {
        self.check_no_corner_waits()?;
        let (normal, sign) = (self.modes.plane.normal(), if self.modes.motion == 20 { -1.0 } else { 1.0 });
        let feed = self.feed(true);
        let centre = match self.length(block, b'R') {
            // A control does not move for a radius with no chord.
            Some(_) if (target - self.position).reject_from_normalized(normal).length() < SAME_POINT_MM => {
                self.recorder.say("bad-arc", 0, Diagnostic::warning, || {
                    "an arc by R that ends where it starts makes no circle; give I, J or K for a full one".into()
                });
                return self.go(target, feed);
            }
            Some(radius) => self.centre_by_radius(target, radius, sign)?,
            None => self.centre_by_offsets(block, target)?,
        };
        let turns = block.whole(b'P')?.unwrap_or(1).max(1);
        if turns > limits::ARC_TURNS || centre.distance(target) > 100.0 * limits::LENGTH_MM {
            return Err(bad_arc(format!("the arc is too large, or makes more than {} turns", limits::ARC_TURNS)));
        }
        let turn = turn_between(self.position, target, centre, normal * sign) + TAU * f64::from(turns - 1);
        self.go_round(target, Arc { centre, normal, radians: sign * turn }, feed)
    }

    /// An arc in the present plane, in the program's coordinates.
    pub fn go_round(&mut self, target: DVec3, arc: Arc, feed: Feed) -> Result<()> {
        let arc = self.frames.arc_on_workpiece(arc, self.modes.plane)?;
        let from = self.advance(target);
        let waypoint = Waypoint { arc: Some(Box::new(arc)), ..self.waypoint(self.tip, feed) };
        self.emit(from, waypoint)
    }

    /// How far a program's rounding may put an arc's end off its circle.
    fn arc_tolerance(&self) -> f64 {
        if self.unit() > 1.0 { 0.075 } else { 0.03 }
    }

    fn centre_by_radius(&self, target: DVec3, radius: f64, sign: f64) -> Result<DVec3> {
        let normal = self.modes.plane.normal();
        let half = (target - self.position).reject_from_normalized(normal) / 2.0;
        if half.length() > radius.abs() + self.arc_tolerance() {
            let (radius, chord) = (radius.abs() / self.unit(), 2.0 * half.length() / self.unit());
            return Err(bad_arc(format!("an arc of radius {radius:.4} cannot join two points {chord:.4} apart")));
        }
        let rise = (radius * radius - half.length_squared()).max(0.0).sqrt();
        Ok(self.position + half + normal.cross(half).normalize() * rise * sign * radius.signum())
    }

    fn centre_by_offsets(&self, block: &Block, target: DVec3) -> Result<DVec3> {
        let (plane, normal) = (self.modes.plane, self.modes.plane.normal());
        let [first, second, _] = plane.axes().map(|axis| b'I' + axis as u8);
        if block.get(first).or(block.get(second)).is_none() {
            let (code, first, second) = (plane.code(), first as char, second as char);
            return Err(bad_arc(format!("G2 or G3 is in force, and an arc in G{code} needs R, {first} or {second}")));
        }
        let absolute = self.lengths_or(block, b'I', self.position);
        let relative = self.position + self.lengths_or(block, b'I', DVec3::ZERO);
        let radii =
            |centre: DVec3| [self.position, target].map(|at| (at - centre).reject_from_normalized(normal).length());
        let fits = |[start, end]: [f64; 2]| {
            start > SAME_POINT_MM && (start - end).abs() <= self.arc_tolerance().max((start * 1e-3).min(0.5))
        };
        let (centre, other) = if self.modes.absolute_centres { (absolute, relative) } else { (relative, absolute) };
        if fits(radii(centre)) {
            return Ok(centre);
        }
        let [start, end] = radii(centre).map(|radius| radius / self.unit());
        let hint = if fits(radii(other)) { "; G90.1 makes I, J and K absolute, and G91.1 relative" } else { "" };
        Err(bad_arc(format!("the arc's centre is {start:.4} from its start and {end:.4} from its end{hint}")))
    }

    /// LinuxCNC's cubic G5 and quadratic G5.1, as chords.
    fn spline(&mut self, code: GCode, block: &Block, end: DVec3) -> Result<()> {
        let vector = |x, y| Some(DVec3::new(self.length(block, x)?, self.length(block, y)?, 0.0));
        let start = self.position;
        let controls = if code == 51 {
            let middle = start + self.lengths_or(block, b'I', DVec3::ZERO);
            Some((start.lerp(middle, 2.0 / 3.0), end.lerp(middle, 2.0 / 3.0)))
        } else {
            vector(b'I', b'J').or(self.spline_lead).zip(vector(b'P', b'Q')).map(|(a, b)| (start + a, end + b))
        };
        let (a, b) = controls.ok_or_else(|| Diagnostic::error("bad-gcode", "G5 needs I and J, and P and Q"))?;
        self.spline_lead = Some(end - b);
        let bend = (start - 2.0 * a + b).length().max((a - 2.0 * b + end).length());
        let chords = (0.75 * bend / SPLINE_TOLERANCE_MM).sqrt().ceil().clamp(1.0, 1e4);
        let feed = match self.feed(true) {
            Feed::InverseTime(rate) => Feed::InverseTime(rate * chords),
            feed => feed,
        };
        (1..=chords as u32).try_for_each(|index| {
            let (t, s) = (f64::from(index) / chords, 1.0 - f64::from(index) / chords);
            self.go(start * s * s * s + (a * s + b * t) * 3.0 * s * t + end * t * t * t, feed)
        })
    }

    /// G27 and G60, which are rapids whatever the mode.
    pub fn position_once(&mut self, block: &Block) -> Result<()> {
        self.prepare_move(block);
        let target = self.target(block);
        self.turn_as_programmed(block)?;
        self.go(target, Feed::Rapid)
    }
}
