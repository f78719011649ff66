//! Rotary axes, tool-tip mode and tilted planes, and the moves in machine coordinates, which depend on all three.

use super::Dialect;
use super::block::{AXES, Block, GCode, LINEAR_AXES, ROTARY_AXES, g_name, letters};
use super::interpreter::Interpreter;
use crate::diagnostic::{Diagnostic, Result};
use crate::toolpath::{Anchors, Feed, Orientation, Waypoint};
use glam::{DAffine3, DQuat, DVec3};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum TipControl {
    #[default]
    Off,
    /// G43.4.
    Angles,
    /// G43.5, where I, J and K are the tool's axis.
    Vector,
}

#[derive(Default)]
pub struct Rotary {
    pub angles: DVec3,
    /// What G92 adds to programmed angles.
    pub shift: DVec3,
    /// Until an axis turns, the program suits a machine with none.
    has_turned: bool,
    pub tip_control: TipControl,
    /// The tool's axis where the control has chosen the angles itself.
    axis: Option<DVec3>,
    /// The work offset turns with the table: G54.2 and G254.
    dynamic_offset: bool,
}

impl Rotary {
    pub fn takes_vectors(&self) -> bool {
        self.tip_control == TipControl::Vector
    }
}

fn turn_to(axis: DVec3) -> DQuat {
    DQuat::from_rotation_arc(DVec3::Z, axis)
}

impl Interpreter<'_> {
    /// Whether positions are on the workpiece however it is turned, instead of the linear axes' own.
    #[inline]
    fn follows_workpiece(&self) -> bool {
        let rotary = &self.rotary;
        rotary.tip_control != TipControl::Off
            || rotary.axis.is_some()
            || rotary.dynamic_offset
            || self.frames.tilt.is_some()
    }

    #[inline]
    pub fn orientation(&self) -> Orientation {
        match self.rotary.axis {
            Some(axis) => Orientation::Axis(axis),
            None if !self.rotary.has_turned => Orientation::UPRIGHT,
            None if self.follows_workpiece() => Orientation::TipMode(self.rotary.angles),
            None => Orientation::Joints(self.rotary.angles),
        }
    }

    /// From the linear axes' position to the tip. With no machine to ask, a table turns about the workpiece's origin.
    fn linear_to_tip(&self) -> DAffine3 {
        match (self.rotary.axis, &self.context.kinematics) {
            (Some(axis), Some(kinematics)) if let Some(angles) = kinematics.angles_for(axis, self.rotary.angles) => {
                kinematics.linear_to_tip(angles, self.recorder.tool())
            }
            (Some(axis), _) => DAffine3::from_quat(turn_to(axis)),
            (None, _) if self.rotary.angles == DVec3::ZERO => DAffine3::IDENTITY,
            (None, Some(kinematics)) => kinematics.linear_to_tip(self.rotary.angles, self.recorder.tool()),
            (None, None) => DAffine3::from_quat(Orientation::nominal_turn(self.rotary.angles)),
        }
    }

    fn linear_position(&self) -> DVec3 {
        if self.follows_workpiece() { self.linear_to_tip().inverse().transform_point3(self.tip) } else { self.tip }
    }

    fn set_linear_position(&mut self, linear: DVec3) {
        self.tip = if self.follows_workpiece() { self.linear_to_tip().transform_point3(linear) } else { linear };
        self.follow_table();
    }

    fn table_turn(&self) -> Option<DQuat> {
        let is_free = self.rotary.tip_control == TipControl::Off && self.frames.tilt.is_none();
        let follows = is_free && (self.rotary.dynamic_offset || self.rotary.axis.is_some());
        follows.then(|| DQuat::from_mat3(&self.linear_to_tip().matrix3))
    }

    fn follow_table(&mut self) {
        let table = self.table_turn();
        self.reframe(|frames| frames.table = table);
    }

    /// Changes what positions mean, while the machine stands still.
    pub fn change_rotary_mode(&mut self, change: impl FnOnce(&mut Self)) {
        let (followed, linear) = (self.follows_workpiece(), self.linear_position());
        change(self);
        if followed == self.follows_workpiece() {
            return self.follow_table();
        }
        // Where the turned tool stands in the other mode's terms, only the machine knows.
        if self.rotary.angles != DVec3::ZERO {
            self.anchors.loosen();
        }
        self.set_linear_position(linear);
    }

    pub fn set_tip_control(&mut self, control: TipControl) {
        self.length_offset.is_on |= control != TipControl::Off;
        self.change_rotary_mode(|this| this.rotary.tip_control = control);
    }

    pub fn set_dynamic_offset(&mut self, is_on: bool) {
        self.change_rotary_mode(|this| this.rotary.dynamic_offset = is_on);
    }

    /// Rotary words take over from an axis that the control chose.
    pub fn release_axis(&mut self) {
        if self.rotary.axis.is_some() {
            self.change_rotary_mode(|this| this.rotary.axis = None);
        }
    }

    fn set_angles(&mut self, block: &Block, angle: impl Fn(&Rotary, usize, f64) -> f64) {
        for axis in 0..3 {
            if let Some(word) = block.get(b'A' + axis as u8) {
                self.rotary.angles[axis] = angle(&self.rotary, axis, word);
            }
        }
        self.rotary.has_turned |= self.rotary.angles != DVec3::ZERO;
    }

    /// Takes the block's A, B and C, or its tool axis.
    #[inline]
    pub fn turn_as_programmed(&mut self, block: &Block) -> Result<()> {
        if block.has_any(ROTARY_AXES) {
            let incremental = self.modes.incremental;
            self.set_angles(block, |rotary, axis, word| {
                word + if incremental { rotary.angles } else { rotary.shift }[axis]
            });
            if self.rotary.dynamic_offset {
                self.frames.table = self.table_turn();
                self.frames.compose();
            }
        } else if self.rotary.takes_vectors() && self.modes.motion <= 10 && block.has_any(letters("IJK")) {
            let axis = self.frames.direction(self.lengths_or(block, b'I', DVec3::ZERO)).try_normalize();
            self.rotary.axis =
                Some(axis.ok_or_else(|| Diagnostic::error("bad-gcode", "the tool axis I, J, K is zero"))?);
        }
        Ok(())
    }

    /// G92 with A, B or C.
    pub fn rename_angles(&mut self, block: &Block) {
        for axis in 0..3 {
            if let Some(word) = block.get(b'A' + axis as u8) {
                self.rotary.shift[axis] = self.rotary.angles[axis] - word;
            }
        }
    }

    /// G68.2 by Euler angles or by roll, pitch and yaw, and Haas's G268. Q gives the order of the axes.
    pub fn tilt_plane(&mut self, code: GCode, block: &Block) -> Result<()> {
        let form = block.whole(b'P')?.unwrap_or(u32::from(code == 2680));
        let order = block.whole(b'Q')?.unwrap_or(if form == 0 {
            313
        } else if code == 2680 {
            321
        } else {
            123
        });
        let axes = [order / 100, order / 10 % 10, order % 10].map(|digit| digit as usize);
        if form > 1 || axes.iter().any(|axis| !(1..=3).contains(axis)) {
            let message = format!(
                "{} is simulated with P0 (Euler angles) or P1 (roll, pitch, yaw), and Q of the digits 1 to 3",
                g_name(code)
            );
            return Err(Diagnostic::error("unsupported-plane", message));
        }
        let [first, second, third] = std::array::from_fn(|index| {
            // Haas ties I, J and K to X, Y and Z; the others take them in the order of the turns.
            let letter = b'I' + if code == 2680 { axes[index] - 1 } else { index } as u8;
            DQuat::from_axis_angle(DVec3::AXES[axes[index] - 1], block.get(letter).unwrap_or(0.0).to_radians())
        });
        let turn = if form == 0 || code == 2680 { first * second * third } else { third * second * first };
        let turn = turn * DQuat::from_rotation_z(block.get(b'R').unwrap_or(0.0).to_radians());
        let plane = DAffine3::from_rotation_translation(turn, self.lengths_or(block, b'X', DVec3::ZERO));
        self.change_rotary_mode(|this| this.frames.tilt = Some(plane));
        Ok(())
    }

    /// G69.
    pub fn cancel_rotation(&mut self) {
        self.change_rotary_mode(|this| (this.frames.tilt, this.frames.rotation) = (None, DAffine3::IDENTITY));
    }

    /// G53.1 turns the tool square to the plane; G53.6 keeps the tip in place, and G53.3 moves it as well.
    pub fn align_tool(&mut self, code: GCode, block: &Block) -> Result<u32> {
        let Some(tilt) = self.frames.tilt else {
            return Err(Diagnostic::error("bad-gcode", format!("{} needs a tilted plane, from G68.2", g_name(code))));
        };
        self.prepare_move(block);
        let axis = (self.frames.base() * tilt).transform_vector3(DVec3::Z).normalize();
        let axis = DVec3::select(axis.abs().cmplt(DVec3::splat(1e-12)), DVec3::ZERO, axis);
        let keeps_tip = !matches!(code, 531 | 2530);
        self.recorder.path.depends_on_kinematics = true;
        let angles = self.context.kinematics.as_ref().and_then(|machine| machine.angles_for(axis, self.rotary.angles));
        // A start that is only assumed must stay clear of the part, so it turns with the tool.
        let is_assumed = self.anchors == Anchors::LOOSE && !self.rotary.has_turned;
        let was_there = self.orientation().nominal_axis().distance(axis) < 1e-4;
        let linear = self.linear_position();
        match angles {
            Some(angles) => (self.rotary.axis, self.rotary.angles, self.rotary.has_turned) = (None, angles, true),
            None => self.rotary.axis = Some(axis),
        }
        if let Some(angles) = angles.filter(|_| !keeps_tip && !is_assumed) {
            // Only the rotary axes move.
            self.set_linear_position(linear);
            let turn = self.waypoint(linear, Feed::Rapid);
            self.recorder.push(Waypoint { orientation: Orientation::Joints(angles), ..turn })?;
            return Ok(AXES | letters("P"));
        }
        if !keeps_tip && !was_there {
            self.tip = if is_assumed { turn_to(axis) * linear } else { self.linear_to_tip().transform_point3(linear) };
            self.follow_table();
        }
        self.go(if code == 533 { self.target(block) } else { self.position }, Feed::Rapid)?;
        Ok(AXES | letters("P"))
    }

    /// Where the loaded tool's tip is when the machine is at its zero.
    pub fn machine_zero(&self) -> DVec3 {
        self.context.machine_zero.of(self.recorder.tool())
    }

    /// Where Z is parked in machine coordinates, the axes stay while `load` changes the tool, and so the tip moves.
    pub fn swap_tool(&mut self, load: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (linear, old_zero) = (self.linear_position(), self.machine_zero());
        load(self)?;
        let shift = self.machine_zero() - old_zero;
        if shift == DVec3::ZERO {
            return Ok(());
        }
        if self.anchors.is_parked() {
            self.set_linear_position(linear + shift);
        }
        // The rapids before the first tool change count as that tool's.
        if self.recorder.path.steps.len() == 1 {
            let parked = self.recorder.path.waypoints.iter_mut().filter(|waypoint| waypoint.anchors.is_parked());
            parked.for_each(|waypoint| waypoint.tip += shift);
        }
        Ok(())
    }

    /// Sends the linear axes that `moved` picks to `goal`, and the rotary ones in `block` to what `angle` gives.
    fn machine_move(
        &mut self,
        block: &Block,
        moved: [bool; 3],
        goal: DVec3,
        angle: fn(f64) -> f64,
        feed: Feed,
    ) -> Result<()> {
        self.check_no_corner_waits()?;
        if self.compensation.is_displaced() {
            self.tip = self.recorder.path.before(self.recorder.path.waypoints.len()).0;
            self.compensation.interrupt();
        }
        let linear = DVec3::select(moved.into(), goal, self.linear_position());
        if block.has_any(ROTARY_AXES) {
            self.rotary.axis = None;
            self.set_angles(block, |_, _, word| angle(word));
        }
        self.set_linear_position(linear);
        let mut waypoint = self.waypoint(self.tip, feed);
        waypoint.anchors = self.anchors.move_on_machine(moved);
        if let Orientation::TipMode(angles) = waypoint.orientation {
            (waypoint.tip, waypoint.orientation) = (linear, Orientation::Joints(angles));
        }
        self.recorder.push(waypoint)
    }

    /// G53.
    pub fn machine_coordinates(&mut self, block: &Block) -> Result<()> {
        if !block.has_any(AXES) {
            return Ok(());
        }
        if self.modes.incremental {
            self.recorder.say("incremental-g53", 0, Diagnostic::warning, || {
                "G53 under G91 is refused or ignored by most controls; its coordinates are taken as absolute".into()
            });
        }
        let is_rapid = self.modes.motion != 10 || (self.dialect == Dialect::Fanuc && !block.has_g(10));
        let feed = if is_rapid { Feed::Rapid } else { self.feed(true) };
        let goal = self.machine_zero() + self.lengths_or(block, b'X', DVec3::ZERO);
        self.machine_move(block, named_axes(block), goal, |word| word, feed)
    }

    /// G28 and G30, by way of the point that the block names.
    pub fn return_home(&mut self, code: GCode, block: &Block) -> Result<()> {
        let home = self.machine_zero() + self.frames.homes[usize::from(code == 300)];
        if !block.has_any(AXES) {
            return self.home_all(home, self.dialect.is_fanuc_like());
        }
        let stays =
            self.modes.incremental && b"XYZABC".iter().all(|&axis| block.get(axis).is_none_or(|word| word == 0.0));
        if !stays {
            self.position_once(block)?;
        }
        self.frames.way_home = DVec3::select(named_axes(block).into(), self.position, self.frames.way_home);
        self.machine_move(block, named_axes(block), home, |_| 0.0, Feed::Rapid)
    }

    /// Haas and GRBL's homing raise Z first; LinuxCNC and GRBL's G28 go straight.
    pub fn home_all(&mut self, home: DVec3, z_first: bool) -> Result<()> {
        let mut block = Block::default();
        if z_first {
            self.machine_move(&block, [false, false, true], home, |_| 0.0, Feed::Rapid)?;
        }
        b"ABC".iter().try_for_each(|&axis| block.add(axis, 0.0, true))?;
        self.machine_move(&block, [true; 3], home, |_| 0.0, Feed::Rapid)
    }

    /// G29.
    pub fn return_from_home(&mut self, block: &Block) -> Result<()> {
        if block.has_any(LINEAR_AXES) {
            self.go(DVec3::select(named_axes(block).into(), self.frames.way_home, self.position), Feed::Rapid)?;
        }
        self.position_once(block)
    }
}

fn named_axes(block: &Block) -> [bool; 3] {
    [b'X', b'Y', b'Z'].map(|letter| block.get(letter).is_some())
}
