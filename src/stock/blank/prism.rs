//! Solids made by carrying a surface or an outline along a direction.

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::geometry::{Aabb, Mesh};
use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// All that `surface` passes through as it moves by `travel`. With `flat_base`, each point goes on until it is level
/// with the one that gets furthest.
pub fn swept(surface: &Mesh, travel: DVec3, flat_base: bool) -> Result<Mesh> {
    if !(1e-3..=limits::LENGTH_MM).contains(&travel.length()) {
        return Err(Diagnostic::error("bad-stock", "the sweep must be from 0.001 mm to 1 km long"));
    }
    let direction = travel.normalize();
    let mut top = surface.welded();
    let facing: Vec<f64> = top.faces().map(|[a, b, c]| (b - a).cross(c - a).dot(direction)).collect();
    // Each triangle sweeps a prism of its own; turned to face one way, their shared walls cancel.
    let oriented = top.triangles.iter().zip(facing).filter(|(_, facing)| facing.abs() > 1e-12);
    top.triangles = oriented.map(|(&[a, b, c], facing)| if facing < 0.0 { [a, b, c] } else { [a, c, b] }).collect();
    if top.triangles.is_empty() {
        return Err(Diagnostic::error("bad-stock", "the sweep runs along the surface, so it makes no volume"));
    }
    let base = top.faces().flatten().map(|point| point.dot(direction)).fold(f64::MIN, f64::max) + travel.length();
    Ok(prism(top, |point| point + if flat_base { direction * (base - point.dot(direction)) } else { travel }))
}

/// Closes `top` with a moved copy of it, and walls along its rim.
fn prism(mut top: Mesh, moved: impl Fn(DVec3) -> DVec3) -> Mesh {
    let (rim, count) = (top.open_edges(), top.vertices.len() as u32);
    let vertices = top.vertices.iter().copied().map(moved).collect();
    top.append(&Mesh { vertices, triangles: top.triangles.clone() }.flipped());
    top.triangles.extend(rim.into_iter().flat_map(|[a, b]| [[b, a, a + count], [b, a + count, b + count]]));
    top
}

/// Which side of a trimming line stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Keep {
    /// Inside the line, which is closed from its last point to its first
    Inside,
    /// Outside that closed line
    Outside,
    /// Left of the way the line runs; both its ends go on straight
    Left,
    /// Right of the way the line runs
    Right,
}

/// The plane that a trimming line is drawn in. The cut goes right through the stock, square to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Plane {
    #[default]
    Xy,
    Xz,
    Yz,
}

impl Plane {
    /// The line's two axes, then the one through the stock.
    fn axes(self) -> [usize; 3] {
        match self {
            Self::Xy => [0, 1, 2],
            Self::Xz => [0, 2, 1],
            Self::Yz => [1, 2, 0],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trim {
    pub line: Vec<DVec2>,
    pub keep: Keep,
    #[serde(default)]
    pub plane: Plane,
}

impl Trim {
    pub fn keeps_region(&self) -> bool {
        matches!(self.keep, Keep::Inside | Keep::Left)
    }

    /// The solid inside or left of the line, as far as it matters within `bounds`.
    pub fn region(&self, bounds: Aabb) -> Result<Mesh> {
        let [u, v, through] = self.plane.axes();
        let outline = self.outline(bounds.corners().map(|corner| DVec2::new(corner[u], corner[v])))?;
        let lifted = |point: &DVec2| {
            DVec3::AXES[u] * point.x + DVec3::AXES[v] * point.y + DVec3::AXES[through] * (bounds.max[through] + 1.0)
        };
        // A fan winds around the same points as its outline, whatever the outline's shape.
        let triangles = (2..outline.len() as u32).map(|corner| [0, corner - 1, corner]).collect();
        let top = Mesh { vertices: outline.iter().map(lifted).collect(), triangles };
        Ok(prism(top, |point| point - DVec3::AXES[through] * (bounds.size()[through] + 2.0)))
    }

    fn outline(&self, stock: [DVec2; 8]) -> Result<Vec<DVec2>> {
        let refuse = |cause: &str| Err(Diagnostic::error("bad-trim", format!("the trimming line {cause}")));
        let mut line = self.line.clone();
        line.dedup();
        if line.len() > limits::TRIM_POINTS
            || !line.iter().all(|p| p.abs().cmple(DVec2::splat(limits::LENGTH_MM)).all())
        {
            return refuse(&format!("may have up to {} points, all within 1 km of the origin", limits::TRIM_POINTS));
        }
        if matches!(self.keep, Keep::Inside | Keep::Outside) {
            return if line.len() < 3 { refuse("needs three points to have an inside") } else { Ok(line) };
        }
        let (&[first, second, ..], &[.., last_but_one, last]) = (&line[..], &line[..]) else {
            return refuse("needs two different points");
        };
        // Both ends run on to a circle around everything, and the outline returns along it.
        let centre = stock[0].midpoint(stock[7]);
        let radius = 1.2 * line.iter().chain(&stock).map(|point| point.distance(centre)).fold(1.0, f64::max);
        let run_on = |end: DVec2, before: DVec2| {
            let (heading, offset) = ((end - before).normalize(), end - centre);
            end + heading * ((radius.powi(2) - heading.perp_dot(offset).powi(2)).sqrt() - heading.dot(offset))
        };
        let (start, end) = (run_on(first, second), run_on(last, last_but_one));
        line[0] = start;
        line.pop();
        line.push(end);
        if crosses_itself(&line) {
            return refuse(
                "crosses itself once its ends run on, so it has no left; close it and keep inside or outside",
            );
        }
        let turn = (end - centre).angle_to(start - centre).rem_euclid(TAU);
        line.extend((1..16).map(|step| centre + DVec2::from_angle(turn * f64::from(step) / 16.0).rotate(end - centre)));
        Ok(line)
    }
}

fn crosses_itself(line: &[DVec2]) -> bool {
    let straddles = |a: &[DVec2], b: &[DVec2]| {
        let side = |point: DVec2| (a[1] - a[0]).perp_dot(point - a[0]);
        side(b[0]) * side(b[1]) < -1e-12
    };
    let segments = line.windows(2);
    segments.clone().enumerate().any(|(i, a)| segments.clone().skip(i + 2).any(|b| straddles(a, b) && straddles(b, a)))
}
