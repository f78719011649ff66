//! Follows pairs of bodies along a block of spans: boxes rule most out, and the rest advance conservatively.

use super::body::{Advance, Body, Drift, Encounter, MET_MM};
use super::convex::moved;
use super::scene::{Frames, Scene, TOOL, WORK, frames, frames_at, relative};
use crate::geometry::{Aabb, Pose};
use crate::machine::{Knot, Moment, Motion};
use glam::DVec3;
use std::ops::Range;
use std::sync::OnceLock;

/// A block is ruled out as a whole. One that turns needs the poses at all its knots, so it is kept short.
const BLOCK_SPANS: usize = 1024;
const TURNING_BLOCK_SPANS: usize = 64;
/// A contact is followed in steps of this length to find its end.
const CONTACT_STEP_MM: f64 = 1.0;
/// A clearance is worth measuring for spans shorter than this, and is measured up to ten times as far.
const SHORT_SPAN_MM: f64 = 5.0;

/// An unbroken contact of two members.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub pair: [usize; 2],
    pub from: Moment,
    pub to: Moment,
    /// Where it begins, in workpiece coordinates.
    pub point: DVec3,
}

fn turns(from: &Knot, to: &Knot) -> bool {
    from.axes.rotary != to.axes.rotary || from.axis != to.axis
}

/// Splits the spans that sweep into blocks, each with one tool.
pub fn blocks(motion: &Motion, spans: Range<usize>) -> Vec<Range<usize>> {
    let mut blocks: Vec<Range<usize>> = Vec::new();
    let mut is_turning = false;
    for span in spans.filter(|&span| motion.knots[span + 1].kind.sweeps()) {
        let span_turns = turns(&motion.knots[span], &motion.knots[span + 1]);
        let most = if is_turning || span_turns { TURNING_BLOCK_SPANS } else { BLOCK_SPANS };
        match blocks.last_mut().filter(|block| block.end == span && block.len() < most) {
            Some(block) => (block.end, is_turning) = (span + 1, is_turning || span_turns),
            None => {
                blocks.push(span..span + 1);
                is_turning = span_turns;
            }
        }
    }
    blocks
}

pub struct Block<'a> {
    scene: &'a Scene,
    motion: &'a Motion,
    spans: Range<usize>,
    /// Poses between which every body stays, give or take `sag`.
    extremes: Vec<Frames>,
    sag: f64,
    /// How far anything is from a rotary axis at most.
    reach: f64,
    at_knots: OnceLock<Vec<Frames>>,
}

impl<'a> Block<'a> {
    pub fn new(scene: &'a Scene, motion: &'a Motion, spans: Range<usize>) -> Self {
        let knots = &motion.knots[spans.start..=spans.end];
        let tips = Aabb::around(knots.iter().map(|knot| knot.tip));
        let size = |bounds: Aabb| bounds.min.abs().max(bounds.max.abs()).length();
        let reach = 2.0 * scene.members.iter().map(|member| size(member.bounds)).fold(0.0, f64::max) + size(tips);
        let mut block = Self { scene, motion, spans, extremes: Vec::new(), sag: 0.0, reach, at_knots: OnceLock::new() };
        if knots.iter().any(|knot| turns(&knots[0], knot)) {
            block.extremes = block.at_knots().to_vec();
            block.sag = block.spans.clone().map(|span| block.bend(span, reach) / 4.0).fold(0.0, f64::max);
        } else {
            // With nothing turning, every pose is an affine function of the tip.
            let start = Moment { span: block.spans.start, share: 0.0 };
            let turn = motion.tool_pose_at(start).rotation;
            let at = |tip| frames(motion, start.span, &motion.axes_for_tip(start, tip), Pose::from_parts(tip, turn));
            block.extremes = tips.corners().map(at).into();
        }
        block
    }

    fn at_knots(&self) -> &[Frames] {
        self.at_knots.get_or_init(|| {
            let starts = self.spans.clone().map(|span| Moment { span, share: 0.0 });
            let end = Moment { span: self.spans.end - 1, share: 1.0 };
            starts.chain([end]).map(|moment| frames_at(self.motion, moment)).collect()
        })
    }

    /// A bound on how far the velocity of a point within `reach` of the axes strays from its chord over a span.
    fn bend(&self, span: usize, reach: f64) -> f64 {
        let (from, to) = self.motion.ends(span);
        let radians =
            (to.axes.rotary - from.axes.rotary).abs().element_sum().to_radians().max(from.axis.distance(to.axis));
        radians * (radians * reach + 2.0 * from.axes.linear.distance(to.axes.linear))
    }

    /// The box in the first frame that a box of the second never leaves.
    pub fn swept(&self, bounds: Aabb, frames: [usize; 2]) -> Aabb {
        let places = self.extremes.iter().map(|extreme| moved(bounds, &relative(extreme, frames)));
        places.fold(Aabb::EMPTY, Aabb::union).grown(self.sag + MET_MM)
    }

    /// The pairs of members whose boxes may come within `margin`, each with the larger first.
    pub fn candidates(&self, margin: f64) -> Vec<[usize; 2]> {
        let (scene, tool) = (self.scene, self.scene.tool_in(self.motion, self.spans.start));
        let present = |frame: usize| {
            let members = scene.carried[frame].iter().map(|&index| (index, &scene.members[index]));
            members
                .filter(|(_, member)| member.tool.is_none() || member.tool == tool)
                .map(|(index, m)| (index, m.bounds))
        };
        let around = |frame| present(frame).fold(Aabb::EMPTY, |all, (_, bounds)| all.union(bounds));
        let mut pairs = Vec::new();
        for frames @ [first, second] in scene.frame_pairs() {
            let moving = Some(around(second)).filter(|bounds| !bounds.is_empty());
            let reached = moving.map_or(Aabb::EMPTY, |bounds| self.swept(bounds, frames).grown(margin));
            let near: Vec<(usize, Aabb)> = present(first).filter(|(_, bounds)| bounds.overlaps(reached)).collect();
            for (b, bounds) in present(second).filter(|_| !near.is_empty()) {
                let swept = self.swept(bounds, frames).grown(margin);
                for &(a, other) in near.iter().filter(|(_, other)| other.overlaps(swept)) {
                    let is_larger = other.size().length_squared() >= bounds.size().length_squared();
                    pairs.push(if is_larger { [a, b] } else { [b, a] });
                }
            }
        }
        pairs.retain(|&pair| scene.is_checked(pair, margin));
        pairs
    }

    pub fn follow(&'a self, pair: [usize; 2], margin: f64) -> Follower<'a> {
        self.follow_with(pair, self.scene.members[pair[0]].body(), margin)
    }

    /// With `first` standing in for the first member's own body.
    pub fn follow_with(&'a self, pair: [usize; 2], first: &'a Body, margin: f64) -> Follower<'a> {
        let frames = pair.map(|index| self.scene.members[index].frame);
        let now = Moment { span: self.spans.start, share: 0.0 };
        Follower { block: self, pair, frames, first, second: self.scene.members[pair[1]].body(), margin, now }
    }
}

/// Gives the contacts of one pair in the order of time.
pub struct Follower<'a> {
    block: &'a Block<'a>,
    pair: [usize; 2],
    frames: [usize; 2],
    first: &'a Body,
    second: &'a Body,
    margin: f64,
    now: Moment,
}

impl Follower<'_> {
    fn at_knot(&self, knot: usize) -> Pose {
        relative(&self.block.at_knots()[knot - self.block.spans.start], self.frames)
    }

    fn encounter(&self, moment: Moment) -> Encounter<'_> {
        let pose = match moment.share {
            0.0 => self.at_knot(moment.span),
            _ => relative(&frames_at(self.block.motion, moment), self.frames),
        };
        Encounter { first: self.first, second: self.second, pose, margin: self.margin }
    }

    fn drift(&self, span: usize) -> Drift {
        let (from, to, bounds) = (self.at_knot(span), self.at_knot(span + 1), self.second.bounds());
        let shift = to * bounds.centre() - from * bounds.centre();
        let (start, end) = self.block.motion.ends(span);
        if !turns(start, end) {
            return Drift { shift, slack: 0.0 };
        }
        let spread = bounds.corners().map(|corner| (to * corner - from * corner).distance(shift));
        // The tool only turns about its tip as that slides, wherever the machine's pivots are.
        let reach = match self.frames {
            [WORK, TOOL] => bounds.min.abs().max(bounds.max.abs()).length(),
            _ => self.block.reach,
        };
        Drift { shift, slack: spread.into_iter().fold(0.0, f64::max) + self.block.bend(span, reach) }
    }

    /// Moves on to the next meeting, and gives it with its point in workpiece coordinates.
    pub fn next_meeting(&mut self) -> Option<(Moment, DVec3)> {
        if self.now.span >= self.block.spans.end {
            return None;
        }
        let point = self.encounter(self.now).contact().or_else(|| self.advance_to_meeting())?;
        Some((self.now, relative(&frames_at(self.block.motion, self.now), [WORK, self.frames[0]]) * point))
    }

    fn advance_to_meeting(&mut self) -> Option<DVec3> {
        let mut clearance = 0.0;
        while self.now.span < self.block.spans.end {
            let drift = self.drift(self.now.span);
            let travel = drift.travel();
            if clearance <= travel && travel < SHORT_SPAN_MM {
                clearance = self.encounter(self.now).clearance(10.0 * SHORT_SPAN_MM);
            }
            clearance -= travel;
            if clearance <= 0.0
                && let Some(point) = self.advance_in_span(&drift)
            {
                return Some(point);
            }
            self.now = Moment { span: self.now.span + 1, share: 0.0 };
        }
        None
    }

    fn advance_in_span(&mut self, drift: &Drift) -> Option<DVec3> {
        // The least step keeps rounding from stalling it, and is far too short to slip through anything.
        let least = MET_MM / 4.0 / drift.travel();
        loop {
            let left = 1.0 - self.now.share;
            match self.encounter(self.now).advance(drift, left) {
                Advance::Met(point) => return Some(point),
                Advance::Free(share) if share >= left => return None,
                Advance::Free(share) => self.now.share = (self.now.share + share.max(least)).min(1.0),
            }
        }
    }

    /// Moves on to where the bodies have parted, and gives the last moment of contact.
    fn advance_to_parting(&mut self) -> Moment {
        let touch = |this: &Self, moment| {
            Encounter { margin: this.margin + MET_MM, ..this.encounter(moment) }.contact().is_some()
        };
        while self.now.span < self.block.spans.end {
            let (span, step) = (self.now.span, CONTACT_STEP_MM / self.drift(self.now.span).travel());
            while self.now.share < 1.0 {
                let (mut inside, mut outside) = (self.now.share, (self.now.share + step).min(1.0));
                if !touch(self, Moment { span, share: outside }) {
                    for _ in 0..8 {
                        let share = (inside + outside) / 2.0;
                        *if touch(self, Moment { span, share }) { &mut inside } else { &mut outside } = share;
                    }
                    self.now.share = outside;
                    return Moment { span, share: inside };
                }
                self.now.share = outside;
            }
            self.now = Moment { span: span + 1, share: 0.0 };
        }
        Moment { span: self.block.spans.end - 1, share: 1.0 }
    }
}

impl Iterator for Follower<'_> {
    type Item = Stretch;

    fn next(&mut self) -> Option<Stretch> {
        let (from, point) = self.next_meeting()?;
        Some(Stretch { pair: self.pair, from, to: self.advance_to_parting(), point })
    }
}
