//! The flags that give tools, for every command that takes them.

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::tool::{ToolSpec, library};
use std::path::PathBuf;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct ToolArguments {
    /// A tool, such as 1:flat,d=10,flute=25,stickout=40,holder=40x50; repeat it for more
    #[arg(long = "tool", value_name = "NUMBER:KIND,KEY=VALUE")]
    pub tool: Vec<String>,
    /// A tool library: milltwin's TOML, a LinuxCNC tool table, Fusion 360 JSON, or FreeCAD .fctb or .fctl
    #[arg(long = "tools", value_name = "FILE")]
    pub library: Option<PathBuf>,
}

impl ToolArguments {
    /// The flags' tools in their order, then those of the library that they do not override.
    pub fn specs(&self, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
        let mut specs: Vec<ToolSpec> = Vec::new();
        for flag in &self.tool {
            let spec: ToolSpec = flag.parse()?;
            if specs.iter().any(|earlier| earlier.number == spec.number) {
                return Err(Diagnostic::error("bad-tool", format!("--tool gives tool {} twice", spec.number)));
            }
            specs.push(spec);
        }
        let mut listed = self.library.as_ref().map_or(Ok(Vec::new()), |path| library::read(path, diagnostics))?;
        listed.retain(|spec| specs.iter().all(|flag| flag.number != spec.number));
        specs.extend(listed);
        Ok(specs)
    }
}
