//! The net: a coarse grid on the surface between the guides, which says where every pass runs.
//!
//! A *section* crosses all the guides at the same share of their lengths. Sections start as straight lines, and are
//! projected along a blend of the guides' normals. Then they are divided evenly and projected again along the net's
//! own smoothed normals, so the direction stays near the surface's normal and never jumps, over openings too.

use super::curve::{self, averaged, blurred, bridge, distances, mix, resampled, running_total, tangents};
use super::cutter::Cutter;
use super::guides::{Guides, Rail};
use super::surface::Surface;
use super::{Spacing, refuse};
use crate::diagnostic::{Diagnostics, Result, limits};
use glam::DVec3;
use rayon::prelude::*;
use std::ops::{Add, Mul, RangeInclusive};

/// The projections after the first.
const REFINEMENTS: usize = 2;

const SECTIONS: RangeInclusive<f64> = 8.0..=1000.0;
const ROWS_PER_GAP: RangeInclusive<f64> = 4.0..=600.0;

/// A hollow lets the tool's centre take shorter steps than its contact. No more than this is made of it.
const LEAST_STRETCH: f64 = 0.5;

/// Round a tight edge, the centre's steps may be this many stepovers long.
const MOST_STRETCH: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub point: DVec3,
    /// The direction of projection. A blend of nodes leaves it a little short.
    pub normal: DVec3,
}

impl Add for Node {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { point: self.point + other.point, normal: self.normal + other.normal }
    }
}

impl Mul<f64> for Node {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { point: self.point * factor, normal: self.normal * factor }
    }
}

pub struct Net {
    /// Each has one node for each row.
    pub sections: Vec<Vec<Node>>,
    /// The row of each guide.
    pub guide_rows: Vec<usize>,
    /// About the length of a cell; its width is half of it.
    pub cell: f64,
}

/// How the passes share one gap.
pub struct Division {
    /// The steps from one guide to the next: enough for the section that needs most.
    pub steps: usize,
    /// For each section, the steps that it needs from the gap's first row to each of its rows.
    pub needs: Vec<Vec<f64>>,
    /// For each section, the steps that it needs for each mm, in each cell.
    pub densities: Vec<Vec<f64>>,
}

impl Net {
    pub fn new(surface: &Surface, guides: &Guides, cutter: Cutter, diagnostics: &mut Diagnostics) -> Result<Self> {
        let rails = guides.rails(surface, cutter.radius() / 4.0, diagnostics)?;
        let longest = rails.iter().map(|rail| curve::length(&rail.points)).fold(0.0, f64::max);
        let steps = (longest / (cutter.radius() / 2.0)).clamp(*SECTIONS.start(), *SECTIONS.end()).ceil() as usize;
        let mut rails: Vec<Rail> = rails.iter().map(|rail| rail.divided(steps)).collect();
        for index in 1..rails.len() {
            let (before, rest) = rails.split_at_mut(index);
            rest[0].follow(&before[index - 1]);
        }
        let section = |i| rails.iter().map(|rail| Node { point: rail.points[i], normal: rail.normals[i] }).collect();
        let (sections, guide_rows) = ((0..=steps).map(section).collect(), (0..rails.len()).collect());
        let mut net = Self { sections, guide_rows, cell: longest / steps as f64 };
        net.divide_evenly(true)?;
        let far = surface.bounds().size().length();
        net.steady(surface, far);
        net.project(surface, far);
        net.check_order(guides)?;
        net.take_normals();
        for _ in 0..REFINEMENTS {
            net.divide_evenly(false)?;
            net.project(surface, net.reach(cutter));
            net.take_normals();
        }
        Ok(net)
    }

    /// How far from the net its surface may be.
    pub fn reach(&self, cutter: Cutter) -> f64 {
        cutter.radius().max(2.0 * self.cell)
    }

    pub fn rows(&self, gap: usize) -> RangeInclusive<usize> {
        self.guide_rows[gap]..=self.guide_rows[gap + 1]
    }

    fn row(&self, row: usize) -> Vec<DVec3> {
        self.sections.iter().map(|section| section[row].point).collect()
    }

    fn divide_evenly(&mut self, is_straight: bool) -> Result<()> {
        let (mut sections, mut guide_rows) = (vec![Vec::new(); self.sections.len()], vec![0]);
        for gap in 0..self.guide_rows.len() - 1 {
            let marks: Vec<_> = self.sections.iter().map(|nodes| distances(&points(&nodes[self.rows(gap)]))).collect();
            let widest = marks.iter().map(|marks| marks[marks.len() - 1]).fold(0.0, f64::max);
            let steps = (2.0 * widest / self.cell).clamp(*ROWS_PER_GAP.start(), *ROWS_PER_GAP.end()).ceil() as usize;
            guide_rows.push(guide_rows[gap] + steps);
            if guide_rows[gap + 1] * sections.len() > limits::TRIANGLES / 4 {
                return Err(refuse("the region has too many guides for its size; split it, or use fewer"));
            }
            for ((new, old), marks) in sections.iter_mut().zip(&self.sections).zip(&marks) {
                let mut nodes = resampled(&old[self.rows(gap)], marks, steps);
                if is_straight {
                    lean_upwards(&mut nodes);
                }
                let units = nodes.iter().map(|node| Node { normal: node.normal.normalize_or(DVec3::Z), ..*node });
                new.extend(units.skip(usize::from(gap > 0)));
            }
        }
        (self.sections, self.guide_rows) = (sections, guide_rows);
        Ok(())
    }

    /// How far each node is from the surface, along its direction.
    fn depths(&self, surface: &Surface, reach: f64) -> Vec<Vec<Option<f64>>> {
        let depth =
            |node: &Node| Some((surface.project(node.point, node.normal, reach)?.point - node.point).dot(node.normal));
        self.sections.par_iter().map(|nodes| nodes.iter().map(depth).collect()).collect()
    }

    /// Directions that swing faster along the guides than the surface is far would cross before they reach it.
    fn steady(&mut self, surface: &Surface, reach: f64) {
        let deepest = self.depths(surface, reach).iter().flatten().flatten().fold(0.0, |most, d| d.abs().max(most));
        for row in 0..self.sections[0].len() {
            let normals: Vec<DVec3> = self.sections.iter().map(|nodes| nodes[row].normal).collect();
            let steadied = blurred(&normals, (1.5 * deepest / self.cell) as usize);
            for (nodes, normal) in self.sections.iter_mut().zip(steadied) {
                nodes[row].normal = normal.normalize_or(DVec3::Z);
            }
        }
    }

    /// A node over an opening takes its depth from those around it, along the passes first, where shapes change least.
    fn project(&mut self, surface: &Surface, reach: f64) {
        let mut depths = self.depths(surface, reach);
        for depths in &mut depths {
            self.guide_rows.iter().for_each(|&row| depths[row] = depths[row].or(Some(0.0)));
        }
        for row in 0..depths[0].len() {
            let mut along: Vec<Option<f64>> = depths.iter().map(|depths| depths[row]).collect();
            bridge(&mut along, true);
            depths.iter_mut().zip(along).for_each(|(depths, depth)| depths[row] = depth);
        }
        for (nodes, mut depths) in self.sections.iter_mut().zip(depths) {
            bridge(&mut depths, true);
            nodes.iter_mut().zip(depths).for_each(|(node, depth)| node.point += node.normal * depth.unwrap_or(0.0));
        }
    }

    /// For each row, its tangent in each section.
    fn headings(&self) -> Vec<Vec<DVec3>> {
        (0..self.sections[0].len()).map(|row| blurred(&tangents(&self.row(row)), 1)).collect()
    }

    fn take_normals(&mut self) {
        let headings = self.headings();
        for (index, nodes) in self.sections.iter_mut().enumerate() {
            let across = blurred(&tangents(&points(nodes)), 1);
            let squares: Vec<DVec3> =
                across.iter().zip(&headings).map(|(across, row)| row[index].cross(*across)).collect();
            let side = squares.iter().zip(&*nodes).map(|(square, node)| square.dot(node.normal)).sum::<f64>().signum();
            // Where guides meet, a section has no width, and the direction stays what it was.
            for (node, square) in nodes.iter_mut().zip(squares).filter(|(_, square)| square.length() > 0.05) {
                node.normal = square.normalize() * side;
            }
        }
    }

    /// Every gap must lie on the same side of its first guide, all the way along.
    fn check_order(&self, guides: &Guides) -> Result<()> {
        let (headings, mut first_side) = (self.headings(), None);
        for gap in 0..self.guide_rows.len() - 1 {
            let width = |(index, nodes): (usize, &Vec<Node>)| -> f64 {
                let cell = |row: usize| {
                    (nodes[row + 1].point - nodes[row].point).dot(nodes[row].normal.cross(headings[row][index]))
                };
                (self.guide_rows[gap]..self.guide_rows[gap + 1]).map(cell).sum()
            };
            let widths = self.sections.iter().enumerate().map(width);
            let (left, right) = widths.fold((0.0_f64, 0.0_f64), |(left, right), w| (left.max(w), right.max(-w)));
            let fault = match left.max(right) {
                ..1e-3 => "have no surface between them",
                widest if left.min(right) > 0.05 * widest => "cross each other",
                _ if *first_side.get_or_insert(left > right) != (left > right) => {
                    "turn back over the gap before; number the guides in order across the surface"
                }
                _ => continue,
            };
            return Err(guides.blame(gap + 1, refuse(format!("guides {} and {} {fault}", gap + 1, gap + 2))));
        }
        Ok(())
    }

    pub fn divide(&self, spacings: &[Spacing], cutter: Cutter) -> Vec<Division> {
        let headings = self.headings();
        let divide = |(gap, &spacing): (usize, &Spacing)| {
            let (mut widths, mut densities) =
                (vec![Vec::new(); self.sections.len()], vec![Vec::new(); self.sections.len()]);
            for row in self.guide_rows[gap]..self.guide_rows[gap + 1] {
                let cell = |(index, nodes): (usize, &Vec<Node>)| {
                    measure_cell(
                        nodes[row],
                        nodes[row + 1],
                        headings[row][index] + headings[row + 1][index],
                        spacing,
                        cutter,
                    )
                };
                let (row_widths, row_densities): (Vec<f64>, Vec<f64>) =
                    self.sections.iter().enumerate().map(cell).unzip();
                widths.iter_mut().zip(row_widths).for_each(|(widths, width)| widths.push(width));
                densities.iter_mut().zip(averaged(&row_densities, 1)).for_each(|(all, density)| all.push(density));
            }
            let total = |(widths, densities): (&Vec<f64>, &Vec<f64>)| {
                running_total(widths.iter().zip(densities).map(|(w, d)| w * d))
            };
            let needs: Vec<Vec<f64>> = widths.iter().zip(&densities).map(total).collect();
            let most = needs.iter().map(|needs| needs[needs.len() - 1]).fold(0.0, f64::max);
            // Rounding must not add a pass to a gap that is a whole number of steps wide.
            Division { steps: (most * (1.0 - 1e-4)).ceil().max(1.0) as usize, needs, densities }
        };
        spacings.iter().enumerate().map(divide).collect()
    }

    /// The nodes of the pass that is `share` of the way across a gap.
    pub fn pass(&self, gap: usize, division: &Division, share: f64) -> Vec<Node> {
        let node = |(nodes, needs): (&Vec<Node>, &Vec<f64>)| {
            curve::value_at(&nodes[self.rows(gap)], needs, share * needs[needs.len() - 1])
        };
        self.sections.iter().zip(&division.needs).map(node).collect()
    }
}

fn points(nodes: &[Node]) -> Vec<DVec3> {
    nodes.iter().map(|node| node.point).collect()
}

/// Between guides on opposite walls, a plain blend of their normals would vanish.
fn lean_upwards(nodes: &mut [Node]) {
    let last = nodes.len() - 1;
    let opposed = (-nodes[0].normal.dot(nodes[last].normal)).max(0.0);
    for (index, node) in nodes.iter_mut().enumerate() {
        let share = index as f64 / last as f64;
        node.normal.z += 3.0 * opposed * share * (1.0 - share);
    }
}

/// A cell's width square to the passes, and the steps that it needs for each mm of that.
fn measure_cell(from: Node, to: Node, heading: DVec3, spacing: Spacing, cutter: Cutter) -> (f64, f64) {
    let crossing = (to.point - from.point).reject_from_normalized(heading.normalize_or_zero());
    let (width, across) = (crossing.length(), crossing.normalize_or_zero());
    let radius = cutter.groove_radius(mix(from.normal, to.normal, 0.5), across);
    let per_mm = |change: DVec3| change.dot(across) / width.max(1e-6);
    // On a surface of curvature k, a pitch p leaves a cusp of p² (1 + k r) / 8 r.
    let bend = (1.0 + radius * per_mm(to.normal - from.normal)).max(LEAST_STRETCH);
    let stretch = 1.0 + per_mm(cutter.offset(to.normal) - cutter.offset(from.normal));
    let crowding = match spacing {
        Spacing::Stepover(_) => (stretch / MOST_STRETCH).max(1.0),
        Spacing::Cusp(_) => stretch.max(bend) / bend.sqrt(),
    };
    (width, crowding / spacing.pitch(radius))
}
