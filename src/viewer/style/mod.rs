//! How the window looks: colours, fonts, icons, and the widgets that panels share.

pub mod fonts;
pub mod icons;
pub mod theme;
pub mod widgets;
