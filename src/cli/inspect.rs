//! `milltwin inspect`: what a program, a mesh, a saved stock or a tool library holds.

use super::content::Content;
use super::output::Reply;
use super::tools::ToolArguments;
use crate::diagnostic::{
    Diagnostic, Diagnostics, Result, Source, limits, read_bytes, refuse_to_replace, write_atomically,
};
use crate::geometry::{Aabb, MeshFormat, Model};
use crate::program::{self, Language, gcode::Dialect};
use crate::stock::Stock;
use crate::tool::{Tool, library};
use crate::toolpath::{Feed, Orientation, Toolpath};
use glam::{DQuat, DVec3};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How far the chords of `--waypoints` may stray from an arc.
const CHORD_TOLERANCE_MM: f64 = 0.002;

/// Say what a program, a mesh, a saved stock or a tool library holds, without cutting
#[derive(clap::Args)]
#[command(after_help = "Example:\n  milltwin inspect part.nc --tool 1:flat,d=6 --waypoints path.csv")]
pub struct Arguments {
    /// G-code, ISO 14649, AP238 or APT; STL, OBJ or VRML; a saved stock; or a tool library
    file: PathBuf,
    /// Write the tool tip's path as CSV, with arcs as chords
    #[arg(long, value_name = "F.csv")]
    waypoints: Option<PathBuf>,
    #[command(flatten)]
    tools: ToolArguments,
    #[command(flatten)]
    control: super::control::ControlArguments,
}

pub fn run(arguments: &Arguments, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let path = &arguments.file;
    let no_waypoints = |what: &str| match arguments.waypoints {
        Some(_) => Err(Diagnostic::error("bad-usage", format!("--waypoints needs a program, and this is {what}"))
            .in_file(path.display())),
        None => Ok(()),
    };
    match Content::of(path) {
        Content::Program => {}
        Content::SavedStock => return no_waypoints("a saved stock").and_then(|()| saved_stock(path)),
        Content::Mesh => return no_waypoints("a mesh").and_then(|()| mesh(path, diagnostics)),
        Content::Tools => return no_waypoints("a tool library").and_then(|()| tool_library(path, diagnostics)),
        other => return Err(other.refusal(path)),
    }
    let source = Arc::new(Source::read(path)?);
    let context = arguments.control.context(&arguments.tools, diagnostics)?;
    let toolpath = program::read(source.clone(), &context, diagnostics)?;
    if let Some(csv) = &arguments.waypoints {
        let programs = toolpath.sources.iter().map(|source| Path::new(&source.name));
        refuse_to_replace(csv, programs.chain(arguments.tools.library.as_deref()))?;
        refuse_endless_arcs(&toolpath)?;
        write_atomically(csv, |out| write_waypoints(&toolpath, out))?;
    }
    Ok(program(&source, &toolpath).failing_if(diagnostics.has_errors()))
}

/// A few lines of huge helices would fill the disk with chords.
pub fn refuse_endless_arcs(toolpath: &Toolpath) -> Result<()> {
    let mut chords = 0;
    for (index, waypoint) in toolpath.waypoints.iter().enumerate() {
        chords += waypoint.chords(toolpath.before(index).0, CHORD_TOLERANCE_MM);
        if chords > 2 * limits::MOVES {
            let message = format!("the arcs come to more than the limit of {} chords", 2 * limits::MOVES);
            let file = &toolpath.sources[usize::from(waypoint.source)].name;
            return Err(Diagnostic::error("too-many-moves", message).in_file(file).at(waypoint.line));
        }
    }
    Ok(())
}

fn point(point: DVec3) -> String {
    let [x, y, z] = point.to_array().map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("X{x} Y{y} Z{z}")
}

fn span(bounds: Aabb) -> String {
    format!("{} to {}", point(bounds.min), point(bounds.max))
}

fn saved_stock(path: &Path) -> Result<Reply> {
    let mut reply = super::stock::describe(&Stock::load(path)?, [].iter());
    reply.text.insert_str(0, "Saved stock\n");
    reply.json.insert("format".into(), json!("milltwin-stock"));
    Ok(reply)
}

fn mesh(path: &Path, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let bytes = read_bytes(path)?;
    let model = Model::from_bytes(path, &bytes, diagnostics)?;
    let (format, key) = MeshFormat::of(&bytes).map(|format| (format.to_string(), format.key())).unwrap_or_default();
    let mesh = model.mesh();
    let (triangles, area, bounds) = (mesh.faces().len(), mesh.area(), mesh.bounds());
    let mut lines = vec![format!("{format} mesh, in the file's own units"), format!("Triangles  {triangles}")];
    lines.extend([format!("Area       {area:.3}"), format!("Bounds     {}", span(bounds))]);
    lines.extend(
        model.parts.iter().map(|part| format!("Part       {} ({} triangles)", part.name, part.mesh.faces().len())),
    );
    let parts: Vec<Value> =
        model.parts.iter().map(|part| json!({"name": part.name, "triangles": part.mesh.faces().len()})).collect();
    let summary = json!({"triangles": triangles, "area": area, "min": bounds.min, "max": bounds.max, "parts": parts});
    Ok(Reply::new(lines.join("\n"), json!({"format": key, "mesh": summary})))
}

fn tool_line(tool: &Tool) -> String {
    let name = tool.spec.name.as_ref().map_or(String::new(), |name| format!(" ({name})"));
    format!(
        "T{:<9} {}, flute {:.1}, stick-out {:.1}{name}",
        tool.spec.number,
        tool.describe(),
        tool.flute,
        tool.stickout
    )
}

fn tool_json(tool: &Tool) -> Value {
    let mut spec = json!(tool.spec);
    spec.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
    spec
}

fn tool_library(path: &Path, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let source = Source::read(path)?;
    let specs = library::parse(&source, diagnostics)?;
    let (format, key) = library::Format::of(&source).map(|format| (format.name(), format.key())).unwrap_or_default();
    let tools = specs.iter().map(|spec| spec.build(diagnostics)).collect::<Result<Vec<_>>>()?;
    let lines: Vec<String> = [format.to_owned()].into_iter().chain(tools.iter().map(tool_line)).collect();
    Ok(Reply::new(lines.join("\n"), json!({"format": key, "tools": tools.iter().map(tool_json).collect::<Vec<_>>()})))
}

/// The box around the feed moves.
fn cutting_bounds(toolpath: &Toolpath) -> Aabb {
    let feeds = toolpath.waypoints.iter().enumerate().filter(|(_, waypoint)| !waypoint.is_rapid());
    Aabb::around(feeds.flat_map(|(index, waypoint)| {
        let from = toolpath.before(index).0;
        let chords = waypoint.chords(from, 0.01).min(720);
        (0..=chords).map(move |chord| waypoint.point(from, chord as f64 / chords as f64))
    }))
}

fn program(source: &Source, toolpath: &Toolpath) -> Reply {
    let (language, path, bounds) = (Language::of(source), toolpath.summary(), cutting_bounds(toolpath));
    let dialect = (language == Language::GCode).then(|| Dialect::of(&source.text));
    let mut lines = vec![
        format!(
            "{} program{}",
            language.name(),
            dialect.map_or(String::new(), |dialect| format!(", read as {}", dialect.name()))
        ),
        format!("Moves      {}", path.moves),
        format!("Feed       {:.1} mm in {:.1} s at the programmed feeds", path.feed_mm, path.feed_time_s),
        format!("Rapid      {:.1} mm", path.rapid_mm),
        format!("End        {}", point(path.end)),
    ];
    lines.extend((!bounds.is_empty()).then(|| format!("Cuts in    {}", span(bounds))));
    lines.extend(toolpath.stock.iter().map(|stock| format!("Stock      {}", span(stock.bounds()))));
    let used: std::collections::BTreeSet<u32> = toolpath.steps.iter().map(|step| step.tool).collect();
    let tool = |number| toolpath.tools.get(number);
    lines.extend(
        used.iter().map(|number| tool(number).map_or(format!("T{number:<9} not described"), |tool| tool_line(tool))),
    );
    for step in &toolpath.steps {
        let skipped = step.skipped.as_ref().map_or(String::new(), |cause| format!(", not machined: {cause}"));
        lines.push(format!("Step       {} (tool {}, line {}){skipped}", step.name, step.tool, step.line));
    }
    let step = |step: &crate::toolpath::Step| json!({"name": step.name, "tool": step.tool, "line": step.line, "skipped": step.skipped});
    let json = json!({
        "format": language.key(),
        "dialect": dialect.map(Dialect::key),
        "path": path,
        "steps": toolpath.steps.iter().map(step).collect::<Vec<_>>(),
        "tools": used.iter().filter_map(tool).map(|tool| tool_json(tool)).collect::<Vec<_>>(),
    });
    Reply::new(lines.join("\n"), json)
}

/// `feed` is in mm/min whatever the program's mode, and zero for a rapid.
fn write_waypoints(toolpath: &Toolpath, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,z,i,j,k,feed,rapid,line,tool")?;
    for (index, waypoint) in toolpath.waypoints.iter().enumerate() {
        let (from, before) = toolpath.before(index);
        let feed = match waypoint.feed {
            Feed::Rapid => 0.0,
            Feed::PerMinute(rate) => rate,
            Feed::InverseTime(rate) => rate * waypoint.length(from),
        };
        let chords = waypoint.chords(from, CHORD_TOLERANCE_MM);
        for share in (1..=chords).map(|chord| chord as f64 / chords as f64) {
            let (tip, axis) = (waypoint.point(from, share), axis_between(before, waypoint.orientation, share));
            for value in tip.to_array().into_iter().chain(axis.to_array()).chain([feed]) {
                write!(out, "{},", program::Decimal::bare(value))?;
            }
            writeln!(
                out,
                "{},{},{}",
                u8::from(waypoint.is_rapid()),
                waypoint.line,
                toolpath.steps[waypoint.step as usize].tool
            )?;
        }
    }
    Ok(())
}

fn axis_between(from: Orientation, to: Orientation, share: f64) -> DVec3 {
    if share == 1.0 || from == to {
        return to.nominal_axis();
    }
    DQuat::IDENTITY.slerp(DQuat::from_rotation_arc(from.nominal_axis(), to.nominal_axis()), share) * from.nominal_axis()
}
