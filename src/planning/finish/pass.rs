//! From a pass's nodes on the net to smooth, gouge-free pieces of the path of the tool's centre.
//!
//! The centres are pushed out of hollows and faired into a smooth base curve. Each closely spaced point of it then
//! needs some lift along the direction of projection to touch the mesh. That lift has the kinks of the facets and
//! creases, so the path takes a smooth cover of it instead.

use super::curve::{blurred, distances, faired, mix, resampled, smooth_cover};
use super::cutter::Cutter;
use super::net::Node;
use super::settings::Budget;
use super::surface::Surface;
use glam::DVec3;
use std::mem::discriminant;
use std::ops::{Add, Mul};

/// Fewer points tell no curvature for an entry to match.
const FEWEST_POINTS: usize = 4;

/// The lift is smoothed over about this many points either side.
const COVER_WIDTH: usize = 3;

const WALL_LEAN: f64 = 0.3;

/// Smoothing bends a curve's ends, so a pass is traced this many strides too far and then cut back.
const EXTRA_STRIDES: usize = 4;

/// It is cut back to this share of a cell beyond its first and last section.
const END_MARGIN: f64 = 0.1;

/// A stretch of one pass that is cut without leaving the surface.
#[derive(Clone, Debug)]
pub struct Piece {
    pub centres: Vec<DVec3>,
    /// Away from the surface, at the start and the end.
    pub normals: [DVec3; 2],
    /// From where to where it runs, in any measure that neighbouring passes share; the lesser first.
    pub span: [f64; 2],
}

impl Piece {
    pub fn reverse(&mut self) {
        self.centres.reverse();
        self.normals.reverse();
    }
}

#[derive(Clone, Copy)]
struct Sample {
    node: Node,
    centre: DVec3,
    section: f64,
}

impl Add for Sample {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { node: self.node + other.node, centre: self.centre + other.centre, section: self.section + other.section }
    }
}

impl Mul<f64> for Sample {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { node: self.node * factor, centre: self.centre * factor, section: self.section * factor }
    }
}

impl Sample {
    /// Near the normal. On a wall it leans up, so that lifting also frees the tool from the floor.
    fn direction(&self) -> DVec3 {
        (self.node.normal + DVec3::Z * WALL_LEAN).normalize_or(DVec3::Z)
    }

    fn lifted(&self, lift: f64) -> DVec3 {
        self.centre + self.direction() * lift
    }
}

#[derive(Clone, Copy)]
enum Footing {
    Lift(f64),
    Opening,
    /// There is surface, but the tool cannot get to it.
    Blocked,
}

/// One pass, as the pieces that are left of it.
#[derive(Default)]
pub struct Pass {
    pub pieces: Vec<Piece>,
    /// The points that were left out because the tool cannot get there.
    pub blocked_points: usize,
}

impl Pass {
    fn add(&mut self, placed: &[(Sample, bool)]) {
        for stretch in placed.chunk_by(|a, b| a.1 == b.1) {
            let ((first, is_clear), (last, _)) = (stretch[0], stretch[stretch.len() - 1]);
            if !is_clear {
                self.blocked_points += stretch.len();
            } else if stretch.len() >= FEWEST_POINTS {
                self.pieces.push(Piece {
                    centres: stretch.iter().map(|(sample, _)| sample.centre).collect(),
                    normals: [first.node.normal, last.node.normal],
                    span: [first.section, last.section],
                });
            }
        }
    }
}

pub struct Tracer<'a> {
    pub surface: &'a Surface,
    pub cutter: Cutter,
    pub budget: Budget,
    /// How far the surface may be from a node.
    pub reach: f64,
    /// How far past an edge the contact runs on, so that the last cusp before the edge is like the others.
    pub overrun: f64,
}

impl Tracer<'_> {
    pub fn trace(&self, nodes: &[Node]) -> Pass {
        let (samples, mut pass, mut guess) = (self.base_curve(nodes), Pass::default(), 0.0);
        let footed = samples.into_iter().map(|sample| {
            let footing = self.footing(&sample, guess);
            guess = if let Footing::Lift(lift) = footing { lift } else { 0.0 };
            (sample, footing)
        });
        let footed: Vec<(Sample, Footing)> = footed.collect();
        let is_wanted =
            |sample: &Sample| (-END_MARGIN..(nodes.len() - 1) as f64 + END_MARGIN).contains(&sample.section);
        for run in footed.chunk_by(|a, b| discriminant(&a.1) == discriminant(&b.1)) {
            match run[0].1 {
                Footing::Lift(_) if run.len() >= FEWEST_POINTS => {
                    pass.add(
                        &self.covered(run).into_iter().filter(|(sample, _)| is_wanted(sample)).collect::<Vec<_>>(),
                    );
                }
                Footing::Blocked => pass.blocked_points += run.iter().filter(|(sample, _)| is_wanted(sample)).count(),
                _ => {}
            }
        }
        pass
    }

    fn base_curve(&self, nodes: &[Node]) -> Vec<Sample> {
        let placed = |(section, node): (usize, &Node)| {
            let node = Node { normal: node.normal.normalize_or(DVec3::Z), ..*node };
            Sample { node, centre: node.point + self.cutter.offset(node.normal), section: section as f64 }
        };
        let (samples, stride): (Vec<_>, _) =
            (nodes.iter().enumerate().map(placed).collect(), self.cutter.radius() / 4.0);
        let pushed: Vec<Sample> =
            faired(&extended(spaced(&samples, stride)), 1).into_iter().map(|s| self.pushed_out(s)).collect();
        // Fairing would swing past a corner and into a wall, which no lift along the floor's normal can undo.
        // Blurring crowds the points of a hairpin, so it is done in two rounds, evenly spaced before each.
        let width = (0.7 * stride / self.budget.step).round() as usize;
        let mut smooth =
            (0..2).fold(without_folds(&pushed), |curve, _| blurred(&spaced(&curve, self.budget.step), width));
        smooth.iter_mut().for_each(|sample| sample.node.normal = sample.node.normal.normalize_or(DVec3::Z));
        smooth
    }

    /// In a hollow that is tighter than the tool, the centre slides out from each side in turn.
    fn pushed_out(&self, sample: Sample) -> Sample {
        let (mut centre, normal) = (sample.centre, sample.node.normal);
        for round in 0..40 {
            let clearance = self.surface.clearance(self.cutter, centre, 0.0);
            if clearance.gap > -0.01 * self.cutter.corner {
                let normal = (normal * self.cutter.corner + centre - sample.centre).normalize_or(normal);
                return Sample { centre, node: Node { normal, ..sample.node }, ..sample };
            }
            let way = if clearance.normal == DVec3::ZERO { (normal + DVec3::Z) / 2.0 } else { clearance.normal };
            // Between steep walls, only rising gets it free.
            centre -= (way + if round >= 10 { DVec3::Z } else { DVec3::ZERO }) * clearance.gap;
            if centre.distance(sample.centre) > 2.0 * self.cutter.radius() {
                break;
            }
        }
        sample
    }

    fn footing(&self, sample: &Sample, guess: f64) -> Footing {
        let (Node { point, normal }, direction, corner) = (sample.node, sample.direction(), self.cutter.corner);
        let is_over_surface = self.surface.project(point, normal, self.reach).is_some();
        if !is_over_surface && self.surface.nearest(point, 2.0 * self.overrun).is_none() {
            return Footing::Opening;
        }
        match self.surface.lift(self.cutter, sample.centre, direction, guess, self.cutter.radius()) {
            Some((lift, _)) if is_over_surface => Footing::Lift(lift),
            // Past an edge the tool keeps its height, instead of rolling over and rounding it.
            Some((lift, contact)) if corner * contact.cross(normal).length() < self.overrun => {
                Footing::Lift(lift + corner * (1.0 - contact.dot(normal)) / direction.dot(normal))
            }
            None if is_over_surface => Footing::Blocked,
            _ => Footing::Opening,
        }
    }

    /// Each sample with its centre lifted smoothly, and whether the tool is clear there.
    fn covered(&self, run: &[(Sample, Footing)]) -> Vec<(Sample, bool)> {
        let Budget { slack, step, .. } = self.budget;
        let lifts: Vec<f64> =
            run.iter().filter_map(|s| if let Footing::Lift(lift) = s.1 { Some(lift) } else { None }).collect();
        // Beside a wall the lift can leap. Its lower side is raised to a ramp.
        let mut ramped = lifts.clone();
        (1..run.len()).for_each(|i| ramped[i] = ramped[i].max(ramped[i - 1] - step));
        (1..run.len()).rev().for_each(|i| ramped[i - 1] = ramped[i - 1].max(ramped[i] - step));
        let touching: Vec<DVec3> = run.iter().zip(&ramped).map(|((sample, _), &lift)| sample.lifted(lift)).collect();
        // Where lifting has drawn the points apart, an edge could reach further in between them.
        let floor = (0..run.len()).map(|i| {
            let apart = |other: usize| touching[i].distance_squared(touching[other.min(run.len() - 1)]);
            ramped[i]
                + (apart(i.saturating_sub(1)).max(apart(i + 1)) - step * step).max(0.0) / (4.0 * self.cutter.corner)
        });
        let cover = smooth_cover(&floor.collect::<Vec<_>>(), COVER_WIDTH, slack);
        let placed = run.iter().zip(cover).zip(lifts).map(|(((sample, _), lift), least)| {
            // Rising from one side of a valley can lead into the other.
            let is_clear = lift - least < slack || self.surface.is_clear(self.cutter, sample.lifted(lift), slack);
            (Sample { centre: sample.lifted(lift), ..*sample }, is_clear)
        });
        placed.collect()
    }
}

/// Carried straight on at both ends.
fn extended(samples: Vec<Sample>) -> Vec<Sample> {
    let beyond = |inner: Sample, end: Sample| (2..=EXTRA_STRIDES + 1).map(move |i| mix(inner, end, i as f64));
    let last = samples.len() - 1;
    let (before, after) = (beyond(samples[1], samples[0]), beyond(samples[last - 1], samples[last]));
    before.rev().chain(samples).chain(after).collect()
}

/// With centres at most `step` apart.
fn spaced(samples: &[Sample], step: f64) -> Vec<Sample> {
    let marks = distances(&samples.iter().map(|sample| sample.centre).collect::<Vec<_>>());
    resampled(samples, &marks, ((marks[marks.len() - 1] / step).ceil() as usize).max(FEWEST_POINTS))
}

/// Across a hollow the centre can fall back while the contact goes on. Such samples are left out.
fn without_folds(samples: &[Sample]) -> Vec<Sample> {
    let mut kept = vec![samples[0]];
    for pair in samples.windows(2) {
        let advance = (pair[1].centre - kept[kept.len() - 1].centre).dot(pair[1].node.point - pair[0].node.point);
        kept.extend((advance > 0.0).then_some(pair[1]));
    }
    if kept.len() < 2 { samples.to_vec() } else { kept }
}
