//! A tool library as Fusion 360 exports it in JSON.

use super::{MM_PER_INCH, bad, pass_over};
use crate::diagnostic::{Diagnostics, Result};
use crate::tool::{HolderStage, ToolKind, ToolSpec};
use serde_json::Value;

pub fn parse(library: &Value, diagnostics: &mut Diagnostics) -> Result<Vec<ToolSpec>> {
    let entries = library["data"].as_array().ok_or_else(|| bad("a Fusion 360 library needs a `data` list of tools"))?;
    let mut specs = Vec::new();
    for entry in entries.iter().filter(|entry| entry["type"] != "holder") {
        let name = entry["description"].as_str().filter(|name| !name.is_empty()).or(entry["type"].as_str());
        match tool(entry) {
            Ok(spec) => specs.push(ToolSpec { name: name.map(str::to_owned), ..spec }),
            Err(cause) => pass_over(diagnostics, format!("`{}` {cause}", name.unwrap_or("an entry"))),
        }
    }
    Ok(specs)
}

/// Libraries that have been through a spreadsheet or a script hold numbers as text.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

fn unit_of(entry: &Value) -> Option<f64> {
    entry["unit"].as_str().map(|unit| if unit.starts_with("inch") { MM_PER_INCH } else { 1.0 })
}

fn tool(entry: &Value) -> std::result::Result<ToolSpec, &'static str> {
    let unit = unit_of(entry).ok_or("has no unit")?;
    let tool_number = number(&entry["post-process"]["number"])
        .filter(|n| (0.0..1e9).contains(n) && n.fract() == 0.0)
        .ok_or("has no number")? as u32;
    let plain = |key: &str| number(&entry["geometry"][key]).filter(|&value| value > 0.0);
    let mm = |key: &str| plain(key).map(|value| value * unit);
    let d = mm("DC").ok_or("has no diameter")?;
    let (flute, stickout) = (mm("LCF"), mm("LB"));
    let mut spec = ToolSpec {
        flute: flute.map(|flute| flute.min(stickout.unwrap_or(flute))),
        stickout,
        shank: mm("SFDM"),
        teeth: plain("NOF").map(|teeth| teeth as u32),
        holder: stages(&entry["holder"], unit),
        ..ToolSpec::new(tool_number, ToolKind::Flat, d)
    };
    let flank = plain("TA").map(|angle| 2.0 * angle);
    match entry["type"].as_str().unwrap_or_default() {
        "ball end mill" => spec.kind = ToolKind::Ball,
        "flat end mill" | "bull nose end mill" | "face mill" => {
            spec.r = mm("RE");
            spec.kind = if spec.r.is_some() { ToolKind::Bull } else { ToolKind::Flat };
        }
        "tapered mill" => (spec.kind, spec.angle, spec.r) = (ToolKind::Tapered, flank, mm("RE")),
        "chamfer mill" => (spec.kind, spec.angle, spec.tip) = (ToolKind::Vee, flank, mm("tip-diameter")),
        "spot drill" | "counter sink" | "center drill" => {
            (spec.kind, spec.angle, spec.tip) =
                (ToolKind::Vee, plain("SIG"), mm("tip-diameter").filter(|&tip| tip < d));
        }
        "drill" => (spec.kind, spec.angle) = (ToolKind::Drill, plain("SIG")),
        "slot mill" => (spec.kind, spec.r) = (ToolKind::Tslot, mm("RE")),
        "dovetail mill" => (spec.kind, spec.angle) = (ToolKind::Dovetail, plain("TA").map(|angle| 90.0 - angle)),
        "lollipop mill" => (spec.kind, spec.neck) = (ToolKind::Lollipop, spec.shank.take()),
        "reamer" | "boring bar" | "counter bore" | "thread mill" | "tap right hand" | "tap left hand" => {}
        _ => return Err("is of a type that milltwin has no shape for"),
    }
    if let (Some(shoulder), Some(flute), Some(_)) = (mm("shoulder-length"), spec.flute, spec.shank)
        && shoulder > flute
        && (matches!(spec.kind, ToolKind::Flat | ToolKind::Ball | ToolKind::Bull | ToolKind::Drill)
            || mm("shoulder-diameter").is_some())
    {
        (spec.reach, spec.neck) = (Some(shoulder.min(stickout.unwrap_or(shoulder))), mm("shoulder-diameter"));
    }
    // A stepped or tapered shaft counts at its widest, which can hide no collision.
    let shaft = stages(&entry["shaft"], unit).into_iter().map(|stage| stage.d.max(stage.top_d.unwrap_or(0.0)));
    if let Some(widest) = shaft.reduce(f64::max).filter(|&widest| widest > spec.shank.or(spec.neck).unwrap_or(d)) {
        let shoulder = mm("shoulder-length").or(spec.flute).filter(|_| spec.neck.is_some());
        (spec.shank, spec.reach) = (Some(widest), spec.reach.or(shoulder));
    }
    Ok(spec)
}

fn stages(part: &Value, tool_unit: f64) -> Vec<HolderStage> {
    let unit = unit_of(part).unwrap_or(tool_unit);
    let stage = |segment: &Value| {
        let mm = |key: &str| number(&segment[key]).filter(|&value| value > 0.0).map(|value| value * unit);
        let d = mm("lower-diameter")?;
        Some(HolderStage { d, top_d: mm("upper-diameter").filter(|&top| top != d), length: mm("height")? })
    };
    part["segments"].as_array().into_iter().flatten().filter_map(stage).collect()
}
