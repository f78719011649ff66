//! The flags that every simulating command takes.

use super::file::absolute;
use super::{FixtureSpec, Job};
use crate::diagnostic::Result;
use crate::machine::{Axis, Rapids, Support};
use crate::stock::Recipe;
use crate::tool::ToolSpec;
use std::path::Path;

/// Flags override the job file, which overrides what the program says.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Setup")]
pub struct Setup {
    /// A bundled machine, a machine file, or `none` [default: a bundled one that suits the program]
    #[arg(long, value_name = "NAME|FILE")]
    pub machine: Option<String>,
    /// box:X0,Y0,Z0,X1,Y1,Z1, cylinder:X,Y,Z0,Z1,D, a mesh file, or a saved stock
    #[arg(long, value_name = "SHAPE")]
    pub stock: Option<String>,
    /// A box, cylinder or mesh file that is never cut; repeatable
    #[arg(long = "fixture", value_name = "SHAPE")]
    pub fixtures: Vec<String>,
    /// Such as 1:flat,d=10,flute=25,stickout=40,holder=40x50; repeatable
    #[arg(long = "tool", value_name = "NUMBER:KIND,...")]
    pub tools: Vec<String>,
    /// A tool library
    #[arg(long = "tools", value_name = "FILE")]
    pub tool_library: Option<String>,
    /// What the stock is made of, for force and power; `milltwin material list` names them
    #[arg(long, value_name = "NAME")]
    pub material: Option<String>,
    /// A materials file of your own
    #[arg(long = "materials", value_name = "FILE")]
    pub material_library: Option<String>,
    /// What carries the part on the table [default: what suits the machine and the part]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "vice|parallels|riser|none")]
    pub support: Option<Support>,
    /// Whether a rapid is a line, or each axis runs at its own speed [default: the machine's own]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "straight|dog-leg")]
    pub rapids: Option<Rapids>,
    /// The axes that the program turns against ISO 841, such as A,C
    #[arg(long, value_name = "AXES")]
    pub reverse_axes: Option<String>,
    /// The spacing of the stock's rays [default: chosen from the stock's size and the smallest tool]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    pub pitch: Option<f64>,
    /// Also warn where the shank or the holder passes closer than this
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    pub near_miss: Option<f64>,
    /// The finished part as a mesh, to find gouges and leftover
    #[arg(long, value_name = "FILE")]
    pub target: Option<String>,
    /// How far below the target a cut may go before it is a gouge [default: 0.02]
    #[arg(long, value_name = "MM", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    #[command(flatten)]
    pub switches: Switches,
}

/// The switches of the control.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Switches {
    /// Skip the G-code lines that begin with a slash
    #[arg(long)]
    pub block_delete: bool,
    /// Read X1000 as 1 mm, as a Fanuc control does unless it is set to calculator input
    #[arg(long)]
    pub least_increments: bool,
    /// Let G41 and G42 offset by nothing, for a program that follows the tool's centre
    #[arg(long)]
    pub wear_compensation: bool,
}

impl Setup {
    /// The job that INPUT and these flags describe.
    pub fn job(&self, input: &Path) -> Result<Job> {
        self.apply(Job::open(input)?)
    }

    pub fn apply(&self, mut job: Job) -> Result<Job> {
        // A flag's path starts from the working folder, and the job's from its own.
        let elsewhere = job.folder() != Path::new("");
        let rooted = |named: &String| match Path::new(named) {
            path if elsewhere && path.exists() => absolute(path).display().to_string(),
            _ => named.clone(),
        };
        job.machine = self.machine.as_ref().map(rooted).or(job.machine);
        job.target = self.target.as_ref().map(rooted).or(job.target);
        job.stock = self.stock.as_ref().map(|shape| Recipe { shape: rooted(shape), ..Recipe::default() }).or(job.stock);
        job.reverse_axes = self.reverse_axes.as_deref().map(Axis::parse_rotary_list).transpose()?.or(job.reverse_axes);
        job.block_delete |= self.switches.block_delete;
        job.least_increments |= self.switches.least_increments;
        job.wear_compensation |= self.switches.wear_compensation;
        job.support = self.support.or(job.support);
        job.rapids = self.rapids.or(job.rapids);
        job.pitch = self.pitch.or(job.pitch);
        job.near_miss = self.near_miss.or(job.near_miss);
        job.tolerance = self.tolerance.or(job.tolerance);
        job.tool_library = self.tool_library.as_ref().map(rooted).or(job.tool_library);
        job.material = self.material.clone().or(job.material);
        job.material_library = self.material_library.as_ref().map(rooted).or(job.material_library);
        // Dropping the job's fixtures could hide a crash, so these are added to them.
        job.fixtures.extend(self.fixtures.iter().map(|shape| FixtureSpec { name: None, shape: rooted(shape) }));
        let given = self.tools.iter().map(|text| text.parse()).collect::<Result<Vec<ToolSpec>>>()?;
        job.tools.retain(|own| given.iter().all(|tool| tool.number != own.number));
        job.tools.splice(..0, given);
        Ok(job)
    }
}
