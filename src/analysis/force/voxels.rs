//! The two levels of voxels. A large one is split into small ones when an edge first comes by, and each small one
//! holds how full it is: a half when the surface runs through its centre, and more by the depth of its centre.

use super::refine::refine;
use crate::stock::Stock;
use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

/// Small voxels along one side of a large one, as a power of two.
pub const SHIFT: i32 = 3;
pub const SIDE: i32 = 1 << SHIFT;
pub const CELLS: usize = 1 << (3 * SHIFT);
pub const FULL: f32 = u16::MAX as f32;

/// A split voxel with its entry in the table.
pub const LARGE_BYTES: usize = 2 * CELLS + ENTRY_BYTES;
const ENTRY_BYTES: usize = 48;

/// Where the small voxels of every empty large one are.
const EMPTY: u32 = 0;

/// The side of the window, wrapped around, in which large voxels are found by their index alone.
const WINDOW: i32 = 16;
const UNSEEN: (IVec3, u32) = (IVec3::MAX, EMPTY);

struct Large {
    start: u32,
    last_turn: u32,
}

pub struct Voxels {
    /// The side of a small voxel, in mm.
    pub size: f64,
    /// The centre of small voxel zero.
    pub origin: DVec3,
    pub fills: Vec<u16>,
    large: FxHashMap<IVec3, Large>,
    window: Vec<(IVec3, u32)>,
    /// Those that an edge has come by in this turn of the spindle.
    visited: Vec<IVec3>,
    turn: u32,
    free: Vec<u32>,
    /// Freed in the last turn, so that a cut that is still to be written may name them.
    just_freed: Vec<u32>,
}

impl Voxels {
    pub fn new(stock: &Stock, size: f64) -> Self {
        Self {
            size,
            origin: stock.grid().bounds.min + size / 2.0,
            fills: vec![0; CELLS],
            large: FxHashMap::default(),
            window: vec![UNSEEN; WINDOW.pow(3) as usize],
            visited: Vec::new(),
            turn: 0,
            free: Vec::new(),
            just_freed: Vec::new(),
        }
    }

    /// Where a small voxel is in `fills`. If it has not been seen, it is made from `stock`.
    #[inline(always)]
    pub fn find(&mut self, stock: &Stock, small: IVec3) -> u32 {
        let (large, within) = (small >> SHIFT, small & (SIDE - 1));
        let wrapped = large & (WINDOW - 1);
        let slot = ((wrapped.z * WINDOW + wrapped.y) * WINDOW + wrapped.x) as usize;
        if self.window[slot].0 != large {
            self.window[slot] = (large, self.visit(stock, large));
        }
        self.window[slot].1 + ((within.z * SIDE + within.y) * SIDE + within.x) as u32
    }

    /// Whether the large voxels around a box of small ones are all empty.
    pub fn is_empty(&mut self, stock: &Stock, low: IVec3, high: IVec3) -> bool {
        let (low, high) = (low >> SHIFT, (high >> SHIFT) + 1);
        let mut is_empty = |x, y, z| self.find(stock, IVec3::new(x, y, z) << SHIFT) == EMPTY;
        (low.z..high.z).all(|z| (low.y..high.y).all(|y| (low.x..high.x).all(|x| is_empty(x, y, z))))
    }

    pub fn bytes(&self) -> usize {
        2 * (self.fills.len() - self.free.len() * CELLS) + self.large.len() * ENTRY_BYTES
    }

    /// Releases the large voxels that this turn of the spindle has emptied.
    pub fn end_turn(&mut self) {
        self.free.append(&mut self.just_freed);
        if !self.visited.is_empty() {
            self.window.fill(UNSEEN);
        }
        for index in self.visited.drain(..) {
            let Some(large) = self.large.get_mut(&index).filter(|large| large.start != EMPTY) else { continue };
            if self.fills[large.start as usize..][..CELLS].iter().fold(0, |any, fill| any | fill) == 0 {
                self.just_freed.push(std::mem::replace(&mut large.start, EMPTY));
            }
        }
        self.turn += 1;
    }

    /// Forgets those that no edge has come by in so many turns. The stock must then hold their cuts.
    pub fn release_left(&mut self, turns: u32) {
        self.large.retain(|_, large| {
            let stays = large.last_turn + turns >= self.turn;
            self.free.extend((!stays && large.start != EMPTY).then_some(large.start));
            stays
        });
    }

    #[cold]
    fn visit(&mut self, stock: &Stock, index: IVec3) -> u32 {
        if let Some(large) = self.large.get_mut(&index) {
            if std::mem::replace(&mut large.last_turn, self.turn) != self.turn {
                self.visited.push(index);
            }
            return large.start;
        }
        let fills = refine(stock, self.origin + (index * SIDE).as_dvec3() * self.size, self.size);
        let start = fills.map_or(EMPTY, |fills| self.store(&fills));
        self.large.insert(index, Large { start, last_turn: self.turn });
        self.visited.push(index);
        start
    }

    fn store(&mut self, fills: &[u16; CELLS]) -> u32 {
        let start = self.free.pop().map_or(self.fills.len(), |start| start as usize);
        self.fills.resize(self.fills.len().max(start + CELLS), 0);
        self.fills[start..][..CELLS].copy_from_slice(fills);
        start as u32
    }
}
