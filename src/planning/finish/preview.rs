//! The rough calculation: the region as a coarse mesh, coloured by the pitch that its passes will have.

use super::Spacing;
use super::curve::mix;
use super::cutter::Cutter;
use super::net::{Division, Net, Node};
use super::surface::{Surface, area_vector};
use super::trim::{last_share, trimmed_grid};
use crate::diagnostic::Result;
use crate::geometry::{Colour, Mesh};
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use std::path::Path;

/// From dense to sparse. Lightness peaks at what was asked, and the ends differ for every kind of colour vision.
const RAMP: [Colour; 5] =
    [[0.16, 0.27, 0.72], [0.25, 0.60, 0.90], [0.55, 0.88, 0.72], [0.98, 0.78, 0.30], [0.86, 0.33, 0.12]];

/// Scan lines beside a wall are endlessly far apart on it. The preview shows no more than this many stepovers.
const MOST_SCAN_STRETCH: f64 = 10.0;

pub struct Preview {
    /// The region, without its openings.
    pub mesh: Mesh,
    /// For each vertex.
    pub places: Vec<Place>,
    /// The pitches at the two ends of the colours: half the least that was asked, and half more than the most.
    pub scale: [f64; 2],
    pub passes: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub normal: DVec3,
    /// On the surface, between the contact points of neighbouring passes.
    pub pitch: f64,
    pub asked: Spacing,
}

impl Preview {
    pub(super) fn between_guides(
        surface: &Surface,
        net: &Net,
        divisions: &[Division],
        spacings: &[Spacing],
        cutter: Cutter,
    ) -> Self {
        let passes = 1 + divisions.iter().map(|division| division.steps).sum::<usize>();
        let mut preview = Self { mesh: Mesh::default(), places: Vec::new(), scale: scale(spacings, cutter), passes };
        for (gap, (division, &asked)) in divisions.iter().zip(spacings).enumerate() {
            let nodes: Vec<Node> = net.sections.iter().flat_map(|nodes| &nodes[net.rows(gap)]).copied().collect();
            let is_there = |node: Node| {
                surface.project(node.point, node.normal.normalize_or(DVec3::Z), net.reach(cutter)).is_some()
            };
            let inside: Vec<bool> = nodes.par_iter().map(|&node| is_there(node)).collect();
            let mut vertices: Vec<(Node, f64)> = nodes.iter().copied().zip(pitches(division)).collect();
            let triangles = trimmed_grid(net.rows(gap).count(), &inside, |there, missing| {
                let at = |share| mix(nodes[there], nodes[missing], share);
                vertices.push((at(last_share(4, |share| is_there(at(share)))), vertices[there].1));
                vertices.len() - 1
            });
            let mut mesh = Mesh { vertices: vertices.iter().map(|(node, _)| node.point).collect(), triangles };
            let facing = mesh
                .faces()
                .zip(&mesh.triangles)
                .map(|(face, t)| area_vector(face).dot(vertices[t[0] as usize].0.normal));
            if facing.sum::<f64>() < 0.0 {
                mesh = mesh.flipped();
            }
            preview.mesh.append(&mesh);
            preview.places.extend(vertices.iter().map(|&(node, pitch)| Place { normal: node.normal, pitch, asked }));
        }
        preview
    }

    /// All of the surface that does not face down, with no passes yet.
    pub(super) fn of_whole(surface: &Surface, asked: Spacing, cutter: Cutter) -> Self {
        let whole = surface.mesh();
        let upper =
            whole.triangles.iter().zip(whole.faces()).filter(|(_, face)| area_vector(*face).normalize().z > -1e-6);
        let mesh = Mesh { vertices: whole.vertices.clone(), triangles: upper.map(|(triangle, _)| *triangle).collect() };
        let mut normals = vec![DVec3::ZERO; mesh.vertices.len()];
        for (triangle, face) in mesh.triangles.iter().zip(mesh.faces()) {
            triangle.iter().for_each(|&corner| normals[corner as usize] += area_vector(face));
        }
        let place = |normal: DVec3| Place { normal: normal.normalize_or(DVec3::Z), pitch: 0.0, asked };
        Self { mesh, places: normals.into_iter().map(place).collect(), scale: scale(&[asked], cutter), passes: 0 }
    }

    /// The same region under `passes` upright planes, `stepover` apart in the direction `across`.
    pub(super) fn scanned(mut self, across: DVec3, stepover: f64, passes: usize) -> Self {
        for place in &mut self.places {
            let cosine = (1.0 - place.normal.dot(across).powi(2)).max(0.0).sqrt();
            place.pitch = stepover / cosine.max(1.0 / MOST_SCAN_STRETCH);
        }
        Self { passes, ..self }
    }

    /// The least and the greatest pitch.
    pub fn pitch_range(&self) -> [f64; 2] {
        let pitches = self.mesh.triangles.iter().flatten().map(|&corner| self.places[corner as usize].pitch);
        pitches.fold([f64::MAX, 0.0], |[least, most], pitch| [least.min(pitch), most.max(pitch)])
    }

    pub fn colour(&self, pitch: f64) -> Colour {
        let share = ((pitch - self.scale[0]) / (self.scale[1] - self.scale[0])).clamp(0.0, 1.0);
        let place = share as f32 * (RAMP.len() - 1) as f32;
        let stop = (place as usize).min(RAMP.len() - 2);
        Vec3::from(RAMP[stop]).lerp(RAMP[stop + 1].into(), place - stop as f32).into()
    }

    pub fn export(&self, path: &Path) -> Result<()> {
        let pitch = |triangle: usize| self.mesh.triangles[triangle].map(|corner| self.places[corner as usize].pitch);
        self.mesh.export(path, |triangle| self.colour(pitch(triangle).iter().sum::<f64>() / 3.0))
    }
}

fn scale(spacings: &[Spacing], cutter: Cutter) -> [f64; 2] {
    let pitches = spacings.iter().map(|spacing| spacing.pitch(cutter.corner));
    pitches.fold([f64::MAX, 0.0], |[low, high], pitch| [low.min(0.5 * pitch), high.max(1.5 * pitch)])
}

/// At each node of a gap, section by section. A section that needs fewer steps than it gets has them closer.
fn pitches(division: &Division) -> impl Iterator<Item = f64> + '_ {
    division.needs.iter().zip(&division.densities).flat_map(|(needs, densities)| {
        let slack = needs[needs.len() - 1] / division.steps as f64;
        let around = |row: usize| densities[row.saturating_sub(1)].midpoint(densities[row.min(densities.len() - 1)]);
        (0..needs.len()).map(move |row| slack / around(row))
    })
}
