//! A machine's parts, from its mesh files and its simple shapes.

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::geometry::{Aabb, Colour, Mesh, Model, Pose, UpAxis};
use crate::machine::{GeometryFile, MachinePart, Shape, is_in_range};
use crate::toolpath::Orientation;
use glam::{DQuat, DVec3};
use rustc_hash::FxHashMap;
use std::path::Path;

pub fn placed_parts(entry: &GeometryFile, model: &Model, machine_up: UpAxis) -> Result<Vec<MachinePart>> {
    let scale = entry.units.map_or(1.0, |unit| unit.mm()) * entry.scale.unwrap_or(1.0);
    if scale <= 0.0 {
        return Err(bad(format!("the `scale` of `{}` must be above zero", entry.file)));
    }
    let upright = entry.up.map_or(DQuat::IDENTITY, |up| machine_up.turn_to_z().inverse() * up.turn_to_z());
    let turn = Orientation::nominal_turn(entry.rotate.unwrap_or_default()) * upright;
    let pose = Pose::from_parts(entry.shift.unwrap_or_default(), turn);
    let place = |name: String, mut mesh: Mesh, colour: Option<Colour>| {
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = pose * (*vertex * scale));
        if !mesh.vertices.iter().all(|&vertex| is_in_range(vertex)) {
            let (file, most) = (&entry.file, limits::LENGTH_MM);
            return Err(bad(format!("`{file}` reaches beyond {most} mm; check its `units`, `scale` and `shift`")));
        }
        Ok(MachinePart::new(name, Some(entry.file.clone()), mesh, entry.colour.map(to_colour).or(colour)))
    };
    // What a lone part is called inside its file is mostly the name of the program that wrote it.
    if entry.name.is_some() || model.parts.len() == 1 {
        let stem = || Path::new(&entry.file.replace('\\', "/")).file_stem().unwrap_or_default().display().to_string();
        let colour = model.parts.first().and_then(|part| part.colour);
        return Ok(vec![place(entry.name.clone().unwrap_or_else(stem), model.mesh(), colour)?]);
    }
    model.parts.iter().map(|part| place(part.name.clone(), part.mesh.clone(), part.colour)).collect()
}

pub fn shape_part(shape: &Shape) -> Result<MachinePart> {
    let extent = shape.to - shape.from;
    let has_volume = match shape.d {
        Some(diameter) => diameter > 0.0 && diameter < limits::LENGTH_MM && extent.length() > 0.0,
        None => extent.abs().min_element() > 0.0,
    };
    if !(has_volume && is_in_range(shape.from) && is_in_range(shape.to)) {
        let message = format!("the shape `{}` needs a volume and a place within {} mm", shape.name, limits::LENGTH_MM);
        return Err(bad(message));
    }
    let mesh = match shape.d {
        Some(diameter) => Mesh::cylinder(shape.from, shape.to, diameter),
        None => Mesh::cuboid(Aabb::new(shape.from, shape.to)),
    };
    Ok(MachinePart::new(shape.name.clone(), None, mesh, shape.colour.map(to_colour)))
}

fn bad(message: String) -> Diagnostic {
    Diagnostic::error("bad-geometry", message)
}

fn to_colour(colour: DVec3) -> Colour {
    colour.max(DVec3::ZERO).min(DVec3::ONE).as_vec3().to_array()
}

/// Gives the second and later parts of one name a number, so that each can be assigned alone.
pub fn number_namesakes(parts: &mut [MachinePart]) {
    let mut counts = FxHashMap::<String, usize>::default();
    for part in parts {
        let count = counts.entry(part.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            part.name = format!("{}#{count}", part.name);
        }
    }
}
