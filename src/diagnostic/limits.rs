//! Every limit on input, set above what real jobs need. `docs/limits.md` lists them for users.

pub const FILE_BYTES: u64 = 2 << 30;

/// Brackets, elements, groups or calls inside one another.
pub const NESTING: usize = 200;

pub const MOVES: usize = 30_000_000;

pub const TRIANGLES: usize = 20_000_000;

/// The largest coordinate or size, in mm.
pub const LENGTH_MM: f64 = 1e6;

pub const DIAGNOSTICS_PER_CODE: usize = 100;

/// The estimated size of a stock with every ray cut.
pub const STOCK_BYTES: u64 = 3 << 30;

pub const RAYS_PER_SIDE: u32 = 100_000;
