//! The list of parts, and putting the chosen ones in a unit.

use super::scene::colour_of;
use super::{Form, fields};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{Button, RichText, ScrollArea, TextEdit, Ui, vec2};

/// A part, or a group and the parts in it that the filter lets through.
struct Row<'a> {
    name: &'a str,
    parts: Vec<usize>,
    is_inner: bool,
}

impl<'a> Form<'a> {
    pub(super) fn parts(&mut self, ui: &mut Ui) {
        let (locale, rows) = (self.locale, self.rows());
        ui.horizontal(|ui| {
            let filter = TextEdit::singleline(&mut self.focus.filter).hint_text(locale.text("bench-filter"));
            widgets::name(&ui.add(fields::styled(filter, ui, widgets::em(ui) * 9.0)), &locale.text("bench-filter"));
            let all = &self.draft.built.machine.parts;
            let listed = rows.iter().flat_map(|row| &row.parts).map(|&part| &all[part]);
            if ui.button(locale.text("bench-choose-all")).clicked() {
                self.focus.parts = listed.map(|part| part.name.clone()).collect();
            } else if ui.button(locale.text("bench-choose-loose")).clicked() {
                self.focus.parts = listed.filter(|part| part.unit.is_none()).map(|part| part.name.clone()).collect();
            }
        });
        if rows.is_empty() {
            return fields::note(ui, locale.text("bench-no-parts"));
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let height = ui.spacing().interact_size.y;
        ScrollArea::vertical().id_salt("parts").auto_shrink(false).show_rows(ui, height, rows.len(), |ui, shown| {
            rows[shown].iter().for_each(|row| self.row(ui, row));
        });
    }

    fn rows(&self) -> Vec<Row<'a>> {
        let (mut rows, filter) = (Vec::<Row>::new(), self.focus.filter.trim().to_lowercase());
        let (mut heading, parts) = (None::<usize>, self.draft.file.parts().iter().enumerate());
        for (index, part) in parts.filter(|(_, part)| part.name.to_lowercase().contains(&filter)) {
            let split = part.name.split_once('/');
            match (split, heading) {
                (Some((group, _)), Some(row)) if rows[row].name == group => rows[row].parts.push(index),
                (Some((name, _)), _) => {
                    heading = Some(rows.len());
                    rows.push(Row { name, parts: vec![index], is_inner: false });
                }
                (None, _) => heading = None,
            }
            let name = split.map_or(part.name.as_str(), |(_, own)| own);
            rows.push(Row { name, parts: vec![index], is_inner: split.is_some() });
        }
        rows
    }

    fn row(&mut self, ui: &mut Ui, row: &Row) {
        let (machine, locale, first) = (&self.draft.built.machine, self.locale, row.parts[0]);
        let parts = || row.parts.iter().map(|&part| &machine.parts[part]);
        let is_chosen = parts().all(|part| self.focus.parts.contains(&part.name));
        let (owner, colour) = match (machine.parts[first].unit, self.draft.motion_of(first)) {
            (unit, _) if parts().any(|part| part.unit != unit) => (locale.text("bench-mixed"), theme::FAINT),
            (Some(unit), Some(motion)) => (machine.units[unit].name.clone(), colour_of(motion)),
            _ => (locale.text("bench-no-unit"), theme::CAUTION),
        };
        let owner =
            if parts().all(|part| part.cover) { format!("{} · {owner}", locale.text("bench-cover")) } else { owner };
        let name =
            if row.is_inner { RichText::new(format!("     {}", row.name)) } else { widgets::bold(ui, row.name, 1.0) };
        let button = Button::selectable(is_chosen, name).right_text(RichText::new(owner).small().color(colour));
        let response = ui.add(button.truncate().min_size(vec2(ui.available_width(), ui.spacing().interact_size.y)));
        widgets::name(&response, &locale.fill("bench-part-named", [("name", row.name.into())]));
        if response.clicked() && is_chosen {
            for part in parts() {
                self.focus.parts.remove(&part.name);
            }
        } else if response.clicked() {
            self.focus.parts.extend(parts().map(|part| part.name.clone()));
        }
    }

    pub(super) fn chosen_parts(&self) -> Vec<usize> {
        let parts = self.draft.file.parts();
        (0..parts.len()).filter(|&part| self.focus.parts.contains(&parts[part].name)).collect()
    }

    /// `chosen` is not empty.
    pub(super) fn assignment(&mut self, ui: &mut Ui, chosen: &[usize]) {
        let (parts, locale) = (self.draft.file.parts(), self.locale);
        let values = [("count", chosen.len().into()), ("name", parts[chosen[0]].name.as_str().into())];
        ui.label(widgets::bold(ui, locale.fill("bench-assign", values), 1.0));
        ui.horizontal_wrapped(|ui| {
            for motion in self.description.motions() {
                let Some(unit) = self.description.unit_index(motion) else { continue };
                let name = &self.description.units[unit].name;
                let holds = chosen.iter().all(|&part| self.draft.motion_of(part) == Some(motion));
                let letter = widgets::bold(ui, motion.axis().map_or("0".into(), |axis| axis.to_string()), 1.0);
                let button = ui.add(Button::new((letter.color(colour_of(motion)), name)).selected(holds));
                widgets::name(&button, &locale.fill("bench-assign-to", [("name", name.as_str().into())]));
                if button.clicked() {
                    self.description.assign(parts, chosen, Some(unit));
                    self.focus.parts.clear();
                }
            }
        });
        let mut are_covers = chosen.iter().all(|&part| self.draft.built.machine.parts[part].cover);
        if ui.checkbox(&mut are_covers, locale.text("bench-is-cover")).changed() {
            self.description.set_covers(parts, chosen, are_covers);
        }
    }
}
