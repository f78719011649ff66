//! The program, with the lines that the learner may change open for typing.

use super::sitting::Sitting;
use crate::lesson::{Answer, Edit};
use crate::viewer::Viewer;
use crate::viewer::panels::findings::appearance;
use crate::viewer::panels::program::highlight;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::text::{LayoutJob, LayoutSection};
use bevy_egui::egui::{
    Align, Align2, Color32, FontId, Frame, Galley, Id, Margin, Pos2, Rect, ScrollArea, Sense, Stroke, StrokeKind,
    TextBuffer, TextEdit, TextFormat, TextStyle, Ui, pos2,
};
use std::sync::Arc;

/// Of the lines that cannot be changed, this many are shown on each side.
const CONTEXT_LINES: usize = 200;

const LINE_HEIGHT: f32 = 1.5;

pub fn show(ui: &mut Ui, edit: &Edit, sitting: &mut Sitting, viewer: &Viewer) {
    let Some(Answer::Text(mut text)) = sitting.attempt().answer.clone() else { return };
    let id = Id::new(("lesson editor", sitting.lesson.name(), sitting.index));
    let is_new =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(Id::new("last editor"), Id::NULL), id)) != id;
    let listing = Listing { viewer, font: TextStyle::Monospace.resolve(ui.style()) };
    ScrollArea::both().id_salt(id).auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let (first, before) =
            (edit.first_line(), edit.before.split('\n').take(edit.first_line() - 1).collect::<Vec<_>>());
        let before = &before[before.len().saturating_sub(CONTEXT_LINES)..];
        listing.fixed(ui, before, first - before.len());
        let open = listing.open(ui, id, &mut text, first);
        listing.fixed(
            ui,
            &edit.after.lines().take(CONTEXT_LINES).collect::<Vec<_>>(),
            first + text.split('\n').count(),
        );
        if is_new {
            ui.scroll_to_rect(open.with_max_x(open.left()), Some(Align::Center));
            ui.ctx().request_repaint();
        }
    });
    sitting.answer(Answer::Text(text), &viewer.waker);
}

struct Listing<'a> {
    viewer: &'a Viewer,
    font: FontId,
}

impl Listing<'_> {
    fn gutter(&self) -> f32 {
        self.font.size * 2.4
    }

    fn fixed(&self, ui: &mut Ui, lines: &[&str], first: usize) {
        if !lines.is_empty() {
            let galley = self.lay_out(ui, &lines.join("\n"), 0.72);
            let (rect, _) = ui.allocate_exact_size(galley.size() + [self.gutter(), 0.0].into(), Sense::hover());
            self.number(ui, &galley, rect.min, first);
            ui.painter().galley(pos2(rect.left() + self.gutter(), rect.top()), galley, theme::TEXT);
        }
    }

    fn open(&self, ui: &mut Ui, id: Id, text: &mut String, first: usize) -> Rect {
        let frame = Frame::new().fill(theme::BAR).corner_radius(4);
        let shown = frame.show(ui, |ui| {
            ui.horizontal_top(|ui| {
                let left = ui.cursor().left();
                ui.add_space(self.gutter());
                let mut layouter = |ui: &Ui, text: &dyn TextBuffer, _: f32| self.lay_out(ui, text.as_str(), 1.0);
                let field = TextEdit::multiline(text).id(id).font(self.font.clone()).layouter(&mut layouter);
                let field = field.frame(Frame::new().inner_margin(Margin::symmetric(0, 4)));
                let output = field.desired_width(ui.available_width()).desired_rows(1).show(ui);
                widgets::name(&output.response, &self.viewer.locale().text("lesson-editor"));
                self.number(ui, &output.galley, pos2(left, output.galley_pos.y), first);
            });
        });
        let rect = shown.response.rect;
        ui.painter().rect_stroke(rect, 4, Stroke::new(1.0, theme::ACCENT), StrokeKind::Inside);
        rect
    }

    /// Lines never wrap, so each row is one line of the program.
    fn lay_out(&self, ui: &Ui, text: &str, opacity: f32) -> Arc<Galley> {
        let mut job = LayoutJob::default();
        let spaced = |format: TextFormat| TextFormat {
            line_height: Some((self.font.size * LINE_HEIGHT).round()),
            color: format.color.gamma_multiply(opacity),
            ..format
        };
        for (index, line) in text.split('\n').enumerate() {
            job.append(
                if index > 0 { "\n" } else { "" },
                0.0,
                spaced(TextFormat::simple(self.font.clone(), theme::TEXT)),
            );
            let coloured = highlight(line, &self.font);
            for LayoutSection { byte_range, format, .. } in coloured.sections {
                job.append(&line[byte_range.start.0..byte_range.end.0], 0.0, spaced(format));
            }
        }
        ui.painter().layout_job(job)
    }

    /// Writes the line numbers, and marks the tool's line and those with a finding.
    fn number(&self, ui: &Ui, galley: &Galley, corner: Pos2, first: usize) {
        for (row, line) in galley.rows.iter().zip(first as u32..) {
            let rect = row.rect().translate(corner.to_vec2()).with_min_x(corner.x).with_max_x(ui.clip_rect().right());
            let mark = self.mark(line);
            ui.painter().rect_filled(
                rect.translate([0.0, -2.0].into()),
                2,
                mark.map_or(Color32::TRANSPARENT, |colour| colour.gamma_multiply(0.2)),
            );
            let at = pos2(corner.x + self.gutter() - 8.0, rect.top());
            ui.painter().text(
                at,
                Align2::RIGHT_TOP,
                line,
                self.font.clone(),
                mark.unwrap_or(theme::FAINT.gamma_multiply(0.7)),
            );
        }
    }

    fn mark(&self, line: u32) -> Option<Color32> {
        let document = self.viewer.document.as_ref()?;
        let finding = document.findings.iter().find(|finding| finding.place(&document.prepared) == Some((0, line)));
        let current = self.viewer.waypoint().map(|index| document.prepared.toolpath.waypoints[index].line);
        finding.map(|finding| appearance(finding).1).or((current == Some(line)).then_some(theme::ACCENT))
    }
}
