//! Guide curves as users give them, their CSV file, and their shape on the surface.

use super::curve::{self, blurred, bridge, distances, resampled, value_at};
use super::surface::{Spot, Surface};
use super::{Spacing, refuse};
use crate::diagnostic::{Column, Diagnostic, Diagnostics, Result, Row, Source, Table, limits, write_atomically};
use glam::DVec3;
use std::collections::BTreeMap;
use std::path::Path;

const COLUMNS: [Column; 6] = [
    Column::required("guide", ""),
    Column::required("x", "mm"),
    Column::required("y", "mm"),
    Column::required("z", "mm"),
    Column::optional("stepover", "mm"),
    Column::optional("cusp", "mm"),
];

/// Points closer than this are one.
const SAME_POINT_MM: f64 = 1e-3;

/// A point is on the surface within this share of the surface's diagonal.
const SNAP_SHARE: f64 = 0.02;

const MOST_STEPS: f64 = 4000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GuidePoint {
    pub at: DVec3,
    /// In the guides' file, if it came from one.
    pub line: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guide {
    pub points: Vec<GuidePoint>,
    /// For the gap between this guide and the next.
    pub spacing: Option<Spacing>,
}

/// In order across the surface.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guides {
    pub list: Vec<Guide>,
    pub file: Option<String>,
}

/// A guide laid on the surface, and carried straight over its openings.
pub struct Rail {
    pub points: Vec<DVec3>,
    pub normals: Vec<DVec3>,
}

impl Guide {
    pub fn through(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self { points: points.into_iter().map(|at| GuidePoint { at, line: None }).collect(), spacing: None }
    }

    /// The smooth curve through the points, projected in steps of about `step` along a blend of their normals.
    pub fn rail(&self, surface: &Surface, step: f64, diagnostics: &mut Diagnostics) -> Result<Rail> {
        let (points, normals) = self.snapped(surface, diagnostics)?;
        let marks = distances(&points);
        let (spline, total) = (curve::spline(&points, &marks), marks[marks.len() - 1]);
        let steps = (total / step).clamp(8.0, MOST_STEPS).ceil();
        let (mut lines, mut depths, mut met) = (Vec::new(), Vec::new(), Vec::new());
        for mark in (0..=steps as usize).map(|i| total * i as f64 / steps) {
            let (point, direction) = (spline(mark), value_at(&normals, &marks, mark).normalize_or(DVec3::Z));
            let (index, _) = curve::locate(&marks, mark);
            let spot = surface.project(point, direction, marks[index + 1] - marks[index] + step);
            lines.push((point, direction));
            depths.push(spot.map(|spot| (spot.point - point).dot(direction)));
            met.push(spot.map(|spot| spot.normal));
        }
        bridge(&mut depths, true);
        let points =
            lines.iter().zip(depths).map(|(&(point, direction), depth)| point + direction * depth.unwrap_or(0.0));
        let normals: Vec<DVec3> = met.into_iter().zip(&lines).map(|(met, line)| met.unwrap_or(line.1)).collect();
        Ok(Rail { points: points.collect(), normals: blurred(&normals, 2) })
    }

    fn snapped(&self, surface: &Surface, diagnostics: &mut Diagnostics) -> Result<(Vec<DVec3>, Vec<DVec3>)> {
        let reach = SNAP_SHARE * surface.bounds().size().length();
        let mut spots: Vec<(DVec3, Option<Spot>, Option<u32>)> = (self.points.iter())
            .map(|point| (point, surface.nearest(point.at, reach)))
            .map(|(point, spot)| (spot.map_or(point.at, |spot| spot.point), spot, point.line))
            .collect();
        spots.dedup_by(|a, b| a.0.distance(b.0) < SAME_POINT_MM);
        let stray = spots.iter().find(|(_, spot, _)| spot.is_none());
        if spots.iter().filter(|(_, spot, _)| spot.is_some()).count() < 2 {
            let (message, line) = match stray {
                Some(&(_, _, line)) => {
                    (format!("is not on the surface: it needs two points within {reach:.1} mm"), line)
                }
                None => ("needs two different points".into(), self.first_line()),
            };
            return Err(Diagnostic { line, ..refuse(message) });
        }
        if let Some(&(at, _, line)) = stray {
            let message = format!(
                "the guide point {:.3},{:.3},{:.3} is over {reach:.1} mm from the surface; it is taken to be in an opening",
                at.x, at.y, at.z
            );
            diagnostics.push(Diagnostic { line, ..Diagnostic::warning("guide-off-surface", message) });
        }
        let mut normals: Vec<Option<DVec3>> = spots.iter().map(|(_, spot, _)| spot.map(|spot| spot.normal)).collect();
        bridge(&mut normals, true);
        Ok((spots.iter().map(|spot| spot.0).collect(), normals.into_iter().flatten().collect()))
    }

    pub fn first_line(&self) -> Option<u32> {
        self.points.first().and_then(|point| point.line)
    }
}

impl Rail {
    /// In `steps` of equal length.
    pub fn divided(&self, steps: usize) -> Self {
        let marks = distances(&self.points);
        Self { points: resampled(&self.points, &marks, steps), normals: resampled(&self.normals, &marks, steps) }
    }

    /// Turns it round if it then runs closer beside `other`, which has as many points.
    pub fn follow(&mut self, other: &Self) {
        let apart = |(a, b): (&DVec3, &DVec3)| a.distance_squared(*b);
        let same_way: f64 = self.points.iter().zip(&other.points).map(apart).sum();
        if self.points.iter().rev().zip(&other.points).map(apart).sum::<f64>() < same_way {
            self.points.reverse();
            self.normals.reverse();
        }
    }
}

impl Guides {
    pub fn parse(source: &Source) -> Result<Self> {
        let table = Table::parse(source, &COLUMNS)?;
        let mut numbered = BTreeMap::<u32, Guide>::new();
        for row in &table.rows {
            let number = table.number(row, 0)?;
            if number.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&number) {
                return Err(table.error(row, format!("`guide` must be a whole number, not `{}`", row.text(0))));
            }
            let at = DVec3::new(table.number(row, 1)?, table.number(row, 2)?, table.number(row, 3)?);
            if at.abs().max_element() > limits::LENGTH_MM {
                return Err(table.error(row, "the point must be within 1 km of the origin"));
            }
            let guide = numbered.entry(number as u32).or_default();
            guide.points.push(GuidePoint { at, line: Some(row.line) });
            if let Some(spacing) = spacing_in(&table, row)?
                && guide.spacing.replace(spacing).is_some_and(|earlier| earlier != spacing)
            {
                return Err(table.error(row, format!("an earlier row gives guide {number} another stepover or cusp")));
            }
        }
        Ok(Self { list: numbered.into_values().collect(), file: Some(source.name.clone()) })
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&Source::read(path)?)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| {
            writeln!(out, "guide,x,y,z,stepover,cusp")?;
            for (number, guide) in (1..).zip(&self.list) {
                let spacing = match guide.spacing {
                    Some(Spacing::Stepover(mm)) => format!("{mm},"),
                    Some(Spacing::Cusp(mm)) => format!(",{mm}"),
                    None => ",".into(),
                };
                for DVec3 { x, y, z } in guide.points.iter().map(|point| point.at) {
                    writeln!(out, "{number},{x:.4},{y:.4},{z:.4},{spacing}")?;
                }
            }
            Ok(())
        })
    }

    /// Names the guides' file, and the line where the guide of this index begins.
    pub fn blame(&self, index: usize, error: Diagnostic) -> Diagnostic {
        let line = error.line.or_else(|| self.list.get(index)?.first_line());
        Diagnostic { file: self.file.clone(), line, ..error }
    }

    /// Each guide on the surface, in order.
    pub fn rails(&self, surface: &Surface, step: f64, diagnostics: &mut Diagnostics) -> Result<Vec<Rail>> {
        if self.list.len() < 2 {
            return Err(self.blame(0, refuse("a region needs two or more guides")));
        }
        let mut remarks = Diagnostics::default();
        let lay = |(index, guide): (usize, &Guide)| {
            let named =
                |error: Diagnostic| Diagnostic { message: format!("guide {} {}", index + 1, error.message), ..error };
            guide.rail(surface, step, &mut remarks).map_err(|error| self.blame(index, named(error)))
        };
        let rails = self.list.iter().enumerate().map(lay).collect();
        diagnostics
            .extend(remarks.as_slice().iter().map(|remark| Diagnostic { file: self.file.clone(), ..remark.clone() }));
        rails
    }
}

fn spacing_in(table: &Table, row: &Row) -> Result<Option<Spacing>> {
    match (table.optional_number(row, 4)?, table.optional_number(row, 5)?) {
        (Some(_), Some(_)) => Err(table.error(row, "give a `stepover` or a `cusp`, not both")),
        (stepover, cusp) => Ok(stepover.map(Spacing::Stepover).or(cusp.map(Spacing::Cusp))),
    }
}
