//! Lists of samples along a curve: measuring, resampling and smoothing them.

use glam::DVec3;
use std::ops::{Add, Mul};

/// What can be averaged.
pub trait Blend: Copy + Add<Output = Self> + Mul<f64, Output = Self> {}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Blend for T {}

pub fn mix<T: Blend>(from: T, to: T, share: f64) -> T {
    from * (1.0 - share) + to * share
}

/// Zero, then the sum after each step.
pub fn running_total(steps: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut totals = vec![0.0];
    steps.for_each(|step| totals.push(totals[totals.len() - 1] + step));
    totals
}

/// How far along the polyline each point is.
pub fn distances(points: &[DVec3]) -> Vec<f64> {
    running_total(points.windows(2).map(|pair| pair[0].distance(pair[1])))
}

pub fn length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The interval of two or more rising `marks` that holds `mark`, and the share of it.
pub fn locate(marks: &[f64], mark: f64) -> (usize, f64) {
    let index = marks.partition_point(|&known| known <= mark).clamp(1, marks.len() - 1) - 1;
    let width = marks[index + 1] - marks[index];
    (index, if width > 0.0 { ((mark - marks[index]) / width).clamp(0.0, 1.0) } else { 0.0 })
}

pub fn value_at<T: Blend>(values: &[T], marks: &[f64], mark: f64) -> T {
    let (index, share) = locate(marks, mark);
    mix(values[index], values[index + 1], share)
}

/// The values at `steps + 1` marks, evenly from zero to the last.
pub fn resampled<T: Blend>(values: &[T], marks: &[f64], steps: usize) -> Vec<T> {
    (0..=steps).map(|step| value_at(values, marks, marks[marks.len() - 1] * step as f64 / steps as f64)).collect()
}

/// Three running means of `2 * width + 1` values each, so the result is `3 * width` shorter at both ends.
fn bell<T: Blend>(mut values: Vec<T>, width: usize) -> Vec<T> {
    let (count, weight) = (2 * width + 1, 1.0 / (2 * width + 1) as f64);
    for _ in 0..3 {
        let mut sum = values[1..count].iter().fold(values[0], |sum, &value| sum + value);
        let mut means = vec![sum * weight];
        for index in count..values.len() {
            sum = sum + values[index] + values[index - count] * -1.0;
            means.push(sum * weight);
        }
        values = means;
    }
    values
}

/// Smooths over about `width` samples either side. The ends stay, and so does a straight line.
pub fn blurred<T: Blend>(values: &[T], width: usize) -> Vec<T> {
    let (last, width) = (values.len() - 1, width.min((values.len() - 1) / 3));
    let before = (1..=3 * width).rev().map(|i| values[0] * 2.0 + values[i] * -1.0);
    let after = (1..=3 * width).map(|i| values[last] * 2.0 + values[last - i] * -1.0);
    bell(before.chain(values.iter().copied()).chain(after).collect(), width)
}

/// Like [`blurred`], but bends keep their size.
pub fn faired<T: Blend>(values: &[T], width: usize) -> Vec<T> {
    let once = blurred(values, width);
    blurred(&once, width).into_iter().zip(once).map(|(twice, once)| mix(twice, once, 2.0)).collect()
}

/// A mean with no negative weight, at the ends too.
pub fn averaged(values: &[f64], width: usize) -> Vec<f64> {
    let padded = (0..values.len() + 6 * width).map(|i| values[i.saturating_sub(3 * width).min(values.len() - 1)]);
    bell(padded.collect(), width)
}

/// A smooth list that stays close above `floor`, and nowhere more than `slack` below it.
pub fn smooth_cover(floor: &[f64], width: usize, slack: f64) -> Vec<f64> {
    let mut cover = faired(floor, width);
    let lack = |cover: &[f64]| -> Vec<f64> { floor.iter().zip(cover).map(|(f, c)| (f - c - slack).max(0.0)).collect() };
    for _ in 0..8 {
        let raise = averaged(&lack(&cover), width);
        cover.iter_mut().zip(raise).for_each(|(value, raise)| *value += 2.0 * raise);
    }
    // Spread as wide as the mean reaches, what is still lacking survives the mean in full.
    let (lack, reach) = (lack(&cover), 3 * width);
    let around = |i: usize| lack[i.saturating_sub(reach)..lack.len().min(i + reach + 1)].iter().copied();
    let spread: Vec<f64> = (0..lack.len()).map(|i| around(i).fold(0.0, f64::max)).collect();
    cover.into_iter().zip(averaged(&spread, width)).map(|(value, raise)| value + raise).collect()
}

/// The unit tangents of the circles through each point and its neighbours. Zero where points coincide.
pub fn tangents(points: &[DVec3]) -> Vec<DVec3> {
    let chords: Vec<(DVec3, f64)> =
        points.windows(2).map(|pair| ((pair[1] - pair[0]).normalize_or_zero(), pair[0].distance(pair[1]))).collect();
    let inner: Vec<DVec3> =
        chords.windows(2).map(|pair| (pair[0].0 * pair[1].1 + pair[1].0 * pair[0].1).normalize_or_zero()).collect();
    let mirrored = |chord: DVec3, other: Option<&DVec3>| {
        other.map_or(chord, |&other| (chord * 2.0 * chord.dot(other) - other).normalize_or(chord))
    };
    let (first, last) = (mirrored(chords[0].0, inner.first()), mirrored(chords[chords.len() - 1].0, inner.last()));
    [first].into_iter().chain(inner).chain([last]).collect()
}

/// Points towards the centre of the bend at `b`, and is one over its radius long.
pub fn curvature(a: DVec3, b: DVec3, c: DVec3) -> DVec3 {
    ((c - b).normalize_or_zero() - (b - a).normalize_or_zero()) * 2.0 / (a.distance(b) + b.distance(c)).max(1e-12)
}

/// Fills each gap between known values with a straight line. Gaps at the ends repeat the nearest if `to_ends`.
pub fn bridge<T: Blend>(values: &mut [Option<T>], to_ends: bool) {
    let known: Vec<(usize, T)> = values.iter().enumerate().filter_map(|(i, value)| Some((i, (*value)?))).collect();
    for pair in known.windows(2) {
        let ((from, first), (to, last)) = (pair[0], pair[1]);
        (from + 1..to).for_each(|i| values[i] = Some(mix(first, last, (i - from) as f64 / (to - from) as f64)));
    }
    if let (true, Some(&(from, first)), Some(&(to, last))) = (to_ends, known.first(), known.last()) {
        values[..from].fill(Some(first));
        values[to..].fill(Some(last));
    }
}

/// The natural cubic spline through `points` at the rising `marks`, as a function of the mark.
pub fn spline<'a>(points: &'a [DVec3], marks: &'a [f64]) -> impl Fn(f64) -> DVec3 + 'a {
    let (mut bends, mut ratios) = (vec![DVec3::ZERO; points.len()], vec![0.0; points.len()]);
    for i in 1..points.len() - 1 {
        let (before, after) = (marks[i] - marks[i - 1], marks[i + 1] - marks[i]);
        let pivot = 2.0 * (before + after) - before * ratios[i - 1];
        let turn = (points[i + 1] - points[i]) / after - (points[i] - points[i - 1]) / before;
        (bends[i], ratios[i]) = ((turn * 6.0 - bends[i - 1] * before) / pivot, after / pivot);
    }
    for i in (1..points.len() - 1).rev() {
        bends[i] = bends[i] - bends[i + 1] * ratios[i];
    }
    move |mark| {
        let (i, share) = locate(marks, mark);
        let sag = |share: f64| (share.powi(3) - share) * (marks[i + 1] - marks[i]).powi(2) / 6.0;
        points[i].lerp(points[i + 1], share) + bends[i] * sag(1.0 - share) + bends[i + 1] * sag(share)
    }
}

/// `steps + 1` points of a Bézier curve.
pub fn bezier<const N: usize>(controls: [DVec3; N], steps: usize) -> Vec<DVec3> {
    let at = |share: f64| {
        let mut points = controls;
        for count in (1..N).rev() {
            (0..count).for_each(|i| points[i] = points[i].lerp(points[i + 1], share));
        }
        points[0]
    };
    (0..=steps).map(|step| at(step as f64 / steps as f64)).collect()
}
