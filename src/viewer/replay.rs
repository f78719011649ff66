//! The stock as it is at the time shown. A thread of its own cuts and meshes it, and skips to the latest request.

use super::style::theme;
use super::{Colouring, Shape, Task, Waker};
use crate::analysis::Target;
use crate::diagnostic::Result;
use crate::job::Prepared;
use crate::stock::{ChunkId, ShadedMesh, Stock, Surface};
use crate::twin::{Checkpoints, Twin};
use bevy_egui::egui::Color32;
use glam::Vec3;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

/// From the deepest gouge to the most leftover: the colour, the legend's key, and the bound in tolerances.
pub const DEVIATION_BANDS: [(Color32, &str, f64); 5] = [
    (theme::GOUGE, "legend-gouge", 10.0),
    (theme::SLIGHT_GOUGE, "legend-gouge", 1.0),
    (theme::MACHINED, "legend-within", 1.0),
    (theme::SLIGHT_LEFTOVER, "legend-leftover", 1.0),
    (theme::LEFTOVER, "legend-leftover", 10.0),
];

/// Colours by deviation are worked out at the corners of triangles no longer than this many pitches.
const DEVIATION_PITCHES: f64 = 6.0;

#[derive(Clone, Copy, PartialEq)]
struct Request {
    time: f64,
    colouring: Colouring,
}

struct Delivery {
    request: Request,
    stock: Stock,
    changed: Vec<(ChunkId, Arc<Shape>)>,
}

pub struct Replay {
    /// As it is shown.
    pub stock: Stock,
    pub chunks: BTreeMap<ChunkId, Arc<Shape>>,
    shown: Option<Request>,
    asked: Option<Request>,
    /// Each with whether the replay is playing.
    requests: Sender<(Request, bool)>,
    task: Task<Delivery>,
}

impl Replay {
    pub fn new(prepared: Arc<Prepared>, target: Option<Arc<Target>>, checkpoints: Checkpoints, waker: &Waker) -> Self {
        let ((requests, inbox), stock) = (channel::<(Request, bool)>(), prepared.stock.clone());
        let task = Task::spawn(waker, move |outbox| {
            let (mut twin, mut current) = (Twin::replaying(prepared.clone(), checkpoints), None::<(Painter, Surface)>);
            // While playing, a core is left to the frames, which would otherwise wait their turn and stutter.
            let fewer = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads().max(2) - 1).build().ok();
            while let Ok(first) = inbox.recv() {
                let (request, is_playing) = inbox.try_iter().last().unwrap_or(first);
                current.take_if(|(painter, _)| painter.colouring != request.colouring);
                let (painter, surface) = current.get_or_insert_with(|| {
                    let painter =
                        Painter { prepared: prepared.clone(), target: target.clone(), colouring: request.colouring };
                    let surface = painter.surface();
                    (painter, surface)
                });
                let mut work = || {
                    twin.seek(request.time);
                    let stock = twin.stock();
                    surface.notice(&stock);
                    let changed =
                        surface.remesh(usize::MAX).into_par_iter().map(|(id, mesh)| (id, painter.paint(mesh).into()));
                    Delivery { request, changed: changed.collect(), stock }
                };
                outbox.send(match &fewer {
                    Some(pool) if is_playing => pool.install(work),
                    _ => work(),
                });
            }
            Ok(())
        });
        Self { stock, chunks: BTreeMap::new(), shown: None, asked: None, requests, task }
    }

    pub(super) fn ask(&mut self, time: f64, colouring: Colouring, is_playing: bool) {
        let request = Request { time, colouring };
        if self.asked.replace(request) != Some(request) {
            // If the thread has died, polling says so.
            let _ = self.requests.send((request, is_playing));
        }
    }

    pub(super) fn poll(&mut self) -> Result<()> {
        while let Some(Delivery { request, stock, changed }) = self.task.poll()? {
            // A new colouring starts a new surface, which does not know the chunks that have since gone.
            if self.shown.replace(request).is_some_and(|shown| shown.colouring != request.colouring) {
                self.chunks.clear();
            }
            self.chunks.extend(changed);
            self.stock = stock;
        }
        Ok(())
    }

    pub fn time(&self) -> f64 {
        self.shown.map_or(0.0, |shown| shown.time)
    }

    pub fn shows(&self, time: f64, colouring: Colouring) -> bool {
        self.shown == Some(Request { time, colouring })
    }
}

/// Tools are coloured in the order of their numbers.
pub fn tool_colour(prepared: &Prepared, step: usize) -> Color32 {
    theme::series(prepared.shapes.range(..prepared.toolpath.steps[step].tool).count())
}

struct Painter {
    prepared: Arc<Prepared>,
    target: Option<Arc<Target>>,
    colouring: Colouring,
}

impl Painter {
    /// Keeps apart what differs in colour: the steps, and within them what a crash has cut.
    fn surface(&self) -> Surface {
        let prepared = self.prepared.clone();
        let surface = Surface::new(move |mark| {
            2 * prepared.step_of(mark as usize) as u32 + u32::from(prepared.may_cut(mark as usize))
        });
        match self.colouring {
            Colouring::Deviation => {
                surface.with_longest_edge(DEVIATION_PITCHES * self.prepared.stock.grid().nominal_pitch)
            }
            _ => surface,
        }
    }

    fn paint(&self, mesh: ShadedMesh) -> Shape {
        let vectors = |arrays: Vec<[f32; 3]>| arrays.into_iter().map(Vec3::from).collect();
        let mut shape = Shape::new(vectors(mesh.positions), vectors(mesh.normals), mesh.triangles);
        shape.colours =
            shape.positions.iter().zip(mesh.marks).map(|(&at, mark)| self.colour(at, mark).to_array()).collect();
        shape
    }

    fn colour(&self, point: Vec3, mark: Option<u32>) -> Color32 {
        let prepared = &self.prepared;
        match (self.colouring, &self.target, mark.map(|mark| mark as usize)) {
            (Colouring::Deviation, Some(target), _) => {
                let tolerances = target.distance(point.as_dvec3()) / prepared.tolerance.max(1e-3);
                DEVIATION_BANDS[[-10.0, -1.0, 1.0, 10.0].partition_point(|&bound| bound < tolerances)].0
            }
            (.., None) => theme::BLANK,
            (.., Some(span)) if !prepared.may_cut(span) => theme::DANGER,
            (Colouring::Step, _, Some(span)) => theme::series(prepared.step_of(span)),
            (Colouring::Tool, _, Some(span)) => tool_colour(prepared, prepared.step_of(span)),
            _ => theme::MACHINED,
        }
    }
}
