//! Free postures of a ball end mill: the polar map at one place, and postures for a whole path.
//!
//! The ball's centre stays put as the tool tilts, so the surface that is cut does not change. A [`PostureMap`] errs
//! only towards "blocked". [`plan`] draws one for each short leg of a path, valid along the whole leg, finds the
//! cheapest way through them all, and smooths it without leaving their free cells. All is in workpiece coordinates.

mod cover;
mod field;
mod grid;
mod map;
mod obstacles;
mod plan;
mod post;
mod rewrite;
mod scene;
mod search;
mod smooth;
#[cfg(test)]
mod tests;
mod track;

pub use cover::{Cover, TOUCH_MM, ball_radius};
pub use grid::{Cell, MOST_TILT_DEGREES, PolarGrid, angles_of, axis_at};
pub use map::PostureMap;
pub use obstacles::Obstacles;
pub use plan::{Cause, Plan, Settings, Stretch, plan};
pub use post::{can_tilt, gcode_for, refuse_gaps, with_program};
pub use scene::Scene;
