//! `milltwin machine`: lists, checks, poses and creates machines.

use super::output::Reply;
use crate::collision::self_collisions;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits, parse_number, refuse_to_replace};
use crate::machine::{Axes, Axis, Description, Envelope, Fault, Machine, MachineFile, Unit, bundled_names, rounded};
use clap::Subcommand;
use glam::DVec3;
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many of a unit's parts the text names; the JSON has them all.
const PARTS_SHOWN: usize = 12;

#[derive(Subcommand)]
pub enum MachineCommand {
    /// List the bundled machines
    #[command(after_help = "Example:\n  milltwin machine list")]
    List,
    /// Check a machine's links, axes, limits and clearances, and say how to mend each fault
    #[command(after_help = "Example:\n  milltwin machine check my-mill/machine.toml")]
    Check {
        /// A bundled name, a machine file, or a folder with a machine.toml
        machine: String,
    },
    /// Say where the tool is, seen from the middle of the table, for given axis values
    #[command(after_help = "Example:\n  milltwin machine pose trunnion-ac --axes Z=-200,A=-30,C=45 --tool-length 120")]
    Pose {
        /// A bundled name, a machine file, or a folder with a machine.toml
        machine: String,
        /// Values in mm and degrees, signed as in ISO 841; the other axes stand at home
        #[arg(long, value_name = "X=1,A=30")]
        axes: Option<String>,
        /// From the spindle's nose to the tool's tip
        #[arg(long, value_name = "MM", default_value = "0", allow_hyphen_values = true)]
        tool_length: String,
    },
    /// Write a working machine of simple shapes, or a copy of another, to start your own from
    #[command(after_help = "Example:\n  milltwin machine new --link-code 640213 --ini mill.ini -o mill.toml")]
    New {
        /// The units from the workpiece to the spindle: 0 base, 1 2 3 along X Y Z, 4 5 6 about them
        #[arg(long, value_name = "CODE", required_unless_present = "from")]
        link_code: Option<String>,
        /// Take limits, speeds and accelerations from this LinuxCNC INI file
        #[arg(long, value_name = "FILE", requires = "link_code")]
        ini: Option<PathBuf>,
        /// Copy this machine, a bundled name or a file, instead
        #[arg(long, value_name = "MACHINE", conflicts_with_all = ["link_code", "ini"])]
        from: Option<String>,
        /// The machine file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
}

pub fn execute(command: MachineCommand, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let here = Path::new("");
    match command {
        MachineCommand::List => list(diagnostics),
        MachineCommand::Check { machine } => Ok(check(&MachineFile::open(&machine, here, diagnostics)?)),
        MachineCommand::Pose { machine, axes, tool_length } => {
            pose(&Machine::load(&machine, here, diagnostics)?, &axes.unwrap_or_default(), &tool_length, diagnostics)
        }
        MachineCommand::New { from: Some(from), output, .. } => {
            let file = MachineFile::open(&from, here, diagnostics)?;
            file.refuse_to_replace(&output)?;
            save(file, &output)
        }
        MachineCommand::New { link_code, ini, output, .. } => {
            refuse_to_replace(&output, &ini)?;
            let (code, ini) = (link_code.unwrap_or_default().parse()?, ini.as_deref().map(Source::read).transpose()?);
            let file = MachineFile::new(Description::from_link_code(&code, ini.as_ref(), diagnostics)?, diagnostics)?;
            match file.build().faults().first().filter(|fault| fault.is_error()) {
                Some(fault) => Err(file.diagnose(fault)),
                None => save(file, &output),
            }
        }
    }
}

fn save(mut file: MachineFile, output: &Path) -> Result<Reply> {
    if let Some(stem) = output.file_stem().filter(|stem| *stem != "machine") {
        file.description.name = stem.display().to_string();
    }
    file.save(output)?;
    let path = output.display();
    let text = format!("Wrote {path}. Edit it, then run: milltwin machine check {path}");
    Ok(Reply::new(text, json!({ "file": path.to_string(), "machine": summary(&file.build()) })))
}

fn list(diagnostics: &mut Diagnostics) -> Result<Reply> {
    let machines =
        bundled_names().map(|name| Machine::load(name, Path::new(""), diagnostics)).collect::<Result<Vec<_>>>()?;
    let mut lines = vec![format!("{:<15}{:<8}{:<7}{:<20}Kind", "Name", "Links", "Axes", "Travel, mm")];
    for machine in &machines {
        let Description { name, link_code, title, .. } = &machine.description;
        let (axes, travel) = (letters(machine), size(machine.envelope().reach.size()));
        lines.push(format!("{name:<15}{link_code:<8}{axes:<7}{travel:<20}{title}"));
    }
    Ok(Reply::new(lines.join("\n"), json!({ "machines": machines.iter().map(summary).collect::<Vec<_>>() })))
}

fn letters(machine: &Machine) -> String {
    machine.axes().map(|(axis, _)| axis.to_string()).collect()
}

fn size(size: DVec3) -> String {
    size.to_array().map(|side| rounded(side).to_string()).join(" x ")
}

fn point(point: DVec3) -> String {
    point.to_array().map(|value| rounded(value).to_string()).join(", ")
}

fn summary(machine: &Machine) -> Value {
    let Description { name, title, link_code, .. } = &machine.description;
    let axes: Vec<Axis> = machine.axes().map(|(axis, _)| axis).collect();
    json!({ "name": name, "title": title, "link_code": link_code, "axes": axes })
}

fn axes_json(machine: &Machine, axes: &Axes) -> Map<String, Value> {
    machine.axes().map(|(axis, _)| (axis.to_string(), axes[axis].into())).collect()
}

fn part_names(machine: &Machine, unit: usize) -> Vec<&str> {
    machine.parts_of(unit).map(|part| part.name.as_str()).collect()
}

fn check(file: &MachineFile) -> Reply {
    let machine = Arc::new(file.build());
    let mut faults = machine.faults();
    let is_faulty = faults.iter().any(Fault::is_error);
    if !is_faulty {
        faults.extend(self_collisions(&machine));
    }
    let envelope = machine.envelope();
    let mut lines = vec![format!(
        "{}: link code {}, from the workpiece to the spindle",
        machine.name(),
        machine.description.link_code
    )];
    lines.extend((0..machine.units.len()).map(|unit| unit_lines(&machine, unit)));
    lines.extend((!is_faulty).then(|| envelope_lines(&envelope)));
    lines.extend(faults.iter().map(|fault| {
        let place = Diagnostic { message: fault.message.clone(), ..file.diagnose(fault) };
        format!("\n{}: {place} [{}]\n  remedy: {}", fault.severity, fault.kind, fault.remedy)
    }));
    lines.push(match (faults.iter().filter(|fault| fault.is_error()).count(), faults.len()) {
        (0, 0) => "\nThe machine passes the check.".into(),
        (0, warnings) => format!("\nThe machine passes the check, with {warnings} warning(s)."),
        (errors, _) => format!("\nThe machine has {errors} error(s); its clearances are checked once they are mended."),
    });
    let finding = |fault: &Fault| {
        json!({
            "kind": fault.kind, "severity": fault.severity, "line": file.diagnose(fault).line, "time_s": null,
            "position": fault.pose.map(|pose| machine.tool_on_table(&pose, 0.0).0), "message": fault.message,
            "remedy": fault.remedy, "axes": fault.pose.map(|pose| axes_json(&machine, &pose)),
        })
    };
    let unit = |(index, unit): (usize, &Unit)| {
        let limits = unit.axis.map(|_| unit.limits);
        json!({ "name": unit.name, "axis": unit.axis, "limits": limits, "parts": part_names(&machine, index) })
    };
    let Envelope { reach, max_tilt_degrees, direction_share } = envelope;
    let json = json!({
        "machine": summary(&machine),
        "units": machine.units.iter().enumerate().map(unit).collect::<Vec<_>>(),
        "envelope": (!is_faulty).then(|| json!({
            "min": reach.min, "max": reach.max, "max_tilt_deg": max_tilt_degrees, "direction_share": direction_share,
        })),
        "findings": faults.iter().map(finding).collect::<Vec<_>>(),
    });
    Reply::new(lines.join("\n"), json).failing_if(is_faulty)
}

fn unit_lines(machine: &Machine, index: usize) -> String {
    let unit = &machine.units[index];
    let motion = unit.axis.map_or("stands still".to_owned(), |axis| {
        let [low, high] = unit.limits;
        let limits = if low.is_finite() || high.is_finite() {
            format!("{low} to {high} {}", axis.unit_name())
        } else {
            "endless".into()
        };
        let way = if axis.is_rotary() {
            format!("about ({}) through ({})", point(unit.direction), point(unit.pivot))
        } else {
            format!("along ({})", point(unit.direction))
        };
        format!("{axis}, {limits}, {way}")
    });
    let parts = part_names(machine, index);
    let bounds = Some(machine.unit_bounds(index)).filter(|bounds| !bounds.is_empty());
    let more =
        if parts.len() > PARTS_SHOWN { format!(" and {} more", parts.len() - PARTS_SHOWN) } else { String::new() };
    let held = bounds.map_or("no parts".to_owned(), |bounds| {
        let names = parts[..parts.len().min(PARTS_SHOWN)].join(", ");
        format!("{names}{more}\n{:15}from ({}) to ({})", "", point(bounds.min.round()), point(bounds.max.round()))
    });
    format!("  {:<12} {motion}\n{:15}{held}", unit.name, "")
}

fn envelope_lines(envelope: &Envelope) -> String {
    let Envelope { reach, max_tilt_degrees: tilt, direction_share: share } = *envelope;
    let directions = match (tilt < 0.01, share > 0.0) {
        (true, _) => "along Z only".to_owned(),
        (false, false) => format!("up to {tilt:.0} degrees from Z, about one axis"),
        (false, true) => format!("up to {tilt:.0} degrees from Z; {:.0}% of all directions", share * 100.0),
    };
    let (size, min, max) = (size(reach.size()), point(reach.min), point(reach.max));
    format!(
        "\nEnvelope: {size} mm; the nose reaches from ({min}) to ({max}) over the table's centre\nTool directions: {directions}"
    )
}

fn parse_axes(machine: &Machine, text: &str) -> Result<Axes> {
    let refuse = |message: String| Diagnostic::error("bad-axis", message);
    let (mut axes, mut named) = (machine.home(), Vec::new());
    for word in text.split(',').filter(|word| !word.trim().is_empty()) {
        let (axis, value) =
            word.split_once('=').ok_or_else(|| refuse(format!("--axes takes pairs such as X=1,A=30, not `{word}`")))?;
        let axis: Axis = axis.parse()?;
        axes[axis] = parse_number(value, &format!("the value of {axis}"))?;
        if machine.unit_of(axis).is_none() {
            return Err(refuse(format!("`{}` has no {axis} axis, only {}", machine.name(), letters(machine))));
        } else if named.contains(&axis) || axes[axis].abs() > limits::LENGTH_MM {
            return Err(refuse(format!("--axes takes one value for {axis}, of at most {}", limits::LENGTH_MM)));
        }
        named.push(axis);
    }
    Ok(axes)
}

fn pose(machine: &Machine, axes: &str, tool_length: &str, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (axes, tool_length) = (parse_axes(machine, axes)?, parse_number(tool_length, "--tool-length")?);
    if !(0.0..=limits::LENGTH_MM).contains(&tool_length) {
        return Err(Diagnostic::error("bad-number", format!("--tool-length must be from 0 to {}", limits::LENGTH_MM)));
    }
    for (axis, &Unit { limits: [low, high], .. }) in machine.axes() {
        if !(low..=high).contains(&axes[axis]) {
            let message = format!("{axis}={} is beyond its limits, {low} to {high}", axes[axis]);
            diagnostics.push(Diagnostic::warning("beyond-limits", message));
        }
    }
    let (tip, axis) = machine.tool_on_table(&axes, tool_length);
    let text =
        format!("Axes       {}\nTool tip   {}\nTool axis  {}", machine.describe_pose(&axes), point(tip), point(axis));
    Ok(Reply::new(text, json!({ "axes": axes_json(machine, &axes), "tool_tip": tip, "tool_axis": axis })))
}
