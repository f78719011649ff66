//! Parameters: the program's own, and those that show or set the control's state.

use super::Dialect;
use super::block::Block;
use super::expression::{Parameter, Scope, Value};
use super::frames::EXTENDED_OFFSETS;
use super::interpreter::{FeedMode, Interpreter};
use crate::diagnostic::{Diagnostic, Result};
use crate::toolpath::Action;
use rustc_hash::FxHashMap;

const LOCAL_COUNT: usize = 33;

/// The letters of a macro call, at the number of their parameter less one.
const ARGUMENT_LETTERS: &[u8; 26] = b"ABCIJKDEF.H.M...QRSTUVWXYZ";

/// What belongs to one call: #1 to #33, and the names that begin with no underscore.
#[derive(Clone)]
pub struct Locals {
    numbered: [Value; LOCAL_COUNT],
    named: FxHashMap<String, f64>,
}

impl Locals {
    fn empty() -> Self {
        Self { numbered: [None; LOCAL_COUNT], named: FxHashMap::default() }
    }

    pub fn from_words(block: &Block) -> Self {
        let mut locals = Self::empty();
        for (value, &letter) in locals.numbered.iter_mut().zip(ARGUMENT_LETTERS).filter(|pair| *pair.1 != b'.') {
            *value = block.get(letter);
        }
        locals
    }

    pub fn from_list(arguments: &[Value]) -> Result<Self> {
        if arguments.len() > 30 {
            return Err(Diagnostic::error("bad-gcode", "a call takes at most 30 arguments"));
        }
        let mut locals = Self::empty();
        locals.numbered[..arguments.len()].copy_from_slice(arguments);
        Ok(locals)
    }
}

pub struct Variables {
    /// One for the main program and one for each macro that is running.
    pub locals: Vec<Locals>,
    /// A line's assignments, which count only once all of it has been read.
    pub assigned: Vec<(Parameter, Value)>,
    globals: FxHashMap<Parameter, Value>,
}

impl Variables {
    pub fn new() -> Self {
        Self { locals: vec![Locals::empty()], assigned: Vec::new(), globals: FxHashMap::default() }
    }

    pub fn set_returned(&mut self, value: Value) {
        self.globals.insert(Parameter::Named("_value".into()), value.or(Some(0.0)));
        self.globals.insert(Parameter::Named("_value_returned".into()), Some(f64::from(value.is_some())));
    }

    fn innermost(&mut self) -> &mut Locals {
        let last = self.locals.len() - 1;
        &mut self.locals[last]
    }
}

/// The work offset and the axis that a system parameter holds.
fn offset_parameter(number: u32) -> Option<(u32, usize)> {
    let (first_offset, index) = match number {
        5221..=5383 => (1, number - 5221),
        7001..=7943 => (EXTENDED_OFFSETS + 1, number - 7001),
        14001..=19983 => (EXTENDED_OFFSETS + 1, number - 14001),
        _ => return None,
    };
    (index % 20 < 3).then_some((first_offset + index / 20, index as usize % 20))
}

/// Homes, the common offset, rotary offsets, and tools' lengths and wear.
fn holds_other_offset(number: u32, fanuc: bool) -> bool {
    matches!(number, 5161..=5390) || (fanuc && matches!(number, 2001..=2999 | 10001..=12999))
}

impl Scope for Interpreter<'_> {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn get(&mut self, parameter: &Parameter) -> Result<Value> {
        let stored = |this: &Self| this.variables.globals.get(parameter).copied();
        Ok(match *parameter {
            Parameter::Numbered(0) => None,
            Parameter::Numbered(number) if number as usize <= self.local_count() => {
                self.variables.innermost().numbered[number as usize - 1]
            }
            Parameter::Numbered(number) => match self.system_parameter(number).map(Some).or_else(|| stored(self)) {
                Some(value) => value,
                None => self.unset_parameter(number),
            },
            Parameter::Named(ref name) if name.starts_with('_') => {
                stored(self).unwrap_or_else(|| self.named_system_parameter(name))
            }
            Parameter::Named(ref name) => self.variables.innermost().named.get(name).copied(),
        })
    }
}

impl Interpreter<'_> {
    fn local_count(&self) -> usize {
        if self.dialect.is_fanuc_like() { LOCAL_COUNT } else { 30 }
    }

    pub fn apply_assignments(&mut self) -> Result<()> {
        let mut assigned = std::mem::take(&mut self.variables.assigned);
        assigned.drain(..).try_for_each(|(parameter, value)| self.assign(parameter, value))?;
        self.variables.assigned = assigned;
        Ok(())
    }

    fn assign(&mut self, parameter: Parameter, value: Value) -> Result<()> {
        let (fanuc, mm) = (self.dialect.is_fanuc_like(), value.unwrap_or(0.0) * self.unit());
        match parameter {
            Parameter::Numbered(0) => return Err(Diagnostic::error("bad-expression", "#0 cannot be given a value")),
            Parameter::Numbered(number) if number as usize <= self.local_count() => {
                self.variables.innermost().numbered[number as usize - 1] = value;
            }
            Parameter::Numbered(number) if let Some((offset, axis)) = offset_parameter(number) => {
                self.reframe(|frames| frames.set_from_machine(offset, axis, mm));
            }
            Parameter::Numbered(3006) if fanuc => self.recorder.event(Action::Stop { optional: false })?,
            Parameter::Numbered(number @ (2401..=2600 | 13001..=13999)) if fanuc => {
                self.tooling.radii.insert(if number > 13000 { number - 13000 } else { number - 2400 }, mm);
            }
            Parameter::Named(name) if !name.starts_with('_') => {
                self.variables.innermost().named.insert(name, value.unwrap_or(0.0));
            }
            global => {
                if let Parameter::Numbered(number) = global
                    && mm != 0.0
                    && holds_other_offset(number, fanuc)
                {
                    self.recorder.say("unknown-parameter", number, Diagnostic::warning, || {
                        format!("#{number} holds an offset in the control; setting it moves nothing here")
                    });
                }
                self.variables.globals.insert(global, value);
            }
        }
        Ok(())
    }

    fn unset_parameter(&mut self, number: u32) -> Value {
        let fanuc = self.dialect.is_fanuc_like();
        if number >= if fanuc { 500 } else { 5000 } {
            self.recorder.say("unknown-parameter", number, Diagnostic::warning, || {
                format!("#{number} is read, but only the control knows its value; it is taken as zero")
            });
        }
        (number >= 1000).then_some(0.0)
    }

    fn system_parameter(&mut self, number: u32) -> Option<f64> {
        let (unit, fanuc) = (self.unit(), self.dialect.is_fanuc_like());
        if let Some((offset, axis)) = offset_parameter(number) {
            return Some(self.frames.on_machine(offset)[axis] / unit);
        }
        let axis = |first: u32| (number - first) as usize;
        Some(match number {
            4001 if fanuc => f64::from(self.modes.motion) / 10.0,
            4002 if fanuc => f64::from(self.modes.plane.code()),
            4003 if fanuc => 90.0 + f64::from(self.modes.incremental),
            4005 if fanuc => 93.0 + f64::from(self.modes.feed_mode as u8),
            4006 if fanuc => 21.0 - f64::from(unit > 1.0),
            4010 if fanuc => 99.0 - f64::from(self.modes.return_to_start),
            4014 if fanuc => 53.0 + f64::from(if self.frames.active > 6 { 1 } else { self.frames.active }),
            4107 if fanuc => f64::from(self.tooling.radius_register.unwrap_or(0)),
            4109 if fanuc => self.modes.feed().unwrap_or(0.0) / unit,
            4119 if fanuc => self.tooling.speed.unwrap_or(0.0),
            4120 if fanuc => f64::from(self.tooling.selected.unwrap_or(0)),
            3026 if fanuc => f64::from(self.recorder.tool()),
            5001..=5003 if fanuc => self.position[axis(5001)] / unit,
            5041..=5043 if fanuc => self.position[axis(5041)] / unit,
            5021..=5023 if fanuc => (self.tip - self.machine_zero())[axis(5021)] / unit,
            2401..=2600 if fanuc => self.stored_radius(number - 2400)? / unit,
            13001..=13999 if fanuc => self.stored_radius(number - 13000)? / unit,
            5220 => f64::from(self.frames.active),
            5400 => f64::from(self.recorder.tool()),
            5410 => 2.0 * self.stored_radius(self.recorder.tool())? / unit,
            5420..=5422 => self.position[axis(5420)] / unit,
            5423..=5425 => self.rotary.angles[axis(5423)],
            _ => return None,
        })
    }

    fn named_system_parameter(&mut self, name: &str) -> Value {
        let flag = |holds: bool| Some(f64::from(holds));
        match name {
            "_x" | "_y" | "_z" => self.system_parameter(5420 + u32::from(name.as_bytes()[1] - b'x')),
            "_a" | "_b" | "_c" => self.system_parameter(5423 + u32::from(name.as_bytes()[1] - b'a')),
            "_current_tool" => self.system_parameter(5400),
            "_selected_tool" => Some(self.tooling.selected.map_or(-1.0, f64::from)),
            "_metric" => flag(self.unit() == 1.0),
            "_imperial" => flag(self.unit() != 1.0),
            "_absolute" => flag(!self.modes.incremental),
            "_incremental" => flag(self.modes.incremental),
            "_inverse_time" => flag(self.modes.feed_mode == FeedMode::InverseTime),
            "_units_per_minute" => flag(self.modes.feed_mode == FeedMode::PerMinute),
            "_units_per_rev" => flag(self.modes.feed_mode == FeedMode::PerRevolution),
            "_spindle_on" => flag(self.tooling.direction != 0.0),
            "_task" => flag(true),
            "_feed" => Some(self.modes.feed().unwrap_or(0.0) / self.unit()),
            "_rpm" => self.tooling.speed.or(Some(0.0)),
            "_plane" => Some(10.0 * f64::from(self.modes.plane.code())),
            "_motion_mode" => Some(f64::from(self.modes.motion)),
            "_line" => Some(f64::from(self.calls.here.line)),
            _ => None,
        }
    }
}
