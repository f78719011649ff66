//! Drilling cycles and thread milling.

use super::recorder::Recorder;
use super::{cannot, divisions};
use crate::diagnostic::{Diagnostic, Result};
use crate::program::iso14649::feature::{Feature, Shape};
use crate::program::iso14649::model::{Cycle, Drilling, Operation, Technology};
use crate::tool::{Tool, ToolKind};
use crate::toolpath::Step;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;

/// How far short of the last peck the drill returns at rapid.
const PECK_GAP_MM: f64 = 0.5;

/// How far above its tip the cutter first has this radius, or its widest.
pub fn height_of_radius(tool: &Tool, radius: f64) -> f64 {
    let radius = radius.min(tool.cutter.widest_radius()) - 1e-9;
    let outline = tool.cutter.outline(1e-3);
    let reaching = outline.windows(2).find(|pair| pair[1].x >= radius && pair[1].x > pair[0].x);
    reaching.map_or(0.0, |pair| pair[0].lerp(pair[1], (radius - pair[0].x) / (pair[1].x - pair[0].x)).y)
}

pub fn oversize(feature: &Feature, drilling: &Drilling, tool: &Tool, step: &Step) -> Option<Diagnostic> {
    let hole = feature.hole.filter(|hole| !hole.tapered && tool.diameter > hole.diameter + 0.01)?;
    let meant = matches!(drilling.cycle, Cycle::Countersink | Cycle::BackBore | Cycle::Tap | Cycle::ThreadDrill { .. });
    let spots =
        drilling.depth_at_tip && drilling.depth.is_none_or(|depth| depth < height_of_radius(tool, hole.diameter / 2.0));
    let message = format!("step `{}` takes a {} into a hole of {} mm", step.name, tool.describe(), hole.diameter);
    (!meant && !spots).then(|| Diagnostic::warning("oversize-tool", message).at(step.line))
}

/// How far below the feature's top the tip goes.
fn tip_depth(feature: &Feature, operation: &Operation, drilling: &Drilling, tool: &Tool) -> f64 {
    let point = height_of_radius(tool, tool.diameter / 2.0);
    let sinks = drilling.cycle == Cycle::Countersink && matches!(tool.spec.kind, ToolKind::Vee | ToolKind::Drill);
    match (drilling.depth, feature.hole) {
        (_, Some(hole)) if sinks && hole.tapered => height_of_radius(tool, hole.diameter / 2.0),
        (depth, hole) if sinks => {
            let bore = drilling.previous_diameter.or(hole.map(|hole| hole.diameter)).unwrap_or(0.0);
            height_of_radius(tool, bore / 2.0) + depth.unwrap_or(0.0)
        }
        (Some(depth), _) => depth + if drilling.depth_at_tip { 0.0 } else { point },
        (None, Some(hole)) if drilling.cycle == Cycle::Drill && drilling.depth_at_tip => {
            height_of_radius(tool, hole.diameter / 2.0).max(1.0).min(feature.depth)
        }
        (None, Some(hole)) if feature.through => hole.depth + point + operation.overcut,
        (None, Some(hole)) if !hole.flat_bottom => (hole.depth + point).min(feature.depth.max(hole.depth)),
        (None, _) => feature.depth,
    }
}

pub fn drill(
    recorder: &mut Recorder,
    feature: &Feature,
    operation: &Operation,
    drilling: &Drilling,
    tool: &Tool,
) -> Result<()> {
    let centre = match (&feature.shape, operation.start_point) {
        _ if feature.hole.is_some() => DVec2::ZERO,
        (_, Some(start)) => start,
        (Shape::Slot(slot), None) => slot.path.start(),
        (Shape::Area { walls, .. }, None) if !walls.is_empty() => {
            walls[0].outline.bounds().0.midpoint(walls[0].outline.bounds().1)
        }
        _ => DVec2::ZERO,
    };
    let depth = tip_depth(feature, operation, drilling, tool);
    let (retract, full) = (centre.extend(operation.retract_plane), operation.technology);
    recorder.travel(retract, DVec3::Z);
    let mut stroke = Stroke { recorder, drilling, centre, full, point: height_of_radius(tool, tool.diameter / 2.0) };
    let mut back = Technology { feed: full.feed * drilling.feed_on_retract, ..full };
    match drilling.cycle {
        Cycle::Peck { first, next, back_off, dwell } => {
            let pecks = if depth > first { divisions(depth - first, next, "peck")? } else { 0 };
            for reached in (0..pecks).map(|peck| first + next * peck as f64) {
                stroke.down_to(reached);
                stroke.recorder.dwell(dwell);
                let height = back_off.map_or(retract.z, |distance| (distance - reached).min(retract.z));
                stroke.recorder.rapid(centre.extend(height));
                stroke.recorder.rapid(centre.extend(height.min(PECK_GAP_MM - reached)));
            }
        }
        Cycle::Bore { stops_spindle, test_cut } => {
            if let Some(test) = test_cut.filter(|&test| test < depth) {
                stroke.down_to(test);
                stroke.recorder.feed(retract);
            }
            back.rpm = if stops_spindle { 0.0 } else { full.rpm };
        }
        Cycle::BackBore => return back_bore(recorder, feature, retract, drilling, tool),
        Cycle::Tap | Cycle::ThreadDrill { .. } => {
            stroke.recorder.synchronised = drilling.cycle != Cycle::ThreadDrill { helical: false };
            back = Technology { rpm: -full.rpm, ..full };
        }
        Cycle::Drill | Cycle::Countersink => {}
    }
    stroke.down_to(depth);
    recorder.dwell(drilling.dwell);
    recorder.synchronised = matches!(drilling.cycle, Cycle::Tap | Cycle::ThreadDrill { .. });
    recorder.technology = back;
    recorder.feed(retract);
    (recorder.technology, recorder.synchronised) = (full, false);
    Ok(())
}

struct Stroke<'a> {
    recorder: &'a mut Recorder,
    drilling: &'a Drilling,
    centre: DVec2,
    full: Technology,
    /// The length of the tool's point.
    point: f64,
}

impl Stroke<'_> {
    /// Both reductions are measured from the hole's top to the tool's full diameter.
    fn down_to(&mut self, depth: f64) {
        let (start, end) = (self.drilling.at_start, self.drilling.at_end);
        let limit = |length: f64, otherwise| if length > 0.0 { length + self.point } else { otherwise };
        let stages = [
            (limit(start.length, f64::MIN), start.feed, start.speed),
            (limit(end.length, f64::MAX), 1.0, 1.0),
            (f64::MAX, end.feed, end.speed),
        ];
        for (until, feed, speed) in stages {
            if until.min(depth) > 1e-9 - self.recorder.position().z {
                self.recorder.technology = Technology { feed: self.full.feed * feed, rpm: self.full.rpm * speed };
                self.recorder.feed(self.centre.extend(-until.min(depth)));
            }
        }
    }
}

/// Passes through the bore, cuts upwards into the far face, and returns.
fn back_bore(
    recorder: &mut Recorder,
    feature: &Feature,
    retract: DVec3,
    drilling: &Drilling,
    tool: &Tool,
) -> Result<()> {
    if tool.spec.kind != ToolKind::Tslot {
        return Err(cannot("back boring needs a backside counterbore or countersink, or an explicit toolpath"));
    }
    let flush = -feature.depth - tool.flute;
    let beyond = retract.with_z(flush - 1.0);
    recorder.feed(beyond);
    recorder.feed(retract.with_z(flush + drilling.depth.unwrap_or(feature.depth)));
    recorder.dwell(drilling.dwell);
    recorder.feed(beyond);
    recorder.feed(retract);
    Ok(())
}

/// One helix at the thread's pitch, from the bottom up.
pub fn mill_thread(recorder: &mut Recorder, feature: &Feature, operation: &Operation, tool: &Tool) -> Result<()> {
    let Shape::Thread { major, minor, pitch, inner, right_handed } = feature.shape else { return Ok(()) };
    if inner && tool.diameter >= minor {
        return Err(cannot(format!("the {} does not enter the thread's {minor:.2} mm bore", tool.describe())));
    }
    let radius = if inner { major - tool.diameter } else { minor + tool.diameter } / 2.0;
    let clear = if inner { 0.0 } else { (major + tool.diameter) / 2.0 + 1.0 };
    let turns = divisions(feature.depth, pitch, "pitch")? as f64;
    let top = turns * pitch - feature.depth;
    recorder.travel(DVec3::new(clear, 0.0, operation.retract_plane), DVec3::Z);
    recorder.feed(DVec3::new(clear, 0.0, -feature.depth));
    recorder.feed(DVec3::new(radius, 0.0, -feature.depth));
    recorder.turn(DVec3::new(radius, 0.0, top), DVec2::ZERO, turns * if right_handed { TAU } else { -TAU });
    recorder.feed(DVec3::new(clear, 0.0, top));
    recorder.feed(DVec3::new(clear, 0.0, operation.retract_plane.max(top)));
    Ok(())
}
