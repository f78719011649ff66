//! The bodies of a job, the frames that carry them, and which pairs are checked.

use super::body::{Body, Encounter};
use super::{Party, shapes};
use crate::geometry::{Aabb, Mesh, Pose, Solid};
use crate::machine::{Axes, Machine, MachinePart, Moment, Motion, Support};
use crate::tool::ToolPart;
use crate::toolpath::Toolpath;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Parts of neighbouring units that are this close at home slide or turn on each other.
const BEARING_GAP_MM: f64 = 1.0;

/// Frames are numbered: the workpiece, the tool, and then the machine's units.
pub const WORK: usize = 0;
pub const TOOL: usize = 1;
pub const FIRST_UNIT: usize = 2;

/// Each frame's place in the room.
pub type Frames = SmallVec<[Pose; 8]>;

pub struct Member {
    pub party: Party,
    pub frame: usize,
    /// The tool that it is part of.
    pub tool: Option<u32>,
    pub bounds: Aabb,
    /// Its mesh, and whether that is solid. Most meshes never come near anything, and so never become a body.
    mesh: Option<(Arc<Mesh>, bool)>,
    body: OnceLock<Body>,
}

impl Member {
    fn of_body(party: Party, frame: usize, tool: Option<u32>, body: Body) -> Self {
        Self { party, frame, tool, bounds: body.bounds(), mesh: None, body: body.into() }
    }

    fn of_mesh(party: Party, frame: usize, mesh: Arc<Mesh>, is_solid: bool) -> Self {
        Self { party, frame, tool: None, bounds: mesh.bounds(), mesh: Some((mesh, is_solid)), body: OnceLock::new() }
    }

    pub fn body(&self) -> &Body {
        let build = |(mesh, is_solid): &(Arc<Mesh>, bool)| shapes::of_mesh(mesh, *is_solid);
        self.body.get_or_init(|| self.mesh.as_ref().map(build).unwrap_or_default())
    }
}

pub struct Scene {
    pub members: Vec<Member>,
    /// For each frame, its members.
    pub carried: Vec<Vec<usize>>,
    pub machine: Option<Arc<Machine>>,
    /// For each waypoint at which the step changes, the tool from there on.
    tools: Vec<(u32, Option<u32>)>,
    home: Frames,
    /// The gap at home of the pairs asked about so far.
    home_gaps: Mutex<FxHashMap<[usize; 2], f64>>,
}

impl Scene {
    pub fn new(toolpath: &Toolpath, motion: &Motion, fixtures: &[Solid], blank: Aabb) -> Self {
        let (mounting, tools) = (&motion.mounting, tool_runs(toolpath));
        let machine = mounting.machine.clone();
        let mut members = Vec::new();
        let used: FxHashSet<u32> = tools.iter().filter_map(|&(_, tool)| tool).collect();
        for (&number, tool) in toolpath.tools.iter().filter(|(number, _)| used.contains(number)) {
            let parts = [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder];
            let bodies = parts.map(|part| (Party::Tool(part), shapes::of_profile(tool.profile(part))));
            let bodies = bodies.into_iter().chain([(Party::Attachment, shapes::of_attachments(tool))]);
            members.extend(bodies.map(|(party, body)| Member::of_body(party, TOOL, Some(number), body)));
        }
        members.extend(fixtures.iter().enumerate().map(|(index, fixture)| match fixture {
            Solid::Mesh(mesh) => Member::of_mesh(Party::Fixture(index), WORK, mesh.clone(), true),
            _ => Member::of_body(Party::Fixture(index), WORK, None, shapes::of_solid(fixture)),
        }));
        for (index, part) in mounting.supports.iter().enumerate().filter(|_| mounting.support == Support::Vice) {
            // It stays on the table when the part is turned over.
            let mesh = Arc::new(part.mesh.clone().moved(Pose::from_translation(mounting.origin)));
            members.push(Member::of_mesh(Party::Support(index), FIRST_UNIT, mesh, true));
        }
        if !blank.is_empty() {
            members.push(Member::of_body(Party::Stock, WORK, None, shapes::of_solid(&Solid::Box(blank))));
        }
        for (index, part) in machine.iter().flat_map(|machine| machine.parts.iter().enumerate()) {
            // An enclosure is often drawn as one closed skin, with the whole machine inside it.
            let member = |unit| Member::of_mesh(Party::Part(index), FIRST_UNIT + unit, part.mesh.clone(), !part.cover);
            members.extend(part.unit.map(member));
        }
        members.retain(|member| !member.bounds.is_empty());
        let mut carried = vec![Vec::new(); FIRST_UNIT + machine.as_ref().map_or(0, |machine| machine.units.len())];
        members.iter().enumerate().for_each(|(index, member)| carried[member.frame].push(index));
        let home =
            frames(motion, 0, &machine.as_ref().map_or(Axes::default(), |machine| machine.home()), Pose::IDENTITY);
        Self { members, carried, machine, tools, home, home_gaps: Mutex::default() }
    }

    pub fn tool_in(&self, motion: &Motion, span: usize) -> Option<u32> {
        let waypoint = motion.ends(span).1.waypoint;
        self.tools[..self.tools.partition_point(|&(first, _)| first <= waypoint)].last()?.1
    }

    /// The pairs of frames that move against each other and may collide.
    pub fn frame_pairs(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.carried.len();
        let pairs = (0..count).flat_map(move |a| (a + 1..count).map(move |b| [a, b]));
        pairs.filter(move |&pair| pair != [WORK, FIRST_UNIT] && pair != [TOOL, count - 1])
    }

    /// Whether it is news if these members come within `margin` of each other.
    pub fn is_checked(&self, pair: [usize; 2], margin: f64) -> bool {
        match pair.map(|index| self.members[index].party) {
            // The stock's own check follows the tool; near misses of the blank say nothing of the cut stock.
            [Party::Stock, Party::Tool(_)] | [Party::Tool(_), Party::Stock] => false,
            [Party::Stock, _] | [_, Party::Stock] => margin == 0.0,
            [Party::Part(a), Party::Part(b)] => {
                let are_neighbours = self.members[pair[0]].frame.abs_diff(self.members[pair[1]].frame) == 1;
                let by_design = if are_neighbours { margin.max(BEARING_GAP_MM) } else { margin };
                !self.is_declared([a, b]) && (by_design == 0.0 || self.home_gap(pair) > by_design)
            }
            _ => true,
        }
    }

    /// Whether the machine's file says that these parts touch by design.
    fn is_declared(&self, parts: [usize; 2]) -> bool {
        let Some(machine) = &self.machine else { return false };
        let means = |name: &str, part: &MachinePart| {
            part.matches(name) || part.unit.is_some_and(|unit| machine.units[unit].name == name)
        };
        let [a, b] = parts.map(|index| &machine.parts[index]);
        let names_both = |[x, y]: &[String; 2]| (means(x, a) && means(y, b)) || (means(x, b) && means(y, a));
        machine.description.touching.iter().any(names_both)
    }

    fn home_gap(&self, pair: [usize; 2]) -> f64 {
        let gaps = || self.home_gaps.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&gap) = gaps().get(&pair) {
            return gap;
        }
        let [first, second] = pair.map(|index| &self.members[index]);
        let pose = relative(&self.home, [first.frame, second.frame]);
        let encounter = Encounter { first: first.body(), second: second.body(), pose, margin: 0.0 };
        let gap = if encounter.contact().is_some() { 0.0 } else { encounter.clearance(f64::INFINITY) };
        gaps().insert(pair, gap);
        gap
    }
}

fn tool_runs(toolpath: &Toolpath) -> Vec<(u32, Option<u32>)> {
    let mut first = 0;
    let run = |same: &[crate::toolpath::Waypoint]| {
        first += same.len() as u32;
        (first - same.len() as u32, toolpath.steps.get(same[0].step as usize).map(|step| step.tool))
    };
    toolpath.waypoints.chunk_by(|a, b| a.step == b.step).map(run).collect()
}

/// `tool` is the tool's pose in workpiece coordinates.
pub fn frames(motion: &Motion, span: usize, axes: &Axes, tool: Pose) -> Frames {
    let units = motion.mounting.machine.as_ref().map(|machine| machine.unit_poses(axes)).unwrap_or_default();
    let work = units.first().map_or(Pose::IDENTITY, |table| *table * Pose::from_translation(motion.mounting.origin));
    let work = work * motion.clamping_in(span);
    [work, work * tool].into_iter().chain(units).collect()
}

pub fn frames_at(motion: &Motion, moment: Moment) -> Frames {
    frames(motion, moment.span, &motion.axes_at(moment), motion.tool_pose_at(moment))
}

/// What takes the second frame into the first.
pub fn relative(frames: &Frames, [first, second]: [usize; 2]) -> Pose {
    frames[first].inv_mul(&frames[second])
}
