//! Three-axis finishing paths that cover a surface as one region, with even cusps and no kinks.
//!
//! | Step | File |
//! |---|---|
//! | Lay the guides on the surface | `guides` |
//! | Fill the gaps with a coarse net, and count the passes; this is all that a preview needs | `net`, `preview` |
//! | Make each pass smooth and free of gouges, and split it at openings | `pass` |
//! | Group, order and flip the pieces | `order` |
//! | Join them, and choose the program's points | `links`, `points`, `route` |
//! | Cut the program on the twin and measure it | `proof`, `cusps` |
//!
//! Paths are those of the tool's centre (see `cutter`) until they become waypoints. Start at [`Finishing`].

mod curve;
mod cusps;
mod cutter;
pub mod example;
mod guides;
mod links;
mod net;
mod order;
mod pass;
mod points;
mod preview;
mod proof;
mod route;
mod scan;
mod settings;
mod surface;
#[cfg(test)]
mod tests;
mod trim;

pub use cusps::CUSP_BAND;
pub use guides::{Guide, GuidePoint, Guides};
pub use preview::Preview;
pub use proof::Proof;
pub use settings::{Direction, Settings, Spacing, Strategy};
pub use surface::Surface;

use crate::diagnostic::{Diagnostic, Diagnostics, Error, Result, limits};
use crate::toolpath::Toolpath;
use cutter::Cutter;
use glam::DVec2;
use links::Linker;
use net::{Division, Net};
use pass::{Pass, Tracer};
use rayon::prelude::*;
use scan::{Lines, Scanner};
use serde::Serialize;
use settings::Budget;

/// How far past an edge a pass runs on, in pitches.
const OVERRUN: f64 = 0.6;

/// A surface, and how it is to be finished. Only scanning can do without guides.
#[derive(Clone, Copy)]
pub struct Finishing<'a> {
    pub surface: &'a Surface,
    pub guides: &'a Guides,
    pub settings: &'a Settings,
}

pub struct Plan {
    pub toolpath: Toolpath,
    pub preview: Preview,
    pub summary: Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Summary {
    /// What openings and edges leave of the passes.
    pub pieces: usize,
    pub groups: usize,
    /// At the cutting feed, with entries, exits and turns.
    pub cut_mm: f64,
    pub air_mm: f64,
}

/// Where the passes run.
enum Layout {
    Guided(Net, Vec<Division>),
    Scan(Lines),
}

impl Finishing<'_> {
    pub fn preview(&self, diagnostics: &mut Diagnostics) -> Result<Preview> {
        self.lay_out(Cutter::of(&self.settings.tool)?, diagnostics).map(|(_, preview)| preview)
    }

    /// Calls `goes_on` with the number of passes as it begins each, from any thread, and gives up when it says no.
    pub fn plan(&self, diagnostics: &mut Diagnostics, goes_on: &(dyn Fn(usize) -> bool + Sync)) -> Result<Plan> {
        let (surface, settings, cutter) = (self.surface, self.settings, Cutter::of(&self.settings.tool)?);
        let (layout, preview) = self.lay_out(cutter, diagnostics)?;
        let budget = Budget::new(settings.tolerance, cutter);
        let passes = self.passes(&layout, &preview, cutter, budget, &|| goes_on(preview.passes))?;
        let blocked_mm = passes.iter().map(|pass| pass.blocked_points).sum::<usize>() as f64 * budget.step;
        let groups = order::ordered(passes.into_iter().map(|pass| pass.pieces).collect(), settings.direction);
        if groups.is_empty() {
            return Err(refuse("the tool cannot reach any of the region from above"));
        }
        let safe_height = surface.bounds().max.z + cutter.corner + settings.clearance;
        let route = match layout {
            Layout::Guided(..) => Linker { surface, cutter, budget, lead: settings.lead(), safe_height }
                .route(&groups, settings.direction),
            Layout::Scan(_) => {
                Scanner { surface, cutter, budget }.route(&groups, settings.direction, safe_height, settings.clearance)
            }
        };
        diagnostics
            .extend(shortcomings(blocked_mm, route.sharp_ends).chain(route.holder_strike(surface, settings, cutter)));
        let (cut_mm, air_mm) = route.lengths();
        let summary = Summary { pieces: groups.iter().map(Vec::len).sum(), groups: groups.len(), cut_mm, air_mm };
        Ok(Plan { toolpath: route.toolpath(settings, cutter), preview, summary })
    }

    fn lay_out(&self, cutter: Cutter, diagnostics: &mut Diagnostics) -> Result<(Layout, Preview)> {
        self.settings.check()?;
        let spacings = self.settings.gap_spacings(self.guides, cutter)?;
        let (net, region) = if self.settings.strategy == Strategy::Scan && self.guides.list.is_empty() {
            (None, Preview::of_whole(self.surface, spacings[0], cutter))
        } else {
            let net = Net::new(self.surface, self.guides, cutter, diagnostics)?;
            let divisions = net.divide(&spacings, cutter);
            let region = Preview::between_guides(self.surface, &net, &divisions, &spacings, cutter);
            (Some(Layout::Guided(net, divisions)), region)
        };
        if region.mesh.triangles.is_empty() {
            return Err(self.guides.blame(0, refuse("the region holds none of the surface")));
        }
        if let (Some(layout), Strategy::Guided) = (net, self.settings.strategy) {
            return Ok((layout, region));
        }
        let stepover = spacings.iter().map(|spacing| spacing.pitch(cutter.corner)).fold(f64::MAX, f64::min);
        let lines = Lines::new(&region, cutter, self.scan_direction(), stepover);
        let preview = region.scanned(lines.across(), lines.stepover, lines.count);
        Ok((Layout::Scan(lines), preview))
    }

    fn scan_direction(&self) -> DVec2 {
        let of_guide = |guide: &Guide| (guide.points.last()?.at - guide.points.first()?.at).truncate().try_normalize();
        let given = self.settings.angle.map(|degrees| DVec2::from_angle(degrees.to_radians()));
        given.or_else(|| of_guide(self.guides.list.first()?)).unwrap_or(DVec2::X)
    }

    fn passes(
        &self,
        layout: &Layout,
        preview: &Preview,
        cutter: Cutter,
        budget: Budget,
        goes_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Pass>> {
        let (surface, overrun) = (self.surface, OVERRUN * preview.pitch_range()[1]);
        let length = match layout {
            Layout::Guided(net, _) => net.cell * net.sections.len() as f64,
            Layout::Scan(_) => preview.mesh.bounds().size().length(),
        };
        if preview.passes as f64 * length / budget.step > limits::MOVES as f64 {
            return Err(refuse(format!(
                "{} passes of {length:.0} mm need over {} points; widen the stepover or the tolerance, or split the region",
                preview.passes,
                limits::MOVES
            )));
        }
        let passes: Option<Vec<Pass>> = match layout {
            Layout::Guided(net, divisions) => {
                let tracer = Tracer { surface, cutter, budget, reach: net.reach(cutter), overrun };
                // A guide between two gaps is the last pass of the first.
                let steps = |gap: usize| (usize::from(gap > 0)..=divisions[gap].steps).map(move |step| (gap, step));
                let nodes =
                    |gap: usize, step| net.pass(gap, &divisions[gap], step as f64 / divisions[gap].steps as f64);
                let places: Vec<(usize, usize)> = (0..divisions.len()).flat_map(steps).collect();
                places.into_par_iter().map(|(gap, step)| goes_on().then(|| tracer.trace(&nodes(gap, step)))).collect()
            }
            Layout::Scan(lines) => {
                let (scanner, spans) = (Scanner { surface, cutter, budget }, lines.spans());
                let pass = |line: usize| Pass { pieces: scanner.pieces(lines, line, &spans[line]), blocked_points: 0 };
                (0..lines.count).into_par_iter().map(|line| goes_on().then(|| pass(line))).collect()
            }
        };
        passes.ok_or_else(Diagnostic::cancelled)
    }
}

fn shortcomings(blocked_mm: f64, sharp_ends: usize) -> impl Iterator<Item = Diagnostic> {
    let blocked = format!("{blocked_mm:.1} mm of passes were left out, where the tool cannot get to the surface");
    let sharp = format!("{sharp_ends} entries or exits have no room for a curve, and go straight up instead");
    let blocked = (blocked_mm > 0.0).then(|| Diagnostic::warning("unreachable-surface", blocked));
    blocked.into_iter().chain((sharp_ends > 0).then(|| Diagnostic::warning("sharp-lead", sharp)))
}

fn refuse(message: impl Into<String>) -> Error {
    Diagnostic::error("bad-finish", message)
}
