//! Measuring a cut stock against the surface: its deepest gouge, and the height of its cusps.

use super::Spacing;
use super::curve::{locate, running_total};
use super::preview::{Place, Preview};
use super::surface::{Surface, area_vector};
use crate::analysis::Gouge;
use crate::geometry::MeshIndex;
use crate::stock::{Family, Stock};
use glam::{DVec2, DVec3, IVec2, UVec2};
use rayon::prelude::*;

/// A cusp is as asked within this share either way.
pub const CUSP_BAND: f64 = 0.15;

const MOST_SITES: f64 = 10_000.0;

/// Flanks that differ by less, in radians, belong to one pass.
const LEAST_RIDGE: f64 = 0.02;

/// Heights are from the surface itself, so they include whatever else was left on it.
#[derive(Clone, Copy, Debug)]
pub struct Cusps {
    pub deepest: Option<Gouge>,
    /// The heights that 5%, 50% and 95% of the region stay under.
    pub cusp_mm: [f64; 3],
    /// Of the area for which a cusp height was asked, the share that is within [`CUSP_BAND`] of it.
    pub share_as_asked: Option<f64>,
}

/// Where a ray leaves or enters the material.
#[derive(Clone, Copy)]
struct Probe {
    point: DVec3,
    normal: DVec3,
    mark: Option<u32>,
}

struct Gauge<'a> {
    stock: &'a Stock,
    design: MeshIndex,
}

impl Cusps {
    pub fn measure(stock: &Stock, surface: &Surface, region: &Preview) -> Self {
        let gauge = Gauge { stock, design: MeshIndex::new(surface.mesh().clone()) };
        let measure = |(point, place): (DVec3, Place)| Some((gauge.cusp_near(point, place)?, place.asked));
        let mut cusps: Vec<(f64, Spacing)> = sites(region).into_par_iter().filter_map(measure).collect();
        cusps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_as_asked = |&(height, asked): &(f64, Spacing)| match asked {
            Spacing::Cusp(asked) => Some((height / asked - 1.0).abs() <= CUSP_BAND),
            Spacing::Stepover(_) => None,
        };
        let judged: Vec<bool> = cusps.iter().filter_map(is_as_asked).collect();
        let good = judged.iter().filter(|&&is_good| is_good).count();
        Self {
            deepest: Family::ALL.into_iter().filter_map(|family| gauge.deepest_gouge(family)).reduce(deeper),
            cusp_mm: [5, 50, 95].map(|percent| cusps.get(cusps.len() * percent / 100).map_or(0.0, |cusp| cusp.0)),
            share_as_asked: (!judged.is_empty()).then(|| good as f64 / judged.len() as f64),
        }
    }

    pub fn gouge_mm(&self) -> f64 {
        self.deepest.map_or(0.0, |gouge| gouge.depth_mm)
    }
}

/// The first of equals, so the way that work is shared out changes nothing.
fn deeper(first: Gouge, second: Gouge) -> Gouge {
    if second.depth_mm > first.depth_mm { second } else { first }
}

/// Points that each stand for the same area of the region.
fn sites(region: &Preview) -> Vec<(DVec3, Place)> {
    let areas = running_total(region.mesh.faces().map(|face| area_vector(face).length()));
    let area = areas[areas.len() - 1];
    let count = (area / region.scale[0].powi(2) / 4.0).clamp(100.0, MOST_SITES).floor();
    let site = |index: f64| {
        let corners = region.mesh.triangles[locate(&areas, area * (index + 0.5) / count).0];
        let [a, b, c] = corners.map(|corner| region.mesh.vertices[corner as usize]);
        // Steps by the plastic number fill a square evenly; it is folded onto the triangle.
        let at = (DVec2::new(0.754_877_666, 0.569_840_291) * index + 0.3).fract();
        let at = if at.element_sum() > 1.0 { 1.0 - at } else { at };
        (a + (b - a) * at.x + (c - a) * at.y, region.places[corners[0] as usize])
    };
    (0..count as u32).map(|index| site(index.into())).collect()
}

impl Gauge<'_> {
    /// Above the surface; none for a point that is beside its rim, higher or lower.
    fn height(&self, point: DVec3) -> Option<f64> {
        let (distance, triangle) = self.design.nearest(point);
        let face = self.design.face(triangle);
        let height = (point - face[0]).dot(area_vector(face).normalize());
        let is_covered = || self.design.crossings(2, point).any(|(crossing, _)| crossing.depth > point.z);
        let is_square = height.abs() >= 0.95 * distance - 1e-6;
        (is_square && (height >= 0.0 || is_covered())).then_some(distance.copysign(height))
    }

    fn probes(&self, family: Family, ray: UVec2) -> impl Iterator<Item = Probe> {
        let ends = self.stock.ray(family, ray).into_iter().flat_map(|interval| [interval.enter, interval.exit]);
        let grid = self.stock.grid();
        ends.map(move |end| Probe { point: grid.point(family, ray, end.depth), normal: end.normal, mark: end.mark })
    }

    fn deepest_gouge(&self, family: Family) -> Option<Gouge> {
        let count = self.stock.grid().rays(family);
        let in_row = |row: u32| {
            let cut = (0..count.x).flat_map(|x| self.probes(family, UVec2::new(x, row))).filter(|p| p.mark.is_some());
            let gouge = |Probe { point, mark, .. }| Some(Gouge { mark, point, depth_mm: -self.height(point)? });
            cut.filter_map(gouge).filter(|gouge| gouge.depth_mm > 0.0).reduce(deeper)
        };
        (0..count.y).into_par_iter().filter_map(in_row).reduce_with(deeper)
    }

    /// The height of the ridge nearest to a site, or of the highest point around it if there is no ridge.
    fn cusp_near(&self, site: DVec3, place: Place) -> Option<f64> {
        let (grid, family) = (self.stock.grid(), Family::nearest(place.normal));
        let pitch = family.to_local(grid.pitch).truncate();
        let middle =
            (family.to_local(site - grid.point(family, UVec2::ZERO, 0.0)).truncate() / pitch).round().as_ivec2();
        let reach = (0.7 * place.pitch / pitch.min_element()).ceil().clamp(2.0, 40.0) as i32;
        let probe = |ray: IVec2| {
            let is_in_grid = ray.cmpge(IVec2::ZERO).all() && ray.as_uvec2().cmplt(grid.rays(family)).all();
            let facing =
                is_in_grid.then(|| self.probes(family, ray.as_uvec2()))?.filter(|p| p.normal.dot(place.normal) > 0.0);
            facing.min_by(|a, b| a.point.distance_squared(site).total_cmp(&b.point.distance_squared(site)))
        };
        let cross =
            [IVec2::X, IVec2::Y].map(|way| (-reach..=reach).map(|i| probe(middle + way * i)).collect::<Vec<_>>());
        let pairs = cross.iter().flat_map(|line| line.windows(2)).filter_map(|pair| pair[0].zip(pair[1]));
        let ridges = pairs.filter_map(|(a, b)| Some([ridge(a, b, family)?, a.point, b.point]));
        match ridges.min_by(|a, b| a[0].distance_squared(site).total_cmp(&b[0].distance_squared(site))) {
            Some(points) => points.into_iter().filter_map(|point| self.height(point)).reduce(f64::max),
            None => cross.iter().flatten().flatten().filter_map(|probe| self.height(probe.point)).reduce(f64::max),
        }
    }
}

/// A cusp's edge mostly lies between two rays. It is where the flanks that they met, cut by different passes, cross.
fn ridge(a: Probe, b: Probe, family: Family) -> Option<DVec3> {
    let (step, along) = (b.point - a.point, family.to_world(DVec3::Z));
    if a.mark?.abs_diff(b.mark?) < 2 || (b.normal - a.normal).dot(step.normalize()) < LEAST_RIDGE {
        return None;
    }
    let flank = step - along * (step.dot(a.normal) / along.dot(a.normal));
    let share = step.dot(b.normal) / flank.dot(b.normal);
    share.is_finite().then(|| a.point + flank * share.clamp(0.0, 1.0))
}
