//! The result's path in the 3D view, coloured by its feed.

use crate::job::Prepared;
use crate::machine::SpanKind;
use crate::report::Locale;
use crate::twin::Member;
use crate::viewer::panels::legend;
use crate::viewer::style::theme;
use crate::viewer::{Drawing, Paint, PathShown, Shape, Tag, Viewer, scene};
use bevy_egui::egui::{Color32, Context, Rect};
use std::sync::Arc;

/// From the slowest feed to the fastest. All are dark enough to show on bright metal.
const SCALE: [Color32; 3] =
    [Color32::from_rgb(0xc2, 0x2f, 0xb8), Color32::from_rgb(0x1f, 0x5f, 0xe8), Color32::from_rgb(0x00, 0xb8, 0x8a)];

/// Lines are raised by this share of the stock's size, off the floors that they cut.
const LIFT: f64 = 0.002;

pub struct FeedPath {
    cuts: Arc<Shape>,
    rapids: Arc<Shape>,
    /// The slowest and the fastest, in mm/min.
    feeds: [f64; 2],
}

impl FeedPath {
    pub fn new(prepared: &Prepared) -> Self {
        let (toolpath, lift) = (&prepared.toolpath, prepared.stock.grid().bounds.size().max_element() * LIFT);
        let feed_of = |index: usize| {
            let ((from, orientation), to) = (toolpath.before(index), &toolpath.waypoints[index]);
            Some(60.0 * to.length(from) / to.feed_seconds(from, orientation)?).filter(|&feed| feed >= 1.0)
        };
        let widened = |[least, most]: [f64; 2], feed: f64| [least.min(feed), most.max(feed)];
        let feeds = (0..toolpath.waypoints.len()).filter_map(feed_of).fold([f64::MAX, 1.0], widened);
        let spans = (0..prepared.motion.spans()).map(|span| prepared.motion.ends(span));
        let moves = |kind| spans.clone().filter(move |(from, to)| to.kind == kind && from.tip != to.tip);
        let lines =
            |kind| Shape::lines(moves(kind).map(|ends| [ends.0, ends.1].map(|knot| knot.tip + knot.axis * lift)));
        let (mut cuts, range) = (lines(SpanKind::Feed), (feeds[1] / feeds[0]).max(1.01));
        for (pair, (_, to)) in cuts.colours.chunks_mut(2).zip(moves(SpanKind::Feed)) {
            let share = feed_of(to.waypoint as usize).map_or(0.0, |feed| (feed / feeds[0]).log(range));
            pair.fill(colour(share as f32).to_array());
        }
        Self { cuts: cuts.into(), rapids: lines(SpanKind::Rapid).into(), feeds: [feeds[0].min(feeds[1]), feeds[1]] }
    }

    /// Call it after `scene::draw`, whose toolpath it replaces.
    pub fn draw(&self, viewer: &Viewer, drawing: &mut Drawing) {
        let Some(document) = viewer.document.as_ref().filter(|_| viewer.display.path != PathShown::Hidden) else {
            return;
        };
        drawing.items.retain(|item| !document.models.paths.iter().any(|path| Arc::ptr_eq(path, &item.shape)));
        let (section, pose) =
            (viewer.display.section_plane(), scene::pose(document, viewer.display, Member::Workpiece));
        for (shape, colour) in [(&self.cuts, Color32::WHITE), (&self.rapids, theme::RAPID_PATH.gamma_multiply(0.4))] {
            drawing.add(shape, pose, Paint { section, ..Paint::matt(colour) }, Tag::Scenery);
        }
    }

    pub fn show_legend(&self, context: &Context, view: Rect, locale: Locale) {
        let [least, most] = self.feeds;
        let shares: &[f32] = if most > least * 1.01 { &[1.0, 0.5, 0.0] } else { &[0.0] };
        let row = |&share: &f32| (colour(share), locale.units.feed(least * (most / least).powf(share.into())));
        let rapid = (theme::RAPID_PATH, locale.text("optimize-rapid"));
        legend::show_rows(context, view, [rapid].into_iter().chain(shares.iter().map(row)).collect());
    }
}

fn colour(share: f32) -> Color32 {
    let place = share.clamp(0.0, 0.9999) * 2.0;
    SCALE[place as usize].lerp_to_gamma(SCALE[place as usize + 1], place.fract())
}
