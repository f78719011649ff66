//! Program files, in every language that milltwin reads, to and from the waypoint list.

use crate::tool::ToolTable;
use glam::DVec3;
use std::collections::BTreeMap;

/// What a control knows before it reads a program. The default is what `inspect` uses: everything zero.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Where the tip starts, in workpiece coordinates.
    pub start: DVec3,
    /// The tip's place in workpiece coordinates when the machine is at its zero, where G28 and G53 refer to.
    pub machine_zero: DVec3,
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
}
