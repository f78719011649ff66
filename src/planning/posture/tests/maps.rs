use super::super::grid::Cap;
use super::super::*;
use super::Stack;
use crate::geometry::{Aabb, Mesh};
use crate::machine::Machine;
use crate::tool::Tool;
use fastrand::Rng;
use glam::{DVec2, DVec3};
use std::sync::Arc;

const TOOLS: [&str; 3] = [
    "ball,d=6,flute=10,stickout=90,holder=20x30",
    "ball,d=4,flute=5,neck=3.6,reach=10,shoulder=20,shank=6,stickout=30,holder=30x80",
    "ball,d=8,flute=12,stickout=22,holder=16-19x15+44x80",
];

fn within(rng: &mut Rng, half: f64) -> DVec3 {
    (DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0) * half
}

/// Large triangles, small ones and slivers, none of them near the origin.
fn scatter(rng: &mut Rng) -> Mesh {
    let mut mesh = Mesh::default();
    while mesh.triangles.len() < 14 {
        let (a, size) = (within(rng, 35.0), [1.0, 8.0, 25.0][rng.usize(..3)]);
        let b = a + within(rng, size);
        let c = if rng.bool() { a + within(rng, size) } else { a.lerp(b, rng.f64()) + within(rng, 0.01) };
        let one = Mesh { vertices: vec![a, b, c], triangles: vec![[0, 1, 2]] };
        if Obstacles::new(one.clone()).distance(DVec3::ZERO) > 8.0 {
            mesh.append(&one);
        }
    }
    mesh
}

fn map_of(mesh: &Mesh, tool: &Tool, clearance: f64, line: [DVec3; 2]) -> PostureMap {
    let mut map = PostureMap::all_free(Arc::new(PolarGrid::fine(110.0)));
    map.block(&Obstacles::new(mesh.clone()), &Cover::new(tool, clearance, None).unwrap(), line);
    map
}

/// A posture so many cells from a cell's middle.
fn beside(grid: &PolarGrid, cell: Cell, cells: DVec2) -> DVec3 {
    axis_at(grid.angles(cell) + cells * DVec2::new(grid.tilt_step, grid.azimuth_step))
}

/// Some of the cells that differ from the next one out, and some others.
fn telling_cells(map: &PostureMap, rng: &mut Rng) -> Vec<Cell> {
    let grid = map.grid();
    let differs = |cell: Cell, ring| ring < grid.rings && map.is_free(cell) != map.is_free(Cell { ring, ..cell });
    let is_edge = |cell: Cell| differs(cell, cell.ring + 1) || differs(cell, cell.ring.wrapping_sub(1));
    grid.cells().filter(|&cell| rng.usize(..if is_edge(cell) { 3 } else { 300 }) == 0).collect()
}

fn greatest_free_tilt(map: &PostureMap, sector: usize) -> f64 {
    let cells = map.grid().cells().filter(|&cell| cell.sector == sector && map.is_free(cell));
    cells.map(|cell| map.grid().angles(cell).x.to_degrees()).fold(-1.0, f64::max)
}

#[test]
fn maps_agree_with_brute_force_on_random_scenes() {
    let mut counts = [0, 0];
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let (mesh, tool) = (scatter(&mut rng), Tool::parse(TOOLS[seed as usize % 3]));
        let map = map_of(&mesh, &tool, 0.0, [DVec3::ZERO; 2]);
        let (inner, outer) = (Stack::new(&tool, -TOUCH_MM - 1e-4), Stack::new(&tool, 1e-4));
        for cell in telling_cells(&map, &mut rng) {
            let hits = |stack: &Stack, cells: DVec2| stack.hits(&mesh, DVec3::ZERO, beside(map.grid(), cell, cells));
            let mut around = (0..9).map(|at| DVec2::new(f64::from(at / 3 - 1), f64::from(at % 3 - 1)));
            if map.is_free(cell) {
                assert!(!around.any(|way| hits(&inner, way / 2.0)), "seed {seed}: {cell:?} collides");
            } else if cell.ring > 0 {
                // Near the pole a sector is narrower than a ring, and a cell's size is that of its ring.
                let sector = map.grid().azimuth_step * map.grid().angles(cell).x.sin() / map.grid().tilt_step;
                let reach = DVec2::new(1.5, 0.5 + sector.recip().max(1.0));
                assert!(around.any(|way| hits(&outer, way * reach)), "seed {seed}: {cell:?} is far from any collision");
            }
            counts[usize::from(map.is_free(cell))] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn a_map_along_a_line_holds_at_every_point_of_it_with_its_clearance() {
    for seed in 10..13 {
        let mut rng = Rng::with_seed(seed);
        let (mesh, tool) = (scatter(&mut rng), Tool::parse(TOOLS[seed as usize % 3]));
        let line = [within(&mut rng, 2.0), within(&mut rng, 2.0)];
        let (map, stack) = (map_of(&mesh, &tool, 0.1, line), Stack::new(&tool, -TOUCH_MM - 1e-4));
        let free: Vec<Cell> = telling_cells(&map, &mut rng).into_iter().filter(|&cell| map.is_free(cell)).collect();
        assert!(free.len() > 20);
        for (cell, share) in free.into_iter().flat_map(|cell| [0.0, 0.3, 0.6, 1.0].map(|share| (cell, share))) {
            let axis = beside(map.grid(), cell, within(&mut rng, 0.5).truncate());
            assert!(!stack.hits(&mesh, line[0].lerp(line[1], share), axis), "seed {seed}: {cell:?} at {share}");
        }
    }
}

#[test]
fn a_cap_touches_the_cells_that_hold_its_directions() {
    let (grid, mut rng) = (PolarGrid::coarse(120.0), Rng::with_seed(1));
    for _ in 0..40 {
        let (axis, radians) = (within(&mut rng, 1.0).normalize(), rng.f64() * 3.1);
        for cell in grid.cells() {
            let beyond = grid.axis(cell).angle_between(axis) - radians;
            let is_touched = grid.touched(grid.slice(Cap { axis, cosine: radians.cos() }, cell.sector)).has(cell.ring);
            assert!(if is_touched { beyond.to_degrees() < 2.3 } else { beyond > 0.0 }, "{cell:?} {axis} {radians}");
        }
    }
}

#[test]
fn a_ball_that_touches_a_wall_may_lean_away_from_it() {
    // The second tool has no flank at all between its ball and its shank.
    for (tool, depth) in [(TOOLS[0], 0.0), (TOOLS[0], 0.015), ("ball,d=6,flute=3,stickout=90,holder=6x9", 0.0)] {
        let wall = Mesh::cuboid(Aabb::new(DVec3::new(3.0 - depth, -50.0, -50.0), DVec3::splat(50.0)));
        let map = map_of(&wall, &Tool::parse(tool), 0.0, [DVec3::ZERO; 2]);
        for cell in map.grid().cells() {
            let away = -map.grid().axis(cell).x.asin().to_degrees();
            assert!(if map.is_free(cell) { away > 0.0 } else { away < 1.3 }, "{tool}: {cell:?}");
        }
    }
}

#[test]
fn a_flat_holder_face_and_its_clearance_have_their_closed_form() {
    // The rim of the face is 27 above the centre and 20 from the axis, and the plate is 22 above the centre.
    let plate = Mesh::cuboid(Aabb::new(DVec3::new(12.0, -90.0, 21.0), DVec3::new(90.0, 90.0, 22.0)));
    for clearance in [0.0, 1.0] {
        let rim = DVec2::new(20.0 + clearance, 27.0 - clearance);
        let limit = ((22.0 / rim.length()).acos() - rim.x.atan2(rim.y)).to_degrees();
        let tool = Tool::parse("ball,d=6,flute=10,stickout=30,holder=40x50");
        let map = map_of(&plate, &tool, clearance, [DVec3::ZERO; 2]);
        let first_blocked = (0..).find(|&ring| !map.is_free(Cell { ring, sector: 0 })).unwrap() as f64 / 2.0;
        assert!((limit - 0.75..limit + 0.25).contains(&first_blocked), "{first_blocked} against {limit}");
    }
}

#[test]
fn a_thin_neck_reaches_under_a_lip_that_its_ball_cannot_withdraw_past() {
    let lip = Obstacles::new(Mesh::cuboid(Aabb::new(DVec3::new(3.0, -9.0, 8.0), DVec3::new(20.0, 9.0, 12.0))));
    let cover = Cover::new(&Tool::parse("lollipop,d=10,neck=4,stickout=60"), 0.0, None).unwrap();
    let upright_is_free = |cover: &Cover| {
        let mut map = PostureMap::all_free(Arc::new(PolarGrid::coarse(60.0)));
        map.block(&lip, cover, [DVec3::ZERO; 2]);
        map.is_free(Cell { ring: 0, sector: 0 })
    };
    assert!(upright_is_free(&cover) && !upright_is_free(&cover.withdrawing(100.0)));
    assert_eq!(Cover::new(&Tool::parse("flat,d=6"), 0.0, None).unwrap_err().code, "not-a-ball");
}

#[test]
fn a_machine_limits_the_map() {
    let limits = |name: &str| {
        let machine = Machine::load(name, "".as_ref(), &mut Default::default()).unwrap();
        PostureMap::within_limits(Arc::new(PolarGrid::coarse(120.0)), Some(&machine))
    };
    // The fork head's A axis ends at 110 degrees, in the middle of a cell.
    assert!((greatest_free_tilt(&limits("head-head"), 7) - 108.0).abs() < 1e-9);
    assert_eq!(greatest_free_tilt(&limits("vmc"), 7), 0.0);
}

#[test]
fn only_a_closed_surface_encloses() {
    let mut mesh = Mesh::cuboid(Aabb::new(DVec3::splat(-500.0), DVec3::splat(400.0)));
    assert!(Obstacles::new(mesh.clone()).enclose(DVec3::ZERO));
    assert!(!Obstacles::new(mesh.clone()).enclose(DVec3::Z * 401.0));
    mesh.triangles.drain(2..4);
    assert!(!Obstacles::new(mesh).enclose(DVec3::ZERO));
}
