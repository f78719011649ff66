//! Elements to instances. An entity may stand where it is used, or anywhere else with an `id`.

use super::tree::{self, Element, local_name};
use super::{ROOT, VERSION};
use crate::diagnostic::{Diagnostic, Result, Source, check_version, did_you_mean};
use crate::program::iso14649::schema::{self, Attribute};
use crate::program::part21::{Document, Instance, Record, Value, parse_records};
use rustc_hash::{FxHashMap, FxHashSet};

/// XML attributes that say what an element is, not what it holds.
const MARKUP: [&str; 7] = ["id", "ref", "type", "nil", "part21", "schemalocation", "version"];

pub fn parse(source: &Source) -> Result<Document> {
    let root = tree::parse(source)?;
    if let Some(version) = root.attribute("version").filter(|_| root.name == ROOT) {
        let major = version.split('.').next().and_then(|major| major.trim().parse().ok());
        check_version("XML program", major.unwrap_or(0), VERSION).map_err(|error| error.at(root.line))?;
    }
    let mut reader = Reader::default();
    reader.reserve_ids(&root)?;
    reader.number_ids(&root);
    if !holds_program(&root) {
        let message = format!("this XML file (<{}>) has no <Project>, so it is not an ISO 14649 program", root.name);
        return Err(Diagnostic::error("not-a-program", message).at(root.line));
    }
    reader.section(&root)?;
    Ok(reader.document)
}

fn holds_program(element: &Element) -> bool {
    let is_project = entity_name(element).as_deref() == Some("PROJECT") || element.attribute("part21").is_some();
    is_project || element.children.iter().any(holds_program)
}

/// The entity that an element's `xsi:type` or its own name gives.
fn entity_name(element: &Element) -> Option<String> {
    let name = element.attribute("type").map_or(element.name.clone(), local_name).to_uppercase();
    schema::attributes(&name).map(|_| name)
}

#[derive(Default)]
struct Reader {
    document: Document,
    numbers: FxHashMap<String, u64>,
    taken: FxHashSet<u64>,
    last_fresh: u64,
}

impl Reader {
    /// An id such as `i12` keeps its number, so that messages and conversions say #12.
    fn reserve_ids(&mut self, element: &Element) -> Result<()> {
        if let Some(id) = element.attribute("id") {
            let number =
                id.strip_prefix('i').and_then(|digits| digits.parse().ok()).filter(|&n| n > 0 && self.taken.insert(n));
            if self.numbers.insert(id.to_owned(), number.unwrap_or(0)).is_some() {
                return Err(element.error(format!("has the id `{id}`, which another element has already")));
            }
        }
        element.children.iter().try_for_each(|child| self.reserve_ids(child))
    }

    fn number_ids(&mut self, element: &Element) {
        if let Some(id) = element.attribute("id").filter(|id| self.numbers[*id] == 0) {
            let number = self.fresh();
            self.numbers.insert(id.to_owned(), number);
        }
        element.children.iter().for_each(|child| self.number_ids(child));
    }

    fn fresh(&mut self) -> u64 {
        self.last_fresh += 1;
        while self.taken.contains(&self.last_fresh) {
            self.last_fresh += 1;
        }
        self.last_fresh
    }

    /// An entity, the header, or a wrapper around either.
    fn section(&mut self, element: &Element) -> Result<()> {
        if element.name == "header" {
            return element.children.iter().try_for_each(|child| self.header(child));
        }
        if entity_name(element).is_some()
            || element.attribute("part21").is_some()
            || element.attribute("id").is_some() && element.name != "uos"
        {
            return self.instance(element).map(drop);
        }
        element.children.iter().try_for_each(|child| self.section(child))
    }

    fn header(&mut self, element: &Element) -> Result<()> {
        if element.name == "signature" {
            let words = element.text.replace("/*", "").replace("*/", "");
            self.document.signature = format!("/* {} */", words.trim());
        } else if entity_name(element).is_some() || element.attribute("part21").is_some() {
            let records = self.records(element)?;
            self.document.header.extend(records);
        }
        Ok(())
    }

    fn instance(&mut self, element: &Element) -> Result<Value> {
        let id = element.attribute("id").map(|id| self.numbers[id]).unwrap_or_else(|| self.fresh());
        let records = self.records(element)?;
        self.document.add(Instance { id, line: element.line, records })?;
        Ok(Value::Reference(id))
    }

    fn records(&mut self, element: &Element) -> Result<Vec<Record>> {
        if let Some(text) = element.attribute("part21") {
            return parse_records(text).ok_or_else(|| element.error("has a `part21` that is not a Part 21 record"));
        }
        refuse_text(element)?;
        let name = entity_name(element);
        let Some((attributes, name)) = name.and_then(|name| Some((schema::attributes(&name)?, name))) else {
            let typed = element.attribute("type").unwrap_or(&element.name).to_uppercase();
            return Err(element.error(format!("names no ISO 14649 entity{}", did_you_mean(&typed, schema::entities()))));
        };
        let place = |key: &str, at: &Element| {
            attributes.iter().position(|attribute| attribute.name == key).ok_or_else(|| {
                let hint = did_you_mean(key, attributes.iter().map(|attribute| attribute.name));
                at.error(format!("is not understood: {name} has no `{key}`{hint}"))
            })
        };
        let mut values: Vec<Value> =
            attributes.iter().map(|a| if a.is_list { Value::List(Vec::new()) } else { Value::Unset }).collect();
        for (key, text) in element.attributes.iter().filter(|(key, _)| !MARKUP.contains(&key.as_str())) {
            let place = place(key, element)?;
            store(&mut values[place], plain(text, attributes[place], element)?, element)?;
        }
        for child in &element.children {
            let place = place(&child.name, child)?;
            let found = self.values(child, attributes[place])?;
            store(&mut values[place], found, child)?;
        }
        for value in &mut values {
            if let Value::List(members) = value {
                members.shrink_to_fit();
            }
        }
        Ok(vec![Record { name, values }])
    }

    /// What one element of an attribute holds.
    fn values(&mut self, element: &Element, attribute: Attribute) -> Result<Vec<Value>> {
        if element.attribute("ref").is_some() || element.attribute("type").is_some() {
            return Ok(vec![self.member(element)?]);
        }
        if element.attribute("nil") == Some("true") {
            return Ok(Vec::new());
        }
        if element.children.is_empty() {
            return plain(&element.text, attribute, element);
        }
        refuse_text(element)?;
        element.children.iter().map(|child| self.member(child)).collect()
    }

    fn member(&mut self, element: &Element) -> Result<Value> {
        if let Some(id) = element.attribute("ref") {
            let missing = || Diagnostic {
                code: "dangling-reference",
                ..element.error(format!("refers to `{id}`, which no element has as its id"))
            };
            return self.numbers.get(id).map(|&number| Value::Reference(number)).ok_or_else(missing);
        }
        if let Some(kind) = element.name.strip_suffix("-wrapper") {
            let values = vec![word(element.text.trim(), false, element)?];
            return Ok(Value::Typed(Box::new(Record { name: kind.to_uppercase(), values })));
        }
        self.instance(element)
    }
}

fn refuse_text(element: &Element) -> Result<()> {
    match element.text.trim() {
        "" => Ok(()),
        text => Err(element.error(format!("holds the text `{text:.40}` where only elements belong"))),
    }
}

fn store(slot: &mut Value, mut found: Vec<Value>, at: &Element) -> Result<()> {
    match slot {
        Value::List(members) => members.append(&mut found),
        Value::Unset if found.len() <= 1 => *slot = found.pop().unwrap_or(Value::Unset),
        _ => return Err(at.error("gives several values where one belongs")),
    }
    Ok(())
}

fn plain(text: &str, attribute: Attribute, at: &Element) -> Result<Vec<Value>> {
    if attribute.is_text {
        return Ok(vec![Value::Text(text.to_owned())]);
    }
    text.split_whitespace().map(|text| word(text, attribute.is_whole, at)).collect()
}

fn word(text: &str, is_whole: bool, at: &Element) -> Result<Value> {
    let name = text.to_ascii_uppercase();
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match (text.parse::<i64>(), text.parse::<f64>(), name.as_str()) {
        (Ok(whole), ..) if is_whole => Ok(Value::Integer(whole)),
        (_, Ok(real), _) if real.is_finite() => Ok(Value::Real(real)),
        (_, _, "TRUE" | "FALSE" | "UNKNOWN") => Ok(Value::Enumeration(name[..1].to_owned())),
        (_, Err(_), _) if is_name => Ok(Value::Enumeration(name)),
        _ => Err(at.error(format!("holds `{text}`, which is neither a number nor a word; decimals take a point"))),
    }
}
