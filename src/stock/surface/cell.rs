//! Joining a cell's segments into loops, and capping each with triangles.

use super::chunk::{CELLS, Chunk};
use super::face::{Face, Segment};
use super::flats::Flats;
use super::{Patchwork, Triangle};
use crate::stock::Family;
use glam::{DMat3, DVec3, UVec3, Vec3};
use smallvec::SmallVec;

/// Holds a corner near its neighbours along whatever direction its planes leave open.
const CORNER_STIFFNESS: f64 = 1e-4;

/// Points in order round the cap, counter-clockwise from outside.
type Loop = SmallVec<[u32; 16]>;

impl Chunk<'_> {
    pub fn triangulate(mut self) -> Patchwork {
        let mut flats = Flats::default();
        for (x, y) in (0..CELLS).flat_map(|x| (0..CELLS).map(move |y| (x, y))) {
            let columns = self.crossed.each_ref().map(|crossed| crossed[x as usize][y as usize]);
            let mut cells = (columns[0] | columns[1] | columns[2]) & ((1 << CELLS) - 1);
            while cells != 0 {
                let cell = UVec3::new(x, y, cells.trailing_zeros());
                cells &= cells - 1;
                let mut families =
                    Family::ALL.into_iter().filter(|&family| columns[family as usize] >> cell.z & 1 == 1);
                let only_family = families.next().filter(|_| families.next().is_none());
                if !only_family.is_some_and(|family| flats.take(&self, family, cell)) {
                    self.mesh_cell(cell);
                }
            }
        }
        flats.triangulate(&mut self);
        std::mem::take(&mut self.patchwork)
    }

    fn mesh_cell(&mut self, cell: UVec3) {
        let mut segments = SmallVec::<[Segment; 12]>::new();
        for family in Family::ALL {
            self.trace(Face { family, node: cell }, |segment| {
                segments.push(Segment { from: segment.to, to: segment.from, ..segment })
            });
            self.trace(Face { family, node: cell + UVec3::AXES[family as usize] }, |segment| segments.push(segment));
        }
        while let Some(mut segment) = segments.pop() {
            let mut points = Loop::new();
            loop {
                points.push(segment.from);
                points.extend(segment.sharp_point);
                let Some(next) = segments.iter().position(|next| next.from == segment.to) else { break };
                segment = segments.swap_remove(next);
            }
            if points.len() >= 3 {
                self.cap(cell, &mut points);
            }
        }
    }

    fn is_sharp(&self, point: u32) -> bool {
        point as usize >= self.crossings.len()
    }

    fn cap(&mut self, cell: UVec3, points: &mut Loop) {
        let first_sharp = points.iter().position(|&point| self.is_sharp(point));
        points.rotate_left(first_sharp.unwrap_or(0));
        let centre = match points.iter().filter(|&&point| self.is_sharp(point)).count() {
            0 => self.add_crown(points),
            1 | 2 => None,
            _ => Some(self.add_corner(cell, points)),
        };
        if let Some(centre) = centre {
            points.push(points[0]);
            return self.fan(centre, points);
        }
        // A fan from one sharp point has the crease to the other among its edges.
        self.fan(points[0], &points[1..]);
    }

    pub fn fan(&mut self, centre: u32, rim: &[u32]) {
        for pair in rim.windows(2) {
            // Two sharp points are never neighbours.
            let mark = self.crossings[pair[usize::from(self.is_sharp(pair[0]))] as usize].mark;
            self.patchwork.triangles.push(Triangle {
                corners: [centre, pair[0], pair[1]],
                mark,
                group: self.detail.group(mark),
            });
        }
    }

    fn planes<'s>(&'s self, points: &'s [u32]) -> impl Iterator<Item = (DVec3, DVec3)> + 's {
        let crossings = points.iter().filter(|&&point| !self.is_sharp(point));
        crossings
            .map(|&point| (self.patchwork.points[point as usize], self.patchwork.normals[point as usize][0].as_dvec3()))
    }

    /// The middle of a curved cap. A quadric lies halfway between its chord and its tangent planes.
    fn add_crown(&mut self, points: &[u32]) -> Option<u32> {
        let (sum, normal) =
            self.planes(points).fold((DVec3::ZERO, DVec3::ZERO), |sums, (p, n)| (sums.0 + p, sums.1 + n));
        let middle = sum / points.len() as f64;
        let lift =
            self.planes(points).map(|(point, normal)| normal.dot(point - middle)).sum::<f64>() / normal.length() / 2.0;
        let is_smooth = normal.length() > 0.9 * points.len() as f64;
        let normal = normal.normalize_or_zero();
        (is_smooth && lift.abs() > self.detail.least_relief)
            .then(|| self.patchwork.add_point(middle + normal * lift, [normal.as_vec3(); 2]))
    }

    /// The point nearest to all the tangent planes, where three or more creases meet.
    fn add_corner(&mut self, cell: UVec3, points: &[u32]) -> u32 {
        let sharp =
            || points.iter().filter(|&&point| self.is_sharp(point)).map(|&point| self.patchwork.points[point as usize]);
        let middle = sharp().sum::<DVec3>() / sharp().count() as f64;
        let (mut matrix, mut pull) = (DMat3::IDENTITY * CORNER_STIFFNESS, DVec3::ZERO);
        for (point, normal) in self.planes(points) {
            matrix += DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            pull += normal * normal.dot(point - middle);
        }
        let corner = middle + matrix.inverse() * pull;
        // A corner can poke through a face without touching its edges.
        let is_near = (corner - self.node_point(cell) - self.pitch() / 2.0).abs().cmple(self.pitch()).all();
        self.patchwork.add_point(if is_near { corner } else { middle }, [Vec3::ZERO; 2])
    }
}
