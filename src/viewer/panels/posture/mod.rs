//! The tab of postures: the map where the tool is, a drag on it that tilts the tool, and planning the open job.

mod chart;
mod live;
mod planning;

use crate::collision::Party;
use crate::geometry::Pose;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::planning::posture::{Settings, angles_of, ball_radius};
use crate::report::{Locale, fixed};
use crate::tool::{Tool, ToolPart};
use crate::twin::Member;
use crate::viewer::style::icons::Icon;
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Command, Display, Document, Drawing, Paint, Panel, Tag, Viewer, scene};
use bevy_egui::egui::{ScrollArea, Stroke, Ui};
use glam::{DQuat, DVec3};
use live::{Drawn, Live, Standing};
use planning::Planning;
use std::sync::Arc;

/// How many knots before and after the present one leave a trail on the map.
const TRAIL_KNOTS: usize = 150;

#[derive(Default)]
pub struct Posture {
    settings: Settings,
    live: Live,
    planning: Planning,
    /// The axis that the user dragged the tool to, and the time that it holds for.
    trial: Option<(DVec3, f64)>,
}

/// The ball end mill in the spindle, in workpiece coordinates.
struct Ball<'a> {
    tool: &'a Arc<Tool>,
    centre: DVec3,
    axis: DVec3,
}

impl<'a> Ball<'a> {
    fn at(prepared: &'a Prepared, moment: Moment) -> Option<Self> {
        let tool = prepared.tool_of((prepared.motion.spans() > 0).then(|| prepared.step_of(moment.span))?)?;
        let axis = prepared.motion.axis_at(moment);
        Some(Self { tool, centre: prepared.motion.tip_at(moment) + axis * ball_radius(tool)?, axis })
    }
}

impl Panel for Posture {
    fn name(&self) -> &'static str {
        "tab-posture"
    }

    fn show(&mut self, ui: &mut Ui, viewer: &Viewer, commands: &mut Vec<Command>) {
        self.planning.poll(ui.ctx(), viewer, commands);
        let Some(document) = &viewer.document else { return };
        self.trial.take_if(|(_, time)| *time != viewer.playback.time);
        ScrollArea::vertical().id_salt("posture").auto_shrink(false).show(ui, |ui| {
            self.show_map(ui, viewer, document, commands);
            self.planning.show(ui, viewer, &mut self.settings, commands);
        });
    }

    fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        let Some(document) = &viewer.document else { return };
        let work = scene::pose(document, viewer.display, Member::Workpiece);
        self.planning.draw(viewer, work, drawing);
        let ball = Ball::at(&document.prepared, document.twin.moment());
        let Some((ball, drawn)) = ball.zip(self.live.drawn()) else { return };
        let at_centre = work * Pose::from_translation(ball.centre);
        drawing.add(&drawn.dome, at_centre, Paint::matt(theme::CLEAR.gamma_multiply(0.3)), Tag::Scenery);
        if let Some((axis, _)) = self.trial {
            let turn = Pose::from_rotation(DQuat::from_rotation_arc(ball.axis, axis));
            tilt_tool(drawing, at_centre * turn * at_centre.inverse(), drawn.standing(axis));
            // They are the program's findings, not the trial's.
            drawing.markers.clear();
            let programmed = [ball.centre, ball.centre + ball.axis * ball.tool.stickout].map(|point| work * point);
            drawing.strokes.push((programmed.into(), Stroke::new(1.5, theme::ACCENT)));
        }
    }
}

impl Posture {
    fn show_map(&mut self, ui: &mut Ui, viewer: &Viewer, document: &Document, commands: &mut Vec<Command>) {
        let (locale, moment) = (viewer.locale(), document.twin.moment());
        let Some(ball) = Ball::at(&document.prepared, moment) else {
            ui.label(widgets::faint(locale.text("posture-no-ball")));
            return;
        };
        if let Err(error) = self.live.follow(&document.prepared, &ball, self.settings, &viewer.waker) {
            commands.push(Command::SetNotice(Some(error)));
        }
        let knots = &document.prepared.motion.knots;
        let near = &knots[moment.span.saturating_sub(TRAIL_KNOTS)..knots.len().min(moment.span + TRAIL_KNOTS)];
        let trail: Vec<DVec3> = near.iter().map(|knot| knot.axis).collect();
        // A map that lags behind a moving tool is only true of the posture that the tool had there.
        let programmed = self.live.drawn().map_or(ball.axis, |drawn| drawn.axis);
        let marks = chart::Marks { trail: &trail, programmed, trial: self.trial.map(|(axis, _)| axis) };
        if let Some(axis) = chart::show(ui, self.live.drawn(), self.settings.max_tilt_degrees, &marks, locale) {
            self.trial = Some((axis, viewer.playback.time));
            commands.push(Command::Pause);
            // The machine does not follow a trial, so it steps aside.
            if !viewer.display.part_only {
                commands.push(Command::SetDisplay(Display { part_only: true, ..viewer.display }));
            }
        }
        let axis = self.trial.map_or(programmed, |(axis, _)| axis);
        let drawn = self.live.drawn().filter(|drawn| viewer.playback.playing || drawn.centre == ball.centre);
        if show_standing(ui, drawn, axis, self.trial.is_some(), locale) {
            self.trial = None;
        }
    }
}

/// Returns whether the user wants the programmed posture back.
fn show_standing(ui: &mut Ui, drawn: Option<&Drawn>, axis: DVec3, is_trial: bool, locale: Locale) -> bool {
    let (icon, colour, key) = match drawn.map(|drawn| drawn.standing(axis)) {
        None => (Icon::Waiting, theme::FAINT, "posture-mapping"),
        Some(Standing::Free) => (Icon::Clear, theme::CLEAR, "posture-free"),
        Some(Standing::Blocked) => (Icon::Danger, theme::DANGER, "posture-blocked"),
        Some(Standing::BeyondLimits) => (Icon::Caution, theme::CAUTION, "posture-beyond-limits"),
    };
    let [tilt, azimuth] = angles_of(axis).to_array().map(|radians| fixed(radians.to_degrees(), 1));
    let mut resets = false;
    widgets::tinted_card(colour).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let verdict = |ui: &mut Ui| {
            widgets::icon(ui, icon, colour, widgets::em(ui) * 1.1);
            ui.label(widgets::bold(ui, locale.text(key), 1.0));
        };
        widgets::row(ui, verdict, |ui| {
            resets = is_trial && widgets::icon_button(ui, Icon::Restart, &locale.text("posture-reset")).clicked();
        });
        let angles = locale.fill("posture-angles", [("tilt", tilt.into()), ("azimuth", azimuth.into())]);
        ui.label(widgets::faint(angles));
    });
    resets
}

/// Turns the tool that the scene has drawn, and colours it by how it stands now.
fn tilt_tool(drawing: &mut Drawing, turn: Pose, standing: Standing) {
    let mut follows_tool = false;
    for item in &mut drawing.items {
        let own = match item.tag {
            Tag::Body(Party::Tool(ToolPart::Cutter)) => Some(theme::CUTTER),
            Tag::Body(Party::Tool(ToolPart::Shank)) => Some(theme::SHANK),
            Tag::Body(Party::Tool(ToolPart::Holder) | Party::Attachment) => Some(theme::HOLDER),
            _ => None,
        };
        // Each solid's outline comes right after it.
        if std::mem::replace(&mut follows_tool, own.is_some()) && item.tag == Tag::Scenery {
            (item.pose, item.paint.colour) = (turn * item.pose, theme::CONTROL);
        } else if let Some(own) = own {
            let colour = if standing == Standing::Blocked && own != theme::CUTTER { theme::DANGER } else { own };
            (item.pose, item.paint.colour) = (turn * item.pose, colour);
        }
    }
}
