//! The words of one line, with their values worked out.

use crate::diagnostic::{Diagnostic, Result, limits};
use smallvec::SmallVec;

/// A G code in tenths, so G43.4 is 434.
pub type GCode = u32;

pub fn g_name(code: GCode) -> String {
    format!("G{}", f64::from(code) / 10.0)
}

/// A set of address letters.
pub const fn letters(text: &str) -> u32 {
    let (mut set, mut index) = (0, 0);
    while index < text.len() {
        set |= 1 << (text.as_bytes()[index] - b'A');
        index += 1;
    }
    set
}

pub const LINEAR_AXES: u32 = letters("XYZ");
pub const ROTARY_AXES: u32 = letters("ABC");
pub const AXES: u32 = LINEAR_AXES | ROTARY_AXES;

fn is_count(value: f64) -> bool {
    (0.0..1e9).contains(&value) && (value - f64::from((value + 0.5) as u32)).abs() < 1e-3
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corner {
    Round(f64),
    Chamfer(f64),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    values: [f64; 26],
    present: u32,
    without_point: u32,
    pub g: SmallVec<[GCode; 8]>,
    pub m: SmallVec<[u32; 4]>,
    pub corner: Option<Corner>,
    /// The program that `M98 <name>` or `M98 "name"` calls.
    pub program_name: Option<String>,
}

impl Block {
    pub fn clear(&mut self) {
        (self.present, self.without_point, self.corner, self.program_name) = (0, 0, None, None);
        self.g.clear();
        self.m.clear();
    }

    #[inline]
    pub fn add(&mut self, letter: u8, value: f64, has_point: bool) -> Result<()> {
        let bit = 1 << (letter - b'A');
        let refuse = |cause: &str| Err(Diagnostic::error("bad-gcode", format!("{}{value} {cause}", letter as char)));
        match letter {
            b'N' => {}
            b'M' if self.calls_macro() => self.set(letter, value),
            b'G' | b'M' if self.g.len() + self.m.len() == limits::CODES_IN_LINE => {
                return refuse(&format!("is past the limit of {} codes in one line", limits::CODES_IN_LINE));
            }
            b'G' if !is_count(value * 10.0) => return refuse("is no code"),
            b'M' if !is_count(value) => return refuse("is no code"),
            b'G' => self.g.push((value * 10.0).round() as u32),
            b'M' => self.m.push(value.round() as u32),
            _ if self.present & bit != 0 && self.get(letter) != Some(value) => {
                return refuse("repeats a letter that this line has used already");
            }
            _ => {
                self.set(letter, value);
                self.without_point |= if has_point { 0 } else { bit };
            }
        }
        Ok(())
    }

    fn set(&mut self, letter: u8, value: f64) {
        self.values[usize::from(letter - b'A')] = value;
        self.present |= 1 << (letter - b'A');
    }

    pub fn calls_macro(&self) -> bool {
        self.has_g(650) || self.has_g(660)
    }

    #[inline]
    pub fn get(&self, letter: u8) -> Option<f64> {
        self.has_any(1 << (letter - b'A')).then(|| self.values[usize::from(letter - b'A')])
    }

    /// A word that counts or names something.
    pub fn whole(&self, letter: u8) -> Result<Option<u32>> {
        let check = |value: f64| {
            if is_count(value) {
                return Ok(value.round() as u32);
            }
            let message = format!("{}{value} must be a whole number from 0 to 999999999", letter as char);
            Err(Diagnostic::error("bad-gcode", message))
        };
        self.get(letter).map(check).transpose()
    }

    pub fn is_empty(&self) -> bool {
        self.present == 0 && self.g.is_empty() && self.m.is_empty()
    }

    pub fn has_any(&self, letters: u32) -> bool {
        self.present & letters != 0
    }

    pub fn has_g(&self, code: GCode) -> bool {
        self.g.contains(&code)
    }

    pub fn lacks_point(&self, letter: u8) -> bool {
        self.without_point & 1 << (letter - b'A') != 0
    }

    /// Multiplies those of `letters` that were written without a decimal point.
    pub fn scale_pointless(&mut self, letters: u32, factor: f64) {
        for index in (0..26).filter(|index| self.without_point & letters & 1 << index != 0) {
            self.values[index] *= factor;
        }
    }

    /// Drops words that a code has used up, so that they move nothing.
    pub fn remove(&mut self, letters: u32) {
        self.present &= !letters;
    }
}
