//! Text to nodes, for both versions of VRML. USE shares a node, and a PROTO's instances are expanded here.

use super::syntax::{Node, Value};
use super::tokens::{self, Parsed, skip_blanks};
use super::{Budget, too_deep};
use crate::diagnostic::{Result, limits};
use crate::geometry::formats::{bad_mesh, excerpt};
use nom::character::complete::{char, none_of};
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Arguments = FxHashMap<Rc<str>, Value>;

struct Prototype {
    defaults: Arguments,
    /// Only the first node of a body is drawn.
    body: Option<Rc<Node>>,
}

#[derive(Default)]
struct Scope {
    nodes: FxHashMap<Rc<str>, Rc<Node>>,
    prototypes: FxHashMap<Rc<str>, Rc<Prototype>>,
}

/// The file's top nodes.
pub fn parse(text: &str, budget: &mut Budget) -> Result<Vec<Rc<Node>>> {
    let mut parser = Parser { rest: skip_blanks(text), counted: text, line: 1, depth: 0, scopes: Vec::new(), budget };
    let nodes = parser.scoped_statements()?;
    if parser.rest.is_empty() { Ok(nodes) } else { parser.unexpected("a node") }
}

struct Parser<'a> {
    /// Always starts at a token.
    rest: &'a str,
    /// The text from the place that `line` was counted up to.
    counted: &'a str,
    line: u32,
    depth: usize,
    scopes: Vec<Scope>,
    budget: &'a mut Budget,
}

impl<'a> Parser<'a> {
    fn line(&mut self) -> u32 {
        let passed = &self.counted[..self.counted.len() - self.rest.len()];
        let passed = if self.rest.is_empty() { passed.trim_end() } else { passed };
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.counted = self.rest;
        self.line
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Result<T> {
        Err(bad_mesh(format!("expected {wanted}, but found {}", excerpt(self.rest))).at(self.line()))
    }

    fn take<T>(&mut self, mut token: impl FnMut(&'a str) -> Parsed<'a, T>) -> Option<T> {
        let (rest, value) = token(self.rest).ok()?;
        self.rest = skip_blanks(rest);
        Some(value)
    }

    fn take_symbol(&mut self, symbol: char) -> bool {
        self.take(char(symbol)).is_some()
    }

    fn take_keyword(&mut self, keyword: &str) -> bool {
        self.next_word() == keyword && self.take(tokens::word).is_some()
    }

    fn next_word(&self) -> &'a str {
        tokens::word(self.rest).map_or("", |(_, word)| word)
    }

    fn expect(&mut self, symbol: char) -> Result<()> {
        if self.take_symbol(symbol) { Ok(()) } else { self.unexpected(&format!("`{symbol}`")) }
    }

    fn word(&mut self, wanted: &str) -> Result<&'a str> {
        self.take(tokens::word).map_or_else(|| self.unexpected(wanted), Ok)
    }

    fn name(&mut self) -> Result<Rc<str>> {
        self.take(tokens::name).map_or_else(|| self.unexpected("a name"), |name| Ok(name.into()))
    }

    fn at_statement(&self) -> bool {
        tokens::word(self.rest).is_ok_and(|(rest, word)| {
            matches!(word, "DEF" | "USE" | "PROTO" | "EXTERNPROTO" | "ROUTE" | "NULL")
                || skip_blanks(rest).starts_with('{')
        })
    }

    fn scoped_statements(&mut self) -> Result<Vec<Rc<Node>>> {
        self.scopes.push(Scope::default());
        let nodes = self.statements();
        self.scopes.pop();
        nodes
    }

    fn statements(&mut self) -> Result<Vec<Rc<Node>>> {
        let mut nodes = Vec::new();
        while self.at_statement() {
            nodes.extend(self.statement()?);
        }
        Ok(nodes)
    }

    fn statement(&mut self) -> Result<Option<Rc<Node>>> {
        let line = self.line();
        self.budget.spend(1).map_err(|error| error.at(line))?;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep().at(line));
        }
        let node = match self.word("a node")? {
            "NULL" => None,
            "PROTO" => self.prototype().map(|()| None)?,
            "EXTERNPROTO" => self.skip_external_prototype().map(|()| None)?,
            "ROUTE" => self.skip_route().map(|()| None)?,
            "USE" => Some(self.used_node(line)?),
            "DEF" => self.defined_node(line)?,
            kind => self.node(kind, None, line)?,
        };
        self.depth -= 1;
        Ok(node)
    }

    fn used_node(&mut self, line: u32) -> Result<Rc<Node>> {
        let name = self.name()?;
        let node = self.scopes.iter().rev().find_map(|scope| scope.nodes.get(&name)).cloned();
        node.ok_or_else(|| bad_mesh(format!("USE {} names no node that is complete by here", excerpt(&name))).at(line))
    }

    fn defined_node(&mut self, line: u32) -> Result<Option<Rc<Node>>> {
        let name = self.name()?;
        let kind = self.word("a node")?;
        let node = self.node(kind, Some(name.clone()), line)?;
        if let (Some(node), Some(scope)) = (&node, self.scopes.last_mut()) {
            scope.nodes.insert(name, node.clone());
        }
        Ok(node)
    }

    fn node(&mut self, kind: &str, name: Option<Rc<str>>, line: u32) -> Result<Option<Rc<Node>>> {
        self.expect('{')?;
        // A script draws nothing, has a grammar of its own and may USE the nodes around it.
        let fields =
            if kind == "Script" { self.skip_to_closing('{', '}').map(|()| Vec::new()) } else { self.fields() }?;
        let node = match self.scopes.iter().rev().find_map(|scope| scope.prototypes.get(kind)).cloned() {
            None => Node::new(kind.into(), name, fields, line),
            Some(prototype) => {
                let Some(body) = &prototype.body else { return Ok(None) };
                self.budget.spend(prototype.defaults.len() / 8)?;
                let mut arguments = prototype.defaults.clone();
                arguments.extend(fields);
                let instance = substituted(body, &arguments, self.budget).map_err(|error| error.at(line))?;
                Node { name: name.or(instance.name), ..instance }
            }
        };
        if node.height > limits::NESTING { Err(too_deep().at(line)) } else { Ok(Some(Rc::new(node))) }
    }

    /// Reads up to and including the closing brace.
    fn fields(&mut self) -> Result<Vec<(Rc<str>, Value)>> {
        let (mut fields, mut children) = (Vec::new(), Vec::new());
        while !self.take_symbol('}') {
            if self.at_statement() {
                children.extend(self.statement()?);
            } else if tokens::number(self.rest).is_ok() || fields.len() > limits::NESTING {
                return self.unexpected("a field's name or `}`");
            } else {
                fields.push((self.word("a field's name or `}`")?.into(), self.value()?));
            }
        }
        if !children.is_empty() {
            fields.push(("children".into(), Value::Nodes(children.into())));
        }
        Ok(fields)
    }

    /// A value shows its type by its form, so unknown nodes can be read past.
    fn value(&mut self) -> Result<Value> {
        if self.take_keyword("IS") {
            return Ok(Value::Is(self.name()?));
        }
        if self.take_symbol('[') {
            let value = match self.numbers() {
                Some(numbers) => numbers,
                None if self.at_statement() => Value::Nodes(self.statements()?.into()),
                None if self.rest.starts_with(']') => Value::Numbers(Rc::default()),
                None => self.words(),
            };
            let wanted = if matches!(value, Value::Numbers(_)) { "a number or `]`" } else { "`]`" };
            return if self.take_symbol(']') { Ok(value) } else { self.unexpected(wanted) };
        }
        if self.take_symbol('(') {
            let flags = self.words();
            return self.expect(')').map(|()| flags);
        }
        if self.at_statement() {
            return Ok(Value::Nodes(self.statement()?.into_iter().collect()));
        }
        let value = self.numbers().or_else(|| Some(Value::Words([self.word_or_string()?].into())));
        value.map_or_else(|| self.unexpected("a value"), Ok)
    }

    fn numbers(&mut self) -> Option<Value> {
        let numbers: Vec<f64> = std::iter::from_fn(|| self.take(tokens::number)).collect();
        (!numbers.is_empty()).then(|| Value::Numbers(numbers.into()))
    }

    fn words(&mut self) -> Value {
        let next = || {
            self.take_symbol('|');
            self.word_or_string()
        };
        Value::Words(std::iter::from_fn(next).take(limits::SCENE_NODES).collect())
    }

    fn word_or_string(&mut self) -> Option<Rc<str>> {
        self.take(tokens::string).map(Rc::from).or_else(|| self.take(tokens::word).map(Rc::from))
    }

    fn prototype(&mut self) -> Result<()> {
        let name = self.name()?;
        self.expect('[')?;
        let mut defaults = Arguments::default();
        while !self.take_symbol(']') {
            let access = self.word("`field` or `]`")?;
            self.word("a field's type")?;
            let field = self.name()?;
            if !access.starts_with("event") {
                defaults.insert(field, self.value()?);
            }
        }
        self.expect('{')?;
        let body = self.scoped_statements()?.into_iter().next();
        if let Some(scope) = self.scopes.last_mut() {
            scope.prototypes.insert(name, Rc::new(Prototype { defaults, body }));
        }
        self.expect('}')
    }

    /// Its instances are then unknown nodes, which are reported.
    fn skip_external_prototype(&mut self) -> Result<()> {
        self.name()?;
        self.expect('[')?;
        self.skip_to_closing('[', ']')?;
        self.value().map(drop)
    }

    fn skip_route(&mut self) -> Result<()> {
        while !self.take_keyword("TO") {
            self.word("`TO`")?;
        }
        // Spaces may stand on either side of the dot.
        let mut target = self.word("the ROUTE's target")?;
        while target.ends_with('.') || self.rest.starts_with('.') {
            target = self.word("the ROUTE's target")?;
        }
        Ok(())
    }

    fn skip_to_closing(&mut self, opening: char, closing: char) -> Result<()> {
        let mut open = 1_usize;
        while open > 0 {
            if self.word_or_string().is_none() {
                match self.take(none_of("\"")) {
                    Some(c) => open = open + usize::from(c == opening) - usize::from(c == closing),
                    None => return self.unexpected(&format!("`{closing}`")),
                }
            }
        }
        Ok(())
    }
}

/// A PROTO's body with each IS replaced. An IS that names an event has no value, and is left out.
fn substituted(node: &Node, arguments: &Arguments, budget: &mut Budget) -> Result<Node> {
    budget.spend(1 + node.fields.len() / 8)?;
    let mut fields = Vec::with_capacity(node.fields.len());
    for (field, value) in &node.fields {
        let value = match value {
            Value::Is(parameter) => arguments.get(parameter).cloned(),
            Value::Nodes(nodes) => {
                budget.spend(nodes.len())?;
                let copy = |inner: &Rc<Node>| match inner.has_parameters {
                    true => substituted(inner, arguments, budget).map(Rc::new),
                    false => Ok(inner.clone()),
                };
                Some(Value::Nodes(nodes.iter().map(copy).collect::<Result<_>>()?))
            }
            plain => Some(plain.clone()),
        };
        fields.extend(value.map(|value| (field.clone(), value)));
    }
    Ok(Node::new(node.kind.clone(), node.name.clone(), fields, node.line))
}
