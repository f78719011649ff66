//! Draws a job: the twin's entities where they stand, the stock, the toolpath, and the findings in red.

use super::models::file_colour;
use super::panels::findings::appearance;
use super::style::theme;
use super::{Covers, Display, Document, Drawing, Paint, PathShown, Selection, Tag, Viewer};
use crate::collision::Party;
use crate::geometry::{Aabb, Pose};
use crate::report::Wording;
use crate::tool::ToolPart;
use crate::twin::{Finding, Member};
use bevy_egui::egui::{Color32, Stroke};
use glam::DVec3;

/// More would hide the part.
const MOST_MARKERS: usize = 30;

/// How many moments of the program the camera is fitted to.
const FRAMING_SAMPLES: u32 = 64;

/// From a member's own coordinates to the scene's.
pub fn pose(document: &Document, display: Display, member: Member) -> Pose {
    let in_room = document.twin.pose(member);
    if display.part_only { document.twin.pose(Member::Workpiece).inverse() * in_room } else { in_room }
}

/// Around the part in the place that the machine usually has it in, and the tool above it.
pub fn work_bounds(document: &Document, display: Display) -> Aabb {
    let (prepared, blank) = (&document.prepared, document.prepared.stock.grid().bounds);
    if display.part_only || prepared.machine().is_none() {
        return blank.grown(blank.size().max_element() * 0.04);
    }
    let motion = &prepared.motion;
    let placed = |sample: u32| {
        let moment = motion.moment_at(motion.duration() * (f64::from(sample) + 0.5) / f64::from(FRAMING_SAMPLES));
        let work = motion.mounting.work_pose(&motion.axes_at(moment)) * motion.clamping_in(moment.span);
        Aabb::around(blank.corners().map(|corner| work * corner))
    };
    let places: Vec<Aabb> = (0..FRAMING_SAMPLES).map(placed).collect();
    // The far ends of the table's travel would leave the part small.
    let quantile = |corner: fn(&Aabb) -> DVec3, share: f64| {
        DVec3::from_array([0, 1, 2].map(|axis| {
            let mut values: Vec<f64> = places.iter().map(|place| corner(place)[axis]).collect();
            values.sort_by(f64::total_cmp);
            values[(values.len() as f64 * share) as usize]
        }))
    };
    let size = blank.size().max_element();
    let usual = Aabb::new(quantile(|place| place.min, 0.3), quantile(|place| place.max, 0.7)).grown(size * 0.06);
    Aabb { max: usual.max + DVec3::Z * (size * 0.3).max(20.0), ..usual }
}

/// Draws nothing while no job is loaded.
pub fn draw(viewer: &Viewer, drawing: &mut Drawing) {
    let Some(document) = &viewer.document else { return };
    let now = document.twin.time();
    drawing.time = now;
    let under_way = document.findings.iter().filter(|finding| finding.time_s <= now && now < finding.end_time_s);
    let findings = viewer.selected_finding().into_iter().chain(under_way);
    let alarms = findings.flat_map(|found| found.bodies(&document.prepared).into_iter().map(move |body| (body, found)));
    let scene = Scene { viewer, document, alarms: alarms.collect() };
    if !viewer.display.part_only {
        scene.machine(drawing);
    }
    scene.work(drawing);
    scene.tool(drawing);
    scene.toolpath(drawing);
    scene.markers(drawing);
}

struct Scene<'a> {
    viewer: &'a Viewer,
    document: &'a Document,
    /// The bodies that are in trouble at this moment.
    alarms: Vec<(Party, &'a Finding)>,
}

impl Scene<'_> {
    fn pose(&self, member: Member) -> Pose {
        pose(self.document, self.viewer.display, member)
    }

    fn alarm(&self, body: Party) -> Option<Color32> {
        self.alarms.iter().find(|(alarmed, _)| *alarmed == body).map(|(_, finding)| appearance(finding).1)
    }

    fn machine(&self, drawing: &mut Drawing) {
        let models = &self.document.models;
        drawing.add(&models.floor, Pose::IDENTITY, Paint::matt(theme::FLOOR), Tag::Scenery);
        let parts = self.document.prepared.machine().map_or(&[][..], |machine| &machine.parts);
        let haze = self.cover_opacity();
        for (index, (part, model)) in parts.iter().zip(&models.parts).enumerate() {
            let (body, pose) = (Party::Part(index), self.pose(part.unit.map_or(Member::Floor, Member::Unit)));
            // Darker than it is, so that the part and the tool stand out.
            let colour = self.alarm(body).unwrap_or(file_colour(part.colour).lerp_to_gamma(theme::BACKDROP, 0.3));
            let opacity = match self.viewer.display.covers {
                Covers::Solid => 1.0,
                _ if !part.cover => 1.0,
                _ if self.alarm(body).is_some() => 0.5,
                Covers::SeeThrough if haze > 0.005 => haze,
                _ => continue,
            };
            drawing.add_outlined(model, pose, Paint::matt(colour.gamma_multiply(opacity)), Tag::Body(body));
        }
        let supports = self.document.prepared.motion.mounting.supports.iter().zip(&models.supports);
        // They stay on the table when the part is turned over.
        let clamping = self.document.prepared.motion.clamping_in(self.document.twin.moment().span);
        let on_table = self.pose(Member::Workpiece) * clamping.inverse();
        for (index, (part, model)) in supports.enumerate() {
            let paint = Paint::matt(self.alarm(Party::Support(index)).unwrap_or(file_colour(part.colour)));
            drawing.add_outlined(model, on_table, paint, Tag::Body(Party::Support(index)));
        }
    }

    /// See-through covers fade as the camera closes in, where they would only fog the part.
    fn cover_opacity(&self) -> f32 {
        let size = self.document.prepared.machine().map_or(1.0, |machine| machine.bounds().size().max_element());
        0.1 * ((self.viewer.camera.distance / size - 0.6) as f32).clamp(0.0, 1.0)
    }

    fn sectioned(&self, colour: Color32) -> Paint {
        Paint { section: self.viewer.display.section_plane(), gloss: 0.6, ..Paint::matt(colour) }
    }

    fn work(&self, drawing: &mut Drawing) {
        // A tint leaves the stock's own colours to be read.
        let tint = self.alarm(Party::Stock).map_or(Color32::WHITE, |alarm| alarm.lerp_to_gamma(Color32::WHITE, 0.5));
        let (pose, paint) = (self.pose(Member::Stock), self.sectioned(tint));
        self.document.replay.chunks.values().for_each(|chunk| drawing.add(chunk, pose, paint, Tag::Body(Party::Stock)));
        for (index, model) in self.document.models.fixtures.iter().enumerate() {
            let paint = self.sectioned(self.alarm(Party::Fixture(index)).unwrap_or(theme::FIXTURE));
            drawing.add_outlined(model, self.pose(Member::Fixture(index)), paint, Tag::Body(Party::Fixture(index)));
        }
    }

    fn tool(&self, drawing: &mut Drawing) {
        let (prepared, pose) = (&self.document.prepared, self.pose(Member::Tool));
        let in_spindle = (prepared.motion.spans() > 0).then(|| prepared.step_of(self.document.twin.moment().span));
        let Some(model) =
            in_spindle.and_then(|step| self.document.models.tools.get(&prepared.toolpath.steps[step].tool))
        else {
            return;
        };
        for &(body, ref solid) in model {
            let own = match body {
                Party::Tool(ToolPart::Cutter) => theme::CUTTER,
                Party::Tool(ToolPart::Shank) => theme::SHANK,
                _ => theme::HOLDER,
            };
            drawing.add_outlined(solid, pose, Paint::metal(self.alarm(body).unwrap_or(own)), Tag::Body(body));
        }
    }

    fn toolpath(&self, drawing: &mut Drawing) {
        let (paths, shown) = (&self.document.models.paths, self.viewer.display.path);
        let steps = match (shown, self.viewer.step()) {
            (PathShown::Whole, _) => 0..paths.len(),
            (PathShown::Ahead, Some(step)) if self.viewer.playback.time < self.viewer.duration() => step..step + 1,
            _ => return,
        };
        let paint = Paint { ahead_only: shown == PathShown::Ahead, ..self.sectioned(Color32::WHITE) };
        paths[steps].iter().for_each(|path| drawing.add(path, self.pose(Member::Workpiece), paint, Tag::Scenery));
    }

    fn markers(&self, drawing: &mut Drawing) {
        let (work, locale, prepared) = (self.pose(Member::Workpiece), self.viewer.locale(), &self.document.prepared);
        let placed = self.document.findings.iter().enumerate().filter(|(_, finding)| finding.has_place());
        match &self.viewer.selection {
            Selection::Nothing => {
                for (index, finding) in placed.take(MOST_MARKERS) {
                    drawing.mark(work * finding.point, (index + 1).to_string(), appearance(finding).1);
                }
            }
            Selection::Finding(_) => {
                if let Some(finding) = self.viewer.selected_finding().filter(|finding| finding.has_place()) {
                    drawing.mark(
                        work * finding.point,
                        Wording::of(finding, prepared, None, locale).title,
                        appearance(finding).1,
                    );
                }
            }
            Selection::Surface { point, .. } => drawing.mark(work * *point, "", theme::ACCENT),
            Selection::Measure(points) => {
                let points: Vec<DVec3> = points.iter().map(|&point| work * point).collect();
                for (index, &point) in points.iter().enumerate() {
                    let length = (index > 0).then(|| locale.units.length(points[0].distance(point)));
                    drawing.mark(point, length.unwrap_or_default(), theme::ACCENT);
                }
                drawing.strokes.push((points, Stroke::new(2.0, theme::ACCENT)));
            }
        }
    }
}
