//! From what the user said to what the twin needs.

use super::file::bad;
use super::pivots::Pivots;
use super::{Assumed, Fixture, Job, Prepared, assume, cautions, work_offset_number};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits, resolve_path};
use crate::geometry::{Aabb, Model, Solid};
use crate::machine::{Load, Motion, Mounting, Placement, rounded};
use crate::program::{self, Context};
use crate::stock::{Blank, Stock, ToolShape};
use crate::tool::{self, ToolSpec, ToolTable};
use crate::toolpath::{MachineZero, Toolpath, Waypoint};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What preparing a job is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Program,
    Stock,
    Motion,
}

/// One reading of the program, with the remarks that belong to it.
struct Reading {
    toolpath: Toolpath,
    remarks: Diagnostics,
}

impl Reading {
    fn of(source: &Arc<Source>, context: &Context) -> Result<Self> {
        let mut remarks = Diagnostics::default();
        Ok(Self { toolpath: program::read(source.clone(), context, &mut remarks)?, remarks })
    }

    /// Whether the moves that were read in one context are those that another would give.
    fn holds_for(&self, read_in: &Context, other: &Context) -> bool {
        let moved = read_in.start.cmpne(other.start);
        let depends = |waypoint: &Waypoint| {
            (0..3).any(|axis| moved.test(axis) && waypoint.anchors.is_loose(axis))
                || (waypoint.anchors.moves_on_machine() && read_in.machine_zero != other.machine_zero)
                || (other.kinematics.is_some() && waypoint.orientation.angles().is_some())
        };
        let asks_machine = self.toolpath.depends_on_kinematics && other.kinematics.is_some();
        self.toolpath.start == read_in.start && !asks_machine && !self.toolpath.waypoints.iter().any(depends)
    }

    fn lowest_cut(&self) -> f64 {
        self.toolpath.waypoints.iter().filter(|w| !w.is_rapid()).map(|w| w.tip.z).fold(f64::MAX, f64::min)
    }
}

impl Job {
    pub fn prepare(&self, diagnostics: &mut Diagnostics) -> Result<Prepared> {
        self.prepare_in_stages(diagnostics, |_| true)
    }

    /// Gives up when `goes_on` says no.
    pub fn prepare_in_stages(
        &self,
        diagnostics: &mut Diagnostics,
        goes_on: impl Fn(Stage) -> bool,
    ) -> Result<Prepared> {
        let mut own = Diagnostics::default();
        let begin = |stage| goes_on(stage).then_some(()).ok_or_else(Diagnostic::cancelled);
        let prepared = self.assemble(&mut own, begin);
        diagnostics.extend(own.as_slice().iter().cloned());
        prepared
    }

    fn assemble(&self, diagnostics: &mut Diagnostics, begin: impl Fn(Stage) -> Result<()>) -> Result<Prepared> {
        begin(Stage::Program)?;
        self.check_numbers()?;
        let fixtures = self.read_fixtures(diagnostics)?;
        let around_fixtures = fixtures.iter().fold(Aabb::EMPTY, |all, fixture| all.union(fixture.solid.bounds()));
        let mut assumed = Assumed::default();
        let (toolpath, context, blank, mounting) = self.read_and_mount(around_fixtures, &mut assumed, diagnostics)?;
        begin(Stage::Stock)?;
        let target = self.target.as_ref().map(|named| self.read_solid(named, diagnostics)).transpose()?;
        let stock = self.build_stock(&blank, &toolpath, diagnostics)?;
        begin(Stage::Motion)?;
        let tolerance = stock.grid().chord_tolerance();
        let motion = Motion::plan(&toolpath, &mounting, tolerance, diagnostics)?;
        let mut prepared = Prepared {
            shapes: shapes_of(&toolpath),
            target: target.map(|solid| solid.mesh(tolerance)),
            tolerance: self.tolerance.unwrap_or(assume::TOLERANCE_MM),
            diagnostics: Vec::new(),
            job: self.clone(),
            toolpath,
            context,
            motion,
            stock,
            fixtures,
            assumed,
        };
        diagnostics.extend(cautions::of(&prepared));
        prepared.diagnostics = diagnostics.as_slice().to_vec();
        Ok(prepared)
    }

    fn check_numbers(&self) -> Result<()> {
        for (key, value) in [("pitch", self.pitch), ("near_miss", self.near_miss), ("tolerance", self.tolerance)] {
            if let Some(value) = value.filter(|value| !(0.0..=limits::LENGTH_MM).contains(value)) {
                let error = bad(format!("`{key}` must be a length in mm, and cannot be {value}"));
                return Err(self.blame(error, &format!("{key}=")));
            }
        }
        let points = self.offsets.iter().map(|(code, point)| (code.as_str(), point));
        match points.chain(self.start.iter().map(|point| ("start", point))).find(|(_, point)| !is_near(**point)) {
            Some((key, _)) => Err(self.blame(bad(format!("`{key}` must be a point within 1 km of the origin")), key)),
            None => Ok(()),
        }
    }

    /// The program says where the stock is and which machine suits it, and they say where the tool starts. So it is
    /// read a second time if its moves depend on that.
    fn read_and_mount(
        &self,
        fixtures: Aabb,
        assumed: &mut Assumed,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Toolpath, Context, Blank, Mounting)> {
        let (source, mut context) = (Arc::new(self.read_program()?), self.context(diagnostics)?);
        let load = |recipe: &crate::stock::Recipe| {
            recipe.load(self.folder(), diagnostics).map_err(|e| self.blame(e, &recipe.shape))
        };
        let given = self.stock.as_ref().map(load).transpose()?;
        let setup = given.as_ref().map(|blank| blank.bounds().union(fixtures));
        let clear = setup.map_or(DVec3::ZERO, assume::start);
        (context.machine_zero, context.start) = (clear.into(), self.start.unwrap_or(clear));
        context.setup_top = setup.map_or(0.0, |setup| setup.max.z);
        let mut reading = Reading::of(&source, &context)?;
        let blank = given.map_or_else(|| blank_of(&reading.toolpath, assumed, diagnostics), Ok)?;
        describe_tools(&mut reading.toolpath, blank.bounds(), assumed, diagnostics)?;
        let mounting =
            self.mount(&Load { toolpath: &reading.toolpath, blank: blank.bounds(), fixtures }, diagnostics)?;

        let first = context.clone();
        self.place_tool(&mut context, &mounting, &reading.toolpath, blank.bounds().union(fixtures));
        if reading.holds_for(&first, &context) {
            let is_placed = reading.toolpath.waypoints.iter().all(|w| !w.anchors.is_loose(0) && !w.anchors.is_loose(1));
            let over_the_middle = (is_placed && self.start.is_none()).then(|| blank.bounds().centre());
            reading.toolpath.start = over_the_middle.map_or(context.start, |middle| middle.with_z(context.start.z));
        } else {
            let (first_start, lowest_cut) = (first.start, reading.lowest_cut());
            drop(reading);
            reading = Reading::of(&source, &context)?;
            if assumed.stock.is_some() && (reading.lowest_cut() - lowest_cut).abs() > 1e-6 {
                let message = "the program's depths count from where the tool starts, which is assumed to be X0 Y0 Z0";
                diagnostics.push(Diagnostic::note("assumed-start", message));
                context.start = first_start;
                reading = Reading::of(&source, &context)?;
            }
            describe_tools(&mut reading.toolpath, blank.bounds(), assumed, diagnostics)?;
        }
        diagnostics.extend(reading.remarks.as_slice().iter().cloned());
        Ok((reading.toolpath, context, blank, mounting))
    }

    fn place_tool(&self, context: &mut Context, mounting: &Mounting, toolpath: &Toolpath, setup: Aabb) {
        let mut clear = assume::start(setup);
        (context.machine_zero, context.setup_top) = (clear.into(), setup.max.z);
        if mounting.machine.is_some() {
            let tools = &toolpath.tools;
            let longest = used_tools(toolpath).map(|number| tools[&number].length()).fold(0.0, f64::max);
            let lowest_zero = mounting.machine_zero(longest);
            let by_tool = tools.iter().map(|(&number, tool)| (number, mounting.machine_zero(tool.length()))).collect();
            context.machine_zero = MachineZero { by_tool, otherwise: lowest_zero };
            context.kinematics = Some(Arc::new(Pivots { mounting: mounting.clone(), tools: tools.clone() }));
            // The origin of a large part may lie beyond the travel, and so may the usual height.
            let within = setup.intersection(Aabb::around([clear.with_z(setup.max.z)]));
            clear = (if within.is_empty() { setup.centre() } else { clear }).with_z(clear.z.min(lowest_zero.z));
        }
        context.start = self.start.unwrap_or(clear);
    }

    fn context(&self, diagnostics: &mut Diagnostics) -> Result<Context> {
        let library = |named: &String| tool::library::read(&resolve_path(self.folder(), named)?, diagnostics);
        let library = self.tool_library.as_ref().map(library).transpose()?.unwrap_or_default();
        let mut tools = ToolTable::new();
        for spec in &self.tools {
            let blame = |error| self.blame(error, &format!("number={}", spec.number));
            if tools.insert(spec.number, Arc::new(spec.build(diagnostics).map_err(blame)?)).is_some() {
                return Err(blame(bad(format!("tool {} is described twice", spec.number))));
            }
        }
        for spec in library.iter().filter(|spec| self.tools.iter().all(|own| own.number != spec.number)) {
            // What a library's tool lacks is told only if the program uses it.
            let built = spec.build(&mut Diagnostics::default());
            tools.insert(
                spec.number,
                Arc::new(built.map_err(|e| e.in_file(self.tool_library.as_deref().unwrap_or("")))?),
            );
        }
        let offset = |(code, &origin): (&String, &DVec3)| match work_offset_number(code) {
            Some(number) => Ok((number, origin)),
            None => {
                Err(self.blame(bad(format!("`{code}` is no work offset; write it as G55, G59.1 or G54.1 P2")), code))
            }
        };
        Ok(Context {
            tools,
            first_tool: self.tools.iter().chain(&library).next().map(|spec| spec.number),
            work_offsets: self.offsets.iter().map(offset).collect::<Result<_>>()?,
            block_delete: self.block_delete,
            least_increments: self.least_increments,
            wear_compensation: self.wear_compensation,
            stock_at_first_offset: true,
            offsets_by_loose_comments: true,
            ..Context::default()
        })
    }

    fn mount(&self, load: &Load, diagnostics: &mut Diagnostics) -> Result<Mounting> {
        let (origin, support, near_miss, rapids) = (self.origin, self.support, self.near_miss, self.rapids);
        let placement = Placement { origin, support, near_miss, rapids, reverse_axes: self.reverse_axes.clone() };
        let mounting = Mounting::choose(self.machine.as_deref(), self.folder(), &placement, load, diagnostics);
        let key =
            if self.origin.is_none_or(is_near) { self.machine.as_deref().unwrap_or("reverse_axes") } else { "origin" };
        mounting.map_err(|error| self.blame(error, key))
    }

    fn read_solid(&self, named: &str, diagnostics: &mut Diagnostics) -> Result<Solid> {
        match self.bundled_file(named) {
            Some(bytes) => Ok(Solid::Mesh(Arc::new(Model::from_bytes(named.as_ref(), bytes, diagnostics)?.mesh()))),
            None => Solid::parse(named, self.folder(), diagnostics).map_err(|error| self.blame(error, named)),
        }
    }

    fn read_fixtures(&self, diagnostics: &mut Diagnostics) -> Result<Vec<Fixture>> {
        let read = |spec: &super::FixtureSpec| {
            Ok(Fixture { name: spec.name.clone(), solid: self.read_solid(&spec.shape, diagnostics)? })
        };
        self.fixtures.iter().map(read).collect()
    }

    fn build_stock(&self, blank: &Blank, toolpath: &Toolpath, diagnostics: &mut Diagnostics) -> Result<Stock> {
        let pitch = self.pitch.or(blank.pitch()).unwrap_or_else(|| {
            let smallest = used_tools(toolpath).map(|number| toolpath.tools[&number].diameter).fold(f64::MAX, f64::min);
            let pitch = assume::pitch(blank.bounds(), smallest);
            let message = format!("the rays are {pitch} mm apart; set another pitch with --pitch");
            diagnostics.push(Diagnostic::note("assumed-pitch", message));
            pitch
        });
        blank.build(pitch, diagnostics).map_err(|error| self.blame(error, "pitch="))
    }
}

impl Prepared {
    /// Another program in the same setup: the machine, the stock and the tools stay, assumed ones too.
    pub fn with_program(&self, source: Source) -> Result<Self> {
        let job = Job { program_text: Some(source.text.clone()), ..self.job.clone() };
        let Reading { mut toolpath, mut remarks } = Reading::of(&Arc::new(source), &self.context)?;
        if toolpath.start == self.context.start {
            toolpath.start = self.toolpath.start;
        }
        toolpath.tools.extend(self.toolpath.tools.clone());
        let mut assumed = self.assumed.clone();
        describe_tools(&mut toolpath, self.stock.grid().bounds, &mut assumed, &mut remarks)?;
        let motion = Motion::plan(&toolpath, &self.motion.mounting, self.stock.grid().chord_tolerance(), &mut remarks)?;
        Ok(Self {
            shapes: shapes_of(&toolpath),
            context: self.context.clone(),
            stock: self.stock.clone(),
            fixtures: self.fixtures.clone(),
            target: self.target.clone(),
            tolerance: self.tolerance,
            diagnostics: remarks.as_slice().to_vec(),
            job,
            toolpath,
            motion,
            assumed,
        })
    }
}

fn shapes_of(toolpath: &Toolpath) -> BTreeMap<u32, ToolShape> {
    used_tools(toolpath).map(|number| (number, ToolShape::new(&toolpath.tools[&number]))).collect()
}

fn is_near(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all()
}

/// The numbers of the tools that move, each once.
fn used_tools(toolpath: &Toolpath) -> impl Iterator<Item = u32> + use<> {
    let runs = toolpath.waypoints.chunk_by(|a, b| a.step == b.step);
    runs.map(|run| toolpath.steps[run[0].step as usize].tool).collect::<BTreeSet<_>>().into_iter()
}

fn blank_of(toolpath: &Toolpath, assumed: &mut Assumed, diagnostics: &mut Diagnostics) -> Result<Blank> {
    let in_program = |error: Diagnostic| Diagnostic { file: toolpath.sources.first().map(|s| s.name.clone()), ..error };
    if let Some(declared) = &toolpath.stock {
        return Blank::new(declared, diagnostics).map_err(in_program);
    }
    let diameter = |number| toolpath.tools.get(&number).map_or(assume::TOOL_DIAMETER_MM, |tool| tool.diameter);
    let bounds = assume::stock(toolpath, used_tools(toolpath).map(diameter).reduce(f64::min).unwrap_or_default());
    let corners = [bounds.min.to_array(), bounds.max.to_array()]
        .as_flattened()
        .iter()
        .map(|&n| rounded(n).to_string())
        .collect::<Vec<_>>();
    let message = format!("no stock was given, so box:{} is assumed; set it with --stock", corners.join(","));
    diagnostics.push(Diagnostic::note("assumed-stock", message));
    assumed.stock = Some(bounds);
    Ok(bounds.into())
}

/// Assumes the tools that nobody described, and tells what was assumed of the others.
fn describe_tools(
    toolpath: &mut Toolpath,
    blank: Aabb,
    assumed: &mut Assumed,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    for number in used_tools(toolpath) {
        if let Some(tool) = toolpath.tools.get(&number) {
            ToolSpec::build(&tool.spec, diagnostics)?;
            continue;
        }
        let tool = assume::tool(number, blank).build(&mut Diagnostics::default())?;
        let (described, flute) = (tool.describe(), tool.flute);
        let message = format!(
            "tool {number} is not described, so a {described} that cuts over {flute} mm is assumed; set it with --tool"
        );
        diagnostics.push(Diagnostic::note("assumed-tool", message));
        assumed.tools.insert(number);
        toolpath.tools.insert(number, Arc::new(tool));
    }
    Ok(())
}
