//! Program structures, setups, and programs that are at fault.

use super::*;
use crate::geometry::Solid;
use crate::toolpath::StepFact;

fn drilled(x: f64) -> String {
    step(&hole(x, 0.0, 4.0, 5.0, "FLAT_HOLE_BOTTOM()"), &operation("DRILLING", &drill(4.0), "$,$,$,$,$"))
}

fn drilled_at(path: &Toolpath) -> Vec<f64> {
    path.waypoints.iter().filter(|w| w.tip.z == -5.0).map(|w| w.tip.x).collect()
}

const FLAG: &str = "{NC_VARIABLE('flag',0.)}";

#[test]
fn structures_choose_and_repeat() {
    let [a, b, c] = [1.0, 2.0, 3.0].map(drilled);
    let unset = entity!("COMPARISON_LESS({FLAG},{{NC_CONSTANT('one',1.)}})");
    let path = path(&[
        entity!("IF_STATEMENT('',{unset},{a},{b})"),
        entity!("WHILE_STATEMENT('',{unset},{{WORKPLAN('inner',({c},{{ASSIGNMENT('',{FLAG},1.)}}),$,$,$)}})"),
        entity!("IF_STATEMENT('',{{AND_EXPRESSION(({unset},{{NOT_EXPRESSION({unset})}}))}},{a},{b})"),
        "{DISPLAY_MESSAGE('','Check the bore')},{OPTIONAL_STOP('')}".to_owned(),
        entity!("SELECTIVE('',({c},{a}))"),
        entity!("NON_SEQUENTIAL('',({a},{b}))"),
    ]);
    assert_eq!(drilled_at(&path), [1.0, 3.0, 2.0, 3.0, 1.0, 2.0]);
    assert_eq!(path.steps[1].workplans, ["main", "inner"]);
    let actions: Vec<_> = path.events.iter().map(|event| event.action.clone()).collect();
    assert_eq!(actions, [Action::Message("Check the bore".into()), Action::Stop { optional: true }]);
    assert!(path.steps[0].facts.contains(&StepFact::Size { what: "diameter", mm: 4.0 }));
}

#[test]
fn a_second_setup_clamps_the_part_anew() {
    let setup = |name: &str, x| entity!("WORKPLAN('',({}),$,{{SETUP('{name}',$,{},())}},$)", drilled(x), plane(30.0));
    let path = path(&[setup("one", 1.0), setup("one", 2.0), setup("two", 3.0)]);
    let [event] = &path.events[..] else { panic!("{:?}", path.events) };
    assert_eq!((&event.action, path.waypoints[event.before].tip), (&Action::Reclamp, DVec3::new(3.0, 0.0, 15.0)));
}

#[test]
fn features_imply_the_stock_that_is_not_declared() {
    let text = program(&[step(&pocket(20.0, 30.0, 5.0, 0.0), &finishing(&end_mill(6.0, 0.0)))]);
    let workpiece = text.lines().find(|line| line.contains("WORKPIECE")).unwrap();
    let (path, diagnostics) = read(&text.replace(workpiece.split_once('=').unwrap().1, "WORKPIECE('',$,$,$,$,$,());"));
    assert_eq!(
        path.unwrap().stock,
        Some(Solid::Box(Aabb::new(DVec3::new(-25.0, -20.0, -15.0), DVec3::new(25.0, 20.0, 0.0))))
    );
    assert!(diagnostics.has("implied-stock"));
}

#[test]
fn a_step_that_cannot_be_machined_is_listed_while_the_others_run() {
    let (mill, area) = (end_mill(6.0, 0.0), pocket(20.0, 30.0, 5.0, 0.0));
    let roughing = |rest| operation("BOTTOM_AND_SIDE_ROUGH_MILLING", &mill, rest);
    let crowd = entity!("CIRCULAR_PATTERN('',$,(),$,{area},1.,1000000,(),(),20.,0.)");
    let bow_tie = polyline(&[[0.0, 0.0, 0.0], [20.0, 9.0, 0.0], [20.0, 0.0, 0.0], [0.0, 20.0, 0.0]]);
    let crossed =
        entity!("CLOSED_POCKET({},(),$,{FLOOR},$,$,{{GENERAL_CLOSED_PROFILE($,{bow_tie})}})", at(0.0, 0.0, 5.0));
    let cases = [
        (step(&pocket(5.0, 30.0, 5.0, 0.0), &finishing(&mill)), "does not fit"),
        (step(&area, &roughing("$,$,$,$,1.E-9,$,$")), "a stepover of"),
        (step(&area, &roughing("$,$,{BIDIRECTIONAL($,$,$,$,$)},$,1.E-9,$,$")), "a stepover of"),
        (step(&area, &roughing("$,$,$,1.E-9,$,$,$")), "a depth of cut of"),
        (step(&area, &roughing("{PLUNGE_RAMP($,0.)},$,$,$,$,$,$")), "must descend"),
        (step(&pocket(20.0, 1e300, 5.0, 0.0), &finishing(&mill)), "beyond any machine"),
        (step(&pocket(20.0, 30.0, 5.0, 11.0), &finishing(&mill)), "corner radius"),
        (step(&crowd, &finishing(&mill)), "more than 10000 members"),
        (step(&crossed, &finishing(&mill)), "crosses itself"),
        (
            step(
                &entity!("CIRCULAR_PATTERN('',$,(),{},{area},1.,1,(),(),900000.,0.)", place(9e5, 0.0, 0.0)),
                &finishing(&mill),
            ),
            "beyond the limit",
        ),
        (step("#9999", &finishing(&mill)), "#9999, which is not in the file"),
        (step(&area, &operation("FREEFORM_OPERATION", &mill, "$,$,$")), "explicit toolpath"),
        ("{WORKPIECE_PROBING('')}".to_owned(), "probing"),
    ];
    for (faulty, cause) in cases {
        let (path, diagnostics) = read(&program(&[drilled(1.0), faulty, drilled(2.0)]));
        let path = path.unwrap();
        assert!(path.steps[1].skipped.as_ref().is_some_and(|why| why.contains(cause)), "{cause}: {:?}", path.steps[1]);
        assert!(diagnostics.has("skipped-step") && path.waypoints.iter().all(|w| w.step != 1));
        assert_eq!(drilled_at(&path), [1.0, 2.0]);
    }
}

#[test]
fn a_program_that_cannot_run_is_refused() {
    let endless = entity!("WHILE_STATEMENT('',{{COMPARISON_EQUAL({FLAG},0.)}},{{SET_MARK('')}})");
    let deep = (0..300).fold(drilled(1.0), |inner, _| entity!("WORKPLAN('',({inner}),$,$,$)"));
    let cases = [
        (program(&[]), "no workingstep"),
        (program(&["#1".to_owned()]), "contains itself"),
        (program(&["#777".to_owned()]), "#777, which is not in the file"),
        (program(&[endless]), "never end"),
        (program(&[deep]), "nested more than"),
        (part21(&point(0.0, 0.0, 0.0)), "not an ISO 14649 program"),
    ];
    for (text, cause) in cases {
        let error = read(&text).0.unwrap_err();
        assert!(error.message.contains(cause) && error.file.is_some(), "{error}");
    }
}

#[test]
fn no_edit_of_a_number_or_a_reference_panics() {
    let text = include_str!("../../../../examples/bracket.stp");
    let starts: Vec<usize> = text.match_indices([',', '(']).map(|(at, _)| at + 1).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for _ in 0..std::env::var("MILLTWIN_SEEDS").map_or(40, |count| 20 * count.parse::<u32>().unwrap()) {
        let start = starts[random.usize(..starts.len())];
        let end = start + text[start..].find([',', ')']).unwrap_or(0);
        let reference = format!("#{}", random.u32(1..180));
        let value = ["$", "0.", "-3.", "1.E-9", "0.002", "900000.", "()", "'x'", &reference][random.usize(..9)];
        let (path, diagnostics) = read(&format!("{}{value}{}", &text[..start], &text[end..]));
        refused += usize::from(path.is_err() || diagnostics.has("skipped-step"));
        assert!(path.iter().flat_map(|path| &path.waypoints).all(|w| w.tip.is_finite()), "{value} at {start}");
    }
    assert!(refused > 0);
}

#[test]
fn a_feature_off_the_blank_and_a_floor_out_of_reach_are_reported() {
    assert!(read(&program(&[drilled(40.0)])).1.has("feature-off-stock"));
    assert!(!read(&program(&[drilled(20.0)])).1.has("feature-off-stock"));
    let cone = hole(0.0, 0.0, 20.0, 5.0, "CONICAL_HOLE_BOTTOM(90.,$)");
    let (_, diagnostics) = read(&program(&[step(&cone, &finishing(&end_mill(6.0, 0.0)))]));
    assert!(diagnostics.as_slice().iter().any(|note| note.message.contains("stops 3.00 mm above the floor")));
}

#[test]
fn a_tool_named_by_a_number_keeps_it_however_late_it_is_used() {
    let named = end_mill(8.0, 0.0).replacen("''", "'T1'", 1);
    let steps = [end_mill(6.0, 0.0), named].map(|mill| step(&pocket(20.0, 30.0, 1.0, 0.0), &finishing(&mill)));
    let path = path(&steps);
    assert_eq!([1, 2].map(|number| path.tools[&number].diameter), [8.0, 6.0]);
}

#[test]
fn an_attribute_too_many_is_reported() {
    let text = program(&[drilled(1.0)]);
    assert!(!read(&text).1.has("doubtful-entity"));
    assert!(read(&text.replace("'step',", "'step',$,")).1.has("doubtful-entity"));
}
