//! The removal rate before and after, on one time scale, so that the gain shows as the gap at the end.

use crate::job::Prepared;
use crate::report::{Locale, clock};
use crate::twin::Record;
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Align2, Color32, Mesh, Rect, Sense, Shape, Stroke, TextStyle, Ui, pos2, vec2};

pub const BEFORE: Color32 = Color32::from_rgb(0x66, 0x73, 0x85);

/// Over the longer of the two programs.
const COLUMNS: usize = 320;

pub struct Chart {
    seconds: [f64; 2],
    /// The highest rate in each column.
    rates: [Vec<f32>; 2],
}

impl Chart {
    pub fn new(runs: [(&Prepared, &Record); 2]) -> Self {
        let seconds = runs.map(|(prepared, _)| prepared.duration());
        let column = |time: f64| ((time / seconds[0].max(seconds[1]) * COLUMNS as f64) as usize).min(COLUMNS - 1);
        let rates = runs.map(|(prepared, record)| {
            let mut rates = vec![0.0_f32; COLUMNS];
            for (span, load) in record.loads.iter().enumerate() {
                let (from, to) = prepared.motion.ends(span);
                rates[column(from.time)..=column(to.time)].iter_mut().for_each(|rate| *rate = rate.max(load.peak_mrr));
            }
            rates
        });
        Self { seconds, rates }
    }

    pub fn show(&self, ui: &mut Ui, locale: Locale) {
        let (em, peak) = (widgets::em(ui), self.rates.iter().flatten().fold(1e-9, |peak: f32, &rate| peak.max(rate)));
        ui.spacing_mut().interact_size.y = em;
        let (title, top) =
            (widgets::bold(ui, locale.text("optimize-chart"), 0.95), locale.units.removal_rate(peak.into()));
        widgets::row(ui, |ui| drop(ui.label(title)), |ui| drop(ui.label(widgets::faint(format!("0 – {top}")))));
        let (height, font) =
            ((ui.available_height() - ui.spacing().item_spacing.y) / 2.0, TextStyle::Small.resolve(ui.style()));
        let rows = [("optimize-before", BEFORE, theme::FAINT), ("optimize-after", theme::ACCENT, theme::TEXT)];
        for (index, (name, fill, ink)) in rows.into_iter().enumerate() {
            let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
            let (painter, plot) = (ui.painter(), row.with_min_x(row.left() + em * 4.4));
            let caption = format!("{}\n{}", locale.text(name), clock(self.seconds[index]));
            painter.text(row.left_center(), Align2::LEFT_CENTER, caption, font.clone(), ink);
            let share = (self.seconds[index] / self.seconds[0].max(self.seconds[1]).max(1e-9)) as f32;
            let (running, spare) = plot.split_left_right_at_fraction(share);
            painter.rect_filled(running, 4, theme::BAR);
            painter.add(columns(&self.rates[index], plot.with_min_y(plot.top() + 4.0), peak, fill));
            if index == 1 && spare.width() > em * 4.0 {
                let saved = format!("-{}", clock(self.seconds[0] - self.seconds[1]));
                let spare = spare.with_min_x(spare.left() + 4.0);
                painter.rect_filled(spare, 4, theme::PANEL.lerp_to_gamma(theme::CLEAR, 0.14));
                painter.text(spare.center(), Align2::CENTER_CENTER, saved, font.clone(), theme::CLEAR);
            }
            painter.hline(running.x_range(), plot.bottom(), Stroke::new(1.0, theme::LINE));
        }
    }
}

fn columns(rates: &[f32], plot: Rect, peak: f32, fill: Color32) -> Shape {
    let (mut mesh, x) = (Mesh::default(), |column: usize| plot.left() + plot.width() * column as f32 / COLUMNS as f32);
    for (column, rate) in rates.iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
        let top = plot.bottom() - plot.height() * rate / peak;
        mesh.add_colored_rect(Rect::from_min_max(pos2(x(column), top), pos2(x(column + 1), plot.bottom())), fill);
    }
    mesh.into()
}
