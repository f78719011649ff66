//! Canned cycles for holes, and other moves that are locked to the spindle.

use super::block::{Block, GCode, g_name};
use super::interpreter::{FeedMode, Interpreter};
use crate::diagnostic::{Diagnostic, Result};
use crate::program::recorder::PECK_CLEARANCE_MM;
use crate::toolpath::{Action, Feed};

/// The words that hold from hole to hole, in mm as programmed.
#[derive(Clone, Copy, Default)]
pub struct Cycle {
    code: GCode,
    /// The height at which the run of cycles began.
    start_level: f64,
    r: Option<f64>,
    bottom: Option<f64>,
    /// The K of LinuxCNC's G87.
    top: Option<f64>,
    q: f64,
    /// Haas's first peck, its reduction, and the least one.
    shrinking_pecks: Option<[f64; 3]>,
    dwell: f64,
}

impl Cycle {
    pub fn is_code(code: GCode) -> bool {
        matches!(code, 730 | 740 | 760 | 842 | 843) || ((810..=890).contains(&code) && code.is_multiple_of(10))
    }

    fn peck(&self, index: u32) -> f64 {
        let shrunk = |[first, step, least]: [f64; 3]| (first - step * f64::from(index)).max(least);
        Some(self.shrinking_pecks.map_or(self.q, shrunk)).filter(|&peck| peck > 0.0).unwrap_or(f64::INFINITY)
    }
}

/// Heights along the drilling axis.
#[derive(Clone, Copy)]
struct Levels {
    r: f64,
    bottom: f64,
    clear: f64,
}

impl Interpreter<'_> {
    fn drilling_axis(&self) -> usize {
        self.modes.plane.axes()[2]
    }

    pub fn begin_cycle(&mut self, code: GCode) {
        let fresh = Cycle { start_level: self.position[self.drilling_axis()], ..Cycle::default() };
        self.cycle = Some(Cycle { code, ..self.cycle.unwrap_or(fresh) });
    }

    pub fn run_cycle(&mut self, block: &Block) -> Result<()> {
        self.check_no_corner_waits()?;
        let (Some(mut cycle), axis) = (self.cycle, self.drilling_axis()) else { return Ok(()) };
        cycle.r = self.length(block, b'R').or(cycle.r);
        cycle.bottom = self.length(block, b'X' + axis as u8).or(cycle.bottom);
        cycle.q = self.length(block, b'Q').map_or(cycle.q, f64::abs);
        cycle.dwell = self.dwell_word(block).unwrap_or(cycle.dwell);
        let shrinks = matches!(cycle.code, 730 | 830) && block.get(b'I').is_some();
        if shrinks {
            cycle.shrinking_pecks = Some(self.lengths_or(block, b'I', glam::DVec3::ZERO).abs().to_array());
        } else if cycle.code == 870 && block.get(b'I').or(block.get(b'J')).is_some() {
            cycle.q = self.lengths_or(block, b'I', glam::DVec3::ZERO).truncate().length();
        }
        if cycle.code == 870 && !self.dialect.is_fanuc_like() {
            cycle.top = self.length(block, b'K').or(cycle.top);
        }
        self.cycle = Some(cycle);
        let k_counts = self.dialect != super::Dialect::LinuxCnc && !shrinks && !self.k_is_a_depth(cycle, block);
        let holes = block.whole(b'L')?.or(if k_counts { block.whole(b'K')? } else { None }).unwrap_or(1);
        let levels = self.levels(cycle)?;
        if self.dialect == super::Dialect::Plain && !self.modes.has_named_return {
            self.recorder.say("assumed-cycle-return", 0, Diagnostic::note, || {
                "the cycle has no G98 or G99; assumed G99, as on LinuxCNC, where Fanuc and Haas start in G98".into()
            });
        }
        let displaced = std::mem::take(&mut self.compensation);
        for _ in 0..holes {
            self.spend(64)?;
            self.approach(block, levels)?;
            self.make_hole(cycle, levels)?;
        }
        self.compensation = displaced;
        self.compensation.interrupt();
        Ok(())
    }

    /// Haas's `G73 Q K` clears the chips every K; that changes the time, but not the cut.
    fn k_is_a_depth(&self, cycle: Cycle, block: &Block) -> bool {
        (cycle.code == 730 && !block.lacks_point(b'K')) || cycle.top.is_some()
    }

    fn levels(&self, cycle: Cycle) -> Result<Levels> {
        let missing = |what| Diagnostic::error("bad-cycle", format!("{} has no {what}", g_name(cycle.code)));
        let bottom = cycle.bottom.ok_or_else(|| missing("depth for the bottom of the hole"))?;
        let (r, bottom) = if self.modes.incremental {
            let r = cycle.start_level + cycle.r.unwrap_or(0.0);
            (r, r + bottom)
        } else {
            (cycle.r.unwrap_or(cycle.start_level), bottom)
        };
        let clear = match cycle.code {
            870 if bottom > r => cycle.start_level,
            _ if self.modes.return_to_start => cycle.start_level.max(r),
            _ => r,
        };
        Ok(Levels { r, bottom, clear })
    }

    fn go_to_level(&mut self, level: f64, feed: Feed) -> Result<()> {
        let mut target = self.position;
        target[self.drilling_axis()] = level;
        if !self.modes.incremental {
            self.anchors.place(self.drilling_axis());
        }
        self.go(target, feed)
    }

    fn approach(&mut self, block: &Block, levels: Levels) -> Result<()> {
        let axis = self.drilling_axis();
        // LinuxCNC first rises to R. A Fanuc control crosses at the height it has, and may crash.
        if !self.dialect.is_fanuc_like() && self.position[axis] < levels.r {
            self.go_to_level(levels.r, Feed::Rapid)?;
        }
        let mut target = self.target(block);
        target[axis] = self.position[axis];
        self.turn_as_programmed(block)?;
        self.go(target, Feed::Rapid)
    }

    fn make_hole(&mut self, cycle: Cycle, levels: Levels) -> Result<()> {
        if self.modes.feed_mode == FeedMode::InverseTime {
            return Err(Diagnostic::error("bad-cycle", "a canned cycle cannot run in inverse time; give G94 first"));
        }
        let (feed, turning) = (self.feed(true), self.tooling.direction);
        if cycle.code == 870 {
            return self.back_bore(cycle, levels, feed);
        }
        if levels.bottom > levels.r {
            self.recorder.say("bad-cycle", 0, Diagnostic::warning, || {
                format!("the bottom of this {} hole lies above its R plane", g_name(cycle.code))
            });
        }
        self.go_to_level(levels.r, Feed::Rapid)?;
        match cycle.code {
            730 | 830 => self.peck(cycle, levels, feed)?,
            740 | 840..=843 => self.tap(cycle, levels, feed)?,
            _ => self.go_to_level(levels.bottom, feed)?,
        }
        if matches!(cycle.code, 760 | 820 | 860 | 880 | 890) {
            self.recorder.dwell(cycle.dwell)?;
        }
        match cycle.code {
            850 | 890 => self.go_to_level(levels.r, feed)?,
            // G76 also shifts the one edge off the wall. The tool here is round, so it leaves along the centre.
            760 | 860 => self.tooling.direction = 0.0,
            880 => {
                self.tooling.direction = 0.0;
                self.recorder.event(Action::Stop { optional: false })?;
            }
            _ => {}
        }
        self.go_to_level(levels.clear, Feed::Rapid)?;
        self.tooling.direction = turning;
        Ok(())
    }

    fn peck(&mut self, cycle: Cycle, levels: Levels, feed: Feed) -> Result<()> {
        let mut depth = levels.r;
        for index in 0.. {
            self.spend(16)?;
            depth -= cycle.peck(index);
            if depth <= levels.bottom + 1e-9 {
                break;
            }
            self.go_to_level(depth, feed)?;
            if cycle.code == 830 {
                self.go_to_level(levels.r, Feed::Rapid)?;
            }
            self.go_to_level(depth + PECK_CLEARANCE_MM, Feed::Rapid)?;
        }
        self.go_to_level(levels.bottom, feed)
    }

    /// Rigid tapping starts the spindle itself, so it needs no M3.
    fn tap(&mut self, cycle: Cycle, levels: Levels, feed: Feed) -> Result<()> {
        let inwards = if matches!(cycle.code, 740 | 843) { -1.0 } else { 1.0 };
        let (first, mut depth) = (self.recorder.path.waypoints.len(), levels.r);
        while depth != levels.bottom {
            self.spend(16)?;
            depth = (depth - cycle.peck(0)).max(levels.bottom);
            self.start_spindle(inwards);
            self.go_to_level(depth, feed)?;
            self.recorder.dwell(cycle.dwell)?;
            self.start_spindle(-inwards);
            self.go_to_level(levels.r, feed)?;
        }
        self.start_spindle(inwards);
        self.recorder.synchronise_from(first);
        Ok(())
    }

    /// The bar passes through the hole with its edge shifted clear, then bores from R towards Z.
    fn back_bore(&mut self, cycle: Cycle, levels: Levels, feed: Feed) -> Result<()> {
        // LinuxCNC goes down to Z and bores up to K, where the others go down to R and bore up to Z.
        let goes_to_z = !self.dialect.is_fanuc_like() && levels.bottom < levels.r;
        let (start, end) = match cycle.top {
            Some(top) if goes_to_z => (levels.bottom, if self.modes.incremental { levels.bottom + top } else { top }),
            None if goes_to_z => return Err(Diagnostic::error("bad-cycle", "G87 has no K for the top of its bore")),
            _ => (levels.r, levels.bottom),
        };
        let pass_through = |this: &mut Self, level: f64| {
            let turning = std::mem::take(&mut this.tooling.direction);
            if cycle.q > 0.0 {
                this.recorder.event(Action::Reclamp)?;
                this.recorder.say("unchecked-back-boring", 0, Diagnostic::warning, || {
                    "G87 takes the bar through the hole with its edge shifted; that passage is not checked".into()
                });
            }
            this.go_to_level(level, Feed::Rapid)?;
            this.tooling.direction = turning;
            Ok(())
        };
        if goes_to_z {
            self.go_to_level(levels.r, Feed::Rapid)?;
        }
        pass_through(self, start)?;
        self.go_to_level(end, feed)?;
        self.recorder.dwell(cycle.dwell)?;
        if goes_to_z {
            self.go_to_level(start, feed)?;
        }
        pass_through(self, levels.clear)
    }

    /// G33 cuts a thread, and G33.1 taps and comes back. The pitch is K, or F on a Fanuc control.
    pub fn synchronised_move(&mut self, code: GCode, block: &Block) -> Result<()> {
        let pitch = self.length(block, b'K').or(self.length(block, b'F')).unwrap_or(0.0);
        let feed = pitch * f64::from(self.tooling.rpm().abs());
        if !(1e-6..1e12).contains(&feed) {
            return Err(Diagnostic::error(
                "bad-cycle",
                format!("{} needs a pitch and a turning spindle", g_name(code)),
            ));
        }
        self.prepare_move(block);
        let (target, turning) = (self.target(block), self.tooling.direction);
        let top = target.with_z(self.position.z);
        if code == 331 {
            self.go(top, Feed::Rapid)?;
        }
        let first = self.recorder.path.waypoints.len();
        self.go(target, Feed::PerMinute(feed))?;
        if code == 331 {
            self.tooling.direction = -turning;
            self.go(top, Feed::PerMinute(feed))?;
            self.tooling.direction = turning;
        }
        self.recorder.synchronise_from(first);
        Ok(())
    }
}
