//! The waypoint list as a table, and as dots on the path.

use super::rays::boxes;
use crate::geometry::{Aabb, Pose};
use crate::job::Prepared;
use crate::report::{Locale, fixed};
use crate::toolpath::Waypoint;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Document, Drawing, Paint, Shape, Tag, Viewer};
use bevy_egui::egui::{Button, RichText, ScrollArea, Ui, vec2};
use std::sync::{Arc, Weak};

/// Of a longer program, only the beginning gets dots.
const MOST_DOTS: usize = 3000;

/// Half a dot's width, as a share of the stock's length.
const DOT_SHARE: f64 = 0.006;

#[derive(Default)]
pub struct Waypoints {
    /// Those of feed moves, and those of rapids.
    dots: Option<[Arc<Shape>; 2]>,
    made_for: Weak<Prepared>,
    /// The row that was last scrolled into view.
    followed: Option<usize>,
}

impl Waypoints {
    pub fn show(&mut self, ui: &mut Ui, viewer: &Viewer, document: &Document, commands: &mut Vec<Command>) {
        let (locale, prepared, current) = (viewer.locale(), &document.prepared, viewer.waypoint());
        if !self.made_for.ptr_eq(&Arc::downgrade(prepared)) {
            self.dots = Some([false, true].map(|rapid| Arc::new(dots(prepared, rapid))));
            self.made_for = Arc::downgrade(prepared);
        }
        let all = &prepared.toolpath.waypoints;
        ui.label(widgets::bold(ui, locale.fill("lesson-waypoints", [("count", all.len().into())]), 1.0));
        ui.label(RichText::new(format!("{:>4}{:>8}{:>8}{:>8}", "", "X", "Y", "Z")).monospace().color(theme::FAINT));
        let (height, mut area) =
            (widgets::em(ui) * 1.5, ScrollArea::vertical().id_salt("waypoints").auto_shrink(false));
        // A row that was just clicked stays under the pointer.
        let was_clicked = !viewer.playback.playing && ui.rect_contains_pointer(ui.available_rect_before_wrap());
        if std::mem::replace(&mut self.followed, current) != current && !was_clicked {
            let offset = current.unwrap_or(0) as f32 * height - ui.available_height() * 0.4;
            area = area.vertical_scroll_offset(offset.max(0.0));
        }
        let spacing = ui.spacing_mut();
        (spacing.item_spacing.y, spacing.interact_size.y, spacing.button_padding) = (0.0, height, vec2(2.0, 0.0));
        area.show_rows(ui, height, all.len(), |ui, rows| {
            for index in rows {
                if row(ui, index, &all[index], current == Some(index), locale) {
                    commands.extend([Command::Pause, Command::Seek(prepared.move_times(index).end)]);
                }
            }
        });
    }

    pub fn draw(&self, viewer: &Viewer, work: Pose, drawing: &mut Drawing) {
        let section = viewer.display.section_plane();
        for (dots, colour) in self.dots.iter().flatten().zip([theme::FEED_PATH, theme::RAPID_PATH]) {
            drawing.add(dots, work, Paint { section, ..Paint::matt(colour) }, Tag::Scenery);
        }
        if let Some((document, index)) = viewer.document.as_ref().zip(viewer.waypoint()) {
            drawing.mark(
                work * document.prepared.toolpath.waypoints[index].tip,
                (index + 1).to_string(),
                theme::ACCENT,
            );
        }
    }
}

fn dots(prepared: &Prepared, of_rapids: bool) -> Shape {
    let half = prepared.stock.grid().bounds.size().max_element() * DOT_SHARE;
    let chosen = prepared.toolpath.waypoints.iter().take(MOST_DOTS).filter(|waypoint| waypoint.is_rapid() == of_rapids);
    boxes(chosen.map(|waypoint| Aabb::around([waypoint.tip]).grown(half)))
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, index: usize, waypoint: &Waypoint, is_current: bool, locale: Locale) -> bool {
    let (kind, colour) = match waypoint.arc {
        _ if waypoint.is_rapid() => (locale.text("lesson-move-rapid"), theme::RAPID_PATH),
        Some(_) => (locale.text("lesson-move-arc"), theme::TEXT),
        None => (locale.text("lesson-move-line"), theme::TEXT),
    };
    let [x, y, z] = waypoint.tip.to_array().map(|value| fixed(value, 2));
    let text = RichText::new(format!("{:>4}{x:>8}{y:>8}{z:>8}", index + 1)).monospace().color(colour);
    let button = Button::selectable(is_current, text).right_text(widgets::faint(kind));
    ui.add(button.min_size(vec2(ui.available_width() - 8.0, 0.0))).clicked()
}
