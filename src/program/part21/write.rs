//! A [`Document`] to Part 21 text.

use super::{Document, Record, Value};

pub fn write(document: &Document) -> String {
    let mut text = String::from("ISO-10303-21;\nHEADER;\n");
    if !document.signature.is_empty() {
        text.extend([&document.signature, "\n"]);
    }
    text.extend(document.header.iter().map(|header| record(header) + ";\n"));
    text.push_str("ENDSEC;\nDATA;\n");
    let instances = document.instances().iter();
    text.extend(instances.map(|instance| format!("#{}={};\n", instance.id, write_records(&instance.records))));
    text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

/// The part of an instance between `=` and `;`.
pub fn write_records(records: &[Record]) -> String {
    match records {
        [single] => record(single),
        _ => format!("({})", records.iter().map(record).collect::<String>()),
    }
}

fn record(record: &Record) -> String {
    record.name.clone() + &list(&record.values)
}

fn list(values: &[Value]) -> String {
    format!("({})", values.iter().map(value).collect::<Vec<_>>().join(","))
}

fn value(value: &Value) -> String {
    match value {
        Value::Unset => "$".to_owned(),
        Value::Derived => "*".to_owned(),
        Value::Integer(integer) => integer.to_string(),
        Value::Real(real) if real.fract() == 0.0 => format!("{real}."),
        Value::Real(real) => real.to_string(),
        Value::Text(text) => format!("'{}'", text.chars().map(escaped).collect::<String>()),
        Value::Enumeration(name) => format!(".{name}."),
        Value::Reference(id) => format!("#{id}"),
        Value::List(values) => list(values),
        Value::Typed(typed) => record(typed),
    }
}

fn escaped(letter: char) -> String {
    match letter {
        '\'' | '\\' => [letter; 2].iter().collect(),
        ' '..='~' => letter.to_string(),
        ..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", letter as u32),
        _ => format!("\\X4\\{:08X}\\X0\\", letter as u32),
    }
}
