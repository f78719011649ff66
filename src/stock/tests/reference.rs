//! The simple tri-dexel stock that the tuned one is tested and timed against: scalar, upright tools only, and one
//! stamp of the tool at each point. It shares no code with the kernel.

use glam::{DVec3, UVec3};

/// The end of a cutter.
#[derive(Clone, Copy, Debug)]
pub enum Point {
    /// A corner radius: zero for a flat end, and the cutter's radius for a ball.
    Rounded(f64),
    /// The height of a cone.
    Cone(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Cutter {
    pub radius: f64,
    pub flute: f64,
    pub point: Point,
}

impl Cutter {
    fn radius_at(&self, height: f64) -> f64 {
        match self.point {
            Point::Rounded(corner) if height < corner => {
                self.radius - corner + (height * (2.0 * corner - height)).sqrt()
            }
            Point::Cone(cone) if height < cone => self.radius * height / cone,
            _ => self.radius,
        }
    }

    fn height_at(&self, radius: f64) -> f64 {
        match self.point {
            Point::Rounded(corner) => {
                corner - (corner * corner - (radius - self.radius + corner).max(0.0).powi(2)).max(0.0).sqrt()
            }
            Point::Cone(cone) => cone * radius / self.radius,
        }
    }
}

pub struct Reference {
    origin: DVec3,
    pitch: DVec3,
    counts: UVec3,
    /// By the axis that they run along, then by the two axes that follow it.
    rays: [Vec<Vec<(f64, f64)>>; 3],
}

impl Reference {
    /// A box from `min` to `max`, with nodes at `origin` and every `pitch` from there.
    pub fn new([min, max]: [DVec3; 2], origin: DVec3, pitch: DVec3, counts: UVec3) -> Self {
        let family = |a: usize| vec![vec![(min[a], max[a])]; (counts[(a + 1) % 3] * counts[(a + 2) % 3]) as usize];
        Self { origin, pitch, counts, rays: [0, 1, 2].map(family) }
    }

    pub fn ray(&self, along: usize, u: u32, v: u32) -> &[(f64, f64)] {
        &self.rays[along][(v * self.counts[(along + 1) % 3] + u) as usize]
    }

    pub fn volume(&self) -> f64 {
        self.rays[2].iter().flatten().map(|(enter, exit)| exit - enter).sum::<f64>() * self.pitch.x * self.pitch.y
    }

    /// Stamps the cutter at points no more than `spacing` apart, after `from` and up to `to`.
    pub fn cut(&mut self, cutter: &Cutter, from: DVec3, to: DVec3, spacing: f64) {
        let count = (from.distance(to) / spacing).ceil().max(1.0);
        (1..=count as u32).for_each(|i| self.stamp(cutter, from.lerp(to, f64::from(i) / count)));
    }

    pub fn stamp(&mut self, cutter: &Cutter, tip: DVec3) {
        let low = ((tip - DVec3::new(cutter.radius, cutter.radius, 0.0) - self.origin) / self.pitch).ceil().as_uvec3();
        let high = (tip + DVec3::new(cutter.radius, cutter.radius, cutter.flute) - self.origin) / self.pitch;
        let high = (high + 1.0).as_uvec3().min(self.counts);
        if low.x >= high.x || low.y >= high.y || tip.z > self.origin.z + self.pitch.z * f64::from(self.counts.z) {
            return;
        }
        for (along, rays) in self.rays.iter_mut().enumerate() {
            let (a, b) = ((along + 1) % 3, (along + 2) % 3);
            for v in low[b]..high[b] {
                for u in low[a]..high[a] {
                    let mut offset = DVec3::ZERO;
                    offset[a] = self.origin[a] + f64::from(u) * self.pitch[a] - tip[a];
                    offset[b] = self.origin[b] + f64::from(v) * self.pitch[b] - tip[b];
                    let aside = offset.truncate().length_squared();
                    let radius = if along == 2 { cutter.radius } else { cutter.radius_at(offset.z) };
                    if aside < radius * radius {
                        let half = (radius * radius - aside).sqrt();
                        let (enter, exit) =
                            if along == 2 { (cutter.height_at(aside.sqrt()), cutter.flute) } else { (-half, half) };
                        subtract(&mut rays[(v * self.counts[a] + u) as usize], tip[along] + enter, tip[along] + exit);
                    }
                }
            }
        }
    }
}

fn subtract(ray: &mut Vec<(f64, f64)>, from: f64, to: f64) {
    for index in (0..ray.len()).rev() {
        match ray[index] {
            (enter, exit) if exit <= from || to <= enter => {}
            (enter, exit) if enter < from && to < exit => {
                ray[index].1 = from;
                ray.insert(index + 1, (to, exit));
            }
            (enter, _) if enter < from => ray[index].1 = from,
            (_, exit) if to < exit => ray[index].0 = to,
            _ => drop(ray.remove(index)),
        }
    }
}
