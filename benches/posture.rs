//! Maps of free postures in an overhanging groove of a million triangles, against one distance query for each cell.

use glam::{DVec2, DVec3};
use milltwin::bench_support::{Cover, Diagnostics, Mesh, Obstacles, PolarGrid, PostureMap, ToolSpec};
use std::f64::consts::PI;
use std::sync::Arc;
use std::time::Instant;

const ALONG: u32 = 1000;
const ACROSS: u32 = 534;
const POSITIONS: u32 = 60;
/// The baseline asks for one cell in so many, and its time is scaled up.
const SAMPLING: usize = 37;
const BALL_MM: f64 = 3.0;
const REACH_MM: f64 = 200.0;
const PAPER_MS: f64 = 51.0;

/// A winding, rippled groove whose section is most of a circle, between two shoulders. Both shares run from 0 to 1.
fn groove(along: f64, across: f64) -> DVec3 {
    let (x, radius) = (200.0 * along - 100.0, 20.0 + 1.5 * (9.0 * PI * along).sin());
    let side = 2.0 * across - 1.0;
    let wall = DVec2::from_angle((side / 0.8).clamp(-1.0, 1.0) * 0.76 * PI - PI / 2.0) * radius;
    let shoulder = (side.abs() - 0.8).max(0.0).copysign(side) * 200.0;
    DVec3::new(x, wall.x + shoulder + 12.0 * (2.0 * PI * along).sin(), wall.y)
}

fn mesh() -> Mesh {
    let share = |index: u32, count: u32| f64::from(index) / f64::from(count);
    let vertices = (0..=ALONG).flat_map(|i| (0..=ACROSS).map(move |j| groove(share(i, ALONG), share(j, ACROSS))));
    let corners = (0..ALONG).flat_map(|i| (0..ACROSS).map(move |j| i * (ACROSS + 1) + j));
    let triangles = corners.flat_map(|a| [[a, a + ACROSS + 1, a + ACROSS + 2], [a, a + ACROSS + 2, a + 1]]);
    Mesh { vertices: vertices.collect(), triangles: triangles.collect() }
}

/// Ball centres that touch the groove, level by level from its bottom up into the overhang.
fn centres() -> Vec<DVec3> {
    let centre = |index: u32| {
        let along = 0.1 + 0.8 * (f64::from(index) * 0.618).fract();
        let across = 0.5 + 0.37 * f64::from(index) / f64::from(POSITIONS);
        let point = groove(along, across);
        let normal = (groove(along + 1e-6, across) - point).cross(groove(along, across + 1e-6) - point).normalize();
        point + normal * BALL_MM
    };
    (0..POSITIONS).map(centre).collect()
}

/// The milliseconds for each position, and the maps.
fn time_maps(obstacles: &Obstacles, tool: &str, grid: &Arc<PolarGrid>) -> (f64, Vec<PostureMap>) {
    let tool = tool.parse::<ToolSpec>().and_then(|spec| spec.build(&mut Diagnostics::default())).unwrap();
    let (cover, centres) = (Cover::new(&tool, 0.0, None).unwrap(), centres());
    let draw = |&centre: &DVec3| {
        let mut map = PostureMap::all_free(grid.clone());
        map.block(obstacles, &cover, [centre; 2]);
        map
    };
    let start = Instant::now();
    let maps = centres.iter().map(draw).collect();
    (start.elapsed().as_secs_f64() * 1e3 / f64::from(POSITIONS), maps)
}

/// The milliseconds for each position with one query a cell, in the same tree, which stops at the first hit.
/// It checks the maps on the way.
fn time_queries(obstacles: &Obstacles, maps: &[PostureMap]) -> f64 {
    let (start, mut asked, mut free) = (Instant::now(), 0, 0);
    for (centre, map) in centres().into_iter().zip(maps) {
        for cell in map.grid().cells().step_by(SAMPLING) {
            let axis = map.grid().axis(cell);
            let is_clear = !obstacles.come_within(BALL_MM - 0.03, [centre + axis * BALL_MM, centre + axis * REACH_MM]);
            assert!(is_clear || !map.is_free(cell), "{cell:?} at {centre} collides, and the map has it free");
            (asked, free) = (asked + 1, free + usize::from(map.is_free(cell)));
        }
    }
    println!("{asked} cells were checked against the queries; {free} of them are free");
    start.elapsed().as_secs_f64() * 1e3 / f64::from(asked) * maps[0].grid().cell_count() as f64
}

fn main() {
    let (mesh, grid) = (mesh(), Arc::new(PolarGrid::fine(90.0)));
    let start = Instant::now();
    let obstacles = Obstacles::new(mesh.clone());
    println!("{} triangles, indexed once in {:.2} s", mesh.triangles.len(), start.elapsed().as_secs_f64());
    println!("{POSITIONS} positions, {} cells of 0.5 x 2 degrees each, one thread", grid.cell_count());
    let (plain, maps) = time_maps(&obstacles, "1:ball,d=6,flute=10,stickout=203,holder=6x1", &grid);
    let stepped = "1:ball,d=6,flute=8,neck=5.6,reach=20,shoulder=35,shank=8,stickout=50,holder=20-32x60+63x26";
    let (with_holder, _) = time_maps(&obstacles, stepped, &grid);
    let queries = time_queries(&obstacles, &maps);
    println!("map, 3 mm radius looking 200 mm out   {plain:9.2} ms a position (the paper: {PAPER_MS} ms on a GPU)");
    println!("map, tapered neck and stepped holder  {with_holder:9.2} ms a position");
    println!("one distance query for each cell      {queries:9.2} ms a position (from one cell in {SAMPLING})");
    println!("the map is {:.0} times faster; the target is 20", queries / plain);
    assert!(queries >= 20.0 * plain, "the map is less than 20 times faster than the queries");
}
