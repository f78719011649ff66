//! The free space between the panels: the mouse and fingers move the camera there, and markers are painted on it.

use crate::viewer::drawing::Marker;
use crate::viewer::style::{fonts, theme, widgets};
use crate::viewer::{Camera, Command, Drawing, Hit, Panel, Viewer};
use bevy_egui::egui::{
    Align2, Color32, Id, Painter, PointerButton, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo,
    WidgetType, vec2,
};
use glam::{DVec2, DVec3};

const DEGREES_PER_POINT: f64 = 0.35;

/// From a distance on the screen to the camera's view coordinates.
fn to_view(view: Rect, offset: Vec2) -> DVec2 {
    DVec2::new(offset.x.into(), (-offset.y).into()) / f64::from(view.height() / 2.0)
}

/// Where a point of the scene is on the screen.
pub fn on_screen(view: Rect, camera: &Camera, point: DVec3) -> Option<Pos2> {
    let seen = camera.project(point)?.as_vec2();
    Some(view.center() + vec2(seen.x, -seen.y) * view.height() / 2.0)
}

fn cast(view: Rect, pointer: Pos2, camera: &Camera, drawing: &Drawing) -> Option<(Hit, DVec3)> {
    let direction = camera.ray(to_view(view, pointer - view.center()));
    drawing.cast(camera.eye(), direction).map(|(hit, distance)| (hit, camera.eye() + direction * distance))
}

pub fn interact(
    ui: &mut Ui,
    view: Rect,
    drawing: &Drawing,
    mode: &mut dyn Panel,
    viewer: &Viewer,
    commands: &mut Vec<Command>,
) {
    // The edge is left to the handles that resize the panels.
    let response = ui.interact(view.shrink(4.0), Id::new("3D view"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, viewer.locale().text("view-3d")));
    let mut camera = moved(ui, &response, view, viewer.camera);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let hit = cast(view, pointer, &viewer.camera, drawing);
        match hit {
            Some((_, focus)) if response.double_clicked() => camera = Camera { focus, ..camera },
            _ if mode.clicked(hit.map(|(hit, _)| hit), viewer, commands) => {}
            _ => commands.push(Command::Click(hit.map(|(hit, _)| hit))),
        }
    }
    commands.extend((camera != viewer.camera).then_some(Command::SetCamera(camera)));
}

fn moved(ui: &Ui, response: &Response, view: Rect, mut camera: Camera) -> Camera {
    let (drag, (fingers, shift)) =
        (response.drag_delta(), ui.input(|input| (input.multi_touch(), input.modifiers.shift)));
    if let Some(fingers) = fingers.filter(|fingers| view.contains(fingers.start_pos)) {
        camera = camera.panned(to_view(view, fingers.translation_delta));
    } else if response.dragged_by(PointerButton::Primary) && !shift {
        camera = camera.orbited(DVec2::new((-drag.x).into(), drag.y.into()) * DEGREES_PER_POINT);
    } else if response.dragged() {
        camera = camera.panned(to_view(view, drag));
    }
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
    match response.hover_pos() {
        Some(pointer) if factor != 1.0 => camera.zoomed(factor.into(), to_view(view, pointer - view.center())),
        _ => camera,
    }
}

pub fn paint(ui: &Ui, view: Rect, drawing: &Drawing, viewer: &Viewer) {
    let (painter, place) = (ui.painter().with_clip_rect(view), |point| on_screen(view, &viewer.camera, point));
    for (points, stroke) in &drawing.strokes {
        painter.add(Shape::line(points.iter().copied().filter_map(place).collect(), *stroke));
    }
    for marker in &drawing.markers {
        if let Some(at) = place(marker.point) {
            paint_marker(&painter, at, marker, widgets::em(ui));
        }
    }
    if !drawing.items.is_empty() {
        paint_compass(&painter, view, &viewer.camera, widgets::em(ui));
    }
}

fn paint_marker(painter: &Painter, at: Pos2, marker: &Marker, em: f32) {
    if !marker.caption.is_empty() {
        let caption = painter.layout_no_wrap(marker.caption.clone(), fonts::bold(painter.ctx(), em - 1.0), theme::BAR);
        let corner = at + vec2(em, -em * 1.2);
        let label = Align2::LEFT_BOTTOM.anchor_size(corner, caption.size() + vec2(12.0, 5.0));
        painter.line_segment([at, corner + vec2(2.0, -2.0)], Stroke::new(1.5, marker.colour));
        // The rim sets it off from a body of its own colour.
        painter.rect_filled(label.expand(1.5), 5, theme::BAR);
        painter.rect_filled(label, 4, marker.colour);
        painter.galley(label.center() - caption.size() / 2.0, caption, theme::BAR);
    }
    painter.circle(at, em * 0.28, marker.colour, Stroke::new(1.5, Color32::WHITE));
}

/// The directions of X, Y and Z, in the view's lower left corner.
fn paint_compass(painter: &Painter, view: Rect, camera: &Camera, em: f32) {
    let ([right, up, back], centre) = (camera.basis(), view.left_bottom() + vec2(em, -em) * 3.2);
    painter.circle_filled(centre, em * 2.6, theme::BAR.gamma_multiply(0.6));
    let mut axes = [(0, "X"), (1, "Y"), (2, "Z")].map(|(axis, letter)| (axis, letter, theme::axis(axis)));
    axes.sort_by(|a, b| back[a.0].total_cmp(&back[b.0]));
    for (axis, letter, colour) in axes {
        let end = centre + vec2(right[axis] as f32, -up[axis] as f32) * em * 1.8;
        painter.line_segment([centre, end], Stroke::new(2.0, colour));
        painter.circle_filled(end, em * 0.55, colour);
        painter.text(end, Align2::CENTER_CENTER, letter, fonts::bold(painter.ctx(), em * 0.78), theme::BAR);
    }
}
