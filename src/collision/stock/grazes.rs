//! Contacts that pass between the rays: a rim that clips an edge of the stock, and a point that pricks a face.
//!
//! Points on the tool's rims, and a pointed tool's tip, are tested against the surface that the rays' normals give.
//! The rays may know nothing of small cuts, so a point counts only if no earlier stroke's cutter has passed it.

use super::StockContact;
use super::swath::Swaths;
use crate::geometry::{Aabb, chord_count};
use crate::stock::{Stock, Stroke};
use crate::tool::{Tool, ToolPart};
use glam::{DQuat, DVec2, DVec3};
use rayon::prelude::*;
use std::f64::consts::TAU;
use std::ops::Range;

/// A point must lie this far under the surface, and as much again for each mm of pitch.
const DEPTH_MM: f64 = 0.02;

/// A cutter is pointed if, this far above its tip, its radius is under four times as much.
const POINT_MM: f64 = 0.1;

/// A stroke leads into the next, which then takes over the search, if the cosine between them is above this.
const ONWARDS: f64 = 0.95;

/// The stroke with a number, if there is one.
pub type StrokeAt<'a> = &'a (dyn Fn(usize) -> Option<Stroke<'a>> + Sync);

/// A circle on the tool that sticks out downwards and sideways, as (radius, height). A tip has no radius.
type Rim = (ToolPart, DVec2);

pub struct Grazes<'a> {
    /// Before the first stroke. A tip is tested against it, as the spot that it pricks is mostly drilled away next.
    pub blank: &'a Stock,
    /// After the last stroke that is searched. Rims are tested against it.
    pub stock: &'a Stock,
    pub stroke_at: StrokeAt<'a>,
}

impl Grazes<'_> {
    /// The contacts of one tool's strokes, in order. A part that `is_known` to touch as a stroke begins is left out.
    pub fn find(
        &self,
        strokes: Range<usize>,
        is_known: impl Fn(usize, ToolPart) -> bool + Sync,
    ) -> Vec<(usize, StockContact)> {
        let Some(first) = strokes.clone().find_map(self.stroke_at) else { return Vec::new() };
        let (pitch, material) = (self.stock.grid().nominal_pitch, self.stock.bounds());
        let (rims, earlier) = (rims(&first.shape.tool, pitch), Swaths::new(self.stroke_at, strokes.end));
        let of_stroke = |index: usize| {
            let mut contacts = Vec::new();
            let Some(stroke) = (self.stroke_at)(index).filter(|stroke| !withdraws(stroke)) else { return contacts };
            for &(part, rim) in rims.iter().filter(|(part, _)| !stroke.may_cut || *part != ToolPart::Cutter) {
                let (stock, material) =
                    if rim.x == 0.0 { (self.blank, self.blank.grid().bounds) } else { (self.stock, material) };
                let search = Search { stock, material, earlier: &earlier, index, stroke, part, rim };
                if search.comes_near() && !is_known(index, part) {
                    let next = (index + 1 < strokes.end).then(|| (self.stroke_at)(index + 1)).flatten();
                    contacts.extend(search.contacts(next).into_iter().map(|contact| (index, contact)));
                }
            }
            contacts.sort_by(|a, b| a.1.from_share.total_cmp(&b.1.from_share));
            contacts
        };
        strokes.clone().into_par_iter().flat_map_iter(of_stroke).collect()
    }
}

fn withdraws(Stroke { from, to, .. }: &Stroke) -> bool {
    from.axis == to.axis && (to.tip - from.tip).normalize_or(from.axis).dot(from.axis) > 1.0 - 1e-9
}

/// A shank that is no wider than its cutter has none: it follows where the cutter went.
fn rims(tool: &Tool, pitch: f64) -> Vec<Rim> {
    let mut rims = Vec::new();
    rims.extend((tool.cutter.radius_at(POINT_MM) < 4.0 * POINT_MM).then_some((ToolPart::Cutter, DVec2::ZERO)));
    for part in [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder] {
        let mut outline = tool.profile(part).outline(pitch / 4.0);
        let Some(&first) = outline.first() else { continue };
        outline.insert(0, first.with_x(0.0));
        outline.push(outline[outline.len() - 1].with_x(0.0));
        let least_radius = if part == ToolPart::Shank { tool.cutter.widest_radius() } else { 0.0 };
        let sticks_out = |three: &&[DVec2]| {
            let (coming, going) = (three[1] - three[0], three[2] - three[1]);
            coming.x > 1e-6 && coming.perp_dot(going) > 0.0 && three[1].x > least_radius + 1e-6
        };
        rims.extend(outline.windows(3).filter(sticks_out).map(|three| (part, three[1])));
    }
    rims
}

/// One rim during one stroke.
struct Search<'a, 'strokes> {
    stock: &'a Stock,
    material: Aabb,
    earlier: &'a Swaths<'strokes>,
    index: usize,
    stroke: Stroke<'a>,
    part: ToolPart,
    rim: DVec2,
}

impl Search<'_, '_> {
    fn centres(&self) -> [DVec3; 2] {
        self.stroke.poses().map(|pose| pose.at_height(self.rim.y))
    }

    /// How far the turning of the axis can take a point of the rim.
    fn swing(&self) -> f64 {
        self.stroke.from.turn_to(self.stroke.to) * self.rim.length()
    }

    fn comes_near(&self) -> bool {
        let (centres, axis) = (Aabb::around(self.centres()), self.stroke.to.axis);
        let extent = (1.0 - axis * axis).max(DVec3::ZERO).map(f64::sqrt) * self.rim.x + self.swing();
        Aabb { min: centres.min - extent, max: centres.max + extent }.overlaps(self.material)
    }

    /// The rim's outermost points are followed all the way, and the whole of it is tested where it stops or turns.
    fn contacts(&self, next: Option<Stroke>) -> Vec<StockContact> {
        let ([from, to], axis) = (self.centres(), self.stroke.to.axis);
        if self.rim.x == 0.0 {
            return self.along(DVec3::ZERO);
        }
        let heading = (to - from).normalize_or_zero();
        let side = heading.cross(axis).try_normalize();
        let ahead = side.filter(|_| heading.dot(axis).abs() > 0.1).map(|side| axis.cross(side));
        let outermost = side.into_iter().chain(ahead).flat_map(|outwards| [outwards, -outwards]);
        let mut contacts: Vec<_> = outermost.flat_map(|outwards| self.along(outwards)).collect();
        let goes_on = next.filter(|next| !next.may_cut || self.part != ToolPart::Cutter).is_some_and(|next| {
            side.is_some() && (next.to.at_height(self.rim.y) - to).normalize_or_zero().dot(heading) > ONWARDS
        });
        contacts.extend((!goes_on).then(|| self.at_the_end()).flatten());
        contacts
    }

    fn along(&self, outwards: DVec3) -> Vec<StockContact> {
        let [from, to] = self.centres();
        let samples = (2.0 * (from.distance(to) + self.swing()) / self.stock.grid().nominal_pitch).ceil().max(1.0);
        let (mut contacts, mut was_buried) = (Vec::<StockContact>::new(), false);
        for sample in 0..=samples as u32 {
            let [before, share] = [sample.saturating_sub(1), sample].map(|sample| f64::from(sample) / samples);
            let is_buried = self.is_buried(outwards, share);
            match contacts.last_mut() {
                Some(open) if was_buried => open.to_share = share,
                _ if is_buried => contacts.push(self.contact(outwards, before, share)),
                _ => {}
            }
            was_buried = is_buried;
        }
        contacts
    }

    fn at_the_end(&self) -> Option<StockContact> {
        let axis = self.stroke.to.axis;
        let count = chord_count(self.rim.x, TAU, self.stock.grid().nominal_pitch / 8.0).next_multiple_of(4);
        let turned = |i| DQuat::from_axis_angle(axis, TAU * i as f64 / count as f64) * axis.any_orthonormal_vector();
        let outwards = (0..count).map(turned).find(|&outwards| self.is_buried(outwards, 1.0))?;
        Some(self.contact(outwards, 0.0, 1.0))
    }

    /// The contact that begins between a share that is taken to be clear and one that is `buried`.
    fn contact(&self, outwards: DVec3, mut clear: f64, buried: f64) -> StockContact {
        let mut from_share = buried;
        for _ in 0..16 {
            let middle = clear.midpoint(from_share);
            *(if self.is_buried(outwards, middle) { &mut from_share } else { &mut clear }) = middle;
        }
        let point = self.point(outwards, from_share);
        StockContact { part: self.part, near_miss: false, from_share, to_share: buried, point }
    }

    fn point(&self, outwards: DVec3, share: f64) -> DVec3 {
        let pose = self.stroke.from.towards(self.stroke.to, share);
        pose.at_height(self.rim.y) + outwards.reject_from_normalized(pose.axis).normalize_or_zero() * self.rim.x
    }

    fn is_buried(&self, outwards: DVec3, share: f64) -> bool {
        let (point, depth) = (self.point(outwards, share), DEPTH_MM * (1.0 + self.stock.grid().nominal_pitch));
        // The cutter clears the way for what follows it within a stroke, but not for itself.
        let own_share = if self.part == ToolPart::Cutter { 0.0 } else { share };
        self.material.overlaps(Aabb::new(point, point))
            && self.stock.holds_between_rays(point, depth)
            && !self.earlier.cleared(point, self.index, own_share)
    }
}
