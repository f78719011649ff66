//! Making stock: from a box, a cylinder, a mesh or a saved stock; with an allowance; added to; trimmed.
//!
//! A [`Blank`] holds exact shapes. All edits are made while its rays are cast, so none adds error to another.

mod boolean;
mod cast;
mod offset;
mod prism;
mod recipe;
#[cfg(test)]
mod tests;

pub use cast::cast_mesh;
pub use prism::{Keep, Plane, Trim};
pub use recipe::Recipe;

use super::{Grid, Patch, Ray, Stock};
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::geometry::{Aabb, ClosedMesh, Mesh, Solid};
use glam::DVec3;
use std::sync::Arc;

/// How closely facets follow a cylinder that gets an allowance.
const FACET_TOLERANCE_MM: f64 = 0.001;

/// A stock that is described and checked, but has no pitch yet.
#[derive(Clone)]
pub struct Blank {
    /// United.
    forms: Vec<Form>,
    trims: Vec<Trim>,
    pitch: Option<f64>,
}

#[derive(Clone)]
enum Form {
    Box(Aabb),
    Cylinder { base: DVec3, height: f64, radius: f64 },
    Mesh { mesh: Arc<ClosedMesh>, allowance: f64 },
    Saved(Stock),
}

impl Blank {
    pub fn new(solid: &Solid, diagnostics: &mut Diagnostics) -> Result<Self> {
        Ok(Self { forms: vec![Form::of(solid, diagnostics)?], trims: Vec::new(), pitch: None })
    }

    /// Trims do not shrink it.
    pub fn bounds(&self) -> Aabb {
        self.forms.iter().map(Form::bounds).fold(Aabb::EMPTY, Aabb::union)
    }

    /// The pitch of the saved stock that it starts from, at which nothing is lost.
    pub fn pitch(&self) -> Option<f64> {
        self.pitch
    }

    pub fn build(&self, pitch: f64, diagnostics: &mut Diagnostics) -> Result<Stock> {
        let mut grid = Grid::new(self.bounds(), pitch)?;
        if let Some(Form::Saved(saved)) = self.forms.first()
            && (saved.grid.bounds, saved.grid.counts) == (grid.bounds, grid.counts)
        {
            grid = saved.grid;
        }
        let stock = match (&self.forms[..], &self.trims[..]) {
            ([Form::Box(_)], []) => return Ok(Stock::filling(grid)),
            ([Form::Saved(saved)], []) if saved.grid == grid => return Ok(saved.clone()),
            _ => self.cast(grid, diagnostics)?,
        };
        if stock.bounds().is_empty() {
            let cause =
                if self.trims.is_empty() { "it is thinner than the pitch" } else { "the trim keeps none of it" };
            return Err(Diagnostic::error("bad-stock", format!("the stock is empty: {cause}")));
        }
        Ok(stock)
    }

    fn cast(&self, grid: Grid, diagnostics: &mut Diagnostics) -> Result<Stock> {
        let forms: Vec<Form> = self.forms.iter().map(|form| form.suited_to(&grid, diagnostics)).collect();
        let region = |trim: &Trim| Ok((ClosedMesh::known(trim.region(grid.bounds)?), trim.keeps_region()));
        let trims = self.trims.iter().map(region).collect::<Result<Vec<_>>>()?;
        Stock::from_patches(grid, |patch| {
            let mut rays = forms[0].cast(patch)?;
            for form in &forms[1..] {
                for (ray, added) in rays.iter_mut().zip(form.cast(patch)?) {
                    added.into_iter().for_each(|interval| boolean::add(ray, interval));
                }
            }
            for (region, keeps) in &trims {
                for (ray, inside) in rays.iter_mut().zip(cast_mesh(region, patch)?) {
                    *ray = boolean::intersection(ray, &if *keeps { inside } else { boolean::complement(&inside) });
                }
            }
            rays.iter_mut().for_each(|ray| boolean::drop_slivers(ray, grid.resolution()));
            Ok(rays)
        })
    }
}

impl From<Aabb> for Blank {
    fn from(bounds: Aabb) -> Self {
        Self { forms: vec![Form::Box(bounds)], trims: Vec::new(), pitch: None }
    }
}

impl Form {
    fn of(solid: &Solid, diagnostics: &mut Diagnostics) -> Result<Self> {
        Ok(match *solid {
            Solid::Box(bounds) => Self::Box(bounds),
            Solid::Cylinder { base, height, radius } => Self::Cylinder { base, height, radius },
            Solid::Mesh(ref mesh) => Self::Mesh { mesh: Arc::new(ClosedMesh::new(mesh, diagnostics)?), allowance: 0.0 },
        })
    }

    fn bounds(&self) -> Aabb {
        match *self {
            Self::Box(bounds) => bounds,
            Self::Cylinder { base, height, radius } => Solid::Cylinder { base, height, radius }.bounds(),
            Self::Mesh { ref mesh, allowance } => mesh.index().bounds().grown(allowance),
            Self::Saved(ref stock) => stock.grid.bounds,
        }
    }

    fn surface(&self) -> Mesh {
        match *self {
            Self::Box(bounds) => Mesh::cuboid(bounds),
            Self::Cylinder { base, height, radius } => {
                Arc::unwrap_or_clone(Solid::Cylinder { base, height, radius }.mesh(FACET_TOLERANCE_MM))
            }
            Self::Mesh { ref mesh, .. } => mesh.index().mesh().clone(),
            Self::Saved(ref stock) => stock.mesh(),
        }
    }

    /// `surface` is one of our own making, and so closed.
    fn around(surface: Mesh, allowance: f64) -> Self {
        Self::Mesh { mesh: Arc::new(ClosedMesh::known(surface)), allowance }
    }

    fn with_allowance(&self, allowance: f64) -> Self {
        match self {
            Self::Mesh { mesh, .. } => Self::Mesh { mesh: mesh.clone(), allowance },
            _ => Self::around(self.surface(), allowance),
        }
    }

    /// A saved stock's rays serve its own grid only. For any other, its surface is cast again.
    fn suited_to(&self, grid: &Grid, diagnostics: &mut Diagnostics) -> Self {
        match self {
            Self::Saved(stock) if stock.grid != *grid => {
                let (old, new) = (stock.grid.nominal_pitch, grid.nominal_pitch);
                let message = format!("the stock saved at a pitch of {old} mm was sampled again, at {new} mm");
                diagnostics.push(Diagnostic::note("stock-resampled", message));
                self.with_allowance(0.0)
            }
            _ => self.clone(),
        }
    }

    fn cast(&self, patch: Patch) -> Result<Vec<Ray>> {
        Ok(match *self {
            Self::Box(bounds) => cast::cast_box(bounds, patch),
            Self::Cylinder { base, height, radius } => cast::cast_cylinder(base, height, radius, patch),
            Self::Mesh { ref mesh, allowance } => {
                let mut rays = cast_mesh(mesh, patch)?;
                if allowance > 0.0 {
                    offset::add_allowance(mesh.index(), allowance, patch, &mut rays);
                }
                rays
            }
            Self::Saved(ref stock) => patch.rays().map(|ray| stock.ray(patch.family, ray)).collect(),
        })
    }
}
