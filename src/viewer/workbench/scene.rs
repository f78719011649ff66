//! Draws the machine as it is jogged, with its axes, its two ends and its envelope.

use super::draft::Draft;
use super::{Focus, Tab};
use crate::geometry::{Aabb, Pose};
use crate::machine::{Axes, Machine, Support, UnitMotion};
use crate::report::Locale;
use crate::viewer::style::theme;
use crate::viewer::{Drawing, Paint, Tag, models};
use bevy_egui::egui::{Color32, Stroke};
use glam::{DQuat, DVec3};

const ARC_STEPS: u32 = 27;

#[derive(Clone, Copy)]
pub struct Shown {
    pub unit_colours: bool,
    pub axes: bool,
    pub envelope: bool,
    pub covers: bool,
}

impl Default for Shown {
    fn default() -> Self {
        Self { unit_colours: true, axes: true, envelope: true, covers: false }
    }
}

/// X, Y and Z are as in the compass. Each colour is always shown with its letter.
pub fn colour_of(motion: UnitMotion) -> Color32 {
    match motion {
        UnitMotion::Base => theme::FAINT,
        UnitMotion::X => theme::series(2),
        UnitMotion::Y => theme::CLEAR,
        UnitMotion::Z => theme::ACCENT,
        UnitMotion::A => Color32::from_rgb(0xb4, 0x94, 0xf5),
        UnitMotion::B => theme::series(4),
        UnitMotion::C => Color32::from_rgb(0xc9, 0xdb, 0x5c),
    }
}

pub fn draw(draft: &Draft, focus: &Focus, shown: Shown, locale: Locale, drawing: &mut Drawing) {
    let machine = &*draft.built.machine;
    let axes = focus.jog.axes(machine);
    let scene = Scene { draft, machine, focus, shown, poses: machine.unit_poses(&axes).to_vec() };
    drawing.add(&draft.built.floor, Pose::IDENTITY, Paint::matt(theme::FLOOR), Tag::Scenery);
    (0..machine.parts.len()).for_each(|part| scene.part(part, drawing));
    // While the geometry is placed, a face picked or a collision looked at, lines would be in the way.
    if focus.tab == Tab::Geometry || focus.picking.is_some() || !focus.alarmed.is_empty() {
        return;
    }
    if shown.envelope {
        scene.envelope(&axes, drawing);
    }
    if shown.axes {
        (0..machine.units.len()).for_each(|unit| scene.arrow(unit, drawing));
    }
    scene.ends(locale, drawing);
}

struct Scene<'a> {
    draft: &'a Draft,
    machine: &'a Machine,
    focus: &'a Focus,
    shown: Shown,
    poses: Vec<Pose>,
}

impl Scene<'_> {
    fn part(&self, index: usize, drawing: &mut Drawing) {
        let (part, drawn) = (&self.machine.parts[index], &self.draft.file.parts()[index]);
        let own = models::file_colour(part.colour);
        let colour = match self.draft.motion_of(index) {
            _ if self.focus.alarmed.contains(&index) => theme::DANGER,
            _ if self.is_chosen(index) => Color32::from_rgb(0x5c, 0xf0, 0xff),
            _ if part.cover && !self.shown.covers => return,
            _ if !self.shown.unit_colours => own,
            Some(motion) => own.lerp_to_gamma(colour_of(motion), if motion == UnitMotion::Base { 0.5 } else { 0.72 }),
            None => theme::MACHINED,
        };
        // The solid is where the geometry shows it, so that a click on it gives the file's own coordinates.
        let to_zero = Pose::from_translation(part.bounds.min - drawn.bounds.min);
        let pose = part.unit.map_or(self.machine.room_pose(), |unit| self.poses[unit]) * to_zero;
        drawing.add_outlined(&self.draft.solids[index], pose, Paint::matt(colour), Tag::Own(index));
    }

    fn is_chosen(&self, index: usize) -> bool {
        let (description, parts) = (&self.draft.file.description, self.draft.file.parts());
        let file = self.focus.file.and_then(|file| description.geometry.get(file));
        let is_placed = file.is_some_and(|entry| parts[index].file.as_ref() == Some(&entry.file))
            || self.focus.shape.is_some_and(|shape| index + description.shapes.len() == parts.len() + shape);
        self.focus.parts.contains(&parts[index].name) || (self.focus.tab == Tab::Geometry && is_placed)
    }

    /// The way that the unit itself goes as its axis grows.
    fn arrow(&self, index: usize, drawing: &mut Drawing) {
        let unit = &self.machine.units[index];
        let motion = UnitMotion::from(unit.axis);
        let own = self.machine.parts_of(index).filter(|part| !part.cover);
        let bounds = own.fold(Aabb::EMPTY, |all, part| all.union(part.bounds));
        if unit.axis.is_none() || bounds.is_empty() {
            return;
        }
        let (size, way) = (self.machine.bounds().size().max_element(), unit.direction);
        let (pose, colour) = (self.poses[index], colour_of(motion));
        let mut line = |points: &[DVec3], width: f32| {
            let points: Vec<DVec3> = points.iter().map(|&point| pose * point).collect();
            drawing.strokes.push((points.clone(), Stroke::new(width + 2.5, theme::BAR)));
            drawing.strokes.push((points, Stroke::new(width, colour)));
        };
        let path: Vec<DVec3> = if motion.is_rotary() {
            let hub = unit.pivot + (bounds.centre() - unit.pivot).project_onto_normalized(way);
            let half = bounds.size().dot(way.abs()) / 2.0 + size * 0.14;
            line(&[hub - way * half, hub + way * half], 1.5);
            // The ring goes on the end that looks up or to the front, clear of the machine.
            let outwards = way * way.dot(DVec3::new(1.0, -1.0, 1.0)).signum();
            let (hub, spoke) = (hub + outwards * half * 0.9, way.any_orthonormal_vector() * size * 0.05);
            let turn = |step| DQuat::from_axis_angle(way, (f64::from(step) * 10.0).to_radians());
            (0..=ARC_STEPS).map(|step| hub + turn(step) * spoke).collect()
        } else {
            let edge = bounds.centre() + way * bounds.size().dot(way.abs()) / 2.0;
            vec![edge, edge + way * size * 0.14]
        };
        line(&path, 3.0);
        let [.., before, tip] = path[..] else { return };
        let back = (before - tip).normalize_or_zero() * size * 0.022;
        let (across, other) = back.try_normalize().unwrap_or(DVec3::Z).any_orthonormal_pair();
        for side in [across, -across, other, -other] {
            line(&[tip + back + side * size * 0.008, tip], 2.5);
        }
        drawing.mark(pose * (tip - back * 0.6), format!("{motion}+"), colour);
    }

    /// Where the nose can go over the table, with the rotary axes at zero.
    fn envelope(&self, axes: &Axes, drawing: &mut Drawing) {
        let level = self.machine.unit_poses(&Axes { rotary: DVec3::ZERO, ..*axes })[0];
        let reach = self.draft.built.envelope.reach;
        let corner = |bits: usize| {
            let end = |axis: usize| if bits >> axis & 1 == 1 { reach.max[axis] } else { reach.min[axis] };
            level * (self.machine.table_centre + DVec3::new(end(0), end(1), end(2)))
        };
        for (from, bit) in
            (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, bit))).filter(|(from, bit)| from & bit == 0)
        {
            drawing
                .strokes
                .push((vec![corner(from), corner(from | bit)], Stroke::new(1.0, theme::TEXT.gamma_multiply(0.55))));
        }
    }

    fn ends(&self, locale: Locale, drawing: &mut Drawing) {
        let (table, spindle) = (self.poses[0], self.poses[self.poses.len() - 1]);
        let (centre, is_edited) = (self.machine.table_centre, self.focus.tab == Tab::Machine);
        let caption = |text: String| if is_edited { text } else { String::new() };
        drawing.mark(table * centre, caption(locale.text("bench-table-centre")), theme::TEXT);
        drawing.mark(spindle * self.machine.spindle_nose, caption(locale.text("bench-nose")), theme::TEXT);
        let described = &self.machine.description.table;
        if let Some(size) = described.size.filter(|_| is_edited && described.support != Some(Support::Chuck)) {
            let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (1.0, 1.0)];
            let outline = corners.map(|(x, y)| table * (centre + DVec3::new(x * size.x, y * size.y, 0.0) / 2.0));
            drawing.strokes.push((outline.into(), Stroke::new(2.0, theme::TEXT)));
        }
    }
}
