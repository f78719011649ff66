//! Follows the toolpaths that a program spells out.

use super::recorder::Recorder;
use crate::diagnostic::Result;
use crate::program::iso14649::curve::Curve;
use crate::program::iso14649::model::{Path, Trajectory};
use crate::tool::Tool;
use glam::DVec3;
use std::ops::{Add, Mul};

pub fn follow(recorder: &mut Recorder, paths: &[Path], tool: Option<&Tool>) -> Result<()> {
    let mut joined = false;
    for path in paths {
        match path {
            Path::Dwell(seconds) => recorder.dwell(*seconds),
            Path::OverSecurityPlane => recorder.withdraw(),
            Path::Trajectory(trajectory) => {
                trace(recorder, trajectory, tool, joined);
                joined = true;
            }
        }
        recorder.check_size()?;
    }
    Ok(())
}

/// A gap after a trajectory of the same list is `joined` straight. Any other is crossed over the security plane.
fn trace(recorder: &mut Recorder, trajectory: &Trajectory, tool: Option<&Tool>, joined: bool) {
    let varies = trajectory.axes.len().max(trajectory.feed_factors.len()) > 1 || !trajectory.contact_normals.is_empty();
    let curve = if varies { sampled(trajectory) } else { trajectory.curve.clone() };
    let stations = Stations::along(&curve);
    let axis_at = |i| stations.pick(&trajectory.axes, i).and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
    let tip_at = |i, point: DVec3| match stations.pick(&trajectory.contact_normals, i).zip(tool) {
        Some((normal, tool)) => point - contact_from_tip(tool, axis_at(i), normal.normalize_or(DVec3::Z)),
        None => point,
    };
    (recorder.line, recorder.technology) = (trajectory.line, trajectory.technology);
    let start = tip_at(0, curve.start);
    if recorder.is_at(start, axis_at(0)) || joined && !recorder.is_withdrawn() {
        recorder.go(start, axis_at(0), None, trajectory.rapid);
    } else {
        recorder.travel(start, axis_at(0));
    }
    for (i, piece) in (1..).zip(&curve.pieces) {
        recorder.technology.feed =
            trajectory.technology.feed * stations.pick(&trajectory.feed_factors, i).unwrap_or(1.0);
        recorder.go(tip_at(i, piece.to), axis_at(i), piece.arc, trajectory.rapid);
    }
}

/// Chords, enough of them to follow whatever changes along the curve.
fn sampled(trajectory: &Trajectory) -> Curve {
    let points = trajectory.curve.points();
    let wanted = trajectory.axes.len().max(trajectory.contact_normals.len()).max(trajectory.feed_factors.len());
    let parts = wanted.saturating_sub(1).div_ceil((points.len() - 1).max(1)).max(1);
    let between =
        points.windows(2).flat_map(|pair| (1..=parts).map(move |i| pair[0].lerp(pair[1], i as f64 / parts as f64)));
    Curve::through([points[0]].into_iter().chain(between))
}

/// The share of a curve's length at each of its points.
struct Stations(Vec<f64>);

impl Stations {
    fn along(curve: &Curve) -> Self {
        let mut walked = vec![0.0];
        curve.spans().for_each(|(from, piece)| walked.push(walked[walked.len() - 1] + from.distance(piece.to)));
        let length = walked[walked.len() - 1].max(1e-9);
        Self(walked.into_iter().map(|distance| distance / length).collect())
    }

    fn pick<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(&self, values: &[T], point: usize) -> Option<T> {
        let last = values.len().checked_sub(1)?;
        let place = if values.len() == self.0.len() { point as f64 } else { self.0[point] * last as f64 };
        let low = (place as usize).min(last);
        Some(values[low] * (1.0 - place.fract()) + values[(low + 1).min(last)] * place.fract())
    }
}

/// From the tip to the point of the cutter that touches a surface with this normal.
fn contact_from_tip(tool: &Tool, axis: DVec3, normal: DVec3) -> DVec3 {
    let sideways = normal.reject_from_normalized(axis);
    let outwards = if sideways.length() > 1e-9 { -sideways.normalize() } else { DVec3::ZERO };
    let points = tool.cutter.outline(1e-4).into_iter().map(|point| outwards * point.x + axis * point.y);
    points
        .reduce(|best, point| if point.dot(normal) < best.dot(normal) - 1e-9 { point } else { best })
        .unwrap_or_default()
}
