//! One tile while it is being cut: finding the material inside a sweep, and taking it away.

use super::sweep::lanes::{Lanes, splat};
use super::sweep::{PerPacket, Slab, Stretch};
use super::tile::{Ends, LANES, Layer, PACKET, PACKETS, PACKETS_PER_SIDE, Tile};
use super::{Family, Grid, grid::TILE};
use fearless_simd::{Level, dispatch, mask32x16, prelude::*, u32x16};
use glam::{DVec3, UVec2, Vec2, Vec3A};
use std::sync::Arc;

/// Material shorter than this many of the grid's least lengths is what rounding leaves between two cuts.
const SLIVER: f32 = 8.0;

/// A set of a tile's packets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packets(u64);

impl Packets {
    pub const ALL: Self = Self(u64::MAX);

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl Iterator for Packets {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let packet = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % PACKETS)?;
        self.0 &= self.0 - 1;
        Some(packet)
    }
}

/// Where a tile's rays are, counted from the grid's origin.
#[derive(Clone, Copy)]
pub struct Rays {
    corner: Vec2,
    pitch: Vec2,
}

impl Rays {
    pub(super) fn new(grid: &Grid, family: Family, tile: UVec2) -> Self {
        let pitch = family.to_local(grid.pitch).truncate();
        Self { corner: (pitch * (tile * TILE).as_dvec2()).as_vec2(), pitch: pitch.as_vec2() }
    }

    /// The box around the material of the tile.
    pub(super) fn around(&self, tile: &Tile) -> [Vec3A; 2] {
        [
            self.corner.extend(tile.depths.0).into(),
            (self.corner + self.pitch * (TILE - 1) as f32).extend(tile.depths.1).into(),
        ]
    }

    /// The places of a packet's rays, seen from `origin`.
    #[inline(always)]
    pub(super) fn across<S: Simd>(&self, simd: S, packet: usize, origin: Vec2) -> (Lanes<S>, Lanes<S>) {
        const U: [f32; LANES] = [0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.];
        const V: [f32; LANES] = [0., 0., 0., 0., 1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3.];
        let (first, corner) = (Tile::corner(packet).as_ivec2().as_vec2(), self.corner - origin);
        let (u, v) = (Lanes::load_array(simd, U) + first.x, Lanes::load_array(simd, V) + first.y);
        (u * self.pitch.x + corner.x, v * self.pitch.y + corner.y)
    }

    fn under(&self, low: Vec2, high: Vec2) -> Packets {
        let per_packet = (self.pitch * PACKET as f32).recip();
        let last = Vec2::splat(PACKETS_PER_SIDE as f32 - 1.0);
        let first = ((low - self.corner) * per_packet + 0.24).clamp(Vec2::ZERO, last).as_ivec2();
        let last = ((high - self.corner) * per_packet + 0.01).clamp(Vec2::ZERO, last).as_ivec2();
        let columns = (0xff << first.x) & (0xff_u64 >> (7 - last.x));
        Packets((columns * 0x0101_0101_0101_0101) & (u64::MAX << (8 * first.y)) & (u64::MAX >> (8 * (7 - last.y))))
    }
}

/// The material that a sweep holds in one tile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlap {
    pub packets: Packets,
    pub mm3: f32,
    pub intervals: u32,
}

/// Working memory that is kept from tile to tile.
#[repr(align(64))]
pub struct Scratch {
    chords: PerPacket<f32>,
    normals: PerPacket<u32>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { chords: [[[0.0; LANES]; 2]; PACKETS], normals: [[[0; LANES]; 2]; PACKETS] }
    }
}

pub struct TileView<'a> {
    pub(super) tile: &'a mut Arc<Tile>,
    pub(super) rays: Rays,
    pub(super) grid: &'a Grid,
    pub(super) resolution: f32,
    pub(super) level: Level,
    pub(super) scratch: &'a mut Scratch,
    pub family: Family,
}

impl TileView<'_> {
    /// The part of `stretch` that comes near this tile's material.
    pub fn near<'s>(&self, stretch: Stretch<'s>) -> Option<Stretch<'s>> {
        let [low, high] = self.rays.around(self.tile);
        stretch.near(low, high)
    }

    /// The material in `stretch`, `among` some packets. An interval counts if more than `least` mm of it is inside.
    pub fn overlap(&mut self, stretch: Stretch, among: Packets, least: f32) -> Overlap {
        let near = if stretch.is_long(self.rays.pitch.x * 8.0) { self.near(stretch) } else { Some(stretch) };
        let Some(near) = near else { return Overlap::default() };
        let ([low, high], [tile_low, tile_high]) = (near.bounds(), self.rays.around(self.tile));
        if low.cmpgt(tile_high).any() || high.cmplt(tile_low).any() {
            return Overlap::default();
        }
        let (tile, rays, least) = (&**self.tile, &self.rays, least.max(self.resolution));
        let under = Packets(rays.under(low.truncate(), high.truncate()).0 & among.0);
        let candidates = match near.slabs(rays.corner) {
            None => {
                dispatch!(self.level, simd => within_depths(simd, tile, under, low.z + least / 2.0, high.z - least / 2.0))
            }
            Some(slabs) => dispatch!(self.level, simd => within_slabs(simd, tile, under, rays, &slabs)),
        };
        if candidates.is_empty() {
            return Overlap::default();
        }
        stretch.chords(self.level, rays, candidates, &mut self.scratch.chords);
        let overlap = dispatch!(self.level, simd => measure(simd, tile, candidates, &self.scratch.chords, least));
        Overlap { mm3: overlap.mm3 * rays.pitch.element_product(), ..overlap }
    }

    /// Takes away the material in `stretch`, and says how much that was.
    pub fn subtract(&mut self, stretch: Stretch, among: Packets, mark: u32) -> Overlap {
        let overlap = self.overlap(stretch, among, 0.0);
        if !overlap.packets.is_empty() {
            stretch.normals(self.level, &self.rays, overlap.packets, &mut self.scratch.normals);
            let (tile, scratch, least) = (Arc::make_mut(self.tile), &*self.scratch, self.resolution);
            tile.stale |= overlap.packets.0;
            dispatch!(self.level, simd => remove(simd, tile, overlap.packets, scratch, mark, least));
        }
        overlap
    }

    /// A point in the material of the overlap that was measured last, in workpiece coordinates.
    pub fn witness(&self, overlap: Overlap) -> Option<DVec3> {
        let lanes = overlap.packets.flat_map(|packet| (0..LANES).map(move |lane| (packet, lane)));
        let stretches = lanes.flat_map(|(packet, lane)| {
            let [enter, exit] = self.scratch.chords[packet].map(|depths| depths[lane]);
            let clip = move |layer: &Layer| (layer.enter.depth[lane].max(enter), layer.exit.depth[lane].min(exit));
            self.tile.chain(packet).map(clip).map(move |inside| (packet, lane as u32, inside))
        });
        let (packet, lane, (enter, exit)) = stretches.max_by(|a, b| (a.2.1 - a.2.0).total_cmp(&(b.2.1 - b.2.0)))?;
        let ray = Tile::corner(packet) + UVec2::new(lane % PACKET, lane / PACKET);
        let local = (self.rays.corner + self.rays.pitch * ray.as_vec2()).extend((enter + exit) / 2.0);
        Some(self.grid.origin + self.family.to_world(local.as_dvec3()))
    }

    /// Runs `trial` and then puts the tile back as it was.
    pub fn trying<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.tile.clone();
        let result = trial(self);
        *self.tile = before;
        result
    }
}

/// Evaluates `$test` on each layer of each packet, and gives the packets in which any lane passed.
macro_rules! packets_where {
    ($tile:ident, $packets:ident, |$packet:ident| $prepare:expr, |$prepared:pat_param, $layer:ident| $test:expr) => {{
        let mut passed = 0;
        for $packet in $packets {
            let ($prepared, mut index, mut lanes) = ($prepare, $packet, 0);
            loop {
                let $layer = &$tile.layers[index];
                lanes |= $test.to_bitmask();
                index = $tile.next[index] as usize;
                if index == 0 {
                    break;
                }
            }
            passed |= u64::from(lanes != 0) << $packet;
        }
        Packets(passed)
    }};
}

#[inline(always)]
fn depths<S: Simd>(simd: S, ends: &Ends) -> Lanes<S> {
    Lanes::load_array_ref(simd, &ends.depth)
}

/// Sixteen of a tile's packets, two rows, are tested at once by their own depths before any ray is.
const PACKET_GROUPS: usize = PACKETS / LANES;

#[inline(always)]
fn group_depths<S: Simd>(simd: S, tile: &Tile, group: usize) -> (Lanes<S>, Lanes<S>) {
    let [low, high] = &tile.packet_depths;
    (Lanes::from_slice(simd, &low[group * LANES..][..LANES]), Lanes::from_slice(simd, &high[group * LANES..][..LANES]))
}

#[inline(always)]
fn within_depths<S: Simd>(simd: S, tile: &Tile, packets: Packets, low: f32, high: f32) -> Packets {
    let mut near = 0;
    for group in 0..PACKET_GROUPS {
        let (enter, exit) = group_depths(simd, tile, group);
        near |= (enter.simd_lt(high) & exit.simd_gt(low)).to_bitmask() << (group * LANES);
    }
    let packets = Packets(packets.0 & near);
    packets_where!(tile, packets, |packet| (), |(), layer| {
        depths(simd, &layer.enter).simd_lt(high) & depths(simd, &layer.exit).simd_gt(low)
    })
}

/// The depths at which rays are inside all the slabs, or within `blur` across of a ray that is.
#[inline(always)]
fn inside_slabs<S: Simd>((u, v): (Lanes<S>, Lanes<S>), slabs: &[Slab; 3], blur: Vec2) -> (Lanes<S>, Lanes<S>) {
    let (mut low, mut high) = (splat(u, f32::MIN), splat(u, f32::MAX));
    for slab in slabs {
        let (offset, slack) = (u * slab.per_across.x + v * slab.per_across.y, slab.per_across.abs().dot(blur));
        (low, high) = (low.max(offset + (slab.depths[0] - slack)), high.min(offset + (slab.depths[1] + slack)));
    }
    (low, high)
}

#[inline(always)]
fn within_slabs<S: Simd>(simd: S, tile: &Tile, packets: Packets, rays: &Rays, slabs: &[Slab; 3]) -> Packets {
    const U: [f32; LANES] = [0., 4., 8., 12., 16., 20., 24., 28., 0., 4., 8., 12., 16., 20., 24., 28.];
    const V: [f32; LANES] = [0., 0., 0., 0., 0., 0., 0., 0., 4., 4., 4., 4., 4., 4., 4., 4.];
    let (mut near, to_middle) = (0, rays.pitch * 1.5);
    let u = Lanes::load_array(simd, U) * rays.pitch.x + to_middle.x;
    for group in 0..PACKET_GROUPS {
        let v = (Lanes::load_array(simd, V) + 8.0 * group as f32) * rays.pitch.y + to_middle.y;
        let ((low, high), (enter, exit)) = (inside_slabs((u, v), slabs, to_middle), group_depths(simd, tile, group));
        near |= enter.max(low).simd_lt(exit.min(high)).to_bitmask() << (group * LANES);
    }
    let packets = Packets(packets.0 & near);
    packets_where!(
        tile,
        packets,
        |packet| inside_slabs(rays.across(simd, packet, rays.corner), slabs, Vec2::ZERO),
        |(low, high), layer| depths(simd, &layer.enter).max(low).simd_lt(depths(simd, &layer.exit).min(high))
    )
}

/// Its volume is still a length, to be multiplied by a ray's area.
#[inline(always)]
fn measure<S: Simd>(simd: S, tile: &Tile, packets: Packets, chords: &PerPacket<f32>, least: f32) -> Overlap {
    let (mut lengths, mut intervals) = (Lanes::splat(simd, 0.0), 0);
    let packets = packets_where!(
        tile,
        packets,
        |packet| (Lanes::load_array_ref(simd, &chords[packet][0]), Lanes::load_array_ref(simd, &chords[packet][1])),
        |(enter, exit), layer| {
            let length = depths(simd, &layer.exit).min(exit) - depths(simd, &layer.enter).max(enter);
            let inside = length.simd_gt(least);
            lengths = inside.select(lengths + length, lengths);
            intervals += inside.to_bitmask().count_ones();
            inside
        }
    );
    // Summed in one fixed order, whatever the instruction set.
    let (low, high) = lengths.split();
    let (low, high) = (low + high).split();
    Overlap { packets, mm3: (low + high).to_array().iter().sum(), intervals }
}

#[derive(Clone, Copy)]
struct LaneEnds<S: Simd> {
    depth: Lanes<S>,
    normal: u32x16<S>,
    mark: u32x16<S>,
}

impl<S: Simd> LaneEnds<S> {
    #[inline(always)]
    fn load(simd: S, depth: &[f32; LANES], normal: &[u32; LANES], mark: &[u32; LANES]) -> Self {
        let depth = Lanes::load_array_ref(simd, depth);
        Self { depth, normal: u32x16::load_array_ref(simd, normal), mark: u32x16::load_array_ref(simd, mark) }
    }

    #[inline(always)]
    fn store(self, lanes: mask32x16<S>, ends: &mut Ends) {
        let old = Self::load(self.depth.simd, &ends.depth, &ends.normal, &ends.mark);
        lanes.select(self.depth, old.depth).store_array(&mut ends.depth);
        lanes.select(self.normal, old.normal).store_array(&mut ends.normal);
        lanes.select(self.mark, old.mark).store_array(&mut ends.mark);
    }
}

#[inline(always)]
fn remove<S: Simd>(simd: S, tile: &mut Tile, packets: Packets, scratch: &Scratch, mark: u32, least: f32) {
    for packet in packets {
        let from = LaneEnds::load(simd, &scratch.chords[packet][0], &scratch.normals[packet][0], &[mark; LANES]);
        let to = LaneEnds::load(simd, &scratch.chords[packet][1], &scratch.normals[packet][1], &[mark; LANES]);
        let mut index = packet;
        loop {
            let layer = &mut tile.layers[index];
            let (enter, exit) = (depths(simd, &layer.enter), depths(simd, &layer.exit));
            let cut = (exit.min(to.depth) - enter.max(from.depth)).simd_gt(least);
            let before = cut & (from.depth - enter).simd_gt(SLIVER * least);
            let after = cut & (exit - to.depth).simd_gt(SLIVER * least);
            let gone = cut & !(before | after);
            if gone.any_true() {
                gone.select(Lanes::splat(simd, f32::MAX), enter).store_array(&mut layer.enter.depth);
                gone.select(Lanes::splat(simd, f32::MIN), exit).store_array(&mut layer.exit.depth);
            }
            if (after & !before).any_true() {
                to.store(after & !before, &mut layer.enter);
            }
            if before.any_true() {
                let old_exit = LaneEnds::load(simd, &layer.exit.depth, &layer.exit.normal, &layer.exit.mark);
                from.store(before, &mut layer.exit);
                insert(tile, packet, before & after, to, old_exit);
            }
            index = tile.next[index] as usize;
            if index == 0 {
                break;
            }
        }
    }
}

/// Stores the far half of each split interval in the first layer that has its lane free.
#[inline(always)]
fn insert<S: Simd>(tile: &mut Tile, packet: usize, mut waiting: mask32x16<S>, enter: LaneEnds<S>, exit: LaneEnds<S>) {
    let (simd, mut index) = (enter.depth.simd, packet);
    while waiting.any_true() {
        let layer = &mut tile.layers[index];
        let free = waiting & depths(simd, &layer.enter).simd_ge(depths(simd, &layer.exit));
        enter.store(free, &mut layer.enter);
        exit.store(free, &mut layer.exit);
        waiting &= !free;
        if waiting.any_true() {
            index = tile.following(index);
        }
    }
}
