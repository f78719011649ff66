//! The control's state, and the loop that reads a line and carries it out.

use super::block::{Block, Corner, GCode, ROTARY_AXES, letters};
use super::calls::Calls;
use super::comments::Comments;
use super::compensation::Compensation;
use super::corners::PendingCorner;
use super::cycles::Cycle;
use super::dialect::needs_points;
use super::edit::Trace;
use super::expression::Evaluator;
use super::flow::Rest;
use super::frames::Frames;
use super::length::LengthOffset;
use super::lexer::{Lexer, TokenKind};
use super::motion::Plane;
use super::rotary::Rotary;
use super::tooling::Tooling;
use super::variables::Variables;
use super::{Context, Dialect};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits};
use crate::geometry::MM_PER_INCH;
use crate::program::recorder::{Recorder, count_lines};
use crate::toolpath::{Anchors, Toolpath};
use glam::DVec3;
use std::sync::Arc;

/// The code of a stop that is settled by reading the program again in inches.
pub const MEANT_IN_INCHES: &str = "assumed-inches";

/// What running a line costs besides its bytes.
const WORK_PER_LINE: usize = 16;

pub fn work_of(text: &str) -> usize {
    text.len() + WORK_PER_LINE * count_lines(text)
}

/// In the order of G93, G94 and G95.
#[derive(Clone, Copy, PartialEq)]
pub enum FeedMode {
    InverseTime,
    PerMinute,
    PerRevolution,
}

#[derive(Clone, Copy)]
pub struct Modes {
    pub motion: GCode,
    pub plane: Plane,
    /// Millimetres in a unit; None until G20 or G21.
    pub unit: Option<f64>,
    pub incremental: bool,
    pub absolute_centres: bool,
    pub polar: bool,
    pub feed_mode: FeedMode,
    /// The last F of each mode, in mm where it is a length.
    pub feeds: [Option<f64>; 3],
    /// G98.
    pub return_to_start: bool,
    pub has_named_return: bool,
}

impl Modes {
    pub fn feed(&self) -> Option<f64> {
        self.feeds[self.feed_mode as usize]
    }
}

pub struct Interpreter<'a> {
    pub context: &'a Context,
    pub dialect: Dialect,
    pub recorder: Recorder<'a>,
    pub modes: Modes,
    /// What M70 stored.
    pub saved_modes: Option<Modes>,
    /// The program moved before it named its units.
    pub assumes_units: bool,
    /// The programmed point in the program's coordinates, in mm, and the same in the workpiece's.
    pub position: DVec3,
    pub tip: DVec3,
    pub anchors: Anchors,
    pub frames: Frames,
    pub rotary: Rotary,
    pub tooling: Tooling,
    pub length_offset: LengthOffset,
    pub compensation: Compensation,
    pub corner: Option<PendingCorner>,
    pub cycle: Option<Cycle>,
    /// Where a G5 spline's first control point lies from its start, if it continues the last one.
    pub spline_lead: Option<DVec3>,
    pub comments: Comments,
    pub variables: Variables,
    pub calls: Calls,
    pub work_left: usize,
    pub finished: bool,
    /// Looked up at the first coordinate without a point.
    pub needs_points: Option<bool>,
    /// Kept only for a program that is to be edited.
    pub trace: Option<&'a mut Trace>,
}

impl<'a> Interpreter<'a> {
    pub fn new(source: Arc<Source>, context: &'a Context, diagnostics: &'a mut Diagnostics) -> Result<Self> {
        let dialect = Dialect::of(&source.text);
        let frames = Frames::new(context);
        Ok(Self {
            context,
            dialect,
            modes: Modes {
                motion: 0,
                plane: Plane::Xy,
                unit: context.inches.then_some(MM_PER_INCH),
                incremental: false,
                absolute_centres: false,
                polar: false,
                feed_mode: FeedMode::PerMinute,
                feeds: [None; 3],
                return_to_start: dialect.is_fanuc_like(),
                has_named_return: false,
            },
            saved_modes: None,
            assumes_units: false,
            position: frames.to_program(context.start),
            tip: context.start,
            anchors: Anchors::LOOSE,
            frames,
            rotary: Rotary::default(),
            tooling: Tooling::default(),
            length_offset: LengthOffset::default(),
            compensation: Compensation::default(),
            corner: None,
            cycle: None,
            spline_lead: None,
            comments: Comments::default(),
            variables: Variables::new(),
            work_left: work_of(&source.text) + limits::REPEATED_BYTES,
            finished: false,
            needs_points: None,
            trace: None,
            recorder: Recorder::new(source.clone(), context, diagnostics)?,
            calls: Calls::new(source),
        })
    }

    pub fn run(mut self) -> Result<Toolpath> {
        while !self.finished {
            self.run_file().map_err(|error| self.recorder.locate(error))?;
        }
        self.check_no_corner_waits().map_err(|error| self.recorder.locate(error))?;
        if self.seems_to_be_in_inches() {
            let message = "the program has no G20 or G21; assumed inches, from its tools and its size";
            return Err(Diagnostic::warning(MEANT_IN_INCHES, message));
        }
        self.check_rest();
        self.adopt_header();
        Ok(self.recorder.finish())
    }

    /// At the end of a file that no M2 or M30 has ended.
    fn check_tape_is_whole(&mut self, text: &str) {
        if text.trim_start().starts_with('%') && !text.trim_end().ends_with('%') {
            self.recorder.say("truncated-file", 0, Diagnostic::warning, || {
                "the file begins with `%`, but ends with no M30, M2 or `%`; was it cut short?".into()
            });
        }
    }

    /// Moves behind the end of a program that never calls or jumps are most likely a second program.
    fn check_rest(&mut self) {
        let Some(rest) = self.calls.unreachable_rest() else { return };
        let is_move = |line: &str| {
            let mut kinds = Lexer::new(line).map(|token| token.kind);
            kinds.clone().all(|kind| kind != TokenKind::Statement)
                && kinds.any(|kind| matches!(kind, TokenKind::Word { letter: b'X'..=b'Z', .. }))
        };
        if let Some(index) = rest.lines().position(is_move) {
            self.recorder.say_moves_after_end(self.calls.next.line + index as u32);
        }
    }

    /// Runs lines until another file is called or returned to.
    fn run_file(&mut self) -> Result<()> {
        let (file, source) = (self.calls.file, self.calls.source().clone());
        self.recorder.source = file as u16;
        let mut block = Block::default();
        while self.calls.file == file && !self.finished {
            let Some((line, next)) = self.calls.next.read(&source.text) else {
                self.finished = true;
                if self.calls.is_in_subprogram() {
                    return Err(Diagnostic::error("bad-gcode", "the file ends inside a subprogram, with no M99"));
                }
                self.check_tape_is_whole(&source.text);
                break;
            };
            (self.calls.here, self.calls.next) = (self.calls.next, next);
            self.recorder.line = self.calls.here.line;
            self.spend(line.len() + WORK_PER_LINE)?;
            block.clear();
            self.read_line(line, &mut block)?;
            if !self.variables.assigned.is_empty() {
                self.apply_assignments()?;
            }
            self.execute(&mut block)?;
            if let Some(trace) = self.trace.take() {
                trace.note(self, &block);
                self.trace = Some(trace);
            }
        }
        Ok(())
    }

    fn read_line(&mut self, line: &str, block: &mut Block) -> Result<()> {
        let mut lexer = Lexer::new(line);
        while let Some(token) = lexer.next() {
            match token.kind {
                TokenKind::Word { letter, value, has_point } => block.add(letter, value, has_point)?,
                TokenKind::Computed { letter } => {
                    if let Some(value) = self.computed(&line[token.span])? {
                        // A computed dwell counts as the same number written plainly would.
                        block.add(letter, value, letter != b'P' || value.fract() != 0.0)?;
                    }
                }
                TokenKind::Comment => self.comment(&line[token.span.clone()], &line[..token.span.start])?,
                TokenKind::Slash if token.span.len() > 1 && !block.is_empty() => {
                    let message = "a word cannot hold a fraction; write a decimal, or divide inside `[` and `]`";
                    return Err(Diagnostic::error("bad-gcode", message));
                }
                TokenKind::Slash if self.context.block_delete => break,
                TokenKind::Slash => self.recorder.say("block-delete", 0, Diagnostic::note, || {
                    "lines that begin with a slash are run, as with the block-delete switch off".into()
                }),
                TokenKind::Comma => block.corner = Some(self.corner_word(line, &mut lexer)?),
                TokenKind::Statement => {
                    lexer.seek(token.span.start);
                    if self.statement(&mut lexer, block)? == Rest::Skip {
                        break;
                    }
                }
            }
        }
        if self.context.least_increments && !block.calls_macro() && block.m.iter().all(|&code| code != 98) {
            let inches = block.has_g(200) || (self.unit() > 1.0 && !block.has_g(210));
            let turns = if block.has_g(680) { letters("R") } else { ROTARY_AXES };
            let counts =
                if self.cycle.is_some() || block.g.iter().any(|&code| Cycle::is_code(code)) { "K" } else { "" };
            block.scale_pointless(letters("XYZIJKRQ") & !turns & !letters(counts), if inches { 1e-4 } else { 1e-3 });
            block.scale_pointless(turns, 1e-3);
        } else if self.needs_points != Some(false) {
            self.check_points(block);
        }
        Ok(())
    }

    /// A forgotten point turns a retract to `Z50.` into a rapid to Z0.05.
    fn check_points(&mut self, block: &Block) {
        let pointless =
            |&letter: &u8| Some((letter, block.get(letter).filter(|&n| n != 0.0 && block.lacks_point(letter))?));
        let Some((letter, value)) = b"XYZR".iter().find_map(pointless) else { return };
        let look_up =
            || self.dialect != Dialect::LinuxCnc && needs_points(&self.recorder.path.sources[0].text, self.dialect);
        // The X of a dwell and the arguments of a call are no coordinates.
        if *self.needs_points.get_or_insert_with(look_up) && !block.has_g(40) && !block.calls_macro() {
            self.recorder.say("missing-point", (letter, value.to_bits()), Diagnostic::warning, || {
                format!(
                    "{}{value} lacks the decimal point that the other coordinates have. It is read as whole units, \
                     but a Fanuc or Haas control may read it as least increments",
                    letter as char
                )
            });
        }
    }

    fn computed(&mut self, word: &str) -> Result<Option<f64>> {
        Evaluator::new(&mut Lexer::new(&word[1..]), self).operand()
    }

    fn corner_word(&mut self, line: &str, lexer: &mut Lexer) -> Result<Corner> {
        let word = match lexer.next() {
            Some(token) => match token.kind {
                TokenKind::Word { letter, value, .. } => Some((letter, value)),
                TokenKind::Computed { letter } => self.computed(&line[token.span])?.map(|value| (letter, value)),
                _ => None,
            },
            None => None,
        };
        match word {
            Some((b'R', size)) => Ok(Corner::Round(size.abs() * self.unit())),
            Some((b'C', size)) => Ok(Corner::Chamfer(size.abs() * self.unit())),
            _ => Err(Diagnostic::error("bad-gcode", "a comma stands only before R or C; decimals take a point")),
        }
    }

    /// Counts work against the limit that stops endless loops.
    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(bytes).ok_or_else(endless)?;
        Ok(())
    }

    pub fn unit(&self) -> f64 {
        self.modes.unit.unwrap_or(1.0)
    }

    /// A word that is a length, in mm.
    #[inline]
    pub fn length(&self, block: &Block, letter: u8) -> Option<f64> {
        block.get(letter).map(|value| value * self.unit())
    }

    /// `base` with those of three neighbouring letters, such as X, Y and Z, that the block has.
    pub fn lengths_or(&self, block: &Block, first: u8, base: DVec3) -> DVec3 {
        DVec3::from_array(std::array::from_fn(|axis| self.length(block, first + axis as u8).unwrap_or(base[axis])))
    }

    /// Reports something that may move the tool on a real machine and does not here.
    pub fn not_simulated(&mut self, name: &str, what: &str) {
        self.recorder.say("not-simulated", name, Diagnostic::error, || {
            format!("{name} is {what}. It is not simulated, so the real path may differ from here on")
        });
    }
}

fn endless() -> Diagnostic {
    let megabytes = limits::REPEATED_BYTES / 1_000_000;
    let message =
        format!("loops, calls and cycles have repeated more than the limit of {megabytes} MB of program text");
    Diagnostic::error("endless-loop", message + "; is this an endless loop?")
}
