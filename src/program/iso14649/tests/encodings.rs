//! XML and Part 21 say the same.

use super::super::{Encoding, convert};
use super::*;

const PLATE: &str = include_str!("../../../../examples/plate.xml");

fn converted(text: &str, to: Encoding) -> String {
    convert(&Source::new("sample", text), to).unwrap()
}

fn moves(text: &str) -> Vec<(DVec3, crate::toolpath::Feed)> {
    path_of(text).waypoints.iter().map(|waypoint| (waypoint.tip, waypoint.feed)).collect()
}

#[test]
fn conversions_keep_the_path() {
    for text in [include_str!("../../../../examples/bracket.stp"), PLATE] {
        let xml = converted(text, Encoding::Xml);
        assert!(!xml.contains("part21="));
        assert_eq!(moves(&converted(&xml, Encoding::Part21)), moves(text));
    }
}

#[test]
fn conversions_keep_text_dialect_and_unknown_entities() {
    let odd = "{PROJECT(' <a> & ''b'' \\X2\\5207\\X0\\ ',$,(),$,$,$)}{(A(1,*)B('\"'))}{TRIMMED_CURVE('',$,(#1,P(2.5)),(),.T.,.U.)}";
    let original = converted(&part21(odd).replace("HEADER;", "HEADER;/* GRIMA */"), Encoding::Part21);
    assert_eq!(converted(&converted(&original, Encoding::Xml), Encoding::Part21), original);
}

#[test]
fn version_1_of_the_xml_form_opens() {
    let (stock, collisions) = cut_and_count(&path_of(include_str!("../../../../tests/formats/program-v1.xml")), 0.25);
    assert_eq!(collisions, 0);
    assert_near(4000.0 - stock.volume(), 72.0 * std::f64::consts::PI, 0.003);
}

#[test]
fn the_xml_example_is_clean_however_it_is_spelt() {
    assert_eq!(cut_and_count(&path_of(PLATE), 0.5).1, 0);
    let typed =
        PLATE.replace("<depth><Plane>", r#"<depth xsi:type="iso:plane">"#).replace("</Plane></depth>", "</depth>");
    assert!(typed != PLATE && moves(&typed.replace("its_id>", "iso:Its_Id>")) == moves(PLATE));
}

#[test]
fn faults_in_xml_name_their_line() {
    let cases = [
        (r#"ref="mill""#, r#"ref="mil""#, "refers to `mil`"),
        ("retract_plane", "retrac_plane", "did you mean `retract_plane`"),
        ("Round_hole", "Round_hol", "did you mean `ROUND_HOLE`"),
        ("<diameter>6.8", "<diameter>6,8", "decimals take a point"),
        ("</Project>", "</Projekt>", "not well formed"),
        ("</iso_10303_28>", "</iso_10303_28><Project/>", "follows the outermost"),
        ("<depth><Plane>", "<depth>5<Plane>", "only elements belong"),
        (r#"version="1">"#, r#"version="2">"#, "version 2"),
    ];
    for (right, wrong, cause) in cases {
        let error = read(&PLATE.replace(right, wrong)).0.unwrap_err();
        let line = PLATE.lines().position(|line| line.contains(right)).unwrap() as u32 + 1;
        assert!(error.message.contains(cause) && error.line == Some(line), "{error}");
    }
    assert!(read(&PLATE[..PLATE.find("</Project>").unwrap()]).0.unwrap_err().message.contains("cut short"));
    assert!(read(&"<a>".repeat(5000)).0.unwrap_err().message.contains("nested"));
}
