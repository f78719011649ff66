//! A lesson's text: paragraphs, lists and blocks of code, with **bold** and `code` inside a line.

use crate::viewer::panels::program::highlight;
use crate::viewer::style::{fonts, theme, widgets};
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align, Color32, FontId, Label, Sense, TextFormat, TextStyle, Ui, vec2};

const LINE_HEIGHT: f32 = 1.42;

#[derive(Debug, PartialEq)]
enum Block {
    Paragraph(String),
    Item(String),
    Code(Vec<String>),
}

pub fn show(ui: &mut Ui, text: &str, colour: Color32) {
    let em = widgets::em(ui);
    for block in blocks(text) {
        match block {
            Block::Paragraph(text) => drop(ui.add(Label::new(inline(ui, &text, colour)).wrap())),
            Block::Item(text) => drop(ui.horizontal_top(|ui| {
                let (dot, _) = ui.allocate_exact_size(vec2(em * 0.7, em * 1.2), Sense::hover());
                ui.painter().circle_filled(dot.center(), em * 0.16, theme::ACCENT);
                ui.add(Label::new(inline(ui, &text, colour)).wrap());
            })),
            Block::Code(lines) => drop(widgets::card(theme::BAR).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().item_spacing.y = 2.0;
                let font = TextStyle::Monospace.resolve(ui.style());
                lines.iter().for_each(|line| drop(ui.add(Label::new(highlight(line, &font)).wrap())));
            })),
        }
    }
}

pub fn inline(ui: &Ui, text: &str, colour: Color32) -> LayoutJob {
    let (em, mut job, mut is_bold) = (widgets::em(ui), LayoutJob::default(), false);
    let format = |font, colour| TextFormat {
        line_height: Some((em * LINE_HEIGHT).round()),
        valign: Align::TOP,
        ..TextFormat::simple(font, colour)
    };
    for (index, piece) in text.split('`').enumerate() {
        if index % 2 == 1 {
            job.append(&piece.replace(' ', "\u{a0}"), 0.0, format(FontId::proportional(em), theme::CUTTER));
            continue;
        }
        for (index, run) in piece.split("**").enumerate() {
            is_bold ^= index > 0;
            // Japanese has no bold face, so colour carries the emphasis too.
            let emphasis = || format(fonts::bold(ui.ctx(), em), theme::ACCENT.lerp_to_gamma(Color32::WHITE, 0.45));
            job.append(run, 0.0, if is_bold { emphasis() } else { format(FontId::proportional(em), colour) });
        }
    }
    job
}

fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut is_open, mut in_code) = (Vec::new(), false, false);
    for whole in text.lines() {
        let line = whole.trim();
        match (blocks.last_mut(), line.strip_prefix("- ")) {
            _ if line.starts_with("```") => {
                in_code = !in_code;
                blocks.extend(in_code.then(|| Block::Code(Vec::new())));
            }
            (Some(Block::Code(lines)), _) if in_code => lines.push(whole.into()),
            _ if line.is_empty() => {}
            (_, Some(item)) => blocks.push(Block::Item(item.into())),
            (Some(Block::Paragraph(text) | Block::Item(text)), _) if is_open => {
                // Japanese puts no space between words.
                let is_wide = |c: char| c >= '\u{3000}';
                text.extend((!text.ends_with(is_wide) && !line.starts_with(is_wide)).then_some(' '));
                text.push_str(line);
            }
            _ => blocks.push(Block::Paragraph(line.into())),
        }
        is_open = !line.is_empty();
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_join_into_paragraphs_items_and_code() {
        let expected = [
            Block::Paragraph("One two.".into()),
            Block::Paragraph("工具が動く。".into()),
            Block::Item("a b".into()),
            Block::Code(vec!["G0 X1".into(), "- c".into()]),
            Block::Paragraph("End".into()),
        ];
        assert_eq!(blocks("One\ntwo.\n\n工具が\n動く。\n- a\n  b\n```\nG0 X1\n- c\n```\nEnd"), expected);
    }
}
