//! Reading large meshes, building stock from them, and measuring deviation.

use glam::{DVec2, DVec3};
use milltwin::bench_support::{Deviation, Diagnostics, Mesh, Model, Recipe, Stock, Target, write_stl};
use std::f64::consts::PI;
use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

fn timed<T>(what: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    println!("{what:<52}{:>7.2} s", start.elapsed().as_secs_f64());
    result
}

/// 100 mm across, with about `4 * rings²` triangles.
fn ball(rings: u32) -> Mesh {
    let on_meridian = |ring| DVec2::from_angle(PI * (f64::from(ring) / f64::from(rings) - 0.5)) * 50.0;
    Mesh::revolved(&(1..rings).map(on_meridian).collect::<Vec<_>>(), 2 * rings)
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().fold(String::new(), |mut text, item| {
        writeln!(text, "{}", line(item)).unwrap();
        text
    })
}

fn binary_stl(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_stl(mesh, &mut bytes).unwrap();
    bytes
}

fn reading(mesh: &Mesh) {
    let xyz = |point: &DVec3| format!("{:.5} {:.5} {:.5}", point.x, point.y, point.z);
    let read = |format: &str, bytes: Vec<u8>| {
        let what = format!("read {} triangles of {format}", mesh.triangles.len());
        let model = timed(&what, || Model::from_bytes(Path::new("ball"), &bytes, &mut Diagnostics::default()));
        assert_eq!(model.unwrap().parts[0].mesh.triangles.len(), mesh.triangles.len());
    };
    read("binary STL", binary_stl(mesh));

    let corners: Vec<String> = mesh.vertices.iter().map(xyz).collect();
    let facets = lines(&mesh.triangles, |triangle| {
        let [a, b, c] = triangle.map(|corner| &corners[corner as usize]);
        format!("facet normal 0 0 0\nouter loop\nvertex {a}\nvertex {b}\nvertex {c}\nendloop\nendfacet")
    });
    read("text STL", format!("solid\n{facets}endsolid").into());
    drop(facets);

    let faces = lines(&mesh.triangles, |[a, b, c]| format!("f {} {} {}", a + 1, b + 1, c + 1));
    read("OBJ", (lines(&corners, |point| format!("v {point}")) + &faces).into());

    let (points, faces) = (corners.join(",\n"), lines(&mesh.triangles, |[a, b, c]| format!("{a}, {b}, {c}, -1,")));
    let vrml =
        format!("#VRML V1.0 ascii\nCoordinate3 {{ point [{points}] }} IndexedFaceSet {{ coordIndex [{faces}] }}");
    read("VRML", vrml.into());
}

fn building(mesh: &Mesh) {
    let (folder, diagnostics) = (tempfile::tempdir().unwrap(), &mut Diagnostics::default());
    std::fs::write(folder.path().join("ball.stl"), binary_stl(mesh)).unwrap();
    let mut build = |allowance| {
        let recipe = Recipe { shape: "ball.stl".into(), allowance, ..Recipe::default() };
        recipe.load(folder.path(), diagnostics).unwrap().build(0.25, diagnostics).unwrap()
    };
    println!("a 100 mm ball of {} triangles, at a pitch of 0.25 mm:", mesh.triangles.len());
    timed("  stock from the mesh", || build(0.0));
    let stock = timed("  with an allowance of 2 mm", || build(2.0));
    let path = folder.path().join("ball.stock");
    timed("  saved", || stock.save(&path).unwrap());
    timed("  loaded", || Stock::load(&path).unwrap());
    let deviation = timed("  deviation from the mesh", || {
        let target = Target::new(mesh, diagnostics).unwrap();
        Deviation::measure(&stock, &stock, [], &target, 0.02, |mark| mark).unwrap()
    });
    println!("  the allowance measures {:.5} to {:.5} mm", deviation.min_mm, deviation.max_mm);
}

fn main() {
    reading(&ball(1119));
    building(&ball(50));
    building(&ball(500));
}
