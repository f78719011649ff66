//! The stock at any moment of a program, going forwards.

use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::{BATCH, Stock, Stroke};

#[derive(Clone)]
pub struct Replay {
    pub stock: Stock,
    now: Moment,
}

impl Replay {
    pub fn new(prepared: &Prepared) -> Self {
        Self::resume(prepared.stock.clone(), Moment::default())
    }

    /// From a stock that has been cut up to `now`.
    pub fn resume(stock: Stock, now: Moment) -> Self {
        Self { stock, now }
    }

    /// Does nothing if `goal` has been passed.
    pub fn advance(&mut self, prepared: &Prepared, goal: Moment) {
        let now = self.now;
        if goal <= now {
            return;
        }
        let beyond = (goal.span + usize::from(goal.share > 0.0)).min(prepared.motion.spans());
        for first in (now.span..beyond).step_by(BATCH) {
            let strokes = prepared.strokes(first..beyond.min(first + BATCH)).map(|whole| {
                let pose = |at: Moment, otherwise| match whole.mark as usize == at.span {
                    true => whole.from.towards(whole.to, at.share),
                    false => otherwise,
                };
                Stroke { from: pose(now, whole.from), to: pose(goal, whole.to), ..whole }
            });
            self.stock.cut(&strokes.collect::<Vec<_>>());
        }
        self.now = goal;
    }
}
