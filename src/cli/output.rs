//! How every command answers: text or JSON, diagnostics, and the exit code.

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use serde::Serialize;
use serde_json::{Map, Value, json};
use std::io::{Write, stderr, stdout};
use std::process::ExitCode;

const SCHEMA: u32 = 1;
pub const UNUSABLE: u8 = 2;

pub struct Reply {
    pub text: String,
    /// The command's own keys; `schema` and `diagnostics` are added to them.
    pub json: Map<String, Value>,
    /// 0 when clean, 1 with a finding of severity `error`.
    pub exit: u8,
}

impl Reply {
    pub fn new(text: String, json: impl Serialize) -> Self {
        let Value::Object(json) = json!(json) else { return Self { text, json: Map::new(), exit: 0 } };
        Self { text, json, exit: 0 }
    }

    pub fn failing_if(self, has_error_finding: bool) -> Self {
        Self { exit: has_error_finding.into(), ..self }
    }
}

/// Write errors are dropped: a closed pipe must not change the exit code.
pub fn print(reply: Result<Reply>, diagnostics: Diagnostics, as_json: bool) -> ExitCode {
    let mut diagnostics = diagnostics.as_slice().to_vec();
    let refused = reply.is_err();
    let mut reply = reply.unwrap_or_else(|error| {
        diagnostics.insert(0, error);
        Reply { exit: UNUSABLE, ..Reply::new(String::new(), ()) }
    });
    let shown = if refused {
        1
    } else if as_json {
        0
    } else {
        diagnostics.len()
    };
    for diagnostic in &diagnostics[..shown] {
        let _ = writeln!(stderr(), "{}: {}", diagnostic.severity, printable(&diagnostic.to_string()));
    }
    if as_json {
        reply.json.insert("schema".into(), SCHEMA.into());
        reply.json.insert("diagnostics".into(), json!(diagnostics));
        let _ = writeln!(stdout(), "{:#}", Value::Object(reply.json));
    } else if !reply.text.is_empty() {
        let _ = writeln!(stdout(), "{}", printable(reply.text.trim_end()));
    }
    ExitCode::from(reply.exit)
}

/// Help, the version, or a call that cannot be parsed.
pub fn refuse_usage(error: &clap::Error) -> ExitCode {
    if error.use_stderr() && std::env::args_os().any(|word| word == "--json") {
        let message = error.to_string();
        let refusal = Diagnostic::error("bad-usage", message.trim().trim_start_matches("error: "));
        return print(Err(refusal), Diagnostics::default(), true);
    }
    let _ = error.print();
    ExitCode::from(if error.use_stderr() { UNUSABLE } else { 0 })
}

/// Names from a user's file must not reach the terminal as escape sequences.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}
