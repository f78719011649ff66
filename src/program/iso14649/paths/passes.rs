//! The passes of one layer, by strategy.
//!
//! A pass is made with the material on its right, which is climb milling, and reversed for conventional milling.

use super::cavity::{Clearances, Cut};
use super::levels::Level;
use super::{divisions, slot};
use crate::diagnostic::{Result, limits};
use crate::program::iso14649::feature::Shape;
use crate::program::iso14649::model::Pattern;
use crate::program::iso14649::plane::{Contour, Edge, EdgeIndex, Region};
use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Finishes a wall.
    Wall,
    Ring,
    /// One of a zigzag, or a turn of a spiral: it goes on from the pass before.
    Stroke,
    /// The tool is lifted to reach it.
    LiftedStroke,
    /// It may be cut in either direction.
    CentreLine,
}

#[derive(Clone, Debug)]
pub struct Pass {
    pub contour: Contour,
    pub role: Role,
}

#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// Where the tool's axis may be.
    pub region: Region,
    /// The passes of one group may be cut in any order.
    pub groups: Vec<Vec<Pass>>,
}

pub fn has_room(cut: &Cut, clearances: &Clearances) -> bool {
    match &cut.feature.shape {
        Shape::Slot(slot) => slot::Channel::new(cut, slot, clearances).is_some(),
        _ => {
            let (region, _) = cut.region(clearances, 0.0);
            !region.outline(region.bounds.len()).is_empty()
        }
    }
}

pub fn layer(cut: &Cut, level: &Level) -> Result<Layer> {
    let pattern = cut.milling.strategy.pattern;
    let ring_count = |band: f64| ((band - cut.reach) / cut.ring_step() - 1e-6).ceil().clamp(0.0, 1e6) as usize + 1;
    let most = level.band.map_or(usize::MAX, ring_count);
    let by_strokes = |pattern| !matches!(pattern, Pattern::ContourParallel | Pattern::Spiral);
    if let Shape::Slot(slot) = &cut.feature.shape {
        let Some(channel) = slot::Channel::new(cut, slot, &level.clearances) else { return Ok(Layer::default()) };
        let region = channel.region();
        let groups = match pattern {
            Some(Pattern::Centre) => vec![channel.centre_line()],
            Some(pattern)
                if by_strokes(pattern) && level.band.is_none() && !cut.undercuts && !region.bounds.is_empty() =>
            {
                let walls = region.outline(region.bounds.len());
                strokes_and_walls(cut, &region, &walls, pattern, Some(slot.path.start_heading()))?
            }
            _ => channel.rings(most)?,
        };
        return Ok(Layer { region, groups });
    }
    let (region, wall_count) = cut.region(&level.clearances, 0.0);
    let walls = region.outline(wall_count);
    let groups = match pattern {
        _ if level.band.is_some() => wall_rings(cut, level, most)?,
        Some(pattern) if by_strokes(pattern) => strokes_and_walls(cut, &region, &walls, pattern, None)?,
        Some(_) if wall_count == 0 => face_rings(cut)?,
        _ if walls.is_empty() || pattern.is_none() && cut.open_area.is_some() && !cut.milling.sides_only => {
            strokes_and_walls(cut, &region, &walls, Pattern::Bidirectional, None)?
        }
        _ => wall_rings(cut, level, most)?,
    };
    let groups = if pattern == Some(Pattern::Spiral) { spiralled(groups, &region, cut.ring_step()) } else { groups };
    Ok(Layer { region, groups })
}

/// Whether passes run with the material on their right. The cut mode wins over the direction of rotation.
fn material_on_right(cut: &Cut, outside_in: bool) -> bool {
    let strategy = cut.milling.strategy;
    let by_mode = strategy.climb.map(|climb| climb == (cut.operation.technology.rpm >= 0.0));
    by_mode.or(strategy.counter_clockwise.map(|counter| counter != outside_in)).unwrap_or(false)
}

pub fn directed(cut: &Cut, contours: Vec<Contour>, role: Role) -> Vec<Pass> {
    let outside_in = cut.open_area.is_some() && contours.iter().all(Contour::is_closed);
    let keeps = material_on_right(cut, outside_in);
    contours
        .into_iter()
        .map(|contour| Pass { contour: if keeps { contour } else { contour.reversed() }, role })
        .collect()
}

/// Up to `most` offsets of the walls, the furthest first.
fn wall_rings(cut: &Cut, level: &Level, most: usize) -> Result<Vec<Vec<Pass>>> {
    let mut rings = Vec::new();
    for ring in 0..most.min(limits::FEATURE_PASSES) {
        let (region, walls) = cut.region(&level.clearances, cut.ring_step() * ring as f64);
        let contours = region.outline(walls);
        if let Some((min, max)) = contours.first().map(Contour::bounds).filter(|_| ring == 0) {
            divisions((max - min).max_element().min(level.band.unwrap_or(f64::MAX)), cut.ring_step(), "stepover")?;
        } else if contours.is_empty() {
            break;
        }
        rings.push(directed(cut, contours, if ring == 0 { Role::Wall } else { Role::Ring }));
    }
    rings.reverse();
    Ok(rings)
}

/// From the edge of an area with no walls to its middle.
fn face_rings(cut: &Cut) -> Result<Vec<Vec<Pass>>> {
    let Some(area) = &cut.open_area else { return Ok(Vec::new()) };
    let (min, max) = area.bounds();
    let count = divisions((max - min).min_element() / 2.0, cut.ring_step(), "stepover")?;
    let ring = |i: usize| area.offset(cut.ring_step() * i as f64).iter().map(Contour::reversed).collect::<Vec<_>>();
    Ok((0..count).map(ring).filter(|ring| !ring.is_empty()).map(|ring| directed(cut, ring, Role::Ring)).collect())
}

/// Strokes alone would leave scallops on the walls, so those always get a pass.
fn strokes_and_walls(
    cut: &Cut,
    region: &Region,
    walls: &[Contour],
    pattern: Pattern,
    usual: Option<DVec2>,
) -> Result<Vec<Vec<Pass>>> {
    let mut groups: Vec<Vec<Pass>> =
        strokes(cut, region, walls, pattern, usual)?.into_iter().map(|pass| vec![pass]).collect();
    let place = if pattern == Pattern::ContourThenBidirectional { 0 } else { groups.len() };
    groups.insert(place, directed(cut, walls.to_vec(), Role::Wall));
    Ok(groups)
}

fn strokes(cut: &Cut, region: &Region, walls: &[Contour], pattern: Pattern, usual: Option<DVec2>) -> Result<Vec<Pass>> {
    let strategy = cut.milling.strategy;
    let around = cut.open_area.as_ref().map_or(walls, std::slice::from_ref);
    let span = |direction: DVec2| {
        let shadows = around.iter().flat_map(|contour| contour.points(0.01)).map(|point| point.dot(direction));
        shadows.fold((f64::MAX, f64::MIN), |(low, high), shadow| (low.min(shadow), high.max(shadow)))
    };
    let size = |direction| span(direction).1 - span(direction).0;
    let along =
        strategy.feed_direction.or(usual).unwrap_or(if size(DVec2::Y) > size(DVec2::X) { DVec2::Y } else { DVec2::X });
    let one_way = pattern == Pattern::Unidirectional;
    let steps_left = if one_way { !material_on_right(cut, false) } else { strategy.steps_left.unwrap_or(true) };
    let across = if steps_left { along.perp() } else { -along.perp() };
    let overrun = 2.0 * cut.radius + cut.milling.side_allowance + cut.operation.overcut + 1.0;
    let (first, last) = (span(along).0 - overrun, span(along).1 + overrun);
    let (count, low) = (divisions(size(across), cut.stepover, "stepover")?, span(across).0);
    let pitch = size(across) / count as f64;
    let row = |i: usize| {
        let side = across * (low + pitch * (i as f64 + 0.5));
        region.clip(Edge::line(side + along * first, side + along * last))
    };
    let mut rows: Vec<Vec<Contour>> = (0..count).map(row).collect();
    let role = if one_way || strategy.lifts_between_strokes { Role::LiftedStroke } else { Role::Stroke };
    let mut passes = Vec::new();
    // Each chain follows one stretch of the area from row to row, so that the tool seldom has to cross an island.
    while let Some(top) = rows.iter().position(|row| !row.is_empty()) {
        let mut before: Option<Contour> = None;
        for (i, row) in rows[top..].iter_mut().enumerate() {
            let overlaps = |next: &Contour| {
                before.as_ref().is_none_or(|before| {
                    (next.end() - before.start()).dot(along) > 0.0 && (before.end() - next.start()).dot(along) > 0.0
                })
            };
            let Some(found) = row.iter().position(overlaps) else { break };
            let stroke = before.insert(row.remove(found));
            passes.push(Pass { contour: if one_way || i % 2 == 0 { stroke.clone() } else { stroke.reversed() }, role });
        }
    }
    Ok(passes)
}

/// Replaces each ring that closely follows a single ring by one turn that winds out from that one.
fn spiralled(rings: Vec<Vec<Pass>>, region: &Region, step: f64) -> Vec<Vec<Pass>> {
    let mut groups = Vec::new();
    // A ring that a turn ended on and that is not yet cut.
    let mut owed: Option<Pass> = None;
    let mut inner: Option<Contour> = None;
    for ring in rings {
        let single = if let [only] = &ring[..] { Some(only).filter(|pass| pass.contour.is_closed()) } else { None };
        let start = inner.as_ref().map(Contour::start);
        let single = single
            .map(|pass| Pass { contour: pass.contour.started_near(start.unwrap_or(pass.contour.start())), ..*pass });
        let turn =
            inner.as_ref().zip(single.as_ref()).and_then(|(inner, outer)| turn(inner, &outer.contour, region, step));
        inner = single.as_ref().map(|pass| pass.contour.clone());
        if let Some(contour) = turn {
            groups.push(vec![Pass { contour, role: Role::Stroke }]);
            owed = single;
        } else {
            groups.extend(owed.take().map(|pass| vec![pass]));
            groups.push(single.map_or(ring, |pass| {
                vec![Pass { role: if pass.role == Role::Wall { Role::Wall } else { Role::Stroke }, ..pass }]
            }));
        }
    }
    groups.extend(owed.map(|pass| vec![pass]));
    groups
}

/// None where the rings differ so much that the turn would leave material, or the region.
fn turn(from: &Contour, to: &Contour, region: &Region, step: f64) -> Option<Contour> {
    let [inner, outer] = [from, to].map(|ring| EdgeIndex::new(ring.edges.clone()));
    let points: Vec<DVec2> = to.points(0.02).collect();
    let corners = points.windows(2).flat_map(|pair| {
        let count = (pair[0].distance(pair[1]) / step).ceil();
        (1..=count as usize).map(move |i| pair[0].lerp(pair[1], i as f64 / count))
    });
    let (length, mut walked, mut last, mut turn) = (to.length(), 0.0, to.start(), vec![from.start()]);
    for point in corners {
        walked += std::mem::replace(&mut last, point).distance(point);
        turn.push(inner.nearest(point, 1.5 * step)?.lerp(point, walked / length));
    }
    turn.push(to.start());
    let follows = from.points(0.1).all(|point| outer.nearest(point, 1.5 * step).is_some());
    Some(Contour::through(&turn)).filter(|turn| follows && region.holds(turn))
}
