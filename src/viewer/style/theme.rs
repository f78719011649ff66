//! Colours and sizes. Red is kept for findings, and no meaning rests on telling red from green.

use bevy_egui::egui::{Color32, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Visuals, style, vec2};

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// Behind the 3D scene.
pub const BACKDROP: Color32 = rgb(0x2a313b);
pub const BAR: Color32 = rgb(0x12161b);
pub const PANEL: Color32 = rgb(0x191e25);
pub const CARD: Color32 = rgb(0x222932);
pub const CONTROL: Color32 = rgb(0x2d3642);
pub const LINE: Color32 = rgb(0x343e4b);
pub const SELECTED: Color32 = rgb(0x21456e);
pub const TEXT: Color32 = rgb(0xe6ebf1);
pub const FAINT: Color32 = rgb(0x97a4b4);
pub const ACCENT: Color32 = rgb(0x58aaff);
pub const CLEAR: Color32 = rgb(0x3fcf9a);
pub const CAUTION: Color32 = rgb(0xf5b942);
pub const DANGER: Color32 = rgb(0xff5a52);

pub const FLOOR: Color32 = rgb(0x3a4350);
pub const BLANK: Color32 = rgb(0xc4b9a4);
pub const MACHINED: Color32 = rgb(0xe4e9ef);
pub const FIXTURE: Color32 = rgb(0x6c7f99);
pub const CUTTER: Color32 = rgb(0xe9bd55);
pub const SHANK: Color32 = rgb(0xc3c8ce);
pub const HOLDER: Color32 = rgb(0x767e89);
pub const FEED_PATH: Color32 = rgb(0x1f6fe0);
pub const RAPID_PATH: Color32 = rgb(0xf5b942);

/// Gouge and leftover: the two ends of a scale that every kind of colour vision tells apart.
pub const GOUGE: Color32 = rgb(0xe8501e);
pub const SLIGHT_GOUGE: Color32 = rgb(0xf7b977);
pub const SLIGHT_LEFTOVER: Color32 = rgb(0x9ccbf5);
pub const LEFTOVER: Color32 = rgb(0x2f7fe0);

/// The colour of the step or tool at `index`.
pub fn series(index: usize) -> Color32 {
    let [red, green, blue] = crate::report::series_colour(index);
    Color32::from_rgb(red, green, blue)
}

/// Of X, Y or Z, by index.
pub fn axis(index: usize) -> Color32 {
    [series(2), CLEAR, ACCENT][index]
}

/// `shop` makes everything large enough for a gloved finger and for reading from a step away.
pub fn style(shop: bool) -> Style {
    let (text, control) = if shop { (19.0, 48.0) } else { (14.0, 26.0) };
    let mut style = Style { visuals: visuals(), animation_time: 0.0, ..Style::default() };
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(text - 2.0)),
        (TextStyle::Body, FontId::proportional(text)),
        (TextStyle::Button, FontId::proportional(text)),
        (TextStyle::Heading, FontId::proportional(text + 4.0)),
        (TextStyle::Monospace, FontId::monospace(text - 2.0)),
    ]
    .into();
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 6.0);
    spacing.button_padding = vec2(control * 0.36, 3.0);
    spacing.interact_size = vec2(control * 1.6, control);
    (spacing.icon_width, spacing.icon_width_inner) = (text + 2.0, text * 0.6);
    (spacing.menu_margin, spacing.window_margin) = (Margin::same(8), Margin::same(14));
    spacing.scroll = style::ScrollStyle { bar_width: control * 0.3, ..style::ScrollStyle::thin() };
    style.scroll_animation = style::ScrollAnimation::none();
    style.interaction.selectable_labels = false;
    style
}

fn visuals() -> Visuals {
    let mut visuals = Visuals::dark();
    (visuals.panel_fill, visuals.window_fill, visuals.faint_bg_color) = (PANEL, CARD, CARD);
    (visuals.extreme_bg_color, visuals.window_stroke) = (BAR, Stroke::new(1.0, LINE));
    (visuals.warn_fg_color, visuals.error_fg_color, visuals.hyperlink_color) = (CAUTION, DANGER, ACCENT);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (CornerRadius::same(10), CornerRadius::same(8));
    visuals.weak_text_color = Some(FAINT);
    visuals.selection = style::Selection { bg_fill: SELECTED, stroke: Stroke::new(1.0, Color32::WHITE) };
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 12, spread: 0, color: Color32::from_black_alpha(90) };
    visuals.window_shadow = visuals.popup_shadow;
    // A blinking cursor would keep drawing frames.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    let fills = [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, CONTROL),
        (&mut widgets.hovered, rgb(0x3b4757)),
        (&mut widgets.active, SELECTED),
        (&mut widgets.open, CONTROL),
    ];
    for (widget, fill) in fills {
        (widget.bg_fill, widget.weak_bg_fill, widget.expansion) = (fill, fill, 0.0);
        (widget.fg_stroke, widget.bg_stroke) = (Stroke::new(1.4, TEXT), Stroke::NONE);
        widget.corner_radius = CornerRadius::same(5);
    }
    // Tick boxes and slider rails, which must show on a card too.
    widgets.inactive.bg_fill = rgb(0x445163);
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    visuals
}
