//! From a step's scene to the commands that show it.

use crate::job::Job;
use crate::lesson::{Frame, PathChoice, Scene, When, is_same_job};
use crate::viewer::{Camera, Command, Covers, Display, Document, PathShown, Section, Selection, Viewer};
use crate::viewer::{models, scene};
use glam::DVec2;

/// The camera needs the loaded job, and a finding needs its check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Staging {
    Load,
    Arrange,
    Cue,
    Done,
}

impl Staging {
    pub fn advance(
        self,
        scene: &Scene,
        job: Option<&Job>,
        aspect: f64,
        viewer: &Viewer,
        commands: &mut Vec<Command>,
    ) -> Self {
        let document = viewer.document.as_ref().filter(|_| viewer.loading.is_none());
        match (self, job, document) {
            (Self::Done, ..) | (_, None, _) => Self::Done,
            (Self::Load, Some(job), _) => {
                if document.is_none_or(|document| !is_same_job(&document.prepared.job, job)) {
                    commands.push(Command::Load(job.clone().into()));
                }
                commands.extend([Command::Pause, Command::Select(Selection::Nothing)]);
                Self::Arrange
            }
            (_, _, None) => {
                commands.extend(viewer.failure.clone().map(|error| Command::SetNotice(Some(error))));
                if viewer.loading.is_some() { self } else { Self::Done }
            }
            (Self::Arrange, _, Some(document)) => {
                let display = display(scene);
                commands.extend([
                    Command::SetDisplay(display),
                    Command::SetCamera(camera(scene, document, display, aspect)),
                ]);
                // A line is looked for from the current move on.
                commands.push(Command::Seek(0.0));
                commands.extend(scene.at.map(cue));
                Self::Cue
            }
            (Self::Cue, _, Some(document)) => {
                if let Some(when @ When::Finding(_)) = scene.at {
                    if document.outcome.is_none() {
                        return self;
                    }
                    commands.push(cue(when));
                }
                commands.extend(scene.play.into_iter().flat_map(|speed| [Command::SetSpeed(speed), Command::Play]));
                Self::Done
            }
        }
    }
}

/// Where to stand once the learner has changed the job. A finding may be gone by then.
pub fn after_change(scene: &Scene) -> Command {
    cue(scene.at.filter(|when| !matches!(when, When::Finding(_))).unwrap_or(When::Share(1.0)))
}

fn cue(when: When) -> Command {
    match when {
        When::Share(share) => Command::SeekShare(share),
        When::Seconds(time) => Command::Seek(time),
        When::Line(line) => Command::GoToLine { source: 0, line },
        When::Step(step) => Command::GoToStep(step),
        When::Finding(index) => Command::ShowFinding(index),
    }
}

fn display(scene: &Scene) -> Display {
    Display {
        covers: Covers::Hidden,
        path: match scene.path {
            PathChoice::Hidden => PathShown::Hidden,
            PathChoice::Ahead => PathShown::Ahead,
            PathChoice::Whole => PathShown::Whole,
        },
        part_only: scene.frame == Frame::Part,
        section: scene.section.map(|cut| Section::facing_corner(cut.axis.component(), cut.at)),
        ..Display::default()
    }
}

fn camera(scene: &Scene, document: &Document, display: Display, aspect: f64) -> Camera {
    let standard = Camera::default().seen_from(scene.view);
    let (azimuth, elevation) =
        (scene.azimuth.unwrap_or(standard.azimuth), scene.elevation.unwrap_or(standard.elevation));
    let machine = document.prepared.machine().filter(|_| scene.frame == Frame::Machine);
    let bounds = machine.map_or_else(|| scene::work_bounds(document, display), models::room_bounds);
    Camera { azimuth, elevation, ..standard }.framing(bounds, aspect).zoomed(scene.zoom.unwrap_or(1.0), DVec2::ZERO)
}
