//! Changes to a G-code program that leave the rest of its file as it is, byte for byte.
//!
//! A [`Listing`] is made by running the program. It knows the modes in which each line ran, and so what
//! [`Freedom`] there is to change it. [`Listing::apply`] makes the changes and mends the modal state behind them.

mod feeds;
mod moves;
mod splice;
#[cfg(test)]
mod tests;
mod trace;
mod words;

pub(super) use trace::Trace;

use crate::diagnostic::{Diagnostics, Result, Source};
use crate::program::Context;
use crate::tool::Tool;
use crate::toolpath::Waypoint;
use feeds::FeedWords;
use moves::Mover;
use std::collections::BTreeMap;
use std::sync::Arc;
use trace::Line;
use words::Style;

/// What may be done to a move. Each allows what those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freedom {
    None,
    /// A canned cycle, whose feed may fall.
    Slower,
    /// Its line may get another feed, which then holds for every move of that line.
    Feed,
    /// It is its line's only move, and may give way to any others.
    Shape,
}

#[derive(Clone, Debug)]
pub enum Change {
    /// Multiplies the line's feed.
    Feed(f64),
    /// In place of the line's move. If they end elsewhere, the next move must be joined to this one and replaced too.
    Moves(Vec<Waypoint>),
    /// Before the line's `own` move, which is straight: rises to `clear_z`, loads a tool, and comes back.
    Reload { tool: Arc<Tool>, is_new: bool, clear_z: f64, own: Waypoint },
}

/// By the line, from 1.
pub type Changes = BTreeMap<u32, Change>;

pub struct Edited {
    pub bytes: Vec<u8>,
    /// For each of its lines, the line that it was or that it was added to.
    pub origins: Vec<u32>,
}

pub struct Listing {
    source: Arc<Source>,
    trace: Trace,
    /// Some moves are in other files or in branches that were not taken. They must still meet the programmed feed.
    has_unseen_moves: bool,
    style: Style,
}

/// What stands in the place of one line.
#[derive(Default)]
struct Replacement {
    before: Vec<String>,
    /// None drops the line.
    own: Option<String>,
    after: Vec<String>,
}

impl Listing {
    pub fn of(source: Arc<Source>, context: &Context) -> Result<Self> {
        let mut trace = Trace::new(&source.text);
        let toolpath = super::read_noting(source.clone(), context, Some(&mut trace), &mut Diagnostics::default())?;
        let is_unseen = |line: &Line| line.runs == 0 && line.words.names_axis;
        let has_unseen_moves = toolpath.sources.len() > 1 || trace.lines.iter().any(is_unseen);
        Ok(Self { style: Style::of(&source.text), source, trace, has_unseen_moves })
    }

    pub fn freedom(&self, waypoint: &Waypoint) -> Freedom {
        self.line_of(waypoint).map_or(Freedom::None, Line::freedom)
    }

    /// Whether nothing that matters happens between the move before this one and this one.
    pub fn is_joined(&self, waypoint: &Waypoint) -> bool {
        self.line_of(waypoint).is_some_and(|line| line.state.is_joined)
    }

    /// `file` holds the bytes that the listing's source was decoded from.
    pub fn apply(&self, file: &[u8], changes: &Changes) -> Edited {
        let feeds = FeedWords::plan(self, changes);
        let (mut mover, mut replacements) = (Mover::new(self.style), BTreeMap::new());
        for ((number, text), line) in (1..).zip(self.source.text.split('\n')).zip(&self.trace.lines) {
            let feed = feeds.stated.get(&number).copied();
            let mut new = match changes.get(&number) {
                Some(Change::Moves(moves)) => mover.replace(text, line, moves, feed.is_some()),
                Some(Change::Reload { tool, is_new, clear_z, own }) => Replacement {
                    before: mover.reload(line, own, tool, *is_new, *clear_z),
                    ..mover.keep(text, line, feed)
                },
                _ => mover.keep(text, line, feed),
            };
            let restored = line.state.feed.filter(|_| feeds.restored.contains(&number));
            new.after.extend(restored.map(|feed| self.style.feed(feed, line.state.unit)));
            if new.own.as_deref() != Some(text) || !new.before.is_empty() || !new.after.is_empty() {
                replacements.insert(number, new);
            }
        }
        splice::splice(file, &self.source, &replacements)
    }

    fn line_of(&self, waypoint: &Waypoint) -> Option<&Line> {
        self.trace.lines.get(waypoint.line.checked_sub(1)? as usize).filter(|_| waypoint.source == 0)
    }
}
