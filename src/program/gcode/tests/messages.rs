//! What is refused, and what is remarked on.

use crate::diagnostic::{Severity, Source};
use crate::program::testing::{assert_refusals, try_read, with_tools};
use crate::program::{Context, Language};

#[test]
fn faults_name_their_line() {
    let brackets = format!("G0 X{}1", "[".repeat(100_000));
    assert_refusals(
        &with_tools(&["1:flat,d=10"]),
        &[
            ("G1 F1 | X1,5", "bad-gcode", 2),
            ("G1 X1 X2", "bad-gcode", 1),
            ("G1 X", "bad-gcode", 1),
            ("G0 Z1O5", "bad-gcode", 1),
            ("G0 Z5O.", "bad-gcode", 1),
            ("G20 | G0 Z-5/8", "bad-gcode", 2),
            ("#1=8 | G0 X#1/2", "bad-gcode", 2),
            ("M3.6", "bad-gcode", 1),
            (&"G1 M8 ".repeat(51), "bad-gcode", 1),
            ("G0.04 X1", "bad-gcode", 1),
            ("G1 X1 F-5", "bad-gcode", 1),
            ("G0 X1 | hello", "bad-gcode", 2),
            ("G0 X99999999999999999999999", "out-of-range", 1),
            ("G2 X50 R1", "bad-arc", 1),
            ("G2 X10 I4", "bad-arc", 1),
            ("G2 I4 | X3", "bad-arc", 2),
            ("G0 X[1/0]", "bad-expression", 1),
            ("G0 X[SQRT[-1]]", "bad-expression", 1),
            ("G0 X#<unset>", "bad-expression", 1),
            (&brackets, "too-deep", 1),
            ("O1 | M98 P2 | M30 | O2 | M98 P2 | M99", "too-deep", 5),
            ("M98 P7", "missing-subprogram", 1),
            ("GOTO 5", "missing-label", 1),
            ("o1 while [1] | G0 X1", "missing-label", 1),
            ("O1 | #3000=4 (NO PART)", "program-alarm", 2),
            ("G81 X1 R2", "bad-cycle", 1),
            ("G1 X5 ,R1 F9 | M30", "unsupported-corner", 1),
            ("G41 G1 X20 F9 | G3 X22 Y2 J2", "compensation-gouge", 2),
            ("G41 G1 X20 F9 | X40 | Y3 | X0", "compensation-gouge", 3),
        ],
    );
}

#[test]
fn an_endless_loop_stops() {
    // A long line uses up the limit in few turns.
    let text = format!("N1 GOTO 1 ({})", "-".repeat(1 << 20));
    assert_refusals(&Context::default(), &[(&text, "endless-loop", 1)]);
}

#[test]
fn what_might_move_the_tool_is_an_error_and_the_rest_a_warning() {
    let context = with_tools(&["1:flat,d=6,stickout=50,holder=40x50", "2:flat,d=6,stickout=30,holder=40x50"]);
    let cases = [
        ("G12 I5", "not-simulated", Severity::Error, "G12"),
        ("G38.2 Z-5", "not-simulated", Severity::Error, "probing"),
        ("G777 X5", "not-simulated", Severity::Error, "G777"),
        ("G1 X1e-3", "not-simulated", Severity::Error, "1e-3"),
        ("G0 W5", "not-simulated", Severity::Error, "axis"),
        ("G65 P9810 Z5", "not-simulated", Severity::Error, "O9810"),
        ("G0 X1; G0 X2;", "not-simulated", Severity::Error, "semicolon"),
        ("T1 M6 | G43 H2 | G1 X1", "wrong-length-offset", Severity::Error, "20.000 mm lower"),
        ("T1 M6 | G43 H21 | G1 X1", "wrong-length-offset", Severity::Warning, "H21"),
        ("T1 M6 | G43 H1 | G1 X1 | G49 | T2 M6 | X2", "no-length-offset", Severity::Warning, "tool 2"),
        ("G52 A90", "not-simulated", Severity::Error, "rotary"),
        ("G51.1 B0", "not-simulated", Severity::Error, "rotary"),
        ("O1 | G91 G10 L11 P1 R-2", "not-simulated", Severity::Error, "length offset"),
        ("O1 | #2001=-2", "unknown-parameter", Severity::Warning, "#2001"),
        ("G1 X1 | I5", "unused-word", Severity::Warning, "G2 or G3"),
        ("G1 X1 | M30 | (NEXT) | G0 Z-9", "moves-after-end", Severity::Warning, "line 5"),
        ("O1 | S900 M3 | M0 | G1 X1", "spindle-after-stop", Severity::Warning, "line 4"),
        ("G777", "unknown-code", Severity::Warning, "G777"),
        ("M123", "unknown-code", Severity::Warning, "M123"),
        ("G0 X1 | G55 X2", "assumed-offset", Severity::Warning, "G55"),
        ("F0 G1 X1", "assumed-feed", Severity::Warning, "no feed"),
    ];
    for (text, code, severity, words) in cases {
        let (result, diagnostics) = try_read(&format!("G21 F100 | {text}"), &context);
        let found = diagnostics.as_slice().iter().find(|found| found.code == code && found.message.contains(words));
        assert_eq!((result.err(), found.map(|found| found.severity)), (None, Some(severity)), "{text}");
    }
}

#[test]
fn languages_are_told_by_content() {
    let cases = [
        ("0 BEGIN PGM A MM\n1 L X+1 FMAX", Language::Heidenhain),
        ("%A G71 *\nN10 G30 G17 X+0 *", Language::Heidenhain),
        ("N1 G0 X1\nN2 CYCLE81(5,0,1,-4)", Language::Siemens),
        ("G2 X1 Y1 CR=5", Language::Siemens),
        ("(T1 D=6 CR=0)\n; SUPA\nG0 X1", Language::GCode),
        ("<SHAFT>\nG0 X1", Language::GCode),
        ("N1 GOTO 5", Language::GCode),
        ("$$ CL file\ngoto / 1,2,3", Language::Apt),
        ("ISO-10303-21;\nHEADER;", Language::Part21),
        ("<?xml version=\"1.0\"?>\n<a/>", Language::Xml),
    ];
    for (text, language) in cases {
        assert_eq!(Language::of(&Source::new("test", text)), language, "{text}");
    }
}

#[test]
fn no_jumble_of_words_panics_or_gives_a_bad_move() {
    let words: Vec<&str> = "G0 G1 G2 G3 G4 G5 G10 G16 G18 G20 G28 G33 G40 G41 G42 G43.4 G43.5 G49 G51 G51.1 G52 G53 G53.1 G68 \
        G68.2 G69 G73 G80 G84 G87 G91 G92 G93 G95 G254 M3 M6 T1 L2 P2 Q1 D1 S0 F0 F9 X0 X3 X9 Y4 Y0 Z-2 Z5 A90 B180 I0 I3 J2 K1 R0 R5 \
        ,R1 #1= [ ] ( é | | | | | | | | | | | | | | | | | | | | | | |"
        .split(' ')
        .collect();
    let (mut random, context) = (fastrand::Rng::with_seed(8), with_tools(&["1:flat,d=2"]));
    for _ in 0..6000 {
        let text = (0..14).map(|_| words[random.usize(..words.len())]).collect::<Vec<_>>().join(" ");
        if let Ok(toolpath) = try_read(&text, &context).0 {
            let summary = toolpath.summary();
            assert!((summary.feed_mm + summary.rapid_mm + summary.feed_time_s).is_finite(), "{text}");
        }
    }
}

#[test]
fn a_forgotten_decimal_point_is_told_only_where_the_others_have_one() {
    let lines = |text: &str, least_increments| {
        let remarks = try_read(text, &Context { least_increments, ..Context::default() }).1;
        remarks.as_slice().iter().filter(|said| said.code == "missing-point").map(|said| said.line).collect::<Vec<_>>()
    };
    let forgotten = "G21 G0 X30. Y20. Z5. | G0 Z50 | X0";
    assert_eq!(lines(forgotten, false), [Some(2)]);
    assert_eq!(lines(forgotten, true), []);
    for text in
        ["G21 G0 X30 Y20.5 Z5.25 | X1.000 Z50", "G21 G0 X30. Y20. Z5. | G4 X2", "G21 G91.1 G0 X30. Y20. Z5. | Z50"]
    {
        assert_eq!(lines(text, false), [], "{text}");
    }
}

#[test]
fn sound_programs_draw_no_warning() {
    for text in [
        "O1 | M98 P2 | M30 | O2 | G0 X1 | M99",
        "O1 | S900 M3 | G1 X1 | M0 | M3 | X2 | M1 | T2 M6 | M3 | X3 | M30 | % | X AXIS IS LONG",
        "S900 M3 | M0 | G1 X1",
        "G54.4 P1 | G81 X1 Z-1 R2 | G80 | /2 G0 X2",
    ] {
        let (result, diagnostics) = try_read(&format!("G21 F100 | {text}"), &Context::default());
        let graver = diagnostics.as_slice().iter().find(|said| said.severity != Severity::Note);
        assert_eq!((result.err(), graver), (None, None), "{text}");
    }
}

#[test]
fn a_tape_that_is_cut_short_is_reported() {
    let is_cut = |text| try_read(text, &Context::default()).1.has("truncated-file");
    assert_eq!(["% | G0 X1", "% | G0 X1 | M30", "% | G0 X1 | %", "G0 X1"].map(is_cut), [true, false, false, false]);
}
