//! The help and the manual stay true to the commands.

use super::Arguments;
use clap::{CommandFactory, Parser};
use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.is_file()).chain([root.join("README.md")]);
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// How many of the text's lines call milltwin. Each must be a call that parses.
fn checked_calls(text: &str) -> usize {
    let text = text.replace("\\\n", "");
    let calls = text.lines().map(str::trim).filter(|line| line.starts_with("milltwin "));
    let check = |line: &&str| {
        let call = line.split(" #").next().and_then(|call| call.split(" > ").next()).unwrap();
        let words = call.split('"').enumerate().flat_map(|(index, piece)| match index % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        Arguments::try_parse_from(words).map(drop).unwrap_or_else(|error| panic!("{line}\n{error}"));
    };
    calls.inspect(check).count()
}

fn check_examples(command: &clap::Command) {
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    assert!(checked_calls(&help) > 0, "`{}` has no example", command.get_name());
    command.get_subcommands().for_each(check_examples);
}

#[test]
fn every_command_has_examples_that_parse() {
    check_examples(&Arguments::command());
}

#[test]
fn every_call_in_the_manual_parses() {
    let in_page = |(_, text): (_, String)| text.split("```").skip(1).step_by(2).map(checked_calls).sum::<usize>();
    assert!(pages().into_iter().map(in_page).sum::<usize>() > 30);
}

#[test]
fn every_link_in_the_manual_leads_to_a_page_and_its_heading() {
    let anchor = |heading: &str| {
        let kept =
            heading.trim_start_matches('#').trim().replace(|c: char| !c.is_alphanumeric() && !" -".contains(c), "");
        kept.to_lowercase().replace(' ', "-")
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            let leads =
                target.exists() && (heading.is_empty() || std::fs::read_to_string(target).is_ok_and(has_heading));
            assert!(leads, "{}: {link}", page.display());
        }
    }
}
