use super::*;
use crate::geometry::{Pose, write_stl};
use crate::stock::{End, Family};
use glam::{DQuat, DVec2};
use std::f64::consts::PI;

fn brick(min: [f64; 3], max: [f64; 3]) -> Mesh {
    Mesh::cuboid(Aabb::new(min.into(), max.into()))
}

fn together(meshes: impl IntoIterator<Item = Mesh>) -> Mesh {
    let mut all = Mesh::default();
    meshes.into_iter().for_each(|mesh| all.append(&mesh));
    all
}

fn stock_of(mesh: Mesh) -> Result<Stock> {
    let diagnostics = &mut Diagnostics::default();
    Blank::new(&Solid::Mesh(Arc::new(mesh)), diagnostics)?.build(0.25, diagnostics)
}

/// Builds a recipe in TOML, beside `mesh` as `part.stl`.
fn build(recipe: &str, mesh: &Mesh) -> Result<Stock> {
    let (folder, diagnostics) = (tempfile::tempdir().unwrap(), &mut Diagnostics::default());
    write_stl(mesh, &mut std::fs::File::create(folder.path().join("part.stl")).unwrap()).unwrap();
    toml::from_str::<Recipe>(recipe).unwrap().load(folder.path(), diagnostics)?.build(0.25, diagnostics)
}

fn crossings(stock: &Stock) -> Vec<(DVec3, End)> {
    let rays =
        Patch::covering(&stock.grid, 32).into_iter().flat_map(|patch| patch.rays().map(move |ray| (patch.family, ray)));
    let of_ray = |(family, ray): (Family, _)| {
        let ends = stock.ray(family, ray).into_iter().flat_map(|interval| [interval.enter, interval.exit]);
        ends.map(move |end| (stock.grid.point(family, ray, end.depth), end))
    };
    rays.flat_map(of_ray).collect()
}

#[track_caller]
fn assert_volume(stock: Result<Stock>, volume: f64, share: f64) {
    let found = stock.unwrap().volume();
    assert!((found / volume - 1.0).abs() <= share, "{found} instead of {volume}");
}

#[test]
fn a_box_as_a_mesh_gives_the_rays_of_the_box() {
    let mesh = brick([0.0, 0.0, -10.0], [24.0, 22.0, 0.0]);
    assert!(stock_of(mesh.clone()).unwrap() == Stock::filling(Grid::new(mesh.bounds(), 0.25).unwrap()));
}

#[test]
fn a_cylinder_has_its_volume_and_normals() {
    let stock = build("shape = 'cylinder:3,-2,1,9,14'", &Mesh::default());
    for (point, end) in crossings(stock.as_ref().unwrap()).into_iter().filter(|(_, end)| end.normal.z.abs() < 0.5) {
        assert!((point.truncate() - 7.0 * end.normal.truncate()).abs_diff_eq(DVec2::new(3.0, -2.0), 1e-3));
    }
    assert_volume(stock, PI * 49.0 * 8.0, 1e-3);
}

#[test]
fn turned_boxes_keep_their_volume_with_any_allowance() {
    let mut random = fastrand::Rng::with_seed(4);
    for allowance in [0.0, 0.1, 0.7, 3.0] {
        let turn = DQuat::from_scaled_axis(DVec3::new(random.f64(), random.f64(), random.f64()) * 3.0);
        let half = DVec3::new(2.0, 3.0, 4.0);
        let mesh = Mesh::cuboid(Aabb::new(-half, half)).moved(Pose::from_rotation(turn));
        let stock = build(&format!("shape = 'part.stl'\nallowance = {allowance:?}"), &mesh);
        for (point, end) in crossings(stock.as_ref().unwrap()) {
            let on_box = turn * (turn.inverse() * point).clamp(-half, half);
            assert!(point.abs_diff_eq(on_box + end.normal * allowance, 1e-3), "{point} with {allowance}");
        }
        // Steiner's formula for a grown box.
        assert_volume(stock, 192.0 + allowance * (208.0 + allowance * PI * (18.0 + allowance * 4.0 / 3.0)), 3e-3);
    }
}

#[test]
fn an_allowance_fills_a_gap_narrower_than_twice_itself() {
    let pair = together([brick([0.0; 3], [4.0; 3]), brick([5.0, 0.0, 0.0], [9.0, 4.0, 4.0])]);
    let stock = build("shape = 'part.stl'\nallowance = 0.6", &pair).unwrap();
    let middle = stock.ray(Family::X, stock.grid.rays(Family::X) / 2);
    assert!(middle.len() == 1 && (middle[0].exit.depth - middle[0].enter.depth - 10.2).abs() < 1e-5);
}

#[test]
fn shells_may_overlap_touch_nest_and_be_inside_out() {
    let (big, core) = (brick([0.0; 3], [8.0; 3]), brick([2.0; 3], [6.0; 3]));
    let overlapping = brick([6.0, 2.0, 2.0], [10.0, 6.0, 6.0]);
    let hollow = together([big.clone(), core.clone().flipped()]);
    for (mesh, volume) in [
        (big.clone().flipped(), 512.0),
        (together([big.clone(), big.clone()]), 512.0),
        (together([big.clone(), core]), 512.0),
        (hollow.clone(), 448.0),
        (hollow.flipped(), 448.0),
        (together([big.clone(), overlapping.clone()]), 544.0),
        (together([big.clone(), overlapping.flipped()]), 544.0),
        (together([big, brick([8.0, 0.0, 0.0], [10.0, 8.0, 8.0])]), 640.0),
    ] {
        assert_volume(stock_of(mesh), volume, 1e-4);
    }
}

#[test]
fn flaws_that_leave_no_doubt_are_mended() {
    let whole = brick([0.0; 3], [8.0; 3]);
    let mut stray = whole.clone();
    stray.triangles[3].swap(0, 1);
    let mut doubled = whole.clone();
    doubled.triangles.push(whole.triangles[5]);
    let mut t_junction = whole.clone();
    let [a, b, c] = t_junction.triangles.remove(0);
    t_junction.vertices.push(whole.vertices[a as usize].midpoint(whole.vertices[b as usize]));
    t_junction.triangles.extend([[a, 8, c], [8, b, c]]);
    let mut random = fastrand::Rng::with_seed(5);
    let mut rounded = |corner: DVec3| corner + DVec3::new(random.f64(), random.f64(), random.f64()) * 1e-5;
    let loose = together(
        whole.faces().map(|face| Mesh { vertices: face.map(&mut rounded).into(), triangles: vec![[0, 1, 2]] }),
    );
    for mesh in [stray, doubled, t_junction, loose] {
        assert_volume(stock_of(mesh), 512.0, 1e-4);
    }
}

#[test]
fn a_hole_is_reported_even_between_rays() {
    let mut lidless = brick([0.0; 3], [8.0; 3]);
    lidless.triangles.drain(2..4);
    let error = build("shape = 'part.stl'", &lidless).unwrap_err();
    assert!(error.to_string().contains("part.stl: ") && error.message.contains("a hole of 64.000 mm² at X"), "{error}");
    assert!(error.message.contains("Z8.000"));

    let mut pricked = Mesh::revolved(&[DVec2::new(4.0, 0.0), DVec2::new(4.0, 4.0), DVec2::new(0.05, 5.0)], 8);
    pricked.triangles.pop();
    assert_eq!(stock_of(pricked).unwrap_err().code, "open-mesh");
    let sheet = Mesh { triangles: vec![[0, 1, 7], [0, 7, 1]], ..lidless };
    assert_eq!(stock_of(sheet).unwrap_err().code, "open-mesh");
}

#[test]
fn holes_whose_areas_cancel_are_caught_by_the_rays() {
    let (mut lidless, mut floorless) = (brick([0.0; 3], [4.0; 3]), brick([4.0; 3], [8.0; 3]));
    lidless.triangles.drain(2..4);
    floorless.triangles.drain(0..2);
    let error = build("shape = 'part.stl'", &together([lidless, floorless])).map(drop).unwrap_err();
    assert!(error.message.contains("part.stl` has gaps"), "{error}");
}

#[test]
fn an_open_surface_sweeps_a_solid() {
    // A roof over 8 by 6 mm, 2 mm high, with one slope wound the other way.
    let corners = [[0., 0., 0.], [0., 6., 0.], [4., 0., 2.], [4., 6., 2.], [8., 0., 0.], [8., 6., 0.]];
    let roof =
        Mesh { vertices: corners.map(DVec3::from).into(), triangles: vec![[0, 2, 3], [0, 3, 1], [2, 5, 4], [2, 3, 5]] };
    assert_volume(build("shape = 'part.stl'\nsweep = [0, 0, -5]", &roof), 240.0, 2e-3);
    assert_volume(build("shape = 'part.stl'\nsweep = [1, 2, 5]", &roof), 240.0, 2e-3);
    assert_volume(build("shape = 'part.stl'\nsweep = [0, 0, -5]\nflat_base = true", &roof), 288.0, 2e-3);
    assert!(build("shape = 'part.stl'\nsweep = [0, 3, 0]", &roof).unwrap_err().message.contains("along the surface"));
}

#[test]
fn a_mesh_is_scaled_and_stood_up() {
    let stock = build("shape = 'part.stl'\nscale = 25.4\nup = 'y'", &brick([0.0; 3], [0.5, 0.25, 1.0])).unwrap();
    assert_eq!(stock.grid.bounds, Aabb::new(DVec3::new(0.0, -25.4, 0.0), DVec3::new(12.7, 0.0, 6.35)));
}

#[test]
fn added_shapes_unite_without_a_seam() {
    let recipe = "shape = 'box:0,0,0,10,10,4'\nadd = ['cylinder:5,5,2,8,6', 'part.stl']";
    let stock = build(recipe, &brick([10.0, 0.0, 0.0], [12.0, 10.0, 4.0]));
    let in_the_seam = |(point, _): &(DVec3, End)| (point.x - 10.0).abs() < 1e-3;
    assert!(!crossings(stock.as_ref().unwrap()).iter().any(in_the_seam));
    assert_volume(stock, 480.0 + PI * 9.0 * 4.0, 1e-3);
}

#[test]
fn a_trim_keeps_the_side_that_is_named() {
    let trimmed = |trim: &str| build(&format!("shape = 'box:0,0,0,10,8,4'\ntrim = [{{ {trim} }}]"), &Mesh::default());
    let ell = "line = [[1, 1], [1, 7], [3, 7], [3, 3], [9, 3], [9, 1]]";
    let corner = "line = [[5, 2], [6, 2], [6, 3]]";
    for (trim, volume) in [
        (format!("{ell}, keep = 'inside'"), 96.0),
        (format!("{ell}, keep = 'outside'"), 224.0),
        (format!("{corner}, keep = 'left'"), 144.0),
        (format!("{corner}, keep = 'right'"), 176.0),
        (format!("{corner}, keep = 'left', plane = 'xz'"), 96.0),
        (format!("{corner}, keep = 'left', plane = 'yz'"), 120.0),
        ("line = [[0, 0], [1, 1]], keep = 'left'".into(), 128.0),
    ] {
        let stock = trimmed(&trim);
        let holds = |point| stock.as_ref().unwrap().holds_between_rays(point, 0.0);
        let faces_out = |(point, end): &(DVec3, End)| !holds(point + end.normal * 0.1);
        assert!(crossings(stock.as_ref().unwrap()).iter().step_by(7).all(faces_out), "{trim}");
        assert_volume(stock, volume, 2e-3);
    }
    assert_eq!(trimmed("line = [[0, 0], [4, 0], [4, 4], [3, 2]], keep = 'left'").unwrap_err().code, "bad-trim");
    assert!(trimmed("line = [[0, 9], [1, 9]], keep = 'left'").unwrap_err().message.contains("keeps none"));
}

#[test]
fn impossible_recipes_are_refused() {
    let shapes =
        ["box:0,0,0,1,1,0", "box:0,0,0,1,1", "box:0,0,0,1,1,1e9", "cylinder:0,0,0,1,-4", "cube:1,2,3", "lost.stl"];
    let settings = ["allowance = -1", "allowance = nan", "scale = 0", "sweep = [0, 0, 0]", "flat_base = true"];
    let recipes = shapes.map(|shape| format!("shape = '{shape}'")).into_iter();
    for recipe in recipes.chain(settings.map(|setting| format!("shape = 'part.stl'\n{setting}"))) {
        assert!(build(&recipe, &brick([0.0; 3], [1.0; 3])).is_err(), "{recipe}");
    }
}

#[test]
fn a_saved_stock_keeps_its_rays_unless_its_grid_must_change() {
    let folder = tempfile::tempdir().unwrap();
    let saved = build("shape = 'cylinder:0,0,0,6,10'", &Mesh::default()).unwrap();
    saved.save(&folder.path().join("bar")).unwrap();
    let reopened = |edits: &str, pitch: Option<f64>| {
        let mut diagnostics = Diagnostics::default();
        let recipe: Recipe = toml::from_str(&format!("shape = 'bar'\n{edits}")).unwrap();
        let blank = recipe.load(folder.path(), &mut diagnostics).unwrap();
        (blank.build(pitch.or(blank.pitch()).unwrap(), &mut diagnostics), diagnostics.has("stock-resampled"))
    };
    assert!(matches!(reopened("", None), (Ok(stock), false) if stock == saved));
    let bar = PI * 150.0;
    let grown = bar + 0.5 * (110.0 * PI + 0.5 * PI * (5.0 * PI + 6.0 + 2.0 / 3.0));
    for (edits, pitch, volume, is_noted) in [
        ("trim = [{ line = [[0, 0], [0, 1]], keep = 'left' }]", None, bar / 2.0, false),
        ("", Some(0.1), bar, true),
        ("add = ['box:-1,-1,5,1,1,9']", None, bar + 12.0, true),
        ("allowance = 0.5", None, grown, true),
    ] {
        let (stock, noted) = reopened(edits, pitch);
        assert_eq!(noted, is_noted, "{edits}");
        assert_volume(stock, volume, 2e-3);
    }
}

#[test]
fn a_saved_stock_turned_over_has_its_boss_underneath() {
    let plate = "shape = 'box:0,0,-10,24,20,0'\nadd = ['box:2,2,0,8,6,3']";
    let (folder, diagnostics) = (tempfile::tempdir().unwrap(), &mut Diagnostics::default());
    build(plate, &Mesh::default()).unwrap().save(&folder.path().join("first")).unwrap();
    let recipe: Recipe = toml::from_str("shape = 'first'\nturn = [180, 0, 0]\nshift = [0, 20, -10]").unwrap();
    let blank = recipe.load(folder.path(), diagnostics).unwrap();
    let stock = blank.build(blank.pitch().unwrap(), diagnostics).unwrap();
    let holds = |y: f64| stock.holds_between_rays(DVec3::new(5.0, y, -12.0), 0.1);
    assert!(holds(16.0) && !holds(4.0) && stock.bounds().max.abs_diff_eq(DVec3::new(24.0, 20.0, 0.0), 1e-3));
    assert_volume(Ok(stock), 4800.0 + 72.0, 1e-4);
}
