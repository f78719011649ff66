//! Limits, speeds and accelerations from a LinuxCNC INI file.

use super::{Axis, Description, LengthUnit, UnitDescription};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits, parse_number};

struct Entry<'a> {
    section: &'a str,
    key: &'a str,
    value: &'a str,
    line: u32,
}

struct Ini<'a>(Vec<Entry<'a>>);

impl<'a> Ini<'a> {
    fn parse(text: &'a str) -> Self {
        let (mut entries, mut section) = (Vec::new(), "");
        for (line, text) in (1..).zip(text.lines()) {
            let text = text.split(['#', ';']).next().unwrap_or_default().trim();
            if let Some((name, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                section = name.trim();
            } else if let Some((key, value)) = text.split_once('=') {
                entries.push(Entry { section, key: key.trim(), value: value.trim().trim_matches('"'), line });
            }
        }
        Self(entries)
    }

    fn entry(&self, section: &str, key: &str) -> Option<&Entry<'a>> {
        self.0.iter().find(|entry| entry.section.eq_ignore_ascii_case(section) && entry.key.eq_ignore_ascii_case(key))
    }

    fn text(&self, section: &str, key: &str) -> String {
        self.entry(section, key).map_or(String::new(), |entry| entry.value.to_lowercase())
    }

    /// From the first of the sections that has the key.
    fn number(&self, sections: &[String], key: &str) -> Result<Option<f64>> {
        let entry = sections.iter().find_map(|section| self.entry(section, key));
        entry.map(|entry| parse_number(entry.value, key).map_err(|error| error.at(entry.line))).transpose()
    }

    /// How many mm or degrees one of the file's units is.
    fn scale(&self, is_rotary: bool) -> Result<f64> {
        let key = if is_rotary { "ANGULAR_UNITS" } else { "LINEAR_UNITS" };
        let Some(entry) = self.entry("TRAJ", key) else {
            let missing =
                Diagnostic::error("bad-ini", "[TRAJ] has no LINEAR_UNITS, so its lengths could mean anything");
            return if is_rotary { Ok(1.0) } else { Err(missing) };
        };
        match (entry.value.to_lowercase().as_str(), is_rotary) {
            ("mm" | "metric", false) | ("deg" | "degree" | "degrees", true) => Ok(1.0),
            ("in" | "inch" | "imperial", false) => Ok(LengthUnit::Inch.mm()),
            ("rad" | "radian", true) => Ok(1f64.to_degrees()),
            ("grad" | "gon", true) => Ok(0.9),
            // A number counts the file's units in one mm or degree.
            (other, _) => {
                other.parse().ok().filter(|count: &f64| count.is_normal() && *count > 0.0).map(f64::recip).ok_or_else(
                    || {
                        Diagnostic::error("bad-ini", format!("{key} has the unknown unit `{}`", entry.value))
                            .at(entry.line)
                    },
                )
            }
        }
    }

    /// The axis's own section, its joint's, and the one that files had before there were joints.
    fn sections(&self, axis: Axis) -> Vec<String> {
        let letters = self.text("TRAJ", "COORDINATES").replace(char::is_whitespace, "");
        let joint = letters.find(&axis.to_string().to_lowercase()).map(|joint| format!("JOINT_{joint}"));
        [format!("AXIS_{axis}")].into_iter().chain(joint).chain([format!("AXIS_{}", axis as usize)]).collect()
    }

    /// LinuxCNC's tilting and rotating tables turn the table right-handedly, not the tool, unless told otherwise.
    fn turns_against_iso(&self) -> bool {
        let is_conventional = |entry: &Entry| {
            let words: Vec<String> = entry.value.split_whitespace().map(str::to_lowercase).collect();
            matches!(&words[..], [_, pin, value] if pin.ends_with("conventional-directions") && (value == "1" || value == "true"))
        };
        self.text("KINS", "KINEMATICS").contains("-trt") && !self.0.iter().any(is_conventional)
    }

    /// Says whether the file has limits for the axis.
    fn apply(&self, axis: Axis, is_reversed: bool, unit: &mut UnitDescription) -> Result<bool> {
        let (sections, scale) = (self.sections(axis), self.scale(axis.is_rotary())?);
        let read =
            |key| Ok::<_, Diagnostic>(self.number(&sections, key)?.map(|value| (value * scale * 1e6).round() / 1e6));
        unit.speed = read("MAX_VELOCITY")?.map(|per_second| per_second * 60.0).or(unit.speed);
        unit.acceleration = read("MAX_ACCELERATION")?.or(unit.acceleration);
        let (low, high) = (read("MIN_LIMIT")?, read("MAX_LIMIT")?);
        let wraps = self.number(&sections, "WRAPPED_ROTARY")?.is_some_and(|flag| flag != 0.0);
        let Some((low, high)) =
            low.zip(high).filter(|(low, high)| !wraps && low.abs().max(high.abs()) <= limits::LENGTH_MM)
        else {
            let is_endless = axis.is_rotary() && sections.iter().any(|name| self.entry(name, "MAX_VELOCITY").is_some());
            unit.limits = unit.limits.filter(|_| !is_endless);
            return Ok(is_endless);
        };
        if low >= high {
            let line = sections.iter().find_map(|section| self.entry(section, "MIN_LIMIT")).map(|entry| entry.line);
            return Err(Diagnostic {
                line,
                ..Diagnostic::error("bad-ini", format!("MIN_LIMIT of {axis} is not below its MAX_LIMIT"))
            });
        }
        unit.limits = Some(if is_reversed { [-high + 0.0, -low + 0.0] } else { [low, high] });
        Ok(true)
    }
}

pub fn apply(source: &Source, description: &mut Description, diagnostics: &mut Diagnostics) -> Result<()> {
    diagnostics.within(&source.name, |diagnostics| {
        let ini = Ini::parse(&source.text);
        let reverses = ini.turns_against_iso();
        for unit in &mut description.units {
            let Some(axis) = unit.motion.axis() else { continue };
            let is_reversed = reverses && axis.is_rotary();
            description.reverse_axes.extend(is_reversed.then_some(axis));
            if !ini.apply(axis, is_reversed, unit)? {
                let message = format!("the file gives no usable limits for {axis}, so usual ones are assumed");
                diagnostics.push(Diagnostic::warning("ini-axis-missing", message));
            }
        }
        description.reverse_axes.sort();
        if reverses {
            let message = "these kinematics turn the rotary axes against ISO 841, so they are listed in \
                           `reverse_axes` and their limits are mirrored; enter the pivots yourself";
            diagnostics.push(Diagnostic::note("ini-reversed", message));
        }
        let letters = ini.text("TRAJ", "COORDINATES").to_uppercase();
        let is_unused =
            |letter: &char| description.units.iter().all(|unit| unit.motion.to_string() != letter.to_string());
        for letter in letters.chars().filter(char::is_ascii_alphabetic).filter(is_unused) {
            let message = format!("the file has an axis {letter}, which the link code lacks");
            diagnostics.push(Diagnostic::warning("ini-axis-unused", message));
        }
        let feed = ini.number(&["TRAJ".into()], "MAX_LINEAR_VELOCITY")?;
        let scale = ini.scale(false)?;
        description.max_feed = feed.map(|per_second| (per_second * scale * 60.0).round());
        Ok(())
    })
}
