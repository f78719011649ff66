//! Where a motion asks for more than the machine has.

use super::{Knot, Moment};
use crate::machine::kinematics::LIMIT_SLACK;
use crate::machine::{Axis, Machine, rounded};
use glam::DVec3;
use std::fmt;

/// One unbroken stretch beyond a limit, or out of reach.
#[derive(Clone, Debug, PartialEq)]
pub struct Overtravel {
    pub from: Moment,
    pub to: Moment,
    pub cause: OvertravelCause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OvertravelCause {
    /// `value` is the furthest that the axis goes.
    Limit { axis: Axis, limit: f64, value: f64 },
    /// The program turns an axis that the machine lacks.
    MissingAxis(Axis),
    /// The rotary axes cannot point the tool this way.
    Direction(DVec3),
    /// A rotary axis has turned the linear ones into one plane.
    Position,
}

impl fmt::Display for OvertravelCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Limit { axis, limit, value } => {
                let [value, excess, limit] = [value, (value - limit).abs(), limit].map(rounded);
                write!(f, "the {axis} axis goes to {value}, {excess} {} beyond its limit of {limit}", axis.unit_name())
            }
            Self::MissingAxis(axis) => write!(f, "the program turns {axis}, and the machine has no such axis"),
            Self::Direction(axis) => {
                let [i, j, k] = axis.to_array().map(rounded);
                write!(f, "the machine cannot point the tool along ({i}, {j}, {k})")
            }
            Self::Position => f.write_str("the linear axes lie in one plane here, and cannot reach the point"),
        }
    }
}

/// A span at whose end no values of the axes give the programmed pose.
pub type Shortfall = (usize, OvertravelCause);

pub fn overtravel(knots: &[Knot], machine: &Machine, shortfalls: &[Shortfall]) -> Vec<Overtravel> {
    if knots.len() < 2 {
        return Vec::new();
    }
    let (mut low, mut high) = (knots[0].axes, knots[0].axes);
    for knot in knots {
        (low.linear, low.rotary) = (low.linear.min(knot.axes.linear), low.rotary.min(knot.axes.rotary));
        (high.linear, high.rotary) = (high.linear.max(knot.axes.linear), high.rotary.max(knot.axes.rotary));
    }
    let mut found = Vec::new();
    for (axis, unit) in machine.axes() {
        for (limit, extreme, sign) in [(unit.limits[0], low[axis], -1.0), (unit.limits[1], high[axis], 1.0)] {
            if (extreme - limit) * sign > LIMIT_SLACK {
                found.extend(excursions(knots, axis, limit, sign));
            }
        }
    }
    let stretches = shortfalls.chunk_by(|a, b| b.0 <= a.0 + 1);
    found.extend(stretches.map(|stretch| out_of_reach(knots, machine, stretch)));
    found.sort_by(|a, b| a.from.order(&b.from));
    found
}

/// The stretches beyond one limit, which is the upper one if `sign` is positive.
fn excursions(knots: &[Knot], axis: Axis, limit: f64, sign: f64) -> Vec<Overtravel> {
    let excess = |knot: &Knot| (knot.axes[axis] - limit) * sign;
    let crossing = |span: usize| {
        let (before, after) = (excess(&knots[span]), excess(&knots[span + 1]));
        Moment { span, share: (before / (before - after)).clamp(0.0, 1.0) }
    };
    let (mut found, mut first) = (Vec::new(), 0);
    for run in knots.chunk_by(|a, b| (excess(a) > LIMIT_SLACK) == (excess(b) > LIMIT_SLACK)) {
        let (end, most) = (first + run.len(), run.iter().map(excess).fold(0.0, f64::max));
        if most > LIMIT_SLACK {
            found.push(Overtravel {
                from: first.checked_sub(1).map_or(Moment::default(), crossing),
                to: if end < knots.len() { crossing(end - 1) } else { Moment { span: end - 2, share: 1.0 } },
                cause: OvertravelCause::Limit { axis, limit, value: limit + most * sign },
            });
        }
        first = end;
    }
    found
}

fn out_of_reach(knots: &[Knot], machine: &Machine, stretch: &[Shortfall]) -> Overtravel {
    let ((first, cause), last) = (stretch[0], stretch[stretch.len() - 1].0);
    let miss = |knot: &&Knot| machine.kinematics.tool_axis(knot.axes.rotary).distance(knot.axis);
    let worst = knots[first + 1..=last + 1].iter().max_by(|a, b| miss(a).total_cmp(&miss(b)));
    let cause = match (cause, worst) {
        (OvertravelCause::Direction(_), Some(worst)) => OvertravelCause::Direction(worst.axis),
        _ => cause,
    };
    Overtravel { from: Moment { span: first, share: 0.0 }, to: Moment { span: last, share: 1.0 }, cause }
}
