//! Tests of machines, and the small jobs that the collision tests share.

mod edits;
mod faults;
mod files;
mod kinematics;
mod motion;
mod mounting;
mod timing;

use super::{Description, Load, Machine, MachineFile, Motion, Mounting, Placement, UnitDescription, UnitMotion};
use crate::diagnostic::Diagnostics;
use crate::geometry::Aabb;
use crate::tool::Tool;
use crate::toolpath::{Feed, Orientation, Step, Toolpath, Waypoint};
use glam::DVec3;
use std::path::Path;
use std::sync::Arc;

pub const TOLERANCE: f64 = 0.002;
pub const BLANK: Aabb = Aabb { min: DVec3::new(-25.0, -20.0, -40.0), max: DVec3::new(25.0, 20.0, 0.0) };
/// 100 mm from tip to nose.
pub const TOOL: &str = "flat,d=10,flute=20,stickout=50,holder=40x50";

pub fn described(code: &str) -> Description {
    Description::from_link_code(&code.parse().unwrap(), None, &mut Diagnostics::default()).unwrap()
}

pub fn unit(description: &mut Description, motion: UnitMotion) -> &mut UnitDescription {
    description.units.iter_mut().find(|unit| unit.motion == motion).unwrap()
}

pub fn built(description: Description) -> Machine {
    MachineFile::new(description, &mut Diagnostics::default()).unwrap().build()
}

pub fn bundled(name: &str) -> Machine {
    Machine::load(name, Path::new(""), &mut Diagnostics::default()).unwrap()
}

pub fn rapid(x: f64, y: f64, z: f64) -> Waypoint {
    Waypoint::to(DVec3::new(x, y, z), Feed::Rapid)
}

pub fn feed(x: f64, y: f64, z: f64) -> Waypoint {
    Waypoint::to(DVec3::new(x, y, z), Feed::PerMinute(6000.0))
}

pub fn turned(waypoint: Waypoint, orientation: Orientation) -> Waypoint {
    Waypoint { orientation, ..waypoint }
}

pub fn path(start: [f64; 3], waypoints: impl IntoIterator<Item = Waypoint>) -> Toolpath {
    Toolpath {
        start: start.into(),
        waypoints: waypoints.into_iter().collect(),
        steps: vec![Step { tool: 1, ..Step::default() }],
        tools: [(1, Arc::new(Tool::parse(TOOL)))].into(),
        ..Toolpath::default()
    }
}

pub fn placed(machine: Option<Machine>, toolpath: &Toolpath, placement: &Placement) -> Mounting {
    let load = Load { toolpath, blank: BLANK, fixtures: Aabb::EMPTY };
    match machine {
        Some(machine) => Mounting::on(Arc::new(machine), placement, &load, &mut Diagnostics::default()),
        None => Mounting::free(placement, BLANK),
    }
}

pub fn plan_on(mounting: &Mounting, toolpath: &Toolpath) -> Motion {
    Motion::plan(toolpath, mounting, TOLERANCE, &mut Diagnostics::default()).unwrap()
}

pub fn plan(machine: Option<Machine>, toolpath: &Toolpath) -> Motion {
    plan_on(&placed(machine, toolpath, &Placement::default()), toolpath)
}

pub fn random_point(random: &mut fastrand::Rng, size: f64) -> DVec3 {
    (DVec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0) * size
}

/// Every link code with these digits.
pub fn orders(digits: &str) -> Vec<String> {
    if digits.is_empty() {
        return vec![String::new()];
    }
    let starting =
        |first: char| orders(&digits.replace(first, "")).into_iter().map(move |rest| format!("{first}{rest}"));
    digits.chars().flat_map(starting).collect()
}
