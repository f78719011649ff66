//! Waypoint lists made or improved.

pub mod finish;
pub mod optimize;
pub mod posture;
