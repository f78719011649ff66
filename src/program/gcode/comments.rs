//! What comments say: messages, and the names of steps.

use super::interpreter::Interpreter;
use super::lexer::comment_text;
use crate::diagnostic::Result;

#[derive(Default)]
pub struct Comments {
    last: String,
}

impl Interpreter<'_> {
    pub fn comment(&mut self, token: &str, _before: &str) -> Result<()> {
        comment_text(token).clone_into(&mut self.comments.last);
        Ok(())
    }

    pub fn adopt_tool(&mut self, _tool: u32) -> Option<String> {
        None
    }

    pub fn adopt_header(&mut self) {}
}
