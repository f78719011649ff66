//! Ray storage. A tile is 8 x 8 packets, and a packet 4 x 4 rays: one for each SIMD lane.
//!
//! A packet is a chain of layers, each with at most one interval for every ray. A ray's intervals are disjoint
//! but in no order, so a cut never has to shift them.

use super::grid::TILE;
use glam::{UVec2, Vec3};
use std::sync::OnceLock;

pub const LANES: usize = 16;
pub const PACKET: u32 = 4;
pub const PACKETS_PER_SIDE: u32 = TILE / PACKET;
pub const PACKETS: usize = (PACKETS_PER_SIDE * PACKETS_PER_SIDE) as usize;

/// The mark of a surface that no stroke has cut.
pub const UNCUT: u32 = u32::MAX;

pub const NORMAL_SCALE: f32 = 32767.0;

/// One end of sixteen intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Ends {
    /// Along the ray from the grid's origin.
    pub depth: [f32; LANES],
    /// See [`pack_normal`].
    pub normal: [u32; LANES],
    pub mark: [u32; LANES],
}

/// A lane whose `enter` is not before its `exit` is free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub enter: Ends,
    pub exit: Ends,
}

impl Layer {
    pub const EMPTY: Self = {
        let enter = Ends { depth: [f32::MAX; LANES], normal: [0; LANES], mark: [UNCUT; LANES] };
        Self { enter, exit: Ends { depth: [f32::MIN; LANES], ..enter } }
    };

    pub fn holds(&self, lane: usize) -> bool {
        self.enter.depth[lane] < self.exit.depth[lane]
    }
}

#[derive(Clone, Debug)]
pub struct Tile {
    /// The first layer of each packet, then the further ones.
    pub layers: Vec<Layer>,
    /// For each layer the next of its packet, or zero.
    pub next: Vec<u32>,
    /// Depths that hold all the material. Cuts leave them wide until [`Tile::refresh`].
    pub depths: (f32, f32),
    /// The same for each packet: the lowest depths, then the highest.
    pub packet_depths: [[f32; PACKETS]; 2],
    /// A bit for each packet that was cut since then.
    pub stale: u64,
    pub volume: OnceLock<f64>,
}

impl Tile {
    pub fn empty() -> Self {
        let (layers, next) = (vec![Layer::EMPTY; PACKETS], vec![0; PACKETS]);
        let packet_depths = [[f32::MAX; PACKETS], [f32::MIN; PACKETS]];
        Self { layers, next, depths: (f32::MAX, f32::MIN), packet_depths, stale: 0, volume: OnceLock::new() }
    }

    /// The packet and the lane of a ray, counted over the whole family.
    pub fn place(ray: UVec2) -> (usize, usize) {
        let (packet, lane) = (ray % TILE / PACKET, ray % PACKET);
        ((packet.y * PACKETS_PER_SIDE + packet.x) as usize, (lane.y * PACKET + lane.x) as usize)
    }

    /// The first ray of a packet, counted from the tile's corner.
    pub fn corner(packet: usize) -> UVec2 {
        UVec2::new(packet as u32 % PACKETS_PER_SIDE, packet as u32 / PACKETS_PER_SIDE) * PACKET
    }

    pub fn chain(&self, packet: usize) -> impl Iterator<Item = &Layer> {
        let indices =
            std::iter::successors(Some(packet), |&index| Some(self.next[index] as usize).filter(|&next| next != 0));
        indices.map(|index| &self.layers[index])
    }

    /// The layer after `index` in its packet, added if there is none.
    pub fn following(&mut self, index: usize) -> usize {
        if self.next[index] == 0 {
            // Doubling would waste too much of a stock that is cut all over.
            if self.layers.len() == self.layers.capacity() {
                self.layers.reserve_exact(self.layers.len() / 4);
            }
            self.next[index] = self.layers.len() as u32;
            self.layers.push(Layer::EMPTY);
            self.next.push(0);
        }
        self.next[index] as usize
    }

    pub fn refresh(&mut self) {
        // Unlike `min` and `max`, these need not care for NaN, and so they vectorise.
        let (lower, higher) = (|a: f32, b: f32| if a < b { a } else { b }, |a: f32, b: f32| if a > b { a } else { b });
        for packet in (0..PACKETS).filter(|packet| self.stale >> packet & 1 == 1) {
            let (mut low, mut high) = ([f32::MAX; 4], [f32::MIN; 4]);
            for layer in self.chain(packet) {
                for lane in 0..LANES {
                    low[lane % 4] = lower(low[lane % 4], layer.enter.depth[lane]);
                    high[lane % 4] = higher(high[lane % 4], layer.exit.depth[lane]);
                }
            }
            self.packet_depths[0][packet] = low.into_iter().fold(f32::MAX, lower);
            self.packet_depths[1][packet] = high.into_iter().fold(f32::MIN, higher);
        }
        let [low, high] = self.packet_depths;
        self.depths = (low.into_iter().fold(f32::MAX, lower), high.into_iter().fold(f32::MIN, higher));
        self.stale = 0;
        self.volume = OnceLock::new();
    }

    pub fn bytes(&self) -> usize {
        self.layers.capacity() * size_of::<Layer>() + self.next.capacity() * size_of::<u32>()
    }
}

/// Two 16-bit coordinates on the octahedron, in the family's frame. The end tells the sign along the ray.
pub fn pack_normal(normal: Vec3) -> u32 {
    let scaled = (normal * (NORMAL_SCALE / normal.abs().element_sum().max(1e-20))).round();
    (scaled.x as i32 as u32 & 0xffff) | (scaled.y as i32 as u32) << 16
}

/// Not of unit length. `outwards` is 1 for an exit and -1 for an entry.
pub fn unpack_normal(packed: u32, outwards: f32) -> Vec3 {
    let (u, v) = (f32::from(packed as i16), f32::from((packed >> 16) as i16));
    Vec3::new(u, v, (NORMAL_SCALE - u.abs() - v.abs()).max(0.0) * outwards)
}
