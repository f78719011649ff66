//! Whether the link code, the units' motions and the spindle agree.

use super::Check;
use crate::machine::{Fault, LinkCode, Mend, UnitMotion};

impl Check<'_> {
    pub(super) fn motions(&mut self) {
        for motion in UnitMotion::ALL {
            let found = self.indices(|unit| unit.motion == motion);
            let is_base = motion == UnitMotion::Base;
            if found.is_empty() && !motion.is_rotary() {
                self.faults.push(
                    Fault::error(
                        if is_base { "missing-base" } else { "missing-axis" },
                        format!("no unit has the motion `{motion}`"),
                        format!("add a unit with motion = \"{motion}\""),
                    )
                    .about(motion)
                    .mended_by(Mend::Relink),
                );
            } else if let Some(&second) = found.get(1) {
                let fault = Fault::error(
                    if is_base { "doubled-base" } else { "doubled-axis" },
                    format!("the units {} have the same motion, `{motion}`", self.names(&found)),
                    "put their parts in one unit, or correct the motion of one",
                );
                self.faults.push(fault.case("doubled-motion").about(self.plain_names(&found)).in_unit(second));
            }
        }
    }

    pub(super) fn link_code(&mut self) {
        let text = &self.machine.description.link_code;
        let code = match text.parse::<LinkCode>() {
            Ok(code) => code,
            Err(error) => {
                let remedy = "list each unit once from the workpiece to the spindle: 0 base, 1 2 3 X Y Z, 4 5 6 A B C";
                let fault = Fault::error("bad-link-code", error.message, remedy).about(text);
                return self.faults.push(fault.mended_by(Mend::Relink).at_key("link_code"));
            }
        };
        for motion in UnitMotion::ALL.into_iter().filter(|motion| motion.is_rotary()) {
            let (found, digit) = (self.indices(|unit| unit.motion == motion), motion.digit());
            let (message, remedy) = match (code.motions().contains(&motion), found.is_empty()) {
                (true, true) => (
                    format!("the link code `{text}` has {digit} ({motion}), but no unit has that motion"),
                    format!("add a unit with motion = \"{motion}\", or take the {digit} out"),
                ),
                (false, false) => (
                    format!(
                        "the unit {} turns about {motion}, but the link code `{text}` lacks it",
                        self.names(&found)
                    ),
                    format!("put a {digit} where the unit comes on the way from the workpiece to the spindle"),
                ),
                _ => continue,
            };
            let fault = Fault::error("link-code-mismatch", message, remedy).about(motion);
            self.faults.push(fault.mended_by(Mend::Relink).at_key("link_code"));
        }
    }

    pub(super) fn spindle_flag(&mut self) {
        let flagged = self.indices(|unit| unit.spindle);
        let last = self.machine.description.link_code.trim().chars().last().and_then(UnitMotion::from_digit);
        let fault = match flagged[..] {
            [] => Fault::error("missing-spindle", "no unit has the spindle", "give the tool's unit spindle = true"),
            [only] if last.is_some_and(|last| last != self.units[only].motion) => Fault::error(
                "link-code-mismatch",
                format!("the unit {} has the spindle, but the link code does not end with it", self.names(&flagged)),
                format!(
                    "end the code with {}, or move spindle = true to the last unit",
                    self.units[only].motion.digit()
                ),
            )
            .case("spindle-not-last")
            .about(self.plain_names(&flagged))
            .in_unit(only),
            [_] => return,
            [_, second, ..] => Fault::error(
                "doubled-spindle",
                format!("the units {} each have the spindle", self.names(&flagged)),
                "keep spindle = true only in the unit at the end of the link code",
            )
            .about(self.plain_names(&flagged))
            .in_unit(second),
        };
        self.faults.push(fault.mended_by(Mend::Relink));
    }
}
