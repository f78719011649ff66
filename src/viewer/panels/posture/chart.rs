//! The polar map as a picture, seen from above: upright in the middle, +X to the right.

use super::live::{Drawn, Standing};
use crate::planning::posture::{angles_of, axis_at};
use crate::report::Locale;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{
    Align2, Color32, CursorIcon, FontId, Mesh, Painter, Pos2, RichText, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo,
    WidgetType, vec2,
};
use glam::{DVec2, DVec3};

/// Room around the disc for the names of the axes, in ems.
const BORDER_EMS: f32 = 1.3;
/// The map takes at most this share of the window's height, so that the plan's button stays in sight.
const HEIGHT_SHARE: f32 = 0.33;

/// The tool axes that are drawn over the map.
pub struct Marks<'a> {
    pub trail: &'a [DVec3],
    pub programmed: DVec3,
    pub trial: Option<DVec3>,
}

struct Disc<'a> {
    painter: &'a Painter,
    centre: Pos2,
    radius: f32,
    /// At the rim, in radians.
    max_tilt: f64,
    font: FontId,
}

fn colour(standing: Standing) -> Color32 {
    match standing {
        Standing::Free => theme::CLEAR.lerp_to_gamma(theme::PANEL, 0.3),
        Standing::Blocked => theme::CONTROL,
        Standing::BeyondLimits => theme::CAUTION.lerp_to_gamma(theme::PANEL, 0.65),
    }
}

/// Returns the axis that the user is pointing the tool along.
pub fn show(ui: &mut Ui, drawn: Option<&Drawn>, max_tilt_degrees: f64, marks: &Marks, locale: Locale) -> Option<DVec3> {
    let (em, width) = (widgets::em(ui), ui.available_width());
    let side = width.min(ui.ctx().content_rect().height() * HEIGHT_SHARE).max(8.0 * em);
    let (response, painter) = ui.allocate_painter(vec2(width, side), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, locale.text("posture-map")));
    let disc = Disc {
        painter: &painter,
        centre: response.rect.center(),
        radius: side / 2.0 - BORDER_EMS * em,
        max_tilt: drawn.map_or(max_tilt_degrees.to_radians(), |drawn| drawn.map.grid().max_tilt()),
        font: FontId::proportional(em * 0.72),
    };
    disc.cells(drawn);
    disc.graticule();
    disc.marks(marks);
    legend(ui, drawn, locale);
    let response = response.on_hover_cursor(CursorIcon::Crosshair);
    response.interact_pointer_pos().map(|pointer| disc.axis_under(pointer))
}

fn legend(ui: &mut Ui, drawn: Option<&Drawn>, locale: Locale) {
    let is_limited = drawn.is_some_and(|drawn| drawn.runs.iter().any(|run| run.standing == Standing::BeyondLimits));
    let keys = [(Standing::Free, "posture-key-free"), (Standing::Blocked, "posture-key-blocked")];
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (standing, key) in
            keys.into_iter().chain(is_limited.then_some((Standing::BeyondLimits, "posture-key-limits")))
        {
            widgets::swatch(ui, colour(standing));
            ui.label(RichText::new(locale.text(key)).small());
            ui.add_space(4.0);
        }
        ui.label(widgets::faint(locale.text("posture-hint")).small());
    });
}

impl Disc<'_> {
    fn place(&self, angles: DVec2) -> Pos2 {
        let from_centre = DVec2::from_angle(-angles.y) * (angles.x / self.max_tilt).min(1.0);
        self.centre + vec2(from_centre.x as f32, from_centre.y as f32) * self.radius
    }

    fn axis_under(&self, pointer: Pos2) -> DVec3 {
        let offset = (pointer - self.centre) / self.radius;
        axis_at(DVec2::new(f64::from(offset.length().min(1.0)) * self.max_tilt, -f64::from(offset.angle())))
    }

    fn cells(&self, drawn: Option<&Drawn>) {
        self.painter.circle_filled(self.centre, self.radius, drawn.map_or(theme::CARD, |_| colour(Standing::Blocked)));
        let Some(drawn) = drawn else { return };
        let mut mesh = Mesh::default();
        for run in &drawn.runs {
            let first = mesh.vertices.len() as u32;
            for corner in run.corners(drawn.map.grid()) {
                mesh.colored_vertex(self.place(corner), colour(run.standing));
            }
            mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
        self.painter.add(mesh);
    }

    fn graticule(&self) {
        let (faint, most) = (Stroke::new(1.0, theme::TEXT.gamma_multiply(0.22)), self.max_tilt.to_degrees());
        let step = [5.0, 15.0].into_iter().find(|step| most <= 4.0 * step).unwrap_or(30.0);
        for tilt in (1..).map(|ring| f64::from(ring) * step).take_while(|&tilt| tilt < most + 1e-6) {
            self.painter.circle_stroke(self.centre, self.radius * (tilt / most) as f32, faint);
            let at = self.place(DVec2::new(tilt.to_radians(), 0.0)) + vec2(-2.0, -1.0);
            let ink = Color32::from_white_alpha(190);
            self.painter.text(at, Align2::RIGHT_BOTTOM, format!("{tilt}°"), self.font.clone(), ink);
        }
        for (name, way) in [("+X", Vec2::RIGHT), ("+Y", Vec2::UP), ("−X", Vec2::LEFT), ("−Y", Vec2::DOWN)] {
            self.painter.line_segment([self.centre, self.centre + way * self.radius], faint);
            let at = self.centre + way * (self.radius + self.font.size * (0.95 + 0.25 * way.x.abs()));
            self.painter.text(at, Align2::CENTER_CENTER, name, self.font.clone(), theme::FAINT);
        }
        self.painter.circle_stroke(self.centre, self.radius, Stroke::new(1.5, theme::FAINT.gamma_multiply(0.6)));
    }

    fn marks(&self, marks: &Marks) {
        let mut trail: Vec<Pos2> = marks.trail.iter().map(|&axis| self.place(angles_of(axis))).collect();
        trail.dedup_by(|a, b| a.distance(*b) < 1.5);
        for pair in trail.windows(2) {
            self.painter
                .add(Shape::line_segment([pair[0], pair[1]], Stroke::new(1.5, theme::TEXT.gamma_multiply(0.7))));
        }
        let programmed = self.place(angles_of(marks.programmed));
        self.painter.circle(programmed, 5.0, theme::FEED_PATH, Stroke::new(2.0, Color32::WHITE));
        if let Some(trial) = marks.trial.map(|axis| self.place(angles_of(axis))) {
            self.painter.circle(trial, 6.5, theme::CUTTER, Stroke::new(2.0, theme::BAR));
        }
    }
}
