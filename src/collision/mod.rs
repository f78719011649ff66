//! The tool against the stock and fixtures, and unit against unit.

mod stock;

pub use stock::{StockCheck, StockContact, StrokeOutcome};
