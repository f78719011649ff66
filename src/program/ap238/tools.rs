//! AP238's tools, which are lists of named measures.

use super::links::{Links, items, label};
use super::units::measure;
use crate::diagnostic::Result;
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::Cutter;
use crate::tool::{ToolKind, ToolSpec};

/// None if the operation names no tool.
pub fn cutter(links: &Links, operation: Entity) -> Result<Option<Cutter>> {
    let Some(tool) = links.to(operation, "MACHINING_TOOL", 2).next() else { return Ok(None) };
    let body = links.property(tool, "tool body")?.map(items).transpose()?.unwrap_or_default();
    let item = |name: &str| body.iter().copied().find(|item| label(*item) == name);
    let size = |name: &str| item(name).map_or(Ok(None), measure).map(|size| size.filter(|&size| size > 0.0));
    let diameter =
        size("effective cutting diameter")?.ok_or_else(|| tool.error("gives no effective cutting diameter"))?;
    let mut spec = ToolSpec::new(0, ToolKind::Flat, diameter);
    spec.name = Some(label(tool).to_owned()).filter(|name| !name.is_empty());
    spec.stickout = size("overall assembly length")?;
    spec.teeth = size("number of effective teeth")?.map(|teeth| teeth.clamp(1.0, 500.0) as u32);
    let (kind, corner) = (tool.at(1).text().unwrap_or_default(), size("edge radius")?);
    if kind.contains("drill") || kind.contains("countersink") {
        spec.kind = if kind.contains("drill") { ToolKind::Drill } else { ToolKind::Vee };
        spec.angle = size("point angle")?.map(f64::to_degrees);
    } else if kind.contains("ball") || corner.is_some_and(|corner| corner >= diameter / 2.0) {
        spec.kind = ToolKind::Ball;
    } else if corner.is_some() {
        (spec.kind, spec.r) = (ToolKind::Bull, corner);
    }
    let rounded_end = if spec.kind == ToolKind::Ball { diameter / 2.0 } else { corner.unwrap_or(0.0) };
    spec.flute =
        size("maximum depth of cut")?.map(|flute| flute.max(rounded_end).min(spec.stickout.unwrap_or(f64::MAX)));
    let left_handed = item("hand of cut").is_some_and(|hand| hand.at(1).text() == Some("left"));
    Ok(Some(Cutter { spec, left_handed }))
}
