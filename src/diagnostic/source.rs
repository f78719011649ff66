//! The one place where bytes become text.

use super::{Diagnostic, Result, read_bytes};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::path::{Path, PathBuf};
use std::str::Utf8Chunk;

/// A decoded text file. Lines end in `\n`; no-break and ideographic spaces are plain spaces.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file as messages name it.
    pub name: String,
    /// Where the files that this one names are looked for. Bundled and typed-in text has none.
    pub folder: Option<PathBuf>,
    pub text: String,
    /// What the file was saved in, for writing it back.
    pub encoding: &'static Encoding,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), folder: None, text: normalise(text.into()), encoding: UTF_8 }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::decode(path, read_bytes(path)?)
    }

    /// Decodes the content of `path`, refusing what is empty or no text at all.
    pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let (text, encoding) = decode_text(bytes);
        let source = Self::new(path.display().to_string(), text);
        if source.text.trim().is_empty() {
            return Err(Diagnostic::error("empty-file", "the file is empty").in_file(&source.name));
        }
        if let Some(offset) = first_sign_of_binary(&source.text) {
            let message = "the file holds binary data, not text in a format that milltwin reads";
            return Err(source.error_at(offset, "binary-file", message));
        }
        Ok(Self { folder: path.parent().map(Path::to_owned), encoding, ..source })
    }

    /// The line, from 1, that holds the byte at `offset`. It counts from the top, so keep it out of loops.
    pub fn line_at(&self, offset: usize) -> u32 {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u32 + 1
    }

    pub fn error_at(&self, offset: usize, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, message).in_file(&self.name).at(self.line_at(offset))
    }
}

fn decode_text(bytes: Vec<u8>) -> (String, &'static Encoding) {
    if let Some(encoding) = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| bare_utf16(&bytes)) {
        return (encoding.decode(&bytes).0.into_owned(), encoding);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, UTF_8),
        Err(not_utf8) => not_utf8.into_bytes(),
    };
    let encoding = legacy_encoding(&bytes);
    let (text, _, is_garbled) = encoding.decode(&bytes);
    // Any bytes are sound in a single-byte encoding, so that proves nothing.
    if (is_garbled || encoding.is_single_byte()) && is_mostly_utf8(&bytes) {
        let mend = |chunk: Utf8Chunk| chunk.valid().to_owned() + &WINDOWS_1252.decode(chunk.invalid()).0;
        return (bytes.utf8_chunks().map(mend).collect(), UTF_8);
    }
    (text.into_owned(), encoding)
}

/// As after an edit in a second editor. Text in a legacy encoding is seldom valid UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    sound > 3 * bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>()
}

/// UTF-16 with no byte-order mark shows in the zero half of its ASCII characters.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |half: usize| pairs().filter(|p| p[half] == 0 && p[1 - half] != 0).count() * 2 > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(half, _)| mostly_zero(half)).map(|(_, encoding)| encoding)
}

fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(2000) {
        detector.feed(line, false);
    }
    detector.feed(&[], true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // One short comment is too little for statistics, and Shift-JIS read as anything else spills ASCII
    // brackets and letters. Runs of kana or kanji that decode cleanly settle it.
    let japanese = |c: char| matches!(c, '\u{3040}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}');
    let has_run = |text: &str| text.chars().zip(text.chars().skip(1)).any(|(a, b)| japanese(a) && japanese(b));
    let has_lead_byte = bytes.iter().any(|byte| (0x81..=0x9f).contains(byte));
    let as_japanese = || SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    if guess.is_single_byte() && has_lead_byte && as_japanese().is_some_and(|text| has_run(&text)) {
        SHIFT_JIS
    } else {
        guess
    }
}

fn normalise(mut text: String) -> String {
    // Tape leaders and DOS end marks.
    let padding = ['\0', '\x1a', '\x12', '\x14'];
    text.truncate(text.trim_end_matches(padding).len());
    text.drain(..text.len() - text.trim_start_matches(padding).len());
    if text.contains('\r') {
        // Serial transfers end lines with CR CR LF or LF CR CR.
        text = text.replace("\r\r\n", "\n").replace("\n\r\r", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text.replace(['\u{a0}', '\u{202f}', '\u{3000}'], " ").replace(['\u{feff}', '\u{200b}'], "");
    }
    text
}

fn first_sign_of_binary(text: &str) -> Option<usize> {
    let head = &text.as_bytes()[..text.len().min(8192)];
    let control = |byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x1f);
    let count = head.iter().filter(|byte| control(byte)).count();
    (count > 2 && count * 50 > head.len()).then(|| head.iter().position(control)).flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: impl Into<Vec<u8>>) -> Result<String> {
        Source::decode(Path::new("part.nc"), bytes.into()).map(|source| source.text)
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let text = "G21 (仕上げ 能力)\nG1 X5.\n";
        let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let forms = [
            format!("\u{feff}{text}").into_bytes(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
            utf16(u16::to_le_bytes, text),
            utf16(u16::to_be_bytes, text),
            SHIFT_JIS.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            format!("\0\0\0{text}\x1a").into_bytes(),
        ];
        for form in forms {
            assert_eq!(decoded(form).unwrap(), text);
        }
        assert_eq!(decoded(*b"(Fr\xe4ser \xd8 10 f\xfcr Stahl)").unwrap(), "(Fräser Ø 10 für Stahl)");
        assert_eq!(decoded(["(Größe für Fräser ".as_bytes(), b"\xd8)"].concat()).unwrap(), "(Größe für Fräser Ø)");
    }

    #[test]
    fn empty_and_binary_files_are_refused() {
        assert_eq!(decoded(*b" \r\n").unwrap_err().code, "empty-file");
        let mut random = fastrand::Rng::with_seed(1);
        let noise: Vec<u8> = (0..3000).map(|_| random.u8(..)).collect();
        assert_eq!(decoded(noise).unwrap_err().code, "binary-file");
    }
}
