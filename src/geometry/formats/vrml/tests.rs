use crate::diagnostic::{Diagnostics, Result};
use crate::geometry::formats::tests::{gzipped, names, read};
use crate::geometry::{Aabb, Model};
use glam::DVec3;
use std::f64::consts::PI;
use std::path::Path;

fn version_1(body: &str) -> Result<Model> {
    read("a.wrl", format!("#VRML V1.0 ascii\n{body}"))
}

fn version_97(body: &str) -> Result<Model> {
    read("a.wrl", format!("#VRML V2.0 utf8\n{body}"))
}

#[track_caller]
fn assert_bounds(bounds: Aabb, min: [f64; 3], max: [f64; 3]) {
    assert!(bounds.min.abs_diff_eq(min.into(), 1e-6) && bounds.max.abs_diff_eq(max.into(), 1e-6), "{bounds:?}");
}

#[test]
fn separators_are_parts_and_keep_their_state_to_themselves() {
    let model = version_1(
        "Separator { Material { diffuseColor 0 1 0 }
           Separator { Translation { translation 10 0 0 } Material { diffuseColor [1 0 0] } Cube {} }
           Group { Translation { translation 0 5 0 } }
           TransformSeparator { Scale { scaleFactor 9 9 9 } }
           DEF head Separator { Cube { width 4 } DEF motor Separator { Cube {} } Separator { USE motor } }
           Separator { Cube {} } }",
    )
    .unwrap();
    assert_eq!(names(&model), ["1", "head", "head/motor", "head/motor#2", "2"]);
    assert_bounds(model.parts[0].mesh.bounds(), [9.0, -1.0, -1.0], [11.0, 1.0, 1.0]);
    assert_bounds(model.parts[1].mesh.bounds(), [-2.0, 4.0, -1.0], [2.0, 6.0, 1.0]);
    assert_eq!([model.parts[0].colour, model.parts[4].colour], [Some([1.0, 0.0, 0.0]), Some([0.0, 1.0, 0.0])]);
}

#[test]
fn transforms_apply_in_the_standards_order() {
    // Doubled along Y (the scale's X) about the centre, turned a quarter about it, then moved.
    let fields = "translation 0 0 7 rotation 0 0 1 1.57079632679 center 1 0 0 scaleOrientation 0 0 1 1.57079632679";
    let old = version_1(&format!("Transform {{ {fields} scaleFactor 2 1 1 }} Cube {{}}"));
    let new = version_97(&format!("Transform {{ {fields} scale 2 1 1 children Shape {{ geometry Box {{}} }} }}"));
    let by_matrix = version_1("MatrixTransform { matrix 0 1 0 0  -2 0 0 0  0 0 1 0  1 -1 7 1 } Cube {}");
    for model in [old, new, by_matrix] {
        assert_bounds(model.unwrap().mesh().bounds(), [-1.0, -2.0, 6.0], [3.0, 0.0, 8.0]);
    }
}

#[test]
fn mirrored_and_clockwise_shapes_face_outwards() {
    let points = "point [0 0 0, 6 0 0, 0 1 0, 0 0 1]";
    let clockwise = "coordIndex [0 1 2 -1 0 3 1 -1 0 2 3 -1 1 3 2]";
    let models = [
        version_1(&format!(
            "ShapeHints {{ vertexOrdering CLOCKWISE }} Coordinate3 {{ {points} }} IndexedFaceSet {{ {clockwise} }}"
        )),
        version_97(&format!(
            "Shape {{ geometry IndexedFaceSet {{ ccw FALSE coord Coordinate {{ {points} }} {clockwise} }} }}"
        )),
        version_1("Scale { scaleFactor -0.5 0.5 0.5 } Cube {}"),
    ];
    for model in models {
        assert!((model.unwrap().mesh().volume() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn primitives_are_closed_and_have_their_volumes() {
    let square = "crossSection [1 1, 1 -1, -1 -1, -1 1, 1 1]";
    let ring: String = (0..=100)
        .map(|i| f64::from(i % 100) * PI / 50.0)
        .map(|a| format!("{} {} 0,", 5.0 * a.cos(), 5.0 * a.sin()))
        .collect();
    for (geometry, volume) in [
        ("Box { size 1 2 3 }".into(), 6.0),
        ("Sphere { radius 2 }".into(), 32.0 * PI / 3.0),
        ("Cylinder { radius 2 height 3 }".into(), 12.0 * PI),
        ("Cone { bottomRadius 2 height 3 }".into(), 4.0 * PI),
        ("Extrusion {}".into(), 4.0),
        ("Extrusion { spine [0 0 0, 3 0 4] scale [1 1, 0 0] }".into(), 20.0 / 3.0),
        ("Extrusion { crossSection [0 0, 0 2, 1 2, 1 1, 2 1, 2 0, 0 0] spine [0 0 0, 0 0 -2, 0 0 -5] }".into(), 15.0),
        (format!("Extrusion {{ {square} spine [{ring}] beginCap FALSE endCap FALSE }}"), 40.0 * PI),
    ] {
        let mesh = version_97(&format!("Shape {{ geometry {geometry} }}")).unwrap().mesh();
        assert!((mesh.volume() / volume - 1.0).abs() < 0.01, "{geometry}: {}", mesh.volume());
        assert_eq!(mesh.mended().1.holes, []);
    }
}

#[test]
fn parts_of_primitives_can_be_left_out() {
    let area = |model: Result<Model>| model.unwrap().mesh().area() / PI;
    assert!((area(version_1("Cylinder { parts (TOP | SIDES) }")) - 5.0).abs() < 0.01);
    assert!((area(version_1("Cone { parts BOTTOM }")) - 1.0).abs() < 0.01);
    assert!((area(version_97("Shape { geometry Cylinder { side FALSE } }")) - 2.0).abs() < 0.01);
}

#[test]
fn an_elevation_grid_faces_up() {
    let grid = "ElevationGrid { xDimension 3 zDimension 2 xSpacing 2 zSpacing 5 height [0 0 1 0 0 1] }";
    let mesh = version_97(&format!("Shape {{ geometry {grid} }}")).unwrap().mesh();
    assert_bounds(mesh.bounds(), [0.0; 3], [4.0, 1.0, 5.0]);
    assert_eq!(mesh.faces().map(|[a, b, c]| (b - a).cross(c - a).dot(DVec3::Y) / 2.0).sum::<f64>(), 20.0);
}

#[test]
fn switch_shows_its_choice_and_lod_its_finest_level() {
    let cubes = "DEF a Cube {} DEF b Cube {}";
    let old = format!("Switch {{ {cubes} }} Switch {{ whichChild 1 {cubes} }} LOD {{ range [9] {cubes} }}");
    assert_eq!(names(&version_1(&old).unwrap()), ["b", "a"]);
    assert_eq!(names(&version_1(&format!("Switch {{ whichChild -3 {cubes} }}")).unwrap()), ["a", "b"]);
    let new = "Switch { choice [DEF a Shape { geometry Box {} } DEF b Shape { geometry Box {} }] }
               Switch { whichChoice 1 choice [USE a USE b] } LOD { level [USE a USE b] }";
    assert_eq!(names(&version_97(new).unwrap()), ["b", "a"]);
}

#[test]
fn prototypes_take_arguments_through_one_another() {
    let model = version_97(
        r#"PROTO Block [ field SFVec3f size 1 1 1 exposedField SFColor paint 0 0 1 eventIn SFBool go ] {
             Shape { geometry Box { size IS size } appearance Appearance { material Material { diffuseColor IS paint } } }
             DEF s Script { eventIn SFBool go IS go url "javascript: function go() { }}" } }
           PROTO Post [ field SFVec3f extent 2 2 2 field MFNode on [] ] {
             Group { children [ DEF post Block { size IS extent } Transform { translation 0 9 0 children IS on } ] } }
           DEF left Post { extent 1 2 3 on DEF cap Block { paint 1 1 0 } } DEF right Post {}
           ROUTE left.moved TO right.go"#,
    )
    .unwrap();
    assert_eq!(names(&model), ["left/post", "left/cap", "right/post"]);
    assert_eq!(model.parts.iter().map(|part| part.mesh.volume().round()).collect::<Vec<_>>(), [6.0, 1.0, 8.0]);
    assert_eq!(model.parts[1].mesh.bounds().centre().y, 9.0);
    assert_eq!([model.parts[0].colour, model.parts[1].colour], [Some([0.0, 0.0, 1.0]), Some([1.0, 1.0, 0.0])]);
}

#[test]
fn inline_reads_local_files_only() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("parts/big jaw.wrl", &gzipped(b"#VRML V1.0 ascii\nCube {}"));
    write("loop.wrl", b"#VRML V2.0 utf8\nInline { url \"loop.wrl\" }");
    write("broken.wrl", b"#VRML V2.0 utf8\n\nUSE nothing");
    let inlining = |urls: &str| {
        let text = format!("#VRML V2.0 utf8\nTransform {{ translation 5 0 0 children Inline {{ url {urls} }} }}");
        read(folder.path().join("main.wrl").to_str().unwrap(), text)
    };
    let model = inlining(r#"["https://example.invalid/jaw.wrl" "parts\big%20jaw.wrl"]"#).unwrap();
    assert_eq!((names(&model), model.mesh().bounds().centre().x), (vec!["big jaw"], 5.0));
    assert_eq!(inlining(r#""https://example.invalid/jaw.wrl""#).unwrap_err().code, "network-path");
    assert!(inlining(r#""lost.wrl""#).unwrap_err().message.contains("no file `lost.wrl`"));
    assert!(inlining(r#""loop.wrl""#).unwrap_err().message.contains("includes itself"));
    assert!(inlining(r#""broken.wrl""#).unwrap_err().to_string().contains("broken.wrl:3: "));
}

#[test]
fn nodes_that_may_hold_shapes_are_not_skipped_silently() {
    let text = "#VRML V2.0 utf8\nEXTERNPROTO Gear [ field SFInt32 teeth ] \"gear.wrl\"\nViewpoint {}\n\
                Gear { teeth 9 }\nShape { geometry Box {} }";
    let mut diagnostics = Diagnostics::default();
    Model::from_bytes(Path::new("a.wrl"), text.as_bytes(), &mut diagnostics).unwrap();
    let reported: Vec<_> = diagnostics.as_slice().iter().map(|warning| (warning.code, warning.line)).collect();
    assert_eq!(reported, [("mesh-node-skipped", Some(4))]);
}

#[test]
fn faults_name_their_line() {
    for (body, cause) in [
        ("Coordinate3 { point [0 0 0, 1 0 0] }\nIndexedFaceSet { coordIndex [0 1 2] }", "uses point 2"),
        ("Coordinate3 { point [0 0 0,\n1.#QNAN x 0] }", "a number or `]`"),
        ("Cube {}\nTranslation { translation 1 2 }", "groups of 3"),
        ("Cube {}\nUSE wheel", "USE `wheel`"),
        ("Separator {\nCube {}\n\n", "the end of the file"),
        ("Cube {}\n}", "expected a node"),
    ] {
        let error = version_1(body).unwrap_err();
        assert!(error.message.contains(cause) && error.line == Some(3), "{error}");
    }
}

#[test]
fn scenes_that_explode_are_refused() {
    let lines = |count, line: fn(usize, usize) -> String| (0..count).map(|i| line(i + 1, i)).collect::<String>();
    let doubling = lines(50, |next, i| format!("DEF n{next} Group {{ children [USE n{i} USE n{i}] }}\n"));
    let chain = lines(5000, |next, i| format!("DEF n{next} Group {{ children USE n{i} }}\n"));
    let start = "DEF n0 Shape { geometry Sphere {} }\n";
    for body in ["Group { children ".repeat(100_000), format!("{start}{doubling}"), format!("{start}{chain}")] {
        assert_eq!(version_97(&body).unwrap_err().code, "mesh-too-large");
    }
}
