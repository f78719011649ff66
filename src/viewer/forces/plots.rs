//! The load over the cycle time, and the force over one turn.

use super::{ForceView, scale_colour};
use crate::analysis::{CloseUp, Limits, LoadCurve, Quantity};
use crate::job::Prepared;
use crate::report::{Locale, clock, short};
use crate::twin::Strain;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Viewer};
use bevy_egui::egui::{Color32, ComboBox, RichText, Sense, Ui};
use egui_plot::{Bar, BarChart, GridInput, GridMark, Line, LineStyle, Plot, PlotBounds, PlotUi, VLine};
use std::ops::Range;

/// The plot over time zooms in no further, in seconds.
const SHORTEST_VIEW_S: f64 = 0.5;

/// A plot that shows the bounds it is given, and leaves the pointer to its caller.
fn still_plot<'a>(name: &str, ui: &Ui) -> Plot<'a> {
    Plot::new(name)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_crosshair(false)
        .show_x(false)
        .show_y(false)
        .sense(Sense::click_and_drag())
        .grid_color(theme::LINE)
        .y_axis_min_width(widgets::em(ui) * 2.4)
        .y_grid_spacer(|input| marks(&input, round_step((input.bounds.1 - input.bounds.0) / 5.0)))
        .y_axis_formatter(|mark, shown| if mark.value == *shown.start() { String::new() } else { short(mark.value, 4) })
}

fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.max(1e-9).log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}

fn marks(input: &GridInput, step: f64) -> Vec<GridMark> {
    let indices = (input.bounds.0 / step).ceil() as i64..=(input.bounds.1 / step).floor() as i64;
    // Labels fade as their steps narrow, and these few must all be read.
    indices.take(64).map(|index| GridMark { value: index as f64 * step, step_size: 10.0 * step }).collect()
}

fn time_marks(input: GridInput, count: f64) -> Vec<GridMark> {
    let least = (input.bounds.1 - input.bounds.0) / count;
    let on_clock =
        [15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0].into_iter().find(|&step| least > 10.0 && step >= least);
    marks(
        &input,
        on_clock.unwrap_or_else(|| if least > 10.0 { 3600.0 * round_step(least / 3600.0) } else { round_step(least) }),
    )
}

impl ForceView {
    /// The choice of a quantity, and its plot over the cycle time. It fills the height that it is given.
    pub fn show_timeline(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        if self.explain_absence(ui, viewer) {
            return;
        }
        let Some((work, load)) = self.work.as_ref().and_then(|work| Some((work, work.load()?))) else { return };
        let (locale, quantity, prepared) = (viewer.locale(), self.quantity, &work.outcome.prepared);
        let (curve, (unit, _), mut chosen) = (load.curve(quantity), locale.units.unit_of(quantity), None);
        let choose = |ui: &mut Ui| chosen = choose_quantity(ui, quantity, locale);
        widgets::row(ui, choose, |ui| {
            let peak = curve.pieces.iter().find(|(_, value)| *value == curve.peak);
            if let Some((times, _)) = peak.filter(|_| ui.button(locale.text("forces-go-to-peak")).clicked()) {
                commands.extend([Command::Pause, Command::Seek(times.start.midpoint(times.end))]);
            }
            ui.label(widgets::faint(locale.units.amount(quantity, curve.peak)));
        });
        let (whole, now) = (0.0..prepared.duration(), viewer.playback.time);
        let mut times = self.zoom.clone().unwrap_or(whole.clone());
        if viewer.playback.playing && !times.contains(&now) {
            times = within(now..now + times.end - times.start, &whole);
        }
        let columns = (ui.available_width() / 2.0).max(1.0) as usize;
        let plot = still_plot("load over time", ui)
            .x_grid_spacer(|input| time_marks(input, columns as f64 / 40.0))
            .x_axis_formatter(|mark, _| clock(mark.value).trim_end_matches(".0").into());
        let shown = plot.show(ui, |plot| {
            plot.set_plot_bounds(PlotBounds::from_min_max(
                [times.start, 0.0],
                [times.end, (curve.peak / unit).max(1e-3) * 1.12],
            ));
            plot.bar_chart(bars(curve, &times, columns, unit));
            add_limits(plot, prepared, quantity, unit);
            plot.vline(VLine::new("", now).color(Color32::WHITE).width(1.5).allow_hover(false));
            plot.pointer_coordinate()
        });
        widgets::name(&shown.response, &locale.text("forces-plot"));
        if let Some(pointer) = shown.inner.filter(|_| shown.response.hovered() || shown.response.dragged()) {
            if shown.response.clicked() || shown.response.dragged() {
                commands.push(Command::Seek(pointer.x.clamp(whole.start, whole.end)));
            }
            let factor = f64::from(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 200.0).exp()));
            let factor = factor.min(((times.end - times.start) / SHORTEST_VIEW_S).max(1.0));
            times = within(
                pointer.x + (times.start - pointer.x) / factor..pointer.x + (times.end - pointer.x) / factor,
                &whole,
            );
            let value = curve.piece_at(pointer.x).map_or(0.0, |piece| curve.pieces[piece].1);
            let (time, amount) = (clock(pointer.x.max(0.0)), locale.units.amount(quantity, value));
            shown.response.on_hover_text_at_pointer(format!("{time}  {amount}\n{}", locale.text("forces-plot-hint")));
        }
        (self.zoom, self.quantity) = (Some(times), chosen.unwrap_or(quantity));
    }
}

/// As buttons where there is room, and else as a list.
fn choose_quantity(ui: &mut Ui, now: Quantity, locale: Locale) -> Option<Quantity> {
    let (options, mut chosen) = (Quantity::ALL.map(|option| (option, locale.quantity_name(option))), now);
    if ui.available_width() > widgets::em(ui) * 42.0 {
        return widgets::choice(ui, now, options);
    }
    let list = ComboBox::from_id_salt("quantity").selected_text(locale.quantity_name(now)).show_ui(ui, |ui| {
        options.into_iter().for_each(|(option, name)| drop(ui.selectable_value(&mut chosen, option, name)));
    });
    widgets::name(&list.response, &locale.quantity_name(now));
    Some(chosen)
}

fn within(times: Range<f64>, whole: &Range<f64>) -> Range<f64> {
    let length = (times.end - times.start).min(whole.end);
    let start = times.start.min(whole.end - length).max(0.0);
    start..start + length
}

fn bars(curve: &LoadCurve, times: &Range<f64>, columns: usize, unit: f64) -> BarChart {
    let width = (times.end - times.start) / columns as f64;
    let bar = |(column, value): (usize, f64)| {
        let (time, colour) = (times.start + (column as f64 + 0.5) * width, scale_colour((value / curve.peak) as f32));
        (value > 0.0).then(|| Bar::new(time, value / unit).width(width).fill(colour).stroke((1.5, colour)))
    };
    BarChart::new("", curve.highest(times.clone(), columns).into_iter().enumerate().filter_map(bar).collect())
        .allow_hover(false)
}

/// A dashed line over each step that has a limit on the quantity.
fn add_limits(plot: &mut PlotUi, prepared: &Prepared, quantity: Quantity, unit: f64) {
    let limit = |step: usize| {
        let limits = Limits::of_step(prepared, step);
        match quantity {
            Quantity::Rate => limits.rate,
            Quantity::Force => limits.on(Strain::Force),
            Quantity::Power => limits.on(Strain::Power),
            Quantity::Torque => None,
            Quantity::Depth => limits.on(Strain::Depth),
            Quantity::Width => limits.on(Strain::Width),
        }
    };
    let top = plot.plot_bounds().max()[1];
    for (step, limit) in (0..prepared.toolpath.steps.len()).filter_map(|step| Some((step, limit(step)? / unit))) {
        // Dashes are made along the whole line, seen or not.
        let (times, seen) = (prepared.step_times(step), plot.plot_bounds().range_x());
        let (start, end) = (times.start.max(*seen.start()), times.end.min(*seen.end()));
        if limit <= top && start < end {
            plot.line(
                Line::new("", vec![[start, limit], [end, limit]])
                    .color(theme::DANGER)
                    .width(1.5)
                    .style(LineStyle::dashed_dense()),
            );
        }
    }
}

/// Returns the share of the turn that the pointer is over.
pub fn turn_plot(ui: &mut Ui, viewer: &Viewer, close_up: &CloseUp, shown: usize) -> Option<f64> {
    let (locale, samples) = (viewer.locale(), &close_up.samples);
    let (unit, symbol) = locale.units.force_unit();
    let names = ["X".into(), "Y".into(), "Z".into(), locale.text("forces-resultant")];
    let colours: Vec<_> = (0..3).map(theme::axis).chain([theme::TEXT]).collect();
    let title = widgets::bold(ui, format!("{} ({symbol})", locale.text("forces-turn")), 0.86).color(theme::FAINT);
    widgets::row(
        ui,
        |ui| drop(ui.label(title)),
        |ui| {
            names
                .iter()
                .zip(&colours)
                .rev()
                .for_each(|(name, &colour)| drop(ui.label(RichText::new(name).small().color(colour))));
        },
    );
    let series = [0, 1, 2, 3].map(|part| {
        let value = |force: glam::Vec3| f64::from(force.extend(force.length())[part]) / unit;
        samples.iter().map(|sample| [sample.degrees(), value(sample.reaction.force)]).collect::<Vec<_>>()
    });
    let (low, high) =
        series.iter().flatten().fold((0f64, 1e-3f64), |(low, high), point| (low.min(point[1]), high.max(point[1])));
    let plot =
        still_plot("force in a turn", ui).height(widgets::em(ui) * 10.5).x_grid_spacer(|input| marks(&input, 90.0));
    let plotted = plot.x_axis_formatter(|mark, _| format!("{}°", mark.value)).show(ui, |plot| {
        let margin = (high - low) * 0.08;
        plot.set_plot_bounds(PlotBounds::from_min_max([-14.0, low - margin], [380.0, high + margin]));
        for (points, colour) in series.into_iter().zip(colours) {
            plot.line(
                Line::new("", points)
                    .color(colour)
                    .width(if colour == theme::TEXT { 2.0 } else { 1.4 })
                    .allow_hover(false),
            );
        }
        plot.vline(VLine::new("", samples[shown].degrees()).color(theme::CUTTER).width(1.5).allow_hover(false));
        plot.pointer_coordinate()
    });
    widgets::name(&plotted.response, &locale.text("forces-turn"));
    plotted
        .inner
        .filter(|_| plotted.response.hovered() || plotted.response.dragged())
        .map(|at| (at.x / 360.0).clamp(0.0, 0.9999))
}
