//! What a program's reader is told of the mounted machine.

use super::{Axis, Mounting};
use crate::program;
use crate::tool::ToolTable;
use glam::{DAffine3, DVec3};
use std::sync::Arc;

#[derive(Debug)]
struct Control {
    mounting: Mounting,
    tools: ToolTable,
}

impl Mounting {
    /// For `program::Context`, so that a program can switch tool-tip mode while rotary axes are turned.
    pub fn control(&self, tools: &ToolTable) -> Arc<dyn program::Kinematics> {
        Arc::new(Control { mounting: self.clone(), tools: tools.clone() })
    }

    /// What turns programmed angles into those of ISO 841.
    pub(super) fn signs(&self) -> DVec3 {
        Axis::ROTARY.map(|axis| if self.reverse_axes.contains(&axis) { -1.0 } else { 1.0 }).into()
    }
}

impl program::Kinematics for Control {
    fn linear_to_tip(&self, angles: DVec3, tool: u32) -> DAffine3 {
        let length = self.tools.get(&tool).map_or(0.0, |tool| tool.length());
        let [level, turned] = [DVec3::ZERO, angles * self.mounting.signs()].map(|at| self.mounting.slide(at, length));
        let tip = |position| level.linear(position).map_or(position, |linear| turned.tip(linear));
        let origin = tip(DVec3::ZERO);
        let [x, y, z] = DVec3::AXES.map(|axis| tip(axis) - origin);
        DAffine3::from_cols(x, y, z, origin)
    }
}
