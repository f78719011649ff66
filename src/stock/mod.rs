//! The tri-dexel stock.
