//! Where the material must be, when the program does not say.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::geometry::{Aabb, Solid};
use crate::program::iso14649::feature::{Extent, Feature, Shape, SlotEnd};
use crate::program::iso14649::model::{Item, Path, Program, Work};
use crate::toolpath::Step;
use glam::{DVec2, DVec3};

const SIDE_MARGIN_MM: f64 = 10.0;
const FLOOR_MARGIN_MM: f64 = 10.0;

fn works(program: &Program) -> impl Iterator<Item = &Work> {
    program.items.iter().filter_map(|item| match item {
        Item::Step(step) => step.work.as_ref().ok(),
        Item::Action { .. } => None,
    })
}

/// A box that holds every feature, with material under the blind ones. A planar face marks the blank's edges.
pub fn implied(program: &Program, diagnostics: &mut Diagnostics) -> Option<Solid> {
    let features: Vec<&Feature> = works(program)
        .flat_map(|work| match work {
            Work::Features { features, .. } | Work::Explicit { features, .. } => features.as_slice(),
            Work::Withdraw => &[],
        })
        .collect();
    let is_face = |feature: &&Feature| matches!(&feature.shape, Shape::Area { walls, extent: Extent::Within(_) } if walls.iter().all(|wall| wall.outline.is_closed()));
    let margin = if features.iter().any(is_face) { 0.0 } else { SIDE_MARGIN_MM };
    let around = |feature: &&Feature| bounds(feature, margin, if feature.through { 0.0 } else { FLOOR_MARGIN_MM });
    let bounds = features.iter().map(around).fold(Aabb::EMPTY, Aabb::union);
    if bounds.is_empty() {
        return None;
    }
    let rounded = |corner: DVec3| (corner * 1e3).round() / 1e3 + 0.0;
    let (min, max) = (rounded(bounds.min), rounded(bounds.max));
    let message = format!(
        "the program declares no stock; its features imply box:{},{},{},{},{},{}",
        min.x, min.y, min.z, max.x, max.y, max.z
    );
    diagnostics.push(Diagnostic::note("implied-stock", message));
    Some(Solid::Box(Aabb { min, max }))
}

/// A warning for a feature that cannot meet the blank, as when it faces the wrong way.
pub fn missed(feature: &Feature, blank: Aabb, step: &Step) -> Option<Diagnostic> {
    let is_outer_wall = matches!(feature.shape, Shape::Area { extent: Extent::Blank, .. });
    let misses = !is_outer_wall && !bounds(feature, 0.0, 0.0).overlaps(blank.grown(-1e-3));
    let message =
        || format!("the feature of step `{}` lies outside the program's stock, or faces away from it", step.name);
    misses.then(|| Diagnostic::warning("feature-off-stock", message()).at(step.line))
}

fn bounds(feature: &Feature, beside: f64, below: f64) -> Aabb {
    let (min, max) = plan_bounds(feature, beside);
    let local = Aabb::new(min.extend(-feature.depth - below), max.extend(0.0));
    Aabb::around(local.corners().map(|corner| feature.frame.transform_point3(corner)))
}

fn plan_bounds(feature: &Feature, margin: f64) -> (DVec2, DVec2) {
    let grown = |(min, max): (DVec2, DVec2), by: f64| (min - by, max + by);
    match &feature.shape {
        Shape::Area { extent: Extent::Within(outline), .. } => outline.bounds(),
        Shape::Area { walls, .. } => grown(walls.first().map(|wall| wall.outline.bounds()).unwrap_or_default(), margin),
        Shape::Slot(slot) => {
            let sides = [slot.sides[0].widest(), slot.sides[1].widest()];
            let edges = slot.path.offset(-sides[0] + margin).into_iter().chain(slot.path.offset(sides[1] - margin));
            let open = |end: usize| slot.ends[end] == SlotEnd::Open;
            let beyond = |end| if open(end) { 0.0 } else { margin - sides[0] };
            let all = edges.chain([slot.path.extended(beyond(0), beyond(1))]).map(|edge| edge.bounds());
            all.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
        }
        Shape::Thread { major, .. } => grown(Default::default(), major / 2.0 + margin),
    }
}

/// The box around every explicit feed move.
pub fn around_cuts(program: &Program) -> Aabb {
    let mut bounds = Aabb::EMPTY;
    for work in works(program) {
        let Work::Explicit { frames, paths, .. } = work else { continue };
        let cuts = paths.iter().flat_map(|path| match path {
            Path::Trajectory(trajectory) if !trajectory.rapid => trajectory.curve.points(),
            _ => Vec::new(),
        });
        let local = Aabb::around(cuts);
        for frame in frames.iter().filter(|_| !local.is_empty()) {
            bounds = bounds.union(Aabb::around(local.corners().map(|corner| frame.transform_point3(corner))));
        }
    }
    if bounds.is_empty() { Aabb::new(DVec3::ZERO, DVec3::ZERO) } else { bounds }
}
