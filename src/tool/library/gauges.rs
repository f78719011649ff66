//! The diameters of number and letter drills.

use super::MM_PER_INCH;

/// In ten-thousandths of an inch, from number 1.
const NUMBERS: [u16; 60] = [
    2280, 2210, 2130, 2090, 2055, 2040, 2010, 1990, 1960, 1935, 1910, 1890, 1850, 1820, 1800, 1770, 1730, 1695, 1660,
    1610, 1590, 1570, 1540, 1520, 1495, 1470, 1440, 1405, 1360, 1285, 1200, 1160, 1130, 1110, 1100, 1065, 1040, 1015,
    995, 980, 960, 935, 890, 860, 820, 810, 785, 760, 730, 700, 670, 635, 595, 550, 520, 465, 430, 420, 410, 400,
];

/// Likewise, from A.
const LETTERS: [u16; 26] = [
    2340, 2380, 2420, 2460, 2500, 2570, 2610, 2660, 2720, 2770, 2810, 2900, 2950, 3020, 3160, 3230, 3320, 3390, 3480,
    3580, 3680, 3770, 3860, 3970, 4040, 4130,
];

fn mm(size: &u16) -> f64 {
    f64::from(*size) * MM_PER_INCH / 1e4
}

pub fn number_drill_mm(number: f64) -> Option<f64> {
    NUMBERS.get((number as usize).checked_sub(1)?).map(mm)
}

pub fn letter_drill_mm(letter: &str) -> Option<f64> {
    let &[letter] = letter.as_bytes() else { return None };
    LETTERS.get(usize::from(letter.checked_sub(b'A')?)).map(mm)
}
