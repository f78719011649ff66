//! Every limit on input, set above what real jobs need. `docs/limits.md` lists them for users.

pub const FILE_BYTES: u64 = 2 << 30;

/// Brackets, elements, groups or calls inside one another.
pub const NESTING: usize = 200;

pub const MOVES: usize = 30_000_000;

pub const TRIANGLES: usize = 20_000_000;

/// The nodes of a VRML scene, with every USE, PROTO and Inline written out.
pub const SCENE_NODES: usize = 3_000_000;

pub const PARTS: usize = 500_000;

/// A part's name with the names of the groups around it.
pub const PART_NAME_BYTES: usize = 2000;

pub const TRIM_POINTS: usize = 10_000;

pub const CONCAVE_FACE_CORNERS: usize = 20_000;

/// A gzipped file may unpack to this many times its size, or to `GZIP_FREE_BYTES`, but never past `GZIP_BYTES`.
pub const GZIP_RATIO: u64 = 100;
pub const GZIP_FREE_BYTES: u64 = 32 << 20;
pub const GZIP_BYTES: u64 = 512 << 20;

/// The largest coordinate or size, in mm.
pub const LENGTH_MM: f64 = 1e6;

pub const DIAGNOSTICS_PER_CODE: usize = 100;

/// The estimated size of a stock with every ray cut.
pub const STOCK_BYTES: u64 = 3 << 30;

pub const RAYS_PER_SIDE: u32 = 100_000;

/// The moves that a program's loops, calls and cycles may add to one for each of its lines.
pub const GENERATED_MOVES: usize = 5_000_000;

/// The program text that loops and calls may run again, with 16 bytes added for each line.
pub const REPEATED_BYTES: usize = 200_000_000;

pub const ARC_TURNS: u32 = 10_000;

/// The G and M codes in one line.
pub const CODES_IN_LINE: usize = 100;

/// A STEP-NC file's instances take about ten times the memory of their text.
pub const STEP_TEXT_BYTES: usize = 500_000_000;

/// The elements of an ISO 14649 workplan that run, with every loop unrolled.
pub const ISO_STEPS: usize = 100_000;

/// ISO 14649 workplans, conditions, compounds or curves inside one another.
pub const ISO_NESTING: usize = 64;

/// The features in one ISO 14649 pattern or compound.
pub const PATTERN_MEMBERS: usize = 10_000;

/// The layers, pecks or passes side by side that one feature may take.
pub const FEATURE_PASSES: usize = 5_000;

/// The moves that one ISO 14649 or AP238 program may make.
pub const ISO_MOVES: usize = 3_000_000;

/// The maps that one tool's path may take to plan its postures.
pub const POSTURE_LEGS: usize = 150_000;
