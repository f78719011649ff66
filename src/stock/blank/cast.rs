//! The material that a patch's rays meet in a mesh, a cylinder or a box.

use super::boolean::drop_slivers;
use crate::diagnostic::Result;
use crate::geometry::{Aabb, ClosedMesh, Crossing, MeshIndex, pierce};
use crate::stock::{End, Family, Interval, Patch, Ray};
use glam::{DVec2, DVec3};
use smallvec::SmallVec;

type Crossings = SmallVec<[(Crossing, usize); 2]>;

pub fn cast_mesh(mesh: &ClosedMesh, patch: Patch) -> Result<Vec<Ray>> {
    let index = mesh.index();
    let mut crossings = vec![Crossings::new(); patch.count()];
    for triangle in index.triangles_in(patch.column()) {
        let face = index.face(triangle).map(|corner| patch.family.to_local(corner));
        for ray in patch.rays_near(face) {
            crossings[patch.slot(ray)].extend(pierce(face, patch.across(ray)).map(|hit| (hit, triangle)));
        }
    }
    let cast = |(ray, mut crossings): (_, Crossings)| {
        if crossings.iter().map(|(hit, _)| hit.step).sum::<i32>() != 0 {
            let point = patch.grid.point(patch.family, ray, 0.0);
            crossings = mesh.crossings(patch.family as usize, point).ok_or_else(|| mesh.leak())?.into();
        }
        let mut material = wound_stretches(crossings, index);
        drop_slivers(&mut material, patch.grid.resolution());
        Ok(material)
    };
    patch.rays().zip(crossings).map(cast).collect()
}

fn wound_stretches(mut crossings: Crossings, index: &MeshIndex) -> Ray {
    crossings.sort_unstable_by(|a, b| a.0.depth.total_cmp(&b.0.depth).then(a.1.cmp(&b.1)));
    let (mut material, mut winding, mut entered) = (Ray::new(), 0, None);
    for (hit, triangle) in crossings {
        // Where the winding is negative, faces look into the material.
        let end = |outwards: i32| {
            let [a, b, c] = index.face(triangle);
            End { depth: hit.depth, normal: (b - a).cross(c - a).normalize_or_zero() * f64::from(outwards), mark: None }
        };
        winding += hit.step;
        if winding == 0 {
            material.extend(entered.take().map(|enter| Interval { enter, exit: end(-hit.step) }));
        } else if entered.is_none() {
            entered = Some(end(hit.step));
        }
    }
    material
}

pub fn cast_cylinder(base: DVec3, height: f64, radius: f64, patch: Patch) -> Vec<Ray> {
    let along = patch.family.to_world(DVec3::Z);
    let end = |depth, normal| End { depth, normal, mark: None };
    let through = |ray| {
        let offset = patch.grid.point(patch.family, ray, base.dot(along)) - base;
        let half_chord_squared = radius * radius - offset.truncate().length_squared();
        if half_chord_squared <= 0.0 {
            return None;
        }
        if patch.family == Family::Z {
            return Some(Interval { enter: end(base.z, -along), exit: end(base.z + height, along) });
        }
        let on_side = |half: f64| {
            let radial: DVec2 = (offset + along * half).truncate();
            end(base.dot(along) + half, (radial / radius).extend(0.0))
        };
        let half = half_chord_squared.sqrt();
        (0.0..height).contains(&offset.z).then(|| Interval { enter: on_side(-half), exit: on_side(half) })
    };
    patch.rays().map(|ray| through(ray).into_iter().collect()).collect()
}

pub fn cast_box(bounds: Aabb, patch: Patch) -> Vec<Ray> {
    let [low, high] = [bounds.min, bounds.max].map(|corner| patch.family.to_local(corner));
    let end = |depth, outwards: DVec3| End { depth, normal: patch.family.to_world(outwards), mark: None };
    let through = Interval { enter: end(low.z, -DVec3::Z), exit: end(high.z, DVec3::Z) };
    let meets = |line: DVec2| line.cmpge(low.truncate()).all() && line.cmplt(high.truncate()).all();
    patch.rays().map(|ray| meets(patch.across(ray)).then_some(through).into_iter().collect()).collect()
}
