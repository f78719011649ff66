//! The finished stock as a mesh file.

use super::Outcome;
use crate::diagnostic::Result;
use std::path::Path;

/// The colour of the step or tool at `index`, in sRGB: after Okabe and Ito's set, which every kind of colour vision
/// tells apart. It is lightened for shading, and lacks the red, which is kept for findings.
pub fn series_colour(index: usize) -> [u8; 3] {
    const COLOURS: [u32; 7] = [0xd5dde6, 0x6cc0f0, 0xf0b040, 0x2fb890, 0xd890bb, 0xf0e870, 0x4a86d8];
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    [red, green, blue]
}

/// PLY, coloured by step, if the name ends in `.ply`. Otherwise STL.
pub fn export_stock(outcome: &Outcome, path: &Path) -> Result<()> {
    if !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ply")) {
        return outcome.stock.mesh().export(path, |_| [0.5; 3]);
    }
    let step_of = |mark: u32| outcome.prepared.step_of(mark as usize);
    let surface = outcome.stock.mesh_grouped(|mark| step_of(mark) as u32);
    let colour = |triangle: usize| surface.marks[triangle].map_or([128; 3], |mark| series_colour(step_of(mark)));
    surface.mesh.export(path, |triangle| colour(triangle).map(|level| f32::from(level) / 255.0))
}
