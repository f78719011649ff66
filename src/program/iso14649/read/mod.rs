//! From the instances of an ISO 14649 file to a [`Program`]. Every quirk of a dialect ends here.

mod explicit;
mod features;
mod groups;
mod operations;
mod profiles;
mod technology;
mod tools;
mod workplan;

pub use explicit::directions;
pub use technology::{usual_feed, usual_rpm};

use super::entity::Entity;
use super::model::Program;
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::geometry::{Aabb, Mesh, Solid};
use crate::program::part21::Document;
use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

struct Reader<'a> {
    diagnostics: &'a mut Diagnostics,
    /// The file comes from the UFSC/GRIMA modeller, which has units and habits of its own.
    ufsc: bool,
    program: Program,
    variables: FxHashMap<u64, f64>,
    /// How the workpiece was last clamped.
    clamping: Option<u64>,
    visited: usize,
    features_read: usize,
}

pub fn program(document: &Document, diagnostics: &mut Diagnostics) -> Result<Program> {
    let first = |kind| Entity::all(document).find(|entity| entity.kind() == kind);
    let Some(project) = first("PROJECT") else {
        let schemas = document.schemas().join(", ");
        let named = if schemas.is_empty() { schemas } else { format!(" (its schema is {schemas})") };
        let message = format!(
            "this STEP file has no PROJECT, so it is not an ISO 14649 program{named}; to use a CAD model, export it as STL"
        );
        return Err(Diagnostic::error("not-a-program", message));
    };
    let mut reader = Reader {
        diagnostics,
        ufsc: ["JSDAI", "GRIMA"].iter().any(|mark| document.signature.to_uppercase().contains(mark)),
        program: Program::default(),
        variables: FxHashMap::default(),
        clamping: None,
        visited: 0,
        features_read: 0,
    };
    if reader.ufsc {
        let habits = "read as the UFSC/GRIMA modeller writes: angles in radians, cutting speeds in m/min, feeds in \
                      mm/rev, overlaps in mm, drilling depths at the tip, security planes in workpiece coordinates";
        reader.assume(project, habits);
    }
    Entity::all(document).for_each(|entity| reader.check_length(entity));
    let workpieces = project.list("its_workpieces")?;
    if workpieces.len() > 1 {
        reader.doubt(project, "has several workpieces; all their features are cut in the first one's coordinates");
    }
    if let Some(&workpiece) = workpieces.first() {
        reader.program.blank = reader.blank(workpiece)?;
    }
    reader.main_workplan(project.entity("main_workplan")?)?;
    Ok(reader.program)
}

impl Reader<'_> {
    /// Reports a reading once, at the first place where it was needed.
    fn assume(&mut self, at: Entity, reading: impl Into<String>) {
        self.diagnostics.push(Diagnostic::note("assumed-reading", reading).at(at.line()));
    }

    fn doubt(&mut self, at: Entity, fault: impl std::fmt::Display) {
        self.diagnostics.push(Diagnostic::warning("doubtful-entity", at.error(fault).message).at(at.line()));
    }

    /// Attributes are known by their places, so one too many may have shifted the others.
    fn check_length(&mut self, entity: Entity) {
        if let [record] = &entity.instance.records[..]
            && let Some(known) =
                super::schema::attributes(&record.name).filter(|known| known.len() < record.values.len())
        {
            let (given, known) = (record.values.len(), known.len());
            self.doubt(entity, format!("has {given} attributes; only the first {known} are read"));
        }
    }

    fn angle_unit(&self) -> f64 {
        if self.ufsc { 1.0 } else { 1_f64.to_radians() }
    }

    fn angle(&self, entity: Entity, name: &str) -> Result<Option<f64>> {
        Ok(entity.optional_number(name)?.map(|angle| angle * self.angle_unit()))
    }

    /// A wall's lean from the vertical.
    fn slope(&self, entity: Entity, name: &str) -> Result<f64> {
        let slope = self.angle(entity, name)?.unwrap_or(0.0);
        if slope.abs() > 89_f64.to_radians() {
            return Err(entity.error(format!("has a `{name}` of {:.1}°, which is no wall", slope.to_degrees())));
        }
        Ok(slope)
    }

    fn blank(&mut self, workpiece: Entity) -> Result<Option<Solid>> {
        let raw = workpiece.optional("its_rawpiece")?;
        let mut shapes = Vec::new();
        for piece in raw.into_iter().chain([workpiece]) {
            shapes.extend(piece.optional("its_bounding_geometry")?);
        }
        shapes.extend(raw.map(|raw| raw.optional("its_geometry")).transpose()?.flatten());
        let Some(&shape) = shapes.first() else { return Ok(None) };
        let turned = |mut mesh: Mesh, frame: DAffine3| {
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = frame.transform_point3(*vertex));
            Solid::Mesh(Arc::new(mesh))
        };
        Ok(match shape.kind() {
            "BLOCK" => {
                let frame = shape.placement("position")?;
                let size = DVec3::new(shape.size("x")?, shape.size("y")?, shape.size("z")?);
                let square = [frame.x_axis, frame.y_axis].iter().all(|axis| axis.abs().max_element() > 1.0 - 1e-12);
                Some(if square {
                    Solid::Box(Aabb::new(frame.translation, frame.transform_point3(size)))
                } else {
                    turned(Mesh::cuboid(Aabb::new(DVec3::ZERO, size)), frame)
                })
            }
            "RIGHT_CIRCULAR_CYLINDER" => {
                let (frame, height, radius) =
                    (shape.placement("position")?, shape.size("height")?, shape.size("radius")?);
                Some(if frame.z_axis.z > 1.0 - 1e-12 {
                    Solid::Cylinder { base: frame.translation, height, radius }
                } else {
                    turned(Mesh::revolved(&[DVec2::new(radius, 0.0), DVec2::new(radius, height)], 256), frame)
                })
            }
            _ => {
                let bounds = solid_bounds(shape)?;
                if bounds.is_some() {
                    self.assume(shape, "the stock is the box around the program's solid model of the blank");
                }
                bounds.map(Solid::Box)
            }
        })
    }
}

/// The box around the vertices and circular edges of a boundary representation, if it has a volume.
pub fn solid_bounds(solid: Entity) -> Result<Option<Aabb>> {
    let (mut bounds, mut seen, mut waiting) = (Aabb::EMPTY, FxHashSet::default(), vec![solid]);
    while let Some(entity) = waiting.pop() {
        if entity.kind() == "VERTEX_POINT" {
            bounds = bounds.union(Aabb::around([entity.follow(entity.at(1))?.as_point()?]));
        } else if entity.kind() == "CIRCLE" {
            let (frame, radius) = (entity.placement("position")?, entity.size("radius")?);
            let reach = frame.z_axis.map(|share| radius * (1.0 - share * share).max(0.0).sqrt());
            bounds = bounds.union(Aabb::new(frame.translation - reach, frame.translation + reach));
        }
        for id in entity.instance.references().into_iter().filter(|&id| seen.insert(id)) {
            waiting.push(Entity { instance: entity.document.follow(entity.instance, id)?, ..entity });
        }
    }
    Ok((bounds.size().min_element() > 0.0).then_some(bounds))
}
