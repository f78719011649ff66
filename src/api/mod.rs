//! The promised Rust interface: a thin front on the same job, twin and report that the commands use.

mod simulation;

pub use simulation::{Finding, Simulation, Step};

use crate::diagnostic::{Diagnostics, Result};
use crate::job::{self, Setup};
use crate::report::Outcome;
use std::path::Path;
use std::sync::Arc;

/// A program with its machine, stock and tools.
///
/// The settings take the same text as the flags of `milltwin run`, and override a job file as they do. A mistake in
/// one is reported by [`Job::simulate`].
///
/// ```
/// use milltwin::Job;
///
/// // The bundled job `crash` has too short a tool. Ask how long it must be, and try that.
/// let job = Job::open("crash")?.pitch_mm(1.0);
/// let needed = job.simulate()?.steps().map(|step| step.min_stickout_mm).fold(0.0, f64::max);
/// let longer = job.tool(&format!("1:flat,d=12,flute=16,stickout={},holder=34x24", needed + 1.0));
/// assert!(longer.simulate()?.is_safe());
/// # Ok::<(), milltwin::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Job {
    job: job::Job,
    setup: Setup,
}

impl Job {
    /// Opens a job file, a program in any language that milltwin reads, or a bundled job by its name.
    pub fn open(input: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { job: job::Job::open(input.as_ref())?, setup: Setup::default() })
    }

    /// A program that is held in memory. Messages call it `name`.
    pub fn from_program_text(name: &str, text: &str) -> Self {
        Self { job: job::Job::of_text(name, text), setup: Setup::default() }
    }

    /// A bundled machine's name, a machine file, or `none`.
    pub fn machine(mut self, name_or_file: &str) -> Self {
        self.setup.machine = Some(name_or_file.into());
        self
    }

    /// `box:X0,Y0,Z0,X1,Y1,Z1`, `cylinder:X,Y,Z0,Z1,D`, a mesh file, or a saved stock.
    pub fn stock(mut self, shape: &str) -> Self {
        self.setup.stock = Some(shape.into());
        self
    }

    /// Adds a box, a cylinder or a mesh file that is never cut.
    pub fn fixture(mut self, shape: &str) -> Self {
        self.setup.fixtures.push(shape.into());
        self
    }

    /// Adds a tool, such as `1:flat,d=10,flute=25,stickout=40,holder=40x50`.
    pub fn tool(mut self, description: &str) -> Self {
        self.setup.tools.push(description.into());
        self
    }

    /// A tool library file. A tool that is added by itself overrides the library's tool of that number.
    pub fn tool_library(mut self, file: &str) -> Self {
        self.setup.tool_library = Some(file.into());
        self
    }

    /// The spacing of the stock's rays.
    pub fn pitch_mm(mut self, pitch: f64) -> Self {
        self.setup.pitch = Some(pitch);
        self
    }

    /// A mesh file of the finished part. A cut more than `tolerance_mm` below it is a gouge.
    pub fn target(mut self, mesh_file: &str, tolerance_mm: f64) -> Self {
        (self.setup.target, self.setup.tolerance) = (Some(mesh_file.into()), Some(tolerance_mm));
        self
    }

    /// Runs the whole program, on rayon's current thread pool. A crash is a finding, not an error.
    pub fn simulate(&self) -> Result<Simulation> {
        let mut diagnostics = Diagnostics::default();
        let prepared = Arc::new(self.setup.apply(self.job.clone())?.prepare(&mut diagnostics)?);
        Ok(Simulation::new(Outcome::simulate(prepared, &mut diagnostics)?, diagnostics))
    }
}
