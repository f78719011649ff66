//! The forces mode: the load over time and along the path, and one turn of the spindle close up.
//!
//! [`ForceView`] holds the work and draws each part, so the mode and the tab lay the parts out in their own ways.

mod close_up;
mod figures;
mod plots;
mod ribbon;
mod work;

use super::panels::{cards, toolbar, transport, verdict};
use super::style::{theme, widgets};
use super::{Command, Drawing, Panel, Viewer, scene};
use crate::analysis::Quantity;
use bevy_egui::egui::{self, Color32, ScrollArea, Ui};
use std::ops::Range;
use work::Work;

/// From light to heavy. It grows lighter all the way, so it reads without colour vision too.
const SCALE: [[u8; 3]; 5] =
    [[0x3b, 0x4c, 0xc0], [0x2a, 0x8f, 0xd6], [0x2f, 0xc2, 0xa8], [0xb4, 0xdc, 0x4a], [0xff, 0xe8, 0x5c]];

fn scale_colour(share: f32) -> Color32 {
    let place = share.clamp(0.0, 0.9999) * (SCALE.len() - 1) as f32;
    let [below, above] = [0, 1].map(|next| SCALE[place as usize + next]).map(|[r, g, b]| Color32::from_rgb(r, g, b));
    below.lerp_to_gamma(above, place.fract())
}

#[derive(Default)]
pub struct ForceView {
    /// What the plot over time and the path show.
    pub quantity: Quantity,
    pub deflection: bool,
    work: Option<Work>,
    /// The part of the cycle time that the plot shows, if not all.
    zoom: Option<Range<f64>>,
    /// The share of the turn that the close-up shows. None for the moment of the peak force.
    phase: Option<f64>,
    spins: bool,
    /// By how much the close-up has been turned from facing the chip, in radians.
    swing: f32,
}

impl ForceView {
    /// Follows the viewer's job and time. Call it in each frame, before showing any part.
    pub fn update(&mut self, viewer: &Viewer) {
        let outcome = viewer.document.as_ref().and_then(|document| document.outcome.as_ref());
        if self.work.as_ref().map(|work| std::sync::Arc::as_ptr(&work.outcome)) != outcome.map(std::sync::Arc::as_ptr) {
            (self.work, self.zoom) = (outcome.map(|outcome| Work::new(outcome.clone(), &viewer.waker)), None);
        }
        if let Some(work) = &mut self.work {
            work.update(viewer, self.quantity, self.deflection);
        }
    }

    /// Shows why there is no load to see, if so.
    fn explain_absence(&self, ui: &mut Ui, viewer: &Viewer) -> bool {
        let locale = viewer.locale();
        let reason = match self.work.as_ref().map(|work| &work.load) {
            _ if viewer.document.is_none() => String::new(),
            None | Some(Ok(None)) => locale.text("forces-working"),
            Some(Err(error)) => error.to_string(),
            Some(Ok(Some(load))) if load.curve(Quantity::Rate).pieces.is_empty() => locale.text("forces-nothing"),
            Some(Ok(Some(_))) => return false,
        };
        ui.label(widgets::faint(reason));
        true
    }
}

#[derive(Default)]
pub struct Forces(ForceView);

impl Panel for Forces {
    fn name(&self) -> &'static str {
        "mode-forces"
    }

    fn shows_job(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (view, frame, em) = (&mut self.0, widgets::panel_frame(theme::PANEL), widgets::em(ui));
        view.update(viewer);
        transport::show(ui, viewer, commands);
        egui::Panel::right("close-up").default_size(350.0).size_range(290.0..=720.0).frame(frame).show(ui, |ui| {
            ScrollArea::vertical().id_salt("close-up").auto_shrink(false).show(ui, |ui| view.show_turn(ui, viewer));
        });
        egui::Panel::bottom("load")
            .default_size(em * 13.0)
            .size_range(em * 9.0..=480.0)
            .resizable(true)
            .frame(frame)
            .show(ui, |ui| {
                view.show_timeline(ui, viewer, commands);
                ui.take_available_space();
            });
        egui::Panel::left("figures").default_size(em * 21.0).size_range(230.0..=480.0).frame(frame).show(ui, |ui| {
            ScrollArea::vertical().id_salt("figures").auto_shrink(false).show(ui, |ui| {
                verdict::show(ui, viewer, commands);
                view.show_material(ui, viewer, commands);
                view.show_figures(ui, viewer);
            });
        });
        let below_toolbar = toolbar::show(ui.ctx(), ui.available_rect_before_wrap(), viewer, commands);
        view.show_legend(ui.ctx(), below_toolbar, viewer);
        cards::show(ui.ctx(), below_toolbar, viewer, commands);
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        scene::draw(viewer, drawing);
        self.0.draw(viewer, drawing);
    }
}

/// The plot and the close-up in one column, beside the program.
#[derive(Default)]
pub struct LoadTab(ForceView);

impl Panel for LoadTab {
    fn name(&self) -> &'static str {
        "tab-forces"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        self.0.update(viewer);
        ScrollArea::vertical().id_salt("load tab").auto_shrink(false).show(ui, |ui| {
            let size = egui::vec2(ui.available_width(), widgets::em(ui) * 10.0);
            ui.allocate_ui(size, |ui| self.0.show_timeline(ui, viewer, commands));
            self.0.show_turn(ui, viewer);
            self.0.show_material(ui, viewer, commands);
        });
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        self.0.draw(viewer, drawing);
    }
}
