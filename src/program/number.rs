//! Numbers as programs write them: no exponent, no needless zeros and no minus before zero.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub struct Decimal {
    /// In units of the last place.
    steps: i64,
    places: u32,
    /// Without its point, a control may read 5 as five thousandths.
    keeps_point: bool,
}

impl Decimal {
    pub fn new(value: f64, places: u32) -> Self {
        Self { steps: (value * 10_f64.powi(places as i32)).round() as i64, places, keeps_point: true }
    }

    /// For text that people read: up to six places, and no point after a whole number.
    pub fn bare(value: f64) -> Self {
        Self { keeps_point: false, ..Self::new(value, 6) }
    }

    pub fn value(self) -> f64 {
        self.steps as f64 / 10_f64.powi(self.places as i32)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (steps, scale) = (self.steps.unsigned_abs(), 10_u64.pow(self.places));
        let (mut fraction, mut places) = (steps % scale, self.places as usize);
        write!(f, "{}{}", if self.steps < 0 { "-" } else { "" }, steps / scale)?;
        if fraction == 0 {
            return f.write_str(if self.keeps_point { "." } else { "" });
        }
        while fraction % 10 == 0 {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, ".{fraction:0places$}")
    }
}
