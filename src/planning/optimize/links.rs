//! Links that rise only as high as the stock and the fixtures require. They keep their way in X and Y.

use super::space::{SAME_MM, Space, is_vertical};
use super::{Draft, Options, Proposal, Workshop};
use crate::diagnostic::Result;
use crate::machine::Moment;
use crate::program::gcode::edit::Change;
use crate::toolpath::{Feed, Waypoint};
use std::ops::Range;

const LEAST_GAIN_MM: f64 = 0.5;

pub(super) fn propose(draft: &Draft, options: &Options, workshop: &Workshop) -> Result<Proposal> {
    let prepared = &draft.run.prepared;
    let (mut space, mut proposal) = (Space::new(prepared, options), Proposal::default());
    for link in links(draft) {
        let lowest = draft.ends(link.start)[0].z.max(draft.ends(link.end - 1)[1].z);
        let highest = link.clone().map(|index| draft.ends(index)[1].z).fold(lowest, f64::max);
        let ways = link.clone().map(|index| draft.ends(index));
        let mut ways: Vec<_> = ways.filter(|&way| !is_vertical(way) && way[0].z.max(way[1].z) > lowest).collect();
        if ways.is_empty() || highest - lowest < LEAST_GAIN_MM {
            continue;
        }
        space.go_to(Moment { span: prepared.spans_of(link.clone()).start, share: 0.0 }, workshop)?;
        let mut height = space.height_over(&ways, lowest);
        // A slope that begins below that height would get flatter, and so lower than it was where it matters.
        ways.sort_by(|a, b| a[0].z.min(a[1].z).total_cmp(&b[0].z.min(b[1].z)));
        for [from, to] in ways {
            height = if from.z.min(to.z) < height - SAME_MM { height.max(from.z).max(to.z) } else { height };
        }
        if highest - height >= LEAST_GAIN_MM {
            proposal.changes.extend(link.map(|index| lowered(draft, index, height)));
            proposal.count += 1;
        }
    }
    Ok(proposal)
}

/// Runs of rapids, each with the feed straight up before it and the feed straight down after it.
fn links(draft: &Draft) -> Vec<Range<usize>> {
    let (mut links, mut is_open) = (Vec::<Range<usize>>::new(), false);
    for (index, waypoint) in draft.run.prepared.toolpath.waypoints.iter().enumerate() {
        let ends @ [from, to] = draft.ends(index);
        let is_axial = matches!(waypoint.feed, Feed::PerMinute(_)) && waypoint.arc.is_none() && is_vertical(ends);
        let belongs = draft.may_reroute(index) && (waypoint.is_rapid() || is_axial);
        let goes_on = is_open && draft.is_joined(index) && (waypoint.is_rapid() || to.z < from.z);
        match links.last_mut() {
            _ if !belongs => {}
            Some(link) if goes_on => link.end = index + 1,
            _ => links.push(index..index + 1),
        }
        is_open = belongs && (waypoint.is_rapid() || to.z > from.z);
    }
    links
}

fn lowered(draft: &Draft, index: usize, height: f64) -> (u32, Change) {
    let waypoint = &draft.run.prepared.toolpath.waypoints[index];
    let [from, tip] = draft.ends(index).map(|end| end.with_z(end.z.min(height)));
    let moves = (from.distance(tip) > SAME_MM).then(|| Waypoint { tip, ..waypoint.clone() });
    (waypoint.line, Change::Moves(moves.into_iter().collect()))
}
