//! Turns the highest feed that each slot can bear into a few long stretches of even feed. It only ever lowers one.

/// Feeds come in steps of this ratio, counted from the programmed one.
const STEP: f64 = 1.08;

/// The feed is down this far before a heavier cut, and stays down this far after it.
const MARGIN_MM: f64 = 1.0;

/// The same before a cut that follows air, as a real blank is never quite where it was drawn.
const APPROACH_MM: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Bearable {
    pub mm: f64,
    /// Times the programmed feed.
    pub factor: f64,
    pub is_air: bool,
}

/// The step at or below `factor`.
pub fn stepped(factor: f64) -> f64 {
    STEP.powi((factor.log(STEP) + 1e-9).floor() as i32)
}

/// No feed is higher than both its neighbours for less than `shortest_mm`.
pub fn smooth(slots: &[Bearable], shortest_mm: f64) -> Vec<f64> {
    let mut factors: Vec<f64> = slots.iter().map(|slot| slot.factor).collect();
    for index in 0..slots.len() {
        let factor = slots[index].factor;
        let mut spread = |onwards: &mut dyn Iterator<Item = usize>, air_mm: f64| {
            let mut mm = 0.0;
            for other in onwards.take_while(|&other| slots[other].factor > factor) {
                if mm >= if slots[other].is_air { air_mm } else { MARGIN_MM } {
                    break;
                }
                (factors[other], mm) = (factors[other].min(factor), mm + slots[other].mm);
            }
        };
        spread(&mut (0..index).rev(), APPROACH_MM);
        spread(&mut (index + 1..slots.len()), MARGIN_MM);
    }
    let stretches = without_short_peaks(gathered(slots, &factors, shortest_mm), shortest_mm);
    stretches.iter().flat_map(|stretch| std::iter::repeat_n(stretch.factor, stretch.slots)).collect()
}

#[derive(Clone, Copy)]
struct Stretch {
    slots: usize,
    mm: f64,
    factor: f64,
}

impl Stretch {
    fn absorb(&mut self, other: Self) {
        *self = Self { slots: self.slots + other.slots, mm: self.mm + other.mm, factor: self.factor.min(other.factor) };
    }
}

/// Short stretches that follow one another become one, at the lowest of their feeds.
fn gathered(slots: &[Bearable], factors: &[f64], shortest_mm: f64) -> Vec<Stretch> {
    let (mut stretches, mut first) = (Vec::<Stretch>::new(), 0);
    for even in factors.chunk_by(|a, b| a == b) {
        let mm = slots[first..first + even.len()].iter().map(|slot| slot.mm).sum();
        let stretch = Stretch { slots: even.len(), mm, factor: even[0] };
        first += even.len();
        match stretches.last_mut() {
            Some(last) if last.mm < shortest_mm && mm < shortest_mm => last.absorb(stretch),
            _ => stretches.push(stretch),
        }
    }
    stretches
}

/// A short stretch joins the faster of its neighbours that are no faster than it.
fn without_short_peaks(mut stretches: Vec<Stretch>, shortest_mm: f64) -> Vec<Stretch> {
    for index in 0..stretches.len() {
        let Stretch { mm, factor, .. } = stretches[index];
        let neighbours = [index.checked_sub(1), Some(index + 1)].into_iter().filter_map(|at| stretches.get(at?));
        let slower = neighbours.map(|other| other.factor).filter(|&other| other <= factor).reduce(f64::max);
        stretches[index].factor = slower.filter(|_| mm < shortest_mm).unwrap_or(factor);
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feeds_only_fall_are_down_in_time_and_change_seldom() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..100 {
            let mut factor = 1.0;
            let slot = |_| {
                factor = if random.u8(..5) == 0 { stepped(0.5 + 3.0 * random.f64()) } else { factor };
                Bearable { mm: 0.5, factor, is_air: false }
            };
            let slots: Vec<_> = (0..200).map(slot).collect();
            let factors = smooth(&slots, 5.0);
            for (index, factor) in factors.iter().enumerate() {
                assert!(slots[index.saturating_sub(2)..(index + 3).min(200)].iter().all(|near| *factor <= near.factor));
            }
            let even: Vec<_> = factors.chunk_by(|a, b| a == b).collect();
            let is_short_peak = |w: &[&[f64]]| w[1].len() < 10 && w[1][0] > w[0][0].max(w[2][0]);
            assert!(even.len() <= 40 && !even.windows(3).any(is_short_peak));
        }
    }

    #[test]
    fn a_long_light_stretch_keeps_its_feed_but_for_the_margins() {
        let slot =
            |index| Bearable { mm: 1.0, factor: if (10..30).contains(&index) { 2.0 } else { 1.0 }, is_air: false };
        let factors = smooth(&(0..40).map(slot).collect::<Vec<_>>(), 5.0);
        assert_eq!(factors, [vec![1.0; 11], vec![2.0; 18], vec![1.0; 11]].concat());
    }
}
