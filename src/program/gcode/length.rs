//! Tool length offsets. The simulated tip is always where it is programmed, so this tells when the real one is not.

use super::Dialect;
use super::block::{Block, LINEAR_AXES};
use super::interpreter::Interpreter;
use super::rotary::TipControl;
use crate::diagnostic::{Diagnostic, Result};

#[derive(Default)]
pub struct LengthOffset {
    pub is_on: bool,
    register: Option<u32>,
    /// Whether the tool has been changed since the register was named.
    pub is_inherited: bool,
    /// Whether any tool has cut with an offset.
    was_used: bool,
    /// The tool, the file and the line of the first cut with none, until it is told.
    bare_cut: Option<(u32, u16, u32)>,
}

impl Interpreter<'_> {
    /// G43 and G44.
    pub fn apply_length(&mut self, subtracts: bool) {
        self.length_offset.is_on = true;
        if subtracts {
            self.recorder.say("doubtful-length", "G44", Diagnostic::warning, || {
                "G44 subtracts the length offset; unless that is stored negative, the real tip is far too low".into()
            });
        }
    }

    /// G49.
    pub fn cancel_length(&mut self) {
        (self.length_offset.is_on, self.tooling.is_checked) = (false, false);
        // LinuxCNC switches its kinematics with M428 and M429 alone.
        if self.dialect != Dialect::LinuxCnc {
            self.set_tip_control(TipControl::Off);
        }
    }

    /// G43.1.
    pub fn dynamic_length(&mut self, block: &Block) -> u32 {
        (self.length_offset.is_on, self.length_offset.register) = (true, None);
        if let Some(length) = self.length(block, b'Z').filter(|&length| length != 0.0) {
            self.recorder.say("assumed-length-offset", 0, Diagnostic::note, || {
                format!("the {length:.3} mm of G43.1 is taken to be the tool's true length offset, so the tip is as programmed")
            });
        }
        LINEAR_AXES
    }

    /// G43 with no H keeps the last H on a Fanuc or Haas control, and takes the loaded tool's on the others.
    pub fn length_word(&mut self, block: &Block) -> Result<()> {
        let register = match block.whole(b'H')? {
            None if !block.has_g(430) => return Ok(()),
            None if self.dialect.is_fanuc_like() => self.length_offset.register,
            None => self.tooling.selected.map(|_| self.recorder.tool()),
            named => named,
        };
        (self.length_offset.register, self.length_offset.is_inherited, self.tooling.is_checked) =
            (register, false, false);
        Ok(())
    }

    fn has_length(&self) -> bool {
        self.length_offset.is_on && (self.length_offset.register != Some(0) || !self.dialect.is_fanuc_like())
    }

    /// The register in force, if it is not the loaded tool's.
    fn foreign_register(&self) -> Option<u32> {
        let is_foreign = |&other: &u32| other != 0 && other != self.recorder.tool();
        self.length_offset.register.filter(is_foreign).filter(|_| self.has_length() && self.tooling.selected.is_some())
    }

    pub fn check_length_of_cut(&mut self) {
        let here = (self.recorder.tool(), self.recorder.source, self.recorder.line);
        if self.has_length() {
            self.length_offset.was_used = true;
        } else {
            self.length_offset.bare_cut.get_or_insert(here);
        }
        if let Some((tool, source, line)) = self.length_offset.bare_cut.take_if(|_| self.length_offset.was_used) {
            (self.recorder.source, self.recorder.line) = (source, line);
            self.say_no_length(tool, "cuts");
            (_, self.recorder.source, self.recorder.line) = here;
        }
        if let Some(other) = self.foreign_register() {
            let lower = self.real_tip_lower_by(other);
            self.say_wrong_length(other, "cuts", lower, lower.is_some_and(|mm| mm != 0.0));
        }
    }

    /// For a rapid to a height on the workpiece.
    pub fn check_length_of_rapid(&mut self, height: f64) {
        if self.length_offset.was_used && !self.has_length() {
            self.say_no_length(self.recorder.tool(), "moves to a Z");
        } else if let Some(other) = self.foreign_register() {
            let lower = self.real_tip_lower_by(other);
            let strikes = lower.is_some_and(|mm| mm > 0.0 && height - mm < self.context.setup_top);
            // An H that was named for this tool is told at its first cut.
            if strikes || (self.length_offset.is_inherited && lower.is_none()) {
                self.say_wrong_length(other, "moves to a Z", lower, strikes);
            }
        }
    }

    /// None unless both tools have a stick-out.
    fn real_tip_lower_by(&mut self, other: u32) -> Option<f64> {
        let [own, other] = [self.recorder.tool(), other].map(|number| {
            self.adopt_tool(number);
            self.recorder.path.tools.get(&number).filter(|tool| tool.spec.stickout.is_some()).map(|tool| tool.length())
        });
        Some(((own? - other?) * 1e3).round() / 1e3)
    }

    fn say_no_length(&mut self, tool: u32, does: &str) {
        self.recorder.say("no-length-offset", tool, Diagnostic::warning, || {
            format!("tool {tool} {does} with no length offset, though the program uses G43 elsewhere; check its height")
        });
    }

    fn say_wrong_length(&mut self, other: u32, does: &str, lower: Option<f64>, is_certain: bool) {
        let (tool, severity) = (self.recorder.tool(), if is_certain { Diagnostic::error } else { Diagnostic::warning });
        self.recorder.say("wrong-length-offset", (tool, other, is_certain), severity, || {
            let effect = match lower.filter(|&mm| mm != 0.0) {
                Some(mm) => format!("{:.3} mm {}", mm.abs(), if mm > 0.0 { "lower" } else { "higher" }),
                None => "higher or lower".into(),
            };
            format!(
                "tool {tool} {does} with the length offset H{other}. If that holds the length of tool {other}, \
                 the real tip is {effect} than the simulated one"
            )
        });
    }
}
