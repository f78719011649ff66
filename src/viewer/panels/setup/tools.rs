//! Editing tools. Those that come from the program, a library or an assumption join the job once they are changed.

use super::{Editor, Wanted, shapes};
use crate::report::Locale;
use crate::tool::{HolderStage, Tool, ToolKind, ToolSpec};
use crate::viewer::style::{theme, widgets};
use bevy_egui::egui::{CollapsingHeader, ComboBox, DragValue, Grid, RichText, Ui};
use std::collections::BTreeSet;

impl Editor<'_> {
    pub(super) fn tools(&mut self, ui: &mut Ui) {
        let used = self.prepared.iter().flat_map(|prepared| prepared.shapes.keys().copied());
        let numbers: BTreeSet<u32> = self.job.tools.iter().map(|spec| spec.number).chain(used).collect();
        numbers.iter().for_each(|&number| self.tool(ui, number));
        let locale = self.locale;
        if ui.button(locale.text("add-tool")).clicked() {
            self.job.tools.push(ToolSpec::new(
                numbers.last().map_or(1, |last| last.saturating_add(1)),
                ToolKind::Flat,
                10.0,
            ));
        }
        let browse = shapes::optional_file(ui, locale.text("setup-library"), &mut self.job.tool_library, locale);
        self.wanted = browse.then_some(Wanted::Library).or(self.wanted);
    }

    fn tool(&mut self, ui: &mut Ui, number: u32) {
        let (locale, own) = (self.locale, self.job.tools.iter().position(|spec| spec.number == number));
        let loaded = self.prepared.and_then(|prepared| prepared.toolpath.tools.get(&number));
        let Some(spec) = own.map(|index| &self.job.tools[index]).or(loaded.map(|tool| &tool.spec)) else { return };
        let before = spec.build(&mut Default::default()).map_or_else(|_| spec.clone(), |tool| in_full(&tool));
        let is_guess = own.is_none() && self.prepared.is_some_and(|prepared| prepared.assumed.tools.contains(&number));
        let size = before.d.map(|d| format!("Ø{} ", locale.units.length(d))).unwrap_or_default();
        let title = RichText::new(format!("T{number} · {size}{}", locale.phrase(before.kind.noun())));
        let title = if is_guess { title.color(theme::CAUTION) } else { title };
        let (mut spec, mut removed) = (before.clone(), false);
        CollapsingHeader::new(title).id_salt(("tool", number)).show_unindented(ui, |ui| {
            Grid::new(("tool sizes", number)).spacing([8.0, 4.0]).show(ui, |ui| fields(ui, &mut spec, locale));
            if let Err(fault) = spec.build(&mut Default::default()) {
                ui.label(widgets::faint(fault.message).color(theme::CAUTION));
            }
            removed = own.is_some() && ui.button(locale.text("remove")).clicked();
            ui.separator();
        });
        match own {
            Some(index) if removed => drop(self.job.tools.remove(index)),
            _ if spec == before => {}
            Some(index) => self.job.tools[index] = spec,
            None => self.job.tools.push(spec),
        }
    }
}

/// The tool's description with the lengths that were assumed written in.
fn in_full(tool: &Tool) -> ToolSpec {
    let usual =
        HolderStage { d: 2.0 * tool.holder.widest_radius(), top_d: None, length: tool.length() - tool.stickout };
    let holder = if tool.spec.holder.is_empty() { vec![usual] } else { tool.spec.holder.clone() };
    ToolSpec { flute: Some(tool.flute), stickout: Some(tool.stickout), holder, ..tool.spec.clone() }
}

fn fields(ui: &mut Ui, spec: &mut ToolSpec, locale: Locale) {
    let (number, kind) = (spec.number, spec.kind);
    let length = |ui: &mut Ui, key: &str, mm: Option<&mut f64>| {
        let (heading, Some(mm)) = (locale.text(key), mm) else { return };
        ui.label(widgets::faint(&heading));
        widgets::length_field(ui, mm, locale.units, &format!("T{number} {heading}"));
        ui.end_row();
    };
    ui.label(widgets::faint(locale.text("tool-kind")));
    ComboBox::from_id_salt(("kind", number))
        .selected_text(locale.phrase(kind.noun()))
        .width(widgets::em(ui) * 11.0)
        .show_ui(ui, |ui| {
            for (other, _, noun) in ToolKind::ALL.into_iter().filter(|(other, ..)| *other != ToolKind::Profile) {
                if ui.selectable_label(other == kind, locale.phrase(noun)).clicked() && other != kind {
                    *spec = of_kind(spec, other);
                }
            }
        });
    ui.end_row();
    length(ui, "tool-diameter", spec.d.as_mut());
    length(ui, "tool-corner", spec.r.as_mut());
    if let Some(angle) = &mut spec.angle {
        ui.label(widgets::faint(locale.text("tool-angle")));
        ui.add(DragValue::new(angle).range(0.01..=180.0).suffix("°"));
        ui.end_row();
    }
    length(ui, "tool-neck", spec.neck.as_mut());
    length(ui, "tool-flute", spec.flute.as_mut());
    length(ui, "tool-stickout", spec.stickout.as_mut());
    for (index, stage) in spec.holder.iter_mut().enumerate() {
        let heading = locale.fill("tool-holder", [("number", (index + 1).into())]);
        ui.label(widgets::faint(&heading));
        ui.horizontal(|ui| holder_stage(ui, stage, &format!("T{number} {heading}"), locale));
        ui.end_row();
    }
}

/// As on a drawing: diameter times length, with both diameters of a cone.
fn holder_stage(ui: &mut Ui, stage: &mut HolderStage, name: &str, locale: Locale) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().interact_size.x = widgets::em(ui) * 2.6;
    let sizes = [
        ("Ø", "tool-diameter", Some(&mut stage.d)),
        ("–", "tool-holder-top", stage.top_d.as_mut()),
        ("×", "tool-holder-length", Some(&mut stage.length)),
    ];
    for (sign, what, mm) in sizes.into_iter().filter_map(|(sign, key, mm)| Some((sign, locale.text(key), mm?))) {
        ui.label(widgets::faint(sign));
        widgets::length_field(ui, mm, locale.units, &format!("{name} {what}")).on_hover_text(what);
    }
}

/// The same tool as another kind, with the sizes that this kind needs.
fn of_kind(spec: &ToolSpec, kind: ToolKind) -> ToolSpec {
    let diameter = spec.d.unwrap_or(10.0);
    let angle = match kind {
        ToolKind::Tapered => Some(6.0),
        ToolKind::Vee => Some(90.0),
        ToolKind::Drill => Some(118.0),
        ToolKind::Dovetail => Some(60.0),
        _ => None,
    };
    let undercuts = matches!(kind, ToolKind::Tslot | ToolKind::Dovetail | ToolKind::Lollipop);
    ToolSpec {
        angle,
        r: (kind == ToolKind::Bull).then_some(diameter / 10.0),
        neck: undercuts.then_some(diameter / 2.0),
        flute: spec.flute.filter(|_| !undercuts),
        stickout: spec.stickout,
        holder: spec.holder.clone(),
        attachments: spec.attachments.clone(),
        ..ToolSpec::new(spec.number, kind, diameter)
    }
}
