//! Tools, in the model with a body and dimensions and in the later flat one.

use super::Reader;
use super::features::point_slope;
use crate::diagnostic::Result;
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::Cutter;
use crate::program::part21::Value;
use crate::tool::{ToolKind, ToolSpec};
use std::f64::consts::PI;

impl Reader<'_> {
    pub(super) fn cutter(&mut self, tool: Entity) -> Result<Cutter> {
        if !tool.kind().ends_with("CUTTING_TOOL") && matches!(tool.at(0), Value::Text(_)) {
            return Err(tool.error("is not a MILLING_CUTTING_TOOL with a body; the flat tool model is not read"));
        }
        let body = tool.entity("its_tool_body")?;
        let dimension = body.entity("dimension")?;
        let mut spec = ToolSpec::new(0, ToolKind::Flat, dimension.size("diameter")?);
        spec.name = Some(tool.name()).filter(|name| !name.is_empty());
        spec.teeth = body.optional_size("number_of_teeth")?.map(|teeth| teeth.clamp(1.0, 500.0) as u32);
        spec.flute = dimension.optional_size("cutting_edge_length")?;
        let offset = tool.list("its_cutting_edge")?.first().map(|edge| edge.optional_size("tool_offset_length"));
        spec.stickout = tool.optional_size("overall_assembly_length")?.or(offset.transpose()?.flatten());
        self.shape(body, dimension, &mut spec)?;
        if let Some((flute, stickout)) = spec.flute.zip(spec.stickout).filter(|(flute, stickout)| flute > stickout) {
            self.doubt(tool, format!("is {stickout} mm long, so its cutting edges cannot be {flute} mm"));
            spec.flute = spec.stickout;
        }
        Ok(Cutter { spec, left_handed: body.text("hand_of_cut") == Some("LEFT") })
    }

    fn shape(&mut self, body: Entity, dimension: Entity, spec: &mut ToolSpec) -> Result<()> {
        let radius = dimension.size("diameter")? / 2.0;
        let corner = dimension.optional_size("edge_radius")?.map(|corner| corner.min(radius));
        let tip_angle = self.angle(dimension, "tool_tip_half_angle")?.filter(|&angle| angle > 0.0);
        match body.kind() {
            "TWIST_DRILL"
            | "SPADE_DRILL"
            | "TAPERED_DRILL"
            | "CENTERDRILL"
            | "CENTER_DRILL"
            | "COMBINED_DRILL_AND_TAP"
            | "COMBINED_DRILL_AND_REAMER" => {
                spec.kind = ToolKind::Drill;
                spec.angle = tip_angle.map(|angle| (PI - 2.0 * point_slope(angle)).to_degrees());
                if tip_angle.is_some_and(|angle| angle < PI / 4.0) {
                    self.assume(
                        dimension,
                        "a drill's tip angle under 45° is measured from the plane square to its axis",
                    );
                }
            }
            "COUNTERSINK" => {
                spec.kind = ToolKind::Vee;
                spec.angle = tip_angle.map(|half| if half < PI / 2.0 { 2.0 * half } else { half }.to_degrees());
                spec.tip = body.optional_size("countersink_radius")?.filter(|&tip| tip < radius).map(|tip| 2.0 * tip);
                // The stated length is that of the slanting edge, and the whole cone cuts.
                let cone = radius / (spec.angle.unwrap_or(90.0).to_radians() / 2.0).tan();
                spec.flute = spec.flute.map(|flute| flute.max(cone));
            }
            "T_SLOT_MILL"
            | "SIDE_MILL"
            | "WOODRUFF_KEYSEAT_MILL"
            | "BACKSIDE_COUNTERBORE"
            | "BACKSIDE_COUNTERSINK"
            | "THREAD_MILL"
            | "MILLING_THREADING_TOOL"
            | "THREADING_TOOL" => {
                spec.kind = ToolKind::Tslot;
                spec.flute =
                    body.optional_size("cutting_thickness")?.or(body.optional_size("cutter_width")?).or(spec.flute);
                spec.r = corner.map(|corner| corner.min(spec.flute.unwrap_or(radius)));
                spec.neck = Some(0.8 * radius);
                self.assume(body, "a tool that undercuts has a neck of 40% of its diameter, as ISO 14649 gives none");
            }
            "DOVETAIL_MILL" => {
                spec.kind = ToolKind::Dovetail;
                spec.angle = self.angle(body, "included_angle")?.map(f64::to_degrees);
            }
            "BALL_ENDMILL" => (spec.kind, spec.flute) = (ToolKind::Ball, spec.flute.map(|flute| flute.max(radius))),
            "BORING_TOOL" => {
                // Only the insert's length is given, and the bar behind it is thinner than the bore.
                spec.neck = Some(1.6 * radius);
            }
            "TAP" | "TAPERED_TAP" | "REAMER" | "TAPERED_REAMER" | "COUNTERBORE" => {}
            "ENDMILL" | "TAPERED_ENDMILL" | "BULLNOSE_ENDMILL" | "FACEMILL" | "USER_DEFINED_TOOL" => {
                if body.kind() == "USER_DEFINED_TOOL" {
                    self.doubt(body, "has a shape that the program does not describe; it is simulated as an end mill");
                }
                spec.r = corner;
                spec.flute = spec.flute.map(|flute| flute.max(corner.unwrap_or(0.0)));
                spec.angle =
                    self.angle(body, "taper_angle")?.filter(|&angle| angle > 0.0).map(|half| 2.0 * half.to_degrees());
                spec.kind = match corner {
                    _ if spec.angle.is_some() => ToolKind::Tapered,
                    Some(corner) if corner == radius => ToolKind::Ball,
                    Some(_) => ToolKind::Bull,
                    None => ToolKind::Flat,
                };
            }
            _ => return Err(body.unusable_as("a tool body")),
        }
        Ok(())
    }
}
