//! Stocks kept along the way, so that a seek need not cut from the start. They share every tile that is the same.

use crate::stock::Stock;
use bevy_ecs::prelude::*;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// More would not shorten a seek by much, and would lengthen the counting of their memory.
const MOST: usize = 128;

/// Clones are handles to the same checkpoints: one twin keeps them while another seeks.
#[derive(Resource, Clone)]
pub struct Checkpoints {
    /// Each stock with the count of spans that have cut it, in that order.
    kept: Arc<Mutex<Vec<(usize, Stock)>>>,
    budget_bytes: usize,
}

impl Checkpoints {
    /// What the window allows them, beside the stock itself.
    pub const BUDGET_BYTES: usize = 256 << 20;

    pub fn new(budget_bytes: usize) -> Self {
        Self { kept: Arc::default(), budget_bytes }
    }

    /// The memory that they hold beyond the latest, which is the checking twin's own stock.
    pub fn bytes(&self) -> usize {
        extra_bytes(&self.lock())
    }

    /// Over the budget, the checkpoint with the closest neighbours goes, so those that stay are evenly spread.
    pub(super) fn keep(&self, spans: usize, stock: &Stock) {
        let mut kept = self.lock();
        kept.push((spans, stock.clone()));
        while kept.len() > MOST || extra_bytes(&kept) > self.budget_bytes {
            let gap = |&index: &usize| kept[index + 1].0 - index.checked_sub(1).map_or(0, |before| kept[before].0);
            let Some(closest) = (0..kept.len() - 1).min_by_key(gap) else { break };
            kept.remove(closest);
        }
    }

    /// The latest that `span` has not cut.
    pub(super) fn before(&self, span: usize) -> Option<(usize, Stock)> {
        self.lock().iter().rfind(|(spans, _)| *spans <= span).cloned()
    }

    pub(super) fn count_between(&self, after: usize, until: usize) -> usize {
        self.lock().iter().filter(|(spans, _)| (after + 1..=until).contains(spans)).count()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(usize, Stock)>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn extra_bytes(kept: &[(usize, Stock)]) -> usize {
    let mut stocks = kept.iter().map(|(_, stock)| stock);
    Stock::bytes_held(stocks.clone()) - Stock::bytes_held(stocks.next_back())
}
