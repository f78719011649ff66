//! Finds what points at an entity: its properties, its members and its shape.

use super::units::{Units, measure};
use crate::diagnostic::Result;
use crate::program::iso14649::entity::Entity;
use crate::program::part21::{Document, Value};
use glam::DAffine3;
use rustc_hash::FxHashMap;

/// Assemblies inside the model of a blank. Each level may multiply the work.
const ASSEMBLY_DEPTH: usize = 4;
const PARTS: usize = 16;

pub struct Links<'a>(FxHashMap<u64, Vec<Entity<'a>>>);

pub fn label<'a>(entity: Entity<'a>) -> &'a str {
    let name = entity.record("REPRESENTATION_ITEM").and_then(<[_]>::first).unwrap_or(entity.at(0));
    name.text().unwrap_or_default()
}

/// The items of a representation.
pub fn items(representation: Entity) -> Result<Vec<Entity>> {
    representation.at(1).members().iter().map(|item| representation.follow(item)).collect()
}

impl<'a> Links<'a> {
    pub fn new(document: &'a Document) -> Self {
        let mut pointers = FxHashMap::<u64, Vec<Entity>>::default();
        for entity in Entity::all(document).filter(|entity| entity.kind() != "POLYLINE") {
            entity.instance.references().into_iter().for_each(|id| pointers.entry(id).or_default().push(entity));
        }
        Self(pointers)
    }

    /// The entities of one kind whose value at `place` is or lists `target`.
    pub fn to(&self, target: Entity, kind: &str, place: usize) -> impl Iterator<Item = Entity<'a>> {
        let reference = Value::Reference(target.id());
        let pointers = self.0.get(&target.id()).into_iter().flatten().copied();
        pointers.filter(move |from| from.kind() == kind && from.at(place).members().contains(&reference))
    }

    /// What relationships of one kind give to `owner`, by their sequence numbers.
    pub fn sequence(&self, owner: Entity, kind: &str) -> Result<Vec<Entity<'a>>> {
        let mut links: Vec<Entity> = self.to(owner, kind, 2).collect();
        links.sort_by(|a, b| a.at(4).number().unwrap_or(0.0).total_cmp(&b.at(4).number().unwrap_or(0.0)));
        links.into_iter().map(|link| link.follow(link.at(3))).collect()
    }

    pub fn related(&self, owner: Entity, kind: &str) -> Result<Option<Entity<'a>>> {
        Ok(self.sequence(owner, kind)?.first().copied())
    }

    /// The representation of a named property of an action or a tool.
    pub fn property(&self, owner: Entity, name: &str) -> Result<Option<Entity<'a>>> {
        let (kind, link) = match owner.kind() {
            "MACHINING_TOOL" => ("RESOURCE_PROPERTY", "RESOURCE_PROPERTY_REPRESENTATION"),
            _ => ("ACTION_PROPERTY", "ACTION_PROPERTY_REPRESENTATION"),
        };
        let property = self.to(owner, kind, 2).find(|property| label(*property) == name);
        let link = property.and_then(|property| self.to(property, link, 2).next());
        link.map(|link| link.follow(link.at(3))).transpose()
    }

    fn item(&self, owner: Entity, name: &str) -> Result<Option<Entity<'a>>> {
        Ok(self.property(owner, name)?.map(items).transpose()?.and_then(|items| items.first().copied()))
    }

    pub fn word(&self, owner: Entity, name: &str) -> Result<Option<&'a str>> {
        Ok(self.item(owner, name)?.and_then(|item| item.at(1).text()))
    }

    pub fn number(&self, owner: Entity, name: &str) -> Result<Option<f64>> {
        self.item(owner, name)?.map_or(Ok(None), measure)
    }

    pub fn placement(&self, owner: Entity, name: &str) -> Result<Option<DAffine3>> {
        self.property(owner, name)?.map_or(Ok(None), placement_in)
    }

    /// The representations that describe a product or a feature.
    fn representations(&self, owner: Entity) -> Result<Vec<Entity<'a>>> {
        let shapes = self.to(owner, "PRODUCT_DEFINITION_SHAPE", 2);
        let links = shapes.flat_map(|shape| self.to(shape, "SHAPE_DEFINITION_REPRESENTATION", 0));
        links.map(|link| link.follow(link.at(1))).collect()
    }

    /// The placement of a workingstep's feature.
    pub fn feature_frame(&self, step: Entity) -> Result<DAffine3> {
        let Some(process) = self.related(step, "MACHINING_FEATURE_RELATIONSHIP")? else {
            return Ok(DAffine3::IDENTITY);
        };
        let properties = self.to(process, "PROPERTY_PROCESS", 2);
        for link in properties.flat_map(|property| self.to(property, "PROCESS_PROPERTY_ASSOCIATION", 2)) {
            for representation in self.representations(link.follow(link.at(3))?)? {
                if let Some(frame) = placement_in(representation)? {
                    return Ok(frame);
                }
            }
        }
        Ok(DAffine3::IDENTITY)
    }

    /// The shape representations of a product and its components, each with its place in the product.
    pub fn shapes(&self, product: Entity, depth: usize) -> Result<Vec<(Entity<'a>, DAffine3)>> {
        let mut shapes = Vec::new();
        for representation in self.representations(product)? {
            shapes.push((representation, DAffine3::IDENTITY));
            for link in self.to(representation, "SHAPE_REPRESENTATION_RELATIONSHIP", 2) {
                shapes.push((link.follow(link.at(3))?, DAffine3::IDENTITY));
            }
        }
        for usage in
            self.to(product, "NEXT_ASSEMBLY_USAGE_OCCURRENCE", 3).take(if depth < ASSEMBLY_DEPTH { PARTS } else { 0 })
        {
            let frame = self.component_frame(usage)?;
            let inner = self.shapes(usage.follow(usage.at(4))?, depth + 1)?;
            shapes.extend(inner.into_iter().map(|(shape, place)| (shape, frame * place)));
        }
        Ok(shapes)
    }

    fn component_frame(&self, usage: Entity) -> Result<DAffine3> {
        let shapes = self.to(usage, "PRODUCT_DEFINITION_SHAPE", 2);
        let Some(link) = shapes.flat_map(|shape| self.to(shape, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 1)).next()
        else {
            return Ok(DAffine3::IDENTITY);
        };
        let relation = link.follow(link.at(0))?;
        let (Some([change]), Some([.., parent])) = (
            relation.record("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"),
            relation.record("REPRESENTATION_RELATIONSHIP"),
        ) else {
            return Ok(DAffine3::IDENTITY);
        };
        let change = relation.follow(change)?;
        let mut frame =
            change.follow(change.at(3))?.as_placement()? * change.follow(change.at(2))?.as_placement()?.inverse();
        frame.translation *= Units::of(relation.follow(parent)?)?.mm;
        Ok(frame)
    }
}

/// The first placement or plane in a representation, in mm.
fn placement_in(representation: Entity) -> Result<Option<DAffine3>> {
    let found = items(representation)?.into_iter().find(|item| matches!(item.kind(), "AXIS2_PLACEMENT_3D" | "PLANE"));
    let Some(item) = found else { return Ok(None) };
    let mut frame = if item.kind() == "PLANE" { item.placement("position")? } else { item.as_placement()? };
    frame.translation *= Units::of(representation)?.mm;
    Ok(Some(frame))
}
