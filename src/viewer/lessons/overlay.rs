//! What a step points at in the 3D view: its highlights, the body that was picked, and where a part is wrong.

use super::sitting::Sitting;
use crate::geometry::Pose;
use crate::lesson::{Answer, Scene, Task, body_name};
use crate::viewer::style::theme;
use crate::viewer::{Document, Drawing, Tag, Viewer};
use bevy_egui::egui::Color32;
use glam::DVec3;

/// The first colour of the series is the grey of a first step's cut.
fn colour(highlight: usize) -> Color32 {
    theme::series(highlight + 1)
}

pub fn colour_of(body: &str, scene: &Scene) -> Option<Color32> {
    scene.highlights.iter().position(|highlight| highlight.body.as_deref() == Some(body)).map(colour)
}

pub fn draw(sitting: &Sitting, viewer: &Viewer, document: &Document, work: Pose, drawing: &mut Drawing) {
    let (step, attempt, locale) = (sitting.step(), sitting.attempt(), viewer.locale());
    for (index, highlight) in step.scene.highlights.iter().enumerate() {
        let label = highlight.label.as_ref().map(|label| label.get(locale.language));
        let on_body = highlight.body.as_ref().and_then(|body| paint(body, colour(index), document, drawing));
        // The labels of bodies that lie on one another go to opposite ends.
        let on_body =
            on_body.map(|[middle, half_length]| middle + half_length * if index % 2 == 0 { -0.6 } else { 0.75 });
        if let Some(point) = highlight.point.map(|point| work * point).or(on_body.filter(|_| label.is_some())) {
            drawing.mark(point, label.unwrap_or_default(), colour(index));
        }
    }
    if let (Some(Task::Pick(_)), Some(Answer::Text(body))) = (&step.task, &attempt.answer) {
        paint(body, theme::ACCENT, document, drawing);
    }
    for condition in attempt.judgement.iter().flat_map(|judgement| &judgement.conditions) {
        if let Some((point, caption)) = &condition.place {
            drawing.mark(work * *point, caption.get(locale.language), theme::CAUTION);
        }
    }
}

/// Returns the middle of the body's largest piece, and the way from there to its end in X.
fn paint(body: &str, colour: Color32, document: &Document, drawing: &mut Drawing) -> Option<[DVec3; 2]> {
    let mut largest: Option<(f64, [DVec3; 2])> = None;
    for item in drawing.items.iter_mut().filter(|item| item.paint.colour.is_opaque()) {
        if matches!(item.tag, Tag::Body(party) if body_name(party, &document.prepared) == body) {
            // An alarm keeps its red.
            if item.paint.colour != theme::DANGER {
                item.paint.colour = item.paint.colour.lerp_to_gamma(colour, 0.85);
            }
            let bounds = item.shape.bounds;
            let place = [item.pose * bounds.centre(), item.pose.rotation * DVec3::X * bounds.size().x / 2.0];
            largest =
                largest.filter(|(most, _)| *most >= bounds.size().length()).or(Some((bounds.size().length(), place)));
        }
    }
    largest.map(|(_, place)| place)
}
