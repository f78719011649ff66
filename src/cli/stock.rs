//! `milltwin stock`: builds, offsets, adds to and trims stock.

use super::output::Reply;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, check_outputs, parse_numbers, refuse_to_replace};
use crate::geometry::{Aabb, Colour, UpAxis};
use crate::stock::{Grid, Keep, Plane, Recipe, Stock, Trim};
use clap::{Args, Subcommand};
use glam::{DVec2, DVec3};
use serde_json::json;
use std::path::{Path, PathBuf};

/// With no tool to go by, the default pitch is the finest that keeps the stock within this.
const DEFAULT_BYTES: u64 = 32 << 20;

const BLANK_COLOUR: Colour = [0.5; 3];

#[derive(Subcommand)]
pub enum StockCommand {
    /// Make stock from a shape, or describe, resample or export a saved stock
    #[command(after_help = "Example:\n  milltwin stock make cylinder:0,0,-40,0,80 -o bar.stock --export bar.stl")]
    Make(Common),
    /// Make stock from a shape with a constant allowance all round, as for a casting
    #[command(after_help = "Example:\n  milltwin stock offset housing.stl --allowance 2 -o casting.stock")]
    Offset {
        #[command(flatten)]
        common: Common,
        /// The thickness to add
        #[arg(long, value_name = "MM", allow_hyphen_values = true)]
        allowance: f64,
    },
    /// Make stock from an open surface by sweeping it along a direction
    #[command(after_help = "Example:\n  milltwin stock sweep panel.stl --by 0,0,-60 --flat-base -o die.stock")]
    Sweep {
        #[command(flatten)]
        common: Common,
        /// The direction and the length of the sweep
        #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
        by: String,
        /// Sweep every point on to one plane, level with the point that gets furthest
        #[arg(long)]
        flat_base: bool,
    },
    /// Unite a stock with further shapes
    #[command(after_help = "Example:\n  milltwin stock add roughed.stock box:10,10,-5,30,20,3 -o welded.stock")]
    Add {
        #[command(flatten)]
        common: Common,
        /// The shapes to add, in the same forms as SHAPE
        #[arg(required = true)]
        added: Vec<String>,
    },
    /// Cut right through a stock along a line, and keep one side
    #[command(
        after_help = "Example:\n  milltwin stock trim plate.stock --line \"0,10 40,10 60,30\" --keep left -o cut.stock"
    )]
    Trim {
        #[command(flatten)]
        common: Common,
        /// The line's points, with spaces between them
        #[arg(long, value_name = "\"A,B A,B ...\"", allow_hyphen_values = true)]
        line: String,
        /// The side that stays
        #[arg(long, ignore_case = true)]
        keep: Keep,
        /// The plane that the points are in
        #[arg(long, ignore_case = true, default_value = "xy")]
        plane: Plane,
    },
}

#[derive(Args)]
pub struct Common {
    /// box:X0,Y0,Z0,X1,Y1,Z1, cylinder:X,Y,Z0,Z1,D, a mesh file or a saved stock
    shape: String,
    /// Save the stock, for --stock or a job file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write its surface as .stl or .ply
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// The spacing of the rays [default: a saved stock's own, else chosen from the size]
    #[arg(long, value_name = "MM", allow_hyphen_values = true)]
    pitch: Option<f64>,
    /// The mm in one unit of SHAPE's mesh file: 25.4 for inches, 1000 for metres [default: 1]
    #[arg(long, value_name = "MM", allow_hyphen_values = true)]
    scale: Option<f64>,
    /// The axis that points up in SHAPE's mesh file [default: z]
    #[arg(long, ignore_case = true, value_name = "AXIS")]
    up: Option<UpAxis>,
    /// Turn SHAPE by so many degrees about X, then Y, then Z; 180,0,0 turns it over for its second operation
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    turn: Option<String>,
    /// Move SHAPE, after any turn
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    shift: Option<String>,
}

pub fn execute(command: StockCommand, diagnostics: &mut Diagnostics) -> Result<Reply> {
    let (common, edit) = match command {
        StockCommand::Make(common) => (common, Recipe::default()),
        StockCommand::Offset { common, allowance } => (common, Recipe { allowance, ..Recipe::default() }),
        StockCommand::Add { common, added } => (common, Recipe { add: added, ..Recipe::default() }),
        StockCommand::Sweep { common, by, flat_base } => {
            let sweep = Some(DVec3::from(parse_numbers(&by, "--by X,Y,Z")?));
            (common, Recipe { sweep, flat_base, ..Recipe::default() })
        }
        StockCommand::Trim { common, line, keep, plane } => {
            (common, Recipe { trim: vec![Trim { line: points(&line)?, keep, plane }], ..Recipe::default() })
        }
    };
    let Common { shape, output, export, pitch, scale, up, turn, shift } = common;
    let triple = |text: Option<String>, form| text.map(|text| parse_numbers(&text, form).map(DVec3::from)).transpose();
    let (turn, shift) = (triple(turn, "--turn A,B,C")?, triple(shift, "--shift X,Y,Z")?);
    if let Some(mesh_name) = output.as_deref().filter(|path| names_a_mesh(path)) {
        let message = format!("-o saves a stock, not a mesh; for a mesh use --export {}", mesh_name.display());
        return Err(Diagnostic::error("bad-usage", message));
    }
    let recipe = Recipe { shape, scale, up, turn, shift, ..edit };
    check_outputs(output.iter().chain(&export))?;
    let inputs = || recipe.add.iter().chain([&recipe.shape]).map(Path::new);
    export.iter().try_for_each(|path| refuse_to_replace(path, inputs()))?;
    // A saved stock may be edited in place.
    output.iter().try_for_each(|path| refuse_to_replace(path, inputs().filter(|input| !Stock::is_saved_in(input))))?;
    let blank = recipe.load(Path::new(""), diagnostics)?;
    let stock = blank.build(pitch.or(blank.pitch()).unwrap_or_else(|| default_pitch(blank.bounds())), diagnostics)?;
    if let Some(path) = &export {
        stock.mesh().export(path, |_| BLANK_COLOUR)?;
    }
    if let Some(path) = &output {
        stock.save(path)?;
    }
    Ok(describe(&stock, [output, export].iter().flatten()))
}

fn names_a_mesh(path: &Path) -> bool {
    path.extension()
        .is_some_and(|given| ["stl", "ply", "obj", "wrl"].iter().any(|mesh| given.eq_ignore_ascii_case(mesh)))
}

fn points(line: &str) -> Result<Vec<DVec2>> {
    let tidy = line.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let points = tidy.split(|c: char| c.is_whitespace() || c == ';').filter(|point| !point.is_empty());
    points.map(|point| parse_numbers(point, "a point A,B of --line").map(DVec2::from)).collect()
}

fn default_pitch(bounds: Aabb) -> f64 {
    Grid::finest_pitch(bounds, DEFAULT_BYTES).max(0.02)
}

pub fn describe<'a>(stock: &Stock, written: impl Iterator<Item = &'a PathBuf>) -> Reply {
    let (pitch, volume, Aabb { min, max }) = (stock.grid().nominal_pitch, stock.volume(), stock.bounds());
    let mut text = format!("Volume  {volume:.1} mm³\nPitch   {pitch} mm\n");
    for (axis, letter) in ["X", "Y", "Z"].into_iter().enumerate() {
        // Rounded first, so that no zero is printed with a minus sign.
        let [low, high] = [min[axis], max[axis]].map(|value| (value * 1e3).round() / 1e3 + 0.0);
        text += &format!("{letter}       {low:.3} to {high:.3}\n");
    }
    text.extend(written.map(|path| format!("Wrote   {}\n", path.display())));
    Reply::new(text, json!({ "stock": { "pitch_mm": pitch, "volume_mm3": volume, "min": min, "max": max } }))
}
