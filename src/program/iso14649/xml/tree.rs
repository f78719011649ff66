//! XML text to a tree of elements, without namespaces or letter case.

use crate::diagnostic::{Diagnostic, Result, Source, limits};
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

#[derive(Debug, Default)]
pub struct Element {
    /// In small letters, like the attributes' names.
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
    pub line: u32,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// Without the spare room and the indentation, which would be most of a large file's memory.
    fn compacted(mut self) -> Self {
        if !self.children.is_empty() {
            self.text = self.text.trim().to_owned();
        }
        self.children.shrink_to_fit();
        self.attributes.shrink_to_fit();
        self
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Diagnostic {
        bad(format!("<{}> {cause}", self.name)).at(self.line)
    }
}

fn bad(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error("bad-xml", cause.to_string())
}

pub fn local_name(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_lowercase()
}

fn element(start: &BytesStart, line: u32) -> Result<Element> {
    let mut attributes = Vec::new();
    for attribute in start.attributes() {
        let attribute = attribute.map_err(bad)?;
        let key: &str = attribute.key.as_ref();
        if !key.starts_with("xmlns") {
            attributes.push((
                local_name(key),
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(bad)?.into_owned(),
            ));
        }
    }
    Ok(Element { name: local_name(start.name().as_ref()), attributes, line, ..Element::default() })
}

pub fn parse(source: &Source) -> Result<Element> {
    let mut reader = quick_xml::Reader::from_str(&source.text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut line, mut counted) = (Vec::<Element>::new(), 1, 0);
    let mut root = None;
    loop {
        let position = (reader.buffer_position() as usize).min(source.text.len());
        line += source.text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count() as u32;
        counted = position;
        let text = match reader
            .read_event()
            .map_err(|error| bad(format!("the XML is not well formed: {error}")).at(line))?
        {
            Event::Start(_) if open.len() >= limits::NESTING => {
                let message = format!("elements are nested more than {} deep", limits::NESTING);
                return Err(Diagnostic::error("too-deep", message).at(line));
            }
            Event::Start(_) if root.is_some() => {
                return Err(bad("this element follows the outermost one, which must hold the whole program").at(line));
            }
            Event::Start(start) => {
                open.push(element(&start, line).map_err(|error| error.at(line))?);
                continue;
            }
            Event::End(_) => {
                let closed = open.pop().unwrap_or_default().compacted();
                match open.last_mut() {
                    Some(parent) => parent.children.push(closed),
                    None => root = Some(closed),
                }
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::CData(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => {
                let letter = name.resolve_char_ref().ok().flatten().map(String::from);
                let name = name.xml10_content();
                let text = letter.or_else(|| resolve_predefined_entity(&name).map(String::from));
                text.ok_or_else(|| bad(format!("`&{name};` is not one of XML's own entities")).at(line))?
            }
            Event::Eof => {
                let message = "the file ends before its elements are closed: it was cut short";
                return root.ok_or_else(|| Diagnostic::error("truncated-file", message).at(line));
            }
            _ => continue,
        };
        if let Some(element) = open.last_mut() {
            element.text.push_str(&text);
        }
    }
}
