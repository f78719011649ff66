//! The bundled examples. Their words are the Fluent messages `example-NAME` and `example-NAME-about`.

use crate::job::{Job, bundled};
use crate::report::Locale;
use crate::viewer::Command;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{ColorImage, Context, Id, Image, RichText, TextureHandle, TextureOptions, Ui, vec2};

macro_rules! pictures {
    ($($name:literal,)*) => {
        &[$(($name, include_bytes!(concat!("../../../assets/gallery/", $name, ".png")))),*]
    };
}

/// Each is 240 x 160 pixels, with no transparency.
#[rustfmt::skip]
const PICTURES: &[(&str, &[u8])] = pictures![
    "bracket",
    "crash",
    "clamps",
    "swirl",
    "groove",
    "lesson-axes",
    "lesson-workplan",
    "lesson-waypoints",
    "lesson-first-program",
    "lesson-find-a-crash",
    "lesson-tri-dexel",
    "lesson-feed-and-force",
    "lesson-postures",
];

pub fn show(ui: &mut Ui, locale: Locale, commands: &mut Vec<Command>) {
    for name in bundled::names() {
        let title = locale.text(&format!("example-{name}"));
        let card = widgets::card_button(ui, Id::new(name), &title, false, |ui| {
            ui.horizontal_top(|ui| {
                let size = vec2(9.0, 6.0) * widgets::em(ui);
                match picture(ui.ctx(), name) {
                    Some(picture) => drop(ui.add(Image::new((picture.id(), size)).corner_radius(5))),
                    None => widgets::icon(ui, Icon::Logo, theme::ACCENT, size.y / 2.0),
                }
                ui.add_space(6.0);
                ui.vertical(|ui| {
                    ui.label(widgets::bold(ui, &title, 1.1));
                    ui.label(RichText::new(locale.text(&format!("example-{name}-about"))).color(theme::FAINT));
                });
            });
        });
        if card.clicked() {
            let refused = |error| Command::SetNotice(Some(error));
            let load = Job::bundled(name).map_or_else(refused, |job| Command::Load(job.into()));
            commands.extend([load, Command::Play, Command::SetMode(super::replay::NAME), Command::SetDialog(None)]);
        }
    }
}

pub fn picture(context: &Context, name: &str) -> Option<TextureHandle> {
    let id = Id::new(("picture", name));
    context.data(|data| data.get_temp(id)).or_else(|| {
        let (_, bytes) = PICTURES.iter().find(|(known, _)| *known == name)?;
        let texture = context.load_texture(name, decode(bytes)?, TextureOptions::LINEAR);
        context.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    })
}

fn decode(bytes: &[u8]) -> Option<ColorImage> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut pixels).ok().filter(|frame| frame.color_type == png::ColorType::Rgb)?;
    Some(ColorImage::from_rgb([frame.width as usize, frame.height as usize], &pixels))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_picture_decodes_to_its_size() {
        for (name, bytes) in super::PICTURES {
            assert_eq!(super::decode(bytes).map(|picture| picture.size), Some([240, 160]), "{name}");
        }
    }
}
