//! The panels: plain egui functions that read the [`Viewer`](super::Viewer) and push commands.

pub mod cards;
pub mod dialogs;
pub mod findings;
pub mod gallery;
pub mod keys;
pub mod legend;
pub mod posture;
pub mod program;
pub mod readout;
pub mod replay;
pub mod setup;
pub mod steps;
pub mod timeline;
pub mod toolbar;
pub mod top_bar;
pub mod transport;
pub mod verdict;
pub mod viewport;
