//! The surface's trace on one face of a cell.

use super::chunk::Chunk;
use crate::stock::Family;
use crate::stock::tile::UNCUT;
use glam::{DVec2, DVec3, UVec3};
use smallvec::SmallVec;

/// A turn sharper than this between two crossings is an edge. A gentler one is a curve, unless it is a ridge
/// between cuts: tools are convex, so they never leave a rounded ridge.
const EDGE_COSINE: f64 = 0.87;

/// A turn that cannot be mistaken for the curve of a cut.
const PLAIN_CREASE_COSINE: f64 = 0.997;

/// How near to the other's tangent plane, in pitches, a crossing is when it lies on the crease itself.
const ON_PLANE: f64 = 0.03;

/// How far outside its face, in pitches, the tangents of curved flanks may put a sharp point.
const OVERSHOOT: f64 = 0.25;

/// Seen from the positive side of the face, the material is to the right of the way `from` one crossing `to` another.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: u32,
    pub to: u32,
    pub sharp_point: Option<u32>,
}

/// A crossing as met on the way counter-clockwise round a face.
#[derive(Clone, Copy)]
struct Met {
    crossing: u32,
    enters: bool,
    side: usize,
}

type Pairs = SmallVec<[(Met, Met); 4]>;

/// The face square to `family` whose lowest corner is `node`.
#[derive(Clone, Copy)]
pub struct Face {
    pub family: Family,
    pub node: UVec3,
}

impl Chunk<'_> {
    pub fn trace(&mut self, face: Face, mut found: impl FnMut(Segment)) {
        let [u, v, _] = face.family.axes();
        let sides = [(u, face.node), (v, face.node + UVec3::AXES[u]), (u, face.node + UVec3::AXES[v]), (v, face.node)];
        let mut round = SmallVec::<[Met; 12]>::new();
        for (side, (axis, node)) in sides.into_iter().enumerate() {
            let (on_edge, backwards) = (self.on_edge(Family::ALL[axis], node), side >= 2);
            for index in on_edge.clone() {
                let crossing = if backwards { on_edge.end - 1 - (index - on_edge.start) } else { index };
                round.push(Met { crossing, enters: self.crossings[crossing as usize].enters != backwards, side });
            }
        }
        match round[..] {
            [] => {}
            [a, b] => found(self.segment(face, a, b)),
            _ => self.cheapest_pairs(face, &round).1.into_iter().for_each(|(a, b)| found(self.segment(face, a, b))),
        }
    }

    fn segment(&mut self, face: Face, a: Met, b: Met) -> Segment {
        let (from, to) = if a.enters { (a, b) } else { (b, a) };
        let known = self.crossings[from.crossing as usize].sharp_points[from.side];
        let sharp_point = known.unwrap_or_else(|| self.add_sharp_point(face, from.crossing, to.crossing));
        self.crossings[from.crossing as usize].sharp_points[from.side] = Some(sharp_point);
        Segment { from: from.crossing, to: to.crossing, sharp_point }
    }

    /// Of the ways to join crossings without two segments meeting, the one that follows their normals best.
    fn cheapest_pairs(&self, face: Face, round: &[Met]) -> (f64, Pairs) {
        let ways = (1..round.len()).step_by(2).map(|partner| {
            let (within, after) =
                (self.cheapest_pairs(face, &round[1..partner]), self.cheapest_pairs(face, &round[partner + 1..]));
            let pairs = [(round[0], round[partner])].into_iter().chain(within.1).chain(after.1).collect();
            (self.cost(face, round[0].crossing, round[partner].crossing) + within.0 + after.0, pairs)
        });
        ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    fn cost(&self, face: Face, a: u32, b: u32) -> f64 {
        let [(p, m), (q, n)] = [a, b].map(|crossing| self.in_face(face, crossing));
        if let Some(meeting) = self.tangents_meet(face, a, b) {
            return p.distance(meeting) + meeting.distance(q);
        }
        let along = (q - p).normalize_or_zero();
        let askew = m.normalize_or_zero().dot(along).abs() + n.normalize_or_zero().dot(along).abs();
        p.distance(q) + 2.0 * askew * self.pitch().max_element()
    }

    /// A crossing's place and normal, in the plane of the face.
    fn in_face(&self, face: Face, crossing: u32) -> (DVec2, DVec2) {
        let (point, normal) = (self.patchwork.points[crossing as usize], self.patchwork.normals[crossing as usize][0]);
        (face.family.to_local(point).truncate(), face.family.to_local(normal.as_dvec3()).truncate())
    }

    fn tangents_meet(&self, face: Face, a: u32, b: u32) -> Option<DVec2> {
        let [(p, m), (q, n)] = [a, b].map(|crossing| self.in_face(face, crossing));
        let bends_one_way = m.dot(q - p) * n.dot(p - q) > 0.0;
        let meeting = p + m.perp() * (n.dot(q - p) / n.dot(m.perp()));
        let [low, high] = [face.node, face.node + 1].map(|node| face.family.to_local(self.node_point(node)).truncate());
        let on_face = meeting.max(low).min(high);
        (bends_one_way && on_face.distance(meeting) <= OVERSHOOT * self.pitch().max_element()).then_some(on_face)
    }

    fn add_sharp_point(&mut self, face: Face, a: u32, b: u32) -> Option<u32> {
        let ([p, q], normals) =
            ([a, b].map(|i| self.patchwork.points[i as usize]), [a, b].map(|i| self.patchwork.normals[i as usize][0]));
        let is_cut = [a, b].iter().any(|&crossing| self.crossings[crossing as usize].mark != UNCUT);
        let is_ridge = is_cut && (normals[1] - normals[0]).dot((q - p).as_vec3()) > 0.0;
        let cosine = f64::from(normals[0].dot(normals[1]));
        if cosine > if is_ridge { self.detail.ridge_cosine } else { EDGE_COSINE } {
            return None;
        }
        // A crease that passes close to a crossing, or along the face, barely shows. Its cell must still know of it.
        let [off_first, off_second] = normals.map(|normal| normal.as_dvec3().dot(q - p).abs());
        let is_plain = (0.01..PLAIN_CREASE_COSINE).contains(&cosine);
        let on_chord = (is_plain && off_first.min(off_second) < ON_PLANE * self.pitch().max_element())
            .then(|| p.lerp(q, off_second / (off_first + off_second).max(1e-12)));
        let meeting = self.tangents_meet(face, a, b).map(|at| face.family.to_world(at.extend(p[face.family as usize])));
        let stands_out = |point: &DVec3| (*point - p).cross(q - p).length() > self.detail.least_relief * p.distance(q);
        let point = meeting.filter(|point| is_plain || stands_out(point)).or(on_chord)?;
        Some(self.patchwork.add_point(point, normals))
    }
}
