//! The switches of the control, for the commands that read a program without a job.

use super::tools::ToolArguments;
use crate::diagnostic::{Diagnostics, Result};
use crate::program::Context;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct ControlArguments {
    /// Skip the G-code lines that begin with a slash
    #[arg(long)]
    block_delete: bool,
    /// Read X1000 as 1 mm, as a Fanuc control does unless it is set to calculator input
    #[arg(long)]
    least_increments: bool,
    /// Let G41 and G42 offset by nothing, for a program that follows the tool's centre
    #[arg(long)]
    wear_compensation: bool,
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
            block_delete: self.block_delete,
            least_increments: self.least_increments,
            wear_compensation: self.wear_compensation,
            ..Context::default()
        })
    }
}
