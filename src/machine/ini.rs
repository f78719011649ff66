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

    /// The keys that the file should have for this axis, and lacks.
    fn apply(&self, axis: Axis, is_reversed: bool, unit: &mut UnitDescription) -> Result<Vec<&'static str>> {
        let (sections, scale) = (self.sections(axis), self.scale(axis.is_rotary())?);
        let mut lacking = Vec::new();
        let mut read = |key| {
            let value = self.number(&sections, key)?;
            lacking.extend(value.is_none().then_some(key));
            Ok::<_, Diagnostic>(value.map(|value| (value * scale * 1e6).round() / 1e6))
        };
        let (speed, acceleration) = (read("MAX_VELOCITY")?, read("MAX_ACCELERATION")?);
        let (low, high) = (read("MIN_LIMIT")?, read("MAX_LIMIT")?);
        unit.speed = speed.map(|per_second| per_second * 60.0).or(unit.speed);
        unit.acceleration = acceleration.or(unit.acceleration);
        let wraps = self.number(&sections, "WRAPPED_ROTARY")?.is_some_and(|flag| flag != 0.0);
        let is_far = |limit: f64| limit.abs() > limits::LENGTH_MM;
        let is_open = |limit: Option<f64>| limit.is_none_or(is_far);
        if axis.is_rotary() && (wraps || (is_open(low) && is_open(high) && low.or(high).or(speed).is_some())) {
            unit.limits = None;
            lacking.retain(|key| !key.ends_with("LIMIT"));
        } else if let Some((low, high)) = low.zip(high) {
            if low >= high {
                let line = sections.iter().find_map(|section| self.entry(section, "MIN_LIMIT")).map(|entry| entry.line);
                let error = Diagnostic::error("bad-ini", format!("MIN_LIMIT of {axis} is not below its MAX_LIMIT"));
                return Err(Diagnostic { line, ..error });
            } else if is_far(low) || is_far(high) {
                lacking.push(if is_far(low) { "MIN_LIMIT" } else { "MAX_LIMIT" });
            } else {
                unit.limits = Some(if is_reversed { [-high + 0.0, -low + 0.0] } else { [low, high] });
            }
        }
        Ok(lacking)
    }
}

/// LinuxCNC counts G53 from an axis's zero, and we from its home. Gives the home if the two cannot be made one.
fn home_at_zero(axis: Axis, unit: &mut UnitDescription) -> Option<f64> {
    let [low, high] = unit.limits.filter(|_| !axis.is_rotary())?;
    // A zero further down is no place for the head to rest.
    if axis == Axis::Z && high > 0.0 && high < -low {
        unit.home.get_or_insert(0.0);
    }
    Some(unit.home_or_usual()).filter(|&home| home != 0.0)
}

pub fn apply(source: &Source, description: &mut Description, diagnostics: &mut Diagnostics) -> Result<()> {
    diagnostics.within(&source.name, |diagnostics| {
        let ini = Ini::parse(&source.text);
        for (line, _) in (1..).zip(source.text.lines()).filter(|(_, text)| text.trim_start().starts_with("#INCLUDE")) {
            let message = "included files are not read; copy any limits from them into this one";
            diagnostics.push(Diagnostic::warning("ini-include-skipped", message).at(line));
        }
        let reverses = ini.turns_against_iso();
        for unit in &mut description.units {
            let Some(axis) = unit.motion.axis() else { continue };
            if reverses && axis.is_rotary() && !description.reverse_axes.contains(&axis) {
                description.reverse_axes.push(axis);
            }
            // The file's limits have the signs of the machine's programs.
            let lacking = ini.apply(axis, description.reverse_axes.contains(&axis), unit)?;
            if !lacking.is_empty() {
                let message = format!("the file has no usable {} for {axis}; set them yourself", lacking.join(", "));
                diagnostics.push(Diagnostic::warning("ini-axis-missing", message));
            }
            if let Some(home) = home_at_zero(axis, unit) {
                let message =
                    format!("G28 and G53 will count from the `home` of {axis}, {home}, not from the file's zero");
                diagnostics.push(Diagnostic::warning("ini-home-moved", message));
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
        description.max_feed = feed.map(|per_second| (per_second * scale * 60.0).round()).or(description.max_feed);
        Ok(())
    })
}
