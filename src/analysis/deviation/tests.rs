use super::*;
use crate::geometry::{Aabb, Pose};
use crate::stock::tests::{block, shape, upright};
use glam::{DQuat, DVec2};

const TOLERANCE: f64 = 0.02;

type Bricks<'a> = &'a [([f64; 3], [f64; 3])];

/// A tool, and where its tip starts and ends. Each cut's mark is its index.
type Cut<'a> = (&'a str, [f64; 3], [f64; 3]);

fn bricks(corners: Bricks) -> Mesh {
    let mut mesh = Mesh::default();
    corners.iter().for_each(|&(min, max)| mesh.append(&Mesh::cuboid(Aabb::new(min.into(), max.into()))));
    mesh
}

/// Cuts a 20 x 16 x 10 mm blank whose top is at zero.
fn measure(target: &Mesh, cuts: &[Cut]) -> Deviation {
    let blank = block([0.0, 0.0, -10.0], [20.0, 16.0, 0.0], 0.5);
    let shapes: Vec<_> = cuts.iter().map(|(tool, ..)| shape(&format!("{tool},flute=30,stickout=40"))).collect();
    let stroke = |(mark, (shape, &(_, from, to))): (u32, (_, &Cut))| {
        let [from, to] = upright([from, to]);
        Stroke { shape, from, to, mark, may_cut: true }
    };
    let strokes: Vec<Stroke> = (0..).zip(shapes.iter().zip(cuts)).map(stroke).collect();
    let mut stock = blank.clone();
    stock.cut(&strokes);
    let target = Target::new(target, &mut Diagnostics::default()).unwrap();
    Deviation::measure(&stock, &blank, strokes, &target, TOLERANCE, |mark| mark).unwrap()
}

fn along_x(tool: &str, y: f64, z: f64) -> Cut<'_> {
    (tool, [-30.0, y, z], [50.0, y, z])
}

#[track_caller]
fn assert_gouges(deviation: &Deviation, expected: &[(Option<u32>, f64)]) {
    let same =
        |(gouge, &(mark, depth)): (&Gouge, &(_, f64))| gouge.mark == mark && (gouge.depth_mm - depth).abs() < 0.002;
    assert!(
        deviation.gouges.len() == expected.len() && deviation.gouges.iter().zip(expected).all(same),
        "{deviation:?}"
    );
}

const PLATE: ([f64; 3], [f64; 3]) = ([0.0, 0.0, -10.0], [20.0, 16.0, -4.0]);

#[test]
fn distance_is_signed_rightly_at_edges_and_corners() {
    let mut random = fastrand::Rng::with_seed(6);
    let (half, turn) = (DVec3::new(1.0, 2.0, 3.0), DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.9)));
    for turn in [turn, DQuat::IDENTITY] {
        let mesh = Mesh::cuboid(Aabb::new(-half, half)).moved(Pose::from_rotation(turn));
        let target = Target::new(&mesh, &mut Diagnostics::default()).unwrap();
        for _ in 0..2000 {
            // On a lattice, so that many points are in line with an edge or a corner.
            let local = DVec3::from_array([(); 3].map(|()| f64::from(random.i32(-8..=8)) / 2.0));
            let beyond = local.abs() - half;
            let expected = beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0);
            assert!((target.distance(turn * local) - expected).abs() < 1e-9, "at {local}");
        }
    }
}

#[test]
fn each_gouge_names_its_stroke_and_depth() {
    let cuts = [along_x("flat,d=4", 3.0, -4.3), along_x("flat,d=3", 8.0, -4.015), along_x("flat,d=4", 13.0, -4.05)];
    let deviation = measure(&bricks(&[PLATE]), &cuts);
    assert_gouges(&deviation, &[(Some(0), 0.3), (Some(2), 0.05)]);
    assert!((deviation.min_mm + 0.3).abs() < 1e-4 && (deviation.max_mm - 4.0).abs() < 1e-4, "{deviation:?}");
}

#[test]
fn a_part_just_within_tolerance_on_all_sides_has_no_gouge() {
    let (tool, under) = ("flat,d=40", 0.019);
    let cuts = [
        along_x(tool, 8.0, -4.0 - under),
        along_x(tool, -18.0 + under, -11.0),
        (tool, [-18.0 + under, -30.0, -11.0], [-18.0 + under, 50.0, -11.0]),
    ];
    let deviation = measure(&bricks(&[([2.0, 2.0, -10.0], PLATE.1)]), &cuts);
    assert_gouges(&deviation, &[]);
    assert!((deviation.min_mm + under).abs() < 1e-4 && deviation.max_mm < 1e-4, "{deviation:?}");
}

#[test]
fn a_ball_that_follows_the_target_leaves_no_gouge() {
    let radius = 3.0;
    let rim = |i: i32| DVec2::from_angle(f64::from(i) * std::f64::consts::PI / 200.0) * radius;
    let bowl = (-100..=0).map(|i| rim(i) + DVec2::Y * -1.0);
    let outline: Vec<DVec2> = [DVec2::new(7.0, -10.0), DVec2::new(7.0, 0.0), DVec2::new(radius, 0.0)].into();
    let outline: Vec<DVec2> = outline.into_iter().chain(bowl.rev()).collect();
    let target = Mesh::revolved(&outline, 200).moved(Pose::from_translation(DVec3::new(10.0, 8.0, 0.0)));
    let deviation = measure(&target, &[("ball,d=6", [10.0, 8.0, 5.0], [10.0, 8.0, -4.015])]);
    assert_gouges(&deviation, &[]);
    assert!((deviation.min_mm + 0.015).abs() < 0.002, "{deviation:?}");
}

#[test]
fn a_blank_that_is_too_small_blames_no_stroke() {
    let deviation = measure(&bricks(&[([-3.0, -1.0, -11.0], [20.5, 17.0, -4.0])]), &[along_x("flat,d=6", 8.0, -4.0)]);
    assert_gouges(&deviation, &[(None, 3.0)]);
}

#[test]
fn a_wall_cut_away_altogether_is_as_deep_as_it_was_high() {
    for (thickness, height) in [(2.0, 3.5), (0.03, 3.5), (0.03, 0.4)] {
        let wall = ([2.0, 7.9, -4.0], [18.0, 7.9 + thickness, height - 4.0]);
        let deviation =
            measure(&bricks(&[PLATE, wall]), &[along_x("flat,d=2", 1.0, -3.0), along_x("flat,d=40", 8.0, -4.0)]);
        let [gouge] = deviation.gouges[..] else { panic!("{thickness} x {height}: {deviation:?}") };
        // Rays meet the top of a wall only if it is as thick as the pitch.
        let slack = if thickness < 0.5 { 0.5 } else { 0.002 };
        assert!(gouge.mark == Some(1) && (height - slack..height + 0.002).contains(&gouge.depth_mm), "{gouge:?}");
    }
}

#[test]
fn a_hole_through_a_thin_floor_is_found() {
    let floor = bricks(&[([0.0, 0.0, -10.0], [20.0, 16.0, -9.97])]);
    let deviation = measure(&floor, &[("flat,d=6", [10.0, 8.0, 5.0], [10.0, 8.0, -12.0])]);
    let [gouge] = deviation.gouges[..] else { panic!("{deviation:?}") };
    assert!(gouge.mark == Some(0) && (2.0..=3.0).contains(&gouge.depth_mm), "{gouge:?}");
}

#[test]
fn a_point_between_rays_is_measured_to_its_tip() {
    let drill = ("drill,d=6,angle=118", [10.0, 8.0, 5.0], [10.0, 8.0, -4.1]);
    assert_gouges(&measure(&bricks(&[PLATE]), &[drill, (drill.0, drill.2, drill.1)]), &[(Some(0), 0.1)]);
    assert_gouges(&measure(&bricks(&[PLATE]), &[along_x("vee,d=12,angle=90", 8.0, -4.1)]), &[(Some(0), 0.1)]);
    assert_gouges(&measure(&bricks(&[PLATE]), &[along_x("ball,d=2", 8.0, -4.03)]), &[(Some(0), 0.03)]);
}

#[test]
fn leftover_reaches_the_blanks_corners() {
    let deviation = measure(&bricks(&[([2.0, 3.0, -10.0], [19.0, 15.0, -6.0])]), &[]);
    assert!((deviation.max_mm - 7.0).abs() < 0.002, "{deviation:?}");
}
