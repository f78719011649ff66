//! What a feature removes. Its top lies at Z = 0 of its own frame, with the material below.

use super::plane::Contour;
use crate::geometry::chord_count;
use glam::{DAffine3, DVec2, DVec3};

#[derive(Clone, Debug)]
pub struct Feature {
    /// The instance that describes it, which a pattern's members share.
    pub id: u64,
    /// From the feature to the workpiece.
    pub frame: DAffine3,
    /// To the lowest point of its floor.
    pub depth: f64,
    pub through: bool,
    pub floor: Floor,
    pub shape: Shape,
    /// What drilling needs to know, if the feature is round.
    pub hole: Option<Hole>,
    /// For a chamfer or a round, how far down the wall it reaches. The rest is another feature's to remove.
    pub rim: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Hole {
    /// At the top.
    pub diameter: f64,
    /// Without the point.
    pub depth: f64,
    pub flat_bottom: bool,
    pub tapered: bool,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Area { walls: Vec<Wall>, extent: Extent },
    Slot(Box<Slot>),
    Thread { major: f64, minor: f64, pitch: f64, inner: bool, right_handed: bool },
}

/// How far an area reaches where it has no wall.
#[derive(Clone, Debug)]
pub enum Extent {
    /// The first wall encloses it.
    Walled,
    Within(Contour),
    /// To the blank's edge.
    Blank,
}

#[derive(Clone, Debug)]
pub struct Wall {
    /// With the free side on its left. It may be open.
    pub outline: Contour,
    pub section: Section,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub path: Contour,
    /// The left and the right side, each as an inset from the path, so mostly negative.
    pub sides: [Section; 2],
    /// At the path's start and end.
    pub ends: [SlotEnd; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlotEnd {
    Open,
    Radiused,
    Flat { corner_radius: f64 },
}

#[derive(Clone, Debug)]
pub enum Floor {
    Level,
    /// Rises by `gradient` for each mm from `height` at the origin.
    Sloping {
        height: f64,
        gradient: DVec2,
    },
    Bowl {
        centre: DVec3,
        radius: f64,
    },
    /// The floor of a slot that curves up beyond `start`, in the direction `outwards`, at one or both ends.
    RunOut(Vec<RunOut>),
}

#[derive(Clone, Copy, Debug)]
pub struct RunOut {
    pub start: DVec2,
    pub outwards: DVec2,
    pub radius: f64,
}

impl Feature {
    /// The floor's highest point within `reach` of `point`.
    pub fn floor_height(&self, point: DVec2, reach: f64) -> f64 {
        let rise = |distance: f64, radius: f64| radius - (radius * radius - distance.max(0.0).powi(2)).max(0.0).sqrt();
        match &self.floor {
            Floor::Level => -self.depth,
            Floor::Sloping { height, gradient } => height + gradient.dot(point) + gradient.length() * reach,
            Floor::Bowl { centre, radius } => {
                centre.z - radius + rise(centre.truncate().distance(point) + reach, *radius)
            }
            Floor::RunOut(ends) => {
                let at = |end: &RunOut| rise((point - end.start).dot(end.outwards) + reach, end.radius);
                ends.iter().map(at).fold(0.0, f64::max) - self.depth
            }
        }
    }
}

/// A wall in cross-section, from the top down: X is how far it stands in from its outline, and Y is the height.
#[derive(Clone, Debug, Default)]
pub struct Section(pub Vec<DVec2>);

impl Section {
    const TOLERANCE_MM: f64 = 0.002;

    /// A wall that leans by `slope` from the vertical and meets its floor in a fillet.
    pub fn wall(top: f64, floor: f64, slope: f64, fillet: f64) -> Self {
        let foot = DVec2::new((top - floor) * slope.tan(), floor);
        let turn = std::f64::consts::FRAC_PI_2 - slope;
        let centre = foot + DVec2::new(fillet * (turn / 2.0).tan(), fillet);
        let section = Self(vec![DVec2::new(0.0, top), centre - DVec2::from_angle(slope) * fillet]);
        section.arc(centre, turn).below(top)
    }

    pub fn line(mut self, inset: f64, height: f64) -> Self {
        self.0.push(DVec2::new(inset, height));
        self
    }

    /// A positive turn is hollow, like a fillet.
    pub fn arc(mut self, centre: DVec2, turn: f64) -> Self {
        let radial = self.foot() - centre;
        if radial.length() > Self::TOLERANCE_MM {
            let count = chord_count(radial.length(), turn, Self::TOLERANCE_MM).min(400);
            self.0
                .extend((1..=count).map(|i| centre + DVec2::from_angle(turn * i as f64 / count as f64).rotate(radial)));
        }
        self
    }

    pub fn foot(&self) -> DVec2 {
        self.0.last().copied().unwrap_or_default()
    }

    pub fn top(&self) -> f64 {
        self.0.first().map_or(0.0, |point| point.y)
    }

    /// The least inset: where the feature is widest.
    pub fn widest(&self) -> f64 {
        self.0.iter().map(|point| point.x).fold(f64::INFINITY, f64::min)
    }

    pub fn shifted(mut self, by: DVec2) -> Self {
        self.0.iter_mut().for_each(|point| *point += by);
        self
    }

    pub fn below(self, height: f64) -> Self {
        let Some(above) = self.0.iter().rposition(|point| point.y > height + 1e-9) else { return self };
        let (high, rest) = (self.0[above], &self.0[above + 1..]);
        let crossing = rest.first().map(|&low| high.lerp(low, (high.y - height) / (high.y - low.y)));
        Self(crossing.into_iter().chain(rest.iter().copied()).collect())
    }

    /// The heights of its level faces, and whether each looks up.
    pub fn ledges(&self) -> impl Iterator<Item = (f64, bool)> + '_ {
        let level = |pair: &&[DVec2]| (pair[0].y - pair[1].y).abs() < 1e-9 && (pair[0].x - pair[1].x).abs() > 0.01;
        self.0.windows(2).filter(level).map(|pair| (pair[0].y, pair[1].x > pair[0].x))
    }

    /// How far from the outline a tool's axis must stay, given its `outline` of radii and heights from the tip up.
    /// None if the tool passes over the wall.
    pub fn clearance(&self, outline: &[DVec2], tip: f64) -> Option<f64> {
        let along = |low: DVec2, high: DVec2, y: f64| low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y);
        let pairs = self.0.windows(2).flat_map(|wall| outline.windows(2).map(move |tool| (wall, tool)));
        let needed = pairs.filter_map(|(wall, tool)| {
            let (low, high) = (wall[1].y.max(tip + tool[0].y), wall[0].y.min(tip + tool[1].y));
            let at = |y: f64| along(wall[1], wall[0], y) + along(tool[0], tool[1], y - tip);
            (high - low > 1e-7).then(|| at(low).max(at(high)))
        });
        needed.reduce(f64::max)
    }
}
