//! Cutting force at minute rotation steps, after Nishida, Sato and Shirase (2018).
//!
//! The tool is a stack of thin disks, each with an element of every cutting edge, and it turns so that its rim moves
//! one voxel in a step. What an element takes out of the voxels is its chip, and the chip gives its force. Forces are
//! those on the tool, in workpiece coordinates. Start at [`ForcePlan`]; `docs/forces.md` has the model and its limits.

mod beam;
mod chip;
mod close_up;
mod cut;
mod cutter;
mod fit;
mod plan;
mod refine;
mod simulate;
mod summary;
mod sweep;
#[cfg(test)]
mod tests;
mod voxels;

pub use close_up::{CloseUp, EdgePoint};
pub use fit::Fit;
#[cfg(test)]
pub use fit::SideCut;
pub use plan::{ForcePlan, ForceSettings};
pub use simulate::Sample;
pub use summary::{ForceStats, ForceSummary};
