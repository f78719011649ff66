//! The least stick-out that keeps the holder clear.
//!
//! The gauge is the holder at the longest stick-out needed so far, carried on upwards. Where it meets material it
//! is raised until it clears.

use super::Role;
use crate::geometry::Aabb;
use crate::stock::{Body, Passages, Stock, Swept, TileView, ToolPose};
use glam::DVec2;

const STEP_MM: f64 = 0.01;

/// The gauge's axis is held still over this much of a turn.
const STILL_RADIANS: f64 = 0.01;

/// A stick-out in whole steps, so that the order of the search cannot change the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Steps(u32);

impl Steps {
    pub fn mm(self) -> f64 {
        f64::from(self.0) / STEP_MM.recip()
    }
}

/// How far a body must be raised along its axis to clear the stock all the way along some straight moves. Its
/// `flank` is radius and height from the bottom up, never narrowing, and it carries on upwards.
pub fn least_lift(stock: &mut Stock, flank: &[DVec2], moves: &[[ToolPose; 2]]) -> f64 {
    let (material, at) = (stock.bounds(), Steps::default());
    let passages = Passages::of_batch(material, moves.len(), &|index, passages| {
        add_gauge(index, moves[index as usize], flank, at, material, passages)
    });
    let lifts = stock.visit_tiles(&passages, |view, passing| {
        let mut least = at;
        raise(view, passing, at, &mut least);
        least
    });
    lifts.into_iter().max().unwrap_or(at).mm()
}

pub(super) fn add_gauge(
    index: u32,
    [from, to]: [ToolPose; 2],
    flank: &[DVec2],
    at: Steps,
    material: Aabb,
    passages: &mut Passages<Role>,
) {
    let parts = (from.turn_to(to) / STILL_RADIANS) as u32 + 1;
    for part in 0..parts {
        let poses = [part, part + 1].map(|i| from.towards(to, f64::from(i) / f64::from(parts)));
        let axis =
            if poses[0].axis == poses[1].axis { poses[0].axis } else { (poses[0].axis + poses[1].axis).normalize() };
        let faces = poses.map(|pose| ToolPose { tip: pose.at_height(at.mm()), axis });
        let top = axis.dot(material.centre()) + axis.abs().dot(material.size()) / 2.0;
        let reach = top - axis.dot(faces[0].tip).min(axis.dot(faces[1].tip));
        if material.is_empty() || reach < STEP_MM / 2.0 {
            continue;
        }
        for (stage, pair) in flank.windows(2).enumerate().filter(|(_, pair)| pair[0].y < pair[1].y.min(reach)) {
            let is_last = stage + 2 == flank.len();
            let above = (is_last && pair[1].y < reach).then(|| [pair[1], DVec2::new(pair[1].x, reach)]);
            let top = pair[0].lerp(pair[1], ((reach - pair[0].y) / (pair[1].y - pair[0].y)).min(1.0));
            for [bottom, top] in [[pair[0], top]].into_iter().chain(above) {
                if let Some(body) = Body::frustum(bottom, top, [true; 2], 0.0) {
                    passages.add(index, Role::Gauge, &body, faces, STEP_MM);
                }
            }
        }
    }
}

/// Raises `least` until the gauge, which was made for `made_at`, clears the tile.
pub(super) fn raise(view: &mut TileView, gauge: &[&Swept<Role>], made_at: Steps, least: &mut Steps) {
    // Raising one stage can bring the one below it into the material, so go on until all are clear.
    loop {
        let before = *least;
        for swept in gauge {
            let (sweeps, among) = swept.sweeps(view);
            for sweep in sweeps {
                least.0 = first_clear(least.0, |steps| {
                    let raised = sweep.whole().raised((f64::from(steps - made_at.0) * STEP_MM) as f32);
                    view.overlap(raised, among, STEP_MM as f32 / 2.0).packets.is_empty()
                });
            }
        }
        if *least == before || gauge.len() == 1 {
            return;
        }
    }
}

/// Gallops up from `start`, then bisects.
fn first_clear(start: u32, mut clear: impl FnMut(u32) -> bool) -> u32 {
    if clear(start) {
        return start;
    }
    let (mut blocked, mut free) = (start, start + 1);
    while !clear(free) {
        (blocked, free) = (free, free + 3 * (free - blocked));
    }
    while free - blocked > 1 {
        let middle = blocked.midpoint(free);
        *if clear(middle) { &mut free } else { &mut blocked } = middle;
    }
    free
}
