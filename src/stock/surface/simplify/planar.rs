//! Triangulating a flat area anew, which moves no point.

use super::Merger;
use glam::{DVec2, DVec3};

/// A ring is refilled only if it is this flat and has no more points than this.
const FLAT_MM: f64 = 1e-4;
const LARGEST_REFILL: usize = 40;

impl Merger<'_> {
    /// Removes a point of a flat area whose ring no one of its neighbours sees whole.
    pub fn refill_flat(&mut self, point: u32) -> Option<()> {
        let offset = |other: u32| self.patchwork.points[other as usize] - self.patchwork.points[point as usize];
        let normal =
            self.fan.iter().map(|wedge| offset(wedge.from).cross(offset(wedge.to))).sum::<DVec3>().try_normalize()?;
        let unevenness = self.fan.iter().map(|wedge| offset(wedge.from).dot(normal).abs()).fold(0.0, f64::max);
        let drift = self.fan_drift() + unevenness as f32;
        if f64::from(drift) > self.detail.merge_tolerance || unevenness > FLAT_MM || self.fan.len() > LARGEST_REFILL {
            return None;
        }
        let ring = std::iter::successors(self.fan.first(), |wedge| self.after(wedge)).take(self.fan.len());
        let (across, up) = normal.any_orthonormal_pair();
        let ring =
            ring.map(|wedge| (wedge.from, DVec2::new(offset(wedge.from).dot(across), offset(wedge.from).dot(up))));
        let mut filling = clip_ears(ring.collect(), self.detail.longest_edge)?.into_iter();
        for wedge in &self.fan {
            for neighbour in [wedge.from, wedge.to] {
                self.at_point[neighbour as usize].retain(|triangle| *triangle != wedge.triangle);
            }
            self.drift[wedge.triangle as usize] = filling.next().map(|corners| {
                self.patchwork.triangles[wedge.triangle as usize].corners = corners;
                corners.iter().for_each(|&corner| self.at_point[corner as usize].push(wedge.triangle));
                drift
            });
        }
        self.at_point[point as usize].clear();
        Some(())
    }

    /// Swaps the diagonals of flat pairs of triangles until they are Delaunay, which turns slivers into sound ones.
    pub fn flip_slivers(&mut self, mut waiting: Vec<u32>) {
        // Rounding could make two diagonals each look better than the other.
        let mut budget = 8 * waiting.len();
        while let Some(triangle) = waiting.pop().filter(|_| budget > 0) {
            if let Some(other) = (0..3).find_map(|side| self.flip(triangle, side)) {
                waiting.extend([triangle, other]);
                budget -= 1;
            }
        }
    }

    fn flip(&mut self, triangle: u32, side: usize) -> Option<u32> {
        let own = self.drift[triangle as usize].map(|_| self.patchwork.triangles[triangle as usize])?;
        let [a, b, c] = [0, 1, 2].map(|i| own.corners[(side + i) % 3]);
        let with_edge = |from: u32, to: u32| {
            let live = self.at_point[from as usize]
                .iter()
                .filter(|&&other| other != triangle && self.drift[other as usize].is_some());
            live.copied().find(|&other| self.patchwork.triangles[other as usize].corners.contains(&to))
        };
        let other = with_edge(a, b).filter(|&other| self.patchwork.triangles[other as usize].group == own.group)?;
        let corners = self.patchwork.triangles[other as usize].corners;
        let d = (0..3).find(|&i| corners[i] == b && corners[(i + 1) % 3] == a).map(|i| corners[(i + 2) % 3])?;
        let [pa, pb, pc, pd] = [a, b, c, d].map(|point| self.patchwork.points[point as usize]);
        let (near, far) = ((pa - pc).cross(pb - pc), (pb - pd).cross(pa - pd));
        let is_flat = near.dot(far) > 0.0 && near.dot(pd - pc).abs() < FLAT_MM / 4.0 * near.length().max(far.length());
        // The sine of the sum of the two angles that face the edge.
        let sine = near.length() * (pa - pd).dot(pb - pd) + far.length() * (pa - pc).dot(pb - pc);
        let stays_upright = (pa - pc).cross(pd - pc).dot(near) > 0.0 && (pb - pd).cross(pc - pd).dot(near) > 0.0;
        if !is_flat || !stays_upright || sine > -1e-6 * pa.distance_squared(pb).powi(2) || with_edge(c, d).is_some() {
            return None;
        }
        for (changed, corners, left, joined) in [(triangle, [c, a, d], b, d), (other, [d, b, c], a, c)] {
            self.patchwork.triangles[changed as usize].corners = corners;
            self.at_point[left as usize].retain(|held| *held != changed);
            self.at_point[joined as usize].push(changed);
        }
        Some(other)
    }
}

/// Triangles that fill a counter-clockwise ring, by the shortest diagonals first.
fn clip_ears(mut ring: Vec<(u32, DVec2)>, longest_edge: f64) -> Option<Vec<[u32; 3]>> {
    // A fan that closes early is two rings that share their centre.
    if ring.iter().skip(1).any(|corner| corner.0 == ring[0].0) {
        return None;
    }
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let ear = |tip: usize| {
            [ring[tip.checked_sub(1).unwrap_or(ring.len() - 1)], ring[tip], *ring.get(tip + 1).unwrap_or(&ring[0])]
        };
        let is_free = |tip: &usize| {
            let [a, b, c] = ear(*tip);
            let slack = 1e-5 * a.1.distance_squared(c.1);
            let covers = |p: DVec2| {
                [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to.1 - from.1).perp_dot(p - from.1) > -slack)
            };
            let mut others = ring.iter().filter(|other| ![a.0, b.0, c.0].contains(&other.0));
            (b.1 - a.1).perp_dot(c.1 - a.1) > slack && !others.any(|other| covers(other.1))
        };
        let diagonal = |tip: &usize| ear(*tip)[0].1.distance(ear(*tip)[2].1);
        let mut tips: Vec<usize> = (0..ring.len()).filter(|tip| diagonal(tip) <= longest_edge).collect();
        tips.sort_by(|a, b| diagonal(a).total_cmp(&diagonal(b)));
        let tip = tips.into_iter().find(is_free)?;
        triangles.push(ear(tip).map(|corner| corner.0));
        ring.remove(tip);
    }
    Some(triangles)
}
