//! Waypoint lists made or improved.
