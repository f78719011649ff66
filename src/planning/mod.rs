//! Waypoint lists made or improved.

pub mod finish;
