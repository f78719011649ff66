//! The replay mode: verdict and tabs on the left, read-out and program on the right, the timeline below.

use super::{cards, legend, program, readout, toolbar, transport, verdict};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Drawing, Hit, Panel, Viewer, scene};
use bevy_egui::egui::{self, Ui};

pub const NAME: &str = "mode-replay";

pub struct ReplayMode {
    tabs: Vec<Box<dyn Panel>>,
}

impl ReplayMode {
    pub fn new(tabs: Vec<Box<dyn Panel>>) -> Self {
        Self { tabs }
    }

    fn current(&self, viewer: &Viewer) -> usize {
        self.tabs.iter().position(|tab| tab.name() == viewer.tab).unwrap_or(0)
    }

    fn side_panel(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        verdict::show(ui, viewer, commands);
        let current = self.current(viewer);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 8.0;
            for (index, tab) in self.tabs.iter().enumerate() {
                if widgets::tab(ui, viewer.locale().text(tab.name()), index == current).clicked() {
                    commands.push(Command::SetTab(tab.name()));
                }
            }
        });
        ui.add_space(2.0);
        self.tabs[current].show(ui, viewer, commands);
    }
}

impl Panel for ReplayMode {
    fn name(&self) -> &'static str {
        NAME
    }

    fn shows_job(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        let (shop, frame) = (viewer.preferences.shop_mode, widgets::panel_frame(theme::PANEL));
        transport::show(ui, viewer, commands);
        let left = egui::Panel::left(egui::Id::new(("tabs", shop))).default_size(if shop { 370.0 } else { 316.0 });
        left.size_range(280.0..=560.0).frame(frame).show(ui, |ui| {
            self.side_panel(ui, viewer, commands);
            ui.take_available_space();
        });
        if !shop && viewer.document.is_some() {
            egui::Panel::right("program").default_size(280.0).size_range(240.0..=640.0).frame(frame).show(ui, |ui| {
                readout::show(ui, viewer);
                program::show(ui, viewer, commands);
                ui.take_available_space();
            });
        }
        let view = ui.available_rect_before_wrap();
        let below_toolbar = toolbar::show(ui.ctx(), view, viewer, commands);
        legend::show(ui.ctx(), below_toolbar, viewer);
        cards::show(ui.ctx(), below_toolbar, viewer, commands);
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        scene::draw(viewer, drawing);
        self.tabs[self.current(viewer)].draw(viewer, drawing);
    }

    fn has_unsaved_work(&self, viewer: &Viewer) -> bool {
        self.tabs.iter().any(|tab| tab.has_unsaved_work(viewer))
    }

    fn clicked(&mut self, hit: Option<Hit>, viewer: &Viewer, commands: &mut Vec<Command>) -> bool {
        let current = self.current(viewer);
        self.tabs[current].clicked(hit, viewer, commands)
    }
}
