//! The exchange structure of ISO 10303-21: numbered instances of entities, whatever their schema.

mod parse;
mod write;

pub use parse::{parse, parse_records};
pub use write::{write, write_records};

use crate::diagnostic::{Diagnostic, Result};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Unset,
    /// `*`: the schema works it out.
    Derived,
    Integer(i64),
    Real(f64),
    Text(String),
    /// In capitals, without its dots. Booleans are `T` and `F`.
    Enumeration(String),
    Reference(u64),
    List(Vec<Value>),
    /// Such as `PARAMETER_VALUE(90.)`.
    Typed(Box<Record>),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(*number as f64),
            Self::Real(number) => Some(*number),
            Self::Typed(record) => record.values.first()?.number(),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// The members of a list. Writers leave an empty list unset, and drop the brackets around a single member.
    pub fn members(&self) -> &[Value] {
        match self {
            Self::List(members) => members,
            Self::Unset => &[],
            single => std::slice::from_ref(single),
        }
    }

    fn collect_references(&self, found: &mut Vec<u64>) {
        match self {
            Self::Reference(id) => found.push(*id),
            Self::List(values) => values.iter().for_each(|value| value.collect_references(found)),
            Self::Typed(record) => record.values.iter().for_each(|value| value.collect_references(found)),
            _ => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// In capitals.
    pub name: String,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub id: u64,
    pub line: u32,
    /// Never empty. A complex instance has several.
    pub records: Vec<Record>,
}

impl Instance {
    pub fn references(&self) -> Vec<u64> {
        let mut found = Vec::new();
        self.records.iter().flat_map(|record| &record.values).for_each(|value| value.collect_references(&mut found));
        found
    }
}

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub header: Vec<Record>,
    /// The comments that open the header, where some writers sign their work.
    pub signature: String,
    instances: Vec<Instance>,
    places: FxHashMap<u64, usize>,
}

impl Document {
    pub fn add(&mut self, instance: Instance) -> Result<()> {
        if let Some(first) = self.get(instance.id) {
            let message = format!("#{} is defined twice; the first is on line {}", instance.id, first.line);
            return Err(Diagnostic::error("duplicate-id", message).at(instance.line));
        }
        self.places.insert(instance.id, self.instances.len());
        self.instances.push(instance);
        Ok(())
    }

    pub fn get(&self, id: u64) -> Option<&Instance> {
        self.places.get(&id).map(|&place| &self.instances[place])
    }

    /// The instance that `from` refers to.
    pub fn follow(&self, from: &Instance, id: u64) -> Result<&Instance> {
        self.get(id).ok_or_else(|| {
            let message = format!("#{} {} refers to #{id}, which is not in the file", from.id, from.records[0].name);
            Diagnostic::error("dangling-reference", message).at(from.line)
        })
    }

    /// In the order of the file.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    pub fn check_references(&self) -> Result<()> {
        let check = |from: &Instance| from.references().into_iter().try_for_each(|id| self.follow(from, id).map(drop));
        self.instances.iter().try_for_each(check)
    }

    /// The names in the header's `FILE_SCHEMA`.
    pub fn schemas(&self) -> Vec<&str> {
        let values = self.header.iter().filter(|record| record.name == "FILE_SCHEMA").flat_map(|record| &record.values);
        values.flat_map(Value::members).filter_map(Value::text).collect()
    }
}
