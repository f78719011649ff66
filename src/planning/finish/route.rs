//! The whole path of the tool's centre, and the waypoint list that it becomes.

use super::Settings;
use super::cutter::Cutter;
use super::surface::Surface;
use crate::diagnostic::Diagnostic;
use crate::toolpath::{Anchors, Feed, Step, Toolpath, Waypoint};
use glam::{DVec2, DVec3};
use rayon::prelude::*;

/// Points closer than this would be written as one.
const SAME_POINT_MM: f64 = 5e-4;

/// How closely cylinders follow the shank and the holder, and how far apart they are tested along the path.
const HOLDER_STEP_MM: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Cut,
    Link,
    Rapid,
}

#[derive(Default)]
pub struct Route {
    /// Each point, and how the tool gets there.
    pub moves: Vec<(DVec3, Pace)>,
    /// The entries and exits that had no room for a curve.
    pub sharp_ends: usize,
}

impl Route {
    pub fn end(&self) -> Option<DVec3> {
        self.moves.last().map(|&(point, _)| point)
    }

    pub fn extend(&mut self, points: impl IntoIterator<Item = DVec3>, pace: Pace) {
        for point in points {
            if self.end().is_none_or(|end| end.distance(point) > SAME_POINT_MM) {
                self.moves.push((point, pace));
            }
        }
    }

    /// The length of the moves at the cutting feed, and of the others.
    pub fn lengths(&self) -> (f64, f64) {
        self.moves.windows(2).fold((0.0, 0.0), |(cut, air), pair| {
            let length = pair[0].0.distance(pair[1].0);
            if pair[1].1 == Pace::Cut { (cut + length, air) } else { (cut, air + length) }
        })
    }

    pub fn toolpath(&self, settings: &Settings, cutter: Cutter) -> Toolpath {
        let waypoint = |&(centre, pace): &(DVec3, Pace)| {
            let feed = match pace {
                Pace::Cut => Feed::PerMinute(settings.feed),
                Pace::Link => Feed::PerMinute(settings.link_feed()),
                Pace::Rapid => Feed::Rapid,
            };
            Waypoint { spindle_rpm: settings.rpm as f32, ..Waypoint::to(centre - DVec3::Z * cutter.corner, feed) }
        };
        let mut waypoints: Vec<Waypoint> = self.moves.iter().map(waypoint).collect();
        let start = waypoints.first().map_or(DVec3::ZERO, |first| first.tip);
        // From the tool change, the tool first goes across at whatever height it has, and then down.
        let mut anchors = Anchors::LOOSE;
        (0..2).for_each(|axis| anchors.place(axis));
        waypoints.splice(..0, waypoints.first().map(|first| Waypoint { anchors, ..first.clone() }));
        let number = settings.tool.spec.number;
        Toolpath {
            start,
            waypoints,
            steps: vec![Step { name: "Finishing".into(), tool: number, ..Step::default() }],
            tools: [(number, settings.tool.clone())].into(),
            ..Toolpath::default()
        }
    }

    /// The path keeps the cutter and a shank of its width clear. This finds where anything wider meets the surface.
    pub fn holder_strike(&self, surface: &Surface, settings: &Settings, cutter: Cutter) -> Option<Diagnostic> {
        let rims = widening_rims(settings, cutter);
        let strikes = |tip: &DVec3| {
            rims.iter().any(|rim| {
                // Shrunk a little, because touching is not colliding.
                let body = Cutter { corner: 1e-3, flat: rim.x - 2e-3 };
                tip.z + rim.y < surface.bounds().max.z && !surface.is_clear(body, *tip + DVec3::Z * (rim.y + 2e-3), 0.0)
            })
        };
        let mut tips: Vec<DVec3> = self.moves.iter().map(|(centre, _)| *centre - DVec3::Z * cutter.corner).collect();
        tips.dedup_by(|a, b| a.distance(*b) < HOLDER_STEP_MM / 2.0);
        let tip = tips.par_windows(2).find_map_first(|pair| {
            let steps = (pair[0].distance(pair[1]) / HOLDER_STEP_MM).ceil();
            (1..=steps as usize).map(|step| pair[0].lerp(pair[1], step as f64 / steps)).find(strikes)
        })?;
        let message = format!(
            "the shank or the holder strikes the surface with the tip at X{:.3} Y{:.3} Z{:.3}; lengthen the stick-out",
            tip.x, tip.y, tip.z
        );
        Some(Diagnostic::error("holder-strikes-surface", message))
    }
}

/// The radius and height of each place where the tool gets wider than all below it, going up.
fn widening_rims(settings: &Settings, cutter: Cutter) -> Vec<DVec2> {
    let outline = [&settings.tool.shank, &settings.tool.holder].map(|part| part.outline(0.1)).concat();
    let (mut rims, mut widest) = (Vec::new(), cutter.radius());
    for pair in outline.windows(2) {
        let steps = ((pair[1] - pair[0]).min_element() / HOLDER_STEP_MM).ceil().max(1.0);
        for rim in (0..=steps as usize).map(|step| pair[0].lerp(pair[1], step as f64 / steps)) {
            if rim.x > widest + 1e-2 {
                widest = rim.x;
                rims.push(rim);
            }
        }
    }
    rims
}
