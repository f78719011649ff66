//! A short cut for the commonest cells: those that one plane square to a family crosses. They are meshed as
//! rectangles, which keep every point of their outline so that the mesh stays closed.

use super::chunk::{CELLS, Chunk, to_world};
use crate::stock::Family;
use glam::UVec3;

#[derive(Clone, Copy, PartialEq)]
struct Plane {
    family: Family,
    layer: u32,
    depth: f32,
    enters: bool,
    group: u32,
}

/// Each plane with its cells, a bit for each along the family's first cross axis.
#[derive(Default)]
pub struct Flats(Vec<(Plane, [u32; CELLS as usize])>);

impl Flats {
    /// Takes a cell that only `family` crosses, if it is flat.
    pub fn take(&mut self, chunk: &Chunk, family: Family, cell: UVec3) -> bool {
        let [u, v, layer] = family.axes().map(|axis| cell[axis]);
        let plane_at = |u, v| {
            let crossing = chunk.crossings[chunk.on_edge(family, to_world(family, [u, v, layer])).next()? as usize];
            Some(Plane {
                family,
                layer,
                depth: crossing.level?,
                enters: crossing.enters,
                group: chunk.detail.group(crossing.mark),
            })
        };
        let is_whole = |plane: &Plane| {
            [(u + 1, v), (u, v + 1), (u + 1, v + 1)].iter().all(|&(u, v)| plane_at(u, v) == Some(*plane))
        };
        let Some(plane) = plane_at(u, v).filter(is_whole) else { return false };
        let index = self.0.iter().rposition(|(known, _)| *known == plane).unwrap_or_else(|| {
            self.0.push((plane, [0; CELLS as usize]));
            self.0.len() - 1
        });
        self.0[index].1[v as usize] |= 1 << u;
        true
    }

    pub fn triangulate(self, chunk: &mut Chunk) {
        let most = ((chunk.detail.longest_edge / chunk.pitch().max_element()) as u32).clamp(1, CELLS);
        for (plane, mut rows) in self.0 {
            for v in 0..CELLS as usize {
                while rows[v] != 0 {
                    let u = rows[v].trailing_zeros();
                    let width = (rows[v] >> u).trailing_ones().min(most);
                    let run = (u32::MAX >> (CELLS - width)) << u;
                    let height = rows[v..].iter().take(most as usize).take_while(|&&row| row & run == run).count();
                    rows[v..v + height].iter_mut().for_each(|row| *row &= !run);
                    rectangle(chunk, plane, [u, v as u32], [u + width, (v + height) as u32]);
                }
            }
        }
    }
}

fn rectangle(chunk: &mut Chunk, plane: Plane, [u0, v0]: [u32; 2], [u1, v1]: [u32; 2]) {
    let out = (u0..u1).map(|u| (u, v0)).chain((v0..v1).map(|v| (u1, v)));
    let back = (u0 + 1..=u1).rev().map(|u| (u, v1)).chain((v0..=v1).rev().map(|v| (u0, v)));
    let point = |(u, v)| chunk.on_edge(plane.family, to_world(plane.family, [u, v, plane.layer])).start;
    let mut rim: Vec<u32> = out.chain(back).map(point).collect();
    if plane.enters {
        rim.reverse();
    }
    let [first, opposite] = [rim[0], rim[rim.len() / 2]].map(|point| point as usize);
    let middle = chunk.patchwork.points[first].midpoint(chunk.patchwork.points[opposite]);
    let centre = chunk.patchwork.add_point(middle, chunk.patchwork.normals[first]);
    chunk.fan(centre, &rim);
}
