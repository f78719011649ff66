//! Distances over the cells of a map, in degrees of turning.

use super::grid::PolarGrid;
use super::map::PostureMap;
use glam::DVec3;
use std::collections::VecDeque;

const LEVELS_PER_DEGREE: f64 = 8.0;

/// A step to one of the cells around another.
#[derive(Clone, Copy)]
pub struct Hop {
    pub to: u32,
    /// The two cells that a diagonal hop passes between; else `to` twice.
    pub beside: [u32; 2],
    pub degrees: f64,
}

/// The hops from each cell of a grid. Hop `i` is undone by hop `7 - i` of the cell that it leads to.
pub struct Hops(Vec<[Option<Hop>; 8]>);

impl Hops {
    /// Off the pole, a step in azimuth counts as if the sine of the tilt were at least `least_sine`.
    pub fn new(grid: &PolarGrid, least_sine: f64) -> Self {
        let ways = [(-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1)];
        let hops = |index: usize| {
            let cell = grid.cell(index);
            ways.map(|(out, round): (isize, isize)| {
                let ring = cell.ring.checked_add_signed(out).filter(|&ring| ring < grid.rings)?;
                let sector = (cell.sector + grid.sectors).wrapping_add_signed(round) % grid.sectors;
                let at = |ring: usize, sector: usize| (ring * grid.sectors + sector) as u32;
                let sine = ((ring + cell.ring) as f64 / 2.0 * grid.tilt_step).sin().max(least_sine);
                let across = if ring.min(cell.ring) == 0 { 0.0 } else { round as f64 * grid.azimuth_step * sine };
                let to = at(ring, sector);
                let beside = if out * round == 0 { [to; 2] } else { [at(ring, cell.sector), at(cell.ring, sector)] };
                Some(Hop { to, beside, degrees: (out as f64 * grid.tilt_step).hypot(across).to_degrees() })
            })
        };
        Self((0..grid.cell_count()).map(hops).collect())
    }

    pub fn target(&self, cell: usize, way: usize) -> Option<usize> {
        self.0[cell][way].map(|hop| hop.to as usize)
    }

    /// Lowers each cost to that of getting there from another cell, and tells `came` the way back to it.
    pub fn spread(
        &self,
        costs: &mut [f64],
        limit: f64,
        price: impl Fn(usize, &Hop) -> f64,
        mut came: impl FnMut(usize, usize),
    ) {
        let mut waiting: Vec<bool> = costs.iter().map(|&cost| cost < limit).collect();
        let mut queue: VecDeque<usize> = (0..costs.len()).filter(|&cell| waiting[cell]).collect();
        while let Some(cell) = queue.pop_front() {
            waiting[cell] = false;
            for (way, hop) in self.0[cell].iter().enumerate() {
                let Some(hop) = hop.as_ref().filter(|hop| costs[cell] < costs[hop.to as usize]) else { continue };
                let (to, cost) = (hop.to as usize, costs[cell] + price(cell, hop));
                if cost < costs[to] - 1e-9 {
                    costs[to] = cost;
                    came(to, 7 - way);
                    if cost < limit && !std::mem::replace(&mut waiting[to], true) {
                        queue.push_back(to);
                    }
                }
            }
        }
    }
}

/// How far a cell is from the nearest blocked one, edge to edge, in eighths of a degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Margin(u8);

impl Margin {
    pub const BLOCKED: Self = Self(0);

    pub fn of(degrees: f64) -> Self {
        Self((1.0 + degrees * LEVELS_PER_DEGREE + 1e-6) as u8)
    }

    pub fn at_least(degrees: f64) -> Self {
        Self::of((degrees * LEVELS_PER_DEGREE).ceil() / LEVELS_PER_DEGREE)
    }

    pub fn degrees(self) -> f64 {
        f64::from(self.0.saturating_sub(1)) / LEVELS_PER_DEGREE
    }
}

/// The margin of every cell of a map.
pub struct Margins(pub Vec<Margin>);

impl Margins {
    pub fn blocked(grid: &PolarGrid) -> Self {
        Self(vec![Margin::BLOCKED; grid.cell_count()])
    }

    /// None is larger than `enough` degrees.
    pub fn of(map: &PostureMap, hops: &Hops, enough: f64) -> Self {
        let free: Vec<bool> = map.grid().cells().map(|cell| map.is_free(cell)).collect();
        let mut degrees: Vec<f64> = free.iter().map(|&free| if free { enough } else { 0.0 }).collect();
        hops.spread(&mut degrees, enough, |from, hop| if free[from] { hop.degrees } else { 0.0 }, |_, _| {});
        let margin = |(degrees, free)| if free { Margin::of(degrees) } else { Margin::BLOCKED };
        Self(degrees.into_iter().zip(free).map(margin).collect())
    }

    pub fn has_free(&self) -> bool {
        self.0.iter().any(|&margin| margin > Margin::BLOCKED)
    }

    /// The least margin of the cells that the tool's axis may pass on a great circle.
    pub fn along(&self, grid: &PolarGrid, from: DVec3, to: DVec3) -> Margin {
        let rings = 2.0 * (from.distance(to) / 2.0).min(1.0).asin() / grid.tilt_step;
        let count = (rings / 0.4).ceil().max(1.0);
        let (step, sectors) = (rings / count, grid.sectors as f64);
        let (mut least, mut start) = (Margin(u8::MAX), grid.place(from));
        for index in 1..=count as usize {
            let end = grid.place(if index < count as usize { from.slerp(to, index as f64 / count) } else { to });
            // Between its ends a great circle bows towards the nearer pole, while its azimuth only runs one way.
            let (inner, outer) = (start.x.min(end.x), start.x.max(end.x));
            let bow = (step * step / (4.0 * inner)).min(step / 2.0);
            let turned = end.y + ((start.y - end.y) / sectors).round() * sectors;
            let [first, last] = [start.y.min(turned), start.y.max(turned)].map(|at| (at + sectors).round() as usize);
            for ring in (inner - bow).round() as usize..=(outer + bow).round() as usize {
                for sector in first..=last {
                    let margin = self.0.get(ring * grid.sectors + sector % grid.sectors);
                    least = least.min(margin.copied().unwrap_or(Margin::BLOCKED));
                }
            }
            start = end;
        }
        least
    }
}
