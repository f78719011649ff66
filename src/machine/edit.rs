//! Changes to a description that keep its link code, its units and its lists of parts in step.

use super::patterns::{PartNames, Patterns, groups_around};
use super::template::usual_unit;
use super::{Description, Fault, LinkCode, MachinePart, Mend, UnitDescription, UnitMotion, ini, rounded};
use crate::diagnostic::{Diagnostics, Result, Source};
use crate::geometry::Aabb;
use glam::DVec3;
use rustc_hash::FxHashSet;

impl Description {
    /// Units with the usual limits and no parts, for a builder's own geometry.
    pub fn bare(code: &LinkCode) -> Self {
        let mut description = Self { version: super::description::VERSION, tool_change_s: 5.0, ..Self::default() };
        description.name = format!("machine-{code}");
        description.relink(code);
        description
    }

    /// The link code's motions, each once, leaving out what is no digit of one.
    pub fn motions(&self) -> Vec<UnitMotion> {
        let mut motions = Vec::new();
        for motion in self.link_code.chars().filter_map(UnitMotion::from_digit) {
            motions.extend((!motions.contains(&motion)).then_some(motion));
        }
        motions
    }

    /// The unit that a motion in the link code stands for.
    pub fn unit_index(&self, motion: UnitMotion) -> Option<usize> {
        self.units.iter().position(|unit| unit.motion == motion)
    }

    pub fn is_on_work_side(&self, motion: UnitMotion) -> bool {
        let place = |motion: UnitMotion| self.link_code.find(motion.digit());
        place(motion).is_some_and(|own| Some(own) < place(UnitMotion::Base))
    }

    /// Adds the units that the code has and drops the others. The last gets the spindle.
    pub fn relink(&mut self, code: &LinkCode) {
        let kept = |unit: &UnitDescription| code.motions().contains(&unit.motion);
        while let Some(index) = self.units.iter().position(|unit| !kept(unit)) {
            self.remove_unit(index);
        }
        for &motion in code.motions() {
            if self.unit_index(motion).is_none() {
                self.units.push(UnitDescription { parts: Vec::new(), ..usual_unit(motion) });
            }
        }
        self.reorder(code.motions());
    }

    /// A unit that crosses the base must then move the other way to mean the same.
    pub fn reorder(&mut self, motions: &[UnitMotion]) {
        let before = self.clone();
        self.link_code = motions.iter().map(|motion| motion.digit()).collect();
        let spindle = motions.last().and_then(|&last| self.unit_index(last));
        for index in 0..self.units.len() {
            let motion = self.units[index].motion;
            let crosses =
                before.motions().contains(&motion) && before.is_on_work_side(motion) != self.is_on_work_side(motion);
            let unit = &mut self.units[index];
            unit.direction = unit.direction.map(|way| if crosses { DVec3::ZERO - way } else { way });
            unit.spindle = Some(index) == spindle;
        }
    }

    /// Its parts are left in no unit.
    pub fn remove_unit(&mut self, index: usize) {
        let gone = self.units.remove(index);
        self.touching.retain(|pair| !pair.contains(&gone.name));
        if self.unit_index(gone.motion).is_none() {
            self.reverse_axes.retain(|&axis| Some(axis) != gone.motion.axis());
            self.reorder(&self.motions().into_iter().filter(|&motion| motion != gone.motion).collect::<Vec<_>>());
        }
    }

    /// The unit keeps its place in the chain. One that had this motion takes the other in exchange.
    pub fn set_motion(&mut self, index: usize, motion: UnitMotion) {
        let (old, mut motions) = (self.units[index].motion, self.motions());
        if self.unit_index(old) == Some(index) {
            self.unit_index(motion).into_iter().for_each(|other| self.units[other].change_motion(old));
            let exchanged = |each| [(old, motion), (motion, old)].into_iter().find(|swap| swap.0 == each);
            motions.iter_mut().for_each(|each| *each = exchanged(*each).map_or(*each, |swap| swap.1));
        }
        self.units[index].change_motion(motion);
        self.link_code = motions.iter().map(|motion| motion.digit()).collect();
        self.reverse_axes.retain(|&axis| self.units.iter().any(|unit| unit.motion.axis() == Some(axis)));
    }

    pub fn rename_unit(&mut self, index: usize, name: &str) {
        let old = std::mem::replace(&mut self.units[index].name, name.to_owned());
        self.touching.iter_mut().flatten().filter(|listed| **listed == old).for_each(|listed| *listed = name.into());
    }

    /// Puts the `chosen` ones of `parts` in this unit and in no other.
    pub fn assign(&mut self, parts: &[MachinePart], chosen: &[usize], unit: Option<usize>) {
        for (index, described) in self.units.iter_mut().enumerate() {
            set_listed(&mut described.parts, parts, chosen, Some(index) == unit);
        }
    }

    pub fn set_covers(&mut self, parts: &[MachinePart], chosen: &[usize], are_covers: bool) {
        set_listed(&mut self.covers, parts, chosen, are_covers);
    }

    /// Takes out of every list the names that fitted one of `before`, and fit none of `now`.
    pub fn forget_lost_parts(&mut self, before: &[MachinePart], now: &[MachinePart]) {
        let [before, now] = [before, now].map(|parts| PartNames::new(parts.iter()));
        self.forget(&|name| before.any_fits(name) && !now.any_fits(name));
    }

    fn forget(&mut self, is_lost: &dyn Fn(&str) -> bool) {
        let is_unit = |name: &String| self.units.iter().any(|unit| unit.name == *name);
        self.touching.retain(|pair| pair.iter().all(|name| is_unit(name) || !is_lost(name)));
        let lists = self.units.iter_mut().map(|unit| &mut unit.parts).chain([&mut self.covers]);
        lists.for_each(|list| list.retain(|name| !is_lost(name)));
    }

    /// Takes limits, speeds and accelerations from a LinuxCNC INI file.
    pub fn take_limits(&mut self, ini: &Source, diagnostics: &mut Diagnostics) -> Result<()> {
        ini::apply(ini, self, diagnostics)
    }

    /// Around a unit's parts, as the geometry shows them.
    pub fn unit_bounds(&self, index: usize, parts: &[MachinePart]) -> Aabb {
        let listed = Patterns::new(&self.units[index].parts);
        let own = parts.iter().filter(|part| listed.fit(part));
        own.fold(Aabb::EMPTY, |all, part| all.union(part.bounds))
    }

    /// Makes the edit that one of its faults offers.
    pub fn mend(&mut self, fault: &Fault, parts: &[MachinePart]) {
        match (fault.mend, fault.unit, &fault.subjects[..]) {
            (Some(Mend::Relink), ..) => self.repair_links(),
            (Some(Mend::Reverse), Some(unit), _) => {
                self.units[unit].direction = self.units[unit].direction.map(|way| DVec3::ZERO - way);
            }
            (Some(Mend::UsualDirection), Some(unit), _) => self.units[unit].direction = None,
            (Some(Mend::CentrePivot), Some(unit), _) => {
                self.units[unit].pivot = Some(self.unit_bounds(unit, parts).centre().map(rounded));
            }
            (Some(Mend::Forget), _, [lost]) => self.forget(&|name| name == lost),
            (Some(Mend::Allow), _, [a, b]) => self.touching.push([a.clone(), b.clone()]),
            _ => {}
        }
    }

    /// A rotary unit that the code lacks comes to carry the workpiece.
    fn repair_links(&mut self) {
        let mut motions = self.motions();
        motions.retain(|&motion| !motion.is_rotary() || self.unit_index(motion).is_some());
        for motion in UnitMotion::ALL {
            match (motions.contains(&motion), motion.is_rotary()) {
                (false, false) => motions.push(motion),
                (false, true) if self.unit_index(motion).is_some() => motions.insert(0, motion),
                _ => {}
            }
        }
        if let Ok(code) = motions.iter().map(|motion| motion.digit()).collect::<String>().parse() {
            self.relink(&code);
        }
    }
}

impl UnitDescription {
    /// Keeps the numbers that still mean something.
    fn change_motion(&mut self, motion: UnitMotion) {
        let kind = |motion: UnitMotion| motion.axis().map(|axis| axis.is_rotary());
        let (own, usual) = (std::mem::take(self), usual_unit(motion));
        let name = if own.name == usual_unit(own.motion).name { usual.name.clone() } else { own.name.clone() };
        *self = if kind(own.motion) == kind(motion) {
            Self { name, motion, direction: None, ..own }
        } else {
            Self { name, spindle: own.spindle, parts: own.parts, ..usual }
        };
    }
}

/// Changes no other part's membership, and leaves alone each pattern that it can.
fn set_listed(list: &mut Vec<String>, parts: &[MachinePart], chosen: &[usize], listed: bool) {
    let before = Patterns::new(list);
    let mut wanted: Vec<bool> = parts.iter().map(|part| before.fit(part)).collect();
    chosen.iter().for_each(|&index| wanted[index] = listed);
    let those = |is: bool| parts.iter().zip(&wanted).filter(move |pair| *pair.1 == is).map(|(part, _)| part);
    let unwanted = PartNames::new(those(false));
    list.retain(|pattern| !unwanted.any_fits(pattern));
    let kept = Patterns::new(list);
    let mut added = FxHashSet::default();
    let names = those(true).filter(|part| !kept.fit(part));
    let names = names.map(|part| part.groups().find(|group| !unwanted.any_fits(group)).unwrap_or(&part.name));
    let names: Vec<String> = names.filter(|&name| added.insert(name)).map(String::from).collect();
    list.extend(names);
    list.retain(|pattern| !groups_around(pattern).any(|group| added.contains(group)));
}
