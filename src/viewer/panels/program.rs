//! The program's text, which follows the tool. A click on a line goes there.

use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Selection, Viewer};
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{
    Align2, Color32, FontId, Id, Label, Rect, Response, ScrollArea, Sense, TextFormat, TextStyle, Ui, WidgetInfo,
    WidgetType, pos2, vec2,
};
use std::path::Path;

/// Of a longer line, only the beginning is shown.
const LONGEST_LINE: usize = 400;

/// Beyond this many rows an `f32` scroll offset cannot tell them apart, so a longer file is shown around the tool.
const MOST_ROWS: usize = 200_000;

pub fn show(ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
    let Some(document) = &viewer.document else { return };
    let toolpath = &document.prepared.toolpath;
    let picked = if let Selection::Surface { waypoint, .. } = viewer.selection { waypoint } else { None };
    let waypoint = picked.or(viewer.waypoint()).map(|index| &toolpath.waypoints[index]);
    let (source, current) = waypoint.map_or((0, 0), |waypoint| (waypoint.source, waypoint.line));
    let Some(file) = toolpath.sources.get(usize::from(source)) else { return };
    let name = Path::new(&file.name).file_name().unwrap_or_default().to_string_lossy();
    ui.add_space(2.0);
    ui.add(Label::new(widgets::bold(ui, name, 0.86).color(theme::FAINT)).truncate());

    let (count, height) = (document.line_count(source.into()), widgets::em(ui) * 1.36);
    let skipped = (current as usize / (MOST_ROWS / 2)).saturating_sub(1) * (MOST_ROWS / 2);
    let mut area = ScrollArea::both().id_salt("program").auto_shrink(false);
    let place = (source, current, count);
    let followed = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(Id::new("followed line")), place));
    // A line that was just clicked stays under the pointer.
    let was_clicked = !viewer.playback.playing && ui.rect_contains_pointer(ui.available_rect_before_wrap());
    if followed != place && !was_clicked {
        let row = (current as usize - skipped) as f32;
        area = area.vertical_scroll_offset((row * height - ui.available_height() * 0.4).max(0.0));
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    area.show_rows(ui, height, (count.saturating_sub(skipped)).min(MOST_ROWS * 3 / 2), |ui, rows| {
        for line in rows.map(|row| (skipped + row) as u32 + 1) {
            let row = Row { document, source, line, height, is_current: line == current };
            let response = row.show(ui);
            let name = || viewer.locale().fill("place-line", [("line", line.into())]);
            response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, row.is_current, name()));
            commands.extend(response.clicked().then_some(Command::GoToLine { source, line }));
        }
    });
}

struct Row<'a> {
    document: &'a Document,
    source: u16,
    line: u32,
    height: f32,
    is_current: bool,
}

impl Row<'_> {
    fn show(&self, ui: &mut Ui) -> Response {
        let font = TextStyle::Monospace.resolve(ui.style());
        let digits = self.document.line_count(self.source.into()).max(1).ilog10() + 1;
        let gutter = font.size * (0.61 * digits as f32 + 1.2);
        let text = self.document.line(self.source.into(), self.line);
        let text = &text[..text.floor_char_boundary(LONGEST_LINE)];
        let galley = ui.painter().layout_job(highlight(text, &font));
        let width = ui.available_width().max(gutter + galley.size().x + 8.0);
        let (rect, response) = ui.allocate_exact_size(vec2(width, self.height), Sense::click());
        let (painter, alarm) = (ui.painter(), self.alarm());
        let fill = match alarm {
            Some(colour) => Some(theme::PANEL.lerp_to_gamma(colour, if self.is_current { 0.45 } else { 0.2 })),
            None if self.is_current => Some(theme::SELECTED),
            None => response.hovered().then_some(theme::CARD),
        };
        painter.rect_filled(rect, 3, fill.unwrap_or_default());
        painter.rect_filled(Rect::from_min_size(rect.min, vec2(3.0, self.height)), 0, alarm.unwrap_or_default());
        let number = if self.is_current { theme::TEXT } else { theme::FAINT.gamma_multiply(0.7) };
        painter.text(pos2(rect.left() + gutter - 8.0, rect.center().y), Align2::RIGHT_CENTER, self.line, font, number);
        painter.galley(pos2(rect.left() + gutter, rect.center().y - galley.size().y / 2.0), galley, theme::TEXT);
        response
    }

    fn alarm(&self) -> Option<Color32> {
        let place = Some((self.source, self.line));
        let here = self.document.findings.iter().filter(|finding| finding.place(&self.document.prepared) == place);
        here.max_by_key(|finding| finding.is_error()).map(|finding| super::findings::appearance(finding).1)
    }
}

/// Enough colour to find one's way in G-code or Part 21, judged from the line alone.
pub fn highlight(line: &str, font: &FontId) -> LayoutJob {
    let part21 = line.trim_end().ends_with(");") || line.contains('\'') && line.starts_with('#');
    let (mut job, mut rest) = (LayoutJob::default(), line);
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest[first.len_utf8()..].find(end).map_or(rest.len(), |at| at + 1 + end.len());
        let word = || rest[1..].find(|c: char| !c.is_ascii_digit() && c != '.').map_or(rest.len(), |at| at + 1);
        let (length, colour) = match first.to_ascii_uppercase() {
            '/' if rest.starts_with("/*") => (through("*/"), theme::FAINT),
            '\'' => (through("'"), theme::CLEAR),
            '(' if !part21 => (through(")"), theme::FAINT),
            ';' => (rest.len(), theme::FAINT),
            '#' => (word(), theme::ACCENT),
            'G' | 'M' if !part21 && word() > 1 => (word(), theme::ACCENT),
            'F' | 'S' | 'T' if !part21 && word() > 1 => (word(), theme::CUTTER),
            _ => (first.len_utf8(), theme::TEXT),
        };
        match job.sections.last_mut().filter(|section| section.format.color == colour) {
            Some(section) => {
                job.text.push_str(&rest[..length]);
                section.byte_range.end += length;
            }
            None => job.append(&rest[..length], 0.0, TextFormat::simple(font.clone(), colour)),
        }
        rest = &rest[length..];
    }
    job
}
