//! What a finished simulation says about deviation, load and force.

mod deviation;
mod force;
mod load;
mod material;
mod misuse;
mod replay;

pub use deviation::{Deviation, Gouge, Target};
pub use force::{CloseUp, EdgePoint, Fit, ForcePlan, ForceSettings, ForceStats, ForceSummary, Sample};
pub use load::{Engagement, Excesses, Limits, LoadCurve, Loads, MoveLoad, Quantity, rpm_of};
pub use material::{Coefficients, Material};
pub use misuse::misuses;
pub use replay::Replay;
