//! A feature as one tool sees it: where the tool's axis may be at each height.

use super::cannot;
use crate::diagnostic::{Result, limits};
use crate::program::iso14649::feature::{Extent, Feature, Floor, Section, Shape, SlotEnd, Wall};
use crate::program::iso14649::model::{Milling, Operation};
use crate::program::iso14649::plane::{Bound, Contour, Region};
use crate::tool::{Tool, ToolKind};
use glam::DVec2;
use std::f64::consts::TAU;

/// A tool that fits exactly has no room to move, so it is given this much.
pub const SNUG_MM: f64 = 0.002;
/// How far a tool may sink into a wall, or the chords of a fillet would hold it well off where they are nearly level.
pub const SINK_MM: f64 = 0.003;
/// The height of the ridges between the passes of a round tool.
pub const FINISH_SCALLOP_MM: f64 = 0.03;
const ROUGH_SCALLOP_MM: f64 = 0.3;
const USUAL_OVERLAP: f64 = 0.25;

/// For each wall, or each side of a slot, how far the tool's axis stays from it. None where the tool passes over.
pub type Clearances = Vec<Option<f64>>;

pub struct Cut<'a> {
    pub feature: &'a Feature,
    pub operation: &'a Operation,
    pub milling: &'a Milling,
    pub tool: &'a Tool,
    /// The blank from above.
    pub footprint: (DVec2, DVec2),
    /// Radii and heights from the tip up, of cutter and shank.
    silhouette: Vec<DVec2>,
    /// The tool cuts beneath an overhang, so it may rise and sink only outside the feature.
    pub undercuts: bool,
    pub radius: f64,
    /// How far from its axis the tool leaves a good floor.
    pub reach: f64,
    pub stepover: f64,
    /// Closed, each with free space on its left.
    walls: Vec<Contour>,
    /// The area to clear, if no wall encloses it.
    pub open_area: Option<Contour>,
    /// That area and the room that the tool needs to run off it.
    overhang: Option<Bound>,
}

impl<'a> Cut<'a> {
    pub fn new(
        feature: &'a Feature,
        operation: &'a Operation,
        milling: &'a Milling,
        tool: &'a Tool,
        footprint: (DVec2, DVec2),
    ) -> Result<Self> {
        let has_neck = matches!(tool.spec.kind, ToolKind::Tslot | ToolKind::Dovetail | ToolKind::Lollipop);
        let undercuts = has_neck && matches!(&feature.shape, Shape::Slot(slot) if slot.ends.contains(&SlotEnd::Open));
        let silhouette = silhouette(tool, undercuts);
        let radius = tool.cutter.widest_radius();
        let scallop = if milling.finishing { FINISH_SCALLOP_MM } else { ROUGH_SCALLOP_MM };
        let reach = tool.cutter.radius_at(0.0).max(tool.cutter.radius_at(scallop.min(tool.flute)));
        let overlap = milling.strategy.overlap.unwrap_or(USUAL_OVERLAP);
        if overlap >= 1.0 {
            return Err(cannot("its passes overlap by the whole of the tool's diameter"));
        }
        let mut stepover =
            (tool.diameter * (1.0 - overlap)).min(milling.radial_depth.unwrap_or(f64::MAX)).min(2.0 * reach);
        if milling.finishing && matches!(feature.floor, Floor::Sloping { .. } | Floor::Bowl { .. }) {
            stepover = stepover.min(tool.diameter / 8.0);
        }
        let (walls, open_area) = match &feature.shape {
            Shape::Area { walls, extent } => (walls.as_slice(), open_area(walls, extent, footprint)),
            _ => (&[][..], None),
        };
        let lean = walls.iter().map(|wall| wall.section.foot().x).fold(0.0, f64::max);
        let margin = radius + milling.side_allowance + operation.overcut + 0.5;
        let overhang = open_area.as_ref().map(|area| Bound::new(area, -margin));
        let span = open_area.as_ref().map_or(0.0, |area| area.length()) + 4.0 * (margin + lean);
        let walls = walls.iter().map(|wall| closed_far_away(&wall.outline, span)).collect();
        Ok(Self {
            feature,
            operation,
            milling,
            tool,
            footprint,
            silhouette,
            undercuts,
            radius,
            reach,
            stepover,
            walls,
            open_area,
            overhang,
        })
    }

    /// Rings any further apart would leave stubs in their corners.
    pub fn ring_step(&self) -> f64 {
        self.stepover.min(self.reach)
    }

    pub fn sections(&self) -> Vec<&Section> {
        match &self.feature.shape {
            Shape::Area { walls, .. } => walls.iter().map(|wall| &wall.section).collect(),
            Shape::Slot(slot) => slot.sides.iter().collect(),
            Shape::Thread { .. } => Vec::new(),
        }
    }

    pub fn clearances(&self, tip: f64) -> Clearances {
        let allowance = self.milling.side_allowance;
        let of = |section: &&Section| {
            // The top of a low boss keeps its allowance too.
            let skims = section.top() < 0.0 && tip < section.top() + self.milling.bottom_allowance - 1e-9;
            section.clearance(&self.silhouette, if skims { tip.min(section.top() - 2.0 * SINK_MM) } else { tip })
        };
        self.sections().iter().map(|section| of(section).map(|clearance| clearance + allowance)).collect()
    }

    /// Where the axis may be in an area if it keeps `further` from the walls, and how many of the bounds are walls.
    pub fn region(&self, clearances: &Clearances, further: f64) -> (Region, usize) {
        let bound = |(wall, clearance): (&Contour, &Option<f64>)| {
            let distance = (*clearance)? + further;
            let exact = Bound::new(wall, distance);
            Some(if exact.loops.is_empty() && further == 0.0 { Bound::new(wall, distance - SNUG_MM) } else { exact })
        };
        let mut bounds: Vec<Bound> = self.walls.iter().zip(clearances).filter_map(bound).collect();
        let walls = bounds.len();
        bounds.extend(self.overhang.clone());
        (Region { bounds }, walls)
    }

    /// The lowest that the tip may go at `point`, on a floor that is not level.
    pub fn lowest_tip(&self, point: DVec2) -> f64 {
        if matches!(self.feature.floor, Floor::Level) {
            return f64::MIN;
        }
        let resting = self.silhouette.iter().map(|rim| self.feature.floor_height(point, rim.x).min(0.0) - rim.y);
        resting.fold(f64::MIN, f64::max) + SINK_MM + self.milling.bottom_allowance
    }
}

/// A tool that must come down from above needs its widest part's room all the way up.
fn silhouette(tool: &Tool, undercuts: bool) -> Vec<DVec2> {
    let mut outline = tool.cutter.outline(0.001);
    outline.extend(tool.shank.outline(0.001));
    if !undercuts {
        // The holder is no part of this: a tool that is too short crashes, and the twin shows where.
        outline.push(DVec2::new(0.0, tool.stickout + limits::LENGTH_MM));
        let mut widest = 0.0_f64;
        for point in &mut outline {
            widest = widest.max(point.x);
            *point = DVec2::new(widest, point.y + SINK_MM);
        }
    }
    outline
}

fn open_area(walls: &[Wall], extent: &Extent, (min, max): (DVec2, DVec2)) -> Option<Contour> {
    let blank = Contour::rectangle(min, max);
    match (extent, walls.first().map(|wall| &wall.outline.edges[..])) {
        (Extent::Walled, _) => None,
        (Extent::Within(area), _) => Some(area.clone()),
        (Extent::Blank, Some(&[line])) if line.centre().is_none() => {
            let side = line.heading(0.0).perp();
            let out = side * blank.points(1.0).map(|corner| side.dot(corner - line.from)).fold(1.0, f64::max);
            Some(Contour::through(&[line.from, line.to, line.to + out, line.from + out, line.from]))
        }
        (Extent::Blank, _) => Some(blank),
    }
}

/// Runs an open wall straight on at both ends, and closes it around its free side further off than `span`.
fn closed_far_away(wall: &Contour, span: f64) -> Contour {
    if wall.is_closed() {
        return wall.clone();
    }
    let (centre, radius) = (wall.start().midpoint(wall.end()), 2.0 * (span + wall.length()));
    let close = |before: DVec2, after: DVec2| {
        let to_circle = |from: DVec2, heading: DVec2| {
            let along = heading.dot(centre - from);
            from + heading * (along + (radius * radius - from.distance_squared(centre) + along * along).sqrt())
        };
        let (first, last) = (to_circle(wall.start(), before), to_circle(wall.end(), after));
        let around = Contour::arc(centre, last, (last - centre).angle_to(first - centre).rem_euclid(TAU));
        Contour::through(&[first, wall.start()]).then(wall).then(&around)
    };
    let straight_on = close(-wall.start_heading(), wall.end_heading());
    // Ends that lean towards each other go on square to the mouth instead.
    let mouth = (wall.end() - wall.start()).perp().normalize_or(DVec2::X) * wall.area().signum();
    if straight_on.crosses_itself() { close(mouth, mouth) } else { straight_on }
}
