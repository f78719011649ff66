//! Bodies from tools, fixtures, meshes and the cut stock. Each is shrunk by half the depth that counts as touching.

use super::body::{Body, MET_MM};
use super::convex::Convex;
use crate::geometry::{Aabb, BoxTree, Mesh, Solid};
use crate::stock::{Family, Stock};
use crate::tool::{Piece, Profile, Tool};
use glam::{DMat3, DVec2, DVec3, UVec2};
use rayon::prelude::*;
use std::cell::LazyCell;

/// Bodies that overlap by less than this only touch.
pub const TOUCH_MM: f64 = 0.01;
const SKIN_MM: f64 = (TOUCH_MM + MET_MM) / 2.0;
const PROFILE_TOLERANCE_MM: f64 = 0.002;
/// A convex shell with more corners than this is quicker as a tree of triangles.
const HULL_CORNERS: usize = 200;

fn shrunk(bounds: Aabb) -> Aabb {
    let skin = (bounds.size() / 2.0).min(DVec3::splat(SKIN_MM));
    Aabb { min: bounds.min + skin, max: bounds.max - skin }
}

fn frustum(centre: DVec2, bottom: DVec2, top: DVec2) -> Convex {
    let (side, trim) = (top - bottom, SKIN_MM.min((top.y - bottom.y) / 2.0));
    let inset = DVec2::X * SKIN_MM * side.length() / side.y;
    let rims = [bottom + side * trim / side.y - inset, top - side * trim / side.y - inset];
    Convex::Turned { centre, rims: rims.map(|rim| rim.with_x(rim.x.max(0.0))), rounding: 0.0 }
}

pub fn of_profile(profile: &Profile) -> Body {
    let convex = |piece| match piece {
        Piece::Frustum { bottom, top } => frustum(DVec2::ZERO, bottom, top),
        Piece::Round { core, radius } => {
            Convex::Turned { centre: DVec2::ZERO, rims: [core; 2], rounding: (radius - SKIN_MM).max(0.0) }
        }
    };
    Body::solid(profile.pieces(PROFILE_TOLERANCE_MM).into_iter().map(convex).collect())
}

pub fn of_attachments(tool: &Tool) -> Body {
    let prisms = tool.spec.attachments.iter().map(|attachment| {
        let corners =
            |&[x, y]: &[f64; 2]| [attachment.bottom, attachment.top].map(|z| DVec3::new(x, y, tool.stickout + z));
        let points: Vec<DVec3> = attachment.outline.iter().flat_map(corners).collect();
        let bounds = Aabb::around(points.iter().copied());
        let scale = shrunk(bounds).size() / bounds.size();
        Convex::Hull(points.iter().map(|&point| bounds.centre() + (point - bounds.centre()) * scale).collect())
    });
    Body::solid(prisms.collect())
}

pub fn of_solid(solid: &Solid) -> Body {
    match *solid {
        Solid::Box(bounds) => Body::solid(vec![Convex::Cuboid(shrunk(bounds))]),
        Solid::Cylinder { base, height, radius } => {
            Body::solid(vec![frustum(base.truncate(), DVec2::new(radius, base.z), DVec2::new(radius, base.z + height))])
        }
        Solid::Mesh(ref mesh) => of_mesh(mesh, true),
    }
}

/// Each closed shell is solid if `is_filled`; whatever else there is counts as a sheet.
pub fn of_mesh(mesh: &Mesh, is_filled: bool) -> Body {
    let shells = shells(mesh);
    let traits: Vec<(Aabb, Option<f64>)> =
        shells.iter().map(|shell| (shell.bounds(), is_closed(shell).then(|| shell.volume()))).collect();
    let filled: Vec<Aabb> =
        traits.iter().filter(|(_, volume)| *volume > Some(0.0)).map(|&(bounds, _)| bounds).collect();
    let tree = LazyCell::new(|| BoxTree::new(filled.iter().copied()));
    let is_void = |&(bounds, volume): &(Aabb, Option<f64>)| {
        let surrounds = |other: usize| filled[other].union(bounds) == filled[other];
        volume.is_some_and(|volume| volume < 0.0) && tree.touching(Aabb::around([bounds.min])).any(surrounds)
    };
    let voids: Vec<bool> = traits.iter().map(is_void).collect();
    let may_be_hulls = is_filled && !voids.contains(&true);
    let (mut pieces, mut signs, mut seeds) = (Vec::new(), Vec::new(), Vec::new());
    for ((mut shell, &(_, volume)), is_void) in shells.into_iter().zip(&traits).zip(voids) {
        let is_hull = may_be_hulls && volume.is_some() && is_convex(&shell);
        if let Some(volume) = volume {
            shrink(&mut shell, if volume < 0.0 && !is_void { -SKIN_MM } else { SKIN_MM });
        }
        seeds.push(shell.vertices[0]);
        if is_hull {
            pieces.push(Convex::Hull(shell.vertices));
            continue;
        }
        let number = (is_filled && volume.is_some()).then_some(signs.len() as u32);
        signs.extend(number.map(|_| if is_void { -1 } else { 1 }));
        pieces.extend(shell.faces().map(|corners| Convex::Triangle(corners, number)));
    }
    Body::new(pieces, signs, seeds)
}

/// The connected pieces of a mesh.
fn shells(mesh: &Mesh) -> Vec<Mesh> {
    // Solids that share no vertex by index stay apart even where their corners coincide.
    let shells = mesh.shells();
    if shells.iter().all(is_closed) { shells } else { mesh.welded().shells() }
}

fn is_closed(shell: &Mesh) -> bool {
    let edges = shell.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let mut edges: Vec<(u32, u32)> = edges.map(|(a, b)| (a.min(b), a.max(b))).collect();
    edges.sort_unstable();
    edges.chunk_by(|a, b| a == b).all(|same| same.len() % 2 == 0)
}

fn is_convex(shell: &Mesh) -> bool {
    let supports = |[a, b, c]: [DVec3; 3]| {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let heights = || shell.vertices.iter().map(|&vertex| (vertex - a).dot(normal));
        heights().all(|height| height < 1e-3) || heights().all(|height| height > -1e-3)
    };
    shell.vertices.len() <= HULL_CORNERS && shell.faces().all(supports)
}

/// Moves each vertex to where the faces around it meet once they have each moved inwards by `depth`.
fn shrink(shell: &mut Mesh, depth: f64) {
    let mut sums = vec![(DMat3::IDENTITY * 1e-3, DVec3::ZERO); shell.vertices.len()];
    for (triangle, [a, b, c]) in shell.triangles.iter().zip(shell.faces()) {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        for &vertex in triangle {
            sums[vertex as usize].0 += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            sums[vertex as usize].1 += normal;
        }
    }
    for (vertex, (spread, normals)) in shell.vertices.iter_mut().zip(sums) {
        *vertex -= (spread.inverse() * normals).clamp_length_max(3.0) * depth;
    }
}

/// The material on the stock's rays within `region`. Equal stretches of neighbouring rays make one flat piece.
pub fn of_stock(stock: &Stock, region: Aabb) -> Body {
    let grid = stock.grid();
    let mut pieces = Vec::new();
    for family in Family::ALL {
        let ray_at = |point: DVec3| family.to_local((point - grid.origin) / grid.pitch).truncate();
        let first = ray_at(region.min).ceil().as_uvec2();
        let beyond = (ray_at(region.max).floor() + 1.0).as_uvec2().min(grid.rays(family));
        let row = |v: u32| stock_row(stock, family, (first.x..beyond.x).map(|u| UVec2::new(u, v)), region);
        pieces.par_extend((first.y..beyond.y).into_par_iter().flat_map_iter(row).map(Convex::Cuboid));
    }
    Body::solid(pieces)
}

fn stock_row(stock: &Stock, family: Family, rays: impl Iterator<Item = UVec2>, region: Aabb) -> Vec<Aabb> {
    let along = family as usize;
    let (mut pieces, mut previous, mut present) = (Vec::<Aabb>::new(), Vec::new(), Vec::new());
    for ray in rays {
        for interval in stock.ray(family, ray) {
            let skin = SKIN_MM.min((interval.exit.depth - interval.enter.depth) / 2.0);
            let low = (interval.enter.depth + skin).max(region.min[along]);
            let high = (interval.exit.depth - skin).min(region.max[along]);
            if low > high + 1e-9 {
                continue;
            }
            let stretch = Aabb::around([low, high].map(|depth| stock.grid().point(family, ray, depth)));
            let is_equal = |&index: &usize| pieces[index].min[along] == low && pieces[index].max[along] == high;
            let index = previous.iter().copied().find(is_equal).unwrap_or(pieces.len());
            pieces.resize(pieces.len().max(index + 1), stretch);
            pieces[index] = pieces[index].union(stretch);
            present.push(index);
        }
        std::mem::swap(&mut previous, &mut present);
        present.clear();
    }
    pieces
}
