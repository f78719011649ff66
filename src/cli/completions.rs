//! `milltwin completions`: a script that lets a shell complete commands and flags.

use super::output::Reply;
use clap::CommandFactory;
use clap_complete::Shell;

/// Print a script that lets your shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  milltwin completions bash > ~/.local/share/bash-completion/completions/milltwin")]
pub struct Arguments {
    shell: Shell,
}

pub fn execute(arguments: &Arguments) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "milltwin", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Reply::new(script.clone(), serde_json::json!({ "script": script }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_knows_the_flags() {
        assert!(execute(&Arguments { shell: Shell::Bash }).text.contains("--save-stock"));
    }
}
