//! The comments in which milltwin writes down tools, stock and steps, and reads them back. They are always in mm.

use super::number::Decimal;
use super::recorder::Recorder;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, parse_number, parse_numbers};
use crate::geometry::Solid;
use crate::tool::{Attachment, HolderStage, ToolSpec};
use crate::toolpath::{Action, Toolpath};
use std::collections::{BTreeMap, BTreeSet};

const MARK: &str = "MILLTWIN";

/// Keeps a comment within the 255 bytes that a control's line may have.
const LONGEST_TEXT_BYTES: usize = 180;

/// Users' text with nothing that could end a comment, a line or a tape, in any of the languages.
pub fn plain_text(text: &str) -> String {
    let safe = |c: char| match c {
        '(' => '[',
        ')' => ']',
        ';' => ',',
        '%' | '$' | '\u{2028}' | '\u{2029}' => ' ',
        _ if c.is_control() => ' ',
        _ => c,
    };
    text[..text.floor_char_boundary(LONGEST_TEXT_BYTES)].chars().map(safe).collect::<String>().trim().to_owned()
}

fn list(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| Decimal::bare(number).to_string()).collect::<Vec<_>>().join(",")
}

pub fn step(name: &str) -> String {
    format!("{MARK} STEP {}", plain_text(name))
}

pub fn reclamp() -> String {
    format!("{MARK} RECLAMP")
}

/// The stock, unless it is a mesh, and the tools that the steps use.
pub fn header(toolpath: &Toolpath) -> Vec<String> {
    let mut lines = Vec::new();
    match toolpath.stock {
        Some(Solid::Box(bounds)) => {
            lines.push(format!(
                "STOCK box:{}",
                list([bounds.min, bounds.max].iter().flat_map(|corner| corner.to_array()))
            ));
        }
        Some(Solid::Cylinder { base, height, radius }) => {
            lines.push(format!("STOCK cylinder:{}", list([base.x, base.y, base.z, base.z + height, 2.0 * radius])));
        }
        Some(Solid::Mesh(_)) | None => {}
    }
    let used: BTreeSet<u32> = toolpath.steps.iter().map(|step| step.tool).collect();
    for (&number, tool) in toolpath.tools.iter().filter(|(number, _)| used.contains(number)) {
        lines.extend(tool_lines(tool.spec.clone()).into_iter().map(|(key, text)| format!("{key} {number}:{text}")));
    }
    lines.into_iter().map(|line| format!("{MARK} {line}")).collect()
}

fn tool_lines(mut spec: ToolSpec) -> Vec<(&'static str, String)> {
    let mut words = vec![spec.kind.name().to_owned()];
    words.extend(spec.numbers().iter().filter_map(|(key, value)| Some(format!("{key}={}", Decimal::bare((**value)?)))));
    words.extend(spec.teeth.map(|teeth| format!("teeth={teeth}")));
    words.extend(
        (!spec.pitches.is_empty()).then(|| format!("pitches={}", list(spec.pitches.clone()).replace(',', "+"))),
    );
    let mut lines = vec![("TOOL", words.join(","))];
    lines.extend(spec.name.iter().map(|name| ("NAME", plain_text(name))));
    lines.extend(spec.profile.iter().map(|point| ("PROFILE", list(point.iter().copied()))));
    lines.extend(
        spec.holder.iter().map(|stage| ("HOLDER", list([stage.d, stage.top_d.unwrap_or(stage.d), stage.length]))),
    );
    for attachment in &spec.attachments {
        lines.push(("ATTACHMENT", list([attachment.bottom, attachment.top])));
        lines.extend(attachment.outline.iter().map(|&point| ("OUTLINE", list(point))));
    }
    lines
}

#[derive(Default)]
pub struct Annotations {
    /// With the line that describes each.
    tools: BTreeMap<u32, (ToolSpec, u32)>,
}

impl Annotations {
    /// Whether `comment` is one of ours. A faulty one is reported and passed over.
    pub fn read(&mut self, comment: &str, recorder: &mut Recorder) -> Result<bool> {
        let Some((mark, rest)) = comment.split_at_checked(MARK.len()) else { return Ok(false) };
        if !mark.eq_ignore_ascii_case(MARK) {
            return Ok(false);
        }
        let (key, text) = rest.trim().split_once(char::is_whitespace).unwrap_or((rest.trim(), ""));
        match key.to_ascii_uppercase().as_str() {
            "STEP" => recorder.name_step(text.trim()),
            "RECLAMP" => recorder.event(Action::Reclamp)?,
            key @ ("STOCK" | "TOOL" | "NAME" | "PROFILE" | "HOLDER" | "ATTACHMENT" | "OUTLINE") => {
                if let Err(error) = self.describe(key, text.trim(), recorder) {
                    recorder.say("bad-annotation", recorder.line, Diagnostic::warning, || {
                        format!("this comment is passed over: {}", error.message)
                    });
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn describe(&mut self, key: &str, text: &str, recorder: &mut Recorder) -> Result<()> {
        let bad = |message: &str| Diagnostic::error("bad-annotation", message);
        if key == "STOCK" {
            let shape = text.to_ascii_lowercase();
            // A comment must not make us open a file.
            if !shape.starts_with("box:") && !shape.starts_with("cylinder:") {
                return Err(bad("the stock is `box:X0,Y0,Z0,X1,Y1,Z1` or `cylinder:X,Y,Z0,Z1,D`"));
            }
            recorder.path.stock = Some(Solid::parse(&shape, "".as_ref(), &mut Diagnostics::default())?);
            return Ok(());
        }
        if key == "TOOL" {
            let spec: ToolSpec = text.parse()?;
            self.tools.insert(spec.number, (spec, recorder.line));
            return Ok(());
        }
        let tool =
            text.split_once(':').and_then(|(number, text)| Some((self.tools.get_mut(&number.parse().ok()?)?, text)));
        let ((spec, _), text) = tool.ok_or_else(|| bad("it must begin with the number of a TOOL above it"))?;
        match key {
            "NAME" => spec.name = Some(text.to_owned()),
            "PROFILE" => {
                spec.profile.push(text.split(',').map(|word| parse_number(word, "a point")).collect::<Result<_>>()?)
            }
            "HOLDER" => {
                let [d, top_d, length] = parse_numbers(text, "D,TOP_D,LENGTH")?;
                spec.holder.push(HolderStage { d, top_d: (top_d != d).then_some(top_d), length });
            }
            "ATTACHMENT" => {
                let [bottom, top] = parse_numbers(text, "BOTTOM,TOP")?;
                spec.attachments.push(Attachment { outline: Vec::new(), bottom, top });
            }
            _ => {
                let attachment = spec.attachments.last_mut().ok_or_else(|| bad("OUTLINE must follow an ATTACHMENT"))?;
                attachment.outline.push(parse_numbers(text, "X,Y")?);
            }
        }
        Ok(())
    }

    /// Puts a tool in the toolpath, if it has been described.
    pub fn adopt(&mut self, number: u32, recorder: &mut Recorder) {
        if let Some((spec, line)) = self.tools.remove(&number) {
            recorder.describe_tool(&spec, line);
        }
    }
}
