//! Feed moves that cut nothing give way to a link, where that is quicker.

use super::detour::{self, Detour, Place};
use super::space::{Space, undercuts};
use super::survey::{Slot, Survey, Work};
use super::{Draft, Options, Proposal, Workshop};
use crate::diagnostic::Result;
use crate::job::Prepared;
use crate::machine::Moment;
use crate::toolpath::{Feed, Waypoint};

/// This much of the path stays before and after a cut, as its lead-in and lead-out.
const LEAD_MM: f64 = 2.0;

/// What starting and stopping a move costs, and the least gain that is worth a change.
const SECONDS_PER_MOVE: f64 = 0.1;
const LEAST_GAIN_S: f64 = 0.2;
const RAPID_WITHOUT_MACHINE_MM_PER_S: f64 = 20_000.0 / 60.0;

/// A slot of air, or a whole rapid.
#[derive(Clone, Copy)]
struct Idle<'a> {
    waypoint: usize,
    slot: Option<&'a Slot>,
}

pub(super) fn propose(draft: &Draft, survey: &Survey, options: &Options, workshop: &Workshop) -> Result<Proposal> {
    let prepared = &*draft.run.prepared;
    let (mut space, mut detours) = (Space::new(prepared, options), Vec::new());
    for stretch in idle_stretches(draft, survey) {
        detours.extend(shortcut(draft, without_leads(&stretch), &mut space, workshop)?);
    }
    Ok(Proposal { count: detours.len(), changes: detour::changes(&prepared.toolpath, detours) })
}

fn idle_stretches<'a>(draft: &Draft, survey: &'a Survey) -> Vec<Vec<Idle<'a>>> {
    let (mut stretches, mut open) = (Vec::new(), Vec::new());
    let mut close = |open: &mut Vec<Idle<'a>>| stretches.extend((!open.is_empty()).then(|| std::mem::take(open)));
    for (waypoint, own) in draft.run.prepared.toolpath.waypoints.iter().enumerate() {
        if !draft.is_joined(waypoint) || !draft.may_reroute(waypoint) {
            close(&mut open);
        }
        if !draft.may_reroute(waypoint) {
            continue;
        }
        open.extend(own.is_rapid().then_some(Idle { waypoint, slot: None }));
        for slot in survey.of_move(waypoint) {
            if slot.work == Work::Air { open.push(Idle { waypoint, slot: Some(slot) }) } else { close(&mut open) }
        }
    }
    close(&mut open);
    stretches
}

fn without_leads<'a, 'b>(stretch: &'b [Idle<'a>]) -> &'b [Idle<'a>] {
    let lead = |inwards: &mut dyn Iterator<Item = &Idle>| {
        let mut mm = 0.0;
        let is_lead = |slot: &&Slot| {
            mm += slot.mm;
            mm - slot.mm < LEAD_MM - 1e-6
        };
        inwards.map_while(|idle| idle.slot).take_while(is_lead).count()
    };
    stretch.get(lead(&mut stretch.iter())..stretch.len() - lead(&mut stretch.iter().rev())).unwrap_or_default()
}

fn shortcut(draft: &Draft, stretch: &[Idle], space: &mut Space, workshop: &Workshop) -> Result<Option<Detour>> {
    let (prepared, feeds) = (&*draft.run.prepared, || stretch.iter().filter_map(|idle| idle.slot));
    let (Some(first), Some(last), Some(fed)) = (stretch.first(), stretch.last(), feeds().next_back()) else {
        return Ok(None);
    };
    let (waypoints, rapid_speed) = (&prepared.toolpath.waypoints, rapid_speed(prepared));
    let rapids = || stretch.iter().filter(|idle| idle.slot.is_none()).map(|idle| draft.ends(idle.waypoint));
    let seconds = feeds().map(|slot| slot.minutes * 60.0).sum::<f64>()
        + rapids().map(|[from, to]| from.distance(to) / rapid_speed + SECONDS_PER_MOVE).sum::<f64>();
    if seconds < LEAST_GAIN_S + SECONDS_PER_MOVE || fed.mm == 0.0 {
        return Ok(None);
    }
    let from = Place { waypoint: first.waypoint, share: first.slot.map_or(0.0, |slot| slot.shares.start) };
    let to = Place { waypoint: last.waypoint, share: last.slot.map_or(1.0, |slot| slot.shares.end) };
    let [start, end] = [from, to].map(|at| waypoints[at.waypoint].point(draft.ends(at.waypoint)[0], at.share));
    // Nothing is cut in the stretch, so the stock is the same anywhere in it.
    space.go_to(Moment { span: fed.span, share: fed.middle }, workshop)?;
    let may_be_under = prepared.tool_of(waypoints[fed.waypoint].step as usize).is_none_or(|tool| undercuts(tool));
    if may_be_under && [start, end].iter().any(|&point| space.height_over(&[[point; 2]], point.z) > point.z) {
        return Ok(None);
    }
    // The program's own rapids keep their height, unless links are lowered too.
    let lowest = rapids().map(|[_, to]| to.z).fold(f64::MIN, f64::max);
    let feed = fed.mm / fed.minutes;
    let moves =
        space.link(start, end, lowest, &Waypoint { feed: Feed::PerMinute(feed), ..waypoints[fed.waypoint].clone() });
    let starts = [start].into_iter().chain(moves.iter().map(|to| to.tip));
    let speed = |to: &Waypoint| if to.is_rapid() { rapid_speed } else { feed / 60.0 };
    let linked: f64 = starts.zip(&moves).map(|(from, to)| to.length(from) / speed(to) + SECONDS_PER_MOVE).sum();
    Ok((seconds - linked >= LEAST_GAIN_S).then_some(Detour { from, to, moves }))
}

/// That of the slowest linear axis, in mm/s.
fn rapid_speed(prepared: &Prepared) -> f64 {
    let linear =
        prepared.machine().into_iter().flat_map(|machine| machine.axes()).filter(|(axis, _)| !axis.is_rotary());
    linear.map(|(_, unit)| unit.speed).reduce(f64::min).unwrap_or(RAPID_WITHOUT_MACHINE_MM_PER_S)
}
