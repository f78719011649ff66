//! A cube of cells, and the crossings on its edges.
//!
//! The Z rays alone say which nodes are in material. Each edge then keeps crossings that agree with its two nodes,
//! by a rule that reads only that edge's ray, so neighbouring chunks agree wherever they meet.

use super::{Detail, Patchwork};
use crate::stock::tile::{Ends, Tile, UNCUT, unpack_normal};
use crate::stock::{Family, Stock};
use glam::{DVec3, IVec3, UVec3, Vec3};
use smallvec::SmallVec;
use std::ops::Range;

/// Cells along one side of a chunk.
pub const CELLS: u32 = 32;
const NODES: usize = CELLS as usize + 1;

/// More crossings on one edge than this are detail that no cell can hold.
const MOST_ON_EDGE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChunkId(pub [u32; 3]);

impl ChunkId {
    pub(super) fn new(family: Family, local: [u32; 3]) -> Self {
        Self(to_world(family, local).to_array())
    }
}

pub fn to_world(family: Family, [u, v, depth]: [u32; 3]) -> UVec3 {
    match family {
        Family::X => UVec3::new(depth, u, v),
        Family::Y => UVec3::new(v, depth, u),
        Family::Z => UVec3::new(u, v, depth),
    }
}

/// The cell that holds a stored depth. Cell -1 lies before node zero.
pub fn cell_along(depth: f32, per_mm: f64) -> i32 {
    (f64::from(depth) * per_mm + 4.0) as i32 - 4
}

/// Its point and normal have the same index in the patchwork.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// Whether the ray passes into material here.
    pub enters: bool,
    pub mark: u32,
    /// The stored depth, if the surface is square to the ray.
    pub level: Option<f32>,
    /// The sharp points of the segments that start here, one for each face round the edge, once worked out.
    pub sharp_points: [Option<Option<u32>>; 4],
    edge: u32,
}

/// For each edge, its first crossing times four plus their count. It is lent from chunk to chunk, all zeros.
pub struct EdgeTable(Vec<u32>);

impl EdgeTable {
    pub fn new() -> Self {
        Self(vec![0; 3 * NODES * NODES * NODES])
    }

    fn index(family: Family, node: UVec3) -> usize {
        ((node.x as usize * NODES + node.y as usize) * NODES + node.z as usize) * 3 + family as usize
    }
}

/// A bit for each Z, by X and Y.
pub type Columns = [[u64; NODES]; NODES];

#[derive(Clone, Copy)]
struct RayEnd {
    depth: f32,
    normal: Option<u32>,
    mark: u32,
    enters: bool,
    /// Counted from the chunk's first node.
    cell: i32,
}

type RayEnds = SmallVec<[RayEnd; 8]>;

pub struct Chunk<'a> {
    stock: &'a Stock,
    /// The grid's index of the chunk's first node.
    first_node: IVec3,
    inside: Box<Columns>,
    table: &'a mut EdgeTable,
    pub detail: Detail<'a>,
    pub crossings: Vec<Crossing>,
    /// For each family, the cells that have a crossing on an edge of it.
    pub crossed: Box<[Columns; 3]>,
    pub patchwork: Patchwork,
}

impl Drop for Chunk<'_> {
    fn drop(&mut self) {
        self.crossings.iter().for_each(|crossing| self.table.0[crossing.edge as usize] = 0);
    }
}

impl<'a> Chunk<'a> {
    pub fn gather(stock: &'a Stock, id: ChunkId, detail: Detail<'a>, table: &'a mut EdgeTable) -> Self {
        let first_node = (UVec3::from(id.0) * CELLS).as_ivec3() - 1;
        let (inside, crossed) = (Box::new([[0; NODES]; NODES]), Box::new([[[0; NODES]; NODES]; 3]));
        let mut chunk = Self {
            stock,
            first_node,
            inside,
            table,
            detail,
            crossings: Vec::new(),
            crossed,
            patchwork: Patchwork::default(),
        };
        let mut ends = RayEnds::new();
        for family in [Family::Z, Family::X, Family::Y] {
            for (u, v) in (0..=CELLS).flat_map(|v| (0..=CELLS).map(move |u| (u, v))) {
                let inside = chunk.read_ray(family, u, v, &mut ends);
                if family == Family::Z {
                    chunk.inside[u as usize][v as usize] = inside;
                }
                for on_edge in
                    ends.chunk_by(|a, b| a.cell == b.cell).filter(|ends| (0..CELLS as i32).contains(&ends[0].cell))
                {
                    chunk.settle_edge(family, to_world(family, [u, v, on_edge[0].cell as u32]), on_edge);
                }
            }
        }
        chunk.mend_edges();
        chunk
    }

    pub fn pitch(&self) -> DVec3 {
        self.stock.grid.pitch
    }

    pub fn node_point(&self, node: UVec3) -> DVec3 {
        self.stock.grid.origin + (self.first_node + node.as_ivec3()).as_dvec3() * self.pitch()
    }

    /// The crossings on the edge that leaves `node` along `family`, in rising order.
    pub fn on_edge(&self, family: Family, node: UVec3) -> Range<u32> {
        let entry = self.table.0[EdgeTable::index(family, node)];
        entry / 4..entry / 4 + entry % 4
    }

    /// Fills `ends` with the ray's ends in and next to the chunk, and gives its nodes that are in material.
    fn read_ray(&self, family: Family, u: u32, v: u32, ends: &mut RayEnds) -> u64 {
        ends.clear();
        let [across_u, across_v, along] = family.axes();
        let ray =
            glam::IVec2::new(self.first_node[across_u] + u as i32, self.first_node[across_v] + v as i32).as_uvec2();
        let Some(tile) = self.stock.tile_of(family, ray) else { return 0 };
        let ((packet, lane), per_mm) = (Tile::place(ray), self.pitch()[along].recip());
        let mut inside = 0;
        for layer in tile.chain(packet).filter(|layer| layer.holds(lane)) {
            let mut nodes_beyond = |stored: &Ends, enters| {
                let (depth, cell) =
                    (stored.depth[lane], cell_along(stored.depth[lane], per_mm) - self.first_node[along]);
                if (-1..=CELLS as i32).contains(&cell) {
                    ends.push(RayEnd {
                        depth,
                        normal: Some(stored.normal[lane]),
                        mark: stored.mark[lane],
                        enters,
                        cell,
                    });
                }
                u64::MAX << (cell + 1).clamp(0, NODES as i32)
            };
            inside |= nodes_beyond(&layer.enter, true) & !nodes_beyond(&layer.exit, false);
        }
        if ends.len() > 1 {
            ends.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth).then(a.enters.cmp(&b.enters)));
        }
        inside
    }

    fn is_inside(&self, node: UVec3) -> bool {
        self.inside[node.x as usize][node.y as usize] >> node.z & 1 == 1
    }

    fn settle_edge(&mut self, family: Family, node: UVec3, ends: &[RayEnd]) {
        let [starts_inside, ends_inside] = [node, node + UVec3::AXES[family as usize]].map(|node| self.is_inside(node));
        // Ends that contradict a node lie within rounding of it.
        let Some(first) = ends.iter().position(|end| end.enters != starts_inside) else { return };
        let Some(last) = ends.iter().rposition(|end| end.enters == ends_inside).filter(|&last| last >= first) else {
            return;
        };
        let ends = &ends[first..=last];
        if ends.len() <= MOST_ON_EDGE && ends.windows(2).all(|pair| pair[0].enters != pair[1].enters) {
            self.add_crossings(family, node, ends);
        } else if starts_inside == ends_inside {
            self.add_crossings(family, node, &[ends[0], ends[ends.len() - 1]]);
        } else {
            self.add_crossings(family, node, &[ends[if starts_inside { ends.len() - 1 } else { 0 }]]);
        }
    }

    /// Gives a crossing to each edge whose nodes differ though its own ray, grazing the surface, saw none.
    fn mend_edges(&mut self) {
        for family in [Family::X, Family::Y] {
            let step = UVec3::AXES[family as usize];
            for (x, y) in (0..=CELLS - step.x).flat_map(|x| (0..=CELLS - step.y).map(move |y| (x, y))) {
                let mut differing =
                    self.inside[x as usize][y as usize] ^ self.inside[(x + step.x) as usize][(y + step.y) as usize];
                while differing != 0 {
                    let node = UVec3::new(x, y, differing.trailing_zeros());
                    differing &= differing - 1;
                    if self.on_edge(family, node).is_empty() {
                        self.mend_edge(family, node);
                    }
                }
            }
        }
    }

    fn mend_edge(&mut self, family: Family, node: UVec3) {
        let [u, v, along] = family.axes();
        let (mut ends, enters, cell) = (RayEnds::new(), !self.is_inside(node), node[along] as i32);
        self.read_ray(family, node[u], node[v], &mut ends);
        let depth_at = |share: f64| ((f64::from(self.first_node[along] + cell) + share) * self.pitch()[along]) as f32;
        let (start, middle, end) = (depth_at(0.0), depth_at(0.5), depth_at(1.0));
        let near = ends.iter().filter(|end| end.enters == enters && (end.cell - cell).abs() <= 1);
        let nearest = near.min_by(|a, b| (a.depth - middle).abs().total_cmp(&(b.depth - middle).abs()));
        let unknown = RayEnd { depth: middle, normal: None, mark: UNCUT, enters, cell };
        self.add_crossings(
            family,
            node,
            &[nearest.map_or(unknown, |near| RayEnd { depth: near.depth.clamp(start, end), ..*near })],
        );
    }

    fn add_crossings(&mut self, family: Family, node: UVec3, ends: &[RayEnd]) {
        let edge = EdgeTable::index(family, node);
        self.table.0[edge] = (self.crossings.len() * 4 + ends.len()) as u32;
        for end in ends {
            let mut point = self.node_point(node);
            point[family as usize] = self.stock.grid.origin[family as usize] + f64::from(end.depth);
            let unpack = |packed| {
                family.to_world(unpack_normal(packed, if end.enters { -1.0 } else { 1.0 }).normalize().as_dvec3())
            };
            self.patchwork.add_point(point, [end.normal.map_or(Vec3::ZERO, |packed| unpack(packed).as_vec3()); 2]);
            let level = (end.normal == Some(0) && ends.len() == 1).then_some(end.depth);
            self.crossings.push(Crossing {
                enters: end.enters,
                mark: end.mark,
                level,
                sharp_points: [None; 4],
                edge: edge as u32,
            });
        }
        let low = node.saturating_sub(UVec3::ONE - UVec3::AXES[family as usize]);
        for x in low.x..=node.x {
            for y in low.y..=node.y {
                self.crossed[family as usize][x as usize][y as usize] |= 1 << low.z | 1 << node.z;
            }
        }
    }
}
