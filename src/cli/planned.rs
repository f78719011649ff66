//! What the commands that plan a program share: no program with an error is written unasked.

use crate::diagnostic::{Diagnostic, Diagnostics};

#[derive(clap::Args, Clone, Copy)]
pub struct Release {
    /// Write the program even if it has an error, such as a collision, to look at it with `view`
    #[arg(long, requires = "output")]
    allow_unsafe: bool,
}

impl Release {
    /// Whether the program may be written. If not, a diagnostic says why.
    pub fn allows(self, has_error: bool, diagnostics: &mut Diagnostics) -> bool {
        let is_withheld = has_error && !self.allow_unsafe;
        let message = "the new program is not safe, so it was not written; --allow-unsafe writes it to be looked at";
        diagnostics.extend(is_withheld.then(|| Diagnostic::error("unsafe-program", message)));
        !is_withheld
    }
}
