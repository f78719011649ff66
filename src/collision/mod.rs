//! The tool against the stock and fixtures, and unit against unit.

mod stock;

pub use stock::{Grazes, StockCheck, StockContact, StrokeOutcome, least_lift};

mod bodies;

pub use bodies::{Bodies, BodyContact, Party, self_collisions};
