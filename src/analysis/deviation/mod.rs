//! How the cut stock differs from the part it should be: leftover above zero, gouges below.
//!
//! The target is cast on the stock's own rays, which tells exactly what is inside it, at edges and corners too. Each
//! end of a ray is then measured against the target's triangles. A feature that was cut away altogether leaves no
//! surface inside the target, so `missing` measures the other way, from the target to the stock.

mod missing;
mod sharp;
#[cfg(test)]
mod tests;

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::geometry::{ClosedMesh, Mesh};
use crate::stock::{End, Patch, Ray, Stock, Stroke, cast_mesh};
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The rays on one side of a unit of work.
const PATCH_SIDE: u32 = 32;

/// The part as designed, in workpiece coordinates.
pub struct Target {
    solid: ClosedMesh,
}

impl Target {
    /// Refuses a mesh with holes, since it has no inside to gouge.
    pub fn new(mesh: &Mesh, diagnostics: &mut Diagnostics) -> Result<Self> {
        Ok(Self { solid: ClosedMesh::new(mesh, diagnostics)?.named("the target") })
    }

    /// In mm from the surface; negative inside.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (distance, _) = self.solid.index().nearest(point);
        if self.solid.contains(point) { -distance } else { distance }
    }
}

/// A place where the part lacks more material than the tolerance allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gouge {
    /// The stroke that cut there; none where the blank never had the material.
    pub mark: Option<u32>,
    pub point: DVec3,
    /// Positive.
    pub depth_mm: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Deviation {
    pub min_mm: f64,
    pub max_mm: f64,
    /// The deepest of each group, in the order of their marks.
    pub gouges: Vec<Gouge>,
}

impl Deviation {
    /// `blank` is `stock` before the `strokes` cut it. `group_of` gives the strokes that share a finding, as those of one line
    /// do, the same number.
    pub fn measure<'a>(
        stock: &Stock,
        blank: &Stock,
        strokes: impl IntoIterator<Item = Stroke<'a>>,
        target: &Target,
        tolerance_mm: f64,
        group_of: impl Fn(u32) -> u32 + Sync,
    ) -> Result<Self> {
        if stock.bounds().is_empty() {
            let message =
                "the program leaves no stock to compare with the target; is the stock where the program cuts?";
            return Err(Diagnostic::error("nothing-left", message));
        }
        let tolerance = tolerance_mm + stock.grid().resolution();
        let comparison = Comparison { stock, blank, target, tolerance, group_of: &group_of };
        let mut tally = comparison.surface_against_target()?;
        if let Some(corner) = sharp::corner_near(stock, tally.highest) {
            tally.max = tally.max.max(target.distance(corner));
        }
        let lost = missing::features(&comparison, std::mem::take(&mut tally.missing));
        for gouge in lost.into_iter().chain(sharp::tips(&comparison, strokes)) {
            comparison.count(&mut tally, gouge.point, -gouge.depth_mm, gouge.mark);
        }
        let mut gouges: Vec<Gouge> = tally.deepest.into_values().collect();
        gouges.sort_by_key(|gouge| gouge.mark);
        Ok(Self { min_mm: tally.min, max_mm: tally.max, gouges })
    }
}

struct Comparison<'a> {
    stock: &'a Stock,
    blank: &'a Stock,
    target: &'a Target,
    /// With the stock's own rounding added.
    tolerance: f64,
    group_of: &'a (dyn Fn(u32) -> u32 + Sync),
}

struct Tally {
    min: f64,
    max: f64,
    /// Where `max` was measured.
    highest: DVec3,
    deepest: BTreeMap<Option<u32>, Gouge>,
    /// Points of the target's surface that were cut away, with no gouge beside them to explain it.
    missing: Vec<DVec3>,
    /// The triangle nearest to the last point, which is likely to be near the next.
    hint: usize,
}

impl Tally {
    fn new() -> Self {
        Self {
            min: f64::INFINITY,
            max: f64::NEG_INFINITY,
            highest: DVec3::ZERO,
            deepest: BTreeMap::new(),
            missing: Vec::new(),
            hint: 0,
        }
    }

    fn raise_max(&mut self, distance: f64, point: DVec3) {
        if distance > self.max {
            (self.max, self.highest) = (distance, point);
        }
    }

    /// The first of equal gouges stays, so the way that work is shared out changes nothing.
    fn keep_deepest(&mut self, group: Option<u32>, gouge: Gouge) {
        let deepest = self.deepest.entry(group).or_insert(gouge);
        if gouge.depth_mm > deepest.depth_mm {
            *deepest = gouge;
        }
    }

    fn followed_by(mut self, mut later: Self) -> Self {
        self.min = self.min.min(later.min);
        self.raise_max(later.max, later.highest);
        self.missing.append(&mut later.missing);
        later.deepest.into_iter().for_each(|(group, gouge)| self.keep_deepest(group, gouge));
        self
    }
}

impl Comparison<'_> {
    fn surface_against_target(&self) -> Result<Tally> {
        let patches = Patch::covering(self.stock.grid(), PATCH_SIDE);
        let of_patches = |patches: &[Patch]| {
            let mut tally = Tally::new();
            patches.iter().try_for_each(|&patch| self.compare_patch(patch, &mut tally)).map(|()| tally)
        };
        patches.par_chunks(16).map(of_patches).try_reduce(Tally::new, |first, later| Ok(first.followed_by(later)))
    }

    fn compare_patch(&self, patch: Patch, tally: &mut Tally) -> Result<()> {
        for (ray, wanted) in patch.rays().zip(cast_mesh(&self.target.solid, patch)?) {
            let left = self.stock.ray(patch.family, ray);
            for end in ends(&left) {
                let point = patch.grid.point(patch.family, ray, end.depth);
                self.measure_point(tally, point, gap(&wanted, end.depth) == 0.0, end.mark);
            }
            tally.missing.extend(missing::suspects(self, patch, ray, &wanted, &left));
        }
        Ok(())
    }

    fn measure_point(&self, tally: &mut Tally, point: DVec3, is_inside: bool, mark: Option<u32>) {
        let index = self.target.solid.index();
        // Most points are shown to set no record by the distance to any one triangle.
        let at_most = index.distance_to(tally.hint, point);
        let (low, high) = if is_inside { (-at_most, 0.0) } else { (0.0, at_most) };
        if low >= tally.min.max(-self.tolerance) && high <= tally.max {
            return;
        }
        let (distance, triangle) = index.nearest(point);
        tally.hint = triangle;
        self.count(tally, point, if is_inside { -distance } else { distance }, mark);
    }

    fn count(&self, tally: &mut Tally, point: DVec3, distance: f64, mark: Option<u32>) {
        tally.min = tally.min.min(distance);
        tally.raise_max(distance, point);
        if distance < -self.tolerance {
            tally.keep_deepest(mark.map(self.group_of), Gouge { mark, point, depth_mm: -distance });
        }
    }
}

fn ends(ray: &Ray) -> impl Iterator<Item = End> + '_ {
    ray.iter().flat_map(|interval| [interval.enter, interval.exit])
}

/// How far along the ray its nearest material is from `depth`.
fn gap(ray: &Ray, depth: f64) -> f64 {
    let gaps = ray.iter().map(|held| (held.enter.depth - depth).max(depth - held.exit.depth).max(0.0));
    gaps.fold(f64::INFINITY, f64::min)
}
