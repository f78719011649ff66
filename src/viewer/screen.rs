//! One frame of the window.

use super::panels::{dialogs::Dialogs, keys, top_bar, viewport};
use super::style::theme;
use super::{Command, Dialog, Drawing, Panel, Viewer, panel};
use bevy_egui::egui::{Rect, Theme, Ui};

/// After a stall, playback goes on from where it was instead of leaping.
const LONGEST_FRAME_S: f32 = 0.5;

pub struct Screen {
    pub viewer: Viewer,
    pub drawing: Drawing,
    /// What the panels leave free for the 3D view.
    pub view: Rect,
    modes: Vec<Box<dyn Panel>>,
    dialogs: Dialogs,
}

impl Screen {
    pub fn new(viewer: Viewer) -> Self {
        Self {
            viewer,
            drawing: Drawing::default(),
            view: Rect::ZERO,
            modes: panel::modes(),
            dialogs: Dialogs::default(),
        }
    }

    /// The window's close button. It asks first if work would be lost.
    pub fn ask_to_close(&mut self) {
        let is_at_risk =
            !self.viewer.exports.is_empty() || self.modes.iter().any(|mode| mode.has_unsaved_work(&self.viewer));
        self.viewer.apply(if is_at_risk { Command::SetDialog(Some(Dialog::Close)) } else { Command::Close });
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let style = std::sync::Arc::new(theme::style(self.viewer.preferences.shop_mode));
        ui.ctx().set_theme(Theme::Dark);
        ui.ctx().set_style_of(Theme::Dark, style.clone());
        ui.set_style(style);
        self.viewer.update(ui.input(|input| input.stable_dt).min(LONGEST_FRAME_S).into());

        let (viewer, mut commands) = (&self.viewer, Vec::new());
        let names: Vec<_> = self.modes.iter().map(|mode| mode.name()).collect();
        let mode = self.modes[names.iter().position(|&name| name == viewer.mode).unwrap_or(0)].as_mut();
        keys::read(ui.ctx(), viewer, &mut commands);
        top_bar::show(ui, &names, viewer, &mut commands);
        mode.show(ui, viewer, &mut commands);
        self.view = ui.available_rect_before_wrap();
        viewport::interact(ui, self.view, &self.drawing, mode, viewer, &mut commands);
        self.dialogs.show(ui.ctx(), self.view, mode.shows_job(), viewer, &mut commands);

        if !commands.is_empty() || viewer.playback.playing {
            ui.ctx().request_repaint();
        }
        commands.into_iter().for_each(|command| self.viewer.apply(command));
        self.viewer.follow_time();
        self.drawing = Drawing::default();
        mode.draw(&self.viewer, &mut self.drawing);
        // A mode that was just chosen is fitted to its own scene, in the next frame.
        if mode.name() == self.viewer.mode {
            self.viewer.fit_camera(&self.drawing, self.view.aspect_ratio().into());
        }
        viewport::paint(ui, self.view, &self.drawing, &self.viewer);
    }
}
