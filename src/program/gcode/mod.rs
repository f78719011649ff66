//! G-code of the Fanuc, Haas, LinuxCNC and GRBL families. `docs/gcode.md` lists what is supported.
//!
//! Start at [`interpreter`], which reads a line into a [`block::Block`], and [`execute`], which carries it out. The
//! other files each add one subject to the interpreter. Lengths become mm as they are read.

mod block;
mod calls;
mod comments;
mod compensation;
mod corners;
mod cycles;
mod dialect;
mod execute;
mod expression;
mod flow;
mod frames;
mod interpreter;
pub mod lexer;
mod motion;
mod outline;
mod rotary;
mod tooling;
mod variables;

pub use dialect::Dialect;

use super::Context;
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::toolpath::Toolpath;
use interpreter::Interpreter;
use std::sync::Arc;

pub fn read(source: Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    Interpreter::new(source, context, diagnostics)?.run()
}
