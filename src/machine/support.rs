//! What holds a part above the table when the job names no fixture. All in workpiece coordinates.

use crate::geometry::{Aabb, Mesh, Part};
use crate::toolpath::{Orientation, Toolpath};
use glam::DVec3;
use serde::{Deserialize, Serialize};

const CAST: [f32; 3] = [0.20, 0.30, 0.42];
const GROUND: [f32; 3] = [0.62, 0.64, 0.67];
const BLACKENED: [f32; 3] = [0.17, 0.18, 0.20];
const JAW_MM: f64 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Support {
    /// Grips the lowest few mm across Y. It is checked for collisions.
    Vice,
    /// Two bars under the part. Like a riser they stand for whatever the shop would keep out of the way, so
    /// they are not checked.
    Parallels,
    Riser,
    /// For a machine whose "table" is the face of a chuck that looks along +X. The part is held out on a bar,
    /// which is not checked.
    Chuck,
    /// The part lies on the table.
    None,
}

impl Support {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Vice => "a vice",
            Self::Parallels => "parallels",
            Self::Riser => "a riser",
            Self::Chuck => "a bar",
            Self::None => "the table",
        }
    }

    /// The pieces that carry `held` on a table `lift` mm below it.
    pub(super) fn parts(self, held: Aabb, lift: f64) -> Vec<Part> {
        match self {
            _ if lift <= 0.0 => Vec::new(),
            Self::Vice => vice(held, lift),
            Self::Parallels => vec![part("parallels", GROUND, parallels(held, lift))],
            Self::Riser => riser(held, lift),
            Self::Chuck => vec![part("bar", GROUND, [bar(held, lift)])],
            Self::None => Vec::new(),
        }
    }
}

fn part(name: &str, colour: [f32; 3], meshes: impl IntoIterator<Item = Mesh>) -> Part {
    let mut mesh = Mesh::default();
    meshes.into_iter().for_each(|piece| mesh.append(&piece));
    Part { name: name.to_owned(), mesh, colour: Some(colour) }
}

/// A box of this width, centred on `held` in X.
fn block(held: Aabb, width: f64, [y0, y1]: [f64; 2], [z0, z1]: [f64; 2]) -> Mesh {
    let x = held.centre().x;
    Mesh::cuboid(Aabb::new(DVec3::new(x - width / 2.0, y0, z0), DVec3::new(x + width / 2.0, y1, z1)))
}

fn parallels(held: Aabb, lift: f64) -> [Mesh; 2] {
    let (size, heights) = (held.size(), [held.min.z - lift, held.min.z]);
    let (inset, thickness) = (size.y * 0.12, (size.y * 0.16).min(60.0));
    let sides = [(held.min.y + inset, thickness), (held.max.y - inset, -thickness)];
    sides.map(|(y, thickness)| block(held, size.x * 0.9, [y, y + thickness], heights))
}

fn riser(held: Aabb, lift: f64) -> Vec<Part> {
    let top = held.centre().with_z(held.min.z);
    let at = |share: f64| top - DVec3::Z * lift * share;
    let neck = held.size().truncate().min_element() * 0.7;
    vec![
        part(
            "riser",
            GROUND,
            [Mesh::cylinder(at(0.45), top, neck), Mesh::cylinder(at(0.88), at(0.45), neck + (neck * 0.4).min(24.0))],
        ),
        part("riser foot", BLACKENED, [Mesh::cylinder(at(1.0), at(0.88), neck + (neck * 1.4).min(80.0))]),
    ]
}

fn bar(held: Aabb, length: f64) -> Mesh {
    let end = held.centre().with_x(held.min.x);
    Mesh::cylinder(end - DVec3::X * length, end, held.size().y.min(held.size().z).clamp(1.0, 60.0) / 2.0)
}

fn grip(held: Aabb) -> f64 {
    (held.size().z / 5.0).min(6.0)
}

fn jaw_width(held: Aabb) -> f64 {
    (held.size().x + 20.0).clamp(100.0, 200.0)
}

fn vice(held: Aabb, lift: f64) -> Vec<Part> {
    let (width, front, back) = (jaw_width(held), held.min.y, held.max.y);
    let (table, bed, top) = (held.min.z - lift, held.min.z - lift * 0.45, held.min.z + grip(held));
    let (near, far, shoulder) = (front - JAW_MM - 95.0, back + JAW_MM + 45.0, held.min.z - lift * 0.05);
    let screw = |y: f64| DVec3::new(held.centre().x, y, (table + bed) / 2.0 + lift * 0.05);
    let body = [
        block(held, width + 36.0, [near + 10.0, far - 10.0], [table, table + lift * 0.16]),
        block(held, width, [near, far], [table + lift * 0.02, bed]),
        block(held, width, [back + JAW_MM, far], [bed, shoulder]),
        block(held, width, [front - JAW_MM - 60.0, front - JAW_MM], [bed, shoulder]),
    ];
    let jaws = [[front - JAW_MM, front], [back, back + JAW_MM]].map(|ys| block(held, width, ys, [bed, top]));
    let spindle =
        [(12.0, 0.36), (42.0, 0.2)].map(|(out, size)| Mesh::cylinder(screw(near - out), screw(near), lift * size));
    vec![part("vice", CAST, body), part("vice jaws", GROUND, jaws), part("vice screw", BLACKENED, spindle)]
}

/// Whether a vice would suit: the part is not too large, and an upright tool never dips near its jaws or bed.
pub(super) fn vice_suits(held: Aabb, lift: f64, toolpath: &Toolpath) -> bool {
    let (jaw_top, bed) = (held.min.z + grip(held) + 0.5, held.min.z - lift * 0.45 + 0.5);
    let is_clear = |index: usize| {
        let (waypoint, from) = (&toolpath.waypoints[index], toolpath.before(index).0);
        let bulge = waypoint.arc.as_ref().map_or(DVec3::ZERO, |arc| {
            let radius = (from - arc.centre).reject_from_normalized(arc.normal).length();
            let sag = radius * (1.0 - (arc.radians.abs() / 2.0).min(std::f64::consts::PI).cos());
            (DVec3::ONE - arc.normal * arc.normal).max(DVec3::ZERO).map(f64::sqrt) * sag
        });
        let (low, high) = (from.min(waypoint.tip) - bulge, from.max(waypoint.tip) + bulge);
        let between_jaws = || {
            let tool = toolpath.steps.get(waypoint.step as usize).and_then(|step| toolpath.tools.get(&step.tool));
            tool.is_some_and(|tool| {
                let radius = tool.cutter.widest_radius().max(tool.shank.widest_radius()) + 0.5;
                low.y - radius > held.min.y && high.y + radius < held.max.y && low.z + tool.stickout > jaw_top
            })
        };
        waypoint.orientation == Orientation::UPRIGHT && (low.z > jaw_top || (low.z > bed && between_jaws()))
    };
    let size = held.size();
    lift >= 40.0 && size.x <= 400.0 && size.y <= 250.0 && (0..toolpath.waypoints.len()).all(is_clear)
}
