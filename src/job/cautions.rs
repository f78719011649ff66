//! What is suspect in a job that is otherwise ready, told before any cut.

use super::Prepared;
use crate::diagnostic::Diagnostic;
use crate::geometry::Aabb;
use crate::machine::{Rapids, bundled_names, rounded};
use crate::stock::ToolShape;
use crate::toolpath::{Orientation, Waypoint};
use glam::DVec3;

/// A cut's volume is rough if its tool is fewer pitches wide than this.
const LEAST_PITCHES: f64 = 2.0;

/// A tip that is less than this below the top of something only touches it.
const TOUCH_MM: f64 = 0.01;

pub fn of(prepared: &Prepared) -> impl Iterator<Item = Diagnostic> {
    coarse_pitch(prepared).into_iter().chain(slanted_rapid(prepared)).chain(changes_in_the_cut(prepared))
}

fn coarse_pitch(prepared: &Prepared) -> Option<Diagnostic> {
    let width = |shape: &ToolShape| 2.0 * shape.tool.cutter.widest_radius();
    let (number, shape) = prepared.shapes.iter().min_by(|a, b| width(a.1).total_cmp(&width(b.1)))?;
    let (pitch, width) = (prepared.stock.grid().nominal_pitch, width(shape));
    (width < LEAST_PITCHES * pitch).then(|| {
        let [pitch, width] = [pitch, width].map(rounded);
        let message = format!(
            "the rays are {pitch} mm apart and tool {number} is {width} mm wide, so its cuts may not show in the \
             stock or its volume; set a finer --pitch"
        );
        Diagnostic::warning("coarse-pitch", message)
    })
}

/// The first rapid that a control with dog-leg rapids could take through the stock or a fixture.
fn slanted_rapid(prepared: &Prepared) -> Option<Diagnostic> {
    let is_bundled = prepared.job.machine.as_deref().is_none_or(|named| bundled_names().any(|name| name == named));
    let is_assumed = is_bundled && prepared.job.rapids.is_none() && prepared.motion.mounting.rapids == Rapids::Straight;
    prepared.machine().filter(|_| is_assumed)?;
    let fixtures = prepared.fixtures.iter().map(|fixture| fixture.solid.bounds());
    let obstacles: Vec<Aabb> = fixtures.chain([prepared.stock.grid().bounds]).collect();
    let may_differ = |pair: &&[Waypoint]| {
        let is_slanted = || (pair[1].tip - pair[0].tip).abs().cmpgt(DVec3::splat(0.1)).bitmask().count_ones() > 1;
        let way = Aabb::new(pair[0].tip, pair[1].tip);
        pair[1].is_rapid() && is_slanted() && obstacles.iter().any(|&solid| dips_into(prepared, &pair[1], way, solid))
    };
    let rapid = &prepared.toolpath.waypoints.windows(2).find(may_differ)?[1];
    let message = "this rapid moves several axes low over the part, and is taken to be straight; if each axis of your \
                   machine runs at its own speed, check with --rapids dog-leg";
    Some(prepared.toolpath.locate(Diagnostic::note("assumed-rapids", message), rapid))
}

fn changes_in_the_cut(prepared: &Prepared) -> impl Iterator<Item = Diagnostic> {
    let toolpath = &prepared.toolpath;
    let step = |waypoint: &Waypoint| &toolpath.steps[waypoint.step as usize];
    let is_buried = move |pair: &&[Waypoint]| {
        step(&pair[0]).tool != step(&pair[1]).tool
            && dips_into(prepared, &pair[0], Aabb::around([pair[0].tip]), prepared.stock.grid().bounds)
    };
    toolpath.waypoints.windows(2).filter(is_buried).map(move |pair| {
        let message = format!(
            "tool {} is changed while it is below the top of the stock, and not every control lifts it first",
            step(&pair[0]).tool
        );
        let warning = Diagnostic::warning("tool-change-in-cut", message).at(step(&pair[1]).line);
        toolpath.locate(warning, &pair[1])
    })
}

/// Whether a waypoint's upright tool, with its tip anywhere in `way`, could be in the box `solid`.
fn dips_into(prepared: &Prepared, waypoint: &Waypoint, way: Aabb, solid: Aabb) -> bool {
    let radius = prepared.tool_of(waypoint.step as usize).map_or(0.0, |tool| tool.cutter.widest_radius());
    let column =
        Aabb { min: way.grown(radius).min.with_z(way.min.z + TOUCH_MM), max: way.grown(radius).max.with_z(f64::MAX) };
    let is_upright = waypoint.orientation == Orientation::UPRIGHT || waypoint.orientation.angles() == Some(DVec3::ZERO);
    is_upright && column.overlaps(solid)
}
