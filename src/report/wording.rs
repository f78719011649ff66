//! A finding in plain words: what hit what, and what would fix it.

use super::{Locale, short, step_title};
use crate::collision::Party;
use crate::job::Prepared;
use crate::machine::{Axis, OvertravelCause};
use crate::tool::ToolPart;
use crate::twin::{Detail, Finding, FindingKind, Misuse, Record, Strain};
use std::path::Path;

/// What is added to the least stick-out before it is advised.
const CLEARANCE_MM: f64 = 1.0;

pub struct Wording {
    pub title: String,
    pub what: String,
    pub remedy: String,
}

impl Wording {
    /// With the run's record, a remedy can name a stick-out.
    pub fn of(finding: &Finding, prepared: &Prepared, record: Option<&Record>, locale: Locale) -> Self {
        let (kind, step, units) = (finding.kind.name(), finding.step(prepared), locale.units);
        let tool = step.map_or(0, |step| prepared.toolpath.steps[step].tool);
        let what = match finding.detail {
            Detail::Contact(bodies) => {
                let [first, second] = bodies.map(|body| body_name(body, tool, prepared, locale).into());
                locale.fill(&format!("{kind}-what"), [("first", first), ("second", second)])
            }
            Detail::Overtravel(cause) => overtravel(cause, locale),
            Detail::Missing { depth_mm } => {
                locale.fill(&format!("{kind}-what"), [("depth", units.length(depth_mm).into())])
            }
            Detail::Overload { rate, limit } => {
                let [rate, limit] = [rate, limit].map(|rate| units.removal_rate(rate).into());
                locale.fill("overload-what", [("tool", tool.into()), ("rate", rate), ("limit", limit)])
            }
            Detail::Excess { strain, value, limit } => excess(strain, [value, limit], tool, locale),
            Detail::Misuse(misuse @ Misuse::TooFast { limit }) => {
                locale.fill(misuse_key(misuse), [("tool", tool.into()), ("limit", short(limit, 0).into())])
            }
            Detail::Misuse(misuse) => locale.fill(misuse_key(misuse), [("tool", tool.into())]),
            Detail::Unchecked(ref diagnostic) => {
                locale.fill(&format!("{kind}-what"), [("cause", diagnostic.message.as_str().into())])
            }
        };
        let remedy = longer_tool(finding, prepared, record, locale).unwrap_or_else(|| match finding.detail {
            Detail::Overtravel(OvertravelCause::Limit { axis, .. }) => {
                machine_coordinates(finding, axis, prepared, locale)
                    .unwrap_or_else(|| locale.text("overtravel-limit-remedy"))
            }
            Detail::Excess { strain, .. } if !strain.needs_material() => locale.text("overload-passes-remedy"),
            Detail::Overload { rate, limit } | Detail::Excess { value: rate, limit, .. } => {
                locale.fill("overload-remedy", [("percent", (100.0 * limit / rate).floor().into())])
            }
            Detail::Misuse(misuse) => locale.text(&format!("{}-remedy", misuse_key(misuse))),
            _ => locale.text(&format!("{kind}-remedy")),
        });
        let is_guesswork = finding.kind == FindingKind::RapidIntoStock && prepared.assumed.stock.is_some();
        let remedy =
            if is_guesswork { locale.fill("assumed-stock-remedy", [("remedy", remedy.into())]) } else { remedy };
        Self { title: locale.text(kind), what: capitalised(&what), remedy }
    }
}

/// For example `Line 12 · Rough pocket`.
pub fn finding_place(finding: &Finding, prepared: &Prepared, locale: Locale) -> String {
    let line = finding.place(prepared).map(|(source, line)| {
        let line = locale.fill("place-line", [("line", line.into())]);
        let file = prepared.toolpath.sources.get(usize::from(source)).filter(|_| source > 0);
        match file.and_then(|file| Path::new(&file.name).file_name()) {
            Some(name) => format!("{} · {line}", name.to_string_lossy()),
            None => line,
        }
    });
    let step = finding.step(prepared).map(|step| step_title(prepared, step, locale));
    line.into_iter()
        .chain(step)
        .reduce(|line, step| format!("{line} · {step}"))
        .unwrap_or_else(|| locale.text("place-job"))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn body_name(body: Party, tool: u32, prepared: &Prepared, locale: Locale) -> String {
    let named = |key: &str, name: &str| locale.fill(key, [("name", name.into())]);
    match body {
        Party::Tool(ToolPart::Cutter) => locale.fill("body-cutter", [("tool", tool.into())]),
        Party::Tool(ToolPart::Shank) => locale.fill("body-shank", [("tool", tool.into())]),
        Party::Tool(ToolPart::Holder) => locale.fill("body-holder", [("tool", tool.into())]),
        Party::Part(index) => named("body-part", prepared.machine().map_or("", |machine| &machine.parts[index].name)),
        Party::Stock => locale.text("body-stock"),
        Party::Fixture(index) => match &prepared.fixtures[index].name {
            Some(name) => named("body-fixture", name),
            None => locale.fill("body-fixture-number", [("number", (index + 1).into())]),
        },
        Party::Support(_) => locale.text("body-vice"),
        Party::Attachment => locale.fill("body-attachment", [("tool", tool.into())]),
    }
}

fn excess(strain: Strain, amounts: [f64; 2], tool: u32, locale: Locale) -> String {
    let (key, [value, limit]) = match strain {
        Strain::Force => ("overload-force", amounts.map(|newtons| locale.units.force(newtons))),
        Strain::Power => ("overload-power", amounts.map(|watts| locale.units.power(watts))),
        Strain::Depth => ("overload-depth", amounts.map(|mm| locale.units.length(mm))),
        Strain::Width => ("overload-width", amounts.map(|mm| locale.units.length(mm))),
    };
    locale.fill(key, [("tool", tool.into()), ("value", value.into()), ("limit", limit.into())])
}

fn misuse_key(misuse: Misuse) -> &'static str {
    match misuse {
        Misuse::DraggedDrill => "misuse-drill",
        Misuse::TapInSolid => "misuse-tap",
        Misuse::Backwards => "misuse-backwards",
        Misuse::TooFast { .. } => "misuse-speed",
    }
}

/// Moving the part cannot help a move that is given in machine coordinates.
fn machine_coordinates(finding: &Finding, axis: Axis, prepared: &Prepared, locale: Locale) -> Option<String> {
    let (waypoint, unit) = (&prepared.toolpath.waypoints[finding.waypoint?], prepared.machine()?.unit_of(axis)?);
    let [low, high] = unit.limits.map(|end| locale.units.length(end - unit.home).into());
    let values = [("axis", axis.to_string().into()), ("low", low), ("high", high)];
    (!axis.is_rotary() && waypoint.anchors.is_on_machine(axis.component()))
        .then(|| locale.fill("overtravel-g53-remedy", values))
}

fn overtravel(cause: OvertravelCause, locale: Locale) -> String {
    match cause {
        OvertravelCause::Limit { axis, limit, value } => {
            let amount = |n: f64| if axis.is_rotary() { format!("{}°", short(n, 3)) } else { locale.units.length(n) };
            let [excess, limit] = [(value - limit).abs(), limit].map(|n| amount(n).into());
            locale.fill("overtravel-limit", [("axis", axis.to_string().into()), ("excess", excess), ("limit", limit)])
        }
        OvertravelCause::MissingAxis(axis) => {
            locale.fill("overtravel-missing-axis", [("axis", axis.to_string().into())])
        }
        OvertravelCause::Direction(axis) => {
            locale.fill("overtravel-direction", [("direction", axis.to_array().map(|n| short(n, 3)).join(", ").into())])
        }
        OvertravelCause::Position => locale.text("overtravel-position"),
    }
}

/// The remedies that can name a length.
fn longer_tool(finding: &Finding, prepared: &Prepared, record: Option<&Record>, locale: Locale) -> Option<String> {
    let (step, length) = (finding.step(prepared)?, |mm: f64| locale.units.length(mm).into());
    let tool = prepared.tool_of(step)?;
    match finding.kind {
        FindingKind::HolderCollision if finding.bodies(prepared).contains(&Party::Tool(ToolPart::Holder)) => {
            let least = Some(record?.steps[step].min_stickout_mm).filter(|&least| least > tool.stickout)?;
            let advised = (least + CLEARANCE_MM - 1e-3).ceil();
            Some(locale.fill("stickout-remedy", [("needed", length(advised)), ("now", length(tool.stickout))]))
        }
        FindingKind::ShankCollision => Some(locale.fill("flute-remedy", [("flute", length(tool.flute))])),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Job;
    use crate::job::tests::{SHORT_TOOL, job, prepared};

    #[test]
    fn overtravel_in_machine_coordinates_names_their_range() {
        let remedy = |blocks| {
            let prepared = prepared(&Job { machine: Some("vmc".into()), ..job(blocks, SHORT_TOOL) });
            let trip = &prepared.motion.overtravel[0];
            let (kind, detail) = (FindingKind::Overtravel, Detail::Overtravel(trip.cause));
            let finding = Finding::during(&prepared, [trip.from, trip.to], kind, detail);
            Wording::of(&finding, &prepared, None, Locale::default()).remedy
        };
        assert!(remedy("G0 X0 Y0 Z30; G53 G0 X100").contains("X runs from -850 mm to 0 mm"));
        assert!(remedy("G0 X0 Y0 Z30; X900").contains("set the part elsewhere"));
    }
}
