//! The window.
//!
//! Only `render/` knows Bevy's renderer. The rest is plain data and plain egui, so tests drive it with no display.
//!
//! | Part | Is |
//! |---|---|
//! | [`Viewer`] | The state: the job, the time, the camera, the preferences. |
//! | [`Command`] | The one way to change it. Buttons, keys, lessons and tests all send these. |
//! | [`Document`] | A loaded job: its check, which runs ahead on one thread, and its stock, replayed on another. |
//! | [`Drawing`] | What the 3D view shows in this frame: shapes with poses and paints, markers, lines. |
//! | [`Screen`] | One frame: poll the threads, show the panels, apply their commands, build the drawing. |
//!
//! # Adding to it
//!
//! Implement [`Panel`], keep your own state in that type, and list it in `panel.rs`.
//!
//! - A **tab** fills the side panel of the replay, and may add to the drawing while it is shown.
//! - A **mode** has a button in the top bar and lays out the whole window below it. The replay is one
//!   (`panels/replay.rs`). Reuse its parts, such as `panels::transport::show` and `scene::draw`, or draw a scene of
//!   your own with [`Drawing::add_outlined`] and [`Tag::Own`].
//!
//! Do long work in a [`Task`]. Take words from `viewer.locale()` and a Fluent file of your own in `assets/locales/`,
//! quantities from its `units`, colours from `style::theme`, and widgets from `style::widgets`. Ask for a frame only
//! while something moves. `tests/` has the harness that clicks through the real panels.

mod camera;
mod command;
mod display;
mod document;
mod drawing;
mod export;
mod finish;
mod forces;
mod kept;
mod lessons;
mod loading;
mod models;
mod optimize;
mod panel;
mod panels;
mod picker;
mod playback;
mod preferences;
mod render;
mod replay;
mod scene;
mod screen;
mod shape;
mod state;
mod style;
mod task;
#[cfg(test)]
mod tests;
mod watch;
mod workbench;

pub use crate::lesson::StandardView;
pub use camera::Camera;
pub use command::{Command, Direction};
pub use display::{Colouring, Covers, Display, Framing, PathShown, Section};
pub use document::Document;
pub use drawing::{Drawing, Hit, Outlined, Paint, Tag};
pub use export::Export;
pub use panel::Panel;
pub use preferences::Preferences;
pub use render::{Launch, NO_WINDOW, gpu_mesh, run};
pub use screen::Screen;
pub use shape::Shape;
pub use state::{Dialog, Selection, Viewer};
pub use task::{Task, Waker};
