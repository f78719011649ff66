//! Merging flat and straight-ruled areas, by moving points onto their neighbours.
//!
//! Such a move only identifies two points, so a closed mesh stays closed. Each triangle carries how far the moves
//! so far may have shifted it, and a move that would take that past the tolerance is not made.

mod planar;

use super::{Detail, Patchwork};
use smallvec::SmallVec;

/// How many of a point's nearest neighbours are tried as its destination.
const TRIES: usize = 4;

/// What happens to points on the open edge of a chunk.
#[derive(Clone, Copy, PartialEq)]
pub enum Border {
    Fixed,
    /// They may slide along a straight edge, which the next chunk still meets.
    Straightened,
}

/// One triangle at a point: its other two corners, in order.
#[derive(Clone, Copy)]
struct Wedge {
    from: u32,
    to: u32,
    triangle: u32,
}

struct Merger<'a> {
    patchwork: &'a mut Patchwork,
    detail: Detail<'a>,
    border: Border,
    /// The triangles at each point, among them some that have since vanished.
    at_point: Vec<SmallVec<[u32; 8]>>,
    /// For each triangle, how far it has moved; none once it has vanished.
    drift: Vec<Option<f32>>,
    fan: Vec<Wedge>,
}

/// Tries the `candidates`, and then the neighbours of each point that goes.
pub fn merge(patchwork: &mut Patchwork, mut candidates: Vec<u32>, detail: Detail, border: Border) {
    let mut at_point = vec![SmallVec::new(); patchwork.points.len()];
    for (index, triangle) in (0..).zip(&patchwork.triangles) {
        triangle.corners.iter().for_each(|&corner| at_point[corner as usize].push(index));
    }
    let drift = vec![Some(0.0); patchwork.triangles.len()];
    let mut queued_for = vec![0; at_point.len()];
    let mut merger = Merger { patchwork, detail, border, at_point, drift, fan: Vec::new() };
    let (mut round, mut changed) = (0, Vec::new());
    while !candidates.is_empty() {
        round += 1;
        for point in std::mem::take(&mut candidates) {
            // A point whose fan has just changed waits a round, so that triangles grow evenly.
            if queued_for[point as usize] == round || !merger.try_to_remove(point) {
                continue;
            }
            changed.extend(merger.fan.iter().map(|wedge| wedge.triangle));
            for neighbour in merger.fan.iter().flat_map(|wedge| [wedge.from, wedge.to]) {
                if std::mem::replace(&mut queued_for[neighbour as usize], round) != round {
                    candidates.push(neighbour);
                }
            }
        }
    }
    if border == Border::Fixed {
        changed.sort_unstable();
        changed.dedup();
        merger.flip_slivers(changed);
    }
    let mut drift = merger.drift.into_iter();
    patchwork.triangles.retain(|_| drift.next().flatten().is_some());
}

impl Merger<'_> {
    fn try_to_remove(&mut self, point: u32) -> bool {
        self.gather_fan(point);
        let Some(seam) = self.seam().filter(|_| !self.fan.is_empty()) else { return false };
        let position = |point: u32| self.patchwork.points[point as usize];
        let (targets, off_seam): (SmallVec<[u32; 16]>, f64) = match seam[..] {
            [] => (self.fan.iter().map(|wedge| wedge.from).collect(), 0.0),
            [a, b] => {
                let line = position(b) - position(a);
                (seam[..].into(), (position(point) - position(a)).cross(line).length() / line.length().max(1e-12))
            }
            _ => return false,
        };
        // Two chunks straighten their common border each on its own, so any bend in it would open a gap.
        let is_open = !seam.is_empty() && self.fan.iter().any(|wedge| self.after(wedge).is_none());
        if off_seam > self.detail.merge_tolerance / if is_open { 32.0 } else { 1.0 } {
            return false;
        }
        // The bits of a positive number rise with it.
        let ranked = |target: u32| (position(target).distance_squared(position(point)).to_bits(), target);
        let mut targets: SmallVec<[(u64, u32); 16]> = targets.into_iter().map(ranked).collect();
        targets.sort_unstable();
        let before = self.fan_drift();
        let chosen = targets
            .iter()
            .take(TRIES)
            .find_map(|&(_, target)| Some((target, self.drift_after(point, target, before)?)));
        match chosen {
            Some((target, drift)) => self.move_onto(point, target, drift),
            None => return seam.is_empty() && self.refill_flat(point).is_some(),
        }
        true
    }

    fn fan_drift(&self) -> f32 {
        self.fan.iter().filter_map(|wedge| self.drift[wedge.triangle as usize]).fold(0.0, f32::max)
    }

    fn gather_fan(&mut self, point: u32) {
        self.fan.clear();
        self.at_point[point as usize].retain(|triangle| self.drift[*triangle as usize].is_some());
        for &triangle in &self.at_point[point as usize] {
            let [a, b, c] = self.patchwork.triangles[triangle as usize].corners;
            let (from, to) = if a == point {
                (b, c)
            } else if b == point {
                (c, a)
            } else {
                (a, b)
            };
            self.fan.push(Wedge { from, to, triangle });
        }
        self.fan.sort_unstable_by_key(|wedge| wedge.from);
    }

    fn after(&self, wedge: &Wedge) -> Option<&Wedge> {
        self.fan.binary_search_by_key(&wedge.to, |next| next.from).ok().map(|index| &self.fan[index])
    }

    /// The neighbours along the chunk's border or between groups; none if the point must stay.
    fn seam(&self) -> Option<SmallVec<[u32; 4]>> {
        if self.fan.windows(2).any(|pair| pair[0].from == pair[1].from) {
            return None;
        }
        let group = |wedge: &Wedge| self.patchwork.triangles[wedge.triangle as usize].group;
        let mut seam = SmallVec::new();
        for wedge in &self.fan {
            match self.after(wedge) {
                Some(next) if group(next) == group(wedge) => {}
                Some(_) => seam.push(wedge.to),
                None if self.border == Border::Fixed => return None,
                None => {
                    let start = self.fan.iter().find(|first| self.fan.iter().all(|other| other.to != first.from))?;
                    seam.extend([wedge.to, start.from]);
                }
            }
        }
        Some(seam)
    }

    /// None if the move would fold a triangle over or shift the surface too far.
    fn drift_after(&self, point: u32, target: u32, before: f32) -> Option<f32> {
        let position = |point: u32| self.patchwork.points[point as usize];
        let (old, new) = (position(point), position(target));
        let (room, mut shift_squared) = (self.detail.merge_tolerance - f64::from(before), 0.0_f64);
        for wedge in self.fan.iter().filter(|wedge| wedge.from != target && wedge.to != target) {
            let (a, b) = (position(wedge.from), position(wedge.to));
            let (was, will_be) = ((a - old).cross(b - old), (a - new).cross(b - new));
            let (old_size, new_size) = (was.length_squared(), will_be.length_squared());
            let longest = a.distance_squared(new).max(b.distance_squared(new));
            let facing = was.dot(will_be);
            let keeps_facing =
                facing * facing.abs() >= 0.8 * old_size * new_size && new_size > 1e-10 * longest * longest;
            shift_squared = shift_squared.max(was.dot(new - old).powi(2) / old_size.max(new_size).max(1e-40));
            if !keeps_facing || shift_squared > room * room || longest > self.detail.longest_edge.powi(2) {
                return None;
            }
        }
        // Without a triangle that stays, a thin sliver of material would fold flat unmeasured.
        let any_stays = self.fan.iter().any(|wedge| wedge.from != target && wedge.to != target);
        any_stays.then(|| before + shift_squared.sqrt() as f32)
    }

    fn move_onto(&mut self, point: u32, target: u32, drift: f32) {
        for wedge in &self.fan {
            let stays = wedge.from != target && wedge.to != target;
            self.drift[wedge.triangle as usize] = stays.then_some(drift);
            if stays {
                self.patchwork.triangles[wedge.triangle as usize].corners = [target, wedge.from, wedge.to];
                self.at_point[target as usize].push(wedge.triangle);
            }
        }
        self.at_point[point as usize].clear();
    }
}
