//! The guides while they are drawn: what a click does, and undoing it.

use crate::diagnostic::Result;
use crate::planning::finish::{Guide, GuidePoint, Guides, Spacing, example};
use glam::DVec3;
use std::path::Path;

/// For a gap of which nothing was said.
const FIRST_SPACING: Spacing = Spacing::Cusp(example::CUSP_MM);

#[derive(Default)]
pub struct Sketch {
    /// Every guide has a spacing.
    pub list: Vec<Guide>,
    /// The guide that clicks add to.
    pub active: Option<usize>,
    /// The point of that guide that the next click moves.
    pub held: Option<usize>,
    /// The guides as they were last opened or saved.
    stored: Vec<Guide>,
    earlier: Vec<(Vec<Guide>, Option<usize>)>,
}

impl Sketch {
    /// Those that are curves already.
    pub fn guides(&self) -> Guides {
        Guides { list: self.list.iter().filter(|guide| guide.points.len() > 1).cloned().collect(), file: None }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    fn remember(&mut self) {
        self.earlier.push((self.list.clone(), self.active));
        self.held = None;
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.earlier.pop() {
            ((self.list, self.active), self.held) = (earlier, None);
        }
    }

    pub fn replace(&mut self, list: Vec<Guide>) {
        if !self.list.is_empty() {
            self.remember();
        }
        (self.list, self.active) = (list, None);
        for guide in &mut self.list {
            guide.spacing.get_or_insert(FIRST_SPACING);
            guide.points.iter_mut().for_each(|point| point.line = None);
        }
        self.stored = self.guides().list;
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        let guides = self.guides();
        guides.save(path).map(|()| self.stored = guides.list)
    }

    pub fn is_unsaved(&self) -> bool {
        let list = self.guides().list;
        !list.is_empty() && list != self.stored
    }

    pub fn select(&mut self, guide: Option<usize>) {
        (self.active, self.held) = (guide, None);
    }

    /// After the active guide, or else the last.
    pub fn add_guide(&mut self) -> usize {
        self.remember();
        let index = self.active.map_or(self.list.len(), |active| active + 1);
        let spacing = self.list[..index].last().map_or(Some(FIRST_SPACING), |before| before.spacing);
        self.list.insert(index, Guide { points: Vec::new(), spacing });
        *self.active.insert(index)
    }

    pub fn remove_guide(&mut self, index: usize) {
        self.remember();
        self.list.remove(index);
        self.active = None;
    }

    /// Puts down the held point, picks up one within `reach`, or adds one to the active guide.
    pub fn click(&mut self, at: DVec3, reach: f64) {
        let point = GuidePoint { at, line: None };
        if let Some((guide, held)) = self.active.zip(self.held) {
            self.remember();
            self.list[guide].points[held] = point;
        } else if let Some((guide, index)) = self.point_near(at, reach) {
            (self.active, self.held) = (Some(guide), Some(index));
        } else if let Some(guide) = self.active {
            self.remember();
            let points = &mut self.list[guide].points;
            points.insert(shortest_insertion(points, at), point);
        } else {
            let guide = self.add_guide();
            self.list[guide].points.push(point);
        }
    }

    fn point_near(&self, at: DVec3, reach: f64) -> Option<(usize, usize)> {
        let is_near = |point: &GuidePoint| point.at.distance(at) < reach;
        self.list.iter().enumerate().find_map(|(index, guide)| Some((index, guide.points.iter().position(is_near)?)))
    }
}

/// The place in a guide at which a new point lengthens it least.
fn shortest_insertion(points: &[GuidePoint], at: DVec3) -> usize {
    let detour = |index: usize| match (points[..index].last(), points.get(index)) {
        (Some(before), Some(after)) => before.at.distance(at) + after.at.distance(at) - before.at.distance(after.at),
        (before, after) => before.or(after).map_or(0.0, |end| end.at.distance(at)),
    };
    (0..=points.len()).rev().min_by(|&a, &b| detour(a).total_cmp(&detour(b))).unwrap_or(0)
}
