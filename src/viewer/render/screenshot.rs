//! Saves the window once it shows all that it should, and closes it.

use crate::diagnostic::{Result, write_atomically};
use crate::viewer::{Command, Screen};
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::RequestRedraw;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

/// Frames for shaders and meshes to reach the graphics adapter, and for the panels to find their sizes.
const SETTLING_FRAMES: u32 = 6;

#[derive(Resource)]
pub struct Wanted {
    pub path: PathBuf,
    pub size: [u32; 2],
    pub saved: Sender<Result<()>>,
}

/// Bevy opens a window at its size times the screen's scale factor, even where that is overridden.
pub fn resize(wanted: Res<Wanted>, mut window: Single<&mut Window>) {
    window.resolution.set_physical_resolution(wanted.size[0], wanted.size[1]);
}

pub fn take(
    mut screen: NonSendMut<Screen>,
    mut settled_frames: Local<u32>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut commands: Commands,
) {
    // A lesson's scene may play, and it settles again after each stage of being set up.
    if screen.viewer.playback.playing {
        screen.viewer.apply(Command::Pause);
    }
    if *settled_frames < SETTLING_FRAMES && !screen.viewer.is_settled() {
        *settled_frames = 0;
        return;
    }
    *settled_frames += 1;
    redraw.write(RequestRedraw);
    if *settled_frames == SETTLING_FRAMES {
        commands.spawn(Screenshot::primary_window()).observe(save);
    }
}

fn save(captured: On<ScreenshotCaptured>, wanted: Res<Wanted>, mut exit: MessageWriter<AppExit>) {
    // The receiver outlives the window.
    let _ = wanted.saved.send(write_png(&wanted.path, captured.image.clone()));
    exit.write(AppExit::Success);
}

fn write_png(path: &Path, image: Image) -> Result<()> {
    write_atomically(path, |out| {
        let pixels = image.try_into_dynamic().map_err(io::Error::other)?.to_rgb8();
        let mut encoder = png::Encoder::new(out, pixels.width(), pixels.height());
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    })
}
