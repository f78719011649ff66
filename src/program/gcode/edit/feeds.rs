//! Where F words must stand so that every line runs at its own feed, whichever way the program comes to it.

use super::trace::{Line, State};
use super::{Change, Changes, Freedom, Listing};
use crate::program::gcode::interpreter::FeedMode;
use crate::program::number::Decimal;
use crate::toolpath::{Feed, Waypoint};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct FeedWords {
    /// The lines that get an F, or another one.
    pub stated: BTreeMap<u32, f64>,
    /// The lines after which the programmed feed is given again, for a line that cannot be changed.
    pub restored: BTreeSet<u32>,
}

impl FeedWords {
    pub fn plan(listing: &Listing, changes: &Changes) -> Self {
        let mut words = Self::default();
        // A word that one run of a line needs is there in its other runs too.
        loop {
            let count = words.restored.len();
            words.follow(listing, changes);
            if words.restored.len() == count {
                return words;
            }
        }
    }

    fn follow(&mut self, listing: &Listing, changes: &Changes) {
        // The line that left a feed other than the programmed one, its state, and that feed.
        let mut astray: Option<(u32, &State, f64)> = None;
        for &number in &listing.trace.order {
            let line = &listing.trace.lines[number as usize - 1];
            if let Some((changer, state, _)) = astray.take_if(|(_, state, _)| needs_programmed(listing, line, state))
                && state.feed_mode != FeedMode::InverseTime
            {
                self.restored.insert(changer);
            }
            let [first, last] = wanted(line, changes.get(&number));
            let in_force = astray.filter(|_| !line.words.sets_feed).map(|(.., feed)| feed).or(line.state.feed);
            if let Some(first) = first.filter(|&first| Some(first) != in_force) {
                self.stated.insert(number, first);
            }
            if last.is_some() || line.words.sets_feed {
                let differs = |&last: &f64| Some(last) != line.state.feed && !self.restored.contains(&number);
                astray = last.filter(differs).map(|last| (number, &line.state, last));
            }
        }
    }
}

fn needs_programmed(listing: &Listing, line: &Line, changed_in: &State) -> bool {
    line.words.is_optional
        || (line.words.steers && listing.has_unseen_moves)
        || (line.state.feed_mode, line.state.unit) != (changed_in.feed_mode, changed_in.unit)
        || (line.uses_feed && !line.words.sets_feed && line.freedom() == Freedom::None)
}

/// The F that the line itself must run at, and the one that is left behind by it and what is added to it.
fn wanted(line: &Line, change: Option<&Change>) -> [Option<f64>; 2] {
    let state = &line.state;
    match change {
        Some(&Change::Feed(factor)) => [state.feed.map(|feed| rounded(feed * factor, state)); 2],
        Some(Change::Moves(moves)) => {
            let mut from = state.from + state.shift;
            let numbers: Vec<_> =
                moves.iter().map(|to| number_of(to, std::mem::replace(&mut from, to.tip), state)).collect();
            [numbers.first().copied().flatten(), numbers.into_iter().flatten().last()]
        }
        _ => [state.feed.filter(|_| line.uses_feed); 2],
    }
}

/// The F that gives a move its feed. None for a rapid.
pub fn number_of(to: &Waypoint, from: DVec3, state: &State) -> Option<f64> {
    let length = to.length(from).max(1e-3);
    let per_minute = match to.feed {
        Feed::Rapid => return None,
        Feed::PerMinute(feed) => feed,
        Feed::InverseTime(rate) => rate * length,
    };
    let number = match state.feed_mode {
        FeedMode::PerMinute => per_minute / state.unit,
        FeedMode::PerRevolution => per_minute / state.unit / f64::from(to.spindle_rpm.abs().max(1.0)),
        FeedMode::InverseTime => per_minute / length,
    };
    Some(rounded(number, state))
}

/// Down to three figures, but never past the programmed feed.
fn rounded(feed: f64, state: &State) -> f64 {
    let step = 10_f64.powi(feed.log10().floor() as i32 - 2).max(1e-6);
    let lower = Decimal::new((feed / step + 1e-6).floor().max(1.0) * step, 6).value();
    state.feed.filter(|&programmed| lower < programmed && programmed <= feed * (1.0 + 1e-6)).unwrap_or(lower)
}
