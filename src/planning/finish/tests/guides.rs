use super::*;
use crate::diagnostic::Source;

fn parse(text: &str) -> Result<Guides> {
    Guides::parse(&Source::new("g.csv", text))
}

#[test]
fn a_stored_file_opens_and_saves_the_same() {
    let stored = include_str!("../../../../tests/formats/guides-v1.csv");
    let guides = parse(stored).unwrap();
    let spacings: Vec<_> = guides.list.iter().map(|guide| guide.spacing).collect();
    assert_eq!(spacings, [Some(Spacing::Stepover(0.5)), Some(Spacing::Cusp(0.01)), None]);
    assert_eq!(guides.list[1].points[1], GuidePoint { at: DVec3::new(30.0, 6.25, -1.0), line: Some(5) });
    let folder = tempfile::tempdir().unwrap();
    guides.save(&folder.path().join("g.csv")).unwrap();
    assert_eq!(std::fs::read_to_string(folder.path().join("g.csv")).unwrap(), stored);
}

#[test]
fn guides_are_ordered_by_number_however_the_rows_are() {
    let guides = parse("Z;Y;X;Guide\n0;0;1,5;10\n0;0;2;9\n0;1;1,5;10\n").unwrap();
    assert_eq!(
        guides.list.iter().map(|guide| (guide.points.len(), guide.points[0].at.x)).collect::<Vec<_>>(),
        [(1, 2.0), (2, 1.5)]
    );
}

#[test]
fn bad_guides_are_refused_with_file_line_and_cause() {
    let first = "guide,x,y,z,stepover,cusp\n1,0,0,0,1\n1,30,0,0\n";
    for (rest, expected) in [
        ("", "g.csv:2: a region needs two"),
        ("2,0,9,0\n", "g.csv:4: guide 2 needs two different points"),
        ("2,0,9,0\n2,30,9,50\n", "g.csv:5: guide 2 is not on the surface"),
        ("2,0,0,0\n2,30,0,0\n", "g.csv:4: guides 1 and 2 have no surface between"),
        ("2,0,12,0,1\n2,30,12,0\n3,0,2,0\n3,30,2,0\n", "g.csv:6: guides 2 and 3 turn back"),
        ("2,0,1,0,1\n2,30,3,0\n3,0,3,0\n3,30,1,0\n", "g.csv:6: guides 2 and 3 cross"),
        ("2,0,3,0\n2,30,3,0\n3,0,9,0\n3,30,9,0\n", "g.csv:4: gap 2 has no stepover"),
        ("2,0,3,0,9\n2,30,3,0\n3,0,9,0\n3,30,9,0\n", "g.csv:4: the stepover must be from 0.001 to 6 mm, not 9"),
        ("1,40,0,0,2\n", "g.csv:4: an earlier row"),
        ("2,0,9,0,1,0.1\n", "g.csv:4: give a `stepover` or a `cusp`"),
        ("1.5,0,9,0\n", "g.csv:4: `guide` must be a whole number"),
        ("2,1e9,9,0\n", "g.csv:4: the point must be within"),
    ] {
        let mut case = plate_with_window();
        case.settings.spacings.clear();
        let refusal = parse(&format!("{first}{rest}"))
            .map_or_else(|error| error.to_string(), |guides| Case { guides, ..case }.refusal());
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}

#[test]
fn impossible_settings_are_refused() {
    let refusal = |change: fn(&mut Settings)| {
        let mut case = plate_with_window();
        change(&mut case.settings);
        case.refusal()
    };
    assert!(refusal(|settings| settings.tool = Tool::parse("flat,d=6").into()).contains("ball or bull-nose"));
    assert!(refusal(|settings| settings.spacings = vec![Spacing::Cusp(f64::NAN)]).contains("cusp height"));
    assert!(refusal(|settings| settings.spacings = vec![Spacing::Cusp(0.1); 2]).contains("one for each gap"));
    assert!(refusal(|settings| settings.feed = 0.0).contains("feed"));
    let huge = extruded(&[[0.0, 0.0], [900.0, 0.0]], [0.0, 20.0]);
    let endless = Case::new(huge, crosswise(&[[0.0, 0.0], [900.0, 0.0]], [0.0, 9.0]), BALL, Spacing::Stepover(0.001));
    assert!(endless.refusal().contains("widen the stepover"));
}
