//! One turn of the spindle: the edges and their chip from the side and from the spindle, and the force on them.

use super::figures::{colour_key, figure};
use super::{ForceView, plots, scale_colour};
use crate::analysis::{CloseUp, EdgePoint};
use crate::report::Locale;
use crate::viewer::Viewer;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{
    Align2, Button, Color32, FontId, Mesh, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2,
};
use glam::{Mat3, Vec3};

const SLOW_TURN_S: f64 = 6.0;

/// How far above the tool's tip the side view looks down from, in radians.
const ELEVATION: f32 = 0.3;

/// The side view's surface has about this many cells around and along.
const CELLS: usize = 84;

/// The thickest chip is drawn as this share of the radius.
const CHIP_SHARE: f32 = 0.3;

const STEEL: Color32 = Color32::from_rgb(0x7c, 0x87, 0x96);

impl ForceView {
    /// The pictures, the plot and the figures of the turn at the current time.
    pub fn show_turn(&mut self, ui: &mut Ui, viewer: &Viewer) {
        let locale = viewer.locale();
        let title = widgets::bold(ui, locale.text("forces-close-up"), 1.1);
        widgets::row(
            ui,
            |ui| drop(ui.label(title)),
            |ui| self.spins ^= ui.add(Button::new(locale.text("forces-spin")).selected(self.spins)).clicked(),
        );
        let is_late = !viewer.playback.playing && self.work.as_ref().is_some_and(|work| work.close_up.is_busy());
        let note = widgets::faint(if is_late { locale.text("forces-busy") } else { String::new() });
        widgets::row(
            ui,
            |ui| drop(ui.checkbox(&mut self.deflection, locale.text("forces-bends"))),
            |ui| drop(ui.label(note)),
        );
        let close_up = match self.work.as_ref().and_then(|work| work.close_up.value.as_ref()) {
            Some(Ok(Some(close_up))) if close_up.samples.iter().any(|sample| sample.reaction.chip_mm > 0.0) => close_up,
            Some(Ok(_)) => return drop(ui.label(widgets::faint(locale.text("forces-not-cutting")))),
            Some(Err(error)) => return drop(ui.label(widgets::faint(error.to_string()))),
            None => return,
        };
        if self.spins {
            self.phase = Some((ui.input(|input| input.time) / SLOW_TURN_S).fract());
            ui.ctx().request_repaint();
        }
        let picture = Picture::new(close_up, self.phase);
        let width = ui.available_width();
        let (area, response) = ui.allocate_exact_size(vec2(width, width * 0.56), Sense::drag());
        self.swing -= response.drag_delta().x * 0.015;
        let (painter, (side, top)) = (ui.painter_at(area), area.split_left_right_at_fraction(0.46));
        painter.rect_filled(area, 7, theme::BAR);
        picture.paint_side(&painter, side.shrink(12.0), self.swing);
        picture.paint_top(&painter, top.shrink(6.0), locale, FontId::proportional(widgets::em(ui) - 3.0));
        colour_key(ui, locale.text("forces-chip"), locale.units.length(picture.thickest.into()));
        self.phase = plots::turn_plot(ui, viewer, close_up, picture.shown);
        show_peaks(ui, close_up, locale);
    }
}

fn show_peaks(ui: &mut Ui, close_up: &CloseUp, locale: Locale) {
    let reactions = || close_up.samples.iter().map(|sample| sample.reaction);
    let most = |values: &mut dyn Iterator<Item = f32>| f64::from(values.fold(0.0, f32::max));
    widgets::card(theme::BAR).show(ui, |ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (3.0, 0.0);
        figure(ui, locale.text("forces-peak"), locale.units.force(most(&mut reactions().map(|r| r.force.length()))));
        let deflection = most(&mut reactions().map(|reaction| reaction.deflection.length()));
        if deflection > 0.0 {
            let walls = || reactions().filter_map(|reaction| reaction.wall_error);
            figure(ui, locale.text("forces-deflection"), locale.units.length(deflection));
            figure(ui, locale.text("forces-leftover"), locale.units.length(most(&mut walls().map(|error| error[1]))));
            figure(ui, locale.text("forces-overcut"), locale.units.length(most(&mut walls().map(|error| -error[0]))));
        }
    });
}

struct Picture<'a> {
    close_up: &'a CloseUp,
    /// The rotation step at which the edges stand.
    shown: usize,
    /// The tooth and the element that take the most. Their whole pass is painted.
    tooth: usize,
    element: usize,
    thickest: f32,
    peak_force: f32,
    /// The radius and the height of what is drawn.
    size: glam::Vec2,
}

fn index_of_most(values: impl Iterator<Item = f32>) -> usize {
    values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

impl<'a> Picture<'a> {
    fn new(close_up: &'a CloseUp, phase: Option<f64>) -> Self {
        let (samples, steps) = (&close_up.samples, &close_up.edges);
        let forces = || samples.iter().map(|sample| sample.reaction.force.length());
        let at_phase = |phase: f64| ((phase * f64::from(samples[0].steps_per_turn)) as usize).min(samples.len() - 1);
        let taken = |tooth: usize, element: usize| steps.iter().map(|edges| edges[tooth][element].chip_mm).sum::<f32>();
        let elements = 0..steps[0][0].len();
        let tooth =
            index_of_most((0..steps[0].len()).map(|tooth| elements.clone().map(|element| taken(tooth, element)).sum()));
        let extent = |point: &EdgePoint| glam::vec2(point.point.truncate().length(), point.point.z);
        Self {
            close_up,
            shown: phase.map_or_else(|| index_of_most(forces()), at_phase),
            tooth,
            element: index_of_most(elements.map(|element| taken(tooth, element) * extent(&steps[0][tooth][element]).x)),
            thickest: samples.iter().map(|sample| sample.reaction.chip_mm).fold(0.0, f32::max),
            peak_force: forces().fold(f32::MIN_POSITIVE, f32::max),
            size: steps[0][0].iter().map(extent).fold(glam::Vec2::ZERO, glam::Vec2::max),
        }
    }

    fn colour(&self, point: &EdgePoint) -> Color32 {
        scale_colour(point.chip_mm / self.thickest)
    }

    /// The surface that the edges sweep, coloured where they cut, seen from the chip's side.
    fn paint_side(&self, painter: &Painter, area: Rect, swing: f32) {
        let pass = || self.close_up.edges.iter().map(|edges| &edges[self.tooth]);
        let chip_side: Vec3 = pass().flatten().map(|point| point.point * point.chip_mm).sum();
        let eye = glam::Vec2::from_angle(chip_side.y.atan2(chip_side.x) + swing);
        let back = (eye * ELEVATION.cos()).extend(ELEVATION.sin());
        let right = eye.perp().extend(0.0);
        let view = Mat3::from_cols(right, back.cross(right), back).transpose();
        let scale =
            (area.width() / 2.0 / self.size.x).min(area.height() / (self.size.y + 2.0 * ELEVATION * self.size.x));
        let place = |point: Vec3| {
            let seen = view * (point - Vec3::Z * self.size.y / 2.0) * scale;
            area.center() + vec2(seen.x, -seen.y)
        };
        let rim: Vec<Pos2> = (0..64)
            .map(|i| {
                place(
                    (glam::Vec2::from_angle(i as f32 / 64.0 * std::f32::consts::TAU) * self.rim().x)
                        .extend(self.rim().y),
                )
            })
            .collect();
        painter.add(self.surface(view, &place));
        painter.add(Shape::convex_polygon(rim, STEEL.lerp_to_gamma(theme::BAR, 0.45), Stroke::new(1.0, STEEL)));
        for edge in &self.close_up.edges[self.shown] {
            for seen in edge.split(|point| point.normal.dot(back) < 0.0) {
                let line: Vec<Pos2> = seen.iter().step_by(2).map(|point| place(point.point)).collect();
                painter.add(Shape::line(line.clone(), Stroke::new(4.5, theme::BAR)));
                painter.add(Shape::line(line, Stroke::new(2.2, Color32::WHITE)));
            }
        }
    }

    /// The radius and the height at which the drawn tool ends.
    fn rim(&self) -> glam::Vec2 {
        let top = self.close_up.edges[0][0].last().map_or(Vec3::ZERO, |point| point.point);
        glam::vec2(top.truncate().length(), top.z)
    }

    fn surface(&self, view: Mat3, place: &dyn Fn(Vec3) -> Pos2) -> Mesh {
        let (steps, mut mesh, mut faces_eye) = (&self.close_up.edges, Mesh::default(), Vec::new());
        let thinned = |count: usize| (0..count).step_by(count / CELLS + 1);
        let along: Vec<usize> = thinned(steps[0][0].len() - 1).chain([steps[0][0].len() - 1]).collect();
        let is_whole_turn = steps.len() == self.close_up.samples[0].steps_per_turn as usize;
        for step in thinned(steps.len()).chain(is_whole_turn.then_some(0)) {
            for point in along.iter().map(|&element| &steps[step][self.tooth][element]) {
                let normal = view * point.normal;
                let light = normal.dot(Vec3::new(-0.45, 0.35, 0.82)).max(0.0);
                let (own, shade) = if point.chip_mm > 0.0 { (self.colour(point), 0.25) } else { (STEEL, 0.75) };
                mesh.colored_vertex(place(point.point), own.lerp_to_gamma(theme::BAR, shade * (1.0 - light)));
                faces_eye.push(normal.z > 0.0);
            }
        }
        let row = along.len() as u32;
        for first in (0..mesh.vertices.len() as u32 - row).filter(|first| first % row < row - 1) {
            let cell = [first, first + 1, first + row + 1, first + row];
            if cell.iter().filter(|&&corner| faces_eye[corner as usize]).count() > 2 {
                mesh.add_triangle(cell[0], cell[1], cell[2]);
                mesh.add_triangle(cell[0], cell[2], cell[3]);
            }
        }
        mesh
    }

    /// The disk with the largest chip, as the textbooks draw it: the crescent, the teeth, the feed and the force.
    fn paint_top(&self, painter: &Painter, area: Rect, locale: Locale, font: FontId) {
        let pass: Vec<&EdgePoint> = self.close_up.edges.iter().map(|edges| &edges[self.tooth][self.element]).collect();
        let (centre, radius) = (area.center(), area.size().min_elem() * 0.39);
        let direction = |point: &EdgePoint| vec2(point.point.x, -point.point.y).normalized();
        painter.circle(centre, radius, STEEL.lerp_to_gamma(theme::BAR, 0.7), Stroke::new(1.0, STEEL));
        let mut crescent = Mesh::default();
        for point in
            pass.iter().chain(&pass[..usize::from(pass.len() == self.close_up.samples[0].steps_per_turn as usize)])
        {
            let inner = 1.0 - CHIP_SHARE * point.chip_mm / self.thickest;
            [1.0, inner].into_iter().for_each(|share| {
                crescent.colored_vertex(centre + direction(point) * radius * share, self.colour(point))
            });
        }
        (2..crescent.vertices.len() as u32).for_each(|last| crescent.add_triangle(last - 2, last - 1, last));
        painter.add(crescent);
        for point in self.close_up.edges[self.shown].iter().map(|edge| &edge[self.element]) {
            let end = centre + direction(point) * radius;
            painter.line_segment([centre, end], Stroke::new(2.0, theme::CUTTER));
            painter.circle(end, 3.5, theme::CUTTER, Stroke::new(1.0, theme::BAR));
        }
        let force = self.close_up.to_local * self.close_up.samples[self.shown].reaction.force / self.peak_force;
        paint_arrow(painter, centre, vec2(force.x, -force.y) * radius * 0.95, Stroke::new(2.5, Color32::WHITE));
        let real_radius = pass[0].point.truncate().length();
        let times = crate::report::short(f64::from(CHIP_SHARE * real_radius / self.thickest), 0);
        let note = locale.fill("forces-magnified", [("times", times.into())]);
        painter.text(area.center_bottom(), Align2::CENTER_BOTTOM, note, font.clone(), theme::FAINT);
        painter.text(area.left_top(), Align2::LEFT_TOP, locale.text("forces-from-spindle"), font.clone(), theme::FAINT);
        let label = painter.text(
            area.right_top() - vec2(22.0, 0.0),
            Align2::RIGHT_TOP,
            locale.text("forces-feed"),
            font,
            theme::FAINT,
        );
        paint_arrow(painter, label.right_center() + vec2(4.0, 0.0), vec2(16.0, 0.0), Stroke::new(1.2, theme::FAINT));
    }
}

fn paint_arrow(painter: &Painter, from: Pos2, arrow: Vec2, stroke: Stroke) {
    let (end, head) = (from + arrow, arrow.normalized() * (2.0 + 3.2 * stroke.width).min(arrow.length()));
    painter.line_segment([from, end - head], stroke);
    let corners = vec![end, end - head + head.rot90() * 0.5, end - head - head.rot90() * 0.5];
    painter.add(Shape::convex_polygon(corners, stroke.color, Stroke::NONE));
}
