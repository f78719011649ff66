//! The modes and tabs of the window.

use super::{Command, Drawing, Hit, Viewer, panels};
use bevy_egui::egui::Ui;

pub trait Panel {
    /// The Fluent key of its title, which also names it in [`Command::SetMode`] and [`Command::SetTab`].
    fn name(&self) -> &'static str;

    /// A tab is given the side panel. A mode is given the window, and what it leaves free is the 3D view.
    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>);

    /// A mode draws the whole scene, and a tab adds to the replay's.
    fn draw(&self, _viewer: &Viewer, _drawing: &mut Drawing) {}

    /// A click in the 3D view. Returns whether it was used; if not, it selects or measures as usual.
    fn clicked(&mut self, _hit: Option<Hit>, _viewer: &Viewer, _commands: &mut Vec<Command>) -> bool {
        false
    }

    /// Whether a mode has nothing to show without the job, so that the window says why there is none.
    fn shows_job(&self) -> bool {
        false
    }

    /// Whether closing the window would lose something that the user has made.
    fn has_unsaved_work(&self, _viewer: &Viewer) -> bool {
        false
    }
}

pub fn modes() -> Vec<Box<dyn Panel>> {
    vec![
        // The first is the one that the window opens in.
        Box::new(panels::replay::ReplayMode::new(tabs())),
        Box::new(super::optimize::Optimize::default()),
        Box::new(super::finish::FinishMode::default()),
        Box::new(super::forces::Forces::default()),
        Box::new(super::workbench::Workbench::default()),
        Box::new(super::lessons::Lessons::default()),
    ]
}

pub fn tabs() -> Vec<Box<dyn Panel>> {
    vec![
        Box::new(panels::steps::Steps::default()),
        Box::new(panels::findings::Findings::default()),
        Box::new(panels::posture::Posture::default()),
        Box::new(super::forces::LoadTab::default()),
        // Setup stays last.
        Box::new(panels::setup::SetupForm::default()),
    ]
}
