//! Random features, tools and strategies: the cut never gouges, and leaves only what the tool cannot reach.

use super::*;
use crate::stock::Family;
use fastrand::Rng;
use glam::{DVec2, IVec2, UVec2};
use std::f64::consts::TAU;

const PITCH: f64 = 0.5;

/// A feature, and its depth at any point by a formula of its own.
struct Sample {
    feature: String,
    depth: Box<dyn Fn(DVec2) -> f64>,
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    // Round sizes make the coincidences that real parts have.
    let value = low + random.f64() * (high - low);
    if random.bool() { (value * 2.0).round() / 2.0 } else { value }
}

/// The depth at `inside` from the top edge of a wall that leans by `slope` and meets the floor in a fillet.
fn wall_depth(inside: f64, depth: f64, slope: f64, fillet: f64) -> f64 {
    let slope = slope.to_radians();
    let centre = depth * slope.tan() + fillet * (1.0 - slope.sin()) / slope.cos();
    match centre - inside {
        _ if inside <= 0.0 => 0.0,
        short if short <= 0.0 => depth,
        short if short < fillet * slope.cos() => depth - fillet + (fillet * fillet - short * short).sqrt(),
        _ => inside / slope.tan(),
    }
}

fn to_segment(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
}

/// Negative outside.
fn inside_polygon(point: DVec2, corners: &[DVec2]) -> f64 {
    let distance = corners.windows(2).map(|side| to_segment(point, side[0], side[1])).fold(f64::MAX, f64::min);
    let turn: f64 = corners.windows(2).map(|side| (side[0] - point).angle_to(side[1] - point)).sum();
    if turn.abs() > 1.0 { distance } else { -distance }
}

fn drawn(corners: &[DVec2]) -> String {
    polyline(&corners.iter().map(|corner| [corner.x, corner.y, 0.0]).collect::<Vec<_>>())
}

fn star(random: &mut Rng, least: f64, most: f64) -> Vec<DVec2> {
    let count = random.u32(4..10);
    let corner = |i| DVec2::from_angle(TAU * f64::from(i) / f64::from(count)) * between(random, least, most);
    let mut corners: Vec<_> = (0..count).map(corner).collect();
    corners.push(corners[0]);
    corners
}

fn random_pocket(random: &mut Rng) -> Sample {
    let depth = between(random, 3.0, 8.0);
    let [slope, fillet] = [20.0, 2.0].map(|most| if random.bool() { between(random, 0.5, most) } else { 0.0 });
    let (corners, half) =
        (star(random, 12.0, 24.0), DVec2::new(between(random, 12.0, 27.0), between(random, 12.0, 22.0)));
    let corner = random.bool().then(|| between(random, 1.0, 12.0));
    let profile = match corner {
        Some(_) => entity!("RECTANGULAR_CLOSED_PROFILE($,{},{})", 2.0 * half.y, 2.0 * half.x),
        None => entity!("GENERAL_CLOSED_PROFILE($,{})", drawn(&corners)),
    };
    let mut island = |_| {
        let centre = DVec2::new(
            between(random, -16.0, 16.0),
            between(random, 4.0, 14.0) * if random.bool() { 1.0 } else { -1.0 },
        );
        (centre, between(random, 1.0, 5.0), if random.bool() { 0.0 } else { 1.5 })
    };
    let mut islands: Vec<(DVec2, f64, f64)> = (0..3).map(&mut island).collect();
    islands.truncate(random.usize(0..=3));
    let boss = |&(centre, radius, sunk): &(DVec2, f64, f64)| {
        let placement = place(centre.x, centre.y, -sunk);
        entity!("BOSS('',$,(),{placement},{},{{CIRCULAR_CLOSED_PROFILE($,{})}},$)", plane(-depth), 2.0 * radius)
    };
    let bosses = islands.iter().map(boss).collect::<Vec<_>>().join(",");
    let start = at(0.0, 0.0, depth);
    let feature =
        entity!("CLOSED_POCKET({start},({bosses}),{slope},{FLOOR},{fillet},{},{profile})", corner.unwrap_or(0.0));
    let depth = move |point: DVec2| {
        let inside = corner.map_or(inside_polygon(point, &corners), |radius| {
            let beyond = point.abs() - half + radius;
            radius - beyond.max(DVec2::ZERO).length() - beyond.max_element().min(0.0)
        });
        let by_island = |&(centre, radius, sunk): &(DVec2, f64, f64)| {
            wall_depth(point.distance(centre) - radius, depth, 0.0, fillet).max(sunk)
        };
        islands.iter().map(by_island).fold(wall_depth(inside, depth, slope, fillet), f64::min)
    };
    Sample { feature, depth: Box::new(depth) }
}

fn random_slot(random: &mut Rng) -> Sample {
    let (depth, width) = (between(random, 3.0, 6.0), between(random, 7.0, 14.0));
    let corners = [-18.0, 0.0, 18.0].map(|x| DVec2::new(x, between(random, -8.0, 8.0)));
    let (slope, fillet) = (between(random, 0.0, 20.0), between(random, 0.0, 2.0));
    let (profile, half, slope, fillet) = match random.u8(0..3) {
        0 => (
            format!("SQUARE_U_PROFILE($,{width},{fillet},{slope},{fillet},{slope})"),
            width / 2.0 + depth * slope.to_radians().tan(),
            slope,
            fillet,
        ),
        1 => (format!("ROUNDED_U_PROFILE($,{width})"), width / 2.0, 0.0, width / 2.0),
        _ => ("VEE_PROFILE($,0.,120.,30.)".to_owned(), depth * 3_f64.sqrt(), 60.0, 0.0),
    };
    let path = entity!("GENERAL_PATH($,{})", drawn(&corners));
    let feature = entity!("SLOT({},{path},{{{profile}}},({{RADIUSED_SLOT_END_TYPE()}}))", at(0.0, 0.0, depth));
    let off_path =
        move |point| to_segment(point, corners[0], corners[1]).min(to_segment(point, corners[1], corners[2]));
    Sample { feature, depth: Box::new(move |point| wall_depth(half - off_path(point), depth, slope, fillet).max(0.0)) }
}

fn random_open_feature(random: &mut Rng) -> Sample {
    let depth = between(random, 2.0, 8.0);
    let start = at(0.0, 0.0, depth);
    let (x, y) = (between(random, 5.0, 20.0), between(random, -10.0, 15.0));
    let level = move |inside: bool| if inside { depth } else { 0.0 };
    match random.u8(0..4) {
        0 => {
            let corners = star(random, 6.0, 22.0);
            let feature =
                entity!("GENERAL_OUTSIDE_PROFILE({start},$,{{GENERAL_CLOSED_PROFILE($,{})}})", drawn(&corners));
            Sample { feature, depth: Box::new(move |point| level(inside_polygon(point, &corners) < 0.0)) }
        }
        1 => {
            let path = entity!("LINEAR_PATH($,50.,{})", direction(0.0, 1.0, 0.0));
            Sample {
                feature: entity!("STEP({},{path},$,())", at(x, -25.0, depth)),
                depth: Box::new(move |point| level(point.x > x)),
            }
        }
        2 => {
            let wall = drawn(&[[-x, -25.0], [-x, y], [x, y], [x, -25.0]].map(DVec2::from));
            let feature = entity!("OPEN_POCKET({start},(),$,{FLOOR},$,$,{{GENERAL_PROFILE($,{wall})}},$)");
            Sample { feature, depth: Box::new(move |point| level(point.x.abs() < x && point.y < y)) }
        }
        _ => {
            let boss = entity!("BOSS({},{{CIRCULAR_CLOSED_PROFILE($,{x})}},$)", at(0.0, y, depth));
            let feature = entity!("PLANAR_FACE({start},$,$,{{RECTANGULAR_CLOSED_PROFILE($,50.,60.)}},({boss}))");
            Sample { feature, depth: Box::new(move |point| level(point.distance(DVec2::Y * y) > x / 2.0)) }
        }
    }
}

fn random_operation(random: &mut Rng, kind: &str, tool: &str, allowance: f64) -> String {
    let (overlap, mode) = (between(random, 2.0, 60.0), if random.bool() { ".CLIMB." } else { ".CONVENTIONAL." });
    let along = direction(1.0, between(random, -1.0, 1.0), 0.0);
    let strategies = [
        "$".to_owned(),
        entity!("UNIDIRECTIONAL({overlap},$,{along},{mode})"),
        entity!("BIDIRECTIONAL({overlap},$,{along},.RIGHT.,$)"),
        entity!("CONTOUR_PARALLEL({overlap},$,$,{mode})"),
        entity!("CONTOUR_SPIRAL({overlap},$,$,{mode})"),
        entity!("BIDIRECTIONAL_CONTOUR({overlap},$,{along},$,$,{mode})"),
        entity!("CONTOUR_BIDIRECTIONAL({overlap},$,$,$,$,{mode})"),
    ];
    let ways = [
        "$",
        "{PLUNGE_TOOLAXIS($)}",
        "{PLUNGE_RAMP($,15.)}",
        "{PLUNGE_HELIX($,3.,20.)}",
        "{PLUNGE_ZIGZAG($,20.,5.)}",
        "{AP_RETRACT_ANGLE($,30.,6.)}",
        "{AP_RETRACT_TANGENT($,4.)}",
    ];
    let (strategy, [approach, retract]) = (&strategies[random.usize(..7)], [(); 2].map(|()| ways[random.usize(..7)]));
    let axial = between(random, 3.0, 8.0);
    operation(kind, tool, &format!("{approach},{retract},{strategy},{axial},$,{allowance},{allowance}"))
}

/// The lowest surface that a tool can leave in `heights`: drop it at every point, and sweep it.
fn reachable(heights: &Map, radius: f64, corner: f64) -> Map {
    let cells = (radius / PITCH) as i32;
    let offsets = (-cells..=cells).flat_map(|x| (-cells..=cells).map(move |y| IVec2::new(x, y)));
    let rise =
        |distance: f64| corner - (corner * corner - (distance - radius + corner).max(0.0).powi(2)).max(0.0).sqrt();
    let distances = offsets.map(|offset| (offset, offset.as_dvec2().length() * PITCH));
    let underside: Vec<_> = distances.filter(|(_, d)| *d <= radius).map(|(offset, d)| (offset, rise(d))).collect();
    let tips = Map::new(|cell| {
        underside.iter().map(|(offset, rise)| heights.at(cell + offset) - rise).fold(f64::MIN, f64::max)
    });
    Map::new(|cell| underside.iter().map(|(offset, rise)| tips.at(cell + offset) + rise).fold(f64::MAX, f64::min))
}

/// A height for each Z ray of the stock.
struct Map(Vec<f64>);

impl Map {
    const SIZE: IVec2 = IVec2::new(120, 100);

    fn cells() -> impl Iterator<Item = IVec2> {
        (0..Self::SIZE.y).flat_map(|y| (0..Self::SIZE.x).map(move |x| IVec2::new(x, y)))
    }

    fn new(height: impl Fn(IVec2) -> f64) -> Self {
        Self(Self::cells().map(height).collect())
    }

    fn at(&self, cell: IVec2) -> f64 {
        let cell = cell.clamp(IVec2::ZERO, Self::SIZE - 1);
        self.0[(cell.y * Self::SIZE.x + cell.x) as usize]
    }
}

fn check(seed: u64, sample: fn(&mut Rng) -> Sample) {
    let random = &mut Rng::with_seed(seed);
    let Sample { feature, depth } = sample(random);
    let diameter = between(random, 4.0, 6.0);
    let corner = [0.0, 0.0, 1.0, diameter / 2.0][random.usize(..4)];
    let mut steps = Vec::new();
    if random.bool() {
        steps
            .push(step(&feature, &random_operation(random, "BOTTOM_AND_SIDE_ROUGH_MILLING", &end_mill(5.0, 0.0), 0.3)));
    }
    steps.push(step(
        &feature,
        &random_operation(random, "BOTTOM_AND_SIDE_FINISH_MILLING", &end_mill(diameter, corner), 0.0),
    ));
    let (stock, collisions) = cut_and_count(&path(&steps), PITCH);
    assert_eq!((collisions, stock.grid().rays(Family::Z)), (0, Map::SIZE.as_uvec2()), "seed {seed}");
    let place = |ray: UVec2, depth: f64| stock.grid().point(Family::Z, ray, depth);
    let around = |cell: IVec2, distance: f64| {
        let centre = place(cell.as_uvec2(), 0.0).truncate();
        let depth = &depth;
        (0..8)
            .map(move |i| -depth(centre + DVec2::from_angle(TAU * f64::from(i) / 8.0) * distance))
            .chain([-depth(centre)])
    };
    // The grid is coarse, so the tool that must get everywhere is a little larger, and the feature a little smaller.
    let narrowed = Map::new(|cell| around(cell, PITCH).fold(f64::MIN, f64::max));
    let expected = reachable(&narrowed, diameter / 2.0 + 0.2, if corner > 0.0 { corner + 0.2 } else { 0.0 });
    for cell in Map::cells() {
        let ray = stock.ray(Family::Z, cell.as_uvec2());
        let top = place(cell.as_uvec2(), ray.last().unwrap().exit.depth);
        let lowest = around(cell, 0.02).fold(f64::MAX, f64::min);
        assert!(top.z >= lowest - 0.02, "seed {seed}: a gouge at {top}, where the part is at {lowest}");
        let floor = expected.at(cell);
        assert!(top.z <= floor + 0.15, "seed {seed}: material left at {top}, where the tool reaches {floor}");
    }
}

/// `MILLTWIN_SEEDS=500` tries more.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("MILLTWIN_SEEDS").map_or(8, |count| count.parse().unwrap())
}

#[test]
fn pockets_with_islands() {
    seeds().for_each(|seed| check(seed, random_pocket));
}

#[test]
fn slots() {
    seeds().for_each(|seed| check(seed, random_slot));
}

#[test]
fn faces_steps_profiles_and_open_pockets() {
    seeds().for_each(|seed| check(seed, random_open_feature));
}
