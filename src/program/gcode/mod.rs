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
pub mod edit;
mod execute;
mod expression;
mod flow;
mod frames;
mod interpreter;
mod length;
pub mod lexer;
mod motion;
mod outline;
mod pockets;
mod rotary;
mod tooling;
mod variables;
mod write;

#[cfg(test)]
mod tests;

pub use angles::RotaryPair;
pub use dialect::Dialect;
pub use write::{assumes_machine_position, write};

use super::Context;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source};
use crate::toolpath::Toolpath;
use compensation::MEANT_AS_WEAR;
use interpreter::{Interpreter, MEANT_IN_INCHES};
use std::sync::Arc;

pub fn read(source: Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    read_noting(source, context, None, diagnostics)
}

/// Two guesses show only while reading, and each starts it again: wear compensation, and inches.
fn read_noting(
    source: Arc<Source>,
    context: &Context,
    mut trace: Option<&mut edit::Trace>,
    diagnostics: &mut Diagnostics,
) -> Result<Toolpath> {
    let (mut guessed, mut misfit) = (context.clone(), None);
    loop {
        let mut remarks = Diagnostics::default();
        let trace = trace.as_deref_mut().map(edit::Trace::restart);
        match (Interpreter { trace, ..Interpreter::new(source.clone(), &guessed, &mut remarks)? }).run() {
            Err(stop) if stop.code == MEANT_AS_WEAR && !guessed.wear_compensation => {
                let message = "the radius of the tool in the comments does not fit this move, so D is taken to hold \
                               only wear, and the tool's centre follows the programmed path";
                misfit =
                    Some(Diagnostic { file: stop.file, line: stop.line, ..Diagnostic::warning(stop.code, message) });
                guessed.wear_compensation = true;
            }
            Err(stop) if stop.code == MEANT_IN_INCHES && !guessed.inches => {
                diagnostics.push(stop);
                (guessed, misfit) = (Context { inches: true, ..context.clone() }, None);
            }
            result => {
                diagnostics.extend(misfit.into_iter().chain(remarks.as_slice().iter().cloned()));
                return result;
            }
        }
    }
}
