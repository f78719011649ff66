//! The nodes and fields of a VRML file, whatever their meaning.

use crate::diagnostic::{Error, Result};
use crate::geometry::formats::bad_mesh;
use glam::{DQuat, DVec2, DVec3};
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Numbers(Rc<Vec<f64>>),
    /// Strings, enumerations, flags and booleans.
    Words(Rc<[Rc<str>]>),
    Nodes(Rc<[Rc<Node>]>),
    /// Inside a PROTO: whatever its instance gives for this field.
    Is(Rc<str>),
}

pub struct Node {
    pub kind: Rc<str>,
    pub name: Option<Rc<str>>,
    /// VRML 1.0 writes children without a field's name; here they are the field `children`.
    pub fields: Vec<(Rc<str>, Value)>,
    pub line: u32,
    /// The longest chain of nodes from here down, through USE as well.
    pub height: usize,
    /// Whether it or a node within holds a [`Value::Is`].
    pub has_parameters: bool,
}

impl Node {
    pub fn new(kind: Rc<str>, name: Option<Rc<str>>, fields: Vec<(Rc<str>, Value)>, line: u32) -> Self {
        let inner =
            || fields.iter().flat_map(|(_, value)| if let Value::Nodes(nodes) = value { &**nodes } else { &[] });
        let height = 1 + inner().map(|node| node.height).max().unwrap_or(0);
        let has_parameters =
            fields.iter().any(|(_, value)| matches!(value, Value::Is(_))) || inner().any(|node| node.has_parameters);
        Self { kind, name, fields, line, height, has_parameters }
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        bad_mesh(format!("{}: {cause}", self.kind)).at(self.line)
    }

    fn field(&self, name: &str) -> Option<&Value> {
        self.fields.iter().rev().find(|(field, _)| &**field == name).map(|(_, value)| value)
    }

    pub fn nodes(&self, name: &str) -> &[Rc<Node>] {
        if let Some(Value::Nodes(nodes)) = self.field(name) { nodes } else { &[] }
    }

    pub fn words(&self, name: &str) -> &[Rc<str>] {
        if let Some(Value::Words(words)) = self.field(name) { words } else { &[] }
    }

    pub fn has_word(&self, name: &str, word: &str) -> bool {
        self.words(name).iter().any(|given| given.eq_ignore_ascii_case(word))
    }

    /// A boolean field whose default is TRUE.
    pub fn is_on(&self, name: &str) -> bool {
        !self.has_word(name, "FALSE") && !matches!(self.field(name), Some(Value::Numbers(n)) if **n == [0.0])
    }

    /// The field's numbers in groups of `N`; none if it is left out.
    pub fn tuples<const N: usize>(&self, name: &str) -> Result<&[[f64; N]]> {
        match self.field(name) {
            None => Ok(&[]),
            Some(Value::Numbers(numbers)) if numbers.len() % N == 0 => Ok(numbers.as_chunks().0),
            Some(Value::Numbers(_)) => Err(self.error(format!("`{name}` takes numbers in groups of {N}"))),
            Some(_) => Err(self.error(format!("`{name}` takes numbers"))),
        }
    }

    pub fn tuple<const N: usize>(&self, name: &str, default: [f64; N]) -> Result<[f64; N]> {
        match self.tuples(name)? {
            [] => Ok(default),
            [only] => Ok(*only),
            _ => Err(self.error(format!("`{name}` has too many numbers; it takes {N}"))),
        }
    }

    pub fn number(&self, name: &str, default: f64) -> Result<f64> {
        Ok(self.tuple(name, [default])?[0])
    }

    pub fn vector(&self, name: &str, default: DVec3) -> Result<DVec3> {
        Ok(self.tuple(name, default.to_array())?.into())
    }

    pub fn rotation(&self, name: &str) -> Result<DQuat> {
        self.tuple(name, [0.0; 4]).map(rotation)
    }

    pub fn plane_points(&self, name: &str, default: &[[f64; 2]]) -> Result<Vec<DVec2>> {
        let given = self.tuples(name)?;
        Ok(if given.is_empty() { default } else { given }.iter().copied().map(DVec2::from).collect())
    }
}

/// An axis and an angle in radians. Exporters write no rotation as four zeros.
pub fn rotation([x, y, z, angle]: [f64; 4]) -> DQuat {
    DVec3::new(x, y, z).try_normalize().map_or(DQuat::IDENTITY, |axis| DQuat::from_axis_angle(axis, angle))
}
