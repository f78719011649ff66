//! The cells of a polar map, and which of them a cap of directions touches.

use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
use std::ops::{BitAnd, BitOr, Not};

pub const MOST_TILT_DEGREES: f64 = 120.0;

/// A set of rings or of sectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits([u64; 4]);

impl Bits {
    pub const NONE: Self = Self([0; 4]);

    /// The first `count`.
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|word| (!0u64).unbounded_shr(((word + 1) * 64).saturating_sub(count) as u32)))
    }

    pub fn has(self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn add(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    /// The first and the last.
    fn ends(self) -> Option<[usize; 2]> {
        let (low, high) = (self.0.iter().position(|&word| word != 0)?, self.0.iter().rposition(|&word| word != 0)?);
        Some([low * 64 + self.0[low].trailing_zeros() as usize, high * 64 + self.0[high].ilog2() as usize])
    }

    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

impl BitAnd for Bits {
    type Output = Self;

    fn bitand(self, Self(b): Self) -> Self {
        Self([self.0[0] & b[0], self.0[1] & b[1], self.0[2] & b[2], self.0[3] & b[3]])
    }
}

impl BitOr for Bits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl Not for Bits {
    type Output = Self;

    fn not(self) -> Self {
        Self([!self.0[0], !self.0[1], !self.0[2], !self.0[3]])
    }
}

/// The directions whose dot product with `axis` is at least `cosine`.
#[derive(Clone, Copy, Debug)]
pub struct Cap {
    pub axis: DVec3,
    pub cosine: f64,
}

impl Cap {
    pub const EVERYTHING: Self = Self { axis: DVec3::Z, cosine: -2.0 };
}

/// A cap on one meridian: where `square t² - 2 half_linear t + constant` is not above zero, for the tangent `t` of
/// half the tilt.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    square: f64,
    half_linear: f64,
    constant: f64,
}

impl Slice {
    /// Bit 0 says that it holds the low end of an extent, bit 1 the high end, and bit 2 that it may lie in between.
    #[inline]
    pub fn meets(self, [low, high]: [f64; 2]) -> u8 {
        let Self { square, half_linear, constant } = self;
        let holds = |t: f64| (square * t - 2.0 * half_linear) * t + constant <= 0.0;
        let has_roots = half_linear * half_linear >= square * constant;
        let dips = has_roots & (low * square < half_linear) & (half_linear < high * square);
        u8::from(holds(low)) | u8::from(holds(high)) << 1 | u8::from(dips) << 2
    }
}

/// Ring 0 is the upright posture, whatever its sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub ring: usize,
    pub sector: usize,
}

/// Cells lie about their postures: ring `i` reaches half a step either side of `i` steps of tilt.
#[derive(Debug)]
pub struct PolarGrid {
    pub rings: usize,
    pub sectors: usize,
    /// In radians.
    pub tilt_step: f64,
    pub azimuth_step: f64,
    /// Where each sector begins, and where the last ends.
    sector_edges: Vec<DVec2>,
    /// The tangent of half the tilt at which each ring ends.
    ring_ends: Vec<f64>,
    /// For even steps of that tangent, the ring in which the step begins.
    ring_lookup: Vec<u8>,
    lookups_per_unit: f64,
    /// `Bits::first` of each count.
    firsts: Vec<Bits>,
}

impl PolarGrid {
    /// Cells of at most 0.5 by 2 degrees.
    pub fn fine(max_tilt_degrees: f64) -> Self {
        Self::new(max_tilt_degrees, 0.5, 180)
    }

    /// Cells of at most 2 by 4 degrees.
    pub fn coarse(max_tilt_degrees: f64) -> Self {
        Self::new(max_tilt_degrees, 2.0, 90)
    }

    fn new(max_tilt_degrees: f64, step_degrees: f64, sectors: usize) -> Self {
        let steps = (max_tilt_degrees / step_degrees - 1e-9).ceil().max(1.0);
        let (rings, tilt_step) = (steps as usize + 1, max_tilt_degrees.to_radians() / steps);
        let azimuth_step = TAU / sectors as f64;
        // No ring is narrower than one step of the lookup.
        let lookup_step = tilt_step / 4.0;
        let ring_ends: Vec<f64> = (0..rings).map(|ring| ((ring as f64 + 0.5) * tilt_step / 2.0).tan()).collect();
        let lookup = |index: usize| ring_ends.partition_point(|&end| end < index as f64 * lookup_step) as u8;
        let lookups = (ring_ends[rings - 1] / lookup_step) as usize + 2;
        Self {
            sector_edges: (0..=sectors).map(|edge| DVec2::from_angle((edge as f64 - 0.5) * azimuth_step)).collect(),
            ring_lookup: (0..lookups).map(lookup).collect(),
            lookups_per_unit: 1.0 / lookup_step,
            firsts: (0..=rings + 1).map(Bits::first).collect(),
            rings,
            sectors,
            tilt_step,
            azimuth_step,
            ring_ends,
        }
    }

    /// In radians.
    pub fn max_tilt(&self) -> f64 {
        (self.rings - 1) as f64 * self.tilt_step
    }

    pub fn cell_count(&self) -> usize {
        self.rings * self.sectors
    }

    /// Ring by ring, which is the order of [`Self::index`].
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.cell_count()).map(|index| self.cell(index))
    }

    pub fn cell(&self, index: usize) -> Cell {
        Cell { ring: index / self.sectors, sector: index % self.sectors }
    }

    pub fn index(&self, cell: Cell) -> usize {
        cell.ring * self.sectors + cell.sector
    }

    /// The tilt from +Z and the azimuth from +X of a cell's middle, in radians.
    pub fn angles(&self, cell: Cell) -> DVec2 {
        DVec2::new(cell.ring as f64 * self.tilt_step, cell.sector as f64 * self.azimuth_step)
    }

    pub fn axis(&self, cell: Cell) -> DVec3 {
        axis_at(self.angles(cell))
    }

    /// The ring and the sector of a tool axis, with fractions.
    pub fn place(&self, axis: DVec3) -> DVec2 {
        angles_of(axis) / DVec2::new(self.tilt_step, self.azimuth_step)
    }

    /// None beyond the last ring.
    pub fn cell_of(&self, axis: DVec3) -> Option<Cell> {
        let place = self.place(axis).round();
        let cell = Cell { ring: place.x as usize, sector: place.y as usize % self.sectors };
        (cell.ring < self.rings).then_some(cell)
    }

    /// A cap on that meridian of a sector which is nearest to its axis, and so holds the most of it.
    #[inline]
    pub fn slice(&self, Cap { axis, cosine }: Cap, sector: usize) -> Slice {
        let (start, end, level) = (self.sector_edges[sector], self.sector_edges[sector + 1], axis.truncate());
        let is_inside = (start.perp_dot(level) >= 0.0) & (level.perp_dot(end) >= 0.0);
        let (at_start, at_end) = (start.dot(level), end.dot(level));
        let at_edge = if at_start > at_end { at_start } else { at_end };
        let half_linear = if is_inside { level.length() } else { at_edge };
        Slice { square: cosine + axis.z, half_linear, constant: cosine - axis.z }
    }

    /// From the start of the first of some rings to the end of the last, as tangents of half the tilt.
    pub fn extent(&self, rings: Bits) -> Option<[f64; 2]> {
        let [first, last] = rings.ends()?;
        Some([first.checked_sub(1).map_or(0.0, |before| self.ring_ends[before]), self.ring_ends[last]])
    }

    /// The rings that hold any of a slice.
    pub fn touched(&self, Slice { square, half_linear, constant }: Slice) -> Bits {
        let discriminant = half_linear * half_linear - square * constant;
        if discriminant <= 0.0 {
            return if square + constant > 0.0 { Bits::NONE } else { self.firsts[self.rings] };
        }
        let sum = half_linear + discriminant.sqrt().copysign(half_linear);
        let (a, b) = (sum / square, constant / sum);
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        let (from_low, to_high) = (self.rings_around(low), self.rings_around(high));
        if square.is_sign_positive() {
            self.firsts[to_high.1] & !self.firsts[from_low.0]
        } else {
            self.firsts[from_low.1] | !self.firsts[to_high.0]
        }
    }

    /// How many rings end before a tangent of half the tilt, and how many begin before it.
    #[inline]
    fn rings_around(&self, tangent: f64) -> (usize, usize) {
        if tangent < 0.0 {
            return (0, 0);
        } else if tangent > self.ring_ends[self.rings - 1] {
            return (self.rings, self.rings);
        }
        let ring = usize::from(self.ring_lookup[(tangent * self.lookups_per_unit) as usize]);
        let ring = ring + usize::from(tangent > self.ring_ends[ring]);
        (ring, ring + 1)
    }
}

/// The tool axis of a tilt and an azimuth in radians.
pub fn axis_at(angles: DVec2) -> DVec3 {
    (DVec2::from_angle(angles.y) * angles.x.sin()).extend(angles.x.cos())
}

/// The tilt and the azimuth of a tool axis, in radians from zero up.
pub fn angles_of(axis: DVec3) -> DVec2 {
    DVec2::new(axis.truncate().length().atan2(axis.z), axis.y.atan2(axis.x).rem_euclid(TAU))
}
