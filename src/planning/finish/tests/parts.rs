use super::*;

#[test]
fn the_clearance_from_a_triangle_is_the_least_of_all_its_points() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut point = || DVec3::new(random.f64(), random.f64(), random.f64()) * 12.0 - 6.0;
    for round in 0..150 {
        let (cutter, [a, b, c]) = (Cutter { corner: 1.0, flat: f64::from(round % 3) }, [point(), point(), point()]);
        let surface = Surface::new(&Mesh { vertices: vec![a, b, c], triangles: vec![[0, 1, 2]] }).unwrap();
        let shares = (0..=60).flat_map(|i| (0..=60 - i).map(move |j| (f64::from(i) / 60.0, f64::from(j) / 60.0)));
        let from_core = |p: DVec3| (p.truncate().length() - cutter.flat).max(0.0).hypot((-p.z).max(0.0));
        let sampled = shares.map(|(u, v)| from_core(a + (b - a) * u + (c - a) * v)).fold(f64::MAX, f64::min);
        let found = surface.clearance(cutter, DVec3::ZERO, 100.0).gap + 1.0;
        assert!(found < sampled + 1e-9 && sampled < found.hypot(0.15), "{found} {sampled}");
    }
}

#[test]
fn a_cover_stays_above_any_floor_and_is_smooth() {
    let mut random = fastrand::Rng::with_seed(3);
    for count in [4, 9, 200] {
        let floor: Vec<f64> = (0..count).map(|_| random.f64().powi(8)).collect();
        let cover = curve::smooth_cover(&floor, 3, 0.01);
        assert!(cover.iter().zip(&floor).all(|(cover, floor)| cover + 0.01 > floor - 1e-12));
        assert!(count < 200 || cover.windows(3).all(|c| (c[0] - 2.0 * c[1] + c[2]).abs() < 0.15));
    }
    let slope: Vec<f64> = (0..50).map(f64::from).collect();
    assert!(curve::smooth_cover(&slope, 3, 0.0).iter().zip(&slope).all(|(a, b)| (a - b).abs() < 1e-9));
}

#[test]
fn placed_points_lie_on_an_ellipse_and_their_chords_near_it() {
    let dense: Vec<DVec3> =
        (0..=400).map(|i| (DVec2::from_angle(f64::from(i) / 80.0) * DVec2::new(20.0, 5.0)).extend(0.0)).collect();
    let off = |p: DVec3| ((p.x / 20.0).hypot(p.y / 5.0) - 1.0).abs() / (p.x / 400.0).hypot(p.y / 25.0);
    let points = points::placed(&dense, 0.001);
    assert!(points.len() < 250 && points.iter().all(|&point| off(point) < 1e-5));
    assert!(points.windows(2).all(|pair| off(pair[0].midpoint(pair[1])) < 0.0013));
    assert!(points.windows(3).all(|p| (0.8..1.25).contains(&(p[0].distance(p[1]) / p[1].distance(p[2])))));
}
