//! The bundled example: a panel like a car's front fender, with steep sides, a hollow beside its shoulder, a wheel
//! arch and an oval vent. It is a formula, because a mesh fine enough for finishing would take megabytes.

use super::guides::{Guide, Guides};
use super::trim::{last_share, trimmed_grid};
use super::{Settings, Spacing};
use crate::diagnostic::{Diagnostics, Result};
use crate::geometry::Mesh;
use crate::tool::ToolSpec;
use glam::{DVec2, DVec3};

pub const NAME: &str = "fender";
pub const TOOL: &str = "1:ball,d=8,flute=20,stickout=70,holder=32x50";
pub const CUSP_MM: f64 = 0.02;

/// A place on the panel is `x` along its spine and `y` across it, both as lengths on the surface.
pub const SIZE: DVec2 = DVec2::new(190.0, 104.0);

const FACET: DVec2 = DVec2::new(1.25, 0.4);

/// Where the guides run, across the panel.
const GUIDES: [f64; 4] = [0.2, 30.0, 64.0, 103.8];

/// From the inner flange to the wheel arch: the middle and the length of each bend, and its turn in degrees.
const BENDS: [(f64, f64, f64); 5] =
    [(14.0, 32.0, -66.0), (33.0, 22.0, 22.0), (48.0, 40.0, -42.0), (66.0, 36.0, -48.0), (98.0, 30.0, 20.0)];

const INNER_SLOPE_DEGREES: f64 = 62.0;
const SPINE_RADIUS: f64 = 330.0;

/// Across the panel at `x`, its slope in radians. The bends drift, so no two sections are alike.
fn slope(at: DVec2) -> f64 {
    let drift = 4.0 * (at.x / SIZE.x - 0.5);
    let turned = |&(middle, length, degrees): &(f64, f64, f64)| {
        let share = ((at.y - middle - drift) / length + 0.5).clamp(0.0, 1.0);
        degrees * share * share * (3.0 - 2.0 * share)
    };
    (INNER_SLOPE_DEGREES + BENDS.iter().map(turned).sum::<f64>()).to_radians()
}

/// The points of the section at `x`, at each of the rising `ys`.
fn section(x: f64, ys: impl Iterator<Item = f64>) -> Vec<DVec3> {
    let (mut done, mut profile) = (0.0, DVec2::ZERO);
    let (sine, cosine) = ((x - 0.6 * SIZE.x) / SPINE_RADIUS).sin_cos();
    let point = |y: f64| {
        let (width, steps) = (y - done, ((y - done) / FACET.y).ceil());
        for step in 0..steps as usize {
            profile +=
                DVec2::from_angle(slope(DVec2::new(x, done + width * (step as f64 + 0.5) / steps))) * width / steps;
        }
        done = y;
        let radius = SPINE_RADIUS + profile.y;
        DVec3::new(0.6 * SIZE.x + radius * sine, 70.0 - profile.x, radius * cosine - SPINE_RADIUS - 20.0)
    };
    ys.map(point).collect()
}

fn point(at: DVec2) -> DVec3 {
    section(at.x, [at.y].into_iter())[0]
}

fn is_metal(at: DVec2) -> bool {
    let outside = |x: f64, y: f64, half: DVec2| ((at - DVec2::new(x, y)) / half).length() > 1.0;
    outside(105.0, 116.0, DVec2::new(44.0, 36.0)) && outside(42.0, 52.0, DVec2::new(17.0, 8.0))
}

/// The part of the panel between two places.
pub fn part(from: DVec2, to: DVec2) -> Mesh {
    let counts = ((to - from) / FACET).ceil();
    let (lines, width) = (counts.x as usize + 1, counts.y as usize + 1);
    let place = |index: usize| from + (to - from) * DVec2::new((index / width) as f64, (index % width) as f64) / counts;
    let line = |line: usize| section(place(line * width).x, (0..width).map(|index| place(index).y));
    let mut vertices: Vec<DVec3> = (0..lines).flat_map(line).collect();
    let inside: Vec<bool> = (0..vertices.len()).map(|index| is_metal(place(index))).collect();
    let triangles = trimmed_grid(width, &inside, |there, missing| {
        let share = last_share(8, |share| is_metal(place(there).lerp(place(missing), share)));
        vertices.push(vertices[there].lerp(vertices[missing], share));
        vertices.len() - 1
    });
    Mesh { vertices, triangles }.flipped()
}

pub fn panel() -> Mesh {
    part(DVec2::ZERO, SIZE)
}

/// A guide at `y` across the panel, in `steps` from one `x` to another.
pub fn guide(y: f64, [from, to]: [f64; 2], steps: u32) -> Guide {
    let places = (0..=steps).map(|step| DVec2::new(from + (to - from) * f64::from(step) / f64::from(steps), y));
    Guide { spacing: Some(Spacing::Cusp(CUSP_MM)), ..Guide::through(places.filter(|&at| is_metal(at)).map(point)) }
}

pub fn guides() -> Guides {
    Guides { list: GUIDES.map(|y| guide(y, [0.2, SIZE.x - 0.2], 10)).into(), file: None }
}

pub fn settings() -> Result<Settings> {
    Ok(Settings::new(TOOL.parse::<ToolSpec>()?.build(&mut Diagnostics::default())?))
}
