//! Statements to waypoints.

use super::cycle::Cycle;
use super::statement::{Statement, bad, text_word};
use super::tools::Tools;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, Source, limits};
use crate::geometry::MM_PER_INCH;
use crate::program::Context;
use crate::program::arcs::turn_between;
use crate::program::gcode::lexer::{Lexer, TokenKind};
use crate::program::recorder::{ASSUMED_RPM, Recorder};
use crate::toolpath::{Action, Arc, Feed, Orientation, Toolpath, Waypoint};
use glam::{DAffine3, DVec3};
use std::f64::consts::TAU;

/// Coolant, display, tolerances and notes for the post.
const HARMLESS: [&str; 27] = [
    "PAINT",
    "COOLNT",
    "PARTNO",
    "REMARK",
    "TPRINT",
    "MULTAX",
    "MACHIN",
    "END-OF-PATH",
    "END",
    "INTOL",
    "OUTTOL",
    "TOLER",
    "SELECT",
    "SELCTL",
    "PRESEL",
    "SEQNO",
    "CLPRNT",
    "AUXFUN",
    "REWIND",
    "LEADER",
    "OPSKIP",
    "LINTOL",
    "CLAMP",
    "AUTOPS",
    "NOPOST",
    "TOOLNO",
    "SET",
];

/// Words that move the tool or change what points mean, in ways that are not simulated.
const MOVING: [&str; 25] = [
    "RETRCT", "INDEX", "REFSYS", "MACRO", "JUMPTO", "GO", "GOFWD", "GOLFT", "GORGT", "GOBACK", "GOUP", "GODOWN",
    "TRACUT", "COPY", "ROTABL", "ROTHED", "ROTATE", "NURBS", "CNTRL", "POCKET", "CALL", "THREAD", "PROBE", "HELICAL",
    "PREFUN",
];

const INCH_WORDS: [&str; 3] = ["INCHES", "INCH", "IN"];
const MM_WORDS: [&str; 4] = ["MM", "MILLIMETERS", "MILLIMETRES", "METRIC"];

const FEED_WORDS: [(&str, Option<f64>, bool); 6] = [
    ("MMPM", Some(1.0), false),
    ("IPM", Some(MM_PER_INCH), false),
    ("MMPR", Some(1.0), true),
    ("IPR", Some(MM_PER_INCH), true),
    ("PERMIN", None, false),
    ("PERREV", None, true),
];

#[derive(Clone, Copy)]
pub struct Rate {
    mm: f64,
    per_revolution: bool,
}

/// A circle that waits for the GOTO that ends it.
struct Circle {
    centre: DVec3,
    normal: DVec3,
    turns: f64,
}

pub struct Reader<'a> {
    pub context: &'a Context,
    pub recorder: Recorder<'a>,
    pub unit: f64,
    pub tip: DVec3,
    pub axis: DVec3,
    pub rate: Option<Rate>,
    /// The unit and kind of the last feed, which a bare number keeps.
    feed_word: Option<(f64, bool)>,
    /// None until the file mentions the spindle.
    pub rpm: Option<f32>,
    last_rpm: f32,
    pub tools: Tools,
    pub cycle: Option<Cycle>,
    pub cycle_is_on: bool,
    rapid: bool,
    circle: Option<Circle>,
    tangent: Option<DVec3>,
    /// NX turns clockwise about a circle's axis, where APT turns the other way.
    pub is_nx: bool,
    /// The first MSYS is the workpiece's frame. `frame` leads there from the present one.
    first_frame: Option<DAffine3>,
    frame: DAffine3,
    finished: bool,
}

pub fn read(source: std::sync::Arc<Source>, context: &Context, diagnostics: &mut Diagnostics) -> Result<Toolpath> {
    let mut reader = Reader {
        context,
        recorder: Recorder::new(source.clone(), context, diagnostics)?,
        unit: 1.0,
        tip: context.start,
        axis: DVec3::Z,
        rate: None,
        feed_word: None,
        rpm: None,
        last_rpm: ASSUMED_RPM as f32,
        tools: Tools::default(),
        cycle: None,
        cycle_is_on: false,
        rapid: false,
        circle: None,
        tangent: None,
        is_nx: false,
        first_frame: None,
        frame: DAffine3::IDENTITY,
        finished: false,
    };
    reader.find_units(&source.text);
    reader.read_lines(&source.text).map_err(|error| reader.recorder.locate(error))?;
    Ok(reader.recorder.finish())
}

impl Reader<'_> {
    /// NX names no units, but its feeds do.
    fn find_units(&mut self, text: &str) {
        let starts = |line: &&str| {
            line.get(..4).is_some_and(|head| ["UNIT", "FEDR"].iter().any(|word| head.eq_ignore_ascii_case(word)))
        };
        let line = text.lines().map(str::trim).find(starts).and_then(|line| line.split('$').next());
        let first = line.map(Statement::parse).unwrap_or_default();
        if first.has(&["IPM", "IPR"]) || first.has(&INCH_WORDS) {
            self.unit = MM_PER_INCH;
        } else if !first.has(&["MMPM", "MMPR"]) && !first.has(&MM_WORDS) {
            self.recorder
                .say("assumed-units", 0, Diagnostic::note, || "the file names no units; assumed millimetres".into());
        }
    }

    fn read_lines(&mut self, text: &str) -> Result<()> {
        let mut joined = String::new();
        let mut lines = (1..).zip(text.lines().map(str::trim));
        for (number, line) in lines.by_ref() {
            if joined.is_empty() {
                self.recorder.line = number;
            }
            let is_text = text_word(line).is_some();
            let (code, comment) = line.split_once("$$").filter(|_| !is_text).unwrap_or((line, ""));
            self.tools.annotations.read(comment.trim(), &mut self.recorder)?;
            match code.trim_end().strip_suffix('$').filter(|_| !is_text) {
                Some(part) => joined.push_str(part),
                None if code.is_empty() => {}
                None if joined.is_empty() => self.statement(&Statement::parse(code))?,
                None => self.statement(&Statement::parse(&(std::mem::take(&mut joined) + code)))?,
            }
            if self.finished {
                break;
            }
        }
        if !joined.is_empty() || self.circle.is_some() {
            return Err(bad("the file ends in the middle of a statement or a circle"));
        }
        if let Some((number, _)) =
            lines.find(|(_, line)| line.get(..4).is_some_and(|head| head.eq_ignore_ascii_case("GOTO")))
        {
            self.recorder.say_moves_after_end(number);
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        let first = statement.numbers.first().copied();
        match statement.major.as_str() {
            "GOTO" => self.go_to(statement)?,
            "RAPID" => self.rapid = true,
            "FEDRAT" => (self.rate, self.rapid) = (Some(self.rate_in(statement, first)?), false),
            "FROM" | "GOHOME" if first.is_some() => {
                self.rapid = true;
                self.go_to(statement)?;
            }
            "GOHOME" => self.go_home()?,
            "GODLTA" => {
                statement.require_numbers(&[1, 3])?;
                let step = statement.vector(0).map(|step| self.frame.transform_vector3(step));
                self.arrive(self.tip + step.unwrap_or(self.axis * statement.numbers[0]) * self.unit)?;
            }
            "TLAXIS" => self.axis = self.direction(statement, 0)?,
            "INDIRV" => self.tangent = Some(self.direction(statement, 0)?),
            "CIRCLE" | "MOVARC" => self.circle = Some(self.circle_in(statement)?),
            "TLON,GOFWD" if statement.text.to_ascii_uppercase().contains("CIRCLE") => self.go_round(statement)?,
            "CYCLE" => self.set_cycle(statement)?,
            "SPINDL" => self.set_spindle(statement)?,
            "UNITS" | "UNIT" if statement.has(&INCH_WORDS) => self.unit = MM_PER_INCH,
            "UNITS" | "UNIT" if statement.has(&MM_WORDS) => self.unit = 1.0,
            "UNITS" | "UNIT" => {
                return Err(bad(format!("the units must be MM or INCHES, not `{:.40}`", statement.text)));
            }
            "MSYS" => self.set_frame(statement)?,
            // Points stay in the world's frame; only the tool takes the new Z.
            "CSYS" if statement.numbers.len() == 12 => {
                let axis = DVec3::from_array([2, 6, 10].map(|index| statement.numbers[index]));
                self.axis = axis.try_normalize().unwrap_or(self.axis);
            }
            "TRNTYP" if statement.has(&["WORLD"]) => {}
            "ORIGIN" | "TRANS" if statement.numbers.iter().all(|&number| number == 0.0) => {}
            "ORIGIN" | "TRANS" | "TRNTYP" => self.not_simulated(statement),
            "DELAY" => self.wait(first.unwrap_or(0.0), statement.has(&["REV"]))?,
            "STOP" | "OPSTOP" => self.recorder.event(Action::Stop { optional: statement.major == "OPSTOP" })?,
            "PPRINT" | "DISPLY" => self.recorder.event(Action::Message(statement.text.to_owned()))?,
            "INSERT" => self.insert(statement),
            "CUTCOM" => self.recorder.say("assumed-radius-offset", 0, Diagnostic::note, || {
                "CUTCOM is taken to correct for wear only, as the points are the tool's centre".into()
            }),
            "FINI" => self.finished = true,
            major if HARMLESS.contains(&major) => {}
            _ if self.tool_statement(statement)? => {}
            _ => self.unknown(statement)?,
        }
        Ok(())
    }

    fn unknown(&mut self, statement: &Statement) -> Result<()> {
        if statement.major.contains('=') {
            return Err(bad("this is APT source with named geometry; milltwin reads the CL file that APT makes of it"));
        }
        if statement.major.split(',').any(|word| MOVING.contains(&word)) || statement.numbers.len() >= 3 {
            self.not_simulated(statement);
        } else {
            self.recorder.say("unknown-code", &statement.major, Diagnostic::warning, || {
                format!("{:.40} is unknown, and is taken to move nothing", statement.major)
            });
        }
        Ok(())
    }

    /// INSERT hands its text to the control as it is.
    fn insert(&mut self, statement: &Statement) {
        let text = statement.text.trim_matches(['\'', '"', ' ']);
        let kinds: Vec<TokenKind> = Lexer::new(text).map(|token| token.kind).collect();
        let is_word = |kind: &TokenKind| matches!(kind, TokenKind::Word { .. } | TokenKind::Computed { .. });
        let is_gcode = kinds.iter().any(is_word) && !kinds.contains(&TokenKind::Statement);
        // Other controls write their axes in ways that are no G-code, such as `G0 X=5`.
        let begins_as_move = matches!(kinds.first(), Some(TokenKind::Word { letter: b'G' | b'N' | b'X'..=b'Z', .. }))
            && text.contains(['X', 'Y', 'Z', 'x', 'y', 'z']);
        if (is_gcode && kinds.iter().any(may_move)) || (!is_gcode && begins_as_move) {
            self.not_simulated(statement);
        } else if is_gcode {
            self.recorder.say("unknown-code", text, Diagnostic::warning, || {
                format!("the inserted `{text:.40}` is taken to move nothing")
            });
        }
    }

    fn not_simulated(&mut self, statement: &Statement) {
        self.recorder.say("not-simulated", &statement.major, Diagnostic::error, || {
            format!(
                "this {:.40} may move the tool and is not simulated, so the real path may differ from here on",
                statement.major
            )
        });
    }

    pub fn rate_in(&mut self, statement: &Statement, value: Option<f64>) -> Result<Rate> {
        if let Some(&(_, unit, per_revolution)) = FEED_WORDS.iter().find(|(word, ..)| statement.has(&[word])) {
            self.feed_word = Some((unit.unwrap_or(self.unit), per_revolution));
        }
        let (unit, per_revolution) = self.feed_word.unwrap_or((self.unit, false));
        let value = value
            .filter(|value| (1e-6..1e9).contains(value))
            .ok_or_else(|| bad("the feed must be a number above zero"))?;
        Ok(Rate { mm: value * unit, per_revolution })
    }

    pub fn feed(&mut self, rate: Option<Rate>) -> Feed {
        Feed::PerMinute(match rate {
            Some(Rate { mm, per_revolution: true }) => mm * f64::from(self.last_rpm.abs()),
            Some(Rate { mm, .. }) => mm,
            None => self.recorder.assumed_feed(),
        })
    }

    pub fn wait(&mut self, time: f64, in_revolutions: bool) -> Result<()> {
        self.recorder.dwell(if in_revolutions { 60.0 * time / f64::from(self.last_rpm.abs()) } else { time })
    }

    fn set_spindle(&mut self, statement: &Statement) -> Result<()> {
        let mut speed = statement.numbers.first().copied().unwrap_or(self.last_rpm.abs().into());
        if statement.has(&["SFM", "SMM"]) {
            self.recorder.say("assumed-speed", 1, Diagnostic::note, || {
                format!("the speed is a surface speed; assumed {ASSUMED_RPM} rpm")
            });
            speed = ASSUMED_RPM;
        }
        if !(0.0..=1e7).contains(&speed) {
            return Err(bad(format!("{speed} is no speed that a spindle can run")));
        }
        let stops = statement.has(&["OFF", "ORIENT", "LOCK"]) || speed < 1e-3;
        if !stops {
            let reverses = statement.has(&["CCLW"]) || (self.last_rpm < 0.0 && !statement.has(&["CLW"]));
            self.last_rpm = if reverses { -speed } else { speed } as f32;
        }
        self.rpm = Some(if stops { 0.0 } else { self.last_rpm });
        Ok(())
    }

    fn set_frame(&mut self, statement: &Statement) -> Result<()> {
        statement.require_numbers(&[9])?;
        let [origin, x, y] = [0, 3, 6].map(|first| statement.vector(first).unwrap_or_default());
        let (x, z) =
            x.try_normalize().zip(x.cross(y).try_normalize()).ok_or_else(|| bad("the axes of MSYS are parallel"))?;
        let frame = DAffine3::from_cols(x, z.cross(x), z, origin * self.unit);
        let first = *self.first_frame.get_or_insert(frame);
        self.frame = if first == frame { DAffine3::IDENTITY } else { first.inverse() * frame };
        self.axis = self.frame.transform_vector3(DVec3::Z);
        Ok(())
    }

    fn point(&self, point: DVec3) -> DVec3 {
        self.frame.transform_point3(point * self.unit)
    }

    fn direction(&self, statement: &Statement, first: usize) -> Result<DVec3> {
        let direction = statement.vector(first).and_then(|vector| self.frame.transform_vector3(vector).try_normalize());
        direction.ok_or_else(|| bad(format!("the direction in {} is missing or zero", statement.major)))
    }

    fn circle_in(&self, statement: &Statement) -> Result<Circle> {
        let normal = self.direction(statement, 3)? * if self.is_nx { -1.0 } else { 1.0 };
        let turns = statement.after(&["TIMES"]).or(statement.after(&["ANGLE"]).map(|degrees| degrees.abs() / 360.0));
        let turns = turns.map_or(1.0, |turns| (turns - 1e-6).ceil().max(1.0));
        if turns > limits::ARC_TURNS.into() {
            return Err(bad(format!("the circle makes more than {} turns", limits::ARC_TURNS)));
        }
        Ok(Circle { centre: self.point(statement.vector(0).unwrap_or_default()), normal, turns })
    }

    /// CATIA's `TLON,GOFWD/(CIRCLE/x,y,z,r),ON,(LINE/centre,end)`, which sets out along the last INDIRV.
    fn go_round(&mut self, statement: &Statement) -> Result<()> {
        let numbers: Vec<f64> =
            statement.text.split([',', '/', '(', ')']).filter_map(|field| field.trim().parse().ok()).collect();
        let (Some(tangent), 10..) = (self.tangent, numbers.len()) else {
            return Err(bad("GOFWD along a circle needs an INDIRV before it, and a LINE to end at"));
        };
        let (centre, end) =
            (self.point(DVec3::from_slice(&numbers)), self.point(DVec3::from_slice(&numbers[numbers.len() - 3..])));
        let normal =
            (self.tip - centre).cross(tangent).try_normalize().ok_or_else(|| bad("INDIRV is not along the circle"))?;
        self.circle = Some(Circle { centre, normal, turns: 1.0 });
        self.arrive(end)
    }

    fn go_to(&mut self, statement: &Statement) -> Result<()> {
        // Nine numbers end with the point of contact.
        statement.require_numbers(&[3, 6, 9])?;
        if let Some(axis) = statement.vector(3) {
            self.axis = self.direction(statement, 3)?;
            if (axis.length() - 1.0).abs() > 0.05 {
                self.recorder.say("doubtful-axis", 0, Diagnostic::warning, || {
"the last numbers are taken as the tool's axis, though their length is not 1; decimals take a point".into()
});
            }
        }
        let point = self.point(statement.vector(0).unwrap_or_default());
        if self.cycle_is_on && statement.major == "GOTO" {
            self.rapid = false;
            return self.make_hole(point);
        }
        self.arrive(point)
    }

    fn go_home(&mut self) -> Result<()> {
        let home = self.context.machine_zero.of(self.recorder.tool());
        self.rapid = false;
        self.line_to(self.tip.with_z(home.z.max(self.tip.z)), Feed::Rapid)
    }

    fn arrive(&mut self, point: DVec3) -> Result<()> {
        let feed = if std::mem::take(&mut self.rapid) { Feed::Rapid } else { self.feed(self.rate) };
        let Some(Circle { centre, normal, turns }) = self.circle.take() else { return self.line_to(point, feed) };
        let [start, end] = [self.tip, point].map(|at| (at - centre).reject_from_normalized(normal).length());
        if !(1e-6..100.0 * limits::LENGTH_MM).contains(&start) || (start - end).abs() > (start * 1e-3).clamp(0.075, 0.5)
        {
            return Err(Diagnostic::error(
                "bad-arc",
                format!("the circle's centre is {start:.4} mm from its start and {end:.4} mm from its end"),
            ));
        }
        let radians = turn_between(self.tip, point, centre, normal) + TAU * (turns - 1.0);
        let waypoint = Waypoint { arc: Some(Box::new(Arc { centre, normal, radians })), ..self.waypoint(point, feed)? };
        self.recorder.push(waypoint)
    }

    pub fn line_to(&mut self, point: DVec3, feed: Feed) -> Result<()> {
        let waypoint = self.waypoint(point, feed)?;
        self.recorder.push(waypoint)
    }

    fn waypoint(&mut self, point: DVec3, feed: Feed) -> Result<Waypoint> {
        self.begin_operation()?;
        if self.rpm.is_none() && feed != Feed::Rapid {
            self.recorder.say("assumed-speed", 0, Diagnostic::note, || {
                format!("the file cuts before any SPINDL; assumed {ASSUMED_RPM} rpm")
            });
        }
        self.tip = point;
        let (orientation, spindle_rpm) = (Orientation::Axis(self.axis), self.rpm.unwrap_or(self.last_rpm));
        Ok(Waypoint { orientation, spindle_rpm, ..self.recorder.waypoint(point, feed) })
    }
}

/// An axis, a way home, a call or a tool change.
fn may_move(word: &TokenKind) -> bool {
    match *word {
        TokenKind::Word { letter: b'G', value, .. } => [28.0, 30.0, 65.0].contains(&value),
        TokenKind::Word { letter: b'M', value, .. } => [6.0, 97.0, 98.0, 198.0].contains(&value),
        TokenKind::Word { letter, .. } | TokenKind::Computed { letter } => b"XYZABCUVW".contains(&letter),
        _ => false,
    }
}
