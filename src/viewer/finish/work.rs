//! What the mode makes in the background: the opened surface, its preview, and the path.

use super::scene;
use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::planning::finish::{Direction, Finishing, Guides, Plan, Preview, Settings, Strategy, Surface, example};
use crate::tool::{ToolKind, ToolSpec};
use crate::viewer::{Outlined, Shape, Task, Waker, models};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Part {
    pub surface: Surface,
    /// None for the example.
    pub file: Option<PathBuf>,
    pub shape: Outlined,
    pub floor: Arc<Shape>,
    /// What a guide's point looks like on it.
    pub bead: Arc<Shape>,
}

impl Part {
    pub fn open(file: Option<PathBuf>, waker: &Waker) -> Task<Self> {
        Task::spawn(waker, |outbox| {
            let surface = match &file {
                Some(file) => Surface::read(file, &mut Diagnostics::default())?,
                None => Surface::new(&example::panel())?,
            };
            let (shape, floor) = (Outlined::new(surface.mesh()), models::floor(surface.bounds()).into());
            outbox.send(Self { bead: scene::bead(&surface).into(), surface, file, shape, floor });
            Ok(())
        })
    }
}

/// What the form holds.
#[derive(Clone, Copy, PartialEq)]
pub struct Choices {
    pub kind: ToolKind,
    pub diameter: f64,
    pub corner: f64,
    pub stickout: f64,
    pub feed: f64,
    pub rpm: f64,
    pub strategy: Strategy,
    pub direction: Direction,
}

impl Default for Choices {
    fn default() -> Self {
        let (strategy, direction) = Default::default();
        let (feed, rpm) = (Settings::FEED, Settings::RPM);
        Self { kind: ToolKind::Ball, diameter: 8.0, corner: 2.0, stickout: 70.0, feed, rpm, strategy, direction }
    }
}

impl Choices {
    fn settings(&self, guides: &Guides) -> Result<Settings> {
        let spec = ToolSpec {
            r: (self.kind == ToolKind::Bull).then_some(self.corner),
            flute: Some(self.stickout.min(2.5 * self.diameter)),
            stickout: Some(self.stickout),
            ..ToolSpec::new(1, self.kind, self.diameter)
        };
        let (Self { feed, rpm, strategy, direction, .. }, tool) = (*self, spec.build(&mut Diagnostics::default())?);
        let spacings =
            guides.list[..guides.list.len().saturating_sub(1)].iter().filter_map(|guide| guide.spacing).collect();
        Ok(Settings { feed, rpm, strategy, direction, spacings, ..Settings::new(tool) })
    }
}

/// All that a preview or a path depends on.
#[derive(Clone)]
pub struct Request {
    pub part: Arc<Part>,
    pub guides: Guides,
    pub choices: Choices,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.part, &other.part) && self.guides == other.guides && self.choices == other.choices
    }
}

pub struct Previewed {
    pub preview: Preview,
    pub shape: Arc<Shape>,
}

pub struct Planned {
    pub plan: Plan,
    pub shape: Arc<Shape>,
    pub remarks: Vec<Diagnostic>,
}

pub enum Planning {
    /// The share of the passes that were begun.
    Reached(f32),
    Done(Box<Planned>),
}

impl Request {
    pub fn preview(self, waker: &Waker) -> Task<Previewed> {
        Task::spawn(waker, move |outbox| {
            let settings = &self.choices.settings(&self.guides)?;
            let finishing = Finishing { surface: &self.part.surface, guides: &self.guides, settings };
            let preview = finishing.preview(&mut Diagnostics::default())?;
            outbox.send(Previewed { shape: scene::coloured(&preview, &self.part).into(), preview });
            Ok(())
        })
    }

    pub fn plan(self, waker: &Waker) -> Task<Planning> {
        Task::spawn(waker, move |outbox| {
            let (settings, begun) = (&self.choices.settings(&self.guides)?, AtomicUsize::new(0));
            let finishing = Finishing { surface: &self.part.surface, guides: &self.guides, settings };
            let mut remarks = Diagnostics::default();
            let plan = finishing.plan(&mut remarks, &|passes| {
                let begun = begun.fetch_add(1, Relaxed);
                // Each message costs a frame.
                if begun % passes.div_ceil(10) == 0 {
                    outbox.send(Planning::Reached(begun as f32 / passes as f32));
                }
                !outbox.is_cancelled()
            })?;
            let (shape, remarks) = (scene::path(&plan, settings.feed).into(), remarks.as_slice().to_vec());
            outbox.send(Planning::Done(Planned { plan, shape, remarks }.into()));
            Ok(())
        })
    }
}
