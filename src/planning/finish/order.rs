//! The order in which pieces are cut.
//!
//! Pieces that follow one another across the region, with no opening beginning or ending between them, are a group.
//! Groups run shortest first, so that the tool's wear differs least where they meet.

use super::Direction;
use super::curve::length;
use super::pass::Piece;
use glam::DVec3;

/// Pieces in the order and direction in which they are cut.
pub type Group = Vec<Piece>;

pub fn ordered(passes: Vec<Vec<Piece>>, direction: Direction) -> Vec<Group> {
    let cut_length = |group: &Group| group.iter().map(|piece| length(&piece.centres)).sum::<f64>();
    let mut measured: Vec<(f64, Group)> = grouped(passes).into_iter().map(|g| (cut_length(&g), g)).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups: Vec<Group> = measured.into_iter().map(|(_, group)| group).collect();
    // Flipping a one-way group would change it between climb and conventional milling.
    if direction == Direction::Zigzag {
        let flips = shortest_flips(&groups);
        groups.iter_mut().zip(flips).for_each(|(group, flip)| flip.apply(group));
    }
    groups
}

fn grouped(passes: Vec<Vec<Piece>>) -> Vec<Group> {
    let overlap = |a: [f64; 2], b: [f64; 2]| a[0] <= b[1] && b[0] <= a[1];
    // The span and the group of each piece of the pass before.
    let (mut groups, mut before) = (Vec::<Group>::new(), Vec::<([f64; 2], usize)>::new());
    for pieces in passes {
        let spans: Vec<[f64; 2]> = pieces.iter().map(|piece| piece.span).collect();
        let mut placed = Vec::new();
        for piece in pieces {
            let beside: Vec<_> = before.iter().filter(|(span, _)| overlap(*span, piece.span)).collect();
            let group = match beside[..] {
                [&(span, group)] if spans.iter().filter(|&&other| overlap(span, other)).count() == 1 => group,
                _ => groups.len(),
            };
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            placed.push((piece.span, group));
            groups[group].push(piece);
        }
        before = placed;
    }
    groups
}

/// One of the four corners at which a zigzag can begin.
#[derive(Clone, Copy)]
struct Flip {
    last_first: bool,
    starts_backwards: bool,
}

impl Flip {
    fn all() -> [Self; 4] {
        std::array::from_fn(|i| Self { last_first: i & 2 != 0, starts_backwards: i & 1 != 0 })
    }

    fn is_backwards(self, turn: usize) -> bool {
        self.starts_backwards ^ (turn % 2 == 1)
    }

    /// Where the group then begins and ends.
    fn ends(self, group: &Group) -> [DVec3; 2] {
        let end = |turn: usize, at_start: bool| {
            let centres = &group[if self.last_first { group.len() - 1 - turn } else { turn }].centres;
            centres[if at_start ^ self.is_backwards(turn) { 0 } else { centres.len() - 1 }]
        };
        [end(0, true), end(group.len() - 1, false)]
    }

    fn apply(self, group: &mut Group) {
        if self.last_first {
            group.reverse();
        }
        group
            .iter_mut()
            .enumerate()
            .filter(|(turn, _)| self.is_backwards(*turn))
            .for_each(|(_, piece)| piece.reverse());
    }
}

/// The flips with the least sum of distances from each group's end to the next one's start.
fn shortest_flips(groups: &[Group]) -> Vec<Flip> {
    let least = |costs: [f64; 4]| (0..4).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
    let (mut costs, mut came_from) = ([0.0; 4], Vec::new());
    for pair in groups.windows(2) {
        let exits = Flip::all().map(|flip| flip.ends(&pair[0])[1]);
        let ways =
            Flip::all().map(|flip| std::array::from_fn(|i| costs[i] + exits[i].distance(flip.ends(&pair[1])[0])));
        came_from.push(ways.map(least));
        costs = ways.map(|way| way[least(way)]);
    }
    let mut chosen = vec![least(costs)];
    came_from.iter().rev().for_each(|step| chosen.push(step[chosen[chosen.len() - 1]]));
    chosen.into_iter().rev().map(|index| Flip::all()[index]).collect()
}
