//! Feeds and speeds. The standard's units are m/s and rev/s.

use super::Reader;
use crate::diagnostic::{Diagnostic, Result};
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::{Cutter, Technology};
use crate::tool::ToolSpec;
use std::f64::consts::PI;

/// 100 m/min.
pub fn usual_rpm(tool: &ToolSpec) -> f64 {
    (100_000.0 / (PI * tool.d.unwrap_or(10.0))).min(10_000.0).round()
}

/// A chip of a two-hundredth of the diameter.
pub fn usual_feed(tool: &ToolSpec, rpm: f64) -> f64 {
    let chip = (tool.d.unwrap_or(10.0) / 200.0).min(0.15);
    (rpm.abs() * f64::from(tool.teeth.unwrap_or(2)) * chip).round().max(50.0)
}

impl Reader<'_> {
    pub(super) fn operation_technology(&mut self, operation: Entity, cutter: &Cutter) -> Result<Technology> {
        let stated = operation.optional("its_technology")?;
        let place = stated.unwrap_or(operation);
        let rpm = stated.map(|stated| self.rpm(stated, cutter)).transpose()?.flatten().unwrap_or_else(|| {
            let rpm = usual_rpm(&cutter.spec);
            let message = place.error(format!("gives no spindle speed; assumed {rpm} rpm")).message;
            self.diagnostics.push(Diagnostic::warning("assumed-speed", message).at(place.line()));
            rpm
        });
        let feed = stated.map(|stated| self.feed(stated, cutter, rpm)).transpose()?.flatten().unwrap_or_else(|| {
            let feed = usual_feed(&cutter.spec, rpm);
            let message = place.error(format!("gives no feed; assumed {feed} mm/min")).message;
            self.diagnostics.push(Diagnostic::warning("assumed-feed", message).at(place.line()));
            feed
        });
        Ok(Technology { feed, rpm })
    }

    /// A toolpath's own values, and the operation's where it has none.
    pub(super) fn path_technology(&mut self, stated: Entity, cutter: &Cutter, outer: Technology) -> Result<Technology> {
        let rpm = self.rpm(stated, cutter)?.unwrap_or(outer.rpm);
        Ok(Technology { rpm, feed: self.feed(stated, cutter, rpm)?.unwrap_or(outer.feed) })
    }

    fn rpm(&mut self, stated: Entity, cutter: &Cutter) -> Result<Option<f64>> {
        let metres_per_turn = PI * cutter.spec.d.unwrap_or(10.0) / 1000.0;
        let turns = stated.optional_size("cutspeed")?.map(|speed| speed / metres_per_turn);
        let rpm = match (stated.optional_number("spindle")?, turns) {
            (_, Some(per_minute)) if self.ufsc => per_minute,
            (Some(spindle), _) => {
                if spindle > 0.0 && !cutter.left_handed {
                    let message = "a positive spindle speed is counter-clockwise in ISO 14649, which is backwards for \
                                   a right-hand tool; it is run clockwise";
                    self.diagnostics.push(Diagnostic::warning("spindle-direction", message).at(stated.line()));
                }
                if spindle.abs() > 1000.0 {
                    self.assume(stated, "a spindle speed above 1000 is read as rpm, not as the standard's rev/s");
                }
                spindle.abs() * if spindle.abs() > 1000.0 { 1.0 } else { 60.0 }
            }
            (None, Some(turns)) if turns * metres_per_turn > 50.0 => {
                self.assume(stated, "a cutting speed above 50 is read as m/min, not as the standard's m/s");
                turns
            }
            (None, Some(per_second)) => 60.0 * per_second,
            (None, None) => return Ok(None),
        };
        Ok(Some(if cutter.left_handed { -rpm } else { rpm }))
    }

    fn feed(&mut self, stated: Entity, cutter: &Cutter, rpm: f64) -> Result<Option<f64>> {
        let teeth = f64::from(cutter.spec.teeth.unwrap_or(2));
        let feed = match (stated.optional_size("feedrate")?, stated.optional_size("feedrate_per_tooth")?) {
            (Some(per_turn), _) if self.ufsc => per_turn * rpm.abs(),
            (Some(feed), _) if feed > 2.0 => {
                self.assume(stated, "a feed above 2 is read as mm/min, not as the standard's m/s");
                feed
            }
            (Some(feed), per_tooth) => {
                if per_tooth.is_some() {
                    self.assume(stated, "where a feed and a feed for each tooth are both given, the feed is used");
                }
                feed * 60_000.0
            }
            (None, per_tooth) => per_tooth.unwrap_or(0.0) * teeth * rpm.abs(),
        };
        Ok((feed > 1e-3).then_some(feed))
    }
}
