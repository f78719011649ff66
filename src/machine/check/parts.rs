//! Whether each name means one thing, and each part is in one unit.

use super::Check;
use crate::diagnostic::{did_you_mean, limits};
use crate::machine::patterns::{PartNames, Patterns};
use crate::machine::{Fault, Mend};
use std::collections::BTreeSet;

impl Check<'_> {
    /// `touching` names units, and would leave both namesakes unchecked.
    pub(super) fn unit_names(&mut self) {
        let mut seen = BTreeSet::new();
        for (index, unit) in self.units.iter().enumerate().filter(|(_, unit)| !seen.insert(&unit.name)) {
            let message = format!("two units are called `{}`", unit.name);
            self.faults.push(Fault::error("bad-value", message, "rename one").about("name").in_unit(index));
        }
    }

    pub(super) fn part_names(&mut self) {
        let (parts, description) = (&self.machine.parts, &self.machine.description);
        let known = PartNames::new(parts.iter());
        let names: BTreeSet<&str> = parts.iter().flat_map(|part| part.groups().chain([part.name.as_str()])).collect();
        let unknown = |pattern: &String| {
            (!known.any_fits(pattern)).then(|| {
                let hint = did_you_mean(pattern, names.iter().copied());
                let hint = hint.strip_prefix("; ").filter(|hint| hint.len() < 300);
                let remedy = hint.unwrap_or("correct the name, or add the geometry that holds the part");
                Fault::error("unknown-part", format!("no part is called `{pattern}`"), remedy)
                    .about(pattern)
                    .mended_by(Mend::Forget)
            })
        };
        for (index, unit) in self.units.iter().enumerate() {
            self.faults.extend(
                unit.parts
                    .iter()
                    .filter_map(unknown)
                    .take(limits::DIAGNOSTICS_PER_CODE)
                    .map(|fault| fault.in_unit(index)),
            );
        }
        self.faults.extend(description.covers.iter().filter_map(unknown).map(|fault| fault.at_key("covers")));
        let touching = description.touching.iter().flatten();
        let not_units = touching.filter(|name| self.units.iter().all(|unit| unit.name != **name));
        self.faults.extend(not_units.filter_map(unknown).map(|fault| fault.at_key("touching")));
    }

    pub(super) fn assignment(&mut self) {
        let lists: Vec<_> = self.units.iter().map(|unit| Patterns::new(&unit.parts)).collect();
        let mut loose = Vec::new();
        for (index, part) in self.machine.parts.iter().enumerate() {
            let owners: Vec<usize> = (0..lists.len()).filter(|&unit| lists[unit].fit(part)).collect();
            if owners.is_empty() {
                loose.push(index);
            } else if let Some(&second) = owners.get(1) {
                let message = format!("the part `{}` is in the units {}", part.name, self.names(&owners));
                let remedy = "keep it only in the unit that it is bolted to";
                let fault = Fault { parts: vec![index], ..Fault::error("part-in-two-units", message, remedy) };
                self.faults.push(fault.about(&part.name).about(self.plain_names(&owners)).in_unit(second));
            }
        }
        if !loose.is_empty() {
            let more = if loose.len() > 20 { format!(" and {} more", loose.len() - 20) } else { String::new() };
            let names: Vec<&str> = loose.iter().take(20).map(|&part| self.machine.parts[part].name.as_str()).collect();
            let message = format!("no unit holds `{}`{more}", names.join("`, `"));
            let remedy = "add each to the `parts` of the unit that it moves with, or of the base";
            let first = names[..names.len().min(6)].join(", ") + if names.len() > 6 { ", …" } else { "" };
            self.faults.push(Fault { parts: loose, ..Fault::error("part-in-no-unit", message, remedy).about(first) });
        }
        let bare = self.indices(|unit| unit.parts.is_empty());
        if !bare.is_empty() {
            let message = format!("{} has no parts, so its collisions cannot be found", self.names(&bare));
            let fault = Fault::warning("empty-unit", message, "assign it its parts");
            self.faults.push(fault.about(self.plain_names(&bare)).in_unit(bare[0]));
        }
    }
}
