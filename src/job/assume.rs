//! What is assumed where a job is silent.

use crate::geometry::Aabb;
use crate::stock::Grid;
use crate::tool::{ToolKind, ToolSpec};
use crate::toolpath::{Toolpath, Waypoint};
use glam::{DVec2, DVec3};

pub const TOLERANCE_MM: f64 = 0.02;

pub const TOOL_DIAMETER_MM: f64 = 6.0;

const START_HEIGHT_MM: f64 = 50.0;

/// The memory that a pitch of our own choice may take.
const STOCK_BYTES: u64 = 256 << 20;

/// A block around the feed moves of a program that declares no stock.
pub fn stock(toolpath: &Toolpath, tool_diameter: f64) -> Aabb {
    let (mut cuts, mut sideways) = (Aabb::EMPTY, Aabb::EMPTY);
    let (mut length_above_zero, mut length_below_zero) = (0.0, 0.0);
    let may_cut = |(_, waypoint): &(_, &Waypoint)| !waypoint.is_rapid() && !waypoint.anchors.moves_on_machine();
    for (index, waypoint) in toolpath.waypoints.iter().enumerate().filter(may_cut) {
        let from = toolpath.before(index).0;
        let chords = waypoint.chords(from, 0.1).min(1000);
        let first = usize::from(index == 0);
        let reach = Aabb::around((first..=chords).map(|i| waypoint.point(from, i as f64 / chords as f64)));
        cuts = cuts.union(reach);
        cuts.max.z = cuts.max.z.max(from.z);
        if reach.size().truncate().max_element() > 1e-6 {
            sideways = sideways.union(Aabb { max: reach.max.with_z(waypoint.tip.z), ..reach });
            *(if waypoint.tip.z > 0.0 { &mut length_above_zero } else { &mut length_below_zero }) +=
                waypoint.length(from);
        }
    }
    if cuts.is_empty() {
        return Aabb::new(DVec3::new(-25.0, -25.0, -20.0), DVec3::new(25.0, 25.0, 0.0));
    }
    // Most programs have Z0 on top of the stock. The others show its height by their highest pass.
    let top = if cuts.min.z < 0.0 && length_below_zero >= length_above_zero {
        cuts.max.z.max(cuts.min.z + 0.5).min(0.0)
    } else {
        sideways.max.z.max(cuts.min.z + 0.5).max(if sideways.is_empty() { cuts.max.z - 1.0 } else { f64::MIN })
    };
    let margin = DVec2::splat(tool_diameter);
    let floor = (0.05 * cuts.size().max_element()).clamp(2.0, 20.0);
    Aabb::new(
        (cuts.min.truncate() - margin).extend(cuts.min.z - floor).floor(),
        (cuts.max.truncate() + margin).ceil().extend(top),
    )
}

/// A tool that nobody described. It reaches through the stock, so that its unknown length raises no alarm.
pub fn tool(number: u32, stock: Aabb) -> ToolSpec {
    let flute = (stock.size().z + 1.0).ceil().clamp(4.0 * TOOL_DIAMETER_MM, 1000.0);
    ToolSpec {
        flute: Some(flute),
        stickout: Some(flute + 10.0),
        ..ToolSpec::new(number, ToolKind::Flat, TOOL_DIAMETER_MM)
    }
}

/// A round pitch that resolves the stock and the smallest tool, and keeps the run quick.
pub fn pitch(stock: Aabb, smallest_tool: f64) -> f64 {
    let longest = stock.size().max_element();
    let wanted = (longest / 300.0).min(smallest_tool / 10.0).max(longest / 1200.0);
    let decade = 10f64.powi(2 - wanted.log10().floor() as i32);
    let digits = [500.0, 400.0, 250.0, 200.0].into_iter().find(|digits| digits / decade <= wanted * 1.0001);
    (digits.unwrap_or(100.0) / decade).max(Grid::finest_pitch(stock, STOCK_BYTES))
}

/// Where the tip starts: clear above everything, and over the origin if that is near.
pub fn start(setup: Aabb) -> DVec3 {
    let near = setup.grown(setup.size().max_element());
    let over_origin = near.min.truncate().cmple(DVec2::ZERO).all() && near.max.truncate().cmpge(DVec2::ZERO).all();
    (if over_origin { DVec3::ZERO } else { setup.centre() }).with_z(setup.max.z + START_HEIGHT_MM)
}
