//! Units and attachments against the stock as it is at each moment.
//!
//! The blank's box names the suspects. They are then followed against the material on the stock's rays. Cutting
//! only takes material away, so an old copy of it can clear a move; only a hit needs a fresh one.

use super::body::Body;
use super::scene::{Scene, WORK};
use super::shapes;
use super::sweep::{Block, Stretch, blocks};
use crate::geometry::Aabb;
use crate::machine::Motion;
use crate::stock::Stock;
use std::ops::Range;

/// After this many crashes the material is no longer refreshed, which can only make later ones seem longer.
const CONFIRMED_CRASHES: usize = 50;

pub struct AgainstStock {
    /// Where a member enters the blank's box, each with the stock first.
    suspects: Vec<Stretch>,
    /// The part of the blank that any of them reaches.
    region: Aabb,
    /// The material in the region, and the span before which it was like that.
    material: Option<(Body, usize)>,
    crashes: usize,
}

impl AgainstStock {
    pub fn new(scene: &Scene, motion: &Motion, suspects: Vec<Stretch>, blank: Aabb) -> Self {
        let reached = |suspect: &Stretch| {
            let member = &scene.members[suspect.pair[1]];
            let block = Block::new(scene, motion, suspect.from.span..suspect.to.span + 1);
            block.swept(member.bounds, [WORK, member.frame]).intersection(blank)
        };
        let region = suspects.iter().map(reached).filter(|part| !part.is_empty()).fold(Aabb::EMPTY, Aabb::union);
        Self { suspects, region, material: None, crashes: 0 }
    }

    /// `stock` is as it stands before `spans`.
    pub fn confirm(
        &mut self,
        (scene, motion): (&Scene, &Motion),
        stock: &Stock,
        spans: Range<usize>,
        mut cut: impl FnMut(&mut Stock, Range<usize>),
    ) -> Vec<Stretch> {
        let overlaps = |suspect: &&Stretch| suspect.from.span < spans.end && suspect.to.span >= spans.start;
        let suspects: Vec<Stretch> = self.suspects.iter().filter(overlaps).copied().collect();
        let mut found = Vec::new();
        if suspects.is_empty() {
            return found;
        }
        // After a seek backwards, the old material is too little.
        self.material.take_if(|(_, before)| *before > spans.start);
        let (mut stock, mut cut_to) = (stock.clone(), spans.start);
        for mut rest in blocks(motion, spans) {
            while !rest.is_empty() {
                let is_suspect = |s: &&Stretch| s.from.span < rest.end && s.to.span >= rest.start;
                let mut pairs: Vec<[usize; 2]> = suspects.iter().filter(is_suspect).map(|s| s.pair).collect();
                pairs.sort_unstable();
                pairs.dedup();
                let region = self.region;
                let (body, before) = self.material.get_or_insert_with(|| (shapes::of_stock(&stock, region), cut_to));
                let block = Block::new(scene, motion, rest.clone());
                let meeting = |&pair: &[usize; 2]| Some(block.follow_with(pair, body, 0.0).next_meeting()?.0.span);
                let Some(span) = pairs.iter().filter_map(meeting).min() else { break };
                if *before < span && self.crashes < CONFIRMED_CRASHES {
                    cut(&mut stock, cut_to..span);
                    (cut_to, rest.start, self.material) = (span, span, None);
                    continue;
                }
                let hits = |&pair: &[usize; 2]| block.follow_with(pair, body, 0.0);
                let firsts = pairs.iter().filter_map(|pair| hits(pair).next()).filter(|hit| hit.from.span == span);
                let last = firsts.map(|hit| hit.to.span).max().unwrap_or(span);
                let block = Block::new(scene, motion, span..last + 1);
                found.extend(pairs.iter().flat_map(|&pair| block.follow_with(pair, body, 0.0)));
                (rest.start, self.crashes) = (last + 1, self.crashes + 1);
            }
        }
        found
    }
}
