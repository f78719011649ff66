//! The timeline: a band for each step, a mark for each finding, and the playhead to drag.

use super::findings::appearance;
use crate::report::{Wording, clock, step_title};
use crate::viewer::style::{icons, theme, widgets};
use crate::viewer::{Command, Document, Viewer};
use bevy_egui::egui::{
    Align2, Color32, Painter, Pos2, Rect, Sense, Stroke, TextStyle, Ui, Vec2, WidgetInfo, pos2, vec2,
};

struct Track<'a> {
    viewer: &'a Viewer,
    document: &'a Document,
    /// Where the steps' bands are. The findings' marks stand above it.
    band: Rect,
    mark_size: f32,
}

pub fn show(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let (locale, mark_size) = (viewer.locale(), widgets::em(ui));
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y * 0.8 + mark_size + 2.0);
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, viewer.playback.time, locale.text("timeline")));
    let band = rect.with_min_y(rect.top() + mark_size + 2.0);
    ui.painter().rect_filled(band, 3, theme::CARD);
    let Some(document) = &viewer.document else { return };
    let track = Track { viewer, document, band, mark_size };
    track.paint_steps(ui);
    track.paint_findings(ui.painter());
    track.paint_playhead(ui.painter());

    if let Some(pointer) = response.interact_pointer_pos() {
        match track.finding_at(pointer).filter(|_| response.clicked()) {
            Some(index) => commands.push(Command::ShowFinding(index)),
            None => commands.extend([Command::Pause, Command::Seek(track.time(pointer.x))]),
        }
    } else if let Some(pointer) = response.hover_pos() {
        response.on_hover_text_at_pointer(track.describe(pointer));
    }
}

impl Track<'_> {
    fn x(&self, time: f64) -> f32 {
        self.band.left() + self.band.width() * (time / self.viewer.duration().max(1e-9)) as f32
    }

    fn time(&self, x: f32) -> f64 {
        f64::from((x - self.band.left()) / self.band.width()).clamp(0.0, 1.0) * self.viewer.duration()
    }

    fn between(&self, from: f64, to: f64) -> Rect {
        Rect::from_x_y_ranges(self.x(from)..=self.x(to), self.band.y_range())
    }

    fn paint_steps(&self, ui: &Ui) {
        let (prepared, painter) = (&self.document.prepared, ui.painter());
        let played = painter.with_clip_rect(self.between(0.0, self.viewer.playback.time));
        for step in 0..prepared.toolpath.steps.len() {
            let times = prepared.step_times(step);
            let rect = self.between(times.start, times.end);
            let rect = rect.shrink2(vec2((rect.width() / 6.0).min(0.75), 0.0));
            let colour = theme::series(step);
            let looks = [(painter, theme::BAR.lerp_to_gamma(colour, 0.3), theme::TEXT), (&played, colour, theme::BAR)];
            for (painter, fill, ink) in looks {
                painter.rect_filled(rect, 3, fill);
                if rect.width() > self.mark_size * 1.3 {
                    let title = step_title(prepared, step, self.viewer.locale());
                    let text = if rect.width() > self.mark_size * 5.0 { title } else { String::new() };
                    let (font, at) = (TextStyle::Small.resolve(ui.style()), rect.left_center() + vec2(5.0, 0.0));
                    let inside = painter.with_clip_rect(rect.shrink2(vec2(3.0, 0.0)));
                    inside.text(at, Align2::LEFT_CENTER, format!("{}  {text}", step + 1), font, ink);
                }
            }
        }
        let unchecked = self.between(self.document.checked_s, prepared.duration());
        painter.rect_filled(unchecked, 0, Color32::from_black_alpha(150));
    }

    fn paint_findings(&self, painter: &Painter) {
        let mut last = (f32::MIN, false);
        for finding in &self.document.findings {
            let ((icon, colour), x) = (appearance(finding), self.x(finding.time_s));
            // Marks that would lie on one another are drawn once, but a warning never stands for an error.
            if x - last.0 < 3.0 && (last.1 || !finding.is_error()) {
                continue;
            }
            last = (x, finding.is_error());
            let during = self.between(finding.time_s, finding.end_time_s);
            painter.rect_filled(during.with_max_y(during.top() + 4.0), 0, colour);
            painter.vline(x, self.band.y_range(), Stroke::new(2.0, colour));
            icons::paint(painter, Rect::from_center_size(self.mark(x), Vec2::splat(self.mark_size)), icon, colour);
        }
    }

    fn paint_playhead(&self, painter: &Painter) {
        let centre = pos2(self.x(self.viewer.playback.time), self.band.center().y);
        let handle = Rect::from_center_size(centre, vec2(self.mark_size * 0.36, self.band.height() + 6.0));
        painter.rect_filled(handle.expand(1.5), 4, theme::BAR);
        painter.rect_filled(handle, 3, Color32::WHITE);
    }

    fn mark(&self, x: f32) -> Pos2 {
        pos2(x, self.band.top() - self.mark_size / 2.0 - 2.0)
    }

    fn finding_at(&self, pointer: Pos2) -> Option<usize> {
        let distances =
            self.document.findings.iter().map(|finding| self.mark(self.x(finding.time_s)).distance(pointer));
        let (index, distance) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (distance < self.mark_size).then_some(index)
    }

    fn describe(&self, pointer: Pos2) -> String {
        let (prepared, locale, time) = (&self.document.prepared, self.viewer.locale(), self.time(pointer.x));
        let finding = self.finding_at(pointer).map(|index| &self.document.findings[index]);
        let step = prepared.waypoint_at(time).map(|waypoint| prepared.toolpath.waypoints[waypoint].step as usize);
        let what = finding.map(|finding| Wording::of(finding, prepared, None, locale).title);
        format!("{}  {}", clock(time), what.or(step.map(|step| step_title(prepared, step, locale))).unwrap_or_default())
    }
}
