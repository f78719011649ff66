//! What can be told of a tool from words such as `1/4" DIA. X .032" RADIUS BULLNOSE E.M.`.

use super::MM_PER_INCH;
use crate::tool::{ToolKind, ToolSpec};

/// In the order in which they decide: a "ball end mill" is no flat one, and a "tap drill" is no tap.
const KINDS: [(&[&str], ToolKind); 8] = [
    (&["LOLLIPOP"], ToolKind::Lollipop),
    (&["DOVETAIL"], ToolKind::Dovetail),
    (&["TSLOT", "WOODRUFF", "KEYSEAT"], ToolKind::Tslot),
    (&["TAPERED"], ToolKind::Tapered),
    (&["BALL", "KUGEL", "SPHERICAL"], ToolKind::Ball),
    (
        &["CHAMFER", "COUNTERSINK", "CSINK", "VBIT", "VEE", "ENGRAV", "SPOT", "CENTERDRILL", "CENTREDRILL"],
        ToolKind::Vee,
    ),
    (&["DRILL", "DRL", "BOHRER", "SVERLO"], ToolKind::Drill),
    (
        &["MILL", "EM", "BULL", "FLAT", "FACE", "FREZA", "FRAESER", "FRÄSER", "REAM", "TAP", "BOR", "FLUTE", "FL"],
        ToolKind::Flat,
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
struct Size {
    value: f64,
    /// Millimetres in its unit, where the words say.
    unit: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
enum Item {
    Word(String),
    Number(Size),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    pub kind: Option<ToolKind>,
    pub name: String,
    diameter: Option<Size>,
    corner: Option<Size>,
    flute: Option<Size>,
    angle: Option<f64>,
    teeth: Option<u32>,
    /// Whether the diameter is called one, and is not just the first size.
    pub names_diameter: bool,
}

/// Words and numbers, with fractions and units worked into the numbers.
fn items(text: &str) -> Vec<Item> {
    let text = text.to_uppercase().replace("E.M.", " EM ").replace(['Ø', '⌀'], " DIA=").replace('°', " DEG ");
    let text = text
        .replace("V-", "V")
        .replace("T-SLOT", "TSLOT")
        .replace("COUNTER S", "COUNTERS")
        .replace("R DRILL", "RDRILL");
    let (mut items, mut rest) = (Vec::new(), text.as_str());
    while let Some(first) = rest.chars().next() {
        let run = |fits: fn(char) -> bool| rest.find(|c| !fits(c)).unwrap_or(rest.len());
        let numeric = &rest[..run(|c| c.is_ascii_digit() || matches!(c, '.' | '/' | ','))];
        let length = if let Some(size) = size(numeric) {
            items.push(Item::Number(size));
            numeric.len()
        } else if first.is_alphabetic() || matches!(first, '"' | '#') {
            let length = run(char::is_alphabetic).max(1);
            match (&rest[..length], items.last_mut()) {
                ("\"" | "IN" | "INCH", Some(Item::Number(size))) => size.unit = Some(MM_PER_INCH),
                ("MM", Some(Item::Number(size))) => size.unit = Some(1.0),
                (word, _) => items.push(Item::Word(word.to_owned())),
            }
            length
        } else {
            first.len_utf8()
        };
        rest = &rest[length..];
        // As in 1-1/4.
        if let [.., Item::Number(whole), Item::Number(part)] = &mut items[..]
            && numeric.contains('/')
            && whole.unit.is_none()
            && [1.0, 2.0, 3.0].contains(&whole.value)
            && text[..text.len() - rest.len() - length].ends_with('-')
        {
            *whole = Size { value: whole.value + part.value, ..*part };
            items.pop();
        }
    }
    items
}

fn size(text: &str) -> Option<Size> {
    let number = |text: &str| text.trim_end_matches(',').replace(',', ".").parse::<f64>().ok();
    if text.starts_with(',') {
        return None;
    }
    match text.split_once('/') {
        Some((above, below)) => Some(Size { value: number(above)? / number(below)?, unit: Some(MM_PER_INCH) }),
        None => Some(Size { value: number(text)?, unit: None }),
    }
}

impl Description {
    pub fn of(text: &str) -> Self {
        let mut items = items(text);
        let fits = |word: &str, sign: &str| if sign.len() <= 3 { word == sign } else { word.contains(sign) };
        let has = |signs: &[&str]| {
            items.iter().any(|item| matches!(item, Item::Word(word) if signs.iter().any(|sign| fits(word, sign))))
        };
        let kind = KINDS
            .iter()
            .find(|(signs, _)| has(signs))
            .map(|&(_, kind)| kind)
            .or(has(&["BORING"]).then_some(ToolKind::Flat));
        // Each size is taken out once it is known, so that what is left first is the diameter.
        let mut take = |before: &[&str], after: &[&str]| {
            let index = items.windows(2).rposition(|pair| match pair {
                [Item::Word(word), Item::Number(_)] => before.contains(&word.as_str()),
                [Item::Number(_), Item::Word(word)] => after.contains(&word.as_str()),
                _ => false,
            })?;
            items.drain(index..index + 2).find_map(|item| if let Item::Number(size) = item { Some(size) } else { None })
        };
        for _ in 0..6 {
            take(&["T", "H", "#", "NO", "TOOL", "OFF", "LEN", "ZMIN", "OP", "OPERATION"], &[]);
        }
        let teeth = take(&[], &["FL", "FLUTE", "FLUTES", "FLT", "F"])
            .map(|size| size.value as u32)
            .filter(|teeth| (1..50).contains(teeth));
        let taper = take(&["TAPER"], &[]).map(|size| size.value);
        let angle = take(&[], &["DEG", "DEGREE", "DEGREES"]).map(|size| size.value);
        let flute = take(&[], &["LOC"]);
        let corner = take(&["CR"], &[])
            .or_else(|| take(&[], &["RADIUS", "RAD", "CORNER", "CR"]))
            .or_else(|| take(&["R", "RAD", "RADIUS"], &[]));
        let named =
            take(&[], &["DIA", "DIAMETER"]).or_else(|| take(&["DIA", "DIAMETER"], &[])).or_else(|| take(&["D"], &[]));
        let first = items.iter().find_map(|item| if let Item::Number(size) = item { Some(*size) } else { None });
        // Fusion's TAPER is the point's whole angle for a drill or a countersink, and one flank's for a mill.
        let is_whole = ["DRILL", "SINK"].iter().any(|word| text.to_uppercase().contains(word));
        let angle = taper.map(|taper| if is_whole { taper } else { 2.0 * taper }).or(angle);
        let (name, names_diameter) = (text.trim().to_owned(), named.is_some());
        Self { kind, name, diameter: named.or(first), corner, flute, angle, teeth, names_diameter }
    }

    /// The diameter in mm, if the words give its unit.
    pub fn stated_diameter(&self) -> Option<f64> {
        self.diameter.and_then(|size| Some(size.value * size.unit?))
    }

    /// Sizes that name no unit count `unit` mm. A `diameter` in mm overrides the words.
    pub fn spec(&self, number: u32, unit: f64, diameter: Option<f64>) -> Option<ToolSpec> {
        let mm = |size: Size| size.value * size.unit.unwrap_or(unit);
        let d = diameter.or(self.diameter.map(mm)).filter(|&d| d > 0.0)?;
        let r = self.corner.map(mm).filter(|&r| r > 0.0);
        let kind = match self.kind.unwrap_or_default() {
            ToolKind::Flat if r.is_some_and(|r| (r - d / 2.0).abs() < 2e-3) => ToolKind::Ball,
            ToolKind::Flat if r.is_some() => ToolKind::Bull,
            kind => kind,
        };
        let has_angle = matches!(kind, ToolKind::Vee | ToolKind::Drill | ToolKind::Tapered);
        Some(ToolSpec {
            name: Some(self.name.clone()).filter(|name| !name.is_empty()),
            r: r.filter(|_| matches!(kind, ToolKind::Bull | ToolKind::Tapered | ToolKind::Tslot)),
            angle: self.angle.filter(|_| has_angle),
            flute: self.flute.map(mm),
            teeth: self.teeth,
            ..ToolSpec::new(number, kind, d)
        })
    }
}
