//! Ways into a pass, as seen from above. A way out is the way into the reversed pass, reversed.

use crate::diagnostic::limits;
use crate::program::iso14649::model::Approach;
use crate::program::iso14649::plane::{Contour, Region};
use glam::DVec2;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Shorter ramps and smaller helices are no better than a plunge.
const LEAST_MM: f64 = 0.2;

/// The course along which the tool sinks by `drop` to the start of `pass`; empty for a plunge.
///
/// `region` is None where there is no wall to keep off.
pub fn descent(approach: &Approach, pass: &Contour, region: Option<&Region>, drop: f64) -> Contour {
    match *approach {
        Approach::Ramp { angle } if region.is_none() => {
            Contour::through(&[pass.start() - pass.start_heading() * drop / angle.tan(), pass.start()])
        }
        Approach::Ramp { angle } => along(pass, f64::MAX, drop / angle.tan()),
        Approach::Zigzag { angle, width } => along(pass, width, drop / angle.tan()),
        Approach::Helix { angle, radius } => {
            let length = drop / angle.tan();
            helix(pass, region, radius, length).unwrap_or_else(|| along(pass, f64::MAX, length))
        }
        _ => Contour::default(),
    }
}

/// A course of `length` on the pass itself, so it cannot gouge: round a loop, or to and fro over at most `width`.
fn along(pass: &Contour, width: f64, length: f64) -> Contour {
    let leg = pass.part(0.0, width);
    let (count, rest) = ((length / leg.length()).floor(), length % leg.length());
    if leg.length() < LEAST_MM || count * leg.edges.len() as f64 > limits::FEATURE_PASSES as f64 {
        return Contour::default();
    }
    // Legs are counted back from the start of the pass.
    let nth = |i: usize| if leg.is_closed() || i % 2 == 1 { leg.clone() } else { leg.reversed() };
    let first = nth(count as usize).part(leg.length() - rest, f64::MAX);
    first.edges.into_iter().chain((0..count as usize).rev().flat_map(|i| nth(i).edges)).collect()
}

/// The largest helix up to `radius` that fits beside the start of the pass, and tangent to it if it can be.
fn helix(pass: &Contour, region: Option<&Region>, radius: f64, length: f64) -> Option<Contour> {
    let start = pass.start();
    let radii =
        std::iter::successors(Some(radius), |radius| Some(radius * 0.7)).take(6).filter(|&radius| radius >= LEAST_MM);
    let circles = radii.flat_map(|radius| {
        let side = move |eighths: f64| DVec2::from_angle(eighths * TAU / 8.0).rotate(pass.start_heading()) * radius;
        [2.0, -2.0, 0.0, 4.0, 1.0, -1.0, 3.0, -3.0].map(|eighths| (start + side(eighths), radius, f64::signum(eighths)))
    });
    let mut fitting = circles
        .filter(|&(centre, radius, _)| region.is_none_or(|region| region.holds(&Contour::circle(centre, radius))));
    let (centre, radius, sense) =
        fitting.next().filter(|(_, radius, _)| length / radius < limits::FEATURE_PASSES as f64)?;
    Some(Contour::arc(centre, start, -sense * length / radius).reversed())
}

/// A level course on to the start of `pass` from its free side, as large as there is room for.
pub fn lead(approach: &Approach, pass: &Contour, region: Option<&Region>, free_on_left: bool) -> Contour {
    let (start, heading) = (pass.start(), pass.start_heading());
    let side = if free_on_left { 1.0 } else { -1.0 };
    let scaled = |scale: f64| match *approach {
        Approach::AtAngle { angle, length } => {
            Contour::through(&[start - DVec2::from_angle(-side * angle).rotate(heading) * length * scale, start])
        }
        Approach::Tangent { radius } => {
            Contour::arc(start + heading.perp() * side * radius * scale, start, -side * FRAC_PI_2).reversed()
        }
        _ => Contour::default(),
    };
    let fits = |lead: &Contour| region.is_none_or(|region| region.holds(lead));
    [1.0, 0.5, 0.25, 0.1].into_iter().map(scaled).find(fits).unwrap_or_default()
}
