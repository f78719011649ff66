//! The system's own fonts, with egui's behind them. egui has no bold and no Japanese.

use bevy_egui::egui::{Context, FontData, FontDefinitions, FontFamily, FontId};
use fontdb::{Database, Family, Query, Weight};

const BOLD: &str = "bold";

const TEXT: &[&str] = &["Inter", "Segoe UI", "Helvetica Neue", "Noto Sans", "Roboto", "Liberation Sans", "DejaVu Sans"];

const JAPANESE: &[&str] = &[
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Yu Gothic UI",
    "Meiryo",
    "Hiragino Sans",
    "IPAexGothic",
    "IPAGothic",
    "TakaoGothic",
    "VL Gothic",
    "MS Gothic",
    "WenQuanYi Micro Hei",
    "Droid Sans Fallback",
];

pub fn of_system() -> FontDefinitions {
    let mut installed = Database::new();
    installed.load_system_fonts();
    let mut fonts = FontDefinitions::default();
    let mut load = |name: &str, families: &[&str], weight| {
        let families: Vec<_> = families.iter().map(|name| Family::Name(name)).collect();
        let face = installed.query(&Query { families: &families, weight, ..Query::default() })?;
        let data =
            installed.with_face_data(face, |bytes, index| FontData { index, ..FontData::from_owned(bytes.into()) })?;
        fonts.font_data.insert(name.into(), data.into());
        Some(name.to_owned())
    };
    let (text, bold) = (load("text", TEXT, Weight::NORMAL), load(BOLD, TEXT, Weight::SEMIBOLD));
    let japanese = load("japanese", JAPANESE, Weight::NORMAL);
    fonts.families.entry(FontFamily::Monospace).or_default().extend(japanese.clone());
    let proportional = fonts.families.entry(FontFamily::Proportional).or_default();
    proportional.splice(..0, text);
    proportional.extend(japanese);
    let bold = bold.into_iter().chain(proportional.clone()).collect();
    fonts.families.insert(FontFamily::Name(BOLD.into()), bold);
    fonts
}

/// Regular, if the context has only egui's own fonts.
pub fn bold(context: &Context, size: f32) -> FontId {
    let family = FontFamily::Name(BOLD.into());
    let known = context.fonts(|fonts| fonts.definitions().families.contains_key(&family));
    FontId::new(size, if known { family } else { FontFamily::Proportional })
}
