//! `milltwin material`: lists cutting coefficients, and fits new ones.

use super::output::Reply;
use crate::analysis::{Coefficients, Fit, Material};
use crate::diagnostic::{Diagnostics, Result, Source, refuse_to_replace, write_atomically};
use crate::report::short;
use crate::tool::ToolSpec;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum MaterialCommand {
    /// List the materials, with their coefficients and sources
    #[command(after_help = "Example:\n  milltwin material list --materials shop.toml")]
    List {
        /// A materials file of your own
        #[arg(long, value_name = "FILE")]
        materials: Option<PathBuf>,
    },
    /// Fit coefficients to mean forces that were measured at several feeds
    #[command(after_help = "Example:
  milltwin material fit slots.csv --tool 1:flat,d=10,teeth=3 --name S45C -o shop.toml

The columns are feed (mm/min), rpm, depth (mm), fx, fy, fz (N) and, unless the cuts are slots, width (mm) and
milling (up or down). X is the feed's direction, Z points to the spindle, and the spindle turns clockwise.")]
    Fit {
        /// A CSV file with one row for each cut
        measured: PathBuf,
        /// The flat end mill that made the cuts, such as 1:flat,d=10,teeth=3
        #[arg(long, value_name = "NUMBER:KIND,...")]
        tool: String,
        /// What to call the material [default: as the file]
        #[arg(long, value_parser = parse_name)]
        name: Option<String>,
        /// Add the material to this materials file, or create it
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

fn parse_name(text: &str) -> std::result::Result<String, &'static str> {
    Some(text.trim()).filter(|name| !name.is_empty()).map(Into::into).ok_or("the name is empty")
}

pub fn execute(command: MaterialCommand, diagnostics: &mut Diagnostics) -> Result<Reply> {
    match command {
        MaterialCommand::List { materials } => {
            let materials = Material::all(materials.as_deref())?;
            Ok(Reply::new(materials.iter().map(describe).collect(), json!({ "materials": materials })))
        }
        MaterialCommand::Fit { measured, tool, name, output } => {
            output.iter().try_for_each(|output| refuse_to_replace(output, [&measured]))?;
            let tool = tool.parse::<ToolSpec>()?.build(&mut Diagnostics::default())?;
            let Fit { coefficients, cuts, residual_n } = Fit::of(&Source::read(&measured)?, &tool, diagnostics)?;
            let part = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
            let (file, tool, teeth) = (part(measured.file_name()), tool.describe(), tool.teeth);
            let source = format!("Fitted to {cuts} cuts in {file}, made with a {tool} of {teeth} teeth");
            let material = Material { name: name.unwrap_or_else(|| part(measured.file_stem())), source, coefficients };
            output.as_deref().map(|path| save(&material, path)).transpose()?;
            let text = format!(
                "{}  The fit misses the measured forces by {} N (RMS).",
                describe(&material),
                short(residual_n, 2)
            );
            Ok(Reply::new(text, json!({ "material": material, "cuts": cuts, "residual_n": residual_n })))
        }
    }
}

fn save(material: &Material, path: &Path) -> Result<()> {
    let text = material.added_to(path.exists().then(|| Source::read(path)).transpose()?.as_ref())?;
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

fn describe(material: &Material) -> String {
    let values = Coefficients::KEYS.iter().zip(material.coefficients.values());
    let values: Vec<String> = values.map(|(key, value)| format!("{key}={value}")).collect();
    format!("{}\n  {}\n  {}\n", material.name, values.join(","), material.source)
}
