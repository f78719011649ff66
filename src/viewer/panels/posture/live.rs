//! Keeps a map of the place where the tool is, without stalling a frame.

use super::Ball;
use crate::diagnostic::Result;
use crate::job::Prepared;
use crate::planning::posture::{Cell, Cover, PolarGrid, PostureMap, Scene, Settings, axis_at, can_tilt};
use crate::viewer::{Shape, Task, Waker};
use glam::{DVec2, DVec3};
use std::ops::Range;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Weak};

/// The dome of free postures has this share of the stick-out as its radius.
const DOME_SHARE: f64 = 0.9;
/// It is flat over so many rings.
const DOME_FACET_RINGS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Free,
    Blocked,
    BeyondLimits,
}

/// Cells of one sector that follow each other and stand alike.
pub struct Run {
    pub standing: Standing,
    sector: usize,
    rings: Range<usize>,
}

pub struct Drawn {
    /// The programmed axis at the place that the map is of.
    pub axis: DVec3,
    pub centre: DVec3,
    pub map: PostureMap,
    limits: PostureMap,
    /// Those that are not blocked.
    pub runs: Vec<Run>,
    /// The free postures as part of a sphere about the ball's centre.
    pub dome: Arc<Shape>,
}

#[derive(Clone, Copy, PartialEq)]
struct Request {
    tool: u32,
    centre: DVec3,
    axis: DVec3,
    settings: Settings,
}

/// The thread that holds one job's obstacles. It ends when its requests do.
struct Mapper {
    prepared: Weak<Prepared>,
    requests: Sender<Request>,
    task: Task<Drawn>,
    asked: Option<Request>,
}

#[derive(Default)]
pub struct Live {
    mapper: Option<Mapper>,
    drawn: Option<Drawn>,
}

impl Live {
    /// The latest map, which is a frame or two behind a moving tool.
    pub fn drawn(&self) -> Option<&Drawn> {
        self.drawn.as_ref()
    }

    pub fn follow(&mut self, prepared: &Arc<Prepared>, ball: &Ball, settings: Settings, waker: &Waker) -> Result<()> {
        if self.mapper.take_if(|mapper| !mapper.prepared.ptr_eq(&Arc::downgrade(prepared))).is_some() {
            self.drawn = None;
        }
        let mapper = self.mapper.get_or_insert_with(|| Mapper::new(prepared.clone(), waker));
        let request = Request { tool: ball.tool.spec.number, centre: ball.centre, axis: ball.axis, settings };
        if mapper.asked.replace(request) != Some(request) {
            // If the thread has ended, polling says why.
            let _ = mapper.requests.send(request);
        }
        while let Some(drawn) = mapper.task.poll()? {
            self.drawn = Some(drawn);
        }
        Ok(())
    }
}

impl Mapper {
    fn new(prepared: Arc<Prepared>, waker: &Waker) -> Self {
        let ((requests, inbox), known) = (channel::<Request>(), Arc::downgrade(&prepared));
        let task = Task::spawn(waker, move |outbox| {
            let (scene, machine) = (Scene::of(&prepared), prepared.machine().filter(|machine| can_tilt(machine)));
            let mut kept: Option<(u32, Settings, Cover, PostureMap)> = None;
            while let Ok(first) = inbox.recv() {
                let Request { tool: number, centre, axis, settings } = inbox.try_iter().last().unwrap_or(first);
                let tool = &prepared.toolpath.tools[&number];
                let (.., cover, limits) = match &kept {
                    Some(same) if (same.0, same.1) == (number, settings) => same,
                    _ => {
                        let grid = Arc::new(PolarGrid::fine(settings.max_tilt_degrees));
                        let cover = Cover::new(tool, settings.clearance_mm, machine)?;
                        kept.insert((number, settings, cover, PostureMap::within_limits(grid, machine)))
                    }
                };
                let map = PostureMap::at(centre, &scene.obstacles, cover, limits);
                outbox.send(Drawn::new(centre, axis, map, limits.clone(), tool.stickout * DOME_SHARE));
            }
            Ok(())
        });
        Self { prepared: known, requests, task, asked: None }
    }
}

impl Drawn {
    fn new(centre: DVec3, axis: DVec3, map: PostureMap, limits: PostureMap, dome_radius: f64) -> Self {
        let (grid, mut runs) = (map.grid(), Vec::<Run>::new());
        for cell in (0..grid.sectors).flat_map(|sector| (0..grid.rings).map(move |ring| Cell { ring, sector })) {
            match (standing(&map, &limits, cell), runs.last_mut()) {
                (Standing::Blocked, _) => {}
                (standing, Some(run))
                    if (run.standing, run.sector, run.rings.end) == (standing, cell.sector, cell.ring) =>
                {
                    run.rings.end += 1;
                }
                (standing, _) => runs.push(Run { standing, sector: cell.sector, rings: cell.ring..cell.ring + 1 }),
            }
        }
        Self { dome: Arc::new(dome(grid, &runs, dome_radius)), axis, centre, map, limits, runs }
    }

    pub fn standing(&self, axis: DVec3) -> Standing {
        self.map.grid().cell_of(axis).map_or(Standing::BeyondLimits, |cell| standing(&self.map, &self.limits, cell))
    }
}

fn standing(map: &PostureMap, limits: &PostureMap, cell: Cell) -> Standing {
    match (map.is_free(cell), limits.is_free(cell)) {
        (true, _) => Standing::Free,
        (false, true) => Standing::Blocked,
        (false, false) => Standing::BeyondLimits,
    }
}

impl Run {
    /// The tilt and the azimuth of each corner, counter-clockwise seen from above.
    pub fn corners(&self, grid: &PolarGrid) -> [DVec2; 4] {
        let tilt = |ring: usize| ((ring as f64 - 0.5) * grid.tilt_step).clamp(0.0, grid.max_tilt());
        let [start, end] = [-0.5, 0.5].map(|side| (self.sector as f64 + side) * grid.azimuth_step);
        let (inner, outer) = (tilt(self.rings.start), tilt(self.rings.end));
        [(inner, start), (outer, start), (outer, end), (inner, end)].map(DVec2::from)
    }
}

fn dome(grid: &PolarGrid, runs: &[Run], radius: f64) -> Shape {
    let mut normals = Vec::new();
    for run in runs.iter().filter(|run| run.standing == Standing::Free) {
        // Neighbouring sectors bend at the same rings, or cracks would open between them.
        for first in (run.rings.start / DOME_FACET_RINGS * DOME_FACET_RINGS..run.rings.end).step_by(DOME_FACET_RINGS) {
            let facet = Run { rings: first.max(run.rings.start)..run.rings.end.min(first + DOME_FACET_RINGS), ..*run };
            normals.extend(facet.corners(grid).map(|angles| axis_at(angles).as_vec3()));
        }
    }
    let triangles = (0..normals.len() as u32).step_by(4).flat_map(|at| [[at, at + 1, at + 2], [at, at + 2, at + 3]]);
    let positions = normals.iter().map(|normal| normal * radius as f32).collect();
    Shape::new(positions, normals, triangles.collect())
}
