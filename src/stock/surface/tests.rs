use super::*;
use crate::stock::tests::{TOOLS, between, block, shape, through, upright, wander};
use fastrand::Rng;
use std::collections::BTreeMap;

fn assert_closed(mesh: &Mesh) {
    let mut balance = FxHashMap::default();
    for (a, b) in mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        *balance.entry((a.min(b), a.max(b))).or_insert(0) += if a < b { 1 } else { -1 };
    }
    assert!(!balance.is_empty() && balance.values().all(|&count| count == 0), "the mesh is not closed");
}

#[test]
fn a_plain_block_merges_to_a_few_triangles() {
    let mesh = block([0.0; 3], [30.0, 20.0, 10.0], 0.3).mesh();
    assert_closed(&mesh);
    assert!((mesh.volume() - 6000.0).abs() < 0.05, "{}", mesh.volume());
    assert!(mesh.triangles.len() <= 24, "{}", mesh.triangles.len());
}

#[test]
fn any_cut_gives_a_closed_mesh_of_the_stocks_volume() {
    for (seed, text) in (0..).zip(TOOLS) {
        let mut stock = block([-8.0; 3], [8.0; 3], 0.4);
        stock.cut(&through(&shape(text), &wander(&mut Rng::with_seed(seed), 15, true)));
        let mesh = stock.mesh();
        assert_closed(&mesh);
        let removed = 4096.0 - stock.volume();
        assert!(
            (mesh.volume() - stock.volume()).abs() < 0.01 * removed,
            "{text}: {} of {removed}",
            4096.0 - mesh.volume()
        );
    }
}

#[test]
fn corners_stay_sharp_and_thin_walls_stand() {
    let mut random = Rng::with_seed(3);
    for _ in 0..8 {
        let (x, y, floor) =
            (between(&mut random, 2.0, 5.0), between(&mut random, 2.0, 5.0), between(&mut random, -5.0, -3.0));
        let (tool, mut stock) = (shape("flat,d=20"), block([0.0, 0.0, -8.0], [12.0, 12.0, 0.0], 0.5));
        stock.cut(&through(
            &tool,
            &upright([[x - 10.0, 30.0, floor], [x - 10.0, y - 10.0, floor], [30.0, y - 10.0, floor]]),
        ));
        let mesh = stock.mesh();
        for corner in [[x, y, 0.0], [x, y, floor], [12.0, 12.0, 0.0], [0.0, 0.0, floor]].map(DVec3::from) {
            assert!(mesh.vertices.iter().any(|vertex| vertex.distance(corner) < 0.001), "no vertex at {corner}");
        }
        stock.cut(&through(&tool, &upright([[-20.0, y + 10.1, floor], [30.0, y + 10.1, floor]])));
        let mesh = stock.mesh();
        assert_closed(&mesh);
        let kept = (mesh.volume() - 144.0 * (8.0 + floor)) / (0.1 * (12.0 - x) * -floor);
        assert!((0.8..1.01).contains(&kept), "{kept} of a wall of a fifth of the pitch is kept");
    }
}

#[test]
fn a_ball_groove_is_meshed_within_the_sag_of_a_cell() {
    let (from, to) = (DVec3::new(-9.0, -2.0, -1.5), DVec3::new(9.0, 3.0, -0.7));
    let mut stock = block([-4.0, -4.0, -3.0], [4.0, 4.0, 0.0], 0.1);
    stock.cut(&through(&shape("ball,d=4"), &upright([from, to].map(Into::into))));
    let surface = stock.mesh_grouped(|_| 0);
    let cut = surface.mesh.faces().zip(&surface.marks).filter(|(_, mark)| mark.is_some());
    let off_axis = |point: DVec3| (point - from - DVec3::Z * 2.0).reject_from(to - from).length();
    let worst = cut.map(|([a, b, c], _)| (off_axis((a + b + c) / 3.0) - 2.0).abs()).reduce(f64::max).unwrap();
    assert!(worst < 0.002, "{worst}");
}

#[test]
fn remeshing_what_changed_gives_the_same_picture_as_starting_afresh() {
    let draw = |surface: &mut Surface, stock: &Stock, picture: &mut BTreeMap<ChunkId, ShadedMesh>| {
        surface.notice(stock);
        let count = surface.pending.len();
        picture.extend(surface.remesh(usize::MAX));
        picture.retain(|_, mesh| !mesh.triangles.is_empty());
        count
    };
    let (tool, mut stocks) = (shape("ball,d=3,flute=5"), vec![block([-8.0; 3], [8.0; 3], 0.16)]);
    for stroke in through(&tool, &wander(&mut Rng::with_seed(9), 6, false)) {
        stocks.push(stocks[stocks.len() - 1].clone());
        stocks.last_mut().unwrap().cut(&[stroke]);
    }
    let (mut surface, mut picture) = (Surface::new(|mark| mark), BTreeMap::new());
    let counts = [0, 6, 2, 3].map(|moment| draw(&mut surface, &stocks[moment], &mut picture));
    let mut afresh = BTreeMap::new();
    draw(&mut Surface::new(|mark| mark), &stocks[3], &mut afresh);
    assert!(picture == afresh);
    assert!(counts[3] * 3 < counts[0] * 2, "{counts:?}");
}
