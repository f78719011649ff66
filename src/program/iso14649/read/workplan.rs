//! Workplans, program structures and NC functions, unrolled into one sequence.

use super::Reader;
use super::groups::toolpath_frames;
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::{Item, Technology, Work, Workingstep};
use crate::program::part21::Value;
use crate::toolpath::{Action, Step, StepFact};
use glam::DAffine3;

/// The structures around an element.
#[derive(Clone, Default)]
struct Scope {
    open: Vec<u64>,
    workplans: Vec<String>,
    /// The setup's, in workpiece coordinates.
    security_plane: Option<DAffine3>,
}

impl Reader<'_> {
    pub(super) fn main_workplan(&mut self, workplan: Entity) -> Result<()> {
        self.execute(workplan, &mut Scope::default())?;
        if !self.program.has_steps() {
            return Err(Diagnostic { code: "empty-workplan", ..workplan.error("holds no workingstep to run") });
        }
        Ok(())
    }

    fn count_visit(&mut self, at: Entity) -> Result<()> {
        self.visited += 1;
        if self.visited > limits::ISO_STEPS {
            return Err(at.endless());
        }
        Ok(())
    }

    fn execute(&mut self, element: Entity, scope: &mut Scope) -> Result<()> {
        self.count_visit(element)?;
        if scope.open.contains(&element.id()) {
            return Err(Diagnostic { code: "cyclic-reference", ..element.error("contains itself") });
        }
        if scope.open.len() >= limits::ISO_NESTING {
            return Err(element.too_deep());
        }
        scope.open.push(element.id());
        match element.kind() {
            "WORKPLAN" => self.workplan(element, scope)?,
            "NON_SEQUENTIAL" => self.execute_all(element.list("its_elements")?, scope)?,
            "PARALLEL" => {
                self.assume(element, "parallel branches run one after another, as there is one spindle");
                self.execute_all(element.list("branches")?, scope)?;
            }
            "SELECTIVE" => {
                self.assume(element, "of the choices in a selective structure, the first runs");
                self.execute_all(element.list("its_elements")?.into_iter().take(1), scope)?;
            }
            "IF_STATEMENT" => {
                let branch = if self.holds(element.entity("condition")?, 0)? { "true_branch" } else { "false_branch" };
                self.execute_all(element.optional(branch)?, scope)?;
            }
            "WHILE_STATEMENT" => {
                while self.holds(element.entity("condition")?, 0)? {
                    self.execute(element.entity("body")?, scope)?;
                }
            }
            "ASSIGNMENT" => {
                let value = self.operand(element, "its_rvalue")?;
                self.variables.insert(element.entity("its_lvalue")?.id(), value);
            }
            _ => self.leaf(element, scope)?,
        }
        scope.open.pop();
        Ok(())
    }

    fn execute_all<'a>(&mut self, elements: impl IntoIterator<Item = Entity<'a>>, scope: &mut Scope) -> Result<()> {
        elements.into_iter().try_for_each(|element| self.execute(element, scope))
    }

    fn workplan(&mut self, workplan: Entity, scope: &mut Scope) -> Result<()> {
        let outer_plane = scope.security_plane;
        let setup = workplan.optional("its_setup")?;
        if let Some(setup) = setup {
            let mount = setup.list("its_workpiece_setup")?.first().map(|mount| mount.placement("its_origin"));
            let to_workpiece = mount.transpose()?.filter(|_| !self.ufsc).unwrap_or_default().inverse();
            scope.security_plane = security_plane(setup)?.map(|plane| to_workpiece * plane);
        }
        scope.workplans.push(workplan.name());
        for element in workplan.list("its_elements")? {
            // A nested workplan may have clamped the part otherwise.
            if let Some(setup) = setup.filter(|_| !matches!(element.get("its_setup"), Value::Reference(_)))
                && self.clamping.replace(setup.id()).is_some_and(|before| before != setup.id())
            {
                self.program.items.push(Item::Action { line: setup.line(), action: Action::Reclamp });
            }
            self.execute(element, scope)?;
        }
        scope.workplans.pop();
        scope.security_plane = outer_plane;
        Ok(())
    }

    fn operand(&self, owner: Entity, name: &str) -> Result<f64> {
        if let Some(number) = owner.get(name).number() {
            return Ok(number);
        }
        let holder = owner.entity(name)?;
        let stated = holder.get("initial_value").number().or(holder.get("its_value").number());
        let value = self.variables.get(&holder.id()).copied().or(stated);
        value.ok_or_else(|| holder.error("has no value, so the path that the program takes is not known"))
    }

    fn holds(&mut self, condition: Entity, depth: usize) -> Result<bool> {
        self.count_visit(condition)?;
        if depth > limits::ISO_NESTING {
            return Err(condition.too_deep());
        }
        if let Some(relation) = condition.kind().strip_prefix("COMPARISON_") {
            let (a, b) = (self.operand(condition, "operand1")?, self.operand(condition, "operand2")?);
            return Ok(match relation {
                "EQUAL" => a == b,
                "NOT_EQUAL" => a != b,
                "GREATER" => a > b,
                "GREATER_EQUAL" => a >= b,
                "LESS" => a < b,
                _ => a <= b,
            });
        }
        let operands = match condition.kind() {
            "AND_EXPRESSION" | "OR_EXPRESSION" => condition.list("operands")?,
            "XOR_EXPRESSION" => vec![condition.entity("operand1")?, condition.entity("operand2")?],
            "NOT_EXPRESSION" => vec![condition.entity("operand")?],
            _ => return Err(condition.unusable_as("a condition")),
        };
        let mut true_ones = 0;
        for &operand in &operands {
            true_ones += usize::from(self.holds(operand, depth + 1)?);
        }
        Ok(match condition.kind() {
            "AND_EXPRESSION" => true_ones == operands.len(),
            "OR_EXPRESSION" => true_ones > 0,
            "XOR_EXPRESSION" => true_ones == 1,
            _ => true_ones == 0,
        })
    }

    fn leaf(&mut self, element: Entity, scope: &Scope) -> Result<()> {
        let action = match element.kind() {
            "PROGRAM_STOP" => Action::Stop { optional: false },
            "OPTIONAL_STOP" => Action::Stop { optional: true },
            "DISPLAY_MESSAGE" => Action::Message(element.text("its_text").unwrap_or_default().to_owned()),
            "EXCHANGE_PALLET" | "INDEX_PALLET" | "INDEX_TABLE" => {
                self.assume(element, "pallet and table moves are not shown: the tool follows each feature's own axis");
                Action::Reclamp
            }
            // With one channel there is nothing to wait for.
            "SET_MARK" | "WAIT_FOR_MARK" => return Ok(()),
            _ => return self.workingstep(element, scope),
        };
        self.program.items.push(Item::Action { line: element.line(), action });
        Ok(())
    }

    fn workingstep(&mut self, element: Entity, scope: &Scope) -> Result<()> {
        let name = Some(element.name()).filter(|name| !name.is_empty()).unwrap_or_else(|| format!("#{}", element.id()));
        let step = Step { name, line: element.line(), workplans: scope.workplans.clone(), ..Step::default() };
        let mut step = Workingstep { step, tool: None, security_plane: scope.security_plane, work: Ok(Work::Withdraw) };
        step.work = self.work(element, &mut step);
        self.program.add_step(step)
    }

    fn work(&mut self, element: Entity, step: &mut Workingstep) -> Result<Work> {
        match element.kind() {
            "MACHINING_WORKINGSTEP" => self.machining(element, step),
            "RAPID_MOVEMENT" | "RETURN_HOME" => {
                step.step.facts.push(StepFact::Operation("rapid movement"));
                step.security_plane = security_plane(element)?.or(step.security_plane);
                let Some(list) = element.optional("its_toolpath")? else { return Ok(Work::Withdraw) };
                let paths = self.toolpaths(element, list, None, Technology::default())?;
                Ok(Work::Explicit { frames: vec![DAffine3::IDENTITY], paths, features: Vec::new() })
            }
            "LOAD_TOOL" => {
                step.step.facts.push(StepFact::Operation("tool change"));
                step.tool = Some(self.cutter(element.entity("its_tool")?)?);
                Ok(Work::Withdraw)
            }
            "UNLOAD_TOOL" => {
                step.step.facts.push(StepFact::Operation("tool change"));
                Ok(Work::Withdraw)
            }
            kind if kind.ends_with("_PROBING") => {
                step.step.facts.push(StepFact::Operation("probing"));
                Err(element.error("is a probing move, which is not simulated"))
            }
            _ => Err(element.unusable_as("an element of a workplan")),
        }
    }

    fn machining(&mut self, element: Entity, step: &mut Workingstep) -> Result<Work> {
        let (feature, operation) = (element.entity("its_feature")?, element.entity("its_operation")?);
        let facts = &mut step.step.facts;
        facts.push(StepFact::Feature { kind: super::features::noun(feature.kind()), name: feature.name() });
        let noun = super::operations::noun(operation.kind()).ok_or_else(|| operation.unusable_as("an operation"))?;
        facts.push(StepFact::Operation(noun));
        if operation.kind() == "BACK_BORING" {
            self.doubt(operation, "passes the bore with its tool folded or off centre, but is simulated at full size");
        }
        let cutter = step.tool.insert(self.cutter(operation.entity("its_tool")?)?);
        let technology = self.operation_technology(operation, cutter)?;
        let members = self.members(feature, operation, cutter)?;
        if let Some(plane) = security_plane(element)? {
            let frame = if self.ufsc { DAffine3::IDENTITY } else { feature.placement("feature_placement")? };
            step.security_plane = Some(frame * plane);
        }
        let mut unreported = Vec::new();
        let read = |(i, member): (usize, &_)| self.feature(*member, if i == 0 { &mut *facts } else { &mut unreported });
        let features: Result<Vec<_>> = members.iter().enumerate().map(read).collect();
        if let Some(list) = operation.optional("its_toolpath")? {
            facts.push(StepFact::Strategy("explicit toolpath"));
            let paths = self.toolpaths(operation, list, Some(cutter), technology)?;
            return Ok(Work::Explicit {
                frames: toolpath_frames(feature)?,
                paths,
                features: features.unwrap_or_default(),
            });
        }
        let features = features?;
        if features.len() > 1 {
            facts.push(StepFact::Strategy("repeated at several places"));
        }
        Ok(Work::Features { operation: Box::new(self.operation(operation, cutter, technology, facts)?), features })
    }
}

fn security_plane(owner: Entity) -> Result<Option<DAffine3>> {
    owner.optional("its_secplane")?.map(|plane| plane.placement("position")).transpose()
}
