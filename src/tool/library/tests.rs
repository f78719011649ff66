use super::*;
use crate::tool::ToolKind;

fn tools(text: &str) -> Result<Vec<ToolSpec>> {
    parse(&Source::new("tools", text), &mut Diagnostics::default())
}

/// The spec as a flag would give it, with lengths rounded and without its name.
fn plain(mut spec: ToolSpec) -> ToolSpec {
    spec.numbers().into_iter().for_each(|(_, number)| *number = number.map(|number| (number * 1e6).round() / 1e6));
    ToolSpec { name: None, ..spec }
}

#[track_caller]
fn assert_tools(text: &str, flags: &[&str]) {
    let wanted: Vec<ToolSpec> = flags.iter().map(|flag| flag.parse().unwrap()).collect();
    assert_eq!(tools(text).unwrap().into_iter().map(plain).collect::<Vec<_>>(), wanted);
}

#[test]
fn a_version_1_library_still_opens() {
    let specs = tools(include_str!("../../../tests/formats/tools-v1.toml")).unwrap();
    let kinds: Vec<_> = specs.iter().map(|spec| (spec.number, spec.kind)).collect();
    assert_eq!(kinds, [(1, ToolKind::Flat), (2, ToolKind::Ball), (3, ToolKind::Profile)]);
    assert_eq!(specs[0].build(&mut Diagnostics::default()).unwrap().length(), 40.0 + 30.0 + 25.0);
}

#[test]
fn faults_in_our_library_name_their_line() {
    let cases = [
        ("version = 2\n[[tools]]\nnovelty = 1", "version 2"),
        ("version = 1\n[[tools]]\nnumber = 1\nd = 4\nflutte = 3", "tools:5: unknown key `flutte`"),
        ("version = 1\n[[tools]]\nnumber = 1\nd = 4\n[[tools]]\nnumber = 1\nd = 5", "tools:5: there are two"),
        ("version = 1\n\n[[tools]]\nnumber = 1\nd = 0", "tools:3: tool 1: `d` is 0"),
        ("T1 P1 D6\nT2 P2 D6,5", "tools:2: what follows `D`"),
        ("verison = 1\n[[tools]]\nnumber = 1", "did you mean `version`"),
        ("version = 1\n[[toosl]]", "tools:2: unknown key `toosl`; did you mean `tools`"),
        (
            "version = 1\n[[tools]]\nattachments = [{ outline = [[20,5, 10]] }]",
            "tools:3: this list has too many values",
        ),
        ("G1 X5", "no tool library"),
        ("O100\nT1 D1\nX5", "no tool library"),
    ];
    for (text, fault) in cases {
        let error = tools(text).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_tool_table_is_in_the_units_that_fit_it() {
    assert_tools("T1 P1 Z40 D6 ;ball nose\nT7 P2\nt2 p3 d4.2 ;tap drill", &["1:ball,d=6", "2:drill,d=4.2"]);
    assert_tools(
        ";remarks\nT1 P1 D+0.500 ;1/2\" 3FL EM\nT2 P2 D2 ;face mill",
        &["1:flat,d=12.7,teeth=3", "2:flat,d=50.8"],
    );
    assert_tools("Tools of mill 3\n\nT1 P1 D6\nT2 P2 D8", &["1:flat,d=6", "2:flat,d=8"]);
    assert_tools("T1 P1 D0.8 ;0.8mm drill", &["1:drill,d=0.8"]);
}

#[test]
fn fusion_tools_come_with_their_holders() {
    let text = r#"{"data": [
        {"type": "holder"}, {"type": "probe", "unit": "millimeters", "geometry": {"DC": 6}, "post-process": {"number": 9}},
        {"type": "bull nose end mill", "unit": "inches", "post-process": {"number": 4},
         "geometry": {"DC": 0.5, "RE": 0.05, "LCF": 1, "LB": 2, "NOF": 3},
         "holder": {"unit": "millimeters", "segments": [{"height": 20, "lower-diameter": 30, "upper-diameter": 40}]}},
        {"type": "chamfer mill", "unit": "millimeters", "post-process": {"number": 5}, "geometry": {"DC": 8, "TA": 30}}]}"#;
    assert_tools(
        text,
        &["4:bull,d=12.7,r=1.27,flute=25.4,stickout=50.8,teeth=3,holder=30-40x20", "5:vee,d=8,angle=60"],
    );
}

#[test]
fn a_fusion_shaft_is_as_wide_as_its_widest_step_and_numbers_may_be_text() {
    let text = r#"{"data": [{"type": "ball end mill", "unit": "millimeters", "post-process": {"number": 3.0},
        "geometry": {"DC": "2", "SFDM": 2, "LCF": 4, "shoulder-length": 10, "LB": "40"},
        "shaft": {"segments": [{"height": 8, "lower-diameter": 2, "upper-diameter": 6}]}}]}"#;
    assert_tools(text, &["3:ball,d=2,flute=4,reach=10,shank=6,stickout=40"]);
}

#[test]
fn freecad_bits_take_commas_and_inches_and_a_library_numbers_them() {
    let bit =
        r#"{"shape": "bullnose.fcstd", "parameter": {"Diameter": "0.25 in", "FlatRadius": "2,175 mm", "Flutes": "0"}}"#;
    assert_tools(bit, &["1:bull,d=6.35,r=1"]);
    let folder = tempfile::tempdir().unwrap();
    ["Bit", "Library"].iter().for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
    std::fs::write(folder.path().join("Bit/a.fctb"), bit).unwrap();
    let library = folder.path().join("Library/shop.fctl");
    std::fs::write(&library, r#"{"tools": [{"nr": 12, "path": "a.fctb"}, {"nr": 13, "path": "lost.fctb"}]}"#).unwrap();
    let mut diagnostics = Diagnostics::default();
    assert_eq!(read(&library, &mut diagnostics).unwrap().iter().map(|spec| spec.number).collect::<Vec<_>>(), [12]);
    assert!(diagnostics.has("unusable-tool"));
}

#[test]
fn words_describe_tools() {
    let cases = [
        ("3/8\" DIA. X .03\" RADIUS 4 FLUTE BULLNOSE E.M.", 1.0, "1:bull,d=9.525,r=0.762,teeth=4"),
        ("1-1/4 face mill", 1.0, "1:flat,d=31.75"),
        ("90 deg spot drill 0.5", 25.4, "1:vee,d=12.7,angle=90"),
        ("T9 D=8. CR=4. - ZMIN=-3. - ball end mill", 1.0, "1:ball,d=8"),
        ("T9 D=8. CR=0. TAPER=30deg - ZMIN=-3. - chamfer mill", 1.0, "1:vee,d=8,angle=60"),
        ("Fräser Ø6,5", 1.0, "1:flat,d=6.5"),
        ("#7 drill", 1.0, "1:drill,d=5.1054"),
        ("LET. F DRILL", 1.0, "1:drill,d=6.5278"),
        ("6mm end mill with 0.2 x 45° chamfers", 1.0, "1:flat,d=6"),
        ("12MM 3FL 26 LOC", 1.0, "1:flat,d=12,teeth=3,flute=26"),
    ];
    for (text, unit, flag) in cases {
        assert_eq!(plain(Description::of(text).spec(1, unit, None).unwrap()), flag.parse().unwrap(), "{text}");
    }
}
