//! Profiles and paths: outlines seen from above, and the cross-sections of slots.

use super::Reader;
use crate::diagnostic::Result;
use crate::program::iso14649::curve::Curve;
use crate::program::iso14649::entity::Entity;
use crate::program::iso14649::feature::Section;
use crate::program::iso14649::plane::{Contour, Edge};
use glam::{DAffine3, DVec2, DVec3};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The legs of an open profile have no length of their own; this much gives them a direction.
const LEG_MM: f64 = 0.1;

/// A curve as seen along Z.
fn from_above(curve: &Curve) -> Contour {
    let edges = curve.spans().flat_map(|(from, piece)| match piece.arc {
        Some(arc) if arc.normal.z.abs() > 1.0 - 1e-9 && arc.radians.abs() < TAU + 1e-6 => {
            Contour::arc(arc.centre.truncate(), from.truncate(), arc.radians * arc.normal.z.signum()).edges
        }
        _ => {
            let points = Curve { start: from, pieces: vec![piece] }.points();
            points.windows(2).map(|pair| Edge::line(pair[0].truncate(), pair[1].truncate())).collect()
        }
    });
    edges.collect()
}

/// `contour` in another frame, which must lie parallel to its own.
pub fn placed(contour: &Contour, frame: DAffine3, owner: Entity) -> Result<Contour> {
    if frame.z_axis.z.abs() < 1.0 - 1e-6 {
        return Err(owner.error("does not lie square to its feature's axis"));
    }
    let [x, y, origin] = [frame.x_axis, frame.y_axis, frame.translation].map(DVec3::truncate);
    Ok(contour.moved(glam::DAffine2::from_cols(x, y, origin)))
}

impl Reader<'_> {
    /// Any profile or path, in the plane of `feature`.
    pub(super) fn outline(&mut self, profile: Entity, feature: Entity) -> Result<Contour> {
        let mut frame = profile.placement("placement")?;
        if self.ufsc && frame.translation != DVec3::ZERO {
            let own = feature.placement("feature_placement")?;
            if frame.translation.abs_diff_eq(own.translation, 1e-6) {
                self.assume(profile, "a profile that repeats its feature's placement is centred on the feature");
                frame = DAffine3::IDENTITY;
            }
        }
        let curve = match profile.kind() {
            "GENERAL_CLOSED_PROFILE" => self.curve(profile.entity("closed_profile_shape")?)?,
            "GENERAL_PROFILE" => self.curve(profile.entity("its_profile")?)?,
            "GENERAL_PATH" => self.curve(profile.entity("swept_path")?)?,
            "LINEAR_PATH" => {
                let direction = profile.direction("its_direction")?.unwrap_or(DVec3::Z);
                Curve::through([DVec3::ZERO, direction * profile.size("distance")?])
            }
            _ => return placed(&self.regular_outline(profile)?, frame, profile),
        };
        let contour = from_above(&curve.moved(frame));
        self.program.count_pieces(contour.edges.len(), profile.line())?;
        if contour.length() < 1e-3 {
            return Err(profile.error("has no length in its feature's plane"));
        }
        Ok(contour)
    }

    pub(super) fn closed_outline(&mut self, profile: Entity, feature: Entity) -> Result<Contour> {
        let outline = self.outline(profile, feature)?;
        if !outline.is_closed() {
            self.assume(profile, "a closed profile that does not end at its start is closed by a line");
        }
        let outline = outline.closed().counter_clockwise();
        if outline.area() < 1e-6 || outline.crosses_itself() {
            return Err(profile.error("encloses no area, or crosses itself"));
        }
        Ok(outline)
    }

    pub(super) fn curve(&self, entity: Entity) -> Result<Curve> {
        Curve::read(entity, self.angle_unit())
    }

    fn regular_outline(&mut self, profile: Entity) -> Result<Contour> {
        Ok(match profile.kind() {
            "RECTANGULAR_CLOSED_PROFILE" => {
                let half = DVec2::new(profile.size("profile_length")?, profile.size("profile_width")?) / 2.0;
                Contour::rectangle(-half, half)
            }
            "CIRCULAR_CLOSED_PROFILE" => Contour::circle(DVec2::ZERO, profile.size("diameter")? / 2.0),
            "COMPLETE_CIRCULAR_PATH" => Contour::circle(DVec2::ZERO, profile.size("radius")?),
            "PARTIAL_CIRCULAR_PATH" | "PARTIAL_CIRCULAR_PROFILE" => {
                let sweep = profile.number("sweep_angle")? * self.angle_unit();
                if !(1e-3..=TAU + 1e-9).contains(&sweep.abs()) {
                    return Err(profile.error("must sweep more than nothing and at most one turn"));
                }
                Contour::arc(DVec2::ZERO, DVec2::X * profile.size("radius")?, sweep)
            }
            "NGON_PROFILE" | "NGON_CLOSED_PROFILE" => {
                let sides = profile.number("number_of_sides")?.round();
                if !(3.0..=1000.0).contains(&sides) {
                    return Err(profile.error("must have from 3 to 1000 sides"));
                }
                let across_flats = profile.flag("circumscribed_or_across_flats") == Some(true);
                let radius = profile.size("diameter")? / 2.0 / if across_flats { (PI / sides).cos() } else { 1.0 };
                let corner = |i: usize| DVec2::from_angle(PI * (2.0 * i as f64 + 1.0) / sides - FRAC_PI_2) * radius;
                Contour::through(&(0..=sides as usize).map(corner).collect::<Vec<_>>())
            }
            "LINEAR_PROFILE" => Contour::through(&[DVec2::ZERO, DVec2::X * profile.size("profile_length")?]),
            "SQUARE_U_PROFILE" | "ROUNDED_U_PROFILE" | "VEE_PROFILE" => self.open_outline(profile)?,
            _ => return Err(profile.unusable_as("a profile or a path")),
        })
    }

    /// A U or a vee that opens towards +Y.
    fn open_outline(&self, profile: Entity) -> Result<Contour> {
        let [left, right] = self.flanks(profile)?.map(|flank| {
            let foot = DVec2::X * flank.flat;
            let bend = Contour::arc(foot + DVec2::Y * flank.radius, foot, FRAC_PI_2 - flank.slope);
            let end = if bend.edges.is_empty() { foot } else { bend.end() };
            let leg = Contour::through(&[end, end + DVec2::from_angle(FRAC_PI_2 - flank.slope) * LEG_MM]);
            Contour::through(&[DVec2::ZERO, foot]).then(&bend).then(&leg)
        });
        Ok(left.moved(glam::DAffine2::from_scale(DVec2::new(-1.0, 1.0))).reversed().then(&right))
    }

    fn flanks(&self, profile: Entity) -> Result<[Flank; 2]> {
        let radius = |name| Ok(profile.optional_size(name)?.unwrap_or(0.0));
        match profile.kind() {
            "SQUARE_U_PROFILE" => {
                let flank = |angle, corner| {
                    let (slope, radius): (f64, f64) = (self.slope(profile, angle)?, radius(corner)?);
                    let flat = profile.size("width")? / 2.0 - radius * ((FRAC_PI_2 - slope) / 2.0).tan();
                    if flat < -1e-6 {
                        Err(profile.error("is too narrow for its radii"))
                    } else {
                        Ok(Flank { flat, radius, slope })
                    }
                };
                Ok([flank("first_angle", "first_radius")?, flank("second_angle", "second_radius")?])
            }
            "VEE_PROFILE" => {
                let opening = profile.number("profile_angle")? * self.angle_unit();
                let first = self.angle(profile, "tilt_angle")?.map_or(opening / 2.0, |tilt| FRAC_PI_2 - tilt);
                if opening < 1e-3 || first.abs().max((opening - first).abs()) > 89_f64.to_radians() {
                    return Err(profile.error("has angles that make no vee"));
                }
                let radius = radius("profile_radius")?;
                Ok([first, opening - first].map(|slope| Flank { flat: 0.0, radius, slope }))
            }
            "ROUNDED_U_PROFILE" => Ok([Flank { flat: 0.0, radius: profile.size("width")? / 2.0, slope: 0.0 }; 2]),
            "PARTIAL_CIRCULAR_PROFILE" => Ok([Flank { flat: 0.0, radius: profile.size("radius")?, slope: 0.0 }; 2]),
            _ => Err(profile.unusable_as("the section of a slot")),
        }
    }

    /// The left and the right side of a slot that sets out along `heading`.
    pub(super) fn slot_sides(&mut self, profile: Entity, depth: f64, heading: DVec2) -> Result<[Section; 2]> {
        match profile.kind() {
            "GENERAL_PROFILE" => self.general_sides(profile, heading),
            "TEE_PROFILE" => self.tee_side(profile, depth).map(|side| [side.clone(), side]),
            _ => Ok(self.flanks(profile)?.map(|flank| {
                let side = Section::wall(0.0, -depth, flank.slope, flank.radius);
                let shift = -side.foot().x - flank.flat;
                side.shifted(DVec2::X * shift)
            })),
        }
    }

    fn tee_side(&mut self, profile: Entity, mut depth: f64) -> Result<Section> {
        let (throat, bar) = (profile.size("width")? / 2.0, profile.size("cross_bar_width")? / 2.0);
        let height = profile.size("cross_bar_depth")?;
        if height >= depth {
            self.doubt(profile, "is deeper than its slot, so the slot's depth is taken as that of the throat");
            depth += height;
        }
        let radius = profile.optional_size("radius")?.unwrap_or(0.0);
        if radius > (height / 2.0).min(bar - throat) {
            return Err(profile.error("has a cross bar that is too small for its throat or its radius"));
        }
        let (ceiling, inner) = (height - depth, radius - bar);
        let side = Section(vec![DVec2::new(-throat, 0.0)]).line(-throat, ceiling).line(inner, ceiling);
        let side = side.arc(DVec2::new(inner, ceiling - radius), FRAC_PI_2).line(-bar, radius - depth);
        Ok(side.arc(DVec2::new(inner, radius - depth), FRAC_PI_2))
    }

    fn general_sides(&mut self, profile: Entity, heading: DVec2) -> Result<[Section; 2]> {
        let drawn = self.curve(profile.entity("its_profile")?)?;
        let frame = profile.placement("placement")?;
        let mut points: Vec<DVec2> =
            drawn.moved(frame).points().iter().map(|p| DVec2::new(heading.perp_dot(p.truncate()), p.z)).collect();
        let spread =
            |points: &[DVec2]| points.iter().fold(DVec2::ZERO, |most, point| most.max((point - points[0]).abs()));
        if spread(&points).min_element() < 1e-3 {
            self.assume(
                profile,
                "a slot's section that is not placed across its path is read as X to the right and Y up",
            );
            points = drawn.points().iter().map(|point| DVec2::new(-point.x, point.y + point.z)).collect();
        }
        let top = points.iter().map(|point| point.y).fold(f64::NEG_INFINITY, f64::max);
        if top.abs() > 1e-3 {
            self.assume(profile, "a slot's general section hangs from its own highest point");
        }
        if points[0].x < points[points.len() - 1].x {
            points.reverse();
        }
        let lowest = (0..points.len()).min_by(|&a, &b| points[a].y.total_cmp(&points[b].y)).unwrap_or(0);
        let side = |outwards: Vec<&DVec2>, sign: f64| {
            // A second valley behind a ridge is left standing.
            let mut height = f64::NEG_INFINITY;
            let falls = outwards.windows(2).position(|pair| pair[1].y < pair[0].y - 1e-3);
            let rising = outwards[..falls.map_or(outwards.len(), |last| last + 1)].iter().map(|point| {
                height = height.max(point.y);
                DVec2::new(sign * point.x, height - top)
            });
            let mut section: Vec<DVec2> = rising.collect();
            section.push(DVec2::new(section[section.len() - 1].x, 0.0));
            section.reverse();
            (Section(section), falls.is_some())
        };
        let (left, right) =
            (side(points[..=lowest].iter().rev().collect(), -1.0), side(points[lowest..].iter().collect(), 1.0));
        if left.1 || right.1 {
            self.doubt(profile, "has several valleys; only the deepest is cut");
        }
        Ok([left.0, right.0])
    }
}

/// Half of a U or a vee, from its middle: a flat, a bend, and a wall that leans out by `slope`.
#[derive(Clone, Copy)]
struct Flank {
    flat: f64,
    radius: f64,
    slope: f64,
}
