//! The bodies that stand for the parts of a tool that must not touch the stock.

use super::Role;
use crate::stock::{Body, Passages, Stroke};
use crate::tool::{Tool, ToolPart};
use glam::DVec2;

/// Touching is not colliding: a part must be this deep in the material. It is more than the error of any cut.
pub const TOUCH_MM: f64 = 0.01;

/// The error allowed to a probe whose axis turns. The probe is that much smaller again, so it raises no false alarm.
const TURNING_TOLERANCE_MM: f64 = 0.015;

pub struct Probes {
    fixed: Vec<(Role, Body)>,
    turning: Vec<(Role, Body)>,
    /// The holder's flank as (radius, height above its face), never narrowing.
    pub holder_flank: Vec<DVec2>,
}

impl Probes {
    pub fn new(tool: &Tool, near_miss: Option<f64>) -> Self {
        let mut widest = 0.0_f64;
        let flank = tool.holder.outline(TOUCH_MM).into_iter().map(|point| {
            widest = widest.max(point.x - TOUCH_MM);
            DVec2::new(widest, point.y - tool.stickout)
        });
        Self {
            fixed: bodies(tool, TOUCH_MM, near_miss),
            turning: bodies(tool, TOUCH_MM + TURNING_TOLERANCE_MM, near_miss),
            holder_flank: flank.collect(),
        }
    }

    pub(super) fn add(&self, index: u32, stroke: &Stroke, passages: &mut Passages<Role>) {
        let cutter = Role::Probe { part: ToolPart::Cutter, near_miss: false };
        let bodies = if stroke.from.turn_to(stroke.to) < 1e-7 { &self.fixed } else { &self.turning };
        for (role, body) in bodies.iter().filter(|(role, _)| !stroke.may_cut || *role != cutter) {
            passages.add(index, *role, body, stroke.poses(), TURNING_TOLERANCE_MM);
        }
    }
}

/// A shank runs along the wall that its cutter made, so only the holder can miss nearly.
fn bodies(tool: &Tool, inset: f64, near_miss: Option<f64>) -> Vec<(Role, Body)> {
    let touching = [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder].map(|part| (part, false, -inset));
    let probes = touching.into_iter().chain(near_miss.map(|distance| (ToolPart::Holder, true, distance)));
    let of_part = |(part, near_miss, margin)| {
        let attached = tool.spec.attachments.iter().filter(move |_| part == ToolPart::Holder);
        let attached = attached.map(move |attachment| Body::of_attachment(attachment, tool.stickout, margin));
        Body::of_profile(tool.profile(part), 0.0, margin)
            .into_iter()
            .chain(attached)
            .map(move |body| (Role::Probe { part, near_miss }, body))
    };
    probes.flat_map(of_part).collect()
}
