//! Compounds and patterns, opened into the single features that an operation works on.

use super::Reader;
use crate::diagnostic::{Result, limits};
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::Cutter;
use crate::program::part21::Value;
use glam::{DAffine3, DVec2, DVec3};

#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub entity: Entity<'a>,
    /// From what holds it to the workpiece.
    pub parent: DAffine3,
}

impl Reader<'_> {
    pub(super) fn members<'a>(
        &mut self,
        feature: Entity<'a>,
        operation: Entity,
        cutter: &Cutter,
    ) -> Result<Vec<Member<'a>>> {
        let mut members = Vec::new();
        open(Member { entity: feature, parent: DAffine3::IDENTITY }, 0, &mut 0, &mut members)?;
        self.features_read += members.len();
        if self.features_read > limits::ISO_STEPS {
            return Err(feature.error(format!("takes the program past {} features", limits::ISO_STEPS)));
        }
        let own = Value::Reference(operation.id());
        let lists_it = |member: &Member| member.entity.get("its_operations").members().contains(&own);
        if members.iter().any(lists_it) {
            members.retain(lists_it);
        } else if super::operations::is_drilling(operation.kind()) {
            // A drill is meant for the part of a stepped hole that suits it, and would ruin the others.
            let misfit = |member: &Member| {
                let tapered = member.entity.get("change_in_diameter") != &Value::Unset;
                let diameter = member.entity.optional_number("diameter").ok().flatten().unwrap_or(0.0);
                let spare = diameter - cutter.spec.d.unwrap_or(0.0);
                (tapered != (operation.kind() == "COUNTER_SINKING"), spare < -1e-3, (spare.abs() * 1e3) as u64)
            };
            let (best, count) = (members.iter().map(misfit).min(), members.len());
            members.retain(|member| Some(misfit(member)) == best);
            if members.len() < count {
                self.assume(
                    operation,
                    "a drilling that no part of a compound lists goes to the part that suits its tool",
                );
            }
        }
        if members.is_empty() { Err(feature.error("has no members")) } else { Ok(members) }
    }
}

/// A pattern repeats an explicit toolpath at each of its places; a compound runs it once.
pub(super) fn toolpath_frames(feature: Entity) -> Result<Vec<DAffine3>> {
    let frame = feature.placement("feature_placement")?;
    if !feature.kind().ends_with("_PATTERN") {
        return Ok(vec![frame]);
    }
    let base = feature.entity("replicate_base_feature")?.placement("feature_placement")?;
    Ok(places(feature)?.into_iter().map(|place| frame * place * base).collect())
}

fn open<'a>(group: Member<'a>, depth: usize, visits: &mut usize, members: &mut Vec<Member<'a>>) -> Result<()> {
    let entity = group.entity;
    *visits += 1;
    if depth > limits::ISO_NESTING {
        return Err(entity.too_deep());
    }
    if members.len() >= limits::PATTERN_MEMBERS || *visits > 10 * limits::PATTERN_MEMBERS {
        return Err(too_many(entity));
    }
    let frame = group.parent * entity.placement("feature_placement")?;
    let inside: Vec<Member> = match entity.kind() {
        "COMPOUND_FEATURE" | "COUNTERBORE_HOLE" | "COUNTERSUNK_HOLE" => {
            entity.list("elements")?.into_iter().map(|entity| Member { entity, parent: frame }).collect()
        }
        "CIRCULAR_PATTERN" | "RECTANGULAR_PATTERN" | "GENERAL_PATTERN" => {
            let base = entity.entity("replicate_base_feature")?;
            places(entity)?.into_iter().map(|place| Member { entity: base, parent: frame * place }).collect()
        }
        _ => {
            members.push(group);
            Vec::new()
        }
    };
    inside.into_iter().try_for_each(|member| open(member, depth + 1, visits, members))
}

fn too_many(entity: Entity) -> crate::diagnostic::Error {
    entity.error(format!("makes more than {} members", limits::PATTERN_MEMBERS))
}

fn count(pattern: Entity, name: &str) -> Result<usize> {
    match pattern.get(name).number().unwrap_or(1.0) {
        count if count > limits::PATTERN_MEMBERS as f64 => Err(too_many(pattern)),
        count if count < 1.0 || count.fract() != 0.0 => Err(pattern.error(format!("has a `{name}` of {count}"))),
        count => Ok(count as usize),
    }
}

fn places(pattern: Entity) -> Result<Vec<DAffine3>> {
    match pattern.kind() {
        "CIRCULAR_PATTERN" => circular_places(pattern),
        "RECTANGULAR_PATTERN" => rectangular_places(pattern),
        _ => pattern.list("replicate_locations")?.into_iter().map(Entity::as_placement).collect(),
    }
}

/// The standard counts places from 1.
fn is_at(entity: &Entity, name: &str, index: usize) -> bool {
    entity.get(name).number() == Some(index as f64 + 1.0)
}

fn circular_places(pattern: Entity) -> Result<Vec<DAffine3>> {
    let (missing, moved) = (pattern.list("missing_base_feature")?, pattern.list("relocated_base_feature")?);
    let increment = pattern.number("angle_increment")?.to_radians();
    let rotation = pattern.optional_number("base_feature_rotation")?.unwrap_or(0.0).to_radians();
    let diameter = pattern.optional_size("base_feature_diameter")?;
    let place = |i: usize| {
        let offset =
            moved.iter().find(|offset| is_at(offset, "index", i)).map(|offset| offset.number("angular_offset"));
        let angle = increment * i as f64 + offset.transpose()?.unwrap_or(0.0).to_radians();
        Ok(match diameter {
            Some(diameter) => {
                let centre = (DVec2::from_angle(angle) * diameter / 2.0).extend(0.0);
                DAffine3::from_translation(centre) * DAffine3::from_rotation_z(rotation * i as f64)
            }
            None => DAffine3::from_rotation_z(angle),
        })
    };
    let present = (0..).filter(|&i| !missing.iter().any(|omit| is_at(omit, "index", i)));
    present.take(count(pattern, "number_of_feature")?).map(place).collect()
}

fn rectangular_places(pattern: Entity) -> Result<Vec<DAffine3>> {
    let (missing, moved) = (pattern.list("missing_base_feature")?, pattern.list("relocated_base_feature")?);
    let (rows, columns) = (count(pattern, "number_of_rows")?, count(pattern, "number_of_columns")?);
    if rows * columns > limits::PATTERN_MEMBERS {
        return Err(too_many(pattern));
    }
    let along = pattern.direction("its_direction")?.unwrap_or(DVec3::X);
    let across = pattern.direction("row_layout_direction")?.unwrap_or(DVec3::Z.cross(along));
    let spacing = pattern.number("spacing")?;
    let row_spacing = if rows > 1 { pattern.number("row_spacing")? } else { 0.0 };
    let mut places = Vec::new();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let is_here = |entity: &&Entity| is_at(entity, "row_index", row) && is_at(entity, "column_index", column);
        let mut place = along * spacing * column as f64 + across * row_spacing * row as f64;
        if let Some(offset) = moved.iter().find(is_here) {
            place += offset.direction("offset_direction")?.unwrap_or(along) * offset.number("offset_distance")?;
        }
        if !missing.iter().any(|omit| is_here(&omit)) {
            places.push(DAffine3::from_translation(place));
        }
    }
    Ok(places)
}
