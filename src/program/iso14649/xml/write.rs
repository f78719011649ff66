//! Instances to XML: each stands once, with an id, and is referred to by it.

use super::{ROOT, VERSION};
use crate::program::iso14649::schema::{self, Attribute};
use crate::program::part21::{Document, Record, Value, write_records};
use quick_xml::escape::{escape, partial_escape};

pub fn write(document: &Document) -> String {
    let mut lines =
        vec![r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(), format!(r#"<{ROOT} version="{VERSION}">"#)];
    lines.push("  <header>".to_owned());
    if !document.signature.is_empty() {
        let words = document.signature.replace("/*", "").replace("*/", "").replace(char::is_control, " ");
        lines.push(format!("    <signature>{}</signature>", partial_escape(words.trim())));
    }
    lines.extend(document.header.iter().flat_map(|record| entity(std::slice::from_ref(record), "")));
    lines.extend(["  </header>".to_owned(), "  <uos>".to_owned()]);
    for instance in document.instances() {
        lines.extend(entity(&instance.records, &format!(r#" id="i{}""#, instance.id)));
    }
    lines.extend(["  </uos>".to_owned(), format!("</{ROOT}>\n")]);
    lines.join("\n")
}

/// What the schema does not describe is kept as Part 21 text, so nothing is lost.
fn entity(records: &[Record], id: &str) -> Vec<String> {
    let named = if let [record] = records { attribute_lines(record) } else { None };
    let Some(attributes) = named else {
        return vec![format!(r#"    <Instance{id} part21="{}"/>"#, escape(write_records(records)))];
    };
    let (first, rest) = records[0].name.split_at(1);
    let name = first.to_owned() + &rest.to_lowercase();
    if attributes.is_empty() {
        return vec![format!("    <{name}{id}/>")];
    }
    let inner = attributes.into_iter().map(|line| format!("      {line}"));
    [format!("    <{name}{id}>")].into_iter().chain(inner).chain([format!("    </{name}>")]).collect()
}

fn attribute_lines(record: &Record) -> Option<Vec<String>> {
    let attributes = schema::attributes(&record.name).filter(|known| known.len() >= record.values.len())?;
    let mut lines = Vec::new();
    for (&attribute, value) in attributes.iter().zip(&record.values) {
        if !attribute.is_list && matches!(value, Value::List(_)) {
            return None;
        }
        let words: Option<Vec<String>> = value.members().iter().map(|member| word(member, attribute)).collect();
        match words.filter(|words| !words.is_empty()) {
            Some(words) => lines.push(format!("<{0}>{1}</{0}>", attribute.name, words.join(" "))),
            None => lines
                .extend(value.members().iter().map(|member| element(member, attribute)).collect::<Option<Vec<_>>>()?),
        }
    }
    Some(lines)
}

fn word(value: &Value, attribute: Attribute) -> Option<String> {
    match value {
        _ if attribute.is_text => None,
        Value::Integer(whole) => Some(whole.to_string()),
        Value::Real(real) => Some(real.to_string()),
        Value::Enumeration(name) if name == "T" => Some("true".to_owned()),
        Value::Enumeration(name) if name == "F" => Some("false".to_owned()),
        Value::Enumeration(name) => {
            (name.parse::<f64>().is_err() && !name.contains(['-', '!'])).then(|| name.to_lowercase())
        }
        _ => None,
    }
}

fn element(value: &Value, attribute: Attribute) -> Option<String> {
    let name = attribute.name;
    match value {
        Value::Reference(id) => Some(format!(r#"<{name} ref="i{id}"/>"#)),
        Value::Text(text) if attribute.is_text && !text.contains(char::is_control) => {
            Some(format!("<{name}>{}</{name}>", partial_escape(text)))
        }
        Value::Typed(typed) if typed.values.len() == 1 && typed.name.starts_with(char::is_alphabetic) => {
            let (kind, inner) = (typed.name.to_lowercase(), word(&typed.values[0], attribute)?);
            Some(format!("<{name}><{kind}-wrapper>{inner}</{kind}-wrapper></{name}>"))
        }
        _ => None,
    }
}
