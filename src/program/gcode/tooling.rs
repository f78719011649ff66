//! The spindle, tool changes, and the radius offsets.

use super::block::{Block, GCode, letters};
use super::compensation::Offset;
use super::interpreter::Interpreter;
use super::lexer::{Lexer, TokenKind};
use crate::diagnostic::{Diagnostic, Result};
use crate::program::recorder::ASSUMED_RPM;
use crate::toolpath::Action;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Tooling {
    pub speed: Option<f64>,
    /// 1 for M3, -1 for M4, 0 when stopped.
    pub direction: f32,
    pub selected: Option<u32>,
    /// The line of an M0 or M1 that no M3 or M4 has followed.
    stop_line: Option<u32>,
    /// Whether any of the first `files_searched` files has an M6.
    has_m6: bool,
    files_searched: usize,
    /// Whether the length offset and the spindle have been looked at since they or the tool last changed.
    pub is_checked: bool,
    pub radius_register: Option<u32>,
    /// 1 under G41 and -1 under G42.
    side: Option<f64>,
    /// Radii and their wear, as the program has set them.
    pub radii: FxHashMap<u32, f64>,
    wear: FxHashMap<u32, f64>,
}

impl Tooling {
    #[inline]
    pub fn rpm(&self) -> f32 {
        self.direction * self.speed.unwrap_or(ASSUMED_RPM) as f32 + 0.0
    }
}

fn has_m6(text: &str) -> bool {
    let is_m6 = |kind| matches!(kind, TokenKind::Word { letter: b'M', value: 6.0, .. });
    text.lines().filter(|line| line.contains(['M', 'm'])).any(|line| Lexer::new(line).any(|token| is_m6(token.kind)))
}

impl Interpreter<'_> {
    pub fn speed_and_tool_words(&mut self, block: &Block) -> Result<()> {
        if let Some(speed) = block.get(b'S') {
            if !(0.0..=1e7).contains(&speed) {
                return Err(Diagnostic::error("bad-gcode", format!("S{speed} is no speed that a spindle can run")));
            }
            self.tooling.speed = Some(speed);
        }
        let Some(tool) = block.whole(b'T')? else { return Ok(()) };
        let is_new = self.tooling.selected.replace(tool) != Some(tool);
        let files = &self.recorder.path.sources;
        let unsearched = &files[std::mem::replace(&mut self.tooling.files_searched, files.len())..];
        self.tooling.has_m6 = self.tooling.has_m6 || unsearched.iter().any(|file| has_m6(&file.text));
        let is_known = self.context.first_tool.is_none() || self.context.tools.contains_key(&tool);
        if is_new && is_known && !self.tooling.has_m6 && !block.m.contains(&6) {
            self.recorder.say("assumed-tool-change", 0, Diagnostic::note, || {
                "the program has no M6, so each T word is taken to change the tool".into()
            });
            let turning = self.tooling.direction;
            self.change_tool()?;
            self.tooling.direction = turning;
        }
        Ok(())
    }

    /// M0 and M1.
    pub fn stop(&mut self, optional: bool) -> Result<()> {
        if self.dialect.is_fanuc_like() {
            (self.tooling.stop_line, self.tooling.is_checked) = (Some(self.recorder.line), false);
        }
        self.recorder.event(Action::Stop { optional })
    }

    pub fn start_spindle(&mut self, direction: f32) {
        (self.tooling.direction, self.tooling.stop_line) = (direction, None);
        if self.tooling.speed.is_none() {
            self.tooling.is_checked = false;
        }
    }

    /// M6. It stops the spindle. T0 empties it, which nothing here needs to show.
    pub fn change_tool(&mut self) -> Result<()> {
        self.check_no_corner_waits()?;
        if self.compensation.is_displaced() && self.compensation.is_on() {
            self.recorder.say("compensation-left-on", 0, Diagnostic::warning, || {
                "the tool is changed with cutter compensation on; G40 is assumed".into()
            });
        }
        self.cancel_compensation();
        (self.tooling.direction, self.tooling.is_checked) = (0.0, false);
        let tool = self.tooling.selected.unwrap_or(self.recorder.tool());
        if tool == 0 {
            return Ok(());
        }
        let name = self.introduce_tool(tool)?;
        self.length_offset.is_inherited = true;
        self.swap_tool(|this| this.recorder.begin_step(tool, name))
    }

    /// H and D, which hold until they are given again.
    pub fn offset_words(&mut self, block: &Block) -> Result<()> {
        if block.m.contains(&98) {
            return Ok(());
        }
        self.length_word(block)?;
        if let Some(register) = block.whole(b'D')? {
            self.tooling.radius_register = Some(register);
            if let Some(side) = self.tooling.side {
                self.compensate(side, None);
            }
        }
        Ok(())
    }

    pub fn check_before_cutting(&mut self) {
        self.tooling.is_checked = true;
        self.check_spindle();
        self.check_length_of_cut();
    }

    fn check_spindle(&mut self) {
        if let Some(line) = self.tooling.stop_line.take().filter(|_| self.tooling.direction != 0.0) {
            self.recorder.say("spindle-after-stop", line, Diagnostic::warning, || {
                format!("no M3 or M4 follows the stop on line {line}, where many machines switch the spindle off")
            });
        }
        if self.tooling.speed.is_none() && self.tooling.direction != 0.0 {
            self.recorder.say("assumed-speed", 0, Diagnostic::note, || {
                format!("the spindle is started with no S word; assumed {ASSUMED_RPM} rpm")
            });
        }
    }

    /// G10 L1 and L10 to L13. A tool's true length needs no record, as positions are the tip's.
    pub fn set_tool_data(&mut self, kind: u32, register: u32, block: &Block) {
        let Some(mm) = self.length(block, b'R') else { return };
        let fanuc = self.dialect.is_fanuc_like();
        let table = match kind {
            13 => &mut self.tooling.wear,
            12 => &mut self.tooling.radii,
            _ if !fanuc => &mut self.tooling.radii,
            _ if self.modes.incremental && mm != 0.0 => {
                return self.not_simulated("G10 under G91", "a change of a tool's length offset here");
            }
            11 if mm != 0.0 => {
                return self.recorder.say("doubtful-length", register, Diagnostic::warning, || {
                    format!("a length wear of {mm:.3} mm in H{register} moves the real tip, and not the simulated one")
                });
            }
            _ => return,
        };
        let entry = table.entry(register).or_default();
        *entry = if self.modes.incremental && fanuc { *entry + mm } else { mm };
    }

    pub fn stored_radius(&self, register: u32) -> Option<f64> {
        let described = || self.recorder.path.tools.get(&register).map(|tool| tool.diameter / 2.0);
        self.tooling.radii.get(&register).copied().or_else(described)
    }

    pub fn cancel_compensation(&mut self) {
        self.tooling.side = None;
        self.compensation.cancel();
    }

    /// G41 and G42, and G41.1 and G42.1, whose D is a diameter.
    pub fn start_compensation(&mut self, code: GCode, block: &Block) -> Result<()> {
        let is_dynamic = code % 10 == 1;
        if !is_dynamic && (block.has_any(letters("D")) || !self.dialect.is_fanuc_like()) {
            self.tooling.radius_register = block.whole(b'D')?;
        }
        if !is_dynamic && block.get(b'D') == Some(0.0) && !self.context.wear_compensation {
            self.recorder.say("zero-radius-offset", 0, Diagnostic::warning, || {
                "D0 holds no radius, so the tool's centre follows the programmed path".into()
            });
        }
        let radius = is_dynamic.then(|| self.length(block, b'D').unwrap_or(0.0) / 2.0);
        self.compensate(if code < 420 { 1.0 } else { -1.0 }, radius);
        Ok(())
    }

    fn compensate(&mut self, side: f64, radius: Option<f64>) {
        self.tooling.side = Some(side);
        let register = self.tooling.radius_register.unwrap_or(self.recorder.tool());
        let is_given = |number| self.context.tools.contains_key(&number) || self.tooling.radii.contains_key(&number);
        let is_guess = radius.is_none() && !is_given(register) && !is_given(self.recorder.tool());
        let left = side * radius.unwrap_or_else(|| self.compensation_radius());
        let (normal, direct_entry) = (self.frames.normal(self.modes.plane), self.dialect.is_fanuc_like());
        self.compensation.start(Offset { left, normal, direct_entry, is_guess });
    }

    pub fn compensation_radius(&mut self) -> f64 {
        let tool = self.recorder.tool();
        let register = self.tooling.radius_register.unwrap_or(tool);
        let wear = self.tooling.wear.get(&register).copied().unwrap_or(0.0);
        if let Some(radius) = self.tooling.radii.get(&register) {
            return radius + wear;
        }
        if register == 0 || self.context.wear_compensation {
            return wear;
        }
        self.adopt_tool(tool);
        let is_trusted = |number| self.context.offsets_by_loose_comments || !self.is_loosely_described(number);
        let [named, own] = [register, tool].map(|number| self.stored_radius(number).filter(|_| is_trusted(number)));
        let radius = named.or(own);
        let is_others = register != tool && named.is_some() && own.is_some() && named != own;
        let severity = if radius.is_none() || is_others { Diagnostic::warning } else { Diagnostic::note };
        self.recorder.say("assumed-radius-offset", register, severity, || match radius {
            Some(mm) if is_others => {
                format!("tool {tool} is offset by D{register}, the {mm:.3} mm radius of tool {register}")
            }
            Some(mm) => {
                format!("D{register} is taken to hold the tool's full radius, {mm:.3} mm, and not only its wear")
            }
            None => format!("the radius in D{register} is unknown, so the tool's centre follows the programmed path; give the tool with --tool"),
        });
        radius.unwrap_or(0.0) + wear
    }
}
