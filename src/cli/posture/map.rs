//! The map of free postures at one ball centre.

use crate::cli::output::Reply;
use crate::cli::tools::ToolArguments;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits, parse_numbers, write_atomically};
use crate::geometry::{Mesh, Solid};
use crate::job::{Job, Setup};
use crate::machine::{Machine, rounded};
use crate::planning::posture::{Cell, Cover, PolarGrid, PostureMap, Scene, Settings, TOUCH_MM, ball_radius};
use crate::tool::Tool;
use glam::DVec3;
use serde_json::json;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

/// What a map is drawn from.
struct Subject {
    scene: Scene,
    tool: Arc<Tool>,
    machine: Option<Arc<Machine>>,
}

pub fn execute(
    job: Option<Job>,
    setup: &Setup,
    at: &str,
    csv: Option<&Path>,
    settings: Settings,
    diagnostics: &mut Diagnostics,
) -> Result<Reply> {
    let centre = DVec3::from(parse_numbers(at, "X,Y,Z")?);
    if centre.abs().max_element() > limits::LENGTH_MM {
        return Err(Diagnostic::error("bad-usage", "--at must be a point within 1 km of the origin"));
    }
    let subject = match job {
        Some(job) => Subject::of_job(job, setup, csv, diagnostics)?,
        None => Subject::of_flags(setup, csv, diagnostics)?,
    };
    let cover = Cover::new(&subject.tool, settings.clearance_mm, subject.machine.as_deref())?;
    let grid = Arc::new(PolarGrid::fine(settings.max_tilt_degrees));
    let limits = PostureMap::within_limits(grid, subject.machine.as_deref());
    let obstacles = &subject.scene.obstacles;
    let map = PostureMap::at(centre, obstacles, &cover, &limits);
    let depth = cover.ball() - obstacles.distance(centre);
    if obstacles.enclose(centre) {
        diagnostics.push(Diagnostic::error("ball-collides", "the ball's centre is inside the part or a fixture"));
    } else if depth > TOUCH_MM {
        let message = format!(
            "the ball is {} mm deep in the part or a fixture in every posture; --at is its centre, not its tip",
            rounded(depth)
        );
        diagnostics.push(Diagnostic::warning("ball-collides", message));
    }
    if let Some(csv) = csv {
        write_atomically(csv, |out| write_csv(&map, &limits, out))?;
    }
    Ok(reply(&map, centre, &subject.tool, diagnostics))
}

impl Subject {
    /// The tool is the first given, or else the first ball end mill that the program uses.
    fn of_job(mut job: Job, setup: &Setup, output: Option<&Path>, diagnostics: &mut Diagnostics) -> Result<Self> {
        job.machine.get_or_insert("none".into());
        let prepared = job.prepare(diagnostics)?;
        output.map(|output| prepared.refuse_to_replace(output)).transpose()?;
        let tools = &prepared.toolpath.tools;
        let given = job.tools.first().filter(|_| !setup.tools.is_empty()).and_then(|spec| tools.get(&spec.number));
        let used = prepared.toolpath.steps.iter().filter_map(|step| tools.get(&step.tool));
        let tool = given.or(used.into_iter().find(|tool| ball_radius(tool).is_some())).ok_or_else(no_tool)?.clone();
        Ok(Self { scene: Scene::of(&prepared), tool, machine: prepared.motion.mounting.machine.clone() })
    }

    fn of_flags(setup: &Setup, output: Option<&Path>, diagnostics: &mut Diagnostics) -> Result<Self> {
        output.map(|output| setup.apply(Job::default())?.refuse_to_replace(output)).transpose()?;
        let flags = ToolArguments { tool: setup.tools.clone(), library: setup.tool_library.as_ref().map(Into::into) };
        let tool = Arc::new(flags.specs(diagnostics)?.first().ok_or_else(no_tool)?.build(diagnostics)?);
        let here = Path::new("");
        let shapes = setup.target.iter().chain(&setup.stock).chain(&setup.fixtures);
        let solids = shapes.map(|shape| Solid::parse(shape, here, diagnostics)).collect::<Result<Vec<_>>>()?;
        let named = setup.machine.as_deref().filter(|name| name.trim() != "none");
        let machine = named.map(|name| Machine::load(name, here, diagnostics)).transpose()?.map(Arc::new);
        Ok(Self { scene: Scene::new(Mesh::default(), &solids), tool, machine })
    }
}

fn no_tool() -> Diagnostic {
    Diagnostic::error("not-a-ball", "name a ball end mill, as in --tool 1:ball,d=6,flute=10,stickout=50,holder=20x30")
}

fn degrees(grid: &PolarGrid, cell: Cell) -> [f64; 2] {
    grid.angles(cell).to_array().map(|radians| rounded(radians.to_degrees()))
}

fn write_csv(map: &PostureMap, limits: &PostureMap, out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, "tilt,azimuth,free,within_limits")?;
    map.grid().cells().try_for_each(|cell| {
        let [tilt, azimuth] = degrees(map.grid(), cell);
        writeln!(out, "{tilt},{azimuth},{},{}", u8::from(map.is_free(cell)), u8::from(limits.is_free(cell)))
    })
}

fn reply(map: &PostureMap, centre: DVec3, tool: &Tool, diagnostics: &mut Diagnostics) -> Reply {
    let grid = map.grid();
    let free: Vec<[f64; 2]> = grid.cells().filter(|&cell| map.is_free(cell)).map(|cell| degrees(grid, cell)).collect();
    let [x, y, z] = centre.to_array().map(rounded);
    let mut text = format!("A {} with its centre at X{x} Y{y} Z{z}\n", tool.describe());
    let max_tilt = rounded(grid.max_tilt().to_degrees());
    text += &format!("{:.1}% of the postures up to {max_tilt}° of tilt are free\n", 100.0 * map.free_share());
    for (name, azimuth) in [("+X", 0.0), ("+Y", 90.0), ("-X", 180.0), ("-Y", 270.0)] {
        let tilts: Vec<f64> = free.iter().filter(|angles| angles[1] == azimuth).map(|angles| angles[0]).collect();
        let runs = tilts.chunk_by(|a, b| b - a < 1.5 * grid.tilt_step.to_degrees());
        let runs: Vec<String> = runs.map(|run| format!("{}° to {}°", run[0], run[run.len() - 1])).collect();
        text += &format!("  towards {name}: {}\n", if runs.is_empty() { "none".into() } else { runs.join(", ") });
    }
    match free.first() {
        Some([0.0, _]) => text += "The upright tool is free",
        Some([tilt, azimuth]) => text += &format!("The least free tilt is {tilt}°, at an azimuth of {azimuth}°"),
        None => diagnostics.push(Diagnostic::error("no-free-posture", "no posture is free here")),
    }
    let summary = json!({
        "centre": centre,
        "tool": tool.spec.number,
        "cells": grid.cell_count(),
        "free_cells": free.len(),
        "free_share": map.free_share(),
        "most_upright": free.first().map(|[tilt, azimuth]| json!({ "tilt_deg": tilt, "azimuth_deg": azimuth })),
    });
    Reply::new(text, json!({ "map": summary })).failing_if(free.is_empty())
}
