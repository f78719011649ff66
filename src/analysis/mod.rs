//! What a finished simulation says about deviation, load and force.

mod deviation;
mod load;
mod material;
mod replay;

pub use deviation::{Deviation, Gouge, Target};
pub use load::{Engagement, LoadPiece, Loads, MeanLoad, rpm_of};
pub use material::{Coefficients, Material};
pub use replay::Replay;
