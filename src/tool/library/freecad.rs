//! FreeCAD's tool bits (`.fctb`), and the libraries (`.fctl`) that number them.

use super::{MM_PER_INCH, bad, parse_json, pass_over};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, resolve_path};
use crate::tool::{ToolKind, ToolSpec};
use serde_json::Value;
use std::path::Path;

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
    let json = parse_json(source)?;
    let Some(entries) = json["tools"].as_array() else {
        let spec = bit(&json, 1)?;
        spec.build(&mut Diagnostics::default())?;
        diagnostics.push(Diagnostic::note("assumed-tool-number", "a tool bit has no number; assumed tool 1"));
        return Ok(vec![spec]);
    };
    let folder = source.folder.as_deref().unwrap_or(Path::new(""));
    let mut specs = Vec::new();
    for entry in entries {
        match listed_bit(entry, folder) {
            Ok(spec) => specs.push(spec),
            Err(error) => pass_over(diagnostics, error),
        }
    }
    Ok(specs)
}

/// FreeCAD keeps the bits in `Bit`, beside the folder of libraries.
fn listed_bit(entry: &Value, folder: &Path) -> Result<ToolSpec> {
    let number = entry["nr"].as_u64().and_then(|number| number.try_into().ok());
    let (number, name) =
        number.zip(entry["path"].as_str()).ok_or_else(|| bad("an entry lacks its `nr` or its `path`"))?;
    let (beside, in_bits) = (resolve_path(folder, name)?, resolve_path(&folder.join("../Bit"), name)?);
    let source = Source::read(if in_bits.is_file() && !beside.is_file() { &in_bits } else { &beside })?;
    bit(&parse_json(&source)?, number).map_err(|error| error.in_file(&source.name))
}

/// A value such as `2,5 mm`, `0.25 in` or `60.00 °`, in mm or degrees.
fn quantity(key: &str, value: &Value) -> Result<Option<f64>> {
    let Some(text) = value.as_str() else { return Ok(value.as_f64()) };
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && !".,-+ ".contains(c)).unwrap_or(text.len()));
    let factor = match unit.trim() {
        "" | "mm" | "°" | "deg" => Some(1.0),
        "in" | "\"" => Some(MM_PER_INCH),
        "thou" | "mil" => Some(MM_PER_INCH / 1e3),
        "µm" | "um" => Some(1e-3),
        "cm" => Some(10.0),
        "m" => Some(1e3),
        _ => None,
    };
    let number = number.trim().replace(',', ".").parse::<f64>().ok();
    number
        .zip(factor)
        .map(|(number, factor)| Some(number * factor))
        .ok_or_else(|| bad(format!("`{key}` is `{text}`, which is no size")))
}

fn bit(json: &Value, number: u32) -> Result<ToolSpec> {
    let shape = json["shape"].as_str().or(json["shape-type"].as_str());
    let shape =
        shape.ok_or_else(|| bad("this JSON is no tool library: it has no `data` (Fusion 360) or `shape` (FreeCAD)"))?;
    let size = |key: &str| Ok::<_, Diagnostic>(quantity(key, &json["parameter"][key])?.filter(|&size| size > 0.0));
    let d = size("Diameter")?.ok_or_else(|| bad("the tool bit has no `Diameter`"))?;
    let mut spec = ToolSpec {
        name: json["name"].as_str().map(str::to_owned),
        flute: size("CuttingEdgeHeight")?,
        shank: size("ShankDiameter")?,
        teeth: size("Flutes")?.map(|teeth| teeth as u32),
        ..ToolSpec::new(number, ToolKind::Flat, d)
    };
    let name = shape.rsplit(['/', '\\']).next().unwrap_or(shape).to_lowercase().replace(['-', '_'], "");
    match name.trim_end_matches(".fcstd") {
        "endmill" | "reamer" | "tap" => {}
        "ballend" => spec.kind = ToolKind::Ball,
        "bullnose" | "torus" => {
            let flat = quantity("FlatRadius", &json["parameter"]["FlatRadius"])?.map(|flat| d / 2.0 - flat);
            (spec.kind, spec.r) = (ToolKind::Bull, size("CornerRadius")?.or(size("TorusRadius")?).or(flat));
        }
        "drill" => (spec.kind, spec.angle) = (ToolKind::Drill, size("TipAngle")?),
        // Here the edge's height is that of the cylinder above the cone.
        "vbit" | "chamfer" => {
            (spec.kind, spec.angle, spec.tip) = (ToolKind::Vee, size("CuttingEdgeAngle")?, size("TipDiameter")?);
            let cone = (d - spec.tip.unwrap_or(0.0)) / 2.0 / (spec.angle.unwrap_or(90.0).to_radians() / 2.0).tan();
            spec.flute =
                spec.flute.map(|height| if name.starts_with("vbit") { cone + height } else { height.max(cone) });
        }
        "slittingsaw" => (spec.kind, spec.flute) = (ToolKind::Tslot, size("BladeThickness")?),
        "dovetail" => {
            let angle = size("CuttingAngle")?.or(size("CuttingEdgeAngle")?);
            (spec.kind, spec.angle, spec.flute) = (ToolKind::Dovetail, angle, size("DovetailHeight")?.or(spec.flute));
            let neck = size("NeckDiameter")?.zip(size("NeckLength")?.or(size("NeckHeight")?)).zip(spec.flute);
            (spec.neck, spec.reach) = neck.map(|((neck, length), flute)| (neck, flute + length)).unzip();
        }
        other => return Err(bad(format!("milltwin has no shape for the tool bit `{other}`"))),
    }
    Ok(spec)
}
