//! How high an upright tool must be to clear the stock, as it is at some point of the program, and the fixtures.

use super::{Options, Workshop};
use crate::analysis::Replay;
use crate::collision::least_lift;
use crate::diagnostic::Result;
use crate::geometry::Aabb;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::ToolPose;
use crate::tool::{Tool, ToolKind};
use crate::toolpath::{Feed, Waypoint};
use glam::{DVec2, DVec3};

/// What a machine's head is taken to fill above the spindle's nose. The check of the result knows its true shape.
const HEAD_RADIUS_MM: f64 = 150.0;
pub const SAME_MM: f64 = 1e-4;

pub struct Space<'a> {
    prepared: &'a Prepared,
    replay: Replay,
    fixtures: Vec<Aabb>,
    clearance: f64,
    /// The tool's [`tiers`], grown by the clearance.
    tiers: Vec<DVec2>,
}

impl<'a> Space<'a> {
    pub fn new(prepared: &'a Prepared, options: &Options) -> Self {
        let clearance = options.clearance.max(prepared.motion.mounting.near_miss.map_or(0.0, |near| near + 0.1));
        Self {
            prepared,
            replay: Replay::new(prepared),
            fixtures: fixture_boxes(prepared),
            clearance,
            tiers: Vec::new(),
        }
    }

    /// Takes the stock and the tool as they are then. It only goes forwards.
    pub fn go_to(&mut self, moment: Moment, workshop: &Workshop) -> Result<()> {
        let prepared = self.prepared;
        workshop.tell(None, moment.span as f64 / prepared.motion.spans() as f64)?;
        self.replay.advance(prepared, moment);
        let tiers =
            prepared.tool_of(prepared.step_of(moment.span)).map(|tool| tiers(tool, prepared.machine().is_some()));
        self.tiers = tiers.into_iter().flatten().map(|tier| tier + DVec2::X * self.clearance).collect();
        Ok(())
    }

    /// The least Z, from `lowest` up, at which the tip may go from each point's X and Y to the other's at rapid. Some
    /// controls run the axes at full speed each, so that way is kept clear too.
    pub fn height_over(&mut self, ways: &[[DVec3; 2]], lowest: f64) -> f64 {
        let legs = ways.iter().flat_map(|way| {
            let [from, to] = way.map(|point| point.with_z(lowest - self.clearance));
            let knee = from + (to - from).signum().with_z(0.0) * (to - from).truncate().abs().min_element();
            [[from, to], [from, knee], [knee, to]]
        });
        let legs: Vec<_> = legs.collect();
        let over_stock = self.lift(&self.tiers.clone(), &legs);
        let lift = legs.iter().map(|&leg| lift_over(&self.fixtures, &self.tiers, leg)).fold(over_stock, f64::max);
        if lift > 0.0 { ((lowest + lift) * 10.0 - 1e-6).ceil() / 10.0 } else { lowest }
    }

    /// How far the material within `radius` of some moves reaches above their tips.
    pub fn depth_along(&mut self, radius: f64, moves: &[[DVec3; 2]]) -> f64 {
        self.lift(&[DVec2::new(radius, 0.0)], moves)
    }

    /// Up, across at `lowest` or higher, and down. Where it comes near material, it goes on as the move `feeding` does.
    pub fn link(&mut self, from: DVec3, to: DVec3, lowest: f64, feeding: &Waypoint) -> Vec<Waypoint> {
        let crosses = !is_vertical([from, to]);
        let height =
            if crosses { self.height_over(&[[from, to]], lowest.max(from.z).max(to.z)) } else { from.z.max(to.z) };
        let approach = self.height_over(&[[to; 2]], to.z).min(height);
        let rapids = [from.with_z(height), to.with_z(height), to.with_z(approach)].map(|tip| (tip, Feed::Rapid));
        let mut at = from;
        let moving = rapids
            .into_iter()
            .chain([(to, feeding.feed)])
            .filter(|&(tip, _)| std::mem::replace(&mut at, tip).distance(tip) > SAME_MM);
        moving.map(|(tip, feed)| Waypoint { tip, feed, arc: None, ..feeding.clone() }).collect()
    }

    fn lift(&mut self, tiers: &[DVec2], moves: &[[DVec3; 2]]) -> f64 {
        let top = |index: usize| tiers.get(index + 1).map_or(tiers[index].y + 1.0, |next| next.y);
        let flank: Vec<_> =
            (0..tiers.len()).flat_map(|index| [tiers[index], tiers[index].with_y(top(index))]).collect();
        let moves: Vec<_> = moves.iter().map(|ends| ends.map(ToolPose::upright)).collect();
        least_lift(&mut self.replay.stock, &flank, &moves)
    }
}

pub fn is_vertical([from, to]: [DVec3; 2]) -> bool {
    from.truncate().distance(to.truncate()) < SAME_MM
}

/// Whether the tool may be under material, so that straight up is no way out.
pub fn undercuts(tool: &Tool) -> bool {
    matches!(tool.spec.kind, ToolKind::Tslot | ToolKind::Dovetail | ToolKind::Lollipop | ToolKind::Profile)
}

/// Around each fixture, and each piece of the vice or the parallels.
pub fn fixture_boxes(prepared: &Prepared) -> Vec<Aabb> {
    let supports = prepared.motion.mounting.supports.iter().map(|part| part.mesh.bounds());
    prepared.fixtures.iter().map(|fixture| fixture.solid.bounds()).chain(supports).collect()
}

/// Ever wider cylinders that hold the tool, as radius and the height at which each begins.
pub fn tiers(tool: &Tool, has_head: bool) -> Vec<DVec2> {
    let mut tiers = vec![DVec2::new(tool.cutter.widest_radius(), 0.0)];
    for profile in [&tool.shank, &tool.holder] {
        let around = |pair: &[DVec2]| DVec2::new(pair[0].x.max(pair[1].x), pair[0].y.min(pair[1].y));
        tiers.extend(profile.outline(0.05).windows(2).map(around));
    }
    for attachment in &tool.spec.attachments {
        let radius = attachment.radius();
        tiers.push(DVec2::new(radius, (tool.stickout + attachment.bottom).max(0.0)));
    }
    tiers.extend(has_head.then(|| DVec2::new(HEAD_RADIUS_MM, tool.length())));
    tiers.sort_by(|a, b| a.y.total_cmp(&b.y));
    let mut widest = 0.0;
    tiers.retain(|tier| {
        let is_wider = tier.x > widest;
        widest = tier.x.max(widest);
        is_wider
    });
    tiers
}

/// How far `tiers` must be raised to pass over the boxes all along a move.
pub fn lift_over(boxes: &[Aabb], tiers: &[DVec2], [from, to]: [DVec3; 2]) -> f64 {
    let lift = |around: &Aabb, tier: &DVec2| {
        let (near, (mut enter, mut leave)) = (around.grown(tier.x), (0.0_f64, 1.0_f64));
        for axis in 0..2 {
            let step = Some(to[axis] - from[axis]).filter(|step| step.abs() > 1e-12).unwrap_or(1e-12);
            let [a, b] = [near.min[axis], near.max[axis]].map(|side| (side - from[axis]) / step);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        (enter <= leave).then(|| around.max.z - tier.y - from.lerp(to, enter).z.min(from.lerp(to, leave).z))
    };
    boxes.iter().flat_map(|around| tiers.iter().filter_map(move |tier| lift(around, tier))).fold(0.0, f64::max)
}
