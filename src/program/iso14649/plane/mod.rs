//! Lines and true arcs in a feature's plane. A boundary always has free space on its left.

mod contour;
mod edge;
mod index;
mod region;

pub use contour::Contour;
pub use edge::Edge;
pub use index::EdgeIndex;
pub use region::{Bound, Region};

/// Points closer than this are one.
pub const SAME_POINT_MM: f64 = 1e-4;
