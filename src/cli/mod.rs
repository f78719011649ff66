//! The command line: one file for each command.

mod completions;
mod content;
mod control;
mod convert;
mod finish;
mod forces;
mod inspect;
mod lesson;
mod machine;
mod material;
mod optimize;
mod output;
mod planned;
mod posture;
mod progress;
mod run;
mod stock;
#[cfg(test)]
mod tests;
mod tools;
mod view;
mod workers;

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use clap::{Parser, Subcommand};
use output::Reply;
use std::process::ExitCode;

/// A real-time digital twin of a milling machine. With no command, it opens the window on a bundled job.
#[derive(Parser)]
#[command(
    name = "milltwin",
    version,
    after_help = "Examples:\n  milltwin run crash\n  milltwin view part.nc --stock box:0,0,-20,100,60,0"
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true)]
    json: bool,
    /// How many threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    View(view::Arguments),
    Inspect(inspect::Arguments),
    Convert(convert::Arguments),
    /// Build, offset, add to and trim stock
    #[command(subcommand, after_help = "Example:\n  milltwin stock offset housing.stl --allowance 2 -o casting.stock")]
    Stock(stock::StockCommand),
    Forces(forces::Arguments),
    /// List materials, and fit their cutting coefficients
    #[command(subcommand, after_help = "Example:\n  milltwin material list")]
    Material(material::MaterialCommand),
    Optimize(optimize::Arguments),
    Posture(posture::Arguments),
    Finish(finish::Arguments),
    /// List, check, pose and create machines
    #[command(subcommand, after_help = "Example:\n  milltwin machine check vmc")]
    Machine(machine::MachineCommand),
    /// List, check and open lessons
    #[command(subcommand, after_help = "Example:\n  milltwin lesson open axes")]
    Lesson(lesson::LessonCommand),
    Completions(completions::Arguments),
}

fn execute(command: Option<Command>, as_json: bool, diagnostics: &mut Diagnostics) -> Result<Reply> {
    match command {
        Some(Command::Stock(command)) => stock::execute(command, diagnostics),
        Some(Command::Run(arguments)) => run::execute(&arguments, diagnostics),
        Some(Command::Optimize(arguments)) => optimize::execute(&arguments, diagnostics),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments, diagnostics),
        Some(Command::Finish(arguments)) => finish::execute(&arguments, diagnostics),
        Some(Command::Convert(arguments)) => convert::run(&arguments, diagnostics),
        Some(Command::Forces(arguments)) => forces::execute(&arguments, diagnostics),
        Some(Command::Material(command)) => material::execute(command, diagnostics),
        Some(Command::Posture(arguments)) => posture::execute(&arguments, diagnostics),
        Some(Command::Machine(command)) => machine::execute(command, diagnostics),
        Some(Command::Completions(arguments)) => Ok(completions::execute(&arguments)),
        Some(Command::Lesson(command)) => lesson::execute(command, as_json, diagnostics),
        Some(Command::View(_)) if as_json => {
            Err(Diagnostic::error("bad-usage", "`view` prints no JSON; use `run --json`"))
        }
        Some(Command::View(arguments)) => view::execute(arguments, diagnostics),
        None => view::first_look(as_json, diagnostics),
    }
}

pub fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return output::refuse_usage(&error),
    };
    if let Some(threads) = arguments.threads {
        // This fails only if the pool exists already, and the thread count changes no result.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
    }
    let mut diagnostics = Diagnostics::default();
    let reply = execute(arguments.command, arguments.json, &mut diagnostics);
    output::print(reply, diagnostics, arguments.json)
}
