//! Programs written for the purpose. What they cut is measured on the stock, against closed forms.

mod encodings;
mod explicit;
mod features;
mod motions;
mod random;
mod workplans;

use crate::collision::StockCheck;
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::geometry::Aabb;
use crate::program::Context;
use crate::stock::{Grid, Stock, Stroke, ToolPose, ToolShape};
use crate::toolpath::{Action, Toolpath};
use glam::DVec3;
use std::sync::Arc;

/// The blank of every sample reaches this far from the origin, and down from Z = 0.
const BLANK: Aabb = Aabb { min: DVec3::new(-30.0, -25.0, -20.0), max: DVec3::new(30.0, 25.0, 0.0) };
const FLOOR: &str = "{PLANAR_POCKET_BOTTOM_CONDITION()}";

/// Part 21 in which each `{RECORD(..)}` becomes an instance, and equal records the same one.
fn part21(nested: &str) -> String {
    let (mut open, mut records) = (vec![String::new()], Vec::new());
    for letter in nested.chars() {
        match letter {
            '{' => open.push(String::new()),
            '}' => {
                let record = open.pop().unwrap();
                let id = records.iter().position(|known| *known == record).unwrap_or_else(|| {
                    records.push(record);
                    records.len() - 1
                });
                open.last_mut().unwrap().push_str(&format!("#{}", id + 1));
            }
            _ => open.last_mut().unwrap().push(letter),
        }
    }
    let data: String = records.iter().zip(1..).map(|(record, id)| format!("#{id}={record};\n")).collect();
    format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
}

/// `{NAME(arguments)}`, for [`part21`].
macro_rules! entity {
    ($($text:tt)*) => { format!("{{{}}}", format!($($text)*)) };
}
use entity;

fn point(x: f64, y: f64, z: f64) -> String {
    entity!("CARTESIAN_POINT('',({x},{y},{z}))")
}

fn direction(x: f64, y: f64, z: f64) -> String {
    entity!("DIRECTION('',({x},{y},{z}))")
}

fn place(x: f64, y: f64, z: f64) -> String {
    entity!("AXIS2_PLACEMENT_3D('',{},$,$)", point(x, y, z))
}

fn plane(z: f64) -> String {
    entity!("PLANE('',{})", place(0.0, 0.0, z))
}

fn polyline(points: &[[f64; 3]]) -> String {
    entity!("POLYLINE('',({}))", points.iter().map(|&[x, y, z]| point(x, y, z)).collect::<Vec<_>>().join(","))
}

/// What every machining feature begins with.
fn at(x: f64, y: f64, depth: f64) -> String {
    format!("'f',$,(),{},{}", place(x, y, 0.0), plane(-depth))
}

fn pocket(width: f64, length: f64, depth: f64, corner: f64) -> String {
    let profile = entity!("RECTANGULAR_CLOSED_PROFILE($,{width},{length})");
    entity!("CLOSED_POCKET({},(),$,{FLOOR},$,{corner},{profile})", at(0.0, 0.0, depth))
}

fn hole(x: f64, y: f64, diameter: f64, depth: f64, bottom: &str) -> String {
    entity!("ROUND_HOLE({},{diameter},$,{{{bottom}}})", at(x, y, depth))
}

/// `dimensions` follow the diameter, and `more` the body's common attributes.
fn tool(body: &str, diameter: f64, dimensions: &str, more: &str) -> String {
    let body = entity!("{body}({{MILLING_TOOL_DIMENSION({diameter},{dimensions})}},2,.RIGHT.,$,${more})");
    entity!("MILLING_CUTTING_TOOL('',{body},(),60.,$,$)")
}

fn end_mill(diameter: f64, corner: f64) -> String {
    tool("ENDMILL", diameter, &format!("$,$,$,{corner},$,$"), "")
}

fn drill(diameter: f64) -> String {
    tool("TWIST_DRILL", diameter, "59.,$,$,$,$,$", "")
}

/// At 600 mm/min and 3000 rpm, from a retract plane at 2 mm. `rest` follows the overcut.
fn operation(kind: &str, tool: &str, rest: &str) -> String {
    entity!("{kind}($,$,'',2.,$,{tool},{{MILLING_TECHNOLOGY(0.01,.TCP.,$,-50.,$,.F.,.F.,.F.,$)}},$,$,{rest})")
}

fn finishing(tool: &str) -> String {
    operation("BOTTOM_AND_SIDE_FINISH_MILLING", tool, "$,$,$,$,$,$,$")
}

fn step(feature: &str, operation: &str) -> String {
    entity!("MACHINING_WORKINGSTEP('step',{},{feature},{operation},$)", plane(15.0))
}

fn program(elements: &[String]) -> String {
    let (DVec3 { x, y, z }, size) = (BLANK.min, BLANK.size());
    let block = entity!("BLOCK('',{},{},{},{})", place(x, y, z), size.x, size.y, size.z);
    let workplan = entity!("WORKPLAN('main',({}),$,$,$)", elements.join(","));
    part21(&entity!("PROJECT('',{workplan},({{WORKPIECE('',$,$,$,$,{block},())}}),$,$,$)"))
}

fn read(text: &str) -> (Result<Toolpath>, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let context = Context { start: DVec3::Z * 100.0, ..Context::default() };
    (super::read(Arc::new(Source::new("sample.stp", text)), &context, &mut diagnostics), diagnostics)
}

/// The path of a program that must run whole.
fn path_of(text: &str) -> Toolpath {
    let path = read(text).0.unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(path.steps.iter().find_map(|step| step.skipped.as_ref()), None, "{text}");
    path
}

fn path(elements: &[String]) -> Toolpath {
    path_of(&program(elements))
}

/// The stock after the path, and how many strokes collided with it.
fn cut_and_count(path: &Toolpath, pitch: f64) -> (Stock, usize) {
    let mut stock = Stock::filling(Grid::new(path.stock.as_ref().unwrap().bounds(), pitch).unwrap());
    let shapes: Vec<_> = path.steps.iter().map(|step| ToolShape::new(&path.tools[&step.tool])).collect();
    let mut strokes = Vec::new();
    for (index, waypoint) in path.waypoints.iter().enumerate() {
        if path.events.iter().any(|event| event.before == index && event.action == Action::Reclamp) {
            continue;
        }
        let (from, orientation) = path.before(index);
        let count = waypoint.chords(from, 0.005);
        let pose = |i: usize| {
            let axis = if i == 0 { orientation } else { waypoint.orientation }.nominal_axis();
            ToolPose { tip: waypoint.point(from, i as f64 / count as f64), axis }
        };
        let (shape, may_cut) = (&shapes[waypoint.step as usize], !waypoint.is_rapid() && waypoint.spindle_rpm != 0.0);
        strokes.extend((0..count).map(|i| Stroke {
            shape,
            from: pose(i),
            to: pose(i + 1),
            mark: index as u32,
            may_cut,
        }));
    }
    let outcomes = StockCheck::new(None).cut_and_check(&mut stock, &strokes);
    let collisions = outcomes.iter().filter(|outcome| !outcome.contacts.is_empty()).count();
    (stock, collisions)
}

/// The volume that a program removes, which it must do without a collision.
fn removed(elements: &[String]) -> f64 {
    let (stock, collisions) = cut_and_count(&path(elements), 0.25);
    assert_eq!(collisions, 0);
    BLANK.size().element_product() - stock.volume()
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, share: f64) {
    assert!((measured - expected).abs() <= share * expected.abs(), "{measured} against {expected}");
}

#[test]
fn the_bundled_bracket_is_clean_and_the_crash_is_not() {
    let collisions = |text| cut_and_count(&path_of(text), 0.5).1;
    assert_eq!(collisions(include_str!("../../../../examples/bracket.stp")), 0);
    assert!(collisions(include_str!("../../../../examples/crash.stp")) > 0);
}
