//! Explicit toolpaths, in ISO 14649 and in AP238.

use super::*;
use crate::toolpath::Feed;
use std::f64::consts::{PI, TAU};

fn explicit(tool: &str, toolpaths: &[String]) -> Toolpath {
    let list = entity!("TOOLPATH_LIST(({}))", toolpaths.join(","));
    let operation = operation("FREEFORM_OPERATION", tool, "$,$,$").replacen("($", &format!("({list}"), 1);
    path(&[step(&entity!("TOOLPATH_FEATURE({})", at(10.0, 0.0, 1.0)), &operation)])
}

fn trajectory(speed: &str, curve: &str, axes: &str) -> String {
    entity!("CUTTER_LOCATION_TRAJECTORY(.T.,.TRAJECTORY_PATH.,{speed},$,$,$,{curve},{axes},$)")
}

#[test]
fn curves_keep_their_arcs_axes_and_speeds() {
    let circle = entity!("CIRCLE('',{},5.)", place(0.0, 0.0, 4.0));
    let arc = entity!("TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(90.)),({}),.F.,.PARAMETER.)", point(5.0, 0.0, 4.0));
    let helix = entity!("HELIX('',{},5.,2.)", place(0.0, 0.0, 0.0));
    let helix =
        entity!("TRIMMED_CURVE('',{helix},({}),({}),.T.,.CARTESIAN.)", point(5.0, 0.0, 4.0), point(-5.0, 0.0, 1.0));
    let (line, axes) = (polyline(&[[-5.0, 0.0, 1.0], [-5.0, 9.0, 1.0]]), polyline(&[[0.0, 0.0, 2.0], [0.0, 3.0, 4.0]]));
    let dwell = "{FEEDSTOP(.T.,.CONTACT.,$,$,$,1.5)}".to_owned();
    let path = explicit(
        &end_mill(6.0, 3.0),
        &[trajectory("0.5", &arc, "$"), trajectory(".RAPID.", &helix, "$"), dwell, trajectory("$", &line, &axes)],
    );
    let arcs: Vec<_> = path.waypoints.iter().filter_map(|w| Some((w.arc.as_ref()?.radians, w.feed))).collect();
    assert_eq!(arcs, [(-PI / 2.0, Feed::PerMinute(300.0)), (-1.5 * TAU, Feed::Rapid)]);
    let last_cut = path.waypoints.iter().rfind(|w| !w.is_rapid()).unwrap();
    assert!(
        last_cut.tip == DVec3::new(5.0, 9.0, 1.0)
            && last_cut.orientation.nominal_axis().distance(DVec3::new(0.0, 0.6, 0.8)) < 1e-12
    );
    assert_eq!(path.events[0].action, Action::Dwell { seconds: 1.5 });
}

#[test]
fn a_contact_trajectory_is_offset_to_the_tip() {
    let (line, normals) = (polyline(&[[0.0, 0.0, 5.0], [0.0, 9.0, 5.0]]), polyline(&[[0.6, 0.0, 0.8]; 2]));
    let contact =
        entity!("CUTTER_CONTACT_TRAJECTORY(.T.,.CONTACT.,$,$,$,$,{{CURVE_WITH_NORMAL_VECTOR({line},{normals})}},$,$)");
    let tip = explicit(&end_mill(10.0, 5.0), &[contact]).waypoints.iter().rfind(|w| !w.is_rapid()).unwrap().tip;
    assert!(tip.distance(DVec3::new(13.0, 9.0, 4.0)) < 0.05, "{tip}");
}

#[test]
fn approach_and_lift_paths_join_their_neighbours() {
    let cut = trajectory("$", &polyline(&[[0.0, 0.0, 2.0], [10.0, 0.0, 2.0]]), "$");
    let approach = entity!("AP_LIFT_PATH_TANGENT(.T.,.APPROACH.,$,$,$,{},$,3.)", point(0.0, 0.0, 2.0));
    let lift = entity!("AP_LIFT_PATH_ANGLE(.T.,.LIFT.,$,$,$,{},$,30.,4.)", point(10.0, 0.0, 2.0));
    let path = explicit(&end_mill(6.0, 0.0), &[approach, cut, lift]);
    assert_near(path.summary().feed_mm, 1.5 * PI + 14.0, 1e-9);
    let arc = path.waypoints.iter().position(|w| w.arc.is_some()).unwrap();
    let middle = path.waypoints[arc].point(path.before(arc).0, 0.5);
    assert!(middle.distance(DVec3::new(10.0, 0.0, 5.0) - DVec3::new(3.0, 0.0, 3.0) / 2_f64.sqrt()) < 1e-9, "{middle}");
    assert_near(path.waypoints[arc + 2].tip.z, 4.0, 1e-9);
}

#[test]
fn ap238_follows_its_sequence_numbers_and_units() {
    let inch = "{(CONVERSION_BASED_UNIT('inch',{LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),\
                {(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))})})LENGTH_UNIT()NAMED_UNIT(*))}";
    let per_second = "{DERIVED_UNIT_ELEMENT({(NAMED_UNIT(*)SI_UNIT($,.SECOND.)TIME_UNIT())},-1.)}";
    let context = entity!("(GLOBAL_UNIT_ASSIGNED_CONTEXT(({inch}))REPRESENTATION_CONTEXT('',''))");
    let property = |kind: &str, owner: &str, name: &str, item: String| {
        entity!(
            "{kind}_PROPERTY_REPRESENTATION('','',{{{kind}_PROPERTY('{name}','',{owner})}},{{REPRESENTATION('',({item}),{context})}})"
        )
    };
    let measure = |name: &str, value: f64, unit: &str| {
        entity!("MEASURE_REPRESENTATION_ITEM('{name}',NUMERIC_MEASURE({value}),{unit})")
    };
    let (working, operation) =
        ("{MACHINING_WORKINGSTEP('Cut','machining','','')}", "{FREEFORM_MILLING_OPERATION('','','','')}");
    let (technology, tool) =
        ("{MACHINING_TECHNOLOGY('','milling','','')}", entity!("MACHINING_TOOL('7','endmill',({operation}),$)"));
    let toolpath = |order: u32, points: &[[f64; 3]]| {
        let toolpath = entity!("MACHINING_TOOLPATH('{order}','cutter location trajectory','','')");
        property("ACTION", &toolpath, "basic curve", polyline(points))
            + &entity!("MACHINING_TOOLPATH_SEQUENCE_RELATIONSHIP('','',{operation},{toolpath},{order}.)")
    };
    let parts = [
        entity!("MACHINING_PROCESS_SEQUENCE_RELATIONSHIP('','',{{MACHINING_WORKPLAN('main','','','')}},{working},1.)"),
        entity!("MACHINING_OPERATION_RELATIONSHIP('','',{working},{operation})"),
        entity!("MACHINING_TECHNOLOGY_RELATIONSHIP('','',{operation},{technology})"),
        toolpath(2, &[[1.0, 0.0, 0.0], [1.0, 2.0, 0.0]]),
        toolpath(1, &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0]]),
        property(
            "ACTION",
            technology,
            "spindle",
            measure("rotational speed", -20.0, &entity!("DERIVED_UNIT(({per_second}))")),
        ),
        property(
            "ACTION",
            technology,
            "feedrate",
            measure("feed speed", 0.5, &entity!("DERIVED_UNIT(({{DERIVED_UNIT_ELEMENT({inch},1.)}},{per_second}))")),
        ),
        property("RESOURCE", &tool, "tool body", measure("effective cutting diameter", 0.5, inch)),
    ];
    let path = path_of(&part21(&parts.concat()));
    let last = path.waypoints.iter().rfind(|w| !w.is_rapid()).unwrap();
    assert!(last.tip.distance(DVec3::new(25.4, 50.8, 0.0)) < 1e-9 && last.spindle_rpm == 1200.0);
    assert!(matches!(last.feed, Feed::PerMinute(feed) if (feed - 762.0).abs() < 1e-6));
    assert_near(path.tools[&7].diameter, 12.7, 1e-12);
}
