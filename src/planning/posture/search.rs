//! The cheapest postures for a whole track, by dynamic programming over the cells of its legs' maps.
//!
//! Costs are in degrees of turning. Within a leg the tool may turn through any cells that are free in that leg. It may
//! lift over a link, or at a higher cost in a cut. Where no posture leads on, it comes back as soon as it can.

use super::field::{Hop, Hops, Margin, Margins};
use super::grid::PolarGrid;
use super::map::PostureMap;
use super::track::Track;
use glam::DVec3;

/// For each mm and each degree of margin that is missing.
const SHORTFALL_COST: f64 = 1.0;
/// For each mm and each degree away from the programmed posture: the tool goes back to it for 500 mm or more.
const STRAYING_COST: f64 = 0.004;
const LIFT_COST: f64 = 360.0;
/// A lift in the middle of a cut leaves a mark.
const CUT_LIFT_COST: f64 = 2000.0;
/// Of leaving part of a cut undone.
const LOSS_COST: f64 = 1e6;
/// Near the pole a small change of posture turns a rotary axis far.
const LEAST_SINE: f64 = 0.3;
const SHORTEST_LEG_MM: f64 = 0.1;

/// In place of a way back to another cell.
const STAYED: u8 = 8;
const UNREACHED: u8 = 9;

/// A posture on the way.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The leg in which the tool turns to it, and how far along that it is reached.
    pub leg: usize,
    pub share: f64,
    pub axis: DVec3,
}

/// Legs that are followed without lifting. The first node is the start of the first leg.
pub struct Pass {
    pub nodes: Vec<Node>,
    /// Otherwise it is joined to the rest of the program, in the programmed posture.
    pub lifted_in: bool,
    pub lifted_out: bool,
}

impl Pass {
    pub fn legs(&self) -> std::ops::Range<usize> {
        self.nodes[0].leg..self.nodes[self.nodes.len() - 1].leg + 1
    }
}

/// Where the tool lifts from.
#[derive(Clone, Copy)]
struct Exit {
    station: usize,
    cell: usize,
    cost: f64,
}

/// The cells of a station that are best reached from above.
struct Landing {
    from: Option<Exit>,
    cells: Vec<bool>,
}

pub struct Search<'a> {
    track: &'a Track,
    grid: &'a PolarGrid,
    margins: &'a [Margins],
    wanted: Margin,
    /// The postures in which the tool can leave a station along its axis, or come to it.
    withdrawals: &'a dyn Fn(usize) -> PostureMap,
    hops: Hops,
    axes: Vec<DVec3>,
    /// Of standing in each cell at the present station.
    costs: Vec<f64>,
    /// For each leg and cell.
    ways_back: Vec<Vec<u8>>,
    /// For each station.
    landings: Vec<Option<Landing>>,
    /// The station at which the search last began afresh, and the exit before that.
    restart: (usize, Option<Exit>),
}

impl<'a> Search<'a> {
    pub fn new(
        track: &'a Track,
        grid: &'a PolarGrid,
        margins: &'a [Margins],
        wanted: Margin,
        withdrawals: &'a dyn Fn(usize) -> PostureMap,
    ) -> Self {
        Self {
            hops: Hops::new(grid, LEAST_SINE),
            axes: grid.cells().map(|cell| grid.axis(cell)).collect(),
            costs: vec![f64::INFINITY; grid.cell_count()],
            ways_back: Vec::new(),
            landings: (0..=track.legs.len()).map(|_| None).collect(),
            restart: (0, None),
            track,
            grid,
            margins,
            wanted,
            withdrawals,
        }
    }

    /// The passes in order. A cut that none of them holds has no posture that the tool can get to.
    /// Without `lifts_in_cuts` the tool lifts there only once it is stuck, which takes far fewer maps.
    pub fn run(mut self, lifts_in_cuts: bool) -> Vec<Pass> {
        let legs = &self.track.legs;
        if let Some(programmed) = self.programmed_cell(0) {
            self.costs[programmed] = 0.0;
        }
        let mut over_link = None;
        for (index, leg) in legs.iter().enumerate() {
            if index == 0 && !leg.is_link {
                self.land(0, None, LIFT_COST);
            } else if index > 0 && leg.is_link && !legs[index - 1].is_link {
                over_link = self.exit_by(index);
            } else if index > 0 && !leg.is_link && legs[index - 1].is_link {
                self.land(index, over_link, over_link.map_or(0.0, |exit: Exit| exit.cost) + LIFT_COST);
            } else if !leg.is_link
                && lifts_in_cuts
                && let Some(exit) = self.cheapest_exit(index, &|cell| self.costs[cell])
            {
                self.land(index, Some(exit), exit.cost + CUT_LIFT_COST);
            }
            if !leg.is_link && !self.can_enter(index) {
                self.begin_afresh(index);
            }
            self.cross(index);
        }
        let end = legs.len();
        let lifted = if legs[end - 1].is_link { over_link } else { self.exit_by(end) };
        let joined = self.programmed_cell(end).map(|cell| Exit { station: end, cell, cost: self.costs[cell] });
        let bar = lifted.map_or(f64::INFINITY, |exit| exit.cost + LIFT_COST);
        let joined = joined.filter(|joined| joined.cost < bar);
        self.passes(joined.or(lifted), joined.is_none())
    }

    fn programmed_cell(&self, station: usize) -> Option<usize> {
        self.grid.cell_of(self.track.station(station).axis).map(|cell| self.grid.index(cell))
    }

    fn can_enter(&self, leg: usize) -> bool {
        self.costs.iter().zip(&self.margins[leg].0).any(|(cost, &margin)| cost.is_finite() && margin > Margin::BLOCKED)
    }

    fn begin_afresh(&mut self, station: usize) {
        let exit = self.exit_by(station);
        self.costs.fill(f64::INFINITY);
        self.restart = (station, exit);
        // The exit may rest on a landing here, but then nothing was cut in between.
        if let Some(exit) = exit.filter(|exit| exit.station == station)
            && let Some(landing) = self.landings[station].as_ref().filter(|landing| landing.cells[exit.cell])
        {
            self.restart.1 = landing.from;
        }
        self.landings[station] = None;
        if self.margins[station].has_free() {
            self.land(station, self.restart.1, 0.0);
        }
    }

    fn land(&mut self, station: usize, from: Option<Exit>, cost: f64) {
        let map = (self.withdrawals)(station);
        let lands = |(cell, before): (_, &mut f64)| {
            let is_better = cost < *before && map.is_free(cell);
            *before = if is_better { cost } else { *before };
            is_better
        };
        let cells: Vec<bool> = self.grid.cells().zip(&mut self.costs).map(lands).collect();
        self.landings[station] = cells.contains(&true).then_some(Landing { from, cells });
    }

    /// The last chance to lift, at the present station or before it.
    fn exit_by(&self, present: usize) -> Option<Exit> {
        let last_resort = self.costs.iter().filter(|cost| cost.is_finite()).fold(0.0, |a, b| b.max(a)) + LOSS_COST;
        let at = |station: usize| {
            let cost = |cell: usize| match &self.landings[station] {
                _ if station == present => self.costs[cell],
                _ if station == self.restart.0 => f64::INFINITY,
                Some(landing) if landing.cells[cell] => last_resort,
                _ if self.ways_back[station - 1][cell] != UNREACHED => last_resort,
                _ => f64::INFINITY,
            };
            self.cheapest_exit(station, &cost)
        };
        (self.restart.0..=present).rev().find_map(at).or(self.restart.1.map(|exit| Exit { cost: last_resort, ..exit }))
    }

    fn cheapest_exit(&self, station: usize, cost: &dyn Fn(usize) -> f64) -> Option<Exit> {
        let mut reached = (0..self.grid.cell_count()).filter(|&cell| cost(cell).is_finite()).peekable();
        reached.peek()?;
        let map = (self.withdrawals)(station);
        let free = reached.filter(|&cell| map.is_free(self.grid.cell(cell)));
        free.map(|cell| Exit { station, cell, cost: cost(cell) }).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn cross(&mut self, leg: usize) {
        let margins = &self.margins[leg].0;
        let shortfall = |cell: usize| self.wanted.degrees() - margins[cell].min(self.wanted).degrees();
        let mut ways = vec![UNREACHED; margins.len()];
        for (cell, cost) in self.costs.iter_mut().enumerate() {
            if margins[cell] == Margin::BLOCKED {
                *cost = f64::INFINITY;
            } else if cost.is_finite() {
                ways[cell] = STAYED;
            }
        }
        let price = |_, hop: &Hop| {
            let is_open =
                [hop.to, hop.beside[0], hop.beside[1]].iter().all(|&at| margins[at as usize] > Margin::BLOCKED);
            if is_open { hop.degrees * (1.0 + shortfall(hop.to as usize)) } else { f64::INFINITY }
        };
        self.hops.spread(&mut self.costs, f64::INFINITY, price, |cell, way| ways[cell] = way as u8);
        let (length, programmed) = (self.track.length(leg).max(SHORTEST_LEG_MM), self.track.station(leg + 1).axis);
        for (cell, cost) in self.costs.iter_mut().enumerate().filter(|(_, cost)| cost.is_finite()) {
            let straying = self.axes[cell].distance(programmed).to_degrees();
            *cost += length * (SHORTFALL_COST * shortfall(cell) + STRAYING_COST * straying);
        }
        self.ways_back.push(ways);
    }

    /// Follows the ways back from the end.
    fn passes(&self, mut end: Option<Exit>, mut lifted_out: bool) -> Vec<Pass> {
        let mut passes = Vec::new();
        while let Some(Exit { mut station, mut cell, .. }) = end.take() {
            let (last, mut nodes, mut lifted_in) = (station, Vec::new(), false);
            loop {
                // A lift in the middle of a cut ends and begins at one station, and must not be taken for its own end.
                let is_own = |from: Exit| from.station == last && station == last && lifted_out;
                let landing = self.landings[station].as_ref().filter(|landing| landing.cells[cell]);
                if let Some(landing) = landing.filter(|landing| !landing.from.is_some_and(is_own)) {
                    (end, lifted_in) = (landing.from, true);
                    break;
                } else if station == 0 {
                    break;
                }
                station -= 1;
                cell = self.back_over(station, cell, &mut nodes);
            }
            if !nodes.is_empty() {
                nodes.push(Node { leg: station, share: 0.0, axis: self.axes[cell] });
                nodes.reverse();
                passes.push(self.joined(Pass { nodes, lifted_in, lifted_out }));
            }
            lifted_out = true;
        }
        passes.reverse();
        passes
    }

    /// Adds a leg's nodes, last first, and returns the cell in which it begins.
    fn back_over(&self, leg: usize, last: usize, nodes: &mut Vec<Node>) -> usize {
        let before = |&cell: &usize| match self.ways_back[leg][cell] {
            STAYED | UNREACHED => None,
            way => self.hops.target(cell, way.into()),
        };
        let cells: Vec<usize> = std::iter::successors(Some(last), before).collect();
        let mut axes: Vec<DVec3> = cells.iter().map(|&cell| self.axes[cell]).collect();
        axes.dedup();
        let count = (axes.len() - 1).max(1);
        nodes.extend((0..count).map(|at| Node { leg, share: (count - at) as f64 / count as f64, axis: axes[at] }));
        cells[cells.len() - 1]
    }

    /// Where a pass joins the program, the exact programmed posture is added to the cell that holds it.
    fn joined(&self, mut pass: Pass) -> Pass {
        let (first, last) = (pass.nodes[0], pass.nodes[pass.nodes.len() - 1]);
        if !pass.lifted_out {
            pass.nodes.push(Node { axis: self.track.station(last.leg + 1).axis, ..last });
        }
        if !pass.lifted_in {
            pass.nodes.insert(0, Node { axis: self.track.station(0).axis, ..first });
        }
        pass
    }
}
