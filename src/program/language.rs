//! Tells a program's language by its content.

use crate::diagnostic::Source;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// ISO 14649 or AP238 in the clear text of ISO 10303-21.
    Part21,
    /// ISO 14649 in XML.
    Xml,
    GCode,
    /// APT source or a CL file.
    Apt,
    Heidenhain,
    Siemens,
}

const SAMPLE_LINES: usize = 3000;

const APT_WORDS: [&str; 11] =
    ["GOTO", "FROM", "FEDRAT", "SPINDL", "LOADTL", "TLDATA", "CUTTER", "TOOL PATH", "MSYS", "UNITS", "MULTAX"];

const HEIDENHAIN_STARTS: [&str; 6] = ["BEGIN PGM", "TOOL CALL", "BLK FORM", "CYCL DEF", "L X", "L Z"];

const SIEMENS_WORDS: [&str; 16] = [
    "TRAORI",
    "TRAFOOF",
    "SUPA",
    "MCALL",
    "TRANS",
    "ATRANS",
    "ROT",
    "AROT",
    "GOTOF",
    "GOTOB",
    "DEF",
    "PROC",
    "CYCLE",
    "WORKPIECE",
    "SOFT",
    "FFWON",
];

impl Language {
    /// Whatever is nothing else counts as G-code, whose reader then says what is wrong with it.
    pub fn of(source: &Source) -> Self {
        let text = source.text.trim_start();
        let lines = || text.lines().take(SAMPLE_LINES).map(|line| line[..line.floor_char_boundary(200)].trim());
        let starts =
            |line: &str, word: &str| line.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
        // Fanuc names a program `<NAME>`, which no line of XML is followed by G-code after.
        if text.starts_with('<') && !lines().skip(1).take(20).any(is_gcode_line) {
            return Self::Xml;
        }
        if lines().any(|line| ["ISO-10303", "HEADER;", "DATA;"].iter().any(|word| starts(line, word))) {
            return Self::Part21;
        }
        lines().filter(|line| has_name(line)).find_map(|line| sign(&line.to_ascii_uppercase())).unwrap_or(Self::GCode)
    }

    /// For JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Part21 => "step-nc-part21",
            Self::Xml => "step-nc-xml",
            Self::GCode => "gcode",
            Self::Apt => "apt",
            Self::Heidenhain => "heidenhain",
            Self::Siemens => "siemens",
        }
    }

    /// The language that an output's name asks for by its ending.
    pub fn asked_by(output: &Path) -> Option<Self> {
        match output.extension()?.to_ascii_lowercase().to_str()? {
            "nc" | "ngc" | "gcode" | "tap" | "cnc" => Some(Self::GCode),
            "apt" | "cl" => Some(Self::Apt),
            "stp" | "p21" | "step" => Some(Self::Part21),
            "xml" => Some(Self::Xml),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Part21 => "STEP-NC (Part 21)",
            Self::Xml => "STEP-NC (XML)",
            Self::GCode => "G-code",
            Self::Apt => "APT",
            Self::Heidenhain => "Heidenhain",
            Self::Siemens => "Siemens Sinumerik",
        }
    }
}

/// Plain G-code has no two letters in a row, and every sign of another language does or has a `=` or a `%`.
fn has_name(line: &str) -> bool {
    let is_named =
        |pair: &[u8]| pair[0].is_ascii_alphabetic() && (pair[1].is_ascii_alphabetic() || b"= ".contains(&pair[1]));
    line.starts_with('%') || line.as_bytes().windows(2).any(is_named)
}

fn is_gcode_line(line: &str) -> bool {
    matches!(line.as_bytes(), [b'G' | b'g' | b'N' | b'n' | b'M' | b'm' | b'T' | b't', b'0'..=b'9', ..])
        && !line.contains('<')
}

fn sign(line: &str) -> Option<Language> {
    if line.starts_with("%_N_") || line.starts_with(";$PATH=") {
        return Some(Language::Siemens);
    }
    let is_apt = |word: &&str| line.strip_prefix(word).is_some_and(|rest| rest.trim_start().starts_with('/'));
    if line.starts_with("PARTNO") || APT_WORDS.iter().any(is_apt) {
        return Some(Language::Apt);
    }
    let code = line.split(['(', ';']).next().unwrap_or_default().trim_end();
    let unnumbered = code.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
    let is_heidenhain_iso =
        code.starts_with('%') && ["G71 *", "G70 *", "G71*", "G70*"].iter().any(|end| code.ends_with(end));
    if is_heidenhain_iso || HEIDENHAIN_STARTS.iter().any(|start| unnumbered.starts_with(start)) {
        return Some(Language::Heidenhain);
    }
    let has_word = code.split_whitespace().any(|word| SIEMENS_WORDS.contains(&word.trim_end_matches(char::is_numeric)));
    let has_form = ["CR=", "T=\"", "X=", "Y=", "Z="].iter().any(|form| code.contains(form));
    let is_macro = code.contains(['#', '<', '$', '[']) || code.starts_with(['%', 'O']);
    ((has_word || has_form) && !is_macro && (is_gcode_line(code) || code.starts_with("DEF ")))
        .then_some(Language::Siemens)
}
