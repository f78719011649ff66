//! Rigid bodies against each other: the tool, fixtures, the machine's units, and units against the stock.
//!
//! Every span is checked over its whole length, so nothing slips through between two points, and a body wholly
//! inside another is found. An overlap of less than 0.01 mm is touching, not colliding. Start at [`Bodies::new`].

mod against_stock;
mod body;
mod convex;
mod scene;
mod shapes;
mod sweep;
#[cfg(test)]
mod tests;
mod within_travel;

pub use within_travel::self_collisions;

use crate::geometry::{Aabb, Solid};
use crate::machine::{Moment, Motion, Mounting};
use crate::stock::Stock;
use crate::tool::ToolPart;
use crate::toolpath::Toolpath;
use against_stock::AgainstStock;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scene::{Scene, WORK};
use std::ops::Range;
use sweep::{Block, Stretch, blocks};

/// Contacts of the same two things are one if the axes move less than this between them, in mm or degrees.
const JOINED_WITHIN: f64 = 1.0;

/// One side of a contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Party {
    Tool(ToolPart),
    Attachment,
    /// An index into the machine's parts.
    Part(usize),
    /// An index into the job's fixtures.
    Fixture(usize),
    /// An index into the mounting's supports.
    Support(usize),
    Stock,
}

impl Party {
    pub fn describe(self, mounting: &Mounting) -> String {
        match self {
            Self::Tool(ToolPart::Cutter) => "the cutter".into(),
            Self::Tool(ToolPart::Shank) => "the shank".into(),
            Self::Tool(ToolPart::Holder) => "the holder".into(),
            Self::Attachment => "the holder's attachment".into(),
            Self::Part(index) => format!("`{}`", mounting.machine.as_ref().map_or("", |m| &m.parts[index].name)),
            Self::Fixture(index) => format!("fixture {}", index + 1),
            Self::Support(index) => format!("the {}", mounting.supports[index].name),
            Self::Stock => "the stock".into(),
        }
    }
}

/// One unbroken contact.
#[derive(Clone, Debug, PartialEq)]
pub struct BodyContact {
    /// The two that met first: the tool before the machine, and that before the work.
    pub parties: [Party; 2],
    pub from: Moment,
    pub to: Moment,
    /// Where they first met, in workpiece coordinates.
    pub point: DVec3,
    /// They only came within the near-miss distance.
    pub near_miss: bool,
    pub message: String,
}

impl BodyContact {
    pub fn is_fixture(&self) -> bool {
        matches!(self.parties[1], Party::Fixture(_) | Party::Support(_))
    }
}

pub struct Bodies<'a> {
    motion: &'a Motion,
    scene: Scene,
    contacts: Vec<BodyContact>,
    against_stock: AgainstStock,
}

impl<'a> Bodies<'a> {
    /// Checks all that needs no cut stock. `blank` is the box around the stock before any cut.
    pub fn new(toolpath: &Toolpath, motion: &'a Motion, fixtures: &[Solid], blank: &Aabb) -> Self {
        let scene = Scene::new(toolpath, motion, fixtures, *blank);
        let is_stock = |member: usize| scene.members[member].party == Party::Stock;
        let (mut suspects, crashes): (Vec<Stretch>, Vec<Stretch>) =
            stretches(&scene, motion, 0.0).into_iter().partition(|stretch| stretch.pair.into_iter().any(is_stock));
        suspects.iter_mut().for_each(|suspect| suspect.pair.sort_by_key(|&member| !is_stock(member)));
        let mut all = joined(&scene, motion, crashes);
        let crash_count = all.len();
        if let Some(distance) = motion.mounting.near_miss.filter(|&distance| distance > 0.0) {
            let close = joined(&scene, motion, stretches(&scene, motion, distance + shapes::TOUCH_MM));
            all.extend(without_crashes(&scene, close, &all));
        }
        let report = |(index, stretch)| contact(&scene, &motion.mounting, stretch, index >= crash_count);
        let mut contacts: Vec<BodyContact> = all.iter().enumerate().map(report).collect();
        contacts.sort_by(|a, b| a.from.order(&b.from));
        Self { against_stock: AgainstStock::new(&scene, motion, suspects, *blank), motion, scene, contacts }
    }

    /// In the order of time.
    pub fn contacts(&self) -> Vec<BodyContact> {
        self.contacts.clone()
    }

    /// Units and attachments against the stock over `spans`, given the stock as it stands before them. `cut` is
    /// asked to bring a copy of it forward when that is needed. A contact that outlasts `spans` ends with them.
    pub fn stock_contacts(
        &mut self,
        stock: &Stock,
        spans: Range<usize>,
        cut: impl FnMut(&mut Stock, Range<usize>),
    ) -> Vec<BodyContact> {
        let (scene, motion) = (&self.scene, self.motion);
        let hits = joined(scene, motion, self.against_stock.confirm((scene, motion), stock, spans, cut));
        hits.iter().map(|hit| contact(scene, &motion.mounting, hit, false)).collect()
    }
}

fn stretches(scene: &Scene, motion: &Motion, margin: f64) -> Vec<Stretch> {
    let in_block = |spans| {
        let block = Block::new(scene, motion, spans);
        block.candidates(margin).into_iter().flat_map(|pair| block.follow(pair, margin)).collect::<Vec<_>>()
    };
    blocks(motion, 0..motion.spans()).into_par_iter().flat_map_iter(in_block).collect()
}

/// What an operator would call the two things: the whole tool, a whole unit, the vice, one fixture.
fn subject(scene: &Scene, stretch: &Stretch) -> [(usize, Option<Party>); 2] {
    let mut subject = stretch.pair.map(|member| match (scene.members[member].frame, scene.members[member].party) {
        (_, Party::Support(_)) => (WORK, None),
        (WORK, party) => (WORK, Some(party)),
        (frame, _) => (frame, None),
    });
    subject.sort();
    subject
}

/// Makes one of the stretches that overlap or follow on each other for the same subject.
fn joined(scene: &Scene, motion: &Motion, mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    stretches.sort_by(|a, b| a.from.order(&b.from).then(a.pair.cmp(&b.pair)));
    let (mut all, mut latest) = (Vec::<Stretch>::new(), FxHashMap::default());
    for stretch in stretches {
        let index: &mut usize = latest.entry(subject(scene, &stretch)).or_insert(usize::MAX);
        match all.get_mut(*index).filter(|open| follows(motion, open.to, stretch.from)) {
            Some(open) if open.to < stretch.to => open.to = stretch.to,
            Some(_) => {}
            None => {
                *index = all.len();
                all.push(stretch);
            }
        }
    }
    all
}

/// The close passes during which the same two things do not collide. Both lists are [`joined`].
fn without_crashes(scene: &Scene, mut close: Vec<Stretch>, crashes: &[Stretch]) -> Vec<Stretch> {
    let mut by_subject = FxHashMap::<_, Vec<&Stretch>>::default();
    crashes.iter().for_each(|crash| by_subject.entry(subject(scene, crash)).or_default().push(crash));
    close.retain(|pass| {
        let crashes = by_subject.get(&subject(scene, pass)).map_or(&[][..], Vec::as_slice);
        crashes.get(crashes.partition_point(|crash| crash.to < pass.from)).is_none_or(|next| next.from > pass.to)
    });
    close
}

fn follows(motion: &Motion, end: Moment, start: Moment) -> bool {
    let mut moved = 0.0;
    (end.span..=start.span).all(|span| {
        let (from, to) = motion.ends(span);
        let share = if span == start.span { start.share } else { 1.0 } - if span == end.span { end.share } else { 0.0 };
        let length = from.axes.linear.distance(to.axes.linear) + from.axes.rotary.distance(to.axes.rotary);
        moved += if to.kind.sweeps() { share * length } else { 0.0 };
        moved < JOINED_WITHIN
    })
}

fn contact(scene: &Scene, mounting: &Mounting, stretch: &Stretch, near_miss: bool) -> BodyContact {
    let mut members = stretch.pair.map(|member| &scene.members[member]);
    // Of two units, the one nearer the spindle is said to do the hitting.
    members.sort_by_key(|member| (member.frame != scene::TOOL, std::cmp::Reverse(member.frame)));
    let parties = members.map(|member| member.party);
    let [a, b] = parties.map(|party| party.describe(mounting));
    let message = match mounting.near_miss.filter(|_| near_miss) {
        Some(distance) => format!("{a} comes within {distance} mm of {b}"),
        None => format!("{a} hits {b}"),
    };
    BodyContact { parties, from: stretch.from, to: stretch.to, point: stretch.point, near_miss, message }
}
