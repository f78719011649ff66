//! A replay as an animated GIF, with the timeline and its findings along the bottom.

use super::picture::{ALARM, Picture, Studio};
use super::{Outcome, series_colour};
use crate::diagnostic::{Result, write_atomically};
use glam::UVec2;
use std::io;
use std::path::Path;

const SIZE: UVec2 = UVec2::new(640, 420);
const FRAMES: u32 = 100;
const TIMELINE_ROWS: u32 = 10;

/// In the format's hundredths of a second.
const FRAME_DELAY: u16 = 10;
const LAST_FRAME_DELAY: u16 = 200;

/// From 1, the best colours, to 30, the quickest.
const PALETTE_SPEED: i32 = 15;

/// The frames are evenly spread over the cycle time.
pub fn save_animation(outcome: &Outcome, path: &Path) -> Result<()> {
    write_atomically(path, |out| {
        let (width, height, mut studio) = (SIZE.x as u16, SIZE.y as u16, Studio::new(outcome));
        let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        let time = |frame: u32| outcome.prepared.duration() * f64::from(frame) / f64::from(FRAMES);
        for index in 0..=FRAMES {
            // A crash shorter than a frame must show too.
            let mut picture = studio.moment(SIZE, time(index.saturating_sub(1)), time(index));
            draw_timeline(&mut picture, outcome, time(index));
            let mut frame = gif::Frame::from_rgb_speed(width, height, picture.pixels.as_flattened(), PALETTE_SPEED);
            frame.delay = if index == FRAMES { LAST_FRAME_DELAY } else { FRAME_DELAY };
            encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
        encoder.into_inner().map(drop).map_err(io::Error::other)
    })
}

fn draw_timeline(picture: &mut Picture, Outcome { prepared, record, .. }: &Outcome, now_s: f64) {
    let column_s = prepared.duration() / f64::from(SIZE.x);
    for column in 0..SIZE.x {
        let time_s = (f64::from(column) + 0.5) * column_s;
        let step = prepared.waypoint_at(time_s).map_or(0, |index| prepared.toolpath.waypoints[index].step as usize);
        let is_marked = record.findings.iter().any(|found| (found.time_s - time_s).abs() <= 1.5 * column_s);
        let passed = if time_s <= now_s { series_colour(step) } else { [0x38, 0x40, 0x4c] };
        for row in SIZE.y - TIMELINE_ROWS..SIZE.y {
            picture.pixels[(row * SIZE.x + column) as usize] = if is_marked { ALARM } else { passed };
        }
    }
}
