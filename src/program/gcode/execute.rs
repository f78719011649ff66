//! What each G and M code does, in the order that a control works through a block.

use super::Dialect;
use super::block::{AXES, Block, GCode, g_name, letters};
use super::cycles::Cycle;
use super::interpreter::{FeedMode, Interpreter, Modes};
use super::motion::Plane;
use super::rotary::TipControl;
use crate::diagnostic::{Diagnostic, Result};
use crate::geometry::MM_PER_INCH;

const ALL_WORDS: u32 = !0;

/// Codes that move the tool, or change what later words mean, in ways that are not simulated.
fn unsupported(code: GCode) -> Option<&'static str> {
    Some(match code {
        22 | 23 | 24 | 32 | 33 | 34 => "an involute, exponential or spatial arc",
        52 | 53 | 61 | 62 => "NURBS interpolation",
        70 | 71 | 1070 => "a lathe's diameter mode or cylindrical interpolation",
        121 | 1120 => "polar interpolation",
        120 | 130 | 1500 => "a pocket cycle",
        310 | 350 | 360 | 370 | 382..=385 | 1360 => "a probing move, which stops where the probe touches",
        412..=416 | 422..=426 | 1410 => "three-dimensional cutter compensation",
        432 | 450 | 460 | 480 => "an added tool offset",
        470 => "engraving or an added tool offset",
        661 => "a macro call after every block",
        683 | 684 => "a tilted plane that is set from the tool's axis or from another plane",
        700 | 710 | 720 => "a bolt-hole pattern or a lathe cycle",
        750 | 770 | 780 | 790 => "a cycle of another kind of machine",
        960 => "constant surface speed",
        1740 | 1840 => "tapping along a slanted line",
        _ => return None,
    })
}

/// Look-ahead, smoothing, stroke limits, and the ends of modes that are never on. None changes the path.
fn is_harmless(code: GCode) -> bool {
    matches!(code, 80 | 90 | 110 | 131 | 220 | 230 | 250 | 260 | 401 | 610 | 611 | 620 | 630 | 640 | 970)
        || matches!(code, 1030 | 1130 | 1300 | 1310 | 1870 | 3320)
}

impl Interpreter<'_> {
    #[inline]
    pub fn execute(&mut self, block: &mut Block) -> Result<()> {
        if block.g.is_empty() && block.m.is_empty() && !block.has_any(letters("DHSTUVWE")) {
            self.set_feed(block)?;
            return self.move_as_programmed(block);
        }
        if block.calls_macro() {
            return self.call_macro(block);
        }
        let codes = block.g.clone();
        // The units and the distance mode hold for the whole block, wherever they stand in it.
        let others: smallvec::SmallVec<[GCode; 8]> = codes.into_iter().filter(|&code| !self.set_mode(code)).collect();
        self.set_feed(block)?;
        self.machine_functions(block)?;
        let is_move = |code: GCode| matches!(code, 270..=301 | 530..=536);
        for pass in [false, true] {
            for &code in others.iter().filter(|&&code| is_move(code) == pass) {
                let used = self.g_code(code, block)?;
                block.remove(used);
            }
        }
        self.offset_words(block)?;
        if block.has_any(letters("UVW")) || (block.has_any(letters("E")) && block.m.is_empty()) {
            self.not_simulated("U, V, W or E", "an axis that milltwin's machines lack, or part of a number like 1e-3");
        }
        let calls = block.m.iter().any(|code| matches!(code, 97..=99 | 198));
        if calls {
            let mut moves = block.clone();
            moves.remove(letters("PLKQ"));
            self.move_as_programmed(&moves)?;
        } else {
            self.move_as_programmed(block)?;
        }
        block.m.iter().try_for_each(|&code| self.after_move(code, block))
    }

    /// Whether `code` is one that only sets a mode.
    fn set_mode(&mut self, code: GCode) -> bool {
        let modes = &mut self.modes;
        match code {
            0 | 10 | 20 | 30 => (modes.motion, self.cycle) = (code, None),
            150 | 160 => modes.polar = code == 160,
            170 => modes.plane = Plane::Xy,
            180 => modes.plane = Plane::Zx,
            190 => modes.plane = Plane::Yz,
            200 => modes.unit = Some(MM_PER_INCH),
            210 => modes.unit = Some(1.0),
            800 => self.cycle = None,
            900 | 910 => modes.incremental = code == 910,
            901 | 911 => modes.absolute_centres = code == 901,
            930 => modes.feed_mode = FeedMode::InverseTime,
            940 => modes.feed_mode = FeedMode::PerMinute,
            950 => modes.feed_mode = FeedMode::PerRevolution,
            980 | 990 => (modes.return_to_start, modes.has_named_return) = (code == 980, true),
            _ => return false,
        }
        true
    }

    #[inline]
    fn set_feed(&mut self, block: &Block) -> Result<()> {
        let Some(feed) = block.get(b'F') else { return Ok(()) };
        if feed != 0.0 && !(1e-6..=1e12).contains(&feed) {
            return Err(Diagnostic::error("bad-gcode", format!("F{feed} is no feed that a machine can run")));
        }
        let unit = if self.modes.feed_mode == FeedMode::InverseTime { 1.0 } else { self.unit() };
        self.modes.feeds[self.modes.feed_mode as usize] = (feed > 0.0).then_some(feed * unit);
        Ok(())
    }

    /// Carries out a code, and returns the letters that it has used up.
    fn g_code(&mut self, code: GCode, block: &Block) -> Result<u32> {
        const POINT_AND_ANGLES: u32 = letters("XYZIJKRPQ");
        let fanuc = self.dialect.is_fanuc_like();
        match code {
            40 => return self.dwell(block),
            // Look-ahead is `G5.1 Q1`, which may list axes too.
            51 if block.has_any(letters("Q")) => return Ok(ALL_WORDS),
            50 | 51 if !fanuc && block.has_any(letters("XYIJ")) => (self.modes.motion, self.cycle) = (code, None),
            50 | 51 | 54 => return Ok(ALL_WORDS),
            544 => return Ok(letters("PQ")),
            120 | 130 if fanuc => return self.circular_pocket(code, block).map(|()| ALL_WORDS),
            100 => return self.set_data(block).map(|()| ALL_WORDS),
            270 | 600 => return self.position_once(block).map(|()| AXES),
            280 | 300 => return self.return_home(code, block).map(|()| ALL_WORDS),
            281 | 301 if !block.has_any(AXES) => {
                self.frames.homes[usize::from(code == 301)] = self.tip - self.machine_zero()
            }
            290 => return self.return_from_home(block).map(|()| AXES),
            330 | 331 => return self.synchronised_move(code, block).map(|()| ALL_WORDS),
            400 => self.cancel_compensation(),
            410 | 411 | 420 | 421 => return self.start_compensation(code, block).map(|()| letters("D")),
            430 | 440 => self.apply_length(code == 440),
            431 => return Ok(self.dynamic_length(block)),
            434 | 2340 => self.set_tip_control(TipControl::Angles),
            435 => self.set_tip_control(TipControl::Vector),
            490 => self.cancel_length(),
            500 => self.scale(code, block)?,
            510 => return self.scale(code, block).map(|()| POINT_AND_ANGLES),
            501 | 511 | 1000 | 1010 => return Ok(self.mirror(code, block)),
            520 => return Ok(self.local_offset(block)),
            530 => return self.machine_coordinates(block).map(|()| AXES),
            531 | 533 | 536 | 2530 => return self.align_tool(code, block),
            540..=593 | 1100..=1290 | 1540 if let Some(used) = self.select_offset(code, block)? => return Ok(used),
            542 => self.set_dynamic_offset(block.get(b'P') != Some(0.0)),
            2540 | 2550 => self.set_dynamic_offset(code == 2540),
            670 => self.calls.modal = None,
            680 => return self.rotate(block).map(|()| POINT_AND_ANGLES),
            682 | 2680 => return self.tilt_plane(code, block).map(|()| POINT_AND_ANGLES),
            690 | 2690 => self.cancel_rotation(),
            920..=923 => return Ok(self.shift_origin(code, block)),
            760 if self.dialect == Dialect::LinuxCnc => return Ok(self.unknown_g(code, block)),
            _ if Cycle::is_code(code) => self.begin_cycle(code),
            220 | 640 | 1030 | 1310 | 1870 => return Ok(if code == 220 { ALL_WORDS } else { letters("PQRE") }),
            _ if is_harmless(code) => {}
            _ => return Ok(self.unknown_g(code, block)),
        }
        Ok(0)
    }

    fn unknown_g(&mut self, code: GCode, block: &Block) -> u32 {
        let has_geometry = block.has_any(AXES | letters("IJKRUVW"));
        match unsupported(code).or(has_geometry.then_some("an unknown code with coordinates")) {
            Some(what) => self.not_simulated(&g_name(code), what),
            None => self.recorder.say("unknown-code", code, Diagnostic::warning, || {
                format!("{} is unknown; it has no coordinates, and is taken to move nothing", g_name(code))
            }),
        }
        if has_geometry { ALL_WORDS } else { 0 }
    }

    /// G4. Beside a P, an X is a move.
    fn dwell(&mut self, block: &Block) -> Result<u32> {
        let by_p = self.dwell_word(block);
        self.recorder.dwell(by_p.or(block.get(b'X')).or(block.get(b'U')).unwrap_or(0.0))?;
        Ok(if by_p.is_some() { letters("P") } else { letters("XU") })
    }

    /// P in seconds. Fanuc and Haas count milliseconds unless there is a decimal point, and nobody dwells for minutes.
    pub fn dwell_word(&self, block: &Block) -> Option<f64> {
        let is_long = self.dialect == Dialect::Plain && block.get(b'P').is_some_and(|time| time >= 100.0);
        let in_milliseconds = (self.dialect.is_fanuc_like() || is_long) && block.lacks_point(b'P');
        block.get(b'P').map(|time| if in_milliseconds { time / 1e3 } else { time })
    }

    /// The S, T and M words that act before the block's move.
    fn machine_functions(&mut self, block: &Block) -> Result<()> {
        self.speed_and_tool_words(block)?;
        if block.m.contains(&6) && !self.changes_tool_at_home(block) {
            self.change_tool()?;
        }
        for &code in &block.m {
            match code {
                3 | 13 => self.start_spindle(1.0),
                4 | 14 => self.start_spindle(-1.0),
                5 if !self.dialect.is_fanuc_like() => self.tooling.direction = 0.0,
                61 if block.get(b'Q').is_some() => {
                    self.tooling.selected = block.whole(b'Q')?;
                    self.change_tool()?;
                }
                70 => self.saved_modes = Some(self.modes),
                72 => self.modes = Modes { motion: self.modes.motion, ..self.saved_modes.unwrap_or(self.modes) },
                128 | 428 => self.set_tip_control(TipControl::Angles),
                129 | 429 => self.set_tip_control(TipControl::Off),
                60 => self.not_simulated("M60", "a pallet change"),
                73 => self.calls.restore_on_return(self.modes),
                // Handled after the move; or coolant, clamps, conveyors, overrides and outputs.
                0..=2 | 5..=12 | 19 | 29..=31 | 33 | 48..=53 | 62..=65 | 67 | 68 | 71 | 88 | 89 | 97..=99 | 198 => {}
                _ => self.recorder.say("unknown-code", ('M', code), Diagnostic::warning, || {
                    format!("M{code} is unknown, and is taken to move nothing")
                }),
            }
        }
        Ok(())
    }

    /// `G91 G28 Z0 M6` retracts with the old tool.
    fn changes_tool_at_home(&self, block: &Block) -> bool {
        block.has_g(280) || block.has_g(300)
    }

    fn after_move(&mut self, code: u32, block: &Block) -> Result<()> {
        match code {
            0 | 1 => self.stop(code == 1)?,
            2 | 30 => self.finished = true,
            5 | 19 => self.tooling.direction = 0.0,
            6 if self.changes_tool_at_home(block) => self.change_tool()?,
            97 => self.call_local(block)?,
            98 | 198 => self.call_subprogram(block)?,
            99 => self.end_subprogram(block)?,
            _ => {}
        }
        Ok(())
    }
}
