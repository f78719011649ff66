//! Choosing the points of the program along a smooth curve.
//!
//! A control sees only points. It reads curvature from three of them, so both the curve and the spacing of its
//! points must change gradually.

use super::curve::{curvature, distances, locate, resampled, running_total};
use glam::DVec3;

const STEP_MM: std::ops::RangeInclusive<f64> = 0.01..=4.0;

/// The most that the heading turns at one point, in radians.
const MOST_TURN: f64 = 0.06;

/// Each step is at most about this share longer than the one beside it.
const MOST_GROWTH: f64 = 0.15;

/// Points on the curve through four or more `dense` ones, whose chords stay within `tolerance` of it.
pub fn placed(dense: &[DVec3], tolerance: f64) -> Vec<DVec3> {
    let marks = distances(dense);
    let allowed = |i: usize| {
        let i = i.clamp(1, dense.len() - 2);
        let radius = curvature(dense[i - 1], dense[i], dense[i + 1]).length_recip();
        (8.0 * radius * tolerance).sqrt().min(radius * MOST_TURN).clamp(*STEP_MM.start(), *STEP_MM.end())
    };
    let mut steps: Vec<f64> = (0..dense.len()).map(allowed).collect();
    for (from, to) in (1..dense.len()).map(|i| (i - 1, i)).chain((1..dense.len()).rev().map(|i| (i, i - 1))) {
        steps[to] = steps[to].min(steps[from] + MOST_GROWTH * (marks[to] - marks[from]).abs());
    }
    let counts = running_total((1..dense.len()).map(|i| (marks[i] - marks[i - 1]) / steps[i].midpoint(steps[i - 1])));
    let count = (counts[counts.len() - 1].ceil() as usize).max(1);
    resampled(&marks, &counts, count).into_iter().map(|mark| on_cubic(dense, &marks, mark)).collect()
}

/// On the cubic through the four nearest points.
fn on_cubic(points: &[DVec3], marks: &[f64], mark: f64) -> DVec3 {
    let (index, share) = locate(marks, mark);
    let first = index.saturating_sub(1).min(points.len() - 4);
    let near = first..first + 4;
    if marks[near.clone()].windows(2).any(|pair| pair[1] - pair[0] < 1e-9) {
        return points[index].lerp(points[index + 1], share);
    }
    let weight =
        |i: usize| near.clone().filter(|&j| j != i).map(|j| (mark - marks[j]) / (marks[i] - marks[j])).product::<f64>();
    near.clone().map(|i| points[i] * weight(i)).sum()
}

/// As few of the points as stay within `tolerance` of all, with no care for smoothness: Douglas and Peucker's method.
pub fn thinned(points: &[DVec3], tolerance: f64) -> Vec<DVec3> {
    let (mut kept, mut from, mut goals) = (vec![points[0]], 0, vec![points.len() - 1]);
    while let Some(&to) = goals.last() {
        let chord = points[to] - points[from];
        let off = |i: usize| {
            let share = ((points[i] - points[from]).dot(chord) / chord.length_squared().max(1e-24)).clamp(0.0, 1.0);
            (points[i].distance(points[from] + chord * share), i)
        };
        match (from + 1..to).map(off).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, furthest)) if distance > tolerance => goals.push(furthest),
            _ => {
                kept.push(points[to]);
                from = to;
                goals.pop();
            }
        }
    }
    kept
}
