//! The room that a tool has in a slot at one height, and the passes that clear it.

use super::cavity::{Clearances, Cut, SNUG_MM};
use super::divisions;
use super::passes::{Pass, Role, directed};
use crate::diagnostic::Result;
use crate::program::iso14649::feature::{Slot, SlotEnd};
use crate::program::iso14649::plane::{Bound, Contour, Region};
use glam::DVec2;
use std::f64::consts::PI;

pub struct Channel<'a> {
    cut: &'a Cut<'a>,
    /// An open end comes first, if there is one.
    ends: [SlotEnd; 2],
    middle: Contour,
    /// How far the tool's axis may go to each side of the middle.
    half_width: f64,
}

impl<'a> Channel<'a> {
    /// None if the tool does not fit.
    pub fn new(cut: &'a Cut<'a>, slot: &Slot, clearances: &Clearances) -> Option<Self> {
        let [Some(left), Some(right)] = clearances[..] else { return None };
        let half_width = -(left + right) / 2.0;
        let mut middle = slot.path.offset((right - left) / 2.0).pop().filter(|_| half_width >= -SNUG_MM)?;
        let mut ends = slot.ends;
        if !middle.is_closed() {
            middle = middle.extended(overrun(cut, ends[0], middle.start()), overrun(cut, ends[1], middle.end()));
        }
        if ends[0] != SlotEnd::Open && ends[1] == SlotEnd::Open {
            (middle, ends) = (middle.reversed(), [ends[1], ends[0]]);
        }
        (!middle.edges.is_empty()).then_some(Self { cut, ends, middle, half_width: half_width.max(0.0) })
    }

    /// Empty where the tool has only the middle to follow.
    pub fn region(&self) -> Region {
        let loops = if self.half_width > SNUG_MM { self.sides(self.half_width) } else { Vec::new() };
        let is_sound = loops.iter().all(|side| side.is_closed() && !side.crosses_itself());
        Region { bounds: loops.iter().filter(|_| is_sound).map(|side| Bound::new(side, 0.0)).collect() }
    }

    pub fn centre_line(&self) -> Vec<Pass> {
        vec![if self.cut.undercuts {
            Pass { contour: self.middle.then(&self.middle.reversed()), role: Role::Stroke }
        } else {
            Pass { contour: self.middle.clone(), role: Role::CentreLine }
        }]
    }

    /// From the middle outwards, up to `most` from the walls.
    pub fn rings(&self, most: usize) -> Result<Vec<Vec<Pass>>> {
        if self.half_width <= SNUG_MM {
            return Ok(vec![self.centre_line()]);
        }
        let count = divisions(self.half_width, self.cut.ring_step(), "stepover")?;
        let ring = |i: usize| {
            if i == 0 {
                return self.centre_line();
            }
            let sides = self.sides(self.half_width * i as f64 / count as f64);
            let passes = directed(self.cut, sides, if i == count { Role::Wall } else { Role::Ring });
            if !self.cut.undercuts {
                return passes;
            }
            let from_mouth =
                |pass: Pass| Pass { contour: pass.contour.started_near(self.middle.start()), role: Role::Stroke };
            passes.into_iter().filter(|pass| pass.contour.is_closed()).map(from_mouth).collect()
        };
        // Equal steps are shorter than the longest, so a band may need more of them.
        let most = (most - 1) as f64 * self.cut.ring_step() * count as f64 / self.half_width;
        Ok((count.saturating_sub(most.ceil() as usize)..=count).map(ring).collect())
    }

    /// One loop at `width` from the middle if that can be drawn, or else the pieces of both sides.
    fn sides(&self, width: f64) -> Vec<Contour> {
        let mut sides = self.middle.offset(-width);
        let right_count = sides.len();
        sides.extend(self.middle.offset(width).iter().map(Contour::reversed));
        if let ([right, left], 1, false) = (&sides[..], right_count, self.middle.is_closed())
            && let Some(far) = self.around_end(right, left, self.ends[1], width)
            && let Some(near) = self.around_end(left, right, self.ends[0], width)
        {
            return vec![far.then(&near)];
        }
        sides
    }

    /// From halfway along one side, around the end, to halfway along the other.
    fn around_end(&self, going: &Contour, coming: &Contour, end: SlotEnd, width: f64) -> Option<Contour> {
        if (going.end().distance(coming.start()) - 2.0 * width).abs() > 1e-3 {
            return None;
        }
        let (out, back) = (going.part(going.length() / 2.0, f64::MAX), coming.part(0.0, coming.length() / 2.0));
        match end {
            SlotEnd::Open => Some(out.then(&back)),
            SlotEnd::Radiused => {
                Some(out.then(&Contour::arc(out.end().midpoint(back.start()), out.end(), PI)).then(&back))
            }
            SlotEnd::Flat { corner_radius } => {
                let spare =
                    corner_radius - self.cut.radius - self.cut.milling.side_allowance - (self.half_width - width);
                out.then(&back).rounded(spare.clamp(0.0, width))
            }
        }
    }
}

/// How far the tool's axis goes beyond the end of the slot's path.
fn overrun(cut: &Cut, end: SlotEnd, point: DVec2) -> f64 {
    let (min, max) = cut.footprint;
    let inside_blank = point.cmpgt(min + 0.01).all() && point.cmplt(max - 0.01).all();
    match end {
        // It opens into another feature, which may be no wider than the tool.
        SlotEnd::Open if inside_blank && !cut.undercuts => cut.operation.overcut,
        SlotEnd::Open => cut.radius + cut.operation.overcut + 0.5,
        SlotEnd::Radiused => 0.0,
        SlotEnd::Flat { .. } => -cut.radius - cut.milling.side_allowance,
    }
}
