//! Look-ahead timing. Each span is a line in the space of the axes, where a degree counts as a millimetre, and
//! is run with a trapezoid of speed within every axis's limits.

use super::{Knot, SpanKind};
use crate::machine::{Axes, Machine};

/// With no machine, rapids run at these speeds and nothing needs time to accelerate.
const FREE_MM_PER_S: f64 = 20_000.0 / 60.0;
const FREE_DEGREES_PER_S: f64 = 120.0;
const STILL: f64 = 1e-9;

/// How the span that ends at a knot is run. Single precision keeps knots small; `Knot::time` holds the sum.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    exit_speed: f32,
    top_speed: f32,
    /// Zero for a span that is run evenly.
    acceleration: f32,
}

/// Turns each knot's programmed seconds into the time at which it is reached.
pub fn time(knots: &mut [Knot], machine: Option<&Machine>) {
    let Some(machine) = machine else { return time_freely(knots) };
    limit_speeds(knots, &Drives::of(machine));
    for index in (1..knots.len()).rev() {
        let reachable = speed_after(knots[index].pace.exit_speed, &knots[index - 1], &knots[index]);
        knots[index - 1].pace.exit_speed = knots[index - 1].pace.exit_speed.min(reachable);
    }
    for index in 1..knots.len() {
        let (from, to) = knots[index - 1..=index].split_at_mut(1);
        let (from, to) = (&from[0], &mut to[0]);
        to.pace.exit_speed = to.pace.exit_speed.min(speed_after(from.pace.exit_speed, from, to));
        to.time = from.time + Trapezoid::of(from, to).map_or(to.time, |trapezoid| trapezoid.seconds());
    }
}

fn time_freely(knots: &mut [Knot]) {
    for index in 1..knots.len() {
        let (from, to) = (&knots[index - 1], &knots[index]);
        let seconds = if to.kind == SpanKind::Rapid {
            let turn = (to.axes.rotary - from.axes.rotary).abs().max_element();
            (from.tip.distance(to.tip) / FREE_MM_PER_S).max(turn / FREE_DEGREES_PER_S)
        } else {
            to.time
        };
        knots[index].time = from.time + seconds;
    }
}

/// The reciprocals of the axes' limits, so that a missing axis is zero.
struct Drives {
    slowness: Axes,
    inertia: Axes,
    feed_slowness: f64,
    corner_tolerance: f64,
}

impl Drives {
    fn of(machine: &Machine) -> Self {
        let (mut slowness, mut inertia) = (Axes::default(), Axes::default());
        for (axis, unit) in machine.axes() {
            (slowness[axis], inertia[axis]) = (unit.speed.recip(), unit.acceleration.recip());
        }
        let feed_slowness = machine.description.max_feed.map_or(0.0, |feed| 60.0 / feed);
        Self { slowness, inertia, feed_slowness, corner_tolerance: machine.description.corner_tolerance() }
    }

    /// The most speed at which one direction can give way to another.
    fn corner_speed(&self, before: &Axes, after: &Axes, shorter_length: f64) -> f64 {
        let change = difference(before, after);
        let twice_sine = length(&change);
        if twice_sine < 1e-6 {
            return f64::INFINITY;
        }
        // The corner is rounded within the tolerance, but by no wider an arc than its short sides stand for.
        let cosine = (1.0 - twice_sine * twice_sine / 4.0).max(0.0).sqrt();
        let radius = (self.corner_tolerance * cosine / (1.0 - cosine)).min(shorter_length / twice_sine);
        (radius * twice_sine / weighed(&change, &self.inertia)).sqrt()
    }
}

fn difference(from: &Axes, to: &Axes) -> Axes {
    Axes { linear: to.linear - from.linear, rotary: to.rotary - from.rotary }
}

fn length(step: &Axes) -> f64 {
    (step.linear.length_squared() + step.rotary.length_squared()).sqrt()
}

/// What the most burdened axis takes for this step.
fn weighed(step: &Axes, weights: &Axes) -> f64 {
    (step.linear.abs() * weights.linear).max(step.rotary.abs() * weights.rotary).max_element()
}

/// Gives each span its top speed and acceleration, and each knot the most speed that its corner allows.
fn limit_speeds(knots: &mut [Knot], drives: &Drives) {
    // The last span that moved: its end, direction and length.
    let mut moving: Option<(usize, Axes, f64)> = None;
    for index in 1..knots.len() {
        let (from, to) = (&knots[index - 1], &knots[index]);
        let step = difference(&from.axes, &to.axes);
        let distance = length(&step);
        if !to.kind.sweeps() || distance < STILL {
            // A repeated point does not stop the machine.
            moving = moving.filter(|_| to.kind.sweeps() && to.time < STILL);
            continue;
        }
        let at_most_feed =
            if to.kind == SpanKind::Feed { from.tip.distance(to.tip) * drives.feed_slowness } else { 0.0 };
        let top_speed = (distance / to.time.max(at_most_feed).max(weighed(&step, &drives.slowness))) as f32;
        let acceleration = (distance / weighed(&step, &drives.inertia)) as f32;
        let direction = Axes { linear: step.linear * distance.recip(), rotary: step.rotary * distance.recip() };
        if let Some((end, before, before_distance)) = moving {
            let corner = drives.corner_speed(&before, &direction, distance.min(before_distance)) as f32;
            let speed = corner.min(top_speed).min(knots[end].pace.top_speed);
            knots[end..index].iter_mut().for_each(|knot| knot.pace.exit_speed = speed);
        }
        knots[index].pace = Pace { exit_speed: 0.0, top_speed, acceleration };
        moving = Some((index, direction, distance));
    }
}

/// The speed reached from `speed` by accelerating over the whole span.
fn speed_after(speed: f32, from: &Knot, to: &Knot) -> f32 {
    let gain = 2.0 * f64::from(to.pace.acceleration) * length(&difference(&from.axes, &to.axes));
    (f64::from(speed).powi(2) + gain).sqrt() as f32
}

struct Trapezoid {
    length: f64,
    entry: f64,
    peak: f64,
    exit: f64,
    acceleration: f64,
}

impl Trapezoid {
    fn of(from: &Knot, to: &Knot) -> Option<Self> {
        let [entry, exit, top, acceleration] =
            [from.pace.exit_speed, to.pace.exit_speed, to.pace.top_speed, to.pace.acceleration].map(f64::from);
        let length = length(&difference(&from.axes, &to.axes));
        let peak = (acceleration * length + (entry * entry + exit * exit) / 2.0).sqrt().min(top).max(entry).max(exit);
        (acceleration > 0.0 && peak > 0.0 && length > 0.0).then_some(Self { length, entry, peak, exit, acceleration })
    }

    /// The length over which the speed changes between `speed` and the peak.
    fn ramp(&self, speed: f64) -> f64 {
        (self.peak * self.peak - speed * speed) / (2.0 * self.acceleration)
    }

    fn seconds(&self) -> f64 {
        let lost = (self.peak - self.entry).powi(2) + (self.peak - self.exit).powi(2);
        (self.length + lost / (2.0 * self.acceleration)) / self.peak
    }

    fn seconds_to(&self, distance: f64) -> f64 {
        let speeding_up =
            |from: f64, over: f64| ((from * from + 2.0 * self.acceleration * over).sqrt() - from) / self.acceleration;
        if distance <= self.ramp(self.entry) {
            speeding_up(self.entry, distance)
        } else if self.length - distance <= self.ramp(self.exit) {
            self.seconds() - speeding_up(self.exit, self.length - distance)
        } else {
            (self.peak - self.entry) / self.acceleration + (distance - self.ramp(self.entry)) / self.peak
        }
    }

    fn distance_after(&self, seconds: f64) -> f64 {
        let covered = |from: f64, seconds: f64| (from + self.acceleration * seconds / 2.0) * seconds;
        let (rising, left) = ((self.peak - self.entry) / self.acceleration, self.seconds() - seconds);
        if seconds <= rising {
            covered(self.entry, seconds)
        } else if left <= (self.peak - self.exit) / self.acceleration {
            self.length - covered(self.exit, left)
        } else {
            self.ramp(self.entry) + (seconds - rising) * self.peak
        }
    }
}

/// The share of a span's time that has passed at a share of its length.
pub fn time_share(from: &Knot, to: &Knot, share: f64) -> f64 {
    let inside = Trapezoid::of(from, to).filter(|_| share > 0.0 && share < 1.0);
    inside.map_or(share, |run| run.seconds_to(run.length * share) / run.seconds()).clamp(0.0, 1.0)
}

/// The share of a span's length that is covered at a share of its time.
pub fn length_share(from: &Knot, to: &Knot, share: f64) -> f64 {
    let inside = Trapezoid::of(from, to).filter(|_| share > 0.0 && share < 1.0);
    inside.map_or(share, |run| run.distance_after(run.seconds() * share) / run.length).clamp(0.0, 1.0)
}
