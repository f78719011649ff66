//! Milling and drilling operations with their strategies.

use super::Reader;
use crate::diagnostic::Result;
use crate::program::iso14649::curve::Curve;
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::{
    Approach, Cutter, Cycle, Drilling, Method, Milling, Operation, Path, Pattern, Reduction, Strategy, Technology,
};
use crate::toolpath::StepFact;
use glam::DVec3;

const USUAL_RETRACT_MM: f64 = 3.0;

pub fn noun(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "PLANE_ROUGH_MILLING" => "rough milling of a plane",
        "PLANE_FINISH_MILLING" => "finish milling of a plane",
        "SIDE_ROUGH_MILLING" => "rough milling of sides",
        "SIDE_FINISH_MILLING" => "finish milling of sides",
        "BOTTOM_AND_SIDE_ROUGH_MILLING" => "rough milling of bottom and sides",
        "BOTTOM_AND_SIDE_FINISH_MILLING" => "finish milling of bottom and sides",
        "FREEFORM_OPERATION" => "free-form milling",
        "DRILLING" => "drilling",
        "CENTER_DRILLING" => "centre drilling",
        "COUNTER_SINKING" => "countersinking",
        "MULTISTEP_DRILLING" => "peck drilling",
        "BORING" => "boring",
        "BACK_BORING" => "back boring",
        "REAMING" => "reaming",
        "TAPPING" => "tapping",
        "THREAD_DRILLING" => "thread drilling",
        _ => return None,
    })
}

pub fn is_drilling(kind: &str) -> bool {
    !kind.ends_with("_MILLING") && kind != "FREEFORM_OPERATION"
}

impl Reader<'_> {
    pub(super) fn operation(
        &mut self,
        entity: Entity,
        cutter: &Cutter,
        technology: Technology,
        facts: &mut Vec<StepFact>,
    ) -> Result<Operation> {
        let method = match entity.kind() {
            "FREEFORM_OPERATION" => {
                return Err(entity.error("needs an explicit toolpath: free-form paths are not generated"));
            }
            kind if is_drilling(kind) => Method::Drilling(self.drilling(entity)?),
            _ => Method::Milling(self.milling(entity, cutter, facts)?),
        };
        if self.tool_axis(entity)?.is_some_and(|axis| axis.z < 1.0 - 1e-9) {
            return Err(entity.error("tilts the tool against its feature, which needs an explicit toolpath"));
        }
        Ok(Operation {
            technology,
            retract_plane: entity.optional_size("retract_plane")?.unwrap_or(USUAL_RETRACT_MM),
            start_point: entity.point("start_point")?.map(DVec3::truncate),
            overcut: entity.optional_size("overcut_length")?.unwrap_or(0.0),
            method,
        })
    }

    pub(super) fn tool_axis(&self, owner: Entity) -> Result<Option<DVec3>> {
        owner.optional("its_tool_direction")?.map_or(Ok(None), |kind| kind.direction("its_tool_direction"))
    }

    fn milling(&mut self, entity: Entity, cutter: &Cutter, facts: &mut Vec<StepFact>) -> Result<Milling> {
        let strategy = entity.optional("its_machining_strategy")?.map(|strategy| self.strategy(strategy, cutter));
        let mut approach = |name| entity.optional(name)?.map(|approach| self.approach(approach)).transpose();
        let milling = Milling {
            finishing: entity.kind().contains("FINISH"),
            sides_only: entity.kind().starts_with("SIDE"),
            strategy: strategy.transpose()?.unwrap_or_default(),
            approach: approach("approach")?,
            retract: approach("retract")?,
            axial_depth: entity.optional_size("axial_cutting_depth")?,
            radial_depth: entity.optional_size("radial_cutting_depth")?,
            side_allowance: entity.optional_size("allowance_side")?.unwrap_or(0.0),
            bottom_allowance: entity.optional_size("allowance_bottom")?.unwrap_or(0.0),
        };
        describe(&milling, facts);
        Ok(milling)
    }

    fn strategy(&mut self, entity: Entity, cutter: &Cutter) -> Result<Strategy> {
        let pattern = match entity.kind().trim_end_matches("_MILLING") {
            "UNIDIRECTIONAL" => Pattern::Unidirectional,
            "BIDIRECTIONAL" => Pattern::Bidirectional,
            "CONTOUR_PARALLEL" => Pattern::ContourParallel,
            "TROCHOIDAL_AND_CONTOURN_PARALLEL" => {
                self.assume(entity, "the trochoidal strategy is no part of ISO 14649, and is run as contour parallel");
                Pattern::ContourParallel
            }
            "CONTOUR_SPIRAL" => Pattern::Spiral,
            "BIDIRECTIONAL_CONTOUR" => Pattern::BidirectionalThenContour,
            "CONTOUR_BIDIRECTIONAL" => Pattern::ContourThenBidirectional,
            "CENTER" => Pattern::Centre,
            "EXPLICIT" | "EXPLICIT_STRATEGY" => {
                return Err(entity.error("calls for a toolpath, and its operation has none"));
            }
            _ => return Err(entity.unusable_as("a 2.5D strategy")),
        };
        let overlap = match entity.optional_size("overlap")? {
            Some(mm) if self.ufsc => Some(mm / cutter.spec.d.unwrap_or(10.0)),
            Some(percent) if percent >= 1.0 => Some(percent / 100.0),
            Some(share) => {
                self.assume(entity, "an overlap under 1 is read as a share of the tool's diameter, not as percent");
                Some(share)
            }
            None => None,
        };
        let connection = entity.text("its_stroke_connection_strategy");
        Ok(Strategy {
            pattern: Some(pattern),
            overlap,
            single_layer: entity.flag("allow_multiple_passes") == Some(false),
            feed_direction: entity.direction("feed_direction")?.and_then(|along| along.truncate().try_normalize()),
            steps_left: entity.text("stepover_direction").map(|side| side == "LEFT"),
            lifts_between_strokes: matches!(connection, Some("LIFT_SHIFT_PLUNGE" | "DEGOUGE")),
            climb: entity.text("cutmode").or(entity.text("spiral_cutmode")).map(|mode| mode == "CLIMB"),
            counter_clockwise: entity.text("rotation_direction").map(|sense| sense == "CCW"),
        })
    }

    fn approach(&mut self, entity: Entity) -> Result<Approach> {
        let descent = || match entity.number("angle")? * self.angle_unit() {
            angle if (0.099..=90.001).contains(&angle.to_degrees()) => Ok(angle.min(90_f64.to_radians())),
            _ => Err(entity.error("must descend at an angle from 0.1° to 90°")),
        };
        Ok(match entity.kind() {
            "PLUNGE_TOOLAXIS" => Approach::Plunge,
            "PLUNGE_RAMP" => Approach::Ramp { angle: descent()? },
            "PLUNGE_ZIGZAG" => Approach::Zigzag { angle: descent()?, width: entity.size("width")? },
            "PLUNGE_HELIX" => Approach::Helix { angle: descent()?, radius: entity.size("radius")? },
            "AP_RETRACT_ANGLE" => Approach::AtAngle {
                angle: entity.number("angle")? * self.angle_unit(),
                length: entity.size("travel_length")?,
            },
            "AP_RETRACT_TANGENT" => Approach::Tangent { radius: entity.size("radius")? },
            "ALONG_PATH" => {
                let paths = self.toolpaths(entity, entity.entity("path")?, None, Technology::default())?;
                let points = paths.iter().flat_map(|path| match path {
                    Path::Trajectory(trajectory) => trajectory.curve.points(),
                    _ => Vec::new(),
                });
                Approach::Along(Curve::through(points))
            }
            _ => return Err(entity.unusable_as("an approach or a retract")),
        })
    }

    fn drilling(&mut self, entity: Entity) -> Result<Drilling> {
        let cycle = match entity.kind() {
            "COUNTER_SINKING" => Cycle::Countersink,
            "MULTISTEP_DRILLING" => Cycle::Peck {
                first: entity.optional_size("first_depth")?.unwrap_or(entity.size("depth_of_step")?),
                next: entity.size("depth_of_step")?,
                back_off: entity.optional_number("retract_distance")?.filter(|&distance| distance > 0.0),
                dwell: entity.optional_size("dwell_time_step")?.unwrap_or(0.0),
            },
            "BORING" | "REAMING" => Cycle::Bore {
                stops_spindle: entity.flag("spindle_stop_at_bottom") == Some(true),
                test_cut: entity.optional_size("depth_of_testcut")?,
            },
            "BACK_BORING" => Cycle::BackBore,
            "TAPPING" => Cycle::Tap,
            "THREAD_DRILLING" => {
                Cycle::ThreadDrill { helical: entity.flag("helical_movement_on_forward") == Some(true) }
            }
            _ => Cycle::Drill,
        };
        let strategy = entity.optional("its_machining_strategy")?;
        Ok(Drilling {
            cycle,
            depth: entity.optional_size("cutting_depth")?,
            depth_at_tip: self.ufsc || entity.kind() == "CENTER_DRILLING",
            previous_diameter: entity.optional_size("previous_diameter")?,
            dwell: entity.optional_size("dwell_time_bottom")?.unwrap_or(0.0),
            feed_on_retract: entity.optional_size("feed_on_retract")?.unwrap_or(1.0).clamp(0.01, 100.0),
            at_start: self.reduction(strategy, ["depth_of_start", "reduced_feed_at_start", "reduced_cut_at_start"])?,
            at_end: self.reduction(strategy, ["depth_of_end", "reduced_feed_at_end", "reduced_cut_at_end"])?,
        })
    }

    fn reduction(&mut self, strategy: Option<Entity>, [length, feed, speed]: [&str; 3]) -> Result<Reduction> {
        let Some(strategy) = strategy else { return Ok(Reduction { length: 0.0, feed: 1.0, speed: 1.0 }) };
        let mut factor = |name| {
            let stated = strategy.optional_size(name)?;
            if stated.is_some_and(|stated| stated <= 1.0) {
                self.assume(strategy, "a drilling reduction of at most 1 is read as a factor, not as percent");
            }
            Ok(stated.map_or(1.0, |stated| if stated > 1.0 { stated / 100.0 } else { stated.max(0.01) }))
        };
        Ok(Reduction {
            length: strategy.optional_size(length)?.unwrap_or(0.0),
            feed: factor(feed)?,
            speed: factor(speed)?,
        })
    }
}

fn describe(milling: &Milling, facts: &mut Vec<StepFact>) {
    let pattern = milling.strategy.pattern.map(|pattern| match pattern {
        Pattern::Unidirectional => "one-way strokes",
        Pattern::Bidirectional => "zigzag",
        Pattern::ContourParallel => "contour parallel",
        Pattern::Spiral => "spiral",
        Pattern::BidirectionalThenContour => "zigzag, then the walls",
        Pattern::ContourThenBidirectional => "the walls, then zigzag",
        Pattern::Centre => "along the centre line",
    });
    let mode = milling.strategy.climb.map(|climb| if climb { "climb" } else { "conventional" });
    let entry = milling.approach.as_ref().map(|approach| match approach {
        Approach::Plunge => "straight plunge",
        Approach::Ramp { .. } => "ramp entry",
        Approach::Zigzag { .. } => "zigzag entry",
        Approach::Helix { .. } => "helical entry",
        Approach::AtAngle { .. } => "angled approach",
        Approach::Tangent { .. } => "tangent approach",
        Approach::Along(_) => "approach along a path",
    });
    facts.extend([pattern, mode, entry].into_iter().flatten().map(StepFact::Strategy));
    let sizes = [
        ("depth of cut", milling.axial_depth.unwrap_or(0.0)),
        ("width of cut", milling.radial_depth.unwrap_or(0.0)),
        ("side allowance", milling.side_allowance),
        ("bottom allowance", milling.bottom_allowance),
    ];
    facts.extend(sizes.into_iter().filter(|(_, mm)| *mm > 0.0).map(|(what, mm)| StepFact::Size { what, mm }));
}
