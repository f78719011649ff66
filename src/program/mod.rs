//! Program files, in every language that milltwin reads, to and from the waypoint list.

mod annotations;
mod ap238;
pub mod apt;
mod arcs;
pub mod gcode;
pub mod iso14649;
mod language;
mod number;
mod part21;
mod recorder;
#[cfg(test)]
mod testing;
mod walk;

pub use language::Language;
pub use number::Decimal;

use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source};
use crate::tool::ToolTable;
use crate::toolpath::{MachineZero, Toolpath};
use glam::{DAffine3, DVec3};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a control knows of its machine's rotary axes. It is needed for G53.1, and to switch tool-tip mode while
/// they are turned.
pub trait Kinematics: std::fmt::Debug + Send + Sync {
    /// From the position of an `Orientation::Joints` waypoint to the tip on the workpiece.
    fn linear_to_tip(&self, angles: DVec3, tool: u32) -> DAffine3;

    /// The programmed angles nearest to `near` that point the tool along `axis`, if any within the limits do.
    fn angles_for(&self, axis: DVec3, near: DVec3) -> Option<DVec3>;
}

/// What a control knows before it reads a program. The default is what `inspect` uses: everything zero.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Where the tip starts, in workpiece coordinates.
    pub start: DVec3,
    pub machine_zero: MachineZero,
    /// The height of the stock and the fixtures, below which a rapid may strike something.
    pub setup_top: f64,
    /// Tools that override the program's own.
    pub tools: ToolTable,
    /// The tool in the spindle if the program loads none.
    pub first_tool: Option<u32>,
    /// The origins of work offsets in workpiece coordinates, by number: 1 is G54.
    pub work_offsets: BTreeMap<u32, DVec3>,
    /// Skip the blocks that begin with a slash.
    pub block_delete: bool,
    /// A number without a decimal point counts least increments, as on a Fanuc control, instead of whole units.
    pub least_increments: bool,
    /// G41 and G42 offset by nothing, as the program follows the tool's centre and D holds only wear.
    pub wear_compensation: bool,
    /// The stock lies at the first work offset that the program cuts in, wherever G10 or G92 puts that on the machine.
    pub stock_at_first_offset: bool,
    /// G-code that moves before G20 or G21 is in inches.
    pub inches: bool,
    /// G41 and G42 may offset by a radius that only a comment in free words gives, as the cut is made with that tool.
    pub offsets_by_loose_comments: bool,
    /// Without it, a table is taken to turn about the workpiece's origin.
    pub kinematics: Option<Arc<dyn Kinematics>>,
}

/// Reads a program in any language. A diagnostic of severity `error` means that part of it is missing from the path.
pub fn read(source: Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    let name = source.name.clone();
    diagnostics.within(&name, |diagnostics| match Language::of(&source) {
        Language::GCode => gcode::read(source, context, diagnostics),
        Language::Part21 | Language::Xml => iso14649::read(source, context, diagnostics),
        Language::Apt => apt::read(source, context, diagnostics),
        other => {
            let message = format!(
                "this is a {} program, which milltwin does not read; post it as Fanuc or LinuxCNC G-code, or as APT",
                other.name()
            );
            Err(Diagnostic::error("unsupported-language", message))
        }
    })
}
