//! Says whether a program or a job is safe: `cargo run --release --example check_program -- crash`.

fn main() -> milltwin::Result<()> {
    let input = std::env::args().nth(1).unwrap_or_else(|| "crash".into());
    let simulation = milltwin::Job::open(&input)?.simulate()?;
    for finding in simulation.findings() {
        println!("{:.1} s, {}: {}", finding.time_s, finding.kind, finding.message);
    }
    for step in simulation.steps() {
        println!("{} needs tool {} to stick out {:.1} mm", step.name, step.tool, step.min_stickout_mm);
    }
    println!("{input} is {}", if simulation.is_safe() { "safe" } else { "not safe" });
    Ok(())
}
