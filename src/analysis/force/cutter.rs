//! The cutter as thin disks, each with one element of every tooth's edge. Lengths are in small voxels, and a point
//! of the outline is its radius and height.

use super::beam::Beam;
use crate::tool::{Edge, Tool};
use glam::{DVec2, Vec2, Vec4};
use std::f64::consts::TAU;
use std::ops::Range;

/// The most that the outline's normal turns within one element, in radians.
const ELEMENT_TURN: f64 = 0.2;

/// The most elements in a band, and the most radians by which it may turn.
const BAND: usize = 12;
const BAND_TURN: f32 = 0.4;

/// The outline near an element: two faces that meet in a corner or an arc.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    centre: Vec2,
    radius: f32,
    /// The second is anticlockwise from the first.
    normals: [Vec2; 2],
    /// Minus one for a hollow corner, which is described inside out.
    sign: f32,
}

impl Corner {
    fn new(centre: DVec2, radius: f64, [below, above]: [DVec2; 2]) -> Self {
        let (normals, sign) =
            if below.perp_dot(above) >= -1e-9 { ([below, above], 1.0) } else { ([-above, -below], -1.0) };
        Self { centre: centre.as_vec2(), radius: radius as f32, normals: normals.map(|n| n.as_vec2()), sign }
    }

    /// How far four points are outside the tool.
    #[inline(always)]
    pub fn distances(&self, radii: Vec4, heights: Vec4) -> Vec4 {
        let (x, y, [a, b]) = (radii - self.centre.x, heights - self.centre.y, self.normals);
        let faces = (x * a.x + y * a.y).max(x * b.x + y * b.y);
        let is_between = (y * a.x).cmpgt(x * a.y) & (x * b.y).cmpgt(y * b.x);
        (Vec4::select(is_between, (x * x + y * y).sqrt(), faces) - self.radius) * self.sign
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// With the runout.
    pub point: Vec2,
    pub normal: Vec2,
    /// The direction of the edge from the axis, when the spindle is at zero.
    pub phase: Vec2,
    pub length: f32,
    /// By how much its radius exceeds that of the tooth before it.
    pub proud: f32,
    /// The larger of the surface's two.
    pub curvature: f32,
    /// How far it is from the corner's other face, and from the axis.
    pub clearance: f32,
    /// Its share of the tip's deflection.
    pub sway: f32,
    /// Counted from `point`.
    pub corner: Corner,
}

pub struct Tooth {
    /// From the tip up.
    pub elements: Vec<Element>,
    /// The rotation steps since the tooth before it passed.
    pub steps_behind: f32,
}

pub struct Cutter {
    pub teeth: Vec<Tooth>,
    pub voxel_mm: f64,
    pub steps_per_turn: u32,
    pub step_radians: f32,
    /// Runs of elements that face much the same way, and so can be passed over together.
    pub bands: Vec<Range<usize>>,
    /// The radians by which the helix lags for each voxel of height.
    pub lag: f32,
    pub radius: f32,
    pub flute_mm: f64,
    /// In mm/N.
    pub compliance: f64,
}

/// From each tooth to the one that follows it, in radians.
fn pitches(tool: &Tool) -> Vec<f64> {
    let given = &tool.spec.pitches;
    let turn: f64 = given.iter().sum();
    (0..tool.teeth as usize)
        .map(|tooth| given.get(tooth).map_or(1.0 / f64::from(tool.teeth), |own| own / turn) * TAU)
        .collect()
}

/// The largest voxel that still shows the cutter's shape, and keeps its teeth apart.
pub fn coarsest_voxel(tool: &Tool) -> f64 {
    tool.cutter.widest_radius() * pitches(tool).into_iter().fold(1.0, f64::min) / 4.0
}

/// So many that the rim moves one voxel in each, or a little less.
pub fn steps_per_turn(tool: &Tool, voxel_mm: f64) -> u32 {
    ((TAU * tool.cutter.widest_radius() / voxel_mm).ceil() as u32).next_multiple_of(tool.teeth)
}

impl Cutter {
    pub fn radius_mm(&self) -> f64 {
        f64::from(self.radius) * self.voxel_mm
    }

    pub fn new(tool: &Tool, voxel_mm: f64) -> Self {
        let (radius_mm, beam, pitches) = (tool.cutter.widest_radius(), Beam::new(tool), pitches(tool));
        let (steps_per_turn, lag) =
            (steps_per_turn(tool, voxel_mm), tool.helix_degrees.to_radians().tan() / radius_mm * voxel_mm);
        let (disks, towards) = (disks(tool, voxel_mm), -tool.spec.runout_angle.unwrap_or(0.0).to_radians());
        let runout = |angle: f64| tool.spec.runout.unwrap_or(0.0) / voxel_mm * (angle - towards).cos();
        let tooth = |index: usize| {
            let (start, gap) =
                (-pitches[..index].iter().sum::<f64>(), pitches[(index + pitches.len() - 1) % pitches.len()]);
            let element = |disk: &Element| {
                let angle = start - lag * f64::from(disk.point.y);
                let point = disk.point.with_x((disk.point.x + runout(angle) as f32).max(0.1));
                Element {
                    point,
                    phase: DVec2::from_angle(angle).as_vec2(),
                    proud: (runout(angle) - runout(angle + gap)) as f32,
                    curvature: disk.curvature.max(disk.normal.x.abs() / point.x),
                    sway: beam.share_at(f64::from(point.y) * voxel_mm) as f32,
                    ..*disk
                }
            };
            let steps_behind = (gap / TAU * f64::from(steps_per_turn)) as f32;
            Tooth { elements: disks.iter().map(element).collect(), steps_behind }
        };
        let (teeth, compliance) = ((0..pitches.len()).map(tooth).collect(), beam.compliance());
        let (step_radians, bands) = ((TAU / f64::from(steps_per_turn)) as f32, bands(&disks, lag as f32));
        Self {
            teeth,
            voxel_mm,
            steps_per_turn,
            step_radians,
            bands,
            lag: lag as f32,
            radius: (radius_mm / voxel_mm) as f32,
            flute_mm: tool.flute,
            compliance,
        }
    }
}

fn bands(disks: &[Element], lag: f32) -> Vec<Range<usize>> {
    let mut bands: Vec<Range<usize>> = Vec::new();
    for (index, disk) in disks.iter().enumerate() {
        let has_room = |band: &&mut Range<usize>| {
            let first = &disks[band.start];
            let turn = first.normal.distance(disk.normal) + (lag * (disk.point.y - first.point.y)).abs();
            band.len() < BAND && turn < BAND_TURN
        };
        match bands.last_mut().filter(has_room) {
            Some(band) => band.end += 1,
            None => bands.push(index..index + 1),
        }
    }
    bands
}

/// The point and the normal at a share of an edge of the outline.
fn along(edge: &Edge, share: f64) -> (DVec2, DVec2) {
    let Some((centre, turn)) = edge.arc else {
        return (edge.from.lerp(edge.to, share), -(edge.to - edge.from).normalize().perp());
    };
    let outwards = DVec2::from_angle(turn * share).rotate(edge.from - centre);
    (centre + outwards, outwards.normalize() * turn.signum())
}

fn rounded(edge: &Edge) -> Option<Corner> {
    let (centre, turn) = edge.arc?;
    // Two faces cannot enclose half a turn.
    let end = (3.1 / turn.abs()).min(1.0);
    Some(Corner::new(centre, edge.from.distance(centre), [0.0, end].map(|share| along(edge, share).1)))
}

/// The corner at one end of a line, and whether it is a sharp one that points outwards.
fn corner_at(edges: &[Edge], index: usize, at_top: bool) -> (Corner, bool) {
    let (point, own) = along(&edges[index], f64::from(u8::from(at_top)));
    let neighbour = if at_top { edges.get(index + 1) } else { edges[..index].last() };
    let closing = if at_top { DVec2::Y } else { own };
    let other = neighbour.map_or(closing, |edge| along(edge, f64::from(u8::from(!at_top))).1);
    let sharp = Corner::new(point, 0.0, if at_top { [own, other] } else { [other, own] });
    match neighbour.filter(|_| own.dot(other) > 0.9999).and_then(rounded) {
        Some(arc) => (arc, false),
        None => (sharp, sharp.sign > 0.0 && own.dot(other) < 0.8),
    }
}

/// The elements of a straight tooth that runs true.
fn disks(tool: &Tool, voxel_mm: f64) -> Vec<Element> {
    let scaled = |edge: &Edge| {
        let arc = edge.arc.map(|(centre, turn)| (centre / voxel_mm, turn));
        Edge { from: edge.from / voxel_mm, to: edge.to / voxel_mm, arc }
    };
    let (edges, mut disks) = (tool.cutter.edges().iter().map(scaled).collect::<Vec<_>>(), Vec::new());
    for (index, edge) in edges.iter().enumerate() {
        let (arc, turn) = (rounded(edge), edge.arc.map_or(0.0, |(_, turn)| turn.abs()));
        let length = arc.map_or(edge.from.distance(edge.to), |arc| f64::from(arc.radius) * turn);
        let count = (length - 1e-6).max(turn / ELEMENT_TURN).ceil().max(1.0);
        let ends = [false, true].map(|at_top| arc.map_or_else(|| corner_at(&edges, index, at_top), |arc| (arc, false)));
        // The voxels in a sharp corner reach beyond it, so one more element looks at them from there.
        for place in -i32::from(ends[0].1)..count as i32 + i32::from(ends[1].1) {
            let share = (f64::from(place) + 0.5) / count;
            let (point, normal) = along(edge, share);
            let corner = ends[usize::from(share > 0.5 || edge.from.x < 1e-6)].0;
            disks.push(Element {
                point: point.as_vec2(),
                normal: normal.as_vec2(),
                phase: Vec2::X,
                length: (length / count) as f32,
                proud: 0.0,
                curvature: (turn / length) as f32,
                clearance: arc.map_or(share.min(1.0 - share) * length, |arc| arc.radius.into()).min(point.x) as f32,
                sway: 1.0,
                corner: Corner { centre: corner.centre - point.as_vec2(), ..corner },
            });
        }
    }
    disks
}
