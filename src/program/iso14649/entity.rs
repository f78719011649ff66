//! An instance whose attributes are read by name, with errors that say where and what.

use super::schema;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::program::part21::{Document, Instance, Value};
use glam::{DAffine3, DMat3, DVec3};

#[derive(Clone, Copy)]
pub struct Entity<'a> {
    pub document: &'a Document,
    pub instance: &'a Instance,
}

impl<'a> Entity<'a> {
    pub fn all(document: &'a Document) -> impl Iterator<Item = Self> {
        document.instances().iter().map(move |instance| Self { document, instance })
    }

    pub fn kind(self) -> &'a str {
        &self.instance.records[0].name
    }

    pub fn id(self) -> u64 {
        self.instance.id
    }

    pub fn line(self) -> u32 {
        self.instance.line
    }

    pub fn name(self) -> String {
        self.text("its_id").unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The values of one record of a simple or complex instance.
    pub fn record(self, name: &str) -> Option<&'a [Value]> {
        self.instance.records.iter().find(|record| record.name == name).map(|record| record.values.as_slice())
    }

    pub fn error(self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error("bad-entity", format!("#{} {} {cause}", self.id(), self.kind())).at(self.line())
    }

    /// For an entity that stands where `wanted` should.
    pub fn unusable_as(self, wanted: &str) -> Diagnostic {
        Diagnostic { code: "unsupported-entity", ..self.error(format!("is not {wanted} that milltwin can use")) }
    }

    pub fn too_deep(self) -> Diagnostic {
        let cause = format!("contains itself, or is nested more than {} deep", limits::ISO_NESTING);
        Diagnostic { code: "too-deep", ..self.error(cause) }
    }

    /// For the element at which a workplan passes its limit of steps.
    pub fn endless(self) -> Diagnostic {
        let cause = format!("is still running after {} elements; does a loop never end?", limits::ISO_STEPS);
        Diagnostic { code: "endless-loop", ..self.error(cause) }
    }

    fn missing(self, name: &str) -> Diagnostic {
        match schema::attributes(self.kind()) {
            Some(known) if known.iter().any(|attribute| attribute.name == name) => {
                self.error(format!("gives no `{name}`"))
            }
            _ => self.error(format!("stands where an entity with `{name}` should")),
        }
    }

    pub fn at(self, place: usize) -> &'a Value {
        self.instance.records[0].values.get(place).unwrap_or(&Value::Unset)
    }

    /// Unset if the entity has no such attribute.
    pub fn get(self, name: &str) -> &'a Value {
        let place = schema::attributes(self.kind()).and_then(|all| all.iter().position(|known| known.name == name));
        place.map_or(&Value::Unset, |place| self.at(place))
    }

    pub fn follow(self, value: &Value) -> Result<Self> {
        match value {
            Value::Reference(id) => Ok(Self { instance: self.document.follow(self.instance, *id)?, ..self }),
            _ => Err(self.error("has a plain value where it should refer to another entity")),
        }
    }

    pub fn optional(self, name: &str) -> Result<Option<Self>> {
        match self.get(name) {
            Value::Unset => Ok(None),
            value => self.follow(value).map(Some),
        }
    }

    pub fn entity(self, name: &str) -> Result<Self> {
        self.optional(name)?.ok_or_else(|| self.missing(name))
    }

    pub fn list(self, name: &str) -> Result<Vec<Self>> {
        self.get(name).members().iter().map(|member| self.follow(member)).collect()
    }

    pub fn text(self, name: &str) -> Option<&'a str> {
        self.get(name).text()
    }

    pub fn flag(self, name: &str) -> Option<bool> {
        self.text(name).filter(|word| matches!(*word, "T" | "F")).map(|word| word == "T")
    }

    /// A plain number, or the size in a toleranced measure or a numeric parameter.
    pub fn optional_number(self, name: &str) -> Result<Option<f64>> {
        let number = match self.get(name) {
            Value::Unset => return Ok(None),
            value @ Value::Reference(_) => {
                let measure = self.follow(value)?;
                measure.get("theoretical_size").number().or(measure.get("its_parameter_value").number())
            }
            value => value.number(),
        };
        match number {
            Some(number) if number.abs() <= limits::LENGTH_MM => Ok(Some(number)),
            Some(number) => Err(self.error(format!("has a `{name}` of {number:e}, which is beyond any machine"))),
            None => Err(self.error(format!("has a `{name}` that is not a number"))),
        }
    }

    pub fn number(self, name: &str) -> Result<f64> {
        self.optional_number(name)?.ok_or_else(|| self.missing(name))
    }

    /// Writers put zero for a size that they do not know.
    pub fn optional_size(self, name: &str) -> Result<Option<f64>> {
        match self.optional_number(name)? {
            Some(size) if size < 0.0 => Err(self.error(format!("has a negative `{name}`"))),
            size => Ok(size.filter(|&size| size > 0.0)),
        }
    }

    pub fn size(self, name: &str) -> Result<f64> {
        let size = self.number(name)?;
        if size >= 1e-3 { Ok(size) } else { Err(self.error(format!("has a `{name}` of {size}; the least is 0.001"))) }
    }

    fn vector(self, name: &str) -> Result<DVec3> {
        let numbers: Option<Vec<f64>> = self.get(name).members().iter().map(Value::number).collect();
        let vector = match numbers.as_deref() {
            Some(&[x, y]) => DVec3::new(x, y, 0.0),
            Some(&[x, y, z]) => DVec3::new(x, y, z),
            Some([]) => return Err(self.missing(name)),
            _ => return Err(self.error(format!("needs two or three numbers as `{name}`"))),
        };
        if vector.abs().max_element() > limits::LENGTH_MM {
            return Err(self.error("lies beyond any machine"));
        }
        Ok(vector)
    }

    pub fn as_point(self) -> Result<DVec3> {
        self.vector("coordinates")
    }

    pub fn point(self, name: &str) -> Result<Option<DVec3>> {
        self.optional(name)?.map(Self::as_point).transpose()
    }

    pub fn direction(self, name: &str) -> Result<Option<DVec3>> {
        let unit = |entity: Self| {
            entity.vector("direction_ratios")?.try_normalize().ok_or_else(|| entity.error("points nowhere"))
        };
        self.optional(name)?.map(unit).transpose()
    }

    pub fn as_placement(self) -> Result<DAffine3> {
        if !self.kind().starts_with("AXIS") {
            return Err(self.unusable_as("a placement"));
        }
        let z = self.direction("axis")?.unwrap_or(DVec3::Z);
        let candidates = self.direction("ref_direction")?.into_iter().chain([DVec3::X, DVec3::Y]);
        let x = candidates.map(|x| x.reject_from_normalized(z)).find(|x| x.length() > 1e-6).unwrap_or(DVec3::X);
        let turn = DMat3::from_cols(x.normalize(), z.cross(x).normalize(), z);
        Ok(DAffine3::from_mat3_translation(turn, self.point("location")?.unwrap_or_default()))
    }

    /// The identity if it is absent.
    pub fn placement(self, name: &str) -> Result<DAffine3> {
        self.optional(name)?.map_or(Ok(DAffine3::IDENTITY), Self::as_placement)
    }
}
