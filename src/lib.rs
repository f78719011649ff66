//! A real-time digital twin of a milling machine.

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

#[cfg(feature = "gui")]
mod viewer;

mod cli;

#[doc(hidden)]
pub use cli::main as command_line;

/// What the benchmarks reach into. No part of the promised interface.
#[doc(hidden)]
pub mod bench_support;
