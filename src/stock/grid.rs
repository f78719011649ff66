//! Where the rays run.

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::geometry::Aabb;
use glam::{DVec3, UVec2, UVec3};

/// Rays along one side of a tile.
pub const TILE: u32 = 32;

/// Rays sit a little off the middle of their cells, so that a face at a round coordinate never holds one.
const OFFSET: DVec3 = DVec3::new(0.498_713, 0.501_129, 0.499_371);

/// What a ray costs once cut: two ends of depth, normal and mark, and room for a second interval on some.
const BYTES_PER_RAY: f64 = 36.0;

/// The direction of a family of rays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    X,
    Y,
    Z,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// The indices of the axes of the family's own right-handed frame: two across its rays, then the one along them.
    pub fn axes(self) -> [usize; 3] {
        let along = self as usize;
        [(along + 1) % 3, (along + 2) % 3, along]
    }

    pub fn to_local(self, world: DVec3) -> DVec3 {
        match self {
            Self::X => DVec3::new(world.y, world.z, world.x),
            Self::Y => DVec3::new(world.z, world.x, world.y),
            Self::Z => world,
        }
    }

    pub fn to_world(self, local: DVec3) -> DVec3 {
        self.to_local(self.to_local(local))
    }

    pub fn nearest(direction: DVec3) -> Self {
        Self::ALL[direction.abs().max_position()]
    }
}

/// A lattice of nodes, each on one ray of every family.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The box that the stock fits in. It holds a whole number of cells.
    pub bounds: Aabb,
    /// The spacing that was asked for.
    pub nominal_pitch: f64,
    /// The spacing on each axis: the largest that divides the box and is no more than the nominal.
    pub pitch: DVec3,
    pub counts: UVec3,
    /// Node zero, which stored depths count from.
    pub origin: DVec3,
}

impl Grid {
    /// Refuses a pitch whose rays would not fit in memory, and names one that would.
    pub fn new(bounds: Aabb, pitch: f64) -> Result<Self> {
        let refuse = |message: String| Err(Diagnostic::error("bad-stock", message));
        let in_range = bounds.min.abs().max(bounds.max.abs()).cmple(DVec3::splat(limits::LENGTH_MM)).all();
        if !in_range || bounds.size().min_element() < 1e-3 {
            return refuse("the stock must be at least 0.001 mm on every side, and within 1 km of the origin".into());
        }
        if !(pitch.is_finite() && pitch > 0.0) {
            return refuse(format!("the pitch must be a length above zero, not {pitch}"));
        }
        let finest = Self::finest_pitch(bounds, limits::STOCK_BYTES);
        if pitch < finest {
            let gibibytes = Self::bytes_needed(bounds, pitch) / f64::from(1 << 30);
            let message = format!(
                "a pitch of {pitch} mm is too fine for this stock: it needs about {gibibytes:.1} GiB, and the limits \
                 are {} GiB and {} rays a side; use a pitch of {finest} or more",
                limits::STOCK_BYTES >> 30,
                limits::RAYS_PER_SIDE,
            );
            return Err(Diagnostic::error("pitch-too-fine", message));
        }
        let counts = cell_counts(bounds, pitch);
        let spacing = bounds.size() / counts;
        let origin = bounds.min + OFFSET * spacing;
        Ok(Self { bounds, nominal_pitch: pitch, pitch: spacing, counts: counts.as_uvec3(), origin })
    }

    /// An estimate of the memory that the stock takes once every ray has been cut.
    pub fn bytes_needed(bounds: Aabb, pitch: f64) -> f64 {
        let tiled = (cell_counts(bounds, pitch) / f64::from(TILE)).ceil() * f64::from(TILE);
        (tiled.x * tiled.y + tiled.y * tiled.z + tiled.z * tiled.x) * BYTES_PER_RAY
    }

    /// The finest pitch of two significant digits that keeps the stock within `bytes`.
    pub fn finest_pitch(bounds: Aabb, bytes: u64) -> f64 {
        let pitches =
            (0..10).flat_map(|decade| (10..100).map(move |digits| f64::from(digits) * 10f64.powi(decade) / 1e4));
        let fits = |&pitch: &f64| {
            cell_counts(bounds, pitch).max_element() <= f64::from(limits::RAYS_PER_SIDE)
                && Self::bytes_needed(bounds, pitch) <= bytes as f64
        };
        pitches.into_iter().find(fits).unwrap_or(limits::LENGTH_MM)
    }

    /// How far the chords of an arc may stray from it.
    pub fn chord_tolerance(&self) -> f64 {
        (self.nominal_pitch / 100.0).clamp(0.0005, 0.004)
    }

    /// The least length that a stored depth can be trusted to.
    pub fn resolution(&self) -> f64 {
        (self.bounds.size().max_element() * 2.0 * f64::from(f32::EPSILON)).max(5e-5)
    }

    /// How many rays a family has on each of its two cross axes.
    pub fn rays(&self, family: Family) -> UVec2 {
        let [u, v, _] = family.axes();
        UVec2::new(self.counts[u], self.counts[v])
    }

    pub(super) fn tiles(&self, family: Family) -> UVec2 {
        (self.rays(family) + (TILE - 1)) / TILE
    }

    /// The point at workpiece coordinate `depth` along a ray.
    pub fn point(&self, family: Family, ray: UVec2, depth: f64) -> DVec3 {
        let across = family.to_local(self.origin).truncate() + family.to_local(self.pitch).truncate() * ray.as_dvec2();
        family.to_world(across.extend(depth))
    }
}

fn cell_counts(bounds: Aabb, pitch: f64) -> DVec3 {
    (bounds.size() / pitch - 1e-6).ceil().max(DVec3::ONE)
}
