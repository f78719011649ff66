//! Single features, each to a floor and walls.

use super::Reader;
use super::groups::Member;
use super::profiles::placed;
use crate::diagnostic::Result;
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::feature::{Extent, Feature, Floor, Hole, RunOut, Section, Shape, Slot, SlotEnd, Wall};
use crate::program::iso14649::plane::Contour;
use crate::program::part21::Value;
use crate::toolpath::StepFact;
use glam::{DAffine3, DVec2};
use std::f64::consts::{FRAC_PI_2, PI};

pub fn noun(kind: &str) -> &'static str {
    match kind {
        "PLANAR_FACE" => "planar face",
        "CLOSED_POCKET" => "closed pocket",
        "OPEN_POCKET" => "open pocket",
        "SLOT" => "slot",
        "STEP" => "step",
        "ROUND_HOLE" => "round hole",
        "BOSS" => "boss",
        "GENERAL_OUTSIDE_PROFILE" => "outside profile",
        "SPHERICAL_CAP" => "spherical cap",
        "ROUNDED_END" => "rounded end",
        "DEFINED_THREAD" | "CATALOGUE_THREAD" => "thread",
        "COMPOUND_FEATURE" => "compound feature",
        "COUNTERBORE_HOLE" => "counterbored hole",
        "COUNTERSUNK_HOLE" => "countersunk hole",
        "CIRCULAR_PATTERN" => "circular pattern",
        "RECTANGULAR_PATTERN" => "rectangular pattern",
        "GENERAL_PATTERN" => "pattern",
        "CHAMFER" => "chamfer",
        "EDGE_ROUND" => "edge round",
        _ if kind.ends_with("_SHAPE_PROFILE") => "shape profile",
        _ => "region",
    }
}

/// The angle between a drill's lips and the plane square to its axis. Files give that, half the point or all of it.
pub fn point_slope(angle: f64) -> f64 {
    if angle >= FRAC_PI_2 { (PI - angle).max(0.0) / 2.0 } else { angle.min(FRAC_PI_2 - angle) }
}

impl Reader<'_> {
    pub(super) fn feature(&mut self, member: Member, facts: &mut Vec<StepFact>) -> Result<Feature> {
        let entity = member.entity;
        if matches!(entity.kind(), "CHAMFER" | "EDGE_ROUND") {
            return self.rim(member, facts);
        }
        if noun(entity.kind()) == "region" {
            return Err(entity.error("is no 2.5D feature, so its operation needs an explicit toolpath"));
        }
        let mut feature = Feature {
            id: entity.id(),
            frame: member.parent * entity.placement("feature_placement")?,
            depth: 0.0,
            through: is_through(entity)?,
            floor: Floor::Level,
            shape: Shape::Area { walls: Vec::new(), extent: Extent::Walled },
            hole: None,
            rim: None,
        };
        self.depth(entity, &mut feature)?;
        feature.shape = match entity.kind() {
            "ROUND_HOLE" => self.round_hole(entity, &mut feature)?,
            "SLOT" => self.slot(entity, &mut feature)?,
            "DEFINED_THREAD" | "CATALOGUE_THREAD" => thread(entity, &mut feature)?,
            _ => self.area(member, &mut feature)?,
        };
        if feature.depth < 1e-3 {
            return Err(entity.error("has no depth"));
        }
        facts.extend(sizes(&feature).into_iter().map(|(what, mm)| StepFact::Size { what, mm }));
        Ok(feature)
    }

    fn depth(&mut self, entity: Entity, feature: &mut Feature) -> Result<()> {
        let depth = entity.get("depth");
        let plane = if matches!(depth, Value::Reference(_)) { Some(entity.follow(depth)?) } else { None };
        if let Some(plane) = plane.filter(|plane| matches!(plane.kind(), "PLANE" | "ELEMENTARY_SURFACE")) {
            let frame = plane.placement("position")?;
            let (normal, origin) = (frame.z_axis, frame.translation);
            if origin.z > 0.0 {
                self.assume(plane, "a depth plane that lies above its feature is read as lying that far below it");
            }
            feature.depth = origin.z.abs();
            if normal.z.abs() < 0.1 {
                self.assume(plane, "a depth plane that stands on edge is read as level");
            } else if normal.truncate().length() > 1e-9 {
                let gradient = -normal.truncate() / normal.z;
                feature.floor = Floor::Sloping { height: -feature.depth - gradient.dot(origin.truncate()), gradient };
            }
        } else if let Some(length) = entity.optional_number("depth")? {
            self.assume(entity, "a depth that is a length instead of a plane is measured down from the feature's top");
            feature.depth = length.abs();
        } else if let Some(blank) = self.program.blank.as_ref().filter(|_| feature.through) {
            let corners = blank.bounds().corners().map(|corner| feature.frame.inverse().transform_point3(corner).z);
            feature.depth = -corners.into_iter().fold(0.0, f64::min);
            self.assume(entity, "a through feature with no depth reaches the far side of the blank");
        }
        Ok(())
    }

    fn area(&mut self, member: Member, feature: &mut Feature) -> Result<Shape> {
        let entity = member.entity;
        let (outline, extent) = self.area_outline(entity)?;
        self.pocket_floor(entity, feature)?;
        let around = match &extent {
            Extent::Within(around) => Some(around),
            _ => outline.as_ref(),
        };
        if let (Floor::Sloping { height, gradient }, Some(around)) = (&feature.floor, around) {
            feature.depth = -around.points(0.01).map(|point| height + gradient.dot(point)).fold(0.0, f64::min);
        }
        let floor = entity.optional("floor_condition")?;
        let fillet =
            floor.map_or(entity.optional_size("planar_radius"), |floor| floor.optional_size("floor_radius"))?;
        let mut fillet = fillet.filter(|_| !feature.through).unwrap_or(0.0);
        let mut walls = Vec::new();
        if let Some(outline) = outline {
            let corner = entity.optional_size("orthogonal_radius")?.unwrap_or(0.0);
            let outline = outline.rounded(corner).ok_or_else(|| entity.error("has no room for its corner radius"))?;
            walls.push(Wall { outline, section: self.area_section(entity, feature, &mut fillet)? });
        }
        for boss in entity.list("its_boss")? {
            let frame = feature.frame.inverse() * member.parent * boss.placement("feature_placement")?;
            let outline = placed(&self.closed_outline(boss.entity("its_boundary")?, boss)?, frame, boss)?;
            let section = Section::wall(frame.translation.z, -feature.depth, self.slope(boss, "slope")?, fillet);
            if frame.translation.z > -feature.depth {
                walls.push(Wall { outline: outline.counter_clockwise().reversed(), section });
            }
        }
        Ok(Shape::Area { walls, extent })
    }

    /// The main wall, if there is one.
    fn area_outline(&mut self, entity: Entity) -> Result<(Option<Contour>, Extent)> {
        let mut outline = |name| self.outline(entity.entity(name)?, entity);
        Ok(match entity.kind() {
            "PLANAR_FACE" => match entity.optional("face_boundary")? {
                Some(boundary) => (None, Extent::Within(self.closed_outline(boundary, entity)?)),
                None => {
                    let (path, profile) = (outline("course_of_travel")?, outline("removal_boundary")?);
                    let (a, b, travel) =
                        (path.start() + profile.start(), path.start() + profile.end(), path.end() - path.start());
                    let face = Contour::through(&[a, b, b + travel, a + travel, a]).counter_clockwise();
                    if face.area() < 1e-3 {
                        return Err(entity.error("travels along its own profile, so it has no area"));
                    }
                    (None, Extent::Within(face))
                }
            },
            "STEP" => (Some(outline("open_boundary")?.reversed()), Extent::Blank),
            "CLOSED_POCKET" => (Some(self.closed_outline(entity.entity("feature_boundary")?, entity)?), Extent::Walled),
            "BOSS" => (Some(self.closed_outline(entity.entity("its_boundary")?, entity)?.reversed()), Extent::Blank),
            "ROUNDED_END" => {
                let end = outline("partial_circular_boundary")?.counter_clockwise().reversed();
                (Some(end), Extent::Blank)
            }
            "SPHERICAL_CAP" => (Some(Contour::circle(DVec2::ZERO, entity.size("radius")?).reversed()), Extent::Blank),
            _ => {
                let names = ["open_boundary", "closed_boundary", "profile_boundary", "feature_boundary"];
                let name = names.into_iter().find(|name| entity.get(name) != &Value::Unset).unwrap_or(names[0]);
                let (profile, outside) = (entity.entity(name)?, entity.kind() == "GENERAL_OUTSIDE_PROFILE");
                let wall = outline(name)?;
                if wall.is_closed() || profile.kind().contains("CLOSED") {
                    let wall = self.closed_outline(profile, entity)?;
                    return Ok(if outside {
                        (Some(wall.reversed()), Extent::Blank)
                    } else {
                        (Some(wall), Extent::Walled)
                    });
                }
                if outside || wall.area().abs() < 1e-6 {
                    return Ok((Some(wall.reversed()), Extent::Blank));
                }
                let (mut min, mut max) = wall.bounds();
                if let Some(mouth) = entity.optional("wall_boundary")? {
                    let (low, high) = self.outline(mouth, entity)?.bounds();
                    (min, max) = (min.min(low), max.max(high));
                }
                let has_ends = matches!(profile.kind(), "GENERAL_PROFILE" | "PARTIAL_CIRCULAR_PROFILE");
                let extent = if has_ends { Extent::Within(Contour::rectangle(min, max)) } else { Extent::Blank };
                (Some(wall.counter_clockwise()), extent)
            }
        })
    }

    fn pocket_floor(&mut self, entity: Entity, feature: &mut Feature) -> Result<()> {
        let Some(bottom) = entity.optional("bottom_condition")?.or(entity.optional("floor_condition")?) else {
            return Ok(());
        };
        match bottom.kind() {
            "RADIUSED_POCKET_BOTTOM_CONDITION" => {
                let (centre, radius) =
                    (bottom.entity("floor_radius_center")?.as_point()?, bottom.size("floor_radius")?);
                (feature.floor, feature.depth) = (Floor::Bowl { centre, radius }, radius - centre.z);
            }
            "GENERAL_POCKET_BOTTOM_CONDITION" | "GENERAL_PROFILE_FLOOR" => {
                return Err(bottom.error("is a free-form floor, so its operation needs an explicit toolpath"));
            }
            _ => {}
        }
        Ok(())
    }

    fn area_section(&mut self, entity: Entity, feature: &mut Feature, fillet: &mut f64) -> Result<Section> {
        let mut slope = self.slope(entity, "slope")?;
        if let Some(vee) = entity.optional("wall_boundary")?.filter(|_| entity.kind() == "STEP") {
            slope = (vee.number("profile_angle")? * self.angle_unit() - FRAC_PI_2).clamp(-1.5, 1.5);
            *fillet = vee.optional_size("profile_radius")?.unwrap_or(0.0);
        }
        if entity.kind() == "SPHERICAL_CAP" {
            let (radius, angle) =
                (entity.size("radius")?, (entity.size("internal_angle")? * self.angle_unit()).min(FRAC_PI_2));
            feature.depth = radius * (1.0 - angle.cos());
            return Ok(Section(vec![DVec2::new(-radius, 0.0)]).arc(DVec2::splat(-radius), -angle));
        }
        if *fillet > 0.0 && !matches!(feature.floor, Floor::Level) {
            self.doubt(
                entity,
                "has a fillet on a floor that is not level; it is kept only at the floor's lowest height",
            );
        }
        Ok(Section::wall(0.0, -feature.depth, slope, *fillet))
    }

    fn round_hole(&mut self, entity: Entity, feature: &mut Feature) -> Result<Shape> {
        let (radius, depth) = (entity.size("diameter")? / 2.0, feature.depth);
        let taper = entity.optional("change_in_diameter")?;
        let lean = match taper {
            Some(taper) if taper.kind() == "DIAMETER_TAPER" => {
                (radius - taper.number("final_diameter")? / 2.0) / depth.max(1e-3)
            }
            Some(taper) => (taper.number("angle")? * self.angle_unit()).tan().clamp(-100.0, 100.0),
            None => 0.0,
        };
        let bottom = entity.optional("bottom_condition")?;
        let fillet = bottom.map(|bottom| bottom.optional_size("corner_radius")).transpose()?.flatten();
        let mut section = Section::wall(0.0, -depth, lean.atan(), fillet.unwrap_or(0.0).min(radius));
        let rest = (radius - section.foot().x).max(0.0);
        match bottom.map(|bottom| (bottom, bottom.kind())) {
            Some((cone, "CONICAL_HOLE_BOTTOM")) => {
                let slope = point_slope(cone.number("tip_angle")? * self.angle_unit()).max(0.0);
                let tip = cone.optional_size("tip_radius")?.unwrap_or(0.0).min(rest);
                let cone = Section::wall(
                    -depth,
                    -depth - rest * slope.tan() + tip * (1.0 / slope.cos() - 1.0),
                    FRAC_PI_2 - slope.max(1e-6),
                    tip,
                );
                section.0.extend(cone.shifted(DVec2::X * (radius - rest)).0);
            }
            Some((sphere, "SPHERICAL_HOLE_BOTTOM")) => {
                let ball = sphere.size("radius")?.max(rest);
                let turn = (rest / ball).asin();
                section = section.arc(DVec2::new(radius, ball * turn.cos() - depth), turn);
            }
            Some((other, kind)) if !kind.contains("BOTTOM") => {
                self.doubt(entity, format!("has #{} {kind} as its bottom, which is read as flat", other.id()));
            }
            _ => {}
        }
        feature.depth = -section.foot().y;
        let flat_bottom = !feature.through && feature.depth < depth + 1e-6;
        feature.hole = Some(Hole { diameter: 2.0 * radius, depth, flat_bottom, tapered: taper.is_some() });
        Ok(Shape::Area {
            walls: vec![Wall { outline: Contour::circle(DVec2::ZERO, radius), section }],
            extent: Extent::Walled,
        })
    }

    fn slot(&mut self, entity: Entity, feature: &mut Feature) -> Result<Shape> {
        let mut path = self.outline(entity.entity("course_of_travel")?, entity)?;
        let sides = self.slot_sides(entity.entity("swept_shape")?, feature.depth, path.start_heading())?;
        feature.depth = -sides[0].foot().y;
        let conditions = entity.list("end_conditions")?;
        if conditions.is_empty() && !path.is_closed() {
            self.assume(entity, "a slot that gives no end conditions has radiused ends");
        }
        let (mut ends, mut run_outs, mut longer) = ([SlotEnd::Radiused; 2], Vec::new(), [0.0; 2]);
        let places = [(path.start(), -path.start_heading()), (path.end(), path.end_heading())];
        for (i, end) in [conditions.first(), conditions.last()].into_iter().flatten().enumerate() {
            ends[i] = match end.kind() {
                "OPEN_SLOT_END_TYPE" => SlotEnd::Open,
                "RADIUSED_SLOT_END_TYPE" | "LOOP_SLOT_END_TYPE" => SlotEnd::Radiused,
                "FLAT_SLOT_END_TYPE" => {
                    let radii = [end.optional_size("corner_radius1")?, end.optional_size("corner_radius2")?];
                    SlotEnd::Flat { corner_radius: radii.into_iter().flatten().fold(0.0, f64::max) }
                }
                "WOODRUFF_SLOT_END_TYPE" => {
                    let radius = end.size("radius")?;
                    longer[i] = (radius.powi(2) - (radius - feature.depth).max(0.0).powi(2)).sqrt();
                    run_outs.push(RunOut { start: places[i].0, outwards: places[i].1, radius });
                    SlotEnd::Flat { corner_radius: 0.0 }
                }
                _ => return Err(end.unusable_as("the end of a slot")),
            };
        }
        if !run_outs.is_empty() {
            (path, feature.floor) = (path.extended(longer[0], longer[1]), Floor::RunOut(run_outs));
        } else if let Floor::Sloping { .. } = feature.floor {
            return Err(entity.error("has a tilted depth plane, and a slot's floor must be level"));
        }
        Ok(Shape::Slot(Box::new(Slot { path, sides, ends })))
    }

    /// A chamfer or a round along the top of a wall.
    fn rim(&mut self, member: Member, facts: &mut Vec<StepFact>) -> Result<Feature> {
        let entity = member.entity;
        let (first, second) = (entity.entity("first_feature")?, entity.entity("second_feature")?);
        let is_walled = |entity: Entity| !matches!(entity.kind(), "PLANAR_FACE" | "CHAMFER" | "EDGE_ROUND");
        let Some(walled) = [second, first].into_iter().find(|&entity| is_walled(entity)) else {
            return Err(entity.error("must lie on the top edge of a wall, and neither of its features has one"));
        };
        let cut = if entity.kind() == "CHAMFER" {
            let offset = entity.size("first_offset_amount")?;
            let other = offset * self.slope(entity, "angle_to_plane")?.tan();
            let (width, height) = if walled.id() == second.id() { (offset, other) } else { (other, offset) };
            facts.push(StepFact::Size { what: "width", mm: width });
            Section(vec![DVec2::new(-width, 0.0), DVec2::new(0.0, -height)])
        } else {
            let radius = entity.size("radius")?;
            facts.push(StepFact::Size { what: "radius", mm: radius });
            Section(vec![DVec2::new(-radius, 0.0)]).arc(DVec2::splat(-radius), -FRAC_PI_2)
        };
        let mut feature = self.feature(Member { entity: walled, ..member }, &mut Vec::new())?;
        let height = -cut.foot().y;
        if !(1e-3..=feature.depth).contains(&height) || cut.widest() > 0.0 {
            return Err(entity.error("has no size, or is taller than its wall"));
        }
        let sections: Vec<&mut Section> = match &mut feature.shape {
            Shape::Area { walls, .. } => walls.iter_mut().take(1).map(|wall| &mut wall.section).collect(),
            Shape::Slot(slot) => slot.sides.iter_mut().collect(),
            Shape::Thread { .. } => return Err(entity.error("must lie on a thread's hole, not on the thread")),
        };
        for section in sections {
            let top = cut.clone().shifted(DVec2::X * section.0[0].x);
            section.0 = top.0.into_iter().chain(section.clone().below(-height).0).collect();
        }
        let widened = |hole: Hole| Hole {
            diameter: hole.diameter - 2.0 * cut.widest(),
            depth: height,
            flat_bottom: false,
            tapered: true,
        };
        Ok(Feature { id: entity.id(), rim: Some(height), hole: feature.hole.map(widened), through: false, ..feature })
    }
}

fn is_through(entity: Entity) -> Result<bool> {
    let floor = entity.optional("bottom_condition")?.or(entity.optional("floor_condition")?);
    Ok(floor.map_or(entity.kind() == "GENERAL_OUTSIDE_PROFILE", |floor| floor.kind().starts_with("THROUGH")))
}

fn thread(entity: Entity, feature: &mut Feature) -> Result<Shape> {
    if let Some(area) = entity.optional("partial_profile")? {
        feature.depth = area.size("effective_length")?;
        feature.frame *= DAffine3::from_translation(area.placement("placement")?.translation);
    }
    let (major, count) = (entity.size("major_diameter")?, entity.size("number_of_threads")?);
    let words =
        |name, attribute| entity.entity(name).ok().and_then(|it| it.text(attribute)).unwrap_or_default().to_lowercase();
    let unit = words("number_of_threads", "its_parameter_unit");
    let pitch = match unit.as_str() {
        _ if unit.contains("in") || unit.contains("tpi") => 25.4 / count,
        "1/mm" | "/mm" => 1.0 / count,
        _ => count,
    };
    feature.hole = Some(Hole { diameter: major, depth: feature.depth, flat_bottom: false, tapered: false });
    Ok(Shape::Thread {
        major,
        minor: entity.optional_size("minor_diameter")?.unwrap_or(major - 1.0825 * pitch),
        pitch,
        inner: entity.flag("inner_or_outer_thread") != Some(false),
        right_handed: !words("thread_hand", "descriptive_string").contains("left"),
    })
}

fn sizes(feature: &Feature) -> Vec<(&'static str, f64)> {
    let spread = |outline: &Contour| {
        let (min, max) = outline.bounds();
        vec![("length", (max - min).max_element()), ("width", (max - min).min_element())]
    };
    let mut sizes = match (&feature.shape, feature.hole) {
        (Shape::Thread { major, pitch, .. }, _) => vec![("diameter", *major), ("pitch", *pitch)],
        (_, Some(hole)) => vec![("diameter", hole.diameter)],
        (Shape::Slot(slot), _) => {
            vec![("length", slot.path.length()), ("width", -slot.sides[0].widest() - slot.sides[1].widest())]
        }
        (Shape::Area { extent: Extent::Within(outline), .. }, _) => spread(outline),
        (Shape::Area { walls, .. }, _) => walls.first().map(|wall| spread(&wall.outline)).unwrap_or_default(),
    };
    sizes.push(("depth", feature.hole.map_or(feature.depth, |hole| hole.depth)));
    sizes.retain(|(_, mm)| *mm > 1e-3);
    sizes
}
