//! What users say of a tool, on the command line or in TOML.

use crate::diagnostic::{Diagnostic, Result, did_you_mean, parse_number};
use glam::DVec2;
use serde::{Deserialize, Serialize};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ToolKind {
    #[default]
    Flat,
    Ball,
    Bull,
    Tapered,
    Vee,
    Drill,
    Tslot,
    Dovetail,
    Lollipop,
    Profile,
}

impl ToolKind {
    /// Each kind with its name in files and flags, and its noun in a sentence.
    pub const ALL: [(Self, &'static str, &'static str); 10] = [
        (Self::Flat, "flat", "flat end mill"),
        (Self::Ball, "ball", "ball end mill"),
        (Self::Bull, "bull", "bull-nose end mill"),
        (Self::Tapered, "tapered", "tapered end mill"),
        (Self::Vee, "vee", "vee cutter"),
        (Self::Drill, "drill", "drill"),
        (Self::Tslot, "tslot", "T-slot cutter"),
        (Self::Dovetail, "dovetail", "dovetail cutter"),
        (Self::Lollipop, "lollipop", "lollipop cutter"),
        (Self::Profile, "profile", "form cutter"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn noun(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

/// One cylinder or cone of a holder, from the face up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HolderStage {
    pub d: f64,
    /// The diameter at the spindle's end, for a cone.
    pub top_d: Option<f64>,
    pub length: f64,
}

/// A prism that travels with the holder without turning, such as a coolant block or an angle head's body.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attachment {
    /// X and Y from the tool's axis. The convex hull of the points is used.
    pub outline: Vec<[f64; 2]>,
    /// Heights above the holder's face.
    pub bottom: f64,
    pub top: f64,
}

impl Attachment {
    /// How far it reaches from the tool's axis.
    pub fn radius(&self) -> f64 {
        self.convex_outline().iter().map(|corner| corner.length()).fold(0.0, f64::max)
    }

    /// The convex hull of the outline, counter-clockwise.
    pub fn convex_outline(&self) -> Vec<DVec2> {
        let mut points: Vec<DVec2> = self.outline.iter().map(|&point| point.into()).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let half = |points: &mut dyn Iterator<Item = &DVec2>| {
            let mut chain: Vec<DVec2> = Vec::new();
            for &point in points {
                while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - b) <= 0.0) {
                    chain.pop();
                }
                chain.push(point);
            }
            chain.pop();
            chain
        };
        [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
    }
}

/// A tool as described, in mm and degrees. `docs/tools.md` explains each key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolSpec {
    pub number: u32,
    pub name: Option<String>,
    #[serde(default)]
    pub kind: ToolKind,
    /// The largest cutting diameter; for `tapered`, the diameter at the tip.
    pub d: Option<f64>,
    /// The corner radius.
    pub r: Option<f64>,
    /// The included angle; for `dovetail`, the angle between the flank and the bottom.
    pub angle: Option<f64>,
    /// The diameter of the flat at the point of a `vee` or a `drill`.
    pub tip: Option<f64>,
    pub flute: Option<f64>,
    pub stickout: Option<f64>,
    /// The diameter above the flutes.
    pub neck: Option<f64>,
    /// From the tip to where the neck ends and the shank begins.
    pub reach: Option<f64>,
    /// From the tip to where a tapered neck has grown to the shank's diameter.
    pub shoulder: Option<f64>,
    pub shank: Option<f64>,
    pub teeth: Option<u32>,
    pub helix: Option<f64>,
    /// The removal rate in mm³/min above which the tool is overloaded.
    pub max_mrr: Option<f64>,
    /// Likewise the force in N, and the depth and the width of cut.
    pub max_force: Option<f64>,
    pub max_depth: Option<f64>,
    pub max_width: Option<f64>,
    /// How far the cutter's axis is off the spindle's, and in which direction from the first tooth.
    pub runout: Option<f64>,
    pub runout_angle: Option<f64>,
    /// Young's modulus in GPa.
    pub modulus: Option<f64>,
    /// The angle from each tooth to the one that follows it, if they are uneven.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pitches: Vec<f64>,
    /// For `profile`: `[radius, height]` points from the tip up. A third number is the radius of an arc to that
    /// point, positive where it bulges out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub holder: Vec<HolderStage>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
}

impl ToolSpec {
    pub fn new(number: u32, kind: ToolKind, diameter: f64) -> Self {
        Self { number, kind, d: Some(diameter), ..Self::default() }
    }

    /// A flat end mill made into what a corner radius and one flank's angle from the axis make of it.
    pub fn with_corner_and_taper(self, corner: f64, flank_degrees: f64) -> Self {
        let is_ball = self.d.is_some_and(|d| (corner - d / 2.0).abs() < 2e-3);
        let r = (corner > 0.0).then_some(corner);
        match r {
            _ if flank_degrees > 0.0 => Self { kind: ToolKind::Tapered, angle: Some(2.0 * flank_degrees), r, ..self },
            Some(_) if is_ball => Self { kind: ToolKind::Ball, ..self },
            Some(_) => Self { kind: ToolKind::Bull, r, ..self },
            None => self,
        }
    }

    /// Every plain number, by its key.
    pub fn numbers(&mut self) -> [(&'static str, &mut Option<f64>); 18] {
        [
            ("d", &mut self.d),
            ("r", &mut self.r),
            ("angle", &mut self.angle),
            ("tip", &mut self.tip),
            ("flute", &mut self.flute),
            ("stickout", &mut self.stickout),
            ("neck", &mut self.neck),
            ("reach", &mut self.reach),
            ("shoulder", &mut self.shoulder),
            ("shank", &mut self.shank),
            ("helix", &mut self.helix),
            ("max_mrr", &mut self.max_mrr),
            ("max_force", &mut self.max_force),
            ("max_depth", &mut self.max_depth),
            ("max_width", &mut self.max_width),
            ("runout", &mut self.runout),
            ("runout_angle", &mut self.runout_angle),
            ("modulus", &mut self.modulus),
        ]
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "name" => self.name = Some(value.to_owned()),
            "teeth" => self.teeth = Some(value.parse().map_err(|_| bad("`teeth` must be a whole number"))?),
            "holder" => self.holder = value.split('+').map(parse_stage).collect::<Result<_>>()?,
            "pitches" => {
                self.pitches =
                    value.split('+').map(|angle| parse_number(angle, "each of `pitches`")).collect::<Result<_>>()?
            }
            _ => {
                let mut numbers = self.numbers();
                let Some((_, number)) = numbers.iter_mut().find(|(name, _)| *name == key) else {
                    let known = numbers.iter().map(|(name, _)| *name).chain(["name", "teeth", "holder", "pitches"]);
                    return Err(bad(format!("unknown key `{key}`{}", did_you_mean(key, known))));
                };
                **number = Some(parse_number(value, &format!("`{key}`"))?);
            }
        }
        Ok(())
    }
}

pub(super) fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-tool", message)
}

/// `40x50` is a cylinder and `20-32x40` a cone.
fn parse_stage(text: &str) -> Result<HolderStage> {
    let (diameters, length) =
        text.split_once(['x', 'X', '×']).ok_or_else(|| bad("`holder` is diameter x length, such as 40x50"))?;
    let (bottom, top) = diameters.split_once('-').map_or((diameters, None), |(bottom, top)| (bottom, Some(top)));
    Ok(HolderStage {
        d: parse_number(bottom, "the holder's diameter")?,
        top_d: top.map(|top| parse_number(top, "the holder's diameter")).transpose()?,
        length: parse_number(length, "the holder's length")?,
    })
}

fn parse_flag(text: &str) -> Result<ToolSpec> {
    let form = || bad("write NUMBER:KIND,d=DIAMETER, such as 1:flat,d=10,flute=25,stickout=40,holder=40x50");
    let (number, rest) = text.split_once(':').ok_or_else(form)?;
    let number = number.trim().trim_start_matches(['T', 't']).parse().map_err(|_| form())?;
    let mut words = rest.split(',').map(str::trim).filter(|word| !word.is_empty());
    let kind = words.next().ok_or_else(form)?;
    let Some(&(kind, ..)) = ToolKind::ALL.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(kind)) else {
        return Err(bad(format!("unknown kind `{kind}`{}", did_you_mean(kind, ToolKind::ALL.map(|kind| kind.1)))));
    };
    let mut spec = ToolSpec { number, kind, ..ToolSpec::default() };
    for word in words {
        let (key, value) =
            word.split_once('=').ok_or_else(|| bad(format!("`{word}` is not KEY=VALUE; decimals take a point")))?;
        spec.set(&key.trim().to_lowercase(), value.trim())?;
    }
    Ok(spec)
}

impl FromStr for ToolSpec {
    type Err = Diagnostic;

    /// Reads `NUMBER:KIND,key=value,...`.
    fn from_str(text: &str) -> Result<Self> {
        parse_flag(text).map_err(|error| bad(format!("tool `{text}`: {}", error.message)))
    }
}
