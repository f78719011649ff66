//! Puts changed lines into a file's own bytes, in its own encoding and with its own line ends.

use super::{Edited, Replacement};
use crate::diagnostic::Source;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::collections::BTreeMap;

pub fn splice(file: &[u8], source: &Source, replacements: &BTreeMap<u32, Replacement>) -> Edited {
    let encoding = source.encoding;
    if encoding != UTF_16LE && encoding != UTF_16BE {
        return splice_lines(file, encoding, &source.text, replacements);
    }
    let narrow = encoding.decode_without_bom_handling(file).0;
    let edited = splice_lines(narrow.as_bytes(), UTF_8, &source.text, replacements);
    let order = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    Edited { bytes: String::from_utf8_lossy(&edited.bytes).encode_utf16().flat_map(order).collect(), ..edited }
}

fn splice_lines(
    mut file: &[u8],
    encoding: &'static Encoding,
    text: &str,
    replacements: &BTreeMap<u32, Replacement>,
) -> Edited {
    let mut edited = Edited { bytes: Vec::with_capacity(file.len() * 5 / 4), origins: Vec::new() };
    let mut usual_end: &[u8] = b"\n";
    for (number, old) in (1..).zip(text.split('\n')) {
        let (raw, end) = take_line(&mut file);
        usual_end = if end.is_empty() { usual_end } else { end };
        let Some(new) = replacements.get(&number) else {
            edited.bytes.extend(raw.iter().chain(end));
            edited.origins.push(number);
            continue;
        };
        let own = new.own.as_ref().map(|own| respelled(&encoding.decode_without_bom_handling(raw).0, old, own));
        let mut lines = new.before.iter().chain(&own).chain(&new.after).peekable();
        while let Some(line) = lines.next() {
            let end = if lines.peek().is_some() { usual_end } else { end };
            edited.bytes.extend(encoding.encode(line).0.iter().chain(end));
            edited.origins.push(number);
        }
    }
    edited.bytes.extend(file);
    edited
}

/// A line and its end, as [`Source`] counts them.
fn take_line<'a>(file: &mut &'a [u8]) -> (&'a [u8], &'a [u8]) {
    let (line, rest) = file.split_at(file.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(file.len()));
    let length = match rest {
        [b'\n', b'\r', b'\r', b'\n', b'\r', b'\r', ..] | [b'\r', b'\r', b'\n', ..] => 3,
        [b'\n', b'\r', b'\r', b'\n', ..] => 1,
        [b'\n', b'\r', b'\r', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        _ => rest.len().min(1),
    };
    *file = &rest[length..];
    (line, &rest[..length])
}

/// `new`, with the special blanks and marks that `raw` has where `new` begins and ends as `old` does.
fn respelled(raw: &str, old: &str, new: &str) -> String {
    if raw == old {
        return new.to_owned();
    }
    let [raw, old, new] = [raw, old, new].map(|text| text.chars().collect::<Vec<_>>());
    let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let is_seen = |&index: &usize| !matches!(raw[index], '\u{feff}' | '\u{200b}' | '\0' | '\x1a' | '\x12' | '\x14');
    let seen: Vec<usize> = (0..raw.len()).filter(is_seen).collect();
    let past_last = seen.last().map_or(0, |last| last + 1);
    let [from, to] = [head, old.len() - tail].map(|index| seen.get(index).copied().unwrap_or(past_last));
    raw[..from].iter().chain(&new[head..new.len() - tail]).chain(&raw[to..]).collect()
}
