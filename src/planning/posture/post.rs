//! Gives a planned path the rotary words of one machine.

use super::rewrite::with_waypoints;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Severity};
use crate::geometry::Aabb;
use crate::job::{Job, Prepared};
use crate::machine::{Knot, Machine, Motion, Mounting, SpanKind};
use crate::planning::program_text;
use crate::program::Language;
use crate::stock::Recipe;
use crate::toolpath::{Feed, Orientation, Toolpath, Waypoint};
use glam::DVec3;

/// How closely evenly turning axes follow the planned postures, 30 mm up the tool.
const TOLERANCE_MM: f64 = 0.005;

/// Whether it can give a tool any posture near upright, which takes two rotary axes.
pub fn can_tilt(machine: &Machine) -> bool {
    machine.axes().filter(|(axis, _)| axis.is_rotary()).count() >= 2
}

/// A program with a hole in it must not reach a machine unasked.
pub fn refuse_gaps(prepared: &Prepared) -> Result<()> {
    prepared.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error).map_or(Ok(()), |gap| {
        let message = format!("{}; nothing is planned", gap.message);
        Err(Diagnostic { code: "incomplete-program", message, ..gap.clone() })
    })
}

/// The job with a planned program in place of its own.
pub fn with_program(prepared: &Prepared, name: &str, text: String) -> Job {
    let mut job = prepared.job.clone();
    (job.program, job.program_text, job.least_increments) = (Some(name.into()), Some(text), false);
    // Another path would suggest another stock.
    if let Some(Aabb { min, max }) = prepared.assumed.stock {
        let shape = format!("box:{},{},{},{},{},{}", min.x, min.y, min.z, max.x, max.y, max.z);
        job.stock = Some(Recipe { shape, ..Recipe::default() });
    }
    job
}

/// G-code in tool-tip mode, with the angles that keep the mounting's machine within its limits.
pub fn gcode_for(planned: &Toolpath, mounting: &Mounting, diagnostics: &mut Diagnostics) -> Result<String> {
    let toolpath = with_axes_homed(planned);
    let motion = Motion::plan(&toolpath, mounting, TOLERANCE_MM, diagnostics)?;
    Ok(program_text(&with_angles(&toolpath, &motion), Language::GCode))
}

/// An upright tool may have left a rotary axis turned. It turns back before a tool change or a move of the machine.
fn with_axes_homed(toolpath: &Toolpath) -> Toolpath {
    let tool = |waypoint: &Waypoint| toolpath.steps[waypoint.step as usize].tool;
    let (mut waypoints, mut origins, mut has_tilted) = (Vec::new(), Vec::new(), false);
    for (index, waypoint) in toolpath.waypoints.iter().enumerate() {
        waypoints.push(waypoint.clone());
        let axis = waypoint.orientation.angles().is_none().then(|| waypoint.orientation.nominal_axis());
        let is_upright = axis.is_some_and(|axis| axis.distance(DVec3::Z) < 1e-9);
        has_tilted = axis.is_some() && (has_tilted || !is_upright);
        let leaves = |next: &Waypoint| tool(next) != tool(waypoint) || next.anchors.moves_on_machine();
        if has_tilted && is_upright && toolpath.waypoints.get(index + 1).is_none_or(leaves) {
            let orientation = Orientation::TipMode(DVec3::ZERO);
            waypoints.push(Waypoint { orientation, arc: None, feed: Feed::Rapid, ..*waypoint });
            has_tilted = false;
        }
        origins.resize(waypoints.len(), index);
    }
    with_waypoints(toolpath, waypoints, &origins)
}

fn with_angles(toolpath: &Toolpath, motion: &Motion) -> Toolpath {
    let (mut waypoints, mut origins, mut angles) = (Vec::new(), Vec::new(), DVec3::ZERO);
    let in_tip_mode = |angles: DVec3| Orientation::TipMode(angles * motion.mounting.signs());
    for knots in motion.knots[1..].chunk_by(|a, b| a.waypoint == b.waypoint) {
        let index = knots[0].waypoint as usize;
        let waypoint = &toolpath.waypoints[index];
        let turns = knots.iter().any(|knot| knot.axes.rotary != angles);
        if waypoint.orientation.angles().is_some() || (!turns && angles == DVec3::ZERO) {
            waypoints.push(waypoint.clone());
        } else if !turns {
            waypoints.push(Waypoint { orientation: in_tip_mode(angles), ..waypoint.clone() });
        } else {
            let piece = |knot: &Knot| {
                let feed = if knot.kind == SpanKind::Rapid { Feed::Rapid } else { waypoint.feed };
                Waypoint { tip: knot.tip, orientation: in_tip_mode(knot.axes.rotary), arc: None, feed, ..*waypoint }
            };
            waypoints.extend(without_even_turns(knots, angles, toolpath.before(index).0).map(piece));
        }
        angles = knots[knots.len() - 1].axes.rotary;
        origins.resize(waypoints.len(), index);
    }
    with_waypoints(toolpath, waypoints, &origins)
}

/// Leaves out the knots that the control passes through by itself, as it moves the tip and the angles evenly.
fn without_even_turns(knots: &[Knot], angles: DVec3, tip: DVec3) -> impl Iterator<Item = &Knot> {
    let place = move |index: Option<usize>| index.map_or((tip, angles), |at| (knots[at].tip, knots[at].axes.rotary));
    let is_needed = move |&(index, knot): &(usize, &Knot)| {
        let (Some(next), before) = (knots.get(index + 1), place(index.checked_sub(1))) else { return true };
        let is_even = |a: DVec3, b: DVec3, c: DVec3| a.midpoint(c).distance(b) < 1e-6;
        next.kind != knot.kind
            || !is_even(before.0, knot.tip, next.tip)
            || !is_even(before.1, knot.axes.rotary, next.axes.rotary)
    };
    knots.iter().enumerate().filter(is_needed).map(|(_, knot)| knot).filter(|knot| knot.kind != SpanKind::Dwell)
}
