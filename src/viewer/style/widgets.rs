//! Small widgets that panels share. They take their sizes from the style, so shop mode enlarges them all.

use super::icons::{self, Icon};
use super::{fonts, theme};
use crate::report::{Units, short};
use bevy_egui::egui::{
    Align2, Area, Button, Color32, Context, DragValue, Frame, Id, InnerResponse, Margin, Mesh, Rect, Response,
    RichText, Sense, Sides, Stroke, TextStyle, Ui, UiBuilder, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};
use glam::DVec3;

/// The height of body text.
pub fn em(ui: &Ui) -> f32 {
    TextStyle::Body.resolve(ui.style()).size
}

/// Bold, at `scale` times the body text's size.
pub fn bold(ui: &Ui, text: impl Into<String>, scale: f32) -> RichText {
    RichText::new(text).font(fonts::bold(ui.ctx(), (em(ui) * scale).round()))
}

pub fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).small().color(theme::FAINT)
}

/// The heading of a group of controls.
pub fn section(ui: &mut Ui, title: String) {
    ui.add_space(6.0);
    ui.label(bold(ui, title, 0.86).color(theme::FAINT));
}

pub fn panel_frame(fill: Color32) -> Frame {
    Frame::new().fill(fill).inner_margin(Margin::symmetric(12, 9))
}

pub fn card(fill: Color32) -> Frame {
    Frame::new().fill(fill).corner_radius(7).inner_margin(Margin::symmetric(10, 8))
}

/// A card in the colour of what it says.
pub fn tinted_card(colour: Color32) -> Frame {
    card(theme::PANEL.lerp_to_gamma(colour, 0.14)).stroke(Stroke::new(1.0, theme::PANEL.lerp_to_gamma(colour, 0.5)))
}

/// A card as wide as its panel that is one button, known to screen readers by `name`.
pub fn card_button(ui: &mut Ui, id: Id, name: &str, selected: bool, content: impl FnOnce(&mut Ui)) -> Response {
    let InnerResponse { response, .. } = ui.scope_builder(UiBuilder::new().id_salt(id).sense(Sense::click()), |ui| {
        let resting = if ui.response().hovered() { theme::CONTROL } else { theme::CARD };
        card(if selected { theme::SELECTED } else { resting }).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.spacing_mut().interact_size.y = em(ui);
            content(ui);
        });
    });
    response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, selected, name));
    response
}

pub fn icon(ui: &mut Ui, icon: Icon, colour: Color32, size: f32) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(size), Sense::hover());
    icons::paint(ui.painter(), rect, icon, colour);
}

pub fn swatch(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(em(ui) * 0.85), Sense::hover());
    ui.painter().rect_filled(rect, 3, colour);
}

/// Fills `bar` with a scale of colours, given for each share of its width.
pub fn ramp(ui: &Ui, bar: Rect, colour: impl Fn(f32) -> Color32) {
    const STOPS: u32 = 16;
    let mut mesh = Mesh::default();
    for share in (0..=STOPS).map(|stop| stop as f32 / STOPS as f32) {
        let x = bar.left() + bar.width() * share;
        [bar.top(), bar.bottom()].into_iter().for_each(|y| mesh.colored_vertex(pos2(x, y), colour(share)));
    }
    (0..2 * STOPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    ui.painter().add(mesh);
}

/// `name` is its tooltip and what screen readers say.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let (height, main) = (ui.spacing().interact_size.y, matches!(icon, Icon::Play | Icon::Pause));
    let button = Button::new("").min_size(vec2(height * if main { 2.0 } else { 1.2 }, height));
    let response = ui.add(if main { button.fill(theme::ACCENT) } else { button });
    let square = Rect::from_center_size(response.rect.center(), Vec2::splat(height * 0.48));
    icons::paint(ui.painter(), square, icon, if main { theme::BAR } else { theme::TEXT });
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), name));
    response.on_hover_text(name)
}

/// The one button that a panel or a dialog is for.
pub fn main_button(ui: &mut Ui, text: String) -> Response {
    ui.add(Button::new(bold(ui, text, 1.0).color(theme::BAR)).fill(theme::ACCENT))
}

pub fn tab(ui: &mut Ui, text: String, selected: bool) -> Response {
    let text = RichText::new(text).color(if selected { theme::TEXT } else { theme::FAINT });
    let response = ui.add(Button::new(text).frame_when_inactive(false));
    if selected {
        ui.painter().hline(
            response.rect.x_range().shrink(4.0),
            response.rect.bottom(),
            Stroke::new(2.0, theme::ACCENT),
        );
    }
    response
}

/// Buttons of which one is on. Returns the one that was clicked.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, now: T, options: impl IntoIterator<Item = (T, String)>) -> Option<T> {
    let buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let clicked = |(value, text): &(T, String)| ui.add(Button::new(text).selected(*value == now)).clicked();
        options.into_iter().filter(clicked).last().map(|(value, _)| value)
    };
    ui.horizontal_wrapped(buttons).inner
}

/// A length that is kept in mm, and shown and typed in `units`.
pub fn length_field(ui: &mut Ui, mm: &mut f64, units: Units, name: &str) -> Response {
    let mut shown = *mm / units.mm();
    let field = DragValue::new(&mut shown).speed(0.1 / units.mm()).custom_formatter(|value, _| short(value, 4));
    let response = ui.add(field.update_while_editing(false));
    if response.changed() && shown.is_finite() {
        *mm = shown * units.mm();
    }
    self::name(&response, name);
    response
}

/// Tells screen readers what a field is for.
pub fn name(response: &Response, name: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
}

/// Three fields, known to screen readers as `name X` and so on.
pub fn point_fields(ui: &mut Ui, point: &mut DVec3, units: Units, name: &str) {
    for (axis, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
        length_field(ui, &mut point[axis], units, &format!("{name} {letter}")).on_hover_text(letter);
    }
}

/// Content that floats over the 3D view, at one of its corners or edges.
pub fn floating<R>(context: &Context, id: &str, view: Rect, at: Align2, content: impl FnOnce(&mut Ui) -> R) -> R {
    let inside = view.shrink(10.0);
    let area = Area::new(Id::new(id)).pivot(at).fixed_pos(at.pos_in_rect(&inside)).fade_in(false);
    area.show(context, |ui| {
        ui.set_max_width(inside.width());
        content(ui)
    })
    .inner
}

/// A row whose `right` part, laid out from the right edge, gets its room first.
pub fn row(ui: &mut Ui, left: impl FnOnce(&mut Ui), right: impl FnOnce(&mut Ui)) {
    Sides::new().shrink_left().truncate().show(ui, left, right);
}
