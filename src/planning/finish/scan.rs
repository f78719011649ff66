//! Plain parallel scanning, as the comparison: the tool is dropped onto the surface along straight lines, steps over
//! at their ends, and plunges and retracts straight.

use super::Direction;
use super::cutter::Cutter;
use super::order::Group;
use super::pass::Piece;
use super::points::thinned;
use super::preview::Preview;
use super::route::{Pace, Route};
use super::settings::Budget;
use super::surface::Surface;
use glam::{DVec2, DVec3};

/// Between two points this close as seen from above, a change of height is a cliff.
const CLIFF_MM: f64 = 2e-4;

/// Ends more than this many tool radii apart are joined through the air.
const LONGEST_STEP_OVER: f64 = 4.0;

/// The scan lines, as seen from above.
pub struct Lines {
    along: DVec2,
    first: f64,
    pub stepover: f64,
    pub count: usize,
    /// The region's triangles where the tool's centre is over them: `x` along the lines and `y` across.
    outline: Vec<[DVec2; 3]>,
}

impl Lines {
    pub fn new(region: &Preview, cutter: Cutter, along: DVec2, most_stepover: f64) -> Self {
        let seen = |corner: u32| {
            let centre = region.mesh.vertices[corner as usize] + cutter.offset(region.places[corner as usize].normal);
            DVec2::new(centre.truncate().dot(along), centre.truncate().dot(along.perp()))
        };
        let outline: Vec<[DVec2; 3]> = region.mesh.triangles.iter().map(|triangle| triangle.map(seen)).collect();
        let (low, high) =
            outline.iter().flatten().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p.y), high.max(p.y)));
        // The outermost lines lie just inside, so that they meet the triangles.
        let width = (high - low - 2e-3).max(0.0);
        let steps = (width / most_stepover).ceil().max(1.0);
        Self { along, first: low + 1e-3, stepover: (width / steps).max(1e-6), count: steps as usize + 1, outline }
    }

    pub fn across(&self) -> DVec3 {
        self.along.perp().extend(0.0)
    }

    /// For each line, the stretches of it that are over the region.
    pub fn spans(&self) -> Vec<Vec<[f64; 2]>> {
        let mut lines = vec![Vec::<[f64; 2]>::new(); self.count];
        for corners in &self.outline {
            let places = DVec3::from(corners.map(|corner| (corner.y - self.first) / self.stepover));
            let crossed = places.min_element().ceil() as usize..=places.max_element() as usize;
            for (line, spans) in lines.iter_mut().enumerate().take(crossed.end() + 1).skip(*crossed.start()) {
                let crossing = |i: usize| {
                    let share = (line as f64 - places[i]) / (places[(i + 1) % 3] - places[i]);
                    (0.0..=1.0).contains(&share).then(|| corners[i].lerp(corners[(i + 1) % 3], share).x)
                };
                spans.extend(
                    (0..3).filter_map(crossing).map(|x| [x, x]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
                );
            }
        }
        for spans in &mut lines {
            spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
            spans.dedup_by(|next, kept| {
                let joins = next[0] < kept[1] + self.stepover;
                kept[1] = if joins { kept[1].max(next[1]) } else { kept[1] };
                joins
            });
        }
        lines
    }

    fn point(&self, line: usize, x: f64) -> DVec2 {
        self.along * x + self.along.perp() * (self.first + line as f64 * self.stepover)
    }
}

pub struct Scanner<'a> {
    pub surface: &'a Surface,
    pub cutter: Cutter,
    pub budget: Budget,
}

impl Scanner<'_> {
    pub fn pieces(&self, lines: &Lines, line: usize, spans: &[[f64; 2]]) -> Vec<Piece> {
        let piece = |centres: Vec<DVec3>| {
            let span = [0, centres.len() - 1].map(|i| centres[i].truncate().dot(lines.along));
            Piece { centres, normals: [DVec3::Z; 2], span }
        };
        spans
            .iter()
            .flat_map(|span| self.follow(lines.point(line, span[0]), lines.point(line, span[1])))
            .map(piece)
            .collect()
    }

    fn dropped(&self, at: DVec2, guess: f64) -> Option<DVec3> {
        let (bounds, corner) = (self.surface.bounds(), self.cutter.corner);
        let middle = at.extend(bounds.centre().z);
        let (lift, _) =
            self.surface.lift(self.cutter, middle, DVec3::Z, guess - middle.z, bounds.size().z + 3.0 * corner)?;
        Some(middle + DVec3::Z * lift)
    }

    /// The stretches of a straight line along which the tool finds the surface.
    fn follow(&self, from: DVec2, to: DVec2) -> Vec<Vec<DVec3>> {
        let steps = (from.distance(to) / (0.9 * self.budget.step)).ceil().max(1.0);
        let mut stretches = vec![Vec::<DVec3>::new()];
        for at in (0..=steps as usize).map(|step| from.lerp(to, step as f64 / steps)) {
            let last = stretches.len() - 1;
            match self.dropped(at, stretches[last].last().map_or(self.surface.bounds().max.z, |point| point.z)) {
                Some(point) => self.close_up(&mut stretches[last], point),
                None => stretches.push(Vec::new()),
            }
        }
        stretches.iter().filter(|points| points.len() > 1).map(|points| thinned(points, self.budget.chord)).collect()
    }

    /// Adds `to`, after as many points as keep each step short on a slope.
    fn close_up(&self, points: &mut Vec<DVec3>, to: DVec3) {
        if let Some(&from) = points.last().filter(|from| from.distance(to) > self.budget.step) {
            let middle = from.midpoint(to);
            let is_slope = from.truncate().distance(to.truncate()) > CLIFF_MM;
            match is_slope.then(|| self.dropped(middle.truncate(), middle.z)).flatten() {
                Some(middle) => return [middle, to].into_iter().for_each(|next| self.close_up(points, next)),
                None => points.push(if from.z < to.z { from.with_z(to.z) } else { to.with_z(from.z) }),
            }
        }
        points.push(to);
    }

    /// `safe_height` is that of the centre. The last `plunge` of the way down is at the cutting feed.
    pub fn route(&self, groups: &[Group], direction: Direction, safe_height: f64, plunge: f64) -> Route {
        let mut route = Route::default();
        for (index, piece) in groups.iter().flat_map(|group| group.iter().enumerate()) {
            let (from, to) = (route.end(), piece.centres[0]);
            let near = from.filter(|from| from.distance(to) < LONGEST_STEP_OVER * self.cutter.radius());
            let step_over =
                near.filter(|_| index > 0 && direction == Direction::Zigzag).and_then(|from| self.step_over(from, to));
            if let Some(points) = step_over {
                route.extend(points, Pace::Cut);
            } else {
                route.extend(from.map(|from| from.with_z(safe_height)), Pace::Link);
                route.extend([to.with_z(safe_height)], Pace::Rapid);
                route.extend([to.with_z(safe_height.min(to.z + plunge))], Pace::Link);
            }
            route.extend(piece.centres.iter().copied(), Pace::Cut);
        }
        route.extend(route.end().map(|end| end.with_z(safe_height)), Pace::Link);
        route
    }

    fn step_over(&self, from: DVec3, to: DVec3) -> Option<Vec<DVec3>> {
        let [points] = <[_; 1]>::try_from(self.follow(from.truncate(), to.truncate())).ok()?;
        let meets = |a: DVec3, b: DVec3| a.truncate().distance(b.truncate()) < CLIFF_MM;
        (meets(points[0], from) && meets(points[points.len() - 1], to)).then_some(points)
    }
}
