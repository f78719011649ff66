fn main() -> std::process::ExitCode {
    milltwin::command_line()
}
