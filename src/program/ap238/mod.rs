//! AP238 (ISO 10303-238) programs with explicit toolpaths, read into the ISO 14649 model.
//!
//! AP238 hangs everything on an entity by other entities that point at it, so most of the reading goes backwards.

mod links;
mod tools;
mod units;

use super::iso14649::curve::Curve;
use super::iso14649::entity::Entity;
use super::iso14649::model::{Cutter, Item, Path, Program, Technology, Trajectory, Work, Workingstep};
use super::iso14649::read::{directions, solid_bounds, usual_feed, usual_rpm};
use super::part21::Document;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits};
use crate::geometry::{Aabb, Solid};
use crate::toolpath::{Action, Step, StepFact};
use glam::{DAffine3, DVec3};
use links::{Links, items, label};
use std::f64::consts::PI;
use units::{Units, measure};

pub fn recognises(document: &Document) -> bool {
    Entity::all(document).any(|entity| matches!(entity.kind(), "MACHINING_PROJECT" | "MACHINING_WORKPLAN"))
}

pub fn program(document: &Document, diagnostics: &mut Diagnostics) -> Result<Program> {
    let links = Links::new(document);
    let is_main =
        |entity: &Entity| entity.kind() == "MACHINING_WORKPLAN" && links.to(*entity, SEQUENCE, 3).next().is_none();
    let processes = Entity::all(document).filter(|entity| entity.kind() == "PRODUCT_DEFINITION_PROCESS");
    let named = processes
        .filter_map(|process| process.follow(process.at(2)).ok())
        .find(|plan| plan.kind() == "MACHINING_WORKPLAN");
    let main = named.or_else(|| Entity::all(document).find(is_main));
    let main = main.ok_or_else(|| Diagnostic::error("empty-workplan", "the AP238 file has no main workplan"))?;
    let mut reader = Reader { links: &links, diagnostics, program: Program::default(), visited: 0 };
    reader.program.blank = reader.blank(document)?;
    reader.execute(main, &mut Vec::new())?;
    if !reader.program.has_steps() {
        return Err(Diagnostic { code: "empty-workplan", ..main.error("holds no workingstep to run") });
    }
    Ok(reader.program)
}

const SEQUENCE: &str = "MACHINING_PROCESS_SEQUENCE_RELATIONSHIP";

struct Reader<'a> {
    links: &'a Links<'a>,
    diagnostics: &'a mut Diagnostics,
    program: Program,
    visited: usize,
}

impl<'a> Reader<'a> {
    fn blank(&mut self, document: &'a Document) -> Result<Option<Solid>> {
        let Some(usage) = Entity::all(document).find(|entity| entity.kind() == "MAKE_FROM_USAGE_OPTION") else {
            return Ok(None);
        };
        let mut bounds = Aabb::EMPTY;
        for (shape, frame) in self.links.shapes(usage.follow(usage.at(4))?, 0)? {
            let scale = Units::of(shape)?.mm;
            let corners = solid_bounds(shape)?.into_iter().flat_map(Aabb::corners);
            bounds = bounds.union(Aabb::around(corners.map(|corner| frame.transform_point3(corner * scale))));
        }
        if !bounds.is_empty() {
            let message = "the stock is the box around the program's solid model of the blank";
            self.diagnostics.push(Diagnostic::note("assumed-reading", message).at(usage.line()));
        }
        Ok((!bounds.is_empty()).then_some(Solid::Box(bounds)))
    }

    fn execute(&mut self, element: Entity<'a>, open: &mut Vec<Entity<'a>>) -> Result<()> {
        self.visited += 1;
        if open.iter().any(|outer| outer.id() == element.id()) {
            return Err(Diagnostic { code: "cyclic-reference", ..element.error("contains itself") });
        }
        if open.len() >= limits::ISO_NESTING {
            return Err(element.too_deep());
        }
        if self.visited > limits::ISO_STEPS {
            return Err(element.endless());
        }
        if self.links.word(element, "enabled")? == Some("disabled") {
            return Ok(());
        }
        let (line, description) = (element.line(), element.at(1).text().unwrap_or_default());
        let members = match (element.kind(), description) {
            ("MACHINING_WORKPLAN", _) => self.links.sequence(element, SEQUENCE)?,
            ("MACHINING_PROCESS_EXECUTABLE", "selective" | "non-sequential" | "parallel") => {
                let kinds = ["MACHINING_PROCESS_BODY_RELATIONSHIP", "MACHINING_PROCESS_BRANCH_RELATIONSHIP"];
                let all = [self.links.sequence(element, kinds[0])?, self.links.sequence(element, kinds[1])?].concat();
                all.into_iter().take(if description == "selective" { 1 } else { usize::MAX }).collect()
            }
            ("MACHINING_NC_FUNCTION", "program stop" | "optional stop" | "display message") => {
                let action = match self.links.word(element, "message text")? {
                    Some(text) => Action::Message(text.to_owned()),
                    None => Action::Stop { optional: description != "program stop" },
                };
                self.program.items.push(Item::Action { line, action });
                Vec::new()
            }
            _ => {
                let workplans = open.iter().map(|plan| label(*plan).to_owned()).collect();
                let step = Step { name: label(element).to_owned(), line, workplans, ..Step::default() };
                let mut step = Workingstep { step, tool: None, security_plane: None, work: Ok(Work::Withdraw) };
                step.work = self.work(element, &mut step);
                self.program.add_step(step)?;
                Vec::new()
            }
        };
        open.push(element);
        members.into_iter().try_for_each(|member| self.execute(member, open))?;
        open.pop();
        Ok(())
    }

    fn work(&mut self, element: Entity<'a>, step: &mut Workingstep) -> Result<Work> {
        let operation = match element.kind() {
            "MACHINING_WORKINGSTEP" => self.links.related(element, "MACHINING_OPERATION_RELATIONSHIP")?,
            "MACHINING_RAPID_MOVEMENT" => Some(element),
            _ => return Err(element.unusable_as("an element of a workplan")),
        };
        let operation = operation.ok_or_else(|| element.error("has no operation"))?;
        let toolpaths = self.links.sequence(operation, "MACHINING_TOOLPATH_SEQUENCE_RELATIONSHIP")?;
        let is_rapid = operation.id() == element.id();
        if toolpaths.is_empty() && !is_rapid {
            return Err(operation.error("has no explicit toolpath, and milltwin makes paths from features only in ISO 14649 files, not in AP238"));
        }
        step.tool = tools::cutter(self.links, operation)?;
        step.step.facts.push(StepFact::Operation(if is_rapid { "rapid movement" } else { "free-form milling" }));
        step.step.facts.push(StepFact::Strategy("explicit toolpath"));
        let frame =
            self.links.placement(element, "toolpath orientation")?.unwrap_or(self.links.feature_frame(element)?);
        step.security_plane = self.links.placement(element, "security plane")?.map(|plane| frame * plane);
        let paths = toolpaths.into_iter().map(|toolpath| self.path(toolpath, operation, step.tool.as_ref(), is_rapid));
        let paths: Vec<Path> = paths.collect::<Result<_>>()?;
        Ok(if paths.is_empty() {
            Work::Withdraw
        } else {
            Work::Explicit { frames: vec![frame], paths, features: Vec::new() }
        })
    }

    fn path(
        &mut self,
        toolpath: Entity<'a>,
        operation: Entity<'a>,
        cutter: Option<&Cutter>,
        rapid: bool,
    ) -> Result<Path> {
        let links = self.links;
        match toolpath.at(1).text().unwrap_or_default() {
            "cutter location trajectory" | "cutter contact trajectory" => {}
            "feedstop" => {
                return Ok(Path::Dwell(links.number(toolpath, "dwell")?.unwrap_or(0.0).clamp(0.0, 1e6) * 60.0));
            }
            "connect security plane" => return Ok(Path::OverSecurityPlane),
            "connect direct" => return Ok(Path::Dwell(0.0)),
            kind => return Err(toolpath.error(format!("is of the kind `{kind}`, which is not read from AP238"))),
        }
        let drawing = links.property(toolpath, "basic curve")?.ok_or_else(|| toolpath.error("has no basic curve"))?;
        let units = Units::of(drawing)?;
        let first = |drawing: Entity<'a>| items(drawing)?.into_iter().next().ok_or_else(|| drawing.error("is empty"));
        let vectors =
            |name| links.property(toolpath, name)?.map_or(Ok(Vec::new()), |it| directions(first(it)?, units.radians));
        let rapid = rapid || links.word(toolpath, "speed profile")? == Some("rapid");
        let factor = links.number(toolpath, "speed profile")?.filter(|factor| (1e-3..=1e3).contains(factor));
        let touches = toolpath.at(1).text() == Some("cutter contact trajectory");
        let mut trajectory = Trajectory {
            curve: Curve::read(first(drawing)?, units.radians)?.moved(DAffine3::from_scale(DVec3::splat(units.mm))),
            axes: vectors("tool axis")?,
            contact_normals: if touches { vectors("surface normal")? } else { Vec::new() },
            feed_factors: Vec::from_iter(factor),
            rapid,
            technology: self.technology([toolpath, operation], cutter, rapid)?,
            line: toolpath.line(),
        };
        if links.word(toolpath, "direction")? == Some("end to beginning") {
            trajectory.reverse();
        }
        self.program.count_pieces(trajectory.size(), toolpath.line())?;
        Ok(Path::Trajectory(Box::new(trajectory)))
    }

    /// From the first of `owners` that states it.
    fn technology(&mut self, owners: [Entity<'a>; 2], cutter: Option<&Cutter>, rapid: bool) -> Result<Technology> {
        let mut stated = Vec::new();
        for owner in owners {
            if let Some(technology) = self.links.related(owner, "MACHINING_TECHNOLOGY_RELATIONSHIP")? {
                for name in ["spindle", "feedrate"] {
                    stated.extend(self.links.property(technology, name)?.map(items).transpose()?.unwrap_or_default());
                }
            }
        }
        let find = |name: &str| {
            let values = stated.iter().filter(|item| label(**item) == name).map(|item| measure(*item));
            values.collect::<Result<Vec<_>>>().map(|all| all.into_iter().flatten().find(|&value| value != 0.0))
        };
        let spec = cutter.map(|cutter| cutter.spec.clone()).unwrap_or_default();
        let surface = find("surface speed")?.map(|speed| speed / (PI * spec.d.unwrap_or(10.0)));
        let mut assume = |code, what: &str, value: f64, unit: &str| {
            let message = owners[1].error(format!("gives no {what}, or zero; assumed {value} {unit}")).message;
            self.diagnostics.extend((!rapid).then(|| Diagnostic::warning(code, message).at(owners[1].line())));
            value
        };
        let rpm = find("rotational speed")?.or(surface).map(f64::abs);
        let rpm = rpm.unwrap_or_else(|| assume("assumed-speed", "spindle speed", usual_rpm(&spec), "rpm"));
        let per_tooth = find("feed per tooth")?.map(|chip| chip * rpm * f64::from(spec.teeth.unwrap_or(2)));
        let feed = find("feed speed")?.or(per_tooth).filter(|&feed| feed > 1e-3);
        let feed = feed.unwrap_or_else(|| assume("assumed-feed", "feed", usual_feed(&spec, rpm), "mm/min"));
        Ok(Technology { feed, rpm: if cutter.is_some_and(|cutter| cutter.left_handed) { -rpm } else { rpm } })
    }
}
