//! A real-time digital twin of a milling machine.
//!
//! milltwin reads ISO 14649 (STEP-NC), G-code and APT, moves a machine, cuts a tri-dexel stock and flags collisions.
//! Set up a [`Job`], simulate it, and ask the [`Simulation`] what happened. Lengths are mm and times seconds.
//!
//! ```
//! let program = "G21 G90\nT1 M6\nS4000 M3\nG0 X-20 Y10 Z5\nZ-2\nX70\nM30\n";
//! let simulation = milltwin::Job::from_program_text("slot.nc", program)
//!     .stock("box:0,0,-10,50,20,0")
//!     .tool("1:flat,d=10,flute=20,stickout=30,holder=30x40")
//!     .simulate()?;
//!
//! let crash = simulation.findings().next().unwrap();
//! assert_eq!((crash.kind, crash.line), ("rapid-into-stock", Some(6)));
//! # Ok::<(), milltwin::Error>(())
//! ```
//!
//! The default feature `gui` builds the window of the `milltwin` command. A program that only uses this library
//! builds much sooner without it.

#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports, reason = "some items serve only the window"))]

mod diagnostic;

mod geometry;

mod tool;

mod toolpath;

mod program;

mod machine;

mod stock;

mod collision;

mod job;

mod twin;

mod analysis;

mod planning;

mod report;

mod lesson;

#[cfg(feature = "gui")]
mod viewer;

mod api;

mod cli;

pub use api::{Finding, Job, Simulation, Step};
pub use diagnostic::{Diagnostic, Error, Result, Severity};

#[doc(hidden)]
pub use cli::main as command_line;

/// What the benchmarks reach into. No part of the promised interface.
#[doc(hidden)]
pub mod bench_support;
