//! What the forces mode works out, on other threads: the load once for a job, and a close-up for each time.

use super::ribbon::ribbons;
use crate::analysis::{CloseUp, ForceSettings, LoadCurve, Loads, Material, Quantity, Replay};
use crate::diagnostic::Result;
use crate::report::Outcome;
use crate::twin::Twin;
use crate::viewer::{Shape, Task, Viewer, Waker};
use std::sync::Arc;

pub struct Load {
    pub material: Material,
    /// All that the job could choose.
    pub materials: Vec<Material>,
    pub loads: Loads,
    /// In the order of [`Quantity::ALL`].
    curves: [LoadCurve; 6],
}

impl Load {
    pub fn curve(&self, quantity: Quantity) -> &LoadCurve {
        &self.curves[quantity as usize]
    }
}

/// A result that is worked out anew, one request at a time, whenever it is wanted for something else.
pub struct Latest<K, T> {
    pub value: Option<Result<T>>,
    key: Option<K>,
    task: Option<Task<T>>,
}

impl<K: PartialEq, T: Send + 'static> Latest<K, T> {
    const NONE: Self = Self { value: None, key: None, task: None };

    fn update(&mut self, key: K, start: impl FnOnce() -> Task<T>) {
        if let Some(done) = self.task.as_ref().and_then(|task| task.poll().transpose()) {
            (self.value, self.task) = (Some(done), None);
        }
        if self.task.is_none() && self.key.as_ref() != Some(&key) {
            (self.key, self.task) = (Some(key), Some(start()));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }

    pub fn get(&self) -> Option<&T> {
        self.value.as_ref()?.as_ref().ok()
    }
}

pub struct Work {
    pub outcome: Arc<Outcome>,
    pub load: Result<Option<Arc<Load>>>,
    /// The coloured path of each step.
    pub ribbons: Latest<Quantity, Vec<Arc<Shape>>>,
    /// By time and deflection.
    pub close_up: Latest<(f64, bool), Option<CloseUp>>,
    measuring: Task<Load>,
}

impl Work {
    pub fn new(outcome: Arc<Outcome>, waker: &Waker) -> Self {
        let own = outcome.clone();
        let measuring = Task::spawn(waker, move |outbox| {
            let (prepared, job) = (&own.prepared, &own.prepared.job);
            let (material, materials) = (Material::of_job(job)?, Material::all(Material::library_of(job)?.as_deref())?);
            if let Some(loads) = Loads::measure(prepared, &own.record.loads, |_| !outbox.is_cancelled()) {
                let curves = Quantity::ALL.map(|quantity| loads.curve(prepared, &material.coefficients, quantity));
                outbox.send(Load { material, materials, loads, curves });
            }
            Ok(())
        });
        Self { outcome, load: Ok(None), ribbons: Latest::NONE, close_up: Latest::NONE, measuring }
    }

    pub fn load(&self) -> Option<&Arc<Load>> {
        self.load.as_ref().ok()?.as_ref()
    }

    pub fn update(&mut self, viewer: &Viewer, quantity: Quantity, deflection: bool) {
        if let Some(done) = self.measuring.poll().transpose() {
            self.load = done.map(|load| Some(load.into()));
        }
        let (Some(load), Some(document)) = (self.load().cloned(), &viewer.document) else { return };
        let settings = ForceSettings { coefficients: load.material.coefficients, resolution: None, deflection };
        let (prepared, time) = (document.prepared.clone(), viewer.playback.time);
        self.ribbons.update(quantity, || {
            Task::spawn(&viewer.waker, move |outbox| {
                outbox.send(ribbons(&prepared, &load.loads, load.curve(quantity)));
                Ok(())
            })
        });
        self.close_up.update((time, deflection), || {
            let (prepared, checkpoints) = (document.prepared.clone(), document.checkpoints.clone());
            Task::spawn(&viewer.waker, move |outbox| {
                let replay_before = |moment| {
                    let mut twin = Twin::replaying(prepared.clone(), checkpoints);
                    twin.seek(prepared.motion.time_at(moment));
                    Replay::resume(twin.stock(), twin.moment())
                };
                CloseUp::at(&prepared, settings, time, replay_before).map(|close_up| outbox.send(close_up))
            })
        });
    }
}
