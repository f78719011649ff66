//! The choices of how the scene is shown.

use glam::{DVec3, DVec4};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colouring {
    Plain,
    #[default]
    Step,
    Tool,
    /// By gouge and leftover, which needs a target.
    Deviation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Covers {
    Solid,
    #[default]
    SeeThrough,
    Hidden,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PathShown {
    Hidden,
    /// What is left of the current step.
    #[default]
    Ahead,
    Whole,
}

/// What the camera is fitted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// The part wherever the machine takes it, and the tool.
    Work,
    /// All that is drawn.
    Everything,
}

/// Cuts away the stock and the fixtures on one side of a plane, in workpiece coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// 0, 1 or 2 for X, Y or Z.
    pub axis: usize,
    pub at: f64,
    pub hides_above: bool,
}

impl Section {
    /// Cuts away the side that faces the corner view.
    pub fn facing_corner(axis: usize, at: f64) -> Self {
        Self { axis, at, hides_above: axis != 1 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Display {
    pub colouring: Colouring,
    pub covers: Covers,
    pub path: PathShown,
    /// Hides the machine and holds the part still, so that the scene is in workpiece coordinates.
    pub part_only: bool,
    pub follow_tool: bool,
    pub section: Option<Section>,
}

impl Display {
    /// For [`Paint::section`](super::Paint::section).
    pub fn section_plane(&self) -> Option<DVec4> {
        self.section.map(|cut| DVec3::AXES[cut.axis].extend(-cut.at) * if cut.hides_above { 1.0 } else { -1.0 })
    }
}
