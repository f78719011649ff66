//! What a finished simulation says about deviation, load and force.

mod deviation;

pub use deviation::{Deviation, Gouge, Target};
