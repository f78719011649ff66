//! Postures for a whole program.

use super::cover::{Cover, ball_radius};
use super::field::{Hops, Margin, Margins};
use super::grid::{MOST_TILT_DEGREES, PolarGrid, angles_of};
use super::map::PostureMap;
use super::rewrite::Rewrite;
use super::scene::Scene;
use super::search::{Pass, Search};
use super::smooth::{ROUNDING_DEGREES, smooth};
use super::track::Track;
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits};
use crate::job::Prepared;
use crate::machine::Motion;
use crate::planning::require;
use crate::toolpath::{Action, Toolpath};
use glam::DVec3;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const CHORD_TOLERANCE_MM: f64 = 0.001;
/// A ball that is deeper in the part than this, beyond the job's tolerance, is not finishing it.
const GOUGE_MM: f64 = 0.1;
/// A track of more cells than this is not tried again on the fine grid.
const MOST_FINE_CELLS: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub max_tilt_degrees: f64,
    /// From the nearest blocked posture, where there is room.
    pub margin_degrees: f64,
    /// Around shank, holder and spindle.
    pub clearance_mm: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { max_tilt_degrees: 90.0, margin_degrees: 2.0, clearance_mm: 0.5 }
    }
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        require("the greatest tilt", self.max_tilt_degrees, 1.0..=MOST_TILT_DEGREES, "degrees")?;
        require("the margin", self.margin_degrees, 0.0..=20.0, "degrees")?;
        require("the clearance", self.clearance_mm, 0.0..=100.0, "mm")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// The ball itself is in the part or a fixture.
    BallCollides,
    NoFreePosture,
    /// There are free postures, but none in which the tool can get there and away again.
    NoWayIn,
}

/// Part of a cut that the plan leaves out.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub cause: Cause,
    /// The first and the last of the original moves.
    pub waypoints: [usize; 2],
    /// The tip at its ends, as programmed.
    pub ends: [DVec3; 2],
    pub length_mm: f64,
}

#[derive(Default)]
pub struct Plan {
    pub toolpath: Toolpath,
    pub blocked: Vec<Stretch>,
    pub maps: usize,
    pub lifts: usize,
    pub max_tilt_degrees: f64,
    /// How far the tool's axis turns in all, lifts apart.
    pub turning_degrees: f64,
    /// Never more than was asked.
    pub least_margin_degrees: f64,
}

/// One track, planned on one grid.
struct Attempt {
    passes: Vec<Pass>,
    blocked: Vec<Stretch>,
    least_margin: Margin,
}

struct Planner<'a> {
    prepared: &'a Prepared,
    scene: &'a Scene,
    settings: Settings,
    maps_drawn: AtomicUsize,
    legs: usize,
    goes_on: &'a (dyn Fn(f64) -> bool + Sync),
}

/// Plans the moves of every ball end mill, and keeps those of other tools. `goes_on` hears the share that is done.
pub fn plan(
    prepared: &Prepared,
    scene: &Scene,
    settings: Settings,
    goes_on: &(dyn Fn(f64) -> bool + Sync),
    diagnostics: &mut Diagnostics,
) -> Result<Plan> {
    settings.check()?;
    let tracks = tracks(prepared, diagnostics)?;
    let legs = tracks.iter().map(|track| track.legs.len()).sum();
    let planner = Planner { prepared, scene, settings, maps_drawn: AtomicUsize::new(0), legs, goes_on };
    let limits = |grid: PolarGrid| PostureMap::within_limits(Arc::new(grid), prepared.machine());
    let (coarse, fine) = (limits(PolarGrid::coarse(settings.max_tilt_degrees)), std::cell::OnceCell::new());
    let mut plan = Plan { least_margin_degrees: settings.margin_degrees, ..Plan::default() };
    let mut rewrite = Rewrite::new(&prepared.toolpath, scene.setup);
    for track in &tracks {
        let cover = Cover::new(&prepared.toolpath.tools[&track.tool], settings.clearance_mm, prepared.machine())?;
        let mut attempt = planner.attempt(track, &cover, &coarse)?;
        // A narrow opening may hold no whole cell of the coarse grid.
        if attempt.blocked.iter().any(|stretch| stretch.cause != Cause::BallCollides) {
            let fine = fine.get_or_init(|| limits(PolarGrid::fine(settings.max_tilt_degrees)));
            if track.legs.len() * fine.grid().cell_count() <= MOST_FINE_CELLS {
                attempt = planner.attempt(track, &cover, fine)?;
            }
        }
        rewrite.add(track, &cover, &attempt.passes);
        plan.count(attempt);
    }
    Ok(Plan { toolpath: rewrite.finish(), maps: planner.maps_drawn.into_inner(), ..plan })
}

fn tracks(prepared: &Prepared, diagnostics: &mut Diagnostics) -> Result<Vec<Track>> {
    let toolpath = &prepared.toolpath;
    let refuse = |code, message: String| {
        Err(Diagnostic { file: toolpath.sources.first().map(|s| s.name.clone()), ..Diagnostic::error(code, message) })
    };
    if toolpath.events.iter().any(|event| event.action == Action::Reclamp) {
        return refuse("several-setups", "the program clamps the part anew; plan each setup on its own".into());
    }
    let motion = Motion::plan(toolpath, &prepared.motion.mounting, CHORD_TOLERANCE_MM, &mut Diagnostics::default())?;
    let tracks = Track::all(toolpath, &motion);
    if tracks.is_empty() {
        let message = "no ball end mill cuts in this program; describe its tool, as in --tool 1:ball,d=6,stickout=40";
        return refuse("not-a-ball", message.into());
    } else if tracks.iter().any(|track| track.legs.len() > limits::POSTURE_LEGS) {
        let message = format!("one tool's path takes more than the limit of {} maps; split it", limits::POSTURE_LEGS);
        return refuse("too-many-moves", message);
    }
    for number in prepared.shapes.keys().filter(|number| ball_radius(&toolpath.tools[number]).is_none()) {
        let message = format!("tool {number} has no ball end, so its moves stay as they are");
        diagnostics.push(Diagnostic::note("postures-kept", message));
    }
    Ok(tracks)
}

impl Plan {
    fn count(&mut self, attempt: Attempt) {
        for Pass { nodes, .. } in &attempt.passes {
            let tilts = nodes.iter().map(|node| angles_of(node.axis).x.to_degrees());
            self.max_tilt_degrees = tilts.fold(self.max_tilt_degrees, f64::max);
            let turns = nodes.windows(2).map(|pair| pair[0].axis.distance(pair[1].axis).to_degrees());
            self.turning_degrees += turns.sum::<f64>();
        }
        self.lifts += attempt.passes.iter().filter(|pass| pass.lifted_out).count();
        self.least_margin_degrees = self.least_margin_degrees.min(attempt.least_margin.degrees());
        self.blocked.extend(attempt.blocked);
    }
}

impl Planner<'_> {
    /// `limits` is free where the machine allows.
    fn attempt(&self, track: &Track, cover: &Cover, limits: &PostureMap) -> Result<Attempt> {
        let wanted = Margin::at_least(self.settings.margin_degrees);
        let enough = Margin::of(wanted.degrees() + ROUNDING_DEGREES);
        let margins = self.margins(track, cover, limits, enough)?;
        let mut passes = self.search(track, cover, limits, &margins, enough)?;
        let smoothed = |pass: &mut Pass| smooth(&mut pass.nodes, track, limits.grid(), &margins, wanted);
        let least_margin = passes.par_iter_mut().map(smoothed).min().unwrap_or(wanted);
        let blocked = left_out(track, &passes).map(|legs| self.stretch(track, legs, cover, &margins)).collect();
        Ok(Attempt { passes, blocked, least_margin })
    }

    /// Counts a map that is about to be drawn. None once the work is cancelled.
    fn next_map(&self) -> Option<()> {
        let done = self.maps_drawn.fetch_add(1, Ordering::Relaxed) as f64 / self.legs as f64;
        (self.goes_on)(done.min(1.0)).then_some(())
    }

    fn margins(&self, track: &Track, cover: &Cover, limits: &PostureMap, enough: Margin) -> Result<Vec<Margins>> {
        let hops = Hops::new(limits.grid(), 0.0);
        let draw = |leg: usize| {
            self.next_map()?;
            if self.ball_collides(track, leg, cover) {
                return Some(Margins::blocked(limits.grid()));
            }
            let mut map = limits.clone();
            track.lines(leg).into_iter().for_each(|line| map.block(&self.scene.obstacles, cover, line));
            Some(Margins::of(&map, &hops, enough.degrees()))
        };
        (0..track.legs.len()).into_par_iter().map(draw).collect::<Option<_>>().ok_or_else(Diagnostic::cancelled)
    }

    fn search(
        &self,
        track: &Track,
        cover: &Cover,
        limits: &PostureMap,
        margins: &[Margins],
        enough: Margin,
    ) -> Result<Vec<Pass>> {
        let withdrawing = cover.withdrawing(self.scene.setup.size().length() + cover.reach());
        let draw = |at: usize| PostureMap::at(track.station(at).centre, &self.scene.obstacles, &withdrawing, limits);
        let passes = Search::new(track, limits.grid(), margins, enough, &draw).run(false);
        // Where the tool got stuck in a cut, an earlier lift may keep more margin or lose less of it.
        let is_open_cut = |leg: usize| track.legs.get(leg).is_some_and(|it| !it.is_link && margins[leg].has_free());
        if !passes.iter().any(|pass| is_open_cut(pass.legs().end)) {
            return Ok(passes);
        }
        let stations = (0..=track.legs.len()).into_par_iter().map(|at| self.next_map().map(|()| draw(at)));
        let maps: Vec<PostureMap> = stations.collect::<Option<_>>().ok_or_else(Diagnostic::cancelled)?;
        Ok(Search::new(track, limits.grid(), margins, enough, &|at| maps[at].clone()).run(true))
    }

    fn ball_collides(&self, track: &Track, leg: usize, cover: &Cover) -> bool {
        let core = (cover.ball() - self.prepared.tolerance - GOUGE_MM).max(cover.ball() / 2.0);
        let obstacles = &self.scene.obstacles;
        track.lines(leg).into_iter().any(|line| obstacles.come_within(core, line))
            || obstacles.enclose(track.station(leg).centre)
    }

    fn stretch(&self, track: &Track, legs: Range<usize>, cover: &Cover, margins: &[Margins]) -> Stretch {
        let cause = if legs.clone().any(|leg| self.ball_collides(track, leg, cover)) {
            Cause::BallCollides
        } else if margins[legs.clone()].iter().all(Margins::has_free) {
            Cause::NoWayIn
        } else {
            Cause::NoFreePosture
        };
        let [from, to] = [legs.start, legs.end].map(|station| track.station(station));
        Stretch {
            cause,
            waypoints: [track.first_waypoint(legs.start), to.waypoint],
            ends: [from, to].map(|point| point.centre - point.axis * cover.ball()),
            length_mm: to.along - from.along,
        }
    }
}

/// The runs of cutting legs that no pass holds.
fn left_out(track: &Track, passes: &[Pass]) -> impl Iterator<Item = Range<usize>> {
    let mut missing: Vec<bool> = track.legs.iter().map(|leg| !leg.is_link).collect();
    passes.iter().for_each(|pass| missing[pass.legs()].fill(false));
    let legs: Vec<usize> = (0..missing.len()).filter(|&leg| missing[leg]).collect();
    let runs: Vec<_> = legs.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect();
    runs.into_iter()
}
