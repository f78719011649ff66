//! The hand control of a jog task, and the machine as it then stands.

use super::sitting::Sitting;
use crate::collision::Party;
use crate::geometry::Pose;
use crate::lesson::{Answer, Jog, JogMove, Task};
use crate::machine::{Axes, Axis, Moment};
use crate::report::{fixed, short};
use crate::twin::Member;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Document, Drawing, Tag, Viewer, scene};
use bevy_egui::egui::{Button, FontId, RichText, Ui, WidgetInfo, WidgetType, vec2};

pub fn show(ui: &mut Ui, jog: &Jog, increment: &mut f64, sitting: &mut Sitting, viewer: &Viewer) {
    let (locale, Some(Answer::Jogs(mut moves))) = (viewer.locale(), sitting.attempt().answer.clone()) else { return };
    let machine = sitting.document(viewer).and_then(|document| document.prepared.machine());
    let axes: Vec<Axis> = machine.iter().flat_map(|machine| machine.axes()).map(|(axis, _)| axis).collect();
    widgets::card(theme::BAR).show(ui, |ui| {
        ui.label(widgets::faint(locale.text("lesson-jog-position")));
        // A machine that has crashed moves no further.
        ui.add_enabled_ui(sitting.attempt().trouble.is_none(), |ui| {
            axes.into_iter().for_each(|axis| axis_row(ui, jog, axis, *increment, &mut moves));
        });
    });
    widgets::section(ui, locale.text("lesson-jog-increment"));
    let chosen = widgets::choice(ui, *increment, Jog::INCREMENTS.map(|step| (step, short(step, 1))));
    *increment = chosen.unwrap_or(*increment);
    ui.add_space(4.0);
    sitting.answer(Answer::Jogs(moves), &viewer.waker);
}

fn axis_row(ui: &mut Ui, jog: &Jog, axis: Axis, increment: f64, moves: &mut Vec<JogMove>) {
    let (now, height) = (jog.position(moves)[axis], ui.spacing().interact_size.y * 1.25);
    let has_arrived = jog.to.get(&axis).is_some_and(|to| (now - to).abs() <= jog.tolerance);
    let letter = widgets::bold(ui, axis.to_string(), 1.25).color(theme::ACCENT);
    let right = |ui: &mut Ui| {
        for (sign, by) in [("+", increment), ("−", -increment)] {
            let button = ui.add(Button::new(widgets::bold(ui, sign, 1.25)).min_size(vec2(height * 1.25, height)));
            button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{axis}{sign}")));
            if button.clicked() {
                jog.press(moves, axis, by);
                ui.ctx().request_repaint();
            }
        }
        ui.add_space(4.0);
        let number = RichText::new(fixed(now, 3)).font(FontId::monospace(widgets::em(ui) * 1.25));
        ui.label(number.color(if has_arrived { theme::CLEAR } else { theme::TEXT }));
    };
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = height;
        widgets::row(ui, |ui| drop(ui.label(letter)), right);
    });
}

/// In a jog task, moves what is drawn from the start to where the learner has jogged. Returns the workpiece's pose.
pub fn move_machine(sitting: &Sitting, viewer: &Viewer, document: &Document, drawing: &mut Drawing) -> Pose {
    let (work, motion) = (scene::pose(document, viewer.display, Member::Workpiece), &document.prepared.motion);
    let (Some(Task::Jog(jog)), Some(Answer::Jogs(moves)), Some(machine)) =
        (&sitting.step().task, &sitting.attempt().answer, document.prepared.machine())
    else {
        return work;
    };
    let start = motion.axes_at(Moment::default());
    let [before, after] = [start, jog.axes(moves, &start)].map(|axes: Axes| {
        let seen_from =
            if viewer.display.part_only { motion.mounting.work_pose(&axes).inverse() } else { Pose::IDENTITY };
        machine.unit_poses(&axes).into_iter().map(|pose| seen_from * pose).collect::<Vec<_>>()
    });
    let shift_of = |unit: usize| after[unit] * before[unit].inverse();
    // A body's edges are scenery, and follow it in the drawing.
    let mut shift = Pose::IDENTITY;
    for item in &mut drawing.items {
        match item.tag {
            Tag::Body(Party::Part(part)) => shift = machine.parts[part].unit.map_or(Pose::IDENTITY, shift_of),
            Tag::Body(Party::Tool(_) | Party::Attachment) => {
                shift = shift_of(machine.units.len() - 1);
                item.paint.colour = sitting.attempt().trouble.as_ref().map_or(item.paint.colour, |_| theme::DANGER);
            }
            Tag::Body(_) => shift = shift_of(0),
            Tag::Scenery | Tag::Own(_) => {}
        }
        item.pose = shift * item.pose;
    }
    shift_of(0) * work
}
