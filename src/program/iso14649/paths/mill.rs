//! Moves the tool through the layers of a milled feature: into each pass, along it, and on to the next.

use super::cavity::Cut;
use super::entry;
use super::levels::{History, Level, levels};
use super::passes::{self, Layer, Pass, Role};
use super::recorder::Recorder;
use crate::diagnostic::{Diagnostic, Result};
use crate::geometry::chord_count;
use crate::program::iso14649::curve::Curve;
use crate::program::iso14649::feature::{Floor, Shape, SlotEnd};
use crate::program::iso14649::model::Approach;
use crate::program::iso14649::plane::{Contour, Region};
use crate::toolpath::Step;
use glam::{DAffine3, DVec2, DVec3};

/// How far above the material a descent begins.
const ENTRY_GAP_MM: f64 = 0.5;
/// The distance between the points that follow a floor that is not level.
const DRAPE_STEP_MM: f64 = 1.0;

/// Returns the depth that the tool reached.
pub fn mill(recorder: &mut Recorder, cut: &Cut, history: &mut History) -> Result<f64> {
    let mut miller = Miller { recorder, cut, last: None, surface: 0.0, above: Region::default() };
    let mut layer = Layer::default();
    let mut made_for: Option<Level> = None;
    for level in levels(cut, history)? {
        if made_for.as_ref().is_none_or(|old| old.band != level.band || !same_room(old, &level)) {
            layer = passes::layer(cut, &level)?;
            made_for = Some(level.clone());
        }
        miller.layer(&layer, &level)?;
    }
    miller.leave();
    Ok(-miller.surface)
}

pub fn shortfall(cut: &Cut, reached: f64, step: &Step) -> Option<Diagnostic> {
    let short = cut.feature.depth - cut.milling.bottom_allowance - reached;
    let message = format!(
        "step `{}` stops {short:.2} mm above the floor, as the {} fits no deeper",
        step.name,
        cut.tool.describe()
    );
    (cut.milling.finishing && cut.feature.rim.is_none() && short > 0.05)
        .then(|| Diagnostic::note("floor-not-reached", message).at(step.line))
}

fn same_room(a: &Level, b: &Level) -> bool {
    let same = |(a, b): (&Option<f64>, &Option<f64>)| a.zip(*b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-9);
    a.clearances.iter().zip(&b.clearances).all(same)
}

struct Miller<'a> {
    recorder: &'a mut Recorder,
    cut: &'a Cut<'a>,
    /// The pass that the tool has just cut, and its height.
    last: Option<(Contour, f64)>,
    /// The height of the layer above.
    surface: f64,
    /// Where the tool could be in the layer of the last pass.
    above: Region,
}

impl Miller<'_> {
    fn here(&self) -> DVec2 {
        match self.last {
            None => self.cut.operation.start_point.unwrap_or_default(),
            Some(_) => self.recorder.position().truncate(),
        }
    }

    fn layer(&mut self, layer: &Layer, level: &Level) -> Result<()> {
        for group in &layer.groups {
            let mut waiting: Vec<&Pass> = group.iter().collect();
            while !waiting.is_empty() {
                let here = self.here();
                let distance = |&i: &usize| waiting[i].contour.nearest(here).0.distance(here);
                let nearest = (0..waiting.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
                self.pass(waiting.swap_remove(nearest), layer, level);
                self.recorder.check_size()?;
            }
        }
        self.surface = level.height;
        Ok(())
    }

    /// None if there is no wall to keep off.
    fn fence<'r>(&self, region: &'r Region) -> Option<&'r Region> {
        (!self.cut.sections().is_empty()).then_some(region)
    }

    fn started(&self, pass: &Pass) -> Contour {
        let (here, contour) = (self.here(), &pass.contour);
        match pass.role {
            Role::CentreLine
                if self.last.is_some() && contour.end().distance(here) < contour.start().distance(here) - 1e-6 =>
            {
                contour.reversed()
            }
            Role::Wall if self.has_leads() => {
                // In a corner there is no room for a lead.
                let longest = contour.edges.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
                contour.started_near(longest.map_or(here, |edge| edge.at(0.5)))
            }
            Role::Wall | Role::Ring | Role::CentreLine => contour.started_near(here),
            Role::Stroke | Role::LiftedStroke => contour.clone(),
        }
    }

    fn has_leads(&self) -> bool {
        let is_lead = |approach: &Approach| matches!(approach, Approach::AtAngle { .. } | Approach::Tangent { .. });
        self.cut.milling.approach.iter().chain(&self.cut.milling.retract).any(is_lead)
    }

    fn with_leads(&self, contour: Contour, region: &Region) -> Contour {
        let lead = |approach: &Option<Approach>, contour: &Contour| {
            let on = |left| approach.as_ref().map(|approach| entry::lead(approach, contour, self.fence(region), left));
            [on(false), on(true)]
                .into_iter()
                .flatten()
                .max_by(|a, b| a.length().total_cmp(&b.length()))
                .unwrap_or_default()
        };
        let out = lead(&self.cut.milling.retract, &contour.reversed()).reversed();
        lead(&self.cut.milling.approach, &contour).then(&contour).then(&out)
    }

    fn pass(&mut self, pass: &Pass, layer: &Layer, level: &Level) {
        let mut contour = self.started(pass);
        let is_first = self.last.as_ref().is_none_or(|(_, height)| *height != level.height);
        if self.has_leads() && (pass.role == Role::Wall || is_first && self.fence(&layer.region).is_none()) {
            contour = self.with_leads(contour, &layer.region);
        }
        if contour.edges.is_empty() {
            return;
        }
        let link = Contour::through(&[self.here(), contour.start()]);
        let is_near = pass.role != Role::LiftedStroke && link.length() <= 4.0 * self.cut.radius;
        if !is_first && (link.edges.is_empty() || is_near && layer.region.holds(&link)) {
            self.follow(&link, level.height, level.height);
        } else {
            self.enter(&contour, pass.role, layer, level, is_first);
        }
        self.follow(&contour, level.height, level.height);
        if is_first {
            self.above = layer.region.clone();
        }
        self.last = Some((contour, level.height));
    }

    /// What the program asks for or, if it does not say, a plunge where that is in the open and else a helix.
    fn approach(&self, level: &Level) -> Approach {
        let is_open = match &self.cut.feature.shape {
            Shape::Slot(slot) => slot.ends == [SlotEnd::Open; 2],
            _ => self.cut.open_area.is_some(),
        };
        match &self.cut.milling.approach {
            _ if self.cut.undercuts => Approach::Plunge,
            Some(approach) => approach.clone(),
            None if is_open || level.band.is_some() => Approach::Plunge,
            None => Approach::Helix { angle: 10_f64.to_radians(), radius: 0.6 * self.cut.radius },
        }
    }

    fn enter(&mut self, contour: &Contour, role: Role, layer: &Layer, level: &Level, new_layer: bool) {
        let (approach, retract) = (self.approach(level), self.cut.operation.retract_plane);
        let from_plane = self.last.is_none() && self.cut.milling.approach.is_some();
        let top = if from_plane { retract } else { (self.surface + ENTRY_GAP_MM).min(retract) };
        if let (Approach::Along(curve), None) = (&approach, &self.last) {
            let curve = curve.moved(DAffine3::from_translation(self.at(contour.start(), level.height) - curve.end()));
            self.recorder.travel(curve.start, DVec3::Z);
            return self.trace(&curve);
        }
        let descent = entry::descent(&approach, contour, self.fence(&layer.region), top - level.height);
        let start = if descent.edges.is_empty() { contour.start() } else { descent.start() };
        let link = Contour::through(&[self.here(), start]);
        let is_short = self.cut.open_area.is_none() || link.length() <= 4.0 * self.cut.radius;
        match self.last {
            None => self.recorder.travel(start.extend(retract), DVec3::Z),
            Some(_) if link.edges.is_empty() => {}
            Some(_) if new_layer && role != Role::LiftedStroke && is_short && self.above.holds(&link) => {
                self.recorder.feed(self.at(self.here(), top));
                self.follow(&link, top, top);
            }
            Some(_) => self.hop(start),
        }
        if !descent.edges.is_empty() {
            self.recorder.feed(self.at(start, top));
            self.follow(&descent, top, level.height);
        }
        self.recorder.feed(self.at(contour.start(), level.height));
    }

    fn hop(&mut self, to: DVec2) {
        let (here, retract) = (self.here(), self.cut.operation.retract_plane);
        let clear = self.recorder.rapid_floor().max(retract);
        self.recorder.feed(here.extend(retract));
        self.recorder.rapid(here.extend(clear));
        self.recorder.rapid(to.extend(clear));
    }

    fn leave(&mut self) {
        let Some((contour, height)) = self.last.clone() else { return };
        let retract = self.cut.operation.retract_plane;
        match self.cut.milling.retract.as_ref().filter(|_| !self.cut.undercuts) {
            Some(Approach::Along(curve)) => {
                self.trace(&curve.moved(DAffine3::from_translation(self.recorder.position() - curve.start)));
            }
            Some(approach) => {
                let descent = entry::descent(approach, &contour.reversed(), self.fence(&self.above), retract - height);
                self.follow(&descent.reversed(), height, retract);
            }
            None => {}
        }
        let position = self.recorder.position();
        self.recorder.feed(position.with_z(position.z.max(retract)));
    }

    fn trace(&mut self, curve: &Curve) {
        curve.pieces.iter().for_each(|piece| self.recorder.feed(piece.to));
    }

    /// The point at `height`, or on the floor where that is higher.
    fn at(&self, point: DVec2, height: f64) -> DVec3 {
        point.extend(height.max(self.cut.lowest_tip(point)))
    }

    /// Feeds along a contour while the height changes evenly.
    fn follow(&mut self, contour: &Contour, from: f64, to: f64) {
        let slope = (to - from) / contour.length();
        let mut height = from;
        for edge in &contour.edges {
            let (start, end) = (height, height + slope * edge.length());
            height = end;
            if !matches!(self.cut.feature.floor, Floor::Level) {
                let bend = edge.centre().map_or(1, |centre| chord_count(centre.distance(edge.to), edge.turn, 0.002));
                let count = ((edge.length() / DRAPE_STEP_MM).ceil() as usize).clamp(1, 10_000).max(bend);
                for share in (1..=count).map(|i| i as f64 / count as f64) {
                    self.recorder.feed(self.at(edge.at(share), start + (end - start) * share));
                }
            } else if let Some(centre) = edge.centre().filter(|_| edge.length() * edge.turn.abs() > 0.004) {
                self.recorder.turn(edge.to.extend(end), centre, edge.turn);
            } else {
                self.recorder.feed(edge.to.extend(end));
            }
        }
    }
}
