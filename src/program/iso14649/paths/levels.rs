//! The heights at which a feature is cut, and how much of it is left to cut at each.

use super::cavity::{Clearances, Cut, FINISH_SCALLOP_MM, SINK_MM};
use super::{cannot, divisions, passes};
use crate::diagnostic::Result;
use crate::program::iso14649::feature::Floor;
use crate::program::iso14649::model::Pattern;
use crate::tool::ToolKind;
use glam::I64Vec3;
use rustc_hash::FxHashMap;

/// The stairs that a square tool may leave on a leaning wall when it finishes.
const STAIR_MM: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Level {
    pub height: f64,
    pub clearances: Clearances,
    /// How far in from the wall pass there is material to cut. None for everywhere.
    pub band: Option<f64>,
}

/// For each feature, the levels at which earlier steps cleared all that their tools could reach.
#[derive(Default)]
pub struct History(FxHashMap<(u64, I64Vec3), Vec<Level>>);

/// From the top down. The levels are entered in `history`.
pub fn levels(cut: &Cut, history: &mut History) -> Result<Vec<Level>> {
    let (feature, milling) = (cut.feature, cut.milling);
    let earlier = history.0.entry((feature.id, (feature.frame.translation * 1e3).round().as_i64vec3())).or_default();
    let walls_only = feature.rim.is_some() || milling.sides_only && milling.finishing;
    let layers = fitting(cut, layer_heights(cut)?);
    if layers.is_empty() {
        let allowance = if milling.side_allowance > 0.0 { " with its allowance" } else { "" };
        return Err(cannot(format!("the {} does not fit into the feature{allowance}", cut.tool.describe())));
    }
    let mut levels: Vec<Level> = Vec::new();
    let mut cleared = Vec::new();
    for (i, &(height, is_floor)) in layers.iter().enumerate() {
        let mut level = Level { height, clearances: cut.clearances(height), band: None };
        let left =
            earlier.iter().filter(|old| old.height <= height + 1e-6).map(|old| gap(&level, old)).reduce(f64::min);
        let is_floor = is_floor || i + 1 == layers.len();
        level.band = if walls_only { left.or(Some(0.0)) } else { left.filter(|_| !is_floor) };
        let above = levels.last().map_or(0.0, |level| level.height);
        if !is_floor && above - height + cut.radius <= cut.tool.flute {
            // What a round end leaves beneath its flank, the next layer takes.
            level.band = level.band.map(|band| (band - cut.radius + cut.reach).max(0.0));
        }
        if milling.finishing && !cut.undercuts && cut.tool.spec.kind != ToolKind::Vee {
            let top = levels.last().cloned().unwrap_or(Level {
                height: -2.0 * SINK_MM,
                clearances: cut.clearances(-2.0 * SINK_MM),
                band: None,
            });
            refine(cut, &top, &level, &mut levels);
        }
        cleared.push(level.clone());
        levels.push(level);
    }
    let is_partial = milling.strategy.pattern == Some(Pattern::Centre) || !matches!(feature.floor, Floor::Level);
    if !walls_only && !cut.undercuts && !is_partial {
        earlier.append(&mut cleared);
    }
    Ok(levels)
}

/// How much further from the walls the tool stays at `far` than at `near`.
fn gap(near: &Level, far: &Level) -> f64 {
    let each = near.clearances.iter().zip(&far.clearances).map(|pair| match pair {
        (Some(near), Some(far)) => far - near,
        (None, Some(_)) => f64::MAX,
        _ => 0.0,
    });
    each.fold(0.0, f64::max)
}

/// Each layer's height, and whether it finishes a level face.
fn layer_heights(cut: &Cut) -> Result<Vec<(f64, bool)>> {
    let (feature, milling, tool) = (cut.feature, cut.milling, cut.tool);
    let allowance = milling.bottom_allowance;
    let bottom = match feature.rim {
        // The flank of the tool does the work, not its tip.
        Some(height) if tool.spec.kind == ToolKind::Vee => -feature.depth.min(height + 0.5),
        Some(height) => -feature.depth.min(height + super::drill::height_of_radius(tool, cut.radius)),
        None if feature.through => -feature.depth - cut.operation.overcut,
        None => allowance - feature.depth,
    };
    if bottom >= 0.0 {
        return Err(cannot("its bottom allowance is as deep as the feature"));
    }
    let ledges: Vec<(f64, bool)> = cut.sections().iter().flat_map(|section| section.ledges()).collect();
    let ceiling = ledges.iter().filter(|(_, looks_up)| !looks_up).map(|(height, _)| *height).reduce(f64::min);
    let first = match ceiling {
        Some(ceiling) if cut.undercuts => Some((ceiling - tool.flute - allowance).max(bottom)),
        _ => (cut.undercuts && tool.spec.kind == ToolKind::Dovetail).then_some(bottom),
    };
    let tops = cut.sections().into_iter().map(|section| section.top()).filter(|&top| top < 0.0);
    let faces = ledges.iter().filter(|(_, looks_up)| *looks_up).map(|(height, _)| *height).chain(tops);
    let mut stops: Vec<f64> = faces.map(|height| height + allowance).filter(|&height| height > bottom).collect();
    stops.push(bottom);
    stops.sort_by(|a, b| b.total_cmp(a));
    let usual = tool.diameter * if milling.finishing { 1.5 } else { 0.5 };
    let axial =
        if milling.strategy.single_layer { tool.flute } else { milling.axial_depth.unwrap_or(usual).min(tool.flute) };
    let mut heights = Vec::from_iter(first.map(|first| (first, true)));
    for stop in stops {
        let top = heights.last().map_or(0.0, |(height, _)| *height);
        if stop < top - 1e-6 {
            let count = divisions(top - stop, axial, "depth of cut")?;
            heights.extend((1..count).map(|i| (top + (stop - top) * i as f64 / count as f64, false)));
            heights.push((stop, true));
        }
    }
    Ok(heights)
}

/// Where a feature narrows, the last layer is the deepest at which the tool still fits.
fn fitting(cut: &Cut, mut layers: Vec<(f64, bool)>) -> Vec<(f64, bool)> {
    let fits = |height: f64| passes::has_room(cut, &cut.clearances(height));
    if cut.undercuts {
        layers.retain(|(height, _)| fits(*height));
        return layers;
    }
    let count = layers.partition_point(|(height, _)| fits(*height));
    if let Some(&(mut low, _)) = layers.get(count) {
        layers.truncate(count);
        let top = layers.last().map_or(0.0, |(height, _)| *height);
        let mut high = top;
        while high - low > 1e-3 {
            let middle = high.midpoint(low);
            *(if fits(middle) { &mut high } else { &mut low }) = middle;
        }
        layers.extend((top - high > 0.01).then_some((high, true)));
    }
    layers
}

/// Adds wall passes between two levels until a leaning or rounded wall is smooth.
fn refine(cut: &Cut, upper: &Level, lower: &Level, levels: &mut Vec<Level>) {
    let shifts =
        upper.clearances.iter().zip(&lower.clearances).filter_map(|(upper, lower)| Some((*lower)? - (*upper)?));
    let (across, down) = (shifts.fold(0.0, f64::max), upper.height - lower.height);
    let corner = if cut.tool.spec.kind == ToolKind::Ball { cut.radius } else { cut.tool.spec.r.unwrap_or(0.0) };
    let stride = across.hypot(down);
    if across * down <= STAIR_MM * stride || stride * stride <= 8.0 * corner * FINISH_SCALLOP_MM {
        return;
    }
    let height = upper.height.midpoint(lower.height);
    let mut middle = Level { height, clearances: cut.clearances(height), band: None };
    refine(cut, upper, &middle, levels);
    let mut below = Vec::new();
    refine(cut, &middle, lower, &mut below);
    let next = below.first().unwrap_or(lower);
    let shifts = middle.clearances.iter().zip(&next.clearances).filter_map(|(own, next)| Some((*next)? - (*own)?));
    middle.band = Some(shifts.fold(0.0, f64::max));
    levels.push(middle);
    levels.append(&mut below);
}
