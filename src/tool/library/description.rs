//! What can be told of a tool from words such as `1/4" DIA. X .032" RADIUS BULLNOSE E.M.`.

use super::MM_PER_INCH;
use super::gauges::{letter_drill_mm, number_drill_mm};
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
        &["MILL", "EM", "BULL", "FLAT", "FACE", "FREZA", "FRAESER", "FRÄSER", "REAM", "TAP", "BORING", "FLUTE", "FL"],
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
    let text = text[..text.floor_char_boundary(400)]
        .to_uppercase()
        .replace("E.M.", " EM ")
        .replace(['Ø', '⌀'], " DIA=")
        .replace('°', " DEG ");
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

impl Item {
    fn size(&self) -> Option<Size> {
        if let Self::Number(size) = self { Some(*size) } else { None }
    }

    /// A long sign may be part of a word, as in ENDMILL.
    fn shows(&self, signs: &[&str]) -> bool {
        let fits = |word: &str, sign: &str| if sign.len() <= 3 { word == sign } else { word.contains(sign) };
        matches!(self, Self::Word(word) if signs.iter().any(|sign| fits(word, sign)))
    }
}

struct Items(Vec<Item>);

impl Items {
    fn has(&self, signs: &[&str]) -> bool {
        self.0.iter().any(|item| item.shows(signs))
    }

    /// An "end mill with chamfers" is an end mill.
    fn kind(&self) -> Option<ToolKind> {
        let head = || self.0.iter().take_while(|item| !item.shows(&["WITH"]));
        KINDS.iter().find(|(signs, _)| head().any(|item| item.shows(signs))).map(|&(_, kind)| kind)
    }

    fn gauge(&self) -> Option<f64> {
        self.0.windows(2).find_map(|pair| match pair {
            [mark, Item::Number(size)] if mark.shows(&["#", "NO"]) => number_drill_mm(size.value),
            [mark, Item::Word(letter)] if mark.shows(&["LET", "LTR", "LETTER"]) => letter_drill_mm(letter),
            _ => None,
        })
    }

    /// Strikes out the size that has one of these words before or after it, so that the first left is the diameter.
    fn take(&mut self, before: &[&str], after: &[&str]) -> Option<Size> {
        let index = self.0.windows(2).rposition(|pair| match pair {
            [Item::Word(word), Item::Number(_)] => before.contains(&word.as_str()),
            [Item::Number(_), Item::Word(word)] => after.contains(&word.as_str()),
            _ => false,
        })?;
        let pair = &mut self.0[index..index + 2];
        let size = pair.iter().find_map(Item::size);
        pair.fill(Item::Word(String::new()));
        size
    }
}

impl Description {
    pub fn of(text: &str) -> Self {
        let mut items = Items(items(text));
        let (kind, is_taper) = (items.kind(), items.has(&["TAPER"]));
        // Fusion's TAPER is the point's whole angle for a drill or a countersink, and one flank's for a mill.
        let flanks = if is_taper && !items.has(&["DRILL", "SINK"]) { 2.0 } else { 1.0 };
        let gauge =
            items.gauge().filter(|_| kind == Some(ToolKind::Drill)).map(|value| Size { value, unit: Some(1.0) });
        while items.take(&["T", "H", "#", "NO", "TOOL", "OFF", "LEN", "ZMIN", "OP", "OPERATION"], &[]).is_some() {}
        let teeth = items.take(&[], &["FL", "FLUTE", "FLUTES", "FLT", "F"]).map(|size| size.value as u32);
        let angle = items.take(&["TAPER"], &["DEG", "DEGREE", "DEGREES"]).map(|size| flanks * size.value);
        let flute = items.take(&[], &["LOC"]);
        let corner = (items.take(&["CR"], &[]))
            .or_else(|| items.take(&[], &["RADIUS", "RAD", "CORNER", "CR"]))
            .or_else(|| items.take(&["R", "RAD", "RADIUS"], &[]));
        let named = (items.take(&[], &["DIA", "DIAMETER"]))
            .or_else(|| items.take(&["DIA", "DIAMETER"], &[]))
            .or_else(|| items.take(&["D"], &[]));
        Self {
            kind,
            name: text.trim().to_owned(),
            diameter: named.or(gauge).or(items.0.iter().find_map(Item::size)),
            corner,
            flute,
            angle,
            teeth: teeth.filter(|teeth| (1..50).contains(teeth)),
            names_diameter: named.is_some(),
        }
    }

    /// The diameter in mm, if the words give its unit.
    pub fn stated_diameter(&self) -> Option<f64> {
        self.diameter.and_then(|size| Some(size.value * size.unit?))
    }

    pub fn is_in_inches(&self) -> bool {
        self.diameter.is_some_and(|size| size.unit == Some(MM_PER_INCH))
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
