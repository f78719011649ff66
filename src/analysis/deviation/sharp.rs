//! Extremes that lie between the rays: the tip of a pointed tool, and a corner of the stock.

use super::{Comparison, Gouge};
use crate::stock::{Stock, Stroke};
use glam::{DMat3, DVec3};
use rayon::prelude::*;

/// A tool is pointed if it is still narrower than the pitch this far above its tip.
const TIP_MM: f64 = 0.01;

/// The deepest point in the target, if any, that each pointed tool's tip passes.
pub fn tips<'a>(comparison: &Comparison, strokes: impl IntoIterator<Item = Stroke<'a>>) -> Vec<Gouge> {
    let pitch = comparison.stock.grid().nominal_pitch;
    let is_pointed = |stroke: &Stroke| 2.0 * stroke.shape.tool.cutter.radius_at(TIP_MM) < pitch;
    let moves: Vec<_> = strokes.into_iter().filter(is_pointed).map(|s| (s.mark, s.from.tip, s.to.tip)).collect();
    moves.into_par_iter().filter_map(|(mark, from, to)| deepest_tip(comparison, mark, from, to)).collect()
}

fn deepest_tip(comparison: &Comparison, mark: u32, from: DVec3, to: DVec3) -> Option<Gouge> {
    let Comparison { stock, blank, target, .. } = *comparison;
    let (heading, length) = (to - from).normalize_and_length();
    let (mut along, mut deepest) = (0.0_f64, None::<(f64, DVec3)>);
    loop {
        let point = from + heading * along;
        let distance = target.distance(point);
        if -distance > deepest.map_or(0.0, |(depth, _)| depth) && blank.holds_between_rays(point, 0.0) {
            deepest = Some((-distance, point));
        }
        if along >= length {
            break;
        }
        // Nothing can change before the tip reaches both the target and the blank.
        let bounds = stock.grid().bounds;
        let clear = distance.max(point.distance(point.clamp(bounds.min, bounds.max)));
        along = (along + clear.max(stock.grid().nominal_pitch)).min(length);
    }
    let (depth_mm, point) = deepest?;
    // A retract starts in the gouge but did not make it. The surface knows which stroke did.
    Some(Gouge { mark: stock.mark_near(point).or(Some(mark)), point, depth_mm })
}

/// The place nearest to `point` that all tangent planes around it share: a corner, an edge or the face itself.
/// There is none where the surface is curved.
pub fn corner_near(stock: &Stock, point: DVec3) -> Option<DVec3> {
    let planes: Vec<_> =
        stock.crossings_around(point, 1).map(|(at, end)| (end.normal, end.normal.dot(at - point))).collect();
    // The small diagonal holds the point still along a face or an edge.
    let (mut matrix, mut pull) = (DMat3::IDENTITY * 1e-5, DVec3::ZERO);
    for &(normal, height) in &planes {
        matrix += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        pull += normal * height;
    }
    let (shift, pitch) = (matrix.inverse() * pull, stock.grid().nominal_pitch);
    let is_shared = planes.iter().all(|(normal, height)| (normal.dot(shift) - height).abs() < 1e-3 * pitch);
    (is_shared && shift.length() < 2.0 * pitch).then_some(point + shift)
}
