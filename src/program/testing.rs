//! What the tests of the readers and writers share.

use super::{Context, read};
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::tool::ToolSpec;
use crate::toolpath::Toolpath;
use glam::DVec3;
use std::sync::Arc;

/// Reads a program whose lines are parted by ` | `.
pub fn try_read(text: &str, context: &Context) -> (Result<Toolpath>, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let source = Arc::new(Source::new("test", text.replace(" | ", "\n")));
    (read(source, context, &mut diagnostics), diagnostics)
}

#[track_caller]
pub fn path_of(text: &str, context: &Context) -> Toolpath {
    let (toolpath, diagnostics) = try_read(text, context);
    assert!(!diagnostics.has_errors(), "{text}: {diagnostics:?}");
    toolpath.unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn with_tools(flags: &[&str]) -> Context {
    let build = |flag: &&str| flag.parse::<ToolSpec>().unwrap().build(&mut Diagnostics::default()).unwrap();
    Context {
        tools: flags.iter().map(build).map(|tool| (tool.spec.number, Arc::new(tool))).collect(),
        ..Context::default()
    }
}

/// A program, the length of its feed moves, and where it ends.
pub type Case<'a> = (&'a str, f64, [f64; 3]);

/// Tries every case before it fails.
#[track_caller]
pub fn assert_paths(start: &str, context: &Context, cases: &[Case]) {
    let fault = |&(text, feed_mm, end): &Case| match try_read(&format!("{start} | {text}"), context) {
        (Ok(toolpath), diagnostics) if !diagnostics.has_errors() => {
            let got = toolpath.summary();
            let is_right = (got.feed_mm - feed_mm).abs() < 2e-3 && got.end.distance(DVec3::from(end)) < 1e-6;
            (!is_right).then(|| format!("{text}: {} to {}, not {feed_mm} to {end:?}", got.feed_mm, got.end))
        }
        (result, diagnostics) => Some(format!("{text}: {:?} {diagnostics:?}", result.err())),
    };
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each program must be refused with its code, on its line.
#[track_caller]
pub fn assert_refusals(context: &Context, cases: &[(&str, &str, u32)]) {
    let got =
        cases.iter().map(|&(text, ..)| try_read(text, context).0.err().map(|error| (text, error.code, error.line)));
    let wanted = cases.iter().map(|&(text, code, line)| Some((text, code, Some(line))));
    let faults: Vec<_> = got.zip(wanted).filter(|(got, wanted)| got != wanted).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
