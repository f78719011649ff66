//! Toolpaths that the program spells out.

use super::Reader;
use crate::diagnostic::{Result, limits};
use crate::program::iso14649::curve::{Curve, Piece};
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::model::{Cutter, Path, Technology, Trajectory};
use crate::program::part21::Value;
use crate::toolpath::{Arc, Orientation};
use glam::DVec3;
use std::f64::consts::FRAC_PI_2;

impl Reader<'_> {
    /// With no `cutter`, every move is a rapid.
    pub(super) fn toolpaths(
        &mut self,
        owner: Entity,
        list: Entity,
        cutter: Option<&Cutter>,
        outer: Technology,
    ) -> Result<Vec<Path>> {
        let (entities, fixed_axis) = (list.list("its_list")?, self.tool_axis(owner)?);
        self.program.count_pieces(entities.len(), list.line())?;
        let mut paths = Vec::new();
        for &entity in &entities {
            match entity.kind() {
                "FEEDSTOP" => paths.push(Path::Dwell(entity.optional_size("dwell")?.unwrap_or(0.0))),
                "CONNECT_SECPLANE" => paths.push(Path::OverSecurityPlane),
                "CONNECT_DIRECT"
                | "AP_LIFT_PATH_ANGLE"
                | "AP_LIFT_PATH_TANGENT"
                | "CUTTER_LOCATION_TRAJECTORY"
                | "CUTTER_CONTACT_TRAJECTORY"
                | "AXIS_TRAJECTORY" => {
                    let mut trajectory = self.motion(entity, cutter, outer)?;
                    self.course(entity, &mut trajectory)?;
                    if trajectory.axes.is_empty() {
                        trajectory.axes.extend(fixed_axis);
                    }
                    self.program.count_pieces(trajectory.size(), entity.line())?;
                    paths.push(Path::Trajectory(Box::new(trajectory)));
                }
                _ => return Err(entity.unusable_as("a toolpath")),
            }
        }
        for (i, &entity) in entities.iter().enumerate() {
            self.join(entity, i, &mut paths)?;
        }
        if paths.is_empty() { Err(list.error("is empty")) } else { Ok(paths) }
    }

    /// A trajectory's feeds and speeds, without its course.
    fn motion(&mut self, entity: Entity, cutter: Option<&Cutter>, outer: Technology) -> Result<Trajectory> {
        let technology = match entity.optional("its_technology")?.zip(cutter) {
            Some((own, cutter)) => self.path_technology(own, cutter, outer)?,
            None => outer,
        };
        let speed = entity.get("its_speed");
        let factors = match speed {
            Value::Reference(_) => {
                let points = self.curve(entity.follow(speed)?.entity("speed")?)?.points();
                points.iter().map(|point| point.x).collect()
            }
            _ => Vec::from_iter(speed.number()),
        };
        if factors.iter().any(|factor| !(1e-3..=1e3).contains(factor)) {
            return Err(entity.error("scales its feed by less than 0.001 or more than 1000"));
        }
        let named =
            if let Value::Typed(typed) = speed { typed.values.first().and_then(Value::text) } else { speed.text() };
        let connects = speed == &Value::Unset && entity.text("its_type") == Some("CONNECT");
        if connects && cutter.is_some() {
            self.assume(entity, "a connecting toolpath that gives no speed is a rapid");
        }
        Ok(Trajectory {
            curve: Curve::default(),
            axes: Vec::new(),
            contact_normals: Vec::new(),
            feed_factors: factors,
            rapid: cutter.is_none() || named == Some("RAPID") || connects,
            technology,
            line: entity.line(),
        })
    }

    fn course(&mut self, entity: Entity, trajectory: &mut Trajectory) -> Result<()> {
        let vectors =
            |curve: Option<Entity>| curve.map_or(Ok(Vec::new()), |curve| directions(curve, self.angle_unit()));
        match entity.kind() {
            "CUTTER_LOCATION_TRAJECTORY" | "CUTTER_CONTACT_TRAJECTORY" => {
                let basic = entity.entity("basiccurve")?;
                trajectory.curve = self.curve(basic)?;
                trajectory.axes = vectors(entity.optional("its_toolaxis")?)?;
                if entity.kind() == "CUTTER_CONTACT_TRAJECTORY" {
                    trajectory.contact_normals = vectors(Some(basic.entity("surface_normal")?))?;
                }
            }
            "AXIS_TRAJECTORY" => self.axis_commands(entity, trajectory)?,
            _ => {}
        }
        if entity.flag("its_direction") == Some(false) {
            trajectory.reverse();
        }
        Ok(())
    }

    /// One curve for each named axis, whose first coordinate is that axis's value.
    fn axis_commands(&mut self, entity: Entity, trajectory: &mut Trajectory) -> Result<()> {
        let mut rows: Vec<[f64; 6]> = Vec::new();
        let (names, commands) = (entity.get("axis_list").members(), entity.list("commands")?);
        for (name, command) in names.iter().zip(&commands) {
            let name = name.text().unwrap_or_default().to_uppercase();
            let axis = ["X", "Y", "Z", "A", "B", "C"].iter().position(|known| *known == name);
            let axis = axis.ok_or_else(|| entity.error(format!("moves the axis `{name}`, which is none of XYZABC")))?;
            let points = command.list("points")?;
            if rows.is_empty() {
                rows = vec![[0.0; 6]; points.len()];
            }
            if points.len() != rows.len() || points.is_empty() {
                return Err(entity.error("needs polylines with the same number of points for all its axes"));
            }
            for (row, point) in rows.iter_mut().zip(points) {
                let value = point.get("coordinates").members().first().and_then(Value::number);
                row[axis] = value
                    .filter(|value| value.abs() <= limits::LENGTH_MM)
                    .ok_or_else(|| point.error("has no usable value"))?;
            }
        }
        if rows.is_empty() || names.len() != commands.len() {
            return Err(entity.error("needs one command for each of its axes"));
        }
        self.assume(entity, "an axis trajectory places the tool's tip in its feature's frame; axes not named are zero");
        trajectory.curve = Curve::through(rows.iter().map(|row| DVec3::from_slice(row)));
        trajectory.axes =
            rows.iter().map(|row| Orientation::TipMode(DVec3::from_slice(&row[3..])).nominal_axis()).collect();
        Ok(())
    }

    /// Gives a course to the toolpaths that take theirs from a neighbour.
    fn join(&self, entity: Entity, index: usize, paths: &mut [Path]) -> Result<()> {
        let drawn = |path: &Path| match path {
            Path::Trajectory(trajectory) if !trajectory.curve.pieces.is_empty() => {
                Some((trajectory.curve.clone(), trajectory.axes.clone()))
            }
            _ => None,
        };
        if !matches!(entity.kind(), "CONNECT_DIRECT" | "AP_LIFT_PATH_ANGLE" | "AP_LIFT_PATH_TANGENT") {
            return Ok(());
        }
        let lifts = entity.text("its_type") == Some("LIFT") && entity.kind() != "CONNECT_DIRECT";
        let neighbour = if lifts {
            paths[..index].iter().rev().find_map(drawn).map(|(curve, axes)| (curve.reversed(), axes.last().copied()))
        } else {
            paths[index + 1..].iter().find_map(drawn).map(|(curve, axes)| (curve, axes.first().copied()))
        };
        let (cut, axis) = neighbour.ok_or_else(|| entity.error("has no trajectory in its list to lead to or from"))?;
        let lead = self.lead(entity, &cut, axis.unwrap_or(DVec3::Z))?;
        if let Path::Trajectory(trajectory) = &mut paths[index] {
            (trajectory.curve, trajectory.axes) = (if lifts { lead.reversed() } else { lead }, Vec::from_iter(axis));
        }
        Ok(())
    }

    /// A way on to the start of `cut`, in the plane of its heading and the surface's normal.
    fn lead(&self, entity: Entity, cut: &Curve, axis: DVec3) -> Result<Curve> {
        let point = entity.point("fix_point")?.unwrap_or(cut.start);
        let up = entity.direction("fix_point_dir")?.unwrap_or(axis);
        let heading = cut.pieces[0].waypoint().point(cut.start, 1e-4) - cut.start;
        let heading = heading.reject_from_normalized(up).normalize_or(up.any_orthonormal_vector());
        Ok(match entity.kind() {
            "AP_LIFT_PATH_ANGLE" => {
                let angle = entity.number("angle")? * self.angle_unit();
                Curve::through([point + (up * angle.sin() - heading * angle.cos()) * entity.size("benddist")?, point])
            }
            "AP_LIFT_PATH_TANGENT" => {
                let radius = entity.size("radius")?;
                let arc = Arc { centre: point + up * radius, normal: heading.cross(up), radians: FRAC_PI_2 };
                Curve { start: arc.centre - heading * radius, pieces: vec![Piece { to: point, arc: Some(arc) }] }
            }
            _ => Curve::through([point]),
        })
    }
}

/// A curve whose points are read as unit vectors.
pub fn directions(curve: Entity, angle_unit: f64) -> Result<Vec<DVec3>> {
    let unit = |point: DVec3| point.try_normalize().ok_or_else(|| curve.error("has a direction that points nowhere"));
    Curve::read(curve, angle_unit)?.points().into_iter().map(unit).collect()
}
