//! G-code of the Fanuc, Haas, LinuxCNC and GRBL families. `docs/gcode.md` lists what is supported.
//!
//! Start at [`interpreter`], which reads a line into a [`block::Block`], and [`execute`], which carries it out. The
//! other files each add one subject to the interpreter. Lengths become mm as they are read.

mod angles;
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
mod write;

#[cfg(test)]
mod tests;

pub use angles::RotaryPair;
pub use dialect::Dialect;
pub use write::write;

use super::Context;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source};
use crate::toolpath::Toolpath;
use interpreter::Interpreter;
use std::sync::Arc;

pub fn read(source: Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    let mut remarks = Diagnostics::default();
    match Interpreter::new(source.clone(), context, &mut remarks)?.run() {
        Err(misfit) if misfit.code == compensation::MEANT_AS_WEAR && !context.wear_compensation => {
            let message = "the radius of the tool in the comments does not fit this move, so D is taken to hold only \
                           wear, and the tool's centre follows the programmed path";
            diagnostics.push(Diagnostic {
                file: misfit.file,
                line: misfit.line,
                ..Diagnostic::warning(misfit.code, message)
            });
            read(source, &Context { wear_compensation: true, ..context.clone() }, diagnostics)
        }
        result => {
            diagnostics.extend(remarks.as_slice().iter().cloned());
            result
        }
    }
}
