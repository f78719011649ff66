//! The switches of the control, for the commands that read a program without a job.

use super::tools::ToolArguments;
use crate::diagnostic::{Diagnostics, Result};
use crate::job::Switches;
use crate::program::Context;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct ControlArguments {
    #[command(flatten)]
    switches: Switches,
}

impl ControlArguments {
    pub fn context(&self, tools: &ToolArguments, diagnostics: &mut Diagnostics) -> Result<Context> {
        let specs = tools.specs(diagnostics)?;
        // A library's many unused tools would bury the diagnostics under their assumed sizes.
        let build =
            |spec: &crate::tool::ToolSpec| Ok((spec.number, Arc::new(spec.build(&mut Diagnostics::default())?)));
        Ok(Context {
            tools: specs.iter().map(build).collect::<Result<_>>()?,
            first_tool: specs.first().map(|spec| spec.number),
            block_delete: self.switches.block_delete,
            least_increments: self.switches.least_increments,
            wear_compensation: self.switches.wear_compensation,
            ..Context::default()
        })
    }
}
