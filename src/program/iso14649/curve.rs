//! The curves of ISO 10303-42, as chains of lines and arcs in space.

use super::entity::Entity;
use crate::diagnostic::{Result, limits};
use crate::geometry::chord_count;
use crate::program::part21::Value;
use crate::toolpath::{Arc, Feed, Waypoint};
use glam::{DAffine3, DVec3, DVec4};
use std::f64::consts::TAU;

/// How far chords may stray from a spline or an ellipse.
const CHORD_TOLERANCE_MM: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub to: DVec3,
    pub arc: Option<Arc>,
}

#[derive(Clone, Debug, Default)]
pub struct Curve {
    pub start: DVec3,
    pub pieces: Vec<Piece>,
}

impl Curve {
    pub fn through(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut points = points.into_iter();
        Self { start: points.next().unwrap_or_default(), pieces: points.map(|to| Piece { to, arc: None }).collect() }
    }

    /// `angle_unit` is the radians in one unit of a circle's parameter.
    pub fn read(entity: Entity, angle_unit: f64) -> Result<Self> {
        CurveReader { angle_unit, open: Vec::new(), spent: 0 }.curve(entity)
    }

    pub fn end(&self) -> DVec3 {
        self.pieces.last().map_or(self.start, |piece| piece.to)
    }

    /// Each piece with its start.
    pub fn spans(&self) -> impl Iterator<Item = (DVec3, Piece)> + '_ {
        std::iter::once(self.start).chain(self.pieces.iter().map(|piece| piece.to)).zip(self.pieces.iter().copied())
    }

    pub fn reversed(&self) -> Self {
        let back = |(to, piece): (DVec3, Piece)| Piece { to, arc: piece.arc.map(|a| Arc { radians: -a.radians, ..a }) };
        let mut pieces: Vec<_> = self.spans().map(back).collect();
        pieces.reverse();
        Self { start: self.end(), pieces }
    }

    /// `frame` may turn and shift, or scale evenly.
    pub fn moved(&self, frame: DAffine3) -> Self {
        let arc = |arc: Arc| Arc {
            centre: frame.transform_point3(arc.centre),
            normal: frame.transform_vector3(arc.normal).normalize(),
            radians: arc.radians,
        };
        let piece = |piece: &Piece| Piece { to: frame.transform_point3(piece.to), arc: piece.arc.map(arc) };
        Self { start: frame.transform_point3(self.start), pieces: self.pieces.iter().map(piece).collect() }
    }

    /// The start and the ends of its chords.
    pub fn points(&self) -> Vec<DVec3> {
        let chords = self.spans().flat_map(|(from, piece)| {
            let waypoint = piece.waypoint();
            let count = waypoint.chords(from, CHORD_TOLERANCE_MM).min(10_000);
            (1..=count).map(move |i| waypoint.point(from, i as f64 / count as f64))
        });
        std::iter::once(self.start).chain(chords).collect()
    }

    fn append(&mut self, next: Self) {
        if self.pieces.is_empty() {
            self.start = next.start;
        } else if self.end().distance(next.start) > 1e-3 {
            self.pieces.push(Piece { to: next.start, arc: None });
        }
        self.pieces.extend(next.pieces);
    }
}

impl Piece {
    pub fn waypoint(self) -> Waypoint {
        Waypoint { arc: self.arc.map(Box::new), ..Waypoint::to(self.to, Feed::Rapid) }
    }
}

/// One end of a trimmed curve.
#[derive(Clone, Copy)]
enum Trim {
    Point(DVec3),
    Parameter(f64),
}

struct CurveReader {
    angle_unit: f64,
    /// The composite curves that are being read, outermost first.
    open: Vec<u64>,
    spent: usize,
}

impl CurveReader {
    fn curve(&mut self, entity: Entity) -> Result<Curve> {
        if self.open.contains(&entity.id()) || self.open.len() > limits::ISO_NESTING {
            return Err(entity.too_deep());
        }
        self.open.push(entity.id());
        let curve = match entity.kind() {
            "POLYLINE" => Curve::through(points(entity, entity.get("points"))?),
            "COMPOSITE_CURVE" => {
                let mut whole = Curve::default();
                for segment in entity.list("segments")? {
                    whole.append(self.curve(segment)?);
                }
                whole
            }
            "COMPOSITE_CURVE_SEGMENT" => {
                let parent = self.curve(entity.entity("parent_curve")?)?;
                if entity.flag("same_sense") == Some(false) { parent.reversed() } else { parent }
            }
            "CURVE_WITH_NORMAL_VECTOR" => self.curve(entity.entity("basiccurve")?)?,
            "TRIMMED_CURVE" => self.trimmed(entity)?,
            "CIRCLE" | "ELLIPSE" => self.conic(entity, [Trim::Parameter(0.0); 2], true)?,
            _ => Spline::read(entity)?.curve(None),
        };
        self.open.pop();
        self.spent += curve.pieces.len() + 1;
        if self.spent > limits::ISO_MOVES {
            return Err(entity.error(format!("has more than {} pieces", limits::ISO_MOVES)));
        }
        Ok(curve)
    }

    fn trimmed(&mut self, entity: Entity) -> Result<Curve> {
        let trims = [trim(entity, "trim_1")?, trim(entity, "trim_2")?];
        let basis = entity.entity("basis_curve")?;
        match basis.kind() {
            "CIRCLE" | "ELLIPSE" => self.conic(basis, trims, entity.flag("sense_agreement") != Some(false)),
            "HELIX" => helix(basis, trims),
            "LINE" => {
                let vector = basis.entity("dir")?;
                let step = vector.direction("orientation")?.unwrap_or(DVec3::X) * vector.number("magnitude")?;
                let origin = basis.entity("pnt")?.as_point()?;
                Ok(Curve::through(trims.map(|trim| match trim {
                    Trim::Point(point) => point,
                    Trim::Parameter(parameter) => origin + step * parameter,
                })))
            }
            "POLYLINE" => Ok(Spline::polyline(basis)?.curve(Some(trims))),
            _ => Ok(Spline::read(basis)?.curve(Some(trims))),
        }
    }

    fn conic(&self, conic: Entity, trims: [Trim; 2], forwards: bool) -> Result<Curve> {
        let frame = conic.placement("position")?;
        let (a, b) = match conic.kind() {
            "CIRCLE" => (conic.size("radius")?, conic.size("radius")?),
            _ => (conic.size("semi_axis_1")?, conic.size("semi_axis_2")?),
        };
        let at = |angle: f64| frame.transform_point3(DVec3::new(a * angle.cos(), b * angle.sin(), 0.0));
        let [(first, start), (last, end)] = trims.map(|trim| match trim {
            Trim::Parameter(parameter) => (parameter * self.angle_unit, at(parameter * self.angle_unit)),
            Trim::Point(point) => {
                let local = frame.inverse().transform_point3(point);
                ((local.y / b).atan2(local.x / a), point)
            }
        });
        let sense = if forwards { 1.0 } else { -1.0 };
        let turn = (sense * (last - first)).rem_euclid(TAU);
        let radians = sense * if turn < 1e-7 { TAU } else { turn };
        if a == b {
            let arc = Arc { centre: frame.translation, normal: frame.z_axis, radians };
            return Ok(Curve { start, pieces: vec![Piece { to: end, arc: Some(arc) }] });
        }
        let count = chord_count(a.max(b), radians, CHORD_TOLERANCE_MM);
        Ok(Curve::through((0..=count).map(|i| at(first + radians * i as f64 / count as f64))))
    }
}

fn points(owner: Entity, list: &Value) -> Result<Vec<DVec3>> {
    if list.members().len() < 2 {
        return Err(owner.error("has fewer than two points"));
    }
    list.members().iter().map(|point| owner.follow(point)?.as_point()).collect()
}

/// A point is trusted over a parameter, whose unit may be in doubt.
fn trim(entity: Entity, name: &str) -> Result<Trim> {
    let members = entity.get(name).members();
    if let Some(point) = members.iter().find(|member| matches!(member, Value::Reference(_))) {
        return entity.follow(point)?.as_point().map(Trim::Point);
    }
    let parameter = members.iter().find_map(Value::number).filter(|number| number.abs() <= limits::LENGTH_MM);
    parameter.map(Trim::Parameter).ok_or_else(|| entity.error(format!("gives no usable `{name}`")))
}

fn helix(helix: Entity, trims: [Trim; 2]) -> Result<Curve> {
    let [Trim::Point(start), Trim::Point(to)] = trims else { return Err(helix.error("must be trimmed by points")) };
    let frame = helix.placement("position")?;
    let [from, until] = [start, to].map(|point| frame.inverse().transform_point3(point));
    let turns = (until.z - from.z) / helix.number("pitch")?;
    if turns.is_nan() || turns.abs() > limits::ARC_TURNS.into() {
        return Err(helix.error(format!("has more than {} turns", limits::ARC_TURNS)));
    }
    let part = from.truncate().perp_dot(until.truncate()).atan2(from.truncate().dot(until.truncate()));
    let radians = part + TAU * (turns - part / TAU).round();
    let arc = Arc { centre: frame.translation, normal: frame.z_axis, radians };
    Ok(Curve { start, pieces: vec![Piece { to, arc: Some(arc) }] })
}

/// A B-spline with its weights in the fourth coordinate.
struct Spline {
    degree: usize,
    controls: Vec<DVec4>,
    knots: Vec<f64>,
}

impl Spline {
    fn polyline(entity: Entity) -> Result<Self> {
        let controls: Vec<_> = points(entity, entity.get("points"))?.iter().map(|point| point.extend(1.0)).collect();
        Ok(Self { degree: 1, knots: clamped_knots(1, controls.len()), controls })
    }

    fn read(entity: Entity) -> Result<Self> {
        let values = entity.instance.records[0].values.as_slice();
        let (shape, knots) = match (entity.record("B_SPLINE_CURVE"), entity.kind()) {
            (Some(shape), _) => (shape, entity.record("B_SPLINE_CURVE_WITH_KNOTS")),
            (_, "B_SPLINE_CURVE_WITH_KNOTS") => (values.get(1..).unwrap_or_default(), values.get(6..)),
            (_, "BEZIER_CURVE" | "QUASI_UNIFORM_CURVE" | "UNIFORM_CURVE") => {
                (values.get(1..).unwrap_or_default(), None)
            }
            _ => return Err(entity.unusable_as("a curve")),
        };
        let [degree, list, ..] = shape else { return Err(entity.error("has no control points")) };
        let numbers = |list: &Value| list.members().iter().filter_map(Value::number).collect::<Vec<_>>();
        let weights = entity.record("RATIONAL_B_SPLINE_CURVE").and_then(<[_]>::first).map(numbers).unwrap_or_default();
        let weigh = |(i, point): (usize, DVec3)| point.extend(1.0) * weights.get(i).copied().unwrap_or(1.0);
        let controls: Vec<_> = points(entity, list)?.into_iter().enumerate().map(weigh).collect();
        // Some writers give the number of points as the degree.
        let degree = (degree.number().unwrap_or(1.0) as usize).clamp(1, controls.len() - 1);
        let count = controls.len() + degree + 1;
        let knots: Vec<f64> = match knots {
            Some([repeats, knots, ..]) => {
                let repeat = |(times, knot): (f64, f64)| std::iter::repeat_n(knot, times as usize);
                numbers(repeats).into_iter().zip(numbers(knots)).flat_map(repeat).take(count + 1).collect()
            }
            _ if entity.record("UNIFORM_CURVE").is_some() => (0..count).map(|i| i as f64 - degree as f64).collect(),
            _ if entity.record("BEZIER_CURVE").is_some() => {
                (0..count).map(|i| (i.clamp(1, count - 2) - 1) / degree).map(|knot| knot as f64).collect()
            }
            _ => clamped_knots(degree, controls.len()),
        };
        let sound = knots.len() == count && knots.is_sorted() && knots[degree] < knots[controls.len()];
        if !sound || degree > 30 || weights.iter().any(|weight| !(1e-6..1e6).contains(weight)) {
            return Err(entity.error("has a degree, knots or weights that do not fit its control points"));
        }
        Ok(Self { degree, controls, knots })
    }

    /// De Boor's algorithm.
    fn at(&self, parameter: f64) -> DVec3 {
        let (degree, knots) = (self.degree, &self.knots);
        let span = knots.partition_point(|&knot| knot <= parameter).clamp(degree + 1, self.controls.len()) - 1;
        let mut points = self.controls[span - degree..=span].to_vec();
        for round in 1..=degree {
            for i in (round..=degree).rev() {
                let (low, high) = (knots[span - degree + i], knots[span + 1 + i - round]);
                points[i] =
                    points[i - 1].lerp(points[i], if high > low { (parameter - low) / (high - low) } else { 0.0 });
            }
        }
        points[degree].truncate() / points[degree].w
    }

    /// The parameters at the ends of its chords.
    fn samples(&self) -> Vec<f64> {
        let mut samples = vec![self.knots[self.degree]];
        for span in self.knots[self.degree..=self.controls.len()].windows(2).filter(|span| span[0] < span[1]) {
            self.refine(span[0], span[1], 0, &mut samples);
        }
        samples
    }

    fn refine(&self, low: f64, high: f64, depth: u32, samples: &mut Vec<f64>) {
        let middle = low.midpoint(high);
        let strays = self.at(middle).distance(self.at(low).midpoint(self.at(high))) > CHORD_TOLERANCE_MM;
        if self.degree > 1 && (depth < 2 || strays && depth < 10) {
            self.refine(low, middle, depth + 1, samples);
            self.refine(middle, high, depth + 1, samples);
        } else {
            samples.push(high);
        }
    }

    fn curve(&self, trims: Option<[Trim; 2]>) -> Curve {
        let samples = self.samples();
        let (low, high) = (samples[0], samples[samples.len() - 1]);
        let nearest = |point: DVec3| {
            let on_chord = |pair: &[f64]| {
                let (from, along) = (self.at(pair[0]), self.at(pair[1]) - self.at(pair[0]));
                let share = ((point - from).dot(along) / along.length_squared().max(1e-18)).clamp(0.0, 1.0);
                (point.distance(from + along * share), pair[0] + share * (pair[1] - pair[0]))
            };
            samples.windows(2).map(on_chord).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(low, |found| found.1)
        };
        let parameter = |trim| match trim {
            Trim::Point(point) => nearest(point),
            Trim::Parameter(parameter) => parameter.clamp(low, high),
        };
        let [first, last] = trims.map_or([low, high], |trims| trims.map(parameter));
        let (from, to) = (first.min(last), first.max(last));
        let between = samples.iter().copied().filter(|&sample| from < sample && sample < to);
        let curve = Curve::through([from].into_iter().chain(between).chain([to]).map(|sample| self.at(sample)));
        if first > last { curve.reversed() } else { curve }
    }
}

fn clamped_knots(degree: usize, controls: usize) -> Vec<f64> {
    (0..=controls + degree).map(|i| (i.clamp(degree, controls) - degree) as f64).collect()
}
