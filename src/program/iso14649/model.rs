//! A program as milltwin understands it, whatever its encoding and dialect: mm, radians, mm/min and rpm.

use super::curve::Curve;
use super::feature::Feature;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::geometry::Solid;
use crate::tool::ToolSpec;
use crate::toolpath::{Action, Step};
use glam::{DAffine3, DVec2, DVec3};

#[derive(Default)]
pub struct Program {
    /// In the order in which they run, with every structure unrolled.
    pub items: Vec<Item>,
    pub blank: Option<Solid>,
    pieces: usize,
}

impl Program {
    /// Refuses a program whose toolpaths and outlines, with all their repeats, would fill the memory.
    pub fn count_pieces(&mut self, count: usize, line: u32) -> Result<()> {
        self.pieces += count;
        if self.pieces > limits::ISO_MOVES {
            let message = format!("the program's toolpaths and outlines hold more than {} moves", limits::ISO_MOVES);
            return Err(Diagnostic::error("too-many-moves", message).at(line));
        }
        Ok(())
    }

    /// A step that passed the limit of pieces ends the program, where any other fault only skips the step.
    pub fn add_step(&mut self, step: Workingstep) -> Result<()> {
        self.count_pieces(0, step.step.line)?;
        self.items.push(Item::Step(Box::new(step)));
        Ok(())
    }

    pub fn has_steps(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Step(_)))
    }
}

pub enum Item {
    Step(Box<Workingstep>),
    Action { line: u32, action: Action },
}

pub struct Workingstep {
    /// Its name, place and facts. The tool's number is settled later.
    pub step: Step,
    /// None keeps the tool that is in the spindle.
    pub tool: Option<Cutter>,
    /// In workpiece coordinates; its Z axis is the plane's normal.
    pub security_plane: Option<DAffine3>,
    pub work: Result<Work>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cutter {
    pub spec: ToolSpec,
    pub left_handed: bool,
}

pub enum Work {
    /// Rises to the security plane.
    Withdraw,
    /// Toolpaths, run once in each of `frames`. The features only tell where the stock is.
    Explicit {
        frames: Vec<DAffine3>,
        paths: Vec<Path>,
        features: Vec<Feature>,
    },
    Features {
        features: Vec<Feature>,
        operation: Box<Operation>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Technology {
    pub feed: f64,
    /// Positive clockwise.
    pub rpm: f64,
}

#[derive(Clone)]
pub enum Path {
    Trajectory(Box<Trajectory>),
    Dwell(f64),
    /// The next trajectory is reached over the security plane.
    OverSecurityPlane,
}

#[derive(Clone)]
pub struct Trajectory {
    pub curve: Curve,
    /// The tool's axis at each point of the curve or, for another count, evenly along it. Empty for the frame's Z.
    pub axes: Vec<DVec3>,
    /// The surface's normals, spread likewise, if the curve is where the tool touches instead of where its tip is.
    pub contact_normals: Vec<DVec3>,
    /// Factors on the feed, spread likewise. Empty for 1.
    pub feed_factors: Vec<f64>,
    pub rapid: bool,
    pub technology: Technology,
    pub line: u32,
}

impl Trajectory {
    /// The length of its longest list.
    pub fn size(&self) -> usize {
        self.curve.pieces.len().max(self.axes.len()).max(self.contact_normals.len()).max(self.feed_factors.len())
    }

    pub fn reverse(&mut self) {
        self.curve = self.curve.reversed();
        self.axes.reverse();
        self.contact_normals.reverse();
        self.feed_factors.reverse();
    }
}

pub struct Operation {
    pub technology: Technology,
    /// The height above the feature at which rapid motion ends.
    pub retract_plane: f64,
    pub start_point: Option<DVec2>,
    pub overcut: f64,
    pub method: Method,
}

pub enum Method {
    Milling(Milling),
    Drilling(Drilling),
}

pub struct Milling {
    pub finishing: bool,
    /// Side milling leaves the floor to another operation.
    pub sides_only: bool,
    pub strategy: Strategy,
    pub approach: Option<Approach>,
    pub retract: Option<Approach>,
    pub axial_depth: Option<f64>,
    pub radial_depth: Option<f64>,
    pub side_allowance: f64,
    pub bottom_allowance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    Unidirectional,
    Bidirectional,
    ContourParallel,
    Spiral,
    BidirectionalThenContour,
    ContourThenBidirectional,
    Centre,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Strategy {
    /// None leaves the choice to milltwin.
    pub pattern: Option<Pattern>,
    /// The share of the tool's diameter that neighbouring passes have in common.
    pub overlap: Option<f64>,
    pub single_layer: bool,
    pub feed_direction: Option<DVec2>,
    pub steps_left: Option<bool>,
    pub lifts_between_strokes: bool,
    pub climb: Option<bool>,
    pub counter_clockwise: Option<bool>,
}

/// A way into the cut or, run backwards, out of it. Angles of descent are measured from the surface.
#[derive(Clone)]
pub enum Approach {
    Plunge,
    Ramp { angle: f64 },
    Zigzag { angle: f64, width: f64 },
    Helix { angle: f64, radius: f64 },
    AtAngle { angle: f64, length: f64 },
    Tangent { radius: f64 },
    Along(Curve),
}

pub struct Drilling {
    pub cycle: Cycle,
    pub depth: Option<f64>,
    /// The depth is the tip's, not that of the full diameter.
    pub depth_at_tip: bool,
    pub previous_diameter: Option<f64>,
    pub dwell: f64,
    /// A factor on the feed.
    pub feed_on_retract: f64,
    pub at_start: Reduction,
    pub at_end: Reduction,
}

/// Factors on feed and speed over a stretch of the hole.
#[derive(Clone, Copy)]
pub struct Reduction {
    pub length: f64,
    pub feed: f64,
    pub speed: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cycle {
    Drill,
    Countersink,
    /// `back_off` is None for a full withdrawal.
    Peck {
        first: f64,
        next: f64,
        back_off: Option<f64>,
        dwell: f64,
    },
    Bore {
        stops_spindle: bool,
        test_cut: Option<f64>,
    },
    BackBore,
    Tap,
    ThreadDrill {
        helical: bool,
    },
}
