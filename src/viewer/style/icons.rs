//! Icons drawn as shapes, so that they are sharp at any size and need no font.

use super::theme;
use bevy_egui::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Play,
    Pause,
    /// Each of these three points forwards if true.
    Move(bool),
    Step(bool),
    Finding(bool),
    Restart,
    Close,
    Clear,
    Danger,
    Caution,
    Waiting,
    Logo,
}

/// Draws in a square from -1 to 1, with Y downwards.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    size: f32,
    mirror: f32,
    colour: Color32,
}

impl Pen<'_> {
    fn points(&self, points: &[[f32; 2]]) -> Vec<Pos2> {
        points.iter().map(|[x, y]| self.centre + vec2(x * self.mirror, *y) * self.size).collect()
    }

    fn fill(&self, points: &[[f32; 2]]) {
        let mut points = self.points(points);
        if self.mirror < 0.0 {
            points.reverse();
        }
        self.painter.add(Shape::convex_polygon(points, self.colour, Stroke::NONE));
    }

    fn bar(&self, [left, right]: [f32; 2], [top, bottom]: [f32; 2]) {
        self.fill(&[[left, top], [right, top], [right, bottom], [left, bottom]]);
    }

    fn line(&self, points: &[[f32; 2]]) {
        self.painter.add(Shape::line(self.points(points), Stroke::new(self.size * 0.24, self.colour)));
    }

    fn cross(&self, half: f32) {
        self.line(&[[-half, -half], [half, half]]);
        self.line(&[[-half, half], [half, -half]]);
    }

    fn exclaim(&self, x: f32, top: f32) {
        self.bar([x - 0.11, x + 0.11], [top, top + 0.6]);
        self.bar([x - 0.11, x + 0.11], [top + 0.76, top + 0.98]);
    }
}

pub fn paint(painter: &Painter, rect: Rect, icon: Icon, colour: Color32) {
    let backwards = matches!(icon, Icon::Move(false) | Icon::Step(false) | Icon::Finding(false));
    let (centre, size, mirror) = (rect.center(), rect.height() / 2.0, if backwards { -1.0 } else { 1.0 });
    let pen = Pen { painter, centre, size, mirror, colour };
    let dark = Pen { colour: theme::BAR, ..pen };
    match icon {
        Icon::Play => pen.fill(&[[-0.6, -0.9], [0.9, 0.0], [-0.6, 0.9]]),
        Icon::Pause => [[-0.7, -0.2], [0.2, 0.7]].into_iter().for_each(|across| pen.bar(across, [-0.8, 0.8])),
        Icon::Move(_) => pen.line(&[[-0.35, -0.7], [0.35, 0.0], [-0.35, 0.7]]),
        Icon::Step(_) => {
            pen.fill(&[[-0.7, -0.7], [0.4, 0.0], [-0.7, 0.7]]);
            pen.bar([0.45, 0.72], [-0.7, 0.7]);
        }
        Icon::Finding(_) => {
            pen.fill(&[[-0.4, -0.8], [0.45, 0.75], [-1.25, 0.75]]);
            dark.exclaim(-0.4, -0.35);
            pen.line(&[[0.65, -0.5], [1.15, 0.0], [0.65, 0.5]]);
        }
        Icon::Restart => {
            let arc: Vec<_> =
                (0..=16).map(|i| (i as f32 * 0.3 - 2.1).sin_cos()).map(|(y, x)| [x * 0.72, y * 0.72]).collect();
            pen.line(&arc);
            pen.fill(&[[-0.7, -1.0], [0.0, -0.2], [-0.9, -0.15]]);
        }
        Icon::Close => pen.cross(0.6),
        Icon::Clear => {
            painter.circle_filled(centre, size, colour);
            dark.line(&[[-0.48, 0.02], [-0.14, 0.38], [0.5, -0.34]]);
        }
        Icon::Danger => {
            let corner = |i: usize| ((i as f32 + 0.5) * std::f32::consts::FRAC_PI_4).sin_cos();
            pen.fill(&std::array::from_fn::<_, 8, _>(corner).map(|(y, x)| [x * 1.06, y * 1.06]));
            dark.cross(0.38);
        }
        Icon::Caution => {
            pen.fill(&[[0.0, -1.0], [1.05, 0.85], [-1.05, 0.85]]);
            dark.exclaim(0.0, -0.35);
        }
        Icon::Waiting => {
            painter.circle_stroke(centre, size * 0.88, Stroke::new(size * 0.2, colour));
            pen.line(&[[0.0, -0.55], [0.0, 0.05], [0.42, 0.28]]);
        }
        Icon::Logo => {
            pen.fill(&[[-0.75, -1.0], [0.75, -1.0], [0.45, -0.42], [-0.45, -0.42]]);
            Pen { colour: theme::CUTTER, ..pen }.bar([-0.2, 0.2], [-0.34, 0.42]);
            for (across, top) in [([-1.0, -0.36], 0.15), ([0.36, 1.0], 0.15), ([-1.0, 1.0], 0.58)] {
                Pen { colour: theme::TEXT, ..pen }.bar(across, [top, 1.0]);
            }
        }
    }
}
