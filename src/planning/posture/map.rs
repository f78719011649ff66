//! The polar map of free postures, and how obstacles are drawn on it.
//!
//! One point of an obstacle blocks a cap of postures, whose size depends only on its distance. A whole piece can block
//! no more than what two caps share: one from its sphere and one from its slab. The tree is walked from coarse to fine
//! and from front to back. Each piece draws the cap of one of its points, a little enlarged, and is split only while
//! it might still block a free cell.

use super::cover::Cover;
use super::grid::{Bits, Cap, Cell, PolarGrid, axis_at};
use super::obstacles::{Bound, Obstacles, Piece, SMALLEST_MM};
use crate::machine::Machine;
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// A point's cap is drawn larger by this share of a ring, which lets the splitting end.
const SLACK_RINGS: f64 = 0.45;
/// The size of the pieces in the first round, as a share of their distance.
const FIRST_SIZE: f64 = 0.5;

/// A cell is free only if every posture in it is.
#[derive(Clone, Debug)]
pub struct PostureMap {
    grid: Arc<PolarGrid>,
    /// The free rings of each sector.
    free: Vec<Bits>,
}

impl PostureMap {
    pub fn all_free(grid: Arc<PolarGrid>) -> Self {
        Self { free: vec![Bits::first(grid.rings); grid.sectors], grid }
    }

    /// Which of the postures that `limits` has free stay so with the ball's centre at one place.
    pub fn at(centre: DVec3, obstacles: &Obstacles, cover: &Cover, limits: &Self) -> Self {
        let mut map = limits.clone();
        // A tool that is wholly inside a solid meets none of its triangles.
        if obstacles.enclose(centre) {
            map.free.fill(Bits::NONE);
        }
        map.block(obstacles, cover, [centre; 2]);
        map
    }

    /// The postures that a machine's rotary axes give within their limits; with no machine, all.
    pub fn within_limits(grid: Arc<PolarGrid>, machine: Option<&Machine>) -> Self {
        let Some(machine) = machine else { return Self::all_free(grid) };
        let half_cell = DVec2::new(grid.tilt_step, grid.azimuth_step) / 2.0;
        let reaches = |angles: DVec2| machine.can_point(axis_at(angles.with_x(angles.x.min(grid.max_tilt()))));
        let mut free = vec![Bits::NONE; grid.sectors];
        for cell in grid.cells() {
            let corners = [DVec2::ONE, DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0)];
            let whole = || corners.iter().all(|corner| reaches(grid.angles(cell) + corner * half_cell));
            if reaches(grid.angles(cell)) && (cell.ring == 0 || whole()) {
                free[cell.sector].add(cell.ring);
            }
        }
        Self { grid, free }
    }

    pub fn grid(&self) -> &Arc<PolarGrid> {
        &self.grid
    }

    pub fn is_free(&self, cell: Cell) -> bool {
        self.free[cell.sector].has(cell.ring)
    }

    /// Of the solid angle that the map spans.
    pub fn free_share(&self) -> f64 {
        let within = |rings: f64| 1.0 - (rings * self.grid.tilt_step).clamp(0.0, self.grid.max_tilt()).cos();
        let free = self.grid.cells().filter(|&cell| self.is_free(cell));
        let area = free.fold(0.0, |sum, Cell { ring, .. }| sum + within(ring as f64 + 0.5) - within(ring as f64 - 0.5));
        area / within(self.grid.rings as f64) / self.grid.sectors as f64
    }

    /// Blocks each posture in which the cover meets an obstacle while the ball's centre is anywhere on the line.
    pub fn block(&mut self, obstacles: &Obstacles, cover: &Cover, line: [DVec3; 2]) {
        let Some(whole) = obstacles.whole(line) else { return };
        let (grid, slack) = (&*self.grid, DVec2::from_angle(SLACK_RINGS * self.grid.tilt_step));
        let (extents, free) = (self.free.iter().map(|&rings| grid.extent(rings)).collect(), &mut self.free[..]);
        let mut drawing = Drawing { grid, free, extents, obstacles, cover, slack, size: FIRST_SIZE, later: Vec::new() };
        let mut round = vec![(whole, Bits::first(grid.sectors))];
        while !round.is_empty() {
            round.drain(..).for_each(|(piece, sectors)| drawing.refine(&piece, sectors));
            std::mem::swap(&mut round, &mut drawing.later);
            drawing.size /= 2.0;
        }
        if !self.free.iter().all(|rings| rings.has(0)) {
            self.free.iter_mut().for_each(|rings| *rings = *rings & !Bits::first(1));
        }
    }
}

struct Drawing<'a> {
    grid: &'a PolarGrid,
    free: &'a mut [Bits],
    /// Of each sector's free rings. Most caps are settled by their ends alone.
    extents: Vec<Option<[f64; 2]>>,
    obstacles: &'a Obstacles,
    cover: &'a Cover,
    /// The cosine and the sine of the angle by which caps are enlarged.
    slack: DVec2,
    /// Pieces that look smaller than this wait for the next round, when more is blocked.
    size: f64,
    later: Vec<(Piece, Bits)>,
}

impl Drawing<'_> {
    /// `sectors` holds all those in which the piece might block a free cell.
    fn refine(&mut self, piece: &Piece, sectors: Bits) {
        let Some(caps) = outer_caps(&piece.bound, self.cover) else { return };
        let mut undecided = Bits::NONE;
        sectors.for_each(|sector| {
            if self.may_block(caps, sector) {
                undecided.add(sector);
            }
        });
        if undecided.is_empty() {
            return;
        } else if piece.bound.radius < SMALLEST_MM {
            return undecided.for_each(|sector| self.take(sector, self.shared(caps, sector)));
        }
        for child in &self.obstacles.split(piece) {
            self.draw_point(child.bound.sample, undecided);
            if child.bound.radius > self.size * child.bound.centre.length().max(self.cover.ball()) {
                self.refine(child, undecided);
            } else {
                self.later.push((*child, undecided));
            }
        }
    }

    fn draw_point(&mut self, point: DVec3, sectors: Bits) {
        let distance = point.length();
        if (self.cover.ball()..=self.cover.reach()).contains(&distance) {
            let half_angle = with_sine(self.cover.widest_between(distance, distance) / distance);
            let cap = Cap { axis: point / distance, cosine: half_angle.rotate(self.slack).x };
            sectors.for_each(|sector| {
                let slice = self.grid.slice(cap, sector);
                if self.extents[sector].is_some_and(|extent| slice.meets(extent) != 0) {
                    self.take(sector, self.grid.touched(slice));
                }
            });
        }
    }

    #[inline]
    fn may_block(&self, caps: [Cap; 2], sector: usize) -> bool {
        let Some(extent) = self.extents[sector] else { return false };
        let meets = |cap: Cap| self.grid.slice(cap, sector).meets(extent);
        let (a, b) = (meets(caps[0]), meets(caps[1]));
        a.min(b) != 0 && (a & b & 0b11 != 0 || !(self.free[sector] & self.shared(caps, sector)).is_empty())
    }

    fn shared(&self, [a, b]: [Cap; 2], sector: usize) -> Bits {
        self.grid.touched(self.grid.slice(a, sector)) & self.grid.touched(self.grid.slice(b, sector))
    }

    fn take(&mut self, sector: usize, rings: Bits) {
        if !(self.free[sector] & rings).is_empty() {
            self.free[sector] = self.free[sector] & !rings;
            self.extents[sector] = self.grid.extent(self.free[sector]);
        }
    }
}

/// The cosine and the sine of an angle of at most 90 degrees.
fn with_sine(sine: f64) -> DVec2 {
    let sine = sine.min(1.0);
    DVec2::new((1.0 - sine * sine).sqrt(), sine)
}

/// Caps that each hold every posture that the piece blocks. None if it is out of reach, or inside the ball.
fn outer_caps(bound: &Bound, cover: &Cover) -> Option<[Cap; 2]> {
    let (distance, slab) = (bound.centre.length(), bound.slab_distance());
    let near = (distance - bound.radius).max(slab).max(cover.ball());
    let far = (distance + bound.radius).min(cover.reach());
    if near > far {
        return None;
    }
    let radius = cover.widest_between(near, far);
    let of_sphere = (distance > bound.radius).then(|| {
        let cosine = if distance > radius + bound.radius {
            with_sine((radius + bound.radius) / distance).x
        } else {
            with_sine(radius / near).rotate(with_sine(bound.radius / distance)).x
        };
        Cap { axis: bound.centre / distance, cosine }
    });
    let of_slab = (slab > 0.0).then(|| {
        // A cylinder meets a plane first with its far end, unless the plane is nearer than its radius.
        let worst = if slab >= radius { far } else { radius.clamp(near, far) };
        let from_normal = with_sine(slab / worst);
        let cosine = DVec2::new(from_normal.y, from_normal.x).rotate(with_sine(radius / worst)).x;
        Cap { axis: bound.normal * bound.normal.dot(bound.centre).signum(), cosine }
    });
    Some([of_sphere, of_slab].map(|cap| cap.unwrap_or(Cap::EVERYTHING)))
}
