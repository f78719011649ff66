//! Haas's circular pockets, G12 and G13.

use super::block::{Block, GCode, g_name};
use super::interpreter::Interpreter;
use super::motion::Plane;
use crate::diagnostic::{Diagnostic, Result};
use crate::toolpath::{Arc, Feed};
use glam::DVec3;
use std::f64::consts::{PI, TAU};

impl Interpreter<'_> {
    /// Circles round the tool's place, from radius I out to K in steps of Q. Half circles lead to each, and back.
    pub fn circular_pocket(&mut self, code: GCode, block: &Block) -> Result<()> {
        self.check_no_corner_waits()?;
        self.prepare_move(block);
        self.tooling.radius_register = block.whole(b'D')?.or(self.tooling.radius_register);
        let offset = if self.tooling.radius_register.is_some() { self.compensation_radius() } else { 0.0 };
        let first = self.length(block, b'I').unwrap_or(0.0) - offset;
        let last = self.length(block, b'K').map_or(first, |radius| radius - offset);
        if first <= 0.0 || last < first || self.modes.plane != Plane::Xy {
            let message = format!("{} needs G17, an I above the tool's radius, and a K no less than I", g_name(code));
            return Err(Diagnostic::error("bad-cycle", message));
        }
        let step = self.length(block, b'Q').filter(|&step| step > 0.0).unwrap_or(f64::INFINITY);
        let (feed, sign) = (self.feed(true), if code == 120 { -1.0 } else { 1.0 });
        for _ in 0..block.whole(b'L')?.unwrap_or(1) {
            let centre = self.target(block);
            self.go(centre, feed)?;
            let mut next = Some(first);
            while let Some(radius) = next {
                self.spend(64)?;
                self.half_circle(centre + DVec3::X * radius, sign, feed)?;
                self.go_round(self.position, Arc { centre, normal: DVec3::Z, radians: sign * TAU }, feed)?;
                next = (radius < last - 1e-9).then_some((radius + step).min(last));
            }
            self.half_circle(centre, sign, feed)?;
        }
        Ok(())
    }

    fn half_circle(&mut self, target: DVec3, sign: f64, feed: Feed) -> Result<()> {
        let arc = Arc { centre: self.position.midpoint(target), normal: DVec3::Z, radians: sign * PI };
        self.go_round(target, arc, feed)
    }
}
