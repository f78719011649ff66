//! The tool against the stock and fixtures, and unit against unit.
