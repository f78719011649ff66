use super::*;

/// The angles from +Z at which the passes cross the middle of the barrel, in order.
fn angles(case: &Case) -> Vec<f64> {
    let mut angles: Vec<f64> =
        case.crossings(&case.plan(), 1, 2.0).iter().map(|centre| centre.x.atan2(centre.z)).collect();
    angles.sort_by(f64::total_cmp);
    angles
}

#[test]
fn each_gap_of_a_barrel_has_its_own_even_pitch_or_cusp() {
    let mut case = Case::new(barrel(), lengthwise(&[-75.0, 0.0, 70.0].map(on_barrel)), BALL, Spacing::Cusp(1.0));
    case.settings.spacings = vec![Spacing::Stepover(1.5), Spacing::Cusp(0.04)];
    let angles = angles(&case);
    assert!((angles[0].to_degrees() + 75.0).abs() < 0.3 && (angles[angles.len() - 1].to_degrees() - 70.0).abs() < 0.3);
    for pair in angles.windows(2) {
        let half = (pair[1] - pair[0]) / 2.0;
        // Two balls of radius 3, with their centres 15 from the axis, meet this far above the barrel.
        let cusp = 15.0 * half.cos() - (9.0 - (15.0 * half.sin()).powi(2)).sqrt() - 12.0;
        let share = if pair[1] < 0.01 { 24.0 * half / 1.5 } else { cusp / 0.04 };
        assert!((0.87..1.02).contains(&share), "{share} at {pair:?}");
    }
}

#[test]
fn a_bull_nose_touches_the_barrel_with_its_corner_and_keeps_the_pitch() {
    let case = Case::new(barrel(), lengthwise(&[25.0, 75.0].map(on_barrel)), BULL, Spacing::Stepover(1.0));
    let corners: Vec<DVec3> =
        case.crossings(&case.plan(), 1, 2.0).iter().map(|c| c.with_y(0.0) - DVec3::X * 2.0).collect();
    assert_eq!(corners.len(), 12);
    assert!(corners.iter().all(|corner| (corner.length() - 14.0).abs() < 0.002), "{corners:?}");
    assert!(corners.windows(2).all(|pair| (0.9..1.02).contains(&(12.0 * pair[0].angle_between(pair[1])))));
}

#[test]
fn two_guides_on_opposite_walls_cover_the_crown_whichever_way_they_and_the_faces_run() {
    let mut case = Case::new(barrel(), lengthwise(&[-84.0, 84.0].map(on_barrel)), BALL, Spacing::Stepover(3.0));
    let plain = angles(&case);
    assert_eq!(plain.len(), 13);
    case.guides.list[1].points.reverse();
    case.mesh.triangles.iter_mut().step_by(3).for_each(|triangle| triangle.swap(0, 1));
    assert!(angles(&case).iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-6));
}

#[test]
fn scanning_is_even_from_above_and_so_uneven_on_the_barrel() {
    let mut case = Case::new(barrel(), lengthwise(&[-75.0, 75.0].map(on_barrel)), BALL, Spacing::Stepover(1.5));
    case.settings.strategy = Strategy::Scan;
    let angles = angles(&case);
    assert!(angles.windows(2).all(|pair| (1.4..=1.501).contains(&(15.0 * (pair[1].sin() - pair[0].sin())))));
    assert!(12.0 * (angles[1] - angles[0]) > 2.5);
    case.guides.list.clear();
    assert!(case.least_gap(&case.plan()).abs() < 0.002);
}

/// A sharp valley and a sharp ridge, then an upright wall above a floor.
const ROUGH: [[f64; 2]; 7] = [[-4.0, 6.0], [0.0, 6.0], [5.0, 0.0], [10.0, 5.0], [14.0, 5.0], [14.0, 0.0], [26.0, 0.0]];

#[test]
fn nothing_is_gouged_along_or_across_valleys_and_walls() {
    let ends = [[-2.0, 6.0], [21.0, 0.0]];
    for (tool, strategy) in [(BALL, Strategy::Guided), (BULL, Strategy::Guided), (BULL, Strategy::Scan)] {
        for guides in [lengthwise(&ends), crosswise(&ends, [0.0, 2.0])] {
            let mut case = Case::new(extruded(&ROUGH, [-9.0, 13.0]), guides, tool, Spacing::Stepover(2.0));
            case.settings.strategy = strategy;
            let plan = case.plan();
            let gap = case.least_gap(&plan);
            assert!(gap.abs() < 0.002, "{gap} for {tool}, {strategy:?}");
            assert_eq!(plan.summary.pieces, plan.preview.passes);
        }
    }
}

#[test]
fn a_pass_across_a_valley_goes_nearly_as_deep_as_the_ball_fits_and_has_no_kink() {
    let valley = [[-12.0, 6.0], [0.0, 0.0], [12.0, 6.0]];
    let case = Case::new(
        extruded(&valley, [-9.0, 9.0]),
        crosswise(&[[-8.0, 4.0], [8.0, 4.0]], [0.0, 1.0]),
        BALL,
        Spacing::Stepover(1.0),
    );
    let plan = case.plan();
    let fits = 3.0 * 1.25_f64.sqrt();
    let depths = case.crossings(&plan, 0, 0.0);
    assert!(depths.len() == 2 && depths.iter().all(|centre| (fits..fits + 0.25).contains(&centre.z)), "{depths:?}");
    for centre in case.crossings(&plan, 0, 3.0) {
        assert!((centre.z - fits - 1.5).abs() < 0.004, "{centre}");
    }
    assert!(roughness(&case.centres(&plan)).0 < 0.1);
}

#[test]
fn turns_entries_and_air_moves_have_no_kinks_and_curvature_never_jumps() {
    for direction in [Direction::Zigzag, Direction::OneWay] {
        let mut case = plate_with_window();
        case.settings.direction = direction;
        let plan = case.plan();
        let (turn, jump) = roughness(&case.centres(&plan));
        assert!(turn < 0.1 && jump < 0.25, "{turn} {jump}");
        assert!(case.least_gap(&plan) > -0.002);
        case.settings.strategy = Strategy::Scan;
        assert!(roughness(&case.centres(&case.plan())).0 > 1.5);
    }
}

#[test]
fn what_lies_under_an_overhang_is_left_out_and_reported() {
    let mut mesh = extruded(&[[0.0, 0.0], [30.0, 0.0]], [-10.0, 10.0]);
    mesh.append(&extruded(&[[8.0, 15.0], [22.0, 15.0]], [-10.0, 10.0]));
    let case = Case::new(mesh, crosswise(&[[1.0, 0.0], [29.0, 0.0]], [0.0, 1.0]), BALL, Spacing::Stepover(1.0));
    let mut diagnostics = Diagnostics::default();
    let plan = case.try_plan(&mut diagnostics).unwrap();
    assert!(diagnostics.has("unreachable-surface"));
    assert!(case.centres(&plan).iter().all(|centre| centre.z > 15.0 || (centre.x - 15.0).abs() > 9.998));
    assert!(case.least_gap(&plan) > -0.002);
}

#[test]
fn a_holder_that_meets_a_wall_is_an_error() {
    let wall = extruded(&[[0.0, 0.0], [20.0, 0.0], [21.0, 25.0]], [-9.0, 13.0]);
    for (stickout, strikes) in [(24, true), (26, false)] {
        let tool = format!("ball,d=6,flute=10,stickout={stickout},holder=30x20");
        let case = Case::new(wall.clone(), lengthwise(&[[8.0, 0.0], [10.0, 0.0]]), &tool, Spacing::Stepover(2.0));
        let mut diagnostics = Diagnostics::default();
        case.try_plan(&mut diagnostics).unwrap();
        assert_eq!(diagnostics.has_errors(), strikes);
    }
}

#[test]
fn the_preview_shows_passes_crowding_where_guides_close_in() {
    let mut case = plate_with_window();
    case.guides.list[1].points[1].at.y = 6.0;
    let preview = case.plan().preview;
    for (point, place) in preview.mesh.vertices.iter().zip(&preview.places) {
        assert!((place.pitch - (1.0 - point.x / 60.0)).abs() < 0.04, "{} at {point}", place.pitch);
    }
    assert!((preview.mesh.area() - (270.0 - 40.0)).abs() < 3.0, "{}", preview.mesh.area());
}

#[test]
fn passes_over_waves_that_tilt_the_guides_stay_whole_smooth_and_free_of_gouges() {
    let mut random = fastrand::Rng::with_seed(8);
    for tool in [BALL, "bull,d=6,r=2,flute=20,stickout=60"] {
        let phase = random.f64() * TAU;
        let wave = |x: f64, y: f64| DVec3::new(x, y, 2.5 * (x / 3.5 + phase).sin() * (y / 4.0).cos());
        let vertices: Vec<_> = (0..41 * 41).map(|i| wave(f64::from(i / 41) * 0.75, f64::from(i % 41) * 0.75)).collect();
        let mesh = Mesh { triangles: trimmed_grid(41, &vec![true; vertices.len()], |_, _| unreachable!()), vertices };
        let guides = [2.0, 26.0].map(|y| Guide::through([8.0, 14.0, 20.0].map(|x| wave(x, y + random.f64()))));
        let case = Case::new(mesh, guides.into(), tool, Spacing::Stepover(4.0));
        let mut diagnostics = Diagnostics::default();
        let plan = case.try_plan(&mut diagnostics).unwrap();
        assert_eq!(plan.summary.pieces, plan.preview.passes);
        assert!(case.least_gap(&plan).abs() < 0.002);
        // A flat bottom can end a pass wedged in a pit. That kink is reported, and there is no other.
        let is_smooth = roughness(&case.centres(&plan)).0 < 0.1;
        assert!(is_smooth != diagnostics.has("sharp-lead") && (is_smooth || tool != BALL));
    }
}
