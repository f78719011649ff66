//! Waypoint lists made or improved.

pub mod finish;
pub mod posture;
pub mod optimize;
