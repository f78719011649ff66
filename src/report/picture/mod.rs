//! Pictures of a job at any moment, seen from the table that carries the workpiece.

mod canvas;

pub use canvas::{Picture, Rgb};

use super::{Outcome, series_colour};
use crate::collision::Party;
use crate::geometry::{Aabb, Colour, Mesh, Pose};
use crate::job::Prepared;
use crate::stock::{ChunkId, ShadedMesh, Surface};
use crate::tool::{Tool, ToolPart};
use crate::twin::{Checkpoints, Finding, FindingKind, Member, Twin};
use canvas::{Canvas, View};
use glam::{DVec2, DVec3, UVec2, Vec3};
use std::collections::BTreeMap;

pub const ALARM: Rgb = [0xf0, 0x3a, 0x30];
const BLANK: Rgb = [0xa8, 0xb0, 0xba];
const FIXTURE: Rgb = [0x5b, 0x7a, 0x9c];

const CHORD_MM: f64 = 0.02;
const TOOL_SIDES: u32 = 40;

/// Azimuths and elevations. The first is the usual one, and the others are tried when it hides a contact.
const EYES: [(f64, f64); 6] = [(-62.0, 30.0), (-152.0, 30.0), (28.0, 30.0), (118.0, 30.0), (-62.0, 55.0), (-62.0, 8.0)];

/// A tool's bodies as meshes in its own frame.
pub fn tool_meshes(tool: &Tool) -> Vec<(Party, Mesh)> {
    let turned = |part| (Party::Tool(part), Mesh::revolved(&tool.profile(part).outline(CHORD_MM), TOOL_SIDES));
    let attachments = tool.spec.attachments.iter().map(|attachment| {
        let heights = [attachment.bottom, attachment.top].map(|height| tool.stickout + height);
        let corners = attachment.outline.iter().flat_map(|&point| heights.map(|z| DVec2::from(point).extend(z)));
        let (vertices, triangles) = parry3d_f64::transformation::convex_hull(&corners.collect::<Vec<_>>());
        (Party::Attachment, Mesh { vertices, triangles })
    });
    [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder].map(turned).into_iter().chain(attachments).collect()
}

/// Replays a finished run. Moments are quickest in rising order.
pub struct Studio<'a> {
    outcome: &'a Outcome,
    twin: Twin,
    surface: Surface,
    chunks: BTreeMap<ChunkId, ShadedMesh>,
}

impl<'a> Studio<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let prepared = outcome.prepared.clone();
        let twin = Twin::replaying(prepared.clone(), Checkpoints::new(0));
        let surface = Surface::new(move |mark| prepared.step_of(mark as usize) as u32);
        Self { outcome, twin, surface, chunks: BTreeMap::new() }
    }

    /// The finished part alone.
    pub fn part(&mut self, size: UVec2) -> Picture {
        self.mesh(&self.outcome.stock);
        let mut canvas = Canvas::new(size, view(self.prepared().stock.grid().bounds, (-62.0, 42.0)));
        self.draw_stock(&mut canvas, Pose::IDENTITY);
        canvas.finish()
    }

    /// The work and the tool, with whatever is in trouble then or since `since_s` in red.
    pub fn moment(&mut self, size: UVec2, since_s: f64, time_s: f64) -> Picture {
        self.seek(time_s);
        let findings =
            self.outcome.record.findings.iter().filter(|found| found.time_s <= time_s && since_s <= found.end_time_s);
        let alarmed: Vec<Party> = findings.flat_map(|found| found.bodies(self.prepared())).collect();
        let blank = Aabb::around(self.prepared().stock.grid().bounds.corners().map(|corner| self.clamping() * corner));
        let framed = Aabb { max: blank.max + DVec3::Z * blank.size().max_element() * 0.25, ..blank };
        self.draw(size, view(framed, EYES[0]), &alarmed, false).finish()
    }

    /// First contact, from a side where it can be seen.
    pub fn finding(&mut self, size: UVec2, finding: &Finding) -> Picture {
        let shows_result = finding.kind == FindingKind::Gouge;
        self.seek(if shows_result { finding.end_time_s } else { finding.time_s });
        let (alarmed, whole_machine) = (finding.bodies(self.prepared()), finding.kind == FindingKind::Overtravel);
        let is_large = alarmed.iter().any(|body| matches!(body, Party::Part(_)));
        let reach = self.tool().map_or(30.0, |tool| tool.stickout.max(tool.holder.widest_radius()))
            * if is_large { 3.0 } else { 0.7 };
        let [point, tip] = [finding.point, finding.position].map(|point| self.clamping() * point);
        let framed = match self.prepared().machine().filter(|_| whole_machine) {
            Some(machine) => Aabb::around(machine.bounds().corners().map(|corner| self.pose(Member::Floor) * corner)),
            None => Aabb::new(point, tip).grown(reach),
        };
        let hidden = |eye| self.draw(size / 8, view(framed, eye), &alarmed, whole_machine).hides(point);
        // All that show the contact well enough are equal, and then the first of them is taken.
        let scores = EYES.map(|eye| (hidden(eye).max(0.04), eye));
        let eye = scores
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|_| !whole_machine)
            .map_or(EYES[0], |best| best.1);
        let mut canvas = self.draw(size, view(framed, eye), &alarmed, whole_machine);
        canvas.ring(point, ALARM);
        canvas.finish()
    }

    fn prepared(&self) -> &'a Prepared {
        &self.outcome.prepared
    }

    fn seek(&mut self, time_s: f64) {
        self.twin.seek(time_s);
        self.mesh(&self.twin.stock());
    }

    fn mesh(&mut self, stock: &crate::stock::Stock) {
        self.surface.notice(stock);
        self.chunks.extend(self.surface.remesh(usize::MAX));
    }

    /// How the part is turned for its present setup.
    fn clamping(&self) -> Pose {
        self.prepared().motion.clamping_in(self.twin.moment().span)
    }

    fn pose(&self, member: Member) -> Pose {
        self.clamping() * self.twin.pose(Member::Workpiece).inverse() * self.twin.pose(member)
    }

    fn tool(&self) -> Option<&'a Tool> {
        let prepared = self.prepared();
        (prepared.motion.spans() > 0)
            .then(|| prepared.tool_of(prepared.step_of(self.twin.moment().span)))?
            .map(|tool| &**tool)
    }

    /// The machine would hide the work, so only its parts in trouble are drawn, unless `whole_machine`.
    fn draw(&self, size: UVec2, view: View, alarmed: &[Party], whole_machine: bool) -> Canvas {
        let (mut canvas, prepared) = (Canvas::new(size, view), self.prepared());
        self.draw_stock(&mut canvas, self.clamping());
        let mut draw = |body: Party, member: Member, mesh: &Mesh, own: Rgb| {
            // The supports stay as they are when the part is turned over.
            let pose = if matches!(body, Party::Support(_)) { Pose::IDENTITY } else { self.pose(member) };
            draw_faceted(&mut canvas, pose, mesh, if alarmed.contains(&body) { ALARM } else { own });
        };
        for (index, part) in prepared.machine().iter().flat_map(|machine| &machine.parts).enumerate() {
            if alarmed.contains(&Party::Part(index)) || (whole_machine && !part.cover) {
                draw(
                    Party::Part(index),
                    part.unit.map_or(Member::Floor, Member::Unit),
                    &part.mesh,
                    file_rgb(part.colour),
                );
            }
        }
        for (index, part) in prepared.motion.mounting.supports.iter().enumerate() {
            draw(Party::Support(index), Member::Workpiece, &part.mesh, file_rgb(part.colour));
        }
        for (index, fixture) in prepared.fixtures.iter().enumerate() {
            draw(Party::Fixture(index), Member::Fixture(index), &fixture.solid.mesh(CHORD_MM), FIXTURE);
        }
        for (body, mesh) in self.tool().map(tool_meshes).unwrap_or_default() {
            let own = match body {
                Party::Tool(ToolPart::Cutter) => [0xe8, 0xbc, 0x50],
                Party::Tool(ToolPart::Shank) => [0xc8, 0xcc, 0xd2],
                _ => [0x70, 0x78, 0x84],
            };
            draw(body, Member::Tool, &mesh, own);
        }
        canvas
    }

    fn draw_stock(&self, canvas: &mut Canvas, pose: Pose) {
        for chunk in self.chunks.values() {
            let corner = |index: usize| [chunk.positions[index], chunk.normals[index]].map(Vec3::from);
            let colour = |index: usize| {
                chunk.marks[index].map_or(BLANK, |mark| series_colour(self.prepared().step_of(mark as usize)))
            };
            canvas.draw(pose, &chunk.triangles, &corner, &colour);
        }
    }
}

fn view(framed: Aabb, (azimuth_degrees, elevation_degrees): (f64, f64)) -> View {
    View { framed, azimuth_degrees, elevation_degrees }
}

/// A colour from a mesh file, or grey if it has none.
pub fn file_rgb(colour: Option<Colour>) -> Rgb {
    colour.unwrap_or([0.7; 3]).map(|level| (level * 255.0).round() as u8)
}

fn draw_faceted(canvas: &mut Canvas, pose: Pose, mesh: &Mesh, colour: Rgb) {
    let faces: Vec<[DVec3; 3]> = mesh.faces().collect();
    let triangles: Vec<[u32; 3]> =
        (0..faces.len() as u32).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
    let corner = |index: usize| {
        let [a, b, c] = faces[index / 3];
        [faces[index / 3][index % 3], (b - a).cross(c - a).normalize_or_zero()].map(|vector| vector.as_vec3())
    };
    canvas.draw(pose, &triangles, &corner, &|_| colour);
}
