//! Quantities as people read them, in millimetres or inches.

use crate::geometry::MM_PER_INCH;
use glam::DVec3;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Units {
    #[default]
    Mm,
    Inch,
}

impl Units {
    pub fn symbol(self) -> &'static str {
        self.pick("mm", "in")
    }

    /// The size of one unit in mm.
    pub fn mm(self) -> f64 {
        self.pick(1.0, MM_PER_INCH)
    }

    /// With the fixed decimals of a control's position display, and no symbol.
    pub fn coordinate(self, mm: f64) -> String {
        fixed(mm / self.mm(), self.pick(3, 4))
    }

    pub fn length(self, mm: f64) -> String {
        format!("{} {}", short(mm / self.mm(), self.pick(3, 4)), self.symbol())
    }

    pub fn point(self, point: DVec3) -> String {
        format!("X{} Y{} Z{}", self.coordinate(point.x), self.coordinate(point.y), self.coordinate(point.z))
    }

    pub fn feed(self, mm_per_minute: f64) -> String {
        format!("{} {}/min", short(mm_per_minute / self.mm(), self.pick(0, 1)), self.symbol())
    }

    pub fn volume(self, mm3: f64) -> String {
        match self {
            Self::Mm if mm3.abs() < 1000.0 => format!("{} mm³", short(mm3, 1)),
            Self::Mm => format!("{} cm³", short(mm3 / 1000.0, 2)),
            Self::Inch => format!("{} in³", short(mm3 / MM_PER_INCH.powi(3), 4)),
        }
    }

    pub fn removal_rate(self, mm3_per_minute: f64) -> String {
        format!("{}/min", self.volume(mm3_per_minute))
    }

    /// The size of one unit of force in N, and its symbol.
    pub fn force_unit(self) -> (f64, &'static str) {
        self.pick((1.0, "N"), (4.448_221_615, "lbf"))
    }

    /// The size of one unit of power in W, and its symbol.
    pub fn power_unit(self) -> (f64, &'static str) {
        self.pick((1000.0, "kW"), (745.699_872, "hp"))
    }

    pub fn force(self, newtons: f64) -> String {
        let (size, symbol) = self.force_unit();
        format!("{} {symbol}", short(newtons / size, usize::from(newtons.abs() < 100.0 * size)))
    }

    pub fn power(self, watts: f64) -> String {
        let (size, symbol) = self.power_unit();
        format!("{} {symbol}", short(watts / size, if watts < size { 3 } else { 2 }))
    }

    fn pick<T>(self, mm: T, inch: T) -> T {
        if self == Self::Mm { mm } else { inch }
    }
}

/// Never a negative zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    text.strip_prefix('-').filter(|digits| digits.trim_matches(['0', '.']).is_empty()).unwrap_or(&text).to_owned()
}

/// At most so many decimals.
pub fn short(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// `2:05.3`, or `1:02:05` from an hour on.
pub fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    let (hours, minutes, seconds) = (tenths / 36_000, tenths / 600 % 60, tenths / 10 % 60);
    if hours > 0 {
        format!("{hours}:{minutes:02}:{seconds:02}")
    } else {
        format!("{minutes}:{seconds:02}.{}", tenths % 10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_convert_and_round() {
        assert_eq!([Units::Mm.length(100.0), Units::Inch.length(6.35)], ["100 mm", "0.25 in"]);
        assert_eq!([Units::Mm.feed(1200.0), Units::Inch.feed(254.0)], ["1200 mm/min", "10 in/min"]);
        assert_eq!([Units::Mm.volume(12_340.0), Units::Inch.volume(16_387.064)], ["12.34 cm³", "1 in³"]);
        assert_eq!(Units::Mm.point(DVec3::new(-0.0001, -1.5, 2.0)), "X0.000 Y-1.500 Z2.000");
        assert_eq!([clock(59.96), clock(125.3), clock(3725.0)], ["1:00.0", "2:05.3", "1:02:05"]);
    }
}
