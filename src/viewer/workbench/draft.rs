//! The machine being edited: its history, and all that follows from it.

use crate::collision::self_collisions;
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::geometry::Mesh;
use crate::machine::{Description, Envelope, Fault, Machine, MachineFile, UnitMotion, bundled_names};
use crate::viewer::{Outlined, Shape, Task, Waker, models};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const UNDO_STEPS: usize = 200;

/// The search for self-collisions waits this long for the next edit.
const SURVEY_DELAY: Duration = Duration::from_millis(200);

/// The map of tool directions has a dot every so many degrees of tilt and of azimuth.
const MAP_DEGREES: usize = 10;

/// A machine file with its parts ready to draw, which is slow for large meshes.
#[derive(Clone)]
pub struct Loaded {
    pub file: MachineFile,
    pub solids: Vec<Outlined>,
}

impl Loaded {
    /// Takes from `earlier` the solids of the meshes that it shares.
    pub fn new(file: MachineFile, earlier: Option<&Self>) -> Self {
        let pairs = earlier.iter().flat_map(|earlier| earlier.file.parts().iter().zip(&earlier.solids));
        let known: FxHashMap<*const Mesh, _> = pairs.map(|(part, solid)| (Arc::as_ptr(&part.mesh), solid)).collect();
        let solid = |mesh| known.get(&Arc::as_ptr(mesh)).map_or_else(|| Outlined::new(mesh), |&solid| solid.clone());
        Self { solids: file.parts().iter().map(|part| solid(&part.mesh)).collect(), file }
    }
}

/// How far the search for self-collisions is.
pub enum Clearances {
    /// Until the errors are mended.
    Postponed,
    Searching(Task<Vec<Fault>>),
    Searched,
    Failed(String),
}

/// What is worked out from the description after each edit.
pub struct Built {
    pub machine: Arc<Machine>,
    pub faults: Vec<Fault>,
    pub clearances: Clearances,
    pub envelope: Envelope,
    /// The directions that the tool can take, as its tilt in degrees towards X and Y.
    pub directions: Vec<DVec2>,
    pub floor: Arc<Shape>,
}

pub struct Draft {
    pub file: MachineFile,
    pub solids: Vec<Outlined>,
    pub built: Built,
    /// Where Save writes. Undoing goes back past a Save As, and this does not.
    pub path: Option<PathBuf>,
    /// The file as it was last read or written, and what that says.
    on_disk: (Source, Description),
    undo: Vec<MachineFile>,
    redo: Vec<MachineFile>,
    /// The last edit was part of a drag that still goes on.
    dragging: bool,
    surveyor: Surveyor,
}

impl Draft {
    pub fn new(Loaded { file, solids }: Loaded, waker: &Waker) -> Self {
        let surveyor = Surveyor { waker: waker.clone(), turn: Arc::default() };
        Self {
            built: Built::new(&file, &surveyor),
            path: file.path.clone(),
            on_disk: (file.source().clone(), file.description.clone()),
            undo: Vec::new(),
            redo: Vec::new(),
            dragging: false,
            file,
            solids,
            surveyor,
        }
    }

    pub fn loaded(&self) -> Loaded {
        Loaded { file: self.file.clone(), solids: self.solids.clone() }
    }

    pub fn is_edited(&self) -> bool {
        !same(&self.file.description, &self.on_disk.1)
    }

    /// What a job's `machine` must say to run on this one. None until it is saved.
    pub fn name_for_jobs(&self) -> Option<String> {
        let own = self.path.as_deref().and_then(|path| std::path::absolute(path).ok());
        let bundled = || bundled_names().find(|&name| name == self.on_disk.0.name).map(String::from);
        own.map(|path| path.display().to_string()).or_else(bundled).filter(|_| !self.is_edited())
    }

    pub fn errors(&self) -> usize {
        self.built.faults.iter().filter(|fault| fault.is_error()).count()
    }

    /// The motion of the unit that holds a part.
    pub fn motion_of(&self, part: usize) -> Option<UnitMotion> {
        Some(self.built.machine.units[self.built.machine.parts[part].unit?].axis.into())
    }

    /// The whole of a drag is one step of the history. Geometry that cannot be placed leaves all as it was.
    pub fn edit(&mut self, description: Description, is_dragging: bool) -> Result<()> {
        let goes_on = self.dragging && is_dragging;
        self.dragging = goes_on;
        if same(&description, &self.file.description) {
            return Ok(());
        }
        let (mut file, old) = (self.file.clone(), &self.file.description);
        let moves =
            (&description.geometry, &description.shapes, description.up) != (&old.geometry, &old.shapes, old.up);
        file.description = description;
        if moves {
            file.read_parts(&mut Diagnostics::default())?;
            let parts = file.parts().to_vec();
            file.description.forget_lost_parts(self.file.parts(), &parts);
        }
        let next = Loaded::new(file, Some(&self.loaded()));
        if goes_on {
            drop(self.replace(next))
        } else {
            self.step_to(next)
        }
        self.dragging = is_dragging;
        Ok(())
    }

    pub fn step_to(&mut self, next: Loaded) {
        let before = self.replace(next);
        self.undo.drain(..self.undo.len().saturating_sub(UNDO_STEPS - 1));
        self.undo.push(before);
        self.redo.clear();
    }

    /// Outside the history. Returns what was there.
    pub fn replace(&mut self, Loaded { file, solids }: Loaded) -> MachineFile {
        (self.built, self.solids) = (Built::new(&file, &self.surveyor), solids);
        std::mem::replace(&mut self.file, file)
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        let left = self.undo.pop().map(|file| self.restore(file));
        self.redo.extend(left);
    }

    pub fn redo(&mut self) {
        let left = self.redo.pop().map(|file| self.restore(file));
        self.undo.extend(left);
    }

    fn restore(&mut self, mut file: MachineFile) -> MachineFile {
        // If meshes that have changed since cannot be placed, the parts stay as they were.
        let _ = file.read_parts(&mut Diagnostics::default());
        self.replace(Loaded::new(file, Some(&self.loaded())))
    }

    /// Gives the history the meshes that were just read again, as it must not bring back those no longer on the disk.
    pub fn refresh(&mut self, next: Loaded) {
        self.replace(next);
        self.undo.iter_mut().chain(&mut self.redo).for_each(|file| file.take_models_of(&self.file));
    }

    pub fn knows(&self, text: &Source) -> bool {
        self.on_disk.0.text == text.text
    }

    /// Records what the file holds now. If that cannot be understood, the draft counts as unsaved.
    pub fn note_disk(&mut self, text: Option<Source>, says: Option<Description>) {
        self.on_disk = (text.unwrap_or_else(|| self.on_disk.0.clone()), says.unwrap_or_default());
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.file.set_source(self.on_disk.0.clone());
        self.file.save(path)?;
        self.path = Some(path.to_owned());
        self.on_disk = (self.file.source().clone(), self.file.description.clone());
        Ok(())
    }

    pub fn poll(&mut self) {
        let Clearances::Searching(task) = &self.built.clearances else { return };
        match task.poll() {
            Ok(None) => {}
            Ok(Some(faults)) => {
                self.built.faults.extend(faults);
                self.built.clearances = Clearances::Searched;
            }
            Err(error) => self.built.clearances = Clearances::Failed(error.message),
        }
    }
}

impl Built {
    fn new(file: &MachineFile, surveyor: &Surveyor) -> Self {
        let machine = Arc::new(file.build());
        let faults = machine.faults();
        let is_sound = !faults.iter().any(Fault::is_error);
        Self {
            clearances: if is_sound { surveyor.search(machine.clone()) } else { Clearances::Postponed },
            envelope: machine.envelope(),
            directions: directions(&machine),
            floor: Arc::new(models::floor(models::room_bounds(&machine))),
            machine,
            faults,
        }
    }
}

struct Surveyor {
    waker: Waker,
    /// A search cannot be stopped once begun, so they take turns, and those that are outdated by then never begin.
    turn: Arc<Mutex<()>>,
}

impl Surveyor {
    fn search(&self, machine: Arc<Machine>) -> Clearances {
        let turn = self.turn.clone();
        Clearances::Searching(Task::spawn(&self.waker, move |outbox| {
            std::thread::sleep(SURVEY_DELAY);
            let _turn = turn.lock();
            if !outbox.is_cancelled() {
                outbox.send(self_collisions(&machine));
            }
            Ok(())
        }))
    }
}

fn directions(machine: &Machine) -> Vec<DVec2> {
    let rings = (0..180).step_by(MAP_DEGREES).map(f64::from);
    let grid = rings.flat_map(|tilt| (0..360).step_by(MAP_DEGREES).map(move |azimuth| (tilt, f64::from(azimuth))));
    let reached = grid.filter_map(|(tilt, azimuth)| {
        let (around, (across, up)) = (DVec2::from_angle(azimuth.to_radians()), tilt.to_radians().sin_cos());
        machine.can_point(DVec3::from((around * across, up))).then_some(around * tilt)
    });
    reached.collect()
}

/// A file may hold `nan`, which never equals itself.
pub fn same(a: &Description, b: &Description) -> bool {
    a == b || format!("{a:?}") == format!("{b:?}")
}
