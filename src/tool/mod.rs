//! Tools: a cutter, a shank and a holder, each turned from a profile.
//!
//! The tool's frame has its origin at the tip and Z towards the spindle. A [`ToolSpec`] is what a user, a library
//! or a program says of a tool; [`ToolSpec::build`] checks it and fills the gaps to make a [`Tool`].

mod build;
pub mod library;
mod profile;
mod spec;

pub use profile::{Edge, Piece, Profile};
pub use spec::{Attachment, HolderStage, ToolKind, ToolSpec};

use std::collections::BTreeMap;
use std::sync::Arc;

/// Tools by the number that programs call them.
pub type ToolTable = BTreeMap<u32, Arc<Tool>>;

/// A part of the tool assembly. Only the cutter ever removes material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ToolPart {
    Cutter,
    Shank,
    Holder,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tool {
    /// What it was built from, gaps included.
    pub spec: ToolSpec,
    pub diameter: f64,
    /// From the tip to the end of the cutting edges.
    pub flute: f64,
    /// From the tip to the holder's face.
    pub stickout: f64,
    pub teeth: u32,
    pub helix_degrees: f64,
    pub cutter: Profile,
    /// Empty when the flutes reach the holder.
    pub shank: Profile,
    pub holder: Profile,
}

impl Tool {
    pub fn profile(&self, part: ToolPart) -> &Profile {
        match part {
            ToolPart::Cutter => &self.cutter,
            ToolPart::Shank => &self.shank,
            ToolPart::Holder => &self.holder,
        }
    }

    /// From the tip to the spindle's nose.
    pub fn length(&self) -> f64 {
        self.holder.top()
    }

    /// For example `10 mm ball end mill`.
    pub fn describe(&self) -> String {
        format!("{} mm {}", (self.diameter * 1e3).round() / 1e3, self.spec.kind.noun())
    }

    /// A tool from the text of a `--tool` flag without its number.
    #[cfg(test)]
    pub fn parse(text: &str) -> Self {
        format!("1:{text}").parse::<ToolSpec>().unwrap().build(&mut Default::default()).unwrap()
    }
}
