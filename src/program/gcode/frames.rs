//! From the program's coordinates to the workpiece's: offsets, rotation, scaling and mirrors.

use super::block::{AXES, Block, GCode, ROTARY_AXES, g_name, letters};
use super::interpreter::Interpreter;
use super::motion::Plane;
use super::{Context, Dialect};
use crate::diagnostic::{Diagnostic, Result};
use crate::toolpath::Arc;
use glam::{DAffine3, DQuat, DVec3};
use std::collections::{BTreeMap, BTreeSet};

/// G54.1 P1 and G154 P1 are the offset after this number, and so on.
pub const EXTENDED_OFFSETS: u32 = 100;

#[derive(Clone, Copy, Default)]
struct WorkOffset {
    origin: DVec3,
    degrees: f64,
    /// The axes that the program has set in machine coordinates.
    from_machine: [bool; 3],
}

pub struct Frames {
    pub active: u32,
    pub active_is_in_use: bool,
    offsets: BTreeMap<u32, WorkOffset>,
    used: BTreeSet<u32>,
    /// Where the workpiece's origin is on the machine that the program was written for.
    workpiece_on_machine: DVec3,
    /// G92, what G92.2 put aside, and G52.
    shift: DVec3,
    suspended_shift: DVec3,
    local: DVec3,
    /// The turn of the table, where the control follows it.
    pub table: Option<DQuat>,
    pub tilt: Option<DAffine3>,
    pub rotation: DAffine3,
    scale: DAffine3,
    mirror: DAffine3,
    /// Where G28 and G30 go from machine zero, and the point that they went by.
    pub homes: [DVec3; 2],
    pub way_home: DVec3,
    whole: DAffine3,
    only_shifts: bool,
}

impl Frames {
    pub fn new(context: &Context) -> Self {
        let given = |(&number, &origin)| (number, WorkOffset { origin, ..WorkOffset::default() });
        let mut frames = Self {
            active: 1,
            active_is_in_use: false,
            offsets: context.work_offsets.iter().map(given).collect(),
            used: BTreeSet::new(),
            workpiece_on_machine: DVec3::ZERO,
            shift: DVec3::ZERO,
            suspended_shift: DVec3::ZERO,
            local: DVec3::ZERO,
            table: None,
            tilt: None,
            rotation: DAffine3::IDENTITY,
            scale: DAffine3::IDENTITY,
            mirror: DAffine3::IDENTITY,
            homes: [DVec3::ZERO; 2],
            way_home: context.start,
            whole: DAffine3::IDENTITY,
            only_shifts: true,
        };
        frames.compose();
        frames
    }

    fn offset(&self, number: u32) -> WorkOffset {
        self.offsets.get(&number).copied().unwrap_or_default()
    }

    /// The active offset with G92 and G52, in which a tilted plane is given.
    pub fn base(&self) -> DAffine3 {
        let offset = self.offset(self.active);
        let turn = self.table.unwrap_or_default() * DQuat::from_rotation_z(offset.degrees.to_radians());
        DAffine3::from_rotation_translation(turn, offset.origin) * DAffine3::from_translation(self.shift + self.local)
    }

    pub fn compose(&mut self) {
        self.whole = self.base() * self.tilt.unwrap_or_default() * self.mirror * self.rotation * self.scale;
        self.only_shifts = self.whole.matrix3 == glam::DMat3::IDENTITY;
    }

    #[inline]
    pub fn to_workpiece(&self, point: DVec3) -> DVec3 {
        if self.only_shifts { point + self.whole.translation } else { self.whole.transform_point3(point) }
    }

    pub fn to_program(&self, point: DVec3) -> DVec3 {
        self.whole.inverse().transform_point3(point)
    }

    pub fn direction(&self, vector: DVec3) -> DVec3 {
        self.whole.transform_vector3(vector)
    }

    /// The plane's normal on the workpiece, turned over by a mirror so that left and clockwise keep their meaning.
    pub fn normal(&self, plane: Plane) -> DVec3 {
        let [first, second, _] = plane.axes().map(|axis| self.whole.matrix3.col(axis));
        first.cross(second).normalize()
    }

    pub fn arc_on_workpiece(&self, arc: Arc, plane: Plane) -> Result<Arc> {
        let centre = self.to_workpiece(arc.centre);
        if self.only_shifts {
            return Ok(Arc { centre, ..arc });
        }
        let [first, second, _] = plane.axes().map(|axis| self.whole.matrix3.col(axis).length());
        if (first / second - 1.0).abs() > 1e-9 {
            return Err(Diagnostic::error("bad-arc", "an arc cannot be scaled by two different factors in its plane"));
        }
        Ok(Arc { centre, normal: self.normal(plane), ..arc })
    }

    pub fn on_machine(&self, number: u32) -> DVec3 {
        self.offset(number).origin + self.workpiece_on_machine
    }

    pub fn set_from_machine(&mut self, number: u32, axis: usize, mm: f64) {
        let offset = self.offsets.entry(number).or_default();
        (offset.origin[axis], offset.from_machine[axis]) = (mm - self.workpiece_on_machine[axis], true);
    }

    /// Takes the active offset to lie at `origin` on the workpiece, and moves the others that were set with it.
    fn anchor(&mut self, origin: DVec3) {
        let active = self.offset(self.active);
        self.workpiece_on_machine = DVec3::select(active.from_machine.into(), active.origin - origin, DVec3::ZERO);
        for offset in self.offsets.values_mut() {
            offset.origin -= DVec3::select(offset.from_machine.into(), self.workpiece_on_machine, DVec3::ZERO);
        }
    }
}

fn about(centre: DVec3, change: DAffine3) -> DAffine3 {
    DAffine3::from_translation(centre) * change * DAffine3::from_translation(-centre)
}

fn offset_name(number: u32) -> String {
    match number {
        0..=6 => format!("G{}", 53 + number),
        7..=9 => format!("G59.{}", number - 6),
        _ => format!("G54.1 P{}", number.saturating_sub(EXTENDED_OFFSETS)),
    }
}

impl Interpreter<'_> {
    /// Changes the coordinates under a tool that stays where it is.
    pub fn reframe(&mut self, change: impl FnOnce(&mut Frames)) {
        let old = self.frames.whole;
        change(&mut self.frames);
        self.frames.compose();
        if self.frames.whole != old || self.frames.to_workpiece(self.position) != self.tip {
            self.position = self.frames.to_program(self.tip);
        }
    }

    /// Before the first move in a newly chosen work offset.
    pub fn begin_using_offset(&mut self) {
        let number = self.frames.active;
        if self.frames.used.is_empty() && self.context.stock_at_first_offset {
            let origin = self.context.work_offsets.get(&number).copied().unwrap_or_default();
            self.reframe(|frames| frames.anchor(origin));
        }
        let first = *self.frames.used.first().unwrap_or(&number);
        if first != number && !self.frames.offsets.contains_key(&number) {
            self.recorder.say("assumed-offset", number, Diagnostic::warning, || {
                let (name, first) = (offset_name(number), offset_name(first));
                format!("the program works in {first} and in {name}, whose origin is not given; assumed 0, 0, 0")
            });
        }
        self.frames.used.insert(number);
        self.frames.active_is_in_use = true;
    }

    /// The letters that `code` uses up, if it chooses a work offset.
    pub fn select_offset(&mut self, code: GCode, block: &Block) -> Result<Option<u32>> {
        let extended = if matches!(code, 541 | 1540) || (code == 540 && self.cycle.is_none() && block.g.len() == 1) {
            block.whole(b'P')?
        } else {
            None
        };
        let number = match code {
            _ if let Some(index) = extended => EXTENDED_OFFSETS + index,
            541 | 1540 => EXTENDED_OFFSETS + 1,
            540..=590 if code.is_multiple_of(10) => code / 10 - 53,
            591..=593 => code - 584,
            1100..=1290 if code.is_multiple_of(10) && self.dialect == Dialect::Haas => {
                EXTENDED_OFFSETS + code / 10 - 109
            }
            _ => return Ok(None),
        };
        self.frames.active_is_in_use &= number == self.frames.active;
        self.reframe(|frames| frames.active = number);
        Ok(Some(if extended.is_some() { letters("P") } else { 0 }))
    }

    /// G10.
    pub fn set_data(&mut self, block: &Block) -> Result<()> {
        let (kind, number) = (block.whole(b'L')?, block.whole(b'P')?.unwrap_or(0));
        let fanuc = self.dialect.is_fanuc_like();
        let chosen = if number == 0 { self.frames.active } else { number };
        match kind {
            Some(2) if number == 0 && fanuc => {
                let shift = self.lengths_or(block, b'X', DVec3::ZERO);
                if shift != DVec3::ZERO {
                    self.not_simulated("G10 L2 P0", "a shift of all work offsets");
                }
            }
            Some(2) => self.set_offset(chosen, block),
            Some(20) if fanuc => self.set_offset(EXTENDED_OFFSETS + number, block),
            Some(20) if self.declares_start(block) => {}
            Some(20) => {
                let here = self.tip - self.frames.shift - self.frames.local;
                let old = here - self.frames.offset(chosen).origin;
                let origin = here - self.lengths_or(block, b'X', old);
                self.reframe(|frames| frames.offsets.entry(chosen).or_default().origin = origin);
            }
            Some(kind @ (1 | 10..=13)) => self.set_tool_data(kind, number, block),
            _ => self.not_simulated("This form of G10", "a change of the control's settings"),
        }
        self.check_rotary_offset("G10 with A, B or C", block);
        Ok(())
    }

    fn check_rotary_offset(&mut self, name: &str, block: &Block) {
        if b"ABC".iter().any(|&axis| block.get(axis).is_some_and(|degrees| degrees != 0.0)) {
            self.not_simulated(name, "an offset of a rotary axis");
        }
    }

    fn set_offset(&mut self, number: u32, block: &Block) {
        let words = [b'X', b'Y', b'Z'].map(|letter| self.length(block, letter));
        let adds = self.modes.incremental && self.dialect.is_fanuc_like();
        self.reframe(|frames| {
            for (axis, mm) in words.into_iter().enumerate().filter_map(|(axis, mm)| Some((axis, mm?))) {
                if adds {
                    frames.offsets.entry(number).or_default().origin[axis] += mm;
                } else {
                    frames.set_from_machine(number, axis, mm);
                }
            }
            if let Some(degrees) = block.get(b'R') {
                frames.offsets.entry(number).or_default().degrees = degrees;
            }
        });
    }

    /// A G92 or G10 L20 before any move on the part tells where the operator has put the tool; it moves no origin.
    fn declares_start(&mut self, block: &Block) -> bool {
        if !self.context.stock_at_first_offset || !self.frames.used.is_empty() {
            return false;
        }
        if self.recorder.path.waypoints.is_empty() {
            self.advance(self.lengths_or(block, b'X', self.position));
            self.recorder.path.start = self.tip;
        }
        self.recorder.say("assumed-start", 0, Diagnostic::note, || {
            "this line is taken to say where the tool stands on the part, so the origin stays where it is".into()
        });
        true
    }

    /// G92 to G92.3.
    pub fn shift_origin(&mut self, code: GCode, block: &Block) -> u32 {
        if code == 920 {
            self.rename_angles(block);
            if self.declares_start(block) {
                return AXES;
            }
        } else if code == 921 {
            self.rotary.shift = DVec3::ZERO;
        }
        let change = self.position - self.lengths_or(block, b'X', self.position);
        self.reframe(|frames| match code {
            920 => frames.shift += change,
            921 => (frames.shift, frames.suspended_shift, frames.local) = (DVec3::ZERO, DVec3::ZERO, DVec3::ZERO),
            922 => frames.suspended_shift = std::mem::take(&mut frames.shift),
            _ => frames.shift = frames.suspended_shift,
        });
        AXES
    }

    /// G52.
    pub fn local_offset(&mut self, block: &Block) -> u32 {
        self.check_rotary_offset("G52 with A, B or C", block);
        let local = self.lengths_or(block, b'X', self.frames.local);
        self.reframe(|frames| frames.local = local);
        AXES
    }

    /// G68, about the plane's normal or about I, J and K.
    pub fn rotate(&mut self, block: &Block) -> Result<()> {
        let radians =
            block.get(b'R').ok_or_else(|| Diagnostic::error("bad-gcode", "G68 needs its angle, R"))?.to_radians();
        if let Some(axis) = self.lengths_or(block, b'I', DVec3::ZERO).try_normalize() {
            let turn = DQuat::from_axis_angle(axis, radians);
            let plane = DAffine3::from_rotation_translation(turn, self.lengths_or(block, b'X', DVec3::ZERO));
            self.change_rotary_mode(|this| this.frames.tilt = Some(this.frames.tilt.unwrap_or_default() * plane));
            return Ok(());
        }
        let unturned = self.frames.rotation.transform_point3(self.position);
        let turn = about(
            self.lengths_or(block, b'X', unturned),
            DAffine3::from_axis_angle(self.modes.plane.normal(), radians),
        );
        let before = if self.modes.incremental { self.frames.rotation } else { DAffine3::IDENTITY };
        self.reframe(|frames| frames.rotation = turn * before);
        Ok(())
    }

    /// G51 and G50. Factors without a decimal point are thousandths on a Fanuc control.
    pub fn scale(&mut self, code: GCode, block: &Block) -> Result<()> {
        let factor = |letter| {
            let value = block.get(letter)?;
            Some(if block.lacks_point(letter) && value.abs() >= 100.0 { value / 1e3 } else { value })
        };
        let factors =
            DVec3::from_array([b'I', b'J', b'K'].map(|letter| factor(letter).or(factor(b'P')).unwrap_or(1.0)));
        if code == 510 && (!block.has_any(letters("IJKP")) || factors.abs().min_element() < 1e-6) {
            return Err(Diagnostic::error(
                "bad-gcode",
                format!("{} needs a factor in P, or in I, J and K", g_name(code)),
            ));
        }
        let centre = self.lengths_or(block, b'X', self.frames.scale.transform_point3(self.position));
        let scale = if code == 510 { about(centre, DAffine3::from_scale(factors)) } else { DAffine3::IDENTITY };
        self.reframe(|frames| frames.scale = scale);
        Ok(())
    }

    /// G51.1 and G50.1, and Haas's G101 and G100.
    pub fn mirror(&mut self, code: GCode, block: &Block) -> u32 {
        let (mut mirror, is_on) = (self.frames.mirror, matches!(code, 511 | 1010));
        if is_on && block.has_any(ROTARY_AXES) {
            self.not_simulated("A mirror with A, B or C", "a reversal of a rotary axis");
        }
        for axis in 0..3 {
            let line = self.length(block, b'X' + axis as u8);
            if line.is_some() || (!is_on && !block.has_any(AXES)) {
                *mirror.matrix3.col_mut(axis) = DVec3::AXES[axis] * if is_on { -1.0 } else { 1.0 };
                mirror.translation[axis] = if is_on { 2.0 * line.unwrap_or(0.0) } else { 0.0 };
            }
        }
        self.reframe(|frames| frames.mirror = mirror);
        AXES
    }
}
