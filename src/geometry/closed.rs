//! A mesh that is known to have an inside.

use super::closedness::Hole;
use super::{Crossing, Mesh, MeshIndex};
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Result};
use glam::DVec3;

/// Material is wherever the surface winds around a point at all, so overlapping shells are united.
pub struct ClosedMesh {
    index: MeshIndex,
    crack_width: f64,
    /// What messages call it.
    name: String,
}

impl ClosedMesh {
    /// Mends what it safely can, and refuses a mesh with holes.
    pub fn new(mesh: &Mesh, diagnostics: &mut Diagnostics) -> Result<Self> {
        let (mesh, closedness) = mesh.mended();
        if !closedness.holes.is_empty() {
            return Err(refuse_holes(&closedness.holes));
        }
        let mut closed = Self::known(mesh);
        let inside_out = closed.inside_out_triangles();
        if !inside_out.is_empty() {
            let mut mesh = closed.index.into_mesh();
            inside_out.iter().for_each(|&triangle| mesh.triangles[triangle].swap(1, 2));
            closed = Self::known(mesh);
        }
        let mesh = closed.index.mesh();
        if mesh.volume() <= 1e-7 * mesh.area() {
            let message = "the mesh encloses no volume; it may be a surface with each face drawn from both sides";
            return Err(Diagnostic::error("open-mesh", message));
        }
        if closedness.turned + inside_out.len() > 0 {
            diagnostics.push(Diagnostic::note("mesh-turned", "triangles that faced inwards were turned to face out"));
        }
        Ok(closed)
    }

    /// For a mesh that is closed by construction.
    pub fn known(mesh: Mesh) -> Self {
        Self { crack_width: mesh.crack_width(), index: MeshIndex::new(mesh), name: "the mesh".into() }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The error for a line that [`ClosedMesh::crossings`] cannot answer.
    pub fn leak(&self) -> Error {
        let message = format!("{} has gaps that rays pass through; export it again as a closed solid", self.name);
        Diagnostic::error("open-mesh", message)
    }

    pub fn index(&self) -> &MeshIndex {
        &self.index
    }

    /// The crossings of the line through `point` along `axis`, and their triangles. A line that falls into a crack
    /// is moved just off it. `None` means that the crack is wider than rounding explains.
    pub fn crossings(&self, axis: usize, point: DVec3) -> Option<Vec<(Crossing, usize)>> {
        let nudges = [DVec3::ZERO, DVec3::new(1.9, 3.1, -2.3), DVec3::new(-3.3, 1.7, 2.9), DVec3::new(2.7, -2.1, -3.7)];
        let along = |nudge: DVec3| self.index.crossings(axis, point + nudge * self.crack_width).collect::<Vec<_>>();
        nudges.into_iter().map(along).find(|crossings| crossings.iter().map(|(hit, _)| hit.step).sum::<i32>() == 0)
    }

    pub fn contains(&self, point: DVec3) -> bool {
        let winding = |axis: usize| {
            let before = self.crossings(axis, point)?.into_iter().filter(|(hit, _)| hit.depth < point[axis]);
            Some(before.map(|(hit, _)| hit.step).sum::<i32>())
        };
        [2, 0, 1].into_iter().find_map(winding).is_some_and(|winding| winding != 0)
    }

    /// A shell that faces inwards is a cavity if it lies in material. Otherwise it is turned, with its own cavities.
    fn inside_out_triangles(&self) -> Vec<usize> {
        let mesh = self.index.mesh();
        let shell_of = mesh.shell_roots();
        let mut volumes = vec![0.0; mesh.vertices.len()];
        for (face, &shell) in mesh.faces().zip(&shell_of) {
            let [a, b, c] = face.map(|corner| corner - mesh.vertices[shell]);
            volumes[shell] += a.dot(b.cross(c));
        }
        if volumes.iter().all(|&volume| volume >= 0.0) {
            return Vec::new();
        }
        let mut triangles: Vec<usize> = (0..shell_of.len()).collect();
        triangles.sort_by_key(|&triangle| shell_of[triangle]);
        let mut turned = Vec::new();
        for members in triangles.chunk_by(|&a, &b| shell_of[a] == shell_of[b]) {
            let shell = shell_of[members[0]];
            let outermost = self.shells_around(members, &shell_of).into_iter().chain([shell]);
            if outermost
                .max_by(|&a, &b| volumes[a].abs().total_cmp(&volumes[b].abs()))
                .is_some_and(|s| volumes[s] < 0.0)
            {
                turned.extend(members);
            }
        }
        turned
    }

    /// The other shells that hold every probed point of the shell made of `members`.
    fn shells_around(&self, members: &[usize], shell_of: &[usize]) -> Vec<usize> {
        let around = |&triangle: &usize| {
            let point = self.index.face(triangle).iter().sum::<DVec3>() / 3.0;
            let below = self.index.crossings(2, point).filter(|(hit, _)| hit.depth < point.z);
            let mut shells: Vec<usize> = below.map(|(_, crossed)| shell_of[crossed]).collect();
            shells.sort_unstable();
            shells.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect::<Vec<_>>()
        };
        let probes = members.iter().step_by(members.len().div_ceil(24)).map(around);
        probes
            .reduce(|common, next| common.into_iter().filter(|shell| next.contains(shell)).collect())
            .unwrap_or_default()
    }
}

fn refuse_holes(holes: &[Hole]) -> Error {
    let Hole { place: DVec3 { x, y, z }, area } = holes[0];
    let count = if holes.len() == 1 { "a hole".into() } else { format!("{} holes, the largest", holes.len()) };
    let message = format!(
        "the mesh is not closed, so it has no inside: it has {count} of {area:.3} mm² at X{x:.3} Y{y:.3} Z{z:.3}; \
         export it as a solid, or close an open surface with `milltwin stock sweep`"
    );
    Diagnostic::error("open-mesh", message)
}
