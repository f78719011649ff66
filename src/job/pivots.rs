//! Tells the program's reader how the machine's rotary axes carry the tip, as a control would know it.

use crate::machine::{Axes, Mounting};
use crate::program::Kinematics;
use crate::tool::ToolTable;
use glam::{DAffine3, DVec3};

#[derive(Debug)]
pub struct Pivots {
    pub mounting: Mounting,
    pub tools: ToolTable,
}

impl Kinematics for Pivots {
    fn linear_to_tip(&self, angles: DVec3, tool: u32) -> DAffine3 {
        let Some(machine) = &self.mounting.machine else { return DAffine3::IDENTITY };
        let length = self.tools.get(&tool).map_or(0.0, |tool| tool.length());
        let axes_to_tip = |rotary| {
            let tip = |linear| machine.tool_on_table(&Axes { linear, rotary }, length).0;
            let [x, y, z] = DVec3::AXES.map(|axis| tip(axis) - tip(DVec3::ZERO));
            DAffine3::from_cols(x, y, z, tip(DVec3::ZERO) + machine.table_centre - self.mounting.origin)
        };
        axes_to_tip(angles * self.mounting.signs()) * axes_to_tip(DVec3::ZERO).inverse()
    }

    fn angles_for(&self, axis: DVec3, near: DVec3) -> Option<DVec3> {
        self.mounting.angles_for(axis, near)
    }
}
