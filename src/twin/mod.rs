//! The machine, tool and stock as a Bevy app, with or without a window.
